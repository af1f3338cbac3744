//! Turns a padded chunk into quads, group by group.

use super::{
    ChunkMesh, Group, Light, Quad, Style, Tints, caps,
    corners::Corners,
    details::DetailMesher,
    faces::{Faces, in_front},
    liquid,
    masks::{Masks, nine, row_index},
    merge::{merge, rectangle, shape},
    occlusion::OCCLUSION,
    tints,
};
use crate::{
    simd::simd,
    voxel::{Block, DetailedVoxel, Draw, EDGE, Padded, Side, ones},
};

/// The buffers that meshing needs. Keep one for each thread.
#[derive(Default)]
pub struct Mesher {
    masks: Box<Masks>,
    faces: Box<Faces>,

    quads: Vec<Quad>,
    details: DetailMesher,
}

impl Mesher {
    /// The faces of a chunk that can be seen, merged. The mesh's shading is left neutral.
    ///
    /// A face is hidden by an opaque neighbour, and by one that is drawn the same way, except that different
    /// translucent blocks show their faces to each other.
    pub fn mesh(&mut self, voxels: &Padded, style: Style) -> ChunkMesh {
        self.mesh_with(voxels, &[], style)
    }

    /// Like [`Self::mesh`], with models at some of the padded voxels.
    pub fn mesh_with(&mut self, voxels: &Padded, models: &[([usize; 3], &DetailedVoxel)], style: Style) -> ChunkMesh {
        self.masks.read(voxels, style.level);
        self.quads.clear();

        let mut corners = Corners::new(style.light);
        self.details.mesh(voxels, models, &mut self.masks, &mut corners, style);
        let mut ends = [0; Group::COUNT];
        let mut fill = |group: Group| {
            match group {
                Group::Opaque(side) => add_faces(self, voxels, style, &mut corners, Draw::Opaque, side),
                Group::CutOut(side) => add_faces(self, voxels, style, &mut corners, Draw::CutOut, side),
                Group::Cap(side) if style.caps => add_caps(self, voxels, style.light, side),
                Group::Cap(_) => {}
                Group::Plant => self.add_plants(voxels, style.light),
                Group::Liquid | Group::Translucent => {
                    let draw = if group == Group::Liquid { Draw::Liquid } else { Draw::Translucent };
                    Side::ALL.into_iter().for_each(|side| add_faces(self, voxels, style, &mut corners, draw, side));
                }
            }
            self.quads.append(self.details.quads(group));
            ends[group.index()] = self.quads.len() as u32;
        };
        [Group::Opaque, Group::Cap, Group::CutOut]
            .into_iter()
            .flat_map(|group| Side::ALL.map(group))
            .for_each(&mut fill);
        [Group::Plant, Group::Liquid, Group::Translucent].into_iter().for_each(fill);
        let mut mesh = ChunkMesh {
            quads: self.quads.clone(),
            ends,
            shading: Box::default(),
            cores: self.masks.cores(),
            tints: Tints::default(),
        };
        liquid::regroup(&mut mesh);
        style.light.into_iter().for_each(|light| tints::paint(&mut mesh, light));
        mesh
    }

    /// Two crossed pictures for each plant that does not stand on another.
    fn add_plants(&mut self, voxels: &Padded, light: Option<&Light>) {
        let plants = self.masks.rows(Draw::Plant);
        for y in ones(self.masks.layers(Draw::Plant)) {
            for z in 0..EDGE {
                for x in ones(((plants[row_index(y + 1, z + 1)] & !plants[row_index(y, z + 1)]) >> 1) as u32) {
                    let surface = voxels.0[Padded::index(x + 1, y + 1, z + 1)].id() as u32;
                    let light = light.map_or(Quad::DAYLIGHT, |light| light.flat([x as i32, y as i32, z as i32]));
                    self.quads.extend([6, 7].map(|way| Quad { shape: shape([x, y, z], way), surface, light, drop: 0 }));
                }
            }
        }
    }

