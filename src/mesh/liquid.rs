//! The sloping surface of flowing liquids, and the groups that liquids are drawn in.

use super::{ChunkMesh, Group, Light, Quad};
use crate::voxel::{Block, Padded, Side, Surface};

/// A full voxel, in eighths.
const BRIM: u32 = 8;

fn depth(liquid: Block) -> u32 {
    match u32::from(liquid.kind().flow) {
        0 => BRIM,
        flow => flow.min(BRIM),
    }
}

/// Whether a liquid fills less than its voxel.
pub fn is_shallow(liquid: Block) -> bool {
    depth(liquid) < BRIM
}

/// Lowers the corners of the 1×1 faces of shallow liquid.
pub fn shape_surface(faces: &mut [Quad], voxels: &Padded, light: Option<&Light>, side: Side) {
    // A sea is all one block, so its depth is looked up once.
    let mut full = Block::AIR;
    for face in faces {
        if face.block() == full || !is_shallow(face.block()) {
            full = face.block();
            continue;
        }
        let voxel = face.voxel();
        let [x, y, z] = voxel.map(|at| at + 1);
        face.drop = drops(voxels, [x, y, z], side);
        // Under a ceiling there is no open voxel in front of the face to take light from.
        if let Some(light) = light.filter(|_| side == Side::Up && voxels.0[Padded::index(x, y + 1, z)].is_opaque()) {
            face.light = light.flat(voxel.map(|at| at as i32));
        }
    }
}

/// `Quad::drop` for a face of the liquid at a padded voxel.
///
/// Each upright edge of the lattice has one height, that of the highest liquid that touches it, so neighbours join
/// with no gap.
fn drops(voxels: &Padded, [x, y, z]: [usize; 3], side: Side) -> u32 {
    if side == Side::Down {
        return 0;
    }
    let height = |x, z| match voxels.0[Padded::index(x, y, z)] {
        block if !block.is_liquid() => 0,
        _ if voxels.0[Padded::index(x, y + 1, z)].is_liquid() => BRIM,
        block => depth(block),
    };
    let drop = |east: usize, south: usize| {
        let x = x + east;
        let z = z + south;
        BRIM - height(x - 1, z - 1).max(height(x, z - 1)).max(height(x - 1, z)).max(height(x, z))
    };
    let far = usize::from(side.is_positive());
    match side.axis() {
        0 => drop(far, 0) << 16 | drop(far, 1) << 24,
        1 => drop(0, 0) | drop(1, 0) << 8 | drop(0, 1) << 16 | drop(1, 1) << 24,
        _ => drop(0, far) << 16 | drop(1, far) << 24,
    }
}

/// Moves the faces of liquids that are not drawn as water to the groups of solid blocks that are drawn like them.
pub fn regroup(mesh: &mut ChunkMesh) {
    if mesh.group(Group::Liquid).iter().all(|quad| quad.block().is_water()) {
        return;
    }
    let group_of = |quad: &Quad| match (quad.block().kind().surface, quad.side()) {
        (Surface::Opaque, Some(side)) => Group::Opaque(side),
        (Surface::Clear, _) => Group::Translucent,
        _ => Group::Liquid,
    };
    let liquids = mesh.group(Group::Liquid).to_vec();
    mesh.replace(Group::Liquid, Vec::new());
    for group in Side::ALL.map(Group::Opaque).into_iter().chain([Group::Liquid, Group::Translucent]) {
        let moved = liquids.iter().filter(|quad| group_of(quad) == group);
        mesh.replace(group, mesh.group(group).iter().chain(moved).copied().collect());
    }
}
