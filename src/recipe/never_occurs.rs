//! Warning of biomes and features that nothing in a recipe leaves room for.

use super::{Biome, Feature, Place, Problem, Recipe, Shape, Stratum, is_among, ranges::Span};
use crate::voxel::BlockSet;

impl Biome {
    /// The heat, the moisture and the altitude that suit it.
    pub(crate) fn spans(&self) -> [Option<Span>; 3] {
        [self.heat, self.moisture, self.altitude]
    }

    /// Whether the layout can choose it. Others are only painted, or on landforms.
    pub(crate) fn is_laid_out(&self) -> bool {
        self.enabled && self.share.map_or(self.weight > 0.0, |share| share > 0.0)
    }

    /// Whether every climate that suits it lies at least as deep in what suits `other`.
    fn lies_within(&self, other: &Self) -> bool {
        let is_inside = |(own, outer): (Option<Span>, Option<Span>)| {
            outer.is_none_or(|outer| own.is_some_and(|own| outer.0 <= own.0 && own.1 <= outer.1))
        };
        other.spans() != [None; 3] && self.spans().into_iter().zip(other.spans()).all(is_inside)
    }

    fn overlaps(&self, other: &Self) -> bool {
        let mut pairs = self.spans().into_iter().zip(other.spans());
        pairs.all(|(own, other)| own.zip(other).is_none_or(|(own, other)| own.0 < other.1 && other.0 < own.1))
    }
}

impl Recipe {
    /// Whether a biome's weight moves no border: by climate it counts only where another biome's spans overlap its own.
    pub(crate) fn is_weight_idle(&self, index: usize) -> bool {
        let Some(biome) = self.biomes.get(index).filter(|biome| biome.weight > 0.0) else { return false };
        let mut others = self.biomes.iter().enumerate().filter(|(other, it)| *other != index && it.is_laid_out());
        biome.share.is_some() || self.regions.is_by_climate() && !others.any(|(_, other)| biome.overlaps(other))
    }

    pub(super) fn check_occurrence(&self, blocks: &BlockSet, problems: &mut Vec<Problem>) {
        for (index, biome) in self.biomes.iter().enumerate().filter(|(_, biome)| biome.is_laid_out()) {
            if let Some(rival) = self.rival_of(index).filter(|_| biome.share.is_none()) {
                let message = format!(
                    "`{}` never occurs, because `{}` suits all of its climate as well or better; give it a share",
                    biome.name, rival.name
                );
                problems.push(Problem::warning(&format!("biomes[{index}].share"), message));
            }
        }
        for (index, feature) in self.features.iter().enumerate().filter(|(_, feature)| feature.enabled) {
            if let Some(found) = self.wrong_ground(blocks, feature) {
                let message = format!(
                    "`{}` never occurs, because it stands only on {}, and the ground there is {found}; add that to `on`",
                    feature.name,
                    feature.on.join(" or ")
                );
                problems.push(Problem::warning(&format!("features[{index}].on"), message));
            }
        }
    }

    /// The biome that wins wherever this one would, when they are laid out by climate.
    fn rival_of(&self, index: usize) -> Option<&Biome> {
        let biome = Some(&self.biomes[index]).filter(|_| self.regions.is_by_climate())?;
        let wins = |(place, other): &(usize, &Biome)| {
            let wins_ties = *place < index || other.weight > biome.weight || !other.lies_within(biome);
            *place != index
                && other.is_laid_out()
                && other.weight >= biome.weight
                && biome.lies_within(other)
                && wins_ties
        };
        self.biomes.iter().enumerate().find(wins).map(|(_, other)| other)
    }

    /// The usual ground where a feature may be, if none of the ground there is what it stands on.
    fn wrong_ground<'a>(&'a self, blocks: &BlockSet, feature: &Feature) -> Option<&'a str> {
        let is_on_soil = matches!(feature.place, Place::Ground | Place::Underwater) && feature.shape != Shape::Ball;
        // Tiny things also lie on what structures pave, and overhangs lay bare what is under the soil.
        if feature.on.is_empty() || !is_on_soil || feature.size.1 < 2.0 || !self.density.is_empty() {
            return None;
        }
        let top = |soil: &'a [Stratum]| soil.first().map_or(&self.rock, |layer| &layer.block);
        let homes = self.biomes.iter().filter(|biome| is_among(&feature.biomes, &biome.name));
        let mut grounds: Vec<_> = homes.map(|it| top(if it.soil.is_empty() { &self.soil } else { &it.soil })).collect();
        grounds.extend(self.biomes.is_empty().then(|| top(&self.soil)));
        let usual = *grounds.first()?;
        let meets = |biomes: &[String]| biomes.is_empty() || biomes.iter().any(|name| is_among(&feature.biomes, name));
        for rule in self.surface.iter().filter(|rule| rule.enabled && meets(&rule.biomes)) {
            grounds.push(top(&rule.soil));
            grounds.extend(rule.bands.iter().map(|band| &band.block));
        }
        let covers = self.landforms.iter().filter_map(|landform| landform.cover_block());
        let grounds: Vec<_> = grounds.into_iter().map(String::as_str).chain(covers).collect();
        let is_same = |a: &str, b: &str| a.eq_ignore_ascii_case(b) || blocks.check_name(a).is_err();
        (!feature.on.iter().any(|on| grounds.iter().any(|ground| is_same(on, ground)))).then_some(usual)
    }
}
