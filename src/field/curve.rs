//! Curves that reshape a field's values.

use super::extremes;
use crate::simd::simd;

/// Straight lines between points, carried on beyond both ends so that no summit is flat.
#[derive(Clone, Debug)]
pub struct Curve {
    /// Where each segment starts, its value there, and its slope.
    segments: Vec<[f64; 3]>,
}

impl Curve {
    /// The points must rise in x. With none the curve changes nothing; with one it is level.
    pub fn new(points: &[(f64, f64)]) -> Self {
        let segments = match points {
            [] => vec![[0.0, 0.0, 1.0]],
            [(x, y)] => vec![[*x, *y, 0.0]],
            _ => points.windows(2).map(|p| [p[0].0, p[0].1, (p[1].1 - p[0].1) / (p[1].0 - p[0].0)]).collect(),
        };
        Self { segments }
    }

    pub fn at(&self, value: f64) -> f64 {
        let [x, y, slope] = self.segments[self.segment_of(value)];
        y + (value - x) * slope
    }

    fn segment_of(&self, value: f64) -> usize {
        self.segments[1..].partition_point(|segment| value >= segment[0])
    }

    pub fn map(&self, values: &[f64], out: &mut [f64]) {
        // Each segment costs a pass, and the values of one chunk seldom reach more than two.
        let [low, high] = if self.segments.len() > 2 { extremes(values) } else { [f64::MIN, f64::MAX] };
        map(&self.segments[self.segment_of(low)..=self.segment_of(high.max(low))], values, out);
    }

    /// Its lowest and highest values for inputs from `-reach` to `reach`.
    pub fn range(&self, reach: f64) -> [f64; 2] {
        let corners = self.segments.iter().map(|segment| segment[0].clamp(-reach, reach)).chain([-reach, reach]);
        corners.map(|x| self.at(x)).fold([f64::MAX, f64::MIN], |[low, high], y| [low.min(y), high.max(y)])
    }
}

simd! {
    fn map(segments: &[[f64; 3]], values: &[f64], out: &mut [f64]) {
        for (index, &[x, y, slope]) in segments.iter().enumerate() {
            let from = if index == 0 { f64::NEG_INFINITY } else { x };
            for (out, &value) in out.iter_mut().zip(values) {
                *out = if value >= from { y + (value - x) * slope } else { *out };
            }
        }
    }
}

/// 0 up to `start`, 1 from `end`, and an S between.
pub fn ramp(start: f64, end: f64, value: f64) -> f64 {
    smoothstep((value - start) / (end - start))
}

/// 0 up to `t` = 0, 1 from `t` = 1, and an S between.
#[inline(always)]
pub fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
