//! Mixes, masks and paths.

use strum::VariantArray;

use super::*;

fn mix(text: &str, pattern: MixPattern) -> Mix {
    Mix::parse(text, pattern, Block::named).unwrap()
}

fn cover(site: &mut Site, [from, to]: [[i64; 3]; 2], mix: Mix, mask: Mask) {
    site.perform(&WorldEdit::Cover { region: site.region(from, to), part: BoxPart::Whole, mix, mask });
}

#[test]
fn every_pattern_keeps_the_shares_and_a_place_gets_the_same_block_whatever_the_box() {
    let [from, to] = [[-40, 0, -40], [39, 39, 39]];
    for &pattern in MixPattern::VARIANTS {
        let (mut whole, mut halves) = (Site::new(), Site::new());
        let mix = mix("70%stone,20%cobble,10%bricks", pattern);
        cover(&mut whole, [from, to], mix, Mask::default());
        let share = |name| whole.count(from, to, name) as f64 / 2560.0;
        let gaps = [share("stone") - 70.0, share("cobble") - 20.0, share("bricks") - 10.0];
        assert!(gaps.iter().all(|gap| gap.abs() < 2.0), "{pattern:?}: {gaps:?}");
        cover(&mut halves, [from, [2, 39, 39]], mix, Mask::default());
        cover(&mut halves, [[3, 0, -40], to], mix, Mask { only: vec![Block::AIR], surface: false });
        assert_eq!(halves.hash(from, to), whole.hash(from, to), "{pattern:?}");

        let changes = (-40..39).flat_map(|x| (0..40).map(move |y| (x, y)));
        let changes = changes.filter(|&(x, y)| whole.name([x, y, 0]) != whole.name([x + 1, y, 0])).count();
        assert_eq!(changes > 1200, pattern == MixPattern::Scatter, "{pattern:?}: {changes}");
        assert_eq!(whole.count(from, [39, 9, 39], "stone") == 64_000, pattern == MixPattern::Gradient);
    }
}

#[test]
fn a_mask_keeps_to_the_surface_across_chunks_and_finds_a_shape_in_any_state() {
    let mut site = Site::new();
    let area = [[-40, -40, -40], [39, 9, 39]];
    cover(&mut site, area, mix("snow", MixPattern::Scatter), Mask { only: Vec::new(), surface: true });
    assert_eq!([site.count(area[0], area[1], "snow"), site.count([-40, -1, -40], [39, -1, 39], "snow")], [6400; 2]);

    site.fill([0; 3], [0; 3], "planks_stairs[facing=east]").fill([1, 0, 0], [1, 0, 0], "planks");
    let stairs = Mask { only: vec![Block::named("planks_stairs").unwrap()], surface: false };
    cover(&mut site, area, mix("bricks", MixPattern::Scatter), stairs);
    assert_eq!([site.name([0; 3]), site.name([1, 0, 0])], ["bricks", "planks"]);
}

#[test]
fn walls_are_the_four_sides_of_a_box() {
    let mut site = Site::new();
    let (region, mix) = (site.region([-50, 0, -50], [49, 2, 49]), Block::built_in("bricks").into());
    site.perform(&WorldEdit::Cover { region, part: BoxPart::Walls, mix, mask: Mask::default() });
    assert_eq!([site.count([-60; 3], [60; 3], "bricks"), site.count([-49; 3], [48; 3], "bricks")], [4 * 99 * 3, 0]);
}

#[test]
fn a_roof_covers_each_column_once_and_its_stairs_climb_to_the_ridge() {
    let mut site = Site::new();
    let stairs = Block::named("planks_stairs").unwrap();
    let region = BoxPart::Roof.bounds(site.region([0, 0, 0], [80, 3, 70]));
    site.perform(&WorldEdit::Cover { region, part: BoxPart::Roof, mix: stairs.into(), mask: Mask::default() });
    let block = |at: [i64; 3]| site.block(VoxelPos(at.into()));
    for (x, z) in (-1..=81).flat_map(|x| (-1..=71).map(move |z| (x, z))) {
        assert_eq!((0..45).filter(|&y| block([x, y, z]).is_solid()).count(), 1, "at {x},{z}");
    }
    let slopes = [[-1, 3, 9], [80, 4, 9], [9, 5, 1], [40, 38, 36]].map(|at| block(at).state("facing"));
    assert_eq!(slopes, ["east", "west", "south", "north"].map(Some));
    assert_eq!(site.name([40, 39, 35]), "planks");
}

#[test]
fn a_road_and_a_wall_follow_the_ground_and_a_bridge_spans_a_gorge() {
    let built = |kind| {
        let mut site = Site::new();
        let points = [[0, -1, 0], [20, -1, 0], [40, -1, 0]].map(|at| VoxelPos(at.into())).into();
        let course = Course { kind, level: Level::BLOCK, points, width: 3, height: 4 };
        let edit = WorldEdit::Path { course, mix: Block::built_in("bricks").into(), mask: Mask::default() };
        site.fill([10, -8, -9], [30, -1, 9], "air").perform(&edit);
        [(5, 0), (12, 0), (12, 1), (19, 0), (12, 2)].map(|(x, z)| {
            let heights: Vec<_> = (-12..12).filter(|&y| site.name([x, y, z]) == "bricks").collect();
            heights.first().zip(heights.last()).map(|(low, high)| [*low, *high])
        })
    };
    assert_eq!(built(CourseKind::Road), [Some([-1; 2]), Some([-9; 2]), Some([-9; 2]), Some([-9; 2]), None]);
    assert_eq!(built(CourseKind::Wall), [Some([0, 3]), Some([-8, -5]), Some([-8, -5]), Some([-8, -5]), None]);
    assert_eq!(built(CourseKind::Bridge), [Some([-1; 2]), Some([-1; 2]), Some([-1, 0]), Some([-8, -1]), None]);
}
