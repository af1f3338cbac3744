//! A model's faces, merged into rectangles.

use super::{
    DETAIL_EDGE, Detail, DetailVoxels, SideMask, VoxelMask, detail_index,
    hollows::{self, NO_HOLLOW},
    in_plane, outermost,
};
use crate::voxel::{Block, Side};

/// How the creases of a model are darkened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shade {
    /// Voxel by voxel, which makes a groove stand out, and takes more rectangles.
    Fine,
    /// From corner to corner of whole rectangles, which suits a shape made of a few boxes.
    Broad,
}

/// One rectangle, in voxels of the model. Its width and height run along the axes of [`Side::plane`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DetailFace {
    pub block: Block,
    /// Where its plane cuts the axis, from 0 to 16.
    pub depth: u8,
    pub corner: [u8; 2],
    pub size: [u8; 2],
    /// The hollow that it looks into, unless it is on the outside.
    pub hollow: u8,
    /// Two bits for each corner, 0 for open.
    pub occlusion: u8,
}

impl DetailFace {
    /// Whether a side's mask has all of the rectangle, and whether it has any.
    #[inline]
    pub fn within(self, mask: &SideMask) -> (bool, bool) {
        let run = u16::MAX >> (16 - self.size[0]) << self.corner[0];
        let rows = &mask[self.corner[1].into()..][..self.size[1].into()];
        let (all, any) = rows.iter().fold((run, 0), |(all, any), row| (all & row, any | row));
        (all == run, any & run != 0)
    }

    /// Its lowest and highest corners.
    pub fn corners(self, side: Side) -> [[usize; 3]; 2] {
        let [u, v] = self.corner.map(usize::from);
        let [width, height] = self.size.map(usize::from);
        [in_plane(side, self.depth.into(), u, v), in_plane(side, self.depth.into(), u + width, v + height)]
    }
}

/// The faces that can be seen from outside a model, by the side that they look towards.
pub struct DetailFaces {
    faces: Box<[DetailFace]>,
    /// Where each side's outer faces, inner faces and linings start.
    starts: [u32; 19],
}

/// What must be equal for two faces to merge: block, hollow and occlusion.
type Look = Option<(Block, u8, u8)>;
type Plane = [[Look; DETAIL_EDGE]; DETAIL_EDGE];

impl DetailFaces {
    /// The faces that lie on a side of the model.
    #[inline(always)]
    pub fn outer(&self, side: Side) -> &[DetailFace] {
        self.run(side as usize * 3)
    }

    /// The faces that look into its hollows.
    #[inline(always)]
    pub fn inner(&self, side: Side) -> &[DetailFace] {
        self.run(side as usize * 3 + 1)
    }

    /// Where the cube behind the model shows through its hollows. Their block is that cube's to give.
    #[inline(always)]
    pub fn lining(&self, side: Side) -> &[DetailFace] {
        self.run(side as usize * 3 + 2)
    }

    /// The model's own faces.
    pub fn all(&self) -> impl Iterator<Item = (Side, DetailFace)> {
        let towards = |side| self.outer(side).iter().chain(self.inner(side)).map(move |&face| (side, face));
        Side::ALL.into_iter().flat_map(towards)
    }

    /// The most rectangles that the model can add to a mesh.
    pub fn count(&self) -> usize {
        self.faces.len()
    }

