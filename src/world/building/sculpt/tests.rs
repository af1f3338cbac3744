use std::sync::Arc;

use super::*;
use crate::{
    recipe::Recipe,
    terrain::Generator,
    voxel::{Block, Level, VoxelPos},
    world::building::{Stroke, tests::Site},
};

impl Site {
    /// Holds a brush over a column for some dabs, as one stroke.
    fn sculpt(&mut self, sculpt: Sculpt, near: [i64; 3], size: u16, dabs: u8) -> &mut Self {
        let near = VoxelPos(near.into());
        for counter in 0..dabs {
            let top = GroundReader::new(&self.land, self.level).surface(near, 99).unwrap();
            let centre = VoxelPos(near.0.with_y(top));
            let brush = SculptBrush { sculpt, level: self.level, centre, size, strength: 1, counter };
            self.session.make(
                Site::BUILDER,
                &self.land,
                prepare_sculpt(&self.land, brush, &Default::default(), &|_| Ok(())).unwrap(),
                Some(Stroke::default()),
            );
        }
        self
    }

    fn height(&self, x: i64, z: i64) -> i64 {
        GroundReader::new(&self.land, self.level).surface(VoxelPos::new(x, 60, z), 200).unwrap()
    }

    /// The names of some voxels, from `top` down.
    fn names<const N: usize>(&self, [x, top, z]: [i64; 3]) -> [&'static str; N] {
        std::array::from_fn(|down| self.name([x, top - down as i64, z]))
    }

    fn plant_tree(&mut self, x: i64) -> &mut Self {
        self.fill([x - 2, 3, -2], [x + 2, 6, 2], "leaves").fill([x, 0, 0], [x, 4, 0], "log")
    }
}

#[test]
fn raised_and_lowered_ground_keeps_its_layers_and_its_plants_and_fades_to_the_rim() {
    for (sculpt, sign) in [(Sculpt::Raise, 1), (Sculpt::Lower, -1)] {
        let mut site = Site::new();
        site.fill([-12, 0, 0], [12, 0, 0], "poppy").sculpt(sculpt, [0; 3], 21, 8).settle();
        let rises: Vec<_> = (0..=12).map(|x| (site.height(x, 0) + 1) * sign).collect();
        assert_eq!((rises[0], rises[10]), (8, 0));
        assert!(rises.windows(2).all(|pair| (0..=2).contains(&(pair[0] - pair[1]))), "{rises:?}");
        for x in -12..=12 {
            let layers = site.names([x, site.height(x, 0) + 2, 0]);
            assert_eq!(layers, ["air", "poppy", "grass", "dirt", "dirt", "dirt", "stone", "stone"]);
            assert_eq!(site.height(x, 0), site.height(0, -x));
        }
        assert_eq!(["poppy", "grass"].map(|name| site.count([-20; 3], [20; 3], name)), [25, 41 * 41]);
    }
}

#[test]
fn a_stroke_keeps_grass_on_top_and_is_one_step_at_every_level() {
    for level in [-12, -8, -4, 0, 4] {
        for (sculpt, rise) in [(Sculpt::Raise, 6), (Sculpt::Lower, -6)] {
            let mut site = Site::at_level(level);
            let before = site.height(0, 0);
            assert_eq!(site.sculpt(sculpt, [0; 3], 9, 6).height(0, 0), before + rise, "level {level}");
            assert_eq!(site.names([0, before + rise + 1, 0]), ["air", "grass"], "level {level}");
            site.session.undo(Site::BUILDER, &site.land);
            assert!(site.land.edits().is_empty());
        }
    }
}

