use bevy::math::{DVec2, I64Vec2, Vec3Swizzles};
use bevy_egui::egui::{Event, Key, Modifiers, MouseWheelUnit, Pos2, Rect, TouchPhase, vec2};

use super::{section::Slice, statistics::Statistics};
use crate::game::widgets::{
    canvas::PanZoomCanvas,
    tiles::{TILE, TileKey, Tiles},
};
use crate::{
    game::{lab::tests::LabRig, player::Facing},
    recipe::Recipe,
    terrain::Generator,
    voxel::{Block, Level, VoxelPos},
    world::SavedWorld,
};

fn rig(name: &str) -> LabRig {
    LabRig::new(&Recipe::built_in(name).unwrap(), [1280.0, 720.0])
}

fn stands_on_something(rig: &mut LabRig) -> bool {
    let feet = rig.table().player.body.feet().voxel(Level::BLOCK).0;
    let land = rig.table().land.clone();
    let [under, at] = [-1, 0].map(|up| land.block(Level::BLOCK, VoxelPos::new(feet.x, feet.y + up, feet.z)));
    !under.is_clear() && at.is_clear()
}

#[test]
fn the_map_pans_zooms_tells_what_is_under_the_pointer_and_teleports_on_a_click() {
    let mut rig = rig("caverns");
    let middle = rig.click("Map").until(|rig| rig.says("Drag to pan")).rect("map").center();
    rig.drag(middle, &[vec2(-25.0, 0.0); 2]).move_to(middle + vec2(0.1, 10.1));
    assert!(rig.run().says("x 200   z 40   height "));
    let fields = rig.built().fields.clone();
    assert!(fields.iter().all(|field| rig.find(&field.name).is_some()));
    let wheel = Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, 5.0),
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
    };
    for _ in 0..20 {
        rig.0.event(wheel.clone());
    }
    assert!(rig.run().run().says("x 200   z 40 "), "zooming keeps the place under the pointer");
    rig.drag(middle + vec2(50.1, 10.1), &[]);
    assert_eq!(rig.table().player.body.feet().0.xz(), DVec2::new(300.5, 40.5));
    assert!(stands_on_something(&mut rig));
}

#[test]
fn the_map_follows_the_recipe_with_either_normalisation_and_is_saved_as_a_png() {
    let mut rig = rig("hills");
    let range = |rig: &mut LabRig| -> Vec<f64> {
        use egui_kittest::kittest::Queryable;
        let text = rig.until(|rig| rig.says("Black is")).0.get_by_label_contains("Black is").value().unwrap();
        text.trim_end_matches('.').split(' ').filter_map(|word| word.parse().ok()).collect()
    };
    let global = range(rig.click("Height").click("Map").click("map layer").click("Height"));
    let local = range(rig.click("Local"));
    assert!(global[0] <= local[0] && local[1] <= global[1] && global != local, "{global:?} {local:?}");
    assert_eq!(range(rig.enter("ground", "108")), [local[0] + 100.0, local[1] + 100.0]);

    let path = rig.table().folder.path().join("hills.png");
    rig.click("Save PNG…").key(Modifiers::COMMAND, Key::A).0.event(Event::Text(path.display().to_string()));
    rig.key(Modifiers::NONE, Key::Enter).until(|rig| !rig.0.state().toasts.0.is_empty());
    let png = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
    assert_eq!(
        (png.info().bit_depth, png.info().width),
        (png::BitDepth::Sixteen, (rig.rect("map").width() * 2.0).ceil() as u32)
    );
}

