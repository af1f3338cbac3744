//! What keys, buttons and dropped files ask for, turned into jobs for the edit queue.

use std::{path::PathBuf, sync::Arc};

use bevy::{prelude::*, window::FileDragAndDrop};

use super::{Tool, ToolSystems, Tools};
use crate::{
    exchange::MeshKind,
    field::has_image_extension,
    game::{
        app::Toasts,
        building::{edit_queue::EditQueue, import_data::ImportData, job::BuildJob},
        input::Focus,
    },
    model::{ModelSource, NameTable, PlacedModel},
    voxel::{Block, Mix, Side, VoxelBox},
    world::{BoxPart, Mask, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.add_message::<Order>()
        .add_message::<FileDragAndDrop>()
        .add_systems(Update, (take_dropped_files, pass_on).chain().in_set(ToolSystems::Dispatch));
}

#[derive(Message, Clone, Debug)]
pub enum Order {
    Box(VoxelBox, BoxOrder),
    /// Pastes the clipboard where its preview is.
    Paste,
    Import(ModelSource),
    Undo,
    Redo,
}

#[derive(Clone, Debug)]
pub enum BoxOrder {
    Fill(Mix),
    Walls(Mix),
    Roof(Mix),
    /// The old block, in any of its states, and what takes its place.
    Replace(Block, Mix),
    /// By so many voxels. The selection goes along.
    Move(Side, u16),
    /// So many times. The selection goes to the last copy.
    Stack(Side, u16),
    Hollow,
    Copy,
    Cut,
    Export(PathBuf, MeshKind),
}

fn take_dropped_files(
    mut drops: MessageReader<FileDragAndDrop>,
    mut orders: MessageWriter<Order>,
    (focus, mut toasts): (Res<Focus>, ResMut<Toasts>),
) {
    for drop in drops.read() {
        let FileDragAndDrop::DroppedFile { path_buf: path, .. } = drop else { continue };
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            // The lab takes these.
            Some("ron") => {}
            _ if has_image_extension(path) => {}
            _ if focus.is_paused() => toasts.error("Go into a world first, then drop the model on it"),
            // A model is known by its content, whatever its name.
            _ => _ = orders.write(Order::Import(ModelSource::file(path))),
        }
    }
}

fn pass_on(
    mut orders: ResMut<Messages<Order>>,
    mut queue: ResMut<EditQueue>,
    mut tools: ResMut<Tools>,
    data: Res<ImportData>,
) {
    if let Some([from, _]) = queue.failed_shift.take().filter(|[_, to]| tools.selection.region == Some(*to)) {
        tools.selection.region = Some(from);
    }
    for order in orders.drain() {
        debug!("ordered {order:?}");
        match order {
            Order::Box(region, order) => {
                if matches!(order, BoxOrder::Copy | BoxOrder::Cut) {
                    tools.paste = default();
                }
                match order.job(region, tools.mask.clone(), data.names.clone()) {
                    BuildJob::Edit(edit) => {
                        tools.selection.region = edit.shift().map(|[_, to]| to).or(tools.selection.region);
                        queue.push_edit(edit);
                    }
                    job => queue.push(job),
                }
            }
            Order::Paste => {
                let Some(model) = queue.clipboard.as_ref().map(|copied| copied.model.clone()) else { continue };
                let PlacedModel { level, corner, turn, .. } = tools.paste.placed(&model);
                queue.push_edit(WorldEdit::Paste {
                    model,
                    level,
                    corner,
                    turn,
                    air: tools.paste.air(),
                    mask: tools.mask.clone(),
                });
                tools.paste.pinned = false;
            }
            Order::Import(source) => {
                tools.take_up(Tool::Paste);
                tools.paste = default();
                queue.push(BuildJob::Import { source, names: data.names.clone() });
            }
            Order::Undo => queue.push_edit(WorldEdit::Undo),
            Order::Redo => queue.push_edit(WorldEdit::Redo),
        }
    }
}

impl BoxOrder {
    fn job(self, region: VoxelBox, mask: Mask, names: Arc<NameTable>) -> BuildJob {
        let part = match self {
            Self::Walls(_) => BoxPart::Walls,
            Self::Roof(_) => BoxPart::Roof,
            _ => BoxPart::Whole,
        };
        BuildJob::Edit(match self {
            Self::Fill(mix) | Self::Walls(mix) | Self::Roof(mix) => {
                WorldEdit::Cover { region: part.bounds(region), part, mix, mask }
            }
            Self::Replace(old, mix) => {
                WorldEdit::Cover { region, part, mix, mask: Mask { only: vec![old.unplaced()], ..mask } }
            }
            Self::Move(side, distance) => WorldEdit::Move { region, side, distance },
            Self::Stack(side, count) => WorldEdit::Stack { region, side, count },
            Self::Hollow => WorldEdit::Hollow(region),
            Self::Copy => WorldEdit::Copy(region),
            Self::Cut => WorldEdit::Cut(region),
            Self::Export(path, mesh) => return BuildJob::Export { region, path, mesh, names },
        })
    }
}
