//! What a recipe can say to shape its land on purpose: dials, landforms, paint, and where the player starts.

use serde::{Deserialize, Serialize};

use super::{
    Range, Role,
    ranges::{BEARING, HEIGHT, PLACE, SHARE, Span},
    schema::{choice, schemas},
};

/// The most points in a landform's or a stroke's path.
pub const MAX_PATH_POINTS: usize = 64;
/// The share of its radius by which a landform's outline wanders, at a roughness of 1.
pub const LANDFORM_WANDER: f64 = 0.3;

const FACTOR: Range = Range::new(0.0, 4.0);
const SHIFT: Range = Range::new(-2.0, 2.0).usual(-1.0, 1.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr, strum::VariantArray)]
pub enum LandformKind {
    Mountain,
    Volcano,
    Mesa,
    Crater,
    Island,
    Lake,
    Range,
    Canyon,
    Fjord,
    Road,
}
choice!(LandformKind: Mountain, Volcano, Mesa, Crater, Island, Lake, Range, Canyon, Fjord, Road);

impl LandformKind {
    pub fn follows_a_path(self) -> bool {
        matches!(self, Self::Range | Self::Canyon | Self::Fjord | Self::Road)
    }

    /// Whether it holds fresh water of its own.
    pub fn holds_water(self) -> bool {
        matches!(self, Self::Volcano | Self::Lake | Self::Canyon)
    }

    /// Whether it goes below the land around it.
    pub fn digs(self) -> bool {
        matches!(self, Self::Crater | Self::Lake | Self::Canyon | Self::Fjord)
    }

