//! Where a tool points. Tools reach much further than hands, and also into the air, so while one is in use this
//! overwrites the player's `Aim`.

use std::sync::Arc;

use bevy::prelude::*;
use rustc_hash::FxHashMap;

use super::{Tool, ToolSystems, using};
use crate::{
    game::{
        player::{Aim, OfPlayer},
        world::{CurrentWorld, PhysicsBody, Viewpoint},
    },
    voxel::{Chunk, ChunkKey, DETAIL_EDGE, Hit, Level, VoxelBox, VoxelPos, WorldPos, raycast},
    world::{Aimed, Land, VoxelReader},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Pointer>()
        .add_systems(Update, point.run_if(not(using(Tool::Hands))).in_set(ToolSystems::Point));
}

/// It reaches this many voxels, or this many of the player's metres if that is further.
const REACH_VOXELS: f64 = 160.0;
const REACH_METRES: f64 = 8.0;
/// After a stroke has changed this many chunks, it forgets how they were before.
const MAX_REMEMBERED: usize = 2048;

#[derive(Resource, Default)]
pub struct Pointer {
    pub level: Level,
    pub eye: WorldPos,
    pub direction: glam::DVec3,
    /// How far it reaches, in blocks.
    pub reach: f64,
    /// The solid voxel that it meets, and the one in front of that.
    hit: Option<[VoxelPos; 2]>,
    /// Chunks as they were before the stroke. A held brush that hit its own work would race towards the eye.
    remembered: FxHashMap<ChunkKey, Arc<Chunk>>,
    /// How many voxels away the stroke is, and whether it is in the air. It stays there where the land falls away.
    depth: Option<(f64, bool)>,
}

impl Pointer {
    /// The solid voxel that it meets; if there is none, the one that is `distance` voxels away.
    pub fn on(&self, distance: f64) -> VoxelPos {
        self.hit.map_or_else(|| self.in_the_air(distance), |hit| hit[0])
    }

    /// Like [`Self::on`], but the voxel in front of a solid one.
    pub fn before(&self, distance: f64) -> VoxelPos {
        self.hit.map_or_else(|| self.in_the_air(distance), |hit| hit[1])
    }

    /// How many voxels from `through`, along a direction of length 1, the line of sight comes nearest to that line.
    pub fn nearest_along(&self, through: glam::DVec3, axis: glam::DVec3) -> f64 {
        let start = (through - self.eye.0) / self.level.voxel_size();
        let slant = axis.dot(self.direction);
        (slant * start.dot(self.direction) - start.dot(axis)) / (1.0 - slant * slant).max(1e-6)
    }

    /// Takes note of a dab that is about to change a box, so that the rest of the stroke follows on from it.
    pub fn remember(&mut self, land: &Land, region: VoxelBox) {
        if self.remembered.len() > MAX_REMEMBERED {
            self.remembered.clear();
        }
        let [low, high] = region.corners();
        let distance = low.0.midpoint(high.0).distance(self.eye.0) / self.level.voxel_size();
        self.depth = match self.hit {
            Some(_) => Some((distance, false)),
            None => self.depth.or(Some((distance, true))),
        };
        for key in region.chunks() {
            _ = self.remembered.entry(key).or_insert_with(|| land.detailed(key));
        }
    }

    pub fn forget(&mut self) {
        self.depth = None;
        self.remembered.clear();
    }

    fn in_the_air(&self, distance: f64) -> VoxelPos {
        let distance = self.depth.map_or(distance, |(depth, _)| depth);
        WorldPos(self.eye.0 + self.direction * distance.min(REACH_VOXELS) * self.level.voxel_size()).voxel(self.level)
    }
}

fn point(
    (mut pointer, mut aim): (ResMut<Pointer>, Single<&mut Aim>),
    (body, viewpoint): (OfPlayer<&PhysicsBody>, Res<Viewpoint>),
    world: Res<CurrentWorld>,
) {
    let level = body.level();
    let voxels = VoxelReader::new(world.land());
    let block = |at: VoxelPos| {
        pointer
            .remembered
            .get(&at.chunk(level))
            .map_or_else(|| voxels.block(level, at), |chunk| chunk.shown(at.index()))
    };
    let reach = match pointer.depth {
        Some((depth, true)) => depth * level.voxel_size(),
        _ => (REACH_VOXELS * level.voxel_size()).max(REACH_METRES * body.scale()),
    };
    let hit = raycast(viewpoint.eye, viewpoint.forward, reach, level, |at| block(at).is_solid());
    aim.0 = hit.map(|Hit { voxel, side, distance }| Aimed {
        level,
        voxel,
        side,
        within: [DETAIL_EDGE / 2; 3],
        distance,
        block: block(voxel),
        detail: None,
    });
    pointer.level = level;
    pointer.eye = viewpoint.eye;
    pointer.direction = viewpoint.forward;
    pointer.reach = reach;
    pointer.hit = hit.map(|hit| [hit.voxel, hit.voxel.step(hit.side)]);
}
