//! The library of worlds and their names.

use super::*;

#[test]
fn a_name_is_kept_as_typed_or_refused_with_the_reason() {
    let home = tempdir().unwrap();
    let library = Library::at(home.path().join("worlds"));
    let long = "x".repeat(61);
    for (name, reason) in [
        ("../x", "`/`"),
        ("a/b", "`/`"),
        ("a\\b", "`\\`"),
        ("C:x", "`:`"),
        ("..", "dot"),
        ("x ", "space"),
        ("CON", "Windows"),
        ("com1.txt", "Windows"),
        ("a\nb", "control"),
        ("", "needs a name"),
        ("  ", "needs a name"),
        (&long, "at most 60"),
    ] {
        assert!(library.folder_for_new(name).unwrap_err().to_string().contains(reason), "{name}");
        assert!(library.folder_of(name).is_err() && library.delete(name).is_err(), "{name}");
    }
    for name in ["Überwelt 世界", "Console", "v1.2", &"𝔵".repeat(60)] {
        hut(&library.folder_for_new(name).unwrap());
        assert!(library.names().contains(&name.into()));
        assert!(library.folder_for_new(&name.to_uppercase()).unwrap_err().to_string().contains("already"));
        assert!(library.duplicate(name).is_ok());
    }
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
}

#[test]
fn worlds_are_listed_renamed_copied_and_deleted_but_not_while_they_are_open() {
    let home = tempdir().unwrap();
    let library = Library::at(home.path().into());
    hut(&library.folder_for_new("Hut").unwrap());
    let world = SavedWorld::open(&library.folder_of("hut").unwrap()).unwrap();
    world.set_thumbnail(vec![1, 2, 3]);
    world.save().unwrap();
    let refusals = [library.rename("Hut", "x").err(), library.duplicate("Hut").err(), library.delete("Hut").err()];
    assert_eq!(library.list()[0].thumbnail, [1, 2, 3]);
    for refusal in refusals.map(|error| error.unwrap().to_string()) {
        assert!(refusal.contains("open elsewhere"));
    }
    world.close();

    assert_eq!([0; 2].map(|_| library.duplicate("Hut").unwrap()), ["Hut copy", "Hut copy 2"]);
    assert!(library.rename("Hut", "hut COPY").unwrap_err().to_string().contains("already"));
    library.rename("Hut", "HUT").unwrap();
    library.delete("Hut copy").unwrap();
    let list = library.list();
    assert_eq!(list.iter().map(|world| &world.name).collect::<Vec<_>>(), ["HUT", "Hut copy 2"]);
    assert_eq!((&list[1].thumbnail, list[1].seed.as_str()), (&vec![1, 2, 3], "sēed"));
    assert!(saved_contents(&home.path().join("Hut copy 2")) == saved_contents(&home.path().join("HUT")));
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 3);
}

#[test]
fn deleted_worlds_come_back_the_latest_under_its_name_until_they_are_erased() {
    let home = tempdir().unwrap();
    let library = Library::at(home.path().into());
    for picture in [1, 2] {
        let world = SavedWorld::new(&library.folder_for_new("Hut").unwrap(), origin()).unwrap();
        world.set_thumbnail(vec![picture]);
        world.save().unwrap();
        drop(world);
        library.delete("hut").unwrap();
    }
    assert!(library.names().is_empty());
    assert_eq!(library.bring_back("hut").unwrap(), "Hut");
    assert_eq!(library.list()[0].thumbnail, [2]);
    assert_eq!(library.deleted().list()[0].thumbnail, [1]);
    library.deleted().erase("Hut 2").unwrap();
    assert_eq!(fs::read_dir(library.deleted().folder()).unwrap().count(), 0);
}

#[test]
fn a_name_is_one_world_however_its_accents_are_typed() {
    let home = tempdir().unwrap();
    let library = Library::at(home.path().into());
    hut(&library.folder_for_new("Cafe\u{301}").unwrap());
    assert_eq!(library.names(), ["Caf\u{e9}"]);
    assert_eq!(library.folder_of("CAF\u{c9}").unwrap(), library.folder_of("cafe\u{301}").unwrap());
    assert!(library.folder_for_new("Caf\u{e9}").is_err());
}
