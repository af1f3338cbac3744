//! The form of each kind of landform, as a function of the distance from its point or path.

use crate::{
    field::{ramp, smoothstep},
    recipe::LandformKind,
    terrain::drainage::Shelter,
};

/// These are shares of the radius.
const VOLCANO_RIM: f64 = 0.13;
const MESA_EDGE: f64 = 0.6;
const CRATER_RIM: f64 = 0.62;
const ISLAND_SHORE: f64 = 0.68;
const LAKE_SHORE: f64 = 0.65;
const FJORD_SHORE: f64 = 0.36;
const PAVED: f64 = 0.6;
/// A range or a fjord's walls get back this share of what erosion took.
const KEPT_ALONG_A_PATH: f64 = 0.6;
/// A crater lake fills this share of its crater's depth.
const CRATER_LAKE: f64 = 0.35;
/// A canyon's wall: from each share of its radius to the next, it climbs a share of its depth.
const CANYON_WALL: [(f64, f64, f64); 5] =
    [(0.1, 0.34, 0.17), (0.32, 0.38, 0.29), (0.36, 0.62, 0.12), (0.6, 0.67, 0.32), (0.65, 0.95, 0.1)];

/// One point of a landform.
#[derive(Clone, Copy)]
pub struct Spot {
    pub kind: LandformKind,
    /// From 0 at the middle to 1 at the foot, after the outline has wandered.
    pub out: f64,
    /// Sharp crests, mostly between −1 and 1, times the roughness.
    pub ridge: f64,
    pub radius: f64,
    pub height: f64,
    /// The height of the land around the landform.
    pub base: f64,
    /// The height of the sea, or the base if there is none.
    pub sea: f64,
    pub has_sea: bool,
}

/// What a landform wants at a point of the eroded land.
pub struct Finish {
    pub height: f64,
    /// From 0, where erosion has its way, to 1, where the form does.
    pub hold: f64,
    /// The level of its own water, and the distance beyond that water's edge, in blocks.
    pub water: Option<(f64, f64)>,
}

/// The share of its radius at which a landform that stands on the land is highest.
pub fn top_of(kind: LandformKind) -> Option<f64> {
    match kind {
        LandformKind::Mountain | LandformKind::Island | LandformKind::Mesa => Some(0.0),
        LandformKind::Volcano => Some(VOLCANO_RIM),
        LandformKind::Crater => Some(CRATER_RIM),
        _ => None,
    }
}

impl Spot {
    /// The height to give back to the eroded `land`, so that the flanks lead up to a full top where erosion has left that at
    /// `top`. It never takes the land past the form itself.
    pub fn lost_to_erosion(self, land: f64, top: f64) -> f64 {
        let is_island = self.kind == LandformKind::Island;
        let foot = if is_island { self.sea } else { self.base.max(self.sea) };
        let outermost = if is_island { ISLAND_SHORE } else { 1.0 };
        let to_form = self.guide(if is_island || self.kind.follows_a_path() { land } else { land.min(foot) }) - land;
        let Some(innermost) = top_of(self.kind) else { return to_form.max(0.0) * KEPT_ALONG_A_PATH };
        let up = ((outermost - self.out) / (outermost - innermost)).clamp(0.0, 1.0);
        let lost = (foot + self.height - top) * up * up;
        // The flanks stop short of the form, and so keep their gullies.
        let furthest = to_form * (0.5 + 0.5 * up * up);
        if self.out < innermost { lost } else { lost.clamp(furthest.min(0.0), furthest.max(0.0)) }
    }

    /// The ground that erosion is given in place of `land`. Whatever is to be hollow is a dome here, so that rivers go
    /// round it.
    pub fn guide(self, land: f64) -> f64 {
        let Self { out, ridge, radius, height, sea, .. } = self;
        let inward = 1.0 - out;
        let plinth = land + (self.base.max(sea) - land) * smoothstep(inward / 0.6);
        match self.kind {
            LandformKind::Mountain => plinth + height * inward * inward.sqrt() * (1.0 + 0.8 * out * (ridge - 0.1)),
            LandformKind::Range => land.max(plinth + height * inward * inward.sqrt() * (0.8 + 0.22 * ridge)),
            LandformKind::Volcano => {
                let up = inward / (1.0 - VOLCANO_RIM);
                plinth
                    + height
                        * if up < 1.0 {
                            up * (0.3 + up * (0.45 + 0.25 * up)) * (1.0 + 0.5 * ridge * up * (1.0 - up))
                        } else {
                            0.7 + 0.3 * up
                        }
            }
            LandformKind::Mesa => {
                let talus = (inward / (0.96 - MESA_EDGE)).min(1.0);
                let cliff = ramp(MESA_EDGE + 0.05, MESA_EDGE, out);
                plinth + height * (0.42 * talus * talus + 0.56 * cliff + 0.02 * inward)
            }
            LandformKind::Crater => {
                let up = inward / (1.0 - CRATER_RIM);
                plinth + height * if up < 1.0 { up * up } else { 0.9 + 0.1 * up }
            }
            LandformKind::Island if out < ISLAND_SHORE => {
                let up = 1.0 - out / ISLAND_SHORE;
                land.max(sea + height * up * (0.14 + 0.86 * up * (1.0 + out * ridge)))
            }
            LandformKind::Island => {
                land.max(sea + (land - sea) * ramp(ISLAND_SHORE, 1.0, out) - (out - ISLAND_SHORE) * 20.0)
            }
            LandformKind::Lake if self.base < sea => land,
            LandformKind::Lake => plinth + radius * 0.015 * inward,
            LandformKind::Fjord => {
                let shoulder =
                    (sea + height - land).max(0.0) * smoothstep(inward / 0.4) * smoothstep((land - sea) / 24.0);
                self.fjord(land + shoulder)
            }
            LandformKind::Canyon | LandformKind::Road => land,
        }
    }

