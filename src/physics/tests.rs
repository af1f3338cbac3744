use glam::{DVec2, DVec3, I64Vec3};

use super::*;
use crate::voxel::{Level, VoxelBox, VoxelPos, WORLD_REACH, WorldPos};

fn solid_where(solid: impl Fn(I64Vec3) -> bool) -> impl Solidity {
    move |voxel: VoxelPos| Some(if solid(voxel.0) { Matter::Solid } else { Matter::Air })
}

fn floor() -> impl Solidity {
    solid_where(|at| at.y < 0)
}

fn body_at(x: f64, y: f64, z: f64) -> Body {
    Body::new(WorldPos(DVec3::new(x, y, z)), Level::BLOCK, 1.0)
}

fn going(x: f64, z: f64) -> Intent {
    Intent { heading: DVec2::new(x, z), ..Intent::default() }
}

fn run(body: &mut Body, seconds: f64, intent: Intent, voxels: &impl Solidity) -> DVec3 {
    for _ in 0..(seconds * 60.0) as usize {
        body.advance(1.0 / 60.0, intent, &Tuning::default(), voxels);
    }
    body.feet().0
}

#[test]
fn a_body_waits_while_the_land_under_it_is_not_known() {
    let mut body = body_at(0.5, 3.0, 0.5);
    assert_eq!(run(&mut body, 2.0, going(1.0, 0.0), &|_: VoxelPos| None), DVec3::new(0.5, 3.0, 0.5));
    let only_air = |voxel: VoxelPos| (voxel.0.y >= 0).then_some(Matter::Air);
    assert!(run(&mut body, 2.0, Intent::default(), &only_air).y >= 0.0);
    assert_eq!(run(&mut body, 1.0, Intent::default(), &floor()).y, 0.0);
}

#[test]
fn a_fall_of_a_kilometre_ends_on_a_floor_one_block_thick_at_any_frame_rate() {
    for rate in [2, 240] {
        let mut body = body_at(0.5, 1000.0, 0.5);
        for _ in 0..20 * rate {
            body.advance(1.0 / f64::from(rate), Intent::default(), &Tuning::default(), &solid_where(|at| at.y == -1));
        }
        assert_eq!((body.feet().0.y, body.is_on_ground()), (0.0, true));
    }
}

#[test]
fn a_jump_is_as_high_and_as_long_at_any_frame_rate() {
    let [slow, fast] = [20, 240].map(|rate| {
        let mut body = body_at(0.5, 0.0, 0.5);
        run(&mut body, 1.0, going(1.0, 0.0), &floor());
        let mut highest = 0.0f64;
        for frame in 0..rate {
            let intent = Intent { up: frame == 0, ..going(1.0, 0.0) };
            body.advance(1.0 / f64::from(rate), intent, &Tuning::default(), &floor());
            highest = highest.max(body.feet().0.y);
        }
        (highest, body.eye().0.x)
    });
    assert!((slow.0 - fast.0).abs() < 0.01 && (slow.1 - fast.1).abs() < 0.001, "{slow:?} {fast:?}");
    assert!((1.2..1.3).contains(&fast.0));
}

#[test]
fn a_body_stops_in_an_inside_corner_and_slides_past_an_outside_one_and_along_a_wall() {
    let diagonal = |walls: fn(I64Vec3) -> bool| {
        run(&mut body_at(0.5, 0.0, 0.5), 3.0, going(1.0, 1.0), &solid_where(|at| at.y < 0 || walls(at)))
    };
    let open = diagonal(|_| false);
    assert!(diagonal(|at| at.x >= 2 || at.z >= 2).abs_diff_eq(DVec3::new(1.7, 0.0, 1.7), 1e-5));
    assert!(diagonal(|at| at.x >= 2 && at.z >= 2).max_element() == open.x);
    assert!(diagonal(|at| at.x >= 2).abs_diff_eq(DVec3::new(1.7, 0.0, open.z), 1e-5));
}

