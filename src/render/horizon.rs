//! Finds the chunks that hills hide, from this frame's eye alone, so that nothing appears late.
//!
//! The directions around the eye are cut into bearings, and each bearing into slopes, a bit each. Going outwards, the
//! solid boxes of each chunk set the bits of the directions that are sure to run into them. A chunk further out whose
//! bits are all set cannot be seen. Every rounding errs towards drawing, and only voxels that are opaque count, so a
//! tunnel or an arch hides nothing.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::mesh::{CORE_EDGE, Cores};

const BEARINGS: i32 = 1024;
const SLOPES: f32 = u128::BITS as f32;
/// Half of all slopes are gentler than this, since that is where hills are.
const GENTLE: f32 = 0.15;

/// A chunk, in blocks from the eye.
pub struct Subject<'a> {
    /// The corners of what it draws.
    pub drawn: [Vec3; 2],
    pub corner: Vec3,
    pub voxel: f32,
    pub cores: &'a Cores,
}

/// Whether each is hidden by the others. The eye must not be inside a solid voxel.
pub fn hidden(subjects: &[Subject<'_>]) -> Vec<bool> {
    let reach = |[low, high]: [Vec3; 2]| distances(low.xz(), high.xz());
    let mut outwards: Vec<_> = subjects.iter().map(|subject| reach(subject.drawn)[0].to_bits()).zip(0..).collect();
    outwards.sort_unstable();
    let mut horizon = Horizon([0; _]);
    let mut hidden = vec![false; subjects.len()];
    // A chunk counts only for those that lie wholly beyond it.
    let mut waiting = BinaryHeap::<Reverse<(u32, usize)>>::new();
    for (nearest, index) in outwards {
        while let Some(&Reverse((_, passed))) = waiting.peek().filter(|next| next.0.0 <= nearest) {
            waiting.pop();
            horizon.add(&subjects[passed]);
        }
        let subject = &subjects[index];
        hidden[index] = horizon.hides(subject.drawn);
        if !hidden[index] && subject.cores.iter().any(|&core| core != 0) {
            waiting.push(Reverse((reach([subject.corner, subject.corner + 32.0 * subject.voxel])[1].to_bits(), index)));
        }
    }
    hidden
}

struct Horizon([u128; BEARINGS as usize]);

impl Horizon {
    fn hides(&self, [low, high]: [Vec3; 2]) -> bool {
        let Some(([first, last], [near, far])) = footprint(low.xz(), high.xz()) else { return false };
        let slopes = bits(
            slope((low.y / near).min(low.y / far)).floor(),
            slope((high.y / near).max(high.y / far)).floor() + 1.0,
        );
        (first.floor() as i32..=last.floor() as i32)
            .all(|bearing| self.0[bearing.rem_euclid(BEARINGS) as usize] & slopes == slopes)
    }

    fn add(&mut self, &Subject { corner, voxel, cores, .. }: &Subject<'_>) {
        let across = 32 / CORE_EDGE;
        let width = CORE_EDGE as f32 * voxel;
        for (index, &core) in cores.iter().enumerate() {
            // From afar, the top voxel of a hill may be drawn as a slab.
            let mut layers = core & core >> 1;
            let low = corner.xz() + Vec2::new((index % across) as f32, (index / across) as f32) * width;
            let Some(([first, last], [near, far])) = (layers != 0).then(|| footprint(low, low + width)).flatten()
            else {
                continue;
            };
            let mut slopes = 0;
            while layers != 0 {
                let start = layers.trailing_zeros();
                let end = start + (layers >> start).trailing_ones();
                layers &= u32::MAX << end;
                let [floor, top] = [start, end].map(|layer| corner.y + layer as f32 * voxel);
                slopes |=
                    bits(slope((floor / near).max(floor / far)).ceil(), slope((top / near).min(top / far)).floor());
            }
            for bearing in first.ceil() as i32..last.floor() as i32 {
                self.0[bearing.rem_euclid(BEARINGS) as usize] |= slopes;
            }
        }
    }
}

/// The least and the greatest distance from the eye to a rectangle.
fn distances(low: Vec2, high: Vec2) -> [f32; 2] {
    [Vec2::ZERO.clamp(low, high).length(), low.abs().max(high.abs()).length()]
}

/// The bearings that a rectangle spans, and its distances, unless the eye is over or under it.
fn footprint(low: Vec2, high: Vec2) -> Option<([f32; 2], [f32; 2])> {
    let distances = Some(distances(low, high)).filter(|distances| distances[0] > 0.0)?;
    let corners = [low, high, low.with_x(high.x), high.with_x(low.x)].map(bearing);
    // Bearings start again along +x.
    let wraps = low.x > 0.0 && low.y < 0.0 && high.y >= 0.0;
    let corners = corners
        .map(|bearing| if wraps && bearing > BEARINGS as f32 / 2.0 { bearing - BEARINGS as f32 } else { bearing });
    Some(([corners.into_iter().fold(f32::MAX, f32::min), corners.into_iter().fold(f32::MIN, f32::max)], distances))
}

/// It rises with the angle, which is all that matters, and needs no arc tangent.
fn bearing(point: Vec2) -> f32 {
    let cosine = point.x / point.abs().element_sum();
    (if point.y >= 0.0 { 1.0 - cosine } else { 3.0 + cosine }) * (BEARINGS / 4) as f32
}

fn slope(rise: f32) -> f32 {
    ((rise / (rise.abs() + GENTLE) + 1.0) * SLOPES / 2.0).clamp(0.0, SLOPES - 0.01)
}

/// The bits from `start` up to, but not including, `end`.
fn bits(start: f32, end: f32) -> u128 {
    if end > start { u128::MAX >> ((SLOPES - (end - start)) as u32) << (start as u32) } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the line from the eye to a point runs through a solid voxel of a subject.
    fn is_blocked(subjects: &[Subject<'_>], point: Vec3) -> bool {
        let is_solid = |subject: &Subject<'_>, at: Vec3| {
            let voxel = ((at - subject.corner) / subject.voxel).floor();
            let core = |[x, y, z]: [usize; 3]| subject.cores[z / CORE_EDGE * 4 + x / CORE_EDGE] >> y & 1 == 1;
            voxel.min_element() >= 0.0 && voxel.max_element() < 32.0 && core(voxel.as_usizevec3().into())
        };
        (1..4000).any(|step| subjects.iter().any(|subject| is_solid(subject, point * step as f32 / 4000.0)))
    }

    #[test]
    fn whatever_is_called_hidden_is_behind_solid_voxels_from_every_side_of_the_eye() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut found = 0;
        let mut between = |low: f32, high: f32| low + (high - low) * random.f32();
        for turn in 0..60 {
            let ahead = Vec2::from_angle(turn as f32 * std::f32::consts::TAU / 60.0);
            let hills: [Cores; 6] = [(); 6].map(|()| {
                [(); 16].map(|()| u32::MAX >> between(0.0, 9.0) as u32 & !(u32::from(between(0.0, 1.0) < 0.3) * 0x3c00))
            });
            let mut place = |distance: f32| {
                Vec3::new(
                    ahead.x * distance + between(-25.0, -5.0),
                    between(-28.0, -8.0),
                    ahead.y * distance + between(-25.0, -5.0),
                )
            };
            let hill = |cores| {
                Some(place(70.0)).map(|corner| Subject { drawn: [corner, corner + 32.0], corner, voxel: 1.0, cores })
            };
            let mut subjects: Vec<_> = hills.iter().filter_map(hill).collect();
            for distance in (0..30).map(|step| 30.0 + step as f32 * 12.0) {
                let corner = place(distance) * Vec3::new(1.0, 3.0, 1.0) + Vec3::new(10.0, 60.0, 10.0);
                subjects.push(Subject { drawn: [corner, corner + 6.0], corner, voxel: 1.0, cores: &[0; 16] });
            }
            for (subject, _) in subjects.iter().zip(hidden(&subjects)).filter(|(_, is_hidden)| *is_hidden) {
                found += 1;
                let corner = |bits: u8| {
                    Vec3::select([1, 2, 4].map(|bit| bits & bit == 0).into(), subject.drawn[0], subject.drawn[1])
                };
                assert!((0..8).all(|bits| is_blocked(&subjects[..6], corner(bits))), "{:?}", subject.drawn);
            }
        }
        assert!(found > 200, "{found}");
    }
}
