//! The mix, on `kira`: which clips are playing, how loud, and through which filters.
//!
//! ```text
//! ambience ─► outside (walls) ─┐
//! cues ────────────────────────┴► world (echo, water) ─┐
//! music, clicks ───────────────────────────────────────┴► limiter
//! ```

use std::{convert::Infallible, sync::Arc, time::Duration};

use kira::{
    AudioManager, AudioManagerSettings, Decibels, Frame, Panning, PlaybackRate, Tween,
    backend::{Backend, Renderer},
    effect::{
        Effect,
        filter::{FilterBuilder, FilterHandle},
        reverb::{ReverbBuilder, ReverbHandle},
    },
    info::Info,
    sound::static_sound::{StaticSoundData, StaticSoundHandle, StaticSoundSettings},
    track::{MainTrackBuilder, TrackBuilder, TrackHandle},
};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::{
    field::Seed,
    sound::{
        Ambience, Cue, Recordings,
        music::{Note, compose},
        recordings::MUSIC,
        synth::RATE,
    },
};

/// Frames a second, unless the device has another rate.
pub const OUTPUT_RATE: u32 = 48_000;
/// Past this many at once on a track, a new cue is dropped.
const MOST_CUES: usize = 24;
/// Anything with a lower gain is not played.
const INAUDIBLE: f32 = 0.01;
/// Seconds before the first piece of music, and the least and most between two.
const FIRST_REST: f32 = 40.0;
const RESTS: [f64; 2] = [150.0, 330.0];
/// A filter's cutoff when it is to change nothing, in hertz.
const OPEN: f64 = 16_000.0;

/// Each is from 0 to 1, as on a slider.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Volumes {
    pub master: f64,
    pub effects: f64,
    pub ambience: f64,
    pub music: f64,
}

impl Default for Volumes {
    fn default() -> Self {
        Self { master: 1.0, effects: 1.0, ambience: 1.0, music: 0.8 }
    }
}

/// How a sound reaches the ears.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Heard {
    pub gain: f32,
    /// From −1 on the left to 1 on the right.
    pub pan: f32,
}

impl Heard {
    pub const CLOSE: Self = Self { gain: 1.0, pan: 0.0 };
}

/// A cue to play now.
#[derive(Clone, Debug, PartialEq)]
pub struct Play {
    pub cue: Cue,
    pub heard: Heard,
}

/// All that lasts from one moment to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mix {
    pub volumes: Volumes,
    /// In the order of [`Ambience::VARIANTS`].
    pub ambience: [Heard; Ambience::VARIANTS.len()],
    /// From 0 in the open to 1 behind walls.
    pub walls: f32,
    /// From 0 to 1 in a great cave.
    pub echo: f32,
    pub underwater: bool,
    /// A factor on the pitch and speed of the world's sounds.
    pub speed: f32,
}

impl Default for Mix {
    fn default() -> Self {
        let ambience = Default::default();
        Self { volumes: Volumes::default(), ambience, walls: 0.0, echo: 0.0, underwater: false, speed: 1.0 }
    }
}

/// A backend that hands its renderer to whoever has the device.
struct Detached(Option<Renderer>);

impl Backend for Detached {
    type Settings = ();
    type Error = Infallible;

    fn setup((): (), _buffer_size: usize) -> Result<(Self, u32), Infallible> {
        Ok((Self(None), OUTPUT_RATE))
    }

    fn start(&mut self, renderer: Renderer) -> Result<(), Infallible> {
        self.0 = Some(renderer);
        Ok(())
    }
}

/// Leaves all under half of full scale alone, and bends the rest so that it never clips.
struct Limiter;

impl Effect for Limiter {
    fn process(&mut self, frames: &mut [Frame], _dt: f64, _info: &Info<'_>) {
        let bend = |value: f32| {
            let over = (value.abs() - 0.5).max(0.0);
            value.clamp(-0.5, 0.5) + (0.45 * over / (0.45 + over)).copysign(value)
        };
        for frame in frames.iter_mut() {
            *frame = Frame::new(bend(frame.left), bend(frame.right));
        }
    }
}

