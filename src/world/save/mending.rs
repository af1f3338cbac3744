//! Putting a database together again from the rows of a damaged one, and from restore points.

use std::{cmp::Ordering, fmt, fs, path::Path};

use super::{
    SavedPlayer,
    chunk_record::{decode_roots, encode_chunk, encode_roots},
    database::{Database, Kind, NewDatabase, Pieces, RecordKey, StoredChunk, Writer, find_rows},
    error::StoreError,
    flow_record::decode_flow,
    head::Head,
    restore_points::RestorePoint,
};
use crate::{
    voxel::{BlockSet, ChunkKey, Level},
    world::edits::{ChunkBox, EditSlot, summarised},
};

/// Something that a damaged world had, and that could not be read.
#[derive(Clone, Debug, PartialEq)]
pub struct Loss {
    pub what: Lost,
    /// The restore point that it was taken from, if one had it.
    pub taken_from: Option<RestorePoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lost {
    Seed,
    Player,
    /// The list of all edited places, so that some may be missing unnoticed.
    Places,
    Chunk(ChunkKey),
}

impl fmt::Display for Loss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.what {
            Lost::Seed => write!(formatter, "the seed")?,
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
    let mut mender = Mender { whole, points, blocks, losses: Vec::new() };
    let Some(head) = mender.head(spare_head) else { return Ok(None) };
    let mended = NewDatabase::empty(folder)?;
    mended.write(|writer| {
        mender.write_files(head, writer)?;
        let is_player = |bytes: &[u8]| SavedPlayer::decode(bytes).is_ok();
        writer.put(Kind::Player, &mender.record(Kind::Player, is_player, Some(Lost::Player)).unwrap_or_default())?;
        writer.put(Kind::Thumbnail, &mender.record(Kind::Thumbnail, |_| true, None).unwrap_or_default())?;
        writer.put(Kind::Flow, &whole.get(Kind::Flow)?.filter(|flow| decode_flow(flow).is_ok()).unwrap_or_default())?;
        let mut roots = Vec::new();
        for root in mender.roots()? {
            roots.extend(mender.write_tree(root, writer)?.edits.map(|_| root));
        }
        writer.put(Kind::Roots, &encode_roots(&roots))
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
}

struct MendedChunk {
    edits: EditSlot,
    /// Whether it is just as it was saved.
    is_whole: bool,
    /// Its place among the losses, if it was not whole.
    loss: Option<usize>,
}

impl Mender<'_> {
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
            self.losses.extend(what.map(|what| Loss { what, taken_from }));
            bytes
        })
    }

    fn head(&mut self, spare: Option<Head>) -> Option<Head> {
        Head::read(self.whole).ok().or(spare).or_else(|| {
            let (head, taken_from) = self.in_points(|database| Head::read(database).ok());
            self.losses.push(Loss { what: Lost::Seed, taken_from });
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
        let listed = |database: &Database| decode_roots(&database.get(Kind::Roots).ok()??).ok();
        let mut roots = match listed(self.whole) {
            Some(roots) => roots,
            None => {
                let (roots, taken_from) = self.in_points(listed);
                self.losses.push(Loss { what: Lost::Places, taken_from });
                let mut roots = roots.unwrap_or_default();
                self.whole.for_each(|key, span, _| {
                    let Some(first) = key.chunk() else { return Ok(()) };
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
        let read = |database: &Database| database.chunk(key, self.blocks).ok().flatten();
        let whole = read(self.whole);
        let (stored, taken_from) = if whole.is_some() { (whole.clone(), None) } else { self.in_points(read) };
        let mut edits = stored.map(|stored| stored.edits);
        for octant in (0..8).filter(|_| key.level > Level::MIN) {
            let is_named = edits.as_ref().is_some_and(|chunk| chunk.has_child(octant));
            if !is_named && (whole.is_some() || !self.whole.has_any_in(key.child(octant))?) {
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
        self.losses.extend(whole.is_none().then_some(Loss { what: Lost::Chunk(key), taken_from }));
        Ok(MendedChunk { edits, is_whole: false, loss })
    }
}