#[test]
fn a_sea_bed_stays_sand_under_water_and_ore_is_not_multiplied() {
    let mut site = Site::new();
    site.fill([-20, -6, -20], [20, -1, 20], "water").fill([-20, -8, -20], [20, -7, 20], "sand");
    site.fill([-20, -9, -20], [20, -9, 20], "gold_ore");
    site.sculpt(Sculpt::Lower, [-9, 0, 0], 11, 5).sculpt(Sculpt::Raise, [9, 0, 0], 11, 8);
    assert_eq!(site.count([-20, -20, -20], [20, -1, 20], "air"), 0);
    assert_eq!(site.names([-9, -11, 0]), ["water", "sand", "sand", "stone"]);
    assert_eq!(site.names([9, 2, 0]), ["air", "sand", "sand", "stone"]);
}

#[test]
fn smoothing_takes_away_spikes_and_pits_and_leaves_an_even_slope() {
    let mut site = Site::new();
    site.fill([1, 0, 0], [1, 5, 0], "dirt").fill([-2, -3, 1], [-2, -1, 1], "air").sculpt(Sculpt::Smooth, [0; 3], 15, 8);
    assert!((-7..=7).all(|x| (-7..=7).all(|z| site.height(x, z) == -1)));

    for x in 0..30 {
        _ = site.fill([x, 0, -15], [30, x / 2, 15], "stone");
    }
    let slope = site.hash([-40; 3], [40; 3]);
    assert_eq!(site.sculpt(Sculpt::Smooth, [15, 0, 0], 15, 8).hash([-40; 3], [40; 3]), slope);
}

#[test]
fn flattening_cuts_and_fills_to_one_height_and_leaves_a_bank() {
    let mut site = Site::new();
    site.sculpt(Sculpt::Raise, [4, 0, 0], 9, 12).sculpt(Sculpt::Flatten(3), [0; 3], 25, 64);
    assert!((-7..=7).all(|x| site.names([x, 4, 0]) == ["air", "grass", "dirt"]));
    let bank: Vec<_> = (7..=13).map(|z| site.height(0, z)).collect();
    assert_eq!(bank, [3, 2, 1, 0, -1, -1, -1]);
}

#[test]
fn a_tree_rides_whole_on_its_ground_and_leaves_its_neighbour_behind() {
    for (sculpt, rise) in [(Sculpt::Raise, 2), (Sculpt::Lower, -2), (Sculpt::Raise, 9)] {
        let mut site = Site::new();
        site.plant_tree(0).plant_tree(5);
        let [tree, neighbour] = [0, 5].map(|x| site.copy([x - 2, 3, -2], [x + 2, 6, 2]));
        site.sculpt(sculpt, [0; 3], 5, i64::abs(rise) as u8);
        assert_eq!(site.names([0, rise + 5, 0]), ["leaves", "log", "log", "log", "log", "log", "grass"]);
        assert_eq!(site.count([-2, 3 + rise, -2], [2, 6 + rise, 2], "leaves"), 98);
        assert_eq!(["log", "leaves"].map(|name| site.count([-20; 3], [20; 3], name)), [10, 196]);
        assert!(site.copy([3, 3, -2], [7, 6, 2]) == neighbour && site.copy([-2, 3, -2], [2, 6, 2]) != tree);
    }
}

#[test]
fn a_tree_that_is_built_on_or_huge_stays_and_its_trunk_grows_down() {
    let mut site = Site::new();
    site.plant_tree(0).fill([1, 2, 0], [1, 2, 0], "planks").fill([16, 0, -4], [24, 9, 4], "log");
    site.sculpt(Sculpt::Lower, [0; 3], 9, 3).sculpt(Sculpt::Lower, [20, 0, 0], 21, 3);
    for (x, top) in [(0, 4), (20, 9)] {
        assert_eq!(site.count([x, -20, 0], [x, 20, 0], "log") as i64, top + 4);
        assert_eq!([site.name([x, top, 0]), site.name([x, -4, 0])], ["log", "grass"]);
    }
}

