//! The list of worlds: to open, rename, copy or delete.

use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Label, RichText, Sense, Ui, vec2},
};

use super::{
    WORLDS,
    world_list::{ListedWorld, WorldList},
};
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel, PanelKind, showing},
    interface::world_name::NameBox,
    session::WorldLoading,
    widgets::{accessibility, menu, navigation::offer_focus, theme},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(WORLDS)).in_set(InterfaceSystems::Menus));
}

const QUESTION: Panel = Panel { name: "question", kind: PanelKind::Dialog };
const THUMBNAIL: egui::Vec2 = vec2(160.0, 90.0);
/// The height of all but the list, with a margin.
const REST: f32 = 170.0;

#[derive(Clone, Copy)]
enum CardButton {
    Play,
    Rename,
    Duplicate,
    Delete,
}

/// Each is about the world of that name.
enum Question {
    Rename(String, NameBox),
    Delete(String),
}

fn show(
    mut contexts: EguiContexts,
    (mut world_list, mut loading): (ResMut<WorldList>, ResMut<WorldLoading>),
    mut focus: ResMut<Focus>,
    mut question: Local<Option<Question>>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let mut chosen = None;
    menu::sheet(ctx, "worlds", egui::Align2::LEFT_CENTER, 560.0, |ui| {
        menu::heading(ui, "Worlds");
        if world_list.worlds.is_empty() && world_list.is_read() {
            menu::note(ui, "You have no worlds yet.");
        }
        let height = (ctx.content_rect().height() - REST).max(THUMBNAIL.y);
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.add_enabled_ui(world_list.is_read() && !loading.is_under_way(), |ui| {
                for (index, world) in world_list.worlds.iter().enumerate() {
                    // With an id of its own, a card keeps the focus when the list changes around it.
                    let scope = egui::UiBuilder::new().id(egui::Id::new(("world", &world.listing.name)));
                    let clicked = ui.scope_builder(scope, |ui| card(ui, world, index == 0)).inner;
                    chosen = clicked.map(|clicked| (clicked, world.listing.name.clone())).or(chosen.take());
                }
            });
        });
        menu::buttons(ui, |ui| {
            let new_world = ui.add(menu::button("New world"));
            if world_list.worlds.is_empty() && world_list.is_read() {
                offer_focus(&new_world);
            }
            if new_world.clicked() {
                focus.open(Panel::NEW_WORLD);
            }
            if ui.add(menu::button("Back")).clicked() {
                focus.close(WORLDS);
            }
        });
    });
    if !focus.is_open(QUESTION) {
        *question = None;
    }
    match chosen {
        Some((CardButton::Play, name)) => world_list.open(&name, &mut loading),
        Some((CardButton::Duplicate, name)) => world_list.change(move |library| library.duplicate(&name).map(drop)),
        Some((CardButton::Rename, name)) => *question = Some(Question::Rename(name.clone(), NameBox::new(name))),
        Some((CardButton::Delete, name)) => *question = Some(Question::Delete(name)),
        None => {}
    }
    match question.as_mut().map(|question| ask(ctx, question, &mut world_list)) {
        Some(true) => focus.close(QUESTION),
        Some(false) if !focus.is_open(QUESTION) => focus.open(QUESTION),
        _ => {}
    }
}

