use super::*;

/// Whether `tiles` cover all of `key` that lies within the view.
fn covers(tiles: &FxHashSet<ChunkKey>, above: &FxHashSet<ChunkKey>, key: ChunkKey, view: &View) -> bool {
    tiles.contains(&key)
        || key.distance(view.eye) > view.distance
        || (above.contains(&key) && (0..8).all(|octant| covers(tiles, above, key.child(octant), view)))
}

fn is_tiled(rig: &StreamerRig) -> bool {
    let tiles = rig.tiles();
    let above = tiles.iter().flat_map(|key| key.level.up_to(Level::MAX).map(|level| key.ancestor(level))).collect();
    let mut roots = VoxelBox::single(Level::MAX, rig.view.eye.voxel(Level::MAX)).grown(32).chunks();
    roots.all(|root| covers(&tiles, &above, root, &rig.view))
}

/// Every chunk with caps that meets an open chunk of another level or land has them drawn, and no other does.
fn assert_seams_closed(rig: &StreamerRig) {
    let mut all = FxHashMap::default();
    rig.streamer.tree.walk(|node| {
        all.extend(node.shown.as_ref().map(|shown| (node.key, (shown.built.clone(), node.in_view))));
        true
    });
    let mut wanted = FxHashMap::<ChunkKey, u8>::default();
    for (&key, (built, _)) in &all {
        for side in Side::ALL {
            let next = key.moved(side.normal());
            let Some(other) =
                key.level.up_to(Level::MAX).map(|level| next.ancestor(level)).find(|key| all.contains_key(key))
            else {
                continue;
            };
            let beyond = &all[&other].0;
            if other.level != key.level
                || (beyond.settings.revision, beyond.settings.skin) != (built.settings.revision, built.settings.skin)
            {
                *wanted.entry(key).or_default() |= u8::from(!beyond.solid) << side as u8;
                *wanted.entry(other).or_default() |= u8::from(!built.solid) << side.opposite() as u8;
            }
        }
    }
    for (key, (built, _)) in all.iter().filter(|(key, _)| key.distance(rig.view.eye) <= rig.view.distance) {
        let Some(mesh) = &built.mesh else { continue };
        let capped = Side::ALL.into_iter().filter(|&side| !mesh.group(Group::Cap(side)).is_empty());
        let seams = capped.fold(0, |bits, side| bits | 1 << side as u8) & wanted.get(key).unwrap_or(&0);
        let drawn = rig.screen.get(key).map(|(_, seams)| *seams);
        assert_eq!(drawn, (seams != 0 || mesh.has_faces()).then_some(seams), "{key:?}");
    }
}

#[test]
fn the_view_stays_tiled_and_sealed_on_any_path_whatever_order_jobs_finish_in() {
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let start = direction(&mut random) * DVec3::new(1e6, 50.0, 1e6) * (seed % 2) as f64;
        let mut rig = StreamerRig::settled(land("hills"), view(start.to_array()));
        let mut velocity = DVec3::ZERO;
        for _ in 0..150 {
            match random.u8(..40) {
                0..=5 => velocity = direction(&mut random) * DVec3::new(1.0, 0.2, 1.0) * random.f64().powi(2) * 40.0,
                6 => rig.view.finest = Level::new([-4, 0, 0, 4][random.usize(..4)]).unwrap(),
                7 => rig.view.detail = 20.0 + random.f64() * 50.0,
                8 => rig.view.distance = 100.0 + random.f64() * 900.0,
                9 => rig.streamer.set_land(land(["flat", "hills"][random.usize(..2)])),
                _ => {}
            }
            rig.view.eye.0 += velocity;
            rig.view.forward = velocity.normalize_or(DVec3::X);
            rig.work_at_random(random.usize(..150), &mut random);
            rig.frame();
            assert!(is_tiled(&rig) && !rig.streamer.has_holes());
            assert_seams_closed(&rig);
        }
        rig.settle();
        assert!(is_tiled(&rig) && rig.streamer.is_near_ready());
    }
}

#[test]
fn from_a_cold_start_nothing_that_was_covered_is_ever_uncovered() {
    let mut random = Rng::with_seed(9);
    let mut rig = StreamerRig::new(land("flat"), view([100.0, 5.0, -70.0]));
    let mut probes: Vec<_> = (0..300).map(|_| (direction(&mut random) * random.f64().powi(2) * 500.0, false)).collect();
    while !rig.streamer.is_settled() {
        rig.work_at_random(20, &mut random);
        rig.frame();
        let tiles = rig.tiles();
        for (offset, covered) in &mut probes {
            let now = tile_at(&tiles, rig.view.eye.0 + *offset).is_some();
            assert!(now || !*covered);
            *covered = now;
        }
        assert!(rig.streamer.has_holes() || is_tiled(&rig));
        assert_seams_closed(&rig);
    }
    rig.assert_fresh();
}

#[test]
fn the_ground_comes_first_then_a_rough_horizon_and_then_the_detail() {
    let mut rig = StreamerRig::new(land("flat"), View::from(WorldPos(DVec3::new(10.0, 2.0, 20.0))));
    let mut jobs_until = |reached: fn(&Streamer) -> bool| {
        while !reached(&rig.streamer) {
            rig.work(10);
            rig.frame();
        }
        rig.streamer.stats().finished_jobs
    };
    let [near, rough, all] = [Streamer::is_near_ready, Streamer::is_covered, Streamer::is_settled].map(&mut jobs_until);
    assert!(near <= 125 && near < rough && rough * 10 < all, "{near}, {rough}, {all}");
    let tiles = rig.tiles();
    let mut random = Rng::with_seed(1);
    for _ in 0..1000 {
        let tile = tile_at(&tiles, rig.view.eye.0 + direction(&mut random) * 192.0);
        assert_eq!(tile.unwrap().level, Level::BLOCK);
    }
}

