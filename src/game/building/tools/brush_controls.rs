//! The brush's and the sculpting tool's parts of the panel and of the card.

use bevy_egui::egui::{self, Ui};
use strum::VariantArray;

use super::{
    brush::{BrushTool, SIZES},
    sculpt::{SculptMode, SculptTool},
};
use crate::{
    game::{
        input::Action::{self, *},
        widgets::accessibility,
    },
    world::BrushShape,
};

/// Keys and what they do. A hint without keys is a remark on the one before it.
pub type Hint = (&'static [Action], &'static str);

const MAX_STRENGTH: u8 = 8;

fn shape_name(shape: BrushShape) -> &'static str {
    match shape {
        BrushShape::Ball => "Ball",
        BrushShape::Cube => "Cube",
        BrushShape::Cylinder => "Cylinder",
    }
}

pub fn brush_panel(ui: &mut Ui, tool: &mut BrushTool) {
    ui.horizontal(|ui| {
        for &shape in BrushShape::VARIANTS {
            ui.selectable_value(&mut tool.brush.shape, shape, shape_name(shape));
        }
    });
    ui.horizontal(|ui| {
        ui.selectable_value(&mut tool.paints, false, "Add");
        ui.selectable_value(&mut tool.paints, true, "Paint");
        ui.separator();
        ui.selectable_value(&mut tool.draws_lines, false, "Freehand");
        ui.selectable_value(&mut tool.draws_lines, true, "Line");
    });
    width_slider(ui, "Brush width", &mut tool.brush.size);
}

pub fn sculpt_panel(ui: &mut Ui, tool: &mut SculptTool) {
    ui.horizontal(|ui| {
        for &mode in SculptMode::VARIANTS {
            ui.selectable_value(&mut tool.mode, mode, mode.name());
        }
    });
    width_slider(ui, "Sculpting width", &mut tool.size);
    ui.horizontal(|ui| {
        let slider = egui::Slider::new(&mut tool.strength, 1..=MAX_STRENGTH);
        accessibility::label_all(ui, "Sculpting strength", |ui| ui.add(slider));
        ui.label("strong");
    });
}

fn width_slider(ui: &mut Ui, label: &str, size: &mut u16) {
    let slider = egui::Slider::new(size, SIZES[0]..=SIZES[SIZES.len() - 1]).logarithmic(true);
    ui.horizontal(|ui| {
        accessibility::label_all(ui, label, |ui| ui.add(slider));
        ui.label("wide");
    });
}

/// The brush's state, and its keys.
pub fn brush_card(tool: &BrushTool) -> (String, Vec<Hint>) {
    let size = tool.brush.size;
    if let Some((line, button)) = tool.line {
        let hints: Vec<Hint> = vec![
            (if button == Break { &[Break] } else { &[Place] }, "End it here"),
            (&[Run], "Keep it on an axis"),
            (&[Smaller, Larger], "Size"),
            (&[Menu], "Cancel"),
        ];
        return (format!("Line, {} long and {size} wide", line.length()), hints);
    }
    let next_shape = match tool.brush.shape.next() {
        BrushShape::Ball => "Change to a ball",
        BrushShape::Cube => "Change to a cube",
        BrushShape::Cylinder => "Change to a cylinder",
    };
    let [remove, add, paint] = if tool.draws_lines {
        ["Remove from here", "Add from here", "Paint from here"]
    } else {
        ["Remove", "Add", "Paint"]
    };
    let hints: Vec<Hint> = vec![
        (&[Break], remove),
        (&[Place], if tool.paints { paint } else { add }),
        (&[Smaller, Larger], "Size"),
        (&[Brush], next_shape),
        (&[Vary], if tool.paints { "Change to adding" } else { "Change to painting" }),
        (&[Line], if tool.draws_lines { "Change to freehand" } else { "Change to lines" }),
    ];
    (format!("{}{}, {size} wide", shape_name(tool.brush.shape), if tool.draws_lines { " line" } else { "" }), hints)
}

/// The sculpting tool's state, and its keys.
pub fn sculpt_card(tool: &SculptTool) -> (String, Vec<Hint>) {
    let (mut hints, next): (Vec<Hint>, _) = match tool.mode {
        SculptMode::Height => (vec![(&[Break], "Lower"), (&[Place], "Raise")], "Change to smoothing"),
        SculptMode::Smooth => (vec![(&[Place], "Smooth")], "Change to flattening"),
        SculptMode::Flatten => (vec![(&[Place], "Flatten"), (&[], "To the height you click")], "Change to raising"),
    };
    hints.extend::<[Hint; 2]>([(&[Smaller, Larger], "Size"), (&[Vary], next)]);
    let state = match tool.finds_ground() {
        true => format!("{}, {} wide", tool.mode.name(), tool.size),
        false => "Point at the ground".into(),
    };
    (state, hints)
}
