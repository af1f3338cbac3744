//! Brushes, box operations, copying and pasting.

mod carving;
mod flow;
mod furniture;
mod history;
mod line;
mod mixes;
mod planting;
mod repeats;
mod replay;
mod shapes;

use std::sync::Arc;

use fastrand::Rng;
use glam::I64Vec3;

use super::*;
use crate::world::building::{operations::prepare_cover, operations::prepare_dab, operations::prepare_hollow};
use crate::{
    model::{Model, PlacedModel},
    recipe::Recipe,
    terrain::Generator,
    voxel::{Block, Level, Mix, MixPattern, Turn, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{Census, EditError, Land},
    },
};

/// A flat world whose top block is at y = −1, edited at one level.
pub struct Site {
    pub land: Land,
    pub session: EditSession,
    pub level: Level,
}

impl Site {
    pub const BUILDER: Author = Author::Player(PlayerId(0));

    pub fn new() -> Self {
        Self::at_level(0)
    }

    pub fn at_level(level: i32) -> Self {
        let generator = Generator::new(&Recipe::built_in("flat").unwrap(), "test").unwrap();
        let land = Land::new(Arc::new(generator), Arc::default());
        Self { land, session: EditSession::default(), level: Level::new(level).unwrap() }
    }

    pub fn region(&self, from: [i64; 3], to: [i64; 3]) -> VoxelBox {
        VoxelBox::new(self.level, VoxelPos(from.into()), VoxelPos(to.into()))
    }

    pub fn make(&mut self, change: Result<Change, EditError>) -> &mut Self {
        self.session.make(Site::BUILDER, &self.land, change.unwrap(), None);
        self
    }

    pub fn fill(&mut self, from: [i64; 3], to: [i64; 3], name: &str) -> &mut Self {
        self.make(self.land.prepare_fill(self.region(from, to), Block::named(name).unwrap(), &|_| Ok(())))
    }

    pub fn perform(&mut self, edit: &WorldEdit) -> &mut Self {
        self.session.commit(Site::BUILDER, &self.land, edit.prepare(&self.land, &|_| Ok(())).unwrap()).unwrap();
        self
    }

    pub fn settle(&mut self) -> &mut Self {
        for _ in 0..2000 {
            if self.session.is_at_rest(&self.land) {
                return self;
            }
            self.session.flow(&self.land).unwrap();
        }
        panic!("it never comes to rest");
    }

    pub fn copy(&self, from: [i64; 3], to: [i64; 3]) -> Model {
        Model::copy(&self.land, self.region(from, to), &|_| Ok(())).unwrap()
    }

    pub fn block(&self, at: VoxelPos) -> Block {
        self.land.block(self.level, at)
    }

    pub fn name(&self, at: [i64; 3]) -> &'static str {
        self.block(VoxelPos(at.into())).name()
    }

    pub fn count(&self, from: [i64; 3], to: [i64; 3], name: &str) -> u64 {
        Census::take(&self.land, self.region(from, to), &|_| {}).unwrap().blocks.get(name).copied().unwrap_or(0)
    }

    pub fn hash(&self, from: [i64; 3], to: [i64; 3]) -> String {
        Census::take(&self.land, self.region(from, to), &|_| {}).unwrap().hash
    }

    fn dab(&mut self, shape: BrushShape, size: u16, centre: [i64; 3], dab: Dab, stroke: Option<Stroke>) -> &mut Self {
        let brush = Brush { shape, size };
        let change = prepare_dab(
            &self.land,
            brush,
            &[brush.bounds(self.level, VoxelPos(centre.into()))],
            (dab, &Mask::default()),
            &|_| Ok(()),
        );
        self.session.make(Site::BUILDER, &self.land, change.unwrap(), stroke);
        self
    }
}

#[test]
fn a_ball_is_as_wide_as_its_size_and_round() {
    for size in 1..=64 {
        let brush = Brush { shape: BrushShape::Ball, size };
        let bounds = brush.bounds(Level::BLOCK, VoxelPos::new(-1, 0, 1 << 41));
        let voxels: Vec<_> = bounds.iter().filter(|&at| brush.covers(bounds, at)).collect();
        let reached = voxels.iter().map(|&at| VoxelBox::single(Level::BLOCK, at)).reduce(VoxelBox::union);
        assert_eq!((reached, bounds.size()), (Some(bounds), I64Vec3::splat(size.into())));
        let share = voxels.len() as f64 / bounds.volume();
        assert!(size < 16 || (share / std::f64::consts::FRAC_PI_6 - 1.0).abs() < 0.12, "{size}: {share}");
    }
}

