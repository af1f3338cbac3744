use bevy_egui::egui::{Key, Modifiers, PointerButton, Rect, pos2, vec2};
use serde_json::Value;

use super::{LabRig, TALL};
use crate::{
    game::lab::{
        editor::{PAGES, number::parse},
        inspect::InspectorTab,
    },
    recipe::{BUILT_IN, Layout, Recipe, Slot, key_path, walk},
    voxel::{ChunkKey, Level, VOLUME},
};

/// Between them, these items and the two layouts of biomes leave no key idle.
const EVERYTHING: &str = r#"(
    sea_level: 0, bedrock: -100, bounds: (x: (-500, 500), y: (-500, 500), z: (-500, 500)),
    fields: [(name: "a", dimensions: 3, warp: "b"), (name: "b"), (name: "c", kind: Formula, formula: "b")],
    height: [(field: "b", mask: "b", height: (0, 9), slope: (0, 1), water: (0, 9))],
    dials: (sea: 0.5), start: (enabled: true), glaciers: (thickness: 5), strata: (beds: [()], dip: 5, folds: 5, mask: "b"),
    landforms: [(), (kind: Road, path: [(0, 0), (9, 9)], radius: 4), (scatter: 9000, among: (0, 9))],
    paint: [(), (kind: Biome, biome: "biome"), (kind: Field, field: "b")],
    density: [(field: "a", mask: "b"), (kind: Floating, field: "a")],
    erosion: (strength: 1, basin: 128, mask: "b"),
    soil: [()],
    biomes: [
        (heat: (0, 1), moisture: (0, 1), altitude: (0, 9), soil: [()], height: [(field: "b", mask: "b", height: (0, 9), slope: (0, 1), water: (0, 9))]),
        (name: "other", share: 0.5),
    ],
    surface: [(height: (0, 9), slope: (0, 1), water: (0, 9), hollow: (0, 1), heat: (0, 1), moisture: (0, 1), field: "b", ragged: "b", soil: [()], bands: [()])],
    rivers: [(field: "b", up_to: 50)],
    caves: [(field: "a", entrances: "b"), (kind: Tunnel, field: "a")],
    lodes: [(field: "a", height: (0, 9))],
    cave_biomes: [(field: "b", lake: "water")],
    grains: [(thickness: 0.1)],
    animals: [(height: (0, 9))],
    features: [
        (field: "b", height: (0, 9), slope: (0, 1), water: (0, 9)), (shape: Ball), (place: CaveFloor),
        (shape: Model, model: "orogen:well", chop: 4, models: [(model: "orogen:lane", pool: "lanes", joints: [()])], swaps: [()]),
    ],
)"#;

/// Every key as serde knows them, which is what a file can say: its path and its value.
fn keys_of(recipe: &Recipe) -> Vec<(String, Value)> {
    fn add(value: &Value, path: &str, keys: &mut Vec<(String, Value)>) {
        for (name, value) in value.as_object().into_iter().flatten() {
            let path = key_path(path, name);
            match value {
                Value::Object(_) => add(value, &path, keys),
                Value::Array(items) if items.first().is_some_and(Value::is_object) => {
                    for (index, item) in items.iter().enumerate() {
                        add(item, &format!("{path}[{index}]"), keys);
                    }
                }
                // Only a model has these lists.
                Value::Array(_) if ["models", "swaps"].contains(&name.as_str()) => {}
                _ => keys.push((path, value.clone())),
            }
        }
    }
    let mut keys = Vec::new();
    add(&serde_json::to_value(recipe).unwrap(), "", &mut keys);
    keys
}

