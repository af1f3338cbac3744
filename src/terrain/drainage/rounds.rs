//! Work on a square of nodes in rounds, in each of which a node reads only its neighbours' last values.

use std::{hint::select_unpredictable, ops::Range};

use super::{
    lattice::WAYS,
    node::{NO_WAY, STILL_BAND, UNIT, UNREACHED, water_level},
};
use crate::simd::simd;

/// The length of an edge between neighbours, on average. Each is hashed from half to one and a half times this, so
/// that paths wander.
pub const EDGE_LENGTH: i32 = 16;

/// Nodes are worked on this many at a time, so that their values stay in the nearest cache for all six ways.
const BATCH: usize = 512;
/// The land is grown in strips of this many nodes, which is less than a row.
const STRIP: usize = 32;

/// A square of nodes, row by row. Each round spoils one more ring of them at its border.
pub struct Square {
    pub width: usize,
    pub spoilt: usize,
}

/// What the land may do at each node. Heights are in units, and slopes in units for each unit of an edge's length.
pub struct Limits<'a> {
    /// The height of each node that is fixed, and [`UNREACHED`] for the others.
    pub pinned: &'a [i32],
    pub wanted: &'a [i32],
    /// Water higher than this stands over the node as a lake.
    pub sill: &'a [i32],
    /// The node is no lower than this, however steep that makes it.
    pub ledge: &'a [i32],
    /// The lengths of each node's edges in the first three ways.
    pub lengths: &'a [Vec<i32>; 3],
    pub least: i32,
    pub steepest: &'a [i32],
}

impl Square {
    /// The index of a node's neighbour.
    #[inline(always)]
    pub fn step(&self, index: usize, way: usize) -> usize {
        index.wrapping_add_signed((WAYS[way][0] + WAYS[way][1] * self.width as i64) as isize)
    }

    /// Begins a round, and returns the rows that it can get right.
    pub fn round(&mut self) -> Range<usize> {
        self.spoilt += 1;
        self.spoilt * self.width..(self.width - self.spoilt) * self.width
    }

    fn batches(&mut self) -> impl Iterator<Item = Range<usize>> + use<> {
        let nodes = self.round();
        nodes.clone().step_by(BATCH).map(move |start| start..nodes.end.min(start + BATCH))
    }

    /// For each way, the values of the neighbours of some nodes.
    #[inline(always)]
    fn around<'a, T>(&self, values: &'a [T], nodes: &Range<usize>) -> [&'a [T]; 6] {
        std::array::from_fn(|way| &values[self.step(nodes.start, way)..][..nodes.len()])
    }

    #[inline(always)]
    fn edges<'a>(&self, lengths: &'a [Vec<i32>; 3], nodes: &Range<usize>) -> [&'a [i32]; 6] {
        let start = |way: usize| if way < 3 { nodes.start } else { self.step(nodes.start, way) };
        std::array::from_fn(|way| &lengths[way % 3][start(way)..][..nodes.len()])
    }

    /// Grows the land outward from the pins. A node takes the lowest height that a neighbour offers, and every offer
    /// is above that neighbour, so there is no pit.
    pub fn grow(&mut self, limits: &Limits<'_>, rounds: usize) -> Vec<i32> {
        let mut heights = limits.pinned.to_vec();
        let mut next = heights.clone();
        // Most of the land settles long before the last round, and is left alone until a neighbour moves.
        let mut due = vec![true; heights.len().div_ceil(STRIP)];
        for _ in 0..rounds {
            let nodes = self.round();
            due = grow_once(self, limits, &heights, nodes, &due, &mut next);
            std::mem::swap(&mut heights, &mut next);
        }
        heights
    }

    /// The way in which each node that is not pinned falls most steeply.
    pub fn ways(&mut self, limits: &Limits<'_>, heights: &[i32]) -> Vec<u8> {
        let mut ways = vec![NO_WAY; heights.len()];
        self.batches().for_each(|nodes| find_ways(self, limits, heights, nodes, &mut ways));
        ways
    }

    /// For each node, its own weight and those of all that drain through it from at most `rounds` steps upstream.
    pub fn gather(&mut self, ways: &[u8], weights: &[u16], rounds: usize) -> Vec<u16> {
        let mut sums = weights.to_vec();
        let mut next = sums.clone();
        for _ in 0..rounds {
            self.batches().for_each(|nodes| gather_once(self, ways, weights, &sums, nodes, &mut next));
            std::mem::swap(&mut sums, &mut next);
        }
        sums
    }

    /// Clears each mark that has a cleared neighbour, some times over.
    pub fn erode(&mut self, marks: &mut Vec<u8>, rounds: usize) {
        let mut next = marks.clone();
        for _ in 0..rounds {
            let nodes = self.round();
            next[nodes.clone()].copy_from_slice(&marks[nodes.clone()]);
            for beside in self.around(marks, &nodes) {
                next[nodes.clone()].iter_mut().zip(beside).for_each(|(next, beside)| *next &= beside);
            }
            std::mem::swap(marks, &mut next);
        }
    }

    /// Lowers each value to the lowest of its neighbours' plus `step`, some times over.
    pub fn spread(&mut self, values: &mut Vec<f32>, step: f32, rounds: usize) {
        let mut next = values.clone();
        for _ in 0..rounds {
            self.batches().for_each(|nodes| spread_once(self, values, step, nodes, &mut next));
            std::mem::swap(values, &mut next);
        }
    }
}

