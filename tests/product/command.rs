//! Running the binary, and how it reads its arguments.

use std::{
    fs::File,
    io::BufReader,
    path::Path,
    process::{Command, Output},
};

use serde_json::Value;
use tempfile::TempDir;

/// An empty folder that is both the working folder and `OROGEN_HOME`.
pub struct Home(TempDir);

impl Home {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        // `scripts/test-platforms` names an emulator, and a program for another processor.
        let other = std::env::var_os("OROGEN_EMULATOR").zip(std::env::var_os("OROGEN_PROGRAM"));
        let mut command =
            Command::new(other.as_ref().map_or(env!("CARGO_BIN_EXE_orogen").as_ref(), |other| other.0.as_os_str()));
        command.args(other.map(|other| other.1));
        command.args(line.split_whitespace()).current_dir(self.path()).env("OROGEN_HOME", self.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// What a command that must succeed prints.
    pub fn run(&self, line: &str) -> String {
        printed(self.command(line).output().unwrap())
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    /// Checks that a command fails with this status, and that its message names `cause`.
    pub fn refuses(&self, line: &str, status: i32, cause: &str) {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(cause),
            "{line}: {}\n{message}",
            output.status
        );
    }

    /// What a command that must succeed says on standard error. `more` are arguments that may have spaces.
    pub fn warnings(&self, line: &str, more: &[&str]) -> String {
        let output = self.command(line).args(more).output().unwrap();
        let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{line}: {warnings}");
        warnings
    }

    /// A picture's header and bytes.
    pub fn png(&self, name: &str) -> (png::OutputInfo, Vec<u8>) {
        let mut reader =
            png::Decoder::new(BufReader::new(File::open(self.path().join(name)).unwrap())).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        (reader.next_frame(&mut bytes).unwrap(), bytes)
    }
}

pub fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn lists_of_numbers_may_have_spaces_and_brackets() {
    let home = Home::new();
    let census = |corners: &str| home.json(&format!("census --recipe hills {corners}"));
    let expected = census("--from -3,-10,0 --to 4,10,-7");
    for corners in [
        "--from -3, -10, 0 --to 4, 10, -7",
        "--from=-3 , -10 ,0 --to 4,10, -7",
        "--from -3 -10 0 --to 4 10 -7",
        "--from (-3, -10, 0) --to [4,10,-7]",
    ] {
        assert_eq!(census(corners), expected, "{corners}");
    }
    home.run("map --center 100, -50 --size 8 x 6 --layer Height --normalise LOCAL --out spaced.png");
    home.run("map --center 100,-50 --size 8x6 --layer height --normalise local --out plain.png");
    assert_eq!(home.png("spaced.png").1, home.png("plain.png").1);
    home.run("export --recipe flat --from 0,-1,0 --to 0,-1,0 --out 5.vox");
    assert!(home.run("import --world a --at 0, 10, 0 5.vox").contains("from 0,10,0"));
    home.refuses("census --from 0, 10 --to 1,1,1", 2, "three whole numbers");
    if cfg!(feature = "game") {
        home.run("shot --recipe flat --at 0, 10, 0 --look 90, -20 --quality Low --view 32 --size 8x8 --out a.png");
    }
}

#[test]
fn a_text_with_spaces_is_told_to_take_quotes() {
    let home = Home::new();
    for (line, quoted) in [
        ("map --seed my world --out m.png", r#"--seed "my world""#),
        ("map --seed=my new world --out m.png", r#"--seed "my new world""#),
        ("map --out my map.png", r#"--out "my map.png""#),
        ("fill --from 0, 0, 0 --to 0,0,0 --world old town --block air", r#"--world "old town""#),
        ("import --at 0,0,0 --world old town a.vox", r#"--world "old town""#),
        ("import my model.vox --at 0,0,0 --world a", r#""my model.vox""#),
    ] {
        home.refuses(line, 2, &format!("put it in quotes: {quoted}\n"));
    }
    if cfg!(feature = "game") {
        home.refuses("--seed my world", 2, r#"--seed "my world""#);
    }
}

#[test]
fn a_seed_that_only_looks_like_another_is_kept_and_warned_of() {
    let home = Home::new();
    let census = "census --recipe hills --from 0,-20,0 --to 20,20,20 --seed";
    let hash = |seed: &str| printed(home.command(census).arg(seed).output().unwrap());
    for (seed, cause) in [("caf\u{e9} ", "a space"), (" caf\u{e9}", "a space"), ("cafe\u{301}", "composed")] {
        assert_ne!(hash(seed), hash("caf\u{e9}"));
        let warnings = home.warnings(census, &[seed]);
        assert!(warnings.lines().count() == 1 && warnings.contains(cause), "{warnings}");
    }
    assert_eq!(home.warnings(census, &["my caf\u{e9}"]), "");
    assert!(home.warnings("fill --world a --from 0,0,0 --to 0,0,0 --block air --seed", &["7 "]).contains("a space"));
}

#[test]
fn a_seed_may_be_given_in_hex_and_each_shell_has_completions() {
    let home = Home::new();
    let census = |seed: &str| home.run(&format!("census --recipe hills --from 0,-20,0 --to 20,20,20 {seed}"));
    assert_eq!(census("--seed-hex 2425c3a9"), census("--seed $%\u{e9}"));
    assert_ne!(census("--seed-hex="), census(""));
    ["7", "zz", "ff"]
        .iter()
        .for_each(|digits| home.refuses(&format!("map --seed-hex {digits} --out m.png"), 2, "hex digits"));
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        assert!(home.run(&format!("completions {shell}")).contains("seed-hex"), "{shell}");
    }
    home.refuses("completions dos", 2, "powershell");
}

#[test]
fn a_picture_named_for_another_format_is_refused_before_any_work() {
    let home = Home::new();
    let commands = if cfg!(feature = "game") { &["map", "shot"][..] } else { &["map"] };
    for command in commands {
        for name in ["a.jpg", "a.JPEG", "a.png.webp", "a.tif"] {
            // The recipe would be refused too, if the command came that far.
            home.refuses(&format!("{command} --recipe missing.ron --out {name}"), 1, "end its name with .png");
        }
    }
    for name in ["a.PNG", "a", "a.tmp", "seed-1.5"] {
        home.run(&format!("map --recipe flat --size 4x4 --out {name}"));
        assert_eq!(home.png(name).0.width, 4);
    }
}

#[test]
fn a_file_that_is_not_there_is_named_with_that_cause() {
    let home = Home::new();
    std::fs::create_dir(home.path().join("folder.vox")).unwrap();
    for (line, cause) in [
        ("import no/a.vox --world a --at 0,0,0", "no/a.vox: No such file"),
        ("import folder.vox --world a --at 0,0,0", "folder.vox: it is a folder"),
        ("check no/a.ron", "no/a.ron: error: cannot read it: No such file"),
        ("check moon", "moon: error: No such file, and no recipe has this name; `orogen recipes`"),
        ("map --recipe a.ron --out m.png", "a.ron: error: cannot read it: No such file"),
    ] {
        home.refuses(line, 1, cause);
    }
}
