//! One hint at a time, when it is of use. One that has been followed never shows again.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::{debug_overlay::DebugOverlay, help::KeyHelp};
use crate::{
    game::{
        app::{GameSystems, InterfaceSystems},
        building::EditQueue,
        input::{
            Action::{self, *},
            Controls, Focus, Prompts,
        },
        player::OfPlayer,
        settings::Settings,
        widgets::{DockArea, theme},
        world::PhysicsBody,
    },
    voxel::Level,
    world::home,
};

pub fn plugin(app: &mut App) {
    app.insert_resource(Hints::read(home(dirs::config_dir()).ok().map(|folder| folder.join("hints.txt"))))
        .add_systems(Update, advance.after(GameSystems::Input).before(GameSystems::Focus))
        .add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Hud));
}

/// Seconds of play after which a hint makes way for the next, until the next start; and the pause between two.
const PATIENCE: f32 = 20.0;
const PAUSE: f32 = 2.0;

#[derive(Clone, Copy, Default)]
struct Situation {
    is_shrunk: bool,
    is_flying: bool,
    has_built: bool,
    has_pad: bool,
}

/// Its keys, of which the first counts as following it; its text; and when it is of use. Earlier ones come first.
type Hint = (&'static [Action], &'static str, fn(Situation) -> bool);

const HINTS: [Hint; 14] = [
    (&[Grow], "Grow back", |now| now.is_shrunk),
    (&[Forward, Left, Back, Right], "Walk, and look around", |_| true),
    (&[Faster, Slower], "Fly faster or slower", |now| now.is_flying),
    (&[Place, Break], "Place a block, or break one", |_| true),
    (&[Shrink], "Shrink, and walk among the blades of grass", |now| !now.is_shrunk),
    (&[Inventory], "Choose from all the blocks", |_| true),
    (&[Actions], "Choose a tool, or any other action", |now| now.has_pad),
    (&[Undo], "Undo", |now| now.has_built),
    (&[Fly], "Fly", |now| !now.is_flying),
    (&[ToolPanel], "Build with tools, or place a whole house", |now| now.has_built),
    (&[View], "See yourself", |_| true),
    (&[Lab], "Shape the land in the lab", |_| true),
    (&[Photo], "Take a photograph", |_| true),
    (&[Help], "See the main keys", |_| true),
];

#[derive(Resource, Default)]
struct Hints {
    /// It lists the first action of each hint that has been followed.
    file: Option<PathBuf>,
    followed: [bool; HINTS.len()],
    seconds_shown: [f32; HINTS.len()],
    pause: f32,
    shown: Option<usize>,
}

impl Hints {
    fn read(file: Option<PathBuf>) -> Self {
        let text = file.as_ref().and_then(|file| crate::recipe::read_text(file).ok()).unwrap_or_default();
        let followed = HINTS.map(|hint| text.split_whitespace().any(|name| name == format!("{:?}", hint.0[0])));
        Self { file, followed, ..default() }
    }

    fn follow(&mut self, action: Action) {
        let Some(index) = HINTS.iter().position(|hint| hint.0[0] == action).filter(|&it| !self.followed[it]) else {
            return;
        };
        self.followed[index] = true;
        self.pause = if self.shown == Some(index) { PAUSE } else { self.pause };
        let names = HINTS.iter().zip(self.followed).filter(|it| it.1).map(|(hint, _)| format!("{:?}\n", hint.0[0]));
        // If this fails, the hint only shows again at the next start.
        if let Some(file) = &self.file {
            _ = file.parent().map(std::fs::create_dir_all);
            _ = std::fs::write(file, String::from_iter(names));
        }
    }

    fn pass(&mut self, seconds: f32, now: Situation) {
        self.pause -= seconds;
        let is_due =
            |&index: &usize| !self.followed[index] && self.seconds_shown[index] < PATIENCE && HINTS[index].2(now);
        self.shown = (0..HINTS.len()).find(is_due).filter(|_| self.pause <= 0.0);
        self.shown.into_iter().for_each(|index| self.seconds_shown[index] += seconds);
    }
}

fn advance(
    mut hints: ResMut<Hints>,
    (controls, focus, time): (Res<Controls>, Res<Focus>, Res<Time>),
    (body, queue, prompts): (OfPlayer<&PhysicsBody>, Res<EditQueue>, Res<Prompts>),
) {
    if focus.is_playing() {
        let by_stick = (controls.walk != Vec2::ZERO).then_some(Forward);
        controls.presses().iter().copied().chain(by_stick).for_each(|action| hints.follow(action));
        let (is_shrunk, has_built) = (body.level() < Level::BLOCK, queue.history.undo.is_some());
        hints.pass(
            time.delta_secs(),
            Situation { is_shrunk, is_flying: body.flying, has_built, has_pad: prompts.are_for_pad },
        );
    }
}

fn show(
    mut contexts: EguiContexts,
    (hints, help, overlay): (Res<Hints>, Res<KeyHelp>, Res<DebugOverlay>),
    (docks, focus, settings, prompts): (Res<DockArea>, Res<Focus>, Res<Settings>, Res<Prompts>),
) {
    let has_room = !help.shown && !overlay.shown && focus.top().is_none();
    let (Ok(ctx), Some(index)) = (contexts.ctx_mut(), hints.shown.filter(|_| has_room && settings.key_card)) else {
        return;
    };
    let (actions, text, _) = HINTS[index];
    let area = egui::Area::new(egui::Id::new(("hint", index))).fixed_pos(docks.rect.min + egui::vec2(14.0, 14.0));
    area.interactable(false).show(ctx, |ui| {
        theme::card().show(ui, |ui| {
            ui.set_max_width(180.0);
            ui.spacing_mut().interact_size.y = 18.0;
            theme::key_caps(ui, &prompts, actions);
            ui.label(RichText::new(text).color(theme::TEXT));
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first action of each hint that shows in so many seconds.
    fn seen(hints: &mut Hints, seconds: usize, now: Situation) -> Vec<Action> {
        let mut second = |_| {
            hints.pass(1.0, now);
            hints.shown.map(|index| HINTS[index].0[0])
        };
        let mut seen: Vec<_> = (0..seconds).filter_map(&mut second).collect();
        seen.dedup();
        seen
    }

    #[test]
    fn shrinking_comes_within_two_minutes_and_a_followed_hint_never_comes_again() {
        let folder = tempfile::tempdir().unwrap();
        let start = || Hints::read(Some(folder.path().join("hints.txt")));
        let mut hints = start();
        assert_eq!(seen(&mut hints, 60, Situation::default()), [Forward, Place, Shrink]);
        assert_eq!(seen(&mut hints, 5, Situation { is_shrunk: true, ..default() }), [Grow]);
        [Forward, Shrink].into_iter().for_each(|action| hints.follow(action));
        assert_eq!(seen(&mut start(), 40, Situation::default()), [Place, Inventory]);
    }
}
