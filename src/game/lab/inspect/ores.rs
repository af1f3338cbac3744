//! The buried ores that the x-ray shows. They have no faces in the land's meshes, so they are drawn as loose cubes.

use std::sync::Arc;

use crate::{
    game::{app::BackgroundTask, lab::latest_result::LatestResult},
    render::Cube,
    terrain::Depth,
    voxel::{Block, EDGE, Level, Side, VOLUME, VoxelBox, VoxelPos, WorldPos},
    world::Land,
};

/// How far ores are looked for, in voxels.
const REACH: i64 = 56;
/// The search is made again when the player has moved this many voxels.
const STEP: i64 = 16;
const MOST: usize = 8000;

#[derive(Default)]
pub struct Ores {
    latest: LatestResult<(u64, VoxelPos), Vec<Cube>>,
    cubes: Vec<Cube>,
}

impl Ores {
    /// The ores nearest to the player, or to the ground under one who flies.
    pub fn near(&mut self, land: &Arc<Land>, revision: u64, feet: WorldPos) -> &[Cube] {
        let level = super::metre_level(land.generator().recipe());
        let at = VoxelPos(feet.voxel(level).0.div_euclid([STEP; 3].into()) * STEP + STEP / 2);
        let start = || {
            let land = land.clone();
            BackgroundTask::queue(move || find(&land, level, at))
        };
        if let Some(cubes) = self.latest.follow((revision, at), start) {
            self.cubes = cubes;
        }
        &self.cubes
    }
}

fn find(land: &Land, level: Level, mut centre: VoxelPos) -> Vec<Cube> {
    let generator = land.generator();
    let place = centre.centre(level).0;
    let ground = generator.survey(level, &[place.x], &[place.z]).height[0];
    if ground.is_finite() {
        centre.0.y = centre.0.y.min((ground / level.voxel_size()) as i64);
    }
    // Masses of plain rock and soil would hide the ores.
    let is_ore = |block: &Block| {
        block.kind().group == crate::voxel::Group::Ore || block.kind().light > 0 || block.colour().is_some()
    };
    let lodes = generator.recipe().lodes.iter().filter(|lode| lode.enabled);
    let ores: Vec<_> = lodes.filter_map(|lode| land.blocks().named(&lode.block).ok()).filter(is_ore).collect();

    let mut found = Vec::new();
    let mut voxels = vec![Block::AIR; VOLUME];
    let around = VoxelBox::single(level, centre).grown(REACH);
    for key in around.chunks().filter(|_| !ores.is_empty()) {
        if land.fill(key, Depth::Full, &mut voxels).is_some() {
            continue;
        }
        let is_enclosed = |at: VoxelPos, block: Block| {
            let within = (at.0 - key.origin().0).to_array().iter().all(|along| (1..EDGE as i64 - 1).contains(along));
            within && Side::ALL.iter().all(|&side| voxels[at.step(side).index()] == block)
        };
        let near = key.voxels().overlap(around).into_iter().flat_map(VoxelBox::iter).map(|at| (at, voxels[at.index()]));
        found.extend(near.filter(|&(at, block)| ores.contains(&block) && !is_enclosed(at, block)));
    }
    found.sort_by_key(|(at, _)| (at.0 - centre.0).length_squared());
    // A hair smaller than the voxel, so as not to flicker against the faces of ore that lies open.
    let cube =
        |(at, block): (VoxelPos, Block)| Cube { centre: at.centre(level), size: level.voxel_size() * 0.99, block };
    found.into_iter().take(MOST).map(cube).collect()
}
