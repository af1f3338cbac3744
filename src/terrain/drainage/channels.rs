//! What the rivers near some points ask of the ground there: a bed, and banks that hold the water.

use glam::DVec2;

use super::reach::Reach;
use crate::{field::overlap, simd::simd};

/// Points are measured against the rivers this many at a time.
pub const RUN: usize = 36;

/// The lengths that depend on the level, in blocks.
#[derive(Clone, Copy)]
pub struct Scale {
    pub voxel_size: f64,
    /// How far beyond its banks a reach shapes the land.
    pub apron: f64,
}

impl Scale {
    /// A river that shows is wide enough not to break into dashes.
    fn half_width(self, own: f64) -> f64 {
        own.max(self.voxel_size * 0.8)
    }

    /// The box in which a reach can shape the land.
    pub fn shaped_by(self, reach: &Reach) -> [DVec2; 2] {
        self.widened(reach.bounds(), reach.half_width)
    }

    fn widened(self, [low, high]: [DVec2; 2], half_width: f64) -> [DVec2; 2] {
        let radius = self.half_width(half_width) + self.reach();
        [low - radius, high + radius]
    }

    /// The width of a bank's top. It holds every neighbour of a wet voxel, however the warp stretches the land.
    fn bank(self) -> f64 {
        (2.0 * self.voxel_size)
            .clamp(2.5f64.min(self.apron / 2.0), self.apron * 0.8)
            .max(self.voxel_size.min(1.0) * 2.0)
    }

    fn reach(self) -> f64 {
        self.apron.max(self.bank() * 1.2)
    }
}

/// For each point of a run.
pub struct Channels {
    /// The top of the water; infinite outside every river.
    pub level: [f64; RUN],
    /// What the depth is measured from. It drops a little before the level does, which leaves a fall its curtain.
    pub pool: [f64; RUN],
    pub depth: [f64; RUN],
    /// The ground may be no lower than the first, and should be no higher than the second.
    pub bank: [f64; RUN],
    pub ceiling: [f64; RUN],
    /// The distance to the nearest river's edge; infinite beyond its apron.
    pub shore: [f64; RUN],
    /// The sum of the currents, and of their weights.
    pub current: [[f64; RUN]; 3],
}

/// A tile's reaches, in groups that can be passed over together.
pub struct Reaches {
    all: Vec<Reach>,
    /// For each [`GROUP`] of them, the box that holds their ends, and their greatest half width.
    groups: Vec<([DVec2; 2], f64)>,
}

const GROUP: usize = 16;

impl Reaches {
    pub fn new(mut all: Vec<Reach>) -> Self {
        all.shrink_to_fit();
        let join = |([low, high], widest): ([DVec2; 2], f64), reach: &Reach| {
            let ends = reach.bounds();
            ([low.min(ends[0]), high.max(ends[1])], widest.max(reach.half_width))
        };
        let groups = all.chunks(GROUP).map(|group| group.iter().fold(([DVec2::MAX, DVec2::MIN], 0.0), join)).collect();
        Self { all, groups }
    }

    /// The reaches that show at this scale and can shape a box.
    pub fn near(&self, area: [DVec2; 2], scale: Scale) -> impl Iterator<Item = &Reach> {
        let groups = self.all.chunks(GROUP).zip(&self.groups);
        groups
            .filter(move |(_, (bounds, widest))| overlap(scale.widened(*bounds, *widest), area))
            .flat_map(|(group, _)| group)
            .filter(move |reach| {
                scale.voxel_size <= reach.shown_up_to.max(1.0) && overlap(scale.shaped_by(reach), area)
            })
    }
}

impl Channels {
    pub const NONE: Self = Self {
        level: [f64::INFINITY; RUN],
        pool: [f64::INFINITY; RUN],
        depth: [0.0; RUN],
        bank: [f64::NEG_INFINITY; RUN],
        ceiling: [f64::INFINITY; RUN],
        shore: [f64::INFINITY; RUN],
        current: [[0.0; RUN]; 3],
    };

    pub fn current_at(&self, index: usize) -> DVec2 {
        DVec2::new(self.current[0][index], self.current[1][index]) / self.current[2][index].max(1.0)
    }
}

simd! {
    /// Adds one reach. `still` is the level of the lake or sea at each point, in which a river at that level needs no
    /// banks. Outside its apron a reach changes nothing, so a point does not depend on the others in its run.
    pub fn add_reach(channels: &mut Channels, reach: &Reach, scale: Scale, x: &[f64; RUN], z: &[f64; RUN], still: &[f64; RUN]) {
        let (lower, higher) = (|a: f64, b: f64| if b < a { b } else { a }, |a: f64, b: f64| if b > a { b } else { a });
        let half_width = scale.half_width(reach.half_width);
        let bank = scale.bank();
        let apron = scale.reach();
        let curtain = 1.5f64.min(bank);
        let flow = reach.direction * reach.speed;
        for i in 0..RUN {
            let dx = x[i] - reach.from.x;
            let dz = z[i] - reach.from.y;
            let along = lower(higher(dx * reach.direction.x + dz * reach.direction.y, 0.0), reach.length);
            let out_x = dx - reach.direction.x * along;
            let out_z = dz - reach.direction.y * along;
            let distance = (out_x * out_x + out_z * out_z).sqrt();
            let beyond = distance - half_width;
            let is_inside = beyond < 0.0;
            let is_near = beyond < apron;
            let level = reach.level_at(along);
            channels.level[i] = lower(channels.level[i], if is_inside { level } else { f64::INFINITY });
            let pool = reach.level_at(along + curtain);
            channels.pool[i] = lower(channels.pool[i], if beyond < curtain { pool } else { f64::INFINITY });
            let middle = higher(1.0 - distance * distance * (1.0 / (half_width * half_width)), 0.0);
            channels.depth[i] = higher(channels.depth[i], middle * reach.depth);
            channels.current[0][i] += middle * flow.x;
            channels.current[1][i] += middle * flow.y;
            channels.current[2][i] += middle;
            // Both slopes steepen without limit towards the apron's edge, and so meet any land within it.
            let steepening = apron / higher(apron - beyond, 1e-9);
            let upstream = reach.level_at(along - bank);
            let top = upstream + 0.05 - 0.6 * higher(beyond - bank, 0.0) * steepening;
            channels.bank[i] = higher(channels.bank[i], if is_near & (upstream > still[i]) { top } else { f64::NEG_INFINITY });
            let ceiling = level + 0.1 + 0.3 * higher(beyond, 0.0) * steepening * steepening;
            channels.ceiling[i] = lower(channels.ceiling[i], if is_near { ceiling } else { f64::INFINITY });
            channels.shore[i] = lower(channels.shore[i], if is_near { beyond } else { f64::INFINITY });
        }
    }
}
