//! The simple forms of features. Each is a few smooth solids, so that it keeps its shape at every level.

use glam::DVec3;

use super::{
    builder::FeatureBuilder,
    solid::{Over, Solid},
};
use crate::voxel::Block;

impl FeatureBuilder<'_> {
    fn foliage(&mut self, centre: DVec3, radius: f64, flatness: f64) {
        let radii = DVec3::new(radius, radius * flatness, radius).max(DVec3::splat(self.voxel_size * 0.6));
        self.add(Solid::Blob { centre, radii }, self.block, Over::Clear);
    }

    fn limb(&mut self, from: DVec3, to: DVec3, radius: f64, block: Block) {
        self.add(Solid::Limb { from, to, radius }, block, Over::Soft);
    }

    /// A stem from just under the ground, where finer levels may have the surface, up to `top`.
    pub(super) fn stem(&mut self, top: DVec3, block: Block) -> f64 {
        let radius = (self.size / 22.0).max(self.size.min(4.0) / 8.0);
        let mut foot = self.root - DVec3::Y * radius * 2.0;
        let mut top = top;
        if radius < self.voxel_size / 2.0 && self.voxel_size > 1.0 {
            // A thin stem would pass between the centres of coarse voxels.
            let snapped = ((foot / self.voxel_size).floor() + 0.5) * self.voxel_size;
            (foot.x, foot.z, top.x, top.z) = (snapped.x, snapped.z, snapped.x, snapped.z);
            (foot.y, top.y) = (foot.y - self.voxel_size, (top.y - self.voxel_size / 2.0).max(foot.y));
        }
        self.limb(foot, top, radius, block);
        radius
    }

    pub(super) fn ball(&mut self) {
        let lining = self.feature.spec.lining;
        if lining > 0.0 {
            self.add(Solid::ball(self.root, self.size), self.feature.trunk, Over::All);
        }
        self.add(Solid::ball(self.root, self.size * (1.0 - lining)), self.block, Over::All);
    }

    pub(super) fn boulder(&mut self) {
        for scale in [1.0, 0.75, 0.6] {
            let centre = self.up(0.15) + self.heading() * (self.size * (1.0 - scale) * 1.8);
            let squash =
                DVec3::new(self.dice.between(0.7, 1.0), self.dice.between(0.6, 0.9), self.dice.between(0.7, 1.0));
            self.add(Solid::Blob { centre, radii: squash * (self.size * scale) }, self.block, Over::All);
        }
    }

    pub(super) fn broadleaf(&mut self) {
        let crown = self.size * self.dice.between(0.26, 0.33);
        self.foliage(self.up(1.0) - DVec3::Y * crown * 0.85, crown, 0.9);
        let mut heading = self.heading();
        let mut boughs = [DVec3::ZERO; 4];
        for bough in &mut boughs {
            heading = (DVec3::new(heading.z, 0.0, -heading.x) + self.heading() * 0.4).normalize_or(DVec3::X);
            let rise = self.dice.between(0.5, 0.72);
            let out = self.dice.between(0.16, 0.28);
            *bough = self.up(rise) + heading * (self.size * out);
            let radius = self.size * self.dice.between(0.2, 0.29);
            self.foliage(*bough, radius, 0.75);
        }
        let radius = self.stem(self.up(if self.voxel_size > 1.0 { 0.5 } else { 0.68 }), self.feature.trunk);
        for bough in boughs {
            self.limb(self.up(0.4), bough - DVec3::Y * radius, radius * 0.7, self.feature.trunk);
        }
    }

    pub(super) fn conifer(&mut self) {
        let bare = self.dice.between(0.14, 0.28);
        let radius = self.size * self.dice.between(0.22, 0.29);
        let height = self.size * (1.0 - bare);
        let tiers = (height / 2.6).clamp(3.0, 7.0).floor();
        self.add(Solid::Spire { base: self.up(bare), height, radius, tiers }, self.block, Over::Clear);
        // A stem as wide as a coarse voxel would show through the branches.
        self.stem(self.up(if self.voxel_size > 1.0 { bare } else { 0.6 }), self.feature.trunk);
    }

    pub(super) fn umbrella(&mut self) {
        let heading = self.heading();
        let forks = [(0.9, 0.18, 0.5), (self.dice.between(0.6, 0.75), -0.38, 0.34)];
        let crowns = forks.map(|(rise, out, width)| (self.up(rise) + heading * (self.size * out), self.size * width));
        for (centre, width) in crowns {
            self.foliage(centre, width, 0.28);
        }
        let radius = self.stem(self.up(0.42), self.feature.trunk);
        for (centre, _) in crowns {
            self.limb(self.up(0.4), centre - DVec3::Y * radius * 2.0, radius * 1.25, self.feature.trunk);
        }
    }

    pub(super) fn cactus(&mut self) {
        let block = self.block;
        let radius = self.stem(self.up(1.0), block);
        let axis = if self.dice.unit() < 0.5 { DVec3::X } else { DVec3::Z };
        for side in [-4.0, 4.0] {
            let has_arm = self.dice.unit() < 0.7;
            let rise = self.size * self.dice.between(0.25, 0.5);
            if has_arm && radius * 5.0 <= self.size / 2.0 {
                let shoulder = self.root + DVec3::Y * (rise.floor() + 0.5);
                let elbow = shoulder + axis * (side * radius);
                self.limb(shoulder, elbow, radius, block);
                self.limb(elbow, elbow + DVec3::Y * (self.size * 0.35), radius, block);
            }
        }
    }

    pub(super) fn plant(&mut self) {
        if self.voxel_size >= 1.0 {
            return self.add(Solid::ball(self.root + DVec3::Y * 0.5, 0.4), self.block, Over::Clear);
        }
        let (stalk, bloom) = self.feature.stalk;
        for _ in 0..if bloom.is_some() { 2 } else { 5 } {
            let lean = self.heading() * self.dice.between(0.1, 0.38);
            let rise = self.dice.between(0.55, 1.0);
            let tip = self.root + lean + DVec3::Y * rise;
            let foot = self.root + lean * 0.1 - DVec3::Y * 0.6;
            self.add(Solid::Limb { from: foot, to: tip, radius: 0.045 }, stalk, Over::Clear);
            if let Some(bloom) = bloom {
                self.add(Solid::Blob { centre: tip, radii: DVec3::new(0.12, 0.08, 0.12) }, bloom, Over::Clear);
            }
        }
    }
}
