//! Holds `docs/recipes.md` and `docs/recipe-keys.md` to the code.

use std::path::Path;

use crate::recipe::{write, *};

/// The tables of keys stand between these two lines. `OROGEN_DOCS=update` writes them afresh.
const MARKS: [&str; 2] = ["<!-- The tables of keys start here. -->\n", "<!-- The tables of keys end here. -->\n"];

fn page(name: &str) -> (std::path::PathBuf, String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name);
    let text = read_text(&path).unwrap();
    (path, text)
}

fn link(item: &dyn Schema) -> String {
    format!("[{}](#{})", item.title(), item.title().to_lowercase())
}

fn values(slot: &mut Slot<'_>) -> String {
    let within = |Range { allowed: (low, high), .. }: &Range| format!("{low} to {high}").replace("1073741824", "2^30");
    let noun = |role: &Role| match role {
        Role::Prose | Role::Name => "text",
        Role::Block => "block",
        Role::Colour => "colour",
        Role::Formula => "[formula](recipes.md#formulas)",
        Role::Biome | Role::MaybeBiome => "biome",
        Role::CaveBiome => "cave biome",
        Role::Species => "species",
        Role::FlatField => "field, required",
        Role::SolidField => "3D field, required",
        Role::MaybeField => "field",
    };
    match slot {
        Slot::Switch(_) => "`true`, `false`".into(),
        Slot::Whole(_, range) => format!("whole, {}", within(range)),
        Slot::Number(_, range) | Slot::MaybeNumber(_, range) => within(range),
        Slot::Span(_, range) | Slot::MaybeSpan(_, range) => format!("span, {}", within(range)),
        Slot::Vector(_, range) => format!("`(x, y, z)`, {}", within(range)),
        Slot::Place(_, range) => format!("`(x, z)`, {}", within(range)),
        Slot::Path(_) => format!("up to {MAX_PATH_POINTS} of `(x, z)`"),
        Slot::Curve(_) => "curve".into(),
        Slot::Text(_, role) => noun(role).into(),
        Slot::Texts(_, role) => format!("list of {}s", noun(role)),
        Slot::File(_, FileKind::HeightMap) => "[file](height-maps.md)".into(),
        Slot::File(_, FileKind::Model) => "[model](structures.md#models)".into(),
        Slot::Choice(choice) => format!("`{}`", choice.options().join("`, `")),
        Slot::Group(group) => link(*group),
        Slot::List(list, most) => {
            list.add();
            format!("up to {most} of {}", link(list.items()[0]))
        }
    }
}

/// Adds the table of `item`, and then those of the items inside it, each once.
fn tables(item: &mut dyn Schema, text: &mut String) {
    let heading = format!("## {}\n", item.title());
    if text.contains(&heading) {
        return;
    }
    *text += &format!("\n{heading}\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n");
    let default = |key: Key<'_>| if let Slot::Group(_) = key.slot { "()".into() } else { write::value(key.slot, 1) };
    let defaults: Vec<_> = item.keys().into_iter().map(default).collect();
    for (mut key, default) in item.keys().into_iter().zip(defaults) {
        let idle = key.idle_when.map(|when| format!(" No effect {when}.")).unwrap_or_default();
        *text += &format!("| `{}` | {} | `{default}` | {}{idle} |\n", key.name, values(&mut key.slot), key.help);
    }
    for key in item.keys() {
        match key.slot {
            Slot::Group(group) => tables(group, text),
            Slot::List(list, _) => tables(list.items()[0], text),
            _ => {}
        }
    }
}

#[test]
fn the_reference_has_every_key_with_its_range_default_and_meaning() {
    let (path, page) = page("recipe-keys.md");
    let mut keys = String::new();
    tables(&mut Recipe::default(), &mut keys);
    let before = page.split_once(MARKS[0]).unwrap().0;
    let after = page.split_once(MARKS[1]).unwrap().1;
    let expected = format!("{before}{}{keys}\n{}{after}", MARKS[0], MARKS[1]);
    if std::env::var_os("OROGEN_DOCS").is_some_and(|value| value == "update") {
        return std::fs::write(path, expected).unwrap();
    }
    assert!(page == expected, "docs/recipe-keys.md is out of date; run this test with OROGEN_DOCS=update");
}

#[test]
fn the_guide_names_every_built_in_recipe_and_block_and_its_examples_are_clean() {
    let (_, page) = page("recipes.md");
    let blocks = crate::voxel::BlockSet::built_in().offered().map(|block| block.name());
    for name in BUILT_IN.map(|(name, _)| name).into_iter().chain(blocks) {
        assert!(page.contains(&format!("`{name}`")), "docs/recipes.md lacks `{name}`");
    }
    let examples: Vec<_> = page.split("```ron\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        assert_eq!(
            Reading::of_text(example, "example").unwrap_or_else(|error| panic!("{error}\n{example}")).warnings,
            []
        );
    }
}
