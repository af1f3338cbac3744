//! The sounds that happen once, and how each is made.

use std::sync::Arc;

use kira::Frame;
use strum::VariantArray;

use super::{
    Material, Voice,
    synth::{Envelope, Wave},
};
use crate::field::Seed;

#[derive(Clone, Debug, PartialEq)]
pub enum Cue {
    Step(Material),
    Jump(Material),
    Land(Material),
    Dig(Material),
    Place(Material),
    Splash,
    Swim,
    DoorOpen,
    DoorClose,
    Click,
    Bird,
    Drip,
    Thunder,
    /// The call of the species of that name.
    Call(Arc<str>, Voice),
}

impl Cue {
    /// All but the calls.
    pub fn all() -> impl Iterator<Item = Self> {
        use Cue::*;
        let by_material =
            [Step, Jump, Land, Dig, Place].into_iter().flat_map(|cue| Material::VARIANTS.iter().copied().map(cue));
        by_material.chain([Splash, Swim, DoorOpen, DoorClose, Click, Bird, Drip, Thunder])
    }

    /// What a pack names a file that is to replace it.
    pub fn name(&self) -> String {
        let of = |action: &str, material: &Material| format!("{action}_{}", material.name());
        match self {
            Self::Step(material) => of("step", material),
            Self::Jump(material) => of("jump", material),
            Self::Land(material) => of("land", material),
            Self::Dig(material) => of("dig", material),
            Self::Place(material) => of("place", material),
            Self::DoorOpen => "door_open".into(),
            Self::DoorClose => "door_close".into(),
            Self::Call(species, _) => format!("call_{}", species.rsplit(':').next().unwrap_or_default()),
            other => format!("{other:?}").to_lowercase(),
        }
    }

    pub fn synthesise(&self, seed: Seed) -> Vec<Frame> {
        let mut wave = Wave::once(seed);
        let peak = match *self {
            Self::Step(material) => {
                let toe = wave.about(0.075);
                strike(&mut wave, material, 0.0, 1.0, 1.0);
                strike(&mut wave, material, toe, 0.7, 0.5);
                0.17
            }
            Self::Jump(material) => {
                strike(&mut wave, material, 0.0, 0.8, 1.0);
                wave.burst(0.02, Envelope(0.06, 0.04), (700.0, 0.7), 0.15);
                0.14
            }
            Self::Land(material) => {
                strike(&mut wave, material, 0.0, 1.7, 1.0);
                strike(&mut wave, material, 0.03, 1.2, 0.7);
                wave.ring(0.0, Envelope(0.004, 0.045), (85.0, 0.6), 0.7);
                0.3
            }
            Self::Dig(material) => {
                strike(&mut wave, material, 0.0, 1.5, 1.0);
                for piece in 1..5u8 {
                    let start = wave.about(0.05 * f32::from(piece));
                    let weight = wave.between(0.35, 0.8);
                    strike(&mut wave, material, start, weight, 0.55 / f32::from(piece));
                }
                0.3
            }
            Self::Place(material) => {
                strike(&mut wave, material, 0.0, 1.3, 1.0);
                let hertz = wave.about(150.0);
                wave.ring(0.0, Envelope(0.002, 0.025), (hertz, 0.7), 0.5);
                0.28
            }
            Self::Splash => {
                wave.burst(0.0, Envelope(0.02, 0.13), (1100.0, 0.5), 0.8);
                wave.ring(0.03, Envelope(0.01, 0.06), (130.0, 1.8), 0.5);
                wave.bubbles((0.05, 0.6), 60, (300.0, 1900.0), 0.5);
                0.28
            }
            Self::Swim => {
                let hertz = wave.about(600.0);
                wave.burst(0.0, Envelope(0.16, 0.1), (hertz, 0.7), 0.4);
                wave.bubbles((0.08, 0.45), 22, (280.0, 1300.0), 0.5);
                0.12
            }
            Self::DoorOpen | Self::DoorClose => {
                door(&mut wave, *self == Self::DoorOpen);
                0.2
            }
            Self::Click => {
                let hertz = wave.between(760.0, 840.0);
                wave.ring(0.0, Envelope(0.001, 0.011), (hertz, 0.85), 1.0);
                wave.ring(0.0, Envelope(0.001, 0.005), (hertz * 2.4, 1.0), 0.25);
                0.07
            }
            Self::Bird => {
                birdsong(&mut wave);
                0.075
            }
            Self::Drip => {
                let hertz = wave.between(650.0, 1500.0);
                wave.ring(0.0, Envelope(0.001, 0.028), (hertz, 1.7), 1.0);
                wave.bubbles((0.07, 0.1), 1, (hertz, hertz * 1.6), 0.4);
                0.12
            }
            Self::Thunder => {
                thunder(&mut wave);
                0.5
            }
            Self::Call(_, voice) => {
                voice.sing(&mut wave);
                0.2 * voice.loudness
            }
        };
        wave.finish(peak)
    }
}

