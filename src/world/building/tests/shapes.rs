//! Shaped blocks in the land: what they are at other levels, and placing, opening and breaking them.

use glam::DVec3;

use super::*;
use crate::{
    voxel::{WorldPos, direction},
    world::land::{Aimed, Precision},
};

impl Site {
    pub fn edit(&mut self, edit: WorldEdit) -> &mut Self {
        self.session.commit(Site::BUILDER, &self.land, edit.prepare(&self.land, &|_| Ok(())).unwrap()).unwrap();
        self
    }

    pub fn put(&mut self, at: [i64; 3], name: &str) -> &mut Self {
        self.fill(at, at, name)
    }

    /// How many voxels of `level` within a block are of a kind.
    pub fn count_within(&self, at: [i64; 3], level: i32, name: &str) -> u64 {
        let region = self.region(at, at).at_level(Level::new(level).unwrap());
        Census::take(&self.land, region, &|_| {}).unwrap().blocks.get(name).copied().unwrap_or(0)
    }

    /// What is met on looking along `forward` at a point, from just before it.
    pub fn aim_at(&self, point: [f64; 3], forward: DVec3) -> Aimed {
        self.land
            .aim(WorldPos(DVec3::from(point) - forward * 0.3), forward, 4.0, self.level, Precision::Outline)
            .unwrap()
    }

    fn click(&mut self, point: [f64; 3], [yaw, pitch]: [f64; 2], name: &str) -> &mut Self {
        let forward = direction(yaw, pitch);
        let block = Block::named(name).unwrap();
        let placing = Placing::new(&self.aim_at(point, forward), forward, block);
        self.edit(WorldEdit::Place { placing, block, stroke: None })
    }
}

#[test]
fn at_finer_levels_a_shape_is_its_material_and_at_coarser_ones_it_counts_by_how_full_it_is() {
    let mut site = Site::new();
    site.put([-1, 0, -1], "stone_slab[type=top]").put([32, 0, 5], "planks_stairs[facing=east]");
    for (level, slab, stairs) in [(-1, 4, 6), (-4, 2048, 3072), (-6, 2048 * 64, 3072 * 64)] {
        let counts =
            [([-1, 0, -1], "stone"), ([32, 0, 5], "planks")].map(|(at, name)| site.count_within(at, level, name));
        assert_eq!(counts, [slab, stairs]);
    }
    assert_eq!(site.land.block(Level::new(-12).unwrap(), VoxelPos::new(-9, 2048, -9)).name(), "stone");
    assert_eq!(site.land.block(Level::new(-12).unwrap(), VoxelPos::new(-9, 2047, -9)).name(), "air");
    site.fill([0, 4, 0], [3, 4, 3], "tiles_slab").fill([8, 4, 0], [11, 4, 3], "torch");
    let coarse = |x| site.land.block(Level::new(1).unwrap(), VoxelPos::new(x, 2, 0)).name();
    assert_eq!([coarse(0), coarse(4)], ["tiles", "air"]);
}

#[test]
fn a_fence_gains_an_arm_at_every_level_when_a_block_comes_across_a_chunk_border() {
    let mut site = Site::new();
    let at = [31, 0, 0];
    let filled = |site: &Site| site.land.model(Level::BLOCK, VoxelPos::new(31, 0, 0)).filled;
    assert_eq!((site.put(at, "planks_fence").count_within(at, -4, "planks"), filled(&site)), (256, 256));
    assert_eq!((site.put([32, 0, 0], "stone").count_within(at, -4, "planks"), filled(&site)), (256 + 72, 256 + 72));
}

#[test]
fn a_recipes_shapes_are_models_at_level_0_and_their_material_elsewhere() {
    let recipe = Recipe::from_ron("(ground: 0, rock: \"stone_slab\")").unwrap();
    let mut site = Site::new();
    site.land = Land::new(Arc::new(Generator::new(&recipe, "test").unwrap()), Arc::default());
    assert_eq!((site.name([3, -9, 3]), site.count_within([3, -9, 3], -4, "stone")), ("stone_slab", 2048));
    assert_eq!(site.land.model(Level::BLOCK, VoxelPos::new(3, -9, 3)).filled, 2048);
    assert_eq!(site.land.block(Level::new(2).unwrap(), VoxelPos::new(3, -9, 3)).name(), "stone");
}

