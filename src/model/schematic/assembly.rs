//! What all readers share: a model in the making, and the blocks that a file's numbers stand for.

use std::{collections::BTreeMap, sync::Arc};

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{
    block_entities,
    error::SchematicError,
    limits::{self, MAX_KINDS},
    nbt::Tag,
    report::{Guess, ImportReport},
};
use crate::{
    model::{
        FinerCarving, GAP, Model, ModelBuilder, ModelTooLarge,
        names::{Fit, NameTable},
    },
    voxel::{Block, BlockData, Detail, Level, Progress, VoxelBox, VoxelPos},
};

/// Numbers below this are looked up in a list, and the rest in a map.
const LISTED: u64 = 1 << 16;
const ROWS_PER_REPORT: u32 = 256;

/// The box of a size that a file gives, if it is within the limits.
pub fn box_at(corner: I64Vec3, size: I64Vec3) -> Result<VoxelBox, SchematicError> {
    if !limits::fits(size.abs()) {
        Err(SchematicError::TooLarge(size))
    } else if size.min_element() < 0 {
        Err(SchematicError::WrongCount(size))
    } else if size.min_element() == 0 {
        Err(SchematicError::OnlyAir)
    } else {
        Ok(VoxelBox::new(Level::BLOCK, VoxelPos(corner), VoxelPos(corner + size - 1)))
    }
}

#[derive(Clone, Copy)]
struct Kind {
    block: Block,
    /// Its place among the guesses, if it is a guess or a stand-in.
    guess: Option<u16>,
}

/// Looks up each of a file's numbers when it is first met, so that what is not used is neither guessed nor reported.
pub struct Palette<'a> {
    names: &'a NameTable,
    listed: Vec<Option<Kind>>,
    mapped: FxHashMap<u64, Kind>,
    by_name: FxHashMap<String, Kind>,
    guesses: Vec<Guess>,
}

impl Palette<'_> {
    /// The block of one voxel. `name` gives what its number stands for in the other game, with states.
    #[inline(always)]
    pub fn block(
        &mut self,
        number: u64,
        name: impl FnOnce() -> Result<String, SchematicError>,
    ) -> Result<Block, SchematicError> {
        let kind = match self.listed.get(number as usize) {
            Some(Some(kind)) => *kind,
            _ => self.unlisted(number, name)?,
        };
        if let Some(guess) = kind.guess {
            self.guesses[usize::from(guess)].count += 1;
        }
        Ok(kind.block)
    }

    #[inline(never)]
    fn unlisted(
        &mut self,
        number: u64,
        name: impl FnOnce() -> Result<String, SchematicError>,
    ) -> Result<Kind, SchematicError> {
        if let Some(kind) = self.mapped.get(&number) {
            return Ok(*kind);
        }
        let kind = self.named(name()?)?;
        if number < LISTED {
            self.listed.resize(self.listed.len().max(number as usize + 1), None);
            self.listed[number as usize] = Some(kind);
        } else if self.mapped.len() < MAX_KINDS {
            self.mapped.insert(number, kind);
        } else {
            return Err(SchematicError::TooManyKinds);
        }
        Ok(kind)
    }

    fn named(&mut self, name: String) -> Result<Kind, SchematicError> {
        if let Some(kind) = self.by_name.get(&name) {
            return Ok(*kind);
        }
        if self.by_name.len() == MAX_KINDS {
            return Err(SchematicError::TooManyKinds);
        }
        let found = self.names.translate(&name)?;
        let is_reported = found.fit != Fit::Same;
        let block = if found.is_gap { GAP } else { found.block };
        let kind = Kind { block, guess: is_reported.then_some(self.guesses.len() as u16) };
        if is_reported {
            let stem = name.chars().take_while(|&sign| sign != '[').take(80).collect();
            self.guesses.push(Guess { name: stem, block: found.block.unplaced(), fit: found.fit, count: 0 });
        }
        self.by_name.insert(name, kind);
        Ok(kind)
    }
}

pub struct Assembly<'a> {
    builder: ModelBuilder,
    palette: Palette<'a>,
    pub report: ImportReport,
    /// What the file's block entities hold, and whether each is already counted as left out in part.
    foreign_data: Vec<(VoxelPos, BlockData, bool)>,
    /// What our own tag says that signs and chests hold.
    pub own_data: Vec<(VoxelPos, BlockData)>,
    progress: Progress<'a>,
    /// The voxels that have been read, and those that will have been.
    done: f64,
    total: f64,
}

