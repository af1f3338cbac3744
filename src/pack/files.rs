//! A pack's files, read into memory from a folder or a zip, within limits and never from outside it.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveWriter};
use typed_path::{Utf8WindowsComponent, Utf8WindowsPath};

use super::{error::PackFault, foreign};
use crate::text::FileReadError;

const MAX_FILES: usize = 20_000;
const MAX_BYTES: usize = 512 << 20;
const MAX_DEPTH: usize = 8;

/// What a pack's folder may have. Anything else in it is left out.
const PARTS: [&str; 9] =
    ["pack.ron", "blocks.ron", "shapes.ron", "names.ron", "species.ron", "textures", "models", "recipes", "sounds"];

/// By path within the pack, with `/` between folders. The first part is in lower case.
#[derive(Clone, Default, PartialEq)]
pub struct PackFiles(pub BTreeMap<String, Arc<[u8]>>);

/// Whether a file or folder is one that a system or an editor left behind.
fn is_litter(name: &str) -> bool {
    name.starts_with('.') || name.ends_with('~') || ["__macosx", "thumbs.db"].contains(&name.to_lowercase().as_str())
}

fn is_part(name: &str) -> bool {
    PARTS.iter().any(|part| part.eq_ignore_ascii_case(name))
}

/// Whether a file shows a pack to be ours, whatever else it has.
fn is_ours_alone(name: &str) -> bool {
    is_part(name) && name.to_lowercase().ends_with(".ron")
}

impl PackFiles {
    /// Also gives the name of the pack's folder: that inside a zip, if it has one.
    pub fn read(path: &Path) -> Result<(Self, String), PackFault> {
        let real = path.canonicalize().map_err(FileReadError::from)?;
        if !real.is_dir() {
            let file = File::open(real).map_err(FileReadError::from)?;
            if file.metadata().is_ok_and(|facts| facts.len() > MAX_BYTES as u64) {
                return Err(too_large("its zip"));
            }
            let mut bytes = Vec::new();
            file.take(MAX_BYTES as u64).read_to_end(&mut bytes).map_err(FileReadError::from)?;
            return Self::of_zip(&bytes, path);
        }
        let mut files = Self::default();
        let mut room = MAX_BYTES;
        let names = || {
            fs::read_dir(&real).into_iter().flatten().flatten().map(|it| it.file_name().to_string_lossy().into_owned())
        };
        let is_foreign = names().any(|name| foreign::is_mark(&name)) && !names().any(|name| is_ours_alone(&name));
        for (file, path) in listing(&real, is_foreign)? {
            let Some(file) = (if is_foreign { foreign::wanted_name(&file) } else { Some(file) }) else { continue };
            let opened = File::open(path).map_err(|cause| PackFault::UnreadableFile { file: file.clone(), cause });
            files.add(&file, opened?, &mut room)?;
        }
        if is_foreign {
            files.0 = foreign::converted(&files.0)?;
        }
        let name = path.file_name().or(real.file_name()).unwrap_or_default();
        files.named(name.to_string_lossy().into())
    }

