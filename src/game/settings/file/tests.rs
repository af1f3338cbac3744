use std::fs;

use super::*;
use crate::render::Quality;

fn changed() -> Settings {
    let mut settings =
        Settings { fov: 85.5, interface_scale: 1.1, invert_mouse: true, quality: Quality::High, ..default() };
    settings.effects.clouds = false;
    settings.bindings.set(Action::Jump, Binding::Mouse(MouseButton::Other(9)));
    settings.bindings.set(Action::HeadLamp, Binding::Key(KeyCode::Semicolon));
    settings.bindings.set(Action::Redo, Binding::Ctrl(KeyCode::KeyR));
    settings
}

fn load(bytes: &[u8]) -> (Settings, Vec<String>) {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("settings.ron");
    fs::write(&path, bytes).unwrap();
    let (file, settings, problems) = SettingsFile::load(path.clone(), default(), None);
    drop(file);
    assert_eq!(fs::read(path).unwrap(), bytes);
    (settings, problems)
}

#[test]
fn settings_come_back_however_an_editor_saved_them() {
    let text = text_of(&changed()).unwrap();
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [text.replace('\n', "\r\n"), format!("\u{feff}// Mine\n{text}"), text.replace("fov", "FOV"), text];
    for bytes in forms.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(load(&bytes), (changed(), vec![]));
    }
    let (typed, problems) =
        load(br#"(Vsync: FALSE, effects: (clouds: true), quality: "low", bindings: (no_clip: "q", fly: f5))"#);
    assert_eq!((typed.vsync, typed.effects.clouds, typed.effects.shadows, problems), (false, true, false, vec![]));
    let bound = [Action::NoClip, Action::Fly].map(|action| typed.bindings.get(action));
    assert_eq!(bound, [KeyCode::KeyQ, KeyCode::F5].map(Binding::Key));
    let typed = load(br#"(bindings: {Undo: "ctrl + u", Redo: Key(KeyU), Jump: Ctrl})"#).0.bindings;
    let bound = [Action::Undo, Action::Redo, Action::Jump].map(|action| typed.get(action).to_string());
    assert_eq!(bound, ["Ctrl+U", "U", "Ctrl"]);
}

#[test]
fn a_wrong_key_costs_only_itself_and_is_named_with_its_line() {
    for (entry, problem) in [
        ("fvo: 3", "did you mean `fov`"),
        ("fov: NaN", "must be a number"),
        ("vsync: 1", "true or false"),
        ("quality: Ultra", "one of Low, Medium, High"),
        ("effects: 3", "in brackets"),
        ("bindings: {Jmup: Key(KeyJ)}", "`Jump`"),
        ("bindings: {Jump: Key(Nope)}", "like Key(KeyW)"),
        ("bindings: {Menu: Mouse(Left)}", "menus"),
        ("bindings: {Jump: Ctrl(KeyJ)}", "without Ctrl"),
    ] {
        let (settings, problems) = load(format!("(gravity: 5,\n{entry},\nview: 100)").as_bytes());
        assert_eq!(settings, Settings { gravity: 5.0, view: 100.0, ..default() });
        assert!(problems.len() == 1 && problems[0].contains("line 2") && problems[0].contains(problem), "{problems:?}");
    }
    let (settings, problems) = load(b"(fov: 1e300)");
    assert!(settings.fov == 110.0 && problems[0].contains("out of range"));
}

#[test]
fn a_broken_file_gives_the_defaults_and_is_kept_even_when_a_setting_is_changed() {
    for broken in ["", "(view: 100, fov: 9", "(fov: 70,5)", "[1, 2]", "fov = 80", &"(".repeat(5000)] {
        let home = tempfile::tempdir().unwrap();
        let path = home.path().join("settings.ron");
        fs::write(&path, broken).unwrap();
        let (mut file, settings, problems) = SettingsFile::load(path.clone(), default(), None);
        assert!(settings == default() && problems[0].contains("default settings are used"), "{broken}");
        file.want(&changed(), 0.0);
        drop(file);
        assert_eq!(fs::read_to_string(home.path().join("settings.ron.1.bak")).unwrap(), broken);
        assert_eq!(read(&path, &default()), (changed(), vec![]));
    }
}

#[test]
fn a_view_from_the_command_line_is_not_saved() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("new/settings.ron");
    let (mut file, settings, _) = SettingsFile::load(path.clone(), default(), Some(64.0));
    assert_eq!(settings.view, 64.0);
    file.want(&Settings { fov: 50.0, ..settings }, 0.0);
    drop(file);
    assert_eq!(read(&path, &default()).0, Settings { fov: 50.0, ..default() });
}

#[test]
fn fuzzed_settings_are_refused_or_in_range_and_can_be_written_back() {
    let pieces =
        ["(", ")", "{", "}", "[", ",", ":", "\"", "'", "\\", "//", "/*", "#![", "r#", "-", "e99", "inf", "é", "Some("];
    let sample: Vec<char> = text_of(&changed()).unwrap().chars().collect();
    let factor = std::env::var("OROGEN_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..2000 * factor {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = sample.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=text.len());
            let end = (at + random.usize(..6)).min(text.len());
            let piece = pieces[random.usize(..pieces.len())].repeat([0, 1, 1, 1, 20, 300][random.usize(..6)]);
            text.splice(at..end, piece.chars());
        }
        if let Ok((settings, _)) = parse(&String::from_iter(text), &default()) {
            assert_eq!(
                parse(&text_of(&settings).unwrap(), &default()),
                Ok((settings.in_range(), vec![])),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_comma_in_a_number_is_named_for_what_it_is() {
    assert!(load(b"(fov: 70,5)").1[0].contains("line 1: a decimal comma"));
    assert!(load(b"(view: 1,000)").1[0].contains("line 1: a thousands separator; write 1000"));
}

#[test]
fn a_pads_settings_are_read_as_they_are_written_or_typed() {
    let (typed, problems) =
        load(br#"(pad: (dead_zone: 0.3), pad_bindings: {Map: "lb + start", Undo: None, Fly: "Z"})"#);
    let bound = [Action::Map, Action::Undo, Action::Fly].map(|it| typed.pad_bindings.get(it).map(|it| it.to_string()));
    assert_eq!((bound, typed.pad.dead_zone), ([Some("LB+Start".into()), None, Some("Up".into())], 0.3));
    assert!(problems.len() == 1 && problems[0].contains("`fly` needs a pad's button"), "{problems:?}");
    assert_eq!(load(text_of(&typed).unwrap().as_bytes()), (typed, Vec::new()));
}
