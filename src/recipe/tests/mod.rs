mod edits;
mod images;
mod reference;

use super::{random::random_recipe, *};
use crate::{pack::Content, text::decode_text};

fn complaints(text: &str) -> Vec<String> {
    Reading::of_text(text, "r.ron").unwrap_err().to_string().lines().map(String::from).collect()
}

#[test]
fn every_built_in_recipe_reads_without_a_warning_and_teaches_with_comments() {
    for (name, text) in BUILT_IN.iter() {
        let reading = Reading::of_text(text, name).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(reading.warnings, []);
        assert!(text.starts_with("//") && !reading.recipe.about.is_empty(), "{name}");
    }
    assert_eq!(Recipe::built_in("EARTH"), Recipe::built_in("earth"));
    assert!(Recipe::built_in("erth").unwrap_err().to_string().contains("`earth`"));
}

#[test]
fn what_is_written_reads_back_equal() {
    let mut random = fastrand::Rng::with_seed(1);
    let built_in = BUILT_IN.map(|(name, _)| Recipe::built_in(name).unwrap());
    for recipe in built_in.into_iter().chain((0..200).map(|_| random_recipe(&mut random))) {
        assert_eq!(
            Reading::with_files(&recipe.to_ron(), "", &recipe, Content::built_in()).map(|reading| reading.recipe),
            Ok(recipe)
        );
    }
}

#[test]
fn encodings_line_ends_and_letter_case_change_nothing() {
    let text = format!("// Hügel\n{}", built_in_text("caverns").unwrap());
    let clean = Recipe::from_ron(&text).unwrap();
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("Simplex", "simplex").replace("frequency:", "Frequency:").into_bytes(),
    ] {
        assert_eq!(Recipe::from_ron(&decode_text(&bytes).unwrap()).as_ref(), Ok(&clean));
    }
    for bytes in [utf16(&text, u16::to_le_bytes), marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()] {
        assert!(decode_text(&bytes).unwrap_err().to_string().contains("save it as UTF-8"));
    }
    assert!(Recipe::from_ron(r#"(rock: "Granite")"#).is_ok());
}

#[test]
fn all_problems_are_reported_at_once_with_their_places() {
    let text = r#"(
    sea_levl: 3,
    rock: "stoen",
    fields: [
        (name: "a", frequency: 0,02, kind: Perlim, octaves: 99),
        (name: "b", persistence: NaN, lacunarity: inf, warp: "b"),
    ],
    height: [(field: "aa", amplitude: "high")],
    features: [(shape: Ball, size: (40, 40))],
)"#;
    let expected = [
        "r.ron:2:5: error: sea_levl: unknown key `sea_levl`; did you mean `sea_level`?",
        "r.ron:3:11: error: rock: unknown block `stoen`; did you mean `stone`?",
        "r.ron:5:33: error: a decimal comma; write a point, as in 0.5",
        "r.ron:5:44: error: fields[0].kind: unknown choice `Perlim`; did you mean `Perlin`?",
        "r.ron:5:61: error: fields[0].octaves: 99 is out of range; use a number from 1 to 24",
        "r.ron:6:34: error: fields[1].persistence: NaN is out of range; use a number from 0 to 2",
        "r.ron:6:51: error: fields[1].lacunarity: inf is out of range; use a number from 1 to 16",
        "r.ron:6:62: error: fields[1].warp: `b` warps itself, directly or through others; warp it with another field",
        "r.ron:8:22: error: height[0].field: unknown field `aa`; did you mean `a`?",
        "r.ron:8:39: error: height[0].amplitude: expected a number, like 0.5",
        "r.ron:9:36: error: features[0].size: it reaches 40 blocks, but its cells are 16 wide; use `chop: 2`",
    ];
    assert_eq!(complaints(text), expected);
}

#[test]
fn the_longest_list_is_read_whole_and_one_more_is_refused() {
    let features = |count: usize| (0..count).map(|it| format!("(name: \"f{it}\"),")).collect::<String>();
    let recipe = |count| format!("(features: [{}])", features(count));
    assert_eq!(Recipe::from_ron(&recipe(192)).unwrap().features[191].name, "f191");
    assert!(complaints(&recipe(193))[0].contains("limit of 192"));
}

#[test]
fn a_file_past_a_limit_or_from_the_future_gets_one_clear_error() {
    let many = format!("(fields: [{}])", "(),".repeat(50_000));
    for (text, cause) in [
        ("(format: 2, wings: 1)", "update it"),
        (&"[".repeat(100_000), "nested"),
        (&" ".repeat(2 << 20), "1 MiB"),
        (&many, "limit of 128"),
        ("", "not a recipe"),
        ("(sea_level: 0 ground: 3, ambient: 1, wildlife: 2)", "expected a comma"),
        ("(rock: \"stone\"", "bracket"),
    ] {
        let complaints = complaints(text);
        assert!(complaints.len() == 1 && complaints[0].contains(cause), "{complaints:?}");
    }
}

