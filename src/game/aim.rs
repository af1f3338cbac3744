//! The voxel under the crosshair, and its outline.

use bevy::{math::DVec3, prelude::*};

use super::{
    GameSystems,
    focus::Focus,
    interface::Stage,
    player::Player,
    render::{Line, Scene},
    scale::Viewpoint,
    surroundings::Surroundings,
    world::CurrentWorld,
};
use crate::voxel::{Block, Hit, VoxelBox, WorldPos, raycast};

pub fn plugin(app: &mut App) {
    app.init_resource::<Aim>()
        .add_systems(Update, (find_target.in_set(GameSystems::Aim), outline_target.in_set(GameSystems::Decorate)));
}

/// In the player's metres.
const REACH: f64 = 8.0;
const PLAIN: [f32; 4] = [0.0, 0.0, 0.0, 0.75];
const CARVED: [f32; 4] = [1.0, 0.55, 0.12, 1.0];

/// What the player is aiming at, if anything is in reach.
#[derive(Resource, Default)]
pub struct Aim(pub Option<Target>);

#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// In voxels of the player's level.
    pub hit: Hit,
    pub block: Block,
    /// Whether it has finer edits inside it.
    pub carved: bool,
}

/// The twelve edges of a box, pushed out by `margin` blocks so that its own faces do not hide them.
pub fn box_lines([low, high]: [WorldPos; 2], margin: f64, colour: [f32; 4]) -> impl Iterator<Item = Line> {
    let corner = move |bits: usize| {
        WorldPos(DVec3::from_array([0, 1, 2].map(|axis| match bits >> axis & 1 {
            0 => low.0[axis] - margin,
            _ => high.0[axis] + margin,
        })))
    };
    let edges = (0..8).flat_map(|from| [1, 2, 4].map(|along| (from, from | along)));
    edges.filter(|(from, to)| from != to).map(move |(from, to)| Line { from: corner(from), to: corner(to), colour })
}

fn find_target(mut aim: ResMut<Aim>, player: Res<Player>, viewpoint: Res<Viewpoint>, world: Res<CurrentWorld>) {
    let (level, voxels) = (player.level(), Surroundings::new(world.land()));
    let reach = (REACH * player.body.scale()).max(2.0 * level.voxel_size());
    let hit = raycast(viewpoint.eye, player.forward(), reach, level, |voxel| {
        let block = voxels.block(level, voxel);
        block != Block::AIR && !block.is_liquid()
    });
    aim.0 = hit.map(|hit| Target {
        hit,
        block: voxels.block(level, hit.voxel),
        carved: world.land().is_carved(level, hit.voxel),
    });
}

fn outline_target(
    mut scene: ResMut<Scene>,
    aim: Res<Aim>,
    player: Res<Player>,
    focus: Res<Focus>,
    stage: Option<Res<Stage>>,
) {
    let Some(target) = aim.0.filter(|_| focus.is_playing() && !stage.is_some_and(|stage| stage.hud_hidden)) else {
        return;
    };
    let corners = VoxelBox::single(player.level(), target.hit.voxel).corners();
    let margin = target.hit.distance * 0.001 + player.level().voxel_size() * 0.001;
    scene.lines.extend(box_lines(corners, margin, if target.carved { CARVED } else { PLAIN }));
}
