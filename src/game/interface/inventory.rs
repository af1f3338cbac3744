//! Every block, any colour, their shapes, the kept carvings, the animals and the globes, to put in the hotbar.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::{
    block_search::{found_blocks, usual_forms},
    globes_page::GlobesPage,
    mix_editor,
    saved_hotbars::SavedHotbars,
    slots::{Dragged, SLOT, Source, slots_row},
};
use crate::{
    game::{
        app::{GameSystems, InterfaceSystems, Toasts},
        input::{Action, Bindings, Controls, Focus, Keystrokes, Panel, Prompts, showing},
        player::Hotbar,
        widgets::{
            accessibility,
            content::content_of,
            icon::{draw_colour_icon, item_button, shape_row},
            menu::is_entered,
            navigation::offer_focus,
            theme,
            words::title,
        },
        world::CurrentWorld,
    },
    pack::Content,
    voxel::{Block, Detail, Group, Item},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::INVENTORY)).in_set(InterfaceSystems::Menus));
    app.add_systems(Update, keep_typed_letters.after(GameSystems::Input).before(GameSystems::Focus));
}

/// Once a word is begun, the letter that closes the inventory is a part of it, even within the same frame.
fn keep_typed_letters(
    mut controls: ResMut<Controls>,
    (keys, bindings, focus): (Res<Keystrokes>, Res<Bindings>, Res<Focus>),
) {
    let is_typing = keys.now.iter().any(|key| key.is_letter() && !key.actions(&bindings).contains(&Action::Inventory));
    if is_typing && focus.top() == Some(Panel::INVENTORY) {
        controls.consume(Action::Inventory);
    }
}

const COLUMNS: f32 = 15.0;
const GAP: f32 = 5.0;
/// The height of all but the grid of blocks, with a margin.
const REST: f32 = 316.0;
const LONGEST_NAME: usize = 40;

type Labelled = (String, Item);

/// What a page shows is read when it is opened.
enum Page {
    Blocks,
    Hotbars(SavedHotbars),
    Globes(Box<GlobesPage>),
}

struct InventoryForm {
    search: String,
    colour: [u8; 3],
    /// The colour as it is being typed.
    hex: String,
    /// The name to keep a carving under.
    name: String,
    /// The slot whose mix the chosen blocks are added to.
    mixing: Option<usize>,
    page: Page,
    /// The frame in which it was last shown.
    frame: u64,
    /// One of each species, with the content that they are from.
    animals: Option<(Arc<Content>, Vec<Labelled>)>,
}

impl Default for InventoryForm {
    fn default() -> Self {
        Self {
            search: String::new(),
            colour: [0xc0, 0x50, 0x40],
            hex: String::new(),
            name: String::new(),
            mixing: None,
            page: Page::Blocks,
            frame: 0,
            animals: None,
        }
    }
}

