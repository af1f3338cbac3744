//! Lines on the ground, such as a mountain range's crest or the stroke of a brush.

use glam::DVec2;

use super::{Points, extremes, smoothstep};

/// The lowest and the highest corner of a rectangle along x and z.
pub type Area = [DVec2; 2];

/// The rectangle that holds some points.
pub fn area_of(points: Points<'_>) -> Area {
    let [west, east] = extremes(points.x);
    let [north, south] = extremes(points.z);
    [DVec2::new(west, north), DVec2::new(east, south)]
}

pub fn overlap([low, high]: Area, other: Area) -> bool {
    (low.cmple(other[1]) & high.cmpge(other[0])).all()
}

/// Straight pieces between points. A single point is a line too.
#[derive(Clone, Debug)]
pub struct Line {
    points: Vec<DVec2>,
    area: Area,
}

/// The place on a line that is nearest to some point.
#[derive(Clone, Copy)]
pub struct Nearest {
    pub distance: f64,
    pub at: DVec2,
    /// The piece that it lies on, and the share of that piece before it.
    piece: usize,
    share: f64,
}

impl Nearest {
    /// The value here, given one for each of the line's points.
    pub fn between(self, values: &[f64]) -> f64 {
        let start = values[self.piece];
        values.get(self.piece + 1).map_or(start, |end| start + (end - start) * self.share)
    }
}

impl Line {
    pub fn new(points: Vec<DVec2>) -> Self {
        let area = points.iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], &at| [low.min(at), high.max(at)]);
        Self { points, area }
    }

    pub fn points(&self) -> &[DVec2] {
        &self.points
    }

    /// Whether it comes within `reach` of a rectangle's box.
    pub fn is_near(&self, reach: f64, area: Area) -> bool {
        overlap([self.area[0] - reach, self.area[1] + reach], area)
    }

    /// Those of `places` that lie within `reach` of it, each with its index. `area` must hold them all.
    pub fn within(
        &self,
        reach: f64,
        area: Area,
        places: impl Iterator<Item = (usize, DVec2)>,
    ) -> Vec<(usize, Nearest)> {
        if !self.is_near(reach, area) {
            return Vec::new();
        }
        let last = self.points.len() - 1;
        let ends = |piece: usize| [self.points[piece], self.points[last.min(piece + 1)]];
        let is_near = |piece: &usize| {
            let [from, to] = ends(*piece);
            overlap([from.min(to) - reach, from.max(to) + reach], area)
        };
        let measured = |piece: usize| {
            let [from, to] = ends(piece);
            (piece, from, to - from, (to - from) / to.distance_squared(from).max(f64::MIN_POSITIVE))
        };
        let pieces: Vec<_> = (0..last.max(1)).filter(is_near).map(measured).collect();
        let mut found = Vec::new();
        for (index, place) in places.filter(|(_, place)| self.is_near(reach, [*place; 2])) {
            let mut least = reach * reach;
            let mut nearest = None;
            for &(piece, from, way, per_block) in &pieces {
                let share = (place - from).dot(per_block).clamp(0.0, 1.0);
                let at = from + way * share;
                if at.distance_squared(place) < least {
                    least = at.distance_squared(place);
                    nearest = Some((at, piece, share));
                }
            }
            found.extend(
                nearest.map(|(at, piece, share)| (index, Nearest { distance: least.sqrt(), at, piece, share })),
            );
        }
        found
    }
}

/// One stroke of a soft brush.
#[derive(Clone, Debug)]
pub struct BrushMark {
    pub line: Line,
    pub radius: f64,
    /// What it adds along its middle.
    pub amount: f64,
}

impl BrushMark {
    /// What it adds at each point that it touches, with that point's index. `shift` is added to every point, and
    /// `area` holds them before that.
    pub fn on(&self, points: Points<'_>, area: Area, shift: DVec2) -> impl Iterator<Item = (usize, f64)> + use<'_> {
        let places = points.places().map(|(index, place)| (index, place + shift));
        let touched = self.line.within(self.radius, area.map(|corner| corner + shift), places);
        touched.into_iter().map(|(index, near)| (index, self.amount * smoothstep(1.0 - near.distance / self.radius)))
    }
}
