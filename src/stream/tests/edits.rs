use super::*;

#[test]
fn an_edit_on_a_face_edge_or_corner_changes_all_its_neighbours_in_the_next_frame() {
    let mut rig = StreamerRig::settled(land("flat"), view([0.0, 2.0, 0.0]));
    for (at, block) in [([0, -1, 9], "air"), ([-1, 0, -1], "planks"), ([0, -1, 0], "air"), ([-33, 0, -32], "lamp")] {
        rig.fill(blocks(at, at), block);
        assert!(!rig.frame().is_empty());
        rig.assert_fresh();
    }
}

#[test]
fn of_two_edits_the_newer_shows_when_their_jobs_finish_in_reverse() {
    let mut rig = StreamerRig::new(land("flat"), view([0.0, 2.0, 0.0]));
    let mut late = Vec::new();
    for block in ["planks", "bricks"] {
        rig.frame();
        late.extend(std::iter::from_fn(|| rig.streamer.jobs.start(|_| 0)).map(|job| job.run()));
        rig.fill(blocks([5, 0, 5], [5, 0, 5]), block);
    }
    rig.frame();
    rig.work(usize::MAX);
    for done in late.into_iter().rev() {
        rig.streamer.jobs.finish(done);
    }
    rig.settle();
    assert_eq!((rig.faces_of("planks"), rig.faces_of("bricks")), (0, 5));
}

#[test]
fn a_big_edit_appears_all_at_once_and_does_not_hold_up_a_small_one() {
    let mut random = Rng::with_seed(1);
    let mut rig = StreamerRig::settled(land("flat"), view([0.0, 2.0, 0.0]));
    rig.fill(blocks([-150, 0, -150], [150, 40, 150]), "bricks");
    let mut counts = Vec::new();
    while counts.is_empty() || !rig.streamer.is_settled() {
        rig.frame();
        counts.push(rig.faces_of("bricks"));
        rig.work_at_random(8, &mut random);
    }
    assert!(counts.len() > 3 && counts.iter().all(|count| *count == 0 || Some(count) == counts.last()));
    rig.assert_fresh();

    rig.fill(blocks([-150, 0, -150], [150, 40, 150]), "air");
    rig.frame();
    rig.running.extend(std::iter::from_fn(|| rig.streamer.jobs.start(|_| 0)).map(|job| job.run()));
    rig.fill(blocks([9, 9, 9], [9, 9, 9]), "planks");
    rig.frame();
    assert_eq!(rig.faces_of("planks"), 6);
    rig.settle();
    rig.assert_fresh();
}

#[test]
fn light_and_faces_after_any_order_of_edits_equal_a_fresh_build() {
    for (seed, finest) in [(0, 0), (1, 0), (2, 0), (3, -2), (4, -2)] {
        let mut random = Rng::with_seed(seed);
        let view = View { finest: Level::new(finest).unwrap(), distance: 200.0, ..view([0.0, -4.0, 0.0]) };
        let mut rig = StreamerRig::new(land("flat"), view);
        for round in 0..45 {
            let [size, height] = [[1, 1], [1, 1], [8, 8], [30, 1], [2, 90], [70, 9]][random.usize(..6)];
            let low = [random.i64(-40..20), random.i64(-50..30), random.i64(-40..20)];
            let region = blocks(low, [low[0] + size - 1, low[1] + height - 1, low[2] + size - 1]);
            let block = ["air", "air", "lamp", "planks", "water", "leaves", "glass"][random.usize(..7)];
            rig.fill(region.at_level(Level::new(random.i32(-1..=2)).unwrap()), block);
            rig.work_at_random(random.usize(..120), &mut random);
            rig.frame();
            if round % 15 == 14 {
                rig.settle();
                rig.assert_fresh();
            }
        }
    }
}

#[test]
fn a_roof_far_above_shades_the_ground_in_the_next_frame() {
    let mut rig = StreamerRig::settled(land("flat"), view([16.0, 2.0, 16.0]));
    let ground = ChunkKey::new(Level::BLOCK, 0, -1, 0);
    let darkest = |rig: &StreamerRig| {
        rig.screen[&ground].0.group(Group::Opaque(Side::Up)).iter().map(|quad| quad.light & 15).min()
    };
    assert_eq!(darkest(&rig), Some(15));
    rig.fill(blocks([0, 50_000, 0], [31, 50_000, 31]), "planks");
    rig.frame();
    assert!(darkest(&rig) <= Some(1));
}

