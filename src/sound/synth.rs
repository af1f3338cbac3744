//! The parts that clips are made of: filtered noise, struck tones and grains.

use std::f32::consts::{PI, TAU};

use kira::Frame;

use crate::field::{Dice, Seed};

/// Samples a second. It leaves room above [`CEILING`] for the mixer's resampling.
pub const RATE: u32 = 32_000;
/// Every clip is rolled off above this many hertz, so that none is shrill.
const CEILING: f32 = 6500.0;
/// After this many of its time constants, a decay is too quiet to hear.
const TAIL: f32 = 7.0;

pub fn samples(seconds: f32) -> usize {
    (seconds * RATE as f32) as usize
}

/// A state-variable filter (Simper, "Linear Trapezoidal Integrated SVF", 2013). It stays stable while it is tuned.
#[derive(Clone, Copy, Default)]
pub struct Filter {
    gain: f32,
    damping: f32,
    scale: f32,
    state: [f32; 2],
}

impl Filter {
    pub fn new(hertz: f32, sharpness: f32) -> Self {
        let mut filter = Self { damping: sharpness.recip(), ..Self::default() };
        filter.tune(hertz);
        filter
    }

    pub fn tune(&mut self, hertz: f32) {
        self.gain = (PI * (hertz / RATE as f32).clamp(1e-4, 0.45)).tan();
        self.scale = (1.0 + self.gain * (self.gain + self.damping)).recip();
    }

    fn run(&mut self, input: f32) -> [f32; 2] {
        let band = self.scale * (self.state[0] + self.gain * (input - self.state[1]));
        let low = self.state[1] + self.gain * band;
        self.state = [2.0 * band - self.state[0], 2.0 * low - self.state[1]];
        [band * self.damping, low]
    }

    pub fn band(&mut self, input: f32) -> f32 {
        self.run(input)[0]
    }

    pub fn low(&mut self, input: f32) -> f32 {
        self.run(input)[1]
    }
}

/// A rise and an exponential fall, both in seconds.
#[derive(Clone, Copy)]
pub struct Envelope(pub f32, pub f32);

impl Envelope {
    fn levels(self) -> impl Iterator<Item = f32> {
        let rise = samples(self.0).max(8);
        let fall = (-1.0 / (self.1 * RATE as f32)).exp();
        let rising = (0..rise).map(move |index| index as f32 / rise as f32).map(|t| t * t * (3.0 - 2.0 * t));
        let falling = std::iter::successors(Some(1.0), move |level| Some(level * fall));
        rising.chain(falling.take(samples(self.1 * TAIL)))
    }
}

/// One channel that is being made.
pub struct Wave {
    pub samples: Vec<f32>,
    dice: Dice,
    /// Whether it has a fixed length, and what runs past its end comes in at its start.
    loops: bool,
}

impl Wave {
    /// A clip that is as long as what is added to it.
    pub fn once(seed: Seed) -> Self {
        Self { samples: Vec::new(), dice: seed.dice(), loops: false }
    }

    pub fn looped(seed: Seed, seconds: f32) -> Self {
        Self { samples: vec![0.0; samples(seconds)], dice: seed.dice(), loops: true }
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.dice.between(low.into(), high.into()) as f32
    }

    /// `value`, give or take a seventh.
    pub fn about(&mut self, value: f32) -> f32 {
        value * self.between(0.86, 1.14)
    }

    fn fork(&mut self) -> Dice {
        Seed(self.dice.unit().to_bits()).dice()
    }

    pub fn add(&mut self, start: f32, values: impl Iterator<Item = f32>) {
        let mut at = samples(start);
        for value in values {
            if at >= self.samples.len() {
                if self.loops { at %= self.samples.len() } else { self.samples.resize(at + 1, 0.0) }
            }
            self.samples[at] += value;
            at += 1;
        }
    }

    /// A puff of noise around a frequency. Its loudness does not depend on that frequency.
    pub fn burst(&mut self, start: f32, envelope: Envelope, (hertz, sharpness): (f32, f32), gain: f32) {
        let mut dice = self.fork();
        let mut filters = [Filter::new(hertz, sharpness); 2];
        let gain = gain * (4000.0 * sharpness / hertz).sqrt();
        let mut noise = || filters.iter_mut().fold(dice.between(-1.0, 1.0) as f32, |value, filter| filter.band(value));
        self.add(start, envelope.levels().map(|level| noise() * level * gain));
    }

