//! One row for each key: its name, the control that suits its value, its reset, and its problems.

use bevy_egui::egui::{self, Label, Response, RichText, TextEdit, Ui, vec2};

use super::{EditorPage, EditorRequest, InspectorRequest, blocks, curve, number, path_points};
use crate::{
    game::{
        lab::{
            attachment_chooser::FileUse,
            layout::{Explained, ROW, cell, drop_down, entry, faint, identify, popup, swatch, symbol_button},
        },
        widgets::{content::content_of, theme, words::title},
    },
    recipe::{
        FileKind, Key, ListEdit, NamedFile, Range, Role, Schema, Slot, Starter, is_within, key_path, shared_model,
        shared_model_names,
    },
};

/// Lays out a row, and gives `show` the widths of its label and its control. A button fits after them.
pub fn row<R>(ui: &mut Ui, show: impl FnOnce(&mut Ui, [f32; 2]) -> R) -> R {
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let label = (ui.available_width() * 0.29).round();
        show(ui, [label, ui.available_width() - label - ROW - 8.0])
    });
    row.inner
}

impl EditorPage<'_> {
    /// Shows these keys of `form`. `source` is the same item as it was when the recipe was opened.
    pub fn keys(
        &mut self,
        ui: &mut Ui,
        form: &mut dyn Schema,
        mut source: Option<&mut dyn Schema>,
        path: &str,
        names: &[&str],
    ) {
        let is_changed: Vec<_> =
            names.iter().map(|name| source.as_deref().is_some_and(|source| !form.agrees(name, source))).collect();
        let mut keys = form.keys();
        let mut reset = None;
        let mut sources = source.as_deref_mut().map(Schema::keys).unwrap_or_default();
        for (&name, is_changed) in names.iter().zip(is_changed) {
            let (Some(key), path) = (keys.iter_mut().find(|key| key.name == name), key_path(path, name)) else {
                continue;
            };
            if key.is_idle && !self.has_problem_in(&path) || self.is_idle_weight(ui, &path) {
                continue;
            }
            let source = sources.iter_mut().find(|key| key.name == name).map(|key| &mut key.slot);
            let shown = ui.push_id(name, |ui| self.key(ui, key, source, &path, is_changed));
            if shown.inner {
                reset = Some((name, is_changed));
            }
            if self.editor.sought.take_if(|sought| is_within(sought, &path)).is_some() {
                shown.response.scroll_to_me(Some(egui::Align::Center));
            }
        }
        if let Some((name, is_changed)) = reset {
            form.reset(name, source.as_deref().filter(|_| is_changed));
        }
    }

    pub fn has_problem_in(&self, path: &str) -> bool {
        self.problems.iter().any(|problem| is_within(&problem.path, path))
    }

    pub fn has_error_in(&self, path: &str) -> bool {
        self.problems.iter().any(|problem| !problem.is_warning && is_within(&problem.path, path))
    }

    /// Writes out the problems whose paths pass `is_here`.
    pub fn flag(&self, ui: &mut Ui, is_here: impl Fn(&str) -> bool) {
        for problem in self.problems.iter().filter(|problem| is_here(&problem.path)) {
            let colour = if problem.is_warning { theme::ACCENT } else { theme::ERROR };
            ui.add(Label::new(faint(format!("⚠ {}", problem.message)).color(colour)).wrap());
        }
    }

    /// Says whether its reset was clicked.
    fn key(
        &mut self,
        ui: &mut Ui,
        key: &mut Key<'_>,
        source: Option<&mut Slot<'_>>,
        path: &str,
        is_changed: bool,
    ) -> bool {
        match (&mut key.slot, source) {
            (Slot::Group(group), source) => {
                self.heading(ui, key.name, key.help, path);
                self.overlay_button(ui, path);
                let names: Vec<_> = group.keys().iter().map(|key| key.name).collect();
                let source = if let Some(Slot::Group(source)) = source { Some(&mut **source) } else { None };
                self.keys(ui, *group, source, path, &names);
                return false;
            }
            (Slot::List(list, most), source) => {
                let source = if let Some(Slot::List(source, _)) = source { Some(&mut **source) } else { None };
                let count = list.items().len();
                self.list_heading(ui, key.name, key.help, path, count < *most);
                self.items(ui, *list, source, path, count < *most);
                return false;
            }
            _ => {}
        }
        let is_hovered =
            ui.rect_contains_pointer(egui::Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), ROW)));
        let is_reset = row(ui, |ui, [label, control]| {
            cell(ui, label, |ui| self.label(ui, key, path).explained(key.help));
            cell(ui, control, |ui| self.control(ui, key, path).explained(key.help));
            // A required field has no useful default, and resetting a name would break the references to it.
            let lacks_default = matches!(key.slot, Slot::Text(_, Role::FlatField | Role::SolidField));
            match key.slot {
                Slot::Text(_, Role::Name) => false,
                _ if is_changed => {
                    symbol_button(ui, "⟲", theme::ACCENT, "Reset to the value it was opened with").clicked()
                }
                _ if is_hovered && !key.is_default && !lacks_default => {
                    symbol_button(ui, "⟲", theme::FAINT, "Reset to the default").clicked()
                }
                _ => false,
            }
        });
        if let Slot::Curve(points) = &mut key.slot {
            curve::graph(ui, points, path);
        }
        if let Some(complaint) = ui.data_mut(|data| data.remove_temp::<String>(egui::Id::new((path, "complaint")))) {
            ui.label(faint(format!("⚠ {complaint}")).color(theme::ERROR));
        }
        self.flag(ui, |at| is_within(at, path));
        is_reset
    }

    /// The name of a key that may be left out is a checkbox.
    fn label(&self, ui: &mut Ui, key: &mut Key<'_>, path: &str) -> Response {
        let mut text = RichText::new(title(key.name));
        if self.has_error_in(path) {
            text = text.color(theme::ERROR);
        }
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        let [low, high] = self.land.map(f64::round);
        match &mut key.slot {
            Slot::MaybeNumber(value, Range { usual, .. }) => {
                let first = match key.name {
                    "sea_level" => (low + (high - low) * 0.3).round() + 0.0,
                    "bedrock" => low - 64.0,
                    "share" => 0.1,
                    _ if usual.0 > 0.0 => usual.1,
                    _ => 0.0,
                };
                optional(ui, text, value, first, path)
            }
            Slot::MaybeSpan(value, range) => optional(ui, text, value, range.usual, path),
            _ => ui.label(text),
        }
    }

    pub fn control(&mut self, ui: &mut Ui, key: &mut Key<'_>, path: &str) -> Response {
        let response = match &mut key.slot {
            Slot::Whole(value, range) => return number::whole(ui, value, *range, path),
            Slot::Number(value, range) => return number::number(ui, value, *range, path),
            Slot::MaybeNumber(Some(value), range) => return number::number(ui, value, *range, path),
            Slot::Span(span, range) => return number::span(ui, span, *range, path),
            Slot::MaybeSpan(Some(span), range) => return number::span(ui, span, *range, path),
            Slot::Vector(vector, range) => return number::vector(ui, vector, *range, path),
            Slot::Place(place, range) => return number::place(ui, place, *range, path),
            Slot::Path(points) => path_points::edit(ui, points, path),
            Slot::MaybeNumber(None, _) => return ui.label(faint("none")),
            Slot::MaybeSpan(None, _) => return ui.label(faint("no limit")),
            Slot::Group(_) | Slot::List(..) => return ui.response(),
            Slot::Switch(value) => ui.checkbox(value, ""),
            Slot::Curve(points) => curve::shapes(ui, points),
            Slot::Text(text, Role::Prose) => ui.add(TextEdit::singleline(*text).desired_width(f32::INFINITY)),
            Slot::Text(text, Role::Formula) => {
                ui.add(TextEdit::singleline(*text).code_editor().lock_focus(false).desired_width(f32::INFINITY))
            }
            Slot::Text(name, Role::MaybeBiome) => self.biome(ui, name),
            Slot::Text(name, Role::Name) => self.name(ui, name, path),
            Slot::Text(name, Role::Block) => blocks::one(ui, name),
            Slot::Text(name, Role::Colour) => blocks::colour(ui, name),
            Slot::Text(name, Role::Species) => species(ui, name),
            Slot::Text(name, role) => self.field(ui, name, *role, path),
            Slot::Texts(names, Role::Block) => {
                let none = match key.name {
                    "replaces" => "the rock",
                    "mix" | "cells" => "none",
                    _ => "any",
                };
                blocks::many(ui, names, none)
            }
            Slot::Texts(names, role) => self.biomes(ui, names, *role),
            Slot::File(image, FileKind::HeightMap) => self.image(ui, &image.name, path),
            Slot::File(model, FileKind::Model) => self.model(ui, model, path),
            Slot::Choice(choice) => {
                let button = drop_down(ui, choice.options()[choice.chosen()]);
                popup(&button, |ui| {
                    for (index, option) in choice.options().iter().enumerate() {
                        if entry(ui, option, index == choice.chosen(), "") {
                            choice.choose(index);
                        }
                    }
                });
                button
            }
        };
        identify(&response, path);
        response
    }

    /// Renames at each keystroke that gives a usable name. Otherwise the box keeps the text, and says what is wrong.
    fn name(&mut self, ui: &mut Ui, name: &str, path: &str) -> Response {
        let id = ui.id().with("name");
        let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
        let mut typed = typed.filter(|_| ui.memory(|memory| memory.has_focus(id))).unwrap_or_else(|| name.into());
        let response = ui.add(TextEdit::singleline(&mut typed).id(id).char_limit(200).desired_width(f32::INFINITY));
        let item = path.strip_suffix("].name").and_then(|item| item.rsplit_once('['));
        if let Some((list, Ok(index))) = item.map(|(list, index)| (list, index.parse())) {
            match self.recipe.check_rename(list, index, typed.trim()) {
                Ok(()) if response.changed() => {
                    self.request = Some(EditorRequest::Edit(ListEdit::Rename {
                        list: list.into(),
                        index,
                        name: typed.trim().into(),
                    }));
                }
                Ok(()) => {}
                Err(complaint) => {
                    _ = ui.data_mut(|data| data.insert_temp(egui::Id::new((path, "complaint")), complaint.to_string()))
                }
            }
        }
        ui.data_mut(|data| data.insert_temp(id, typed));
        response
    }

    fn field(&mut self, ui: &mut Ui, name: &mut String, role: Role, path: &str) -> Response {
        let index = self.recipe.field_index(name);
        let width = ui.available_width() - if index.is_some() { ROW + ui.spacing().item_spacing.x } else { 0.0 };
        let button =
            cell(ui, width, |ui| drop_down(ui, if name.is_empty() { faint("none") } else { name.as_str().into() }));
        if let Some(index) = index {
            let (rect, picture) = ui.allocate_exact_size(vec2(ROW, ROW), egui::Sense::click());
            self.editor.thumbnails.paint(ui, rect, name);
            if picture.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text("Edit this field").clicked() {
                self.request = Some(EditorRequest::Reveal(format!("fields[{index}]")));
            }
        }
        popup(&button, |ui| {
            if role == Role::MaybeField && entry(ui, "none", name.is_empty(), "") {
                name.clear();
            }
            // Those with the dimensions that this key wants come first.
            let mut fields: Vec<_> = self.recipe.fields.iter().collect();
            fields.sort_by_key(|field| (field.dimensions == 3) != (role == Role::SolidField));
            for field in fields {
                let id = ui.id().with(&field.name);
                let atoms = (egui::Atom::custom(id, vec2(20.0, 20.0)), field.name.as_str());
                let option = egui::Button::selectable(field.name.eq_ignore_ascii_case(name), atoms);
                let option = option.right_text(faint(format!("{}D", field.dimensions))).atom_ui(ui);
                option.rect(id).inspect(|rect| self.editor.thumbnails.paint(ui, *rect, &field.name));
                if option.clicked() {
                    name.clone_from(&field.name);
                    ui.close();
                }
            }
            ui.separator();
            for starter in Starter::of("fields") {
                if entry(ui, &format!("New: {}", starter.label), false, &starter.help) {
                    self.request = Some(EditorRequest::Edit(ListEdit::NewField { starter, path: path.into() }));
                }
            }
        });
        button
    }

    fn image(&mut self, ui: &mut Ui, name: &str, path: &str) -> Response {
        let button = ui.add(egui::Button::new(if name.is_empty() { "Choose…" } else { name }).truncate());
        let mut fields = self.recipe.fields.iter().enumerate().filter(|_| button.clicked());
        if let Some((_, field)) = fields.find(|(index, _)| is_within(path, &format!("fields[{index}]"))) {
            self.request = Some(EditorRequest::Ask(InspectorRequest::ChooseFile(FileUse::Field(field.name.clone()))));
        }
        button
    }

    fn model(&mut self, ui: &mut Ui, model: &mut NamedFile, path: &str) -> Response {
        let button = drop_down(ui, if model.name.is_empty() { faint("none") } else { model.name.as_str().into() });
        popup(&button, |ui| {
            if entry(ui, "From a file…", false, "Any format that can be imported") {
                self.request = Some(EditorRequest::Ask(InspectorRequest::ChooseFile(FileUse::Model(path.into()))));
            }
            if !path.contains(".models[") && entry(ui, "none", model.name.is_empty(), "") {
                *model = NamedFile::default();
            }
            ui.separator();
            for name in shared_model_names(&content_of(ui.ctx())) {
                if entry(ui, &name, name == model.name, "") {
                    *model = shared_model(&name, &content_of(ui.ctx()));
                }
            }
        });
        button
    }

    fn biome(&self, ui: &mut Ui, name: &mut String) -> Response {
        let button = drop_down(ui, if name.is_empty() { faint("none") } else { name.as_str().into() });
        popup(&button, |ui| {
            if entry(ui, "none", name.is_empty(), "") {
                name.clear();
            }
            for biome in &self.recipe.biomes {
                if entry(ui, &biome.name, biome.name.eq_ignore_ascii_case(name), "") {
                    name.clone_from(&biome.name);
                }
            }
        });
        button
    }

    fn biomes(&self, ui: &mut Ui, names: &mut Vec<String>, role: Role) -> Response {
        let known: Vec<_> = match role {
            Role::CaveBiome => self.recipe.cave_biomes.iter().map(|biome| &biome.name).collect(),
            _ => self.recipe.biomes.iter().map(|biome| &biome.name).collect(),
        };
        let button = drop_down(ui, if names.is_empty() { faint("all") } else { names.join(", ").into() });
        popup(&button, |ui| {
            if entry(ui, "all", names.is_empty(), "") {
                names.clear();
            }
            for (index, biome) in known.into_iter().enumerate() {
                let mut is_in = names.iter().any(|name| name.eq_ignore_ascii_case(biome));
                ui.horizontal(|ui| {
                    swatch(ui, self.generator.biome_colour(index));
                    if ui.checkbox(&mut is_in, biome).changed() {
                        names.retain(|name| !name.eq_ignore_ascii_case(biome));
                        names.extend(is_in.then(|| biome.clone()));
                    }
                });
            }
        });
        button
    }
}

fn species(ui: &mut Ui, name: &mut String) -> Response {
    let button = drop_down(ui, RichText::new(&*name));
    popup(&button, |ui| {
        for species in content_of(ui.ctx()).species() {
            if entry(ui, &species.name, species.name.eq_ignore_ascii_case(name), "") {
                name.clone_from(&species.name);
            }
        }
    });
    button
}

/// Switched on again, a value is what it was before, or else `first`.
fn optional<T: Copy + Send + Sync + 'static>(
    ui: &mut Ui,
    text: RichText,
    value: &mut Option<T>,
    first: T,
    path: &str,
) -> Response {
    let mut is_on = value.is_some();
    let response = ui.checkbox(&mut is_on, text);
    identify(&response, &format!("{path} switch"));
    if response.changed() {
        *value = ui.data_mut(|data| match *value {
            Some(value) => {
                data.insert_temp(response.id, value);
                None
            }
            None => Some(data.get_temp(response.id).unwrap_or(first)),
        });
    }
    response
}
