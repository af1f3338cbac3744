//! The faces of a model's shaped and carved voxels, in sixteenths.

use std::sync::Arc;

use glam::{IVec3, USizeVec3};
use rustc_hash::FxHashMap;

use super::face::{Face, join};
use crate::{
    model::PlacedModel,
    voxel::{Block, DETAIL_EDGE, Detail, DetailBox, Shade, Side, VoxelBox, VoxelPos},
};

const UNITS: i32 = DETAIL_EDGE as i32;

/// A box of a model, and the layer of voxels around it.
pub struct Surroundings {
    region: VoxelBox,
    /// In the order of [`VoxelBox::iter`], with air where there is a shape or a carving.
    pub cubes: Vec<Block>,
    models: FxHashMap<VoxelPos, Arc<Detail>>,
}

impl Surroundings {
    pub fn read(model: PlacedModel<'_>, region: VoxelBox, has_details: bool) -> Self {
        let around = region.grown(1);
        let mut cubes = model.read(around);
        let mut models = FxHashMap::default();
        for (at, detail) in if has_details { model.details(around) } else { Vec::new() } {
            cubes[around.index_of(at)] = detail.as_uniform().unwrap_or(Block::AIR);
            models.extend(detail.as_uniform().is_none().then_some((at, detail)));
        }
        Self { region, cubes, models }
    }

    pub fn has_model(&self, at: VoxelPos) -> bool {
        !self.models.is_empty() && self.models.contains_key(&at)
    }

    fn cube(&self, at: VoxelPos) -> Block {
        self.cubes[self.region.grown(1).index_of(at)]
    }

    /// The faces that the game draws of the box's models.
    pub fn model_faces(&self) -> Vec<Face> {
        let mut faces = Vec::new();
        for (at, model) in self.region.iter().filter_map(|at| Some((at, self.models.get(&at)?))) {
            let all = model.faces(Shade::Broad);
            for side in Side::ALL {
                let cover = self.models.get(&at.step(side)).map(|next| &next.cover[side.opposite() as usize]);
                let is_walled = self.cube(at.step(side)).is_opaque();
                let outer =
                    all.outer(side).iter().filter(|face| !is_walled && cover.is_none_or(|it| !face.within(it).0));
                for face in outer.chain(all.inner(side)) {
                    let mut within = USizeVec3::from(face.corners(side)[0]).as_ivec3();
                    within[side.axis()] -= i32::from(side.is_positive());
                    faces.push(Face::new(
                        face.block,
                        side,
                        UNITS,
                        at.0.as_ivec3() * UNITS + within,
                        face.size.map(i32::from),
                    ));
                }
            }
        }
        faces
    }

    /// The part of a watertight skin that is on the box's models, or on its cubes where they face one.
    pub fn model_skin(&self) -> Vec<Face> {
        let mut faces = Vec::new();
        for at in self.region.iter().filter(|_| !self.models.is_empty()) {
            let own = self.models.get(&at);
            let cube = self.cube(at);
            let mut found = Vec::new();
            for side in Side::ALL.into_iter().filter(|_| own.is_some() || cube.is_solid()) {
                let next = self.models.get(&at.step(side));
                let next_cube = self.cube(at.step(side));
                if own.is_none() && next.is_none() {
                    continue;
                }
                for place in DetailBox::WHOLE.places() {
                    let within = USizeVec3::from(place).as_ivec3();
                    let ahead = within + side.normal().as_ivec3();
                    let wrapped = ahead.rem_euclid(IVec3::splat(UNITS));
                    let (model, plain) = if wrapped == ahead { (own, cube) } else { (next, next_cube) };
                    let block = own.map_or(cube, |model| model.get(place));
                    let front = model.map_or(plain, |model| model.get(wrapped.as_usizevec3().into()));
                    if block != Block::AIR && !front.is_solid() {
                        found.push(Face::new(block, side, UNITS, at.0.as_ivec3() * UNITS + within, [1, 1]));
                    }
                }
            }
            if !found.is_empty() {
                for along in 0..2 {
                    join(&mut found, along);
                }
                faces.append(&mut found);
            }
        }
        faces
    }
}
