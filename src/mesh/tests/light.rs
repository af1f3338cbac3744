use std::collections::VecDeque;

use glam::IVec3;

use super::{TestChunks, block, cube, normal};
use crate::voxel::{Block, Side};

/// Breadth-first flood fill of the whole scene, from the light that each voxel starts with.
fn flood_fill(scene: &TestChunks, source: impl Fn(IVec3) -> u8) -> Vec<u8> {
    let mut light: Vec<_> = cube(-32, 63).map(source).collect();
    let mut queue: VecDeque<_> = cube(-32, 63).filter(|&at| light[TestChunks::index(at)] > 1).collect();
    while let Some(at) = queue.pop_front() {
        let dimmer = light[TestChunks::index(at)] - 1;
        for next in Side::ALL.map(|side| at + normal(side)) {
            let inside = next.min_element() >= -32 && next.max_element() < 64;
            if inside && light[TestChunks::index(next)] < dimmer && !scene.get(next).is_opaque() {
                light[TestChunks::index(next)] = dimmer;
                queue.push_back(next);
            }
        }
    }
    light
}

fn assert_equals_flood_fill(scene: &TestChunks) {
    let sky_from: Vec<_> = cube(-32, 63).take(96 * 96).map(|at| scene.sky_from(at.x, at.z)).collect();
    let sky = flood_fill(scene, |at| if at.y >= sky_from[TestChunks::index(at.with_y(-32))] { 15 } else { 0 });
    let lamp = flood_fill(scene, |at| scene.get(at).kind().light);
    let light = scene.light();
    for at in cube(-1, 32).filter(|&at| !scene.get(at).is_opaque()) {
        assert_eq!(light.at(at.into()), (sky[TestChunks::index(at)], lamp[TestChunks::index(at)]), "at {at}");
    }
}

#[test]
fn light_equals_a_naive_flood_fill_across_chunk_borders() {
    (40..52).for_each(|seed| assert_equals_flood_fill(&TestChunks::random(seed)));
}

#[test]
fn light_arrives_from_the_very_limit_of_its_reach() {
    let stone = block("stone");
    let lamp = block("lamp");
    for (axis, far) in (0..3).flat_map(|axis| [(axis, -15), (axis, 46)]) {
        let mut place = IVec3::splat(9);
        place[axis] = far;
        let scene = TestChunks::new(|at| if at == place { lamp } else { [Block::AIR, stone][usize::from(at.y == 63)] });
        assert_eq!(scene.light().at(place.clamp(IVec3::NEG_ONE, IVec3::splat(32)).into()), (0, 1));
    }
}

#[test]
fn the_sea_and_a_roof_dim_the_sky_at_any_height() {
    let water = block("water");
    let stone = block("stone");
    for top in [-20, -2, -1, 0, 31, 45, 46] {
        assert_equals_flood_fill(&TestChunks::new(|at| if at.y <= top { water } else { Block::AIR }));
    }
    assert_equals_flood_fill(&TestChunks::new(|at| if at.y == 60 && at.x > -15 { stone } else { Block::AIR }));
}

#[test]
fn a_lamp_at_a_border_lights_both_chunks_alike() {
    let stone = block("stone");
    let lamp = block("lamp");
    let room = |at: IVec3| if (3..12).contains(&at.y) { Block::AIR } else { stone };
    let scene = TestChunks::new(|at| if at == IVec3::new(31, 4, 7) { lamp } else { room(at) });
    let west = scene.light();
    let east = scene.light_of(IVec3::X);
    assert_eq!((west.at([30, 4, 7]), east.at([0, 4, 7]), east.at([13, 4, 7])), ((0, 14), (0, 14), (0, 1)));
    for at in cube(-1, 32).filter(|&at| at.x >= 31 && !scene.get(at).is_opaque()) {
        assert_eq!(west.at(at.into()), east.at([at.x - 32, at.y, at.z]));
    }
}
