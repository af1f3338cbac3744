//! Every block, and any colour, to put in the hotbar.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use crate::{
    game::{
        app::{InterfaceSystems, Toasts},
        input::{Panel, showing},
        player::Hotbar,
        widgets::{
            accessibility,
            icon::{block_button, draw_colour_icon},
            menu::is_entered,
            theme,
            words::title,
        },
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

struct InventoryForm {
    search: String,
    colour: [u8; 3],
    /// The colour as it is being typed.
    hex: String,
}

impl Default for InventoryForm {
    fn default() -> Self {
        Self { search: String::new(), colour: [0xc0, 0x50, 0x40], hex: String::new() }
    }
}

fn show(
    mut contexts: EguiContexts,
    mut hotbar: Single<&mut Hotbar>,
    mut toasts: ResMut<Toasts>,
    mut form: Local<InventoryForm>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let window = egui::Window::new("Blocks").title_bar(false).resizable(false);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(ctx, |ui| {
        ui.set_width(9.0 * (SLOT + GAP) + GAP);
        ui.spacing_mut().item_spacing = egui::Vec2::splat(GAP);
        let mut takes_best = false;
        ui.horizontal(|ui| {
            ui.heading(RichText::new("Blocks").color(theme::TEXT));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let field =
                    ui.add(egui::TextEdit::singleline(&mut form.search).hint_text("Search").desired_width(180.0));
                accessibility::label(&field, "Search");
                takes_best = is_entered(&field) && !form.search.trim().is_empty();
            });
        });
        let height = (ui.ctx().content_rect().height() - REST).clamp(SLOT, 6.0 * (SLOT + GAP));
        let list = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false);
        let mut chosen = list.show(ui, |ui| choose_block(ui, &form.search, takes_best)).inner.map(Ok);
        if takes_best && chosen.is_some() {
            form.search.clear();
        }
        ui.separator();
        if choose_colour(ui, &mut form) {
            chosen = Some(Block::coloured(form.colour));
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
                let button = block_button(ui, block, SLOT, slot == hotbar.selected);
                accessibility::label(&button, format_args!("Slot {}", slot + 1));
                if button.clicked() {
                    hotbar.selected = slot;
                }
            }
        });
    });
}

fn choose_block(ui: &mut egui::Ui, search: &str, takes_best: bool) -> Option<Block> {
    let search = search.trim().to_lowercase().replace('_', " ");
    let is_found = |block: &Block| *block != Block::AIR && title(block.name()).to_lowercase().contains(&search);
    let found: Vec<_> = Block::offered().filter(is_found).collect();
    if found.is_empty() {
        ui.label(RichText::new("No block has that in its name").color(theme::FAINT));
    }
    // "Stone" means stone, and not sandstone.
    let best = found.iter().copied().min_by_key(|block| block.name().len()).filter(|_| takes_best);
    let clicked =
        |ui: &mut egui::Ui| {
            found.into_iter().fold(best, |chosen, block| {
                if block_button(ui, block, SLOT, false).clicked() { Some(block) } else { chosen }
            })
        };
    ui.horizontal_wrapped(clicked).inner
}

/// Says whether the player took a block of the colour.
fn choose_colour(ui: &mut egui::Ui, InventoryForm { colour, hex, .. }: &mut InventoryForm) -> bool {
    let row = ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(22.0), egui::Sense::hover());
        draw_colour_icon(ui.painter(), rect.expand(2.0), *colour);
        ui.label("Any colour");
        accessibility::label(
            &ui.color_edit_button_srgb(colour).on_hover_text("Open the colour picker"),
            "Colour picker",
        );
        let field = ui.add(egui::TextEdit::singleline(hex).font(egui::TextStyle::Monospace).desired_width(70.0));
        accessibility::label(&field, "Colour code");
        let typed = Block::parse_colour(&format!("#{}", hex.trim().trim_start_matches('#')));
        if field.changed() {
            *colour = typed.unwrap_or(*colour);
        } else if !field.has_focus() {
            *hex = Block::colour_name(*colour);
        }
        ui.button("Put in the slot").clicked() || (is_entered(&field) && typed.is_some())
    });
    row.inner
}
