//! Nobody can listen in a test, so these read levels and spectra.

use std::{f32::consts::TAU, sync::Arc};

use kira::{Frame, backend::Renderer};
use strum::VariantArray;

use super::*;
use crate::{
    field::Seed,
    sound::{music::compose, synth::RATE, *},
    voxel::Block,
};

fn left(frames: &[Frame]) -> Vec<f32> {
    frames.iter().map(|frame| frame.left).collect()
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |most, value| most.max(value.abs()))
}

fn level(samples: &[f32]) -> f32 {
    (samples.iter().map(|value| value * value).sum::<f32>() / samples.len() as f32).sqrt()
}

/// The frequency of the sine whose slope is as steep against its level.
fn brightness(samples: &[f32], rate: u32) -> f32 {
    let slopes: Vec<_> = samples.windows(2).map(|pair| pair[1] - pair[0]).collect();
    (level(&slopes) / level(samples) / 2.0).asin() * 2.0 / TAU * rate as f32
}

struct Rig(Mixer, Renderer);

impl Rig {
    fn new(mix: &Mix) -> Self {
        let (mixer, renderer) = Mixer::new(Seed(1));
        let mut rig = Self(mixer, renderer);
        rig.0.set(mix);
        rig.record(1.0);
        rig
    }

    /// Left and right.
    fn record(&mut self, seconds: f32) -> [Vec<f32>; 2] {
        let mut samples = vec![0.0; (seconds * OUTPUT_RATE as f32) as usize * 2];
        for piece in samples.chunks_mut(960) {
            self.0.pass(0.01);
            self.1.on_start_processing();
            self.1.process(piece, 2);
        }
        [0, 1].map(|ear| samples.iter().skip(ear).step_by(2).copied().collect())
    }
}

fn only(ambience: Ambience, heard: Heard) -> Mix {
    let mut mix = Mix::default();
    mix.ambience[ambience as usize] = heard;
    mix
}

/// 16-bit mono.
pub fn wav(rate: u32, samples: &[i16]) -> Arc<[u8]> {
    let data: Vec<_> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    let size = |extra: usize| ((data.len() + extra) as u32).to_le_bytes();
    let format =
        [&[16, 0, 0, 0, 1, 0, 1, 0][..], &rate.to_le_bytes(), &(rate * 2).to_le_bytes(), &[2, 0, 16, 0]].concat();
    [b"RIFF", &size(36)[..], b"WAVEfmt ", &format, b"data", &size(0), &data].concat().into()
}

fn tone(hertz: f32) -> Arc<[u8]> {
    wav(8000, &(0..4000).map(|at| ((at as f32 * hertz / 8000.0 * TAU).sin() * 8000.0) as i16).collect::<Vec<_>>())
}

#[test]
fn every_cue_is_soft_starts_and_ends_in_silence_and_is_never_the_same_twice() {
    let voices = [
        Voice { rough: 1.0, tremble: 11.0, ..Voice::default() },
        Voice { pitch: [2600.0; 3], rough: 0.0, ..Voice::default() },
    ];
    let calls = voices.map(|voice| Cue::Call("any".into(), voice));
    for cue in Cue::all().chain(calls) {
        let takes = [1, 2, 3].map(|seed| left(&cue.synthesise(Seed(seed))));
        assert!(takes[0] != takes[1] && takes[1] != takes[2], "{cue:?}");
        for take in takes {
            assert!((0.03..0.51).contains(&peak(&take)), "{cue:?} peaks at {}", peak(&take));
            assert!(take[0].abs() < 1e-3 && take[take.len() - 1] == 0.0, "{cue:?} clicks");
            assert!(brightness(&take, RATE) < 3800.0, "{cue:?} is shrill: {}", brightness(&take, RATE));
        }
    }
}

#[test]
fn every_loop_joins_its_start_as_smoothly_as_it_runs() {
    for &ambience in Ambience::VARIANTS {
        let samples = left(&ambience.synthesise(Seed(4)));
        let twice = [&samples[..], &samples].concat();
        let bends: Vec<_> = twice.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect();
        let join = samples.len() - 2;
        let at = peak(&bends[join..join + 2]);
        let around = peak(&bends[join - 300..join]).max(peak(&bends[join + 2..join + 300]));
        assert!(at <= around * 1.2 + 1e-7, "{ambience:?}: {at} against {around}");
        assert!(peak(&samples) < 0.6 && brightness(&samples, RATE) < 3800.0, "{ambience:?}");
    }
}

#[test]
fn everything_at_once_does_not_clip_and_leaves_nothing_playing() {
    let mut rig = Rig::new(&Mix { ambience: [Heard { gain: 1.3, pan: 0.0 }; 9], echo: 1.0, ..Mix::default() });
    for _ in 0..200 {
        rig.0.play(&Play { cue: Cue::Dig(Material::Stone), heard: Heard::CLOSE });
    }
    for _ in 0..4 {
        rig.0.play(&Play { cue: Cue::Thunder, heard: Heard::CLOSE });
    }
    assert!(rig.0.playing() < 50);
    assert!((0.5..0.95).contains(&peak(&rig.record(2.0)[0])));
    rig.0.set(&Mix::default());
    rig.record(9.0);
    assert_eq!(rig.0.playing(), 0);
}

