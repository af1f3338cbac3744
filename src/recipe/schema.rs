//! A description of each key of a recipe or of the settings: its help, its kind of value, its range, and when it has
//! no effect.
//!
//! The checker, the writer, the lab and the reference all work from it, so a new key is declared once.

use std::any::Any;

use super::{FileKind, NamedFile};
use crate::field::Fractal;

/// The values that a number may take.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub allowed: (f64, f64),
    /// The part of it that a slider should span.
    pub usual: (f64, f64),
    pub logarithmic: bool,
}

impl Range {
    pub const fn new(min: f64, max: f64) -> Self {
        Self { allowed: (min, max), usual: (min, max), logarithmic: false }
    }

    /// The usual values, widened as far as is allowed to leave some room on both sides of `value`.
    pub fn usual_around(self, value: f64) -> (f64, f64) {
        let (low, high) = self.usual;
        let room = (high - low).max(value.abs()) / 10.0;
        let [below, above] = if self.logarithmic { [value / 2.0, value * 2.0] } else { [value - room, value + room] };
        // A logarithmic slider cannot reach down to 0, and lower values are typed.
        let below = if self.logarithmic && value <= 0.0 || value > low && !self.logarithmic { low } else { below };
        let above = if value < high && !self.logarithmic { high } else { above };
        (low.min(below).max(self.allowed.0), high.max(above).min(self.allowed.1))
    }

    pub const fn usual(self, min: f64, max: f64) -> Self {
        Self { usual: (min, max), ..self }
    }

    pub const fn log(self) -> Self {
        Self { logarithmic: true, ..self }
    }
}

/// What a text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Prose,
    /// The name of the item that holds it.
    Name,
    Block,
    /// `#rrggbb`.
    Colour,
    Biome,
    /// A biome, or nothing.
    MaybeBiome,
    CaveBiome,
    Species,
    /// A field that is read from above.
    FlatField,
    /// A field that is read through space.
    SolidField,
    /// A field, or nothing.
    MaybeField,
    /// A formula, which names fields.
    Formula,
}

impl Role {
    pub fn is_field(self) -> bool {
        matches!(self, Self::FlatField | Self::SolidField | Self::MaybeField)
    }
}

