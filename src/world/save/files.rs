//! A world's recipe, attachments and packs. The database has each, and the folder has a copy that people may edit.
//!
//! The folder's copy is the one that is read, unless it is missing, or a save was cut off before it could be replaced.

use std::{
    cell::RefCell,
    fmt, io,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    database::Database,
    error::{SaveError, StoreError, WorldAction},
    head::Head,
    layout::{PACKS_FOLDER, RECIPE_FILE, SWITCHED_OFF_FOLDER, is_there},
    translation::decode_translation,
    world_file::{FileEntry, Role, WorldFile, entry_of, entry_of_pack},
};
use crate::{
    pack::{self, Content, Pack, PackError, PackShelf, UncheckedPack},
    recipe::{Attachment, AttachmentError, AttachmentSource, FileKind, Folder, Reading, RecipeError, read_text},
};

/// Where a world's folder has its copy of a file, or would have it.
pub fn copy_of(folder: &Path, entry: &FileEntry) -> Option<PathBuf> {
    match entry.role {
        Role::Recipe => Some(folder.join(RECIPE_FILE)),
        Role::Attachment => Some(Folder(folder).own_file(&entry.name)),
        Role::Pack => Some(folder.join(PACKS_FOLDER).join(format!("{}.zip", pack::name_from(&entry.name)))),
        Role::Translation => None,
    }
}

/// The folder's copy of a recipe or an attachment as it is now, if it can be read.
pub fn read_copy(folder: &Path, entry: &FileEntry) -> Option<WorldFile> {
    let path = copy_of(folder, entry)?;
    let bytes = match entry.role {
        Role::Recipe => read_text(&path).ok()?.into_bytes(),
        _ => Attachment::read_file(&path).ok()?,
    };
    Some(WorldFile::new(FileEntry::of(entry.role, &entry.name, &bytes), bytes))
}

/// A world's packs that are on, and those that are off.
pub fn pack_shelves(folder: &Path) -> [PackShelf; 2] {
    let on = folder.join(PACKS_FOLDER);
    [PackShelf(on.clone()), PackShelf(on.join(SWITCHED_OFF_FOLDER))]
}

/// A file that the folder lacks, and that was read from the database.
#[derive(Clone, Debug)]
pub struct MissingCopy {
    role: Role,
    path: PathBuf,
}

impl fmt::Display for MissingCopy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} is missing, so the world's own copy is used", self.path.display())?;
        if self.role == Role::Pack {
            write!(formatter, "; to switch a pack off, move it into {PACKS_FOLDER}/{SWITCHED_OFF_FOLDER}")?;
        }
        Ok(())
    }
}

/// What a world was opened with.
pub struct WorldFiles {
    pub recipe: Reading,
    pub content: Arc<Content>,
    /// Its own, without the extra ones that it was opened with.
    pub packs: Vec<Arc<Pack>>,
    pub missing: Vec<MissingCopy>,
}

/// Reads the recipe and the packs of a world. The `extra` packs join its own.
pub fn read_files(
    folder: &Path,
    database: &Database,
    head: &Head,
    extra: &[Arc<Pack>],
) -> Result<WorldFiles, SaveError> {
    let reader = FileReader { folder, database, head, missing: RefCell::default() };
    let packs = reader.packs()?;
    let content = content_of(folder, &packs, extra)?;
    let text = reader.recipe_text()?;
    let (mut recipe, mut content) = read_recipe(folder, &text, &reader, content)?;
    let translations = earlier_translations(&recipe, |entry| database.get(entry.key()))
        .map_err(|error| error.during(WorldAction::Open, folder))?;
    if !translations.is_empty() {
        (recipe, content) = read_recipe(folder, &text, &reader, content)?;
    }
    Ok(WorldFiles { recipe, content, packs, missing: reader.missing.take() })
}

pub fn broken_pack(folder: &Path, cause: PackError) -> SaveError {
    SaveError::BrokenPack { folder: folder.into(), cause: Box::new(cause) }
}

/// The content of a world's own packs and of more, which take the place of any with their names.
pub fn content_of(folder: &Path, own: &[Arc<Pack>], extra: &[Arc<Pack>]) -> Result<Arc<Content>, SaveError> {
    Content::new(pack::joined(own.into(), extra.iter().cloned())).map_err(|cause| broken_pack(folder, cause))
}

