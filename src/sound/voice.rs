//! An animal's call, as a few numbers.

use std::f32::consts::{PI, TAU};

use serde::Deserialize;

use super::synth::{RATE, Wave, samples};

const HARMONICS: usize = 16;
/// No harmonic is made above this many hertz.
const HIGHEST: f32 = 6000.0;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Voice {
    /// In hertz: at the start of a note, in its middle and at its end.
    pub pitch: [f32; 3],
    /// The length of a note.
    pub seconds: f32,
    /// The fewest and most notes in a call.
    pub times: (u8, u8),
    /// Seconds between notes.
    pub gap: f32,
    /// From 0 for a whistle to 1 for a bleat.
    pub rough: f32,
    /// The frequency that the throat favours. Low is a closed mouth.
    pub throat: f32,
    /// How often it trembles in a second.
    pub tremble: f32,
    pub loudness: f32,
}

impl Default for Voice {
    fn default() -> Self {
        Self {
            pitch: [400.0; 3],
            seconds: 0.3,
            times: (1, 1),
            gap: 0.1,
            rough: 0.5,
            throat: 900.0,
            tremble: 0.0,
            loudness: 0.6,
        }
    }
}

impl Voice {
    /// Each number's key, value and range.
    pub fn ranges(&self) -> impl Iterator<Item = (&'static str, f64, [f64; 2])> {
        let pitches = self.pitch.map(|pitch| ("pitch", pitch, [40.0, 5000.0]));
        let others = [
            ("seconds", self.seconds, [0.01, 3.0]),
            ("times", self.times.0.into(), [1.0, 12.0]),
            ("times", self.times.1.into(), [self.times.0.into(), 12.0]),
            ("gap", self.gap, [0.0, 1.0]),
            ("rough", self.rough, [0.0, 1.0]),
            ("throat", self.throat, [100.0, 5000.0]),
            ("tremble", self.tremble, [0.0, 100.0]),
            ("loudness", self.loudness, [0.0, 1.0]),
        ];
        // Widened a hair, since the ends are written as decimals and read as `f32`.
        pitches
            .into_iter()
            .chain(others)
            .map(|(key, value, range)| (key, (f64::from(value) * 1e6).round() / 1e6, range))
    }

    /// Adds a call to the end of a wave.
    pub(super) fn sing(&self, wave: &mut Wave) {
        let key = wave.between(0.93, 1.07);
        for _ in 0..wave.between(self.times.0.into(), f32::from(self.times.1) + 1.0) as u8 {
            let start = wave.samples.len() as f32 / RATE as f32;
            let length = samples(wave.about(self.seconds));
            let key = key * wave.between(0.985, 1.015);
            let gain = wave.between(0.7, 1.0);
            let gap = samples(wave.about(self.gap));
            wave.add(start, self.note(length, key).map(|value| value * gain).chain(std::iter::repeat_n(0.0, gap)));
        }
    }

    fn note(&self, length: usize, key: f32) -> impl Iterator<Item = f32> {
        let [first, middle, last] = self.pitch.map(|pitch| pitch * key);
        let weights: [f32; HARMONICS] = std::array::from_fn(|index| {
            let hertz = middle * (index + 1) as f32;
            let favoured = (-(hertz / self.throat).log2().powi(2) * 1.5).exp() + 0.3 / (index + 1) as f32;
            let whistle = if index == 0 { 1.0 - 0.7 * self.rough } else { 0.0 };
            whistle + if hertz < HIGHEST { self.rough * favoured * 0.5 } else { 0.0 }
        });
        let mut phase = 0.0f32;
        (0..length).map(move |index| {
            let share = index as f32 / length as f32;
            let tremor = (index as f32 / RATE as f32 * self.tremble * TAU).sin();
            let early = (1.0 - 2.0 * share).max(0.0);
            let late = (2.0 * share - 1.0).max(0.0);
            let pitch = middle + (first - middle) * early * early + (last - middle) * late * late;
            phase = (phase + pitch * (1.0 + 0.035 * tremor) / RATE as f32).fract();
            // Each harmonic follows from the two before it, by Chebyshev's recurrence.
            let (sine, cosine) = (phase * TAU).sin_cos();
            let mut before = 0.0;
            let mut harmonic = sine;
            let mut sum = 0.0;
            for weight in weights {
                sum += weight * harmonic;
                (before, harmonic) = (harmonic, 2.0 * cosine * harmonic - before);
            }
            let level = (share * PI).sin();
            sum * level * (2.0 - level) * (1.0 + 0.35 * tremor)
        })
    }
}
