//! Serde forms for the types of `voxel`, for use as `#[serde(with = "serial")]`.
//!
//! Those types are public, and do not promise a serialised form. A block is written as its name, since its id means
//! nothing to another process. A pack's block is read as a placeholder of its name, until [`BlockSet::counterpart`] is
//! asked for the real one.

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeOwned, Error},
};

use crate::voxel::{Block, BlockSet, Detail, Level, Mix, MixPattern, Turn, VoxelBox, VoxelPos};

/// A save cannot hold a longer name.
const LONGEST_BLOCK_NAME: usize = 255;

pub trait SerialForm: Sized {
    type Serialised: Serialize + DeserializeOwned;

    fn to_form(&self) -> Self::Serialised;

    /// Refuses a form that no value has.
    fn from_form<E: Error>(form: Self::Serialised) -> Result<Self, E>;
}

pub fn serialize<T: SerialForm, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.to_form().serialize(serializer)
}

pub fn deserialize<'de, T: SerialForm, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::from_form(T::Serialised::deserialize(deserializer)?)
}

impl SerialForm for Block {
    type Serialised = String;

    fn to_form(&self) -> String {
        self.name().into()
    }

    fn from_form<E: Error>(name: String) -> Result<Self, E> {
        if !(1..=LONGEST_BLOCK_NAME).contains(&name.len()) {
            return Err(E::custom(format_args!("a block's name has from 1 to {LONGEST_BLOCK_NAME} bytes")));
        }
        BlockSet::built_in().kept(&name).map_err(E::custom)
    }
}

impl SerialForm for std::sync::Arc<Detail> {
    /// The length and block of each run.
    type Serialised = Vec<(u16, String)>;

    fn to_form(&self) -> Self::Serialised {
        self.runs().into_iter().map(|(length, block)| (length, block.to_form())).collect()
    }

    fn from_form<E: Error>(runs: Self::Serialised) -> Result<Self, E> {
        let runs = runs.into_iter().map(|(length, name)| Ok((length, Block::from_form::<E>(name)?)));
        Detail::from_runs(runs.collect::<Result<Vec<_>, E>>()?).ok_or_else(|| E::custom("a carving has 4,096 voxels"))
    }
}

impl SerialForm for Mix {
    type Serialised = (Vec<(String, f64)>, MixPattern);

    fn to_form(&self) -> Self::Serialised {
        (self.parts().map(|(block, share)| (block.to_form(), share)).collect(), self.pattern)
    }

    fn from_form<E: Error>((parts, pattern): Self::Serialised) -> Result<Self, E> {
        let parts = parts.into_iter().map(|(name, share)| Ok((Block::from_form::<E>(name)?, share)));
        Self::new(&parts.collect::<Result<Vec<_>, E>>()?, pattern).map_err(E::custom)
    }
}

impl SerialForm for Level {
    type Serialised = i32;

    fn to_form(&self) -> i32 {
        self.get()
    }

    fn from_form<E: Error>(number: i32) -> Result<Self, E> {
        Self::new(number).ok_or_else(|| E::custom(format_args!("there is no level {number}")))
    }
}

impl SerialForm for Turn {
    /// Its quarters, and 4 more if it is mirrored.
    type Serialised = u8;

    fn to_form(&self) -> u8 {
        self.quarters() + 4 * u8::from(self.is_mirrored())
    }

    fn from_form<E: serde::de::Error>(number: u8) -> Result<Self, E> {
        Ok(Self::new(number, number & 4 != 0))
    }
}

impl SerialForm for VoxelPos {
    type Serialised = [i64; 3];

    fn to_form(&self) -> [i64; 3] {
        self.coordinates()
    }

    fn from_form<E: Error>([x, y, z]: [i64; 3]) -> Result<Self, E> {
        Ok(Self::new(x, y, z))
    }
}

impl SerialForm for VoxelBox {
    /// The level and two corners.
    type Serialised = (i32, [i64; 3], [i64; 3]);

    fn to_form(&self) -> Self::Serialised {
        (self.level.to_form(), self.min.to_form(), self.max.to_form())
    }

    fn from_form<E: Error>((level, min, max): Self::Serialised) -> Result<Self, E> {
        Ok(Self::new(Level::from_form::<E>(level)?, VoxelPos::from_form::<E>(min)?, VoxelPos::from_form::<E>(max)?))
    }
}

impl<T: SerialForm> SerialForm for Vec<T> {
    type Serialised = Vec<T::Serialised>;

    fn to_form(&self) -> Self::Serialised {
        self.iter().map(T::to_form).collect()
    }

    fn from_form<E: Error>(forms: Self::Serialised) -> Result<Self, E> {
        forms.into_iter().map(T::from_form).collect()
    }
}

impl<T: SerialForm> SerialForm for std::sync::Arc<T> {
    type Serialised = T::Serialised;

    fn to_form(&self) -> Self::Serialised {
        T::to_form(self)
    }

    fn from_form<E: Error>(form: Self::Serialised) -> Result<Self, E> {
        T::from_form(form).map(Self::new)
    }
}