#[test]
fn the_player_goes_to_coordinates_and_to_dry_land_in_each_biome() {
    let mut rig = rig("earth");
    rig.click("Map").enter("coordinates", "12, -300.5 7");
    assert_eq!(rig.table().player.body.feet().0.to_array(), [12.0, -300.5, 7.0]);
    assert!(rig.enter("coordinates", "1e30, 0").says("Write two or three numbers"));
    assert!(stands_on_something(rig.enter("coordinates", "-5000 900")));
    let generator = rig.table().land.generator().clone();
    let biomes = rig.built().biomes.clone();
    for (index, biome) in biomes.iter().enumerate() {
        rig.click("Go to nearest ⏷").click(&biome.name).until(|rig| {
            let feet = rig.0.state().player.body.feet().0;
            let survey = generator.survey(Level::BLOCK, &[feet.x], &[feet.z]);
            usize::from(survey.biome[0]) == index && survey.height[0] > 0.0
        });
    }
    rig.click("Biomes").click("biomes[0].enabled").click("biomes[0]").click("Go to the nearest");
    rig.until(|rig| rig.0.state().toasts.0.iter().any(|toast| toast.text.starts_with("There is no")));
}

#[test]
fn a_section_has_the_blocks_of_the_land_along_either_axis_at_any_level() {
    let mut rig = rig("caverns");
    let land = rig.table().land.clone();
    for (axis, level) in [(0, Level::BLOCK), (2, Level::BLOCK.offset(2))] {
        let slice = Slice::cut(&land, TileKey { level, corner: I64Vec2::new(-64, -64) }, axis, -37);
        for (index, &block) in slice.blocks.iter().enumerate() {
            let along = (index % TILE) as i64 - 64;
            let y = 63 - (index / TILE) as i64;
            let across = -37 >> level.get();
            let at = if axis == 0 { VoxelPos::new(along, y, across) } else { VoxelPos::new(across, y, along) };
            assert_eq!(block, land.block(level, at));
        }
        assert!(slice.blocks.iter().any(|block| block.is_solid()));
    }
    let below = rig.click("Section").rect("section").center();
    rig.move_to(below);
    rig.until(|rig| rig.says("   x 0   y -"));
}

#[test]
fn statistics_tell_lodes_of_one_block_apart_and_their_shares_add_up() {
    let text = r#"(
        fields: [(name: "hills"), (name: "ore", dimensions: 3, frequency: 0.1, octaves: 1)], height: [(field: "hills")],
        regions: (size: 100), biomes: [(name: "a", weight: 3), (name: "b"), (name: "c", enabled: false)],
        lodes: [(field: "ore", threshold: -4, height: (-64, -33)), (field: "ore", threshold: 0, height: (-200, -129))],
    )"#;
    let statistics =
        Statistics::of(&Generator::new(&Recipe::from_ron(text).unwrap(), "test").unwrap(), DVec2::ZERO, 8192.0);
    let [a, b, c] = [0, 1, 2].map(|biome| statistics.biomes[biome].1);
    assert!((a - 0.75).abs() < 0.03 && (a + b - 1.0).abs() < 1e-9 && c == 0.0, "{a} {b} {c}");
    assert!((statistics.heights.iter().map(|bin| bin[1]).sum::<f64>() - 1.0).abs() < 1e-9);
    let share = |lode: usize, height: f64| statistics.lodes[lode].shares.iter().find(|at| at[0] == height).unwrap()[1];
    assert_eq!([share(0, -40.0), share(1, -40.0), share(0, -168.0), share(1, -104.0)], [1.0, 0.0, 0.0, 0.0]);
    assert!((share(1, -168.0) - 0.5).abs() < 0.1);
    for (name, text) in [("balls", "no ground"), ("fine", "Each lode")] {
        rig(name).click("Plots").until(|rig| rig.says(text));
    }
}

#[test]
fn the_view_page_sets_the_time_and_the_modes_and_puts_the_modes_back() {
    let mut rig = rig("flat");
    rig.click("View").click("Dusk").click("Runs").click("X-ray").click("The top").click("Freeze streaming");
    let table = rig.table();
    let inspect = table.lab.inspector.modes.inspect;
    assert!(table.day.text().starts_with("17:") && !table.day.running && table.frozen && inspect.x_ray);
    assert!(inspect.cut.is_some_and(|cut| cut.normal.y == 1.0 && cut.point.0.y < 0.0));
    let table = rig.click("Back to the usual view").table();
    assert!(!table.frozen && table.lab.inspector.modes.inspect == Default::default());
}

