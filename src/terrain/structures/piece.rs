//! One model of a structure, where it stands and in the materials of that place.

use std::sync::{Arc, OnceLock};

use glam::{DVec2, I64Vec2, I64Vec3, Vec3Swizzles};

use super::weathering;
use crate::{
    field::Seed,
    model::Blueprint,
    recipe::{Fit, Place},
    terrain::{
        columns::Pad,
        compiled::{CompiledFeature, CompiledSwap},
    },
    voxel::{Block, BlockSet, FarLamp, Level, Turn, VoxelBox, VoxelPos},
};

/// Where one of a feature's pieces is.
#[derive(Clone, Copy)]
pub struct Pose {
    pub piece: usize,
    /// The lowest corner and the size of its box, after the turn.
    pub corner: I64Vec3,
    pub size: I64Vec3,
    pub turn: Turn,
    pub fit: Fit,
    /// The height of the ground around it.
    pub ground: f64,
    /// How far under it a foundation may go.
    pub footing: i64,
}

impl Pose {
    pub fn bounds(&self) -> VoxelBox {
        VoxelBox::new(Level::BLOCK, VoxelPos(self.corner), VoxelPos(self.corner + self.size - 1))
    }

    /// Its first and last block along x and z.
    pub fn corners(&self) -> [I64Vec2; 2] {
        [self.corner.xz(), (self.corner + self.size - 1).xz()]
    }
}

/// What the cells of one entry of a palette become: the first block, or for a share of them the second.
#[derive(Clone, Copy)]
struct Material {
    blocks: [Block; 2],
    share: f64,
}

pub struct PlacedPiece {
    pub(super) pose: Pose,
    pub(super) blueprint: Arc<Blueprint>,
    pub(super) pad: Option<Pad>,
    pub(super) foundation: Block,
    /// Whether water stays in its rooms.
    pub(super) is_flooded: bool,
    pub(super) seed: Seed,
    /// If it is to hide a globe: where within it, once that has been asked.
    pub(super) globe: Option<OnceLock<Option<I64Vec3>>>,
    materials: Vec<Material>,
    /// For each cell, whether it has fallen; empty if none has.
    fallen: Vec<bool>,
    /// The index of the cell at its lowest corner, and what a step along each axis adds.
    first_cell: i64,
    steps: I64Vec3,
}

impl PlacedPiece {
    pub(super) fn new(feature: &CompiledFeature, pose: Pose, biome: u8, seed: Seed) -> Self {
        let piece = &feature.pieces()[pose.piece];
        let spec = &feature.spec;
        let swaps = (0..).zip(feature.kit().into_iter().flat_map(|kit| &kit.swaps)).filter(|(number, swap)| {
            swap.biomes.has(biome) && (!swap.whole || seed.salted("swap").with(*number).unit() < swap.share)
        });
        let swaps: Vec<_> = swaps.map(|(_, swap)| swap).collect();
        let material = |&block: &Block| {
            let mut material = Material { blocks: [block.turned(pose.turn); 2], share: 0.0 };
            for swap in &swaps {
                match swapped(&feature.blocks, material.blocks[0], swap) {
                    Some(block) if swap.whole || swap.share == 1.0 => material.blocks[0] = block,
                    Some(block) => material = Material { blocks: [material.blocks[0], block], share: swap.share },
                    None => {}
                }
            }
            material
        };
        let model = &piece.blueprint;
        let [low, high] = pose.corners();
        let cell = |at: I64Vec3| model.index_of(pose.turn.back().place(at, pose.turn.size(model.size))) as i64;
        let first_cell = cell(I64Vec3::ZERO);
        let height = (pose.fit == Fit::Standing && spec.clearing > 0.0).then_some(pose.ground);
        let pad = Pad { corners: [low.as_dvec2(), (high + 1).as_dvec2()], height, apron: spec.clearing };
        Self {
            pose,
            blueprint: model.clone(),
            pad: matches!(pose.fit, Fit::Standing | Fit::Draped).then_some(pad),
            foundation: feature.kit().map_or(Block::AIR, |kit| kit.foundation),
            is_flooded: spec.place == Place::Underwater,
            seed,
            globe: None,
            materials: piece.blocks.iter().map(material).collect(),
            fallen: weathering::fallen(piece, spec.weathering, seed),
            first_cell,
            steps: I64Vec3::from(I64Vec3::AXES.map(|axis| cell(axis).wrapping_sub(first_cell))),
        }
    }

