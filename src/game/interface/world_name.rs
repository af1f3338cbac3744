//! Typing and showing the names of worlds, in any script.

use bevy_egui::egui::{
    self, FontData, FontFamily, Response, Ui,
    epaint::text::{FontInsert, FontPriority, InsertFontFamily},
};

use crate::game::{
    session::SessionError,
    widgets::{accessibility, menu, navigation::offer_focus},
};

/// The built-in font has Latin, Greek and Cyrillic. These are where platforms keep fonts with much more.
const SYSTEM_FONTS: [&str; 11] = [
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/google-noto-sans-cjk-vf-fonts/NotoSansCJK-VF.ttc",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
    "/usr/share/fonts/TTF/DejaVuSans.ttf",
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    "C:\\Windows\\Fonts\\segoeui.ttf",
    "C:\\Windows\\Fonts\\msyh.ttc",
    "C:\\Windows\\Fonts\\malgun.ttf",
    "C:\\Windows\\Fonts\\Nirmala.ttf",
];

/// The first sign of `name` that no font has. The first time that there is one, the system's fonts are loaded.
pub fn unshowable(ctx: &egui::Context, name: &str) -> Option<char> {
    let font = egui::FontId::proportional(15.0);
    let missing =
        name.chars().find(|&sign| !sign.is_ascii() && !ctx.fonts_mut(|fonts| fonts.has_glyph(&font, sign)))?;
    if !ctx.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default("system fonts".into()), true)) {
        let is_font = |bytes: &Vec<u8>| [b"\0\x01\0\0", b"OTTO", b"ttcf"].iter().any(|tag| bytes.starts_with(*tag));
        for path in SYSTEM_FONTS {
            let Some(bytes) = std::fs::read(path).ok().filter(is_font) else { continue };
            let family = InsertFontFamily { family: FontFamily::Proportional, priority: FontPriority::Lowest };
            ctx.add_font(FontInsert::new(path, FontData::from_owned(bytes), vec![family]));
        }
    }
    Some(missing)
}

/// A name that is being typed.
pub struct NameBox {
    text: String,
    /// The name that was last checked, and why it cannot be used.
    checked: Option<(String, Option<String>)>,
}

impl NameBox {
    pub fn new(text: String) -> Self {
        Self { text, checked: None }
    }

    /// Gives the name if it can be used, and the text box. It starts with the keyboard, and all selected.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        check: impl FnOnce(&str) -> Result<(), SessionError>,
    ) -> (Option<String>, Response) {
        // An area is first laid out unseen, and a widget that is disabled loses the keyboard.
        let is_new = self.checked.is_none() && ui.is_enabled() && !ui.is_sizing_pass();
        let mut typed = menu::text_box(&mut self.text).desired_width(f32::INFINITY).show(ui);
        accessibility::label(&typed.response, "Name");
        offer_focus(&typed.response);
        if is_new {
            typed.response.request_focus();
            let end = egui::text::CCursor::new(self.text.chars().count());
            typed.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(egui::text::CCursor::new(0), end)));
            typed.state.store(ui.ctx(), typed.response.id);
        }
        let name = self.text.trim();
        if is_new || self.checked.as_ref().is_some_and(|(checked, _)| checked != name) {
            self.checked = Some((name.into(), check(name).err().map(|refusal| refusal.to_string())));
        }
        let refusal = self.checked.as_ref().and_then(|(_, refusal)| refusal.clone()).or_else(|| {
            let code = u32::from(unshowable(ui.ctx(), name)?);
            Some(format!("no font that Orogen can find has the character U+{code:04X}, so the name could not be shown"))
        });
        refusal.as_ref().inspect(|refusal| menu::complaint(ui, refusal));
        (refusal.is_none().then(|| name.into()), typed.response.response)
    }
}

#[cfg(test)]
mod tests {
    use egui_kittest::{Harness, kittest::Queryable};

    use super::*;
    use crate::world::Library;

    #[test]
    fn a_typed_name_shows_as_typed_or_is_refused_with_the_reason() {
        let home = tempfile::tempdir().unwrap();
        let library = Library::at(home.path().join("worlds"));
        let reply = |typed: &str, reason: &str| {
            let show = |ui: &mut Ui, (name_box, name): &mut (NameBox, Option<String>)| {
                *name = name_box.show(ui, |name| Ok(library.folder_for_new(name).map(drop)?)).0;
            };
            let mut harness = Harness::new_ui_state(show, (NameBox::new("New world".into()), None));
            harness.run_steps(3);
            harness.key_press(egui::Key::Backspace);
            harness.event(egui::Event::Text(typed.into()));
            harness.run_steps(3);
            (harness.state().1.clone(), harness.query_by_label_contains(reason).is_some())
        };
        assert_eq!(reply("Überwelt", "font"), (Some("Überwelt".into()), false));
        // Which of the two it is depends on the system's fonts.
        assert!([(Some("世界".into()), false), (None, true)].contains(&reply("世界", "U+4E16")));
        for (typed, reason) in [("../x", "`/`"), ("CON", "Windows"), ("", "needs a name"), ("\u{10fffd}", "U+10FFFD")] {
            assert_eq!(reply(typed, reason), (None, true), "{typed}");
        }
    }
}