#[test]
fn a_lode_that_a_later_one_hides_is_warned_of() {
    let warnings = |first: f64, last: f64| {
        let lodes = format!(r#"[(field: "f", threshold: {first}), (field: "f", threshold: {last})]"#);
        let text = format!(r#"(fields: [(name: "f", dimensions: 3)], lodes: {lodes})"#);
        Reading::of_text(&text, "r.ron").unwrap().warnings
    };
    assert_eq!(warnings(0.7, 0.85), []);
    assert!(warnings(0.85, 0.7)[0].message.contains("never shows"));
}

#[test]
fn a_mangled_recipe_is_read_or_refused_with_a_reason() {
    let mut random = fastrand::Rng::with_seed(2);
    let pieces =
        ["(", ")", "[", "]", ",", ":", "\"", "/*", "//", "\\", "é", "1e999", "-", "Some(", "r#\"", "#![", "\n"];
    for round in 0..1500 {
        let mut text: Vec<_> = BUILT_IN[round % BUILT_IN.len()].1.chars().collect();
        for _ in 0..random.u8(1..4) {
            let at = random.usize(..text.len());
            let end = (at + random.usize(..12)).min(text.len());
            text.splice(at..end, pieces[random.usize(..pieces.len())].chars());
        }
        match Reading::of_text(&text.iter().collect::<String>(), "r.ron") {
            Ok(reading) => assert_eq!(Recipe::from_ron(&reading.recipe.to_ron()), Ok(reading.recipe)),
            Err(error) => assert!(error.problems.iter().any(|problem| !problem.is_warning && problem.place.is_some())),
        }
    }
}

#[test]
fn a_file_from_a_russian_japanese_or_german_notepad_reads_as_it_was_typed() {
    for (encoding, comment, name) in [
        (encoding_rs::WINDOWS_1251, "Мой первый мир с высокими горами", "холмы"),
        (encoding_rs::SHIFT_JIS, "はじめての世界です", "山の高さ"),
        (encoding_rs::WINDOWS_1252, "Schöne große Berge", "hügel"),
    ] {
        let text = format!("// {comment}\n(fields: [(name: \"{name}\")], height: [(field: \"{name}\")])");
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, encoding.encode(&text).0).unwrap();
        let reading = Reading::of_file(file.path(), Content::built_in()).unwrap();
        assert_eq!(reading.text, text);
        assert!(reading.warnings[0].message.contains(name));
    }
}

#[test]
fn usual_mistakes_are_read_as_meant_or_refused_with_their_cause() {
    assert_eq!(
        Recipe::from_ron("(GROUND: none, flooded_caves: True, fields: [(kind: VALUE, Enabled: FALSE)])"),
        Recipe::from_ron("(ground: None, flooded_caves: true, fields: [(kind: Value, enabled: false)])")
    );
    for (text, cause) in [
        ("\u{1b}[32m(ground: 2)", "colour code"),
        ("(\u{1b}[32mground: 2)", "colour code"),
        ("(sea_level: −3)", "plain minus"),
        ("```\n(ground: 2)\n```", "backquote"),
        (r#"{"ground": 2}"#, "not JSON"),
        ("# mine\n(ground: 2)", "starts with //"),
        ("(rock: #102030)", "double quotes"),
        ("(rock: “stone”)", "straight double quotes"),
        ("(ground = 2)", "colon"),
        ("(ground: 2))", "one too many"),
        ("(ground: 2,, ambient: 1)", "comma too many"),
        ("(ground: 2, ground: 3)", "twice"),
        ("(ambient: 50%)", "percentage"),
        ("(flooded_caves: yes)", "`true` or `false`"),
        (r#"(about: "C:\users")"#, "doubled"),
        ("(fields: [(octaves: 6.0)])", "whole number"),
        ("(fields: [(frequency: 1/64)])", "fraction"),
        (r#"(fields: [(kind: "Perlin")])"#, "without quotes"),
        ("(bounds: (x: [0, 1]))", "round brackets"),
        ("(features: [(size: (1,5, 2,5))])", "take a point"),
    ] {
        let complaints = complaints(text);
        assert!(complaints[0].contains(cause), "{text}: {complaints:?}");
    }
}

#[test]
fn missing_outer_brackets_and_commas_in_a_number_are_named_once() {
    for (text, cause) in [
        ("ground: 2", "r.ron:1:1: error: the recipe's outer brackets are missing"),
        ("// Mine\nSea_Level : 2,\nfields: [(name: \"a\")],\n", "r.ron:2:1: error: the recipe's outer brackets"),
        ("ground: 2, ambient: 1)", "outer brackets"),
        ("Dear reader: hello", "not a recipe"),
        ("(ground: 1,000)", "r.ron:1:11: error: a thousands separator; write 1000"),
        ("(bedrock: -1,000,000, ground: 2)", "a thousands separator; write -1000000"),
        ("(ground: 1,000.5)", "a thousands separator; write 1000.5"),
        ("(fields: [(octaves: 1,000)])", "a thousands separator; write 1000"),
        ("(ambient: 1,125)", "write 1125, or 1.125 if"),
        ("(ground: 0,125)", "a decimal comma"),
        ("(ground: 1.000,5)", "a decimal comma"),
        ("(fields: [(octaves: 1,5)])", "a decimal comma"),
        ("(bounds: (x: (-1,000, 1,000)))", "a thousands separator"),
        ("(bounds: (x: (0, 12,500)))", "a thousands separator"),
        ("(ground: 1 000)", "a thousands separator"),
        ("(ground: 1'000)", "a thousands separator"),
    ] {
        let complaints = complaints(text);
        assert!(complaints.len() == 1 && complaints[0].contains(cause), "{text}: {complaints:?}");
    }
    assert_eq!(Recipe::from_ron("(bounds: (x: (1,100)))"), Recipe::from_ron("(bounds: (x: (1, 100)))"));
}

#[test]
fn a_name_that_is_like_no_other_is_told_where_to_look_instead() {
    for (text, advice) in [
        ("(bounds: (width: 3))", "unknown key `width`; the keys here are x, y, z"),
        ("(caves: [(kind: Grotto, field: \"f\")], fields: [(name: \"f\")])", "the choices here are Cavern, Tunnel"),
        ("(fields: [(name: \"hills\")], height: [(field: \"rain\")])", "unknown field `rain`; add it to `fields`"),
    ] {
        let complaints = complaints(text);
        assert!(complaints[0].ends_with(advice), "{complaints:?}");
    }
}
