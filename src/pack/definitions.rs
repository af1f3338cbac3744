//! Reading and checking what a pack's files define, and giving it the pack's name.

use std::{collections::BTreeMap, sync::Arc};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::DeserializeOwned;

use super::{
    error::{EntryFault, PackFault},
    files::PackFiles,
};
use crate::{
    sound::Recordings,
    species::Species,
    text::{decode_text, read_ron},
    voxel::{Block, BlockShape, BlockType, Definitions, Draw, Texture, Textures},
};

/// One of the pack's RON files, or its default if it is missing or blank.
pub fn parse<T: DeserializeOwned + Default>(files: &PackFiles, file: &'static str) -> Result<T, PackFault> {
    let Some(text) = text_of(files, file) else { return Ok(T::default()) };
    read_ron(&text).map_err(|cause| PackFault::Syntax { file, cause: cause.into() })
}

fn text_of(files: &PackFiles, file: &str) -> Option<String> {
    let is_blank = |line: &str| line.trim().is_empty() || line.trim().starts_with("//");
    decode_text(files.0.get(file)?).ok().filter(|text| !text.lines().all(is_blank))
}

/// Each is named `pack:name`.
pub fn species(files: &PackFiles, pack: &str, own: &Definitions) -> Result<Vec<Arc<Species>>, PackFault> {
    let Some(text) = text_of(files, "species.ron") else { return Ok(Vec::new()) };
    let prefix = format!("{pack}:");
    let built_in = Definitions::built_in();
    let block = |name: &str| {
        let is_defined = |name: &String| own.blocks.iter().chain(&built_in.blocks).any(|block| block.name == *name);
        [format!("{prefix}{name}"), name.into()].into_iter().find(is_defined)
    };
    Ok(Species::read(&text, &prefix, block)?)
}

pub fn recordings(files: &PackFiles, own: &[Arc<Species>]) -> Result<Recordings, PackFault> {
    let calls: Vec<_> = Species::built_in().iter().chain(own).filter_map(|it| it.name.rsplit(':').next()).collect();
    let mut recordings = Recordings::default();
    for (file, bytes) in files.under("sounds") {
        recordings.add(file, bytes, &calls).map_err(|cause| PackFault::Sound { file: file.into(), cause })?;
    }
    Ok(recordings)
}

/// Each is named `pack:name`. One with a built-in one's name is also there under that name, to replace it.
pub fn textures(files: &PackFiles, pack: &str) -> Result<Vec<Texture>, PackFault> {
    let pngs = files.under("textures").filter_map(|(file, bytes)| {
        let name = file.rsplit('/').next()?.to_lowercase().strip_suffix(".png")?.to_owned();
        Some((name, (file, bytes)))
    });
    let decode = |(name, (file, bytes)): (String, (&str, &Arc<[u8]>))| {
        let own = Texture::decode(&format!("{pack}:{name}"), bytes.clone())
            .map_err(|cause| PackFault::Texture { file: format!("textures/{file}"), cause })?;
        let replacing = Textures::is_built_in(&name).then(|| own.renamed(name));
        Ok([own].into_iter().chain(replacing).collect())
    };
    let decoded: Vec<Result<Vec<_>, _>> = pngs.collect::<BTreeMap<_, _>>().into_par_iter().map(decode).collect();
    Ok(decoded.into_iter().collect::<Result<Vec<_>, PackFault>>()?.concat())
}

fn is_name(name: &str) -> bool {
    (1..=48).contains(&name.len()) && name.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'_'))
}

/// What the names in a pack's files can stand for.
struct Scope<'a> {
    pack: &'a str,
    textures: FxHashSet<&'a str>,
    /// Whether each of the pack's own blocks is solid.
    blocks: FxHashMap<String, bool>,
    built_in: &'static Definitions,
    taken: FxHashSet<String>,
}

