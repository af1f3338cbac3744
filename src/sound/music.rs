//! Sparse music: a short tune over slow chords, played a few times with changes, and then minutes of nothing.

use kira::Frame;

use super::synth::{Envelope, Wave};
use crate::field::Seed;

/// Semitones above the key note. No two of a pentatonic scale's notes clash.
const SCALE: [i32; 5] = [0, 2, 4, 7, 9];
/// The degrees that the bass goes through.
const ROUNDS: [[i32; 4]; 4] = [[0, 4, 1, 3], [0, 3, 4, 0], [4, 2, 0, 3], [0, 2, 4, 1]];
const BEATS_IN_BAR: usize = 6;
const BARS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// From the start of the piece.
    pub seconds: f32,
    pub hertz: f32,
    /// From 0 to 1.
    pub force: f32,
}

/// The notes of a piece of about a minute, in order.
pub fn compose(seed: Seed) -> Vec<Note> {
    let mut dice = seed.dice();
    let key = 130.81 * (dice.between(0.0, 8.0).floor() as f32 / 12.0).exp2();
    let beat = dice.between(0.62, 0.9);
    let round = ROUNDS[dice.between(0.0, 4.0) as usize];
    let mut degree = 7;
    let tune: [Option<i32>; 2 * BEATS_IN_BAR] = std::array::from_fn(|at| {
        degree = (degree + [-2, -1, -1, 1, 1, 2][dice.between(0.0, 6.0) as usize]).clamp(4, 11);
        (at == 0 || (at < 10 && dice.unit() < 0.5)).then_some(degree)
    });
    let mut notes = Vec::new();
    for bar in 0..=BARS {
        let root = if bar == BARS { 0 } else { round[bar % 4] };
        let shift = [0, 0, 1, 0, -1, 0, 0][bar / 2];
        let mut play = |at: f64, degree: i32, force: f64, luck: f64| {
            let semitones = degree.div_euclid(5) * 12 + SCALE[degree.rem_euclid(5) as usize];
            notes.push(Note {
                seconds: (((bar * BEATS_IN_BAR) as f64 + at + 0.07 * luck) * beat) as f32,
                hertz: key * (semitones as f32 / 12.0).exp2(),
                force: (force * (0.75 + 0.25 * luck)) as f32,
            });
        };
        play(0.0, root - if root > 2 { 5 } else { 0 }, 0.8, dice.unit());
        play(if bar == BARS { 0.4 } else { 2.0 }, root + 3, 0.4, dice.unit());
        // The tune comes in after two bars, and the last bar is its key note alone.
        for (at, degree) in tune[bar % 2 * BEATS_IN_BAR..][..BEATS_IN_BAR].iter().enumerate() {
            match degree {
                _ if bar == BARS && at == 1 => play(0.8, 5, 0.7, dice.unit()),
                Some(degree) if (2..BARS).contains(&bar) && dice.unit() < 0.88 => {
                    play(at as f64, degree + shift, 0.8, dice.unit());
                }
                _ => {}
            }
        }
    }
    notes.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    notes
}

impl Note {
    /// Like a felted piano. Each ear has it a little out of tune with the other, which gives it room.
    pub fn synthesise(self) -> Vec<Frame> {
        let [left, right] = [0.9992, 1.0008].map(|detuned| {
            let mut wave = Wave::once(Seed(0));
            let fall = 1.1 * (220.0 / self.hertz).powf(0.3);
            for (ratio, gain) in [(1.0, 1.0), (2.0, 0.3), (3.01, 0.1 * self.force), (4.03, 0.04 * self.force)] {
                wave.ring(0.0, Envelope(0.014, fall / ratio), (self.hertz * ratio * detuned, 1.0), gain);
            }
            wave.finish(0.09 * self.force)
        });
        left.iter().zip(right).map(|(left, right)| Frame::new(left.left, right.right)).collect()
    }
}
