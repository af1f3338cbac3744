//! The SIMD noise kernels against the `noise` crate's own functions, with the same hasher and with its own.

use noise::{NoiseFn, Perlin, Simplex};
use orogen::internals::{Kernels, Kind, Mixer, Seed};

use crate::race::{Goal, Race};

const POINTS: usize = 1024;

pub fn run(race: &mut Race) {
    // Layers of a chunk, as the generator samples them: 32×32 points, a few cells of noise across.
    let mut random = fastrand::Rng::with_seed(1);
    let mut layer = |_| {
        let [x, y, z] = [0; 3].map(|_| random.f64() * 2000.0 - 1000.0);
        let step = 0.01 + random.f64() * 0.2;
        let axis = |at: &dyn Fn(usize) -> f64| (0..POINTS).map(at).collect::<Vec<_>>();
        [axis(&|i| x + (i % 32) as f64 * step), axis(&|i| y + (i / 32) as f64 * step), axis(&|_| z)]
    };
    let layers: Vec<_> = (0..16).map(&mut layer).collect();
    let mixer = Mixer::new(Seed::of("speed"));
    for kind in [Kind::Perlin, Kind::Simplex, Kind::Value, Kind::CellularF1] {
        for dimensions in [2, 3] {
            let sample = |kernels, [x, y, z]: &[Vec<f64>; 3], out: &mut [f64]| match dimensions {
                2 => kind.flat(kernels, mixer, x, y, out),
                _ => kind.solid(kernels, mixer, [x, y, z], out),
            };
            let [(ours, our_bits), (peer, peer_bits)] = [Kernels::Simd, Kernels::Scalar].map(|kernels| {
                let mut out = [0.0; POINTS];
                let name = format!("noise/{kind:?}/{dimensions}D/{kernels:?}");
                let time = race.time(&name, &layers, |layer| sample(kernels, layer, std::hint::black_box(&mut out)));
                (time, out.map(f64::to_bits))
            });
            assert!(ours.and(peer).is_none() || our_bits == peer_bits, "{kind:?} differs from its peer");
            let (peer_name, goal) = match kind {
                Kind::Perlin | Kind::Simplex => ("noise", Goal::TimesFaster(4.0)),
                Kind::Value => ("noise", Goal::None),
                _ => ("the baseline instruction set", Goal::None),
            };
            let what = format!("{kind:?} {dimensions}D, 1,024 points");
            race.compare(&what, ours, peer_name, peer, goal);
            let name = format!("noise/{kind:?}/{dimensions}D/table");
            let stock = match kind {
                Kind::Perlin => time_stock(race, &name, &layers, dimensions, Perlin::new(1)),
                Kind::Simplex => time_stock(race, &name, &layers, dimensions, Simplex::new(1)),
                _ => None,
            };
            race.compare(&what, ours, "noise with its own table", stock, goal);
        }
    }
}

fn time_stock<N>(race: &mut Race, name: &str, layers: &[[Vec<f64>; 3]], dimensions: i32, noise: N) -> Option<f64>
where
    N: NoiseFn<f64, 2> + NoiseFn<f64, 3>,
{
    race.time(name, layers, |[x, y, z]| match dimensions {
        2 => (0..POINTS).map(|i| noise.get([x[i], y[i]])).sum::<f64>(),
        _ => (0..POINTS).map(|i| noise.get([x[i], y[i], z[i]])).sum(),
    })
}
