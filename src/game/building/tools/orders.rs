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
    voxel::{Block, VoxelBox},
    world::WorldEdit,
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
    Fill(Block),
    /// The old block and the new.
    Replace([Block; 2]),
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
    for order in orders.drain() {
        debug!("ordered {order:?}");
        match order {
            Order::Box(region, order) => {
                if matches!(order, BoxOrder::Copy | BoxOrder::Cut) {
                    tools.paste = default();
                }
                queue.push(order.job(region, data.names.clone()));
            }
            Order::Paste => {
                let Some(model) = queue.clipboard.as_ref().map(|copied| copied.model.clone()) else { continue };
                let PlacedModel { level, corner, turn, .. } = tools.paste.placed(&model);
                queue.push_edit(WorldEdit::Paste { model, level, corner, turn, air: tools.paste.air() });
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
    fn job(self, region: VoxelBox, names: Arc<NameTable>) -> BuildJob {
        BuildJob::Edit(match self {
            Self::Fill(block) => WorldEdit::Fill { region, block },
            Self::Replace([old, new]) => WorldEdit::Replace { region, old, new },
            Self::Hollow => WorldEdit::Hollow(region),
            Self::Copy => WorldEdit::Copy(region),
            Self::Cut => WorldEdit::Cut(region),
            Self::Export(path, mesh) => return BuildJob::Export { region, path, mesh, names },
        })
    }
}