#[test]
fn a_brush_adds_only_to_air_paints_only_solids_and_one_stroke_is_one_step_at_any_level() {
    let bricks = Block::built_in("bricks");
    let stroke = Some(Stroke::default());
    for level in [-12, -4, 0, 4] {
        let mut site = Site::at_level(level);
        site.fill([-9; 3], [9, -1, 9], "stone").fill([-9, 0, -9], [9; 3], "air");
        let (bare, count) = (site.hash([-9; 3], [9; 3]), |site: &Site, name| site.count([-9; 3], [9; 3], name));
        assert_eq!(count(site.dab(BrushShape::Cube, 5, [0; 3], Dab::Add(bricks.into()), stroke), "bricks"), 75);
        let air = count(&site, "air");
        let glass = Dab::Paint(Block::built_in("glass").into());
        assert_eq!(count(site.dab(BrushShape::Cube, 7, [0; 3], glass, stroke), "glass"), 75 + 147);
        assert_eq!(count(site.dab(BrushShape::Ball, 3, [0; 3], Dab::Remove, stroke), "air"), air + 7);
        let built = site.hash([-9; 3], [9; 3]);
        site.session.undo(Site::BUILDER, &site.land);
        assert_eq!(site.hash([-9; 3], [9; 3]), bare);
        site.session.redo(Site::BUILDER, &site.land);
        assert_eq!(site.hash([-9; 3], [9; 3]), built);
    }
}

#[test]
fn a_stroke_that_starts_with_nothing_or_is_undone_midway_does_not_join_an_earlier_step() {
    let mut site = Site::new();
    let stroke = Some(Stroke::default());
    site.fill([0, 50, 0], [0, 50, 0], "lamp").dab(BrushShape::Cube, 3, [0, 20, 0], Dab::Remove, stroke);
    for _ in 0..2 {
        site.dab(BrushShape::Cube, 3, [0; 3], Dab::Remove, stroke);
        site.session.undo(Site::BUILDER, &site.land);
        assert_eq!([site.name([0, 50, 0]), site.name([0, -1, 0])], ["lamp", "grass"]);
    }
}

#[test]
fn replacing_changes_one_kind_and_hollowing_leaves_a_skin() {
    let mut site = Site::new();
    let from = [-20, -40, -20];
    let to = [19, 9, 19];
    let dirt = Mask { only: vec![Block::built_in("dirt")], surface: false };
    let clay = Block::built_in("clay").into();
    site.make(prepare_cover(&site.land, (site.region(from, to), BoxPart::Whole), clay, &dirt, &|_| Ok(())));
    assert_eq!(["dirt", "clay", "grass"].map(|name| site.count(from, to, name)), [0, 4800, 1600]);
    site.make(prepare_hollow(&site.land, site.region(from, to), &|_| Ok(())));
    assert_eq!(site.count([-30, -50, -30], [30, -1, 30], "air"), 38 * 38 * 38);
    assert_eq!(site.count([-19, -39, -19], [18, -2, 18], "air"), 38 * 38 * 38);
}

#[test]
fn a_paste_agrees_with_turning_each_voxel_by_itself() {
    let kinds = ["air", "bricks", "glass", "#102030"];
    for seed in 0..16 {
        let mut site = Site::at_level([0, -4][seed as usize / 8]);
        let mut random = Rng::with_seed(seed);
        let [from, to] = [0; 2].map(|_| [0; 3].map(|_| random.i64(-40..40)));
        for _ in 0..30 {
            let [a, b] = [0; 2].map(|_| [0; 3].map(|_| random.i64(-40..40)));
            site.fill(a, b, kinds[random.usize(..4)]);
        }
        let source = site.region(from, to);
        let model = site.copy(from, to);
        let turns = seed % 4;
        let air = [Air::Skipped, Air::Pasted][seed as usize / 4 % 2];
        let turn = (0..turns).fold(Turn::default(), |turn, _| turn.next());
        let corner = VoxelPos::new(-1007, 45, 2013);
        site.fill([-1100, 0, 2000], [-900, 200, 2200], "planks");
        site.make(prepare_paste(
            &site.land,
            PlacedModel { model: &model, level: site.level, corner, turn },
            (air, &Mask::default()),
            &|_| Ok(()),
        ));
        for at in source.iter() {
            let mut place = at.0 - source.min.0;
            let mut size = source.size();
            for _ in 0..turns {
                // East becomes south.
                place = I64Vec3::new(size.z - 1 - place.z, place.y, place.x);
                size = I64Vec3::new(size.z, size.y, size.x);
            }
            let kept = site.block(at) == Block::AIR && air == Air::Skipped;
            assert_eq!(
                site.block(VoxelPos(corner.0 + place)).name(),
                if kept { "planks" } else { site.block(at).name() }
            );
        }
    }
}

