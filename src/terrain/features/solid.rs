//! The solids that features are made of.

use glam::{DVec3, Vec3};

use crate::voxel::Block;

/// What a part may take the place of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Over {
    /// Air and plants.
    Clear,
    /// Anything but opaque blocks.
    Soft,
    All,
}

impl Over {
    #[inline(always)]
    pub fn displaces(self, present: Block) -> bool {
        match self {
            Self::Clear => present.is_clear(),
            Self::Soft => !present.is_opaque(),
            Self::All => true,
        }
    }
}

#[derive(Clone, Copy)]
pub struct FeaturePart {
    pub solid: Solid,
    pub block: Block,
    pub over: Over,
}

/// A place with axes of its own: x along, y up and z across.
#[derive(Clone, Copy)]
pub struct Frame {
    origin: DVec3,
    along: Vec3,
    up: Vec3,
}

impl Frame {
    /// Its y is as near to `up` as it can be.
    pub fn new(origin: DVec3, along: DVec3, up: DVec3) -> Self {
        let along = along.normalize_or(DVec3::X);
        let up = (up - along * up.dot(along)).normalize_or(along.any_orthonormal_vector());
        Self { origin, along: along.as_vec3(), up: up.as_vec3() }
    }

    #[inline(always)]
    fn local(&self, point: DVec3) -> Vec3 {
        let offset = (point - self.origin).as_vec3();
        Vec3::new(offset.dot(self.along), offset.dot(self.up), offset.dot(self.along.cross(self.up)))
    }
}

/// What fills a frame's box, which reaches from −1 to 1 along each of its axes.
#[derive(Clone, Copy)]
pub enum Form {
    Oval,
    /// The upper half of an oval.
    Dome,
    /// Flat along y, and pointed at both ends of x.
    Leaf,
    /// Six-sided about x, with a point at its end.
    Prism,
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
    /// A limb along its frame's x, whose radius changes from end to end, with this many furrows around it.
    Taper {
        frame: Frame,
        length: f32,
        radii: [f32; 2],
        furrows: u8,
    },
    Framed {
        frame: Frame,
        radii: Vec3,
        form: Form,
    },
}

/// Rises from 0 to 1 and falls again, once in each unit.
#[inline(always)]
fn zigzag(at: f32) -> f32 {
    (at - at.floor() - 0.5).abs() * 2.0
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
            Self::Taper { frame, length, radii, .. } => {
                let ends = [frame.origin, frame.origin + (frame.along * length).as_dvec3()];
                let [a, b] = radii.map(f64::from);
                [(ends[0] - a).min(ends[1] - b), (ends[0] + a).max(ends[1] + b)]
            }
            Self::Framed { frame, radii, form } => {
                let [x, y, z] = [frame.along * radii.x, frame.up * radii.y, frame.along.cross(frame.up) * radii.z];
                let reach = match form {
                    Form::Oval | Form::Dome => (x * x + y * y + z * z).map(f32::sqrt),
                    Form::Leaf | Form::Prism => x.abs() + y.abs() + z.abs(),
                };
                [frame.origin - reach.as_dvec3(), frame.origin + reach.as_dvec3()]
            }
        }
    }

    #[inline(always)]
    pub fn holds(&self, point: DVec3) -> bool {
        match *self {
            Self::Blob { centre, radii } => ((point - centre) / radii).length_squared() < 1.0,
            Self::Limb { from, to, radius } => {
                let line = to - from;
                let offset = point - from;
                let along = (offset.dot(line) / line.length_squared()).clamp(0.0, 1.0);
                (offset - line * along).length_squared() < radius * radius
            }
            Self::Spire { base, height, radius, tiers } => {
                let offset = point - base;
                let rise = (point.y - base.y) / height;
                let in_tier = rise * tiers - (rise * tiers).floor();
                let width = radius * (1.0 - 0.88 * rise) * (1.0 - 0.45 * in_tier);
                offset.x * offset.x + offset.z * offset.z < width * width
            }
            Self::Taper { frame, length, radii, furrows } => {
                let at = frame.local(point);
                let along = at.x.clamp(0.0, length);
                let mut radius = radii[0] + (radii[1] - radii[0]) * (along / length);
                let squared = at.with_x(at.x - along).length_squared();
                if furrows > 0 && squared < radius * radius {
                    // A quarter turn for each unit, without trigonometry.
                    let turn =
                        (1.0 - at.y / (at.y.abs() + at.z.abs() + 1e-9)).copysign(at.z) / 4.0 * f32::from(furrows);
                    let wander = zigzag(at.x * 0.7 + zigzag(turn * 0.5) * 0.5) * 0.45;
                    radius -= (0.45 - zigzag(turn + wander)).max(0.0) * 0.28;
                }
                radius > 0.0 && squared < radius * radius
            }
            Self::Framed { frame, radii, form } => {
                let at = frame.local(point) / radii;
                match form {
                    Form::Oval => at.length_squared() < 1.0,
                    Form::Dome => at.y >= 0.0 && at.length_squared() < 1.0,
                    Form::Leaf => at.y.abs() < 1.0 && at.z.abs() < 1.0 - at.x * at.x,
                    Form::Prism => {
                        let out = (at.y.abs() * 1.155).max(at.y.abs() * 0.577 + at.z.abs());
                        at.x > -1.0 && out < ((1.0 - at.x) * 2.5).min(1.0)
                    }
                }
            }
        }
    }

    /// It holds no point that is nearer to `point` than this.
    #[inline(always)]
    pub fn clearance(&self, point: DVec3) -> f64 {
        let exact = match *self {
            Self::Blob { centre, radii } => (((point - centre) / radii).length() - 1.0) * radii.min_element(),
            Self::Limb { from, to, radius } => {
                let line = to - from;
                let offset = point - from;
                (offset - line * (offset.dot(line) / line.length_squared()).clamp(0.0, 1.0)).length() - radius
            }
            Self::Spire { .. } => 0.0,
            Self::Taper { frame, length, radii, .. } => {
                let at = frame.local(point);
                let along = at.x.clamp(0.0, length);
                let radius = radii[0] + (radii[1] - radii[0]) * (along / length);
                f64::from((at.with_x(at.x - along).length() - radius) / (1.0 + (radii[1] - radii[0]).abs() / length))
            }
            Self::Framed { frame, radii, form } => {
                let at = frame.local(point);
                let round = if let Form::Oval | Form::Dome = form {
                    ((at / radii).length() - 1.0) * radii.min_element()
                } else {
                    0.0
                };
                f64::from((at.abs() - radii).max_element().max(round))
            }
        };
        exact * 0.98
    }
}
