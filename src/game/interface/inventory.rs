//! Every block, any colour, their shapes, the kept carvings and the animals, to put in the hotbar.

use std::sync::Arc;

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
            content::content_of,
            icon::{block_button, draw_colour_icon, item_button, shape_row},
            menu::is_entered,
            theme,
            words::title,
        },
    },
    pack::Content,
    voxel::{Block, BlockSet, Detail, Group, Item},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::INVENTORY)).in_set(InterfaceSystems::Menus));
}

const SLOT: f32 = 42.0;
/// A row holds a cube and its shapes.
const COLUMNS: f32 = 12.0;
const GAP: f32 = 5.0;
/// The height of all but the grid of blocks, with a margin.
const REST: f32 = 310.0;
const LONGEST_NAME: usize = 40;

type NamedItem = (String, Item);

struct InventoryForm {
    search: String,
    colour: [u8; 3],
    /// The colour as it is being typed.
    hex: String,
    /// The name to keep a carving under.
    name: String,
    /// One of each species, with the content that they are from.
    animals: Option<(Arc<Content>, Vec<NamedItem>)>,
}

impl Default for InventoryForm {
    fn default() -> Self {
        Self {
            search: String::new(),
            colour: [0xc0, 0x50, 0x40],
            hex: String::new(),
            name: String::new(),
            animals: None,
        }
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
        ui.set_width(COLUMNS * (SLOT + GAP) + GAP * 2.0);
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
        let height = (ui.ctx().content_rect().height() - REST).clamp(SLOT, 7.0 * (SLOT + GAP));
        let list = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false);
        let InventoryForm { search, animals, .. } = &mut *form;
        let content = content_of(ui.ctx());
        animals.take_if(|(from, _)| !Arc::ptr_eq(from, &content));
        let figures = || content.species().map(|species| (species.name.clone(), species.item())).collect();
        let (_, animals) = animals.get_or_insert_with(|| (content.clone(), figures()));
        let mut chosen = list.show(ui, |ui| choose_item(ui, &hotbar, animals, search, takes_best)).inner.map(Ok);
        if takes_best && chosen.is_some() {
            form.search.clear();
        }
        ui.separator();
        if choose_colour(ui, &mut form) {
            chosen = Some(Block::coloured(form.colour).map(Item::Block));
        }
        ui.separator();
        ui.allocate_ui(egui::vec2(ui.available_width(), SLOT), |ui| {
            ui.set_min_height(SLOT);
            match hotbar.item().clone() {
                Item::Block(block) => chosen = chosen.take().or(shape_row(ui, block, SLOT).map(Item::Block).map(Ok)),
                Item::Animal(..) => {
                    let hint =
                        "Set it down as you would a block. It stays with this world, and follows a plant in your hand.";
                    ui.label(RichText::new(hint).color(theme::FAINT));
                }
                Item::Carving(model) => keep_carving(ui, &mut hotbar, model, &mut form.name),
            }
        });
        match (chosen, hotbar.selected) {
            (Some(Ok(item)), slot) => hotbar.slots[slot] = item,
            (Some(Err(error)), _) => toasts.error(error.to_string()),
            (None, _) => {}
        }
        ui.separator();
        ui.label(RichText::new("Choose a slot here, then a block for it, then its shape").color(theme::FAINT));
        ui.horizontal(|ui| {
            for (slot, item) in hotbar.slots.clone().iter().enumerate() {
                let button = item_button(ui, item, &hotbar.name_of(item), SLOT, slot == hotbar.selected);
                accessibility::label(&button, format_args!("Slot {}", slot + 1));
                if button.clicked() {
                    hotbar.selected = slot;
                }
            }
        });
    });
}

/// The headings of the list, and the groups of blocks under each.
const SECTIONS: [(&str, &[Group]); 7] = [
    ("From packs", &[Group::Other]),
    ("Wood and light", &[Group::Wood, Group::Light]),
    ("Masonry and metal", &[Group::Masonry, Group::Metal]),
    ("Glass and cloth", &[Group::Glass, Group::Cloth]),
    ("Trees and plants", &[Group::Tree, Group::Plant]),
    ("Rock and ore", &[Group::Rock, Group::Ore]),
    ("Ground and liquids", &[Group::Ground, Group::Liquid]),
];

/// The blocks that a search finds. One that ends in a shape, like "brick stairs", finds materials in that shape.
fn found_blocks(blocks: &BlockSet, search: &str) -> Vec<Block> {
    let (start, last) = search.rsplit_once(' ').unwrap_or(("", search));
    let shape = blocks.shape(last).filter(|shape| shape.takes_material());
    let wanted = if shape.is_some() { start.trim() } else { search };
    let is_found = |block: &Block| *block != Block::AIR && title(block.name()).to_lowercase().contains(wanted);
    match shape {
        Some(shape) => blocks.offered().filter(is_found).filter_map(|block| block.in_shape(shape)).collect(),
        None => blocks.offered().chain(blocks.whole_shapes()).filter(is_found).collect(),
    }
}

