//! Undo and redo, against a plain list of boxes.

use fastrand::Rng;

use crate::{
    voxel::{Block, Level, Side, VoxelBox, VoxelPos},
    world::{
        building::History,
        edits::tests::contents,
        land::{
            Land,
            tests::{arena, cuboid, fill, flat, level, random_edit},
        },
    },
};

/// Holds each level to a plain list of boxes, of which the last to cover a place wins.
fn assert_matches(land: &Land, bare: &Land, edits: &[(VoxelBox, Block)]) {
    let finest = level(-2);
    let last = |at: VoxelPos, coarser_than: Level| {
        edits.iter().rfind(|(region, _)| region.level >= coarser_than && region.at_level(finest).contains(at))
    };
    let undug = |here: Level, at: VoxelPos| {
        let corner = VoxelBox::single(here, at).at_level(finest).min;
        last(corner, here).map_or_else(|| bare.block(here, at), |(_, block)| *block)
    };
    // What closes a dug voxel on the surface of a coarse level, found one block at a time.
    let wall = |here: Level, at: VoxelPos| {
        let before = undug(here, at);
        let is_open = |block: Block| !block.is_opaque() && block != before;
        let is_dug = |block: &VoxelPos| {
            let mut parts = VoxelBox::single(Level::BLOCK, *block).at_level(finest).iter();
            parts.all(|part| last(part, finest).is_some_and(|edit| edit.0.level <= here && edit.1 == Block::AIR))
        };
        let is_candidate = here > Level::BLOCK && before.is_solid();
        Side::ALL.into_iter().filter(|&side| is_candidate && is_open(undug(here, at.step(side)))).find_map(|side| {
            let reach = VoxelBox::single(here, at).grown(2).at_level(Level::BLOCK);
            let line = std::iter::successors(Some(at.centre(here).voxel(Level::BLOCK)), |block| Some(block.step(side)));
            let end = line.take_while(|&block| reach.contains(block)).find(|block| !is_dug(block))?;
            let placed = last(VoxelBox::single(Level::BLOCK, end).at_level(finest).min, Level::BLOCK);
            let is_built = placed.is_some_and(|edit| edit.0.level <= here);
            let block = land.block(Level::BLOCK, end);
            block.is_solid().then_some(if is_built { block } else { before })
        })
    };
    for here in finest.up_to(level(2)) {
        for at in arena(here.get()).iter().step_by(if here < Level::BLOCK { 7 } else { 1 }) {
            let inside = VoxelBox::single(here, at).at_level(finest);
            let under = last(inside.min, here).map_or_else(|| bare.block(here, at), |(_, block)| *block);
            let finer = inside.iter().filter_map(|at| last(at, finest)).filter(|(region, _)| region.level < here);
            let (air, solid): (Vec<_>, Vec<_>) = finer.map(|(_, block)| *block).partition(|block| *block == Block::AIR);
            let [air_share, share] = [air.len(), solid.len()].map(|count| count as f64 / inside.volume());
            let filled = match here > Level::BLOCK {
                true => share >= 0.05 && (share >= air_share || under == Block::AIR),
                false => share > 0.5,
            };
            let block = land.block(here, at);
            if filled {
                assert!(solid.contains(&block), "{block:?} at {at:?} of {here:?}");
            } else if let Some(wall) = wall(here, at).filter(|_| air_share > 0.5) {
                assert_eq!(block, wall, "at {at:?} of {here:?}");
            } else {
                assert_eq!(block, if air_share > 0.5 { Block::AIR } else { under }, "at {at:?} of {here:?}");
            }
            assert_eq!(land.is_carved(here, at), air_share + share > 0.0);
        }
    }
}

#[test]
fn edits_at_mixed_levels_with_undo_and_redo_agree_with_a_list_of_boxes() {
    let bare = flat();
    for seed in 0..6 {
        let mut random = Rng::with_seed(seed);
        let land = flat();
        let mut history = History::default();
        let mut done = Vec::<Vec<_>>::new();
        let mut undone = Vec::new();
        for _ in 0..20 {
            let (region, block) = random_edit(&mut random);
            match random.u8(..8) {
                0 | 1 => undone.extend(history.undo(&land).and_then(|_| done.pop())),
                2 => done.extend(history.redo(&land).and_then(|_| undone.pop())),
                way => {
                    let change = match way {
                        3 => land.prepare_voxels(region.level, region.iter().map(|at| (at, block))),
                        4 => land
                            .prepare_rule(region.grown(3), |at, _| region.contains(at).then_some(block), &|_| Ok(())),
                        _ => land.prepare_fill(region, block, &|_| Ok(())),
                    };
                    let undo = land.apply(change.unwrap()).undo;
                    if let (5, Some(step), true) = (way, done.last_mut(), undone.is_empty()) {
                        history.fold(undo);
                        step.push((region, block));
                    } else if !undo.is_empty() {
                        history.record(undo);
                        done.push(vec![(region, block)]);
                        undone.clear();
                    }
                }
            }
            assert_matches(&land, &bare, &done.concat());
        }
        while history.undo(&land).is_some() {}
        assert!(land.edits().is_empty());
        assert!(land.edits().take_dirty().0.iter().all(|(_, chunk)| chunk.is_none()));
    }
}

#[test]
fn undo_keeps_an_edit_that_was_not_recorded() {
    let land = flat();
    let mut history = History::default();
    let [a, b, c] = [1, 2, 3].map(|x| cuboid(0, [x, 5, 0], [x, 5, 0]));
    history.record(fill(&land, a, "planks").undo);
    fill(&land, b, "bricks");
    history.fold(fill(&land, c, "glass").undo);
    history.undo(&land).unwrap();
    let only = flat();
    fill(&only, b, "bricks");
    assert!(contents(land.edits()) == contents(only.edits()));
}

#[test]
fn the_history_forgets_its_oldest_steps_but_never_the_last() {
    let land = flat();
    let mut history = History::new(1);
    for x in 0..5 {
        history.record(fill(&land, cuboid(0, [x, 0, 0], [x, 0, 0]), "planks").undo);
    }
    assert!(history.undo(&land).is_some() && history.undo_size().is_none() && history.redo_size().is_some());
    assert_eq!([3, 4].map(|x| land.block(Level::BLOCK, VoxelPos::new(x, 0, 0)).name()), ["planks", "air"]);
}
