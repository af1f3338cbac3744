//! Light inside models. Each hollow of a model is a place of its own in the flood, linked to the open voxels and the
//! other hollows that it meets, so a wall a sixteenth thick has a light side and a dark one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    flood::{BRIGHTEST, BitCube, Detours, INNER, MARGIN, Planes, SPAN, STRIDE, Space, record_voxel},
    masks::{Rows, row_index},
};
use crate::voxel::{Detail, DetailedVoxel, Hollow, LightColour, PADDED, Side, ones};

/// A hollow of a model in the flooded cube.
struct Node<'a> {
    at: [u8; 3],
    hollow: &'a Hollow,
    /// A bit for each side on which it meets an open voxel.
    doors: u8,
    /// Its part of [`HollowGraph::links`].
    links: Range<u32>,
}

impl Node<'_> {
    /// The sides with open voxels, and those voxels.
    #[inline(always)]
    fn doors(&self) -> impl Iterator<Item = (Side, [u8; 3])> {
        ones(self.doors).map(|side| (Side::ALL[side], step(self.at, Side::ALL[side])))
    }
}

#[inline(always)]
fn step(mut at: [u8; 3], side: Side) -> [u8; 3] {
    at[side.axis()] = at[side.axis()].wrapping_add_signed(if side.is_positive() { 1 } else { -1 });
    at
}

#[inline(always)]
fn is_set(cube: &BitCube, at: [u8; 3]) -> bool {
    cube[usize::from(at[1]) * STRIDE + usize::from(at[2])] >> at[0] & 1 == 1
}

/// The same place in the padded chunk, if it is there.
fn padded(at: [u8; 3]) -> Option<[usize; 3]> {
    Some(at.map(|at| usize::from(at).wrapping_sub(INNER.start))).filter(|at| at.iter().all(|&at| at < PADDED))
}

#[derive(Default)]
pub struct HollowGraph<'a> {
    /// Each model's place, and its first node.
    models: Vec<([u8; 3], &'a Detail, u32)>,
    nodes: Vec<Node<'a>>,
    /// The side towards another node, and that node.
    links: Vec<(Side, u32)>,
}

impl<'a> HollowGraph<'a> {
    /// Closes the models' voxels in `space`, and links their hollows.
    pub fn new(models: &[([usize; 3], &'a DetailedVoxel)], space: &mut Space) -> Self {
        let mut graph = Self::default();
        let mut by_place = FxHashMap::with_capacity_and_hasher(models.len(), Default::default());
        let mut count = 0;
        for &(at, detail) in models {
            space.close(at);
            let at = at.map(|at| at as u8);
            by_place.insert(key(at), graph.models.len());
            graph.models.push((at, &detail.model, count));
            count += detail.model.hollows.len() as u32;
        }
        for &(at, model, _) in &graph.models {
            for hollow in &model.hollows {
                let mut doors = 0;
                let first = graph.links.len() as u32;
                for side in ones(hollow.sides).map(|side| Side::ALL[side]) {
                    let next = step(at, side);
                    if usize::from(next[side.axis()]) >= SPAN {
                        continue;
                    }
                    if space.is_open(next.map(usize::from)) {
                        doors |= 1 << side as u8;
                    } else if let Some(&other) = by_place.get(&key(next)) {
                        let (_, other, first) = graph.models[other];
                        let met = (first..).zip(&other.hollows).filter(|(_, it)| !it.is_lamp && hollow.meets(side, it));
                        graph.links.extend(met.map(|(node, _)| (side, node)));
                    }
                }
                graph.nodes.push(Node { at, hollow, doors, links: first..graph.links.len() as u32 });
            }
        }
        graph
    }

    fn links(&self, node: &Node) -> &[(Side, u32)] {
        &self.links[node.links.start as usize..node.links.end as usize]
    }

    /// A flood through the hollows that has not started.
    pub fn dark(&self) -> HollowFlood<'_> {
        let unlit = (0..).zip(&self.nodes).filter(|(_, node)| node.doors != 0 && !node.hollow.is_lamp);
        let unlit = unlit.map(|(index, _)| index).collect();
        HollowFlood {
            graph: self,
            light: vec![0; self.nodes.len()],
            unlit,
            sources: Vec::new(),
            last: Vec::new(),
            only: None,
        }
    }

    /// Like [`Self::dark`], for the lamps of one colour.
    pub fn dark_for(&self, colour: LightColour) -> HollowFlood<'_> {
        HollowFlood { only: Some(colour), ..self.dark() }
    }

