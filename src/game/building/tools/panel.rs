//! The side panel that has every tool as buttons and numbers, with import and export.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Button, RichText, Ui},
};
use strum::VariantArray;

use super::{
    PANEL, Tool, Tools,
    brush_controls::{brush_panel, sculpt_panel},
    chisel::width_text,
    library::LibraryPanel,
    orders::{BoxOrder, Order},
};
use crate::{
    exchange::MeshKind,
    game::{
        app::InterfaceSystems,
        building::{edit_queue::EditQueue, import_data::ImportData},
        input::{Focus, showing},
        player::{Hotbar, OfPlayer},
        widgets::{
            DockArea, accessibility,
            content::content_of,
            file_picker::{FilePicker, Picked},
            theme,
            words::{size_text, title},
        },
        world::{PhysicsBody, Viewpoint},
    },
    model::{MODEL_ENDINGS, ModelSource},
    voxel::{Block, Level, VoxelBox, VoxelPos, WORLD_REACH},
    world::Piece,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(PANEL)).in_set(InterfaceSystems::Docks));
}

/// Each ending, and the programs that read it.
const EXPORTS: [(&str, &str); 3] =
    [("schem", "Orogen, exactly, and Minecraft's tools"), ("vox", "MagicaVoxel"), ("glb", "Blender, Godot and others")];

#[derive(Default)]
struct ToolPanelForm {
    /// The kind of block to replace.
    old: Option<Block>,
    /// The open dialog, and the box to export if it is not an import's.
    dialog: Option<(FilePicker, Option<VoxelBox>)>,
    watertight: bool,
    library: LibraryPanel,
    orders: Vec<Order>,
}

fn show(
    mut contexts: EguiContexts,
    (mut docks, mut focus): (ResMut<DockArea>, ResMut<Focus>),
    (mut tools, mut queue, data): (ResMut<Tools>, ResMut<EditQueue>, Res<ImportData>),
    (hotbar, body, viewpoint): (Single<&Hotbar>, OfPlayer<&PhysicsBody>, Res<Viewpoint>),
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
                ui.horizontal_wrapped(|ui| {
                    for &tool in Tool::VARIANTS {
                        let name = tool.name();
                        if ui.selectable_label(tools.tool == tool, name).clicked() {
                            tools.take_up(tool);
                        }
                    }
                });
                brush(ui, &mut tools);
                chisel(ui, &mut tools);
                form.selection(ui, &mut tools, hotbar.held(), &body);
                form.clipboard(ui, &mut tools, &queue, viewpoint.forward);
                section(ui, "Water and sand");
                ui.checkbox(&mut queue.frozen, "Keep them still");
                section(ui, "Library");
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
        let mesh = if form.watertight { MeshKind::Watertight } else { MeshKind::Greedy };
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
    ui.label(RichText::new(name).color(theme::ACCENT));
}

fn note(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).color(theme::FAINT));
}

/// The two kinds of brush share a place, so that the panel fits a small window.
fn brush(ui: &mut Ui, tools: &mut Tools) {
    if tools.tool == Tool::Sculpt {
        section(ui, "Sculpt");
        sculpt_panel(ui, &mut tools.sculpt);
    } else {
        section(ui, "Brush");
        brush_panel(ui, &mut tools.brush);
    }
}

fn chisel(ui: &mut Ui, tools: &mut Tools) {
    section(ui, "Chisel");
    ui.horizontal(|ui| {
        for width in Piece::WIDTHS {
            if ui.selectable_value(&mut tools.chisel.width, width, width_text(width)).clicked() {
                tools.take_up(Tool::Chisel);
            }
        }
        ui.label("of a block");
    });
}

