//! Everything that a recipe can say, but for what the other files of types hold.

use serde::{Deserialize, Serialize};

use super::{
    Dials, Feature, FileKind, Glaciers, Landform, NamedFile, PaintStroke, Range, Role, Start, Strata, Streams,
    ranges::{BEARING, CurvePoints, DEPTH, HEIGHT, LENGTH, PLACE, SHARE, Span, THRESHOLD, rising, straight},
    schema::{choice, schemas},
};
use crate::field::{Encoding, Fractal, Kind};

/// The version of the recipe format that this release reads and writes.
pub const FORMAT: i32 = 1;
pub(super) const MAX_FEATURES: usize = 192;
pub(super) const MAX_LANDFORMS: usize = 120;
pub(super) const MAX_PAINT_STROKES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FieldKind {
    Perlin,
    Simplex,
    OpenSimplex2,
    Value,
    CellularF1,
    CellularF2,
    CellularEdge,
    CellularValue,
    Image,
    Dunes,
    Formula,
}
choice!(FieldKind: Perlin, Simplex, OpenSimplex2, Value, CellularF1, CellularF2, CellularEdge, CellularValue, Image,
    Dunes, Formula);

impl FieldKind {
    /// The kind of noise, if it is made of octaves.
    pub fn noise(self) -> Option<Kind> {
        Some(match self {
            Self::Perlin => Kind::Perlin,
            Self::Simplex => Kind::Simplex,
            Self::OpenSimplex2 => Kind::OpenSimplex2,
            Self::Value => Kind::Value,
            Self::CellularF1 => Kind::CellularF1,
            Self::CellularF2 => Kind::CellularF2,
            Self::CellularEdge => Kind::CellularEdge,
            Self::CellularValue => Kind::CellularValue,
            Self::Image | Self::Dunes | Self::Formula => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Blend {
    Add,
    Max,
    Min,
    Replace,
}
choice!(Encoding: Unstated, Usual, Raw8, Raw16BigEndian, Signed16, Signed16BigEndian, Raw32, Raw32BigEndian, Float32,
    Float32BigEndian, TerrainRgb, Terrarium, Masked, Thousands);
choice!(Blend: Add, Max, Min, Replace);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DensityKind {
    Overhang,
    Floating,
}
choice!(DensityKind: Overhang, Floating);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Layout {
    Cells,
    Climate,
}
choice!(Layout: Cells, Climate);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CaveKind {
    Cavern,
    Tunnel,
}
choice!(CaveKind: Cavern, Tunnel);

impl Recipe {
    /// Whether water has shaped its ground.
    pub(crate) fn is_eroded(&self) -> bool {
        self.erosion.strength > 0.0 && self.ground.is_some()
    }

    /// Whether it has rivers that run downhill, and so knows how far each place is from water.
    pub(crate) fn is_drained(&self) -> bool {
        self.is_eroded() || !self.streams.is_off() && self.ground.is_some()
    }

    /// Whether any water can stand above its sea.
    pub(crate) fn has_fresh_water(&self) -> bool {
        self.is_drained()
            || self.ground.is_some() && self.landforms.iter().any(|it| it.enabled && it.kind.holds_water())
    }

    /// The seed that it holds, if it holds one.
    pub(crate) fn own_seed(&self) -> Option<&str> {
        Some(self.seed.as_str()).filter(|seed| !seed.is_empty())
    }

    /// The level of its sea. The `sea` dial gives one to a recipe that has none.
    pub(crate) fn sea_height(&self) -> Option<f64> {
        self.sea_level.or(self.dials.sea.and(self.ground))
    }
}

impl Field {
    pub(crate) fn is_image(&self) -> bool {
        self.kind == FieldKind::Image
    }

    pub(crate) fn is_formula(&self) -> bool {
        self.kind == FieldKind::Formula
    }

    fn lacks_octaves(&self) -> bool {
        self.kind.noise().is_none()
    }
}

impl Layer {
    /// Whether it must wait for erosion, because it is told to or reads what erosion decides.
    pub(crate) fn is_late(&self) -> bool {
        self.after_erosion || self.slope.is_some() || self.water.is_some()
    }
}

impl Erosion {
    fn is_off(&self) -> bool {
        self.strength == 0.0
    }

    fn is_dry(&self) -> bool {
        self.is_off() || self.brooks == 0
    }
}

impl Regions {
    pub(crate) fn is_by_climate(&self) -> bool {
        self.layout == Layout::Climate
    }
}

schemas! {
    /// The description of a world. With a seed, it decides every voxel.
    ///
    /// ```
    /// use orogen::{Generator, Recipe};
    ///
    /// let dunes = Recipe::from_ron(
    ///     r#"(
    ///         fields: [(name: "dunes", fractal: Ridged, frequency: 0.01)],
    ///         height: [(field: "dunes", amplitude: 12)],
    ///         soil: [(block: "sand", depth: 4)],
    ///     )"#,
    /// )?;
    /// assert_eq!(Generator::new(&dunes, "any seed")?.recipe(), &dunes);
    /// # Ok::<(), orogen::RecipeError>(())
    /// ```
    Recipe {
        /// The version of the recipe format.
        format: i32 = FORMAT => Whole(Range::new(1.0, FORMAT as f64)),
        /// One line about this world.
        about: String = String::new() => Text(Role::Prose),
        /// The seed of a new world. `--seed` overrides it, and a saved world keeps its own.
        seed: String = String::new() => Text(Role::Prose),
        /// Plain controls, which work on top of all the other keys.
        dials: Dials = Dials::default() => Group,
        /// Where a new player begins.
        start: Start = Start::default() => Group,
        /// Open space below this height is filled with the sea. Left out, there is no sea.
        sea_level: Option<f64> = None => MaybeNumber(HEIGHT),
        /// The width of a block in metres: the world's scale against the player.
        block_size: f64 = 1.0 => Number(Range::new(0.02, 8.0).log()),
        /// The height that the height layers add to. With `None` there is no ground, only empty space.
        ground: Option<f64> = Some(0.0) => MaybeNumber(HEIGHT),
        /// What the land is made of, under its soil.
        rock: String = "stone".into() => Text(Role::Block),
        /// What the sea is made of.
        sea: String = "water".into() => Text(Role::Block),
        /// The height of one layer of bedrock. Left out, there is none.
        bedrock: Option<f64> = None => MaybeNumber(PLACE),
        /// Whether caves below sea level are full of water. Dry ones keep a wall against the sea.
        flooded_caves: bool = false => Switch,
        /// The least light anywhere, for worlds that have no open sky.
        ambient: f64 = 0.0 => Number(SHARE),
        /// The edges of a finite world, with air outside.
        bounds: Bounds = Bounds::default() => Group,
        /// Named patterns of noise, which everything else refers to.
        fields: Vec<Field> = Vec::new() => List(128),
        /// Layers that add up to the height of the ground.
        height: Vec<Layer> = Vec::new() => List(32),
        /// Mountains, volcanoes, lakes, canyons and the like, where you put them or scattered through the world.
        landforms: Vec<Landform> = Vec::new() => List(MAX_LANDFORMS),
        /// Strokes that were painted on the lab's map, in order.
        paint: Vec<PaintStroke> = Vec::new() => List(MAX_PAINT_STROKES),
        /// Valleys, rivers and lakes, cut into the ground that the height layers describe.
        erosion: Erosion = Erosion::default() => Group,
        /// Rivers in the valleys that a height map already has. Use them in place of `erosion` on real land.
        streams: Streams = Streams::default() => Group,
        /// Ice that fills the valleys of cold land.
        glaciers: Glaciers = Glaciers::default() => Group,
        /// Beds of rock that run through the whole world, and give its cliffs ledges.
        strata: Strata = Strata::default() => Group,
        /// 3D shapes: overhangs, arches and floating islands.
        density: Vec<Density> = Vec::new() => List(8),
        /// The layers on top of the rock, from the top down, where no biome or surface rule says otherwise.
        soil: Vec<Stratum> = Vec::new() => List(16),
        /// How the land is divided among the biomes.
        regions: Regions = Regions::default() => Group,
        /// Kinds of country, each with its own relief, soil and tint.
        biomes: Vec<Biome> = Vec::new() => List(64),
        /// Rules that change the soil by height, slope, climate, water or a field. Where several match, the last wins.
        surface: Vec<SurfaceRule> = Vec::new() => List(64),
        /// Plain rivers, which cut valleys down to sea level. `erosion` makes ones that run downhill.
        rivers: Vec<River> = Vec::new() => List(8),
        /// Caverns and tunnels.
        caves: Vec<Cave> = Vec::new() => List(16),
        /// Kinds of cave, by depth and field: their rock, floors and lakes. Where several match, the last wins.
        cave_biomes: Vec<CaveBiome> = Vec::new() => List(16),
        /// Ores and pockets inside the rock. Where several match, the last wins.
        lodes: Vec<Lode> = Vec::new() => List(64),
        /// Trees, plants, stones and balls, applied in this order, and then models. An earlier model keeps its site.
        features: Vec<Feature> = Vec::new() => List(MAX_FEATURES),
        /// The crystals and cells inside blocks, which show when you shrink far enough.
        grains: Vec<Grain> = Vec::new() => List(32),
        /// A factor on the wild animals that live by the ground's cover: all species that `animals` does not name. At 0
        /// there are none.
        wildlife: f64 = 1.0 => Number(Range::new(0.0, 4.0)),
        /// Where species live, in place of their usual homes. Animals change no block.
        animals: Vec<Habitat> = Vec::new() => List(64),
    }

    /// The edges of a finite world.
    Bounds {
        /// The first and last block along x. Left out, the world is endless that way.
        x: Option<Span> = None => MaybeSpan(PLACE),
        /// The lowest and highest block.
        y: Option<Span> = None => MaybeSpan(PLACE),
        /// The first and last block along z.
        z: Option<Span> = None => MaybeSpan(PLACE),
    }

    /// A pattern of noise, or a height map, whose values mostly lie between −1 and 1.
    Field {
        /// What the rest of the recipe calls it.
        name: String = "field".into() => Text(Role::Name),
        /// Switched off, it is 0 everywhere.
        enabled: bool = true => Switch,
        /// The pattern. Perlin, Simplex and OpenSimplex2 are smooth hills, and Value is blockier. The cellular kinds
        /// give the distance to the nearest or second nearest of scattered points, the edges between them, or one
        /// value for each. Image reads a height map, Dunes are ridges across a wind, and Formula combines other fields.
        kind: FieldKind = FieldKind::Perlin => Choice,
        /// Like `max(ranges, hills * 0.3) - 0.1`. It may use other fields, `x`, `y`, `z`, + - * /, min, max, abs, sqrt,
        /// clamp, smoothstep, terrace and mix. Its value is kept between −2.2 and 2.2.
        formula: String = String::new() => Text(Role::Formula) unless "without `kind: Formula`" = |field| !field.is_formula(),
        /// The height map of an Image field, relative to the recipe: a picture, a raw file or a grid of elevations. Black, or the
        /// lowest value, is −1, and white, or the highest, is 1.
        image: NamedFile = NamedFile::default() => File(FileKind::HeightMap)
            unless "in other kinds" = |field| !field.is_image(),
        /// How the image holds its heights, if not as its format usually does: a raw file of another depth or byte
        /// order, a web map's packed colours, a GeoTIFF with a mask, or a grid whose commas group thousands.
        encoding: Encoding = Encoding::Unstated => Choice unless "in other kinds" = |field| !field.is_image(),
        /// The value that an image falls to beyond its edges. Left out, its edges go on for ever.
        outside: Option<f64> = None => MaybeNumber(Range::new(-2.2, 2.2)) unless "in other kinds" = |field| !field.is_image(),
        /// How octaves add up: Fbm is rolling, Ridged has sharp crests, Billow has round tops.
        fractal: Fractal = Fractal::Fbm => Choice unless "in a field without octaves" = Field::lacks_octaves,
        /// 2 is the same at every height, for relief. 3 varies with height too, for caves, lodes and overhangs.
        dimensions: i32 = 2 => Whole(Range::new(2.0, 3.0)) unless "in a field without octaves" = Field::lacks_octaves,
        /// Bumps per block. Lower makes wider shapes: at 0.01 they are about 100 blocks across. For an image, pixels
        /// per block.
        frequency: f64 = 0.02 => Number(Range::new(1e-7, 1024.0).usual(1e-5, 1.0).log())
            unless "in a formula" = Field::is_formula,
        /// How many ever finer copies are added. More gives more detail.
        octaves: i32 = 6 => Whole(Range::new(1.0, 24.0).usual(1.0, 12.0)) unless "in a field without octaves" = Field::lacks_octaves,
        /// The strength of each octave against the one before. Higher is rougher.
        persistence: f64 = 0.5 => Number(Range::new(0.0, 2.0).usual(0.0, 1.0)) unless "in a field without octaves" = Field::lacks_octaves,
        /// How much finer each octave is than the one before.
        lacunarity: f64 = 2.0 => Number(Range::new(1.0, 16.0).usual(1.0, 4.0)) unless "in a field without octaves" = Field::lacks_octaves,
        /// Pans the pattern, in blocks: the value at a place is the one that was at that place plus this.
        offset: (f64, f64, f64) = (0.0, 0.0, 0.0) => Vector(PLACE),
        /// Makes its shapes this many times longer from west to east, before they are turned.
        elongation: f64 = 1.0 => Number(Range::new(0.05, 64.0).usual(0.25, 16.0).log()),
        /// Turns it clockwise on the map, in degrees. The wind of dunes blows east at 0, and south at 90.
        turn: f64 = 0.0 => Number(BEARING),
        /// Makes a 3D field's shapes taller, or below 1 flatter.
        stretch: f64 = 1.0 => Number(Range::new(0.05, 20.0).usual(0.2, 5.0).log())
            unless "in a 2D field" = |field| field.lacks_octaves() || field.dimensions == 2,
        /// Another field that pushes this one about, which makes swirls and folds.
        warp: String = String::new() => Text(Role::MaybeField),
        /// How far the warp pushes, in blocks.
        warp_by: f64 = 20.0 => Number(LENGTH) unless "without `warp`" = |field| field.warp.is_empty(),
        /// Mixed with the world's seed to pick the pattern. Left out, it is the name.
        salt: String = String::new() => Text(Role::Prose)
            unless "in an image or a formula" = |field| field.is_image() || field.is_formula(),
    }

    /// One term of the ground's height.
    Layer {
        /// Switched off, it adds nothing.
        enabled: bool = true => Switch,
        /// The field that shapes it.
        field: String = String::new() => Text(Role::FlatField),
        /// Its height in blocks where the curve gives 1.
        amplitude: f64 = 16.0 => Number(HEIGHT.usual(1.0, 2048.0).log()),
        /// Reshapes the field. Level stretches make plains and terraces; steep ones make cliffs.
        curve: CurvePoints = straight() => Curve,
        /// A field that says where the layer applies.
        mask: String = String::new() => Text(Role::MaybeField),
        /// Turns the mask into a strength, from 0 for none to 1 for all.
        mask_curve: CurvePoints = rising() => Curve unless "without `mask`" = |layer| layer.mask.is_empty(),
        /// Add puts it on top of the layers before. Max, Min and Replace measure it from `ground`, and keep the higher,
        /// the lower, or this one.
        blend: Blend = Blend::Add => Choice,
        /// Whether it is laid on the eroded land, and so keeps its form. It then fades out beside water.
        after_erosion: bool = false => Switch,
        /// The heights of the land so far at which it applies. Left out, any.
        height: Option<Span> = None => MaybeSpan(HEIGHT),
        /// The slopes on which it applies, in blocks up for each block across. With this it comes after erosion.
        slope: Option<Span> = None => MaybeSpan(Range::new(0.0, 1e6).usual(0.0, 4.0)),
        /// The distances from water at which it applies, in blocks. It needs erosion, and comes after it.
        water: Option<Span> = None => MaybeSpan(Range::new(0.0, 1e6).usual(0.0, 512.0)),
        /// Beyond those heights and distances, it fades out within this many blocks.
        fade: f64 = 24.0 => Number(Range::new(0.01, 65_536.0).usual(1.0, 256.0).log())
            unless "without `height` or `water`" = |layer| layer.height.is_none() && layer.water.is_none(),
    }

    /// What water has done to the land.
    Erosion {
        /// How deep valleys cut. Higher makes flatter rivers and lower peaks. At 0 there is no erosion, and no river
        /// or lake above the sea.
        strength: f64 = 0.0 => Number(Range::new(0.0, 10.0).usual(0.0, 4.0)),
        /// The steepest that a hillside can stand, in blocks up for each block across.
        steepest: f64 = 0.9 => Number(Range::new(0.05, 4.0).usual(0.2, 2.0)) unless "at strength 0" = Erosion::is_off,
        /// The scale of the valleys, in blocks. The greatest rivers are about four times this far apart and reach 28
        /// times this far inland; the finest gullies are a sixteenth of it apart.
        basin: f64 = 1024.0 => Number(Range::new(128.0, 65_536.0).usual(256.0, 4096.0).log())
            unless "at strength 0" = Erosion::is_off,
        /// How far up the valleys water runs. At 0 all are dry, at 1 only the greatest have rivers, and each step
        /// halves the distance between brooks.
        brooks: i32 = 4 => Whole(Range::new(0.0, 6.0)) unless "at strength 0" = Erosion::is_off,
        /// A factor on the width of rivers, which grows with the land that they drain.
        river_width: f64 = 1.0 => Number(Range::new(0.1, 8.0).usual(0.25, 4.0).log())
            unless "without rivers" = Erosion::is_dry,
        /// A factor on their depth.
        river_depth: f64 = 1.0 => Number(Range::new(0.1, 8.0).usual(0.25, 4.0).log())
            unless "without rivers" = Erosion::is_dry,
        /// How much valleys and rivers bend. At 0 they run straight.
        bends: f64 = 1.0 => Number(Range::new(0.0, 1.5)) unless "at strength 0" = Erosion::is_off,
        /// A factor on the width of flood plains, across which gentle rivers wind.
        plains: f64 = 1.0 => Number(Range::new(0.0, 4.0)) unless "at strength 0" = Erosion::is_off,
        /// How often a steep river drops in a waterfall, and not in rapids.
        falls: f64 = 0.4 => Number(SHARE) unless "without rivers" = Erosion::is_dry,
        /// The share of the ground's hollows that hold lakes. The others are filled up to plains.
        lakes: f64 = 0.5 => Number(SHARE) unless "without rivers" = Erosion::is_dry,
        /// A field that says where erosion wears the land. Elsewhere only rivers cut through.
        mask: String = String::new() => Text(Role::MaybeField) unless "at strength 0" = Erosion::is_off,
        /// Turns the mask into a strength, from 0 for none to 1 for all.
        mask_curve: CurvePoints = rising() => Curve unless "without `mask`" = |it| it.is_off() || it.mask.is_empty(),
    }

    /// A 3D term of the land's shape.
    Density {
        /// Switched off, it changes nothing.
        enabled: bool = true => Switch,
        /// Overhang pushes the ground in and out. Floating adds land wherever the field is above the curve.
        kind: DensityKind = DensityKind::Overhang => Choice,
        /// The field that shapes it.
        field: String = String::new() => Text(Role::SolidField),
        /// How far an overhang pushes, in blocks.
        amplitude: f64 = 12.0 => Number(Range::new(0.0, 4096.0).usual(0.0, 96.0))
            unless "on floating land" = |term| term.kind == DensityKind::Floating,
        /// The heights between which floating land lies.
        height: Span = (64.0, 192.0) => Span(HEIGHT)
            unless "on an overhang" = |term| term.kind == DensityKind::Overhang,
        /// The value that the field must pass to make floating land, from the lowest height (−1) to the highest (1).
        curve: CurvePoints = vec![(-1.0, 1.6), (0.4, 0.35), (1.0, 1.6)] => Curve
            unless "on an overhang" = |term| term.kind == DensityKind::Overhang,
        /// A field that says where it applies.
        mask: String = String::new() => Text(Role::MaybeField),
        /// Turns the mask into a strength, from 0 for none to 1 for all.
        mask_curve: CurvePoints = rising() => Curve unless "without `mask`" = |term| term.mask.is_empty(),
    }

    /// One layer of soil, or one band of rock.
    Stratum {
        /// What it is made of.
        block: String = "dirt".into() => Text(Role::Block),
        /// Its thickness, in blocks.
        depth: f64 = 1.0 => Number(Range::new(0.01, 4096.0).usual(1.0, 16.0)),
    }

    /// How biomes are laid out.
    Regions {
        /// Cells gives each region one biome, by chance among those that suit its centre. Climate gives each column
        /// the biome that suits it best, so that only neighbours in climate touch.
        layout: Layout = Layout::Cells => Choice,
        /// The width of a region, in blocks.
        size: f64 = 400.0 => Number(Range::new(4.0, 1_048_576.0).usual(50.0, 4000.0).log())
            unless "by climate" = Regions::is_by_climate,
        /// The width over which heights and tints blend at a border, as a share of a region's width; by climate, of
        /// 0.4 of heat or moisture.
        blend: f64 = 0.25 => Number(Range::new(0.02, 0.6)),
        /// How far borders wander from a straight line, as a share of a region's width.
        ragged: f64 = 0.2 => Number(Range::new(0.0, 0.5)) unless "by climate" = Regions::is_by_climate,
        /// The field that biomes read as heat.
        heat: String = String::new() => Text(Role::MaybeField),
        /// The field that biomes read as moisture.
        moisture: String = String::new() => Text(Role::MaybeField),
        /// The heat that is lost for each 1,000 blocks above the sea.
        cooling: f64 = 1.5 => Number(Range::new(0.0, 100.0).usual(0.0, 4.0))
            unless "in cells" = |regions| !regions.is_by_climate(),
        /// The moisture that is gained beside a river, a lake or the sea. It needs erosion.
        watering: f64 = 0.4 => Number(Range::new(0.0, 4.0).usual(0.0, 1.5))
            unless "in cells" = |regions| !regions.is_by_climate(),
        /// The distance from water at which a quarter of that gain is left, in blocks.
        watered_within: f64 = 60.0 => Number(Range::new(1.0, 65_536.0).usual(8.0, 512.0).log())
            unless "in cells" = |regions| !regions.is_by_climate(),
        /// How much heat and moisture vary from spot to spot, which mixes biomes at their borders.
        mixing: f64 = 0.06 => Number(Range::new(0.0, 1.0).usual(0.0, 0.3))
            unless "in cells" = |regions| !regions.is_by_climate(),
    }

    /// A kind of country.
    Biome {
        /// What rules, lodes, features and the map call it.
        name: String = "biome".into() => Text(Role::Name),
        /// Switched off, it never occurs.
        enabled: bool = true => Switch,
        /// The share of the land that it takes. The other biomes give way in proportion. Left out, its climate and its
        /// weight decide.
        share: Option<f64> = None => MaybeNumber(SHARE),
        /// How often it is picked among the biomes that suit a region's climate. By climate, how much it takes of what
        /// suits others too. At 0 it is only where it is painted, or on a landform.
        weight: f64 = 1.0 => Number(Range::new(0.0, 1000.0).usual(0.0, 10.0)),
        /// The heat that suits it. Left out, any does.
        heat: Option<Span> = None => MaybeSpan(THRESHOLD),
        /// The moisture that suits it.
        moisture: Option<Span> = None => MaybeSpan(THRESHOLD),
        /// The height that suits it, measured at a region's centre before biomes and rivers shape it. By climate, the
        /// height of each column.
        altitude: Option<Span> = None => MaybeSpan(HEIGHT),
        /// Tints grass and leaves. Mid grey, #808080, leaves them as they are.
        tint: String = "#808080".into() => Text(Role::Colour),
        /// Raises the whole biome, in blocks.
        lift: f64 = 0.0 => Number(HEIGHT.usual(-64.0, 64.0)),
        /// Its own relief, added to the world's.
        height: Vec<Layer> = Vec::new() => List(8),
        /// A factor on the strength of erosion here.
        erosion: f64 = 1.0 => Number(Range::new(0.0, 10.0).usual(0.0, 4.0)),
        /// A factor on the steepest slope that erosion leaves here. High, with strong erosion, makes canyons.
        steepness: f64 = 1.0 => Number(Range::new(0.1, 8.0).usual(0.25, 4.0).log()),
        /// Its own soil, from the top down. Left out, it has the world's.
        soil: Vec<Stratum> = Vec::new() => List(16),
    }

    /// Soil for the places that meet all of its conditions.
    SurfaceRule {
        /// A label for the lab.
        name: String = "rule".into() => Text(Role::Name),
        /// Switched off, it matches nowhere.
        enabled: bool = true => Switch,
        /// The heights of ground that it matches. Left out, any does.
        height: Option<Span> = None => MaybeSpan(PLACE),
        /// The slopes that it matches, in blocks up for each block across.
        slope: Option<Span> = None => MaybeSpan(Range::new(0.0, 1e6).usual(0.0, 4.0)),
        /// The distances from a river, a lake or the sea that it matches, in blocks; 0 is under water. It needs erosion.
        water: Option<Span> = None => MaybeSpan(Range::new(0.0, 1e6).usual(0.0, 64.0)),
        /// The shapes of ground that it matches, from −1 on a crest to 1 in a gully. It needs erosion.
        hollow: Option<Span> = None => MaybeSpan(Range::new(-1.0, 1.0)),
        /// The heat that it matches, as biomes read it.
        heat: Option<Span> = None => MaybeSpan(THRESHOLD),
        /// The moisture that it matches.
        moisture: Option<Span> = None => MaybeSpan(THRESHOLD),
        /// A field that makes patches: the rule matches where it is above the threshold.
        field: String = String::new() => Text(Role::MaybeField),
        /// Higher makes smaller patches.
        threshold: f64 = 0.0 => Number(THRESHOLD) unless "without `field`" = |rule| rule.field.is_empty(),
        /// A field that makes the height limits wander, as a snow line does.
        ragged: String = String::new() => Text(Role::MaybeField)
            unless "without `height`" = |rule| rule.height.is_none(),
        /// How far they wander, in blocks.
        ragged_by: f64 = 8.0 => Number(LENGTH.usual(0.0, 64.0))
            unless "without `height` and `ragged`" = |rule| rule.height.is_none() || rule.ragged.is_empty(),
        /// The biomes that it matches. Left out, all do.
        biomes: Vec<String> = Vec::new() => Texts(Role::Biome),
        /// The layers on top of the rock, from the top down. With none, the rock is bare.
        soil: Vec<Stratum> = Vec::new() => List(16),
        /// Level stripes under the soil, which repeat upwards, as in a canyon wall.
        bands: Vec<Stratum> = Vec::new() => List(32),
        /// How far below the surface the stripes go, in blocks.
        band_depth: f64 = 40.0 => Number(Range::new(0.0, 4096.0).usual(0.0, 128.0))
            unless "without `bands`" = |rule| rule.bands.is_empty(),
    }

    /// A net of rivers.
    River {
        /// A label for the lab.
        name: String = "river".into() => Text(Role::Name),
        /// Switched off, it cuts nothing.
        enabled: bool = true => Switch,
        /// The rivers follow the ridge of this field: the line where its octaves add up to 0.
        field: String = String::new() => Text(Role::FlatField),
        /// The usual width of the water, in blocks.
        width: f64 = 12.0 => Number(Range::new(0.01, 65_536.0).usual(1.0, 100.0)),
        /// The depth of the water at its middle, in blocks.
        depth: f64 = 4.0 => Number(LENGTH.usual(0.0, 32.0)),
        /// The width of each side of the valley, in blocks. Narrow makes gorges.
        valley: f64 = 40.0 => Number(Range::new(0.01, 65_536.0).usual(2.0, 400.0)),
        /// Valleys fade out as the land rises to this height above the sea, and hold water up to a third of it. Left
        /// out, they cut through anything.
        up_to: Option<f64> = None => MaybeNumber(Range::new(1.0, 65_536.0).usual(8.0, 512.0)),
    }

    /// A system of caves.
    Cave {
        /// A label for the lab.
        name: String = "cave".into() => Text(Role::Name),
        /// Switched off, it carves nothing.
        enabled: bool = true => Switch,
        /// Caverns are rooms where the field is high. Tunnels wind on without end.
        kind: CaveKind = CaveKind::Cavern => Choice,
        /// The field that shapes it.
        field: String = String::new() => Text(Role::SolidField),
        /// Caverns lie where the field is above this. Higher makes fewer and smaller ones.
        threshold: f64 = 0.6 => Number(THRESHOLD) unless "on tunnels" = |cave| cave.kind == CaveKind::Tunnel,
        /// The width of tunnels, as a share of the field's range.
        thickness: f64 = 0.08 => Number(Range::new(0.001, 1.0).usual(0.02, 0.3))
            unless "on caverns" = |cave| cave.kind == CaveKind::Cavern,
        /// How near the surface it comes, and how far below it goes, in blocks.
        depth: Span = (8.0, 1000.0) => Span(DEPTH),
        /// A field that says where it breaks through to the surface.
        entrances: String = String::new() => Text(Role::MaybeField),
        /// It breaks through where that field is above this. Higher makes fewer entrances.
        entrance_threshold: f64 = 0.4 => Number(THRESHOLD)
            unless "without `entrances`" = |cave| cave.entrances.is_empty(),
    }

    /// An ore, or a pocket of anything else.
    Lode {
        /// A label for the lab.
        name: String = "lode".into() => Text(Role::Name),
        /// Switched off, it never occurs.
        enabled: bool = true => Switch,
        /// What it is made of. `air` makes hollows.
        block: String = "iron_ore".into() => Text(Role::Block),
        /// The blocks that it takes the place of. Left out, the world's rock.
        replaces: Vec<String> = Vec::new() => Texts(Role::Block),
        /// Its lowest and highest block. Left out, it occurs at any height.
        height: Option<Span> = None => MaybeSpan(PLACE),
        /// The field that shapes it.
        field: String = String::new() => Text(Role::SolidField),
        /// It lies where the field is above this: 0.5 is about a tenth of the rock, 0.75 a fiftieth.
        threshold: f64 = 0.75 => Number(THRESHOLD),
        /// The biomes that it lies under. Left out, all.
        biomes: Vec<String> = Vec::new() => Texts(Role::Biome),
    }

    /// A kind of country under the ground.
    CaveBiome {
        /// What features call it.
        name: String = "cave biome".into() => Text(Role::Name),
        /// Switched off, it never occurs.
        enabled: bool = true => Switch,
        /// How far under the surface it lies, in blocks.
        depth: Span = (16.0, 200.0) => Span(DEPTH),
        /// A field, read from above, that says where it lies. Left out, it is everywhere at that depth.
        field: String = String::new() => Text(Role::MaybeField),
        /// It lies where the field is above this. Higher makes it rarer.
        threshold: f64 = 0.0 => Number(THRESHOLD) unless "without `field`" = |biome| biome.field.is_empty(),
        /// What takes the place of the world's rock.
        rock: String = "limestone".into() => Text(Role::Block),
        /// What covers the floors of its caves. With `air` they are bare.
        floor: String = "air".into() => Text(Role::Block),
        /// What its lakes are made of. With `air` it has none.
        lake: String = "air".into() => Text(Role::Block),
        /// Lakes lie at heights this many blocks apart, wherever a cave crosses one.
        lakes_apart: i32 = 32 => Whole(Range::new(16.0, 1024.0).usual(16.0, 128.0))
            unless "without `lake`" = |biome| biome.lake == "air",
    }

    /// What some blocks are made of, seen from very near: crystals, cells or fibres.
    Grain {
        /// A label for the lab.
        name: String = "grain".into() => Text(Role::Name),
        /// Switched off, it changes nothing.
        enabled: bool = true => Switch,
        /// The blocks that have it, whether the land or a player put them there.
        inside: Vec<String> = Vec::new() => Texts(Role::Block),
        /// The width of a cell, in blocks. It shows where that is two voxels or more.
        size: f64 = 0.004 => Number(Range::new(0.000_5, 0.062_5).log()),
        /// Makes the cells taller, as in wood, or below 1 flatter.
        stretch: f64 = 1.0 => Number(Range::new(0.5, 20.0).usual(0.5, 8.0).log()),
        /// Each cell is one of these blocks. Left out, it stays as it was.
        cells: Vec<String> = Vec::new() => Texts(Role::Block),
        /// What lies between the cells.
        wall: String = "#404040".into() => Text(Role::Block) unless "at thickness 0" = |grain| grain.thickness == 0.0,
        /// How thick that is, as a share of a cell's width.
        thickness: f64 = 0.0 => Number(Range::new(0.0, 0.5)),
    }

    /// Where one species of wild animal lives.
    Habitat {
        /// Switched off, it is as if it were not there.
        enabled: bool = true => Switch,
        /// A built-in species, or a pack's as `pack:name`.
        species: String = "sheep".into() => Text(Role::Species),
        /// The chance that a cell has a group. A cell is half as wide as the species' reach: 55 metres for sheep. At 0
        /// there are none.
        chance: f64 = 0.5 => Number(SHARE),
        /// The fewest and most in a group.
        group: Span = (2.0, 5.0) => Span(Range::new(1.0, 32.0)),
        /// The blocks that it lives on or over, and for one that swims, in. Left out, any.
        on: Vec<String> = Vec::new() => Texts(Role::Block),
        /// The biomes that it lives in. Left out, all.
        biomes: Vec<String> = Vec::new() => Texts(Role::Biome),
        /// The heights that it lives between.
        height: Option<Span> = None => MaybeSpan(HEIGHT),
        /// Whether it lives in the caves under that ground.
        caves: bool = false => Switch,
    }
}
