//! What differs between machines: Wayland, a graphics device that goes away, and a start that fails.

use std::{
    fs,
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use super::{
    FLAT, Game, HOLE, Region, SIZE, is_green, orogen,
    screen::{Process, Screen},
};

fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        match found() {
            Some(found) => return found,
            None if began.elapsed().as_secs() < 180 => std::thread::sleep(Duration::from_millis(100)),
            None => panic!("gave up waiting for {what}"),
        }
    }
}

/// A compositor with no screen, and the names of its sockets in `folder`: Wayland's and its own.
fn start_sway(folder: &Path) -> (Process, [String; 2]) {
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700)).unwrap();
    fs::write(folder.join("config"), "xwayland disable\noutput * resolution 800x600\ndefault_border none\n").unwrap();
    let mut sway = Command::new("sway");
    // It refuses to run as root.
    if fs::metadata(folder).unwrap().uid() == 0 {
        std::os::unix::fs::chown(folder, Some(65534), Some(65534)).unwrap();
        std::os::unix::process::CommandExt::gid(std::os::unix::process::CommandExt::uid(&mut sway, 65534), 65534);
    }
    sway.arg("--unsupported-gpu")
        .arg("-c")
        .arg(folder.join("config"))
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    sway.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman"), ("WLR_LIBINPUT_NO_DEVICES", "1")]);
    sway.env("XDG_RUNTIME_DIR", folder).env_remove("SWAYSOCK").stderr(Stdio::null());
    let sway = Process(sway.spawn().expect("sway is installed; `scripts/test` does that"));
    let socket = |start: &str| {
        let mut names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.find(|name| name.starts_with(start) && !name.ends_with(".lock"))
    };
    (sway, ["wayland-", "sway-ipc"].map(|start| wait_for("sway", || socket(start))))
}

#[test]
fn a_game_in_the_background_rests_between_its_frames() {
    let mut game = Game::start(FLAT, [160, 120], &[]);
    let frames_a_second = |game: &mut Game| {
        let began = Instant::now();
        let before = game.state().history.frames;
        std::thread::sleep(Duration::from_secs(2));
        f64::from(game.state().history.frames - before) / began.elapsed().as_secs_f64()
    };
    // Other tests may slow it for a while, which would pass for resting.
    game.poll("four frames a second behind, between more than twelve in front", |game| {
        let before = frames_a_second(game);
        game.look_away();
        let behind = frames_a_second(game);
        let after = frames_a_second(game.input("windowfocus WINDOW"));
        (behind < 6.0 && before.min(after) > 12.0).then_some(())
    });
    game.quit();
}

#[test]
fn under_wayland_the_game_draws_has_its_name_and_outlives_its_monitor() {
    let runtime = tempfile::tempdir().unwrap();
    let home = tempfile::tempdir().unwrap();
    let (_sway, [display, control]) = start_sway(runtime.path());
    let on_wayland = |mut command: Command| {
        command.env("XDG_RUNTIME_DIR", runtime.path()).env("WAYLAND_DISPLAY", &display);
        command.env("SWAYSOCK", runtime.path().join(&control));
        command
    };
    let tool = |name: &str, arguments: &[&str]| on_wayland(Command::new(name)).args(arguments).output().unwrap().stdout;
    let mut game =
        Process(on_wayland(orogen(home.path())).args(FLAT.split(' ')).args(["--world", "w"]).spawn().unwrap());
    let shows_grass = || {
        // A PPM file has a short header, and then three bytes for each pixel.
        let picture = tool("grim", &["-t", "ppm", "-"]);
        let pixels = picture.rchunks_exact(3).map(|rgb| [0, 1, 2].map(|channel| i32::from(rgb[channel])));
        (pixels.filter(|&pixel| is_green(pixel)).count() > 200_000).then_some(())
    };
    wait_for("grass", shows_grass);
    assert!(String::from_utf8_lossy(&tool("swaymsg", &["-t", "get_tree"])).contains(r#""app_id": "orogen""#));
    for order in ["create_output", "output HEADLESS-1 disable"] {
        assert!(String::from_utf8_lossy(&tool("swaymsg", &[order])).contains(r#""success": true"#), "{order}");
    }
    wait_for("the window on the other monitor", || {
        tool("swaymsg", &["[app_id=orogen] focus"]);
        assert!(game.is_running());
        shows_grass()
    });
    assert!(game.signal("TERM") && game.0.wait().unwrap().success());
}

#[test]
fn the_game_goes_on_in_its_world_after_losing_its_graphics_device() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    let hole = game.state().aim.unwrap();
    game.lose_device();
    game.toast("The graphics card was reset");
    // Only new frames can show the hole and then the menu.
    game.input("click 1").until_block(hole, "air");
    let grass = Region::around([650, 200], 30);
    game.see("the hole", |picture| picture.share(HOLE, is_green) < 0.5 && picture.share(grass, is_green) > 0.9);
    let button = game.press("Escape").find("Back to the game").region;
    game.see("the menu", |picture| picture.share(button, |[r, _, b]| r > 200 && b < 130) > 0.6);
    let log = fs::read_to_string(game.home.path().join("orogen.log")).unwrap();
    assert!(log.contains("Graphics: ") && log.contains("DeviceLost") && !log.contains("panicked"), "{log}");
}

#[test]
fn a_double_click_with_no_graphics_driver_shows_a_message_and_leaves_a_log() {
    let screen = Screen::new(SIZE);
    let home = tempfile::tempdir().unwrap();
    let dialog = home.path().join("zenity");
    let said = home.path().join("said");
    fs::write(&dialog, "#!/bin/sh\necho \"$@\" > said\n").unwrap();
    fs::set_permissions(&dialog, fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = orogen(home.path());
    command.env("DISPLAY", &screen.display).env("PATH", home.path()).env("WGPU_BACKEND", "metal");
    assert_eq!(command.output().unwrap().status.code(), Some(1));
    let said = fs::read_to_string(said).unwrap();
    assert!(said.contains("No graphics adapter was found") && said.contains("orogen.log"), "{said}");
    assert!(fs::read_to_string(home.path().join("orogen.log")).unwrap().contains("no graphics adapter"));
}
