//! The forms of features. Each is a few smooth solids, so that it keeps its shape at every level.

use glam::DVec3;

use crate::{field::Dice, recipe::Shape, terrain::compiled::CompiledFeature, voxel::Block};

/// What a part may take the place of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Over {
    /// Air and plants.
    Clear,
    /// Anything but opaque blocks.
    Soft,
    All,
}

#[derive(Clone, Copy)]
pub enum Solid {
    Blob {
        centre: DVec3,
        radii: DVec3,
    },
    /// All within `radius` of a line.
    Limb {
        from: DVec3,
        to: DVec3,
        radius: f64,
    },
    /// A cone cut into tiers of branches.
    Spire {
        base: DVec3,
        height: f64,
        radius: f64,
        tiers: f64,
    },
}

#[derive(Clone, Copy)]
pub struct FeaturePart {
    pub solid: Solid,
    pub block: Block,
    pub over: Over,
}

impl Solid {
    pub fn ball(centre: DVec3, radius: f64) -> Self {
        Self::Blob { centre, radii: DVec3::splat(radius) }
    }

    /// Its lowest and highest corners.
    pub fn bounds(&self) -> [DVec3; 2] {
        match *self {
            Self::Blob { centre, radii } => [centre - radii, centre + radii],
            Self::Limb { from, to, radius } => [from.min(to) - radius, from.max(to) + radius],
            Self::Spire { base, height, radius, .. } => {
                [base - DVec3::new(radius, 0.0, radius), base + DVec3::new(radius, height, radius)]
            }
        }
    }

    #[inline(always)]
    pub fn holds(&self, point: DVec3) -> bool {
        match *self {
            Self::Blob { centre, radii } => ((point - centre) / radii).length_squared() < 1.0,
            Self::Limb { from, to, radius } => {
                let (line, offset) = (to - from, point - from);
                let along = (offset.dot(line) / line.length_squared()).clamp(0.0, 1.0);
                (offset - line * along).length_squared() < radius * radius
            }
            Self::Spire { base, height, radius, tiers } => {
                let (offset, rise) = (point - base, (point.y - base.y) / height);
                let in_tier = rise * tiers - (rise * tiers).floor();
                let width = radius * (1.0 - 0.88 * rise) * (1.0 - 0.45 * in_tier);
                offset.x * offset.x + offset.z * offset.z < width * width
            }
        }
    }
}

/// Builds the parts of one feature.
pub struct FeatureBuilder<'a> {
    pub feature: &'a CompiledFeature,
    /// The middle of its foot, or the centre of a ball.
    pub root: DVec3,
    pub size: f64,
    pub dice: Dice,
    pub voxel_size: f64,
    pub parts: &'a mut Vec<FeaturePart>,
}

