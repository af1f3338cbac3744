//! The side panel that has the tool in hand as buttons and numbers, with import and export.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Button, RichText, Ui},
};
use strum::VariantArray;

use super::{
    PANEL, Tool, Tools,
    box_panel::{BoxPanel, BoxRequest, block_list, coordinates},
    brush_controls::{brush_panel, sculpt_panel},
    chisel::width_text,
    library::LibraryPanel,
    mirror::mirror_panel,
    models::model_of,
    orders::{BoxOrder, Order},
    path::path_panel,
    plant::plant_panel,
};
use crate::{
    exchange::MeshKind,
    game::{
        app::InterfaceSystems,
        building::{edit_queue::EditQueue, import_data::ImportData},
        input::{Focus, showing},
        player::OfPlayer,
        widgets::{
            DockArea,
            file_picker::{FilePicker, Picked},
            icon::{block_button, item_button},
            menu::note,
            theme,
            words::size_text,
        },
        world::{PhysicsBody, Viewpoint},
    },
    model::{MODEL_ENDINGS, ModelSource},
    voxel::{Block, VoxelBox},
    world::{Mask, Piece},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(PANEL)).in_set(InterfaceSystems::Docks));
}

/// Eight fit across the panel.
const TOOL_BUTTON: f32 = 31.0;

#[derive(Default)]
struct ToolPanelForm {
    boxes: BoxPanel,
    /// The open dialog, and the box to export if it is not an import's.
    dialog: Option<(FilePicker, Option<VoxelBox>)>,
    library: LibraryPanel,
    orders: Vec<Order>,
}

fn show(
    mut contexts: EguiContexts,
    (mut docks, mut focus): (ResMut<DockArea>, ResMut<Focus>),
    (mut tools, mut queue, data): (ResMut<Tools>, ResMut<EditQueue>, Res<ImportData>),
    (body, viewpoint): (OfPlayer<&PhysicsBody>, Res<Viewpoint>),
    mut orders: MessageWriter<Order>,
    mut form: Local<ToolPanelForm>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let frame = egui::Frame::new().fill(theme::PANEL).inner_margin(14);
    docks.dock(ctx, PANEL.name, |ui| {
        egui::Panel::right(PANEL.name).resizable(false).exact_size(300.0).frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.heading(RichText::new("Building").color(theme::TEXT));
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    if ui.button("Close").clicked() {
                        focus.close(PANEL);
                    }
                    for (name, order, size) in
                        [("Redo", Order::Redo, queue.history.redo), ("Undo", Order::Undo, queue.history.undo)]
                    {
                        let button = ui.add_enabled(size.is_some(), Button::new(name));
                        form.orders.extend(button.clicked().then_some(order));
                    }
                });
            });
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.spacing_mut().item_spacing.x = 3.0;
                    for &tool in Tool::VARIANTS {
                        if item_button(ui, model_of(tool), tool.name(), TOOL_BUTTON, tools.tool == tool).clicked() {
                            tools.take_up(tool);
                        }
                    }
                });
                section(ui, tools.tool.name());
                match tools.tool {
                    Tool::Brush => brush_panel(ui, &mut tools.brush),
                    Tool::Sculpt => sculpt_panel(ui, &mut tools.sculpt),
                    Tool::Chisel => chisel(ui, &mut tools),
                    Tool::Path => path_panel(ui, &mut tools.path),
                    Tool::Plant => plant_panel(ui, &mut tools.plant),
                    Tool::Paste => form.paste(ui, &mut tools, &queue, viewpoint.forward),
                    Tool::Hands | Tool::Select => match form.boxes.show(ui, &mut tools, &body) {
                        Some(BoxRequest::Order(order)) => form.orders.push(order),
                        Some(BoxRequest::Export(picker, region)) => form.dialog = Some((*picker, Some(region))),
                        None => {}
                    },
                }
                section(ui, "Mask");
                mask(ui, &mut tools.mask);
                section(ui, "Symmetry");
                mirror_panel(ui, &mut queue.symmetry, &viewpoint, body.feet());
                section(ui, "Water and sand");
                ui.checkbox(&mut queue.frozen, "Keep them still");
                section(ui, "Library");
                if ui.button("Import…").on_hover_text("Or drop a model on the window").clicked() {
                    form.dialog = Some((FilePicker::open_any("Import a model", "Models", &MODEL_ENDINGS), None));
                }
                let order = form.library.show(ui, &data, tools.selection.region);
                if matches!(order, Some(Order::Import(_))) {
                    focus.close(PANEL);
                }
                form.orders.extend(order);
            });
        });
    });
    if let Some((picker, region)) = &mut form.dialog {
        let picked = picker.show(ctx);
        let region = *region;
        form.dialog.take_if(|_| picked != Picked::Waiting);
        let mesh = if form.boxes.watertight { MeshKind::Watertight } else { MeshKind::Greedy };
        match (picked, region) {
            (Picked::File(path), Some(region)) => form.orders.push(Order::Box(region, BoxOrder::Export(path, mesh))),
            (Picked::File(path), None) => {
                form.orders.push(Order::Import(ModelSource::file(&path)));
                focus.close(PANEL);
            }
            _ => {}
        }
    }
    orders.write_batch(form.orders.drain(..));
}