    /// Its box in blocks, with its foundation.
    pub fn bounds(&self) -> VoxelBox {
        let mut bounds = self.pose.bounds();
        bounds.min.0.y -= self.pose.footing;
        bounds
    }

    pub fn is_draped(&self) -> bool {
        self.pose.fit == Fit::Draped
    }

    pub fn is_buried(&self) -> bool {
        self.pose.fit == Fit::Buried
    }

    /// The block at a place within it, counted from its lowest corner; nothing where it leaves the land as it is.
    #[inline]
    pub(super) fn block(&self, at: I64Vec3) -> Option<Block> {
        let index = (self.first_cell + at.dot(self.steps)) as usize;
        let cell = self.blueprint.cells[index];
        if cell == Blueprint::KEEP {
            return None;
        } else if self.fallen.get(index) == Some(&true) {
            return Some(Block::AIR);
        }
        let Material { blocks, share } = self.materials[usize::from(cell)];
        Some(blocks[usize::from(share > 0.0 && self.seed.with(index as i64).unit() < share)])
    }

    pub(super) fn add_lamps(&self, lamps: &mut Vec<FarLamp>) {
        if self.is_buried() || self.materials.iter().flat_map(|it| it.blocks).all(|block| block.glow().is_none()) {
            return;
        }
        // The box of a draped piece spans its slope, and so is taller than its model.
        let size = self.pose.size.with_y(self.blueprint.size.y);
        let base = if self.is_draped() { self.pose.ground as i64 - self.blueprint.ground } else { self.pose.corner.y };
        for VoxelPos(at) in VoxelBox::new(Level::BLOCK, VoxelPos::default(), VoxelPos(size - 1)).iter() {
            let Some(glow) = self.block(at).and_then(Block::glow) else { continue };
            // The block that a lantern hangs from is no roof.
            let mut above = (at.y + 2..size.y).filter_map(|y| self.block(at.with_y(y)));
            lamps.push(FarLamp {
                at: VoxelPos(self.pose.corner.with_y(base) + at),
                glow,
                is_covered: above.any(Block::is_solid),
            });
        }
    }

    pub(super) fn is_in_the_way(&self, at: DVec2, reach: f64) -> bool {
        let [low, high] = self.pose.corners();
        let distance = (low.as_dvec2() - at).max(at - (high + 1).as_dvec2()).max(DVec2::ZERO).max_element();
        if self.is_buried() || distance > reach {
            return false;
        }
        // Small things grow right up to a wall, and wherever it leaves the ground as it is.
        reach > 1.0 || distance == 0.0 && self.at_ground(at) != [None; 2]
    }

    /// Its blocks under and over the ground at a place inside it.
    pub(super) fn at_ground(&self, at: DVec2) -> [Option<Block>; 2] {
        let [low, high] = self.pose.corners();
        let within = (at.floor().as_i64vec2() - low).min(high - low);
        let ground = self.pose.ground as i64 - self.pose.corner.y;
        let ground = if self.is_draped() { self.blueprint.ground } else { ground };
        let block = |y: i64| {
            (0..self.blueprint.size.y).contains(&y).then(|| self.block(I64Vec3::new(within.x, y, within.y)))?
        };
        [block(ground - 1), block(ground)]
    }
}

/// The block in another material, if the swap is for its own. It keeps its shape and its states where it can.
fn swapped(blocks: &BlockSet, block: Block, swap: &CompiledSwap) -> Option<Block> {
    let rest = block
        .name()
        .strip_prefix(swap.from.name())
        .filter(|_| block.material().unplaced() == swap.from || block == swap.from)?;
    Some(if rest.is_empty() { swap.to } else { blocks.named(&format!("{}{rest}", swap.to.name())).unwrap_or(swap.to) })
}