impl FeatureBuilder<'_> {
    pub fn build(mut self) {
        match self.feature.spec.shape {
            Shape::Ball => self.ball(),
            Shape::Boulder => self.boulder(),
            Shape::Broadleaf => self.broadleaf(),
            Shape::Conifer => self.conifer(),
            Shape::Umbrella => self.umbrella(),
            Shape::Cactus => self.cactus(),
            Shape::Plant => self.plant(),
        }
    }

    fn add(&mut self, solid: Solid, block: Block, over: Over) {
        self.parts.push(FeaturePart { solid, block, over });
    }

    /// A level direction of length 1, found without trigonometry, whose results differ between platforms.
    fn heading(&mut self) -> DVec3 {
        DVec3::new(self.dice.between(-1.0, 1.0), 0.0, self.dice.between(-1.0, 1.0)).normalize_or(DVec3::X)
    }

    fn up(&self, share: f64) -> DVec3 {
        self.root + DVec3::Y * (self.size * share)
    }

    fn foliage(&mut self, centre: DVec3, radius: f64, flatness: f64) {
        let radii = DVec3::new(radius, radius * flatness, radius).max(DVec3::splat(self.voxel_size * 0.6));
        self.add(Solid::Blob { centre, radii }, self.feature.block, Over::Clear);
    }

    fn limb(&mut self, from: DVec3, to: DVec3, radius: f64, block: Block) {
        self.add(Solid::Limb { from, to, radius }, block, Over::Soft);
    }

    /// A stem from just under the ground, where finer levels may have the surface, up to `top`.
    fn stem(&mut self, top: DVec3, block: Block) -> f64 {
        let radius = (self.size / 22.0).max(self.size.min(4.0) / 8.0);
        let (mut foot, mut top) = (self.root - DVec3::Y * radius * 2.0, top);
        if radius < self.voxel_size / 2.0 && self.voxel_size > 1.0 {
            // A thin stem would pass between the centres of coarse voxels.
            let snapped = ((foot / self.voxel_size).floor() + 0.5) * self.voxel_size;
            (foot.x, foot.z, top.x, top.z) = (snapped.x, snapped.z, snapped.x, snapped.z);
            (foot.y, top.y) = (foot.y - self.voxel_size, (top.y - self.voxel_size / 2.0).max(foot.y));
        }
        self.limb(foot, top, radius, block);
        radius
    }

    fn ball(&mut self) {
        let lining = self.feature.spec.lining;
        if lining > 0.0 {
            self.add(Solid::ball(self.root, self.size), self.feature.trunk, Over::All);
        }
        self.add(Solid::ball(self.root, self.size * (1.0 - lining)), self.feature.block, Over::All);
    }

    fn boulder(&mut self) {
        for scale in [1.0, 0.75, 0.6] {
            let centre = self.up(0.15) + self.heading() * (self.size * (1.0 - scale) * 1.8);
            let squash =
                DVec3::new(self.dice.between(0.7, 1.0), self.dice.between(0.6, 0.9), self.dice.between(0.7, 1.0));
            self.add(Solid::Blob { centre, radii: squash * (self.size * scale) }, self.feature.block, Over::All);
        }
    }

    fn broadleaf(&mut self) {
        let crown = self.size * self.dice.between(0.26, 0.33);
        self.foliage(self.up(1.0) - DVec3::Y * crown * 0.85, crown, 0.9);
        let mut heading = self.heading();
        let mut boughs = [DVec3::ZERO; 4];
        for bough in &mut boughs {
            heading = (DVec3::new(heading.z, 0.0, -heading.x) + self.heading() * 0.4).normalize_or(DVec3::X);
            let (rise, out) = (self.dice.between(0.5, 0.72), self.dice.between(0.16, 0.28));
            *bough = self.up(rise) + heading * (self.size * out);
            let radius = self.size * self.dice.between(0.2, 0.29);
            self.foliage(*bough, radius, 0.75);
        }
        let radius = self.stem(self.up(if self.voxel_size > 1.0 { 0.5 } else { 0.68 }), self.feature.trunk);
        for bough in boughs {
            self.limb(self.up(0.4), bough - DVec3::Y * radius, radius * 0.7, self.feature.trunk);
        }
    }

    fn conifer(&mut self) {
        let (bare, radius) = (self.dice.between(0.14, 0.28), self.size * self.dice.between(0.22, 0.29));
        let height = self.size * (1.0 - bare);
        let tiers = (height / 2.6).clamp(3.0, 7.0).floor();
        self.add(Solid::Spire { base: self.up(bare), height, radius, tiers }, self.feature.block, Over::Clear);
        // A stem as wide as a coarse voxel would show through the branches.
        self.stem(self.up(if self.voxel_size > 1.0 { bare } else { 0.6 }), self.feature.trunk);
    }

    fn umbrella(&mut self) {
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

    fn cactus(&mut self) {
        let block = self.feature.block;
        let radius = self.stem(self.up(1.0), block);
        let axis = if self.dice.unit() < 0.5 { DVec3::X } else { DVec3::Z };
        for side in [-4.0, 4.0] {
            let (has_arm, rise) = (self.dice.unit() < 0.7, self.size * self.dice.between(0.25, 0.5));
            if has_arm && radius * 5.0 <= self.size / 2.0 {
                let shoulder = self.root + DVec3::Y * (rise.floor() + 0.5);
                let elbow = shoulder + axis * (side * radius);
                self.limb(shoulder, elbow, radius, block);
                self.limb(elbow, elbow + DVec3::Y * (self.size * 0.35), radius, block);
            }
        }
    }

    fn plant(&mut self) {
        if self.voxel_size >= 1.0 {
            return self.add(Solid::ball(self.root + DVec3::Y * 0.5, 0.4), self.feature.block, Over::Clear);
        }
        let (stalk, bloom) = self.feature.stalk;
        for _ in 0..if bloom.is_some() { 2 } else { 5 } {
            let (lean, rise) = (self.heading() * self.dice.between(0.1, 0.38), self.dice.between(0.55, 1.0));
            let tip = self.root + lean + DVec3::Y * rise;
            let foot = self.root + lean * 0.1 - DVec3::Y * 0.6;
            self.add(Solid::Limb { from: foot, to: tip, radius: 0.045 }, stalk, Over::Clear);
            if let Some(bloom) = bloom {
                self.add(Solid::Blob { centre: tip, radii: DVec3::new(0.12, 0.08, 0.12) }, bloom, Over::Clear);
            }
        }
    }
}
