use glam::IVec3;

use super::{block, cube, normal};
use crate::{
    mesh::Openings,
    voxel::{Block, Chunk, Side, local_index},
};

fn naive(voxels: &[Block]) -> [[bool; 6]; 6] {
    let index = |at: IVec3| local_index(at.x as usize, at.y as usize, at.z as usize);
    let mut closed: Vec<_> = voxels.iter().map(|block| block.is_opaque()).collect();
    let mut joins = [[false; 6]; 6];
    for start in cube(0, 31) {
        let mut pending = vec![start];
        let mut touched = [false; 6];
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut closed[index(at)], true) {
                for side in Side::ALL {
                    match at + normal(side) {
                        next if (0..32).contains(&next[side.axis()]) => pending.push(next),
                        _ => touched[side as usize] = true,
                    }
                }
            }
        }
        (0..36).for_each(|pair| joins[pair / 6][pair % 6] |= touched[pair / 6] && touched[pair % 6]);
    }
    joins
}

#[test]
fn openings_join_the_sides_that_a_naive_search_does() {
    let mut random = fastrand::Rng::with_seed(3);
    let stone = block("stone");
    let glass = block("glass");
    for round in 0..40 {
        // Open voxels start to join up at about 31 in 100.
        let share = f64::from(round) / 100.0;
        let voxels: Vec<_> = cube(0, 31).map(|_| if random.f64() < share { glass } else { stone }).collect();
        let openings = Openings::of(&Chunk::pack(&voxels));
        assert_eq!(Side::ALL.map(|a| Side::ALL.map(|b| openings.joins(a, b))), naive(&voxels));
    }
    assert_eq!(Openings::of(&Chunk::uniform(stone)), Openings::SEALED);
    assert_eq!(Openings::of(&Chunk::uniform(glass)), Openings::OPEN);
}
