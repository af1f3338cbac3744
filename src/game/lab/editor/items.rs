//! Lists: adding, unfolding, switching off, reordering, duplicating and removing their items.

use bevy_egui::egui::{self, Atom, Button, Label, Rect, Response, RichText, Sense, Stroke, Ui, vec2};

use strum::VariantArray;

use super::{EditorPage, EditorRequest, InspectorRequest, PAGES, blocks, page_of, thumbnails};
use crate::{
    game::{
        lab::{
            attachment_chooser::FileUse,
            layout::{Explained, ROW, blocks_text, cell, entry, faint, identify, popup, prose, rgb, symbol_button},
        },
        widgets::{theme, words::title},
    },
    recipe::{LandformKind, List, ListEdit, Role, Schema, Slot, Starter, is_within},
};

/// A list at the top level with this many items has a box to search it.
const LONG_LIST: usize = 12;

/// The item that is being dragged to another place in its list.
struct Carried(String, usize);

/// Which item of which list.
#[derive(Clone, Copy)]
struct ItemPlace<'a> {
    list: &'a str,
    index: usize,
    count: usize,
    has_room: bool,
}

/// What a folded item shows of itself.
#[derive(Default)]
struct Digest {
    name: Option<String>,
    field: Option<String>,
    block: Option<String>,
    details: Vec<String>,
}

impl Digest {
    fn of(item: &mut dyn Schema) -> Self {
        let mut digest = Self::default();
        for key in item.keys() {
            match (key.name, key.slot) {
                (_, Slot::Text(name, Role::Name | Role::Species)) => digest.name = Some(name.clone()),
                ("name" | "biome", Slot::Text(name, _)) if !name.is_empty() && digest.name.is_none() => {
                    digest.name = Some(name.clone());
                }
                ("blend", _) if key.is_default => {}
                ("scatter", _) if !key.is_default => digest.details.push("scattered".into()),
                ("field", Slot::Text(name, _)) if !name.is_empty() => digest.field = Some(name.clone()),
                ("block" | "rock" | "to" | "wall", Slot::Text(name, _)) => digest.block = Some(name.clone()),
                ("from", Slot::Text(name, _)) => digest.name = Some(name.clone()),
                ("model", Slot::File(file, _)) if digest.name.is_none() => digest.name = Some(file.name.clone()),
                ("foundation", Slot::Text(name, _)) if digest.details.iter().any(|it| it == "Model") => {
                    digest.block = Some(name.clone());
                }
                ("place", _) if key.is_default => {}
                ("soil" | "bands", Slot::List(list, _)) => {
                    digest.block = digest.block.or_else(|| Self::of(*list.items().first_mut()?).block);
                }
                ("fractal", _) if key.is_default => {}
                (_, Slot::Choice(choice)) => digest.details.push(choice.options()[choice.chosen()].into()),
                ("dimensions", Slot::Whole(3, _)) => digest.details.push("3D".into()),
                ("amplitude", Slot::Number(value, _)) => digest.details.push(format!("× {value}")),
                _ => {}
            }
        }
        if digest.name.is_none() && digest.field.is_none() && digest.block.is_none() && !digest.details.is_empty() {
            digest.name = Some(digest.details.remove(0));
        }
        digest
    }

    /// Whether it has each of the words, in any letter case.
    fn matches(&self, search: &str, is_tree: bool) -> bool {
        let parts = [&self.name, &self.field, &self.block].into_iter().flatten().chain(&self.details);
        let text =
            parts.map(|part| part.to_lowercase()).collect::<Vec<_>>().join(" ") + if is_tree { " trees" } else { "" };
        search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }
}

