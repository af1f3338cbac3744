//! Where wild animals appear. Each habitat cuts the land into cells, and the seed says which have a group, and where.

use std::sync::Arc;

use glam::{DVec3, I64Vec3};

pub use super::animal::CellKey;
use super::animal::Watcher;
use crate::{field::Seed, species::Species, voxel::Block, world::Land};

/// A recipe's habitat or a species' usual home, with its names looked up.
#[derive(Clone, Debug, PartialEq)]
pub struct Habitat {
    pub species: Arc<Species>,
    pub seed: Seed,
    pub chance: f64,
    pub group: (f64, f64),
    /// Nothing stands for any block.
    pub on: Option<Vec<Block>>,
    /// Empty for all.
    pub biomes: Vec<usize>,
    pub height: Option<(f64, f64)>,
    pub trees: Option<bool>,
    pub caves: bool,
    pub block_size: f64,
}

impl Habitat {
    pub fn all(land: &Land) -> Vec<Self> {
        let generator = land.generator();
        let recipe = generator.recipe();
        let seed = Seed::of(generator.seed()).salted("animals");
        let blocks = |names: &[String]| {
            (!names.is_empty()).then(|| names.iter().filter_map(|name| land.blocks().named(name).ok()).collect())
        };
        let mut all = Vec::new();
        for species in land.content().species() {
            let home = &species.home;
            let usual = Self {
                species: species.clone(),
                seed: seed.salted(&species.name),
                chance: home.chance * recipe.wildlife,
                group: (home.group.0.into(), home.group.1.into()),
                on: blocks(&home.on),
                biomes: Vec::new(),
                height: None,
                trees: home.trees,
                caves: home.caves,
                block_size: recipe.block_size,
            };
            let own = recipe.animals.iter().filter(|it| it.enabled && it.species.eq_ignore_ascii_case(&species.name));
            let first = all.len();
            all.extend((1..).zip(own).map(|(number, spec)| Self {
                seed: usual.seed.with(number),
                chance: spec.chance,
                group: spec.group,
                on: blocks(&spec.on),
                biomes: spec.biomes.iter().filter_map(|name| recipe.biome_index(name)).collect(),
                height: spec.height,
                trees: None,
                caves: spec.caves,
                ..usual.clone()
            }));
            if all.len() == first {
                all.push(usual);
            }
        }
        all.retain(|habitat| habitat.chance > 0.0);
        all
    }

    /// In blocks.
    pub fn cell_width(&self) -> f64 {
        self.species.reach / 2.0 / self.block_size
    }

    /// A cell's dice, and its spot. Only in caves do cells lie one over another; on the surface a spot has no height.
    pub fn spot(&self, [x, y, z]: [i64; 3]) -> (Seed, DVec3) {
        let seed = self.seed.with(x).with(y).with(z);
        let within = [1, 2, 3].map(|axis| seed.with(axis).unit());
        (seed, (I64Vec3::new(x, y, z).as_dvec3() + DVec3::from(within)) * self.cell_width())
    }

    /// The cells whose dice give them a group, and whose spots lie within `slack` times the species' reach.
    pub fn cells(&self, index: usize, watcher: &Watcher, hour: f64, slack: f64) -> impl Iterator<Item = CellKey> {
        let is_out = self.species.gait.is_on_foot() || self.species.awake.at(hour);
        let axes = DVec3::new(1.0, self.caves.into(), 1.0);
        let middle = watcher.feet.0 * axes;
        let reach = 1.9 * slack * self.cell_width();
        let [low, high] = [-reach, reach].map(|side| ((middle + side * axes) / self.cell_width()).floor().as_i64vec3());
        let columns = (low.z..=high.z).flat_map(move |z| (low.x..=high.x).map(move |x| (x, z)));
        let cells = columns.flat_map(move |(x, z)| (low.y..=high.y).map(move |y| [x, y, z]));
        let has_group = move |&cell: &[i64; 3]| {
            let (seed, spot) = self.spot(cell);
            seed.unit() < self.chance && (spot * axes).distance(middle) < reach
        };
        let most = if is_out && watcher.can_see(&self.species, self.block_size) { usize::MAX } else { 0 };
        cells.take(most).filter(has_group).map(move |cell| (index, cell))
    }
}
