//! A world's restore points: whole copies of its database, each named by its number, time and reason.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use chrono::{DateTime, NaiveDateTime, Utc};
use strum::VariantArray;

use super::{
    database::{Database, FinishedDatabase, Kind},
    error::StoreError,
    head::Head,
    layout::{DATABASE_FILE, FORMAT_1_FILE, POINTS_FOLDER},
    replace_file::replace_file,
    unfinished::{UnfinishedFile, sync_folder},
};

/// How many restore points are kept of each kind: hourly ones, ones before a change, and ones that undo a restore.
/// The restore point of a migration stays.
const MOST_ROUTINE: usize = 4;
const MOST_BEFORE_CHANGES: usize = 5;
const MOST_BEFORE_RESTORES: usize = 4;
/// Of each sort, this many of the newest are never thinned out.
const NEWEST_KEPT: usize = 2;

const TIME_FORMAT: &str = "%Y%m%dT%H%M%SZ";
const ENDING: &str = "sqlite";
/// A copy of the head. Restore points come before a change, so none of them need have the present seed.
const HEAD_COPY: &str = "present.ron";

/// Why a restore point was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Reason {
    Made,
    Hourly,
    Seed,
    Recipe,
    Packs,
    Migration,
    Restore,
}

impl Reason {
    /// As file names and JSON have it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Made => "made",
            Self::Hourly => "hourly",
            Self::Seed => "seed",
            Self::Recipe => "recipe",
            Self::Packs => "packs",
            Self::Migration => "migration",
            Self::Restore => "restore",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Made => "as it was first saved",
            Self::Hourly => "hourly",
            Self::Seed => "before a change of seed",
            Self::Recipe => "before a change of recipe",
            Self::Packs => "before a change of packs",
            Self::Migration => "before the move to a newer format",
            Self::Restore => "before a restore",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RestorePoint {
    pub time: DateTime<Utc>,
    pub reason: Reason,
    /// It orders them, whatever the clock has done.
    number: u64,
    path: PathBuf,
}

/// What a list shows of a restore point.
pub struct PointContents {
    pub seed: String,
    /// A PNG file, or no bytes.
    pub thumbnail: Vec<u8>,
}

impl RestorePoint {
    /// The restore points of the world in `folder`, the newest first.
    pub fn all_of(folder: &Path) -> Vec<Self> {
        let mut all = Self::in_folder(folder);
        all.retain(|point| !incoming(folder, point.number).exists());
        all
    }

    fn in_folder(folder: &Path) -> Vec<Self> {
        let entries = fs::read_dir(folder.join(POINTS_FOLDER)).into_iter().flatten().flatten();
        let mut all: Vec<_> = entries.filter_map(|entry| Self::at(entry.path())).collect();
        all.sort_by_key(|point| std::cmp::Reverse(point.number));
        all
    }

    fn at(path: PathBuf) -> Option<Self> {
        let mut parts = path.file_name()?.to_str()?.strip_suffix(ENDING)?.strip_suffix('.')?.splitn(3, '-');
        let number = parts.next()?.parse().ok()?;
        let time = NaiveDateTime::parse_from_str(parts.next()?, TIME_FORMAT).ok()?.and_utc();
        let word = parts.next()?;
        let reason = Reason::VARIANTS.iter().copied().find(|reason| reason.word() == word)?;
        Some(Self { time, reason, number, path })
    }

