//! Reading and checking `names.ron` files, and looking names up in them.

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
};

use serde::Deserialize;

use super::{
    guess::guess_colour,
    pattern::{Families, Pattern, PatternError},
    rule::{NameParts, Rule, TargetKind},
};
use crate::{
    pack::Content,
    text::read_ron,
    voxel::{Block, BlockError, BlockSet},
};

/// Minecraft names a shape after a short form of its block: `oak_stairs` are of `oak_planks`.
const MATERIAL_ENDINGS: [&str; 4] = ["_planks", "s", "_block", ""];
/// Minecraft's and Luanti's names for a cell that leaves the land alone.
const GAPS: [&str; 2] = ["structure_void", "ignore"];
/// Rules can refer to each other in circles. One name gets this many look-ups.
const MAX_LOOK_UPS: u32 = 48;
/// The rest of a longer name is not looked at.
const LONGEST_NAME: usize = 400;
const MAX_EXPORTS_PER_LINE: usize = 1024;

/// What is wrong with a `names.ron`. Whoever shows it adds the file's name.
#[derive(Debug, thiserror::Error)]
pub enum NamesError {
    #[error("{0}")]
    Syntax(Box<ron::error::SpannedError>),
    #[error("in `{line}`: {cause}")]
    Pattern { line: String, cause: PatternError },
    #[error("in the rule for `{line}`: {cause}")]
    Target { line: String, cause: BlockError },
    #[error("the colour of `{0}` is not # and six hex digits, like #c08040")]
    Colour(String),
}

/// The head of `assets/names.ron` explains the keys.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct NamesFile {
    families: Families,
    rules: Vec<(String, String)>,
    stand_ins: Vec<String>,
    colours: BTreeMap<String, String>,
    exports: Vec<String>,
}

impl NamesFile {
    fn parse(text: &str) -> Result<Self, NamesError> {
        read_ron(text.trim_start_matches('\u{feff}')).map_err(|error| NamesError::Syntax(error.into()))
    }
}

/// What other games' blocks become.
#[derive(Clone, Debug)]
pub struct NameTable {
    purpose: Purpose,
    /// What its rules may name.
    content: Arc<Content>,
    families: Families,
    /// The first that fits wins.
    rules: Vec<Rule>,
    stand_ins: Vec<Pattern>,
    colours: BTreeMap<String, [u8; 3]>,
    exports: Vec<Pattern>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Translation {
    pub block: Block,
    pub fit: Fit,
    /// The name means "leave the land alone". Its block is air.
    pub is_gap: bool,
}

/// How well our block fits another game's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// It is the same thing, though perhaps of a kindred material.
    Same,
    /// It is another thing that looks like it.
    StandIn,
    /// No rule gave its material, which is a colour guessed from the name.
    Guess,
}

/// What a model is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It is read as well as we can.
    Import,
    /// It is read the same way in every release, because a stored recipe keeps its blocks.
    Recipe,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot use names.ron of the pack `{pack}`: {cause}")]
pub struct PackNamesError {
    pack: String,
    cause: Box<NamesError>,
}

impl NameTable {
    /// The text of `assets/names.ron`, which other texts build on.
    pub const BUILT_IN: &str = include_str!("../../../assets/names.ron");

    /// The table of [`Self::BUILT_IN`] alone.
    pub fn built_in() -> Arc<Self> {
        static TABLE: LazyLock<Arc<NameTable>> =
            LazyLock::new(|| Arc::new(NameTable::new([NameTable::BUILT_IN]).expect("names.ron is valid")));
        TABLE.clone()
    }

    /// The built-in table, and on top of it those of the packs.
    pub fn of(content: &Arc<Content>) -> Result<Arc<Self>, PackNamesError> {
        if content.packs().is_empty() {
            return Ok(Self::built_in());
        }
        Self::without_packs_rules(content).with_packs_rules().map(Arc::new)
    }

