//! Reading the values of options.

use std::str::FromStr;

use glam::DVec3;

use crate::{
    stream::View,
    voxel::{Level, VoxelPos, WORLD_REACH, WorldPos},
};

/// What an option's value should have been.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum OptionError {
    #[error("write {count} numbers with commas between")]
    Coordinates { count: usize },
    #[error("the world reaches from -{WORLD_REACH} to {WORLD_REACH} blocks")]
    OutsideWorld,
    #[error("write three whole numbers with commas between, like -64,0,12")]
    Voxel,
    #[error("write a yaw, and a pitch from -90 to 90, like 45,-20")]
    Look,
    #[error("use a number from 32 to 131072")]
    View,
    #[error("write a width and a height from 1 to 8192, like 1280x720")]
    Size,
    #[error("use a whole number from -12 to 12")]
    Level,
    #[error("write hours and minutes from 00:00 to 23:59, like 18:30")]
    Hour,
    #[error("give a number of seconds from 0.1 to 86400")]
    FlightTime,
}

/// Just `N` numbers, with one of `separators` or else only spaces between them, and perhaps in brackets.
fn numbers<T: FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    let text = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']).replace('−', "-");
    let parts: Vec<_> =
        if text.contains(separators) { text.split(separators).collect() } else { text.split_whitespace().collect() };
    parts.iter().map(|part| part.trim().parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

/// `N` coordinates in blocks, inside the world.
pub fn coordinates<const N: usize>(text: &str) -> Result<[f64; N], OptionError> {
    let numbers: [f64; N] = numbers(text, &[',']).ok_or(OptionError::Coordinates { count: N })?;
    let inside = numbers.iter().all(|number| number.abs() <= WORLD_REACH);
    inside.then_some(numbers).ok_or(OptionError::OutsideWorld)
}

pub fn place(text: &str) -> Result<WorldPos, OptionError> {
    coordinates(text).map(|place| WorldPos(DVec3::from_array(place)))
}

pub fn voxel(text: &str) -> Result<VoxelPos, OptionError> {
    let [x, y, z] = numbers(text, &[',']).ok_or(OptionError::Voxel)?;
    Ok(VoxelPos::new(x, y, z))
}

pub fn look(text: &str) -> Result<(f64, f64), OptionError> {
    let look = numbers::<f64, 2>(text, &[',']).filter(|[yaw, pitch]| yaw.is_finite() && pitch.abs() <= 90.0);
    look.map(Into::into).ok_or(OptionError::Look)
}

pub fn view(text: &str) -> Result<f64, OptionError> {
    text.trim().parse().ok().filter(|blocks| (32.0..=View::MAX_DISTANCE).contains(blocks)).ok_or(OptionError::View)
}

pub fn size(text: &str) -> Result<(u32, u32), OptionError> {
    let size = numbers::<u32, 2>(text, &['x', 'X', '×']);
    size.filter(|size| size.iter().all(|side| (1..=8192).contains(side))).map(Into::into).ok_or(OptionError::Size)
}

pub fn level(text: &str) -> Result<Level, OptionError> {
    numbers(text, &[]).and_then(|[level]| Level::new(level)).ok_or(OptionError::Level)
}

/// A time of day, in hours.
pub fn hour(text: &str) -> Result<f64, OptionError> {
    match numbers::<u8, 2>(text, &[':']) {
        Some([hours @ ..24, minutes @ ..60]) => Ok(f64::from(hours) + f64::from(minutes) / 60.0),
        _ => Err(OptionError::Hour),
    }
}

pub fn flight_time(text: &str) -> Result<f64, OptionError> {
    text.trim().parse().ok().filter(|seconds| (0.1..=86_400.0).contains(seconds)).ok_or(OptionError::FlightTime)
}

/// Text from the hex digits of its UTF-8 bytes.
pub fn hex_text(digits: &str) -> Result<String, &'static str> {
    let digit = |sign: &u8| char::from(*sign).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(&pair[0])? * 16 + digit(pair.get(1)?)?) as u8);
    let bytes: Option<Vec<_>> = digits.as_bytes().chunks(2).map(byte).collect();
    bytes
        .and_then(|bytes| String::from_utf8(bytes).ok())
        .ok_or("expected pairs of hex digits that spell UTF-8 text, like 6869")
}

#[cfg(test)]
mod tests {
    use super::hour;

    #[test]
    fn a_time_is_hours_and_minutes_within_a_day() {
        assert_eq!(["6:30", "00:00", "18:45"].map(hour), [Ok(6.5), Ok(0.0), Ok(18.75)]);
        for wrong in ["24:00", "10:60", "10", "-1:00", "noon", ""] {
            assert!(hour(wrong).unwrap_err().to_string().contains("like 18:30"));
        }
    }
}