    /// Its date and time where the player is.
    pub fn local_time(&self) -> String {
        self.time.with_timezone(&chrono::Local).format("%Y-%m-%d %H:%M:%S").to_string()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn bytes(&self) -> u64 {
        fs::metadata(&self.path).map_or(0, |file| file.len())
    }

    pub fn contents(&self) -> Result<PointContents, StoreError> {
        let database = Database::archived(&self.path)?;
        Ok(PointContents { seed: Head::read(&database)?.seed, thumbnail: database.required(Kind::Thumbnail)? })
    }

    /// Makes a database the newest restore point of a world.
    pub(super) fn add(folder: &Path, database: FinishedDatabase, reason: Reason) -> io::Result<Self> {
        Self::add_as(Self::next_number(folder)?, folder, database, reason)
    }

    /// Puts a database in the place of the `present` one, which becomes a restore point at that same moment. Until then
    /// the point is not listed, so that a restore that was cut off leaves the others their numbers.
    pub(super) fn add_while_replacing(
        folder: &Path,
        present: FinishedDatabase,
        new: FinishedDatabase,
    ) -> io::Result<()> {
        let number = Self::next_number(folder)?;
        new.put_at(&incoming(folder, number))?;
        let replaced = Self::add_as(number, folder, present, Reason::Restore)
            .and_then(|_| crate::text::rename(incoming(folder, number), folder.join(DATABASE_FILE)));
        sync_folder(folder);
        replaced.inspect_err(|_| _ = Self::next_number(folder))
    }

    /// It first clears away what a restore that was cut off has left.
    fn next_number(folder: &Path) -> io::Result<u64> {
        fs::create_dir_all(folder.join(POINTS_FOLDER))?;
        let number = Self::all_of(folder).first().map_or(1, |newest| newest.number.saturating_add(1));
        if incoming(folder, number).exists() {
            Self::in_folder(folder).iter().filter(|point| point.number == number).for_each(Self::remove);
            fs::remove_file(incoming(folder, number))?;
        }
        Ok(number)
    }

    fn add_as(number: u64, folder: &Path, database: FinishedDatabase, reason: Reason) -> io::Result<Self> {
        let time = Utc::now();
        let name = format!("{number}-{}-{}.{ENDING}", time.format(TIME_FORMAT), reason.word());
        let path = folder.join(POINTS_FOLDER).join(name);
        database.put_at(&path)?;
        Ok(Self { time, reason, number, path })
    }

    pub(super) fn remove(&self) {
        _ = fs::remove_file(&self.path);
    }
}

/// Where the database of a restore waits, while the point of this number is made of the one that it replaces.
fn incoming(folder: &Path, number: u64) -> PathBuf {
    folder.join(POINTS_FOLDER).join(format!("{number}.incoming"))
}

/// Removes those that a world can best do without, until it has no more than it keeps.
pub fn thin(folder: &Path) {
    let mut all = RestorePoint::all_of(folder);
    // A migration that was cut off leaves a point, but no old file beside it.
    all.retain(|point| point.reason != Reason::Migration || !point.path.with_extension("redb").exists());
    let sorts = [
        (&[Reason::Made, Reason::Hourly][..], MOST_ROUTINE),
        (&[Reason::Seed, Reason::Recipe, Reason::Packs, Reason::Migration], MOST_BEFORE_CHANGES),
        (&[Reason::Restore], MOST_BEFORE_RESTORES),
    ];
    for (reasons, most) in sorts {
        let mut points: Vec<_> = all.iter().filter(|point| reasons.contains(&point.reason)).collect();
        while points.len() > most {
            let times: Vec<_> = points.iter().map(|point| point.time).collect();
            let duplicate = (reasons == [Reason::Restore]).then(|| duplicate_among(folder, &points)).flatten();
            points.remove(duplicate.unwrap_or_else(|| least_missed(&times))).remove();
        }
    }
}

/// The oldest of these points, but for the newest, that has the same land and edits as some other point of the world.
/// Whoever tries one point after another makes many such, and they must not push out the work that was there before.
fn duplicate_among(folder: &Path, points: &[&RestorePoint]) -> Option<usize> {
    let work_of = |point: RestorePoint| {
        let database = Database::archived(&point.path).ok()?;
        Some(((Head::read(&database).ok()?.seed, database.checksum_of_work().ok()?), point))
    };
    let all: Vec<_> = RestorePoint::all_of(folder).into_iter().filter_map(work_of).collect();
    let has_twin = |point: &RestorePoint| {
        let own = all.iter().find(|(_, other)| other == point).map(|(work, _)| work);
        all.iter().any(|(work, other)| other != point && Some(work) == own)
    };
    (1..points.len()).rev().find(|&index| has_twin(points[index]))
}

/// Of some times, the newest first, the one whose neighbours are closest for its age. So they thin out towards the past.
fn least_missed(times: &[DateTime<Utc>]) -> usize {
    let seconds = |newer: usize, older: usize| (times[newer] - times[older]).abs().as_seconds_f64() + 1.0;
    let gap = |&index: &usize| seconds(index - 1, index + 1) / seconds(0, index);
    (NEWEST_KEPT..times.len() - 1).rev().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(times.len() - 1)
}

/// Moves the file of format 1 out of a world that has been migrated, to lie beside the restore point that was made of it.
pub fn retire_format_1(folder: &Path) -> io::Result<()> {
    let points = RestorePoint::all_of(folder);
    let twin = points.iter().find(|point| point.reason == Reason::Migration).map(|point| &point.path);
    match twin.map(|twin| twin.with_extension("redb")).filter(|path| !path.exists()) {
        Some(path) => crate::text::rename(folder.join(FORMAT_1_FILE), path),
        None => Ok(()),
    }
}

/// Keeps a copy of a damaged file, in the place of the last such copy.
pub fn keep_damaged(folder: &Path, file: &Path) -> io::Result<PathBuf> {
    let kept = folder.join(POINTS_FOLDER).join(file.file_name().unwrap_or_default()).with_added_extension("damaged");
    fs::create_dir_all(folder.join(POINTS_FOLDER))?;
    UnfinishedFile::copy_of(file, folder)?.put_at(&kept).map(|()| kept)
}

/// Call it after each change of the head. The copy only serves a repair, so a failure leaves none and is not reported.
pub fn keep_head(folder: &Path, head: &Head) {
    let path = folder.join(POINTS_FOLDER).join(HEAD_COPY);
    if replace_file(&path, |file| file.write_all(&head.encode())).is_err() {
        _ = fs::remove_file(path);
    }
}

pub fn kept_head(folder: &Path) -> Option<Head> {
    Head::decode(&fs::read(folder.join(POINTS_FOLDER).join(HEAD_COPY)).ok()?).ok()
}

#[cfg(test)]
mod tests {
    use chrono::TimeDelta;

    use super::*;

    #[test]
    fn after_a_thousand_hours_the_newest_and_the_first_are_kept_with_growing_gaps_between() {
        let mut times = Vec::new();
        for hour in 0..1000 {
            times.insert(0, DateTime::UNIX_EPOCH + TimeDelta::hours(hour));
            if times.len() > MOST_BEFORE_CHANGES {
                times.remove(least_missed(&times));
            }
        }
        let ages: Vec<_> = times.iter().map(|&time| (times[0] - time).num_hours()).collect();
        assert_eq!((&ages[..2], ages[4]), (&[0, 1][..], 999));
        assert!(ages[2] < 24 && ages[3] > 24, "{ages:?}");
    }
}
