//! Kinds of animal, as data: a box model, a gait, habits, a voice and a usual home.
//!
//! The head of `assets/species.ron` describes every key.

mod body;
#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

use serde::Deserialize;

pub use self::body::{Motion, Part};
use self::body::{PartSpec, Rig};
use crate::{
    sound::Voice,
    voxel::{BlockSet, Item},
};

const MOST_BOXES: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Gait {
    #[default]
    Walk,
    Hop,
    /// On legs that stand out to the sides.
    Crawl,
    /// In a flock.
    Fly,
    /// Through the air, each by itself.
    Flutter,
    Swim,
}

impl Gait {
    pub fn is_on_foot(self) -> bool {
        matches!(self, Self::Walk | Self::Hop | Self::Crawl)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Awake {
    #[default]
    Day,
    Night,
    Always,
}

impl Awake {
    pub fn at(self, hour: f64) -> bool {
        match self {
            Self::Day => (5.5..19.0).contains(&hour),
            Self::Night => !(5.5..18.3).contains(&hour),
            Self::Always => true,
        }
    }
}

/// Where a species lives in a recipe that does not name it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Home {
    pub on: Vec<String>,
    pub chance: f64,
    pub group: (u8, u8),
    /// Whether it keeps near trees, or away from them.
    pub trees: Option<bool>,
    pub caves: bool,
}

impl Default for Home {
    fn default() -> Self {
        Self { on: vec!["grass".into()], chance: 0.1, group: (1, 3), trees: None, caves: false }
    }
}

/// Lengths are in metres, unless they are of the model.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Species {
    pub name: String,
    pub gait: Gait,
    /// Metres to a unit of the model.
    pub unit: f64,
    pub speed: f64,
    pub run: f64,
    /// How near it lets a player come.
    pub shy: f64,
    /// How far from its home it goes.
    pub roam: f64,
    /// How far from the player it is about.
    pub reach: f64,
    /// How high over the ground it flies.
    pub height: f64,
    pub awake: Awake,
    pub grazes: bool,
    pub voice: Option<Voice>,
    pub home: Home,
    coats: Vec<String>,
    parts: Vec<PartSpec>,
    #[serde(skip)]
    pub rig: Rig,
}

impl Default for Species {
    fn default() -> Self {
        Self {
            name: String::new(),
            gait: Gait::Walk,
            unit: 0.0625,
            speed: 1.0,
            run: 4.0,
            shy: 4.0,
            roam: 10.0,
            reach: 80.0,
            height: 1.0,
            awake: Awake::Day,
            grazes: false,
            voice: None,
            home: Home::default(),
            coats: Vec::new(),
            parts: Vec::new(),
            rig: Rig::default(),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum SpeciesError {
    #[error("species.ron:{0}")]
    Syntax(Box<ron::error::SpannedError>),
    #[error("species.ron: `{name}`: {fault}")]
    Faulty { name: String, fault: SpeciesFault },
}

#[derive(Debug, thiserror::Error)]
pub enum SpeciesFault {
    #[error("a name has 1 to 48 small letters, digits or _")]
    BadName,
    #[error("that name is taken; choose another")]
    Taken,
    #[error("`{key}` must be from {least} to {most}")]
    OutOfRange { key: &'static str, least: f64, most: f64 },
    #[error("it needs `parts` with 1 to {MOST_BOXES} boxes in all, both sides counted")]
    BoxCount,
    #[error("a box goes from its lowest corner to its highest, within 256 units of the feet; {0} does not")]
    BadBox(String),
    #[error("`{0}` is not a colour; write # and six hex digits, or `coat` with a list of `coats`")]
    BadColour(String),
    #[error("`on` names `{0}`, which is no block of the pack and none that is built in")]
    NoBlock(String),
}

impl Species {
    pub fn built_in() -> &'static [Arc<Self>] {
        static ALL: LazyLock<Vec<Arc<Species>>> = LazyLock::new(|| {
            let known = |name: &str| BlockSet::built_in().listed(name).map(|_| name.into());
            Species::read(include_str!("../../assets/species.ron"), "", known).expect("species.ron is valid")
        });
        &ALL
    }

    /// Reads and checks a `species.ron`. Each name gets `prefix`, and `block` gives the whole name of a block.
    pub fn read(
        text: &str,
        prefix: &str,
        block: impl Fn(&str) -> Option<String>,
    ) -> Result<Vec<Arc<Self>>, SpeciesError> {
        let listed: Vec<Self> = crate::text::read_ron(text).map_err(|cause| SpeciesError::Syntax(cause.into()))?;
        let mut all = Vec::<Arc<Self>>::new();
        for mut species in listed {
            let name = std::mem::take(&mut species.name).to_lowercase();
            species.name = format!("{prefix}{name}");
            let is_word = name.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'_'));
            let checked = match () {
                () if !is_word || !(1..=48).contains(&name.len()) => Err(SpeciesFault::BadName),
                () if all.iter().any(|other| other.name == species.name) => Err(SpeciesFault::Taken),
                () => species.complete(&block),
            };
            checked.map_err(|fault| SpeciesError::Faulty { name, fault })?;
            all.push(Arc::new(species));
        }
        Ok(all)
    }

    fn complete(&mut self, block: impl Fn(&str) -> Option<String>) -> Result<(), SpeciesFault> {
        let own = [
            ("unit", self.unit, [1e-5, 0.5]),
            ("speed", self.speed, [1e-5, 30.0]),
            ("run", self.run, [1e-5, 30.0]),
            ("shy", self.shy, [0.0, 64.0]),
            ("roam", self.roam, [0.0, 128.0]),
            // Further off it would be under a pixel, and its land would not be at hand.
            ("reach", self.reach, [self.unit * 16.0, (self.unit * 4096.0).min(160.0)]),
            ("height", self.height, [0.0, 128.0]),
            ("chance", self.home.chance, [0.0, 1.0]),
            ("group", self.home.group.0.into(), [1.0, 32.0]),
            ("group", self.home.group.1.into(), [self.home.group.0.into(), 32.0]),
        ];
        for (key, value, [least, most]) in own.into_iter().chain(self.voice.iter().flat_map(Voice::ranges)) {
            if !(least..=most).contains(&value) {
                return Err(SpeciesFault::OutOfRange { key, least, most });
            }
        }
        for name in &mut self.home.on {
            *name = block(&name.to_lowercase()).ok_or_else(|| SpeciesFault::NoBlock(name.clone()))?;
        }
        self.rig = Rig::new(&self.parts, &self.coats)?;
        Ok(())
    }

    /// One to hold, and to set down.
    pub fn item(&self) -> Item {
        Item::Animal(self.name.clone(), self.rig.figure())
    }

    /// From nose to tail, or from wing tip to wing tip if that is more.
    pub fn length(&self) -> f64 {
        let size = self.rig.high - self.rig.low;
        f64::from(size.x.max(size.z)) * self.unit
    }
}
