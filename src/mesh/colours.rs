//! The colours of the light in one chunk. The flood gives the light's level, and these say only what it is mixed from.
//!
//! Lamps of one colour need no more work. With several, each colour is flooded by itself. Stained glass is found by
//! flooding with all of it closed, and again with each colour of it open: what that adds has passed that colour.

use glam::Vec3;

use super::{
    detail_light::{HollowFlood, HollowGraph},
    flood::{self, Lamp, MARGIN, Planes, SPAN, Space},
    masks::row_index,
};
use crate::voxel::{Chunk, DetailedVoxel, EDGE, LightColour};

/// Of more colours of lamps or of glass than this near one chunk, the rest do not count.
const MOST_COLOURS: usize = 12;

/// What one chunk's light is flooded from.
pub struct Sources<'a> {
    pub chunks: &'a [&'a Chunk; 27],
    pub models: &'a [([usize; 3], &'a DetailedVoxel)],
    pub lamps: &'a [Lamp],
    /// Nothing, if no daylight comes near.
    pub sky_from: Option<&'a [i32; SPAN * SPAN]>,
}

type Flooded = Box<Planes>;

/// One kind of light without stained glass, and with each colour of it.
struct Stained {
    without: Flooded,
    through: Vec<(Vec3, Flooded)>,
}

pub struct LightColours {
    /// That of all the lamps, if there are no `mixed` ones.
    lamp: Vec3,
    mixed: Vec<(Vec3, Flooded)>,
    stained_sky: Option<Stained>,
    stained_lamps: Option<Stained>,
}

fn distinct(colours: impl Iterator<Item = LightColour>) -> Vec<LightColour> {
    let mut found = Vec::new();
    for colour in colours {
        if found.len() < MOST_COLOURS && !found.contains(&colour) {
            found.push(colour);
        }
    }
    found
}

fn with_models(mut planes: Flooded, in_models: &HollowFlood) -> Flooded {
    in_models.record_models(&mut planes);
    planes
}

fn level_at(planes: &Planes, [x, y, z]: [usize; 3]) -> usize {
    (0..4).map(|bit| ((planes[bit][row_index(y, z)] >> x & 1) as usize) << bit).sum()
}

impl LightColours {
    /// Nothing, if all lamps are warm and no glass is stained. `space` and `graph` are those of the plain flood.
    pub fn new(sources: &Sources<'_>, space: &Space, graph: &HollowGraph<'_>) -> Option<Self> {
        let of_models = sources.models.iter().filter_map(|(_, detail)| Some(detail.model.glow()?.colour));
        let colours = distinct(sources.lamps.iter().map(|lamp| lamp.colour).chain(of_models));
        let glass = sources.stained_glass();
        if glass.is_empty() && colours.iter().all(|&colour| colour == LightColour::WARM) {
            return None;
        }
        let flood_alone = |&colour: &LightColour| {
            let own: Vec<_> = sources.lamps.iter().copied().filter(|lamp| lamp.colour == colour).collect();
            let mut in_models = graph.dark_for(colour);
            (colour.linear(), with_models(space.lamps(&own, &mut in_models), &in_models))
        };
        let mixed = colours.iter().filter(|_| colours.len() > 1).map(flood_alone).collect();

        let flood_through = |open| sources.flood_through(&glass, open, !colours.is_empty());
        let without = if glass.is_empty() { [None, None] } else { flood_through(None) };
        let mut stained = without.map(|without| Some(Stained { without: without?, through: Vec::new() }));
        for colour in distinct(glass.iter().map(|(_, colour)| *colour)) {
            for (stained, flooded) in stained.iter_mut().zip(flood_through(Some(colour))) {
                stained.iter_mut().zip(flooded).for_each(|(it, flooded)| it.through.push((colour.linear(), flooded)));
            }
        }
        let [stained_sky, stained_lamps] = stained;
        Some(Self { lamp: colours.first().copied().unwrap_or_default().linear(), mixed, stained_sky, stained_lamps })
    }

    /// The colour of the lamp light, if that is the same everywhere and the daylight is plain.
    pub fn even(&self) -> Option<Vec3> {
        (self.mixed.is_empty() && !self.stains_daylight() && self.stained_lamps.is_none()).then_some(self.lamp)
    }

    pub fn stains_daylight(&self) -> bool {
        self.stained_sky.is_some()
    }

    /// The linear colours of the lamp light and of the daylight at a padded voxel.
    pub fn at(&self, voxel: [usize; 3]) -> [Vec3; 2] {
        let share = |(colour, planes): &(Vec3, Flooded)| *colour * level_at(planes, voxel).pow(3) as f32;
        let lamp = self.mixed.iter().map(share).sum::<Vec3>() + self.lamp * 0.01;
        let stain = |stained: &Option<Stained>| stained.as_ref().map_or(Vec3::ONE, |stained| stained.at(voxel));
        let lamp = lamp * stain(&self.stained_lamps);
        [lamp / lamp.max_element().max(1e-9), stain(&self.stained_sky)]
    }
}

impl Stained {
    /// A level of light counts for twice the one below, so that the brightest way decides.
    fn at(&self, voxel: [usize; 3]) -> Vec3 {
        let weight = |planes: &Planes| (1 << level_at(planes, voxel)) as f32;
        let plain = weight(&self.without);
        let added = self.through.iter().map(|(colour, planes)| colour.extend(1.0) * (weight(planes) - plain).max(0.0));
        let sum = added.sum::<glam::Vec4>() + plain;
        sum.truncate() / sum.w
    }
}

impl Sources<'_> {
    /// The cubes and models of stained glass in the flooded cube, and the cubes over it.
    fn stained_glass(&self) -> Vec<([usize; 3], LightColour)> {
        let mut glass: Vec<_> =
            self.models.iter().filter_map(|(at, detail)| Some((*at, detail.model.material.stain()?))).collect();
        for (place, chunk) in self.chunks.iter().enumerate() {
            for (block, colour) in chunk.palette().iter().filter_map(|&block| Some((block, block.stain()?))) {
                let places = chunk.indices_of(block).map(|index| flood::in_cube(place, index));
                glass.extend(places.filter(|&[x, y, z]| x.max(z) < SPAN && y < 3 * EDGE).map(|at| (at, colour)));
            }
        }
        glass
    }

    /// The daylight and the lamp light, if all `glass` stopped them but that of the `open` colour.
    fn flood_through(
        &self,
        glass: &[([usize; 3], LightColour)],
        open: Option<LightColour>,
        has_lamps: bool,
    ) -> [Option<Flooded>; 2] {
        let mut space = Space::around(self.chunks);
        let mut sky_from = self.sky_from.copied();
        for &([x, y, z], _) in glass.iter().filter(|(_, colour)| Some(*colour) != open) {
            if y < SPAN {
                space.close([x, y, z]);
            }
            if let Some(sky_from) = &mut sky_from {
                sky_from[z * SPAN + x] = sky_from[z * SPAN + x].max(y as i32 + 1 - MARGIN as i32);
            }
        }
        let passes = |(_, detail): &(_, &DetailedVoxel)| [None, open].contains(&detail.model.material.stain());
        let models: Vec<_> = self.models.iter().copied().filter(passes).collect();
        let graph = HollowGraph::new(&models, &mut space);
        let (mut in_sky, mut in_lamplight) = (graph.dark(), graph.dark());
        [
            sky_from.map(|sky_from| with_models(space.sky(&sky_from, &mut in_sky), &in_sky)),
            has_lamps.then(|| with_models(space.lamps(self.lamps, &mut in_lamplight), &in_lamplight)),
        ]
    }
}