fn show(
    mut contexts: EguiContexts,
    mut hotbar: Single<&mut Hotbar>,
    (mut toasts, controls, prompts): (ResMut<Toasts>, Res<Controls>, Res<Prompts>),
    world: Res<CurrentWorld>,
    mut form: Local<InventoryForm>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let frame = ctx.cumulative_frame_nr();
    if std::mem::replace(&mut form.frame, frame) + 1 < frame {
        (form.mixing, form.page) = (None, Page::Blocks);
        // The key that opened it is no search, and nor are those that were walking before it.
        ctx.input_mut(|input| input.events.retain(|event| !matches!(event, egui::Event::Text(_))));
    }
    let is_letter =
        |event: &egui::Event| matches!(event, egui::Event::Text(text) if text.starts_with(char::is_alphabetic));
    let search_id = egui::Id::new("block search");
    if !ctx.text_edit_focused() && ctx.input(|input| input.events.iter().any(is_letter)) {
        form.search.clear();
        form.page = Page::Blocks;
        ctx.memory_mut(|memory| memory.request_focus(search_id));
    }
    form.mixing.take_if(|slot| *slot != hotbar.selected);
    let window = egui::Window::new("Blocks").title_bar(false).resizable(false);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(ctx, |ui| {
        ui.set_width((COLUMNS * (SLOT + GAP) + GAP * 2.0).min(ctx.content_rect().width() - 40.0));
        ui.spacing_mut().item_spacing = egui::Vec2::splat(GAP);
        let mut takes_best = false;
        ui.horizontal(|ui| {
            let mut tab = |name, is_open| ui.selectable_label(is_open, theme::lettered(name, 17.0)).clicked();
            if tab("Blocks", matches!(form.page, Page::Blocks)) {
                form.page = Page::Blocks;
            }
            if tab("Globes", matches!(form.page, Page::Globes(_))) {
                form.page = Page::Globes(GlobesPage::new(&world).into());
            }
            if tab("Saved hotbars", matches!(form.page, Page::Hotbars(_))) {
                form.page = Page::Hotbars(SavedHotbars::of_player());
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let field = ui.add(
                    egui::TextEdit::singleline(&mut form.search)
                        .id(search_id)
                        .hint_text("Type to search")
                        .desired_width(180.0),
                );
                accessibility::label(&field, "Search");
                takes_best = is_entered(&field) && !form.search.trim().is_empty();
            });
        });
        let height = (ui.ctx().content_rect().height() - REST).clamp(SLOT, 7.0 * (SLOT + GAP));
        let list = egui::ScrollArea::vertical()
            .id_salt(&form.search)
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink(false);
        let InventoryForm { search, animals, page, .. } = &mut *form;
        let content = content_of(ui.ctx());
        animals.take_if(|(from, _)| !Arc::ptr_eq(from, &content));
        let figures = || content.species().map(|species| (species.name.clone(), species.item())).collect();
        let (_, animals) = animals.get_or_insert_with(|| (content.clone(), figures()));
        // A slot's key has just selected that slot.
        let takes_hovered = controls.presses().iter().any(|action| (Action::Slot1..=Action::Slot9).contains(action));
        let choose = |ui: &mut egui::Ui| match page {
            Page::Globes(globes) => globes.show(ui, &world, &hotbar, search),
            Page::Hotbars(hotbars) => {
                hotbars.show(ui, &mut hotbar);
                None
            }
            Page::Blocks => choose_item(ui, &hotbar, animals, search, [takes_best, takes_hovered, prompts.are_for_pad]),
        };
        let mut chosen = list.show(ui, choose).inner.map(Ok);
        if takes_best && chosen.is_some() {
            form.search.clear();
        }
        ui.separator();
        ui.horizontal(|ui| {
            if choose_colour(ui, &mut form) {
                chosen = Some(Block::coloured(form.colour).map(Item::Block));
            }
            ui.separator();
            let mut is_mixing = form.mixing.is_some();
            let can_mix = matches!(hotbar.item(), Item::Block(_) | Item::Mix(..));
            ui.add_enabled(can_mix, egui::Checkbox::new(&mut is_mixing, "Mix into the slot"))
                .on_hover_text("Each block that you choose is added to what the slot holds");
            form.mixing = (is_mixing && can_mix).then_some(hotbar.selected);
        });
        match (chosen, hotbar.selected) {
            (Some(Ok(Item::Block(block))), slot) if form.mixing.is_some() => {
                hotbar.slots[slot] = mix_editor::with_block(hotbar.item().mix(), block).into()
            }
            (Some(Ok(item)), slot) => hotbar.slots[slot] = item,
            (Some(Err(error)), _) => toasts.error(error.to_string()),
            (None, _) => {}
        }
        ui.separator();
        refine_item(ui, &mut hotbar, &mut form.name);
        slots_row(ui, &mut hotbar);
    });
}