    /// A trough under the sea, with walls up to `land`.
    fn fjord(self, land: f64) -> f64 {
        let across = self.out / FJORD_SHORE;
        let bed = self.sea - (0.2 * self.height).max(8.0) * (1.0 - across * across);
        let wall = ((self.out - FJORD_SHORE) / 0.3).min(1.0);
        land.min(if across < 1.0 { bed } else { self.sea + (land - self.sea) * wall * (2.0 - wall) })
    }

    /// Factors on erosion's strength and on its steepest slope, and what it must spare.
    pub fn erosion(self) -> (f64, f64, Shelter) {
        let (strength, dry_within) = match self.kind {
            LandformKind::Road => return (1.0, 1.0, Shelter::None),
            LandformKind::Volcano => (0.3, 0.4),
            LandformKind::Mountain | LandformKind::Island => (0.5, 0.25),
            LandformKind::Range => (0.55, 0.0),
            LandformKind::Fjord => (0.3, 0.0),
            LandformKind::Mesa | LandformKind::Crater => (0.25, 0.9),
            LandformKind::Lake | LandformKind::Canyon => (0.25, 1.0),
        };
        let presence = smoothstep((1.0 - self.out) / 0.25);
        let shelter = if self.out < dry_within { Shelter::FromRain } else { Shelter::FromLakes };
        (1.0 + (strength - 1.0) * presence, 1.0 + 3.0 * presence, shelter)
    }

    /// `land` is the eroded ground. `level` is that of a lake's or a canyon's water, or of a road's middle.
    pub fn finish(self, land: f64, level: f64) -> Finish {
        let Self { out, radius, height, .. } = self;
        let base = self.base.max(self.sea);
        let dry = |height: f64, from: f64, to: f64| Finish { height, hold: ramp(from, to, out), water: None };
        match self.kind {
            LandformKind::Mountain | LandformKind::Island => dry(self.guide(land).max(land), 0.12, 0.0),
            // What is dug does not lift the bed of the sea.
            LandformKind::Lake if self.base < self.sea => dry(land, 0.0, -1.0),
            LandformKind::Canyon if land < self.sea.min(level) - 1.0 && self.has_sea => dry(land, 0.0, -1.0),
            LandformKind::Range => dry(land, 0.0, -1.0),
            LandformKind::Volcano => {
                let depth = (0.25 * height).min(0.7 * VOLCANO_RIM * radius);
                let across = out / VOLCANO_RIM;
                let floor = base + height - depth;
                let own = if across < 1.0 { floor + depth * across * across * across } else { self.guide(land) };
                let lake = (floor + depth * CRATER_LAKE).floor();
                let water = (across < 1.0).then_some((lake, (own - lake).max(0.0)));
                Finish { water, ..dry(own, 0.3, VOLCANO_RIM + 0.01) }
            }
            LandformKind::Mesa => dry(self.guide(land.min(base)), 0.92, MESA_EDGE + 0.1),
            LandformKind::Crater => {
                let across = (out / CRATER_RIM) * (out / CRATER_RIM);
                let own = if across < 1.0 {
                    base + height * (1.7 * across * across - 0.7)
                } else {
                    self.guide(land.min(base))
                };
                dry(own, 0.88, CRATER_RIM + 0.04)
            }
            LandformKind::Lake => {
                let across = out / LAKE_SHORE;
                let beyond = (out - LAKE_SHORE) * radius;
                let own =
                    level + 0.1 + if across < 1.0 { height.max(1.0) * (across * across - 1.0) } else { beyond * 0.06 };
                Finish { water: Some((level, beyond)), ..dry(own, 1.0, LAKE_SHORE + 0.06) }
            }
            LandformKind::Canyon => {
                let half_width = (0.035 * radius).clamp(1.5, 14.0).min(0.3 * radius);
                let across = out * radius / half_width;
                let floor = level + 1.2;
                let climbed: f64 = CANYON_WALL.iter().map(|&(from, to, share)| share * ramp(from, to, out)).sum();
                let own = if across < 1.0 {
                    level.floor() - 2.6 + 1.6 * across * across
                } else {
                    floor + (land - floor) * climbed
                };
                Finish { water: Some((level.floor(), (across - 1.0) * half_width)), ..dry(own, 1.0, 0.82) }
            }
            LandformKind::Fjord => dry(self.fjord(land), FJORD_SHORE + 0.25, FJORD_SHORE + 0.05),
            LandformKind::Road => dry(level, 1.0, PAVED),
        }
    }

    /// Whether its `cover` lies here.
    pub fn is_covered(self) -> bool {
        match self.kind {
            LandformKind::Road => self.out < PAVED,
            LandformKind::Volcano | LandformKind::Mountain | LandformKind::Range => self.out < 0.42 + 0.14 * self.ridge,
            LandformKind::Canyon | LandformKind::Fjord => self.out < 0.3,
            LandformKind::Mesa | LandformKind::Crater => self.out < MESA_EDGE,
            LandformKind::Island | LandformKind::Lake => self.out < 0.7,
        }
    }
}
