//! Several blocks that are built with as one.

use std::{fmt, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{Block, BlockError, Detail};

/// Which of a mix's blocks goes where.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum, strum::VariantArray)]
pub enum MixPattern {
    /// Each voxel by itself
    #[default]
    Scatter,
    /// From the first block at the bottom to the last at the top
    Gradient,
    /// In patches
    Noise,
}

/// From one to [`Self::MOST_PARTS`] blocks, each with a share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mix {
    /// Shares are in hundredths of a percent. Those that are not in use are 0, and come last.
    parts: [(Block, u16); Self::MOST_PARTS],
    pub pattern: MixPattern,
}

#[derive(Debug, thiserror::Error)]
pub enum MixError {
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error("a mix has from 1 to {} blocks, like 70%stone,30%cobble", Mix::MOST_PARTS)]
    Count,
    #[error("`{0:.40}` has no share from 0.01% to 100%; write it like 70%stone, with a comma before the next block")]
    Share(String),
    #[error("the shares leave nothing for `{0:.40}`; give it one too, or lower the others")]
    NothingLeft(String),
}

/// The names in a list, which has commas between them. Those between a block's states do not count.
pub fn listed_names(text: &str) -> impl Iterator<Item = &str> {
    let mut is_in_states = false;
    let is_gap = move |sign| {
        is_in_states = sign == '[' || (is_in_states && sign != ']');
        sign == ',' && !is_in_states
    };
    text.split(is_gap).map(str::trim).filter(|name| !name.is_empty())
}

impl Mix {
    pub const MOST_PARTS: usize = 8;

    /// Shares are in percent. They count against each other, so they need not add up to 100.
    pub fn new(parts: &[(Block, f64)], pattern: MixPattern) -> Result<Self, MixError> {
        if !(1..=Self::MOST_PARTS).contains(&parts.len()) {
            return Err(MixError::Count);
        }
        let mut mix = Self { parts: [(Block::AIR, 0); _], pattern };
        for (part, &(block, share)) in mix.parts.iter_mut().zip(parts) {
            if !(0.01..=100.0).contains(&share) {
                return Err(MixError::Share(format!("{share}%{}", block.name())));
            }
            *part = (block, (share * 100.0).round() as u16);
        }
        Ok(mix)
    }

    /// Reads text like `70%stone,30%cobble`. Blocks without a share divide what the others leave.
    pub fn parse(
        text: &str,
        pattern: MixPattern,
        named: impl Fn(&str) -> Result<Block, BlockError>,
    ) -> Result<Self, MixError> {
        let mut parts = Vec::new();
        for part in listed_names(text).take(Self::MOST_PARTS + 1) {
            let (share, name) = part
                .split_once('%')
                .filter(|(share, _)| !share.contains('['))
                .map_or((None, part), |(share, name)| (Some(share), name));
            let share = share.map(|it| it.trim().parse::<f64>().map_err(|_| MixError::Share(part.into())));
            parts.push((share.transpose()?, named(name.trim())?));
        }
        let left = 100.0 - parts.iter().filter_map(|part| part.0).sum::<f64>();
        let without: Vec<_> = parts.iter().filter(|part| part.0.is_none()).collect();
        let each = left / without.len() as f64;
        if let Some((_, block)) = without.first().filter(|_| each < 0.01) {
            return Err(MixError::NothingLeft(block.name().into()));
        }
        Self::new(&Vec::from_iter(parts.iter().map(|&(share, block)| (block, share.unwrap_or(each)))), pattern)
    }

    /// Its blocks, and their shares in percent.
    pub fn parts(self) -> impl Iterator<Item = (Block, f64)> {
        self.parts.into_iter().take_while(|part| part.1 > 0).map(|(block, share)| (block, f64::from(share) / 100.0))
    }

    /// Its blocks, and where on a scale from 0 to 1 the share of each ends.
    pub fn ends(self) -> Vec<(Block, f64)> {
        let whole: f64 = self.parts().map(|part| part.1).sum();
        let add = |sum: &mut f64, (block, share)| {
            *sum += share;
            Some((block, *sum / whole))
        };
        self.parts().scan(0.0, add).collect()
    }

    pub fn first(self) -> Block {
        self.parts[0].0
    }

    /// Its block, if it has only one.
    pub fn single(self) -> Option<Block> {
        (self.parts[1].1 == 0).then_some(self.first())
    }

    pub fn map(mut self, change: impl Fn(Block) -> Block) -> Self {
        self.parts.iter_mut().filter(|part| part.1 > 0).for_each(|part| part.0 = change(part.0));
        self
    }

    /// A cube of 4³ cells that shows it.
    pub fn sample(self) -> Arc<Detail> {
        let ends = self.ends();
        Detail::from_fn(|voxel| {
            let [x, y, z] = voxel.map(|along| along / 4);
            let rank = match self.pattern {
                MixPattern::Scatter => (x * 7 + y * 29 + z * 45 + x * z * 16) % 64,
                MixPattern::Gradient => y * 16 + (x * 7 + z * 10) % 16,
                MixPattern::Noise => (x / 2 * 3 + y / 2 * 5 + z / 2 * 6) % 8 * 8 + 4,
            };
            ends.iter().find(|part| (rank as f64) < part.1 * 64.0).map_or(self.first(), |part| part.0).material()
        })
    }
}

impl From<Block> for Mix {
    fn from(block: Block) -> Self {
        let mut parts = [(Block::AIR, 0); _];
        parts[0] = (block, 10_000);
        Self { parts, pattern: MixPattern::default() }
    }
}

/// As [`Mix::parse`] reads it.
impl fmt::Display for Mix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.parts().map(|(block, share)| format!("{share}%{}", block.name()));
        f.write_str(&self.single().map_or_else(|| Vec::from_iter(parts).join(","), |block| block.name().into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<String, String> {
        Mix::parse(text, MixPattern::Scatter, Block::named).map(|mix| mix.to_string()).map_err(|it| it.to_string())
    }

    #[test]
    fn a_mix_is_read_as_people_type_it() {
        for text in ["70%stone,30%cobble", " 70 % Stone , 30% cobble, ", "70%stone,cobble"] {
            assert_eq!(read(text).unwrap(), "70%stone,30%cobble", "{text}");
        }
        assert_eq!(read("stone,cobble").unwrap(), "50%stone,50%cobble");
        let stairs = "planks_stairs[facing=east,half=top]";
        assert_eq!(read(stairs).unwrap(), Block::named(stairs).unwrap().name());
        assert!(read(&format!("12.5%{stairs},air")).unwrap().ends_with("],87.5%air"));
    }

    #[test]
    fn a_wrong_mix_is_refused_with_its_cause() {
        for (text, cause) in [
            ("", "from 1 to 8"),
            (&"stone,".repeat(9), "from 1 to 8"),
            ("stone 70%,cobble 30%", "like 70%stone"),
            ("0%stone,cobble", "from 0.01% to 100%"),
            ("nan%stone", "from 0.01% to 100%"),
            ("100%stone,cobble", "nothing for `cobble`"),
            ("70%stone,30%coble", "cobble"),
        ] {
            assert!(read(text).unwrap_err().contains(cause), "{text}: {:?}", read(text));
        }
    }
}
