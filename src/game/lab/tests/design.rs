//! Dials, shares, landforms, paint and the other ways to get the land that one has in mind.

use std::fs;

use bevy_egui::egui::{Key, Modifiers, vec2};

use super::LabRig;
use crate::{
    game::player::Facing,
    recipe::{BUILT_IN, LandformKind, PaintKind, Recipe, Slot, walk},
    terrain::{Inspection, Overlay},
};

const TWO_BIOMES: &str = r#"(
    fields: [(name: "heat", frequency: 0.001), (name: "hills")], height: [(field: "hills", mask: "heat")],
    regions: (layout: Climate, heat: "heat", moisture: "hills", cooling: 0), soil: [(block: "grass")],
    biomes: [(name: "wood", heat: (-4, 0.2)), (name: "desert", heat: (0.2, 4), soil: [(block: "sand")])],
    features: [(name: "oak", shape: Oak, chance: 0.256)],
)"#;

fn two_biomes() -> LabRig {
    LabRig::new(&Recipe::from_ron(TWO_BIOMES).unwrap(), [1280.0, 1600.0])
}

#[test]
fn the_lab_opens_on_dials_and_each_wish_of_a_newcomer_takes_one_step() {
    let mut rig = LabRig::new(&Recipe::built_in("terra").unwrap(), [1280.0, 1000.0]);
    rig.table().player.facing = Facing::new(90.0, 0.0);
    rig.enter("dials.mountains", "2").enter("dials.trees", "1.5").enter("share of desert", "50").click("put Volcano");
    let built = rig.built();
    assert_eq!((built.dials.mountains, built.dials.trees), (2.0, 1.5));
    assert_eq!(built.biomes[built.biome_index("desert").unwrap()].share, Some(0.5));
    let volcano = built.landforms.last().unwrap();
    assert_eq!((volcano.kind, volcano.at), (LandformKind::Volcano, (1696.0, 0.0)));
    assert_eq!(rig.undo().undo().undo().undo().built(), &Recipe::built_in("terra").unwrap());
}

#[test]
fn a_control_that_would_do_nothing_is_greyed_or_gone() {
    let mut rig = two_biomes();
    let before = rig.draft().clone();
    assert_eq!(rig.click("dials.caves slider").click("dials.rivers slider").draft(), &before);
    assert!(rig.reveal("biomes[1]").find("biomes[1].weight").is_none() && rig.says("set its share"));
}

#[test]
fn shares_that_are_set_never_pass_the_whole() {
    let mut rig = two_biomes();
    rig.enter("share of wood", "60").enter("share of desert", "70");
    assert_eq!(rig.built().biomes.iter().map(|biome| biome.share).collect::<Vec<_>>(), [Some(0.3), Some(0.7)]);
}

