//! A world, or a restore point of one, as the title screen's lists show it.

use std::time::Duration;

use bevy_egui::egui::{self, Label, RichText, Sense, TextureHandle, Ui, vec2};

use super::world_list::Pictured;
use crate::{
    game::widgets::{accessibility, menu, navigation::offer_focus, theme},
    world::Listing,
};

const THUMBNAIL: egui::Vec2 = vec2(160.0, 90.0);
/// The height of all of a page but its list, with a margin.
const REST: f32 = 190.0;

pub struct Card<'a> {
    /// With an id of its own, a card keeps the focus when the list changes around it.
    pub id: egui::Id,
    pub title: &'a str,
    /// A line about it, or what is wrong with it.
    pub facts: Result<String, String>,
    pub picture: Option<&'a TextureHandle>,
    /// Whether Enter clicks its first button.
    pub is_default: bool,
}

impl<'a> Card<'a> {
    pub fn of_world(Pictured { item: world, picture }: &'a Pictured<Listing>, is_default: bool) -> Self {
        let facts = match &world.problem {
            Some(problem) => Err(problem.to_string()),
            None => {
                let age = age(world.saved.elapsed().unwrap_or_default());
                Ok(format!("{age}  ·  {}  ·  seed {}", size_text(world.bytes), world.seed))
            }
        };
        Self {
            id: egui::Id::new(("world", &world.name)),
            title: &world.name,
            facts,
            picture: picture.as_ref(),
            is_default,
        }
    }

    /// Gives the choice whose button was clicked. The first is the main one, and a click on the picture makes it too.
    pub fn show<Choice: Copy>(self, ui: &mut Ui, choices: &[(&str, Choice)]) -> Option<Choice> {
        let frame = egui::Frame::new().fill(ui.visuals().faint_bg_color).corner_radius(8).inner_margin(8);
        let scope = egui::UiBuilder::new().id(self.id);
        let show = |ui: &mut Ui| {
            ui.set_width(ui.available_width());
            let row = ui.horizontal(|ui| {
                let on_picture = self.show_picture(ui, !choices.is_empty()).then(|| choices[0].1);
                ui.add_space(4.0);
                ui.vertical(|ui| self.show_text(ui, choices)).inner.or(on_picture)
            });
            row.inner
        };
        ui.scope_builder(scope, |ui| frame.show(ui, show).inner).inner
    }

    fn show_picture(&self, ui: &mut Ui, is_button: bool) -> bool {
        let size = THUMBNAIL * (ui.available_width() / 500.0).clamp(0.6, 1.0);
        let (rect, response) = ui.allocate_exact_size(size, if is_button { Sense::CLICK } else { Sense::hover() });
        let label = format!("Picture of {}", self.title);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, &label));
        ui.painter().rect_filled(rect, 5.0, ui.visuals().extreme_bg_color);
        match self.picture {
            Some(picture) => egui::Image::new(picture).corner_radius(5).paint_at(ui, rect),
            None => {
                let font = egui::FontId::proportional(12.0);
                ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, "No picture", font, theme::FAINT);
            }
        }
        is_button && response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked()
    }

    fn show_text<Choice: Copy>(&self, ui: &mut Ui, choices: &[(&str, Choice)]) -> Option<Choice> {
        ui.add(Label::new(theme::lettered(self.title, 18.0).color(theme::TEXT)).truncate());
        match &self.facts {
            Ok(facts) => _ = ui.add(Label::new(RichText::new(facts).size(13.0).color(theme::FAINT)).truncate()),
            Err(problem) => menu::complaint(ui, problem),
        }
        ui.add_space(4.0);
        let mut chosen = None;
        ui.horizontal_wrapped(|ui| {
            for (index, &(text, choice)) in choices.iter().enumerate() {
                let button = if index == 0 { menu::main_button(text) } else { egui::Button::new(text) };
                let button = ui.add(button.min_size(vec2(72.0, 28.0)));
                accessibility::label(&button, format_args!("{text} {}", self.title));
                if self.is_default && index == 0 {
                    offer_focus(&button);
                }
                chosen = chosen.or(button.clicked().then_some(choice));
            }
        });
        chosen
    }
}

/// A page of cards, with a heading above and `buttons` below.
pub fn page(ctx: &egui::Context, heading: &str, cards: impl FnOnce(&mut Ui), buttons: impl FnOnce(&mut Ui)) {
    menu::sheet(ctx, heading, egui::Align2::LEFT_CENTER, 640.0, |ui| {
        menu::heading(ui, heading);
        let height = (ctx.content_rect().height() - REST).max(THUMBNAIL.y);
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, cards);
        menu::buttons(ui, buttons);
    });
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
