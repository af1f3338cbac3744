use std::sync::Arc;

use strum::VariantArray;

use super::*;

fn shape(kind: Kind, solid: bool) -> NoiseShape {
    NoiseShape {
        kind,
        fractal: Fractal::Fbm,
        solid,
        frequency: 0.02,
        octaves: 4,
        persistence: 0.5,
        lacunarity: 2.0,
        offset: [0.0; 3],
        stretch: 1.0,
        warp: None,
        kernels: Kernels::Simd,
    }
}

fn scatter(count: usize, reach: f64) -> [Vec<f64>; 3] {
    let mut random = fastrand::Rng::with_seed(7);
    [(); 3].map(|()| (0..count).map(|_| (random.f64() * 2.0 - 1.0) * reach).collect())
}

fn octave(kind: Kind, kernels: Kernels, solid: bool, [x, y, z]: &[Vec<f64>; 3]) -> Vec<f64> {
    let mixer = Mixer::new(Seed::of("test"));
    let mut out = vec![0.0; x.len()];
    if solid {
        kind.solid(kernels, mixer, [x, y, z], &mut out)
    } else {
        kind.flat(kernels, mixer, x, z, &mut out)
    }
    out
}

fn values(noise: &Noise, [x, y, z]: &[Vec<f64>; 3], finest: f64) -> Vec<f64> {
    let mut out = vec![0.0; x.len()];
    noise.sample(Points { x, y, z }, finest, &mut out);
    out
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn every_kind() -> impl Iterator<Item = (Kind, bool)> {
    Kind::VARIANTS.iter().copied().flat_map(|kind| [(kind, false), (kind, true)])
}

#[test]
fn the_simd_kernels_give_the_bits_of_the_noise_crate() {
    let on_the_lattice = scatter(5003, 3.0).map(|axis| axis.iter().map(|at| (at * 2.0).round() / 2.0).collect());
    for points in [scatter(20_011, 4.0), scatter(20_011, 1e4), scatter(20_011, 4e12), on_the_lattice] {
        for (kind, solid) in every_kind() {
            let [fast, slow] = [Kernels::Simd, Kernels::Scalar].map(|kernels| octave(kind, kernels, solid, &points));
            let differing = fast.iter().zip(&slow).position(|(fast, slow)| fast.to_bits() != slow.to_bits());
            assert_eq!(differing.map(|i| (fast[i], slow[i])), None, "{kind:?}, 3D: {solid}");
        }
    }
}

#[test]
fn points_that_lie_close_together_get_the_same_bits_as_any_others() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..300 {
        let reach = 2f64.powi(random.i32(-2..8));
        let away = [0.0, 3e3, -1e9][round % 3] * random.f64();
        let points = scatter(random.usize(1..300), reach).map(|axis| axis.iter().map(|at| at + away).collect());
        let [fast, slow] = [Kernels::Simd, Kernels::Scalar].map(|kernels| {
            let noise = Noise::new(NoiseShape { kernels, ..shape(Kind::Perlin, false) }, Seed(round as u64));
            values(&noise, &points, f64::MAX).into_iter().map(f64::to_bits).collect::<Vec<_>>()
        });
        assert_eq!(fast, slow, "within {reach} of {away}");
    }
}

#[test]
fn a_point_on_the_border_between_nearby_cells_falls_as_it_does_in_the_noise_crate() {
    let mixer = Mixer::new(Seed::of("test"));
    for border in [-3.0, -1.0, 0.0, 1.0, 2.0f64] {
        let cells = nearby::Nearby::around(mixer, [border - 0.5; 2], [border + 0.5; 2]).unwrap();
        let places = [border - 0.5, border.next_down(), border, border.next_up(), border + 0.25];
        for (x, y) in places.into_iter().flat_map(|x| places.map(|y| (x, y))) {
            assert_eq!(cells.at([x, y]).to_bits(), noise::core::perlin::perlin_2d([x, y].into(), &mixer).to_bits());
        }
    }
}