/// Works a control in whatever way suits it.
fn work(rig: &mut LabRig, path: &str, value: &Value) {
    let before = rig.draft().clone();
    let is_text = rig.find(path).is_some_and(|node| node.value().is_some_and(|text| Some(&*text) == value.as_str()));
    if rig.find(&format!("{path} slider")).is_some() || path.ends_with(".offset") || path.ends_with(".at") || is_text {
        rig.enter(path, "7");
        return;
    }
    let at = rig.rect(path).center();
    if path.ends_with(".path") {
        rig.click(path).click("Add a point");
        return;
    }
    let is_in_list = |rig: &LabRig, name: &str| {
        !path.ends_with(".tint") && rig.find(name).is_some_and(|node| node.rect().top() > at.y)
    };
    if path.ends_with(".dimensions") {
        rig.click("2");
    } else if rig.click(path).draft() == &before {
        let options = [
            "glass",
            "Glass",
            "Value",
            "Billow",
            "Floating",
            "Tunnel",
            "Boulder",
            "Cliff",
            "other",
            "biome",
            "Climate",
            "Cells",
            "cave biome",
            "Buried",
            "East",
            "orogen:barn",
            "deer",
            "Volcano",
            "Max",
            "Field",
        ];
        let is_listed = |name: &&str| is_in_list(rig, name);
        match ["New: Hills"].into_iter().chain(options).find(is_listed) {
            Some(option) => rig.click(option),
            None => rig.drag(at + vec2(0.0, 130.0), &[vec2(9.0, 9.0)]),
        };
    }
}

#[test]
fn every_key_that_a_file_can_have_has_a_control_that_changes_it_and_undo_restores_it_exactly() {
    // An image is chosen in a dialog, which the tests of images work.
    let mut wanted = Vec::new();
    let mut worked = vec!["format".to_owned(), "fields[].image".to_owned()];
    // The tests of designing work the recipe's seed, and those of images what only an image has.
    worked.extend(
        ["seed", "fields[].encoding", "fields[].outside", "streams.catchment", "streams.width"].map(String::from),
    );
    for layout in [Layout::Cells, Layout::Climate] {
        let mut recipe = Recipe::from_ron(EVERYTHING).unwrap();
        recipe.regions.layout = layout;
        let mut rig = LabRig::new(&recipe, TALL);
        for (path, value) in keys_of(&recipe) {
            let kind = path.replace(['0', '1', '2', '3'], "");
            wanted.push(kind.clone());
            if worked.contains(&kind) || rig.reveal(&path).find(&path).is_none() {
                continue;
            }
            work(&mut rig, &path, &value);
            assert!(!keys_of(rig.draft()).contains(&(path.clone(), value)), "the control of {path} did not change it");
            rig.key(Modifiers::NONE, Key::Escape).undo();
            assert_eq!((rig.draft(), rig.built()), (&recipe, &recipe), "{path}");
            worked.push(kind);
        }
    }
    wanted.retain(|kind| !worked.contains(kind));
    assert!(wanted.is_empty(), "no control for {wanted:?}");
}

#[test]
fn opening_every_page_and_item_changes_nothing_even_with_values_far_outside_their_sliders() {
    let wild = r##"(
        sea_level: 60000.123456789, rock: "GRANITE", fields: [(name: "Far", frequency: 900, octaves: 24, offset: (1e9, 0.1, -1e9))],
        height: [(field: "far", amplitude: -9000.5, curve: [(-16, 16), (-15.9998, -16)])], biomes: [(tint: "#ABCDEF", heat: (-4, 4))],
    )"##;
    let recipes = BUILT_IN.map(|(_, text)| text).into_iter().chain([wild]).map(|text| Recipe::from_ron(text).unwrap());
    for recipe in recipes {
        let mut rig = LabRig::new(&recipe, TALL);
        let mut items = Vec::new();
        walk(&mut recipe.clone(), "", &mut |path, key| {
            if let Slot::List(list, _) = &mut key.slot {
                items.extend((0..list.items().len()).map(|index| format!("{path}[{index}]")));
            }
        });
        for (page, _) in &PAGES {
            _ = rig.click(page);
        }
        for item in &items {
            _ = rig.reveal(item).rect(&format!("{item} menu"));
        }
        if recipe.sea_level.is_some() {
            rig.reveal("sea_level").click("sea_level").key(Modifiers::NONE, Key::Enter);
            rig.click("rock").key(Modifiers::NONE, Key::Escape);
        }
        assert_eq!(rig.draft(), &recipe);
        assert!(!rig.table().lab.session.can_undo() && rig.table().lab.revision == 0);
    }
}

