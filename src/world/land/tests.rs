//! Edits and terrain read together.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{sky_heightmap::SKY_EDGE, *};
use crate::{
    recipe::Recipe,
    voxel::{Padded, WorldPos},
    world::edits::{
        Cell, EditChunk, EditSource, ReadError, SWEEP_BYTES,
        tests::{FlakySource, contents},
    },
};

fn land_of(recipe: &str, edits: Arc<Edits>) -> Land {
    Land::new(Arc::new(Generator::new(&Recipe::built_in(recipe).unwrap(), "test").unwrap()), edits)
}

pub fn flat() -> Land {
    land_of("flat", Arc::default())
}

pub fn level(number: i32) -> Level {
    Level::new(number).unwrap()
}

pub fn cuboid(number: i32, [a, b, c]: [i64; 3], [x, y, z]: [i64; 3]) -> VoxelBox {
    VoxelBox::new(level(number), VoxelPos::new(a, b, c), VoxelPos::new(x, y, z))
}

fn prepare(land: &Land, region: VoxelBox, block: &str) -> Change {
    land.prepare_fill(region, Block::built_in(block), &|_| Ok(())).unwrap()
}

pub fn fill(land: &Land, region: VoxelBox, block: &str) -> Applied {
    land.apply(prepare(land, region, block))
}

/// The model's edits lie within eight blocks of the origin, where eight chunks of every level meet.
pub fn arena(number: i32) -> VoxelBox {
    cuboid(0, [-8; 3], [7; 3]).at_level(level(number))
}

pub fn random_edit(random: &mut Rng) -> (VoxelBox, Block) {
    let number = random.i32(-2..=2);
    let mut corner = || [0; 3].map(|_| random.i64(arena(number).min.0.x..=arena(number).max.0.x));
    (cuboid(number, corner(), corner()), Block::built_in(["air", "air", "planks", "bricks"][random.usize(..4)]))
}

#[test]
fn a_padded_chunk_holds_the_same_voxels_as_the_chunks_around_it() {
    let mut random = Rng::with_seed(1);
    let land = flat();
    fill(&land, cuboid(7, [-1, -1, -1], [-1, 0, 0]), "slate");
    for _ in 0..12 {
        let (region, block) = random_edit(&mut random);
        land.apply(land.prepare_fill(region, block, &|_| Ok(())).unwrap());
        let key = ChunkKey::new(level(random.i32(-6..=3)), random.i64(-2..1), random.i64(-1..1), random.i64(-1..1));
        let mut padded = Padded::default();
        let uniform = land.fill(key, Depth::Full, &mut padded.0[..]);
        for (at, &block) in key.voxels().grown(1).iter().zip(padded.0.iter()) {
            assert_eq!(uniform.unwrap_or(block), land.block(key.level, at));
        }
    }
}

#[test]
fn a_change_that_was_overtaken_keeps_what_was_done_meanwhile() {
    let mut random = Rng::with_seed(2);
    for _ in 0..40 {
        let overtaken = flat();
        let in_turn = flat();
        // One keeps to the west and the other to the east, in the same chunks.
        let mut edit = |x: i64| {
            let (region, block) = random_edit(&mut random);
            let by = (glam::I64Vec3::new(x + 8, 8, 8) * 4) >> (region.level.get() + 2);
            (VoxelBox::new(region.level, VoxelPos(region.min.0 + by), VoxelPos(region.max.0 + by)), block.name())
        };
        let [first, slow, quick] = [edit(0), edit(0), edit(16)];
        fill(&overtaken, first.0, first.1);
        let change = prepare(&overtaken, slow.0, slow.1);
        fill(&overtaken, quick.0, quick.1);
        overtaken.apply(change);
        for (region, block) in [first, quick, slow] {
            fill(&in_turn, region, block);
        }
        assert!(contents(overtaken.edits()) == contents(in_turn.edits()));
    }
}

#[test]
fn breaking_a_block_removes_the_finest_carving_inside_it() {
    let land = flat();
    let corner = VoxelPos::new(-1, -1, -1);
    land.set(Level::MIN, corner, Block::built_in("lamp")).unwrap();
    assert!(land.is_carved(Level::BLOCK, corner) && land.is_carved(Level::MAX, corner));
    assert_eq!([Level::MIN, Level::BLOCK].map(|level| land.block(level, corner).name()), ["lamp", "grass"]);
    land.set(Level::BLOCK, corner, Block::AIR).unwrap();
    assert!(!land.is_carved(Level::BLOCK, corner));
    assert_eq!(land.block(Level::MIN, corner), Block::AIR);
    assert!(contents(land.edits()).keys().all(|key| key.level >= Level::BLOCK));
}