/// Grows [`STRIP`] nodes from `start`, and returns whether any has moved.
#[inline(always)]
fn grow_strip(square: &Square, limits: &Limits<'_>, heights: &[i32], start: usize, next: &mut [i32]) -> bool {
    let own = &heights[start..][..STRIP];
    let wanted = &limits.wanted[start..][..STRIP];
    let sill = &limits.sill[start..][..STRIP];
    let steepest = &limits.steepest[start..][..STRIP];
    let mut lowest = [UNREACHED; STRIP];
    for way in 0..6 {
        let neighbour = square.step(start, way);
        let beside = &heights[neighbour..][..STRIP];
        let lengths = &limits.lengths[way % 3][if way < 3 { start } else { neighbour }..][..STRIP];
        for index in 0..STRIP {
            // An offer is above the neighbour, so that of an unreached one is never taken.
            let from = beside[index];
            let length = lengths[index];
            let still = water_level(from.wrapping_add(UNIT - STILL_BAND)).max(from).wrapping_add(1);
            let sloping = from.wrapping_add(limits.least.wrapping_mul(length));
            let low = select_unpredictable(from > sill[index], still, sloping);
            let offer = wanted[index].min(from.wrapping_add(steepest[index].wrapping_mul(length))).max(low);
            lowest[index] = lowest[index].min(offer);
        }
    }
    let pinned = &limits.pinned[start..][..STRIP];
    let ledge = &limits.ledge[start..][..STRIP];
    let mut moved = 0;
    for index in 0..STRIP {
        let offer = select_unpredictable(pinned[index] == UNREACHED, lowest[index], UNREACHED);
        next[index] = own[index].min(offer).max(ledge[index]);
        moved |= next[index] ^ own[index];
    }
    moved != 0
}

simd! {
    /// Grows the strips that are `due`, and returns those that the next round must grow.
    fn grow_once<'a>(square: &Square, limits: &Limits<'a>, heights: &[i32], nodes: Range<usize>, due: &[bool], next: &mut [i32]) -> Vec<bool> {
        let mut due_next = vec![false; due.len()];
        for start in (nodes.start / STRIP..nodes.end.div_ceil(STRIP)).filter(|&strip| due[strip]).map(|strip| strip * STRIP) {
            let is_spoilt = (start + square.spoilt) % square.width + STRIP <= 2 * square.spoilt;
            if !is_spoilt && grow_strip(square, limits, heights, start, &mut next[start..][..STRIP]) {
                for row in [start - square.width, start, start + square.width] {
                    due_next[(row - 1) / STRIP..=(row + STRIP) / STRIP].fill(true);
                }
            }
        }
        due_next
    }

    fn find_ways<'a>(square: &Square, limits: &Limits<'a>, heights: &[i32], nodes: Range<usize>, ways: &mut [u8]) {
        let count = nodes.len();
        let [pinned, own] = [limits.pinned, heights].map(|all| &all[nodes.start..][..count]);
        let ways = &mut ways[nodes.start..][..count];
        // A positive slope's bits sort as it does. The way rides in the lowest, so that an integer maximum finds both.
        let best = &mut [i32::from(NO_WAY); BATCH][..count];
        let edges = square.edges(limits.lengths, &nodes);
        for (way, beside) in square.around(heights, &nodes).into_iter().enumerate() {
            let beside = &beside[..count];
            let lengths = &edges[way][..count];
            for index in 0..count {
                let slope = own[index].wrapping_sub(beside[index]) as f32 / lengths[index] as f32;
                best[index] = best[index].max(slope.to_bits() as i32 & !7 | way as i32);
            }
        }
        for index in 0..count {
            let drains = (pinned[index] == UNREACHED) & (own[index] != UNREACHED);
            ways[index] = if drains { best[index] as u8 & 7 } else { NO_WAY };
        }
    }

    fn gather_once(square: &Square, ways: &[u8], weights: &[u16], sums: &[u16], nodes: Range<usize>, next: &mut [u16]) {
        let next = &mut next[nodes.clone()];
        next.copy_from_slice(&weights[nodes.clone()]);
        for (way, (ways, sums)) in square.around(ways, &nodes).into_iter().zip(square.around(sums, &nodes)).enumerate() {
            let back = (way as u8 + 3) % 6;
            for ((next, &their_way), &sum) in next.iter_mut().zip(ways).zip(sums) {
                *next = next.saturating_add(if their_way == back { sum } else { 0 });
            }
        }
    }

    fn spread_once(square: &Square, values: &[f32], step: f32, nodes: Range<usize>, next: &mut [f32]) {
        let count = nodes.len();
        let [a, b, c, d, e, f] = square.around(values, &nodes).map(|beside| &beside[..count]);
        let own = &values[nodes.start..][..count];
        let next = &mut next[nodes.start..][..count];
        let lower = |a: f32, b: f32| if b < a { b } else { a };
        for i in 0..count {
            next[i] = lower(own[i], lower(lower(lower(a[i], b[i]), lower(c[i], d[i])), lower(e[i], f[i])) + step);
        }
    }
}
