//! The parts that the menus are built from.

use bevy_egui::egui::{self, Align2, Button, Color32, Frame, Margin, Response, RichText, Ui, Vec2, vec2};

use super::{navigation::offer_focus, theme, words::sentence};

/// Kept free around a sheet, and more than its own frame takes.
const SURROUND: f32 = 64.0;
pub const ON_ACCENT: Color32 = Color32::from_rgb(38, 26, 8);

/// A panel of at most `width`, which scrolls if the window is too small for it.
pub fn sheet<R>(ctx: &egui::Context, name: &str, anchor: Align2, width: f32, show: impl FnOnce(&mut Ui) -> R) -> R {
    let room = (ctx.content_rect().size() - Vec2::splat(SURROUND)).max(Vec2::splat(32.0));
    let inset = ((room.x - width) / 2.0).clamp(0.0, 36.0) + 12.0;
    let offset = vec2(
        if anchor.x() == egui::Align::Min { inset } else { 0.0 },
        if anchor.y() == egui::Align::Max { -12.0 } else { 0.0 },
    );
    let shown = egui::Area::new(egui::Id::new(("sheet", name))).anchor(anchor, offset).show(ctx, |ui| {
        frame(ctx).show(ui, |ui| {
            ui.set_width(width.min(room.x));
            ui.spacing_mut().item_spacing.y = 8.0;
            egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, show).inner
        })
    });
    shown.inner.inner
}

/// A question over everything else.
pub fn dialog<R>(ctx: &egui::Context, title: &str, show: impl FnOnce(&mut Ui) -> R) -> R {
    let shown = egui::Modal::new(egui::Id::new(("dialog", title))).frame(frame(ctx)).show(ctx, |ui| {
        ui.set_width((ctx.content_rect().width() - SURROUND).clamp(32.0, 400.0));
        ui.spacing_mut().item_spacing.y = 10.0;
        heading(ui, title);
        show(ui)
    });
    shown.inner
}

fn frame(ctx: &egui::Context) -> Frame {
    Frame::window(&ctx.global_style()).inner_margin(Margin::same(20)).corner_radius(12)
}

/// Darkens the world behind a menu.
pub fn shade(ctx: &egui::Context) {
    ctx.layer_painter(egui::LayerId::background()).rect_filled(
        ctx.viewport_rect(),
        0.0,
        Color32::from_black_alpha(110),
    );
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(theme::lettered(text, 22.0).color(theme::TEXT));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).size(13.0).color(theme::FAINT)).wrap());
}

pub fn complaint(ui: &mut Ui, error: impl ToString) {
    ui.add(egui::Label::new(RichText::new(sentence(error)).color(theme::ERROR)).wrap());
}

pub fn button(text: &str) -> Button<'static> {
    Button::new(theme::lettered(text, 15.0)).min_size(vec2(92.0, 32.0))
}

/// The button that most players want.
pub fn main_button(text: &str) -> Button<'static> {
    Button::new(theme::lettered(text, 15.0).color(ON_ACCENT)).min_size(vec2(92.0, 32.0)).fill(theme::ACCENT)
}

/// A button that throws something away.
pub fn risky_button(text: &str) -> Button<'static> {
    Button::new(theme::lettered(text, 15.0).color(theme::ERROR)).min_size(vec2(92.0, 32.0))
}

/// Adds the button that has the keyboard when its menu opens, so that Enter clicks it.
pub fn default_button(ui: &mut Ui, button: Button) -> Response {
    let response = ui.add(button);
    offer_focus(&response);
    response
}

/// Adds a form's main button. Says whether it was clicked, or Enter was pressed in the form's text box.
pub fn confirm(ui: &mut Ui, text: &str, is_enabled: bool, text_box: &Response) -> bool {
    let button = ui.add_enabled(is_enabled, main_button(text));
    offer_focus(&button);
    is_enabled && (button.clicked() || is_entered(text_box))
}

/// Adds the button that leaves a form. Says whether it was clicked, or Esc was pressed in the form's text box.
pub fn cancel(ui: &mut Ui, text: &str, text_box: &Response) -> bool {
    ui.add(button(text)).clicked() || is_escaped(text_box)
}

/// A button as wide as the menu.
pub fn wide(ui: &mut Ui, button: Button) -> Response {
    ui.add_sized([ui.available_width(), 36.0], button)
}

/// A row of buttons, which are added from the right.
pub fn buttons<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 32.0), egui::Layout::right_to_left(egui::Align::Center), add)
        .inner
}

pub fn text_box(text: &mut String) -> egui::TextEdit<'_> {
    egui::TextEdit::singleline(text)
        .font(egui::FontId::proportional(15.0))
        .margin(Margin::symmetric(8, 6))
        .char_limit(200)
}

/// Whether Enter has just ended the typing in a text box.
pub fn is_entered(text_box: &Response) -> bool {
    text_box.lost_focus() && text_box.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}

/// Whether Esc has just ended the typing in a text box. The game does not hear that Esc, so it closes no menu by itself.
pub fn is_escaped(text_box: &Response) -> bool {
    text_box.lost_focus() && text_box.ctx.input(|input| input.key_pressed(egui::Key::Escape))
}
