//! The ways in which a file may hold its heights, where its format does not settle that.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Encoding {
    /// The usual way wherever that can read the file, because a stored recipe keeps its blocks.
    #[default]
    Unstated,
    Usual,
    Raw8,
    Raw16BigEndian,
    Signed16,
    Signed16BigEndian,
    Raw32,
    Raw32BigEndian,
    Float32,
    Float32BigEndian,
    TerrainRgb,
    Terrarium,
    Masked,
    Thousands,
}

impl Encoding {
    pub(super) fn is_usual(self) -> bool {
        matches!(self, Self::Unstated | Self::Usual)
    }

    /// What a file of this encoding holds, to follow "it has".
    pub fn described(self) -> &'static str {
        match self {
            Self::Unstated | Self::Usual => "the usual heights of its format",
            Self::Raw8 => "raw heights of 8 bits",
            Self::Raw16BigEndian => "raw big-endian heights of 16 bits",
            Self::Signed16 => "raw heights of 16 bits, some below 0",
            Self::Signed16BigEndian => "raw big-endian heights of 16 bits, some below 0",
            Self::Raw32 => "raw heights of 32 bits",
            Self::Raw32BigEndian => "raw big-endian heights of 32 bits",
            Self::Float32 => "raw floats of 32 bits",
            Self::Float32BigEndian => "raw big-endian floats of 32 bits",
            Self::TerrainRgb => "heights packed into its colours, as Terrain-RGB",
            Self::Terrarium => "heights packed into its colours, as Terrarium",
            Self::Masked => "a mask over cells that have no data",
            Self::Thousands => "commas that group thousands",
        }
    }
}

/// What a file's content says of its encoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Evidence {
    /// Nothing speaks against the way that it was read.
    #[default]
    None,
    /// It cannot be read in the usual way, and was read in this one.
    Only(Encoding),
    /// It was read in the usual way, but this one fits better.
    Likelier(Encoding),
    /// It cannot be read in the usual way, and no other gives smooth land.
    Undecided,
}

impl Evidence {
    /// What a new recipe should state.
    pub fn encoding(self) -> Encoding {
        match self {
            Self::Only(encoding) | Self::Likelier(encoding) => encoding,
            Self::None | Self::Undecided => Encoding::Unstated,
        }
    }
}
