//! The one sound of an edit, however many blocks it changes.

use crate::{
    game::app::PlaySound,
    sound::{Cue, Material},
    voxel::{Block, Level, VoxelPos},
    world::{Land, WorldEdit},
};

/// An edit has its full loudness within this many of its voxels, which is as far as hands reach.
const NEAR: f64 = 8.0;

/// `land` is as it was before the edit.
pub fn sound_of(edit: &WorldEdit, land: &Land) -> Option<PlaySound> {
    let at = |cue, level: Level, voxel: VoxelPos| PlaySound {
        cue,
        from: Some((voxel.centre(level), NEAR * level.voxel_size())),
    };
    let near = |cue| PlaySound { cue, from: None };
    let put =
        |block: Block| if block == Block::AIR { Cue::Dig(Material::Soil) } else { Cue::Place(Material::of(block)) };
    Some(match *edit {
        WorldEdit::Break { level, at: voxel, .. } => {
            let block = land.detailed(voxel.chunk(level)).shown(voxel.index());
            at(Cue::Dig(Material::of(block)), level, voxel)
        }
        WorldEdit::Toggle { level, at: voxel } => {
            let is_open = land.block(level, voxel).state("open") == Some("true");
            at(if is_open { Cue::DoorClose } else { Cue::DoorOpen }, level, voxel)
        }
        WorldEdit::Place { placing, block, .. } => at(put(block), placing.level, placing.at),
        WorldEdit::PlaceCarving { placing, ref model, .. } => at(put(model.material), placing.level, placing.at),
        WorldEdit::Chisel { block: Block::AIR, .. } => near(Cue::Step(Material::Stone)),
        WorldEdit::Chisel { block, .. } => near(Cue::Step(Material::of(block))),
        WorldEdit::Set { block, .. } => near(put(block)),
        WorldEdit::Cover { mix, .. } | WorldEdit::Path { mix, .. } => near(put(mix.first())),
        WorldEdit::Brush { dab, .. } | WorldEdit::Line { dab, .. } => near(put(dab.mix().first())),
        WorldEdit::InStroke(ref edit, _) => return sound_of(edit, land),
        WorldEdit::Sculpt { .. } => near(Cue::Step(Material::Gravel)),
        WorldEdit::Hollow(_) | WorldEdit::Cut(_) => near(put(Block::AIR)),
        WorldEdit::Paste { .. } | WorldEdit::Move { .. } | WorldEdit::Stack { .. } => near(Cue::Place(Material::Stone)),
        WorldEdit::Undo | WorldEdit::Redo => near(Cue::Click),
        WorldEdit::Plant { .. } => near(Cue::Place(Material::Soil)),
        WorldEdit::SetData { .. } | WorldEdit::Copy(_) | WorldEdit::Flow | WorldEdit::Freeze(_) => return None,
    })
}