/// One blow on a material. A heavier one is lower and lasts longer.
fn strike(wave: &mut Wave, material: Material, start: f32, weight: f32, gain: f32) {
    let pitch = wave.about(1.0) / weight.powf(0.35);
    let thud = |wave: &mut Wave, hertz: f32, level: f32| {
        wave.burst(start, Envelope(0.004, 0.022 * weight), (hertz * pitch, 1.0), level * gain);
    };
    let crunch = |wave: &mut Wave, seconds: f32, count: u32, hertz: f32, level: f32| {
        wave.grains((start, seconds * weight), count, hertz * pitch, level * gain);
    };
    // The partials of a bar or a plate, as ratios to the lowest.
    let modes = |wave: &mut Wave, hertz: f32, ratios: &[f32], fall: f32, level: f32| {
        for &ratio in ratios {
            let level = wave.about(level) * gain / ratio;
            wave.ring(start, Envelope(0.001, fall * weight / ratio.sqrt()), (hertz * pitch * ratio, 1.0), level);
        }
    };
    match material {
        Material::Grass => {
            thud(wave, 130.0, 0.7);
            crunch(wave, 0.13, 40, 2100.0, 0.17);
        }
        Material::Soil => {
            thud(wave, 150.0, 1.0);
            crunch(wave, 0.08, 14, 850.0, 0.25);
        }
        Material::Sand => {
            thud(wave, 140.0, 0.35);
            wave.burst(start, Envelope(0.025, 0.04 * weight), (1900.0 * pitch, 0.6), 0.3 * gain);
        }
        Material::Gravel => {
            thud(wave, 160.0, 0.45);
            crunch(wave, 0.16, 34, 1500.0, 0.55);
        }
        Material::Snow => {
            thud(wave, 120.0, 0.4);
            crunch(wave, 0.19, 70, 950.0, 0.3);
        }
        Material::Stone => {
            thud(wave, 210.0, 0.6);
            wave.burst(start, Envelope(0.001, 0.009 * weight), (1250.0 * pitch, 1.2), 0.8 * gain);
            crunch(wave, 0.05, 5, 2400.0, 0.15);
        }
        Material::Wood => {
            modes(wave, 175.0, &[1.0, 2.3, 3.9, 6.1], 0.03, 0.7);
            crunch(wave, 0.01, 2, 1300.0, 0.3);
        }
        Material::Leaves => crunch(wave, 0.2, 60, 2300.0, 0.25),
        Material::Metal => {
            thud(wave, 190.0, 0.6);
            modes(wave, 390.0, &[1.0, 1.59, 2.65, 4.1], 0.075, 0.3);
        }
        Material::Glass => {
            thud(wave, 240.0, 0.5);
            modes(wave, 1150.0, &[1.0, 1.51, 2.32], 0.025, 0.3);
        }
        Material::Cloth => {
            thud(wave, 120.0, 0.8);
            wave.burst(start, Envelope(0.02, 0.03 * weight), (750.0 * pitch, 0.6), 0.14 * gain);
        }
        Material::Water => {
            wave.burst(start, Envelope(0.02, 0.05 * weight), (1200.0 * pitch, 0.6), 0.25 * gain);
            wave.bubbles((start, 0.2 * weight), 12, (380.0, 1600.0), 0.5 * gain);
        }
    }
}

/// A latch, and a hinge that sticks and slips. Closing, the blow comes last.
fn door(wave: &mut Wave, opens: bool) {
    let seconds = wave.about(if opens { 0.26 } else { 0.1 });
    let hertz = wave.about(520.0);
    let mut at = 0.03;
    while at < seconds {
        let share = at / seconds;
        wave.ring(at, Envelope(0.001, 0.005), (hertz * (1.0 + 0.3 * share), 1.0), 0.8 * share * (1.0 - share));
        at += wave.about(0.016 - 0.008 * share);
    }
    let blow = if opens { 0.0 } else { seconds };
    strike(wave, Material::Wood, blow, if opens { 0.6 } else { 1.9 }, if opens { 0.5 } else { 1.0 });
    wave.burst(blow + 0.02, Envelope(0.001, 0.006), (1900.0, 3.0), 0.35);
}

/// A phrase of one of a few made-up songbirds.
fn birdsong(wave: &mut Wave) {
    let whistle = |pitch, seconds, times, gap| Voice { pitch, seconds, times, gap, rough: 0.0, ..Voice::default() };
    let top = wave.between(2300.0, 3300.0);
    let song = match wave.between(0.0, 5.0) as u8 {
        0 => vec![whistle([top * 0.8, top * 1.1, top * 0.7], 0.06, (5, 10), 0.035)],
        1 => vec![whistle([top, top * 1.03, top], 0.2, (1, 1), 0.06), whistle([top * 0.8; 3], 0.16, (2, 3), 0.07)],
        2 => vec![whistle([top * 0.6, top * 0.75, top * 1.15], 0.17, (2, 4), 0.16)],
        3 => vec![whistle([560.0, 640.0, 540.0], 0.3, (2, 3), 0.18)],
        _ => {
            let mut note = || {
                let pitch = [(); 3].map(|()| top * wave.between(0.6, 1.05));
                whistle(pitch, wave.between(0.06, 0.19), (1, 2), 0.04)
            };
            (0..5).map(|_| note()).collect()
        }
    };
    song.iter().for_each(|voice| voice.sing(wave));
}

/// Claps from ever further along the bolt, each lower and slower than the one before.
fn thunder(wave: &mut Wave) {
    for clap in 0..14u8 {
        let share = f32::from(clap) / 14.0;
        let start = wave.about(share * share * 3.6);
        let hertz = wave.about(210.0 - 150.0 * share);
        let gain = wave.between(0.4, 1.0) * (1.0 - 0.75 * share);
        wave.burst(start, Envelope(0.06 + 0.3 * share, 0.2 + 0.35 * share), (hertz, 0.45), gain);
    }
    wave.soften(1200.0);
}
