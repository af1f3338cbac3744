//! Choosing blocks and colours.

use bevy_egui::egui::{self, Atom, Button, Color32, Rect, Response, Ui, color_picker, vec2};

use crate::{
    game::{
        lab::layout::{ROW, faint, popup, rgb},
        widgets::{
            content::content_of,
            icon::{self, block_button, shape_row},
        },
    },
    voxel::Block,
};

const SLOT: f32 = 34.0;
const COLUMNS: f32 = 8.0;
const GAP: f32 = 3.0;
const MOST_ICONS: usize = 4;

/// Paints the icon of a block by its name, without spending a block id on a colour.
pub fn paint(ui: &Ui, rect: Rect, name: &str) {
    let blocks = content_of(ui.ctx()).blocks().clone();
    match (Block::parse_colour(name.trim()), blocks.offered().find(|block| is_named(*block, name))) {
        (Some(colour), _) => icon::draw_colour_icon(ui.painter(), rect, colour),
        (None, Some(block)) => icon::draw_icon(ui.painter(), rect, block),
        (None, None) if name.starts_with('#') => {}
        (None, None) => {
            if let Ok(block) = blocks.named(name) {
                icon::draw_icon(ui.painter(), rect, block);
            }
        }
    }
}

fn is_named(block: Block, name: &str) -> bool {
    block.name().eq_ignore_ascii_case(name.trim())
}

pub fn one(ui: &mut Ui, name: &mut String) -> Response {
    let button = button(ui, std::slice::from_ref(name), "");
    popup(&button, |ui| {
        if let Some(block) = grid(ui, std::slice::from_ref(name)) {
            *name = block.name().into();
            ui.close();
        }
        egui::CollapsingHeader::new("A plain colour").default_open(name.starts_with('#')).show_unindented(ui, |ui| {
            colour_picker(ui, name);
        });
        egui::CollapsingHeader::new("Shape and states").show_unindented(ui, |ui| shape_picker(ui, name));
    });
    button
}

/// Writes into `name`, and only if the player picks a shape or a state.
fn shape_picker(ui: &mut Ui, name: &mut String) {
    let Ok(block) = content_of(ui.ctx()).blocks().named(name) else { return };
    let mut chosen = shape_row(ui, block, SLOT);
    for (state, values) in block.states() {
        ui.horizontal_wrapped(|ui| {
            ui.label(faint(state));
            for value in values {
                if ui.selectable_label(block.state(state) == Some(value), value).clicked() {
                    chosen = Some(block.with(state, value));
                }
            }
        });
    }
    if let Some(block) = chosen {
        *name = block.name().into();
    }
}

/// `none` says what an empty list stands for.
pub fn many(ui: &mut Ui, names: &mut Vec<String>, none: &str) -> Response {
    let button = button(ui, names, none);
    popup(&button, |ui| {
        match grid(ui, names) {
            Some(block) if names.iter().any(|name| is_named(block, name)) => {
                names.retain(|name| !is_named(block, name))
            }
            Some(block) => names.push(block.name().into()),
            None => {}
        }
        let content = content_of(ui.ctx());
        let is_in_grid = |name: &str| content.blocks().offered().any(|block| is_named(block, name));
        names.retain(|name| is_in_grid(name) || !ui.button(format!("Remove {name}")).clicked());
        if let Some(last) = names.last_mut() {
            ui.collapsing("Shape and states of the last", |ui| shape_picker(ui, last));
        }
        ui.collapsing("A plain colour", |ui| {
            let mut colour = ui.data(|data| data.get_temp(ui.id())).unwrap_or_else(|| String::from("#808080"));
            colour_picker(ui, &mut colour);
            if ui.button(format!("Add {colour}")).clicked() && !names.contains(&colour) {
                names.push(colour.clone());
            }
            ui.data_mut(|data| data.insert_temp(ui.id(), colour));
        });
    });
    button
}

fn button(ui: &mut Ui, names: &[String], none: &str) -> Response {
    let id = ui.id().with("icons");
    let shown = &names[..names.len().min(MOST_ICONS)];
    let text = if names.is_empty() { faint(none) } else { names.join(", ").replace('_', " ").into() };
    let button = match shown.len() {
        0 => Button::new(text),
        count => Button::new((Atom::custom(id, vec2(count as f32 * 16.0, 16.0)), text)),
    };
    let button = button.right_text("⏷").truncate().min_size(vec2(ui.available_width(), ROW)).atom_ui(ui);
    for (index, name) in shown.iter().enumerate() {
        if let Some(rect) = button.rect(id) {
            paint(
                ui,
                Rect::from_center_size(rect.left_center() + vec2(index as f32 * 16.0 + 7.0, 0.0), vec2(18.0, 18.0)),
                name,
            );
        }
    }
    button.response
}

fn grid(ui: &mut Ui, chosen: &[String]) -> Option<Block> {
    ui.set_width(COLUMNS * (SLOT + GAP));
    let is_chosen = |block| chosen.iter().any(|name| is_named(block, name));
    let grid = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(GAP, GAP);
        let content = content_of(ui.ctx());
        content.blocks().offered().chain(content.blocks().whole_shapes()).fold(None, |clicked, block| {
            let button = block_button(ui, block, SLOT, is_chosen(block));
            if block == Block::AIR {
                let font = egui::FontId::proportional(12.0);
                ui.painter().text(
                    button.rect.center(),
                    egui::Align2::CENTER_CENTER,
                    "air",
                    font,
                    ui.visuals().text_color(),
                );
            }
            if button.clicked() { Some(block) } else { clicked }
        })
    });
    grid.inner
}

pub fn colour(ui: &mut Ui, name: &mut String) -> Response {
    let id = ui.id().with("swatch");
    let button = Button::new((Atom::custom(id, vec2(28.0, 14.0)), name.as_str())).right_text("⏷");
    let button = button.min_size(vec2(ui.available_width(), ROW)).atom_ui(ui);
    if let Some((rect, colour)) = button.rect(id).zip(Block::parse_colour(name)) {
        ui.painter().rect_filled(rect, 3.0, rgb(colour));
    }
    popup(&button.response, |ui| colour_picker(ui, name));
    button.response
}

/// Writes `#rrggbb` into `name`, and only if the player picks a colour.
fn colour_picker(ui: &mut Ui, name: &mut String) {
    let mut colour = Block::parse_colour(name.trim()).map_or(Color32::GRAY, rgb);
    ui.spacing_mut().slider_width = 220.0;
    if color_picker::color_picker_color32(ui, &mut colour, color_picker::Alpha::Opaque) {
        *name = Block::colour_name([colour.r(), colour.g(), colour.b()]);
    }
}
