//! One line of a `names.ron`: a pattern for another game's names, and the block that they become.

use super::pattern::{Captures, Families, Pattern, PatternError};

/// A name like `minecraft:oak_stairs[facing=east]`, in its parts.
#[derive(Clone, Copy)]
pub struct NameParts<'a> {
    /// All before the states.
    pub stem: &'a str,
    pub states: &'a str,
}

impl<'a> NameParts<'a> {
    pub fn of(name: &'a str) -> Self {
        let (stem, states) = name.split_once('[').unwrap_or((name, ""));
        Self { stem: stem.trim(), states: states.trim_end().trim_end_matches(']') }
    }

    /// The namespace with its colon, and the rest.
    pub fn split_stem(self) -> (&'a str, &'a str) {
        self.stem.split_at(self.stem.find(':').map_or(0, |colon| colon + 1))
    }

    pub fn states(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.states
            .split(',')
            .filter_map(|pair| pair.split_once('='))
            .map(|(state, value)| (state.trim(), value.trim()))
    }
}

#[derive(Clone, Debug)]
pub struct Rule {
    stem: Pattern,
    has_namespace: bool,
    states: Vec<(String, Pattern)>,
    pub target: Pattern,
    pub kind: TargetKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetKind {
    /// It has no `*`.
    Named,
    /// It is `*` alone: what a part of the name becomes.
    Part,
    /// It makes a shape of what a part of the name becomes.
    Shape,
}

impl Rule {
    pub fn parse(from: &str, to: &str, families: &Families) -> Result<Self, PatternError> {
        let from = from.to_lowercase();
        let from = NameParts::of(&from);
        if from.states().count() != from.states.split_terminator(',').count() {
            return Err(PatternError::State);
        }
        let stem = Pattern::parse(from.stem, families)?;
        let states = from.states().map(|(state, value)| Ok((state.to_owned(), Pattern::parse(value, families)?)));
        let states: Vec<_> = states.collect::<Result<_, _>>()?;
        let target = Pattern::parse(&to.trim().to_lowercase(), families)?;
        let in_states = states.iter().flat_map(|(_, value)| value.variables()).filter(|variable| variable != "*");
        let captured: Vec<_> = stem.variables().chain(in_states).collect();
        if let Some(variable) = target.variables().find(|variable| !captured.contains(variable)) {
            return Err(PatternError::NotCaptured(variable));
        }
        let kind = match to.trim() {
            "*" => TargetKind::Part,
            to if to.contains('*') => TargetKind::Shape,
            _ => TargetKind::Named,
        };
        Ok(Self { stem, has_namespace: from.stem.contains(':'), states, target, kind })
    }

    /// `bare` is the name's stem without its namespace.
    pub fn matches<'a>(&'a self, name: NameParts<'a>, bare: &'a str, families: &'a Families) -> Option<Captures<'a>> {
        let mut captures = Captures::default();
        if !self.stem.matches(if self.has_namespace { name.stem } else { bare }, families, &mut captures) {
            return None;
        }
        let any = captures.any;
        let holds = self.states.iter().all(|(state, wanted)| {
            name.states().any(|(given, value)| given == state && wanted.matches(value, families, &mut captures))
        });
        holds.then_some(Captures { any, ..captures })
    }
}
