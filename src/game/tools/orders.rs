//! What keys, buttons and dropped files ask for, turned into jobs for the workshop.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::{prelude::*, window::FileDragAndDrop};

use super::{Tool, ToolSystems, Tools, size_text};
use crate::{
    exchange::{ModelFile, read_vox},
    game::{
        focus::Focus,
        toasts::Toasts,
        workshop::{Bench, Copied, Outcome, Size, Workshop},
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

fn pass_on(mut orders: ResMut<Messages<Order>>, mut workshop: ResMut<Workshop>, mut tools: ResMut<Tools>) {
    for order in orders.drain() {
        debug!("ordered {order:?}");
        match order {
            Order::Box(region, order) => {
                if matches!(order, BoxOrder::Copy | BoxOrder::Cut) {
                    tools.paste = default();
                }
                order_box(&mut workshop, region, order);
            }
            Order::Paste => {
                let (Some(copied), paste) = (workshop.clipboard.clone(), tools.paste) else { continue };
                tools.paste.pinned = false;
                workshop.order("Pasting", Size::of(paste.placed(&copied.model).bounds()), move |bench| {
                    let change = bench.land.prepare_paste(paste.placed(&copied.model), paste.air(), bench.progress)?;
                    Ok(make(bench, change, "That is there already"))
                });
            }
            Order::Import(path) => {
                tools.take_up(Tool::Paste);
                tools.paste = default();
                workshop.order("Importing", Size::Large, move |bench| import(bench, &path));
            }
            Order::Undo => order_step(&mut workshop, 0, ("Undoing", "There is nothing to undo"), Editor::undo),
            Order::Redo => order_step(&mut workshop, 1, ("Redoing", "There is nothing to redo"), Editor::redo),
        }
    }
}

/// `way` is the step's place in [`Workshop::steps`].
fn order_step(
    workshop: &mut Workshop,
    way: usize,
    (doing, if_nothing): (&'static str, &'static str),
    play: fn(&mut Editor, &Land) -> Option<Touched>,
) {
    // The size is known only of the very next step.
    let is_small = workshop.is_idle() && workshop.steps[way].is_none_or(|chunks| chunks <= SMALL_UNDO);
    workshop.order(doing, if is_small { Size::Small } else { Size::Large }, move |bench| {
        bench.land.edits().check_changeable()?;
        let touched = play(&mut bench.editor.lock(), bench.land);
        Ok(Outcome {
            message: touched.is_none().then(|| if_nothing.into()),
            touched: touched.unwrap_or_default(),
            ..default()
        })
    });
}

fn order_box(workshop: &mut Workshop, region: VoxelBox, order: BoxOrder) {
    let size = Size::of(region);
    match order {
        BoxOrder::Fill(block) => {
            workshop.order(if block == Block::AIR { "Erasing" } else { "Filling" }, size, move |bench| {
                Ok(make(bench, bench.land.prepare_fill(region, block, bench.progress)?, "The box is like that already"))
            })
        }
        BoxOrder::Replace(blocks) => workshop.order("Replacing", size, move |bench| {
            let change = bench.land.prepare_replace(region, blocks, bench.progress)?;
            Ok(make(bench, change, "The box has none of that block to replace"))
        }),
        BoxOrder::Hollow => workshop.order("Hollowing", size, move |bench| {
            let change = bench.land.prepare_hollow(region, bench.progress)?;
            let message = if change.is_empty() { "Nothing in the box is thick enough to hollow" } else { "Hollowed" };
            Ok(Outcome { message: Some(message.into()), ..bench.make(change, None) })
        }),
        BoxOrder::Copy | BoxOrder::Cut => workshop.order("Copying", size, move |bench| {
            let model = Model::copy(bench.land, region, &|share| (bench.progress)(share * 0.7))?;
            if model.is_empty() {
                return Err("The box holds nothing but air".into());
            }
            let mut outcome = to_clipboard(bench, model, "Copied");
            if matches!(order, BoxOrder::Cut) {
                outcome.touched =
                    bench.make(bench.land.prepare_fill(region, Block::AIR, bench.progress)?, None).touched;
            }
            Ok(outcome)
        }),
        BoxOrder::Export(path) => workshop.order("Exporting", Size::Large, move |bench| {
            let summary = ModelFile::new(&path)?.export(bench.land, region, bench.progress)?;
            Ok(Outcome { message: Some(summary), ..default() })
        }),
    }
}

fn import(bench: &Bench<'_>, path: &Path) -> Result<Outcome, String> {
    let model = read_vox(path, &|share| (bench.progress)(share * 0.7))?;
    Ok(to_clipboard(bench, model, &format!("Ready to paste {}:", path.file_name().unwrap_or_default().display())))
}

fn to_clipboard(bench: &Bench<'_>, model: Model, message: &str) -> Outcome {
    let sketch = Sketch::of(&model, &|share| (bench.progress)(0.7 + share * 0.3));
    let message = Some(format!("{message} {}", size_text(model.size())));
    Outcome { copied: Some(Arc::new(Copied { model, sketch })), message, ..default() }
}

fn make(bench: &Bench<'_>, change: Change, if_nothing: &str) -> Outcome {
    Outcome { message: change.is_empty().then(|| if_nothing.into()), ..bench.make(change, None) }
}