    #[inline(always)]
    fn run(&self, index: usize) -> &[DetailFace] {
        &self.faces[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub(super) fn of(model: &Detail, shade: Shade) -> Self {
        let voxels = model.voxels();
        let labels = hollows::find(&voxels, model.voxels.palette()).1;
        let mut faces = Vec::new();
        let mut starts = [0; 19];
        for side in Side::ALL {
            let index = |depth, u, v| detail_index(in_plane(side, depth, u, v));
            let is_positive = usize::from(side.is_positive());
            let mut plane: Plane = Default::default();

            let outside = outermost(side);
            fill(&mut plane, |u, v| Some((voxels[index(outside, u, v)], 0, 0)).filter(|look| look.0 != Block::AIR));
            merge(&mut plane, outside + is_positive, &mut faces);
            starts[side as usize * 3 + 1] = faces.len() as u32;

            for depth in (0..DETAIL_EDGE).filter(|&depth| depth != outside) {
                let front = if side.is_positive() { depth + 1 } else { depth - 1 };
                let darkness = |u, v, corner| darkness(&voxels, side, front, [u, v], corner);
                let any = fill(&mut plane, |u, v| {
                    let block = voxels[index(depth, u, v)];
                    let ahead = index(front, u, v);
                    let shows = block != Block::AIR && labels[ahead] != NO_HOLLOW && voxels[ahead] != block;
                    let occlusion = || (0..4).map(|corner| darkness(u, v, corner)).sum();
                    shows.then(|| (block, labels[ahead], if shade == Shade::Fine { occlusion() } else { 0 }))
                });
                let first = faces.len();
                if any {
                    merge(&mut plane, depth + is_positive, &mut faces);
                }
                for face in faces[first..].iter_mut().filter(|_| shade == Shade::Broad) {
                    let end = |axis: usize, far: usize| {
                        usize::from(face.corner[axis]) + far * usize::from(face.size[axis] - 1)
                    };
                    // Stretched over a whole rectangle, the darkest shade would be a stain.
                    let soft = |corner: usize| {
                        darkness(end(0, corner & 1), end(1, corner >> 1), corner).min(1 << (2 * corner))
                    };
                    face.occlusion = (0..4).map(soft).sum();
                }
            }
            starts[side as usize * 3 + 2] = faces.len() as u32;

            // What is behind the model's own blocks cannot be seen, so a single hollow may take the whole side.
            let back = side.opposite();
            let depth = (1 - is_positive) * DETAIL_EDGE;
            let meets = |hollow: &super::Hollow| !hollow.is_lamp && hollow.sides >> back as u8 & 1 == 1;
            match (0..).zip(&model.hollows).filter(|(_, hollow)| meets(hollow)).collect::<Vec<_>>()[..] {
                [] => {}
                [(hollow, _)] => {
                    let size = [DETAIL_EDGE as u8; 2];
                    let depth = depth as u8;
                    faces.push(DetailFace { block: Block::AIR, depth, corner: [0; 2], size, hollow, occlusion: 0 });
                }
                _ => {
                    let label = |u, v| Some(labels[index(outermost(back), u, v)]).filter(|&label| label != NO_HOLLOW);
                    fill(&mut plane, |u, v| Some((Block::AIR, label(u, v)?, 0)));
                    merge(&mut plane, depth, &mut faces);
                }
            }
            starts[side as usize * 3 + 3] = faces.len() as u32;
        }
        Self { faces: faces.into(), starts }
    }
}

/// Says whether the plane has any face.
#[inline(always)]
fn fill(plane: &mut Plane, look_at: impl Fn(usize, usize) -> Look) -> bool {
    let mut any = false;
    for (v, row) in plane.iter_mut().enumerate() {
        for (u, look) in row.iter_mut().enumerate() {
            *look = look_at(u, v);
            any |= look.is_some();
        }
    }
    any
}

/// One corner's two bits of occlusion, in their place, from the layer in front of a face. The model is taken to go on
/// past its sides as it ends there, so that a row of stairs has one crease.
fn darkness(voxels: &DetailVoxels, side: Side, front: usize, [u, v]: [usize; 2], corner: usize) -> u8 {
    let step = |at: usize, far: usize| if far == 1 { (at + 1).min(DETAIL_EDGE - 1) } else { at.saturating_sub(1) };
    let shades = |u, v| u8::from(voxels[detail_index(in_plane(side, front, u, v))].shades());
    let wide = step(u, corner & 1);
    let high = step(v, corner >> 1);
    let sides = shades(wide, v) + shades(u, high);
    (if sides == 2 { 3 } else { sides + shades(wide, high) }) << (2 * corner)
}

/// Takes the faces out of a plane as rectangles. None is stretched along a way in which its shade changes.
fn merge(plane: &mut Plane, depth: usize, faces: &mut Vec<DetailFace>) {
    for v in 0..DETAIL_EDGE {
        for u in 0..DETAIL_EDGE {
            let look = plane[v][u];
            let Some((block, hollow, occlusion)) = look else { continue };
            let [widest, highest] = [(occlusion ^ occlusion >> 2) & 0x33, (occlusion ^ occlusion >> 4) & 0xf]
                .map(|change| if change == 0 { DETAIL_EDGE } else { 1 });
            let width = plane[v][u..].iter().take(widest).take_while(|&&next| next == look).count();
            let is_alike = |row: &&[Look; DETAIL_EDGE]| row[u..u + width].iter().all(|&next| next == look);
            let height = plane[v..].iter().take(highest).take_while(is_alike).count();
            plane[v..v + height].iter_mut().for_each(|row| row[u..u + width].fill(None));
            let corner = [u as u8, v as u8];
            let size = [width as u8, height as u8];
            faces.push(DetailFace { block, depth: depth as u8, corner, size, hollow, occlusion });
        }
    }
}

/// The faces with no like face before them along either way of their plane: each must start a rectangle of its own.
/// It counts the faces of sealed spaces too, so for a model that has those it is an estimate.
pub fn lower_bound(solid: &VoxelMask) -> u32 {
    let row = |y: isize, z: isize| match (0..16).contains(&y) && (0..16).contains(&z) {
        true => solid[(y * 16 + z) as usize],
        false => 0,
    };
    let mut count = 0;
    for (y, z) in (0..16).flat_map(|y| (0..16).map(move |z| (y, z))).filter(|&(y, z)| row(y, z) != 0) {
        for way in [-1, 1] {
            let along_x = |y, z| row(y, z) & !(if way == 1 { row(y, z) >> 1 } else { row(y, z) << 1 });
            let along_y = |z| row(y, z) & !row(y + way, z);
            let along_z = |y| row(y, z) & !row(y, z + way);
            count += (along_x(y, z) & !along_x(y - 1, z) & !along_x(y, z - 1)).count_ones();
            count += (along_y(z) & !along_y(z - 1) & !(along_y(z) << 1)).count_ones();
            count += (along_z(y) & !along_z(y - 1) & !(along_z(y) << 1)).count_ones();
        }
    }
    count
}
