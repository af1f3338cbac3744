//! The game from a gamepad, which umockdev makes of a pipe; and keyboards and mice that are not the usual ones.

use std::{fs, io::Write, path::Path, process::Command};

use super::{FLAT, Game, SIZE, driver::isolated};

const NODE: &str = "dev/input/event9";
const KEY: u16 = 1;
const AXIS: u16 = 3;
/// The kernel's codes for an Xbox pad.
const A: u16 = 0x130;
const B: u16 = 0x131;
const X: u16 = 0x133;
const Y: u16 = 0x134;
const SELECT: u16 = 0x13a;
const START: u16 = 0x13b;
const AXES: [(u16, i32, i32); 8] = [
    (0, -32768, 32767),
    (1, -32768, 32767),
    (2, 0, 255),
    (3, -32768, 32767),
    (4, -32768, 32767),
    (5, 0, 255),
    (16, -1, 1),
    (17, -1, 1),
];

/// The pad's answers to the questions that `evdev` asks, each of the size that it asks for.
fn answers() -> String {
    let line = |name: &str, result: usize, bytes: &[u8]| {
        format!("{name} {result} {}\n", String::from_iter(bytes.iter().map(|it| format!("{it:02X}"))))
    };
    let bits = |name: &str, size: usize, set: &[u16]| {
        let mut bytes = vec![0; size];
        set.iter().for_each(|&bit| bytes[usize::from(bit) / 8] |= 1 << (bit % 8));
        line(name, size, &bytes)
    };
    let axis = |(code, low, high): (u16, i32, i32)| {
        line(&format!("EVIOCGABS({code})"), 0, [0, low, high, 0, 0, 0].map(i32::to_le_bytes).as_flattened())
    };
    let name = [&b"Test pad"[..], &[0; 248]].concat();
    [
        line("EVIOCGVERSION", 0, &[1, 0, 1, 0]),
        line("EVIOCGID", 0, &[3, 0, 0x5e, 4, 0x8e, 2, 0, 1]),
        line("EVIOCGNAME", 9, &name),
        bits("EVIOCGPROP", 4, &[]),
        bits("EVIOCGBIT(0)", 4, &[0, KEY, AXIS]),
        bits("EVIOCGBIT(1)", 96, &[A, B, X, Y, SELECT, START]),
        bits("EVIOCGBIT(3)", 8, &AXES.map(|axis| axis.0)),
        AXES.map(axis).concat(),
    ]
    .concat()
}

/// The game, with a device that is not plugged in yet. `home/bed` leads to the files that it sees.
fn under_umockdev(home: &Path) -> Command {
    fs::write(
        home.join("pad.umockdev"),
        "P: /devices/pad/event9\nN: input/event9\nE: DEVNAME=/dev/input/event9\nE: SUBSYSTEM=input\nA: dev=13:73\n",
    )
    .unwrap();
    fs::write(home.join("pad.ioctl"), answers()).unwrap();
    let script = format!(r#"ln -s "$UMOCKDEV_DIR" bed && rm bed/{NODE} && exec "$0" "$@""#);
    let mut command = isolated(Command::new("umockdev-run"), home);
    command.args([
        "-d",
        "pad.umockdev",
        "-i",
        "/dev/input/event9=pad.ioctl",
        "--",
        "sh",
        "-c",
        &script,
        env!("CARGO_BIN_EXE_orogen"),
    ]);
    command
}

struct Pad(fs::File);

impl Pad {
    fn plug_into(game: &mut Game) -> Self {
        let node = game.home.path().join("bed").join(NODE);
        assert!(Command::new("mkfifo").arg(&node).status().unwrap().success());
        assert_eq!(game.toast("Connected"), "Test pad");
        Self(fs::File::options().write(true).open(node).unwrap())
    }

    /// Sends each value in a report of its own.
    fn send(&mut self, kind: u16, code: u16, values: &[i32]) -> &mut Self {
        for value in values {
            let event =
                [&[0; 16][..], &kind.to_le_bytes(), &code.to_le_bytes(), &value.to_le_bytes(), &[0; 24]].concat();
            self.0.write_all(&event).unwrap();
        }
        self
    }

    fn push(&mut self, button: u16) -> &mut Self {
        self.send(KEY, button, &[1, 0])
    }

    fn right(&mut self) -> &mut Self {
        self.send(AXIS, 16, &[1, 0])
    }

    fn down(&mut self) -> &mut Self {
        self.send(AXIS, 17, &[1, 0])
    }
}

#[test]
fn a_pad_that_is_plugged_in_during_play_walks_builds_types_and_works_the_menus() {
    let mut game = Game::open_program(under_umockdev, FLAT, SIZE, &[]);
    game.until_playing();
    let mut pad = Pad::plug_into(&mut game);
    pad.send(AXIS, 1, &[-32768]);
    game.until("a walk", |state| state.feet[2] < -2);
    pad.send(AXIS, 1, &[900]).push(Y);
    game.until_focus("Red cloth bed");
    pad.right().right().right().right().right();
    game.until_focus("Planks sign");
    pad.push(A);
    game.until("a sign in hand", |state| state.held == "planks_sign");
    pad.push(B);
    game.until_playing();

    pad.send(AXIS, 2, &[255, 0]);
    game.until_focus("Line 1");
    pad.push(X);
    game.until_text("X delete");
    pad.push(A).push(A).push(X).down().right().push(A);
    game.until("the typed letters", |state| {
        state.control("Line 1").is_some_and(|it| it.value.as_deref() == Some("qs"))
    });
    pad.push(B).push(B);
    game.until_playing();

    pad.push(SELECT);
    game.until_focus("Bare hands");
    pad.down().push(A);
    game.until("the brush", |state| state.tool == "Brush");
    pad.push(START);
    game.until_focus("Back to the game");
    // The pointer starts on the focused button, and a menu takes some frames to find its place.
    (0..4).for_each(|_| _ = game.state());
    pad.send(AXIS, 1, &[16000]);
    game.until("the pointer on a button", |state| {
        state.controls.iter().any(|it| it.hovered && it.focusable && !it.focused)
    });
    game.quit();
}

#[test]
fn a_grabbed_mouse_turns_a_tenth_of_a_degree_a_count_and_keys_are_named_as_a_german_keyboard_has_them() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    let start = game.state().yaw;
    let yaw = game.input("mousemove_relative 100 0 mousemove_relative 100 0").state().yaw;
    assert!((yaw - start - 20.0).abs() < 0.01, "{yaw}");
    game.set_layout("de");
    game.look_away();
    game.input("windowfocus WINDOW key Escape").click("Settings").click("Keys");
    let names = ["Shrink", "Fly slower", "Undo"].map(|action| game.find(&format!("Key for {action}")).value);
    assert_eq!(names, ["Y", "ß", "Ctrl+Z"].map(|name| Some(name.into())));
    game.quit();
}
