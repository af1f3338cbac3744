//! Every block, and any colour, to put in the hotbar.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::{
    icon::{block_button, draw_colour_icon, title},
    theme,
};
use crate::{
    game::{
        InterfaceSystems,
        focus::{Panel, showing},
        hotbar::Hotbar,
        toasts::Toasts,
    },
    voxel::Block,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::INVENTORY)).in_set(InterfaceSystems::Menus));
}

const SLOT: f32 = 46.0;
const GAP: f32 = 5.0;
/// The height of all but the grid of blocks, with a margin.
const REST: f32 = 230.0;

struct Choice {
    search: String,
    colour: [u8; 3],
}

impl Default for Choice {
    fn default() -> Self {
        Self { search: String::new(), colour: [0xc0, 0x50, 0x40] }
    }
}

fn show(mut contexts: EguiContexts, mut hotbar: ResMut<Hotbar>, mut toasts: ResMut<Toasts>, mut choice: Local<Choice>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let window = egui::Window::new("Blocks").title_bar(false).resizable(false);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(ctx, |ui| {
        ui.set_width(9.0 * (SLOT + GAP) + GAP);
        ui.spacing_mut().item_spacing = egui::Vec2::splat(GAP);
        ui.horizontal(|ui| {
            ui.heading(RichText::new("Blocks").color(theme::TEXT));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.add(egui::TextEdit::singleline(&mut choice.search).hint_text("Search").desired_width(180.0));
            });
        });
        let height = (ui.ctx().content_rect().height() - REST).clamp(SLOT, 6.0 * (SLOT + GAP));
        let list = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false);
        let mut chosen = list.show(ui, |ui| choose_block(ui, &choice.search)).inner.map(Ok);
        ui.separator();
        if choose_colour(ui, &mut choice.colour) {
            chosen = Some(Block::coloured(choice.colour));
        }
        match (chosen, hotbar.selected) {
            (Some(Ok(block)), slot) => hotbar.slots[slot] = block,
            (Some(Err(error)), _) => toasts.error(error.to_string()),
            (None, _) => {}
        }
        ui.separator();
        ui.label(RichText::new("Choose a slot here, then a block for it").color(theme::FAINT));
        ui.horizontal(|ui| {
            for (slot, block) in hotbar.slots.into_iter().enumerate() {
                if block_button(ui, block, SLOT, slot == hotbar.selected).clicked() {
                    hotbar.selected = slot;
                }
            }
        });
    });
}

fn choose_block(ui: &mut egui::Ui, search: &str) -> Option<Block> {
    let search = search.trim().to_lowercase().replace('_', " ");
    let listed = |block: &Block| *block != Block::AIR && block.kind().flow == 0;
    let found: Vec<_> = Block::all().filter(listed).filter(|&b| title(b).to_lowercase().contains(&search)).collect();
    if found.is_empty() {
        ui.label(RichText::new("No block has that in its name").color(theme::FAINT));
    }
    let clicked =
        |ui: &mut egui::Ui| {
            found.into_iter().fold(None, |chosen, block| {
                if block_button(ui, block, SLOT, false).clicked() { Some(block) } else { chosen }
            })
        };
    ui.horizontal_wrapped(clicked).inner
}

/// Says whether the player took a block of the colour.
fn choose_colour(ui: &mut egui::Ui, colour: &mut [u8; 3]) -> bool {
    let row = ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(22.0), egui::Sense::hover());
        draw_colour_icon(ui.painter(), rect.expand(2.0), *colour);
        ui.label("Any colour");
        ui.color_edit_button_srgb(colour);
        ui.button(format!("Take {}", Block::colour_name(*colour))).clicked()
    });
    row.inner
}
