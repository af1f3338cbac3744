//! Draws coarse ground and water at their true heights within a voxel, which may be as tall as a hill.

use super::{
    ChunkMesh, Group, Quad,
    merge::{merge, shape},
};
use crate::voxel::{Block, Draw, EDGE, PADDED, Padded, Side};

/// Where the ground of one padded column ends, in voxels above the floor of the padding.
#[derive(Clone, Copy, Debug)]
pub struct GroundTop {
    /// As the voxels have it.
    pub rounded: i64,
    pub wanted: f64,
}

/// The lower part of a voxel.
#[derive(Clone, Copy)]
struct Slab {
    y: usize,
    /// As in [`Quad::shifted_by`].
    drop: u32,
    block: Block,
}

/// The ground above the last whole voxel of each padded column.
pub struct Slabs(Vec<Option<Slab>>);

fn is_ground(block: Block) -> bool {
    matches!(block.draw(), Draw::Opaque | Draw::CutOut)
}

impl Slabs {
    /// Takes off the voxels that stand too high, and keeps what belongs on top of those that are left. A column whose
    /// voxels do not end in open air where they should is left as it is.
    pub fn cut(voxels: &mut Padded, tops: impl Iterator<Item = Option<GroundTop>>) -> Self {
        let slab = |(column, top): (usize, Option<GroundTop>)| {
            let GroundTop { rounded, wanted } = top?;
            let y = usize::try_from(rounded - 1).ok().filter(|&y| y <= EDGE)?;
            let at = |y: usize| y * PADDED * PADDED + column;
            let block = voxels.0[at(y)];
            if !is_ground(block) || voxels.0[at(y + 1)] != Block::AIR {
                return None;
            }
            let rise = (wanted - rounded as f64).clamp(-1.0, 1.0);
            if rise >= 0.0 {
                return (rise > 0.0).then(|| Slab { y: y + 1, drop: Quad::shifted_by(rise - 1.0), block });
            }
            voxels.0[at(y)] = Block::AIR;
            if y > 0 && is_ground(voxels.0[at(y - 1)]) {
                voxels.0[at(y - 1)] = block;
            }
            (rise > -1.0).then(|| Slab { y, drop: Quad::shifted_by(rise), block })
        };
        Self(tops.enumerate().map(slab).collect())
    }

    /// Adds their faces to the mesh of the voxels that were left.
    pub fn add_to(&self, mesh: &mut ChunkMesh, voxels: &Padded) {
        let own = |(column, slab): (usize, &Option<Slab>)| {
            let at = [column % PADDED, slab.as_ref()?.y, column / PADDED];
            at.iter().all(|along| (1..=EDGE).contains(along)).then_some((at, (*slab)?))
        };
        let slabs: Vec<_> = self.0.iter().enumerate().filter_map(own).collect();
        for side in Side::LEVEL.into_iter().chain([Side::Up]) {
            let mut open = Vec::with_capacity(slabs.len());
            let mut caps = Vec::new();
            let normal = side.normal().to_array();
            for &(at, slab) in &slabs {
                let beside = [0, 1, 2].map(|axis| at[axis].wrapping_add_signed(normal[axis] as isize));
                let [x, y, z] = beside;
                let is_hidden = side != Side::Up
                    && (is_ground(voxels.0[Padded::index(x, y, z)])
                        || self.0[z * PADDED + x].is_some_and(|other| other.y == y && other.drop <= slab.drop));
                let drop = if side == Side::Up {
                    slab.drop * 0x0101_0101
                } else {
                    slab.drop * 0x0101_0000 + Quad::shifted_by(0.0) * 0x0101
                };
                let surface = slab.block.id() as u32 | Quad::SHIFTED;
                let face = Quad {
                    shape: shape(at.map(|along| along - 1), side as usize),
                    surface,
                    light: Quad::DAYLIGHT,
                    drop,
                };
                if !is_hidden {
                    open.push(face);
                } else if !(1..=EDGE).contains(&beside[side.axis()]) {
                    caps.push(face);
                }
            }
            for (group, faces) in [(Group::Opaque(side), open), (Group::Cap(side), caps)] {
                mesh.append(group, &merged(faces, side));
            }
        }
    }
}

/// Merges faces that look one way.
fn merged(mut faces: Vec<Quad>, side: Side) -> Vec<Quad> {
    let axis = side.axis();
    let [u, v] = side.plane();
    let mut quads = faces.clone();
    // A radix sort, by one coordinate at a time.
    for shift in [u, v, axis].map(|axis| 5 * axis) {
        let mut places = [0; EDGE];
        let coordinate = |face: &Quad| (face.shape >> shift) as usize % EDGE;
        if faces.is_sorted_by_key(coordinate) {
            continue;
        }
        faces.iter().for_each(|face| places[coordinate(face)] += 1);
        places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
        for face in &faces {
            quads[places[coordinate(face)]] = *face;
            places[coordinate(face)] += 1;
        }
        std::mem::swap(&mut faces, &mut quads);
    }
    quads.clear();
    for plane in faces.chunk_by_mut(|a, b| a.voxel()[axis] == b.voxel()[axis]) {
        quads.extend_from_slice(match axis {
            0 => merge::<0>(plane),
            1 => merge::<1>(plane),
            _ => merge::<2>(plane),
        });
    }
    quads
}

/// Moves the top of each river and lake to its own level. `level` gives that for a column of the chunk, in voxels above
/// the chunk's floor.
pub fn level_water(mesh: &mut ChunkMesh, level: impl Fn(usize, usize) -> Option<f64>) {
    let mut quads = Vec::new();
    for same_side in mesh.group(Group::Liquid).chunk_by(|a, b| a.side() == b.side()) {
        let Some(side) = same_side[0].side() else { continue };
        let [u, v] = side.plane();
        let mut faces = Vec::new();
        for quad in same_side {
            if quad.drop != 0 || side == Side::Down {
                quads.push(*quad);
                continue;
            }
            let [width, height] = quad.size();
            for (across, up) in (0..height).flat_map(|up| (0..width).map(move |across| (across, up))) {
                let mut at = quad.voxel();
                at[u] += across;
                at[v] += up;
                let mut face = Quad { shape: shape(at, side as usize), ..*quad };
                if let Some(rise) =
                    level(at[0], at[2]).map(|level| level - (at[1] + 1) as f64).filter(|rise| rise.abs() <= 0.5)
                {
                    let lower = if side == Side::Up { rise } else { 0.0 };
                    face.drop = Quad::shifted_by(rise) * 0x0101_0000 + Quad::shifted_by(lower) * 0x0101;
                    face.surface |= Quad::SHIFTED;
                }
                faces.push(face);
            }
        }
        quads.extend(merged(faces, side));
    }
    mesh.replace(Group::Liquid, quads);
}
