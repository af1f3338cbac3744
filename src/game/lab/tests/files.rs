use std::{fs, path::PathBuf, sync::Arc};

use bevy_egui::egui::{Event, Key, Modifiers, OutputCommand};

use super::{LabInGame, LabRig};
use crate::{
    game::{app::FileWatch, player::Facing},
    pack::Content,
    recipe::{Reading, Recipe, built_in_text},
    simulation::Simulation,
    world::{Origin, SavedWorld, keep_copy},
};

fn hills() -> &'static str {
    built_in_text("hills").unwrap()
}

fn with_ground(ground: &str) -> String {
    hills().replace("ground: 8", &format!("ground: {ground}"))
}

impl LabRig {
    pub fn pick(&mut self, name: &str) -> PathBuf {
        let path = self.table().folder.path().join(name);
        // A dialog that opens a file has no name box until Ctrl+L.
        self.key(Modifiers::COMMAND, Key::L);
        self.key(Modifiers::COMMAND, Key::A).0.event(Event::Text(path.display().to_string()));
        self.key(Modifiers::NONE, Key::Enter);
        path
    }

    pub fn open(&mut self, name: &str, text: &str) -> PathBuf {
        fs::write(self.table().folder.path().join(name), text).unwrap();
        self.click("Open ⏷").click("A file…").pick(name)
    }

    /// Gives the path of the world's recipe.
    fn save_hills_as_a_world(&mut self) -> PathBuf {
        let folder = self.table().folder.path().join("world");
        let recipe = Reading::of_text(hills(), "hills").unwrap();
        let origin = Origin { content: Content::built_in().clone(), recipe, seed: "test".into() };
        let simulation = Simulation::open(SavedWorld::new(&folder, origin).unwrap().into());
        simulation.save().unwrap();
        self.table().saved.begin(&Arc::new(simulation)).unwrap();
        SavedWorld::recipe_file(&folder)
    }

    pub fn look_at_files(&mut self, times: usize) -> &mut Self {
        FileWatch::wait_for_events();
        let LabInGame { lab, toasts, saved, .. } = self.table();
        for _ in 0..times {
            lab.files.reload(saved.world().map(Arc::as_ref), &mut lab.session, toasts);
        }
        self.run()
    }

    pub fn last_toast(&mut self) -> String {
        self.table().toasts.0.last().unwrap().text.clone()
    }
}

#[test]
fn what_is_saved_loads_back_equal_and_a_recipe_with_errors_is_not_saved() {
    let mut rig = LabRig::built_in("hills");
    rig.click("Open ⏷").click("earth").reveal("ground").enter("ground", "1.25");
    let path = rig.click("Save ⏷").click("Save as…").pick("mine.ron");
    let saved = Recipe::from_file(&path).unwrap();
    assert!(&saved == rig.built() && saved.ground == Some(1.25) && saved.biomes.len() > 4);
    rig.enter("ground", "1e9").click("Save ⏷").click("Save to mine.ron");
    assert!(rig.last_toast().starts_with("Not saved"));
    assert_eq!(Recipe::from_file(&path), Ok(saved));
}

#[test]
fn saving_over_a_recipe_keeps_its_comments_or_else_a_copy() {
    let mut rig = LabRig::built_in("flat");
    let path = rig.open("mine.ron", hills());
    rig.reveal("ground").enter("ground", "20").click("Save ⏷").click("Save to mine.ron");
    assert_eq!(fs::read_to_string(&path).unwrap(), with_ground("20"));
    assert_eq!(fs::read_dir(rig.table().folder.path()).unwrap().count(), 1);

    rig.click("Open ⏷").click("classic").click("Save ⏷").click("Save as…").pick("mine.ron");
    assert!(rig.click("Replace").last_toast().contains("mine.ron.1.bak"));
    assert_eq!(fs::read_to_string(path.with_extension("ron.1.bak")).unwrap(), with_ground("20"));
    assert_eq!(Recipe::from_file(&path), Recipe::built_in("classic"));
}

#[test]
fn open_offers_a_saved_worlds_first_and_latest_recipes_and_never_saves_to_them() {
    let mut rig = LabRig::built_in("hills");
    let file = rig.save_hills_as_a_world();
    assert!(!rig.click("Open ⏷").says("Earlier recipe"));
    for ground in ["1", "2", "3", "4", "5"] {
        fs::write(&file, with_ground(ground)).unwrap();
        keep_copy(&file).unwrap();
    }
    rig.run();
    assert_eq!([1, 2, 3, 4, 5].map(|it| rig.says(&format!("Earlier recipe {it}"))), [true, false, true, true, true]);
    fs::remove_file(file.with_added_extension("1.bak")).unwrap();
    fs::write(&file, with_ground("6")).unwrap();
    keep_copy(&file).unwrap();
    rig.run();
    let listed = [1, 2, 3, 4, 5, 6].map(|it| rig.says(&format!("Earlier recipe {it}")));
    assert_eq!(listed, [false, true, false, true, true, true]);
    assert_eq!(rig.click("Earlier recipe 4").built().ground, Some(4.0));
    assert!(!rig.click("Save ⏷").says("Save to"));
}

