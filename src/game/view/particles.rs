//! The puff of crumbs when a block breaks.

use bevy::{math::DVec3, prelude::*};

use super::scene::CurrentScene;
use crate::{
    game::{app::GameSystems, input::unpaused, world::CurrentWorld},
    render::Cube,
    voxel::{Block, Level, VoxelPos, WorldPos},
    world::VoxelReader,
};

pub fn plugin(app: &mut App) {
    app.add_message::<Burst>()
        .add_systems(Update, (burst, fall.run_if(unpaused), draw).chain().in_set(GameSystems::Decorate));
}

const CRUMBS: u32 = 20;
/// In voxels a second squared.
const GRAVITY: f64 = 20.0;
/// A crumb shrinks to nothing in its last so many seconds.
const FADE: f64 = 0.25;

/// Scatters crumbs of a block from a voxel.
#[derive(Message, Clone, Copy)]
pub struct Burst {
    pub level: Level,
    pub voxel: VoxelPos,
    pub block: Block,
}

#[derive(Component)]
struct Crumb {
    level: Level,
    block: Block,
    at: WorldPos,
    /// In voxels a second.
    velocity: DVec3,
    /// In voxels.
    size: f64,
    seconds_left: f64,
}

fn burst(mut commands: Commands, mut bursts: MessageReader<Burst>, mut count: Local<u32>) {
    // Roberts' R3 sequence spreads points evenly through a cube, with no pattern to the eye.
    const STRIDE: DVec3 = DVec3::new(0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9);
    for &Burst { level, voxel, block } in bursts.read() {
        for _ in 0..CRUMBS {
            *count = count.wrapping_add(1);
            let spot = (STRIDE * f64::from(*count)).fract();
            let outward = spot - 0.5;
            let luck = (spot.element_sum() * 7.0).fract();
            commands.spawn(Crumb {
                level,
                block,
                at: WorldPos(voxel.centre(level).0 + outward * 0.8 * level.voxel_size()),
                velocity: outward * 4.0 + DVec3::Y * (2.0 + luck * 2.0),
                size: 0.07 + luck * 0.08,
                seconds_left: 0.9 - luck * 0.4,
            });
        }
    }
}

fn fall(mut commands: Commands, mut crumbs: Query<(Entity, &mut Crumb)>, world: Res<CurrentWorld>, time: Res<Time>) {
    let voxels = VoxelReader::new(world.land());
    let seconds = time.delta_secs_f64().min(0.1);
    for (entity, mut crumb) in &mut crumbs {
        crumb.seconds_left -= seconds;
        crumb.velocity.y -= GRAVITY * seconds;
        for axis in 0..3 {
            let mut to = crumb.at;
            to.0[axis] += crumb.velocity[axis] * seconds * crumb.level.voxel_size();
            if voxels.block(crumb.level, to.voxel(crumb.level)).is_solid() {
                crumb.velocity *= 0.6;
                crumb.velocity[axis] *= -0.4;
            } else {
                crumb.at = to;
            }
        }
        if crumb.seconds_left <= 0.0 {
            commands.entity(entity).despawn();
        }
    }
}

fn draw(mut scene: ResMut<CurrentScene>, crumbs: Query<&Crumb>) {
    scene.cubes.extend(crumbs.iter().map(|crumb| Cube {
        centre: crumb.at,
        size: crumb.size * crumb.level.voxel_size() * (crumb.seconds_left / FADE).min(1.0),
        block: crumb.block,
    }));
}
