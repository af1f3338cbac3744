//! Water and sand that are moving when a world is left.

use super::{
    super::{
        database::{Database, Kind},
        flow_record::{decode_flow, encode_flow},
    },
    *,
};
use crate::world::building::{EditSession, WorldEdit, tests::Site};

fn perform(session: &mut EditSession, land: &Land, edit: WorldEdit) {
    session.commit(Site::BUILDER, land, edit.prepare(land, &|_| Ok(())).unwrap()).unwrap();
}

fn pour(session: &mut EditSession, land: &Land) {
    for (region, name) in [
        (cuboid(0, [0, 6, 0], [0, 6, 0]), "water"),
        (cuboid(0, [30, 40, 30], [33, 42, 33]), "sand"),
        (cuboid(-2, [-200, 9, 0], [-200, 9, 0]), "water"),
    ] {
        perform(session, land, WorldEdit::fill(region, Block::built_in(name)));
    }
}

fn run(session: &mut EditSession, land: &Land, moments: usize) {
    for _ in 0..moments {
        perform(session, land, WorldEdit::Flow);
    }
}

#[test]
fn water_and_sand_that_are_left_at_any_moment_come_to_the_same_rest_and_leave_an_empty_record() {
    for moments in [0, 1, 2, 5, 12] {
        let home = tempdir().unwrap();
        let world = SavedWorld::new(home.path(), origin()).unwrap();
        let mut session = EditSession::default();
        pour(&mut session, &world.land());
        run(&mut session, &world.land(), moments);
        world.save().unwrap();
        world.close();
        let unbroken = Land::new(world.land().generator().clone(), Arc::default());
        let mut session = EditSession::default();
        pour(&mut session, &unbroken);
        run(&mut session, &unbroken, 200);

        // A command that changes the world in between moves nothing, and stops nothing.
        let world = SavedWorld::open(home.path()).unwrap();
        for land in [&*world.land(), &unbroken] {
            fill(land, cuboid(0, [99; 3], [99; 3]), "lamp");
        }
        world.save().unwrap();
        world.close();

        let world = SavedWorld::open(home.path()).unwrap();
        let mut session = EditSession::default();
        assert!(!session.is_at_rest(&world.land()));
        run(&mut session, &world.land(), 200);
        assert!(session.is_at_rest(&world.land()));
        assert_eq!([[3, 0, 0], [30, 0, 30]].map(|at| block_at(&world.land(), 0, at)), ["flowing_water_6", "sand"]);
        assert!(contents(world.land().edits()) == contents(unbroken.edits()), "{moments}");
        world.save().unwrap();
        world.close();
        let database = Database::snapshot(&home.path().join(DATABASE_FILE)).unwrap();
        assert!(database.required(Kind::Flow).unwrap().is_empty());
    }
}

#[test]
fn a_flow_record_with_any_byte_changed_is_refused_or_runs_without_a_panic() {
    let home = tempdir().unwrap();
    let world = SavedWorld::new(home.path(), origin()).unwrap();
    let mut session = EditSession::default();
    pour(&mut session, &world.land());
    run(&mut session, &world.land(), 1);
    let mut whole = encode_flow(&world.land().edits().awake());
    assert_eq!(encode_flow(&decode_flow(&whole).unwrap()), whole);
    assert!(decode_flow(&whole[..whole.len() - 1]).is_err());
    // The edit that is still to be looked at, and the first few voxels.
    whole.truncate(whole.len() - (whole.len() - 200) / 20 * 20);
    for at in 0..whole.len() {
        let mut bytes = whole.clone();
        bytes[at] ^= 0xff;
        if let Ok(awake) = decode_flow(&bytes) {
            *world.land().edits().awake() = awake;
            run(&mut session, &world.land(), 2);
        }
    }
}
