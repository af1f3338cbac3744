//! Trees with branches. Each species has an outline of its own. Lengths are shares of the tree's height.

use glam::DVec3;

use super::{
    builder::{FeatureBuilder, GOLDEN_ANGLE, QUARTER_TURN, turned},
    solid::{Over, Solid},
};

impl FeatureBuilder<'_> {
    /// The next direction for a bough.
    fn next(&mut self, last: DVec3) -> DVec3 {
        (turned(last, GOLDEN_ANGLE) + self.heading() * 0.25).normalize_or(DVec3::X)
    }

    fn branch(&mut self, from: DVec3, to: DVec3, radii: [f64; 2]) {
        self.bough([from, to], radii.map(|share| share * self.size));
    }

    /// Whether its voxels are too coarse for each clump to show.
    fn is_far(&self) -> bool {
        self.voxel_size > 1.0 && self.size < self.voxel_size * 10.0
    }

    /// A clump that coarse voxels leave out.
    fn tuft(&mut self, centre: DVec3, radius: f64, flatness: f64) {
        if self.is_far() { _ = self.dice.unit() } else { self.clump(centre, radius, flatness) }
    }

    /// A short, stout trunk that forks into a broad dome.
    pub(super) fn oak(&mut self) {
        let mut way = self.heading();
        let low = self.dice.between(0.26, 0.38);
        let fork = self.at(low, way, 0.015);
        let top = self.at(0.8, way, -0.05);
        self.trunk(&[fork], [0.052, 0.04], 0.4);
        self.branch(fork, top, [0.034, 0.016]);
        self.clump(top, 0.24, 0.8);
        for _ in 0..if self.size > 20.0 { 7 } else { 4 } {
            way = self.next(way);
            let rise = self.dice.between(0.5, 0.7);
            let out = self.dice.between(0.24, 0.34);
            let elbow = self.at(low + (rise - low) * 0.45, way, out * 0.6);
            let end = self.at(rise, way, out);
            self.branch(fork, elbow, [0.03, 0.022]);
            self.branch(elbow, end, [0.022, 0.012]);
            let radius = self.dice.between(0.17, 0.21) * if self.size > 20.0 { 0.8 } else { 1.0 };
            self.clump(end + self.sky() * self.size * 0.03, radius, 0.72);
            let aside = (way + turned(way, QUARTER_TURN) * self.dice.between(-1.0, 1.0)).normalize();
            let twig = self.at(rise - 0.09, aside, out + 0.13);
            self.branch(elbow, twig, [0.012, 0.008]);
            self.tuft(twig, radius * 0.72, 0.7);
        }
    }

    /// Slender, with small, loose clumps up its length.
    pub(super) fn birch(&mut self) {
        let mut way = self.heading();
        self.trunk(&[self.up(0.4), self.at(0.82, way, 0.03)], [0.022, 0.012], 0.42);
        self.clump(self.at(0.87, way, 0.03), 0.115, 1.25);
        for step in 0..6 {
            way = self.next(way);
            let rise = 0.44 + 0.065 * f64::from(step);
            let out = self.dice.between(0.13, 0.19) - 0.01 * f64::from(step);
            let end = self.at(rise, way, out);
            self.branch(self.up(rise - 0.12), end, [0.008, 0.005]);
            if step % 2 == 0 { self.clump(end, 0.13, 1.05) } else { self.tuft(end, 0.11, 1.05) }
        }
    }

    /// A narrow column.
    pub(super) fn poplar(&mut self) {
        let mut way = self.heading();
        self.trunk(&[self.up(0.25), self.up(0.7)], [0.026, 0.012], 0.25);
        for (rise, radius) in [(0.29, 0.09), (0.41, 0.11), (0.54, 0.11), (0.67, 0.095), (0.78, 0.075), (0.89, 0.05)] {
            way = self.next(way);
            self.clump(self.at(rise, way, 0.02), radius, 1.9);
        }
    }

    /// A low dome, with curtains that hang nearly to the ground.
    pub(super) fn willow(&mut self) {
        let mut way = self.heading();
        let fork = self.at(0.36, way, 0.05);
        self.trunk(&[fork], [0.07, 0.05], 0.55);
        self.clump(self.up(0.86), 0.27, 0.5);
        for _ in 0..5 {
            way = self.next(way);
            let rise = self.dice.between(0.7, 0.8);
            let end = self.at(rise, way, 0.32);
            self.branch(fork, end, [0.035, 0.015]);
            self.clump(end, 0.23, 0.55);
        }
        for _ in 0..22 {
            way = turned(way, GOLDEN_ANGLE);
            let out = self.dice.between(0.42, 0.55);
            let low = self.dice.between(0.1, 0.36);
            if self.voxel_size <= 2.0 {
                self.frond([self.at(0.7, way, out), self.at(low, way, out + 0.04)], self.size * 0.12, way);
            }
        }
    }

    /// A tall, bare trunk under a few flat plates.
    pub(super) fn pine(&mut self) {
        let mut way = self.heading();
        let top = self.at(0.92, way, 0.05);
        self.trunk(&[self.up(0.5), top], [0.028, 0.012], 0.62);
        self.clump(self.at(0.95, way, 0.05), 0.12, 0.55);
        for step in 0..5 {
            way = self.next(way);
            let rise = 0.6 + 0.065 * f64::from(step);
            let out = self.dice.between(0.17, 0.24) - 0.018 * f64::from(step);
            let end = self.at(rise, way, out);
            self.branch(self.up(rise - 0.06), end, [0.011, 0.007]);
            self.clump(end + self.sky() * self.size * 0.02, 0.14, 0.4);
        }
    }

    /// A spire of drooping whorls.
    pub(super) fn spruce(&mut self) {
        let mut way = self.heading();
        let width = self.dice.between(0.22, 0.28) * if self.size > 24.0 { 0.75 } else { 1.0 };
        let bare = self.dice.between(0.14, 0.24) + if self.size > 24.0 { 0.12 } else { 0.0 };
        let height = self.size * (1.0 - bare);
        let tiers = (self.size / 2.8).clamp(3.0, 10.0).floor();
        if self.voxel_size > 1.0 {
            let spire = Solid::Spire { base: self.up(bare), height, radius: width * self.size, tiers: tiers.min(7.0) };
            self.add(spire, self.block, Over::Clear);
            return self.trunk(&[self.up(bare)], [0.03, 0.026], bare);
        }
        self.trunk(&[self.up(bare), self.up(if self.voxel_size < 1.0 { 0.94 } else { 0.72 })], [0.03, 0.008], bare);
        self.clump(self.up(0.88), 0.05, 2.6);
        for tier in 0..tiers as u32 {
            let share = f64::from(tier) / tiers;
            let rise = bare + 0.09 + (0.82 - bare) * share;
            let out = width * (1.0 - 0.72 * share);
            for _ in 0..if self.voxel_size < 0.5 { 8 } else { 5 } {
                way = turned(way, GOLDEN_ANGLE);
                let ends = [self.up(rise), self.at(rise - out * 0.42, way, out)];
                let breadth = self.size * out * if self.voxel_size < 0.5 { 0.55 } else { 0.95 };
                self.frond(ends, breadth, DVec3::Y);
            }
        }
    }

    /// A bent stem with a star of arching fronds.
    pub(super) fn palm(&mut self) {
        let mut way = self.heading();
        let lean = self.dice.between(0.06, 0.2);
        let points = [(0.3, 0.12), (0.6, 0.45), (0.88, 1.0)].map(|(rise, out)| self.at(rise, way, out * lean));
        self.trunk(&points, [0.028, 0.018], 0.85);
        let top = points[2];
        if self.voxel_size > 1.0 {
            return self.clump(top, 0.3, 0.35);
        }
        for frond in 0..9 {
            way = turned(way, GOLDEN_ANGLE);
            let lift = if frond % 3 == 0 { 0.16 } else { 0.07 };
            let arch = top + (way * 0.2 + self.sky() * lift) * self.size;
            let tip = top + (way * 0.37 + self.sky() * (lift - 0.14)) * self.size;
            self.frond([top, arch], self.size * 0.12, DVec3::Y);
            self.frond([arch, tip], self.size * 0.11, DVec3::Y);
        }
    }

    /// A low fork under a flat roof.
    pub(super) fn acacia(&mut self) {
        let mut way = self.heading();
        let fork = self.up(self.dice.clone().between(0.25, 0.4));
        self.trunk(&[fork], [0.04, 0.032], 0.75);
        for _ in 0..4 {
            way = self.next(way);
            let rise = self.dice.between(0.84, 0.94);
            let out = self.dice.between(0.28, 0.46);
            let end = self.at(rise, way, out);
            self.branch(fork, end - self.sky() * self.size * 0.04, [0.026, 0.014]);
            self.clump(end, 0.3, 0.24);
        }
    }

    /// A tall, buttressed pillar that spreads only at its top.
    pub(super) fn kapok(&mut self) {
        let mut way = self.heading();
        let fork = self.up(0.66);
        self.trunk(&[self.up(0.12), fork], [0.048, 0.022], 0.75);
        self.clump(self.up(0.92), 0.19, 0.45);
        for _ in 0..6 {
            way = self.next(way);
            let rise = self.dice.between(0.72, 0.88);
            let out = self.dice.between(0.16, 0.28);
            let end = self.at(rise, way, out);
            let vine = self.dice.between(0.25, 0.7);
            self.branch(fork, end, [0.018, 0.009]);
            self.clump(end + self.sky() * self.size * 0.02, 0.17, 0.42);
            if self.voxel_size <= 1.0 && vine < 0.5 {
                self.frond([self.at(rise, way, out + 0.08), self.at(vine, way, out + 0.08)], 0.9, way);
            }
        }
    }

    /// Bare, crooked limbs.
    pub(super) fn dead_tree(&mut self) {
        let mut way = self.heading();
        self.trunk(&[self.up(0.4), self.at(0.7, way, 0.05), self.at(0.97, way, -0.02)], [0.05, 0.01], 0.7);
        for step in 0..3 {
            way = self.next(way);
            let rise = 0.28 + 0.18 * f64::from(step);
            let out = self.dice.between(0.26, 0.34);
            let elbow = self.at(rise + 0.08, way, out);
            self.branch(self.up(rise), elbow, [0.026, 0.018]);
            self.branch(elbow, self.at(rise + 0.3, way, out + 0.08), [0.018, 0.005]);
            self.branch(elbow, self.at(rise + 0.12, turned(way, [0.9, 0.436]), out + 0.14), [0.01, 0.004]);
        }
    }

    /// It lies along the ground, with the stubs of its boughs. A small one is a twig.
    pub(super) fn fallen_log(&mut self) {
        let way = self.heading();
        let radius = self.size * 0.055;
        // Blocks show a log best if it runs along an axis.
        let way = if self.size > 2.0 { if way.x.abs() > way.z.abs() { DVec3::X } else { DVec3::Z } } else { way };
        let middle = self.root + DVec3::Y * if self.size > 2.0 { radius.max(0.4) } else { radius * 0.8 };
        let half = self.along_ground(way) * self.size * 0.45;
        let radius = radius.max(self.voxel_size * 0.4);
        self.bough([middle - half, middle + half], [radius, radius * 0.75]);
        for side in [-1.0, 1.0] {
            let foot = middle + half * self.dice.between(-0.5, 0.5);
            let tip = foot + (turned(way, QUARTER_TURN) * side + way * 0.6 + DVec3::Y * 0.5) * self.size * 0.14;
            if self.voxel_size < radius {
                self.bough([foot, tip], [radius * 0.55, radius * 0.3]);
            }
        }
    }
}
