//! What gives the game its name and icon in a dock or a task bar.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::command::{Home, printed};

fn packaged(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("packaging").join(name)
}

#[test]
fn the_installed_desktop_entry_is_named_as_the_window_is_and_finds_its_icon_and_program() {
    let home = Home::new();
    let folder = home.path().join("my games");
    let share = home.path().join("share");
    fs::create_dir(&folder).unwrap();
    for name in ["add-to-menu.sh", "orogen.desktop", "orogen.png"] {
        fs::copy(packaged(name), folder.join(name)).unwrap();
    }
    printed(Command::new("sh").arg(folder.join("add-to-menu.sh")).env("XDG_DATA_HOME", &share).output().unwrap());
    // Wayland finds the entry by the window's `app_id`, and X11 by its class.
    let entry = fs::read_to_string(share.join("applications/orogen.desktop")).unwrap();
    let value = |key: &str| entry.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('=')).unwrap();
    assert_eq!([value("Name"), value("StartupWMClass")], ["Orogen", "orogen"]);
    assert_eq!(value("Exec"), format!("\"{}\"", folder.join("orogen").display()));
    let (icon, _) = home.png(&format!("share/icons/hicolor/256x256/apps/{}.png", value("Icon")));
    assert_eq!((icon.width, icon.height), (256, 256));
}

#[test]
fn the_mac_app_has_our_name_and_names_a_whole_icon() {
    let list = fs::read_to_string(packaged("Info.plist")).unwrap();
    let value = |key: &str| {
        let (_, rest) = list.split_once(&format!("<key>{key}</key><string>")).unwrap();
        rest.split_once('<').unwrap().0
    };
    assert_eq!([value("CFBundleName"), value("CFBundleExecutable")], ["Orogen", "orogen"]);
    let icon = fs::read(packaged(value("CFBundleIconFile"))).unwrap();
    // The file begins with its kind and its length.
    assert_eq!(icon[..8], [*b"icns", u32::try_from(icon.len()).unwrap().to_be_bytes()].concat());
}