fn group_of(block: Block) -> Group {
    if block.shaped().is_some_and(|shaped| !shaped.shape.takes_material()) { Group::Light } else { block.kind().group }
}

fn choose_item(
    ui: &mut egui::Ui,
    hotbar: &Hotbar,
    animals: &[(String, Item)],
    search: &str,
    takes_best: bool,
) -> Option<Item> {
    let search = search.trim().to_lowercase().replace('_', " ");
    let found = found_blocks(content_of(ui.ctx()).blocks(), &search);
    let is_found = |(name, _): &(String, Item)| name.to_lowercase().replace('_', " ").contains(&search);
    let kept = hotbar.kept.iter().map(|(name, model)| (name.clone(), Item::Carving(model.clone())));
    let kept: Vec<_> = kept.filter(is_found).collect();
    let animals: Vec<_> = animals.iter().filter(|it| is_found(it) || search.starts_with("anim")).cloned().collect();
    if found.is_empty() && kept.is_empty() && animals.is_empty() {
        ui.label(RichText::new("No block has that in its name").color(theme::FAINT));
    }
    // "Stone" means stone, and not sandstone.
    let named = kept.iter().chain(&animals).map(|(name, item)| (name.len(), item.clone()));
    let all = named.chain(found.iter().map(|&block| (block.name().len(), Item::Block(block))));
    let mut chosen = all.min_by_key(|(length, _)| *length).filter(|_| takes_best).map(|(_, item)| item);
    let heading = |ui: &mut egui::Ui, text: &str| ui.label(RichText::new(text).size(13.0).color(theme::FAINT));
    let section = |ui: &mut egui::Ui, text: &str, items: Vec<(String, Item)>| {
        items.first()?;
        heading(ui, text);
        let is_clicked =
            |ui: &mut egui::Ui, (name, item): &(String, Item)| item_button(ui, item, name, SLOT, false).clicked();
        ui.horizontal_wrapped(|ui| items.into_iter().filter(|it| is_clicked(ui, it)).last()).inner.map(|(_, item)| item)
    };
    chosen = section(ui, "Your carvings", kept).or(chosen);
    for (name, groups) in SECTIONS {
        let of_group = |&group: &Group| found.iter().copied().filter(move |&block| group_of(block) == group);
        let blocks: Vec<_> = groups.iter().flat_map(of_group).collect();
        if !blocks.is_empty() {
            heading(ui, name);
            ui.horizontal_wrapped(|ui| {
                let clicked = blocks.into_iter().filter(|&block| block_button(ui, block, SLOT, false).clicked()).last();
                chosen = clicked.map(Item::Block).or(chosen.take());
            });
        }
    }
    section(ui, "Animals", animals).or(chosen)
}

/// What can be done with the carving in the selected slot.
fn keep_carving(ui: &mut egui::Ui, hotbar: &mut Hotbar, model: Arc<Detail>, name: &mut String) {
    ui.horizontal_centered(|ui| {
        let is_kept = hotbar.kept.iter().any(|(_, kept)| *kept == model);
        ui.label("This carving");
        let field =
            ui.add(egui::TextEdit::singleline(name).hint_text("Name").char_limit(LONGEST_NAME).desired_width(150.0));
        accessibility::label(&field, "Name of the carving");
        let is_named = !name.trim().is_empty();
        let button = ui.add_enabled(is_named, egui::Button::new(if is_kept { "Rename" } else { "Keep" }));
        if button.clicked() || (is_entered(&field) && is_named) {
            hotbar.keep(std::mem::take(name).trim(), model.clone());
        }
        if ui.button("Turn").clicked() {
            hotbar.turn_carving();
        }
        if is_kept && ui.button("Forget").on_hover_text("Takes it from the list. It stays in the slot.").clicked() {
            hotbar.kept.retain(|(_, kept)| *kept != model);
        }
    });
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_block_has_a_section_and_a_search_can_name_a_shape() {
        let is_listed = |block: &Block| SECTIONS.iter().any(|(_, groups)| groups.contains(&group_of(*block)));
        assert!(found_blocks(BlockSet::built_in(), "").iter().all(is_listed));
        assert!(found_blocks(BlockSet::built_in(), "tor").contains(&Block::named("torch").unwrap()));
        let stairs = found_blocks(BlockSet::built_in(), "brick stairs");
        assert!(stairs.contains(&Block::named("bricks_stairs").unwrap()));
        assert!(stairs.iter().all(|block| block.name().ends_with("bricks_stairs")));
    }
}