    /// Adds the faces of one class that look towards `side`, whose axis is `AXIS`.
    #[inline(always)]
    fn add_faces<const AXIS: usize>(
        &mut self,
        voxels: &Padded,
        style: Style,
        corners: &mut Corners,
        draw: Draw,
        side: Side,
    ) {
        let masks = &*self.masks;
        self.faces.find::<AXIS>(voxels, masks, draw, side);
        let occlusion_bits = if style.occlusion && draw != Draw::Liquid { 0xff } else { 0 };
        let blank = Quad { shape: shape([0; 3], side as usize), surface: 0, light: corners.plain(), drop: 0 };
        for depth in 0..EDGE {
            if draw != Draw::Opaque && self.details.any() {
                self.faces.drop_hidden(depth, |voxel| self.details.closes(voxel, side));
            }
            let found = self.faces.plane(depth);
            if found.is_empty() {
                continue;
            }
            // Several short loops keep their values in registers, where one long one would not.
            let first = self.quads.len();
            self.quads.reserve(found.len());
            for &voxel in found {
                let mut face = Quad { shape: blank.shape | u32::from(voxel), ..blank };
                let [x, y, z] = face.voxel();
                let occlusion =
                    OCCLUSION[nine::<AXIS>(&masks.occluders, in_front::<AXIS>([x, y, z], side))] & occlusion_bits;
                face.surface = voxels.0[Padded::index(x + 1, y + 1, z + 1)].id() as u32 | u32::from(occlusion) << 16;
                self.quads.push(face);
            }
            let faces = &mut self.quads[first..];
            for face in faces.iter_mut().take(if masks.has(Draw::Liquid) { usize::MAX } else { 0 }) {
                let [x, y, z] = in_front::<AXIS>(face.voxel(), side);
                face.surface |= u32::from(voxels.0[Padded::index(x, y, z)].is_liquid()) * Quad::WET;
            }
            corners.shade::<AXIS>(faces, side);
            if draw == Draw::Liquid {
                liquid::shape_surface(faces, voxels, style.light, side);
            }
            if self.faces.any_touch(depth) {
                let merged = merge::<AXIS>(faces).len();
                self.quads.truncate(first + merged);
            }
        }
    }
}

simd! {
    fn add_faces(mesher: &mut Mesher, voxels: &Padded, style: Style, corners: &mut Corners, draw: Draw, side: Side) {
        match side.axis() {
            _ if mesher.masks.layers(draw) == 0 => {}
            0 => mesher.add_faces::<0>(voxels, style, corners, draw, side),
            1 => mesher.add_faces::<1>(voxels, style, corners, draw, side),
            _ => mesher.add_faces::<2>(voxels, style, corners, draw, side),
        }
    }

    fn add_caps(mesher: &mut Mesher, voxels: &Padded, light: Option<&Light>, side: Side) {
        let Mesher { masks, quads, .. } = mesher;
        let opaque = [masks.rows(Draw::Opaque), masks.hiders()];
        match side.axis() {
            0 => caps::add::<0>(voxels, opaque, light, side, quads),
            1 => caps::add::<1>(voxels, opaque, light, side, quads),
            _ => caps::add::<2>(voxels, opaque, light, side, quads),
        }
    }
}

impl ChunkMesh {
    /// The six caps of a chunk that is all `block`, in daylight. Air, plants, liquids and glass have none.
    pub fn solid(block: Block) -> Self {
        let mut mesh = Self { cores: [if block.is_opaque() { u32::MAX } else { 0 }; _], ..Self::default() };
        if matches!(block.draw(), Draw::Opaque | Draw::CutOut) {
            for side in Side::ALL {
                let mut voxel = [0; 3];
                voxel[side.axis()] = if side.is_positive() { EDGE - 1 } else { 0 };
                let shape = rectangle(voxel, side, [EDGE; 2]);
                mesh.quads.push(Quad { shape, surface: block.id() as u32, light: Quad::DAYLIGHT, drop: 0 });
                mesh.ends[Group::Cap(side).index()..].fill(mesh.quads.len() as u32);
            }
        }
        mesh
    }

    /// Whether it has any quad but caps.
    pub fn has_faces(&self) -> bool {
        Side::ALL.into_iter().map(|side| self.group(Group::Cap(side)).len()).sum::<usize>() < self.quads.len()
    }
}
