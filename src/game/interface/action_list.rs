//! A button for every action, for a pad and for those who have not learnt the keys.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use crate::game::{
    app::InterfaceSystems,
    input::{
        Action::{self, *},
        Controls, Focus, Panel, Prompts, showing,
    },
    widgets::{accessibility, menu, navigation::offer_focus, theme},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::ACTIONS)).in_set(InterfaceSystems::Menus));
}

const WIDTH: f32 = 720.0;
const COLUMNS: [(&str, &[Action]); 4] = [
    ("Tools", &[Hands, Brush, Line, Sculpt, Chisel, Path, Plant, Select, Paste, Vary, Smaller, Larger]),
    ("Building", &[Undo, Redo, Pick, Copy, Cut, Erase, Hollow, Walls, Move, Stack, Connected, Mirror]),
    ("You", &[Fly, NoClip, Slower, Faster, Shrink, Grow, HeadLamp, View]),
    ("Menus", &[Inventory, ToolPanel, Lab, Map, Way, Photo, Screenshot, HideInterface, Action::Overlay, Help]),
];

fn show(
    mut contexts: EguiContexts,
    (mut focus, mut controls, prompts): (ResMut<Focus>, ResMut<Controls>, Res<Prompts>),
    mut last: Local<Option<Action>>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    menu::sheet(ctx, "actions", egui::Align2::CENTER_CENTER, WIDTH, |ui| {
        menu::heading(ui, "All actions");
        ui.spacing_mut().item_spacing.y = 4.0;
        ui.columns(COLUMNS.len(), |columns| {
            for (ui, (heading, actions)) in columns.iter_mut().zip(COLUMNS) {
                menu::note(ui, heading);
                for &action in actions {
                    let key = Some(prompts.of(action)).filter(|key| !key.ends_with('…')).unwrap_or_default();
                    let key = egui::RichText::new(key).size(11.0).color(theme::ACCENT);
                    let button =
                        egui::Button::new(egui::RichText::new(action.label()).size(13.0)).right_text(key).truncate();
                    let button = ui.add_sized([ui.available_width(), 26.0], button);
                    accessibility::label(&button, action.label());
                    if action == last.unwrap_or(Hands) {
                        offer_focus(&button);
                    }
                    if button.clicked() {
                        (controls.chosen, *last) = (Some(action), Some(action));
                        focus.close(Panel::ACTIONS);
                    }
                }
            }
        });
        if menu::buttons(ui, |ui| ui.add(menu::button("Close"))).clicked() {
            focus.close(Panel::ACTIONS);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::input::PadBindings;

    #[test]
    fn a_pad_reaches_every_action_by_a_stick_a_button_or_the_list() {
        let is_listed = |action: &Action| COLUMNS.iter().any(|column| column.1.contains(action));
        let is_bound = |action: &Action| action.walks() || PadBindings::default().get(*action).is_some();
        let others = Action::ALL.iter().filter(|it| !is_listed(it) && !is_bound(it) && !(Slot1..=Slot9).contains(it));
        // The first two are for a mouse, and the lab has a button for the last.
        assert_eq!(Vec::from_iter(others), [&SpeedWheel, &Look, &Compare]);
    }
}
