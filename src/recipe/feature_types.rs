//! What a recipe can say of its features, and of the models that they place.

use serde::{Deserialize, Serialize};

use super::{
    FileKind, NamedFile, Range, Role, Shape,
    ranges::{DEPTH, PLACE, SHARE, Span, THRESHOLD},
    schema::{choice, schemas},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    Ground,
    Underwater,
    Buried,
    CaveFloor,
    CaveRoof,
}
choice!(Place: Ground, Underwater, Buried, CaveFloor, CaveRoof);

impl Place {
    pub fn is_in_cave(self) -> bool {
        matches!(self, Self::CaveFloor | Self::CaveRoof)
    }

    pub fn is_underground(self) -> bool {
        self.is_in_cave() || self == Self::Buried
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fit {
    Standing,
    Draped,
    Buried,
    Attached,
}
choice!(Fit: Standing, Draped, Buried, Attached);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Compass {
    North,
    East,
    South,
    West,
}
choice!(Compass: North, East, South, West);

impl Feature {
    /// The width of its cells, in blocks.
    pub fn cell_width(&self) -> f64 {
        let cells = f64::from(1u32 << self.chop.unsigned_abs().min(30));
        if self.chop < 0 { 16.0 / cells } else { 16.0 * cells }
    }

    fn is_ball(&self) -> bool {
        self.shape == Shape::Ball
    }

    fn is_model(&self) -> bool {
        self.shape == Shape::Model
    }

    /// Whether it joins models to each other.
    pub fn is_assembly(&self) -> bool {
        self.models.iter().any(|piece| !piece.pool.is_empty())
    }
}

schemas! {
    /// Things scattered over the land or through space.
    Feature {
        /// What the lab and `orogen find` call it.
        name: String = "feature".into() => Text(Role::Name),
        /// Switched off, it never occurs.
        enabled: bool = true => Switch,
        /// Balls lie anywhere in space. Model places a building or anything else from a file. Any shape can be of any size.
        shape: Shape = Shape::Broadleaf => Choice,
        /// The model to place: a file beside the recipe, `pack:file` from a pack, or a built-in one like `orogen:tower`.
        model: NamedFile = NamedFile::default() => File(FileKind::Model)
            unless "except on a model" = |feature| !feature.is_model(),
        /// What it is made of; for a tree, its leaves. A ball of `air` carves.
        block: String = "leaves".into() => Text(Role::Block) unless "on a model" = Feature::is_model,
        /// Other blocks that it may be made of. Each one picks among these and `block`.
        mix: Vec<String> = Vec::new() => Texts(Role::Block) unless "on a model" = Feature::is_model,
        /// What a trunk, stalk or rib is made of, or the lining of a ball that has one.
        trunk: String = "log".into() => Text(Role::Block)
            unless "without a trunk or a lining" = |it| !(it.shape.has_trunk() || it.is_ball() && it.lining > 0.0),
        /// The share of a ball's radius that is lining.
        lining: f64 = 0.0 => Number(SHARE) unless "except on a ball" = |feature| !feature.is_ball(),
        /// The smallest and largest, in blocks: the radius of a ball, boulder or pebble, the length of what lies, the
        /// height of anything else.
        size: Span = (6.0, 10.0) => Span(Range::new(0.000_2, 65_536.0).usual(0.05, 64.0).log())
            unless "on a model" = Feature::is_model,
        /// Space is cut into cells 16 × 2^chop blocks wide. A feature may reach one cell's width at most, and a model
        /// must fit inside one.
        chop: i32 = 0 => Whole(Range::new(-12.0, 12.0).usual(-6.0, 6.0)),
        /// How many tries each cell gets. Balls get at most 8. A model takes the first site that suits it.
        count: i32 = 1 => Whole(Range::new(1.0, 128.0)),
        /// The chance that a try succeeds; for a model, that a cell has any tries.
        chance: f64 = 0.5 => Number(SHARE),
        /// Where it stands: on dry ground, on the bed of any water, inside the rock, or in a cave.
        place: Place = Place::Ground => Choice unless "on a ball" = Feature::is_ball,
        /// How far under the surface it lies, in blocks, if it is buried or in a cave. What is buried lies within 4,096 of the first.
        depth: Span = (8.0, 400.0) => Span(DEPTH)
            unless "on a ball or above the ground" = |it| it.is_ball() || !it.place.is_underground(),
        /// The blocks that it may stand on. Left out, any.
        on: Vec<String> = Vec::new() => Texts(Role::Block)
            unless "on a ball or in a cave" = |it| it.is_ball() || it.place.is_in_cave(),
        /// The blocks that it is confined to, which gives them interiors. Left out, it is not confined.
        inside: Vec<String> = Vec::new() => Texts(Role::Block) unless "on a model" = Feature::is_model,
        /// The biomes that it occurs in. Left out, all.
        biomes: Vec<String> = Vec::new() => Texts(Role::Biome),
        /// The cave biomes that it occurs in. Left out, any cave.
        cave_biomes: Vec<String> = Vec::new() => Texts(Role::CaveBiome)
            unless "on a ball or outside caves" = |it| it.is_ball() || !it.place.is_in_cave(),
        /// The heights that it occurs at. Left out, any.
        height: Option<Span> = None => MaybeSpan(PLACE),
        /// The slopes that it stands on, in blocks up for each block across. Left out, any.
        slope: Option<Span> = None => MaybeSpan(Range::new(0.0, 1e6).usual(0.0, 2.0))
            unless "on a ball or in a cave" = |it| it.is_ball() || it.place.is_in_cave(),
        /// Its distance from a river, a lake or the sea, in blocks; 255 stands for any more. It needs erosion.
        water: Option<Span> = None => MaybeSpan(Range::new(0.0, 255.0))
            unless "on a ball or in a cave" = |it| it.is_ball() || it.place.is_in_cave(),
        /// A field that makes groves and clearings: it thins out where the field falls to the threshold.
        field: String = String::new() => Text(Role::MaybeField),
        /// Higher makes smaller groves.
        threshold: f64 = 0.0 => Number(THRESHOLD) unless "without `field`" = |feature| feature.field.is_empty(),
        /// Mixed with the world's seed to pick the places. Left out, it is the name.
        salt: String = String::new() => Text(Role::Prose),
        /// Whether a model takes the highest site of its cell, and climbs from there to a summit.
        summit: bool = false => Switch unless "except on a model" = |feature| !feature.is_model(),
        /// How many blocks deeper than its own ground line a model is set.
        sink: i32 = 0 => Whole(Range::new(-256.0, 256.0).usual(0.0, 16.0))
            unless "except on a model" = |feature| !feature.is_model(),
        /// The ground under a model is made level, and meets the land within this many blocks. At 0 it is left as it is.
        clearing: f64 = 4.0 => Number(Range::new(0.0, 32.0)) unless "except on a model" = |feature| !feature.is_model(),
        /// What fills any gap under a model, down to the ground. With `air` the gap stays.
        foundation: String = "cobble".into() => Text(Role::Block)
            unless "except on a model" = |feature| !feature.is_model(),
        /// How much of a model has fallen, from the top down.
        weathering: f64 = 0.0 => Number(SHARE) unless "except on a model" = |feature| !feature.is_model(),
        /// The share of its structures that hide a globe, each with a world of its own.
        globes: f64 = 0.0 => Number(SHARE) unless "except on a model" = |feature| !feature.is_model(),
        /// The fewest and the most models in an assembly. A site with room for fewer stays empty.
        pieces: Span = (1.0, 32.0) => Span(Range::new(1.0, 256.0).usual(1.0, 100.0))
            unless "except on joined models" = |it| !(it.is_model() && it.is_assembly()),
        /// How far an assembly may spread from its middle, in blocks.
        spread: f64 = 48.0 => Number(Range::new(8.0, 512.0).usual(16.0, 128.0))
            unless "except on joined models" = |it| !(it.is_model() && it.is_assembly()),
        /// Models to choose among, and to join to each other.
        models: Vec<Piece> = Vec::new() => List(96) unless "except on a model" = |feature| !feature.is_model(),
        /// Materials that take the place of a model's own, in any shape, applied in this order. Of two that change a share of one material only the last counts, and no later swap changes what it put there.
        swaps: Vec<Swap> = Vec::new() => List(64) unless "except on a model" = |feature| !feature.is_model(),
    }

    /// One of a feature's models.
    Piece {
        /// A file beside the recipe, `pack:file` from a pack, or a built-in one like `orogen:cottage`.
        model: NamedFile = NamedFile::default() => File(FileKind::Model),
        /// How often it is picked among those of its pool.
        weight: f64 = 1.0 => Number(Range::new(0.001, 1000.0).usual(0.1, 10.0)),
        /// The pool that joints draw it from. Left out, it is one of those that a structure starts with.
        pool: String = String::new() => Text(Role::Prose),
        /// How it lies when it is joined on. Standing gets level ground, Draped follows the land like a path, Buried keeps
        /// its joint's height and must be under the ground, and Attached keeps that height wherever it is.
        fit: Fit = Fit::Standing => Choice unless "without `pool`" = |piece| piece.pool.is_empty(),
        /// The most that one structure may have of it.
        most: i32 = 256 => Whole(Range::new(1.0, 256.0)) unless "without `pool`" = |piece| piece.pool.is_empty(),
        /// Joints, besides those that the file marks.
        joints: Vec<PieceJoint> = Vec::new() => List(32),
    }

    /// A place on a model where another is joined on.
    PieceJoint {
        /// Its block, counted from the model's lowest corner.
        at: (f64, f64, f64) = (0.0, 0.0, 0.0) => Vector(Range::new(0.0, 255.0).usual(0.0, 32.0)),
        /// The way to the other model. North is −z.
        facing: Compass = Compass::North => Choice,
        /// The pool that the other is drawn from. Left out, this is a way in, by which the model is joined to others.
        pool: String = String::new() => Text(Role::Prose),
    }

    /// A change of material in a model.
    Swap {
        /// The material that the model has.
        from: String = "planks".into() => Text(Role::Block),
        /// What takes its place.
        to: String = "dark_planks".into() => Text(Role::Block),
        /// The share of its blocks that change.
        share: f64 = 1.0 => Number(SHARE),
        /// Whether that is a share of the models instead, each of which changes wholly or not at all.
        whole: bool = false => Switch,
        /// The biomes in which they change. Left out, all.
        biomes: Vec<String> = Vec::new() => Texts(Role::Biome),
    }
}
