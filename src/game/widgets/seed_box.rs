//! The text box for a seed.

use bevy_egui::egui::{Response, Ui};

use super::accessibility;
use crate::recipe::tidy_seed;

/// Shows a seed in the text box that `add` makes. The box keeps the very text that is being typed, and `seed` gets it
/// tidied. A seed that came from elsewhere is left as it is until it is typed in.
pub fn seed_box(ui: &mut Ui, seed: &mut String, add: impl FnOnce(&mut Ui, &mut String) -> Response) -> Response {
    let id = ui.id().with("typed seed");
    let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
    let mut typed = typed.filter(|typed| tidy_seed(typed) == *seed).unwrap_or_else(|| seed.clone());
    let response = add(ui, &mut typed);
    accessibility::label(&response, "Seed");
    if response.changed() {
        *seed = tidy_seed(&typed);
    }
    if ui.memory(|memory| memory.has_focus(response.id)) {
        ui.data_mut(|data| data.insert_temp(id, typed));
    }
    response
}

#[cfg(test)]
mod tests {
    use bevy_egui::egui::{Event, Key};
    use egui_kittest::{Harness, kittest::Queryable};

    use super::*;

    /// The seed and the box's text, after typing at the end of a seed and pressing Enter.
    fn after_typing(seed: &str, typed: &str) -> [String; 2] {
        let show = |ui: &mut Ui, seed: &mut String| _ = seed_box(ui, seed, |ui, text| ui.text_edit_singleline(text));
        let mut harness = Harness::new_ui_state(show, seed.to_owned());
        harness.get_by_label("Seed").click();
        for sign in typed.chars() {
            harness.event(Event::Text(sign.into()));
        }
        harness.key_press(Key::Enter);
        harness.run_steps(3);
        [harness.state().clone(), harness.get_by_label("Seed").value().unwrap()]
    }

    #[test]
    fn a_typed_seed_is_trimmed_and_composed_and_keeps_its_inner_spaces() {
        assert_eq!(after_typing("", " my  cafe\u{301} \u{a0}"), ["my  caf\u{e9}"; 2]);
    }

    #[test]
    fn the_seed_of_a_world_is_not_changed_by_a_click_in_its_box() {
        assert_eq!(after_typing("cafe\u{301} ", ""), ["cafe\u{301} "; 2]);
    }
}
