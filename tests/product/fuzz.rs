//! The recipe reader on mangled and outsized files, with little memory and time.

use std::{fs, process::Command};

use fastrand::Rng;

use super::command::Home;

const MEBIBYTE: usize = 1 << 20;
/// KiB of data, and seconds of processor time for all the files together: far more than it needs, unless it hangs.
const LIMITS: &str = "ulimit -d 131072 && ulimit -t 120";
const PIECES: [&str; 30] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    ",",
    ":",
    "\"",
    "'",
    "/*",
    "*/",
    "//",
    "\\",
    "\\u{",
    "é",
    "世",
    "\0",
    "\r",
    "\n",
    "1e999",
    "-",
    "0,5",
    "NaN",
    "None",
    "Some(",
    "r#\"",
    "#![",
    "\u{feff}",
    "99999999999999999999",
    "Name:",
];

fn mangled(random: &mut Rng, recipes: &[String]) -> Vec<u8> {
    let mut bytes = random.choice(recipes).unwrap().clone().into_bytes();
    for _ in 0..random.u8(1..6) {
        let at = random.usize(..=bytes.len());
        let cut = at..(at + random.usize(..16)).min(bytes.len());
        let new: Vec<u8> = match random.u8(..8) {
            0 => vec![random.u8(..)],
            1 => bytes[cut.clone()].repeat(random.usize(..300)),
            2 => bytes[cut.clone()].to_ascii_uppercase(),
            3 => random.choice(recipes).unwrap().bytes().skip(random.usize(..900)).take(200).collect(),
            4 => Vec::new(),
            _ => random.choice(PIECES).unwrap().into(),
        };
        bytes.splice(if random.u8(..30) == 0 { at..bytes.len() } else { cut }, new);
    }
    bytes
}

/// Files just under the size limit, each of a shape that could cost far more than its size.
fn outsized(random: &mut Rng) -> Vec<Vec<u8>> {
    let filled = |start: &str, piece: &str, end: &str| {
        format!("{start}{}{end}", piece.repeat((MEBIBYTE - start.len() - end.len()) / piece.len()))
    };
    let mut spelling = |word: &str| -> String {
        word.chars().map(|c| if random.bool() { c.to_ascii_uppercase() } else { c }).collect()
    };
    let layers: String =
        (0..120).map(|_| format!("({}: 1, {}: []),", spelling("amplitude"), spelling("mask_curve"))).collect();
    let caves: String = (0..120).map(|_| format!("({}: 1),", spelling("entrance_threshold"))).collect();
    let long_keys = format!("({}:", "世".repeat(64)).repeat(20);
    let row = format!("[{}],", ",".repeat(100));
    let texts = [
        filled("(features: [", "(),", "])"),
        filled("(biomes: [", &format!("(height: [{}]),", "(),".repeat(120)), "])"),
        filled(&format!("{long_keys}["), &format!("[{}],", row.repeat(100)), ""),
        filled("(", "a:1,", ")"),
        filled("(", ",", ")"),
        filled("(ground: ", "0,5", ")"),
        filled("(ground: 0.", "9", ")"),
        filled("(rock: \"", "x", "\")"),
        filled("(", "x", ": 1)"),
        filled("", "/*", ""),
        filled("(", "/**/", ")"),
        filled("(a", " ", ")"),
        filled("(", "\n", &format!("height: [{layers}], caves: [{caves}])")),
        filled("(lodes: [(replaces: [", "\"stoen\",", "])])"),
    ];
    texts.map(String::into_bytes).into()
}

#[test]
fn any_file_is_read_or_refused_with_its_place_within_bounded_memory_and_time() {
    let home = Home::new();
    let mut random = Rng::with_seed(8);
    let names = home.run("recipes");
    let recipes: Vec<_> =
        names.lines().map(|line| home.run(&format!("recipes {}", line.split(' ').next().unwrap()))).collect();
    let mut files = outsized(&mut random);
    files.extend((0..2000).map(|_| mangled(&mut random, &recipes)));
    let names: Vec<_> = (0..files.len()).map(|index| format!("{index}.ron")).collect();
    for (name, bytes) in names.iter().zip(files) {
        fs::write(home.path().join(name), bytes).unwrap();
    }

    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{LIMITS} && exec \"$0\" check \"$@\""), env!("CARGO_BIN_EXE_orogen")]);
    let output = shell.args(&names).current_dir(home.path()).output().unwrap();
    let [read, refused] = [&output.stdout, &output.stderr].map(|bytes| format!("\n{}", String::from_utf8_lossy(bytes)));
    let is_answered = |name: &&String| {
        let place = refused.split_once(&format!("\n{name}:")).map(|(_, place)| place);
        read.contains(&format!("\n{name}: ok")) || place.is_some_and(|place| place.starts_with(char::is_numeric))
    };
    assert_eq!((names.iter().find(|name| !is_answered(name)), output.status.code()), (None, Some(1)));
    assert!(read.lines().count() > 100 && !refused.contains("panicked"));
    assert_eq!(
        refused.lines().find(|line| line.len() > 600).map(|line| line.chars().take(80).collect::<String>()),
        None
    );
}