/// Enter plays the world that `is_first`.
fn card(ui: &mut Ui, ListedWorld { listing, thumbnail }: &ListedWorld, is_first: bool) -> Option<CardButton> {
    let mut clicked = None;
    egui::Frame::new().fill(ui.visuals().faint_bg_color).corner_radius(8).inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal(|ui| {
            let size = THUMBNAIL * (ui.available_width() / 500.0).min(1.0);
            let (rect, picture) = ui.allocate_exact_size(size, Sense::CLICK);
            picture.widget_info(|| {
                egui::WidgetInfo::labeled(egui::WidgetType::Image, true, format!("Picture of {}", listing.name))
            });
            ui.painter().rect_filled(rect, 5.0, ui.visuals().extreme_bg_color);
            match thumbnail {
                Some(thumbnail) => egui::Image::new(thumbnail).corner_radius(5).paint_at(ui, rect),
                None => {
                    let font = egui::FontId::proportional(12.0);
                    ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, "No picture", font, theme::FAINT);
                }
            }
            clicked = picture.on_hover_cursor(egui::CursorIcon::PointingHand).clicked().then_some(CardButton::Play);
            ui.add_space(4.0);
            ui.vertical(|ui| {
                ui.add(Label::new(RichText::new(&listing.name).size(18.0).color(theme::TEXT)).truncate());
                match &listing.problem {
                    Some(problem) => menu::complaint(ui, problem),
                    None => {
                        let (age, size) = (age(listing.saved.elapsed().unwrap_or_default()), size_text(listing.bytes));
                        let facts = RichText::new(format!("{age}  ·  {size}  ·  seed {}", listing.seed));
                        ui.add(Label::new(facts.size(13.0).color(theme::FAINT)).truncate());
                    }
                }
                ui.add_space(4.0);
                ui.horizontal_wrapped(|ui| {
                    let others = [
                        ("Rename", CardButton::Rename),
                        ("Duplicate", CardButton::Duplicate),
                        ("Delete", CardButton::Delete),
                    ];
                    let others = others.map(|(text, clicked)| (text, egui::Button::new(text), clicked));
                    for (text, button, kind) in
                        [("Play", menu::main_button("Play"), CardButton::Play)].into_iter().chain(others)
                    {
                        let button = ui.add(button.min_size(vec2(72.0, 28.0)));
                        accessibility::label(&button, format_args!("{text} {}", listing.name));
                        if is_first && text == "Play" {
                            offer_focus(&button);
                        }
                        if button.clicked() {
                            clicked = Some(kind);
                        }
                    }
                });
            });
        });
    });
    clicked
}

/// Says whether the question is answered.
fn ask(ctx: &egui::Context, question: &mut Question, world_list: &mut WorldList) -> bool {
    match question {
        Question::Rename(old, name_box) => menu::dialog(ctx, "Rename the world", |ui| {
            let (new, text_box) = name_box.show(ui, |new| {
                if new.to_lowercase() == old.to_lowercase() { Ok(()) } else { world_list.folder_for_new(new).map(drop) }
            });
            menu::buttons(ui, |ui| {
                let confirmed = menu::confirm(ui, "Rename", new.is_some(), &text_box);
                let (new, old) = (new.filter(|_| confirmed), old.clone());
                let renamed = new.map(|new| world_list.change(move |library| library.rename(&old, &new))).is_some();
                menu::cancel(ui, "Cancel", &text_box) || renamed
            })
        }),
        Question::Delete(name) => menu::dialog(ctx, "Delete the world?", |ui| {
            ui.label(format!("“{name}” and all that is built in it will be gone for good."));
            menu::buttons(ui, |ui| {
                let (confirmed, name) =
                    (ui.add(menu::main_button("Delete").fill(theme::ERROR)).clicked(), name.clone());
                if confirmed {
                    world_list.change(move |library| library.delete(&name));
                }
                menu::default_button(ui, menu::button("Cancel")).clicked() || confirmed
            })
        }),
    }
}

fn age(elapsed: Duration) -> String {
    let units = [(365 * 86_400, "year"), (30 * 86_400, "month"), (86_400, "day"), (3600, "hour"), (60, "minute")];
    match units.into_iter().map(|(seconds, unit)| (elapsed.as_secs() / seconds, unit)).find(|(count, _)| *count > 0) {
        Some((1, unit)) => format!("1 {unit} ago"),
        Some((count, unit)) => format!("{count} {unit}s ago"),
        None => "Just now".into(),
    }
}

fn size_text(bytes: u64) -> String {
    if bytes < 1_000_000 { format!("{} kB", bytes.div_ceil(1000)) } else { format!("{:.1} MB", bytes as f64 / 1e6) }
}