    /// Like [`Self::read`], for the bytes of the zip at `path`.
    pub fn of_zip(bytes: &[u8], path: &Path) -> Result<(Self, String), PackFault> {
        let mut files = Self::default();
        let folder = files.add_zip(bytes, &mut { MAX_BYTES })?;
        files.named(folder.unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into()))
    }

    fn named(self, name: String) -> Result<(Self, String), PackFault> {
        if self.0.is_empty() { Err(PackFault::Empty) } else { Ok((self, name)) }
    }

    /// The length and the CRC-32 of each file's path, length and bytes in turn. Saves hold it.
    pub fn fingerprint(&self) -> (u64, u32) {
        let mut checksum = crc32fast::Hasher::new();
        let mut length = 0;
        for (file, bytes) in &self.0 {
            for part in [file.as_bytes(), &(bytes.len() as u64).to_le_bytes(), bytes] {
                checksum.update(part);
                length += part.len() as u64;
            }
        }
        (length, checksum.finalize())
    }

    fn add(&mut self, file: &str, source: impl Read, room: &mut usize) -> Result<(), PackFault> {
        let mut bytes = Vec::new();
        let read = source.take(*room as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|cause| PackFault::UnreadableFile { file: file.into(), cause })?;
        *room = room.checked_sub(bytes.len()).ok_or_else(|| too_large(file))?;
        let (part, rest) = file.split_at(file.find('/').unwrap_or(file.len()));
        self.0.insert(part.to_lowercase() + rest, bytes.into());
        Ok(())
    }

    fn add_zip(&mut self, bytes: &[u8], room: &mut usize) -> Result<Option<String>, PackFault> {
        let zip = ZipArchive::from_slice(bytes)?;
        let mut entries = Vec::new();
        for (count, entry) in zip.entries().enumerate() {
            if count == MAX_FILES {
                return Err(PackFault::TooManyFiles(MAX_FILES));
            }
            let entry = entry?;
            let name = String::from_utf8_lossy(entry.file_path().as_bytes());
            let Some(steps) = steps_within_zip(&name).filter(|_| !entry.mode().is_symlink()) else {
                return Err(PackFault::Outside(name.replace('\\', "/")));
            };
            if !name.ends_with(['/', '\\']) && !steps.iter().any(|step| is_litter(step)) {
                entries.push((entry, steps));
            }
        }
        // The pack is the outermost folder that has any of its parts.
        let depth_of = |steps: &[String]| Some(steps[..steps.iter().position(|step| is_part(step))?].to_vec());
        let root = entries.iter().filter_map(|(_, steps)| depth_of(steps)).min_by_key(Vec::len).unwrap_or_default();
        let names = || entries.iter().filter_map(|(_, steps)| steps.split_last());
        let marked =
            names().filter(|(name, _)| foreign::is_mark(name)).map(|(_, folder)| folder.to_vec()).min_by_key(Vec::len);
        let foreign_root = marked.filter(|_| !names().any(|(name, _)| is_ours_alone(name)));
        let is_foreign = foreign_root.is_some();
        let root = foreign_root.unwrap_or(root);
        let name_of = |inside: &[String]| match is_foreign {
            true => foreign::wanted_name(&inside.join("/")),
            false => is_part(inside.first()?).then(|| inside.join("/")),
        };
        for (entry, steps) in entries {
            if let Some(file) = steps.strip_prefix(&root[..]).and_then(name_of) {
                let size = entry.uncompressed_size_hint();
                if size > *room as u64 {
                    return Err(too_large(&file));
                }
                let packed = zip.get_entry(entry.wayfinder())?;
                let data = match entry.compression_method() {
                    CompressionMethod::STORE => packed.data(),
                    // One that cannot be unpacked fails its checksum.
                    CompressionMethod::DEFLATE => {
                        &decompress_to_vec_with_limit(packed.data(), size as usize + 1).unwrap_or_default()
                    }
                    _ => return Err(PackFault::Compression(file)),
                };
                self.add(&file, packed.verifying_reader(data), room)?;
            }
        }
        if is_foreign {
            self.0 = foreign::converted(&self.0)?;
        }
        Ok(root.last().cloned())
    }

    /// A zip that reads back as the same files, in a folder of that name.
    pub fn to_zip(&self, name: &str) -> io::Result<Vec<u8>> {
        let mut zip = ZipArchiveWriter::new(Vec::new());
        // A folder that is named like a part would be taken for that part.
        let folder = if is_part(name) { String::new() } else { format!("{name}/") };
        for (file, bytes) in &self.0 {
            let path = format!("{folder}{file}");
            let (mut entry, checksum) = zip.new_file(&*path).start().map_err(io::Error::other)?;
            let mut data = checksum.wrap(&mut entry);
            data.write_all(bytes)?;
            let (_, descriptor) = data.finish().map_err(io::Error::other)?;
            entry.finish(descriptor).map_err(io::Error::other)?;
        }
        zip.finish().map_err(io::Error::other)
    }

    /// The files in a folder and those under it, by their paths within that folder.
    pub fn under<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = (&'a str, &'a Arc<[u8]>)> {
        self.0.iter().filter_map(move |(file, bytes)| Some((file.strip_prefix(folder)?.strip_prefix('/')?, bytes)))
    }
}

/// The folders and the file name of a zip entry, or `None` if its path leads out of the zip. The path is read as
/// Windows reads it, because some programs write backslashes and drive letters.
fn steps_within_zip(path: &str) -> Option<Vec<String>> {
    let mut steps = Vec::new();
    for component in Utf8WindowsPath::new(path).components() {
        match component {
            Utf8WindowsComponent::Normal(step) => steps.push(step.to_owned()),
            Utf8WindowsComponent::CurDir => {}
            _ => return None,
        }
    }
    Some(steps)
}

fn too_large(file: &str) -> PackFault {
    PackFault::TooLarge { file: file.into(), mebibytes: MAX_BYTES >> 20 }
}

/// Each file of a pack's folder, whose path has no links in it: its path within the pack, and on the disk.
fn listing(root: &Path, is_foreign: bool) -> Result<Vec<(String, PathBuf)>, PackFault> {
    let mut files = Vec::new();
    let mut pending = vec![(String::new(), root.to_owned(), 0)];
    let mut seen = 0;
    while let Some((prefix, folder, depth)) = pending.pop() {
        for entry in fs::read_dir(&folder).map_err(FileReadError::from)?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if is_litter(&name) || (depth == 0 && !is_foreign && !is_part(&name)) {
                continue;
            }
            seen += 1;
            if seen > MAX_FILES {
                return Err(PackFault::TooManyFiles(MAX_FILES));
            }
            let file = format!("{prefix}{name}");
            let mut path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_symlink()) {
                path = path
                    .canonicalize()
                    .ok()
                    .filter(|real| real.starts_with(root))
                    .ok_or_else(|| PackFault::Outside(file.clone()))?;
            }
            if path.is_file() {
                files.push((file, path));
            } else if path.is_dir() && depth < MAX_DEPTH {
                pending.push((file + "/", path, depth + 1));
            }
        }
    }
    files.sort_unstable();
    Ok(files)
}