#[test]
fn a_paste_that_leaves_the_world_is_refused() {
    let site = Site::new();
    let model = site.copy([0, -2, 0], [1, -1, 1]);
    for x in [(1 << 30) - 1, i64::MAX, i64::MIN] {
        let placed = PlacedModel { corner: VoxelPos::new(x, 0, 0), ..PlacedModel::at_origin(&model) };
        assert!(
            prepare_paste(&site.land, placed, (Air::Skipped, &Default::default()), &|_| Ok(()))
                .unwrap_err()
                .to_string()
                .contains("outside the world")
        );
    }
}

#[test]
fn a_preview_is_the_outside_of_a_model_and_coarser_for_a_large_one() {
    let site = Site::new();
    let small = ModelPreview::of(&site.copy([0, -5, 0], [4, 9, 4]), &|_| Ok(())).unwrap();
    assert_eq!((small.step, small.cubes.len()), (1, 125 - 27));
    let large = ModelPreview::of(&site.copy([0, -8, 0], [399, 0, 399]), &|_| Ok(())).unwrap();
    assert_eq!((large.step, large.cubes.len()), (4, 100 * 100 * 2));
    assert!(large.cubes.iter().all(|(at, block)| (at.y == 4) == (block.name() == "grass")));
}

#[test]
fn a_hill_hollowed_to_a_skin_of_one_block_is_a_hill_from_afar_and_one_dug_away_is_gone() {
    for name in ["hills", "earth"] {
        let generator = Arc::new(Generator::new(&Recipe::built_in(name).unwrap(), "test").unwrap());
        let middle = generator.spawn().feet.voxel(Level::BLOCK).0;
        let [bare, hollowed, dug] = [0; 3].map(|_| Land::new(generator.clone(), Arc::default()));
        let region = VoxelBox::new(Level::BLOCK, VoxelPos(middle - 128), VoxelPos(middle + 127));
        hollowed.apply(prepare_hollow(&hollowed, region, &|_| Ok(())).unwrap());
        let dig =
            |at: VoxelPos, chunk: &crate::voxel::Chunk| (chunk.get(at.index()) != Block::AIR).then_some(Block::AIR);
        dug.apply(dug.prepare_rule(region, dig, &|_| Ok(())).unwrap());
        for level in (1..=5).map(|number| Level::BLOCK.offset(number)) {
            let inner = region.at_level(level).grown(-1);
            let top = |land: &Land, at: VoxelPos| {
                (inner.min.0.y..=inner.max.0.y).rfind(|&y| land.block(level, VoxelPos(at.0.with_y(y))).is_opaque())
            };
            let columns: Vec<_> = inner.iter().take_while(|at| at.0.y == inner.min.0.y).collect();
            let holes = columns.iter().filter(|&&at| top(&hollowed, at) < top(&bare, at).map(|y| y - 1)).count();
            assert_eq!(holes, 0, "{name} at {level:?}");
            let emptied = |land: &Land, at: VoxelPos| {
                land.edits().get(at.chunk(level)).is_some_and(|chunk| chunk.get(at.index()).is_mostly_emptied())
            };
            let is_air = |land: &Land, at: VoxelPos| land.block(level, at) == Block::AIR;
            assert!(
                inner.iter().any(|at| emptied(&hollowed, at) && is_air(&hollowed, at)),
                "the hollow is still there"
            );
            assert!(inner.grown(-2).iter().all(|at| !emptied(&dug, at) || is_air(&dug, at)), "{name} at {level:?}");
            let key = VoxelPos(middle >> level.get()).chunk(level);
            let mut padded = vec![Block::AIR; 34 * 34 * 34];
            assert_eq!(hollowed.fill(key, crate::terrain::Depth::Full, &mut padded), None);
            assert!(key.voxels().grown(1).iter().zip(padded).all(|(at, block)| hollowed.block(level, at) == block));
        }
    }
}
