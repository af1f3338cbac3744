//! The mesher against `binary-greedy-meshing` and `block-mesh`, and what light adds to a mesh job.

use std::collections::BTreeSet;

use binary_greedy_meshing as binary;
use block_mesh::{
    GreedyQuadsBuffer, MergeVoxel, RIGHT_HANDED_Y_UP_CONFIG, Voxel, VoxelVisibility, ndshape::ConstShape3u32,
};
use orogen::{
    Block, Level,
    internals::{ChunkKey, Draw, Light, Mesher, Openings, Padded, Style, draw},
};

use crate::{
    land::Site,
    race::{Goal, Race},
};

const BARE: Style = Style { level: Level::BLOCK, occlusion: true, caps: false, light: None };
const CAPPED: Style = Style { caps: true, ..BARE };

pub fn run(race: &mut Race, [surface, caves]: &[Vec<Site>; 2]) {
    for (name, sites) in [("surface", surface), ("cave", caves)] {
        let padded: Vec<_> = sites.iter().map(Site::padded).collect();
        against_peers(race, name, &padded, Goal::AtMost(0.7));
        jobs(race, name, sites, if name == "surface" { Goal::AtMost(2.0) } else { Goal::None });
    }
    let mut checkerboard = Padded::default();
    let stone = Block::named("stone").unwrap();
    for (index, voxel) in checkerboard.0.iter_mut().enumerate() {
        *voxel = if (index + index / 34 + index / (34 * 34)) % 2 == 0 { stone } else { Block::AIR };
    }
    against_peers(race, "checkerboard", &[checkerboard], Goal::None);
}

/// A voxel as the peers see it. They have no plants, so those are air.
#[derive(Clone, Copy, PartialEq, Eq)]
struct PeerVoxel(u16);

impl Voxel for PeerVoxel {
    fn get_visibility(&self) -> VoxelVisibility {
        match draw(bytemuck::cast(self.0)) {
            Draw::Invisible | Draw::Plant => VoxelVisibility::Empty,
            Draw::Opaque => VoxelVisibility::Opaque,
            _ => VoxelVisibility::Translucent,
        }
    }
}

impl MergeVoxel for PeerVoxel {
    type MergeValue = u16;

    fn merge_value(&self) -> u16 {
        self.0
    }
}

fn against_peers(race: &mut Race, name: &str, chunks: &[Padded], goal: Goal) {
    let mut mesher = Mesher::default();
    let ours = race.time(&format!("mesh/{name}/orogen"), chunks, |chunk| mesher.mesh(chunk, BARE));
    let capped = race.time(&format!("mesh/{name}/orogen with caps"), chunks, |chunk| mesher.mesh(chunk, CAPPED));

    let inputs: Vec<(Vec<u16>, BTreeSet<u16>)> = (chunks.iter())
        .map(|chunk| {
            let look = |id| PeerVoxel(id).get_visibility();
            let ids = chunk.0.iter().map(|&block| bytemuck::cast(block));
            let ids: Vec<u16> = ids.map(|id| if look(id) == VoxelVisibility::Empty { 0 } else { id }).collect();
            let translucent = ids.iter().copied().filter(|&id| look(id) == VoxelVisibility::Translucent).collect();
            (ids, translucent)
        })
        .collect();
    let masks = |(ids, translucent): &(Vec<u16>, BTreeSet<u16>)| {
        [binary::compute_opaque_mask::<32>(ids, translucent), binary::compute_transparent_mask::<32>(ids, translucent)]
    };
    let mut peer = binary::Mesher::<32>::new();
    let mut fast_mesh = |ids: &[u16], [opaque, translucent]: &[Box<[u64]>; 2]| {
        peer.clear();
        peer.fast_mesh(ids, opaque, translucent);
        peer.quads.iter().map(Vec::len).sum::<usize>()
    };
    let whole =
        race.time(&format!("mesh/{name}/binary-greedy-meshing"), &inputs, |input| fast_mesh(&input.0, &masks(input)));
    let masked: Vec<_> = inputs.iter().map(|input| (&input.0, masks(input))).collect();
    let merging = race.time(&format!("mesh/{name}/fast_mesh alone"), &masked, |(ids, masks)| fast_mesh(ids, masks));

    let voxels: Vec<Vec<_>> = inputs.iter().map(|input| input.0.iter().copied().map(PeerVoxel).collect()).collect();
    let (mut buffer, shape) = (GreedyQuadsBuffer::new(voxels[0].len()), ConstShape3u32::<34, 34, 34>);
    let block_mesh = race.time(&format!("mesh/{name}/block-mesh"), &voxels, |voxels| {
        block_mesh::greedy_quads(voxels, &shape, [0; 3], [33; 3], &RIGHT_HANDED_Y_UP_CONFIG.faces, &mut buffer);
        buffer.quads.num_quads()
    });

    let what = format!("{name}: mesh");
    race.compare(&what, ours, "binary-greedy-meshing", whole, goal);
    race.compare(&what, ours, "its fast_mesh, given masks", merging, Goal::None);
    race.compare(&what, ours, "block-mesh", block_mesh, Goal::None);
    race.compare(&format!("{name}: mesh with caps"), capped, "binary-greedy-meshing", whole, Goal::None);
    if ours.is_some() {
        let [bare, unoccluded, capped] = [BARE, Style { occlusion: false, ..BARE }, CAPPED].map(|style| {
            chunks.iter().map(|chunk| mesher.mesh(chunk, style).quads.len()).sum::<usize>() / chunks.len()
        });
        let peers = masked.iter().map(|(ids, masks)| fast_mesh(ids, masks)).sum::<usize>() / chunks.len();
        race.note(format!(
            "{name}: {bare} quads a chunk; {capped} with caps; {unoccluded} without occlusion; the peer has {peers}"
        ));
    }
}

/// A mesh job starts from 27 packed chunks.
fn jobs(race: &mut Race, name: &str, sites: &[Site], goal: Goal) {
    let mut mesher = Mesher::default();
    let mut padded = Padded::default();
    let mut job = |site: &Site, light: Option<&Light>| {
        padded.gather(&site.chunks());
        mesher.mesh(&padded, Style { light, ..CAPPED })
    };
    let flood = |site: &Site| Light::flood(&site.chunks(), &site.sky_from);
    let unlit = race.time(&format!("light/{name}/job without"), sites, |site| job(site, None));
    let lit = race.time(&format!("light/{name}/job with"), sites, |site| job(site, Some(&flood(site))));
    race.compare(&format!("{name}: job with light"), lit, "the job without", unlit, goal);

    // The same voxels stand in for a finer chunk: every face falls somewhere in the light, which is what costs.
    let key = ChunkKey::new(Level::new(-1).unwrap(), 0, 0, 0);
    let finer: Vec<_> = sites.iter().map(|site| (site, flood(site).finer(key))).collect();
    let finer = race.time(&format!("light/{name}/job at level -1"), &finer, |(site, light)| job(site, Some(light)));
    race.compare(&format!("{name}: job with finer light"), finer, "the job without", unlit, Goal::None);

    let parts = [
        ("gather", race.time(&format!("light/{name}/gather"), sites, |site| padded.gather(&site.chunks()))),
        ("flood", race.time(&format!("light/{name}/flood"), sites, flood)),
        ("openings", race.time(&format!("light/{name}/openings"), sites, |site| Openings::of(site.chunks()[13]))),
    ];
    for (part, time) in parts {
        race.compare(&format!("{name}: {part} alone"), time, "the job without light", unlit, Goal::None);
    }
}