pub struct Mixer {
    manager: AudioManager<Detached>,
    world: TrackHandle,
    outside: TrackHandle,
    music: TrackHandle,
    walls: FilterHandle,
    water: FilterHandle,
    echo: ReverbHandle,
    loops: [Option<StaticSoundHandle>; Ambience::VARIANTS.len()],
    mix: Mix,
    recordings: Recordings,
    /// The take of each recorded sound that was played last.
    last_takes: FxHashMap<String, usize>,
    seed: Seed,
    /// The notes still to play, last first, and the seconds since their piece began, which are negative in a rest.
    piece: (Vec<Note>, f32),
}

impl Mixer {
    /// A silent mixer, and the renderer that gives its samples on any thread.
    pub fn new(seed: Seed) -> (Self, Renderer) {
        const ROOM: &str = "a new mixer has room for its tracks";
        let main_track_builder = MainTrackBuilder::new().volume(Decibels::SILENCE).with_built_effect(Box::new(Limiter));
        let settings = AudioManagerSettings { main_track_builder, ..Default::default() };
        let Ok(mut manager) = AudioManager::<Detached>::new(settings);
        let renderer = manager.backend_mut().0.take().expect("a manager starts its backend");
        let [mut world, mut outside, music] = [(); 3].map(|()| TrackBuilder::new().sound_capacity(MOST_CUES));
        let walls = outside.add_effect(FilterBuilder::new().cutoff(OPEN));
        let echo = world.add_effect(ReverbBuilder::new().feedback(0.88).damping(0.45).mix(0.0));
        let water = world.add_effect(FilterBuilder::new().cutoff(OPEN));
        let mut world = manager.add_sub_track(world).expect(ROOM);
        let mixer = Self {
            outside: world.add_sub_track(outside).expect(ROOM),
            music: manager.add_sub_track(music).expect(ROOM),
            manager,
            world,
            walls,
            water,
            echo,
            loops: Default::default(),
            mix: Mix::default(),
            recordings: Recordings::default(),
            last_takes: FxHashMap::default(),
            seed,
            piece: (Vec::new(), -FIRST_REST),
        };
        (mixer, renderer)
    }

    /// How many sounds are playing.
    pub fn playing(&self) -> usize {
        self.world.num_sounds() + self.outside.num_sounds() + self.music.num_sounds()
    }

    /// The loops start again with the next mix.
    pub fn set_recordings(&mut self, recordings: Recordings) {
        self.recordings = recordings;
        for mut sound in self.loops.iter_mut().filter_map(Option::take) {
            sound.stop(glide(0.3));
        }
    }

    /// Glides to a mix.
    pub fn set(&mut self, mix: &Mix) {
        self.mix = *mix;
        self.manager.main_track().set_volume(decibels(gain_of(mix.volumes.master)), glide(0.15));
        self.music.set_volume(decibels(gain_of(mix.volumes.music)), glide(0.15));
        self.walls.set_cutoff(OPEN * (750.0 / OPEN).powf(mix.walls.into()), glide(0.25));
        self.water.set_cutoff(if mix.underwater { 420.0 } else { OPEN }, glide(0.08));
        self.echo.set_mix(kira::Mix(0.4 * mix.echo), glide(0.5));
        let speed = PlaybackRate(mix.speed.into());
        for (ambience, Heard { gain, pan }) in Ambience::VARIANTS.iter().copied().zip(mix.ambience) {
            let gain = gain * gain_of(mix.volumes.ambience);
            match &mut self.loops[ambience as usize] {
                // It stops at a lower gain than it starts at, so that it is not made over and over.
                Some(sound) if gain > INAUDIBLE / 2.0 => {
                    sound.set_volume(decibels(gain), glide(0.3));
                    sound.set_panning(Panning(pan), glide(0.12));
                    sound.set_playback_rate(speed, glide(0.4));
                }
                Some(sound) => {
                    sound.stop(glide(0.5));
                    self.loops[ambience as usize] = None;
                }
                None if gain > INAUDIBLE => {
                    let sound = self.clip(&ambience.name(), |seed| ambience.synthesise(seed)).loop_region(..);
                    let sound = sound.volume(decibels(gain)).panning(pan).playback_rate(speed);
                    let track = if ambience.is_outside() { &mut self.outside } else { &mut self.world };
                    self.loops[ambience as usize] = track.play(sound.fade_in_tween(glide(0.4))).ok();
                }
                None => {}
            }
        }
    }

