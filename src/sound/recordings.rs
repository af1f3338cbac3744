//! Ogg and WAV files that take the place of synthesised sounds.

use std::{collections::BTreeMap, io::Cursor, panic::catch_unwind, sync::Arc};

use kira::{
    Frame,
    sound::{static_sound::StaticSoundData, streaming::StreamingSoundData},
};
use strum::VariantArray;

use super::{Ambience, Cue};
use crate::voxel::hint;

/// The name of a file that replaces the generated music.
pub const MUSIC: &str = "music";
/// Recordings are held unpacked, at about 22 MiB a minute.
const MOST_MINUTES: f64 = 10.0;

#[derive(Debug, thiserror::Error)]
pub enum RecordingFault {
    #[error("no sound is called `{name}`{advice}")]
    Unknown { name: String, advice: String },
    #[error("it cannot be read ({0}); save it again as Ogg Vorbis or WAV, in mono or stereo")]
    Unreadable(String),
    #[error("with it the sounds last longer than the limit of {MOST_MINUTES} minutes; shorten some")]
    TooLong,
}

/// By the name of the sound that they replace. A sound may have several, which take turns.
#[derive(Clone, Default)]
pub struct Recordings {
    by_name: BTreeMap<String, Vec<StaticSoundData>>,
    minutes: f64,
}

impl Recordings {
    /// Reads a file named like `step_stone.ogg`, or `step_stone-2.wav` for another take. `calls` are the names of the
    /// species. A file that is no sound, like a note of its licence, is passed over.
    pub fn add(&mut self, file: &str, bytes: &Arc<[u8]>, calls: &[&str]) -> Result<(), RecordingFault> {
        let file = file.rsplit('/').next().unwrap_or_default().to_lowercase();
        let Some((stem, "ogg" | "oga" | "wav" | "mp3" | "flac" | "opus" | "m4a")) = file.rsplit_once('.') else {
            return Ok(());
        };
        let name = stem.split('-').next().unwrap_or_default();
        let known = Cue::all()
            .map(|cue| cue.name())
            .chain(Ambience::VARIANTS.iter().copied().map(Ambience::name))
            .chain([MUSIC.into()]);
        let known: Vec<_> = known.chain(calls.iter().map(|species| format!("call_{species}"))).collect();
        if !known.iter().any(|known| known == name) {
            let hint = hint(name, known.iter().map(String::as_str));
            let advice = if hint.is_empty() { "; the manual's page on sound lists their names".into() } else { hint };
            return Err(RecordingFault::Unknown { name: name.into(), advice });
        }
        let spare = MOST_MINUTES - self.minutes;
        let sound =
            catch_unwind(|| decode(bytes, spare)).unwrap_or(Err(RecordingFault::Unreadable("damaged".into())))?;
        self.minutes += sound.duration().as_secs_f64() / 60.0;
        self.by_name.entry(name.into()).or_default().push(sound);
        Ok(())
    }

    /// Adds another pack's. Where both have a sound, the other's stays.
    pub fn overlay(&mut self, other: &Self) {
        self.by_name.extend(other.by_name.clone());
    }

    pub fn count(&self) -> usize {
        self.by_name.values().map(Vec::len).sum()
    }

    pub fn takes(&self, name: &str) -> &[StaticSoundData] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }
}

/// A corrected copy of a WAV file that claims more sound than it holds, as one that was written to a pipe does.
fn with_true_length(file: &[u8]) -> Option<Arc<[u8]>> {
    let mut chunks = file.strip_prefix(b"RIFF")?.get(8..)?;
    loop {
        let (name, rest) = chunks.split_first_chunk::<4>()?;
        let (length, rest) = rest.split_first_chunk::<4>()?;
        let length = u32::from_le_bytes(*length) as usize;
        if name == b"data" {
            return (length > rest.len()).then(|| {
                let [whole, data] = [file.len() - 8, rest.len()].map(|length| (length as u32).to_le_bytes());
                [&file[..4], &whole, &file[8..file.len() - rest.len() - 4], &data, rest].concat().into()
            });
        }
        chunks = rest.get(length.next_multiple_of(2)..)?;
    }
}

fn decode(bytes: &Arc<[u8]>, most_minutes: f64) -> Result<StaticSoundData, RecordingFault> {
    let unreadable = |cause: &dyn std::fmt::Display| RecordingFault::Unreadable(cause.to_string());
    let is_too_long = |length: std::time::Duration| length.as_secs_f64() / 60.0 > most_minutes;
    let bytes = with_true_length(bytes).unwrap_or_else(|| bytes.clone());
    // The header is asked first, since a small file can unpack to hours.
    if StreamingSoundData::from_cursor(Cursor::new(bytes.clone())).is_ok_and(|stream| is_too_long(stream.duration())) {
        return Err(RecordingFault::TooLong);
    }
    let mut sound = StaticSoundData::from_cursor(Cursor::new(bytes)).map_err(|cause| unreadable(&cause))?;
    if sound.frames.is_empty() || !(1000..=384_000).contains(&sound.sample_rate) {
        return Err(unreadable(&"it holds no sound"));
    } else if is_too_long(sound.duration()) {
        return Err(RecordingFault::TooLong);
    }
    // One NaN would stay in the mixer's filters for good.
    let tame = |value: f32| if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) };
    sound.frames = sound.frames.iter().map(|frame| Frame::new(tame(frame.left), tame(frame.right))).collect();
    Ok(sound)
}