#[test]
fn a_billion_voxels_fill_in_a_few_distinct_chunks_and_report_progress() {
    let land = flat();
    let reported = parking_lot::Mutex::new(Vec::new());
    let region = cuboid(0, [-501, -7, 3], [522, 1016, 1026]);
    let change = land
        .prepare_fill(region, Block::built_in("bricks"), &|share| {
            reported.lock().push(share);
            Ok(())
        })
        .unwrap();
    assert!(reported.lock().is_sorted() && reported.lock().last() == Some(&1.0));
    assert!(land.edits().is_empty());
    let undo = land.apply(change).undo;
    let redo = land.apply(undo).undo;
    assert!(land.edits().is_empty());
    assert!(redo.bytes() < 8 << 20, "{} bytes", redo.bytes());
    land.apply(redo);
    let names = [522, 523].map(|x| land.block(Level::BLOCK, VoxelPos::new(x, 1016, 3)).name());
    assert_eq!(names, ["bricks", "air"]);
    let inner = ChunkKey::new(level(1), 0, 3, 3);
    assert_eq!(land.fill(inner, Depth::Skin, &mut Padded::default().0[..]), Some(Block::built_in("bricks")));
}

#[test]
fn boxes_outside_the_world_or_past_the_limit_are_refused() {
    let land = flat();
    let edge = 1 << 30;
    let refusal = |region| land.prepare_fill(region, Block::AIR, &|_| Ok(())).unwrap_err().to_string();
    assert!(refusal(cuboid(0, [0; 3], [edge, 0, 0])).contains("outside the world"));
    assert!(refusal(cuboid(-12, [i64::MIN; 3], [i64::MAX; 3])).contains("outside the world"));
    assert!(refusal(cuboid(0, [0; 3], [9999; 3])).contains("the limit is 2097152"));
    assert!(
        land.prepare_rule(cuboid(0, [0; 3], [1024; 3]), |_, _| None, &|_| Ok(()))
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
    assert!(land.set(Level::BLOCK, VoxelPos::new(0, -edge - 1, 0), Block::AIR).is_err());
    assert!(land.edits().is_empty());
    for at in [VoxelPos::new(-edge, -edge, -edge), VoxelPos::new(edge - 1, edge - 1, edge - 1)] {
        land.set(Level::BLOCK, at, Block::built_in("lamp")).unwrap();
        assert_eq!(land.block(Level::BLOCK, at).name(), "lamp");
    }
}

#[test]
fn a_rule_sees_the_terrain_with_the_edits_on_it() {
    let land = flat();
    fill(&land, cuboid(0, [0, 0, 0], [0, 0, 0]), "grass");
    let paint =
        |at: VoxelPos, chunk: &Chunk| (chunk.get(at.index()).name() == "grass").then(|| Block::built_in("snow"));
    land.apply(land.prepare_rule(cuboid(0, [-200, -40, -200], [200, 5, 200]), paint, &|_| Ok(())).unwrap());
    let names = [1, 0, -1, -2].map(|y| land.block(Level::BLOCK, VoxelPos::new(0, y, 0)).name());
    assert_eq!(names, ["air", "snow", "snow", "dirt"]);
}

#[test]
fn an_edit_reaches_every_land_that_shares_the_edits() {
    let land = flat();
    let at = VoxelPos::new(3, 900, 3);
    let other = land_of("hills", land.edits().clone());
    assert_eq!(other.block(Level::BLOCK, at), Block::AIR);
    land.set(Level::BLOCK, at, Block::built_in("glass")).unwrap();
    assert_eq!(other.block(Level::BLOCK, at).name(), "glass");
}

#[test]
fn a_tower_that_was_filled_and_then_hollowed_shows_from_afar() {
    let land = flat();
    fill(&land, cuboid(0, [0, 0, 0], [31, 199, 31]), "bricks");
    fill(&land, cuboid(0, [1, 0, 1], [30, 199, 30]), "air");
    for number in 1..=5 {
        assert_eq!(land.block(level(number), VoxelPos::new(0, 100 >> number, 0)).name(), "bricks");
    }
}

#[test]
fn the_sky_stops_at_the_highest_cover_of_any_level_and_height() {
    for (recipe, seed) in [("flat", 1), ("earth", 2), ("islands", 3)] {
        let mut random = Rng::with_seed(seed);
        let land = land_of(recipe, Arc::default());
        for _ in 0..10 {
            let number = random.i32(-1..=6);
            let [a, b] = [0; 2].map(|_| [random.i64(-15..47), random.i64(-400..700), random.i64(-15..47)]);
            let block = ["air", "air", "glass", "planks", "water"][random.usize(..5)];
            fill(&land, cuboid(0, a, b).at_level(level(number)), block);
            let sky = land.sky_from(ChunkKey::new(Level::BLOCK, 0, 0, 0));
            for index in (0..sky.len()).step_by(41) {
                let x = (index % SKY_EDGE) as i64 - 15;
                let z = (index / SKY_EDGE) as i64 - 15;
                let cover = (-1000..1000).rfind(|&y| land.block(Level::BLOCK, VoxelPos::new(x, y, z)).shades());
                assert_eq!(i64::from(sky[index]), cover.map_or(-1000, |y| y + 1), "{recipe} at {x}, {z}");
            }
        }
    }
    let land = flat();
    land.set(Level::BLOCK, VoxelPos::new(0, 1_000_000_000, 0), Block::built_in("planks")).unwrap();
    let sky = land.sky_from(ChunkKey::new(Level::BLOCK, 0, 0, 0));
    assert_eq!(sky[15 * SKY_EDGE + 15..][..2], [1000, 0]);
}

struct Saved(FxHashMap<ChunkKey, Arc<EditChunk>>, Arc<AtomicUsize>);

impl EditSource for Saved {
    fn load(&self, key: ChunkKey) -> Result<Arc<EditChunk>, ReadError> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0
            .get(&key)
            .and_then(|chunk| EditChunk::from_runs(chunk.runs()).map(Arc::new))
            .ok_or_else(|| ReadError::new(std::io::Error::other("a record is missing")))
    }
}

