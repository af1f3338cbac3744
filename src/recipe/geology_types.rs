//! What a recipe can say of its bedded rock, its ice, and the streams of a height map.

use super::{
    Range, Role,
    ranges::{BEARING, CurvePoints, DEPTH, SHARE, THRESHOLD, rising},
    schema::schemas,
};

impl Strata {
    fn is_off(&self) -> bool {
        self.beds.is_empty()
    }
}

impl Glaciers {
    pub(crate) fn is_off(&self) -> bool {
        self.thickness == 0.0
    }
}

impl Streams {
    pub(crate) fn is_off(&self) -> bool {
        self.field.is_empty()
    }
}

schemas! {
    /// Beds of rock that run through the whole world.
    Strata {
        /// From the top down. They repeat above and below, and take the place of the world's `rock`.
        beds: Vec<Bed> = Vec::new() => List(32),
        /// How steeply they slope, in degrees.
        dip: f64 = 0.0 => Number(Range::new(0.0, 80.0)) unless "without `beds`" = Strata::is_off,
        /// The way that they slope down, in degrees: 0 is north and 90 is east.
        towards: f64 = 0.0 => Number(BEARING) unless "without `dip`" = |it| it.is_off() || it.dip == 0.0,
        /// How far folds lift and sink them, in blocks.
        folds: f64 = 0.0 => Number(Range::new(0.0, 4096.0).usual(0.0, 256.0)) unless "without `beds`" = Strata::is_off,
        /// The distance from one fold to the next, in blocks.
        fold_width: f64 = 800.0 => Number(Range::new(16.0, 65_536.0).usual(64.0, 8192.0).log())
            unless "without `folds`" = |it| it.is_off() || it.folds == 0.0,
        /// How far under the surface they go, in blocks.
        depth: f64 = 48.0 => Number(DEPTH) unless "without `beds`" = Strata::is_off,
        /// How much hard beds stand out as cliffs, with the soft ones worn back to ledges between them.
        ledges: f64 = 1.0 => Number(SHARE) unless "without `beds`" = Strata::is_off,
        /// A field that says where there are ledges.
        mask: String = String::new() => Text(Role::MaybeField) unless "without `beds`" = Strata::is_off,
        /// Turns the mask into a strength, from 0 for none to 1 for all.
        mask_curve: CurvePoints = rising() => Curve unless "without `mask`" = |it| it.is_off() || it.mask.is_empty(),
    }

    /// One bed of rock.
    Bed {
        /// What it is made of.
        block: String = "limestone".into() => Text(Role::Block),
        /// Its thickness, in blocks.
        depth: f64 = 8.0 => Number(Range::new(0.25, 4096.0).usual(1.0, 128.0).log()),
        /// How steep a slope it makes, against the other beds.
        hardness: f64 = 1.0 => Number(Range::new(0.1, 32.0).log()),
    }

    /// Ice that fills the valleys of cold land.
    Glaciers {
        /// How deep the ice lies, in blocks; in a gully it is up to twice that. At 0 there is none.
        thickness: f64 = 0.0 => Number(Range::new(0.0, 1024.0).usual(0.0, 128.0)),
        /// Ice lies where the heat, as biomes read it, is below this.
        heat: f64 = -1.0 => Number(THRESHOLD.usual(-2.0, 1.0)) unless "at thickness 0" = Glaciers::is_off,
        /// What it is made of.
        ice: String = "glacier_ice".into() => Text(Role::Block) unless "at thickness 0" = Glaciers::is_off,
    }

    /// Rivers in the valleys that a height map already has.
    Streams {
        /// An Image field. The land that it covers is drained as it is, without being worn down.
        field: String = String::new() => Text(Role::MaybeField),
        /// A stream begins where a square this many blocks wide drains through one place.
        catchment: f64 = 1000.0 => Number(Range::new(8.0, 65_536.0).usual(50.0, 8000.0).log())
            unless "without `field`" = Streams::is_off,
        /// A factor on their width, which grows with the land that they drain.
        width: f64 = 1.0 => Number(Range::new(0.1, 8.0).usual(0.25, 4.0).log()) unless "without `field`" = Streams::is_off,
    }
}