#[test]
fn placing_turns_a_shape_by_the_look_and_the_click() {
    let floor = [0.5, 0.0, 0.5];
    let east_down = [90.0, -60.0];
    let low_wall = [0.5, 0.2, 0.0];
    let high_wall = [0.5, 0.8, 0.0];
    let north = [0.0, 0.0];
    for (point, look, name, placed) in [
        (floor, east_down, "planks_stairs", "planks_stairs[facing=east]"),
        (high_wall, north, "planks_stairs", "planks_stairs[half=top]"),
        (low_wall, north, "stone_slab[type=top]", "stone_slab"),
        (high_wall, north, "stone_slab", "stone_slab[type=top]"),
        (low_wall, north, "log", "log[axis=z]"),
        (floor, east_down, "log[axis=x]", "log"),
        (floor, east_down, "torch", "torch"),
        (low_wall, north, "torch", "torch[facing=south]"),
        (low_wall, north, "planks_ladder", "planks_ladder[facing=south]"),
        (floor, east_down, "planks_ladder", "air"),
        (high_wall, north, "planks_trapdoor", "planks_trapdoor[facing=south,half=top]"),
    ] {
        assert_eq!(Site::new().put([0, 0, -1], "stone").click(point, look, name).name([0, 0, 0]), placed);
    }
    let mut site = Site::new();
    site.click(floor, east_down, "stone_slab").click([0.5, 0.5, 0.5], east_down, "stone_slab");
    assert_eq!([site.name([0, 0, 0]), site.name([0, 1, 0])], ["stone", "air"]);
    site.put([0, 3, 0], "stone").click([0.5, 3.0, 0.5], [0.0, 80.0], "lantern");
    assert_eq!(site.name([0, 2, 0]), "lantern[hanging=true]");
}

#[test]
fn a_door_has_two_halves_that_open_and_go_together_and_pairs_with_its_neighbour() {
    let mut site = Site::new();
    let north_down = [0.0, -60.0];
    let halves = |site: &Site, x| [0, 1].map(|y| site.name([x, y, 0]));
    site.click([0.2, 0.0, 0.5], north_down, "planks_door").click([1.2, 0.0, 0.5], north_down, "planks_door");
    assert_eq!(halves(&site, 0), ["planks_door", "planks_door[half=upper]"]);
    assert_eq!(site.name([1, 0, 0]), "planks_door[hinge=right]");
    site.edit(WorldEdit::Toggle { level: Level::BLOCK, at: VoxelPos::new(0, 1, 0) });
    assert_eq!(halves(&site, 0), ["planks_door[open=true]", "planks_door[half=upper,open=true]"]);
    site.edit(WorldEdit::Break { level: Level::BLOCK, at: VoxelPos::new(0, 0, 0), stroke: None });
    assert_eq!(halves(&site, 0), ["air"; 2]);
    site.put([5, 1, 0], "stone").click([5.5, 0.0, 0.5], north_down, "planks_door");
    assert_eq!(halves(&site, 5), ["air", "stone"]);
}

#[test]
fn undo_and_redo_pass_over_the_opening_of_a_door() {
    let mut site = Site::new();
    let toggle = WorldEdit::Toggle { level: Level::BLOCK, at: VoxelPos::new(0, 0, 0) };
    let both = |site: &Site| [site.name([0, 0, 0]), site.name([3, 0, 0])];
    site.click([0.2, 0.0, 0.5], [0.0, -60.0], "planks_door").put([3, 0, 0], "stone");
    assert_eq!(both(site.edit(toggle.clone()).edit(WorldEdit::Undo)), ["planks_door[open=true]", "air"]);
    assert_eq!(both(site.edit(toggle.clone()).edit(WorldEdit::Redo)), ["planks_door", "stone"]);
    site.edit(toggle).edit(WorldEdit::Undo).edit(WorldEdit::Undo);
    assert!(site.land.edits().is_empty());
}