#[test]
fn saved_edits_load_only_as_they_are_needed_and_can_be_removed() {
    let land = flat();
    let loads = Arc::new(AtomicUsize::new(0));
    fill(&land, cuboid(0, [0, 0, 0], [999, 9, 999]), "planks");
    let saved = land.edits().take_dirty().0.into_iter().map(|(key, chunk)| (key, chunk.unwrap())).collect();
    assert!(!land.edits().is_dirty() && saved == contents(land.edits()));

    let opened =
        land_of("flat", Arc::new(Edits::with_source(Box::new(Saved(saved, loads.clone())), land.edits().roots())));
    assert_eq!(opened.block(Level::BLOCK, VoxelPos::new(500, 5, 500)).name(), "planks");
    assert_eq!(loads.load(Ordering::Relaxed), 13);
    for land in [&land, &opened] {
        fill(land, cuboid(6, [1, 0, 1], [3, 0, 3]), "air");
    }
    assert!(contents(opened.edits()) == contents(land.edits()));
    assert_eq!(opened.edits().get(ChunkKey::new(Level::BLOCK, 3, 0, 3)), None);
}

/// Gives the same large chunk for any key.
struct Endless(Arc<EditChunk>);

impl EditSource for Endless {
    fn load(&self, _: ChunkKey) -> Result<Arc<EditChunk>, ReadError> {
        Ok(EditChunk::from_runs(self.0.runs()).unwrap().into())
    }
}

#[test]
fn saved_edits_leave_memory_unless_they_are_in_use_held_or_changed() {
    let cells = ["planks", "bricks"].map(|name| (1, Cell::new(Some(Block::built_in(name)))));
    let chunk = Arc::new(EditChunk::from_runs(cells.into_iter().cycle().take(VOLUME)).unwrap());
    let per_sweep = SWEEP_BYTES / chunk.bytes() + 1;
    let keys: Vec<_> = (0..4 * per_sweep as i64).map(|x| ChunkKey::new(Level::MAX, x, 0, 0)).collect();
    let land = land_of("flat", Arc::new(Edits::with_source(Box::new(Endless(chunk.clone())), keys.clone())));
    let edits = land.edits();
    let [changed, held, busy, idle] = [0, 1, 2, 3].map(|index| keys[index]);
    let watch = |key| Arc::downgrade(&edits.get(key).unwrap());
    land.set(Level::MAX, changed.origin(), Block::AIR).unwrap();
    edits.take_dirty();
    let holder = edits.get(held).unwrap();
    let in_use = watch(busy);
    let read: Vec<_> = keys[3..].iter().map(|&key| watch(key)).inspect(|_| drop(edits.get(busy))).collect();

    assert!(read.iter().filter(|chunk| chunk.strong_count() > 0).count() <= 2 * per_sweep);
    assert!(read[0].strong_count() == 0 && edits.get(idle).unwrap() == chunk);
    assert!(in_use.strong_count() > 0 && Arc::ptr_eq(&holder, &edits.get(held).unwrap()));
    assert_eq!(edits.get(changed).unwrap().get(0).own(), Some(Block::AIR));
}