    /// A struck tone, whose pitch goes towards `bend` times its own as it dies away. A bubble's rises.
    pub fn ring(&mut self, start: f32, envelope: Envelope, (hertz, bend): (f32, f32), gain: f32) {
        let mut phase = 0.0f32;
        let mut pitch = hertz;
        let approach = 0.5 / (envelope.1 * RATE as f32);
        let tone = |level: f32| {
            pitch += (hertz * bend - pitch) * approach;
            phase = (phase + pitch / RATE as f32).fract();
            (phase * TAU).sin() * level * gain
        };
        self.add(start, envelope.levels().map(tone));
    }

    /// Tiny bursts, thickest at the start of a span of seconds: a crunch or a rustle.
    pub fn grains(&mut self, (start, span): (f32, f32), count: u32, hertz: f32, gain: f32) {
        for _ in 0..count {
            let share = self.between(0.0, 1.0).powi(2);
            let tone = (hertz * self.between(0.55, 1.5), 1.4);
            let fall = self.between(0.002, 0.007);
            let gain = gain * self.between(0.3, 1.0) * (1.0 - 0.75 * share);
            self.burst(start + share * span, Envelope(0.001, fall), tone, gain);
        }
    }

    /// Bubbles at any time within a span of seconds. A small one is higher, shorter and quieter (van den Doel,
    /// "Physically Based Models for Liquid Sounds", 2005).
    pub fn bubbles(&mut self, (start, span): (f32, f32), count: u32, (low, high): (f32, f32), gain: f32) {
        for _ in 0..count {
            let hertz = low * (high / low).powf(self.between(0.0, 1.0));
            let gain = gain * self.between(0.1, 1.0).powi(2) * (low / hertz).sqrt();
            let at = start + self.between(0.0, span);
            let bend = self.between(1.15, 1.7);
            self.ring(at, Envelope(0.001, 9.0 / hertz), (hertz, bend), gain);
        }
    }

    /// Noise through the whole of a loop. `shape` gives its frequency and gain at each share of the way round.
    pub fn hiss(&mut self, sharpness: f32, shape: impl Fn(f32) -> (f32, f32)) {
        const RETUNE: usize = 16;
        let length = self.samples.len();
        let mut filter = Filter::new(1000.0, sharpness);
        let mut dice = self.fork();
        let mut gain = 0.0;
        let noise: Vec<_> = (0..length).map(|_| dice.between(-1.0, 1.0) as f32).collect();
        // The filter first runs through the end, so that it enters the start as it will leave the end.
        for (step, index) in (length - length / 8..length).chain(0..length).enumerate() {
            if step % RETUNE == 0 {
                let (hertz, level) = shape(index as f32 / length as f32);
                filter.tune(hertz);
                gain = level * (4000.0 * sharpness / hertz).sqrt();
            }
            let value = filter.band(noise[index]) * gain;
            if step >= length / 8 {
                self.samples[index] += value;
            }
        }
    }

    /// Takes away what is shrill, and what is too low for a speaker.
    pub fn soften(&mut self, ceiling: f32) {
        let mut high = [Filter::new(ceiling.min(CEILING), 0.7); 2];
        let mut rumble = Filter::new(12.0, 0.5);
        let mut filter = |value: f32| {
            let value = high.iter_mut().fold(value, |value, filter| filter.low(value));
            value - rumble.low(value)
        };
        if self.loops {
            self.samples[self.samples.len() * 7 / 8..].iter().for_each(|&value| _ = filter(value));
        }
        self.samples.iter_mut().for_each(|value| *value = filter(*value));
    }

    /// The finished clip, whose loudest sample is `peak` and whose last is 0.
    pub fn finish(mut self, peak: f32) -> Vec<Frame> {
        self.soften(CEILING);
        let gain = peak / self.samples.iter().fold(1e-9f32, |most, value| most.max(value.abs()));
        let length = self.samples.len();
        let fade = samples(0.01) as f32;
        let faded = |(index, value): (usize, &f32)| value * gain * ((length - 1 - index) as f32 / fade).min(1.0);
        self.samples.iter().enumerate().map(faded).map(Frame::from_mono).collect()
    }
}

/// A smooth value from 0 to 1 that wanders about `turns` times as `share` goes from 0 to 1, and ends as it began.
pub fn swell(share: f32, turns: u32, seed: Seed) -> f32 {
    let place = share * turns as f32;
    let [from, to] = [0, 1].map(|step| seed.with(i64::from((place as u32 + step) % turns)).unit() as f32);
    let within = place.fract();
    from + (to - from) * within * within * (3.0 - 2.0 * within)
}
