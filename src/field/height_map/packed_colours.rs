//! Elevations that web map tiles pack into red, green and blue, as the digits of one number.

use super::Encoding;

/// Terrarium's reds from the deepest sea to the highest peak.
const TERRARIUM_REDS: std::ops::RangeInclusive<u8> = 85..=163;

pub fn is_packed(encoding: Encoding) -> bool {
    matches!(encoding, Encoding::TerrainRgb | Encoding::Terrarium)
}

/// The elevation in metres. A transparent pixel has none.
pub fn elevation(encoding: Encoding, pixel: &[u8]) -> f64 {
    let number = f64::from(u32::from_be_bytes([0, pixel[0], pixel[1], pixel[2]]));
    match encoding {
        _ if pixel.get(3) == Some(&0) => f64::NAN,
        Encoding::Terrarium => number / 256.0 - 32_768.0,
        _ => (number - 100_000.0) / 10.0,
    }
}

/// Tells packed elevations from a painting: their red stays in a narrow range, and where one channel runs over, it
/// carries into the one before.
pub struct Signs {
    reds: [u8; 2],
    /// For green and for blue: how often it jumps between neighbours, and how often that is a carry.
    jumps: [[u32; 2]; 2],
}

impl Signs {
    pub fn new() -> Self {
        Self { reds: [u8::MAX, 0], jumps: [[0; 2]; 2] }
    }

    /// Takes a row of 8-bit pixels of three or four channels.
    pub fn add_row(&mut self, row: &[u8], channels: usize) {
        let pixels = row.chunks_exact(channels).filter(|pixel| pixel.get(3) != Some(&0));
        for (pixel, next) in pixels.clone().zip(pixels.skip(1)) {
            self.reds = [self.reds[0].min(pixel[0]), self.reds[1].max(pixel[0])];
            let step = |channel: usize| i32::from(next[channel]) - i32::from(pixel[channel]);
            for (channel, [jumps, carries]) in (1..).zip(&mut self.jumps).filter(|it| step(it.0).abs() > 128) {
                *jumps += 1;
                *carries += u32::from(step(channel - 1) * step(channel) < 0);
            }
        }
    }

    pub fn encoding(&self) -> Option<Encoding> {
        let [[green_jumps, green_carries], [blue_jumps, blue_carries]] = self.jumps;
        let green_counts = green_carries * 10 >= green_jumps * 9;
        match self.reds {
            [_, 1 | 2] if green_counts && blue_carries * 3 > blue_jumps => Some(Encoding::TerrainRgb),
            reds if reds.iter().all(|red| TERRARIUM_REDS.contains(red)) && green_counts => {
                (green_jumps > 0 || reds == [128; 2] && blue_carries * 3 > blue_jumps).then_some(Encoding::Terrarium)
            }
            _ => None,
        }
    }
}