#[test]
fn the_land_follows_a_drag_which_is_one_step_to_undo_and_redo() {
    let mut rig = LabRig::built_in("hills");
    let before = rig.draft().clone();
    let start = rig.click("Height").click("height[0]").rect("height[0].amplitude slider").left_center();
    let mut at = rig.press(start);
    let mut amplitude = 0.0;
    for _ in 0..4 {
        at = rig.move_to(at + vec2(25.0, 0.0));
        assert!(std::mem::replace(&mut amplitude, rig.built().height[0].amplitude) < amplitude);
    }
    let after = rig.release(at).draft().clone();
    assert_eq!(rig.undo().built(), &before);
    assert_eq!(rig.click("Redo").built(), &after);
    assert_eq!(rig.click("Reset to the value it was opened with").built(), &before);
}

#[test]
fn an_invalid_value_is_flagged_at_its_control_and_the_last_good_land_stays() {
    let mut rig = LabRig::built_in("hills");
    rig.reveal("fields[0]").enter("fields[0].octaves", "3").enter("fields[0].octaves", "99");
    assert_eq!((rig.draft().fields[0].octaves, rig.built().fields[0].octaves), (99, 3));
    let flag = rig.rect("⚠ 99 is out of range; use a number from 1 to 24");
    assert!((0.0..12.0).contains(&(flag.top() - rig.rect("fields[0].octaves").bottom())));
    let field = &rig.enter("fields[0].persistence", "NaN").enter("fields[0].octaves", "4").built().fields[0];
    assert_eq!((field.persistence, field.octaves), (0.5, 4));
    assert!(!rig.says("problem"));
}

#[test]
fn the_land_waits_for_a_typed_value_and_escape_takes_it_back() {
    let mut rig = LabRig::built_in("hills");
    assert_eq!(rig.reveal("ground").start_typing("ground", "123").built().ground, Some(8.0));
    assert_eq!(rig.key(Modifiers::NONE, Key::Escape).draft().ground, Some(8.0));
    assert_eq!(rig.start_typing("ground", "12,5").click("Lodes").built().ground, Some(12.5));
    assert_eq!(["0,125", "1,000", "−3", "inf"].map(parse), [Some(0.125), None, Some(-3.0), None]);
}

#[test]
fn renaming_updates_what_refers_to_it_and_changes_no_block() {
    let mut rig = LabRig::built_in("caverns");
    let blocks = |rig: &mut LabRig| {
        let keys = (-2..3).flat_map(|x| (0..3).map(move |y| ChunkKey::new(Level::BLOCK, x * 9, y, 0)));
        let chunks = keys.map(|key| rig.table().land.chunk(key));
        chunks.flat_map(|chunk| (0..VOLUME).map(move |index| chunk.get(index))).collect::<Vec<_>>()
    };
    let before = blocks(&mut rig);
    let mut recipe = rig.draft().clone();
    for list in ["fields", "biomes", "features"] {
        for index in 0..recipe.count(list) {
            let path = format!("{list}[{index}].name");
            rig.reveal(&path).enter(&path, &format!("new {index}"));
        }
        assert!(rig.built().clone().names(list).iter().all(|name| name.starts_with("new ")));
    }
    assert!(blocks(&mut rig) == before);
    assert!(rig.reveal("fields[1]").start_typing("fields[1].name", "NEW 0").says("another of the fields"));
    assert!(!rig.key(Modifiers::NONE, Key::Enter).table().lab.session.has_errors());
}

#[test]
fn items_are_added_duplicated_switched_off_reordered_and_removed() {
    let mut rig = LabRig::built_in("hills");
    let names = |rig: &mut LabRig| rig.built().clone().names("lodes");
    rig.click("Lodes").click("lodes").click("Ore").click("lodes").click("Pockets");
    assert_eq!(names(rig.click("lodes[0] menu").click("Duplicate")), ["ore", "ore 2", "pockets"]);
    assert_eq!(names(rig.click("lodes[2] menu").click("Move up")), ["ore", "pockets", "ore 2"]);
    let [from, to] = ["lodes[2]", "lodes[0]"].map(|item| rig.rect(item).center());
    assert_eq!(names(rig.drag(from, &[(to - from) / 2.0; 2])), ["ore 2", "ore", "pockets"]);
    assert_eq!(names(rig.click("lodes[1] menu").click("Remove")), ["ore 2", "pockets"]);
    assert!(!rig.click("lodes[1].enabled").built().lodes[1].enabled);
}

