use glam::I64Vec2;

use super::{
    lattice::{Tiled, WAYS},
    node::{Cover, LatticeNode, NO_WAY, water_level},
    *,
};
use crate::{
    pack::Content,
    terrain::{columns::Readings, compiled::CompiledRecipe},
};

fn with_tiles(seed: &str, work: impl FnOnce(&Drainage, &dyn Fn(TileId) -> Arc<NodeTile>)) {
    let compiled =
        CompiledRecipe::new(&Recipe::built_in("terra").unwrap(), Content::built_in(), Seed::of(seed), Kernels::Simd)
            .unwrap();
    let drainage = compiled.drainage.as_ref().unwrap();
    let guide = |x: &[f64], z: &[f64], spacing: f64| Readings::new(&compiled, x, z, spacing).guide();
    work(drainage, &|key| drainage.tile(key, &guide));
}

#[test]
fn neighbouring_tiles_agree_to_the_bit_on_every_tier_even_a_billion_blocks_out() {
    with_tiles("1", |_, tile| {
        for (tier, away) in (0..TIERS).flat_map(|tier| [(tier, 0), (tier, 3), (tier, -(1 << 20) << tier)]) {
            let edge = NodeTile::edge(tier) as usize;
            let node = I64Vec2::new(away, -away / 2) * if away == 3 { 64 } else { 1 };
            let [here, east, south] = [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y]
                .map(|way| tile(NodeTile::key_of(tier, node + way * edge as i64)));
            for along in 0..=edge {
                let same = |a: &LatticeNode, b: &LatticeNode| {
                    assert_eq!(format!("{a:?}"), format!("{b:?}"), "tier {tier} at {node}")
                };
                same(&here.nodes[along * (edge + 1) + edge], &east.nodes[along * (edge + 1)]);
                same(&here.nodes[edge * (edge + 1) + along], &south.nodes[along]);
            }
        }
    });
}

#[test]
fn every_river_runs_downhill_to_a_lake_or_the_sea_and_every_lake_is_level() {
    const WIDTH: usize = 256;
    let mut rivers = 0;
    let mut lakes = 0;
    for seed in ["1", "2", "3"] {
        with_tiles(seed, |drainage, tile| {
            for tier in [0, 2, 4, TIERS - 1] {
                let nodes = NodeTile::gather(tier, I64Vec2::splat(-96), WIDTH, tile);
                let beside = |index: usize, [i, j]: [i64; 2]| &nodes[(index as i64 + i + j * WIDTH as i64) as usize];
                for index in (1..WIDTH - 1).flat_map(|j| (1..WIDTH - 1).map(move |i| j * WIDTH + i)) {
                    let node = &nodes[index];
                    if node.course.exists() && node.course.way != NO_WAY && drainage.shaping.is_wet(node.course.born) {
                        let next = beside(index, WAYS[usize::from(node.course.way)]);
                        assert!(water_level(next.level) <= water_level(node.level), "{node:?} runs up to {next:?}");
                        let runs_on = next.course.exists() && next.course.born <= node.course.born;
                        assert!(runs_on || next.cover == Cover::Deep, "{node:?} ends at {next:?}");
                        rivers += 1;
                    }
                    if node.cover == Cover::Shallows && node.level > 1024 {
                        let mut shallows = WAYS
                            .map(|way| beside(index, way))
                            .into_iter()
                            .filter(|other| other.cover == Cover::Shallows);
                        assert!(shallows.all(|other| water_level(other.level) == water_level(node.level)), "{node:?}");
                        lakes += 1;
                    }
                }
            }
        });
    }
    assert!(rivers > 20_000 && lakes > 1000, "{rivers} {lakes}");
}
