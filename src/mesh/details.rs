//! The quads of a chunk's models: their own faces, and what shows through them of the cubes beside them.

use super::{
    Group, Quad, Style,
    corners::Corners,
    detail_budget::{Drawn, within_budget},
    detail_light::HollowLight,
    masks::{Masks, nine},
    merge::shape,
    occlusion::OCCLUSION,
};
use crate::{
    simd::simd,
    voxel::{Block, Detail, DetailFace, DetailedVoxel, Draw, EDGE, Level, PADDED, Padded, Side},
};

/// What is known of a padded voxel that has a model.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// One more than its place among the models; 0 where there is none.
    model: u16,
    closed_sides: u8,
}

#[derive(Default)]
pub struct DetailMesher {
    /// For each padded voxel. It is empty until a chunk has models.
    slots: Vec<Slot>,
    /// The slots in use.
    used: Vec<u16>,
    quads: [Vec<Quad>; Group::COUNT],
}

/// A model in the padded chunk.
struct Placed<'a> {
    at: [usize; 3],
    real: &'a Detail,
    /// Nothing, if it is a neighbour's.
    drawn: Option<Drawn<'a>>,
    /// The light of each of its real hollows, where that is known.
    lights: &'a [HollowLight],
}

/// One chunk's models on their way to quads.
struct Pass<'a, 'b> {
    voxels: &'a Padded,
    masks: &'a Masks,
    slots: &'a [Slot],
    models: &'a [Placed<'a>],
    corners: &'a mut Corners<'b>,
    quads: &'a mut [Vec<Quad>; Group::COUNT],
    occlusion_bits: u8,
    has_cut_outs: bool,
}

impl DetailMesher {
    /// Makes the quads of the models, and tells `masks` where they are.
    pub fn mesh(
        &mut self,
        voxels: &Padded,
        models: &[([usize; 3], &DetailedVoxel)],
        masks: &mut Masks,
        corners: &mut Corners,
        style: Style,
    ) {
        self.used.drain(..).for_each(|index| self.slots[usize::from(index)] = Slot::default());
        if models.is_empty() {
            return;
        }
        self.slots.resize(PADDED.pow(3), Slot::default());
        let is_own = |at: [usize; 3]| at.iter().all(|at| (1..=EDGE).contains(at));
        let mut drawn =
            within_budget(models.iter().filter(|(at, _)| is_own(*at)).map(|(_, detail)| *detail)).into_iter();
        let mut placed = Vec::with_capacity(models.len());
        for &(at, detail) in models {
            let drawn = if is_own(at) { drawn.next() } else { None };
            placed.push(Placed { at, real: &detail.model, drawn, lights: &[] });
            let index = Padded::index(at[0], at[1], at[2]);
            let closed_sides = drawn.map_or(&*detail.model, |drawn| drawn.model).closed_sides;
            self.slots[index] = Slot { model: placed.len() as u16, closed_sides };
            self.used.push(index as u16);
            masks.add_model(at, detail.model.is_bulky());
        }
        if let Some(lights) = style.light.and_then(|light| light.hollows.as_deref()) {
            for &([x, y, z], first) in &lights.models {
                let slot = self.slots[Padded::index(x.into(), y.into(), z.into())];
                if let Some(model) = placed.get_mut(usize::from(slot.model).wrapping_sub(1)) {
                    model.lights = &lights.hollows[first as usize..][..model.real.hollows.len()];
                }
            }
        }
        add_models(&mut Pass {
            voxels,
            masks,
            slots: &self.slots,
            models: &placed,
            corners,
            quads: &mut self.quads,
            occlusion_bits: if style.occlusion { 0xff } else { 0 },
            has_cut_outs: style.level == Level::BLOCK,
        });
    }

    /// Whether the padded chunk has models.
    #[inline(always)]
    pub fn any(&self) -> bool {
        !self.used.is_empty()
    }

    /// Whether a model at a voxel of the chunk, or in front of it, closes its face towards `side`.
    pub fn closes(&self, [x, y, z]: [usize; 3], side: Side) -> bool {
        let index = Padded::index(x + 1, y + 1, z + 1);
        let front = self.slots[step(index, side)].closed_sides >> side.opposite() as u8;
        (self.slots[index].closed_sides >> side as u8 | front) & 1 == 1
    }

    pub fn quads(&mut self, group: Group) -> &mut Vec<Quad> {
        &mut self.quads[group.index()]
    }
}

#[inline(always)]
fn step(index: usize, side: Side) -> usize {
    if side.is_positive() { index + Padded::STRIDES[side.axis()] } else { index - Padded::STRIDES[side.axis()] }
}

simd! {
    fn add_models(pass: &mut Pass) {
        for model in pass.models {
            let Some(drawn) = model.drawn else { continue };
            pass.add_side::<0>(model, drawn, Side::East);
            pass.add_side::<0>(model, drawn, Side::West);
            pass.add_side::<1>(model, drawn, Side::Up);
            pass.add_side::<1>(model, drawn, Side::Down);
            pass.add_side::<2>(model, drawn, Side::South);
            pass.add_side::<2>(model, drawn, Side::North);
        }
    }
}

