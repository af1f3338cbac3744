use fastrand::Rng;
use glam::DVec3;

use super::*;

/// Boxes of several kinds of block, and of air.
fn random_model(random: &mut Rng) -> Arc<Detail> {
    let kinds = ["air", "stone", "planks", "glass", "air"].map(Block::built_in);
    let mut voxels = [kinds[random.usize(..2)]; DETAIL_VOLUME];
    for _ in 0..random.usize(1..20) {
        let min = [0; 3].map(|_| random.u8(..16));
        let block = kinds[random.usize(..kinds.len())];
        let part = DetailBox { min, max: min.map(|at| at + random.u8(1..12)) };
        part.places().for_each(|at| voxels[detail_index(at)] = block);
    }
    Detail::new(&voxels)
}

#[test]
fn equal_models_are_one_and_any_number_of_blocks_is_kept() {
    for kinds in [1, 2, 3, 5, 17, 300] {
        let block_at = |index: usize| Block::coloured([9, (index % kinds / 256) as u8, (index % kinds) as u8]).unwrap();
        let voxels = std::array::from_fn(block_at);
        let model = Detail::new(&voxels);
        assert!(model.voxels() == voxels && Arc::ptr_eq(&model, &Detail::from_runs(model.runs()).unwrap()));
    }
    assert!(Detail::from_runs([(4095, Block::AIR)]).is_none() && Detail::from_runs([(4097, Block::AIR)]).is_none());
}

#[test]
fn faces_and_boxes_cover_just_what_the_voxels_show() {
    let mut random = Rng::with_seed(1);
    for _ in 0..40 {
        let model = random_model(&mut random);
        let labels = hollows::find(&model.voxels(), model.voxels.palette()).1;
        let mut expected = Vec::new();
        for (at, side) in DetailBox::WHOLE.places().flat_map(|at| Side::ALL.map(|side| (at, side))) {
            let mut front = at;
            front[side.axis()] = at[side.axis()].wrapping_add_signed(side.normal()[side.axis()] as isize);
            let shows = !DetailBox::WHOLE.contains(front)
                || (labels[detail_index(front)] != hollows::NO_HOLLOW && model.get(front) != model.get(at));
            expected.extend((model.get(at) != Block::AIR && shows).then_some((at, side as u8, model.get(at).id())));
        }
        expected.sort_unstable();
        for shade in [Shade::Fine, Shade::Broad] {
            let mut found = Vec::new();
            for (side, face) in model.faces(shade).all() {
                let [mut min, mut max] = face.corners(side).map(|corner| corner.map(|at| at as u8));
                min[side.axis()] -= u8::from(side.is_positive());
                max[side.axis()] = min[side.axis()] + 1;
                found.extend(DetailBox { min, max }.places().map(|at| (at, side as u8, face.block.id())));
            }
            found.sort_unstable();
            assert!(found == expected);
        }
        let in_boxes: Vec<_> =
            model.boxes().iter().flat_map(|&(part, block)| part.places().map(move |at| (at, block))).collect();
        assert!(
            in_boxes.len() == usize::from(model.filled) && in_boxes.iter().all(|&(at, block)| model.get(at) == block)
        );
    }
}

#[test]
fn a_ray_stops_at_the_first_block_that_small_steps_meet() {
    let mut random = Rng::with_seed(2);
    let mut hits = 0;
    for _ in 0..300 {
        let model = random_model(&mut random);
        let from = DVec3::new(-3.0, random.f64() * 16.0, random.f64() * 16.0);
        let direction = (DVec3::from([0; 3].map(|_| random.f64() * 16.0)) - from).normalize();
        let is_block = |distance: &f64| {
            let at = (from + direction * *distance).floor().to_array().map(|at| at as isize as usize);
            DetailBox::WHOLE.contains(at) && model.get(at) != Block::AIR
        };
        let stepped = (0..40_000).map(|step| f64::from(step) / 1000.0).find(is_block);
        match (model.first_block(from, direction), stepped) {
            (Some(hit), Some(distance)) if (hit.distance - distance).abs() < 0.002 => hits += 1,
            (None, None) => {}
            other => panic!("{other:?}"),
        }
    }
    assert!(hits > 100);
}