#[test]
fn a_change_that_was_overtaken_is_dropped_once_edits_cannot_be_read() {
    let lost = ChunkKey::new(Level::MAX, 5, 0, 0);
    let land =
        land_of("flat", Arc::new(Edits::with_source(Box::new(Saved(FxHashMap::default(), Arc::default())), [lost])));
    let late = land.prepare_fill(cuboid(0, [1; 3], [1; 3]), Block::built_in("planks"), &|_| Ok(())).unwrap();
    fill(&land, cuboid(0, [2; 3], [2; 3]), "bricks");
    assert_eq!(land.edits().get(lost), None);
    assert!(land.apply(late).undo.is_empty());
}

#[test]
fn edits_that_cannot_be_read_are_never_overwritten() {
    let root = ChunkKey::new(Level::MAX, 0, 0, 0);
    let land =
        land_of("flat", Arc::new(Edits::with_source(Box::new(Saved(FxHashMap::default(), Arc::default())), [root])));
    assert!(
        land.set(Level::BLOCK, VoxelPos::new(1, 1, 1), Block::AIR)
            .unwrap_err()
            .to_string()
            .contains("a record is missing")
    );
    assert!(!land.edits().is_dirty());
    let cell = Cell::new(Some(Block::AIR));
    assert!(
        [VOLUME - 1, VOLUME + 1, usize::MAX].iter().all(|&length| EditChunk::from_runs([(length, cell)]).is_none())
    );
}

#[test]
fn an_edit_of_any_size_is_found_from_every_level_and_only_in_its_own_area() {
    let generator = Arc::new(Generator::new(&Recipe::built_in("flat").unwrap(), "test").unwrap());
    for edited in [-12, 0, 4].map(|level| Level::BLOCK.offset(level)) {
        let land = Land::new(generator.clone(), Arc::default());
        let place = WorldPos([-700.3, -90.0, 33.0].into());
        land.set(edited, place.voxel(edited), Block::AIR).unwrap();
        let block = edited.max(Level::BLOCK);
        let middle = place.voxel(block).centre(block);
        for level in (0..=12).map(|level| Level::BLOCK.offset(level)) {
            let column = |east: i64| {
                VoxelBox::single(level, VoxelPos(middle.voxel(level).0.with_y(0) + glam::I64Vec3::X * east))
            };
            assert_eq!(land.edits().places(column(0).grown(2)), [middle]);
            assert_eq!(land.edits().places(column(1)), []);
        }
    }
}

fn land_from(text: &str) -> Land {
    let recipe = crate::recipe::Reading::of_text(text, "test").unwrap().recipe;
    Land::new(Arc::new(Generator::new(&recipe, "test").unwrap()), Arc::default())
}

/// Holds the heightmap of a column of chunks to the highest block from y = −1,200 to 200 that gives shade.
fn assert_sky_is_exact(land: &Land, [x, z]: [i64; 2]) {
    let heightmap = land.sky_heightmap([x, z]);
    let chunks: Vec<_> = (-38..7).map(|y| land.chunk(ChunkKey::new(Level::BLOCK, x, y, z))).collect();
    for (index, &found) in heightmap.0.iter().enumerate() {
        let shades = |y: i32| chunks[((y >> 5) + 38) as usize].get((y & 31) as usize * 1024 + index).shades();
        assert_eq!(found, (-1200..200).rfind(|&y| shades(y)).map_or(i32::MIN, |y| y + 1), "{index} of {x}, {z}");
    }
}

#[test]
fn the_sky_of_columns_with_no_cover_is_found_and_is_what_their_blocks_say() {
    for recipe in [
        "(bounds: (x: (-40, 40)))",
        "(bounds: (x: (-3.4, 40.6), z: (5.5, 20.7), y: (-300, 9)))",
        "(rock: \"glass\")",
        "(rock: \"air\")",
        "(rock: \"glass\", soil: [(block: \"grass\", depth: 1)])",
        "(rock: \"glass\", bedrock: -900, bounds: (z: (0, 9)))",
        "(ground: None)",
    ] {
        let land = land_from(recipe);
        let mut random = Rng::with_seed(1);
        for _ in 0..8 {
            [[-1, 0], [1, 0]].into_iter().for_each(|column| assert_sky_is_exact(&land, column));
            let [a, b] = [0; 2].map(|_| [random.i64(-40..70), random.i64(-1000..100), random.i64(0..32)]);
            let number = [0, 0, 2, 6][random.usize(..4)];
            fill(&land, cuboid(0, a, b).at_level(level(number)), ["air", "glass", "planks"][random.usize(..3)]);
        }
    }
}

