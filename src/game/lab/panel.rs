//! The lab's two docks: the recipe on the left, and a way to inspect it on the right.

use bevy::math::{DVec2, Vec3Swizzles};
use bevy_egui::egui::{self, Align, Button, Key, Label, Layout, RichText, ScrollArea, Ui};
use strum::{EnumMessage, VariantArray};

use super::{
    Lab,
    command_line::command_line,
    context::LabContext,
    editor::InspectorRequest,
    inspect::InspectorTab,
    layout::{blocks_text, entry, faint, popup, symbol_button},
    overlays::{OverlayChoice, overlays},
    recipe_session::{BUILT_IN_RECIPES, Gesture, RecipeSource},
    shared_view::SharedView,
};
use crate::{
    game::{input::Action, widgets::theme},
    recipe::LandformKind,
    world::kept_copies,
};

const WIDTH: f32 = 372.0;
/// In a window with less room than this, the inspector takes the recipe's place.
const TWO_DOCKS: f32 = 1000.0;
/// In a window with less height than this, the toolbar and the foot scroll with the rest.
const FIXED_TOOLBAR: f32 = 460.0;
/// A new landform is made small enough to stand within this share of the view, where the haze is thin.
const CLEAR_SHARE: f64 = 0.5;
/// Open lists this many of a world's latest recipes, and its first.
const EARLIER_RECIPES: usize = 3;