#[test]
fn the_table_of_moments_matches_the_noise() {
    let points = scatter(400_000, 1e4);
    let mut wrong = Vec::new();
    for (kind, solid) in every_kind() {
        let values = octave(kind, Kernels::Simd, solid, &points);
        let table = kind.moments(solid);
        let centre = mean(values.iter().copied());
        let deviation = mean(values.iter().map(|value| (value - centre).powi(2))).sqrt();
        let measured = [centre, deviation, mean(values.iter().map(|value| (value - centre).abs()))];
        if measured.iter().zip([table.mean, table.deviation, table.folded_mean]).any(|(a, b)| (a - b).abs() > 0.004) {
            wrong.push(format!("{kind:?} {solid} {measured:.3?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_field_uses_most_of_its_range_at_any_octave_count() {
    let points = scatter(10_000, 1e5);
    for (kind, solid) in every_kind() {
        for fractal in [Fractal::Fbm, Fractal::Ridged, Fractal::Billow] {
            for octaves in [1, 3, 12] {
                let noise = Noise::new(NoiseShape { fractal, octaves, ..shape(kind, solid) }, Seed::of("a"));
                let mut values = values(&noise, &points, f64::MAX);
                values.sort_by(f64::total_cmp);
                let outside = values.iter().filter(|value| value.abs() > 1.0).count();
                let span = values[9_990] - values[10];
                assert!(span > 1.25 && outside < 350, "{kind:?} {fractal:?} {octaves}: span {span}, {outside} outside");
            }
        }
    }
}

#[test]
fn dropping_fine_octaves_keeps_the_mean_of_ridged_noise() {
    let noise = Noise::new(NoiseShape { fractal: Fractal::Ridged, ..shape(Kind::Perlin, false) }, Seed::of("a"));
    let points = scatter(50_000, 1e5);
    let [all, one, none] = [1.0, 0.03, 0.001].map(|finest| mean(values(&noise, &points, finest).into_iter()));
    assert!((all - one).abs() < 0.01 && (all - none).abs() < 0.01, "{all} {one} {none}");
}

#[test]
fn an_offset_only_pans_even_a_warped_field() {
    let warp = Some((Arc::new(Noise::new(shape(Kind::Simplex, true), Seed::of("warp"))), 30.0));
    let still = NoiseShape { warp, stretch: 2.0, ..shape(Kind::Perlin, true) };
    let panned = Noise::new(NoiseShape { offset: [101.0, -7.0, 33.0], ..still.clone() }, Seed::of("a"));
    let still = Noise::new(still, Seed::of("a"));
    let at = |x: f64, y: f64, z: f64| [vec![x], vec![y], vec![z]];
    assert_eq!(values(&panned, &at(1.0, 2.0, 3.0), 1.0), values(&still, &at(102.0, -5.0, 36.0), 1.0));
    let [a, b] = [(&panned, [0, 0, 0]), (&still, [101, -7, 33])].map(|(noise, origin)| {
        let mut lattice = Lattice::default();
        lattice.cover(noise, origin, [9, 9, 9], 1.0);
        lattice.layer(5).collect::<Vec<_>>()
    });
    assert_eq!(a, b);
}

#[test]
fn bands_of_a_box_get_the_values_that_the_whole_box_has_there() {
    let mut random = fastrand::Rng::with_seed(3);
    let [mut whole, mut banded] = [(); 2].map(|()| Lattice::default());
    for voxel_size in [0.25, 1.0, 2.0, 4.0, 8.0, 16.0] {
        let offset = [[0.0; 3], [0.3, 7.0, -2.5]][random.usize(..2)];
        let noise = Noise::new(NoiseShape { offset, octaves: 2, ..shape(Kind::Perlin, true) }, Seed::of("a"));
        let origin = [(); 3].map(|()| random.i64(-99..99));
        let size = [19, 12, 19];
        let bands: Vec<_> = (0..19 * 19).map(|_| random.usize(..12)).map(|low| low..12.min(low + low % 4)).collect();
        whole.cover(&noise, origin, size, voxel_size);
        let [low, high] = banded.cover_bands(&noise, origin, size, voxel_size, &bands);
        for (column, layer) in
            bands.iter().enumerate().flat_map(|(column, band)| band.clone().map(move |it| (column, it)))
        {
            let value = whole.layer(layer).nth(column).unwrap();
            assert_eq!(
                [banded.at(column % 19, layer, column / 19), banded.layer(layer).nth(column).unwrap()],
                [value; 2]
            );
            assert!((low..=high).contains(&value));
        }
    }
}

#[test]
fn noise_has_no_mirror_image_about_the_origin_and_close_seeds_are_unrelated() {
    let points = scatter(40_000, 200.0);
    let mixer = Mixer::new(Seed(0));
    let byte = |x: f64, z: f64| mixer.byte(mixer.key([x.round(), z.round()]));
    for (flip_x, flip_z) in [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0)] {
        let same = points[0].iter().zip(&points[2]).filter(|&(&x, &z)| byte(x, z) == byte(x * flip_x, z * flip_z));
        assert!(same.count() < 400);
    }
    let points = scatter(40_000, 1e5);
    let [a, b] = ["1", "2"].map(|seed| values(&Noise::new(shape(Kind::Perlin, false), Seed::of(seed)), &points, 1.0));
    assert!(mean(a.iter().zip(&b).map(|(a, b)| a * b)).abs() < 0.004);
}

#[test]
fn cellular_distances_have_no_jumps() {
    let line = [0.001, 0.000_37, 0.000_61].map(|step| (0..300_000).map(|i| f64::from(i) * step).collect());
    for kind in [Kind::CellularF1, Kind::CellularF2, Kind::CellularEdge] {
        for solid in [false, true] {
            let values = octave(kind, Kernels::Simd, solid, &line);
            assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.003), "{kind:?}");
        }
    }
}

#[test]
fn a_curve_carries_on_beyond_its_ends() {
    let curve = Curve::new(&[(-1.0, 0.0), (0.0, 0.0), (1.0, 2.0)]);
    let inputs = [-3.0, -0.5, 0.0, 0.5, 1.5];
    let mut mapped = [9.0; 5];
    curve.map(&inputs, &mut mapped);
    assert_eq!(mapped, [0.0, 0.0, 0.0, 1.0, 3.0]);
    assert_eq!(inputs.map(|input| curve.at(input)), mapped);
    assert_eq!(curve.range(2.0), [0.0, 4.0]);
}
