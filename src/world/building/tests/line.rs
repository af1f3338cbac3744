//! Cylinders and straight lines.

use super::*;
use crate::world::building::line::prepare_line;

fn line(shape: BrushShape, size: u16, from: [i64; 3], to: [i64; 3]) -> BrushLine {
    BrushLine {
        brush: Brush { shape, size },
        level: Level::BLOCK,
        from: VoxelPos(from.into()),
        to: VoxelPos(to.into()),
    }
}

fn drawn(line: BrushLine, dab: Dab) -> Site {
    let mut site = Site::new();
    site.make(prepare_line(&site.land, line, (dab, &Mask::default()), &|_| Ok(())));
    site
}

#[test]
fn a_cylinder_is_the_same_disc_at_every_height_and_a_line_of_it_is_a_tower() {
    let bricks = Dab::Add(Block::built_in("bricks").into());
    for (size, disc) in [(1, 1), (2, 4), (3, 5), (4, 12), (5, 21), (7, 37)] {
        let site = drawn(line(BrushShape::Cylinder, size, [0, 10, 0], [0, 39, 0]), bricks);
        assert_eq!(site.count([-9, 0, -9], [9, 60, 9], "bricks"), disc * (29 + u64::from(size)), "{size}");
    }
}

#[test]
fn a_thin_line_has_one_voxel_for_each_step_from_either_end() {
    let mut random = Rng::with_seed(1);
    let lamp = Dab::Add(Block::built_in("lamp").into());
    for _ in 0..12 {
        let [from, to] = [0; 2].map(|_| [random.i64(-40..40), random.i64(0..40), random.i64(-40..40)]);
        let [there, back] = [[from, to], [to, from]].map(|[from, to]| line(BrushShape::Ball, 1, from, to));
        let site = drawn(there, lamp);
        assert_eq!(site.count([-40; 3], [40; 3], "lamp") as i64, there.length());
        assert_eq!([site.name(from), site.name(to)], ["lamp"; 2]);
        assert_eq!(drawn(back, lamp).hash([-40; 3], [40; 3]), site.hash([-40; 3], [40; 3]));
    }
}

#[test]
fn a_line_digs_and_paints_as_a_brush_does() {
    let ditch = line(BrushShape::Cube, 3, [-20, -1, 0], [19, -1, 0]);
    assert_eq!(drawn(ditch, Dab::Remove).count([-40; 3], [40, -1, 40], "air"), 42 * 3 * 2);
    assert_eq!(
        drawn(ditch, Dab::Paint(Block::built_in("gravel").into())).count([-40; 3], [40; 3], "gravel"),
        42 * 3 * 2
    );
}

#[test]
fn a_line_that_leaves_the_world_or_is_too_long_is_refused() {
    let refusal = |x| {
        prepare_line(
            &Site::new().land,
            line(BrushShape::Ball, 9, [0; 3], [x, 0, 0]),
            (Dab::Remove, &Mask::default()),
            &|_| Ok(()),
        )
    };
    assert!(matches!(refusal(i64::MIN), Err(EditError::OutsideWorld { .. })));
    assert!(matches!(refusal(1 << 29), Err(EditError::TooManyVoxels { .. })));
}