#[test]
fn a_house_its_floor_and_its_cellar_are_left_alone() {
    for sculpt in [Sculpt::Raise, Sculpt::Lower] {
        let mut site = Site::new();
        site.fill([0, 0, 0], [4, 4, 4], "bricks").fill([1, 0, 1], [3, 3, 3], "air");
        site.fill([-4, -9, 0], [-2, -7, 2], "cobble");
        let house = site.hash([0, -9, 0], [4, 9, 4]);
        assert_eq!(site.sculpt(sculpt, [-1, 0, 0], 21, 8).hash([0, -9, 0], [4, 9, 4]), house);
        assert!(site.count([-20; 3], [20; 3], "cobble") == 27 && site.height(-3, 1) != -1);
    }
}

#[test]
fn in_a_cave_the_floor_rises_to_the_roof_and_the_land_above_stays() {
    let mut site = Site::new();
    site.fill([-9, -20, -9], [9, -18, 9], "air");
    let centre = VoxelPos::new(0, -21, 0);
    let brush = SculptBrush { sculpt: Sculpt::Raise, level: site.level, centre, size: 9, strength: 8, counter: 0 };
    site.make(prepare_sculpt(&site.land, brush, &Default::default(), &|_| Ok(())));
    assert_eq!((site.count([0, -30, 0], [0, -1, 0], "air"), site.height(0, 0)), (0, -1));
}

#[test]
fn stalks_go_whole_when_their_ground_moves_under_a_shrunken_player() {
    let text = r#"(ground: 0, soil: [(block: "grass", depth: 1)], features: [(name: "poppies", shape: Plant, block: "poppy", count: 64, on: ["grass"])])"#;
    let generator = Generator::new(&Recipe::from_ron(text).unwrap(), "test").unwrap();
    let mut site = Site { land: Land::new(Arc::new(generator), Arc::default()), ..Site::at_level(-4) };
    let region = site.region([0, 0, 0], [127, 0, 127]);
    let mut ground = GroundReader::new(&site.land, site.level);
    let is_foot = |&at: &VoxelPos| ground.matter(at) == matter::Matter::Stalk;
    let [x, _, z] = region.iter().find(is_foot).unwrap().coordinates();
    let near = site.region([x - 10, 0, z - 10], [x + 10, 20, z + 10]);
    let standing = |site: &Site| -> Vec<_> {
        near.iter().map(|at| (at.coordinates(), site.block(at))).filter(|(_, block)| block.is_solid()).collect()
    };
    assert!(standing(&site).len() > 20);
    assert_eq!(standing(site.sculpt(Sculpt::Lower, [x, 0, z], 64, 4)), []);
}

#[test]
fn a_dab_in_the_void_changes_nothing_and_one_outside_the_world_is_refused() {
    let site = Site::new();
    let dab = |centre, sculpt| {
        let brush =
            SculptBrush { sculpt, level: Level::BLOCK, centre, size: u16::MAX, strength: u8::MAX, counter: 255 };
        prepare_sculpt(&site.land, brush, &Default::default(), &|_| Ok(()))
    };
    assert!(dab(VoxelPos::new(0, 500, 0), Sculpt::Smooth).unwrap().is_empty());
    assert!(matches!(dab(VoxelPos::new(i64::MAX, 0, 0), Sculpt::Raise), Err(EditError::OutsideWorld { .. })));
    site.land.apply(dab(VoxelPos::default(), Sculpt::Flatten(i64::MIN)).unwrap());
    assert_eq!(site.block(VoxelPos::new(0, -500, 0)), Block::AIR);
}

#[test]
fn sculpting_leaves_the_finest_carving_in_the_ground_and_over_it() {
    for sculpt in [Sculpt::Raise, Sculpt::Lower] {
        let mut site = Site::at_level(-8);
        let specks = [[520, 3, 9], [9, -20, 520], [-500, -500, 9]];
        for &at in &specks {
            _ = site.fill(at, at, "gold");
        }
        site.level = Level::BLOCK;
        assert_ne!(site.sculpt(sculpt, [0; 3], 15, 6).height(0, 0), -1);
        site.level = Level::new(-8).unwrap();
        assert_eq!(specks.map(|at| site.name(at)), ["gold"; 3]);
    }
}