#[test]
fn a_body_slips_round_an_edge_that_it_only_grazes_but_not_off_a_ledge_nor_when_it_crouches() {
    let doorway = solid_where(|at| at.y < 0 || at.x == 2 && at.z != 0);
    let walk = |z: f64, intent: Intent| run(&mut body_at(0.5, 0.0, z), 3.0, intent, &doorway);
    // The body is 0.6 wide, and the leaf of an open door takes 3/16 of the way.
    for z in [0.3 - 3.0 / 16.0, 0.7 + 3.0 / 16.0] {
        assert!(walk(z, going(1.0, 0.0)).x > 10.0, "{z}");
        assert!(walk(z, Intent { down: true, ..going(1.0, 0.0) }).abs_diff_eq(DVec3::new(1.7, 0.0, z), 1e-5));
    }
    assert!(walk(0.0, going(1.0, 0.0)).abs_diff_eq(DVec3::new(1.7, 0.0, 0.0), 1e-5));
    let ledge = solid_where(|at| at.z < 0 && (at.y < 0 || at.x == 2));
    assert!(
        run(&mut body_at(0.5, 0.0, 0.2), 3.0, going(1.0, 0.0), &ledge).abs_diff_eq(DVec3::new(1.7, 0.0, 0.2), 1e-5)
    );
}

#[test]
fn a_body_overlaps_the_cells_that_it_is_in_and_not_those_that_it_touches() {
    let body = body_at(0.9, 0.0, 0.5);
    let cell = |x, y| body.overlaps(VoxelBox::single(Level::BLOCK, VoxelPos::new(x, y, 0)));
    assert_eq!([cell(0, 0), cell(1, 1), cell(0, -1), cell(0, 2), cell(-1, 0)], [true, true, false, false, false]);
}

#[test]
fn a_body_stays_crouched_under_a_low_ceiling() {
    let tunnel = solid_where(|at| at.y < 0 || (at.x >= 2 && at.y >= 3));
    let mut body = Body::new(WorldPos(DVec3::ZERO), Level::BLOCK, 0.5);
    assert!(run(&mut body, 1.0, going(1.0, 0.0), &tunnel).x < 2.0);
    run(&mut body, 1.0, Intent { down: true, ..going(1.0, 0.0) }, &tunnel);
    let inside = run(&mut body, 1.0, Intent { down: true, ..Intent::default() }, &tunnel);
    assert!(inside.x > 3.0);
    assert_eq!((run(&mut body, 1.0, Intent::default(), &tunnel), body.is_crouching()), (inside, true));
}

#[test]
fn a_crouching_body_does_not_fall_off_an_edge() {
    let pillar = solid_where(|at| at == I64Vec3::NEG_Y);
    let mut body = body_at(0.5, 0.0, 0.5);
    let edge = run(&mut body, 3.0, Intent { down: true, ..going(1.0, -0.7) }, &pillar);
    assert!(edge.y == 0.0 && edge.x > 1.2 && edge.z < -0.2, "{edge}");
    assert!(run(&mut body, 1.0, going(1.0, 0.0), &pillar).y < -1.0);
}

#[test]
fn walking_is_the_same_at_every_level_and_a_billion_blocks_out() {
    let walked = |x: f64, level| {
        let mut body = Body::new(WorldPos(DVec3::X * x), Level::new(level).unwrap(), 1.0);
        let start = body.feet;
        run(&mut body, 2.0, going(0.01, 0.0), &floor());
        body.feet - start
    };
    assert!(walked(0.0, 0).x > 0);
    for (x, level) in [(1e9, 0), (0.0, 4), (0.0, -12), (-1e9, -12)] {
        assert_eq!(walked(x, level), walked(0.0, 0));
    }
}

#[test]
fn a_body_reaches_walking_speed_and_stops_within_a_quarter_of_a_second() {
    let mut body = body_at(0.5, 0.0, 0.5);
    run(&mut body, 0.25, going(1.0, 0.0), &floor());
    assert!((4.9..=5.0).contains(&body.velocity.x));
    run(&mut body, 0.25, Intent::default(), &floor());
    assert!(body.velocity.x < 0.1);
}

#[test]
fn a_whole_block_is_climbed_only_with_auto_step() {
    for auto_step in [false, true] {
        let mut body = body_at(0.5, 0.0, 0.5);
        let stairs = solid_where(|at| at.y < (at.x - 1).clamp(0, 3));
        for _ in 0..4 {
            body.advance(0.5, going(1.0, 0.0), &Tuning { auto_step, ..Tuning::default() }, &stairs);
        }
        assert_eq!(body.feet().0.y, if auto_step { 3.0 } else { 0.0 });
    }
}