#[test]
fn a_hollow_tower_and_a_pit_show_from_two_kilometres() {
    let mut rig =
        StreamerRig::settled(land("flat"), View { distance: 2500.0, detail: 128.0, ..view([0.0, 30.0, 0.0]) });
    rig.fill(blocks([2100, 0, 5], [2131, 99, 36]), "bricks");
    rig.fill(blocks([2101, 0, 6], [2130, 99, 35]), "air");
    rig.fill(blocks([-2131, -40, 5], [-2100, -1, 36]), "air");
    rig.settle();
    assert!(rig.faces_of("bricks") >= 4 * 2 * 6);
    let pit = tile_at(&rig.tiles(), DVec3::new(-2116.0, -10.0, 20.0)).unwrap();
    let mesh = &rig.screen[&pit].0;
    assert_eq!(pit.level.get(), 4);
    assert!(mesh.group(Group::Opaque(Side::Up)).iter().any(|quad| quad.voxel()[1] < 30));
    // The generator's smooth relief holds everywhere but around the pit.
    assert!((1..30).contains(&mesh.shading.relief.iter().filter(|point| point[3] == 0).count()));
}

#[test]
fn a_sealed_room_is_buried_until_a_shaft_leads_to_it() {
    let mut rig = StreamerRig::settled(land("flat"), View { detail: 100.0, ..view([10.0, 5.0, 10.0]) });
    let room = ChunkKey::new(Level::BLOCK, 0, -3, 0);
    let ground = ChunkKey::new(Level::BLOCK, 2, -1, -2);
    rig.fill(blocks([5, -90, 5], [20, -80, 20]), "air");
    rig.frame();
    assert!(rig.streamer.buried().contains(&room) && rig.streamer.buried().iter().all(|key| key.pos.0.y < -1));
    rig.view.eye.0.y = -85.0;
    rig.frame();
    assert!(rig.streamer.reburied().contains(&room) && rig.streamer.reburied().contains(&ground));
    rig.settle();
    assert!(!rig.streamer.buried().contains(&room) && rig.streamer.buried().contains(&ground));
    rig.view.eye.0.y = 5.0;
    rig.fill(blocks([10, -80, 10], [10, -1, 10]), "air");
    rig.settle();
    assert!(!rig.streamer.buried().contains(&room));
}

#[test]
fn no_wall_stands_in_the_sea_where_levels_meet() {
    let recipe = Recipe { sea_level: Some(90.0), ..Recipe::built_in("flat").unwrap() };
    let rig = StreamerRig::settled(land_from(&recipe, Arc::default()), view([0.0, 80.0, 0.0]));
    let water: Vec<_> =
        rig.screen.values().flat_map(|(mesh, _)| &mesh.quads).filter(|quad| quad.block().is_liquid()).collect();
    assert!(!water.is_empty() && water.iter().all(|quad| quad.side() == Some(Side::Up)));
}

#[test]
fn edits_hidden_by_a_passing_read_error_come_back_into_the_picture_with_their_shade() {
    let mut saved = StreamerRig::new(land("flat"), view([0.0, 2.0, 0.0]));
    saved.fill(blocks([0, 70, 0], [200, 73, 40]), "bricks");
    for level in [Level::BLOCK, Level::BLOCK.offset(2), Level::MAX] {
        let (edits, source) = crate::world::FlakySource::reopen(saved.streamer.land().edits());
        source.failing.lock().insert(VoxelPos(glam::I64Vec3::new(0, 70, 0) >> level.get()).chunk(level));
        let mut rig =
            StreamerRig::settled(land_from(&Recipe::built_in("flat").unwrap(), edits.clone()), view([0.0, 50.0, 0.0]));
        let hidden = rig.faces_of("bricks");
        assert!(edits.fault().is_some());
        source.failing.lock().clear();
        let began = std::time::Instant::now();
        while edits.fault().is_some() {
            assert!(began.elapsed() < Duration::from_secs(60), "the streamer never tries again");
            std::thread::sleep(Duration::from_millis(50));
            rig.settle();
        }
        assert_ne!(rig.faces_of("bricks"), hidden);
        rig.assert_fresh();
    }
}