    /// A radius and a height that suit it, in metres.
    pub fn usual_size(self) -> [f64; 2] {
        match self {
            Self::Mountain => [1000.0, 600.0],
            Self::Volcano => [1200.0, 700.0],
            Self::Mesa => [400.0, 160.0],
            Self::Crater => [500.0, 80.0],
            Self::Island => [900.0, 180.0],
            Self::Lake => [300.0, 20.0],
            Self::Range => [900.0, 700.0],
            Self::Canyon => [260.0, 160.0],
            Self::Fjord => [800.0, 400.0],
            Self::Road => [4.0, 0.0],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PaintKind {
    Height,
    Biome,
    Field,
}
choice!(PaintKind: Height, Biome, Field);

impl Landform {
    pub fn is_scattered(&self) -> bool {
        self.scatter > 0.0
    }

    /// How far it shapes the land from its point or its path, in blocks.
    pub fn reach(&self) -> f64 {
        self.radius / (1.0 - LANDFORM_WANDER * self.roughness)
    }

    /// Its point or the points of its path. A scattered one has none.
    pub fn places(&self) -> &[(f64, f64)] {
        match self.kind.follows_a_path() {
            _ if self.is_scattered() => &[],
            true => &self.path,
            false => std::slice::from_ref(&self.at),
        }
    }

    pub fn places_mut(&mut self) -> &mut [(f64, f64)] {
        match self.kind.follows_a_path() {
            _ if self.is_scattered() => &mut [],
            true => &mut self.path,
            false => std::slice::from_mut(&mut self.at),
        }
    }

    /// The block that covers it, if any does.
    pub fn cover_block(&self) -> Option<&str> {
        let is_bare = self.cover.eq_ignore_ascii_case("air");
        if is_bare { (self.kind == LandformKind::Road).then_some("path") } else { Some(&self.cover) }
    }

    /// What `orogen find` calls it.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { self.kind.into() } else { &self.name }
    }
}

schemas! {
    /// Plain controls over a whole recipe.
    Dials {
        /// A factor on the height of the land above the sea, or with no sea above `ground`. Valleys and rivers keep
        /// their places.
        mountains: f64 = 1.0 => Number(FACTOR),
        /// The share of the world that lies under the sea. The land is lifted or sunk to suit. Left out, it stays.
        sea: Option<f64> = None => MaybeNumber(SHARE),
        /// Added to the heat everywhere. Higher brings deserts and jungles, lower brings snow.
        warmth: f64 = 0.0 => Number(SHIFT),
        /// Added to the moisture everywhere. Higher brings forests, lower brings plains and deserts.
        wetness: f64 = 0.0 => Number(SHIFT),
        /// A factor on the number of trees.
        trees: f64 = 1.0 => Number(FACTOR),
        /// A factor on rivers: at 2 brooks lie half as far apart, and between such steps they widen.
        rivers: f64 = 1.0 => Number(FACTOR),
        /// A factor on the space that caves take.
        caves: f64 = 1.0 => Number(FACTOR),
        /// A factor on the number of villages and other buildings.
        settlements: f64 = 1.0 => Number(FACTOR),
    }

    /// A mountain, a lake or the like, put in one place or scattered through the world.
    Landform {
        /// What `orogen find` calls it. Left out, it is its kind.
        name: String = String::new() => Text(Role::Prose),
        /// Switched off, it changes nothing.
        enabled: bool = true => Switch,
        /// The first six stand at a point. Range, Canyon, Fjord and Road follow a path.
        kind: LandformKind = LandformKind::Mountain => Choice,
        /// The x and z of its middle.
        at: (f64, f64) = (0.0, 0.0) => Place(PLACE)
            unless "on a path, or if scattered" = |it| it.kind.follows_a_path() || it.is_scattered(),
        /// The x and z of each point that it passes through.
        path: Vec<(f64, f64)> = Vec::new() => Path
            unless "at a point, or if scattered" = |it| !it.kind.follows_a_path() || it.is_scattered(),
        /// The distance from its middle, or from its path, to its foot, in blocks.
        radius: f64 = 1000.0 => Number(Range::new(1.0, 65_536.0).usual(2.0, 8192.0).log()),
        /// The height of its top above the land around, or above the sea; for a lake or a canyon, its depth.
        height: f64 = 500.0 => Number(Range::new(0.0, 16_384.0).usual(4.0, 4096.0).log())
            unless "on a road" = |it| it.kind == LandformKind::Road,
        /// How far it strays from a regular shape.
        roughness: f64 = 1.0 => Number(Range::new(0.0, 1.5)),
        /// What covers its top or its floor. With `air` the land's own soil does, and a road is made of `path`.
        cover: String = "air".into() => Text(Role::Block),
        /// The biome that it has. One with a weight of 0 occurs nowhere else.
        biome: String = String::new() => Text(Role::MaybeBiome),
        /// Above 0, the world is cut into squares this many blocks wide, and each may have one, of up to its size.
        scatter: f64 = 0.0 => Number(Range::new(0.0, 1_048_576.0).usual(0.0, 40_000.0)),
        /// The chance that a square has one.
        chance: f64 = 0.5 => Number(SHARE) unless "unless it is scattered" = |it| !it.is_scattered(),
        /// The heights of the land around at which a scattered one occurs. Left out, any.
        among: Option<Span> = None => MaybeSpan(HEIGHT) unless "unless it is scattered" = |it| !it.is_scattered(),
        /// Mixed with the world's seed to pick its shape and its places.
        salt: String = String::new() => Text(Role::Prose),
    }

    /// One stroke of a brush on the map.
    PaintStroke {
        /// Switched off, it changes nothing.
        enabled: bool = true => Switch,
        /// Height raises or lowers the land before erosion. Biome puts one there. Field adds to a field, and so to
        /// every mask that reads it.
        kind: PaintKind = PaintKind::Height => Choice,
        /// The biome that it paints.
        biome: String = String::new() => Text(Role::MaybeBiome) unless "in other paint" = |it| it.kind != PaintKind::Biome,
        /// The field that it paints.
        field: String = String::new() => Text(Role::MaybeField) unless "in other paint" = |it| it.kind != PaintKind::Field,
        /// What it adds along its middle: blocks of height, or a field's values, of which 1 is much.
        amount: f64 = 1.0 => Number(HEIGHT) unless "on a biome" = |it| it.kind == PaintKind::Biome,
        /// The distance at which it has faded out, in blocks.
        radius: f64 = 100.0 => Number(Range::new(1.0, 65_536.0).usual(4.0, 8192.0).log()),
        /// The x and z of each point that it passes through.
        path: Vec<(f64, f64)> = vec![(0.0, 0.0)] => Path,
    }

    /// Where a new player begins.
    Start {
        /// Switched off, a good place is looked for.
        enabled: bool = false => Switch,
        /// The place of their feet.
        at: (f64, f64, f64) = (0.0, 0.0, 0.0) => Vector(PLACE) unless "while switched off" = |it| !it.enabled,
        /// The way that they face, in degrees: 0 is north, which is −z, and 90 is east.
        yaw: f64 = 0.0 => Number(BEARING) unless "while switched off" = |it| !it.enabled,
        /// How far they look up, in degrees.
        pitch: f64 = 0.0 => Number(Range::new(-90.0, 90.0)) unless "while switched off" = |it| !it.enabled,
        /// Whether they fly.
        flying: bool = false => Switch unless "while switched off" = |it| !it.enabled,
    }
}