#[test]
fn standing_still_and_pacing_across_a_chunk_border_build_nothing() {
    let mut rig = StreamerRig::settled(land("flat"), View::from(WorldPos(DVec3::new(64.0, 2.0, 5.0))));
    let pace = |rig: &mut StreamerRig, x: f64| {
        (rig.view.eye.0.x, rig.view.forward) = (x, DVec3::X * (x - 64.0).signum());
        rig.frame()
    };
    assert!((0..5).all(|_| rig.frame().is_empty() && rig.streamer.stats().jobs == 0));
    for x in [74.0, 54.0] {
        pace(&mut rig, x);
        rig.settle();
    }
    for x in [60.0, 68.0, 74.0, 63.9, 64.1, 54.0, 74.0] {
        assert!(pace(&mut rig, x).is_empty() && rig.streamer.is_settled() && rig.streamer.stats().jobs == 0);
    }
}

#[test]
fn going_back_reuses_the_meshes_just_left() {
    let mut rig = StreamerRig::settled(land("flat"), view([0.0, 2.0, 0.0]));
    let mut go = |x| {
        rig.view.eye.0.x = x;
        let before = rig.streamer.stats().finished_jobs;
        rig.settle();
        rig.streamer.stats().finished_jobs - before
    };
    let out = go(200.0);
    let back = go(0.0);
    assert!(back * 4 < out, "{out}, {back}");
}

#[test]
fn ten_quick_teleports_leave_no_job_and_no_chunk_behind() {
    let mut random = Rng::with_seed(3);
    let mut rig = StreamerRig::settled(land("hills"), view([0.0; 3]));
    let first = rig.streamer.stats().finished_jobs;
    for jump in 1..=10 {
        rig.view.eye.0 = DVec3::new(1e8, 0.0, -3e7) * f64::from(jump);
        rig.frame();
        rig.work_at_random(10, &mut random);
    }
    rig.settle();
    rig.assert_fresh();
    assert!(rig.streamer.stats().finished_jobs < first * 3 && rig.streamer.tree.roots.len() <= 8);
}

#[test]
fn flight_too_fast_for_the_workers_gets_coarser_land_and_no_holes() {
    for speed in [20.0, 100.0, 400.0] {
        let mut rig =
            StreamerRig::settled(land("flat"), View { detail: 96.0, ..View::from(WorldPos(DVec3::Y * 50.0)) });
        let at_rest = rig.tiles().len();
        for _ in 0..300 {
            rig.view.eye.0 += DVec3::new(0.8, 0.0, -0.6) * speed;
            rig.work(24);
            rig.frame();
            assert!(!rig.streamer.has_holes());
        }
        assert!(is_tiled(&rig) && rig.tiles().len() < at_rest);
    }
}

#[test]
fn shrinking_keeps_the_horizon_without_building_it_again() {
    let mut rig = StreamerRig::settled(land("hills"), View { distance: 4000.0, ..view([0.0, 20.0, 0.0]) });
    let far: Vec<_> = rig.screen.clone().into_iter().filter(|(key, _)| key.level.get() > 3).collect();
    rig.view.finest = Level::MIN;
    rig.settle();
    assert_eq!(tile_at(&rig.tiles(), rig.view.eye.0).unwrap().level, Level::MIN);
    assert!(!far.is_empty() && far.iter().all(|(key, (mesh, _))| Arc::ptr_eq(mesh, &rig.screen[key].0)));
}

#[test]
fn a_world_without_sky_is_built_only_as_far_as_it_can_be_seen() {
    let balls = land("balls");
    let sight = balls.generator().sight().unwrap();
    let rig = StreamerRig::settled(balls, View { distance: 8192.0, ..view([0.0; 3]) });
    assert!(!rig.screen.is_empty() && rig.screen.keys().all(|key| key.distance(rig.view.eye) < sight + 8.0));
}

#[test]
fn worker_threads_build_the_same_picture() {
    let mut rig = StreamerRig::new(land("earth"), view([300.0, 60.0, 300.0]));
    rig.streamer = Streamer::new(rig.streamer.land().clone(), 3);
    rig.frame();
    for y in 40..60 {
        rig.streamer.wait(Duration::from_millis(2));
        rig.fill(blocks([318, y, 318], [321, y, 321]), "lamp");
        rig.frame();
    }
    rig.settle();
    rig.assert_fresh();
}

#[test]
fn looking_only_at_the_nodes_that_are_due_misses_none_that_the_plan_would_change() {
    let mut rig = StreamerRig::settled(land("flat"), view([3.0, 20.0, -7.0]));
    let mut random = Rng::with_seed(5);
    let mut heading = DVec3::X;
    for _ in 0..300 {
        heading = (heading + direction(&mut random) * 0.3).normalize();
        rig.view.eye.0 += heading * random.f64() * 12.0;
        rig.frame();
        rig.work(random.usize(..400));
        let plan = rig.streamer.plan.unwrap();
        rig.streamer.tree.walk(|node| {
            let distance = node.key.distance(plan.view.eye);
            let wanted = distance < plan.splits_within(node.key, node.split);
            assert_eq!((node.split, node.in_view), (wanted, distance <= plan.sees_within()), "{:?}", node.key);
            assert_eq!(node.vacant, distance > plan.reach);
            true
        });
    }
}
