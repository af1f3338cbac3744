//! Running the binary, and how it reads its arguments.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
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

    /// Writes a file, and any folders that it needs.
    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// The bytes of each file under a folder, but for SQLite's index of its log, which readers write to.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path().join(folder);
        let mut files = BTreeMap::new();
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            } else if path.exists() && !path.ends_with("world.sqlite-shm") {
                files.insert(path.strip_prefix(&root).unwrap().into(), fs::read(path).unwrap());
            }
        }
        files
    }

    /// Makes a folder hold just what another does. Either may be an absolute path.
    pub fn copy(&self, from: &str, to: &str) {
        _ = fs::remove_dir_all(self.path().join(to));
        for (path, bytes) in self.files(from) {
            self.write(Path::new(to).join(path).to_str().unwrap(), bytes);
        }
    }

    /// Copies a world of `tests/worlds` among the player's.
    pub fn add_fixture(&self, fixture: &str, name: &str) {
        self.copy(&format!("{}/tests/worlds/{fixture}", env!("CARGO_MANIFEST_DIR")), &format!("worlds/{name}"));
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
    for line in [
        "map --seed my world --out m.png",
        "map --seed=my new world --out m.png",
        "map --out my map.png",
        "fill --from 0, 0, 0 --to 0,0,0 --world old town --block air",
        "import --at 0,0,0 --world old town a.vox",
        "import my model.vox --at 0,0,0 --world a",
    ] {
        home.refuses(line, 2, "put the value in quotes");
    }
    if cfg!(feature = "game") {
        home.refuses("--seed my world", 2, "put the value in quotes");
    }
}

#[test]
fn a_seed_is_tidied_as_in_the_game_unless_it_is_given_in_hex() {
    let home = Home::new();
    let census = "census --recipe hills --from 0,-20,0 --to 20,20,20";
    let hash = |seed: &str| printed(home.command(census).args(["--seed", seed]).output().unwrap());
    for seed in ["caf\u{e9} ", " caf\u{e9}", "cafe\u{301}"] {
        assert_eq!(hash(seed), hash("caf\u{e9}"));
    }
    assert_ne!(home.run(&format!("{census} --seed-hex 3720")), hash("7 "));
    // A world keeps a seed that is not tidy, and a script that names it still works.
    home.run("fill --world a --recipe hills --seed-hex 3720 --from 0,99,0 --to 0,99,0 --block air");
    let of_world = home.command(census).args(["--world", "a", "--seed", "7 "]).output().unwrap();
    assert_eq!(printed(of_world), home.run(&format!("{census} --seed-hex 3720")));
}

#[test]
fn commands_and_the_game_have_one_default_recipe() {
    let home = Home::new();
    let census = |recipe: &str| home.run(&format!("census {recipe} --seed 4 --level 8 --from 0,-2,0 --to 20,4,20"));
    assert_eq!(census(""), census("--recipe terra"));
    assert_ne!(census(""), census("--recipe earth"));
}

#[test]
fn control_characters_are_shown_as_text() {
    let home = Home::new();
    home.run("fill --world a --recipe flat --seed-hex 1b5b324a0a41 --from 0,0,0 --to 0,0,0 --block air");
    home.refuses("map --world a --seed 1 --out m.png", 1, r"the seed `\u001b[2J\u000aA`");
    home.refuses("map --level \u{1b}[2J --out m.png", 2, r"\u001b[2J");
    home.refuses("map --recipe \u{1b}[2J.ron --out m.png", 1, r"\u001b[2J.ron");
    assert!(home.run("backups --world a").contains(r"seed \u001b[2J\u000aA"));
    assert_eq!(home.json("backups --world a")[0]["seed"], "\u{1b}[2J\nA");
}

#[test]
fn a_result_that_has_nowhere_to_go_or_would_spoil_a_world_is_refused_before_any_work() {
    let home = Home::new();
    home.run("packs new gems");
    home.run("fill --world w --recipe flat --pack gems --from 0,0,0 --to 0,0,0 --block lamp");
    let before = home.files("worlds/w");
    // The recipe would be refused too, if the command came that far.
    let commands = if cfg!(feature = "game") { &["map", "shot"][..] } else { &["map"] };
    for command in commands {
        for file in ["world.sqlite", "WORLD.sqlite-wal", "recipe.ron", "packs/gems.zip", "restore-points/a.png"] {
            home.refuses(&format!("{command} --recipe none.ron --out worlds/w/{file}"), 1, "belongs to a saved world");
        }
        home.refuses(&format!("{command} --recipe none.ron --out nodir/a.png"), 1, "its folder does not exist");
    }
    home.refuses("export --recipe none.ron --from 0,0,0 --to 9,9,9 --out nodir/o.schem", 1, "folder does not exist");
    assert!(home.files("worlds/w") == before);
    home.run("map --world w --size 4x4 --out worlds/w/picture.png");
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
