//! The settings screen's page for the gamepad.

use bevy_egui::egui::{self, RichText, Ui};

use crate::game::{
    input::{Action, Pad, PadBinding, PadButton},
    settings::Settings,
    widgets::{
        accessibility, menu,
        setting_rows::{number_row, row},
        theme,
    },
};

/// Seconds after which the wait for a button ends, since every button of a pad could be the answer.
const PATIENCE: f32 = 6.0;

/// The wait for an action's new button.
pub struct PadRebinding {
    pub action: Action,
    /// Those that have gone down since it began.
    pressed: Vec<PadButton>,
    pub seconds_left: f32,
}

impl PadRebinding {
    /// Gives the binding once a button is let go, or nothing once the time is over.
    pub fn follow(&mut self, pad: &Pad, seconds: f32) -> Option<Option<PadBinding>> {
        self.seconds_left -= seconds.min(0.1);
        for &(button, is_down) in &pad.changes {
            if is_down {
                self.pressed.push(button);
            } else if self.pressed.contains(&button) {
                let held = (self.pressed.len() > 1).then_some(self.pressed[0]);
                return Some(self.pressed.last().map(|&button| PadBinding { held, button }));
            }
        }
        (self.seconds_left <= 0.0).then_some(None)
    }
}

/// Gives the wait that a click on a binding begins.
pub fn pad_page(ui: &mut Ui, settings: &mut Settings, pad: &Pad) -> Option<PadRebinding> {
    let names = Vec::from_iter(pad.names()).join(", ");
    menu::note(
        ui,
        if names.is_empty() { "No gamepad is connected. One that you plug in works at once." } else { &names },
    );
    number_row(ui, &mut settings.pad, "look_speed", "Turning speed", 2, "×");
    number_row(ui, &mut settings.pad, "dead_zone", "Dead zone", 2, "");
    row(ui, "Sticks", "", |ui| {
        ui.checkbox(&mut settings.pad.invert, "Invert up and down");
        ui.checkbox(&mut settings.pad.swap_sticks, "Swap");
    });
    ui.separator();
    ui.spacing_mut().item_spacing.y = 4.0;
    let (mut clicked, mut group) = (None, "");
    for &action in Action::ALL.iter().filter(|it| !it.walks() && ![Action::Look, Action::SpeedWheel].contains(it)) {
        if std::mem::replace(&mut group, action.group()) != action.group() {
            menu::note(ui, group);
        }
        row(ui, action.label(), "", |ui| {
            let name = settings.pad_bindings.get(action).map(|binding| binding.name(pad.has_shapes));
            let text = RichText::new(name.as_deref().unwrap_or("–")).color(theme::ACCENT);
            let button = ui.add_sized([110.0, 24.0], egui::Button::new(text));
            accessibility::label(&button, format_args!("Button for {}", action.label()));
            accessibility::value(&button, name.as_deref().unwrap_or_default());
            clicked = clicked.or(button.clicked().then_some(action));
            if name.is_some() && ui.button("Clear").clicked() {
                settings.pad_bindings.rebind(action, None);
            }
        });
    }
    clicked.map(|action| PadRebinding { action, pressed: Vec::new(), seconds_left: PATIENCE })
}
