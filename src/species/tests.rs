use super::*;
use crate::voxel::BlockSet;

fn read(keys: &str) -> Result<Arc<Species>, String> {
    let known = |name: &str| BlockSet::built_in().listed(name).map(|_| name.into());
    Ok(Species::read(&format!("[({keys})]"), "farm:", known).map_err(|error| error.to_string())?.remove(0))
}

const BODY: &str = r##"parts: [(boxes: [((-1, 0, -2), (1, 2, 2), "#808080")])]"##;

#[test]
fn the_right_half_of_a_model_is_mirrored() {
    let species = read(
        r##"name: "Pig", coats: ["#f0a0a0"], parts: [
            (boxes: [((-2, 2, -3), (2, 5, 3), "coat"), ((2, 4, -3), (3, 5, -2), "#000000")]),
            (moves: Leg, pivot: (1, 2, 0), boxes: [((0.5, 0, -1), (1.5, 2, 1), "coat")]),
        ]"##,
    );
    let Species { name, rig, .. } = &*species.unwrap();
    let places = rig.parts.iter().flat_map(|part| part.boxes.iter().map(|own| part.pivot.x + own.centre.x));
    assert_eq!(places.collect::<Vec<_>>(), [0.0, 2.5, -2.5, -1.0, 1.0]);
    assert_eq!((name.as_str(), rig.low.x, rig.hip), ("farm:pig", -3.0, 2.0));
}

#[test]
fn a_faulty_species_is_refused_with_its_key() {
    for (keys, cause) in [
        (format!("name: \"a b\", {BODY}"), "small letters"),
        (format!("name: \"a\", speed: NaN, {BODY}"), "`speed` must be"),
        (format!("name: \"a\", unit: 0.0001, {BODY}"), "`reach` must be"),
        (format!("name: \"a\", home: (group: (5, 2)), {BODY}"), "`group` must be from 5"),
        (format!("name: \"a\", home: (on: [\"gras\"]), {BODY}"), "`gras`"),
        (format!("name: \"a\", voice: (seconds: 1e9), {BODY}"), "`seconds` must be"),
        (format!("name: \"a\", sped: 1, {BODY}"), "species.ron:1:"),
        ("name: \"a\"".into(), "needs `parts`"),
        (format!("name: \"a\", {}", BODY.replace("(1, 2, 2)", "(1, 0, inf)")), "lowest corner"),
        (format!("name: \"a\", {}", BODY.replace("#808080", "coat")), "`coats`"),
    ] {
        let refusal = read(&keys).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn every_built_in_species_has_a_moving_part_and_a_figure_of_its_own() {
    let figures: rustc_hash::FxHashSet<_> = Species::built_in().iter().map(|it| it.rig.figure().digest()).collect();
    assert!(figures.len() >= 12 && figures.len() == Species::built_in().len());
    assert!(Species::built_in().iter().all(|it| it.rig.parts.iter().any(|part| part.motion != Motion::Still)));
}