impl Pass<'_, '_> {
    /// Adds all that looks towards `side`, whose axis is `AXIS`.
    #[inline(always)]
    fn add_side<const AXIS: usize>(&mut self, model: &Placed, drawn: Drawn, side: Side) {
        let [x, y, z] = model.at;
        let index = Padded::index(x, y, z);
        let place = shape([x - 1, y - 1, z - 1], side as usize);

        let outer = drawn.faces.outer(side);
        let ahead = step(index, side);
        let block_ahead = self.voxels.0[ahead];
        let slot = self.slots[ahead];
        if !outer.is_empty() && !block_ahead.is_opaque() && slot.closed_sides >> side.opposite() as u8 & 1 == 0 {
            let mut front = model.at;
            front[AXIS] = if side.is_positive() { front[AXIS] + 1 } else { front[AXIS] - 1 };
            let mut blank = self.blank::<AXIS>(place, front);
            match self.models.get(usize::from(slot.model).wrapping_sub(1)) {
                None => {
                    blank.light = self.corners.looking_into::<AXIS>(front, side);
                    outer
                        .iter()
                        .filter(|face| face.block != block_ahead)
                        .for_each(|&face| self.push(blank, face, side));
                }
                Some(next) => {
                    for &face in outer.iter().filter(|&&face| !next.hides(face, side)) {
                        let meets =
                            |hollow: &crate::voxel::Hollow| face.within(&hollow.mouths[side.opposite() as usize]).1;
                        let hollow =
                            if next.lights.len() > 1 { next.real.hollows.iter().position(meets) } else { None };
                        blank.light = self.light_in::<AXIS>(next, hollow.unwrap_or(0), side);
                        self.push(blank, face, side);
                    }
                }
            }
        }

        let behind = self.voxels.0[step(index, side.opposite())];
        let is_lined = behind.is_opaque() || (!self.has_cut_outs && behind.draw() == Draw::CutOut);
        let inner = drawn.faces.inner(side);
        let lining = if is_lined { drawn.faces.lining(side) } else { &[] };
        if inner.is_empty() && lining.is_empty() {
            return;
        }
        let mut blank = self.blank::<AXIS>(place, model.at);
        let mut lit = None;
        for (faces, block) in [(inner, None), (lining, Some(behind))] {
            for &face in faces {
                if lit != Some(face.hollow) {
                    lit = Some(face.hollow);
                    blank.light =
                        self.light_in::<AXIS>(model, if drawn.is_coarse { 0 } else { face.hollow.into() }, side);
                }
                self.push(blank, DetailFace { block: block.unwrap_or(face.block), ..face }, side);
            }
        }
    }

    /// A quad with the occlusion and wetness of faces that look into the padded voxel `front`.
    #[inline(always)]
    fn blank<const AXIS: usize>(&self, shape: u32, front: [usize; 3]) -> Quad {
        let occlusion = OCCLUSION[nine::<AXIS>(&self.masks.occluders, front)] & self.occlusion_bits;
        let is_wet = self.voxels.0[Padded::index(front[0], front[1], front[2])].is_liquid();
        let surface = u32::from(occlusion) << 16 | (u32::from(is_wet) * Quad::WET) | Quad::DETAIL;
        Quad { shape, surface, light: 0, drop: 0 }
    }

    #[inline(always)]
    fn light_in<const AXIS: usize>(&mut self, model: &Placed, hollow: usize, side: Side) -> u32 {
        match model.lights.get(hollow) {
            Some(light) => light.corners::<AXIS>(),
            None => self.corners.looking_into::<AXIS>(model.at, side),
        }
    }

    #[inline(always)]
    fn push(&mut self, blank: Quad, face: DetailFace, side: Side) {
        let group = match face.block.draw() {
            Draw::Translucent => Group::Translucent,
            Draw::CutOut if self.has_cut_outs => Group::CutOut(side),
            _ => Group::Opaque(side),
        };
        let [u, v] = face.corner.map(u32::from);
        let [width, height] = face.size.map(u32::from);
        self.quads[group.index()].push(Quad {
            shape: blank.shape | (width - 1) << 15 | (height - 1) << 20,
            surface: blank.surface | face.block.id() as u32,
            light: blank.light,
            drop: u | v << 4 | u32::from(face.depth) << 8 | u32::from(face.occlusion & self.occlusion_bits) << 13,
        });
    }
}

impl Placed<'_> {
    /// Whether it hides all of a neighbour's face that looks into it, towards `side`: with opaque voxels, or as one
    /// pane of glass does the end of the next.
    #[inline(always)]
    fn hides(&self, face: DetailFace, side: Side) -> bool {
        let model = self.drawn.map_or(self.real, |drawn| drawn.model);
        face.within(&model.cover[side.opposite() as usize]).0
            || (!face.block.is_opaque() && continues(model, face, side))
    }
}

/// Whether a model has the face's own block all over it.
fn continues(model: &Detail, face: DetailFace, side: Side) -> bool {
    let [mut min, mut max] = face.corners(side).map(|corner| corner.map(|at| at as u8));
    min[side.axis()] = if side.is_positive() { 0 } else { 15 };
    max[side.axis()] = min[side.axis()] + 1;
    face.block != Block::AIR && crate::voxel::DetailBox { min, max }.places().all(|at| model.get(at) == face.block)
}