#[test]
fn among_tiny_voxels_a_kerb_and_a_slope_are_walked_over_with_a_gliding_eye() {
    let ground = solid_where(|at| at.y < if at.x < 40 { 0 } else { (25 - (at.x - 120).max(0) / 3).max(0) });
    let mut body = Body::new(WorldPos(DVec3::ZERO), Level::BLOCK, 0.02);
    let mut highest = 0.0f64;
    for _ in 0..60 {
        let before = body.eye().0.y;
        body.advance(1.0 / 60.0, going(1.0, 0.0), &Tuning::default(), &ground);
        highest = highest.max(body.feet().0.y);
        assert!(body.is_on_ground() && (body.eye().0.y - before).abs() < 6.0);
    }
    assert!(highest == 25.0 && body.feet().0.x > 230.0, "{:?}", body.feet());
}

#[test]
fn a_swimmer_sinks_slowly_rises_and_climbs_the_bank() {
    let pool = |voxel: VoxelPos| {
        Some(match voxel.0 {
            at if at.y >= 0 => Matter::Air,
            at if at.x >= 3 => Matter::Solid,
            _ => Matter::Liquid,
        })
    };
    let mut body = body_at(0.5, -3.0, 0.5);
    assert!((-4.0..-3.2).contains(&run(&mut body, 1.0, Intent::default(), &pool).y) && body.is_swimming());
    run(&mut body, 4.0, Intent { up: true, ..going(1.0, 0.0) }, &pool);
    assert!(run(&mut body, 1.0, Intent::default(), &pool).y == 0.0 && body.feet().0.x > 3.0);
}

#[test]
fn flying_at_kilometres_a_second_stops_at_a_thin_wall_or_without_clipping_at_the_edge_of_the_world() {
    let start = WORLD_REACH - 1000.0;
    for (no_clip, end) in [(false, start + 499.7), (true, WORLD_REACH - 1.8)] {
        let mut body = Body { flying: true, no_clip, ..body_at(start, 0.0, 0.0) };
        let wall = solid_where(|at| at.x == start as i64 + 500);
        body.advance(0.5, going(1.0, 0.0), &Tuning { flying_speed: 5000.0, ..Tuning::default() }, &wall);
        assert!((body.feet().0.x - end).abs() < 1e-4);
    }
}

#[test]
fn a_stuck_body_is_freed_by_the_shortest_way_and_lifted_past_caves() {
    let mut body = body_at(0.5, 0.0, 0.5);
    assert!(body.free(8.0, &solid_where(|at| at.x >= 0 && at.y < 5)));
    assert!(body.feet().0.abs_diff_eq(DVec3::new(-0.3, 0.0, 0.5), 1e-4), "{:?}", body.feet());

    let caved = solid_where(|at| at.y < 100 && !(15..19).contains(&at.y));
    for (sky, height) in [(Some(140.0), 100.0), (None, 15.0)] {
        let mut body = body_at(0.5, 0.0, 0.5);
        assert!(!body.free(8.0, &caved) && body.lift(sky, &caved));
        assert_eq!(body.feet().0.y, height);
    }
    assert!(!body.lift(None, &solid_where(|_| true)));
}

#[test]
fn the_body_never_ends_inside_a_solid_voxel() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..400 {
        let salt = random.i64(..);
        let density = random.i64(5..60);
        let block_size = [1.0, 0.5, 0.25, 2.0][random.usize(..4)];
        let world = move |voxel: VoxelPos| {
            let at = (voxel.0.as_dvec3() * DVec3::new(block_size, 1.0, block_size)).floor().as_i64vec3();
            let mixed =
                at.to_array().iter().fold(salt, |hash, &n| (hash ^ n ^ hash >> 29).wrapping_mul(0x2545_f491_4f6c_dd1d));
            Some(match (mixed >> 40 & 255) as f64 / block_size.min(1.0) {
                roll if roll < density as f64 => Matter::Solid,
                roll if roll < 80.0 => Matter::Liquid,
                _ => Matter::Air,
            })
        };
        let level = Level::new(random.i32(-12..=4)).unwrap();
        let size = if random.bool() { BodySize::HUMAN } else { BodySize::new(random.f64(), random.f64() * 2.0) };
        let mut body = Body::sized(size, WorldPos(DVec3::splat(random.f64() * 2e9 - 1e9)), level, block_size);
        assert!(body.free(64.0, &world));
        for _ in 0..60 {
            let heading = going(random.f64() * 4.0 - 2.0, random.f64() * 4.0 - 2.0);
            let intent = Intent { up: random.bool(), down: random.bool(), run: random.bool(), ..heading };
            let tuning = Tuning { auto_step: random.bool(), flying_speed: random.f64() * 900.0, ..Tuning::default() };
            body.flying = random.u8(..8) == 0;
            body.advance([random.f64() * 0.2, 0.001, f64::NAN, 9.0][random.usize(..4)], intent, &tuning, &world);
            assert!(!body.is_stuck(&world) && body.eye().0.is_finite(), "{body:?}");
        }
    }
}