#[test]
fn undoing_an_open_goes_back_to_the_file_that_was_open_before() {
    let mut rig = LabRig::built_in("flat");
    rig.open("first.ron", &with_ground("1"));
    rig.open("second.ron", &with_ground("2"));
    assert_eq!(rig.undo().look_at_files(3).built().ground, Some(1.0));
    assert!(rig.click("Save ⏷").says("Save to first.ron"));
}

#[test]
fn a_file_reloads_however_an_editor_saves_it_and_a_broken_one_changes_nothing() {
    let mut rig = LabRig::built_in("flat");
    let path = rig.open("mine.ron", hills());
    rig.look_at_files(1);
    let other = path.with_extension("tmp");
    let time = fs::metadata(&path).unwrap().modified().unwrap();

    // In place, with the same length and time.
    fs::write(&path, with_ground("1")).unwrap();
    fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    assert_eq!(rig.look_at_files(2).built().ground, Some(1.0));
    // By renaming another file over it.
    fs::write(&other, with_ground("2")).and_then(|()| fs::rename(&other, &path)).unwrap();
    assert_eq!(rig.look_at_files(2).built().ground, Some(2.0));
    // By moving it away, and writing a new one bit by bit, in UTF-16.
    fs::rename(&path, &other).unwrap();
    rig.look_at_files(3);
    let wide: Vec<_> = format!("\u{feff}{}", with_ground("3")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for length in [0, 600, wide.len()] {
        fs::write(&path, &wide[..length]).unwrap();
        assert!(!rig.look_at_files(1).says("cannot be used"));
    }
    assert_eq!(rig.look_at_files(1).built().ground, Some(3.0));

    fs::write(&path, with_ground("4, grund: 5")).unwrap();
    assert!(rig.look_at_files(2).says("mine.ron:13:16: error: grund: unknown key"));
    assert_eq!(rig.built().ground, Some(3.0));
    fs::write(&path, with_ground("4")).unwrap();
    assert!(!rig.look_at_files(2).says("cannot be used"));
    assert_eq!([rig.built().ground, rig.undo().look_at_files(3).built().ground], [Some(4.0), Some(3.0)]);
}

#[test]
#[cfg(unix)]
fn the_copied_command_names_the_recipe_on_show_even_if_it_was_never_saved() {
    let mut rig = LabRig::built_in("hills");
    let copy = |rig: &mut LabRig| {
        let at = rig.click("Save ⏷").rect("Copy this view as a command").center();
        rig.press(at);
        rig.button(at, bevy_egui::egui::PointerButton::Primary, false);
        let [OutputCommand::CopyText(line)] = &rig.0.output().platform_output.commands[..] else { panic!("no copy") };
        let line = line.clone();
        rig.run();
        line
    };
    rig.table().player.facing = Facing::new(-90.0, -12.5);
    assert_eq!(copy(&mut rig), "orogen play --recipe hills --seed test --at 0,0,0 --look 270,-12.5");
    let line = copy(rig.enter("seed", "it's $5").reveal("ground").enter("ground", "9"));
    assert!(line.contains(r"--seed 'it'\''s $5'"), "{line}");
    assert!(line.starts_with("orogen play --recipe hills --set ground=9 --seed "), "{line}");
    rig.table().lab.session.draft.recipe.about = "long ".repeat(150);
    let line = copy(rig.run());
    assert_eq!(Recipe::from_file(line.split('\'').nth(1).unwrap()).as_ref(), Ok(rig.built()));
}

#[test]
fn a_world_recipe_that_changed_before_the_first_look_is_reloaded() {
    let mut rig = LabRig::built_in("hills");
    fs::write(rig.save_hills_as_a_world(), with_ground("30")).unwrap();
    assert_eq!(rig.look_at_files(2).look_at_files(2).draft().ground, Some(30.0));
}

#[test]
fn a_file_that_still_holds_what_was_loaded_undoes_no_change_made_since() {
    let mut rig = LabRig::built_in("hills");
    rig.save_hills_as_a_world();
    let own_file = rig.open("mine.ron", &with_ground("1"));
    rig.reveal("ground").enter("ground", "20");
    for comment in ["", "// A note.\n"] {
        fs::write(&own_file, comment.to_owned() + &with_ground("1")).unwrap();
        assert_eq!(rig.look_at_files(3).draft().ground, Some(20.0));
    }
}
