//! The chisel, and what carving leaves in the land.

use super::*;
use crate::voxel::{Detail, DetailBox, Side};

impl Site {
    pub fn chisel(&mut self, at: [i64; 3], min: [u8; 3], width: u8, name: &str) -> &mut Self {
        let part = DetailBox { min, max: min.map(|at| at + width) };
        let piece = Piece { level: self.level, at: VoxelPos(at.into()), part };
        self.edit(WorldEdit::Chisel {
            piece,
            block: Block::named(name).unwrap(),
            mask: Default::default(),
            stroke: None,
        })
    }

    fn model(&self, at: [i64; 3]) -> Arc<Detail> {
        self.land.model(self.level, VoxelPos(at.into()))
    }

    fn is_carved(&self, at: [i64; 3]) -> bool {
        self.land.is_carved(self.level, VoxelPos(at.into()))
    }

    fn on_hills() -> (Self, impl Iterator<Item = [i64; 3]>) {
        let mut site = Self::new();
        let generator = Generator::new(&Recipe::built_in("hills").unwrap(), "test").unwrap();
        site.land = Land::new(Arc::new(generator), Arc::default());
        let top = |x| (-200..200).rev().map(|y| [x, y, 7]).find(|&at| site.block(VoxelPos(at.into())).is_solid());
        let tops: Vec<_> = (0..40).step_by(2).filter_map(top).collect();
        (site, tops.into_iter())
    }
}

#[test]
fn finer_edits_show_one_step_up_at_every_size() {
    for level in [0, -4, -8] {
        let mut site = Site::at_level(level - 4);
        site.fill([-48, 0, -64], [-33, 47, -49], "air").fill([-40, 0, -60], [-37, 40, -57], "planks");
        site.level = Level::new(level).unwrap();
        assert_eq!([0, 1, 2].map(|y| site.model([-3, y, -4]).filled), [256, 256, 144]);
    }
}

#[test]
fn a_block_carved_to_nothing_is_plain_air_and_one_filled_in_again_is_a_plain_block() {
    let mut site = Site::new();
    let at = [-1, 3, 31];
    let corners = || (0..8).map(|corner| [0, 1, 2].map(|axis| (corner >> axis & 1) * 8));
    site.put(at, "bricks").chisel(at, [4; 3], 4, "air");
    assert_eq!((site.model(at).filled, site.is_carved(at)), (4096 - 64, true));
    site.chisel(at, [0; 3], 8, "bricks");
    assert_eq!((site.name(at), site.is_carved(at)), ("bricks", false));
    for min in corners() {
        _ = site.chisel(at, min, 8, "air");
    }
    assert_eq!((site.name(at), site.is_carved(at)), ("air", false));
    assert!(site.land.detailed(VoxelPos(at.into()).chunk(site.level)).details().is_empty());
    for eighths in 1..=8 {
        assert_eq!(site.edit(WorldEdit::Undo).model(at).filled, eighths * 512);
    }
    for _ in 0..3 {
        _ = site.edit(WorldEdit::Undo);
    }
    assert!(site.land.edits().is_empty());
}

#[test]
fn natural_ground_keeps_its_outline_under_the_chisel() {
    let (mut site, tops) = Site::on_hills();
    let mut were_smooth = 0;
    for [x, y, z] in tops {
        were_smooth += u32::from(site.count_within([x, y, z], -4, "air") > 0);
        assert_eq!(site.chisel([x, y, z], [0; 3], 2, "air").model([x, y, z]).filled, 4096 - 8);
        assert_eq!(site.chisel([x, y + 1, z], [0; 3], 2, "gold").model([x, y + 1, z]).filled, 8);
    }
    assert!(were_smooth > 3);
}

#[test]
fn a_block_placed_on_natural_ground_does_not_hover_when_the_player_shrinks() {
    let (mut site, tops) = Site::on_hills();
    for [x, y, z] in tops {
        let at = VoxelPos::new(x, y + 1, z);
        let placing =
            Placing { level: site.level, at, side: Side::Up, look: Side::North, is_high: false, is_right: false };
        site.edit(WorldEdit::Place { placing, block: Block::built_in("bricks"), stroke: None });
        let under =
            |n: i64| site.land.block(Level::new(-4).unwrap(), VoxelPos(at.0 * 16 + I64Vec3::new(n % 16, -1, n / 16)));
        assert!(site.block(at).name() == "bricks" && (0..256).all(|n| under(n).is_solid()));
    }
}