/// Reads a world's recipe. It may name the blocks and models of packs that are not there, and the content that comes back
/// then tolerates those names.
pub fn read_recipe(
    folder: &Path,
    text: &str,
    files: &dyn AttachmentSource,
    content: Arc<Content>,
) -> Result<(Reading, Arc<Content>), SaveError> {
    let file = folder.join(RECIPE_FILE);
    let read =
        |content| Reading::with_files(text, &file.to_string_lossy(), files, &content).map(|recipe| (recipe, content));
    let read_tolerantly = |_| {
        let [_, off] = pack_shelves(folder);
        read(content.tolerating(text, &off.list().into_iter().flatten().collect::<Vec<_>>()))
    };
    read(content.clone())
        .or_else(read_tolerantly)
        .map_err(|cause| SaveError::BrokenRecipe { folder: folder.into(), cause })
}

struct FileReader<'a> {
    folder: &'a Path,
    database: &'a Database,
    head: &'a Head,
    missing: RefCell<Vec<MissingCopy>>,
}

impl FileReader<'_> {
    /// The database's copy of a file that the folder lacks, or has an outdated copy of.
    fn stored(&self, entry: &FileEntry) -> Result<Vec<u8>, SaveError> {
        let path = copy_of(self.folder, entry).filter(|_| self.head.outdated.is_none());
        self.missing.borrow_mut().extend(path.map(|path| MissingCopy { role: entry.role, path }));
        entry.read(self.database).map_err(|error| error.during(WorldAction::Open, self.folder))
    }

    fn needs_stored(&self, entry: &FileEntry, path: &Path) -> bool {
        let is_outdated = || read_copy(self.folder, entry).is_none_or(|copy| self.head.is_outdated(&copy.entry));
        !is_there(path) || (self.head.outdated.is_some() && is_outdated())
    }

    fn packs(&self) -> Result<Vec<Arc<Pack>>, SaveError> {
        let explain = |cause| broken_pack(self.folder, cause);
        let [on, off] = pack_shelves(self.folder);
        let mut packs = Vec::new();
        for path in on.paths() {
            match UncheckedPack::read(&path) {
                Ok(pack) if self.head.is_outdated(&entry_of_pack(&pack)) => {}
                Err(_) if self.head.outdated.is_some() => {}
                pack => packs = pack::joined(packs, [pack.and_then(UncheckedPack::check).map_err(explain)?]),
            }
        }
        let was_moved_off = |name: &str| {
            let mut moved = off.paths().into_iter().filter_map(|path| UncheckedPack::read(&path).ok());
            self.head.outdated.is_none() && moved.any(|pack| pack.name() == name)
        };
        for entry in self.head.with_role(Role::Pack) {
            if packs.iter().all(|pack| pack.name != entry.name) && !was_moved_off(&entry.name) {
                let pack =
                    UncheckedPack::of_zip(&self.stored(entry)?, &copy_of(self.folder, entry).unwrap_or_default());
                packs.push(pack.and_then(UncheckedPack::check).map_err(explain)?);
            }
        }
        Ok(packs)
    }

    fn recipe_text(&self) -> Result<String, SaveError> {
        let path = self.folder.join(RECIPE_FILE);
        match self.head.entry(Role::Recipe, RECIPE_FILE) {
            Some(entry) if self.needs_stored(entry, &path) => Ok(String::from_utf8_lossy(&self.stored(entry)?).into()),
            _ => read_text(&path).map_err(|cause| SaveError::BrokenRecipe {
                folder: self.folder.into(),
                cause: RecipeError::whole(&path.to_string_lossy(), cause),
            }),
        }
    }
}

/// Where a model is now translated to other blocks than when it joined the world, the file with its blocks of then. While
/// those are held, reading the recipe gives them.
pub fn earlier_translations(
    recipe: &Reading,
    stored: impl Fn(FileEntry) -> Result<Option<Vec<u8>>, StoreError>,
) -> Result<Vec<Arc<Attachment>>, StoreError> {
    let mut earlier = Vec::new();
    for file in recipe.recipe.translated_models() {
        let Some(bytes) = stored(entry_of(Role::Translation, file))? else { continue };
        let model = decode_translation(&bytes)?;
        if file.blueprint().is_some_and(|now| **now != model) {
            earlier.push(file.read_as(model));
        }
    }
    Ok(earlier)
}

impl AttachmentSource for FileReader<'_> {
    fn attachment(
        &self,
        kind: FileKind,
        name: &str,
        content: &Arc<Content>,
    ) -> Result<Arc<Attachment>, AttachmentError> {
        let folder = Folder(self.folder);
        match self.head.entry(Role::Attachment, name) {
            Some(entry) if self.needs_stored(entry, &folder.own_file(name)) => {
                (|_: &str| self.stored(entry).map_err(io::Error::other)).attachment(kind, name, content)
            }
            _ => folder.attachment(kind, name, content),
        }
    }
}
