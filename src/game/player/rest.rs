//! Sitting on a chair, and sleeping in a bed.
//!
//! The body stays where it stood, and only the eye and the figure go to the seat. So getting up, or a save, cannot leave
//! the player inside anything.

use bevy::{math::DVec3, prelude::*};

use super::{
    components::{Facing, OfPlayer},
    placement::Teleport,
};
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Action, Controls, unpaused},
        world::{CurrentWorld, PhysicsBody, TimeOfDay, WorldSwapped},
    },
    life::Seat,
    voxel::{Block, Level, Side, Turn, Usage, VoxelPos, WorldPos},
};

pub fn plugin(app: &mut App) {
    let systems = (get_up, sleep.run_if(unpaused)).chain();
    app.add_systems(Update, systems.after(GameSystems::Physics).before(GameSystems::Resize));
}

/// The hours from which one can sleep, and at which one wakes.
const EVENING: f64 = 17.0;
const MORNING: f64 = 7.0;
/// Hours that pass in each second of sleep.
const SLEEPING_PACE: f64 = 4.0;

#[derive(Component, Default)]
pub struct Resting(pub Option<Rest>);

#[derive(Clone, Copy)]
pub struct Rest {
    pub seat: Seat,
    /// The furniture, which must stay there.
    place: (Level, VoxelPos, Block),
    is_asleep: bool,
}

impl Rest {
    /// On a block, if it is one to sit or lie on.
    pub fn on(level: Level, at: VoxelPos, block: Block) -> Option<Self> {
        let shaped = block.shaped()?;
        let lies = Some(shaped.shape.usage?).filter(|it| matches!(it, Usage::Sit | Usage::Sleep))? == Usage::Sleep;
        let facing = shaped.facing.unwrap_or(Side::North);
        let [low, high] = shaped.main_box().turned(Turn::towards(facing)).corners_in(level, at).map(|it| it.0);
        // In a bed, the hips lie where its halves meet.
        let to_other_half = shaped.other_half().map_or(DVec3::ZERO, |(side, _)| side.normal().as_dvec3() / 2.0);
        let hips = WorldPos(low.midpoint(high).with_y(high.y) + to_other_half * level.voxel_size());
        let ahead = if lies { facing.opposite() } else { facing }.normal().as_dvec3();
        let seat = Seat { hips, yaw: ahead.x.atan2(-ahead.z).to_degrees(), lies };
        Some(Self { seat, place: (level, at, block), is_asleep: false })
    }

    /// The way that the player looks at first.
    pub fn facing(&self) -> Facing {
        Facing::new(self.seat.yaw, if self.seat.lies { 20.0 } else { -8.0 })
    }
}

fn get_up(
    player: OfPlayer<(&mut Resting, &PhysicsBody)>,
    (controls, world): (Res<Controls>, Res<CurrentWorld>),
    (mut teleports, mut swaps): (MessageReader<Teleport>, MessageReader<WorldSwapped>),
) {
    use Action::*;
    let (mut resting, body) = player.into_inner();
    let is_taken_away =
        (teleports.read().count() > 0) | (WorldSwapped::greatest(&mut swaps) == Some(WorldSwapped::Whole));
    let moves = controls.heading().length() > 0.0
        || [Jump, Crouch, Fly, NoClip, Shrink, Grow].into_iter().any(|it| controls.pressed(it));
    let is_gone = |(level, at, block)| level != body.level() || world.land().block(level, at) != block;
    resting.0.take_if(|rest| is_taken_away || moves || is_gone(rest.place));
}

fn sleep(mut resting: OfPlayer<&mut Resting>, mut day: ResMut<TimeOfDay>, time: Res<Time>, mut toasts: ResMut<Toasts>) {
    let Some(rest) = resting.0.as_mut().filter(|rest| rest.seat.lies) else { return };
    let hours = SLEEPING_PACE * time.delta_secs_f64();
    let hours_left = (MORNING - day.hour).rem_euclid(24.0);
    if (MORNING..EVENING).contains(&day.hour) {
        if rest.is_asleep {
            resting.0 = None;
            toasts.say("Good morning");
        }
    } else {
        rest.is_asleep = true;
        day.hour = if hours < hours_left { (day.hour + hours) % 24.0 } else { MORNING };
    }
}

/// What a click on a bed does at an hour.
pub fn use_of_a_bed(hour: f64) -> &'static str {
    if (MORNING..EVENING).contains(&hour) { "lie down; you can sleep from 17:00" } else { "sleep until morning" }
}
