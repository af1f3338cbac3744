//! What becomes of trees and stalks, which spread over many columns, when the ground under them moves.

use std::collections::{VecDeque, hash_map::Entry};

use glam::I64Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    columns::{Rewrite, above},
    heights::ColumnMove,
    matter::{GroundReader, Matter},
};
use crate::voxel::{Block, Level, VoxelPos};

/// A tree with more voxels of wood than this is too large to move, as all are to a shrunken player.
const MOST_WOOD: usize = 400;
/// Leaves further than this many voxels from any wood belong to no tree.
const WIDEST_CROWN: i64 = 16;

/// The 26 voxels that touch one.
fn around(at: VoxelPos) -> impl Iterator<Item = VoxelPos> {
    let offset = |index: i64| I64Vec3::new(index % 3, index / 9, index / 3 % 3) - 1;
    (0..27).map(offset).filter(|&offset| offset != I64Vec3::ZERO).map(move |offset| VoxelPos(at.0 + offset))
}

/// Removes the whole of each stalk that stands on a column that moved.
pub fn clear_stalks(rewrite: &mut Rewrite<'_>, moves: &[ColumnMove]) {
    let mut waiting: Vec<_> = moves.iter().map(|column| above(column.top, 1)).collect();
    let mut cleared = FxHashSet::default();
    while let Some(at) = waiting.pop() {
        if rewrite.before.matter(at) == Matter::Stalk && cleared.insert(at) {
            rewrite.written.entry(at).or_insert(Block::AIR);
            waiting.extend(around(at));
        }
    }
}

/// Moves each tree as far as the ground under it. One that cannot move is buried, or its trunk grows down to the ground.
pub fn carry_trees(rewrite: &mut Rewrite<'_>, moves: &[ColumnMove]) {
    if rewrite.before.level > Level::BLOCK {
        return;
    }
    let ground = &mut rewrite.before;
    // For each voxel of wood, and later of leaves, how far it moves.
    let mut rises = FxHashMap::default();
    let mut moving = Vec::new();
    let mut crown = 0;
    for column in moves {
        let foot = above(column.top, 1);
        if ground.matter(foot) == Matter::Wood && !rises.contains_key(&foot) {
            let (wood, is_free) = wood_of_tree(ground, foot, &rises);
            rises.extend(wood.iter().map(|&at| (at, if is_free { column.rise } else { 0 })));
            if is_free {
                // A crown is about as far from the wood as the wood is tall.
                crown = wood.iter().map(|at| at.0.y - foot.0.y + 2).fold(crown, i64::max).min(WIDEST_CROWN);
                moving.extend(wood);
            }
        }
    }
    let feet: Vec<_> = moving.iter().copied().filter(|&at| ground.matter(above(at, -1)) == Matter::Ground).collect();
    share_leaves(ground, &mut moving, &mut rises, crown);

    let carried: Vec<_> = moving.iter().map(|&at| (above(at, rises[&at]), ground.block(at))).collect();
    for at in moving {
        rewrite.written.entry(at).or_insert(Block::AIR);
    }
    for (at, block) in carried {
        let present = rewrite.block(at);
        let is_soft = present.is_liquid() || (!present.is_opaque() && rewrite.before.matter(at) == Matter::Leaves);
        if present.is_clear() || (block.is_opaque() && is_soft) {
            rewrite.written.insert(at, block);
        }
    }

    let ground_rises: FxHashMap<_, _> = moves.iter().map(|column| (above(column.top, 1), column.rise)).collect();
    for foot in ground_rises.keys().copied().chain(feet) {
        let Some(&rise) = rises.get(&foot) else { continue };
        let trunk = rewrite.before.block(foot);
        for at in (ground_rises.get(&foot).copied().unwrap_or(0)..rise).map(|by| above(foot, by)) {
            if !rewrite.block(at).is_solid() {
                rewrite.written.insert(at, trunk);
            }
        }
    }
}

/// The wood that is joined to `foot`, and whether it is free to move: not too much, and not part of a building. If it is
/// not free, the search ends early, and so does any later one that meets this wood among the `known`.
fn wood_of_tree(
    ground: &mut GroundReader<'_>,
    foot: VoxelPos,
    known: &FxHashMap<VoxelPos, i64>,
) -> (Vec<VoxelPos>, bool) {
    let mut wood = vec![foot];
    let mut seen = FxHashSet::from_iter([foot]);
    let mut next = 0;
    while let Some(&from) = wood.get(next) {
        next += 1;
        for at in around(from).filter(|&at| seen.insert(at)) {
            match ground.matter(at) {
                Matter::Wood if wood.len() < MOST_WOOD && !known.contains_key(&at) => wood.push(at),
                Matter::Wood | Matter::Built => return (wood, false),
                _ => {}
            }
        }
    }
    (wood, true)
}

/// Gives each leaf within `crown` voxels of wood to the nearest tree, and adds those that then move to `moving`.
fn share_leaves(
    ground: &mut GroundReader<'_>,
    moving: &mut Vec<VoxelPos>,
    rises: &mut FxHashMap<VoxelPos, i64>,
    crown: i64,
) {
    // Crowns grow into each other, so a tree that stays may have a claim from twice as far away.
    let mut leaves = FxHashSet::default();
    let mut claims: VecDeque<_> = moving.iter().map(|&at| (at, 0)).collect();
    let mut waiting = claims.clone();
    let mut seen: FxHashSet<_> = moving.iter().copied().collect();
    while let Some((from, distance)) = waiting.pop_front_if(|(_, distance)| *distance < 2 * crown) {
        for at in around(from).filter(|&at| seen.insert(at)) {
            match ground.matter(at) {
                Matter::Leaves => {
                    leaves.insert(at);
                    waiting.push_back((at, distance + 1));
                }
                Matter::Wood => {
                    rises.insert(at, 0);
                    claims.push_back((at, 0));
                }
                _ => {}
            }
        }
    }
    while let Some((from, distance)) = claims.pop_front_if(|(_, distance)| *distance < crown) {
        let rise = rises[&from];
        for at in around(from).filter(|at| leaves.contains(at)) {
            if let Entry::Vacant(unclaimed) = rises.entry(at) {
                unclaimed.insert(rise);
                claims.push_back((at, distance + 1));
                moving.extend((rise != 0).then_some(at));
            }
        }
    }
}
