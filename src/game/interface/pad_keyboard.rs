//! A keyboard on the screen, for typing with a pad. The text box keeps the focus, and hears it as keys.

use bevy_egui::egui::{self, Align2, Event, Key, Rect, vec2};

use crate::game::{
    input::PadButton,
    widgets::{accessibility, theme},
};

const PAGES: [[&str; 4]; 3] = [
    ["1234567890-", "qwertyuiop/", "asdfghjkl'?", "zxcvbnm,._!"],
    ["!@#$%^&*()+", "QWERTYUIOP=", "ASDFGHJKL:;", "ZXCVBNM<>[]"],
    ["àáâäåæçèéêë", "ìíîïñòóôöøœ", "ùúûüýßÄÅÖÜÉ", "\"{}|\\~°€£¿¡"],
];
const COLUMNS: usize = 11;
const KEY: f32 = 34.0;

#[derive(Clone, Copy)]
pub struct PadKeyboard {
    page: usize,
    column: usize,
    row: usize,
}

impl Default for PadKeyboard {
    fn default() -> Self {
        Self { page: 0, column: 0, row: 1 }
    }
}

/// A key's going down and up.
pub fn tap(key: Key) -> Vec<Event> {
    let modifiers = egui::Modifiers::NONE;
    [true, false].map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }).into()
}

impl PadKeyboard {
    /// What the text box is to hear of a button.
    pub fn press(&mut self, button: PadButton) -> Vec<Event> {
        let rows = PAGES[self.page];
        match button {
            PadButton::A => {
                return Vec::from_iter(rows[self.row].chars().nth(self.column).map(|it| Event::Text(it.into())));
            }
            PadButton::X => return tap(Key::Backspace),
            PadButton::Y => return vec![Event::Text(" ".into())],
            PadButton::Start => return tap(Key::Enter),
            PadButton::LT | PadButton::RT => self.page = (self.page + 1) % PAGES.len(),
            PadButton::Left => self.column = (self.column + COLUMNS - 1) % COLUMNS,
            PadButton::Right => self.column = (self.column + 1) % COLUMNS,
            PadButton::Up => self.row = (self.row + rows.len() - 1) % rows.len(),
            PadButton::Down => self.row = (self.row + 1) % rows.len(),
            _ => {}
        }
        Vec::new()
    }

    /// It keeps to the half of the window that the text box is not in.
    pub fn paint(self, ctx: &egui::Context, text_box: Rect, has_shapes: bool) {
        let painter = ctx.layer_painter(egui::LayerId::new(egui::Order::Tooltip, "pad keyboard".into()));
        let screen = ctx.content_rect().shrink(10.0);
        let side = if text_box.center().y > screen.center().y { Align2::CENTER_TOP } else { Align2::CENTER_BOTTOM };
        let board = side.align_size_within_rect(vec2(COLUMNS as f32 * KEY + 40.0, 4.0 * KEY + 44.0), screen);
        painter.rect(board, 8.0, theme::PANEL, (1.0, theme::EDGE), egui::StrokeKind::Inside);
        for (row, signs) in PAGES[self.page].into_iter().enumerate() {
            for (column, sign) in signs.chars().enumerate() {
                let corner = board.min + vec2(20.0 + column as f32 * KEY, 10.0 + row as f32 * KEY);
                let key = Rect::from_min_size(corner, vec2(KEY, KEY)).shrink(1.5);
                let is_chosen = (row, column) == (self.row, self.column);
                painter.rect_filled(key, 3.0, if is_chosen { theme::ACCENT } else { theme::EDGE });
                let colour = if is_chosen { theme::PANEL } else { theme::TEXT };
                painter.text(key.center(), Align2::CENTER_CENTER, sign, egui::FontId::proportional(17.0), colour);
            }
        }
        use PadButton::*;
        let uses = [(A, "type"), (X, "delete"), (Y, "space"), (LT, "more"), (Start, "enter"), (B, "close")];
        let legend = uses.map(|(button, meaning)| format!("{} {meaning}", button.name(has_shapes))).join("   ");
        let foot = board.center_bottom() - vec2(0.0, 17.0);
        let rect = painter.text(foot, Align2::CENTER_CENTER, &legend, egui::FontId::proportional(11.0), theme::FAINT);
        accessibility::painted_text(ctx, rect, &legend);
    }
}
