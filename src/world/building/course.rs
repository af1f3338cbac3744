//! Roads, walls and bridges along a smooth curve through some points.

use glam::{DVec3, I64Vec2, I64Vec3, Vec3Swizzles};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Mask, mixing::MixPicker, serial};
use crate::{
    voxel::{Block, Draw, Group, Level, Mix, Progress, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, VoxelReader, check_box},
    },
};

/// The ground is looked for this many voxels over and under the curve.
const SEARCH: i64 = 64;
/// Voxels from one pier of a bridge to the next.
const PIER_SPACING: f64 = 12.0;
/// The most that the length, the width and the height may come to when multiplied.
const MAX_VOXELS: f64 = (1 << 22) as f64;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray, strum::IntoStaticStr,
)]
pub enum CourseKind {
    /// It takes the place of the top of the ground.
    #[default]
    Road,
    /// It stands on the ground.
    Wall,
    /// It keeps to the curve, with parapets and piers.
    Bridge,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Course {
    pub kind: CourseKind,
    #[serde(with = "serial")]
    pub level: Level,
    #[serde(with = "serial")]
    pub points: Vec<VoxelPos>,
    pub width: u16,
    /// That of a wall.
    pub height: u16,
}

/// The place on the curve that is nearest to a column.
#[derive(Clone, Copy)]
struct Nearest {
    gap: f64,
    height: i64,
    along: f64,
}

impl Course {
    /// The box around its points.
    pub fn bounds(&self) -> Option<VoxelBox> {
        let around = |&at| VoxelBox::single(self.level, at).grown(self.width.max(self.height).into());
        self.points.iter().map(around).reduce(VoxelBox::union)
    }

    /// In voxels, in straight lines from point to point.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| pair[0].0.as_dvec3().distance(pair[1].0.as_dvec3())).sum()
    }

    /// Places on Catmull and Rom's curve through the points, in voxels, and about `step` apart.
    pub fn curve(&self, step: f64) -> Vec<DVec3> {
        let point = |index: usize| self.points[index.min(self.points.len() - 1)].0.as_dvec3();
        let mut places = Vec::from_iter(self.points.first().map(|first| first.0.as_dvec3()));
        for index in 1..self.points.len() {
            let [from, to] = [index - 1, index].map(point);
            let length = from.distance(to);
            // A short leg beside a long one would loop.
            let [out, into] = [to - point(index.saturating_sub(2)), point(index + 1) - from]
                .map(|way| (way / 2.0).clamp_length_max(length));
            let count = (length / step).ceil();
            places.extend((1..=count as usize).map(|part| {
                let t = part as f64 / count;
                from + (to - from) * t * t * (3.0 - 2.0 * t) + (out * (1.0 - t) - into * t) * t * (1.0 - t)
            }));
        }
        places
    }

    fn columns(&self) -> FxHashMap<I64Vec2, Nearest> {
        let radius = (f64::from(self.width) / 2.0).max(0.72);
        let reach = radius.ceil() as i64 + 1;
        let shift = if self.width.is_multiple_of(2) { 0.5 } else { 0.0 };
        let mut columns = FxHashMap::<I64Vec2, Nearest>::default();
        let curve = self.curve(0.25);
        let mut along = 0.0;
        for (index, place) in curve.iter().enumerate() {
            along += place.xz().distance(curve[index.saturating_sub(1)].xz());
            let home = place.xz().round().as_i64vec2();
            for column in (-reach..=reach).flat_map(|z| (-reach..=reach).map(move |x| home + I64Vec2::new(x, z))) {
                let gap = column.as_dvec2().distance(place.xz() + shift);
                if gap < radius && columns.get(&column).is_none_or(|known| gap < known.gap) {
                    columns.insert(column, Nearest { gap, height: place.y.round() as i64, along });
                }
            }
        }
        columns
    }
}

/// The top of the ground or the water that is nearest to a voxel. Trees are no ground.
fn ground_at(voxels: &VoxelReader<'_>, level: Level, near: I64Vec3, is_water_ground: bool) -> Option<i64> {
    let is_ground = |y: i64| {
        let block = voxels.block(level, VoxelPos(near.with_y(y)));
        let grows = matches!(block.kind().group, Group::Tree | Group::Plant);
        (block.is_solid() && !grows) || (is_water_ground && block.is_liquid())
    };
    match is_ground(near.y) {
        true => (near.y..near.y + SEARCH).find(|y| !is_ground(y + 1)),
        false => (near.y - SEARCH..near.y).rfind(|&y| is_ground(y)),
    }
}

pub fn prepare_course(
    land: &Land,
    course: &Course,
    mix: Mix,
    mask: &Mask,
    progress: Progress,
) -> Result<Change, EditError> {
    let level = course.level;
    course.points.iter().try_for_each(|&at| check_box(VoxelBox::single(level, at).grown(SEARCH)))?;
    let size =
        (course.length() + 1.0) * f64::from(course.width.max(1)) * f64::from(course.height.max(course.width).max(1));
    if size > MAX_VOXELS {
        return Err(EditError::TooManyVoxels { voxels: size, limit: MAX_VOXELS });
    }
    let voxels = VoxelReader::new(land);
    let columns = course.columns();
    let mut blocks = Vec::new();
    for (done, (&column, &Nearest { height, along, gap })) in columns.iter().enumerate() {
        progress(done as f64 / columns.len() as f64)?;
        let near = I64Vec3::new(column.x, height, column.y);
        let at = |y| VoxelPos(near.with_y(y));
        let ground = ground_at(&voxels, level, near, course.kind == CourseKind::Road);
        let [low, high] = match course.kind {
            CourseKind::Road => [ground.unwrap_or(height); 2],
            CourseKind::Wall => [1, course.height.into()].map(|rise| ground.unwrap_or(height) + rise),
            CourseKind::Bridge => {
                let is_rim = [I64Vec2::X, I64Vec2::Y, -I64Vec2::X, -I64Vec2::Y]
                    .iter()
                    .any(|&step| !columns.contains_key(&(column + step)));
                let foot = ground.filter(|&ground| ground < height).map(|ground| ground + 1);
                // Where it meets the bank it stays open.
                let is_aloft = ground.is_none() || foot.is_some_and(|foot| foot < height);
                let has_parapet = is_rim && is_aloft && course.width > 2 && gap > 0.25 * f64::from(course.width);
                let pier = foot.filter(|_| (along + PIER_SPACING / 2.0) % PIER_SPACING < 2.0);
                [pier.unwrap_or(height), height + i64::from(has_parapet)]
            }
        };
        let picker = MixPicker::new(mix, VoxelBox::new(level, at(low), at(high)));
        blocks.extend((low..=high).map(|y| (at(y), picker.at(at(y)))));
        let is_plant = voxels.block(level, at(high + 1)).draw() == Draw::Plant;
        blocks.extend(is_plant.then_some((at(high + 1), Block::AIR)));
    }
    blocks.retain(|&(at, _)| mask.allows_all() || mask.allows(land, level, at, &land.chunk(at.chunk(level))));
    land.prepare_voxels(level, blocks)
}