#[test]
fn the_x_ray_finds_the_ores_buried_under_a_player_who_flies() {
    let mut rig = rig("caverns");
    let land = rig.table().land.clone();
    let feet = crate::voxel::WorldPos([0.0, 900.0, 0.0].into());
    let mut ores = super::ores::Ores::default();
    while ores.near(&land, 0, feet).is_empty() {
        std::thread::yield_now();
    }
    let cubes = ores.near(&land, 0, feet);
    let is_there = |cube: &crate::render::Cube| land.block(Level::BLOCK, cube.centre.voxel(Level::BLOCK)) == cube.block;
    assert!(cubes.len() > 500 && cubes.iter().all(|cube| is_there(cube) && cube.block.name().ends_with("_ore")));
}

#[test]
fn jumps_are_taken_back_one_by_one_with_the_direction_and_the_way_of_moving() {
    let mut rig = rig("flat");
    rig.table().player.facing = Facing::new(70.0, -10.0);
    let home = rig.table().player.body.feet();
    assert!(rig.click("Map").find("way back").is_none());
    let first = rig.enter("coordinates", "6000 0").table().player.body.feet();
    assert!(rig.says("6001 blocks") || rig.says("6000 blocks"));
    let middle = rig.rect("map").center();
    let player = &mut rig.drag(middle + vec2(50.0, 0.0), &[]).table().player;
    player.facing.yaw = 0.0;
    player.body.flying = true;
    assert_eq!(rig.click("way back").table().player.body.feet(), first);
    let player = &rig.click("way back").table().player;
    assert_eq!(
        (player.body.feet(), player.facing.yaw, player.facing.pitch, player.body.flying),
        (home, 70.0, -10.0, false)
    );
    assert!(rig.find("way back").is_none());
}

#[test]
fn one_placed_block_is_marked_on_a_map_of_any_scale_and_a_click_on_the_mark_lands_on_it() {
    for steps in [0, 4, 10] {
        let mut rig = rig("flat");
        let x = 160 << steps;
        rig.table().land.set(Level::BLOCK, VoxelPos::new(x, 5, 3), Block::built_in("bricks")).unwrap();
        let near = rig.click("Map").rect("map").center() + vec2(43.0, 3.0);
        for _ in 0..steps {
            _ = rig.click("−");
        }
        rig.move_to(near);
        rig.until(|rig| rig.says("You built or dug here")).drag(near, &[]);
        assert_eq!(rig.table().player.body.feet().0.to_array(), [x as f64 + 0.5, 6.0, 3.5]);
    }
}

#[test]
fn a_masked_layer_flies_the_player_to_a_view_of_it_or_says_that_it_is_nowhere() {
    let mut rig = rig("earth");
    assert!(rig.reveal("height[0]").find("Go and see it").is_none());
    rig.reveal("height[2]").click("Go and see it").until(|rig| rig.find("way back").is_some());
    let player = rig.table().player.clone();
    let generator = rig.table().land.generator().clone();
    let mut without = generator.recipe().clone();
    without.height[2].enabled = false;
    let without = Generator::new(&without, generator.seed()).unwrap();
    let ground = |generator: &Generator, at: DVec2| generator.survey(Level::BLOCK, &[at.x], &[at.y]).height[0];
    let mut sight = (0..200).map(|step| player.body.feet().0 + player.facing.forward() * 10.0 * f64::from(step));
    let seen = sight.find(|at| at.y < ground(&generator, at.xz()) + 10.0).unwrap();
    assert!(player.body.flying && seen.distance(player.body.feet().0) > 300.0);
    assert!(seen.y > ground(&without, seen.xz()) + 100.0, "{seen}");

    let text = r#"(fields: [(name: "a")], height: [(field: "a", mask: "a", mask_curve: [(0, 0), (1, 0)])])"#;
    let mut rig = LabRig::new(&Recipe::from_ron(text).unwrap(), [1280.0, 720.0]);
    rig.reveal("height[0]").click("Go and see it").until(|rig| !rig.0.state().toasts.0.is_empty());
    assert!(rig.find("way back").is_none());
}