#[test]
fn a_curve_gains_moves_and_loses_points_and_stays_in_order() {
    let mut rig = LabRig::built_in("hills");
    let middle = rig.reveal("height[0]").rect("height[0].curve graph").center();
    assert_eq!(rig.drag(middle, &[]).built().height[0].curve, [(-1.0, -1.0), (0.0, 0.0), (1.0, 1.0)]);
    let (x, y) = rig.drag(middle, &[vec2(20.0, -20.0), vec2(600.0, 0.0)]).built().height[0].curve[1];
    assert!(x == 0.99 && y > 0.3, "{x}, {y}");
    rig.undo().move_to(middle);
    [true, false].into_iter().for_each(|pressed| rig.button(middle, PointerButton::Secondary, pressed));
    assert_eq!(rig.run().built().height[0].curve.len(), 2);
}

#[test]
fn comparing_flips_the_land_between_the_pinned_recipe_and_the_present_one() {
    let mut rig = LabRig::built_in("hills");
    rig.click("Pin").click("Roll").reveal("ground").enter("ground", "30");
    let land = |rig: &mut LabRig| (rig.built().ground, rig.table().land.generator().seed() == "test");
    assert_eq!(land(rig.click("Compare")), (Some(8.0), true));
    assert_eq!(land(rig.click("ground switch")), (Some(8.0), true));
    assert_eq!(land(rig.click("Compare")), (Some(30.0), false));
    assert_eq!(land(rig.click("Compare").click("Go on from it")), (Some(8.0), true));
    assert_eq!(land(rig.undo()), (Some(30.0), false));
}

#[test]
fn no_page_or_tool_spills_out_of_its_dock_in_a_small_window() {
    for size in [[1280.0, 720.0], [800.0, 600.0], [400.0, 300.0]] {
        let mut rig = LabRig::new(&Recipe::from_ron(EVERYTHING).unwrap(), size);
        let free = rig.table().free;
        let window = Rect::from_min_size(pos2(0.0, 0.0), size.into());
        for (path, _) in keys_of(rig.draft()) {
            let control = rig.reveal(&path).find(&path).map(|node| node.rect());
            let is_in_view = |control: Rect| window.contains_rect(control) && control.right() <= free.left();
            assert!(control.is_none_or(is_in_view), "{path} is at {control:?} in {size:?}");
            assert_eq!(rig.table().free, free, "{path}");
        }
        for &tab in <InspectorTab as strum::VariantArray>::VARIANTS {
            rig.table().lab.inspector.tab = Some(tab);
            assert!(rig.run().run().table().free.width() >= free.width() - free.left(), "{tab:?} in {size:?}");
        }
    }
}

#[test]
fn after_any_clicks_and_drags_undo_leads_back_to_the_start() {
    let mut random = fastrand::Rng::with_seed(5);
    let recipe = Recipe::built_in("caverns").unwrap();
    let mut rig = LabRig::new(&recipe, [1280.0, 720.0]);
    for round in 0..400 {
        if round % 15 == 0 {
            let (path, _) = random.choice(keys_of(rig.draft())).unwrap();
            rig.key(Modifiers::NONE, Key::Escape).reveal(&path);
        }
        let at = pos2(20.0 + random.f32() * 345.0, 150.0 + random.f32() * 500.0);
        let by = [vec2(random.f32() - 0.5, random.f32() - 0.5) * 200.0; 2];
        rig.drag(at, if random.bool() { &by } else { &[] });
    }
    rig.key(Modifiers::NONE, Key::Escape);
    let last = rig.draft().clone();
    let mut steps = 0;
    while rig.table().lab.session.can_undo() {
        rig.undo();
        steps += 1;
    }
    assert!(steps > 30 && rig.built() == &recipe, "{steps}");
    for _ in 0..steps {
        _ = rig.click("Redo");
    }
    assert_eq!(rig.draft(), &last);
}

#[test]
fn a_typed_seed_is_trimmed_and_composed_and_one_that_is_only_shown_stays_as_it_is() {
    let mut rig = LabRig::built_in("flat");
    assert_eq!(rig.enter("seed", " mon cafe\u{301} ").table().land.generator().seed(), "mon caf\u{e9}");
    rig.table().lab.session.draft.seed = "old ".into();
    assert_eq!(rig.run().click("seed").key(Modifiers::NONE, Key::Enter).table().land.generator().seed(), "old ");
}