    /// The table of `assets/recipe_names.ron`, and on top of it those of the packs.
    pub fn for_recipes(content: &Arc<Content>) -> Result<Self, PackNamesError> {
        static TABLE: LazyLock<NameTable> = LazyLock::new(|| {
            NameTable::new([include_str!("../../../assets/recipe_names.ron")]).expect("recipe_names.ron is valid")
        });
        Self { purpose: Purpose::Recipe, content: content.clone(), ..TABLE.clone() }.with_packs_rules()
    }

    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    fn with_packs_rules(mut self) -> Result<Self, PackNamesError> {
        let content = self.content.clone();
        for (pack, text) in content.packs().iter().filter_map(|pack| Some((pack, pack.names_text()?))) {
            let added = Self::check(&text, content.blocks()).and_then(|()| self.add(&NamesFile::parse(&text)?));
            added.map_err(|cause| PackNamesError { pack: pack.name.clone(), cause: Box::new(cause) })?;
        }
        Ok(self)
    }

    /// The built-in rules, for the blocks of some content.
    pub fn without_packs_rules(content: &Arc<Content>) -> Self {
        Self { content: content.clone(), ..Self::new([Self::BUILT_IN]).expect("names.ron is valid") }
    }

    pub fn content(&self) -> &Arc<Content> {
        &self.content
    }

    /// The table of some `names.ron` texts. A later one's rules, words and exports win, and it may use the families of
    /// those before it. Blocks are looked up only when a rule is used, and a rule whose block is missing is passed over.
    pub fn new<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Self, NamesError> {
        let mut table = Self {
            purpose: Purpose::Import,
            content: Content::built_in().clone(),
            families: Families::default(),
            rules: Vec::new(),
            stand_ins: Vec::new(),
            colours: BTreeMap::new(),
            exports: Vec::new(),
        };
        texts.into_iter().try_for_each(|text| table.add(&NamesFile::parse(text)?))?;
        Ok(table)
    }

    /// Says what is wrong with one text that is to follow the built-in one. It checks the blocks that its rules name,
    /// but for those of packs, which need not be loaded.
    pub fn check(text: &str, blocks: &BlockSet) -> Result<(), NamesError> {
        let table = Self::new([Self::BUILT_IN, text])?;
        for ((line, _), rule) in NamesFile::parse(text)?.rules.into_iter().zip(&table.rules) {
            let mut names = rule.target.meanings(&table.families, "stone").filter(|name| !name.contains(':'));
            names.try_for_each(|name| blocks.check_name(&name)).map_err(|cause| NamesError::Target { line, cause })?;
        }
        Ok(())
    }

    fn add(&mut self, file: &NamesFile) -> Result<(), NamesError> {
        for (family, words) in &file.families {
            let words = words.iter().map(|(word, meaning)| (word.to_lowercase(), meaning.clone()));
            self.families.entry(family.to_lowercase()).or_default().extend(words);
        }
        let in_line = |line: &str, cause| NamesError::Pattern { line: line.into(), cause };
        let rule =
            |(from, to): &(String, String)| Rule::parse(from, to, &self.families).map_err(|it| in_line(from, it));
        let rules: Vec<_> = file.rules.iter().map(rule).collect::<Result<_, _>>()?;
        self.rules.splice(..0, rules);
        let pattern = |line: &String| Pattern::parse(line, &self.families).map_err(|cause| in_line(line, cause));
        let stand_ins: Vec<_> = file.stand_ins.iter().map(pattern).collect::<Result<_, _>>()?;
        let exports: Vec<_> = file.exports.iter().map(pattern).collect::<Result<_, _>>()?;
        self.stand_ins.extend(stand_ins);
        self.exports.splice(..0, exports);
        for (word, colour) in &file.colours {
            let colour = Block::parse_colour(colour).ok_or_else(|| NamesError::Colour(word.clone()))?;
            self.colours.insert(word.to_lowercase(), colour);
        }
        Ok(())
    }

