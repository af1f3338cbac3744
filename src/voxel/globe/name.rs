//! Reading and writing names like `globe[recipe=islands,seed=7]`.

use std::fmt::{self, Write};

use unicode_normalization::UnicodeNormalization;

/// A save has room for no longer name of a block.
const LONGEST: usize = 255;
/// What a natural globe may hold. Saved worlds depend on this list and its order.
const WILD_RECIPES: [&str; 7] = ["terra", "canyonlands", "archipelago", "fjords", "dunes", "karst", "islands"];

/// What a globe's name says of its land. Its `Display` is that name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LandName {
    Top,
    /// It is made of a recipe that the world keeps. The name is in lower case.
    Kept(String),
    /// It began as a built-in recipe, or one of a pack.
    Recipe {
        recipe: String,
        seed: String,
    },
    /// A natural one, whose recipe, dials and seed follow from this number.
    Wild(u64),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GlobeError {
    #[error(
        "`{0:.60}` is not a globe's name; write it like globe[recipe=islands,seed=7], with ~2c for a comma in a value"
    )]
    Malformed(String),
    #[error(
        "a globe cannot have the keys `{0:.60}`; give it one `recipe` and one `seed`, or only `land`, or in `fill` only `world`"
    )]
    Keys(String),
    #[error("a globe's name has room for {LONGEST} bytes; use a shorter seed")]
    TooLong,
}

/// The keys, in lower case, and the values between a globe's brackets. It gives nothing for the name of another block.
pub fn globe_keys(name: &str) -> Option<Result<Vec<(String, String)>, GlobeError>> {
    let (stem, rest) = name.trim().split_once('[').unwrap_or((name, "]"));
    let pairs = || -> Option<Vec<_>> {
        let pairs = rest.strip_suffix(']')?.split(',').filter(|pair| !pair.trim().is_empty());
        pairs
            .map(|pair| pair.split_once('=').map(|(key, value)| (key.trim().to_lowercase(), unescaped(value))))
            .collect()
    };
    stem.trim().eq_ignore_ascii_case("globe").then(|| pairs().ok_or_else(|| GlobeError::Malformed(name.into())))
}

impl LandName {
    pub const USUAL_RECIPE: &str = "terra";
    pub const USUAL_SEED: &str = "orogen";

    /// It gives nothing for the name of another block. Only the seed depends on letter case.
    pub fn parse(name: &str) -> Option<Result<Self, GlobeError>> {
        let of_keys = |mut pairs: Vec<(String, String)>| {
            pairs.sort();
            let keys: Vec<_> = pairs.iter().map(|pair| pair.0.as_str()).collect();
            let value = |key: &str| pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1.clone());
            let lower = |key: &str| value(key).map(|value| value.to_lowercase());
            let land = match keys[..] {
                [] | ["recipe"] | ["seed"] | ["recipe", "seed"] => Self::Recipe {
                    recipe: lower("recipe").unwrap_or(Self::USUAL_RECIPE.into()),
                    seed: value("seed").unwrap_or(Self::USUAL_SEED.into()),
                },
                ["land"] => lower("land").filter(|land| land != "top").map_or(Self::Top, Self::Kept),
                ["wild"] => {
                    Self::Wild(u64::from_str_radix(&pairs[0].1, 16).map_err(|_| GlobeError::Malformed(name.into()))?)
                }
                _ => return Err(GlobeError::Keys(keys.join(","))),
            };
            if land.to_string().len() > LONGEST { Err(GlobeError::TooLong) } else { Ok(land) }
        };
        Some(globe_keys(name)?.and_then(of_keys))
    }

    /// The recipe that it began as, if its name says so.
    pub fn recipe(&self) -> Option<&str> {
        match self {
            Self::Recipe { recipe, .. } => Some(recipe),
            Self::Wild(number) => Some(WILD_RECIPES[(number % WILD_RECIPES.len() as u64) as usize]),
            Self::Top | Self::Kept(_) => None,
        }
    }

    /// What a player is told that it is.
    pub fn label(&self) -> String {
        match self {
            Self::Top => "the outermost land".into(),
            Self::Kept(name) => name.clone(),
            Self::Recipe { recipe, seed } => format!("{recipe}, seed {seed}"),
            Self::Wild(number) => format!("wild {} {:04x}", self.recipe().unwrap_or_default(), number & 0xffff),
        }
    }
}

impl fmt::Display for LandName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Top => write!(f, "globe[land=top]"),
            Self::Kept(name) => write!(f, "globe[land={}]", Escaped(name)),
            Self::Recipe { recipe, seed } => write!(f, "globe[recipe={},seed={}]", Escaped(recipe), Escaped(seed)),
            Self::Wild(number) => write!(f, "globe[wild={number:x}]"),
        }
    }
}

/// Has `~` and two hex digits for each sign that would end a name, a list of names or a line.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|sign| match sign.is_ascii_control() || " ,[]=~%\"".contains(sign) {
            true => write!(f, "~{:02x}", sign as u8),
            false => f.write_char(sign),
        })
    }
}

/// A `~` with no such digits stands for itself.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('~');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let digits = part.split_at_checked(2).filter(|(digits, _)| digits.bytes().all(|it| it.is_ascii_hexdigit()));
        let sign = digits.and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest)));
        let (sign, rest) = sign.filter(|(sign, _)| sign.is_ascii()).unwrap_or((b'~', part));
        plain.push(sign.into());
        plain.push_str(rest);
    }
    plain.trim().nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::{Block, BlockSet, Mix};

    #[test]
    fn a_globe_has_one_name_however_it_is_typed_and_keeps_its_seed() {
        for (typed, name) in [
            ("Globe", "globe[recipe=terra,seed=orogen]"),
            (" GLOBE [ Seed = Big Sur , recipe=Islands ] ", "globe[recipe=islands,seed=Big~20Sur]"),
            ("globe[seed=cafe\u{301}~2c~+1~]", "globe[recipe=terra,seed=caf\u{e9}~2c~7e+1~7e]"),
            ("globe[land=TOP]", "globe[land=top]"),
            ("globe[wild=00FF]", "globe[wild=ff]"),
        ] {
            let globe = Block::named(typed).unwrap();
            assert_eq!((globe.name(), globe.unplaced(), BlockSet::built_in().kept(name)), (name, globe, Ok(globe)));
            assert_eq!(globe.globe().unwrap().globe(), Ok(globe));
        }
        let mix = Mix::parse("globe[seed=50%,recipe=flat],9%stone", Default::default(), Block::named).unwrap();
        assert_eq!(
            mix.first().globe().unwrap().name(),
            &LandName::Recipe { recipe: "flat".into(), seed: "50%".into() }
        );
    }

    #[test]
    fn a_bad_name_says_what_is_wrong() {
        let long = format!("globe[seed={}]", "x".repeat(255));
        for (typed, cause) in [
            ("globe[seed=1,2]", "~2c for a comma"),
            ("globe[seed=1", "not a globe's name"),
            ("globe[sead=1]", "the keys `sead`"),
            ("globe[land=a,seed=1]", "the keys `land,seed`"),
            (&long, "shorter seed"),
        ] {
            assert!(Block::named(typed).unwrap_err().to_string().contains(cause), "{typed}");
        }
    }
}
