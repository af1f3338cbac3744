use std::sync::Arc;

use super::*;
use crate::{terrain::Generator, voxel::WORLD_REACH, world::Site};

const LAYERS: [MapLayer; 4] = [MapLayer::Colour, MapLayer::Height, MapLayer::Biome, MapLayer::Field(0)];

fn site_of(recipe: &str) -> Site {
    let generator = Generator::new(&Recipe::from_ron(recipe).unwrap(), "test").unwrap();
    let mut site = Site::new();
    site.land = Land::new(Arc::new(generator), Arc::default());
    site
}

fn draw(site: &Site, centre: [f64; 2], level: i32, layer: MapLayer) -> Map {
    Map::draw(&site.land, MapArea::around(centre, (40, 40), Level::new(level).unwrap()), layer, &|| ())
}

fn values(map: &Map) -> Vec<Option<f32>> {
    (0..40 * 40).map(|index| map.value(index % 40, index / 40)).collect()
}

fn height_at(site: &Site, x: f64, level: i32) -> Option<f32> {
    draw(site, [x, 0.5], level, MapLayer::Height).value(20, 20)
}

#[test]
fn heights_show_a_pillar_and_a_pit_at_every_level_that_has_them_but_not_a_tunnel() {
    let mut site = Site::new();
    site.fill([0, 0, 0], [3, 9, 3], "stone").fill([8, -100, 0], [11, -1, 3], "air");
    site.fill([16, -8, 0], [19, -5, 3], "air").fill([24, 0, 0], [27, 1, 3], "water");
    for level in [-5, -1, 0, 1] {
        let heights = [0.5, 8.5, 16.5, 24.5, 5.5].map(|x| height_at(&site, x, level));
        assert_eq!(heights, [10.0, -100.0, 0.0, 0.0, 0.0].map(Some), "level {level}");
    }
    assert_eq!(draw(&site, [0.0; 2], 0, MapLayer::Height).range(Normalise::Global), [-101.0, 10.0]);
    assert_eq!(draw(&site, [500.0; 2], 0, MapLayer::Height).range(Normalise::Global), [-1.0, 1.0]);
}

#[test]
fn an_edit_changes_no_height_but_its_own_and_trees_are_not_ground() {
    let mut site =
        site_of(r#"(fields: [(name: "f")], height: [(field: "f", amplitude: 4)], features: [(count: 8, chance: 1)])"#);
    let mut expected = values(&draw(&site, [0.0; 2], 0, MapLayer::Height));
    assert!(site.count([-20, 9, -20], [19, 40, 19], "leaves") > 0);
    site.fill([-20, 9, -20], [19, 40, 19], "air").fill([0, -9, 0], [0, 7, 0], "bricks");
    expected[20 * 40 + 20] = Some(8.0);
    assert_eq!(values(&draw(&site, [0.0; 2], 0, MapLayer::Height)), expected);
}

#[test]
fn the_range_of_a_world_with_no_ground_holds_what_was_built_in_it() {
    let mut site = site_of("(ground: None)");
    let map = draw(site.fill([0, 499, 0], [0, 499, 0], "stone"), [0.0; 2], 0, MapLayer::Height);
    assert_eq!((map.value(20, 20), map.range(Normalise::Global)[1]), (Some(500.0), 500.0));
}

#[test]
fn every_layer_is_empty_just_where_the_bounds_leave_no_land() {
    let site = site_of(r#"(bounds: (x: (-3, 4), z: (-2, 7.5)), fields: [(name: "f")], biomes: [()])"#);
    for level in [-2, 0, 1, 2] {
        let level_of_map = Level::new(level).unwrap();
        let is_land = |index: i64| site.land.block(level_of_map, VoxelPos::new(index % 40 - 20, -2, index / 40 - 20));
        let expected: Vec<_> = (0..40 * 40).map(|index| is_land(index) != Block::AIR).collect();
        assert!(expected.contains(&true) && expected.contains(&false));
        for layer in LAYERS {
            let drawn: Vec<_> = values(&draw(&site, [0.0; 2], level, layer)).iter().map(Option::is_some).collect();
            assert!(drawn == expected, "{layer:?} at level {level}");
        }
    }
    let biomes = draw(&site, [0.0; 2], 0, MapLayer::Biome);
    assert_eq!((biomes.share(0), biomes.colours([0.0; 2])[0]), (1.0, VOID));
}

#[test]
fn heights_keep_to_the_floor_and_ceiling_and_show_what_is_built_outside_the_bounds() {
    assert_eq!(height_at(&site_of("(ground: 50, bounds: (y: (0, 19)))"), 0.5, 0), Some(20.0));
    assert_eq!(height_at(&site_of("(ground: -5, bounds: (y: (0, 19)))"), 0.5, 0), None);
    assert_eq!(height_at(&site_of("(ground: -5, bedrock: 0, bounds: (y: (0, 19)))"), 0.5, 0), Some(1.0));
    let mut site = site_of("(ground: 5, bounds: (x: (-3, 4), y: (0, 19)))");
    site.fill([9, 2, 0], [9, 2, 0], "planks").fill([0, 0, 0], [0, 4, 0], "air");
    assert_eq!([9.5, 8.5, 0.5, 1.5].map(|x| height_at(&site, x, 0)), [Some(3.0), None, None, Some(5.0)]);
}

#[test]
fn every_layer_is_empty_past_the_edge_of_the_world() {
    let site = site_of(r#"(fields: [(name: "f")])"#);
    for level in [-12, 0, 12] {
        for layer in LAYERS {
            let corner = values(&draw(&site, [WORLD_REACH, -WORLD_REACH], level, layer));
            for (index, value) in corner.iter().enumerate() {
                assert_eq!(value.is_some(), index % 40 < 20 && index / 40 >= 20, "{layer:?} at level {level}");
            }
        }
    }
}

#[test]
fn rivers_and_lakes_show_on_the_land_at_the_widest_zooms() {
    let site = site_of(&Recipe::built_in("terra").unwrap().to_ron());
    for level in (8..=12).filter_map(Level::new) {
        let area = MapArea::around([0.0; 2], (128, 128), level);
        let [colour, height, water] = [MapLayer::Colour, MapLayer::Height, MapLayer::Water]
            .map(|layer| Map::draw(&site.land, area, layer, &|| ()));
        let [height, water] = [height, water]
            .map(|map| (0..128 * 128).map(|index| map.value(index % 128, index / 128)).collect::<Vec<_>>());
        let colours = colour.colours([0.0; 2]);
        let land = height.iter().filter(|&&height| height > Some(0.0)).count();
        let fresh: Vec<_> = (0..water.len()).filter(|&index| water[index] > Some(0.0)).collect();
        assert!((land / 200..land / 5).contains(&fresh.len()), "{level:?}: {} of {land}", fresh.len());
        for index in fresh {
            let [red, _, blue] = colours[index];
            assert!(water[index] >= height[index] && blue > red, "{level:?}: {:?}", colours[index]);
        }
    }
}

#[test]
fn snow_that_asks_for_no_crest_lies_on_voxels_too_wide_to_show_one() {
    let site = site_of(
        r#"(erosion: (strength: 1, basin: 128), surface: [(hollow: (-0.5, 1), soil: [(block: "snow", depth: 1)]),
            (hollow: (0.2, 1), soil: [(block: "sand", depth: 1)])])"#,
    );
    assert_eq!(site.land.block(Level::MAX, VoxelPos::new(0, -1, 0)).name(), "snow");
}