#[test]
fn every_built_in_value_lies_inside_its_slider_and_a_touch_moves_it_only_a_little() {
    for (name, text) in *BUILT_IN {
        walk(&mut Recipe::from_ron(text).unwrap(), "", &mut |path, key| {
            let Slot::Number(&mut value, range) = key.slot else { return };
            let (low, high) = range.usual_around(value);
            let is_inside =
                (low < value || value <= range.allowed.0.max(0.0)) && (value < high || value == range.allowed.1);
            assert!(is_inside || key.is_idle, "{name}: {path} is {value}, and its slider goes from {low} to {high}");
        });
    }
    let mut rig =
        LabRig::new(&Recipe::from_ron(r#"(fields: [(name: "a", frequency: 0.000001)])"#).unwrap(), super::TALL);
    let slider = rig.reveal("fields[0]").rect("fields[0].frequency slider");
    let frequency = rig.drag(slider.left_center() + vec2(12.0, 0.0), &[vec2(1.0, 0.0)]).built().fields[0].frequency;
    assert!((5e-7..2e-6).contains(&frequency), "{frequency}");
}

#[test]
fn a_biome_is_dragged_to_another_climate() {
    let mut rig = two_biomes();
    let tag = rig.click("Biomes").rect("climate of desert").center();
    let (low, high) = rig.drag(tag, &[vec2(-7.5, 0.0); 2]).built().biomes[1].heat.unwrap();
    assert!((-0.05..0.05).contains(&low) && high == 4.0, "{low}, {high}");
    assert_eq!(rig.undo().built().biomes[1].heat, Some((0.2, 4.0)));
}

#[test]
fn a_density_on_a_biomes_page_is_per_hectare_and_changes_no_other_biome() {
    let mut rig = two_biomes();
    assert_eq!(rig.reveal("biomes[0]").find("oak per hectare").unwrap().value().as_deref(), Some("10"));
    let features = &rig.enter("oak per hectare", "80").built().features;
    let densities: Vec<_> = features.iter().map(|it| (it.biomes.join(","), it.per_hectare().round())).collect();
    assert_eq!(densities, [("wood".into(), 80.0), ("desert".into(), 10.0)]);
}

#[test]
fn a_long_list_is_searched_by_name_block_or_kind() {
    let mut rig = LabRig::built_in("terra");
    let oak = format!("features[{}]", rig.draft().features.iter().position(|it| it.name == "maple").unwrap());
    rig.click("Features").enter("search features", "AMBER oak");
    assert!(rig.find(&oak).is_some() && rig.find("features[0]").is_none());
    assert!(rig.enter("search features", "zebra").says("None has that name"));
}

#[test]
fn landforms_are_placed_and_dragged_on_the_map_and_each_stroke_of_paint_is_one_step() {
    let mut rig = two_biomes();
    let middle = rig.click("Map").click("Place").click("Mesa").run().rect("map").center();
    assert_eq!(rig.drag(middle + vec2(10.0, 20.0), &[]).built().landforms[0].at, (40.0, 80.0));
    assert_eq!(rig.table().player.body.feet().0.x, 0.0, "the click is not also a teleport");
    let handle = rig.rect("Mesa point 0").center();
    assert_eq!(rig.drag(handle, &[vec2(-20.0, 0.0); 2]).built().landforms[0].at, (-120.0, 80.0));

    rig.click("Place").click("Canyon").drag(middle, &[vec2(0.0, -30.0); 3]);
    assert_eq!(rig.built().landforms[1].path, [0.0, -120.0, -240.0, -360.0].map(|z| (0.0, z)));

    let middle = rig.click("Paint").click("Biome: desert").run().run().rect("map").center();
    let paint = &rig.drag(middle, &[vec2(20.0, 0.0); 4]).built().paint;
    assert_eq!((paint.len(), paint[0].kind, paint[0].path.len()), (1, PaintKind::Biome, 5));
    assert!(rig.undo().built().paint.is_empty() && rig.built().landforms.len() == 2);
}

#[test]
fn a_variation_is_taken_by_a_click_and_the_sheet_stays() {
    let mut rig = two_biomes();
    let seed = |rig: &mut LabRig| rig.table().land.generator().seed().to_owned();
    let third = seed(rig.click("Vary").click("variation 3"));
    assert!(third != "test" && seed(rig.click("variation 12")) != third && seed(rig.click("variation 3")) == third);
    let before = rig.built().clone();
    assert!(rig.click("Other settings").click("variation 1").built() != &before && seed(&mut rig) == third);
    assert_eq!(rig.undo().built(), &before);
}

#[test]
fn a_mask_shows_on_the_land_follows_its_curve_and_never_enters_the_recipe() {
    let mut rig = two_biomes();
    let inspection = |rig: &mut LabRig| rig.table().land.generator().inspection().clone();
    let before = rig.draft().clone();
    rig.reveal("height[0]").click("Show on the land");
    let curve = before.height[0].mask_curve.clone();
    assert_eq!(inspection(&mut rig).overlay, Some(Overlay::Field { name: "heat".into(), curve, shapes_height: true }));
    assert!(rig.built() == &before && !rig.table().lab.session.can_undo());
    rig.table().lab.session.draft.recipe.height[0].mask_curve[0].1 = 0.5;
    assert!(matches!(inspection(rig.run()).overlay, Some(Overlay::Field { curve, .. }) if curve[0].1 == 0.5));
    assert_eq!(inspection(rig.click("Show the land")), Inspection::default());
}

#[test]
fn the_maps_probe_gives_the_climate_that_the_biome_read() {
    let mut recipe = Recipe::from_ron(TWO_BIOMES).unwrap();
    recipe.dials.warmth = 2.0;
    let mut rig = LabRig::new(&recipe, [1280.0, 720.0]);
    let middle = rig.click("Map").rect("map").center();
    rig.move_to(middle + vec2(30.0, 30.0));
    assert!(rig.run().says("heat +1.") || rig.says("heat +2."));
}

#[test]
fn a_view_saved_for_a_friend_has_the_seed_the_place_and_the_comments() {
    let mut rig = LabRig::built_in("hills");
    rig.table().player.facing = Facing::new(30.0, -12.5);
    let path = rig.enter("dials.mountains", "3").click("Save ⏷").click("Save this view for a friend…").pick("view.ron");
    let text = fs::read_to_string(&path).unwrap();
    assert!(!crate::recipe::loses_comments(crate::recipe::built_in_text("hills").unwrap(), &text), "{text}");

    let mut friend = LabRig::built_in("flat");
    friend.enter("seed", "another").open("view.ron", &text);
    friend.until(|rig| rig.0.state().player.facing.pitch == -12.5);
    assert_eq!((friend.built().dials.mountains, friend.table().land.generator().seed()), (3.0, "test"));
    assert_eq!(friend.enter("seed", "third").built().seed, "third");
    assert_eq!(friend.click("Keep").key(Modifiers::NONE, Key::Escape).built().seed, "");
}

#[test]
fn a_dropped_file_of_elevations_becomes_a_world_at_the_scale_that_is_chosen() {
    let mut rig = LabRig::built_in("flat");
    let path = rig.table().folder.path().join("hill.asc");
    fs::write(&path, "ncols 3\nnrows 2\nxllcorner 400000\nyllcorner 3800000\ncellsize 100\n500 600 700\n520 640 900\n")
        .unwrap();
    rig.table().lab.images.take_dropped(&path);
    // A dialog is not yet in its place in its first frame.
    rig.until(|rig| rig.says("400 m from lowest to highest")).run();
    rig.enter("metres to a block", "2").click("Make the world");
    assert_eq!((rig.built().bounds.x, rig.built().ground), (Some((0.0, 149.0)), Some(250.0)));
    rig.until(|rig| rig.0.state().player.body.feet().0.y > 250.0);
}