#[test]
fn the_head_says_whether_changes_are_saved() {
    let mut rig = rig("hills");
    assert!(rig.click("Height").enter("ground", "30").says("hills, not saved"));
    let table = rig.table();
    let world =
        SavedWorld::adopt(&table.folder.path().join("world"), crate::world::Lands::new(table.land.clone())).unwrap();
    table.saved.begin(&crate::simulation::Simulation::open(world.into()).into()).unwrap();
    assert!(rig.run().says("saved with the world") && !rig.says("not saved"));
    rig.table().saved.end();
}

#[test]
fn colouring_by_voxel_size_has_a_legend_of_the_sizes_on_show() {
    let mut rig = rig("flat");
    rig.click("View").click("Voxel size");
    assert!(["1/2 block", "1 block", "8 blocks"].iter().all(|size| rig.says(size)) && !rig.says("4 blocks"));
}

#[test]
fn a_tile_whose_job_panics_is_asked_for_once_for_each_subject() {
    let (mut tiles, canvas) = (Tiles::<u8, ()>::default(), PanZoomCanvas::new(1.0));
    for subject in [0, 1] {
        tiles.follow(&canvas, subject, |_| panic!("a test's tile"));
        assert!(tiles.is_busy());
        let began = std::time::Instant::now();
        while tiles.is_busy() {
            assert!(began.elapsed().as_secs() < 60, "it is asked for again and again");
            std::thread::sleep(std::time::Duration::from_millis(50));
            tiles.follow(&canvas, subject, |_| ());
        }
        assert!(tiles.newest(&canvas).is_empty());
    }
}

#[test]
fn rough_tiles_count_until_every_fine_one_is_there() {
    let (mut tiles, mut canvas) = (Tiles::<bool, i32>::default(), PanZoomCanvas::new(1.0));
    canvas.rect = Rect::from_center_size(Pos2::ZERO, vec2(8.0, 8.0));
    for (has_gap, levels) in [(true, &[0, 0, 0, 2, 2, 2, 2][..]), (false, &[0; 4])] {
        let make = move |key: TileKey| {
            assert!(!has_gap || key != TileKey { level: Level::BLOCK, corner: I64Vec2::ZERO }, "a test's gap");
            key.level.get()
        };
        tiles.follow(&canvas, has_gap, make);
        while tiles.is_busy() {
            std::thread::sleep(std::time::Duration::from_millis(5));
            tiles.follow(&canvas, has_gap, make);
        }
        assert_eq!(tiles.newest(&canvas).into_iter().copied().collect::<Vec<_>>(), levels);
    }
}

#[test]
fn the_map_names_no_height_outside_the_bounds() {
    let mut rig = LabRig::new(&Recipe::from_ron("(bounds: (x: (-40, 40)))").unwrap(), [1280.0, 720.0]);
    let middle = rig.click("Map").rect("map").center();
    for (across, says) in [(5.1, "x 20   z 40   height 0"), (25.1, "x 100   z 40   outside the world")] {
        rig.move_to(middle + vec2(across, 10.1));
        assert!(rig.run().says(says), "{says}");
    }
}

#[test]
fn an_area_that_is_dragged_on_the_map_is_exported_at_about_the_size_that_was_said() {
    let mut rig = rig("hills");
    let middle = rig.click("Export").click("Luanti").run().run().rect("map").center();
    rig.drag(middle, &[vec2(32.0, 16.0); 2]).until(|rig| rig.says("256 × 128 voxels, about"));
    let said = egui_kittest::kittest::Queryable::get_by_label_contains(&rig.0, "on disk").value().unwrap();
    let megabytes: f64 = said.split(' ').nth(5).unwrap().parse().unwrap();
    let folder = rig.click("Export…").pick("land");
    rig.until(|rig| !rig.0.state().toasts.0.is_empty());
    let written = std::fs::metadata(folder.join("map.sqlite")).unwrap().len() as f64 / 1e6;
    assert!((0.5..2.0).contains(&(written / megabytes)), "{written} MB, and it said {said}");
}