    /// Our block for a name like `minecraft:oak_stairs[facing=east]`, with those of its states that ours has too.
    /// It fails only when the ids of blocks have run out.
    pub fn translate(&self, name: &str) -> Result<Translation, BlockError> {
        let name = name[..name.floor_char_boundary(LONGEST_NAME)].to_lowercase();
        let name = NameParts::of(&name);
        let mut search = Search { table: self, look_ups_left: MAX_LOOK_UPS, shape: None };
        let found = search.look_up(name, true);
        let bare = name.split_stem().1;
        let is_listed = |pattern: &Pattern| pattern.matches(bare, &self.families, &mut Default::default());
        let fit = match &found {
            None => Fit::Guess,
            // A pack's block is what its rule says it is.
            Some(target) if !target.contains(':') && self.stand_ins.iter().any(is_listed) => Fit::StandIn,
            Some(_) => Fit::Same,
        };
        let target = found.unwrap_or_else(|| {
            let colour = Block::colour_name(guess_colour(bare, &self.colours));
            let shaped = search.shape.map(|shape| shape.replace('*', &colour));
            shaped.filter(|shaped| self.content.blocks().check_name(shaped).is_ok()).unwrap_or(colour)
        });
        let block = with_states(self.content.blocks(), NameParts::of(&target), name)?;
        let block = if self.purpose == Purpose::Recipe { block.drained() } else { block };
        Ok(Translation { block, fit, is_gap: block == Block::AIR && GAPS.contains(&bare) })
    }

    /// The Minecraft blocks that an export may use, the preferred ones first.
    pub(super) fn exports(&self) -> impl Iterator<Item = String> {
        self.exports.iter().flat_map(|line| line.expanded(&self.families, MAX_EXPORTS_PER_LINE))
    }
}

/// The block `target`, and for each state that it leaves open, the first value in `foreign` that fits.
fn with_states(blocks: &BlockSet, target: NameParts, foreign: NameParts) -> Result<Block, BlockError> {
    let plain = blocks.named(target.stem)?;
    let chosen = plain.states().into_iter().filter_map(|(state, values)| {
        let mut given = target.states().chain(foreign.states());
        given.find(|given| given.0 == state && values.contains(&given.1)).map(|(_, value)| format!("{state}={value}"))
    });
    match chosen.collect::<Vec<_>>().join(",") {
        states if states.is_empty() => Ok(plain),
        states => blocks.named(&format!("{}[{states}]", target.stem)),
    }
}

/// The look-ups for one name.
struct Search<'a> {
    table: &'a NameTable,
    look_ups_left: u32,
    /// The shape that the name asks for, like `*_stairs`, if its material is not known.
    shape: Option<String>,
}

impl Search<'_> {
    /// The name of a block that exists. `is_whole` is false for what `*` took from a name.
    fn look_up(&mut self, name: NameParts, is_whole: bool) -> Option<String> {
        self.look_ups_left = self.look_ups_left.checked_sub(1)?;
        let table = self.table;
        let (namespace, bare) = name.split_stem();
        for rule in &table.rules {
            let Some(captures) = rule.matches(name, bare, &table.families) else { continue };
            let mut part = |ending: &str, states| {
                self.look_up(NameParts { stem: &format!("{namespace}{}{ending}", captures.any), states }, false)
            };
            let block = |any: &str| {
                Some(rule.target.filled(&captures.words, any))
                    .filter(|name| table.content.blocks().check_name(name).is_ok())
            };
            let found = match rule.kind {
                TargetKind::Named => block(""),
                TargetKind::Part => part("", name.states),
                TargetKind::Shape => MATERIAL_ENDINGS.iter().find_map(|ending| block(&part(ending, "")?)),
            };
            if found.is_some() {
                return found;
            }
            if is_whole && rule.kind == TargetKind::Shape {
                self.shape.get_or_insert_with(|| rule.target.filled(&captures.words, "*"));
            }
        }
        table.content.blocks().offered().any(|block| block.name() == bare).then(|| bare.to_owned())
    }
}
