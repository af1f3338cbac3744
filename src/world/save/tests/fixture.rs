//! Worlds that earlier versions saved, one for each format. They are never written again.

use super::*;

fn folder(format: u32) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/worlds/format-{format}"))
}

pub fn copy_to(format: u32, to: &Path) {
    copy_as_left(&folder(format), to);
}

/// A level, two corners and a block.
type FixtureEdit = (i32, [i64; 3], [i64; 3], &'static str);

/// What was done in each of them, in order.
const EDITS: [FixtureEdit; 9] = [
    (0, [-4, 0, -4], [4, 4, 4], "bricks"),
    (0, [-3, -2, -3], [3, 3, 3], "air"),
    (0, [10, 0, 10], [10, 0, 10], "marble_from_the_future"),
    (0, [-40, -1, 30], [-33, -1, 34], "water"),
    (-4, [64, 16, 0], [71, 23, 7], "#c08040"),
    (-4, [76, 20, 4], [79, 21, 5], "air"),
    (-12, [0, 0, 0], [2, 2, 2], "lamp"),
    (4, [10, 0, 10], [11, 1, 11], "glass"),
    (0, [1_000_000_000, 5, -1_000_000_000], [1_000_000_001, 5, -1_000_000_000], "gold_ore"),
];

#[test]
fn the_world_of_every_format_opens_whole() {
    for format in 1..=FORMAT {
        let home = tempdir().unwrap();
        let copy = home.path().join("old");
        fs::create_dir(&copy).unwrap();
        copy_to(format, &copy);
        let thumbnail = Library::at(home.path().into()).list().remove(0).thumbnail;
        assert!(png::Decoder::new(std::io::Cursor::new(thumbnail)).read_info().is_ok());

        // The first save migrates it.
        let before = saved_contents(&copy);
        SavedWorld::open(&copy).unwrap().save().unwrap();
        assert!(copy.join(DATABASE_FILE).exists() && saved_contents(&copy) == before);
        let world = SavedWorld::open(&copy).unwrap();
        assert_eq!((world.player(), world.land().generator().seed()), (Some(player()), "sēed"));
        assert_eq!([[50, 0, 50], [50, -1, 50]].map(|at| block_at(&world.land(), 0, at)), ["air", "grass"]);
        let model = Land::new(world.land().generator().clone(), Arc::default());
        for (level, from, to, block) in EDITS {
            fill(&model, cuboid(level, from, to), block);
            assert_eq!(block_at(&world.land(), level, from), block);
        }
        assert!(contents(world.land().edits()) == contents(model.edits()));
    }
}

#[test]
#[ignore = "run it once for each new format, and commit what it writes"]
fn write_the_world_of_this_format() {
    assert!(!folder(FORMAT).exists());
    let world = SavedWorld::new(&folder(FORMAT), origin()).unwrap();
    for (level, from, to, block) in EDITS {
        fill(&world.land(), cuboid(level, from, to), block);
    }
    world.set_player(player());
    world.set_thumbnail(include_bytes!("../../../../assets/textures/bricks.png").into());
    world.save().unwrap();
    world.close();
    fs::remove_file(folder(FORMAT).join(LOCK_FILE)).unwrap();
}