#[test]
fn a_torch_falls_off_with_its_wall_and_comes_back_with_it_and_sand_in_a_shape_stays_up() {
    let mut site = Site::new();
    site.put([0, 2, 0], "stone").put([1, 2, 0], "torch[facing=east]").put([0, 3, 0], "sand_slab").settle();
    assert_eq!(site.name([1, 2, 0]), "torch[facing=east]");
    site.put([0, 2, 0], "air").settle();
    assert_eq!([site.name([1, 2, 0]), site.name([0, 3, 0])], ["air", "sand_slab"]);
    assert_eq!(site.edit(WorldEdit::Undo).settle().name([1, 2, 0]), "torch[facing=east]");
}

/// Shapes and carvings from 0, 0, 0 to 3, 2, 2, with no symmetry.
fn house() -> Site {
    let mut site = Site::new();
    site.fill([0, 0, 0], [0, 1, 2], "bricks").put([1, 1, 1], "torch[facing=east]").put([1, 0, 2], "planks_fence");
    site.put([2, 0, 0], "planks_door[hinge=right,open=true]")
        .put([2, 1, 0], "planks_door[half=upper,hinge=right,open=true]");
    site.put([0, 2, 0], "tiles_stairs[facing=east]")
        .put([1, 2, 0], "tiles_stairs[facing=south]")
        .put([3, 0, 1], "log[axis=x]");
    site.chisel([0, 1, 2], [0, 8, 12], 4, "air").chisel([3, 2, 2], [3, 5, 9], 1, "gold");
    site
}

#[test]
fn a_house_that_is_turned_or_mirrored_is_the_same_house_voxel_for_voxel_and_its_torch_stays_up() {
    let mut site = house();
    let model = Arc::new(site.copy([0, 0, 0], [3, 2, 2]));
    let fine = Level::new(-4).unwrap();
    let original = site.region([0, 0, 0], [3, 2, 2]).at_level(fine);
    for number in 0..8 {
        let turn = Turn::new(number, number >= 4);
        let corner = VoxelPos::new(30 + 8 * i64::from(number), 0, -2);
        site.edit(WorldEdit::Paste {
            model: model.clone(),
            level: Level::BLOCK,
            corner,
            turn,
            air: Air::Skipped,
            mask: Mask::default(),
        })
        .settle();
        for at in original.iter() {
            let pasted = VoxelPos(corner.0 * 16 + turn.place(at.0, original.size()));
            assert_eq!(site.land.block(fine, pasted), site.land.block(fine, at).turned(turn), "{turn:?} {at:?}");
        }
    }
}

#[test]
fn a_house_that_is_copied_and_turned_four_times_or_mirrored_twice_is_as_it_was() {
    let fine = Level::new(-4).unwrap();
    let voxels = |site: &Site, region: VoxelBox| {
        region.at_level(fine).iter().map(|at| site.land.block(fine, at)).collect::<Vec<_>>()
    };
    let mirror = |axis: usize| Turn::default().mirrored_along(axis);
    for (turn, steps) in [(Turn::default().next(), 4), (mirror(0), 2), (mirror(2), 2)] {
        let mut site = house();
        let mut region = site.region([0, 0, 0], [3, 2, 2]);
        let original = voxels(&site, region);
        for step in 1..=steps {
            let model = Arc::new(site.copy(region.min.coordinates(), region.max.coordinates()));
            let corner = VoxelPos::new(10 * step, 0, -2);
            site.edit(WorldEdit::Paste {
                model,
                level: Level::BLOCK,
                corner,
                turn,
                air: Air::Skipped,
                mask: Mask::default(),
            })
            .settle();
            region = VoxelBox::new(Level::BLOCK, corner, VoxelPos(corner.0 + turn.size(region.size()) - 1));
            assert_eq!(voxels(&site, region) == original, step == steps, "{turn:?}, step {step}");
        }
        // The torch, the halves of the door, the stairs and the log.
        for [x, y, z] in [[1, 1, 1], [2, 0, 0], [2, 1, 0], [0, 2, 0], [1, 2, 0], [3, 0, 1]] {
            assert_eq!(site.name([x + 10 * steps, y, z - 2]), site.name([x, y, z]), "{turn:?}");
        }
    }
}
