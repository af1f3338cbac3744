//! Planting, and the masks of the tools that work on the ground.

use super::*;
use crate::voxel::{DetailBox, Side};

#[test]
fn every_tree_and_structure_of_terra_can_be_planted_and_undone() {
    let generator = Arc::new(Generator::new(&Recipe::built_in("terra").unwrap(), "test").unwrap());
    let mut site = Site { land: Land::new(generator.clone(), Arc::default()), ..Site::new() };
    let kinds: Vec<_> = generator.plantable().collect();
    assert!(kinds.contains(&("village", true)) && kinds.iter().filter(|kind| !kind.1).count() > 8, "{kinds:?}");
    let ([from, to], foot) = ([[-16, 8992, -16], [15, 9023, 15]], VoxelPos::new(0, 9000, 0));
    for (name, _) in kinds {
        let planting =
            Planting { feature: name.into(), level: site.level, feet: vec![foot], look: Side::East, variant: 1 };
        site.perform(&WorldEdit::Plant { planting, mask: Mask::default(), stroke: None });
        assert!(site.count(from, to, "air") < 32 * 32 * 32, "{name}");
        assert!(site.perform(&WorldEdit::Undo).land.edits().is_empty());
    }
}

#[test]
fn a_mask_keeps_planting_sculpting_and_the_chisel_off_other_blocks() {
    let recipe = Recipe::from_ron(
        r#"(soil: [(block: "grass")], features: [(name: "oak", shape: Oak, size: (8, 9), height: (900, 999))])"#,
    );
    let generator = Generator::new(&recipe.unwrap(), "test").unwrap();
    let mut site = Site { land: Land::new(Arc::new(generator), Arc::default()), ..Site::new() };
    site.fill([0, -3, -40], [40, -1, 40], "sand");
    let (level, mask) = (site.level, Mask { only: vec![Block::built_in("sand")], surface: false });
    let feet = vec![VoxelPos::new(-20, 0, 20), VoxelPos::new(20, 0, 20)];
    let planting = Planting { feature: "oak".into(), level, feet, look: Side::East, variant: 1 };
    site.perform(&WorldEdit::Plant { planting, mask: mask.clone(), stroke: None });
    assert_eq!([-20, 20].map(|x| site.name([x, 0, 20])), ["air", "log"]);
    for counter in 0..8 {
        let brush = SculptBrush {
            sculpt: Sculpt::Raise,
            level,
            centre: VoxelPos::new(0, -1, 0),
            size: 12,
            strength: 8,
            counter,
        };
        site.perform(&WorldEdit::Sculpt { brush, mask: mask.clone(), stroke: None });
    }
    assert_eq!([-1, 0].map(|x| site.name([x, 0, 0]) == "air"), [true, false]);
    let is_carved = [-1, 0].map(|x| {
        let piece = Piece { level, at: VoxelPos::new(x, -1, -30), part: DetailBox { min: [0; 3], max: [8; 3] } };
        site.perform(&WorldEdit::Chisel { piece, block: Block::AIR, mask: mask.clone(), stroke: None })
            .land
            .is_carved(level, piece.at)
    });
    assert_eq!(is_carved, [false, true]);
}