impl<'a> Assembly<'a> {
    /// A building that will consist of these boxes.
    pub fn new(boxes: &[VoxelBox], names: &'a NameTable, progress: Progress<'a>) -> Result<Self, SchematicError> {
        let bounds = boxes.iter().copied().reduce(VoxelBox::union).ok_or(SchematicError::OnlyAir)?;
        let palette = Palette {
            names,
            listed: Vec::new(),
            mapped: FxHashMap::default(),
            by_name: FxHashMap::default(),
            guesses: Vec::new(),
        };
        let total = boxes.iter().map(|region| region.volume()).sum();
        let builder = ModelBuilder::new(bounds);
        let (report, foreign_data, own_data) = Default::default();
        Ok(Self { builder, palette, report, foreign_data, own_data, progress, done: 0.0, total })
    }

    /// `read_row` fills each row along x in turn, from north to south and then upwards. Each box numbers its blocks anew.
    pub fn add_box(
        &mut self,
        region: VoxelBox,
        mut read_row: impl FnMut(&mut [Block], &mut Palette) -> Result<(), SchematicError>,
    ) -> Result<(), SchematicError> {
        self.palette.listed.clear();
        self.palette.mapped.clear();
        let mut rows = 0u32;
        self.builder.add_box(region, |row| {
            if rows.is_multiple_of(ROWS_PER_REPORT) {
                (self.progress)(self.done / self.total)?;
            }
            rows += 1;
            self.done += row.len() as f64;
            read_row(row, &mut self.palette)
        })
    }

    /// Adds a box of `rest` but for some voxels, each with its index in the box and its number. Of two in one place, the later stays.
    pub fn add_scattered(
        &mut self,
        region: VoxelBox,
        rest: Block,
        mut voxels: Vec<(usize, u64)>,
        name: impl Fn(u64) -> Result<String, SchematicError>,
    ) -> Result<(), SchematicError> {
        voxels.sort_by_key(|(index, _)| *index);
        let mut voxels = voxels.into_iter().peekable();
        let mut start = 0;
        self.add_box(region, |row, palette| {
            row.fill(rest);
            while let Some((index, number)) = voxels.next_if(|(index, _)| *index < start + row.len()) {
                row[index - start] = palette.block(number, || name(number))?;
            }
            start += row.len();
            Ok(())
        })
    }

    /// Takes what the tags `BlockEntities` or `TileEntities` hold, and counts the `Entities`. Places count from `corner`.
    pub fn add_lists_of(&mut self, tag: Tag, corner: VoxelPos) {
        self.report.left_out.entities += tag.list("Entities").count() as u64;
        for entity in tag.list("BlockEntities").chain(tag.list("TileEntities")) {
            self.add_block_entity(entity.place().map(|at| VoxelPos(corner.0 + at)), entity);
        }
    }

    pub fn add_block_entity(&mut self, at: Option<VoxelPos>, entity: Tag) {
        let found = at.zip(block_entities::read(entity, self.palette.names));
        let is_counted = !found.as_ref().is_some_and(|(_, (_, is_all))| *is_all);
        if is_counted {
            self.report.left_out.add_block_data(entity);
        }
        self.foreign_data.extend(found.map(|(at, (data, _))| (at, data, is_counted)));
    }

    pub fn carve(&mut self, at: VoxelPos, carving: Arc<Detail>) -> Result<(), SchematicError> {
        (self.progress)(1.0)?;
        Ok(self.builder.carve(at, carving)?)
    }

    /// Gives nothing if it lies in no carving.
    pub fn carve_finer(&mut self, carving: FinerCarving) -> Option<Result<(), ModelTooLarge>> {
        self.builder.carve_finer(carving)
    }

    pub fn finish(mut self) -> Result<(Model, ImportReport), SchematicError> {
        let mut model =
            Some(self.builder.finish_with_gaps()?).filter(|model| !model.is_empty()).ok_or(SchematicError::OnlyAir)?;
        let own = self.own_data.into_iter().map(|(at, data)| (at, data, true));
        for (at, data, is_counted) in own.chain(self.foreign_data) {
            // Ours says more than Minecraft's can, but another tool may have rewritten a sign since.
            let is_newer = match (model.data.get(&at).map(|own| &**own), &data) {
                (Some(BlockData::Text(own)), BlockData::Text(text)) => own.lines().join("\n") != text.as_str(),
                (own, _) => own.is_none(),
            };
            if !model.bounds.contains(at) || !data.suits(model.block(at)) {
                (!is_counted).then(|| self.report.left_out.add_homeless(&data));
            } else if is_newer && !data.is_empty() {
                model.data.insert(at, data.into());
            }
        }
        let mut by_name = BTreeMap::<String, Guess>::new();
        for guess in self.palette.guesses {
            by_name.entry(guess.name.clone()).and_modify(|all| all.count += guess.count).or_insert(guess);
        }
        let mut guesses: Vec<_> = by_name.into_values().collect();
        guesses.sort_by_key(|guess| std::cmp::Reverse(guess.count));
        let blocks = model.block_count();
        Ok((model, ImportReport { blocks, guesses, ..self.report }))
    }
}
