//! What grows in caves, and what you find when you shrink. Lengths are shares of the feature's size.

use glam::DVec3;

use super::{
    builder::{FeatureBuilder, GOLDEN_ANGLE, QUARTER_TURN, SIXTH_TURN, heading, spread, turned},
    solid::Form,
};
use crate::{field::Seed, voxel::Block};

impl FeatureBuilder<'_> {
    fn stalk(&mut self, ends: [DVec3; 2], radii: [f64; 2], block: Block) {
        self.taper(ends, radii.map(|share| share * self.size), block);
    }

    fn flat(&mut self, form: Form, ends: [DVec3; 2], up: DVec3, size: [f64; 2], block: Block) {
        self.form(form, ends, up, size.map(|share| share * self.size), block);
    }

    /// A round form, lying across `up`.
    fn round(&mut self, form: Form, centre: DVec3, up: DVec3, [width, thickness]: [f64; 2], block: Block) {
        let half = up.normalize().any_orthonormal_vector() * (width * self.size / 2.0);
        self.flat(form, [centre - half, centre + half], up, [width, thickness], block);
    }

    /// Whether its voxels can show what is this share of its size.
    fn resolves(&self, share: f64) -> bool {
        share * self.size >= self.voxel_size
    }

    pub(super) fn mushroom(&mut self) {
        let mut way = self.heading();
        let width = self.dice.between(0.6, 1.05);
        let top = self.at(0.7, way, 0.08);
        let tilt = self.sky() + way * 0.2;
        self.stalk([self.up(-0.25), top], [0.1, 0.06], self.feature.trunk);
        self.round(Form::Dome, top, tilt, [width, 0.62], self.block);
        for spot in 0..if self.resolves(0.07) { 7 } else { 0 } {
            way = turned(way, GOLDEN_ANGLE);
            let out = 0.25 + 0.09 * f64::from(spot);
            let flat = way - tilt * way.dot(tilt) / tilt.length_squared();
            let at = top + (flat * out * width / 2.0 + tilt * (1.0 - out * out).sqrt() * 0.29) * self.size;
            self.stalk([at, at + tilt * self.size * 0.005], [0.045; 2], self.feature.trunk);
        }
    }

    /// Dripstone, with two lesser ones beside it.
    pub(super) fn spike(&mut self) {
        self.stalk([self.up(-0.25), self.up(0.35)], [0.2, 0.09], self.block);
        self.stalk([self.up(0.35), self.up(1.0)], [0.09, 0.012], self.block);
        for _ in 0..2 {
            let way = self.heading();
            let rise = self.dice.between(0.2, 0.5);
            if self.resolves(0.12) {
                self.stalk([self.at(-0.25, way, 0.24), self.at(rise, way, 0.24)], [0.11, 0.012], self.block);
            }
        }
    }

    pub(super) fn crystal(&mut self) {
        let mut way = self.heading();
        for (lean, length) in [(0.15, 1.0), (0.6, 0.7), (0.75, 0.6), (0.5, 0.5), (1.1, 0.45)] {
            way = turned(way, GOLDEN_ANGLE);
            let tip = self.root + (self.sky() + way * lean).normalize() * (length * self.size);
            let width = 0.12 + 0.16 * length;
            self.flat(Form::Prism, [self.root - (tip - self.root) * 0.3, tip], way, [width; 2], self.block);
        }
    }

    /// Three blades of grass, each of which bends over.
    pub(super) fn blades(&mut self) {
        let mut way = self.heading();
        for _ in 0..3 {
            way = turned(way, GOLDEN_ANGLE);
            let rise = self.dice.between(0.6, 1.0);
            let bend = self.dice.between(0.15, 0.55);
            let knee = self.at(rise * 0.6, way, bend * 0.3);
            let tip = self.at(rise * (1.05 - bend * 0.5), way, bend);
            if self.resolves(0.04) {
                self.flat(
                    Form::Leaf,
                    [self.at(-0.5, way, -0.05), knee.lerp(self.root, -0.12)],
                    -way,
                    [0.085, 0.012],
                    self.block,
                );
                self.flat(Form::Leaf, [knee.lerp(tip, -0.12), tip], -way, [0.07, 0.012], self.block);
            }
            self.stalk([self.at(-0.2, way, -0.01), knee], [0.014; 2], self.block);
            self.stalk([knee, tip], [0.014, 0.004], self.block);
        }
    }

    pub(super) fn clover(&mut self) {
        let mut way = self.heading();
        let top = self.at(0.92, way, 0.14);
        self.stalk([self.up(-0.4), top], [0.03, 0.022], self.feature.trunk);
        for _ in 0..3 {
            way = turned(turned(way, SIXTH_TURN), SIXTH_TURN);
            let tip = top + (way * 0.56 + DVec3::Y * 0.06) * self.size;
            self.flat(Form::Oval, [top, tip], DVec3::Y, [0.46, 0.05], self.block);
        }
    }

    /// A fallen leaf, folded along its rib.
    pub(super) fn leaf(&mut self) {
        let way = self.heading();
        let up = self.ground_normal();
        let along = (self.along_ground(way) + up * self.dice.between(0.0, 0.25)).normalize();
        let middle = self.root + up * self.size * 0.07;
        let across = along.cross(up);
        let ends = [middle - along * self.size * 0.42, middle + along * self.size * 0.48];
        for side in [-1.0, 1.0] {
            let out = (across * side * 0.1 + up * 0.03) * self.size;
            self.flat(Form::Leaf, ends.map(|end| end + out), up - across * side * 0.35, [0.36, 0.02], self.block);
        }
        if self.resolves(0.05) {
            self.stalk([middle - along * self.size * 0.55, ends[1]], [0.022, 0.01], self.feature.trunk);
        }
    }

    /// A scallop's fan of ribs, or a whelk's coil.
    pub(super) fn shell(&mut self) {
        let mut way = self.heading();
        let up = self.ground_normal();
        let along = self.along_ground(way);
        let stripes = [self.block, self.feature.trunk];
        if self.dice.unit() < 0.4 {
            for (coil, (at, width)) in
                [(-0.18, 0.52), (0.08, 0.4), (0.26, 0.28), (0.39, 0.18), (0.48, 0.1)].into_iter().enumerate()
            {
                let centre = self.root + (along * at + up * 0.16) * self.size;
                self.round(Form::Oval, centre, along + up * 0.25, [width, width * 0.8], stripes[coil % 2]);
            }
            return;
        }
        let hinge = self.root + (up * 0.03 - along * 0.36) * self.size;
        way = turned(way, [0.764_842, -0.644_218]);
        for rib in 0..7 {
            let middling = 1.0 - f64::from(rib - 3i32).abs() / 3.0;
            let tip = hinge + self.along_ground(way) * self.size * (0.68 + 0.12 * middling);
            self.flat(Form::Oval, [hinge, tip], up, [0.2, 0.2 + 0.22 * middling], stripes[rib as usize % 2]);
            way = turned(way, [0.972_901, 0.231_222]);
        }
    }

    /// One worn stone, a grain of sand, a crumb of soil or a drop of dew.
    pub(super) fn pebble(&mut self) {
        let along = (self.heading() + DVec3::Y * self.dice.between(-0.4, 0.4)).normalize() * self.size;
        let up = DVec3::Y + self.heading() * 0.5;
        let size = [self.dice.between(1.4, 1.9), self.dice.between(1.1, 1.6)];
        self.flat(Form::Oval, [self.up(0.35) - along, self.up(0.35) + along], up, size, self.block);
    }

    /// A shoot in whorls of pointed leaves. Some bear a capsule on a long stalk.
    pub(super) fn moss(&mut self) {
        let mut way = self.heading();
        let bears = self.dice.unit() < 0.3;
        let top = self.at(if bears { 0.55 } else { 0.85 }, way, 0.08);
        self.stalk([self.up(-0.3), top], [0.035, 0.02], self.feature.trunk);
        if bears {
            let capsule = self.at(0.95, way, 0.2);
            self.stalk([top, capsule], [0.012; 2], self.feature.trunk);
            self.stalk([capsule, self.at(0.93, way, 0.3)], [0.05, 0.03], self.feature.trunk);
        }
        if !self.resolves(0.08) {
            return self.flat(Form::Oval, [self.up(0.15), top.lerp(self.root, -0.15)], way, [0.36; 2], self.block);
        }
        for leaf in 0..14 {
            way = turned(way, GOLDEN_ANGLE);
            let share = 0.3 + 0.7 * f64::from(leaf) / 13.0;
            let foot = self.root.lerp(top, share);
            let tip = foot + (way * (0.38 - 0.18 * share) + DVec3::Y * (0.2 * share - 0.04)) * self.size;
            self.flat(Form::Leaf, [foot, tip], DVec3::Y, [0.13, 0.018], self.block);
        }
    }

    /// A thread of fungus or a root, which loops in and out of the ground.
    pub(super) fn thread(&mut self) {
        let way = self.heading();
        let along = self.along_ground(way);
        let across = turned(way, QUARTER_TURN);
        let mut last = self.root - along * self.size * 0.8 - DVec3::Y * self.size * 0.1;
        for (step, rise) in (1..).zip([0.14, 0.26, 0.2, 0.06, 0.16, -0.1]) {
            let aside = across * self.dice.between(-0.18, 0.18) + DVec3::Y * rise * self.dice.between(0.5, 1.5);
            let next = self.root + (along * (f64::from(step) * 0.266 - 0.8) + aside) * self.size;
            self.stalk([last, next], [0.02; 2], self.block);
            last = next;
        }
    }

    /// A snowflake, stuck in the snow at any tilt.
    pub(super) fn flake(&mut self) {
        let up = (DVec3::Y * self.dice.between(0.3, 1.5) + self.heading()).normalize();
        let centre = self.up(0.22);
        let x = up.any_orthonormal_vector();
        let in_plane = |way: DVec3| (x * way.x + up.cross(x) * way.z) * self.size;
        let barbs = [(); 2].map(|()| self.dice.clone().between(0.1, 0.18));
        let mut way = DVec3::X;
        let mut arms = Vec::new();
        for _ in 0..6 {
            arms.push([centre, centre + in_plane(way * 0.5)]);
            for (at, length) in [0.22, 0.35].into_iter().zip(barbs).filter(|_| self.resolves(0.05)) {
                let foot = centre + in_plane(way * at);
                let length = length * (1.4 - 1.6 * at);
                let sides = [SIXTH_TURN, [SIXTH_TURN[0], -SIXTH_TURN[1]]];
                arms.extend(sides.map(|side| [foot, foot + in_plane(turned(way, side) * length)]));
            }
            way = turned(way, SIXTH_TURN);
        }
        arms.into_iter().for_each(|arm| self.stalk(arm, [0.022, 0.016], self.block));
    }

    /// A ball with spines.
    pub(super) fn pollen(&mut self) {
        let centre = self.up(0.42);
        self.round(Form::Oval, centre, DVec3::Y, [0.74; 2], self.block);
        let first = heading(&mut Seed(self.dice.unit().to_bits()).dice());
        for way in spread(if self.resolves(0.1) { 26 } else { 0 }, first) {
            let ends = [0.34, 0.52].map(|out| centre + way * out * self.size);
            self.stalk(ends, [0.055, 0.012], self.feature.trunk);
        }
    }

    /// A case of glass with ribs: a wheel, or a boat.
    pub(super) fn diatom(&mut self) {
        let way = self.heading();
        let is_wheel = self.dice.unit() < 0.5;
        let centre = self.up(0.22);
        let up = (DVec3::Y + way * self.dice.between(0.2, 1.0)).normalize();
        let along = up.any_orthonormal_vector() * self.size / 2.0;
        let across = up.cross(along);
        self.flat(
            Form::Oval,
            [centre - along, centre + along],
            up,
            [if is_wheel { 1.0 } else { 0.36 }, 0.16],
            self.block,
        );
        let mut spoke = DVec3::X;
        for rib in 0..if self.resolves(0.06) { 6 } else { 0 } {
            let at = f64::from(rib) * 0.3 - 0.75;
            let (middle, half) = match is_wheel {
                true => (centre, (along * spoke.x + across * spoke.z) * 0.95),
                false => (centre + along * at, across * 0.36 * (1.0 - at * at).sqrt()),
            };
            let middle = middle + up * self.size * 0.06;
            self.stalk([middle - half, middle + half], [0.026; 2], self.feature.trunk);
            spoke = turned(spoke, [SIXTH_TURN[1], SIXTH_TURN[0]]);
        }
    }
}