fn section(ui: &mut Ui, name: &str) {
    ui.separator();
    ui.label(theme::lettered(name, 14.0).color(theme::ACCENT));
}

fn chisel(ui: &mut Ui, tools: &mut Tools) {
    ui.horizontal(|ui| {
        for width in Piece::WIDTHS {
            ui.selectable_value(&mut tools.chisel.width, width, width_text(width));
        }
        ui.label("of a block");
    });
}

fn mask(ui: &mut Ui, Mask { only, surface }: &mut Mask) {
    ui.horizontal(|ui| {
        ui.checkbox(surface, "Only the surface");
        let mut is_air = *only == [Block::AIR];
        if ui.checkbox(&mut is_air, "Only air").changed() {
            *only = Vec::from_iter(is_air.then_some(Block::AIR));
        }
    });
    // Air is never the surface.
    *surface &= *only != [Block::AIR];
    ui.horizontal_wrapped(|ui| {
        if let Some(block) = block_list(ui, "Only these blocks", "Only these blocks…").filter(|it| !only.contains(it))
        {
            only.push(block);
        }
        let is_kept =
            |ui: &mut Ui, block| !block_button(ui, block, 26.0, false).on_hover_text("Click to take it out").clicked();
        only.retain(|&block| block == Block::AIR || is_kept(ui, block));
    });
}

impl ToolPanelForm {
    fn paste(&mut self, ui: &mut Ui, tools: &mut Tools, queue: &EditQueue, looking: glam::DVec3) {
        let Some(copied) = &queue.clipboard else {
            return note(ui, "Copy a box, or choose a model from the library below.");
        };
        let paste = &mut tools.paste;
        let mirrored = if paste.turn.is_mirrored() { ", mirrored" } else { "" };
        note(ui, format!("{}{mirrored}, turned {}°", size_text(copied.model.size()), paste.turn.degrees()));
        paste.pinned |= coordinates(ui, "At", paste.level, &mut paste.foot);
        ui.horizontal(|ui| {
            self.orders.extend(ui.button("Paste here").clicked().then_some(Order::Paste));
            if ui.button("Turn").clicked() {
                paste.turn = paste.turn.next();
            }
            if ui.button("Mirror").on_hover_text("Swaps its left and right, as you see it").clicked() {
                paste.mirror(looking);
            }
        });
        ui.horizontal(|ui| {
            ui.checkbox(&mut paste.with_air, "With air").on_hover_text("Its empty voxels empty what is there");
        });
    }
}
