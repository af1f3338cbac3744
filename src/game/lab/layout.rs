//! The small pieces that the lab's pages are laid out from.

use bevy_egui::egui::{
    self, Align, Button, Color32, Layout, Popup, PopupCloseBehavior, Response, RichText, Sense, Ui, UiBuilder, vec2,
};

use crate::game::widgets::theme;

pub use crate::game::widgets::{
    theme::{WHOLE_TEXTURE, rgb},
    words::{blocks_text, prose},
};

pub const ROW: f32 = 22.0;

pub trait Explained {
    /// Gives it a key's help as its tooltip, which is worded only while it shows.
    fn explained(self, help: &str) -> Self;
}

impl Explained for Response {
    fn explained(self, help: &str) -> Self {
        self.on_hover_ui(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            ui.label(prose(help));
        })
    }
}

/// A part of a row, of a fixed width. Nothing in it can widen the panel.
pub fn cell<R>(ui: &mut Ui, width: f32, show: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(vec2(width.max(0.0), ROW), Sense::hover());
    show(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center))))
}

pub fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).color(theme::FAINT).size(12.5)
}

pub fn swatch(ui: &mut Ui, colour: [u8; 3]) {
    let (rect, _) = ui.allocate_exact_size(vec2(12.0, 12.0), Sense::hover());
    ui.painter().rect_filled(rect, 3.0, rgb(colour));
}

/// A frameless button that shows a symbol. `name` is its tooltip, and what a screen reader calls it.
pub fn symbol_button(ui: &mut Ui, symbol: &str, colour: Color32, name: &str) -> Response {
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding = egui::Vec2::ZERO;
        ui.add_sized([ROW, ROW], Button::new(RichText::new(symbol).color(colour)).frame_when_inactive(false))
    });
    response.inner.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, ui.is_enabled(), name));
    response.inner.on_hover_text(name)
}

/// A button as wide as there is room for, which opens a list.
pub fn drop_down(ui: &mut Ui, text: impl Into<RichText>) -> Response {
    ui.add(Button::new(text.into()).right_text("⏷").truncate().min_size(vec2(ui.available_width(), ROW)))
}

/// A list under `button` that scrolls if the window is low. It stays open until `Ui::close` or a click elsewhere.
pub fn popup(button: &Response, show: impl FnOnce(&mut Ui)) {
    let popup = Popup::menu(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let style = button.ctx.global_style();
    let frame = egui::Frame::menu(&style)
        .fill(style.visuals.faint_bg_color)
        .stroke((1.0, style.visuals.widgets.active.bg_fill));
    popup.frame(frame).show(|ui| {
        ui.set_min_width(button.rect.width().max(150.0) - 14.0);
        let height = (ui.ctx().content_rect().height() * 0.55).max(120.0);
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, show);
    });
}

/// An entry of a [`popup`], which closes it.
pub fn entry(ui: &mut Ui, text: &str, is_chosen: bool, help: &str) -> bool {
    let response = ui.add(Button::selectable(is_chosen, text).wrap_mode(egui::TextWrapMode::Extend));
    let clicked = if help.is_empty() { response } else { response.explained(help) }.clicked();
    if clicked {
        ui.close();
    }
    clicked
}

/// Gives a control the id that tests find it by. That is also its label, if it shows no text of its own.
pub fn identify(response: &Response, name: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_author_id(name);
        if node.label().is_none_or(str::is_empty) {
            node.set_label(name.replace('_', " "));
        }
    });
}