#[test]
fn a_sound_has_a_side_and_water_walls_and_shrinking_dull_it() {
    let rain = only(Ambience::Rain, Heard { gain: 1.0, pan: 0.8 });
    let heard = |mix| Rig::new(&mix).record(1.0);
    let [left, right] = heard(rain);
    assert!(level(&right) > 2.0 * level(&left));
    let treble = |samples: &[f32]| brightness(samples, OUTPUT_RATE) * level(samples);
    for (dulled, most) in
        [(Mix { underwater: true, ..rain }, 0.1), (Mix { walls: 1.0, ..rain }, 0.25), (Mix { speed: 0.5, ..rain }, 0.6)]
    {
        assert!(treble(&heard(dulled)[1]) < most * treble(&right), "{dulled:?}");
    }
    for silent in [Volumes { master: 0.0, ..rain.volumes }, Volumes { ambience: 0.0, ..rain.volumes }] {
        assert_eq!(peak(&heard(Mix { volumes: silent, ..rain })[1]), 0.0);
    }
}

#[test]
fn a_cave_rings_on_after_a_step() {
    let tail = |echo| {
        let mut rig = Rig::new(&Mix { echo, ..Mix::default() });
        rig.0.play(&Play { cue: Cue::Step(Material::Stone), heard: Heard::CLOSE });
        level(&rig.record(1.0)[0][24_000..])
    };
    assert!(tail(0.0) < 1e-6 && tail(1.0) > 1e-4, "{}", tail(1.0));
}

#[test]
fn music_is_sparse_keeps_to_one_scale_and_can_be_switched_off() {
    for seed in 0..20 {
        let notes = compose(Seed(seed));
        let degrees: std::collections::BTreeSet<_> =
            notes.iter().map(|note| ((note.hertz / 440.0).log2() * 12.0).round() as i32).collect();
        assert!(
            degrees.iter().map(|degree| degree.rem_euclid(12)).collect::<std::collections::BTreeSet<_>>().len() <= 5
        );
        assert!(
            (notes.len() as f32) < notes[notes.len() - 1].seconds * 2.0 && notes.iter().all(|note| note.hertz < 1300.0)
        );
    }
    for (music, is_heard) in [(1.0, true), (0.0, false)] {
        let mut rig = Rig::new(&Mix { volumes: Volumes { music, ..Volumes::default() }, ..Mix::default() });
        rig.0.pass(38.5);
        assert_eq!(peak(&rig.record(2.0)[0]) > 0.02, is_heard);
    }
}

#[test]
fn recordings_replace_a_sound_and_take_turns() {
    let mut recordings = Recordings::default();
    recordings.add("Click.WAV", &tone(200.0), &[]).unwrap();
    recordings.add("menus/click-2.wav", &tone(1500.0), &[]).unwrap();
    recordings.add("licence.txt", &tone(1.0), &[]).unwrap();
    let mut rig = Rig::new(&Mix::default());
    rig.0.set_recordings(recordings);
    let heard = [(); 4].map(|()| {
        rig.0.play(&Play { cue: Cue::Click, heard: Heard::CLOSE });
        (brightness(&rig.record(0.7)[0], OUTPUT_RATE) / 750.0).round()
    });
    assert_eq!(heard, [2.0, 0.0, 2.0, 0.0]);
}

#[test]
fn a_wav_that_was_written_to_a_pipe_lasts_as_long_as_its_samples() {
    for unknown in [u32::MAX, 0x7fff_f000] {
        let mut file = tone(300.0).to_vec();
        for at in [4, 40] {
            file[at..at + 4].copy_from_slice(&unknown.to_le_bytes());
        }
        let mut recordings = Recordings::default();
        recordings.add("rain.wav", &file.into(), &[]).unwrap();
        assert_eq!(recordings.takes("rain")[0].frames.len(), 4000);
    }
}

#[test]
fn a_bad_recording_is_refused_with_its_cause() {
    let refusal =
        |file: &str, bytes: &Arc<[u8]>| Recordings::default().add(file, bytes, &["deer"]).map_err(|it| it.to_string());
    assert_eq!(refusal("call_deer.wav", &tone(300.0)), Ok(()));
    assert!(refusal("step_ston.wav", &tone(300.0)).unwrap_err().contains("`step_stone`"));
    assert!(refusal("rain.mp3", &b"ID3 and so on".as_slice().into()).unwrap_err().contains("Ogg Vorbis or WAV"));
    assert!(refusal("rain.wav", &wav(8000, &[])).is_err());
    assert!(refusal("rain.wav", &wav(1000, &vec![0; 700_000])).unwrap_err().contains("10 minutes"));
    let whole = wav(8000, &[100; 50]);
    let mut random = fastrand::Rng::with_seed(1);
    let refused = (0..300).filter(|_| {
        let mut damaged = whole.to_vec();
        damaged[random.usize(..44)] = random.u8(..);
        refusal("rain.wav", &damaged.into()).is_err()
    });
    assert!(refused.count() > 100);
}

#[test]
fn a_block_sounds_like_what_it_is_made_of() {
    let names = [
        "grass",
        "dirt",
        "red_sand",
        "gravel",
        "snow",
        "bricks",
        "planks_stairs",
        "needles",
        "iron",
        "ice",
        "red_cloth",
        "water",
    ];
    assert_eq!(names.map(|name| Material::of(Block::named(name).unwrap())), Material::VARIANTS);
}
