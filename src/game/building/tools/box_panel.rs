//! The selected box's part of the building panel.

use bevy_egui::egui::{self, Ui};

use super::{
    Tool, Tools,
    orders::{BoxOrder, Order},
};
use crate::{
    game::{
        widgets::{
            accessibility,
            content::content_of,
            file_picker::FilePicker,
            menu::note,
            words::{size_text, title},
        },
        world::PhysicsBody,
    },
    voxel::{Block, Level, Side, VoxelBox, VoxelPos, WORLD_REACH, facing_name},
};

/// Each ending, and the programs that read it.
const EXPORTS: [(&str, &str); 3] =
    [("schem", "Orogen, exactly, and Minecraft's tools"), ("vox", "MagicaVoxel"), ("glb", "Blender, Godot and others")];
const MOST_STEPS: u16 = 256;

pub struct BoxPanel {
    pub watertight: bool,
    /// The kind of block to replace.
    old: Block,
    /// Where to move or stack, and by how many voxels or how many times.
    side: Side,
    steps: u16,
}

impl Default for BoxPanel {
    fn default() -> Self {
        Self { watertight: false, old: Block::built_in("grass"), side: Side::Up, steps: 1 }
    }
}

pub enum BoxRequest {
    Order(Order),
    /// The dialog that asks where to.
    Export(Box<FilePicker>, VoxelBox),
}

impl BoxPanel {
    pub fn show(&mut self, ui: &mut Ui, tools: &mut Tools, body: &PhysicsBody) -> Option<BoxRequest> {
        ui.horizontal(|ui| {
            if ui.button("Select around me").clicked() {
                let feet = body.feet().voxel(body.level());
                tools.take_up(Tool::Select);
                tools.selection.region = Some(VoxelBox::single(body.level(), feet).grown(8));
            }
            if ui.button("Select connected").on_hover_text("The building or tree in the middle of the view").clicked() {
                tools.take_up(Tool::Select);
                tools.selection.wants_connected = true;
            }
        });
        let held = tools.material();
        let region = tools.selection.region.as_mut()?;
        // A corner that is moved past the other pushes it along.
        if coordinates(ui, "From", region.level, &mut region.min) {
            region.max.0 = region.max.0.max(region.min.0);
        }
        if coordinates(ui, "To", region.level, &mut region.max) {
            region.min.0 = region.min.0.min(region.max.0);
        }
        let region = *region;
        note(ui, format!("{} {}", size_text(region.size()), scale_text(region.level)));
        let mut request = None;
        let mut offer = |ui: &mut Ui, name: &str, order| {
            if ui.button(name).clicked() {
                request = Some(BoxRequest::Order(Order::Box(region, order)));
            }
        };
        ui.horizontal_wrapped(|ui| {
            let name = held.single().map_or("the mix".into(), |block| title(block.unplaced().name()).to_lowercase());
            offer(ui, &format!("Fill with {name}"), BoxOrder::Fill(held));
            offer(ui, "Walls", BoxOrder::Walls(held));
            offer(ui, "Roof", BoxOrder::Roof(held));
        });
        ui.horizontal(|ui| {
            offer(ui, "Replace", BoxOrder::Replace(self.old, held));
            self.old = block_list(ui, "Block to replace", &title(self.old.name())).unwrap_or(self.old);
            ui.label("with it");
        });
        ui.horizontal(|ui| {
            offer(ui, "Hollow", BoxOrder::Hollow);
            offer(ui, "Erase", BoxOrder::Fill(Block::AIR.into()));
            offer(ui, "Copy", BoxOrder::Copy);
            offer(ui, "Cut", BoxOrder::Cut);
        });
        ui.horizontal(|ui| {
            offer(ui, "Move", BoxOrder::Move(self.side, self.steps));
            offer(ui, "Stack", BoxOrder::Stack(self.side, self.steps));
            let steps = ui.add(egui::DragValue::new(&mut self.steps).range(1..=MOST_STEPS).speed(0.1));
            accessibility::label(&steps, "Blocks to move, or copies to stack");
            let list = egui::ComboBox::from_id_salt("side").width(70.0).selected_text(facing_name(self.side));
            let list = list.show_ui(ui, |ui| {
                Side::ALL.into_iter().for_each(|side| _ = ui.selectable_value(&mut self.side, side, facing_name(side)))
            });
            accessibility::label(&list.response, "Direction");
        });
        ui.horizontal_wrapped(|ui| {
            ui.label("Export");
            for (ending, program) in EXPORTS {
                if ui.button(format!(".{ending}…")).on_hover_text(format!("For {program}")).clicked() {
                    let picker = FilePicker::save("Export the box", &format!("model.{ending}"));
                    request = Some(BoxRequest::Export(picker.into(), region));
                }
            }
        });
        ui.checkbox(&mut self.watertight, "Watertight, for printing")
            .on_hover_text("A .glb with no cracks between its faces, and more triangles");
        request
    }
}

/// A list of all blocks that drops down. Gives the one that is clicked.
pub fn block_list(ui: &mut Ui, label: &str, shown: &str) -> Option<Block> {
    let list = egui::ComboBox::from_id_salt(label).selected_text(shown).show_ui(ui, |ui| {
        let content = content_of(ui.ctx());
        content.blocks().offered().filter(|block| ui.selectable_label(false, title(block.name())).clicked()).last()
    });
    accessibility::label(&list.response, label);
    list.inner.flatten()
}

/// A row with a voxel's three coordinates. Says whether one was changed.
pub fn coordinates(ui: &mut Ui, name: &str, level: Level, at: &mut VoxelPos) -> bool {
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
