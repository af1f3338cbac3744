//! Moving, stacking, mirroring, and finding what is connected.

use super::*;
use crate::voxel::{Detail, Side, WorldPos};

/// A row of a carving, stairs and bricks, from x = 30 on.
fn with_row() -> (Site, Arc<Detail>) {
    let mut site = Site::new();
    let model = Detail::from_fn(|[x, y, _]| if x < y { Block::built_in("gold") } else { Block::AIR });
    let carving = vec![(VoxelPos::new(30, 0, 0), model.clone())];
    site.make(site.land.with_carvings(Change::default(), Level::BLOCK, carving));
    site.fill([31, 0, 0], [31, 0, 0], "planks_stairs[facing=east]").fill([32, 0, 0], [32, 0, 0], "bricks");
    (site, model)
}

#[test]
fn a_box_moves_onto_itself_and_stacks_with_its_carving_in_one_step() {
    let (mut site, model) = with_row();
    let before = site.hash([20, -2, -2], [50, 2, 2]);
    let region = site.region([30, 0, 0], [32, 0, 0]);
    let carving = |site: &Site, x| site.land.model(Level::BLOCK, VoxelPos::new(x, 0, 0));
    site.perform(&WorldEdit::Move { region, side: Side::East, distance: 1 });
    assert_eq!([30, 32, 33].map(|x| site.name([x, 0, 0])), ["air", "planks_stairs[facing=east]", "bricks"]);
    assert!(carving(&site, 31) == model && carving(&site, 30).filled == 0);
    assert_eq!(site.perform(&WorldEdit::Undo).hash([20, -2, -2], [50, 2, 2]), before);

    site.perform(&WorldEdit::Stack { region, side: Side::West, count: 3 });
    assert!([21, 24, 27, 30].iter().all(|&x| carving(&site, x) == model && site.name([x + 2, 0, 0]) == "bricks"));
    assert_eq!(site.count([0; 3], [50; 3], "bricks"), 4);
    assert_eq!(site.perform(&WorldEdit::Undo).hash([20, -2, -2], [50, 2, 2]), before);
}

#[test]
fn every_mirrored_tool_leaves_the_land_symmetrical() {
    let stairs = Block::named("planks_stairs[facing=east]").unwrap();
    let (level, from, to) = (Level::BLOCK, VoxelPos::new(3, 0, 4), VoxelPos::new(9, 0, 4));
    let (mix, mask) = (Mix::from(stairs), Mask::default);
    let brush = Brush { shape: BrushShape::Cube, size: 2 };
    let placing = Placing { level, at: from, side: Side::Up, look: Side::East, is_high: false, is_right: false };
    let course = Course { kind: CourseKind::Wall, level, points: vec![from, to], width: 2, height: 2 };
    let model = Arc::new(with_row().0.copy([31, 0, 0], [32, 0, 0]));
    for edit in [
        WorldEdit::Place { placing, block: stairs, stroke: None },
        WorldEdit::Brush {
            brush,
            path: vec![brush.bounds(level, from)],
            dab: Dab::Add(mix),
            mask: mask(),
            stroke: None,
        },
        WorldEdit::Line { line: BrushLine { brush, level, from, to }, dab: Dab::Add(mix), mask: mask() },
        WorldEdit::Path { course, mix, mask: mask() },
        WorldEdit::Cover { region: VoxelBox::new(level, from, to), part: BoxPart::Whole, mix, mask: mask() },
        WorldEdit::Paste { model, level, corner: from, turn: Turn::default().next(), air: Air::Skipped, mask: mask() },
    ] {
        let mut site = Site::new();
        // Through the middle of x = 0, and between z = −1 and z = 0.
        let images = Symmetry { centre: WorldPos([0.5, 0.0, 0.0].into()), swaps: [true; 2] }.images(&edit);
        assert_eq!(images.len(), 3);
        images.iter().chain([&edit]).for_each(|edit| _ = site.perform(edit));
        for at in site.region([-12, 0, -12], [12, 3, 12]).iter() {
            let [x, y, z] = at.coordinates();
            let [across, along] = [0, 2].map(|axis| site.block(at).turned(Turn::default().mirrored_along(axis)));
            assert_eq!([site.name([-x, y, z]), site.name([x, y, -1 - z])], [across.name(), along.name()], "{edit:?}");
        }
        assert!(site.count([-12, 0, -12], [12, 3, 12], "air") < 2500);
    }
}

#[test]
fn a_building_is_connected_by_its_edges_but_not_to_its_ground() {
    let mut site = Site::new();
    site.fill([0; 3], [4, 2, 0], "bricks").fill([5, 3, 0], [5, 3, 2], "stone_stairs").fill([9, 0, 0], [9; 3], "planks");
    let found = |at: [i64; 3]| connected_box(&site.land, Level::BLOCK, VoxelPos(at.into()));
    assert_eq!([found([1, 1, 0]), found([0, -1, 0])], [Some(site.region([0; 3], [5, 3, 2])), None]);
}