impl EditorPage<'_> {
    pub fn heading(&self, ui: &mut Ui, name: &str, help: &str, path: &str) {
        ui.add_space(6.0);
        ui.label(self.heading_text(name, path));
        ui.label(faint(prose(help)));
    }

    fn heading_text(&self, name: &str, path: &str) -> RichText {
        let size = if path.contains('.') { 14.0 } else { 16.0 };
        RichText::new(title(name)).size(size).color(if self.has_error_in(path) { theme::ERROR } else { theme::TEXT })
    }

    pub fn list_heading(&mut self, ui: &mut Ui, name: &str, help: &str, list: &str, has_room: bool) {
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.label(self.heading_text(name, list)).explained(help);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let button = ui.add_enabled(has_room, Button::new("+ Add")).on_disabled_hover_text("This list is full");
                identify(&button, list);
                let mut edit = None;
                if list == "landforms" {
                    popup(&button, |ui| {
                        for &kind in LandformKind::VARIANTS.iter().filter(|&&kind| entry(ui, kind.into(), false, "")) {
                            self.request = Some(EditorRequest::Ask(InspectorRequest::PutAhead(kind)));
                        }
                    });
                } else if Starter::of(list).next().is_none() {
                    edit = button.clicked().then(|| ListEdit::Add { list: list.into() });
                } else {
                    popup(&button, |ui| {
                        for starter in Starter::of(list) {
                            if entry(ui, &starter.label, false, &starter.help) {
                                edit = Some(ListEdit::Start { starter, land: self.land });
                            }
                        }
                        let help = "A PNG, .r16, GeoTIFF or .asc file. You can also drop one on the window";
                        if list == "height" && entry(ui, "From a height map…", false, help) {
                            self.request = Some(EditorRequest::Ask(InspectorRequest::ChooseFile(FileUse::NewLayer)));
                        }
                        if entry(ui, "Blank", false, "An item with default values") {
                            edit = Some(ListEdit::Add { list: list.into() });
                        }
                    });
                }
                if let Some(edit) = edit {
                    self.request = Some(EditorRequest::Add(edit, list.into()));
                }
            });
        });
        if !list.contains('.') {
            ui.label(faint(prose(help)));
        }
        self.flag(ui, |at| at == list);
    }

    pub fn items(
        &mut self,
        ui: &mut Ui,
        items: &mut dyn List,
        source: Option<&mut dyn List>,
        list: &str,
        has_room: bool,
    ) {
        let origins = source.as_deref().map(|source| items.origins(source)).unwrap_or_default();
        let (items, mut sources) = (items.items(), source.map(List::items).unwrap_or_default());
        let count = items.len();
        let search = if count >= LONG_LIST && !list.contains('.') { self.search_box(ui, list) } else { String::new() };
        let mut found = 0;
        for (index, item) in items.into_iter().enumerate() {
            let is_open = self.editor.open.get(list) == Some(&index);
            let is_tree = list == "features" && self.recipe.features.get(index).is_some_and(|it| it.is_tree());
            let is_sought = is_open && self.editor.sought.is_some();
            if !(search.is_empty() || is_sought || Digest::of(item).matches(&search, is_tree)) {
                continue;
            }
            found += 1;
            let source = origins.get(index).copied().flatten().map(|origin| &mut *sources[origin]);
            let place = ItemPlace { list, index, count, has_room };
            let path = format!("{list}[{index}]");
            let shown = ui.push_id(index, |ui| {
                if item.keys().len() <= 2 {
                    self.small_item(ui, item, place, &path);
                } else {
                    self.item(ui, item, source, place, &path);
                }
            });
            self.take_drop(ui, &shown.response, place);
            // A key that has a row of its own has been scrolled to by now.
            if self.editor.sought.take_if(|sought| is_within(sought, &path)).is_some() {
                let is_too_tall = shown.response.rect.height() > ui.clip_rect().height() - ROW;
                shown.response.scroll_to_me(is_too_tall.then_some(egui::Align::Min));
            }
        }
        if found == 0 && count > 0 {
            ui.label(faint("None has that name, block or kind."));
        }
    }

    fn search_box(&mut self, ui: &mut Ui, list: &str) -> String {
        let search = self.editor.searches.entry(list.into()).or_default();
        let text_box = egui::TextEdit::singleline(search).hint_text("Search").desired_width(f32::INFINITY);
        identify(&ui.add(text_box), &format!("search {list}"));
        search.clone()
    }

    /// A switch that colours the land by the item at `path`, if that is a rule or a field, or has a mask.
    pub fn overlay_button(&mut self, ui: &mut Ui, path: &str) {
        let Some(choice) = self.overlays.iter().find(|choice| choice.path == path) else { return };
        let is_shown = self.overlaid.as_deref() == Some(path);
        let button = ui.add(Button::new("Show on the land").selected(is_shown));
        if button
            .on_hover_text(format!("{}: yellow where it is strong, and blue where it is not", choice.name))
            .clicked()
        {
            self.request = Some(EditorRequest::Overlay((!is_shown).then(|| path.into())));
        }
    }

    /// An item whose controls fit on one line.
    fn small_item(&mut self, ui: &mut Ui, item: &mut dyn Schema, place: ItemPlace<'_>, path: &str) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let width = (ui.available_width() - ROW) / 2.0 - 4.0;
            for mut key in item.keys() {
                let path = format!("{path}.{}", key.name);
                ui.push_id(key.name, |ui| cell(ui, width, |ui| self.control(ui, &mut key, &path).explained(key.help)));
            }
            self.menu(ui, place, path);
        });
        self.flag(ui, |at| is_within(at, path));
    }

    fn item(
        &mut self,
        ui: &mut Ui,
        item: &mut dyn Schema,
        source: Option<&mut dyn Schema>,
        place: ItemPlace<'_>,
        path: &str,
    ) {
        let is_open = self.editor.open.get(place.list) == Some(&place.index);
        let edge =
            if is_open { ui.visuals().widgets.noninteractive.bg_stroke.color } else { egui::Color32::TRANSPARENT };
        let frame =
            egui::Frame::new().fill(ui.visuals().faint_bg_color).stroke(Stroke::new(1.0, edge)).corner_radius(6);
        frame.inner_margin(egui::Margin::symmetric(5, 2)).show(ui, |ui| {
            ui.horizontal(|ui| self.header(ui, item, place, path, is_open));
            if is_open {
                self.preface(ui, place, path);
                let names: Vec<_> = item.keys().iter().map(|key| key.name).filter(|name| *name != "enabled").collect();
                self.keys(ui, item, source, path, &names);
                if let Some(biome) = self.recipe.biomes.get(place.index).filter(|_| place.list == "biomes") {
                    self.biome_life(ui, &biome.name);
                }
                ui.add_space(3.0);
            }
        });
    }

    fn header(&mut self, ui: &mut Ui, item: &mut dyn Schema, place: ItemPlace<'_>, path: &str, is_open: bool) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.set_min_height(28.0);
        let mut colour = theme::TEXT;
        for key in item.keys().into_iter().filter(|key| key.name == "enabled") {
            if let Slot::Switch(is_on) = key.slot {
                let switch = cell(ui, 18.0, |ui| ui.checkbox(is_on, "")).explained(key.help);
                identify(&switch, &format!("{path}.enabled"));
                colour = if *is_on { colour } else { theme::FAINT.gamma_multiply(0.7) };
            }
        }
        if self.has_problem_in(path) {
            colour = if self.has_error_in(path) { theme::ERROR } else { theme::ACCENT };
        }
        let digest = Digest::of(item);
        let picture = ui.id().with("picture");
        let name =
            RichText::new(digest.name.as_ref().or(digest.field.as_ref()).map_or("", String::as_str)).color(colour);
        let fold = faint(format!("{}  {}", digest.details.join(" "), if is_open { "⏷" } else { "⏵" }));
        let button = Button::new((Atom::custom(picture, vec2(22.0, 22.0)), name)).right_text(fold).truncate();
        let button = button.frame_when_inactive(false).sense(Sense::click_and_drag());
        let width = ui.available_width() - ROW - 2.0;
        ui.spacing_mut().button_padding = vec2(4.0, 2.0);
        let button = ui.allocate_ui(vec2(width, 26.0), |ui| button.min_size(vec2(width, 26.0)).atom_ui(ui)).inner;
        button.rect(picture).inspect(|rect| self.picture(ui, rect.expand(1.0), &digest, place));
        identify(&button, path);
        button.dnd_set_drag_payload(Carried(place.list.into(), place.index));
        if button.clicked() && is_open {
            self.editor.open.remove(place.list);
        } else if button.clicked() {
            self.request = Some(EditorRequest::Reveal(path.into()));
        }
        self.menu(ui, place, path);
    }

    fn picture(&self, ui: &Ui, rect: Rect, digest: &Digest, place: ItemPlace<'_>) {
        match (place.list, &digest.name, &digest.block, &digest.field) {
            ("fields", Some(field), ..) => self.editor.thumbnails.paint(ui, rect, field),
            ("biomes", ..) => {
                _ = ui.painter().rect_filled(rect.shrink(3.0), 4.0, rgb(self.generator.biome_colour(place.index)))
            }
            (_, _, Some(block), _) => blocks::paint(ui, rect, block),
            (_, _, _, Some(field)) => self.editor.thumbnails.paint(ui, rect, field),
            _ => blocks::paint(ui, rect, &self.recipe.rock),
        }
    }

    /// The buttons that take the player to an item, or show it on the land.
    fn visit_buttons(&mut self, ui: &mut Ui, place: ItemPlace<'_>, path: &str) {
        let recipe = self.recipe;
        let name = match place.list {
            "biomes" => recipe.biomes.get(place.index).map(|it| it.name.as_str()),
            "cave_biomes" => recipe.cave_biomes.get(place.index).map(|it| it.name.as_str()),
            "features" => recipe.features.get(place.index).map(|it| it.name.as_str()),
            "landforms" => recipe.landforms.get(place.index).map(|it| it.label()),
            _ => None,
        };
        let masked = recipe.height.get(place.index).filter(|it| place.list == "height" && !it.mask.is_empty());
        let masked = masked.filter(|_| recipe.ground.is_some());
        if name.is_none() && !self.overlays.iter().any(|choice| choice.path == path) {
            return;
        }
        ui.horizontal(|ui| {
            if let Some(name) =
                name.filter(|_| ui.button("Go to the nearest").on_hover_text("Takes you there").clicked())
            {
                self.request = Some(EditorRequest::Ask(InspectorRequest::Visit(name.into())));
            }
            let help = "Flies you to the nearest place where its mask lets it apply";
            if let Some(layer) = masked.filter(|_| ui.button("Go and see it").on_hover_text(help).clicked()) {
                self.request = Some(EditorRequest::Ask(InspectorRequest::View(layer.clone())));
            }
            self.overlay_button(ui, path);
        });
    }

    /// What an unfolded item has before its keys.
    fn preface(&mut self, ui: &mut Ui, place: ItemPlace<'_>, path: &str) {
        self.visit_buttons(ui, place, path);
        let recipe = self.recipe;
        let Some(field) = recipe.fields.get(place.index).filter(|_| place.list == "fields") else { return };
        ui.horizontal_top(|ui| {
            let (rect, _) = ui.allocate_exact_size(vec2(96.0, 96.0), Sense::hover());
            self.editor.thumbnails.paint(ui, rect, &field.name);
            ui.vertical(|ui| {
                ui.add(Label::new(faint(format!("{} across; light is high", blocks_text(thumbnails::width(field))))).wrap());
                if let Some(image) = field.image.attachment() {
                    ui.add(Label::new(faint(image.summary(field.encoding))).wrap());
                }
                let uses = recipe.uses_of_field(&field.name);
                if uses.is_empty() {
                    let advice = "Nothing uses it yet, so it does not change the land. Choose it in a height layer, cave or lode.";
                    return drop(ui.add(Label::new(faint(advice).color(theme::ACCENT)).wrap()));
                }
                ui.horizontal_wrapped(|ui| {
                    ui.spacing_mut().interact_size.y = 14.0;
                    ui.label(faint("Used by"));
                    for path in uses {
                        if ui.link(RichText::new(self.user(&path)).size(12.5)).clicked() {
                            self.request = Some(EditorRequest::Reveal(path));
                        }
                    }
                });
            });
        });
    }

    /// Names the item at the recipe's top level that `path` leads into.
    fn user(&self, path: &str) -> String {
        let item = path.split_once(']').and_then(|(item, _)| item.split_once('['));
        let Some((list, Ok(index))) = item.map(|(list, index)| (list, index.parse::<usize>())) else {
            return PAGES[page_of(path)].0.to_lowercase();
        };
        let name = self.recipe.clone().names(list).into_iter().nth(index);
        name.unwrap_or_else(|| format!("{list} {}", index + 1)).replace(' ', "\u{a0}")
    }

    fn menu(&mut self, ui: &mut Ui, place: ItemPlace<'_>, path: &str) {
        let button = symbol_button(ui, "☰", theme::FAINT, "Duplicate, move or remove");
        identify(&button, &format!("{path} menu"));
        let ItemPlace { index, count, .. } = place;
        let list = || place.list.to_owned();
        popup(&button, |ui| {
            if place.has_room && entry(ui, "Duplicate", false, "") {
                self.editor.open.insert(list(), index + 1);
                self.request = Some(EditorRequest::Edit(ListEdit::Duplicate { list: list(), index }));
            }
            if index > 0 && entry(ui, "Move up", false, "") {
                self.shift(place.list, index, index - 1);
            }
            if index + 1 < count && entry(ui, "Move down", false, "") {
                self.shift(place.list, index, index + 1);
            }
            if entry(ui, "Remove", false, "") {
                self.editor.open.remove(place.list);
                self.request = Some(EditorRequest::Edit(ListEdit::Remove { list: list(), index }));
            }
        });
    }

    /// Lets an item of the same list be dropped on this one, to take its place.
    fn take_drop(&mut self, ui: &Ui, item: &Response, place: ItemPlace<'_>) {
        let carried =
            egui::DragAndDrop::payload::<Carried>(ui.ctx()).filter(|_| ui.rect_contains_pointer(item.rect.expand(2.5)));
        let Some(Carried(_, from)) =
            carried.as_deref().filter(|carried| carried.0 == place.list && carried.1 != place.index)
        else {
            return;
        };
        let y = if *from < place.index { item.rect.bottom() + 2.5 } else { item.rect.top() - 2.5 };
        ui.painter().hline(item.rect.x_range(), y, Stroke::new(2.0, theme::ACCENT));
        if ui.input(|input| input.pointer.any_released()) {
            self.shift(place.list, *from, place.index);
        }
    }

    fn shift(&mut self, list: &str, from: usize, to: usize) {
        if let Some(open) = self.editor.open.get_mut(list) {
            let without = *open - usize::from(*open > from);
            *open = if *open == from { to } else { without + usize::from(without >= to) };
        }
        self.request = Some(EditorRequest::Edit(ListEdit::Move { list: list.into(), from, to }));
    }
}
