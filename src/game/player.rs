//! The player: looking, moving, and being put somewhere.

use std::time::Duration;

use bevy::{
    math::{DVec2, DVec3},
    prelude::*,
};

use super::{
    GameSystems,
    actions::Action,
    controls::Controls,
    focus::unpaused,
    settings::Settings,
    surroundings::Surroundings,
    toasts::Toasts,
    world::{CurrentWorld, Edited, WorldSwapped},
};
use crate::{
    physics::{Body, Intent, Tuning},
    terrain::Generator,
    voxel::{Level, VoxelPos, WorldPos, direction},
    world::Land,
};

pub fn plugin(app: &mut App) {
    app.add_message::<Teleport>()
        .add_systems(Update, (settle, look, switch_modes, walk.run_if(unpaused)).chain().in_set(GameSystems::Move));
}

const DEGREES_PER_COUNT: f64 = 0.1;
/// Metres a second.
const FLYING_SPEEDS: [f64; 2] = [1.0, 4096.0];
/// A player caught in the ground goes at most this many metres sideways or down; failing that, up to the surface.
const NUDGE: f64 = 2.0;
/// A flying player whom new land covers rises this many metres over the highest of it nearby.
const CLEARANCE: f64 = 24.0;
/// Cover is looked for through this many voxels overhead.
const OVERHEAD: usize = 1024;

#[derive(Resource, Clone, Debug)]
pub struct Player {
    pub body: Body,
    /// Degrees: 0 faces −Z and 90 faces +X.
    pub yaw: f64,
    /// Degrees above the horizon.
    pub pitch: f64,
    /// Metres a second.
    pub flying_speed: f64,
    pub head_lamp: bool,
}

impl Player {
    /// A player who has never been in this world.
    pub fn spawned(generator: &Generator) -> Self {
        let spawn = generator.spawn();
        let mut player = Self::at(spawn.feet, Level::BLOCK, generator);
        (player.yaw, player.body.flying) = (spawn.yaw, spawn.flying);
        player
    }

    pub fn at(feet: WorldPos, level: Level, generator: &Generator) -> Self {
        let body = Body::new(feet, level, generator.recipe().block_size);
        Self { body, yaw: 0.0, pitch: 0.0, flying_speed: Tuning::default().flying_speed, head_lamp: false }
    }

    /// The level of the voxels that the player walks on and edits.
    pub fn level(&self) -> Level {
        self.body.level()
    }

    pub fn forward(&self) -> DVec3 {
        direction(self.yaw, self.pitch)
    }

    pub fn face(&mut self, yaw: f64, pitch: f64) {
        (self.yaw, self.pitch) = (yaw.rem_euclid(360.0), pitch.clamp(-90.0, 90.0));
    }

    /// Gets out of any solid voxels: to a place within `reach` metres, or else up. Says whether that worked.
    pub fn get_free(&mut self, land: &Land, reach: f64) -> bool {
        let voxels = Surroundings::new(land);
        self.body.free(reach, &voxels) || {
            let column = self.body.feet().voxel(self.level()).chunk(self.level());
            let sky = land.generator().heights(column).top + self.level().voxel_size();
            self.body.lift(sky.is_finite().then_some(sky), &voxels)
        }
    }

    /// Lifts a flying player clear of the ground and the trees, if the `new` land buries them or takes the sky that
    /// they had in the `old`. One who flies in a cave or a house stays there.
    pub fn stay_aloft(&mut self, old: &Land, new: &Land) {
        if !self.body.flying {
            return;
        }
        // Voxels of about a metre, so that a chunk is wider than a tree.
        let level = Level::BLOCK.offset(self.body.scale().log2().max(0.0) as i32);
        let (feet, column) = (self.body.feet(), self.body.feet().voxel(level).chunk(level));
        let is_covered = |land: &Land| {
            let (top, at) = (land.generator().heights(column).top / level.voxel_size(), feet.voxel(level).0);
            (at.y..=top as i64).take(OVERHEAD).any(|y| land.block(level, VoxelPos(at.with_y(y))).is_solid())
        };
        if is_covered(new) && (!is_covered(old) || !self.body.clone().free(NUDGE, &Surroundings::new(new))) {
            let around = (0..9).map(|index| column.moved([index % 3 - 1, 0, index / 3 - 1].into()));
            let top = around.map(|column| new.generator().heights(column).top).fold(feet.0.y, f64::max);
            if top.is_finite() {
                let aloft = WorldPos(feet.0.with_y(top + CLEARANCE * self.body.scale()));
                self.body = self.body.moved_to(aloft, self.level(), old.generator().recipe().block_size);
            }
        }
    }
}