    pub fn play(&mut self, Play { cue, heard }: &Play) {
        let Volumes { effects, ambience, .. } = self.mix.volumes;
        let gain =
            heard.gain * gain_of(if matches!(cue, Cue::Bird | Cue::Drip | Cue::Thunder) { ambience } else { effects });
        if gain < INAUDIBLE {
            return;
        }
        let sound = self.clip(&cue.name(), |seed| cue.synthesise(seed)).volume(decibels(gain)).panning(heard.pan);
        // A lone recording would be the same each time.
        let speed = 0.95 + 0.1 * self.next_seed().unit();
        let in_world = sound.playback_rate(speed * f64::from(self.mix.speed));
        // A full track drops it.
        _ = match cue {
            Cue::Click => self.manager.play(sound.playback_rate(speed)),
            Cue::Bird | Cue::Thunder => self.outside.play(in_world),
            _ => self.world.play(in_world),
        };
    }

    /// Lets the music go on. It waits while its volume is 0.
    pub fn pass(&mut self, seconds: f32) {
        if self.mix.volumes.music <= 0.0 {
            return;
        }
        self.piece.1 += seconds;
        if self.piece.0.is_empty() && self.piece.1 >= 0.0 {
            if let Some(recording) = self.take(MUSIC) {
                self.piece.1 = -recording.duration().as_secs_f32() - self.rest();
                _ = self.music.play(recording);
                return;
            }
            self.piece = (compose(self.next_seed()).into_iter().rev().collect(), 0.0);
        }
        // Notes are handed over early, each with its delay, so that the beat does not depend on when this is called.
        let now = self.piece.1;
        while let Some(note) = self.piece.0.pop_if(|note| note.seconds < now + 0.3) {
            let delay = Duration::from_secs_f32((note.seconds - now).max(0.0));
            _ = self.music.play(synthesised(note.synthesise()).start_time(delay));
            if self.piece.0.is_empty() {
                self.piece.1 = -self.rest();
            }
        }
    }

    fn rest(&mut self) -> f32 {
        self.next_seed().dice().between(RESTS[0], RESTS[1]) as f32
    }

    fn next_seed(&mut self) -> Seed {
        self.seed = self.seed.with(1);
        self.seed
    }

    fn clip(&mut self, name: &str, synthesise: impl FnOnce(Seed) -> Vec<Frame>) -> StaticSoundData {
        self.take(name).unwrap_or_else(|| synthesised(synthesise(self.next_seed())))
    }

    /// One of a sound's recordings: any but the one that was played last.
    fn take(&mut self, name: &str) -> Option<StaticSoundData> {
        let luck = self.next_seed().unit();
        let takes = Some(self.recordings.takes(name)).filter(|takes| !takes.is_empty())?;
        let last = self.last_takes.entry(name.into()).or_default();
        *last = (*last + 1 + (luck * (takes.len() - 1) as f64) as usize) % takes.len();
        Some(takes[*last].clone())
    }
}

fn synthesised(frames: Vec<Frame>) -> StaticSoundData {
    StaticSoundData { sample_rate: RATE, frames: Arc::from(frames), settings: StaticSoundSettings::new(), slice: None }
}

/// Squared, a slider's middle sounds about half as loud.
fn gain_of(volume: f64) -> f32 {
    (volume * volume) as f32
}

fn decibels(gain: f32) -> Decibels {
    Decibels((20.0 * gain.log10()).max(Decibels::SILENCE.0))
}

fn glide(seconds: f32) -> Tween {
    Tween { duration: Duration::from_secs_f32(seconds), ..Tween::default() }
}