#[test]
fn a_shaft_through_the_whole_world_is_lit_to_its_bottom() {
    let bottom = -(1 << 30);
    for block in ["air", "glass"] {
        let land = flat();
        fill(&land, cuboid(12, [0, (bottom >> 12) + 1, 0], [0, 5, 0]), block);
        land.set(Level::BLOCK, VoxelPos::new(1, -500_000_000, 0), Block::built_in("planks")).unwrap();
        assert_eq!(land.sky_heightmap([0, 0]).0[..2], [bottom as i32 + 4096, -499_999_999]);
    }
}

#[test]
fn a_cube_of_slate_under_snow_is_snow_from_afar_at_every_size() {
    for number in 1..=5 {
        let land = flat();
        let last = (1 << number) - 1;
        fill(&land, cuboid(0, [0; 3], [last; 3]), "slate");
        fill(&land, cuboid(0, [0, last, 0], [last; 3]), "snow");
        fill(&land, cuboid(0, [last; 3], [last; 3]), "sand");
        assert_eq!(land.block(level(number), VoxelPos::default()).name(), "snow", "level {number}");
    }
    // The slate is placed as coarse voxels here, and only the snow is finer.
    let land = flat();
    fill(&land, cuboid(2, [0; 3], [1; 3]), "slate");
    fill(&land, cuboid(0, [0, 7, 0], [7; 3]), "snow");
    assert_eq!(land.block(level(3), VoxelPos::default()).name(), "snow");
}

#[test]
fn a_pit_shows_from_afar_until_it_is_roofed() {
    let land = flat();
    let from_afar = || land.block(level(4), VoxelPos::new(1, -1, 1)).name();
    fill(&land, cuboid(0, [0, -40, 0], [63, -2, 63]), "air");
    assert_eq!(from_afar(), "grass");
    assert_eq!(land.block(level(4), VoxelPos::new(1, -2, 1)), Block::AIR);
    fill(&land, cuboid(0, [0, -1, 0], [63, -1, 63]), "air");
    assert_eq!(from_afar(), "air");
    // The roof lies in another chunk than the voxel that it closes.
    let dirty = fill(&land, cuboid(0, [0, 0, 0], [63, 0, 63]), "bricks").dirty;
    assert_eq!(from_afar(), "bricks");
    assert!(dirty.reshapes(ChunkKey::new(level(4), 0, -1, 0)));
}

#[test]
fn a_chunk_that_is_lost_for_good_does_not_keep_others_hidden() {
    let saved = flat();
    fill(&saved, cuboid(0, [0; 3], [40, 0, 0]), "planks");
    let (edits, source) = FlakySource::reopen(saved.edits());
    let land = land_of("flat", edits);
    let [lost, passing] = [0, 1].map(|x| ChunkKey::new(Level::BLOCK, x, 0, 0));
    source.failing.lock().extend([lost, passing]);
    let names = || [0, 40].map(|x| land.block(Level::BLOCK, VoxelPos::new(x, 0, 0)).name());
    assert_eq!(names(), ["air", "air"]);
    source.failing.lock().remove(&passing);
    for _ in 0..2 {
        land.edits().retry_unreadable();
    }
    assert_eq!(names(), ["air", "planks"]);
    assert_eq!(land.edits().recovered_after(0), [passing]);
    assert!(matches!(land.set(Level::BLOCK, VoxelPos::new(40, 1, 0), Block::AIR), Err(EditError::Unchangeable(_))));
}

#[test]
fn a_change_that_missed_some_edits_is_refused_even_if_they_are_back_when_it_ends() {
    let saved = flat();
    fill(&saved, cuboid(0, [0; 3], [9; 3]), "planks");
    let (edits, source) = FlakySource::reopen(saved.edits());
    let land = land_of("flat", edits);
    source.failing.lock().insert(ChunkKey::new(Level::BLOCK, 0, 0, 0));
    let mend = |_| {
        source.failing.lock().clear();
        land.edits().retry_unreadable();
        Ok(())
    };
    let prepare = || land.prepare_fill(cuboid(0, [1; 3], [1; 3]), Block::AIR, &mend);
    assert!(matches!(prepare(), Err(EditError::Unchangeable(_))));
    assert!(prepare().is_ok());
}