/// A hen, a human and a giant, each standing in the middle of the block at the origin.
fn three_sizes() -> [Body; 3] {
    let sizes = [BodySize::new(0.4, 0.7), BodySize::HUMAN, BodySize::new(1.4, 3.6)];
    sizes.map(|size| Body::sized(size, WorldPos(DVec3::new(0.5, 0.0, 0.5)), Level::BLOCK, 1.0))
}

#[test]
fn a_body_passes_only_the_gaps_that_it_fits_and_stops_flush_against_the_others() {
    for (width, height, passes) in
        [(1, 1, [true, false, false]), (1, 4, [true, true, false]), (3, 2, [true, true, false]), (3, 4, [true; 3])]
    {
        let wall = solid_where(|at| at.y < 0 || (at.x == 3 && (at.z.abs() > width / 2 || at.y >= height)));
        for (mut body, passes) in three_sizes().into_iter().zip(passes) {
            let x = run(&mut body, 2.0, going(1.0, 0.0), &wall).x;
            let is_flush = (x + body.size().width() / 2.0 - 3.0).abs() < 1e-5;
            assert!(if passes { x > 5.0 } else { is_flush }, "{width} x {height}: {body:?}");
        }
    }
}

#[test]
fn a_giant_steps_up_a_block_and_a_human_wades_where_a_hen_swims() {
    let kerb = solid_where(|at| at.y < i64::from(at.x >= 3));
    assert_eq!(three_sizes().map(|mut body| run(&mut body, 2.0, going(1.0, 0.0), &kerb).y), [0.0, 0.0, 1.0]);

    let puddle =
        |voxel: VoxelPos| Some([Matter::Solid, Matter::Liquid, Matter::Air][(voxel.0.y.signum() + 1) as usize]);
    let swims = three_sizes().map(|body| {
        let mut body = body.moved_to(body.feet(), Level::BLOCK, 0.5);
        run(&mut body, 1.0, Intent::default(), &puddle);
        body.is_swimming()
    });
    assert_eq!(swims, [true, false, false]);
}

#[test]
fn a_body_of_any_size_has_its_eye_inside_it_and_stays_inside_the_world() {
    for (width, height) in [(0.4, 0.7), (8.0, 1.0), (0.0, -1.0), (f64::NAN, f64::NAN), (1.0, f64::INFINITY)] {
        let mut body = Body::sized(BodySize::new(width, height), WorldPos(DVec3::X * WORLD_REACH), Level::BLOCK, 1.0);
        for down in [false, true] {
            run(&mut body, 1.0, Intent { down, ..going(1.0, 0.0) }, &floor());
            let [low, high] = body.corners().map(|corner| corner.0);
            assert!((low.y..high.y).contains(&body.eye().0.y) && high.x <= WORLD_REACH, "{body:?}");
        }
    }
}

#[test]
fn a_current_carries_a_swimmer_who_can_still_swim_against_it_but_not_one_on_the_bank() {
    struct River;
    impl Solidity for River {
        fn matter(&self, voxels: VoxelBox) -> Option<Matter> {
            let bed = |at: I64Vec3| if at.z < 4 { Matter::Liquid } else { Matter::Solid };
            (|voxel: VoxelPos| Some(if voxel.0.y >= 0 { Matter::Air } else { bed(voxel.0) })).matter(voxels)
        }

        fn current(&self, _: WorldPos) -> DVec2 {
            DVec2::new(2.0, 0.0)
        }
    }
    assert!((5.0..6.0).contains(&run(&mut body_at(0.0, -2.0, 0.0), 3.0, Intent::default(), &River).x));
    assert!((-3.0..-2.0).contains(&run(&mut body_at(0.0, -2.0, 0.0), 3.0, going(-1.0, 0.0), &River).x));
    assert_eq!(run(&mut body_at(0.0, 0.0, 8.0), 3.0, Intent::default(), &River).x, 0.0);
}