impl Lab {
    pub(super) fn show(&mut self, ui: &mut Ui, game: &mut LabContext<'_>) {
        let room = ui.available_size();
        let is_wide = room.x >= TWO_DOCKS;
        let frame =
            egui::Frame::new().fill(theme::PANEL).inner_margin(egui::Margin { left: 10, right: 4, top: 8, bottom: 8 });
        let dock =
            |panel: egui::Panel, most: f32| panel.frame(frame).default_size(WIDTH).size_range(WIDTH.min(most)..=most);
        // With the theme's corners, a checkbox would look like a radio button.
        let widgets = &mut ui.visuals_mut().widgets;
        for look in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            look.corner_radius = 3.into();
        }
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            self.session.cancel_typing();
        }
        dock(egui::Panel::left("lab"), if is_wide { room.x * 0.45 } else { room.x.min(WIDTH) }).show(ui, |ui| {
            let is_tall = room.y >= FIXED_TOOLBAR;
            if is_tall {
                let frame = egui::Frame::new().inner_margin(egui::Margin { left: 0, right: 6, top: 4, bottom: 6 });
                egui::Panel::top("lab head").frame(frame).resizable(false).show(ui, |ui| self.head(ui, is_wide, game));
                let frame = frame.inner_margin(egui::Margin { bottom: 0, top: 6, ..frame.inner_margin });
                egui::Panel::bottom("lab foot").frame(frame).resizable(false).show(ui, |ui| self.foot(ui, game));
                ui.add_space(6.0);
            }
            scrolled(ui, (self.editor.page(), is_wide || self.inspector.tab.is_none()), |ui, height| {
                if !is_tall {
                    self.head(ui, is_wide, game);
                    self.foot(ui, game);
                    ui.separator();
                }
                if !is_wide && self.inspector.tab.is_some() {
                    self.inspector.show(ui, height, &mut self.session, game);
                    return;
                }
                match self.editor.show(ui, &mut self.session, game.land.generator()) {
                    Some(InspectorRequest::Visit(name)) => self.inspector.teleporter.visit(&name, game),
                    Some(InspectorRequest::View(layer)) => self.inspector.teleporter.view(layer, game),
                    Some(InspectorRequest::ChooseFile(purpose)) => self.images.ask(purpose),
                    Some(InspectorRequest::PutAhead(kind)) => {
                        self.put_ahead(kind, game);
                        self.inspector.tab = if is_wide { Some(InspectorTab::Map) } else { None };
                    }
                    Some(InspectorRequest::LookUnderground)
                        if is_wide && self.inspector.tab != Some(InspectorTab::Plots) =>
                    {
                        self.inspector.tab = Some(InspectorTab::Section)
                    }
                    _ => {}
                }
                if self.editor.page() == 0 {
                    let look = game.prompts.of(Action::Look);
                    ui.add_space(6.0);
                    ui.label(faint("The land follows every change. Rest the pointer on a name to see what it does."));
                    ui.label(faint(format!(
                        "The movement keys still work. To look around, hold {look} over the land."
                    )));
                }
            });
        });
        if is_wide && self.inspector.tab.is_some() {
            dock(egui::Panel::right("inspector"), ui.available_width().max(WIDTH)).show(ui, |ui| {
                ui.horizontal(|ui| {
                    self.inspector_tabs(ui);
                    if closer(ui, "Close the inspector") {
                        self.inspector.tab = None;
                    }
                });
                scrolled(ui, self.inspector.tab, |ui, height| self.inspector.show(ui, height, &mut self.session, game));
            });
        }
        self.inspector.teleporter.offer_way_back(ui, game.player);
        self.files.show_dialog(ui.ctx(), &mut self.session, game.toasts);
        self.images.show_dialog(ui.ctx(), &mut self.session);
        if self.session.take_wish_for_start(game.land.generator()) {
            self.inspector.teleporter.go_to_start(game.land.generator().clone());
        }
        self.consent.ask(ui.ctx(), &mut self.session, game.saved.world().is_some());
        self.session.follow(gesture(ui.ctx()));
    }

    /// Adds a landform where the player looks, with its foot a little way off. One with a path crosses their view.
    fn put_ahead(&mut self, kind: LandformKind, game: &mut LabContext<'_>) {
        let recipe = &mut self.session.draft.recipe;
        if !recipe.has_room_for_landform() {
            return game.toasts.error("A landform needs a recipe with ground");
        }
        let ahead = DVec2::from_angle((game.player.facing.yaw - 90.0).to_radians());
        let usual_distance = (kind.usual_size()[0] * 1.4 + 16.0) / recipe.block_size;
        let scale = (game.view * CLEAR_SHARE / usual_distance).clamp(0.1, 1.0);
        let distance = usual_distance * scale;
        recipe.add_landform(kind, game.player.body.feet().0.xz() + ahead * distance, ahead.perp() * scale);
        if let Some(landform) = recipe.landforms.last_mut().filter(|it| it.kind != LandformKind::Road) {
            landform.radius = (landform.radius * scale).round().max(1.0);
            landform.height = (landform.height * scale).round();
        }
        self.editor.unfold("landforms", recipe.landforms.len() - 1);
        self.inspector.show_as_far_as(distance * 1.8);
        let name = <&str>::from(kind).to_lowercase();
        game.toasts.say(format!("The {name} is {} ahead of you", blocks_text(distance.round())));
    }

    /// Says what the land shows in place of itself.
    fn inspection_note(&mut self, ui: &mut Ui) {
        let session = &mut self.session;
        let is_chosen = |choice: &OverlayChoice| session.overlaid.as_ref() == Some(&choice.path);
        let overlay = overlays(&session.draft.recipe).into_iter().find(is_chosen).map(|choice| choice.name);
        let parts: Vec<_> =
            overlay.into_iter().chain(session.is_before_erosion.then(|| "Before erosion".into())).collect();
        ui.horizontal(|ui| {
            if ui.button("Show the land").clicked() {
                session.stop_inspecting();
            }
            ui.add(Label::new(faint(parts.join(". ")).color(theme::ACCENT)).truncate());
        });
    }

    fn head(&mut self, ui: &mut Ui, is_wide: bool, game: &mut LabContext<'_>) {
        ui.horizontal(|ui| {
            ui.heading(RichText::new("Terrain lab").color(theme::TEXT));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                game.close |= symbol_button(ui, "✖", theme::FAINT, "Close the lab").clicked();
                let source = self.session.source();
                let (state, file) = match game.saved.recipe_path() {
                    file if game.saved.world().is_some() => ("Changes are saved with the world".into(), file),
                    _ if self.session.is_changed() => (format!("{}, not saved", source.name), source.file.as_deref()),
                    _ => (source.name.clone(), source.file.as_deref()),
                };
                let state = ui.add(Label::new(faint(state)).truncate());
                file.map(|file| state.on_hover_text(file.display().to_string()));
            });
        });
        ui.horizontal_wrapped(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 5.5);
            self.file_buttons(ui, game);
            let [undo, redo] = [Action::Undo, Action::Redo].map(|action| game.prompts.of(action));
            if ui.add_enabled(self.session.can_undo(), Button::new("Undo")).on_hover_text(undo).clicked() {
                self.session.undo();
            }
            if ui.add_enabled(self.session.can_redo(), Button::new("Redo")).on_hover_text(redo).clicked() {
                self.session.redo();
            }
            self.pin_buttons(ui, game);
        });
        let is_covered = !is_wide && self.inspector.tab.is_some();
        if self.editor.tabs(ui, self.session.problems(), is_covered) && is_covered {
            self.inspector.tab = None;
        }
        if self.session.is_inspecting() {
            self.inspection_note(ui);
        }
        if self.session.shows_pinned() {
            ui.horizontal(|ui| {
                ui.label(faint("This is the pinned recipe.").color(theme::ACCENT));
                if ui.button("Go on from it").on_hover_text("Makes it the one that you work on").clicked() {
                    self.session.take_pinned();
                }
            });
        }
    }

    fn file_buttons(&mut self, ui: &mut Ui, game: &mut LabContext<'_>) {
        popup(&ui.add(Button::new("Open").right_text("⏷")), |ui| {
            if entry(ui, "A file…", false, "You can also drop a .ron file on the window") {
                self.files.ask_to_open();
            }
            let copies = game.saved.recipe_path().map(kept_copies).unwrap_or_default();
            for (index, (number, copy)) in copies.iter().enumerate().rev() {
                let name = format!("Earlier recipe {number}");
                let help = "This world's land before a change";
                if (index == 0 || index + EARLIER_RECIPES >= copies.len()) && entry(ui, &name, false, help) {
                    self.files.restore(copy, &mut self.session, game.toasts);
                }
            }
            ui.separator();
            for (name, recipe) in BUILT_IN_RECIPES.iter() {
                if entry(ui, name, false, &recipe.about) {
                    self.session.open(RecipeSource::loose(recipe.clone()));
                }
            }
        });
        popup(&ui.add_enabled(!self.session.shows_pinned(), Button::new("Save").right_text("⏷")), |ui| {
            let source = self.session.source();
            if source.file.is_some() && entry(ui, &format!("Save to {}", source.name), false, "Its comments stay") {
                self.files.save(&mut self.session, game.toasts);
            }
            if entry(ui, "Save as…", false, "Writes the recipe to a .ron file, for `orogen --recipe`") {
                self.files.ask_to_save(&self.session);
            }
            let help = "One file with this recipe, its seed and where you stand, for `orogen --recipe` or New world";
            if entry(ui, "Save this view for a friend…", false, help) {
                self.files.ask_to_share(SharedView::of(game, &self.session));
            }
            if entry(ui, "Copy this view as a command", false, "An `orogen play` line that brings you back here") {
                match command_line(game, self.session.source().file.as_deref()) {
                    Ok(line) => {
                        game.toasts.say(format!("Copied: {line}"));
                        ui.ctx().copy_text(line);
                    }
                    Err(error) => game.toasts.error(format!("Nothing was copied: {error}")),
                }
            }
        });
    }

    fn pin_buttons(&mut self, ui: &mut Ui, game: &LabContext<'_>) {
        let session = &mut self.session;
        let key = game.prompts.of(Action::Compare);
        let pin = ui.add_enabled(!session.has_errors() && !session.shows_pinned(), Button::new("Pin"));
        if pin.on_hover_text("Keeps the recipe as it is now, to compare later changes with").clicked() {
            session.pin();
        }
        let compare = Button::new("Compare").selected(session.shows_pinned());
        let compare = ui
            .add_enabled(session.has_pinned() && !session.has_errors(), compare)
            .on_disabled_hover_text("Pin a recipe first");
        if compare.on_hover_text(format!("Flips between this recipe and the pinned one ({key})")).clicked() {
            session.show_pinned(!session.shows_pinned());
        }
    }

    fn inspector_tabs(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for &tab in InspectorTab::VARIANTS {
            let name: &str = tab.into();
            let help = tab.get_documentation().unwrap_or_default();
            let is_open = self.inspector.tab == Some(tab);
            if ui.selectable_label(is_open, name).on_hover_text(help).clicked() {
                self.inspector.tab = (!is_open).then_some(tab);
            }
        }
    }

    fn foot(&mut self, ui: &mut Ui, game: &LabContext<'_>) {
        if let Some(error) = &self.files.error {
            let dismissed = ui.horizontal(|ui| {
                ui.label(faint("The file cannot be used; nothing was changed.").color(theme::ERROR));
                closer(ui, "Dismiss")
            });
            ScrollArea::vertical().max_height(96.0).min_scrolled_height(96.0).show(ui, |ui| ui.label(faint(error)));
            self.files.error.take_if(|_| dismissed.inner);
        }
        let errors: Vec<_> = self.session.problems().iter().filter(|problem| !problem.is_warning).collect();
        if let Some(first) = errors.first() {
            let count = if errors.len() == 1 { "1 problem".into() } else { format!("{} problems", errors.len()) };
            let text = faint(format!("⚠ {count}: the land stays as it was. Show me")).color(theme::ERROR);
            if ui.link(text).on_hover_text(&first.message).clicked() {
                self.editor.reveal(&first.path);
            }
        }
        ui.horizontal(|ui| {
            self.inspector_tabs(ui);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add(Label::new(faint(game.progress)).truncate());
            });
        });
    }
}

/// A cross at the end of a row.
fn closer(ui: &mut Ui, name: &str) -> bool {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| symbol_button(ui, "✖", theme::FAINT, name).clicked())
        .inner
}

/// Gives `show` the height that is in view. Each `page` keeps its own place.
fn scrolled(ui: &mut Ui, page: impl egui::AsIdSalt, show: impl FnOnce(&mut Ui, f32)) {
    let height = ui.available_height();
    ui.spacing_mut().scroll =
        egui::style::ScrollStyle { bar_width: 6.0, floating_allocated_width: 0.0, ..egui::style::ScrollStyle::thin() };
    let area = ScrollArea::vertical().id_salt(page).auto_shrink(false).animated(false);
    area.content_margin(egui::Margin { right: 9, ..egui::Margin::ZERO }).show(ui, |ui| show(ui, height));
}

fn gesture(ctx: &egui::Context) -> Gesture {
    match ctx.memory(|memory| memory.focused()) {
        Some(id) if ctx.text_edit_focused() => Gesture::Typing(id),
        _ if ctx.input(|input| input.pointer.primary_down()) => Gesture::Dragging,
        _ => Gesture::None,
    }
}