    fn padded_models(&self) -> impl Iterator<Item = ([usize; 3], &Detail, usize)> {
        self.models.iter().filter_map(|&(at, model, first)| Some((padded(at)?, model, first as usize)))
    }

    /// Counts every model as open, so that it is given the light of its largest hollow.
    pub fn open_models(&self, open: &mut Rows) {
        self.padded_models().for_each(|([x, y, z], ..)| open[row_index(y, z)] |= 1 << x);
    }

    /// Closes the models again that light may not be smoothed across, and gathers the light of all their hollows.
    pub fn finish(
        &self,
        sky: &HollowFlood,
        lamp: &HollowFlood,
        open: &mut Rows,
        light_at: impl Fn([usize; 3]) -> u8,
    ) -> Option<HollowLights> {
        let light = |node: usize| sky.light[node] | lamp.light[node] << 4;
        let mut lights = HollowLights::default();
        for ([x, y, z], model, first) in self.padded_models() {
            let mut spaces = model.hollows.iter().filter(|hollow| !hollow.is_lamp);
            let is_thin = !model.shades && spaces.clone().count() == 1 && spaces.all(is_wide_open);
            open[row_index(y, z)] &= !(u64::from(!is_thin) << x);
            lights.models.push(([x, y, z].map(|at| at as u8), lights.hollows.len() as u32));
            for (index, node) in (first..).zip(&self.nodes[first..][..model.hollows.len()]) {
                let mut lit = HollowLight { own: light(index), beside: [0; 6], linked: 0 };
                let doors = node.doors().filter_map(|(side, at)| Some((side, padded(at)?)));
                let doors = doors.map(|(side, at)| (side, light_at(at)));
                let links = self.links(node).iter().map(|&(side, other)| (side, light(other as usize)));
                for (side, value) in doors.chain(links) {
                    let most = &mut lit.beside[side as usize];
                    *most = (*most & 0x0f).max(value & 0x0f) | (*most & 0xf0).max(value & 0xf0);
                    lit.linked |= 1 << side as u8;
                }
                lights.hollows.push(lit);
            }
        }
        (!lights.models.is_empty()).then_some(lights)
    }
}

fn key([x, y, z]: [u8; 3]) -> u32 {
    u32::from_le_bytes([x, y, z, 0])
}

fn is_wide_open(hollow: &Hollow) -> bool {
    hollow.mouths.iter().all(|mouth| mouth.iter().map(|row| row.count_ones()).sum::<u32>() > 160)
}

/// One kind of light on its way through the hollows.
pub struct HollowFlood<'a> {
    graph: &'a HollowGraph<'a>,
    /// For each node.
    light: Vec<u8>,
    /// The nodes that an open voxel may still light.
    unlit: Vec<u32>,
    /// The light that nodes have of their own, and those nodes; brightest last.
    sources: Vec<(u8, u32)>,
    /// The nodes that the last step lit.
    last: Vec<u32>,
    /// The colour of the lamps that shine, if not all do.
    only: Option<LightColour>,
}

impl HollowFlood<'_> {
    /// Gives each model's voxel the light of its largest hollow.
    pub fn record_models(&self, planes: &mut Planes) {
        for &(at, _, first) in self.graph.models.iter().filter(|(_, model, _)| !model.hollows.is_empty()) {
            record_voxel(planes, at.map(usize::from), self.light[first as usize]);
        }
    }
}

