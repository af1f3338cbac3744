//! Asking before another seed or recipe replaces the land under what the player has built.

use bevy_egui::egui;

use super::recipe_session::RecipeSession;
use crate::{game::widgets::menu, world::Land};

/// It is given once, and holds until more is built.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Consent {
    #[default]
    NotGiven,
    Asking,
    Given,
}

impl Consent {
    /// Whether the land may follow the draft. If it may not, the player is asked.
    pub fn allows(&mut self, session: &RecipeSession, land: &Land) -> bool {
        if *self != Self::Given {
            let is_needed = session.wants_other_land() && !land.edits().is_empty();
            *self = if is_needed { Self::Asking } else { Self::NotGiven };
        }
        *self != Self::Asking
    }

    /// Takes back the change that is being asked about, if there is one.
    pub fn refuse(&mut self, session: &mut RecipeSession) {
        if *self == Self::Asking {
            session.withdraw();
            *self = Self::NotGiven;
        }
    }

    pub fn ask(&mut self, ctx: &egui::Context, session: &mut RecipeSession, is_saved: bool) {
        if *self != Self::Asking {
            return;
        }
        menu::dialog(ctx, "Change the land?", |ui| {
            ui.label("What you have built stays where it is, so it may end up in the air, the sea or the rock.");
            let later = if is_saved { " Later, a restore point under Worlds does." } else { "" };
            menu::note(ui, format!("Undo brings this land back.{later}"));
            menu::buttons(ui, |ui| {
                if ui.add(menu::main_button("Change it")).clicked() {
                    *self = Self::Given;
                }
                if menu::default_button(ui, menu::button("Keep this land")).clicked() {
                    self.refuse(session);
                }
            });
        });
    }
}
