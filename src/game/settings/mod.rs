//! What the player may set. The systems that use a setting read it every frame, so a change applies at once.

mod file;
mod problem;

use bevy::prelude::*;

pub use self::file::SettingsFile;
use crate::{
    audio::Volumes,
    game::{
        app::GameSystems,
        input::{Bindings, PadBindings, PadTuning},
    },
    life::Outfit,
    physics::Tuning,
    recipe::{Range, Role, Schema, Slot, keys_of, schemas},
    render::{AdapterFacts, Effects, Quality},
    stream::View,
    voxel::Block,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Settings>().add_plugins(file::plugin).add_systems(
        Update,
        (keep_in_range, share_bindings).run_if(resource_changed::<Settings>).in_set(GameSystems::Settings),
    );
}

/// A frame limit is 0, for none, or within the usual part of this range.
const FRAME_LIMIT: Range = Range::new(0.0, 360.0).usual(10.0, 360.0).log();
const VOLUME: Range = Range::new(0.0, 1.0);

schemas! {
    #[derive(Resource)]
    Settings {
        /// How far the land is shown, in blocks. Doubling it costs little.
        view: f64 = View::DISTANCE => Number(Range::new(32.0, View::MAX_DISTANCE).log()),
        /// How many voxels away each level of detail reaches. It costs the most.
        detail: f64 = View::DETAIL => Number(Range::new(48.0, 512.0).log()),
        /// The preset that the effects started from.
        quality: Quality = Quality::Medium => Choice,
        /// A switch for each costly effect.
        effects: Effects = Effects::preset(Quality::Medium) => Group,
        /// A factor on all light in the picture.
        brightness: f64 = 1.0 => Number(Range::new(0.5, 3.0).log()),
        /// Degrees from the top of the window to the bottom.
        fov: f64 = 70.0 => Number(Range::new(30.0, 110.0)),
        /// How fast the view turns. 1 is the usual speed.
        mouse_speed: f64 = 1.0 => Number(Range::new(0.1, 5.0).log()),
        /// Whether pushing the mouse forward looks down.
        invert_mouse: bool = false => Switch,
        /// Under 1, the world is drawn with fewer pixels, which is faster. The interface stays sharp.
        render_scale: f64 = 1.0 => Number(Range::new(0.25, 2.0).log()),
        /// The most frames in a second. A limit saves power, and keeps fans quiet.
        frame_limit: f64 = 0.0 => Number(FRAME_LIMIT),
        /// Whether to wait for the screen, so that the picture never tears.
        vsync: bool = true => Switch,
        /// Whether the window fills the screen.
        full_screen: bool = false => Switch,
        /// The size of text and buttons.
        interface_scale: f64 = 1.0 => Number(Range::new(0.5, 2.5)),
        /// Metres a second.
        walking_speed: f64 = Tuning::default().walking_speed => Number(Range::new(0.5, 30.0).log()),
        /// Metres a second squared.
        gravity: f64 = Tuning::default().gravity => Number(Range::new(1.0, 100.0)),
        /// Whether the player walks up a block without jumping.
        auto_step: bool = Tuning::default().auto_step => Switch,
        /// How loud each kind of sound is.
        volumes: Volumes = Volumes::default() => Group,
        /// Whether a quiet piece plays now and then.
        music: bool = true => Switch,
        /// Whether lightning is seen. Its thunder is heard either way.
        flashes: bool = true => Switch,
        /// Whether wild animals appear. Those that the player keeps stay.
        wild_animals: bool = true => Switch,
        /// Whether hints show the keys that have not been tried yet.
        key_card: bool = true => Switch,
        /// The colours of the player's body.
        body: BodyColours = BodyColours::default() => Group,
        /// How a gamepad's sticks respond.
        pad: PadTuning = PadTuning::default() => Group,
    } + {
        bindings: Bindings,
        pad_bindings: PadBindings,
    }

    BodyColours {
        /// The face and the hands.
        skin: String = "#d9a47c".into() => Text(Role::Colour),
        /// The hair.
        hair: String = "#4a3020".into() => Text(Role::Colour),
        /// The shirt and its sleeves.
        shirt: String = "#c8642c".into() => Text(Role::Colour),
        /// The trousers.
        trousers: String = "#39485e".into() => Text(Role::Colour),
    }
}

keys_of! {
    PadTuning {
        /// How fast the stick turns the view. 1 is the usual speed.
        look_speed => Number(Range::new(0.2, 3.0).log()),
        /// The share of a stick's tilt that is ignored. Raise it if the view drifts.
        dead_zone => Number(Range::new(0.02, 0.6)),
        /// Whether pushing the stick forward looks down.
        invert => Switch,
        /// Whether the right stick walks, and the left one looks.
        swap_sticks => Switch,
    }
}

keys_of! {
    Volumes {
        /// Every sound.
        master => Number(VOLUME),
        /// Steps, building, animals and clicks.
        effects => Number(VOLUME),
        /// Wind, water, birds and weather.
        ambience => Number(VOLUME),
        /// The quiet pieces that play now and then.
        music => Number(VOLUME),
    }
}

impl BodyColours {
    pub fn outfit(&self) -> Outfit {
        let colours = [&self.skin, &self.hair, &self.shirt, &self.trousers];
        let [skin, hair, shirt, trousers] = colours.map(|text| Block::parse_colour(text).unwrap_or_default());
        Outfit { skin, hair, shirt, trousers }
    }
}

impl Settings {
    /// The settings for a first start on this adapter.
    pub fn for_adapter(adapter: &AdapterFacts) -> Self {
        let usual = Self { quality: adapter.quality, effects: Effects::preset(adapter.quality), ..default() };
        // Without a GPU every quad costs, and narrow rings save far more of them than a short view does.
        if adapter.software { Self { view: 2048.0, detail: 64.0, ..usual } } else { usual }
    }

    /// These settings with each number brought into its range.
    pub fn in_range(&self) -> Self {
        let mut settings = self.clone();
        bring_into_range(&mut settings);
        if settings.frame_limit > 0.0 {
            settings.frame_limit = settings.frame_limit.max(FRAME_LIMIT.usual.0);
        }
        settings
    }
}

/// A value that is no number gets its default.
fn bring_into_range(item: &mut dyn Schema) {
    let mut unusable = Vec::new();
    for key in item.keys() {
        match key.slot {
            Slot::Number(value, _) if value.is_nan() => unusable.push(key.name),
            Slot::Number(value, Range { allowed: (low, high), .. }) => *value = value.clamp(low, high),
            Slot::Group(group) => bring_into_range(group),
            _ => {}
        }
    }
    for name in unusable {
        item.reset(name, None);
    }
}

fn keep_in_range(mut settings: ResMut<Settings>) {
    let in_range = settings.in_range();
    settings.set_if_neq(in_range);
}

fn share_bindings(
    settings: Res<Settings>,
    mut bindings: ResMut<Bindings>,
    mut of_pad: ResMut<PadBindings>,
    mut tuning: ResMut<PadTuning>,
) {
    of_pad.set_if_neq(settings.pad_bindings.clone());
    tuning.set_if_neq(settings.pad);
    bindings.set_if_neq(settings.bindings.clone());
}