/// The value of one key.
pub enum Slot<'a> {
    Switch(&'a mut bool),
    Whole(&'a mut i32, Range),
    Number(&'a mut f64, Range),
    MaybeNumber(&'a mut Option<f64>, Range),
    /// Lowest and highest.
    Span(&'a mut (f64, f64), Range),
    MaybeSpan(&'a mut Option<(f64, f64)>, Range),
    Vector(&'a mut (f64, f64, f64), Range),
    /// An x and a z.
    Place(&'a mut (f64, f64), Range),
    /// Places, in order.
    Path(&'a mut Vec<(f64, f64)>),
    Curve(&'a mut Vec<(f64, f64)>),
    Text(&'a mut String, Role),
    Texts(&'a mut Vec<String>, Role),
    File(&'a mut NamedFile, FileKind),
    Choice(&'a mut dyn Choice),
    Group(&'a mut dyn Schema),
    /// With the most items that it may have.
    List(&'a mut dyn List, usize),
}

pub struct Key<'a> {
    pub name: &'static str,
    /// What it does to the land, in plain words.
    pub help: &'static str,
    pub is_default: bool,
    /// When it has no effect, to follow the words "no effect", if that is ever so.
    pub idle_when: Option<&'static str>,
    /// Whether it has no effect at present, given the other keys of its item.
    pub is_idle: bool,
    pub slot: Slot<'a>,
}

/// A struct that can list its own keys.
pub trait Schema: Any {
    /// The name of its type, as the reference has it.
    #[cfg(test)]
    fn title(&self) -> &'static str;
    fn keys(&mut self) -> Vec<Key<'_>>;
    /// Gives one key the value that it has in `to`, or else its default.
    fn reset(&mut self, key: &str, to: Option<&dyn Schema>);
    /// Gives one key the value that a RON text holds.
    fn set(&mut self, key: &str, text: &str) -> ron::error::SpannedResult<()>;
    /// Whether both have that key, with the same value.
    fn agrees(&self, key: &str, other: &dyn Schema) -> bool;
}

/// An enum whose variants have no fields.
pub trait Choice {
    fn options(&self) -> &'static [&'static str];
    fn chosen(&self) -> usize;
    fn choose(&mut self, option: usize);
}

/// A list of structs.
pub trait List: Any {
    fn items(&mut self) -> Vec<&mut dyn Schema>;
    /// Adds an item with default values at the end.
    fn add(&mut self);
    /// Puts a copy of an item after it.
    fn duplicate(&mut self, index: usize);
    fn remove(&mut self, index: usize);
    fn shift(&mut self, from: usize, to: usize);
    /// For each item, the one that it most likely was in an earlier state of the list.
    fn origins(&self, earlier: &dyn List) -> Vec<Option<usize>>;
}

impl<T: Schema + Default + Clone + PartialEq> List for Vec<T> {
    fn items(&mut self) -> Vec<&mut dyn Schema> {
        self.iter_mut().map(|item| item as &mut dyn Schema).collect()
    }

    fn add(&mut self) {
        self.push(T::default());
    }

    fn duplicate(&mut self, index: usize) {
        self.insert(index + 1, self[index].clone());
    }

    fn remove(&mut self, index: usize) {
        Vec::remove(self, index);
    }

    fn shift(&mut self, from: usize, to: usize) {
        let item = Vec::remove(self, from);
        self.insert(to, item);
    }

    fn origins(&self, earlier: &dyn List) -> Vec<Option<usize>> {
        let earlier = (earlier as &dyn Any).downcast_ref::<Self>().map_or(&[][..], Vec::as_slice);
        let mut origins = vec![None; self.len()];
        let mut is_taken = vec![false; earlier.len()];
        let clues: [&dyn Fn(usize, usize) -> bool; 4] = [
            &|new, old| new == old && self[new] == earlier[old],
            &|new, old| self[new] == earlier[old],
            &|new, old| self[new].agrees("name", &earlier[old]),
            &|new, old| new == old,
        ];
        for clue in clues {
            for (new, origin) in origins.iter_mut().enumerate().filter(|(_, origin)| origin.is_none()) {
                *origin = (0..earlier.len()).find(|&old| !is_taken[old] && clue(new, old));
                origin.inspect(|&old| is_taken[old] = true);
            }
        }
        origins
    }
}

/// How recipes are read: a value that may be left out needs no `Some`.
pub fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

/// The path of a key inside the item at `path`.
pub fn key_path(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

/// Whether `path` is `outer`, or leads to something inside it.
pub fn is_within(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// Visits every key of `item` and of all inside it, with paths like `biomes[2].height[0].field`.
pub fn walk(item: &mut dyn Schema, path: &str, visit: &mut dyn FnMut(&str, &mut Key<'_>)) {
    for mut key in item.keys() {
        let path = key_path(path, key.name);
        visit(&path, &mut key);
        match key.slot {
            Slot::Group(group) => walk(group, &path, visit),
            Slot::List(list, _) => {
                for (index, item) in list.items().into_iter().enumerate() {
                    walk(item, &format!("{path}[{index}]"), visit);
                }
            }
            _ => {}
        }
    }
}

/// Declares structs whose lines are `key: Type = default => Slot(range or role)`. Each key's doc comment is its help.
///
/// A key that does not always matter adds `unless "in a 2D field" = |field| field.dimensions == 2`. Fields that are no
/// keys go in a second block, after a `+`.
macro_rules! schemas {
    ($(
        $(#[$attribute:meta])*
        $name:ident {$(
            $(#[doc = $help:literal])+
            $key:ident: $type:ty = $default:expr => $slot:ident$(($extra:expr))? $(unless $when:literal = $is_idle:expr)?,
        )+}
        $(+ {$($other:ident: $other_type:ty,)+})?
    )+) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        $(#[$attribute])*
        pub struct $name {
            $($(#[doc = $help])+ pub(crate) $key: $type,)+
            $($(pub(crate) $other: $other_type,)+)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($key: $default,)+ $($($other: Default::default(),)+)? }
            }
        }

        $crate::recipe::keys_of! {
            $name {$($(#[doc = $help])+ $key => $slot$(($extra))? $(unless $when = $is_idle)?,)+}
        }
    )+};
}
pub(crate) use schemas;

/// Implements [`Schema`] for a struct that is declared elsewhere. Its lines are those of `schemas!` without the type
/// and the default.
macro_rules! keys_of {
    ($name:ident {$(
        $(#[doc = $help:literal])+
        $key:ident => $slot:ident$(($extra:expr))? $(unless $when:literal = $is_idle:expr)?,
    )+}) => {
        impl $crate::recipe::Schema for $name {
            #[cfg(test)]
            fn title(&self) -> &'static str {
                stringify!($name)
            }

            fn keys(&mut self) -> Vec<$crate::recipe::Key<'_>> {
                let default = Self::default();
                // Every condition is read before the first key is lent out.
                $(let $key: &[(&str, fn(&Self) -> bool)] = &[$(($when, $is_idle))?];)+
                $(let $key = $key.first().map(|(when, is_idle)| (*when, is_idle(self)));)+
                vec![$($crate::recipe::Key {
                    name: stringify!($key),
                    help: concat!($($help),+).trim_ascii(),
                    is_default: self.$key == default.$key,
                    idle_when: $key.map(|(when, _)| when),
                    is_idle: $key.is_some_and(|(_, is_idle)| is_idle),
                    slot: $crate::recipe::Slot::$slot(&mut self.$key $(, $extra)?),
                },)+]
            }

            fn reset(&mut self, key: &str, to: Option<&dyn $crate::recipe::Schema>) {
                let to: Self = to.and_then(|to| (to as &dyn std::any::Any).downcast_ref()).cloned().unwrap_or_default();
                match key {
                    $(stringify!($key) => self.$key = to.$key,)+
                    _ => {}
                }
            }

            fn set(&mut self, key: &str, text: &str) -> ron::error::SpannedResult<()> {
                match key {
                    $(stringify!($key) => self.$key = $crate::recipe::ron_options().from_str(text)?,)+
                    _ => {}
                }
                Ok(())
            }

            fn agrees(&self, key: &str, other: &dyn $crate::recipe::Schema) -> bool {
                (other as &dyn std::any::Any).downcast_ref::<Self>().is_some_and(|other| match key {
                    $(stringify!($key) => self.$key == other.$key,)+
                    _ => false,
                })
            }
        }
    };
}
pub(crate) use keys_of;

/// Implements [`Choice`] for an enum, given its variants in order.
macro_rules! choice {
    ($name:ident: $($variant:ident),+) => {
        impl $crate::recipe::Choice for $name {
            fn options(&self) -> &'static [&'static str] {
                &[$(stringify!($variant)),+]
            }

            fn chosen(&self) -> usize {
                match self { $(Self::$variant)|+ => *self as usize }
            }

            fn choose(&mut self, option: usize) {
                *self = [$(Self::$variant),+][option];
            }
        }
    };
}
pub(crate) use choice;

choice!(Fractal: Fbm, Ridged, Billow);
