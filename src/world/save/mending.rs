//! Putting a database together again from the rows of a damaged one, and from restore points.

use std::{cmp::Ordering, collections::BTreeSet, fmt, fs, path::Path};

use super::{
    SavedPlayer,
    chunk_record::{BlockNames, add_block_names, decode_roots, encode_chunk, encode_roots},
    database::{Database, Kind, NewDatabase, Owner, Pieces, RecordKey, StoredChunk, Writer, find_rows},
    error::StoreError,
    flow_record::decode_flow,
    head::Head,
    land_record::LandHead,
    restore_points::RestorePoint,
};
use crate::{
    voxel::{BlockSet, ChunkKey, LandName, Level},
    world::edits::{ChunkBox, EditSlot, summarised},
};

/// Something that a damaged world had, and that could not be read.
#[derive(Clone, Debug, PartialEq)]
pub struct Loss {
    pub what: Lost,
    /// The globe whose land had it, unless the outermost did.
    pub globe: Option<String>,
    /// The restore point that it was taken from, if one had it.
    pub taken_from: Option<RestorePoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lost {
    Seed,
    /// That of a globe's land, with its seed.
    Recipe,
    Player,
    /// The list of all edited places, so that some may be missing unnoticed.
    Places,
    Chunk(ChunkKey),
}

impl fmt::Display for Loss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.what {
            Lost::Seed => write!(formatter, "the seed")?,
            Lost::Recipe => write!(formatter, "the recipe")?,
            Lost::Player => write!(formatter, "the player's place, hotbar, waypoints and animals")?,
            Lost::Places => write!(formatter, "perhaps whole places where something was built")?,
            Lost::Chunk(key) => {
                let blocks = key.voxels().at_level(Level::BLOCK);
                let [from, to] = [blocks.min, blocks.max].map(|at| at.coordinates().map(|it| it.to_string()).join(","));
                match key.level.cmp(&Level::BLOCK) {
                    Ordering::Less => write!(formatter, "some carving from {from} to {to}")?,
                    Ordering::Equal => write!(formatter, "what was built from {from} to {to}")?,
                    Ordering::Greater => write!(formatter, "perhaps some of what was built from {from} to {to}")?,
                }
            }
        }
        if let Some(globe) = &self.globe {
            write!(formatter, " in {globe}")?;
        }
        match &self.taken_from {
            Some(point) => write!(formatter, ": back as on {}, and any later change is lost", point.local_time()),
            None => write!(formatter, ": lost"),
        }
    }
}

/// Writes every whole record in these files, which are a database and perhaps its log.
pub fn salvage(files: &[&Path], writer: &Writer) -> Result<(), StoreError> {
    let mut bytes = Vec::new();
    for file in files.iter().filter(|file| file.is_file()) {
        std::io::Read::read_to_end(&mut fs::File::open(file)?, &mut bytes)?;
    }
    let mut rows = find_rows(&mut bytes);
    // A page may still hold rows that a later save replaced.
    rows.sort_unstable_by_key(|row| (row.serial, row.key, row.piece, std::cmp::Reverse(row.span)));
    rows.dedup_by_key(|row| (row.serial, row.key, row.piece));
    for record in rows.chunk_by(|a, b| (a.serial, a.key) == (b.serial, b.key)) {
        let mut pieces = Pieces::default();
        let whole = record.iter().try_fold(None, |_, &row| pieces.add(row)).ok().flatten();
        writer.put_run(record[0].key, record[0].span.into(), whole.as_deref())?;
    }
    Ok(())
}

/// Makes a world from the records that are `whole`, and takes the others from the first of `points` that has them. It
/// gives nothing if there is no seed anywhere.
pub fn mend(
    whole: &Database,
    spare_head: Option<Head>,
    points: &[RestorePoint],
    blocks: &BlockSet,
    folder: &Path,
) -> Result<Option<(NewDatabase, Vec<Loss>)>, StoreError> {
    let points = points.iter().filter_map(|point| Some((point, Database::archived(point.path()).ok()?))).collect();
    let mut mender = Mender { whole, points, blocks, losses: Vec::new(), owner: Owner::TOP, globe: None };
    let Some(head) = mender.head(spare_head) else { return Ok(None) };
    let mended = NewDatabase::empty(folder)?;
    mended.write(|writer| {
        mender.write_files(head, writer)?;
        let is_player = |bytes: &[u8]| SavedPlayer::decode(bytes).is_ok();
        writer.put(Kind::Player, &mender.record(Kind::Player, is_player, Some(Lost::Player)).unwrap_or_default())?;
        writer.put(Kind::Thumbnail, &mender.record(Kind::Thumbnail, |_| true, None).unwrap_or_default())?;
        mender.write_edits(writer)?;
        mender.write_inner_lands(writer)
    })?;
    let level_of = |loss: &Loss| if let Lost::Chunk(key) = loss.what { Some(key.level.get().abs()) } else { None };
    mender.losses.sort_by_key(level_of);
    Ok(Some((mended, mender.losses)))
}