pub fn definitions(files: &PackFiles, pack: &str, textures: &[Texture]) -> Result<Definitions, PackFault> {
    let (mut blocks, mut shapes): (Vec<BlockType>, Vec<BlockShape>) =
        (parse(files, "blocks.ron")?, parse(files, "shapes.ron")?);
    for block in &mut blocks {
        block.name = block.name.to_lowercase();
        block.solid &= !matches!(block.draw, Draw::Plant | Draw::Liquid);
    }
    let mut scope = Scope {
        pack,
        textures: textures.iter().map(|texture| texture.name.as_str()).collect(),
        blocks: blocks.iter().map(|block| (block.name.clone(), block.solid)).collect(),
        built_in: Definitions::built_in(),
        taken: FxHashSet::default(),
    };
    for block in &mut blocks {
        let name = block.name.clone();
        scope.adopt_block(block).map_err(|fault| PackFault::Block { name, fault })?;
    }
    for shape in &mut shapes {
        let name = shape.name.clone();
        scope.adopt_shape(shape).map_err(|fault| PackFault::Shape { name, fault })?;
    }
    Ok(Definitions { blocks, shapes })
}

impl Scope<'_> {
    fn adopt_block(&mut self, block: &mut BlockType) -> Result<(), EntryFault> {
        let within = |key, value, least, most| {
            if (least..=most).contains(&value) { Ok(()) } else { Err(EntryFault::OutOfRange { key, least, most }) }
        };
        within("light", block.light, 0, 15)?;
        within("runs", block.runs, 1, 7)?;
        match block.draw {
            _ if !is_name(&block.name) => return Err(EntryFault::BadName),
            Draw::Invisible => return Err(EntryFault::Invisible),
            Draw::Liquid if block.lies => return Err(EntryFault::LyingLiquid),
            _ => {}
        }
        for texture in block.textures_mut() {
            let name = self.unqualified(texture);
            *texture = match format!("{}:{}", self.pack, name.trim_end_matches(".png")) {
                own if self.textures.contains(own.as_str()) => own,
                _ if Textures::is_built_in(&name) => name,
                _ => return Err(EntryFault::NoTexture(name)),
            };
        }
        let named = [&mut block.stalk, &mut block.bloom, &mut block.hardens];
        named.into_iter().filter(|name| !name.is_empty()).try_for_each(|name| self.qualify(name))?;
        block.name = format!("{}:{}", self.pack, block.name);
        block.with_variants().into_iter().try_for_each(|variant| self.take(variant.name))
    }

    fn adopt_shape(&mut self, shape: &mut BlockShape) -> Result<(), EntryFault> {
        match shape.takes_material() {
            _ if !is_name(&shape.name) => return Err(EntryFault::BadName),
            true if shape.name.contains('_') => return Err(EntryFault::NotOneWord),
            true if self.built_in.reserves_shape(&shape.name) => return Err(EntryFault::Taken),
            true => {}
            false => shape.name = format!("{}:{}", self.pack, shape.name),
        }
        shape.check()?;
        shape.blocks_mut().try_for_each(|name| self.qualify(name))?;
        self.take(shape.name.clone())
    }

    fn take(&mut self, name: String) -> Result<(), EntryFault> {
        if self.taken.insert(name) { Ok(()) } else { Err(EntryFault::Taken) }
    }

    fn unqualified(&self, name: &str) -> String {
        let name = name.to_lowercase();
        name.strip_prefix(self.pack).and_then(|rest| rest.strip_prefix(':')).unwrap_or(&name).into()
    }

    /// Makes the name of a solid block whole. The pack's own comes before a built-in one.
    fn qualify(&self, name: &mut String) -> Result<(), EntryFault> {
        let short = self.unqualified(name);
        let is_built_in = || self.built_in.blocks.iter().any(|block| block.name == short && block.solid);
        *name = match self.blocks.get(&short) {
            Some(true) => format!("{}:{short}", self.pack),
            _ if Block::parse_colour(&short).is_some() || is_built_in() => short,
            _ => return Err(EntryFault::NoBlock(short)),
        };
        Ok(())
    }
}
