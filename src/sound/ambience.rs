//! The sounds of a place, which go on and on, and how each loop is made.

use kira::Frame;

use super::synth::{Envelope, Wave, swell};
use crate::field::Seed;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Ambience {
    Wind,
    Leaves,
    Surf,
    River,
    Waterfall,
    Crickets,
    Rain,
    Roof,
    Underwater,
}

impl Ambience {
    /// What a pack names a file that is to replace it.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Whether walls muffle it.
    pub fn is_outside(self) -> bool {
        !matches!(self, Self::Roof | Self::Underwater)
    }

    /// A loop whose end leads into its start. The two ears hear the same swells, but other noise.
    pub fn synthesise(self, seed: Seed) -> Vec<Frame> {
        // The lengths differ, so that loops that play together never line up. The levels are root mean squares.
        let (seconds, level) = match self {
            Self::Wind => (13.0, 0.05),
            Self::Leaves => (9.0, 0.016),
            Self::Surf => (17.0, 0.05),
            Self::River => (7.0, 0.045),
            Self::Waterfall => (5.0, 0.085),
            Self::Crickets => (11.0, 0.007),
            Self::Rain => (6.5, 0.04),
            Self::Roof => (7.5, 0.035),
            Self::Underwater => (8.0, 0.045),
        };
        let [left, right] = [0, 1].map(|ear| {
            let mut wave = Wave::looped(seed.with(ear), seconds);
            self.fill(&mut wave, seconds, seed);
            let power = wave.samples.iter().map(|value| value * value).sum::<f32>() / wave.samples.len() as f32;
            wave.samples.into_iter().map(move |value| value * level / power.sqrt())
        });
        left.zip(right).map(|(left, right)| Frame::new(left, right)).collect()
    }

    fn fill(self, wave: &mut Wave, seconds: f32, seed: Seed) {
        let all = (0.0, seconds);
        let each_second = |count: f32| (count * seconds) as u32;
        let patter = |wave: &mut Wave, count: f32, hertz: f32, fall: f32, gain: f32| {
            for _ in 0..each_second(count) {
                let start = wave.between(0.0, seconds);
                let hertz = hertz * wave.between(0.5, 1.6);
                let gain = gain * wave.between(0.3, 1.0).powi(3);
                wave.burst(start, Envelope(0.001, fall), (hertz, 2.0), gain);
            }
        };
        let ceiling = match self {
            Self::Wind => {
                let gust = |share| 0.7 * swell(share, 4, seed) + 0.3 * swell(share, 13, seed.with(1));
                wave.hiss(0.8, |share| (130.0 + 190.0 * gust(share), 0.45 + gust(share)));
                wave.hiss(4.0, |share| (330.0 + 420.0 * gust(share), 0.45 * gust(share).powi(2)));
                1300.0
            }
            Self::Leaves => {
                let flutter = |share| (0.3 + swell(share, 5, seed)) * (0.65 + 0.35 * swell(share, 97, seed.with(1)));
                wave.hiss(0.7, |share| (1500.0 + 900.0 * flutter(share), flutter(share)));
                patter(wave, 50.0, 2400.0, 0.006, 0.9);
                4600.0
            }
            Self::Surf => {
                // Three waves of unequal height, each a slow heave and then a long, rising hiss.
                let breaker = |share: f32, lag: f32| {
                    let turn = (share * 3.0 + 0.25 * swell(share, 3, seed) - lag).rem_euclid(3.0);
                    let height = 0.6 + 0.4 * seed.with(turn as i64).unit() as f32;
                    let within = turn.fract();
                    height * 45.0 * within * within * (1.0 - within).powi(4)
                };
                wave.hiss(0.6, |share| (170.0 + 330.0 * breaker(share, 0.0), 0.2 + breaker(share, 0.0)));
                wave.hiss(0.6, |share| (2100.0 - 900.0 * breaker(share, 0.0), 0.04 + 0.45 * breaker(share, 0.14)));
                3600.0
            }
            Self::River => {
                wave.hiss(0.6, |share| (650.0, 0.14 + 0.06 * swell(share, 23, seed)));
                wave.bubbles(all, each_second(330.0), (330.0, 2600.0), 0.4);
                4500.0
            }
            Self::Waterfall => {
                wave.hiss(0.5, |share| (120.0, 0.85 + 0.3 * swell(share, 31, seed)));
                wave.hiss(0.45, |share| (750.0, 0.7 + 0.12 * swell(share, 17, seed.with(1))));
                wave.bubbles(all, each_second(120.0), (200.0, 1500.0), 0.5);
                3400.0
            }
            Self::Crickets => {
                (0..3).for_each(|_| cricket(wave, seconds));
                4500.0
            }
            Self::Rain => {
                wave.hiss(0.45, |share| (1300.0, 0.3 + 0.07 * swell(share, 5, seed)));
                patter(wave, 260.0, 2100.0, 0.003, 1.3);
                wave.bubbles(all, each_second(14.0), (900.0, 2600.0), 0.3);
                4800.0
            }
            Self::Roof => {
                wave.hiss(0.6, |share| (300.0, 0.2 + 0.06 * swell(share, 5, seed)));
                patter(wave, 110.0, 520.0, 0.008, 1.6);
                2200.0
            }
            Self::Underwater => {
                wave.hiss(0.8, |share| (75.0 + 45.0 * swell(share, 5, seed), 0.6 + 0.4 * swell(share, 7, seed)));
                wave.bubbles(all, each_second(3.0), (160.0, 480.0), 0.9);
                700.0
            }
        };
        wave.soften(ceiling);
    }
}

/// Chirps of a few pulses at a steady beat, with a rest now and then.
fn cricket(wave: &mut Wave, seconds: f32) {
    let hertz = wave.between(2900.0, 3700.0);
    let gain = wave.between(0.35, 1.0);
    let chirps = wave.between(14.0, 26.0).round();
    let offset = wave.between(0.0, 1.0);
    for chirp in 0..chirps as u8 {
        let start = (f32::from(chirp) + offset + wave.between(0.0, 0.06)) * seconds / chirps;
        for pulse in 0..if wave.between(0.0, 1.0) < 0.2 { 0 } else { 4u8 } {
            wave.ring(start + f32::from(pulse) * 0.034, Envelope(0.01, 0.007), (hertz, 0.98), gain);
        }
    }
}
