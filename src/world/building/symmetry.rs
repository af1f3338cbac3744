//! Building on both sides of a mirror at once.

use glam::DVec3;

use super::{BrushLine, Course, Piece, Placing, Planting, SculptBrush, WorldEdit};
use crate::voxel::{Level, Mix, Turn, VoxelBox, VoxelPos, WorldPos};

/// One or two upright mirrors through a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Symmetry {
    pub centre: WorldPos,
    /// Whether it swaps east and west, and whether north and south.
    pub swaps: [bool; 2],
}

impl Symmetry {
    /// The axes that it turns round.
    pub fn axes(self) -> impl Iterator<Item = usize> {
        [0, 2].into_iter().zip(self.swaps).filter_map(|(axis, is_on)| is_on.then_some(axis))
    }

    /// An edit's mirror images. One that would lie just where the edit does is left out.
    pub fn images(self, edit: &WorldEdit) -> Vec<WorldEdit> {
        let mut all = vec![edit.clone()];
        for axis in self.axes() {
            let mirror = Mirror { axis, centre: self.centre.0 };
            let images: Vec<_> = all.iter().filter_map(|edit| mirror.edit(edit.clone())).collect();
            all.extend(images);
        }
        all.split_off(1)
    }
}

#[derive(Clone, Copy)]
struct Mirror {
    axis: usize,
    centre: DVec3,
}

impl Mirror {
    fn turn(self) -> Turn {
        Turn::default().mirrored_along(self.axis)
    }

    fn voxel(self, level: Level, mut at: VoxelPos) -> VoxelPos {
        at.0[self.axis] = (2.0 * self.centre[self.axis] / level.voxel_size()).round() as i64 - 1 - at.0[self.axis];
        at
    }

    fn region(self, region: VoxelBox) -> VoxelBox {
        VoxelBox::new(region.level, self.voxel(region.level, region.min), self.voxel(region.level, region.max))
    }

    fn mix(self, mix: Mix) -> Mix {
        mix.map(|block| block.turned(self.turn()))
    }

    fn placing(self, placing: Placing) -> Placing {
        let [side, look] = [placing.side, placing.look].map(|side| self.turn().side(side));
        Placing { at: self.voxel(placing.level, placing.at), side, look, is_right: !placing.is_right, ..placing }
    }

    /// The voxel whose brush of that width covers the mirror image of the brush at `at`.
    fn brush_centre(self, level: Level, at: VoxelPos, width: u16) -> VoxelPos {
        let mut image = self.voxel(level, at);
        image.0[self.axis] -= i64::from(width.is_multiple_of(2));
        image
    }

    /// Nothing, for an edit that builds nothing or is its own image.
    fn edit(self, mut edit: WorldEdit) -> Option<WorldEdit> {
        let (before, region) = (edit.clone(), edit.region()?);
        match &mut edit {
            WorldEdit::Break { level, at, .. } => *at = self.voxel(*level, *at),
            WorldEdit::Place { placing, .. } => *placing = self.placing(*placing),
            WorldEdit::PlaceCarving { placing, model, .. } => {
                (*placing, *model) = (self.placing(*placing), model.turned(self.turn()))
            }
            WorldEdit::Chisel { piece: Piece { level, at, part }, .. } => {
                (*at, *part) = (self.voxel(*level, *at), part.turned(self.turn()))
            }
            WorldEdit::Brush { path, dab, .. } => {
                path.iter_mut().for_each(|place| *place = self.region(*place));
                *dab = dab.map(|mix| self.mix(mix));
            }
            WorldEdit::Line { line: BrushLine { brush, level, from, to }, dab, .. } => {
                [*from, *to] = [*from, *to].map(|end| self.brush_centre(*level, end, brush.size));
                *dab = dab.map(|mix| self.mix(mix));
            }
            WorldEdit::Path { course: Course { level, points, width, .. }, mix, .. } => {
                points.iter_mut().for_each(|point| *point = self.brush_centre(*level, *point, *width));
                *mix = self.mix(*mix);
            }
            WorldEdit::Sculpt { brush: SculptBrush { level, centre, .. }, .. } => *centre = self.voxel(*level, *centre),
            WorldEdit::Cover { region, mix, .. } => (*region, *mix) = (self.region(*region), self.mix(*mix)),
            WorldEdit::Plant { planting: Planting { level, feet, look, .. }, .. } => {
                feet.iter_mut().for_each(|foot| *foot = self.voxel(*level, *foot));
                *look = self.turn().side(*look);
            }
            WorldEdit::Hollow(region) => *region = self.region(*region),
            WorldEdit::Paste { corner, turn, .. } => {
                (*corner, *turn) = (self.region(region).min, turn.mirrored_along(self.axis))
            }
            _ => return None,
        }
        let can_cross_itself =
            matches!(edit, WorldEdit::Line { .. } | WorldEdit::Path { .. } | WorldEdit::Chisel { .. });
        (edit != before && (can_cross_itself || edit.region() != Some(region))).then_some(edit)
    }
}