/// Puts the player's feet at a place, or at the nearest free one.
#[derive(Message, Clone, Copy, Debug)]
pub struct Teleport(pub WorldPos);

/// Keeps the player out of the ground when either of them has changed.
fn settle(
    mut player: ResMut<Player>,
    world: Res<CurrentWorld>,
    mut teleports: MessageReader<Teleport>,
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
    mut toasts: ResMut<Toasts>,
    mut was_solid: Local<bool>,
) {
    let teleport = teleports.read().last().map(|teleport| teleport.0).filter(|feet| feet.0.is_finite());
    let (swapped, edited) = (swaps.read().count() > 0, edits.read().count() > 0);
    let block_size = world.land().generator().recipe().block_size;
    let resized = player.body.moved_to(teleport.unwrap_or(player.body.feet()), player.level(), block_size);
    if teleport.is_some() || resized.scale() != player.body.scale() {
        player.body = resized;
    }
    teleport.inspect(|feet| debug!("teleported to {}", feet.0));
    let turned_solid = !player.body.is_ghost() && !*was_solid;
    if (teleport.is_some() || swapped || edited || turned_solid) && !player.get_free(world.land(), NUDGE) {
        (player.body.flying, player.body.no_clip) = (true, true);
        toasts.say("There is no room here, so you fly through walls");
    }
    *was_solid = !player.body.is_ghost();
}

fn look(mut player: ResMut<Player>, controls: Res<Controls>, settings: Res<Settings>) {
    let turn = controls.look.as_dvec2() * DEGREES_PER_COUNT * settings.mouse_speed;
    let (yaw, pitch) = (player.yaw + turn.x, player.pitch + if settings.invert_mouse { turn.y } else { -turn.y });
    player.face(yaw, pitch);
    if turn != DVec2::ZERO {
        debug!("looks {:.1},{:.1}", player.yaw, player.pitch);
    }
}

fn switch_modes(mut player: ResMut<Player>, mut controls: ResMut<Controls>) {
    player.head_lamp ^= controls.times(Action::HeadLamp) % 2 == 1;
    let body = &mut player.body;
    for &press in controls.presses() {
        if press == Action::Fly {
            (body.flying, body.no_clip) = (!body.flying, false);
            body.velocity = body.velocity.clamp_length_max(Tuning::default().flying_speed);
        } else if press == Action::NoClip {
            (body.flying, body.no_clip) = (true, !body.is_ghost());
        }
    }
    if body.flying {
        let wheel = if controls.held(Action::SpeedWheel) { std::mem::take(&mut controls.wheel) } else { 0 };
        let keys = f64::from(controls.times(Action::Faster) - controls.times(Action::Slower));
        let speed = player.flying_speed * (keys + f64::from(wheel) / 2.0).exp2();
        player.flying_speed = speed.clamp(FLYING_SPEEDS[0], FLYING_SPEEDS[1]);
    }
}

fn walk(
    mut player: ResMut<Player>,
    world: Res<CurrentWorld>,
    controls: Res<Controls>,
    settings: Res<Settings>,
    time: Res<Time>,
) {
    let keys = DVec2::new(controls.axis(Action::Left, Action::Right), controls.axis(Action::Forward, Action::Back));
    let intent = Intent {
        heading: DVec2::from_angle(player.yaw.to_radians()).rotate(keys),
        up: controls.held(Action::Jump),
        down: controls.held(Action::Crouch),
        run: controls.held(Action::Run),
    };
    let Settings { walking_speed, gravity, auto_step, .. } = *settings;
    let tuning = Tuning { walking_speed, gravity, auto_step, flying_speed: player.flying_speed };
    let voxels = Surroundings::with_patience(world.land(), (time.delta() / 4).max(Duration::from_millis(2)));
    let voxel = |player: &Player| player.body.feet().voxel(player.level()).0;
    let before = voxel(&player);
    player.body.advance(time.delta_secs_f64(), intent, &tuning, &voxels);
    if voxel(&player) != before {
        debug!("moved to {}", voxel(&player));
    }
}
