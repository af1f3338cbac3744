//! What the shapes of features are built with.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::solid::{FeaturePart, Form, Frame, Over, Solid};
use crate::{field::Dice, recipe::Place, terrain::compiled::CompiledFeature, voxel::Block};

/// A feature that has found its place.
#[derive(Clone, Copy)]
pub struct Rooted {
    /// An index into the recipe's features.
    pub feature: usize,
    /// The middle of its foot, or the centre of a ball.
    pub root: DVec3,
    pub size: f64,
    pub dice: Dice,
    /// How the ground under it rises along x and z.
    pub rise: DVec2,
}

/// Builds the parts of one feature. It must roll the same dice for voxels of every size, so that it keeps its shape.
pub struct FeatureBuilder<'a> {
    pub(super) feature: &'a CompiledFeature,
    pub(super) root: DVec3,
    pub(super) size: f64,
    pub(super) dice: Dice,
    pub(super) rise: DVec2,
    pub(super) block: Block,
    pub(super) voxel_size: f64,
    /// Parts outside these corners, along x and z, are left out.
    window: [DVec2; 2],
    parts: &'a mut Vec<FeaturePart>,
}

impl<'a> FeatureBuilder<'a> {
    pub const EVERYWHERE: [DVec2; 2] = [DVec2::MIN, DVec2::MAX];

    pub(super) fn new(
        feature: &'a CompiledFeature,
        Rooted { root, size, mut dice, rise, .. }: Rooted,
        voxel_size: f64,
        window: [DVec2; 2],
        parts: &'a mut Vec<FeaturePart>,
    ) -> Self {
        let pick = if feature.mix.is_empty() { 0 } else { (dice.unit() * (feature.mix.len() + 1) as f64) as usize };
        let block = feature.mix.get(pick).copied().unwrap_or(feature.block);
        Self { feature, root, size, dice, rise, block, voxel_size, window, parts }
    }

    pub(super) fn shows(&self, centre: DVec3, radius: f64) -> bool {
        (centre.xz() + radius).cmpge(self.window[0]).all() && (centre.xz() - radius).cmple(self.window[1]).all()
    }

    pub(super) fn add(&mut self, solid: Solid, block: Block, over: Over) {
        let [low, high] = solid.bounds();
        if high.xz().cmpge(self.window[0]).all() && low.xz().cmple(self.window[1]).all() {
            let over = match self.feature.spec.place {
                Place::Buried => Over::All,
                Place::Underwater if over == Over::Clear => Over::Soft,
                _ => over,
            };
            self.parts.push(FeaturePart { solid, block, over });
        }
    }

    /// A level direction of length 1, found without trigonometry, whose results differ between platforms.
    pub(super) fn heading(&mut self) -> DVec3 {
        heading(&mut self.dice)
    }

    /// The way that it grows.
    pub(super) fn sky(&self) -> DVec3 {
        if self.feature.spec.place == Place::CaveRoof { DVec3::NEG_Y } else { DVec3::Y }
    }

    pub(super) fn up(&self, share: f64) -> DVec3 {
        self.root + self.sky() * (self.size * share)
    }

    /// A place that is these shares of its size up, and out along a direction.
    pub(super) fn at(&self, up: f64, heading: DVec3, out: f64) -> DVec3 {
        self.up(up) + heading * (self.size * out)
    }

    /// A level direction, tilted to lie on the ground.
    pub(super) fn along_ground(&self, heading: DVec3) -> DVec3 {
        heading.with_y(self.rise.dot(heading.xz())).normalize()
    }

    pub(super) fn ground_normal(&self) -> DVec3 {
        DVec3::new(-self.rise.x, 1.0, -self.rise.y).normalize()
    }

    /// A limb that is never too thin for the voxels to show it whole.
    pub(super) fn taper(&mut self, [from, to]: [DVec3; 2], radii: [f64; 2], block: Block) {
        self.furrowed([from, to], radii, block, 0);
    }

    pub(super) fn furrowed(&mut self, [from, to]: [DVec3; 2], radii: [f64; 2], block: Block, furrows: u8) {
        let radii = radii.map(|radius| radius.max(self.voxel_size * 0.62) as f32);
        let frame = Frame::new(from, to - from, DVec3::X);
        let length = from.distance(to).max(self.size * 1e-4) as f32;
        self.add(Solid::Taper { frame, length, radii, furrows }, block, Over::Soft);
    }

    /// A form whose x runs between two ends, and that is so wide and so thick.
    pub(super) fn form(
        &mut self,
        form: Form,
        [from, to]: [DVec3; 2],
        up: DVec3,
        [width, thickness]: [f64; 2],
        block: Block,
    ) {
        let radii = (DVec3::new(from.distance(to), thickness, width) / 2.0).max(DVec3::splat(self.voxel_size * 0.55));
        let frame = Frame::new((from + to) / 2.0, to - from, up);
        self.add(Solid::Framed { frame, radii: radii.as_vec3(), form }, block, Over::Clear);
    }
}

pub fn heading(dice: &mut Dice) -> DVec3 {
    DVec3::new(dice.between(-1.0, 1.0), 0.0, dice.between(-1.0, 1.0)).normalize_or(DVec3::X)
}

/// Turns a level direction by the angle of this cosine and sine.
pub fn turned(heading: DVec3, [cos, sin]: [f64; 2]) -> DVec3 {
    DVec3::new(heading.x * cos - heading.z * sin, heading.y, heading.x * sin + heading.z * cos)
}

/// The angle between one leaf of a shoot and the next, which leaves no two in line.
pub const GOLDEN_ANGLE: [f64; 2] = [-0.737_368_878, 0.675_490_294];
pub const QUARTER_TURN: [f64; 2] = [0.0, 1.0];
pub const SIXTH_TURN: [f64; 2] = [0.5, 0.866_025_404];

/// `count` directions of length 1, spread evenly over a ball, from the top down.
pub fn spread(count: usize, first: DVec3) -> impl Iterator<Item = DVec3> {
    let headings = std::iter::successors(Some(first), |&last| Some(turned(last, GOLDEN_ANGLE)));
    headings.zip(0..count).map(move |(heading, index)| {
        let y = 1.0 - (index as f64 + 0.5) * 2.0 / count as f64;
        (heading * (1.0 - y * y).sqrt()).with_y(y)
    })
}