struct Mender<'a> {
    whole: &'a Database,
    /// The newest first.
    points: Vec<(&'a RestorePoint, Database)>,
    blocks: &'a BlockSet,
    losses: Vec<Loss>,
    /// The land that is being mended.
    owner: Owner,
    globe: Option<String>,
}

struct MendedChunk {
    edits: EditSlot,
    /// Whether it is just as it was saved.
    is_whole: bool,
    /// Its place among the losses, if it was not whole.
    loss: Option<usize>,
}

impl Mender<'_> {
    fn note(&mut self, what: Lost, taken_from: Option<RestorePoint>) {
        self.losses.push(Loss { what, globe: self.globe.clone(), taken_from });
    }

    fn write_edits(&mut self, writer: &mut Writer) -> Result<(), StoreError> {
        writer.turn_to(self.owner)?;
        let key = RecordKey::of(Kind::Flow, self.owner);
        writer.put(key, &self.whole.get(key)?.filter(|flow| decode_flow(flow).is_ok()).unwrap_or_default())?;
        let mut roots = Vec::new();
        for root in self.roots()? {
            roots.extend(self.write_tree(root, writer)?.edits.map(|_| root));
        }
        writer.put(RecordKey::of(Kind::Roots, self.owner), &encode_roots(&roots))
    }

    /// Each land of which anything is left, or that the newest restore point has.
    fn write_inner_lands(&mut self, writer: &mut Writer) -> Result<(), StoreError> {
        let newest = self.points.first().and_then(|(_, database)| LandHead::all_in(database).ok());
        let mut owners: BTreeSet<_> = newest.unwrap_or_default().into_keys().collect();
        let mut names = BlockNames::default();
        self.whole.for_each(|key, _, bytes| {
            owners.insert(key.owner);
            _ = key.is(Kind::Chunk).then(|| add_block_names(bytes, &mut names));
            Ok(())
        })?;
        for owner in owners.into_iter().filter(|&owner| owner != Owner::TOP) {
            let read =
                |database: &Database| LandHead::decode(&database.get(RecordKey::of(Kind::Land, owner)).ok()??).ok();
            let whole = read(self.whole);
            let (found, taken_from) = if whole.is_some() { (whole.clone(), None) } else { self.in_points(read) };
            // A land with no head is known by the number that a globe's name gives, and is made as that name says.
            let mut head = found.unwrap_or_else(|| {
                let is_own =
                    |name: &&String| name.starts_with("globe[") && Owner::candidates(name).next() == Some(owner);
                let unknown = || LandName::Kept(format!("rescued-{owner}")).to_string();
                let globe = names.iter().find(is_own).cloned().unwrap_or_else(unknown);
                LandHead { globe, seed: LandName::USUAL_SEED.into(), files: Vec::new() }
            });
            (self.owner, self.globe) = (owner, Some(head.globe.clone()));
            let keys: Vec<_> = head.files.iter().map(|entry| entry.key_among_lands()).collect();
            let files: Option<Vec<_>> = keys.iter().map(|&key| self.record(key, |_| true, None)).collect();
            if whole.is_none() || files.is_none() {
                self.note(Lost::Recipe, taken_from.filter(|_| files.is_some()));
            }
            head.files.retain(|_| files.is_some());
            keys.iter().zip(files.unwrap_or_default()).try_for_each(|(&key, bytes)| writer.put(key, &bytes))?;
            writer.put(RecordKey::of(Kind::Land, owner), &head.encode())?;
            self.write_edits(writer)?;
        }
        Ok(())
    }

    /// What `read` gives of the newest restore point that has it.
    fn in_points<T>(&self, read: impl Fn(&Database) -> Option<T>) -> (Option<T>, Option<RestorePoint>) {
        self.points.iter().find_map(|(point, database)| Some((read(database)?, (*point).clone()))).unzip()
    }

    /// A record that passes `is_valid`. If it is not whole, that is noted as the loss of `what`.
    fn record(
        &mut self,
        key: impl Into<RecordKey>,
        is_valid: impl Fn(&[u8]) -> bool,
        what: Option<Lost>,
    ) -> Option<Vec<u8>> {
        let key = key.into();
        let read = |database: &Database| database.get(key).ok()?.filter(|bytes| is_valid(bytes));
        read(self.whole).or_else(|| {
            let (bytes, taken_from) = self.in_points(read);
            if let Some(what) = what {
                self.note(what, taken_from);
            }
            bytes
        })
    }

    fn head(&mut self, spare: Option<Head>) -> Option<Head> {
        Head::read(self.whole).ok().or(spare).or_else(|| {
            let (head, taken_from) = self.in_points(|database| Head::read(database).ok());
            self.note(Lost::Seed, taken_from);
            Some(Head { outdated: None, ..head? })
        })
    }

    /// A file that is in no database is left out. The folder has a copy of it, which the next save takes in.
    fn write_files(&mut self, mut head: Head, writer: &Writer) -> Result<(), StoreError> {
        for entry in std::mem::take(&mut head.files) {
            if let Some(bytes) = self.record(entry.key(), |_| true, None) {
                writer.put(entry.key(), &bytes)?;
                head.files.push(entry);
            }
        }
        writer.put(Kind::Head, &head.encode())
    }

    fn roots(&mut self) -> Result<Vec<ChunkKey>, StoreError> {
        let owner = self.owner;
        let listed = |database: &Database| decode_roots(&database.get(RecordKey::of(Kind::Roots, owner)).ok()??).ok();
        let mut roots = match listed(self.whole) {
            Some(roots) => roots,
            None => {
                let (roots, taken_from) = self.in_points(listed);
                self.note(Lost::Places, taken_from);
                let mut roots = roots.unwrap_or_default();
                self.whole.for_each(|key, span, _| {
                    let Some(first) = key.chunk().filter(|_| key.owner == owner) else { return Ok(()) };
                    let per_root = 1u64.checked_shl(3 * (Level::MAX.get() - first.level.get()) as u32).unwrap_or(span);
                    let steps = (0..span).step_by(per_root as usize).chain([span - 1]);
                    let chunks = steps.filter_map(|step| key.at(key.place + u128::from(step)).chunk());
                    roots.extend(chunks.map(|chunk| chunk.ancestor(Level::MAX)));
                    roots.dedup();
                    Ok(())
                })?;
                roots
            }
        };
        roots.sort_by_key(|&root| RecordKey::from(root));
        roots.dedup();
        Ok(roots)
    }

    /// Writes a chunk that should exist, and all that lie in it. A chunk that was whole keeps its own edits, and only
    /// sums up anew the finer ones that were not.
    fn write_tree(&mut self, key: ChunkKey, writer: &mut Writer) -> Result<MendedChunk, StoreError> {
        let read = |database: &Database| database.chunk(self.owner, key, self.blocks).ok().flatten();
        let whole = read(self.whole);
        let (stored, taken_from) = if whole.is_some() { (whole.clone(), None) } else { self.in_points(read) };
        let mut edits = stored.map(|stored| stored.edits);
        for octant in (0..8).filter(|_| key.level > Level::MIN) {
            let is_named = edits.as_ref().is_some_and(|chunk| chunk.has_child(octant));
            if !is_named && (whole.is_some() || !self.whole.has_any_in(self.owner, key.child(octant))?) {
                continue;
            }
            let child = self.write_tree(key.child(octant), writer)?;
            if child.is_whole && whole.is_some() {
                continue;
            }
            let mut children = <[EditSlot; 8]>::default();
            children[octant] = child.edits;
            let before = edits.clone();
            edits = summarised(&edits, ChunkBox::WHOLE.in_parent(octant), &children, key.level.offset(-1));
            let is_needless = |&loss: &usize| match whole {
                // If the sum is the same without the child's own edits, it had none.
                Some(_) => edits == before && self.losses[loss].taken_from.is_none(),
                // A coarse chunk is mostly a summary, and the loss of its parent takes in its place.
                None => key.level.offset(-1) > Level::BLOCK,
            };
            if let Some(loss) = child.loss.filter(is_needless) {
                self.losses.remove(loss);
            }
        }
        if let Some(StoredChunk { bytes, edits }) = whole.clone().filter(|whole| edits.as_ref() == Some(&whole.edits)) {
            writer.put_chunk(key, Some(bytes))?;
            return Ok(MendedChunk { edits: Some(edits), is_whole: true, loss: None });
        }
        writer.put_chunk(key, edits.as_deref().map(|chunk| encode_chunk(chunk).into()))?;
        let loss = whole.is_none().then_some(self.losses.len());
        if whole.is_none() {
            self.note(Lost::Chunk(key), taken_from);
        }
        Ok(MendedChunk { edits, is_whole: false, loss })
    }
}