#[test]
fn a_block_that_a_shrunken_player_places_on_natural_ground_does_not_hover_at_the_next_size() {
    let (mut site, tops) = Site::on_hills();
    site.level = Level::new(-4).unwrap();
    let mut had_gaps = 0;
    for [x, y, z] in tops {
        let column = (16 * y - 32..16 * y + 48).map(|y| VoxelPos::new(16 * x, y, 16 * z));
        let at = column.rev().find(|&at| site.block(at).is_solid()).unwrap().step(Side::Up);
        let under = |n: i64| VoxelPos(at.0 * 16 + I64Vec3::new(n % 16, -1, n / 16));
        let is_borne = |site: &Site| (0..256).all(|n| site.land.block(Level::new(-8).unwrap(), under(n)).is_solid());
        had_gaps += u32::from(!is_borne(&site));
        let placing =
            Placing { level: site.level, at, side: Side::Up, look: Side::North, is_high: false, is_right: false };
        site.edit(WorldEdit::Place { placing, block: Block::built_in("bricks"), stroke: None });
        assert!(site.block(at).name() == "bricks" && is_borne(&site), "{at:?}");
    }
    assert!(had_gaps > 3, "{had_gaps}");
}

#[test]
fn the_chisel_keeps_a_shapes_joins_and_what_was_carved_finer_still() {
    let mut site = Site::new();
    site.put([0; 3], "planks_fence").put([1, 0, 0], "stone").chisel([0; 3], [6, 15, 6], 1, "air").put([1, 0, 0], "air");
    assert_eq!(site.model([0; 3]).filled, 256 + 72 - 1);
    let finest = Level::new(-8).unwrap();
    let speck = VoxelPos::new(128, 10, 128);
    site.make(site.land.prepare_voxels(finest, [(speck, Block::built_in("gold"))])).chisel(
        [0; 3],
        [9, 15, 9],
        1,
        "air",
    );
    assert_eq!(site.land.block(finest, speck).name(), "gold");
    let piece = Piece { level: Level::MIN, at: VoxelPos::default(), part: DetailBox::WHOLE };
    assert!(matches!(prepare_chisel(&site.land, piece, Block::AIR), Err(EditError::TooFineToCarve)));
}

#[test]
fn a_paste_puts_its_carving_in_place_of_what_was_there_and_undo_brings_that_back() {
    let mut site = Site::new();
    site.chisel([0, 5, 0], [1, 2, 3], 1, "gold").put([9, 0, 0], "stone").chisel([9, 0, 0], [8; 3], 8, "air");
    let model = Arc::new(site.copy([0, 5, 0], [0, 5, 0]));
    let before = site.model([9, 0, 0]);
    let corner = VoxelPos::new(9, 0, 0);
    let turn = Turn::default();
    site.edit(WorldEdit::Paste { model, level: site.level, corner, turn, air: Air::Skipped, mask: Mask::default() });
    assert_eq!(site.model([9, 0, 0]), site.model([0, 5, 0]));
    assert_eq!(site.edit(WorldEdit::Undo).model([9, 0, 0]), before);
}

#[test]
fn the_piece_that_is_added_lies_against_the_face_that_is_aimed_at() {
    let mut site = Site::new();
    site.put([0; 3], "stone_slab");
    let aimed = site.aim_at([0.3, 0.5, 0.8], glam::DVec3::NEG_Y);
    assert_eq!([Piece::at(&aimed, 4), Piece::before(&aimed, 4)].map(|piece| piece.part.min), [[4, 4, 12], [4, 8, 12]]);
    let aimed = site.aim_at([0.0, 0.2, 0.8], glam::DVec3::X);
    assert_eq!(
        (Piece::before(&aimed, 2).at, Piece::before(&aimed, 2).part.min),
        (VoxelPos::new(-1, 0, 0), [14, 2, 12])
    );
}

#[test]
fn a_block_that_is_cut_and_pasted_with_a_turn_keeps_carving_of_every_depth() {
    let mut site = Site::new();
    site.put([0, 5, 0], "marble").level = Level::new(-8).unwrap();
    site.fill([3, 1290, 200], [3, 1290, 200], "air").level = Level::MIN;
    site.fill([100, 20_500, 7], [100, 20_500, 7], "gold").level = Level::BLOCK;
    let model = site.copy([0, 5, 0], [0, 5, 0]);
    site.fill([0, 5, 0], [0, 5, 0], "air");
    let turn = Turn::default().next();
    let placed = PlacedModel { model: &model, level: Level::BLOCK, corner: VoxelPos::new(2, 5, 0), turn };
    site.make(prepare_paste(&site.land, placed, (Air::Skipped, &Default::default()), &|_| Ok(()))).level =
        Level::new(-8).unwrap();
    assert_eq!([[512 + 55, 1290, 3], [512 + 56, 1290, 3]].map(|at| site.name(at)), ["air", "marble"]);
    site.level = Level::MIN;
    assert_eq!([[8192 + 4088, 20_500, 100], [100, 20_500, 7]].map(|at| site.name(at)), ["gold", "air"]);
}