/// What can be done with the item in the selected slot.
fn refine_item(ui: &mut egui::Ui, hotbar: &mut Hotbar, name: &mut String) {
    let slot = hotbar.selected;
    let item = hotbar.item().clone();
    let mut mix = item.mix();
    ui.allocate_ui(egui::vec2(ui.available_width(), SLOT), |ui| {
        ui.set_min_height(SLOT);
        match &item {
            Item::Block(block) if block.globe().is_some() => {
                let hint = "Place it, and aim at it to see how to go in.";
                ui.label(RichText::new(format!("{}. {hint}", title(&hotbar.name_of(&item)))).color(theme::FAINT));
            }
            &Item::Block(block) => mix = shape_row(ui, block, SLOT).map_or(mix, Into::into),
            Item::Animal(..) => {
                let hint =
                    "Set it down as you would a block. It stays with this world, and follows a plant in your hand.";
                ui.label(RichText::new(hint).color(theme::FAINT));
            }
            Item::Carving(model) => keep_carving(ui, hotbar, model.clone(), name),
            Item::Mix(..) => mix = mix_editor::parts_row(ui, mix),
        }
    });
    ui.separator();
    match item {
        Item::Mix(..) => mix_editor::pattern_row(ui, &mut mix),
        _ => {
            let hint = "Click a block, drag it to a slot, or point at it and press a number";
            ui.horizontal(|ui| ui.label(RichText::new(hint).color(theme::FAINT)));
        }
    }
    if mix != item.mix() {
        hotbar.slots[slot] = mix.into();
    }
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

fn group_of(block: Block) -> Group {
    if block.shaped().is_some_and(|shaped| !shaped.shape.takes_material()) { Group::Light } else { block.kind().group }
}

fn choose_item(
    ui: &mut egui::Ui,
    hotbar: &Hotbar,
    animals: &[(String, Item)],
    search: &str,
    [takes_best, takes_hovered, has_pad]: [bool; 3],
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
    let usual = usual_forms(content_of(ui.ctx()).blocks());
    let length = |block: Block| if usual.contains(&block) { 0 } else { block.name().len() };
    let all = named.chain(found.iter().map(|&block| (length(block), Item::Block(block))));
    let mut chosen = all.min_by_key(|(length, _)| *length).filter(|_| takes_best).map(|(_, item)| item);
    let heading = |ui: &mut egui::Ui, text: &str| ui.label(RichText::new(text).size(13.0).color(theme::FAINT));
    let mut is_first = true;
    let mut section = |ui: &mut egui::Ui, text: &str, items: Vec<(String, Item)>| {
        items.first()?;
        heading(ui, text);
        let mut is_clicked = |ui: &mut egui::Ui, (name, item): &(String, Item)| {
            let button = item_button(ui, item, name, SLOT, false).interact(egui::Sense::drag());
            button.dnd_set_drag_payload(Dragged(item.clone(), Source::List));
            if std::mem::take(&mut is_first) && has_pad {
                offer_focus(&button);
            }
            button.clicked() || (takes_hovered && button.hovered())
        };
        ui.horizontal_wrapped(|ui| items.into_iter().filter(|it| is_clicked(ui, it)).last()).inner.map(|(_, item)| item)
    };
    chosen = section(ui, "Your carvings", kept).or(chosen);
    let labelled = |block: Block| (block.name().into(), Item::Block(block));
    let forms = usual.iter().copied().filter(|block| search.is_empty() || found.contains(block));
    chosen = section(ui, "Furniture and shapes, of any material", forms.map(labelled).collect()).or(chosen);
    for (name, groups) in SECTIONS {
        let of_group = |&group: &Group| found.iter().copied().filter(move |&block| group_of(block) == group);
        let blocks = groups.iter().flat_map(of_group).filter(|block| !usual.contains(block)).map(labelled);
        chosen = section(ui, name, blocks.collect()).or(chosen);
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
    use crate::voxel::BlockSet;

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
