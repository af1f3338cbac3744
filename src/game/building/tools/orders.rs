//! What keys, buttons and dropped files ask for, turned into jobs for the edit queue.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::{prelude::*, window::FileDragAndDrop};

use super::{Tool, ToolSystems, Tools, size_text};
use crate::{
    exchange::{ModelFile, read_vox},
    game::{
        app::Toasts,
        building::edit_queue::{Copied, EditContext, EditOutcome, EditQueue, EditSize},
        input::Focus,
    },
    voxel::{Block, VoxelBox},
    world::{Change, Editor, Land, Model, Sketch, Touched},
};

pub fn plugin(app: &mut App) {
    app.add_message::<Order>()
        .add_message::<FileDragAndDrop>()
        .add_systems(Update, (take_dropped_files, pass_on).chain().in_set(ToolSystems::Dispatch));
}

/// An undo of up to so many chunks is done within the frame.
const SMALL_UNDO: usize = 128;

#[derive(Message, Clone, Debug)]
pub enum Order {
    Box(VoxelBox, BoxOrder),
    /// Pastes the clipboard where its preview is.
    Paste,
    Import(PathBuf),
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
    Export(PathBuf),
}

fn take_dropped_files(
    mut drops: MessageReader<FileDragAndDrop>,
    mut orders: MessageWriter<Order>,
    (focus, mut toasts): (Res<Focus>, ResMut<Toasts>),
) {
    for drop in drops.read() {
        let FileDragAndDrop::DroppedFile { path_buf: path, .. } = drop else { continue };
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("vox") if focus.is_paused() => toasts.error("Go into a world first, then drop the model on it"),
            Some("vox") => _ = orders.write(Order::Import(path.clone())),
            // The lab takes these.
            Some("ron") => {}
            _ => toasts.error("Only a MagicaVoxel .vox model or a .ron recipe can be dropped here"),
        }
    }
}

fn pass_on(mut orders: ResMut<Messages<Order>>, mut queue: ResMut<EditQueue>, mut tools: ResMut<Tools>) {
    for order in orders.drain() {
        debug!("ordered {order:?}");
        match order {
            Order::Box(region, order) => {
                if matches!(order, BoxOrder::Copy | BoxOrder::Cut) {
                    tools.paste = default();
                }
                order_box(&mut queue, region, order);
            }
            Order::Paste => {
                let (Some(copied), paste) = (queue.clipboard.clone(), tools.paste) else { continue };
                tools.paste.pinned = false;
                queue.order("Pasting", EditSize::of(paste.placed(&copied.model).bounds()), move |context| {
                    let change =
                        context.land.prepare_paste(paste.placed(&copied.model), paste.air(), context.progress)?;
                    Ok(make(context, change, "That is there already"))
                });
            }
            Order::Import(path) => {
                tools.take_up(Tool::Paste);
                tools.paste = default();
                queue.order("Importing", EditSize::Large, move |context| import(context, &path));
            }
            Order::Undo => order_step(&mut queue, 0, ("Undoing", "There is nothing to undo"), Editor::undo),
            Order::Redo => order_step(&mut queue, 1, ("Redoing", "There is nothing to redo"), Editor::redo),
        }
    }
}

/// `way` is the step's place in [`EditQueue::steps`].
fn order_step(
    queue: &mut EditQueue,
    way: usize,
    (doing, if_nothing): (&'static str, &'static str),
    play: fn(&mut Editor, &Land) -> Option<Touched>,
) {
    // The size is known only of the very next step.
    let is_small = queue.is_idle() && queue.steps[way].is_none_or(|chunks| chunks <= SMALL_UNDO);
    queue.order(doing, if is_small { EditSize::Small } else { EditSize::Large }, move |context| {
        context.land.edits().check_changeable()?;
        let touched = play(&mut context.editor.lock(), context.land);
        Ok(EditOutcome {
            message: touched.is_none().then(|| if_nothing.into()),
            touched: touched.unwrap_or_default(),
            ..default()
        })
    });
}

fn order_box(queue: &mut EditQueue, region: VoxelBox, order: BoxOrder) {
    let size = EditSize::of(region);
    match order {
        BoxOrder::Fill(block) => {
            queue.order(if block == Block::AIR { "Erasing" } else { "Filling" }, size, move |context| {
                Ok(make(
                    context,
                    context.land.prepare_fill(region, block, context.progress)?,
                    "The box is like that already",
                ))
            })
        }
        BoxOrder::Replace(blocks) => queue.order("Replacing", size, move |context| {
            let change = context.land.prepare_replace(region, blocks, context.progress)?;
            Ok(make(context, change, "The box has none of that block to replace"))
        }),
        BoxOrder::Hollow => queue.order("Hollowing", size, move |context| {
            let change = context.land.prepare_hollow(region, context.progress)?;
            let message = if change.is_empty() { "Nothing in the box is thick enough to hollow" } else { "Hollowed" };
            Ok(EditOutcome { message: Some(message.into()), ..context.make(change, None) })
        }),
        BoxOrder::Copy | BoxOrder::Cut => queue.order("Copying", size, move |context| {
            let model = Model::copy(context.land, region, &|share| (context.progress)(share * 0.7))?;
            if model.is_empty() {
                return Err("The box holds nothing but air".into());
            }
            let mut outcome = to_clipboard(context, model, "Copied");
            if matches!(order, BoxOrder::Cut) {
                outcome.touched =
                    context.make(context.land.prepare_fill(region, Block::AIR, context.progress)?, None).touched;
            }
            Ok(outcome)
        }),
        BoxOrder::Export(path) => queue.order("Exporting", EditSize::Large, move |context| {
            let summary = ModelFile::new(&path)?.export(context.land, region, context.progress)?;
            Ok(EditOutcome { message: Some(summary), ..default() })
        }),
    }
}

fn import(context: &EditContext<'_>, path: &Path) -> Result<EditOutcome, String> {
    let model = read_vox(path, &|share| (context.progress)(share * 0.7))?;
    Ok(to_clipboard(context, model, &format!("Ready to paste {}:", path.file_name().unwrap_or_default().display())))
}

fn to_clipboard(context: &EditContext<'_>, model: Model, message: &str) -> EditOutcome {
    let sketch = Sketch::of(&model, &|share| (context.progress)(0.7 + share * 0.3));
    let message = Some(format!("{message} {}", size_text(model.size())));
    EditOutcome { copied: Some(Arc::new(Copied { model, sketch })), message, ..default() }
}

fn make(context: &EditContext<'_>, change: Change, if_nothing: &str) -> EditOutcome {
    EditOutcome { message: change.is_empty().then(|| if_nothing.into()), ..context.make(change, None) }
}
