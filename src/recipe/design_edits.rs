//! The changes that a designer makes in one move: a landform, a biome's share, or the density of what grows in it.

use glam::DVec2;

use super::{Feature, Landform, LandformKind, MAX_FEATURES, MAX_LANDFORMS, MAX_PAINT_STROKES, Recipe};

/// A new landform that follows a path gets a straight one, this many metres long.
const FIRST_PATH: f64 = 3000.0;

/// Whether a list of biomes takes this one in. An empty list stands for all.
pub fn is_among(biomes: &[String], biome: &str) -> bool {
    biomes.is_empty() || biomes.iter().any(|name| name.eq_ignore_ascii_case(biome))
}

impl Recipe {
    pub(crate) fn has_room_for_landform(&self) -> bool {
        self.ground.is_some() && self.landforms.len() < MAX_LANDFORMS
    }

    pub(crate) fn has_room_for_paint(&self) -> bool {
        self.paint.len() < MAX_PAINT_STROKES
    }

    /// Adds a landform of the usual size, with its middle at `place`. A path runs in the direction `along`.
    pub(crate) fn add_landform(&mut self, kind: LandformKind, place: DVec2, along: DVec2) {
        let [radius, height] = kind.usual_size().map(|metres| (metres / self.block_size).round());
        let mut landform = Landform { kind, radius: radius.max(1.0), ..Landform::default() };
        if kind != LandformKind::Road {
            landform.height = height.min(16_384.0);
        }
        if kind == LandformKind::Volcano {
            landform.cover = "basalt".into();
        }
        let point = |share: f64| ((place + along * share * FIRST_PATH / self.block_size).round() + 0.0).into();
        match kind.follows_a_path() {
            true => landform.path = [-0.5, 0.0, 0.5].map(point).into(),
            false => landform.at = point(0.0),
        }
        self.landforms.push(landform);
    }

    /// Gives a biome its share. If the shares that are set would pass the whole, the others shrink in proportion.
    pub(crate) fn set_share(&mut self, biome: usize, share: f64) {
        self.biomes[biome].share = None;
        let others: f64 = self.biomes.iter().filter(|it| it.enabled).filter_map(|it| it.share).sum();
        let left = (1.0 - share).max(0.0);
        for other in self.biomes.iter_mut().filter_map(|it| it.share.as_mut()).filter(|_| others > left) {
            *other = (*other * left / others * 1000.0).floor() / 1000.0;
        }
        self.biomes[biome].share = Some(share);
    }

    /// Sets how many of a feature a hectare of one biome has. If it is in other biomes too, it is split in two, with
    /// one name, so that there it stays as it is.
    pub(crate) fn set_density_in(&mut self, biome: &str, index: usize, per_hectare: f64) {
        let feature = &self.features[index];
        let homes = self.biomes.iter().map(|it| &it.name).filter(|name| is_among(&feature.biomes, name));
        let elsewhere: Vec<_> = homes.filter(|name| !name.eq_ignore_ascii_case(biome)).cloned().collect();
        if !elsewhere.is_empty() && self.features.len() < MAX_FEATURES {
            self.features.insert(index + 1, Feature { biomes: elsewhere, ..feature.clone() });
            self.features[index].biomes = vec![biome.into()];
        }
        self.features[index].set_per_hectare(per_hectare);
    }
}
