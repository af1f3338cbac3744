//! Everything that a player can do to the land, as data that can be queued, logged, sent and replayed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Air, BoxPart, Brush, BrushLine, Course, Dab, Mask, Piece, Placing, Planting, SculptBrush,
    chisel::prepare_chisel,
    course::prepare_course,
    line::prepare_line,
    operations::{prepare_cover, prepare_dab, prepare_hollow},
    paste::prepare_paste,
    placing::{prepare_break, prepare_data, prepare_place, prepare_place_carving, prepare_toggle},
    repeat::prepare_repeat,
    sculpt::prepare_sculpt,
    serial,
};
use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, BlockData, Detail, Level, Mix, Progress, Side, Turn, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_box},
    },
};

/// Names the changes made while one button is held, which are undone as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stroke(u64);

impl Stroke {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// One thing done to the land. The same edits, in the same order and on the same land, give the same world.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum WorldEdit {
    /// Places one block, or breaks one by placing air.
    Set {
        #[serde(with = "serial")]
        level: Level,
        #[serde(with = "serial")]
        at: VoxelPos,
        #[serde(with = "serial")]
        block: Block,
        stroke: Option<Stroke>,
    },
    /// Places a block by hand: a shape is turned to suit, a door gets both halves, and a slab may complete another.
    Place {
        placing: Placing,
        #[serde(with = "serial")]
        block: Block,
        stroke: Option<Stroke>,
    },
    /// Places a copy of a carved block.
    PlaceCarving {
        placing: Placing,
        #[serde(with = "serial")]
        model: Arc<Detail>,
        stroke: Option<Stroke>,
    },
    /// Breaks a block by hand, and the other half of a door with it.
    Break {
        #[serde(with = "serial")]
        level: Level,
        #[serde(with = "serial")]
        at: VoxelPos,
        stroke: Option<Stroke>,
    },
    /// Opens or closes a door, trapdoor or gate. That is using it, so it is no step of the history.
    Toggle {
        #[serde(with = "serial")]
        level: Level,
        #[serde(with = "serial")]
        at: VoxelPos,
    },
    /// Adds a piece of a block, or takes one by adding air.
    Chisel {
        piece: Piece,
        #[serde(with = "serial")]
        block: Block,
        mask: Mask,
        stroke: Option<Stroke>,
    },
    /// Dabs the brush in each box of `path`.
    Brush {
        brush: Brush,
        #[serde(with = "serial")]
        path: Vec<VoxelBox>,
        dab: Dab,
        mask: Mask,
        stroke: Option<Stroke>,
    },
    Line {
        line: BrushLine,
        dab: Dab,
        mask: Mask,
    },
    /// One dab of a terrain brush.
    Sculpt {
        brush: SculptBrush,
        mask: Mask,
        stroke: Option<Stroke>,
    },
    /// Plants the recipe's trees or structures.
    Plant {
        planting: Planting,
        mask: Mask,
        stroke: Option<Stroke>,
    },
    /// Writes on every sign in a box, or fills every chest.
    SetData {
        #[serde(with = "serial")]
        region: VoxelBox,
        data: BlockData,
    },
    /// Puts a mix in a part of a box, wherever the mask allows.
    Cover {
        #[serde(with = "serial")]
        region: VoxelBox,
        part: BoxPart,
        #[serde(with = "serial")]
        mix: Mix,
        mask: Mask,
    },
    /// Builds a road, a wall or a bridge.
    Path {
        course: Course,
        #[serde(with = "serial")]
        mix: Mix,
        mask: Mask,
    },
    /// Moves the blocks of a box by some voxels, and leaves air.
    Move {
        #[serde(with = "serial")]
        region: VoxelBox,
        side: Side,
        distance: u16,
    },
    /// Puts copies of a box in a row beside it.
    Stack {
        #[serde(with = "serial")]
        region: VoxelBox,
        side: Side,
        count: u16,
    },
    /// Makes an edit a part of a stroke, so that it is undone with its mirror images.
    InStroke(Box<Self>, Stroke),
    Hollow(#[serde(with = "serial")] VoxelBox),
    /// Changes nothing, and gives [`PreparedEdit::copied`].
    Copy(#[serde(with = "serial")] VoxelBox),
    /// Copies a box and empties it.
    Cut(#[serde(with = "serial")] VoxelBox),
    /// It carries its model, so that it means the same whatever is on the clipboard.
    Paste {
        #[serde(with = "serial")]
        model: Arc<Model>,
        #[serde(with = "serial")]
        level: Level,
        /// The lowest corner of its box, after the turn.
        #[serde(with = "serial")]
        corner: VoxelPos,
        #[serde(with = "serial")]
        turn: Turn,
        air: Air,
        mask: Mask,
    },
    Undo,
    Redo,
    /// Lets water and sand move for one moment.
    Flow,
    /// While frozen, nothing moves, and edits wake nothing.
    Freeze(bool),
}

/// An edit whose slow work is done. Dropping it leaves the world as it was.
pub struct PreparedEdit {
    /// What a `Copy` or a `Cut` took.
    pub copied: Option<Model>,
    pub(super) action: PreparedAction,
}

impl From<Change> for PreparedEdit {
    fn from(change: Change) -> Self {
        Self { copied: None, action: PreparedAction::Change(change, None) }
    }
}

pub(super) enum PreparedAction {
    Change(Change, Option<Stroke>),
    Unrecorded(Change),
    Undo,
    Redo,
    Flow,
    Freeze(bool),
}

impl WorldEdit {
    /// Fills a whole box with one block.
    #[cfg(test)]
    pub fn fill(region: VoxelBox, block: Block) -> Self {
        Self::Cover { region, part: BoxPart::Whole, mix: block.into(), mask: Mask::default() }
    }

    /// Whether it has a place for a stroke. Others join one through [`Self::InStroke`].
    pub fn has_stroke(&self) -> bool {
        use WorldEdit::*;
        matches!(
            self,
            Set { .. }
                | Place { .. }
                | PlaceCarving { .. }
                | Break { .. }
                | Chisel { .. }
                | Brush { .. }
                | Sculpt { .. }
                | Plant { .. }
                | InStroke(..)
        )
    }

    /// Does the slow part of the edit, on any thread, and changes nothing. `EditSession::commit` makes the result.
    pub fn prepare(&self, land: &Land, progress: Progress) -> Result<PreparedEdit, EditError> {
        let step = |change| PreparedAction::Change(change, None);
        let mut copied = None;
        let action = match *self {
            Self::Set { level, at, block, stroke } => {
                PreparedAction::Change(land.prepare_voxels(level, [(at, block)])?, stroke)
            }
            Self::Place { placing, block, stroke } => {
                PreparedAction::Change(prepare_place(land, placing, block)?, stroke)
            }
            Self::PlaceCarving { placing, ref model, stroke } => {
                PreparedAction::Change(prepare_place_carving(land, placing, model)?, stroke)
            }
            Self::Break { level, at, stroke } => PreparedAction::Change(prepare_break(land, level, at)?, stroke),
            Self::Toggle { level, at } => PreparedAction::Unrecorded(prepare_toggle(land, level, at)?),
            Self::Chisel { piece, block, ref mask, stroke } => {
                check_box(VoxelBox::single(piece.level, piece.at))?;
                let change = mask.allows_at(land, piece.level, piece.at).then(|| prepare_chisel(land, piece, block));
                PreparedAction::Change(change.transpose()?.unwrap_or_default(), stroke)
            }
            Self::Brush { brush, ref path, dab, ref mask, stroke } => {
                PreparedAction::Change(prepare_dab(land, brush, path, (dab, mask), progress)?, stroke)
            }
            Self::Line { line, dab, ref mask } => step(prepare_line(land, line, (dab, mask), progress)?),
            Self::Sculpt { brush, ref mask, stroke } => {
                PreparedAction::Change(prepare_sculpt(land, brush, mask, progress)?, stroke)
            }
            Self::Plant { ref planting, ref mask, stroke } => {
                PreparedAction::Change(planting.prepare(land, mask, progress)?, stroke)
            }
            Self::SetData { region, ref data } => step(prepare_data(land, region, data)?),
            Self::Cover { region, part, mix, ref mask } => {
                step(prepare_cover(land, (region, part), mix, mask, progress)?)
            }
            Self::Path { ref course, mix, ref mask } => step(prepare_course(land, course, mix, mask, progress)?),
            Self::Move { region, side, distance } => {
                step(prepare_repeat(land, region, (side.normal() * i64::from(distance), 1, true), progress)?)
            }
            Self::Stack { region, side, count } => {
                step(prepare_repeat(land, region, (side.normal() * region.size(), count, false), progress)?)
            }
            Self::InStroke(ref edit, stroke) => {
                let mut prepared = edit.prepare(land, progress)?;
                if let PreparedAction::Change(_, own) = &mut prepared.action {
                    *own = own.or(Some(stroke));
                }
                return Ok(prepared);
            }
            Self::Hollow(region) => step(prepare_hollow(land, region, progress)?),
            Self::Copy(region) => {
                copied = Some(copy(land, region, progress)?);
                step(Change::default())
            }
            Self::Cut(region) => {
                copied = Some(copy(land, region, &|share| progress(share * 0.7))?);
                step(land.prepare_fill(region, Block::AIR, &|share| progress(0.7 + share * 0.3))?)
            }
            Self::Paste { ref model, level, corner, turn, air, ref mask } => {
                step(prepare_paste(land, PlacedModel { model, level, corner, turn }, (air, mask), progress)?)
            }
            Self::Undo => land.begin_change().map(|_| PreparedAction::Undo)?,
            Self::Redo => land.begin_change().map(|_| PreparedAction::Redo)?,
            Self::Flow => PreparedAction::Flow,
            Self::Freeze(frozen) => PreparedAction::Freeze(frozen),
        };
        Ok(PreparedEdit { copied, action })
    }

    /// The edit itself, without any stroke around it.
    pub fn inner(&self) -> &Self {
        if let Self::InStroke(edit, _) = self { edit.inner() } else { self }
    }

    /// For a move or a stack: its box, and that of its last copy.
    pub fn shift(&self) -> Option<[VoxelBox; 2]> {
        let (region, way) = match *self.inner() {
            Self::Move { region, side, distance } => (region, side.normal() * i64::from(distance)),
            Self::Stack { region, side, count } => (region, side.normal() * region.size() * i64::from(count)),
            _ => return None,
        };
        Some([region, VoxelBox { min: VoxelPos(region.min.0 + way), max: VoxelPos(region.max.0 + way), ..region }])
    }

    /// The box that it works in, from which to judge how long it takes. Undo, redo and flow have none of their own.
    pub fn region(&self) -> Option<VoxelBox> {
        match *self {
            Self::Set { level, at, .. } | Self::Break { level, at, .. } | Self::Toggle { level, at } => {
                Some(VoxelBox::single(level, at))
            }
            Self::Place { placing, .. } | Self::PlaceCarving { placing, .. } => {
                Some(VoxelBox::single(placing.level, placing.at))
            }
            Self::Chisel { piece, .. } => Some(VoxelBox::single(piece.level, piece.at)),
            Self::Brush { ref path, .. } => path.iter().copied().reduce(VoxelBox::union),
            Self::Line { line, .. } => Some(line.bounds()),
            Self::Sculpt { brush, .. } => Some(brush.bounds()),
            Self::Plant { ref planting, .. } => planting.bounds(),
            Self::SetData { region, .. } | Self::Cover { region, .. } | Self::Move { region, .. } => Some(region),
            Self::Stack { region, .. } => Some(region.union(self.shift()?[1])),
            Self::Path { ref course, .. } => course.bounds(),
            Self::InStroke(ref edit, _) => edit.region(),
            Self::Hollow(region) | Self::Copy(region) | Self::Cut(region) => Some(region),
            Self::Paste { ref model, level, corner, turn, .. } => {
                Some(PlacedModel { model, level, corner, turn }.bounds())
            }
            Self::Undo | Self::Redo | Self::Flow | Self::Freeze(_) => None,
        }
    }
}

fn copy(land: &Land, region: VoxelBox, progress: Progress) -> Result<Model, EditError> {
    Some(Model::copy(land, region, progress)?).filter(|model| !model.is_empty()).ok_or(EditError::NothingToCopy)
}