/// A row with a voxel's three coordinates. Says whether one was changed.
fn coordinates(ui: &mut Ui, name: &str, level: Level, at: &mut VoxelPos) -> bool {
    let reach = (WORLD_REACH / level.voxel_size()) as i64;
    let mut changed = false;
    ui.horizontal_wrapped(|ui| {
        ui.add_sized([34.0, 22.0], egui::Label::new(name));
        for (axis, prefix) in ["x ", "y ", "z "].into_iter().enumerate() {
            let number = egui::DragValue::new(&mut at.0[axis]).range(-reach..=reach - 1).clamp_existing_to_range(false);
            let number = ui.add(number.prefix(prefix).speed(0.15).update_while_editing(false));
            accessibility::label(&number, format_args!("{name} {}", prefix.trim()));
            changed |= number.changed();
        }
    });
    changed
}

fn scale_text(level: Level) -> String {
    if level == Level::BLOCK { "blocks".into() } else { format!("voxels of level {}", level.get()) }
}

impl ToolPanelForm {
    fn selection(&mut self, ui: &mut Ui, tools: &mut Tools, held: Block, body: &PhysicsBody) {
        section(ui, "Box");
        let Some(region) = &mut tools.selection.region else {
            note(ui, "Take up Select and click two opposite corners, or:");
            if ui.button("Select around me").clicked() {
                let feet = body.feet().voxel(body.level());
                tools.selection.region = Some(VoxelBox::single(body.level(), feet).grown(8));
                tools.take_up(Tool::Select);
            }
            return;
        };

        // A corner that is moved past the other pushes it along.
        if coordinates(ui, "From", region.level, &mut region.min) {
            region.max.0 = region.max.0.max(region.min.0);
        }
        if coordinates(ui, "To", region.level, &mut region.max) {
            region.min.0 = region.min.0.min(region.max.0);
        }
        let region = *region;
        note(ui, &format!("{} {}", size_text(region.size()), scale_text(region.level)));
        let mut offer = |ui: &mut Ui, name: &str, order| {
            self.orders.extend(ui.button(name).clicked().then_some(Order::Box(region, order)));
        };
        offer(ui, &format!("Fill with {}", title(held.name()).to_lowercase()), BoxOrder::Fill(held));
        let old = self.old.get_or_insert_with(|| Block::built_in("grass"));
        ui.horizontal(|ui| {
            offer(ui, "Replace", BoxOrder::Replace([*old, held]));
            let list = egui::ComboBox::from_id_salt("old").selected_text(title(old.name())).show_ui(ui, |ui| {
                for block in content_of(ui.ctx()).blocks().offered() {
                    ui.selectable_value(old, block, title(block.name()));
                }
            });
            accessibility::label(&list.response, "Block to replace");
            ui.label("with it");
        });
        ui.horizontal(|ui| {
            offer(ui, "Hollow", BoxOrder::Hollow);
            offer(ui, "Erase", BoxOrder::Fill(Block::AIR));
            offer(ui, "Copy", BoxOrder::Copy);
            offer(ui, "Cut", BoxOrder::Cut);
        });
        ui.horizontal_wrapped(|ui| {
            ui.label("Export");
            for (ending, program) in EXPORTS {
                if ui.button(format!(".{ending}…")).on_hover_text(format!("For {program}")).clicked() {
                    self.dialog = Some((FilePicker::save("Export the box", &format!("model.{ending}")), Some(region)));
                }
            }
        });
        ui.checkbox(&mut self.watertight, "Watertight, for printing")
            .on_hover_text("A .glb with no cracks between its faces, and more triangles");
    }

    fn clipboard(&mut self, ui: &mut Ui, tools: &mut Tools, queue: &EditQueue, looking: glam::DVec3) {
        section(ui, "Clipboard");
        if ui.button("Import…").clicked() {
            self.dialog = Some((FilePicker::open_any("Import a model", "Models", &MODEL_ENDINGS), None));
        }
        let Some(copied) = &queue.clipboard else {
            return note(ui, "Copy a box, import a model, or drop one on the window.");
        };
        let paste = &mut tools.paste;
        let mirrored = if paste.turn.is_mirrored() { ", mirrored" } else { "" };
        note(ui, &format!("{}{mirrored}, turned {}°", size_text(copied.model.size()), paste.turn.degrees()));
        if tools.tool != Tool::Paste {
            return note(ui, "Take up Paste to place it.");
        }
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
