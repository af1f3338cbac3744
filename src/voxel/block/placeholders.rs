//! Telling the player of blocks that nothing defines.

use std::fmt;

use super::{Block, table};
use crate::voxel::hints::nearest;

/// The message names this many.
const MOST_NAMED: usize = 3;

/// The names of some blocks that show as placeholders, in order.
pub struct Placeholders(Vec<&'static str>);

impl Placeholders {
    /// The placeholders among some blocks, if there are any.
    pub fn among(blocks: &[Block]) -> Option<Self> {
        let names = blocks.iter().copied().filter(|block| block.is_placeholder()).map(Block::name);
        let mut names: Vec<_> = names.collect();
        names.sort_unstable();
        (!names.is_empty()).then_some(Self(names))
    }
}

impl fmt::Display for Placeholders {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named: Vec<_> = self.0.iter().take(MOST_NAMED).map(|name| format!("`{name}`")).collect();
        write!(formatter, "no pack that is on defines {}", named.join(", "))?;
        match self.0.len() {
            1 => write!(formatter, ", so it shows as a placeholder")?,
            ..=MOST_NAMED => write!(formatter, ", so they show as placeholders")?,
            count => write!(formatter, " and {} more, so they show as placeholders", count - MOST_NAMED)?,
        }
        let listed = Block::made_after(0).into_iter().filter(|&block| table::entry(block).is_listed).map(Block::name);
        let of_packs = listed.filter(|name| name.contains(':') && !name.ends_with(']'));
        // A name that an earlier world defined is no slip.
        match nearest(self.0[0], of_packs).filter(|meant| *meant != self.0[0]) {
            Some(meant) => write!(formatter, "; did you mean `{meant}`?"),
            None => write!(formatter, "; check the spelling, or switch the pack on"),
        }
    }
}
