use super::*;

fn hills(scale: f64, edits: &Arc<Edits>) -> Arc<Land> {
    let mut recipe = Recipe::built_in("hills").unwrap();
    recipe.height[0].amplitude *= scale;
    land_from(&recipe, edits.clone())
}

fn oldest_revision_in_view(rig: &StreamerRig) -> u32 {
    let mut oldest = u32::MAX;
    rig.streamer.tree.walk(|node| {
        if let (Some(shown), true) = (&node.shown, node.in_view) {
            oldest = oldest.min(shown.built.settings.revision);
        }
        true
    });
    oldest
}

#[test]
fn after_any_run_of_recipe_changes_the_world_equals_a_fresh_start() {
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let edits = Arc::default();
        let mut rig = StreamerRig::new(hills(1.0, &edits), view([20.0, 15.0, -9.0]));
        for _ in 0..40 {
            match random.u8(..8) {
                0 | 1 => rig.streamer.set_land(hills(0.5 + random.f64(), &edits)),
                2 => rig.fill(blocks([0, 0, 0], [random.i64(-99..99), 30, random.i64(-99..99)]), "bricks"),
                3 => rig.streamer.set_biome_colours(random.bool()),
                _ => {}
            }
            rig.work_at_random(random.usize(..200), &mut random);
            rig.frame();
        }
        rig.streamer.set_biome_colours(false);
        rig.settle();
        rig.assert_fresh();
    }
}

#[test]
fn a_new_land_covers_the_view_in_a_tenth_of_the_jobs_of_a_full_build() {
    let mut rig = StreamerRig::settled(land("flat"), View::from(WorldPos(DVec3::new(40.0, 5.0, 900.0))));
    let full = rig.streamer.stats().finished_jobs;
    rig.streamer.set_land(land("flat"));
    while !rig.streamer.is_covered() {
        rig.work(10);
        rig.frame();
        assert!(!rig.streamer.has_holes());
    }
    assert!((rig.streamer.stats().finished_jobs - full) * 10 < full);
}

#[test]
fn the_whole_view_keeps_following_a_slider_that_moves_every_frame() {
    let edits = Arc::default();
    let mut rig = StreamerRig::settled(hills(1.0, &edits), view([0.0, 20.0, 0.0]));
    for frame in 0..60 {
        rig.streamer.set_land(hills(1.0 + f64::from(frame) / 100.0, &edits));
        rig.work(20);
        rig.frame();
        assert!(!rig.streamer.has_holes());
    }
    assert!(oldest_revision_in_view(&rig) >= 3);
}

#[test]
fn biome_colours_replace_the_tint_and_nothing_else() {
    let mut rig = StreamerRig::settled(land("earth"), view([0.0, 60.0, 0.0]));
    let before = rig.screen.clone();
    rig.streamer.set_biome_colours(true);
    rig.settle();
    assert!(before.iter().all(|(key, (mesh, _))| mesh.quads == rig.screen[key].0.quads));
    assert!(before.iter().any(|(key, (mesh, _))| mesh.shading.tint != rig.screen[key].0.shading.tint));
}