impl Detours for HollowFlood<'_> {
    fn start_in_sky(&mut self, lit: &BitCube, sky_from: &[i32; SPAN * SPAN]) {
        let nodes = &self.graph.nodes;
        let is_under_sky = |node: &Node| {
            let [x, y, z] = node.at.map(usize::from);
            y as i32 + 1 - MARGIN as i32 >= sky_from[z * SPAN + x] && !node.hollow.is_lamp
        };
        // Models come chunk by chunk, from the bottom up, so going backwards meets each before the one under it.
        let mut is_direct = vec![false; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev().filter(|(_, node)| is_under_sky(node)) {
            let mut links = self.graph.links(node).iter();
            is_direct[index] = node.doors().any(|(side, at)| side == Side::Up && is_set(lit, at))
                || links.any(|&(side, other)| side == Side::Up && is_direct[other as usize]);
            self.sources.extend(is_direct[index].then_some((BRIGHTEST, index as u32)));
        }
    }

    fn start_at_lamps(&mut self) {
        let hollows = self.graph.nodes.iter().map(|node| node.hollow);
        let shines = |hollow: &Hollow| self.only.is_none_or(|colour| colour == hollow.colour);
        let lights = hollows.map(|hollow| hollow.light.min(BRIGHTEST) * u8::from(shines(hollow)));
        self.sources = lights.zip(0..).filter(|source| source.0 > 0).collect();
        self.sources.sort_unstable();
    }

    fn step(&mut self, lit: &BitCube, light: u8, reached: &mut Vec<[u8; 3]>) {
        let graph = self.graph;
        let before = std::mem::take(&mut self.last);
        let mut reach = |index: u32| {
            if self.light[index as usize] == 0 {
                self.light[index as usize] = light;
                self.last.push(index);
            }
        };
        while let Some((_, index)) = self.sources.pop_if(|source| source.0 == light) {
            reach(index);
        }
        for node in before.into_iter().map(|index| &graph.nodes[index as usize]) {
            graph.links(node).iter().for_each(|&(_, other)| reach(other));
            reached.extend(node.doors().map(|(_, at)| at).filter(|&at| !is_set(lit, at)));
        }
        if light < BRIGHTEST {
            let is_reached = |index: &mut u32| graph.nodes[*index as usize].doors().any(|(_, at)| is_set(lit, at));
            self.unlit.extract_if(.., is_reached).for_each(reach);
        }
    }
}

/// The light in the hollows of the models of one padded chunk.
#[derive(Default)]
pub struct HollowLights {
    /// Each model's padded voxel, and where its hollows start.
    pub models: Vec<([u8; 3], u32)>,
    pub hollows: Vec<HollowLight>,
}

/// Each light has the sky in its low four bits, and lamps in the high four.
#[derive(Clone, Copy)]
pub struct HollowLight {
    own: u8,
    /// The light of what it meets on each side.
    beside: [u8; 6],
    /// A bit for each side on which it meets anything.
    linked: u8,
}

impl HollowLight {
    /// `Quad::light` for the faces in it whose axis is `AXIS`. Where light changes evenly, a corner has the mean of the
    /// four voxels around it, as a cube's does.
    #[inline(always)]
    pub fn corners<const AXIS: usize>(self) -> u32 {
        let [u, v] = Side::ALL[AXIS * 2].plane();
        let at = |side: usize| u32::from(if self.linked >> side & 1 == 1 { self.beside[side] } else { self.own });
        let wide = (at(u * 2 + 1) | at(u * 2) << 8) * 0x1_0001;
        let high = (at(v * 2 + 1) | at(v * 2) << 16) * 0x101;
        // The mean of each pair of nibbles, rounded up.
        (wide | high) - ((wide ^ high) >> 1 & 0x7777_7777)
    }
}
