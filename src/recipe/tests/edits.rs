//! Changing a recipe's lists, and writing changes back into its text.

use fastrand::Rng;

use crate::{pack::Content, recipe::*};

const LISTS: [&str; 9] = ["fields", "height", "density", "biomes", "surface", "rivers", "caves", "lodes", "features"];

fn built_in(name: &str) -> Reading {
    Reading::of_text(built_in_text(name).unwrap(), name).unwrap()
}

fn errors(recipe: &Recipe) -> Vec<Problem> {
    recipe.problems(Content::built_in()).into_iter().filter(|problem| !problem.is_warning).collect()
}

fn random_edit(recipe: &mut Recipe, random: &mut Rng) -> ListEdit {
    let mut lists = Vec::new();
    walk(recipe, "", &mut |path, key| lists.extend(matches!(key.slot, Slot::List(..)).then(|| path.to_owned())));
    let list = random.choice(lists).unwrap();
    let count = recipe.count(&list);
    let [index, to] = [0; 2].map(|_| random.usize(..count.max(1)));
    match if count == 0 { 0 } else { random.u8(..5) } {
        1 => ListEdit::Duplicate { list, index },
        2 if list != "fields" => ListEdit::Remove { list, index },
        3 => ListEdit::Move { list, from: index, to },
        4 => ListEdit::Rename { list, index, name: format!("wörd \"{}\"", random.u32(..)) },
        _ => ListEdit::Add { list },
    }
}

#[test]
fn every_starter_fits_every_built_in_recipe_twice_over_without_a_warning() {
    for (name, _) in BUILT_IN.iter() {
        for list in LISTS {
            assert!(Starter::of(list).count() >= 2, "{list}");
            for starter in Starter::of(list) {
                let mut recipe = built_in(name).recipe;
                let before = recipe.count(list);
                for _ in 0..2 {
                    recipe.apply(ListEdit::Start { starter, land: [0.0, 100.0] });
                }
                // A tree that needs grass is rightly said never to occur in a world that has none.
                let mut problems = recipe.problems(Content::built_in());
                problems.retain(|problem| !problem.message.contains("stands only on") || *name == "hills");
                assert_eq!(problems, [], "{} in {name}", starter.label);
                assert!(recipe.count(list) >= before + 2);
            }
        }
    }
}

#[test]
fn a_first_biome_leaves_room_for_the_land_as_it_was_and_a_first_river_brings_a_sea() {
    let mut recipe = built_in("hills").recipe;
    for list in ["biomes", "rivers"] {
        recipe.apply(ListEdit::Start { starter: Starter::of(list).next().unwrap(), land: [0.0, 20.0] });
    }
    assert_eq!((recipe.names("biomes"), recipe.sea_level), (vec!["plains".into(), "desert".into()], Some(4.0)));
}

#[test]
fn removing_a_biome_or_a_field_leaves_nothing_to_spread_everywhere() {
    let text = r#"(
        fields: [(name: "a", warp: "B"), (name: "b")], height: [(field: "b")],
        biomes: [(name: "x"), (name: "y")], features: [(biomes: ["X"]), (biomes: ["x", "y"]), ()],
    )"#;
    let mut recipe = Recipe::from_ron(text).unwrap();
    recipe.apply(ListEdit::Remove { list: "biomes".into(), index: 0 });
    let features: Vec<_> = recipe.features.iter().map(|feature| (feature.enabled, feature.biomes.len())).collect();
    assert_eq!(features, [(false, 0), (true, 1), (true, 0)]);
    recipe.apply(ListEdit::Remove { list: "fields".into(), index: 1 });
    assert_eq!(errors(&recipe).iter().map(|problem| &*problem.path).collect::<Vec<_>>(), ["height[0].field"]);
}

#[test]
fn a_rewrite_changes_only_what_changed_and_comments_follow_their_items() {
    let text = r#"// Top
Recipe(
    Sea_Level: 3 /* low */ , // the sea
    fields: [
        // First
        (name: "a", frequency: 1e-2), // after a
        // Second
        (name: "b")
    ],
    // End
)
"#;
    let expected = r#"// Top
Recipe(
    Sea_Level: None, /* low */  // the sea
    ambient: 0.5,
    fields: [
        // Second
        (name: "b", octaves: 2),
        // First
        (name: "a", frequency: 1e-2), // after a
    ],
    // End
)
"#;
    let reading = Reading::of_text(text, "r.ron").unwrap();
    assert_eq!(reading.rewritten(&reading.recipe, Content::built_in()), text);
    let mut recipe = Recipe { sea_level: None, ambient: 0.5, ..reading.recipe.clone() };
    recipe.fields.swap(0, 1);
    recipe.fields[0].octaves = 2;
    assert_eq!(reading.rewritten(&recipe, Content::built_in()), expected);
    assert!(!loses_comments(text, expected));
    recipe.fields.pop();
    assert!(loses_comments(text, &reading.rewritten(&recipe, Content::built_in())));
}

#[test]
fn any_run_of_edits_leaves_a_valid_recipe_that_is_rewritten_with_its_comments() {
    let mut random = Rng::with_seed(3);
    for round in 0..110 {
        let reading = built_in(BUILT_IN[round % BUILT_IN.len()].0);
        let mut recipe = reading.recipe.clone();
        let mut has_removed = false;
        for _ in 0..random.u8(1..8) {
            let edit = random_edit(&mut recipe, &mut random);
            has_removed |= matches!(edit, ListEdit::Remove { .. });
            recipe.apply(edit);
        }
        assert_eq!(errors(&recipe), []);
        let text = reading.rewritten(&recipe, Content::built_in());
        assert_eq!(Recipe::from_ron(&text), Ok(recipe));
        assert!(text.starts_with("//") && (has_removed || !loses_comments(&reading.text, &text)), "{text}");
    }
}
