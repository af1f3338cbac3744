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
    let listed = library.list().remove(0).problem.unwrap().to_string();
    for refusal in refusals.map(|error| error.unwrap().to_string()).into_iter().chain([listed]) {
        assert!(refusal.contains("open elsewhere"));
    }
    world.close();

    assert_eq!([0; 2].map(|_| library.duplicate("Hut").unwrap()), ["Hut copy", "Hut copy 2"]);
    assert!(library.rename("Hut", "hut COPY").unwrap_err().to_string().contains("already"));
    library.rename("Hut", "HUT").unwrap();
    library.delete("Hut copy").unwrap();
    let list = library.list();
    assert_eq!(list.iter().map(|world| &world.name).collect::<Vec<_>>(), ["HUT", "Hut copy 2"]);
    assert_eq!((&list[1].thumbnail, list[1].seed.as_str()), (&Some(vec![1, 2, 3]), "sēed"));
    assert!(saved_contents(&home.path().join("Hut copy 2")) == saved_contents(&home.path().join("HUT")));
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 2);
}
