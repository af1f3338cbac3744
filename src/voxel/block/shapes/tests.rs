use crate::voxel::{Block, BlockSet, Side, Turn};

fn block(name: &str) -> Block {
    Block::named(name).unwrap()
}

/// Every shape in every state.
fn every_state() -> Vec<Block> {
    let shapes = BlockSet::built_in().shapes().iter().filter_map(|shape| block("planks").in_shape(shape));
    let vary = |blocks: Vec<Block>, (state, values): (&str, Vec<&str>)| {
        blocks.iter().flat_map(|block| values.iter().map(|value| block.with(state, value))).collect()
    };
    let all = shapes
        .chain(BlockSet::built_in().whole_shapes())
        .flat_map(|block| block.states().into_iter().fold(vec![block], vary));
    all.filter(|block| block.shaped().is_some()).collect()
}

#[test]
fn a_block_has_one_name_whatever_the_order_and_case_of_its_states() {
    for (typed, name) in [
        ("Planks_Stairs[HALF=top, facing = East]", "planks_stairs[facing=east,half=top]"),
        ("planks_stairs[facing=north,half=bottom]", "planks_stairs"),
        ("stone_slab[]", "stone_slab"),
        ("stone_slab[type=double]", "stone"),
        ("#C08040_fence", "#c08040_fence"),
        ("stone_bricks_trapdoor[open=true]", "stone_bricks_trapdoor[open=true]"),
        ("log[axis=y]", "log"),
        ("LOG[axis=X]", "log[axis=x]"),
        (" torch[facing=west] ", "torch[facing=west]"),
    ] {
        assert_eq!((block(typed).name(), block(typed)), (name, BlockSet::built_in().kept(name).unwrap()));
    }
    assert!(every_state().into_iter().all(|shaped| block(shaped.name()) == shaped));
}

#[test]
fn a_wrong_name_is_told_what_is_valid() {
    for (typed, advice) in [
        ("planks_roof", "slab, stairs, fence, wall, pane, post, carpet, door, trapdoor, gate, ladder"),
        ("#c08040_stair", "did you mean `stairs`"),
        ("plank_stairs[half=top]", "did you mean `planks_stairs[half=top]`"),
        ("stone_brick", "did you mean `stone_bricks`"),
        ("planks_stairs[side=east]", "facing=north|east|south|west, half=bottom|top"),
        ("planks_stairs[facing=up]", "north, east, south, west"),
        ("planks_stairs[half=top,half=top]", "twice"),
        ("planks_stairs[facing=east", "write its states like"),
        ("planks_stairs[east]", "write its states like"),
        ("stone[axis=x]", "has no states"),
        ("water_slab", "not solid"),
        ("stairs", "planks_stairs"),
        ("planks_torch", "unknown shape"),
    ] {
        let message = Block::named(typed).unwrap_err().to_string();
        assert!(message.contains(advice), "{typed}: {message}");
    }
}

#[test]
fn every_state_has_a_model_and_only_lamps_shine() {
    for shaped in every_state() {
        let model = shaped.shaped().unwrap().alone();
        let shines = model.hollows.iter().any(|hollow| hollow.light > 0);
        assert!(
            model.filled > 0 && shines == BlockSet::built_in().whole_shapes().any(|it| it == shaped.unplaced()),
            "{shaped:?}"
        );
    }
    assert_eq!(["stone_slab", "stone_stairs"].map(|name| block(name).shaped().unwrap().alone().filled), [2048, 3072]);
}

#[test]
fn a_turned_or_mirrored_block_has_the_turned_model_among_turned_neighbours() {
    let all = every_state();
    let mut random = fastrand::Rng::with_seed(3);
    let stairs: Vec<_> = all.iter().copied().filter(|it| it.unplaced() == block("planks_stairs")).collect();
    for &shaped in all.iter().chain(stairs.iter().cycle().take(200)) {
        let others = [&stairs[..], &stairs, &all, &[Block::AIR, block("stone")]];
        let beside = Side::ALL.map(|_| random.choice(others).and_then(|list| random.choice(list)).copied().unwrap());
        let model = shaped.shaped().unwrap().model(|side| beside[side as usize]);
        for turn in (0..8).map(|number| Turn::new(number, number >= 4)) {
            let turned = shaped
                .turned(turn)
                .shaped()
                .unwrap()
                .model(|side| beside[turn.back().side(side) as usize].turned(turn));
            assert_eq!(*turned, model.turned(turn), "{shaped:?} {turn:?} {beside:?}");
        }
    }
}

#[test]
fn stairs_make_corners_and_fences_join_cubes_and_their_like() {
    let filled = |name: &str, side: Side, other: &str| {
        block(name).shaped().unwrap().model(|it| if it == side { block(other) } else { Block::AIR }).filled
    };
    assert_eq!(filled("planks_stairs", Side::North, "stone_stairs[facing=east]"), 2048 + 512);
    assert_eq!(filled("planks_stairs", Side::South, "stone_stairs[facing=east]"), 2048 + 1536);
    assert_eq!(filled("planks_stairs", Side::South, "stone_stairs[facing=east,half=top]"), 3072);
    for (other, joins) in [
        ("stone", true),
        ("glass", true),
        ("cobble_wall", true),
        ("planks_gate", true),
        ("planks_gate[facing=east]", false),
        ("leaves", false),
        ("water", false),
        ("torch", false),
    ] {
        assert_eq!(filled("planks_fence", Side::East, other) > 256, joins, "{other}");
    }
}

#[test]
fn a_lying_log_shows_its_ends_along_its_axis() {
    for (name, axis) in [("log", 1), ("log[axis=x]", 0), ("log[axis=z]", 2)] {
        assert!(
            Side::ALL.into_iter().all(|side| (block(name).kind().texture(side) == "log_end") == (side.axis() == axis))
        );
    }
    assert_eq!(block("log[axis=x]").turned(Turn::new(1, false)), block("log[axis=z]"));
}
