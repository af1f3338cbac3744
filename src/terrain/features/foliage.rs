//! Wood and leaves. From afar a crown is clumps, and when you shrink those are twigs with leaves on them.

use glam::DVec3;

use super::{
    builder::{FeatureBuilder, GOLDEN_ANGLE, heading, spread, turned},
    solid::{Form, Over, Solid},
};
use crate::field::Seed;

/// Voxels up to this size show twigs, each with a spray of leaves, and those up to the second show each leaf.
const TWIGS: f64 = 0.25;
const LEAVES: f64 = 0.125;
/// In blocks: the length of a leaf, and the width of a ridge of bark.
const LEAF: f64 = 0.62;
const RIDGE: f64 = 0.3;
/// A clump of a greater radius, in blocks, is a cluster of smaller ones.
const LARGEST_CLUMP: f64 = 4.6;

impl FeatureBuilder<'_> {
    /// A trunk or a bough. Coarse voxels leave out what is much thinner than they are.
    pub(super) fn bough(&mut self, ends: [DVec3; 2], radii: [f64; 2]) {
        if radii[0] < self.voxel_size * if self.voxel_size > 1.0 { 0.4 } else { 0.14 } {
            return;
        }
        let line = (ends[1] - ends[0]).abs();
        let axis = if line.y * 1.5 >= line.max_element() || self.voxel_size > 1.0 { 1 } else { line.max_position() };
        let has_bark = self.voxel_size <= LEAVES && radii[0] > 0.2;
        let furrows = if has_bark { (radii[0] * std::f64::consts::PI / RIDGE).clamp(3.0, 60.0) as u8 * 2 } else { 0 };
        self.furrowed(ends, radii, self.feature.wood[axis], furrows);
    }

    /// A trunk through these points, which thins from the first radius to the second, on roots that grip the ground.
    /// From afar it is a pole, as tall as the share of the tree that is `bare`.
    pub(super) fn trunk(&mut self, points: &[DVec3], radii: [f64; 2], bare: f64) {
        let radii = radii.map(|share| share * self.size);
        let mut way = self.heading();
        let spans = [(); 5].map(|()| self.dice.between(2.2, 3.8));
        let foot = self.up(0.0) - self.sky() * (radii[0] * 2.0 + 0.7f64.min(self.size / 8.0));
        if self.voxel_size > 1.0 && radii[0] < self.voxel_size * 0.4 {
            self.stem(self.up(bare), self.feature.trunk);
            return;
        }
        let radius = |index: usize| radii[0] + (radii[1] - radii[0]) * index as f64 / points.len() as f64;
        for (index, &to) in points.iter().enumerate() {
            let from = index.checked_sub(1).map_or(foot, |last| points[last]);
            self.bough([from, to], [radius(index), radius(index + 1)]);
        }
        for span in spans.into_iter().filter(|_| radii[0] >= self.voxel_size * 0.62).collect::<Vec<_>>() {
            way = turned(way, GOLDEN_ANGLE);
            let knee = self.root + self.along_ground(way) * (radii[0] * span * 0.5) + DVec3::Y * radii[0] * 0.1;
            let tip = self.root + self.along_ground(way) * (radii[0] * span) - DVec3::Y * (radii[0] * 0.5 + 0.3);
            self.bough([self.root + DVec3::Y * radii[0] * 1.5, knee], [radii[0] * 0.62, radii[0] * 0.42]);
            self.bough([knee, tip], [radii[0] * 0.42, radii[0] * 0.2]);
        }
    }

    /// A clump of leaves. Its radius is a share of the tree's size.
    pub(super) fn clump(&mut self, centre: DVec3, radius: f64, flatness: f64) {
        let radius = radius * self.size;
        let seed = Seed(self.dice.unit().to_bits());
        if radius <= LARGEST_CLUMP {
            return self.leaves(centre, radius, flatness, seed);
        }
        for (index, way) in (0..).zip(spread(9, heading(&mut seed.dice()))) {
            let seed = seed.with(index);
            let out = way * DVec3::new(1.0, flatness, 1.0) * radius * 0.62;
            self.leaves(centre + out, radius * seed.dice().between(0.38, 0.5), flatness.min(0.8), seed);
        }
    }

    fn leaves(&mut self, centre: DVec3, radius: f64, flatness: f64, seed: Seed) {
        let radii = DVec3::new(radius, radius * flatness, radius);
        if self.voxel_size > TWIGS || radius < LEAF {
            let radii = radii.max(DVec3::splat(self.voxel_size * 0.62));
            return self.add(Solid::Blob { centre, radii }, self.block, Over::Clear);
        } else if !self.shows(centre, radius + LEAF) {
            return;
        }
        let count = (radius * radius * (3.0 + 5.0 * flatness)).clamp(10.0, 240.0) as usize;
        for (index, way) in spread(count, heading(&mut seed.dice())).enumerate() {
            let mut dice = seed.with(index as i64).dice();
            let tip = centre + (way + heading(&mut dice) * 0.12) * radii * dice.between(0.68, 0.88);
            let start = centre.lerp(tip, (1.0 - 1.5 / radius).max(0.25));
            if index % 2 == 0 && self.voxel_size <= LEAVES {
                self.taper([centre, tip], [0.05 + radius * 0.015, 0.03], self.feature.trunk);
            }
            self.spray([start, tip], LEAF * 2.0, DVec3::Y + way * 0.7);
        }
    }

    /// A flat bough of leaves, so wide in blocks: that of a palm, a spruce or a willow.
    pub(super) fn frond(&mut self, ends: [DVec3; 2], width: f64, up: DVec3) {
        if self.voxel_size > TWIGS {
            let over = (ends[1] - ends[0]) * 0.12;
            let thickness = (width * 0.3).max(self.voxel_size * 1.3);
            return self.form(Form::Oval, [ends[0] - over, ends[1] + over], up, [width, thickness], self.block);
        }
        if self.voxel_size <= LEAVES {
            self.taper(ends, [0.05, 0.03], self.feature.trunk);
        }
        self.spray(ends, width, up);
    }

    /// Leaves in pairs along a line.
    fn spray(&mut self, [from, to]: [DVec3; 2], width: f64, up: DVec3) {
        let length = from.distance(to);
        let along = (to - from).normalize_or(DVec3::X);
        if !self.shows((from + to) / 2.0, length / 2.0 + width) {
            return;
        } else if self.voxel_size > LEAVES {
            return self.form(Form::Leaf, [from, to + along * 0.3], up, [width * 0.8, 0.05], self.block);
        }
        let across = along.cross(up).normalize_or(along.any_orthonormal_vector());
        let up = across.cross(along);
        let pairs = (length / (LEAF * 0.62)).clamp(1.0, 40.0) as usize;
        let size = [LEAF * 0.55, 0.035];
        for (pair, side) in (0..pairs).flat_map(|pair| [(pair, -1.0), (pair, 1.0)]) {
            let share = (pair as f64 + 0.5 + side * 0.2) / pairs as f64;
            let foot = from.lerp(to, share);
            let way = across * side + along * 0.55 - up * (0.1 + 0.12 * (pair % 3) as f64);
            self.form(Form::Leaf, [foot, foot + way.normalize() * width * (0.6 - 0.15 * share)], up, size, self.block);
        }
        self.form(Form::Leaf, [to, to + along * LEAF * 0.8], up, size, self.block);
    }
}
