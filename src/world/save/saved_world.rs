//! One saved world: opening it, making it, and saving what has changed.

use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use parking_lot::Mutex;

use super::{
    DATABASE_FILE, RECIPE_FILE, SavedAnimal, SavedPlayer,
    attachment_copies::{holds_attachment, keep_attachments},
    disk::{Access, LockedFile},
    error::{Damage, SaveError, StoreError, WorldAction},
    flow_record::{decode_flow, encode_flow},
    pack_copies::{keep_copies, switched_off, use_copies},
    replace_file::{keep_copy, replace_file, sync_folder},
    store::{RecordName, Store},
};
use crate::{
    pack::{self, Pack, PackShelf},
    recipe::{BUILT_IN, Folder, Problem, Reading, Recipe, read_text},
    terrain::Generator,
    voxel::ChunkKey,
    world::{
        edits::{EditChunk, EditSlot, EditSource, Edits, ReadError},
        land::Land,
    },
};

/// A new world's database has this name until it is complete.
const UNFINISHED_FILE: &str = ".world.redb.new";

/// What a new world is made from.
#[derive(Clone)]
pub struct Origin {
    pub recipe: Reading,
    pub seed: String,
}

/// A world that this process alone has open. It may be shared between threads.
pub struct SavedWorld {
    folder: PathBuf,
    edits: Arc<Edits>,
    /// It follows the generator, or the first land would keep all that it has cached for as long as the world is open.
    land: Mutex<Arc<Land>>,
    warnings: Vec<Problem>,
    /// Empty until a new world is first saved.
    store: OnceLock<Arc<Store>>,
    unsaved: Mutex<Unsaved>,
    /// Held throughout a save.
    on_disk: Mutex<OnDisk>,
}

/// All that is to be saved, apart from the edits.
#[derive(Clone, Default)]
struct Unsaved {
    player: Option<SavedPlayer>,
    thumbnail: Option<Arc<[u8]>>,
    generator: Option<Arc<Generator>>,
    packs: Vec<Arc<Pack>>,
    /// Whether a recipe file had to be replaced, and was kept.
    has_backed_up: bool,
}

struct OnDisk {
    player: Option<SavedPlayer>,
    /// The record of what is moving; empty if there is none.
    flow: Vec<u8>,
    recipe: Reading,
    /// Whether the recipe's text was written from a generator since the world was opened.
    recipe_is_ours: bool,
    packs: Vec<Arc<Pack>>,
}

struct StoredEdits(Arc<Store>, PathBuf);

impl EditSource for StoredEdits {
    fn load(&self, key: ChunkKey) -> Result<EditChunk, ReadError> {
        self.0.chunk(key).map_err(|error| ReadError::new(error.during(WorldAction::Read, &self.1)))
    }
}

/// The edits of a world that this process has made. They do not keep it open.
struct OwnEdits(std::sync::Weak<Store>, PathBuf);

impl EditSource for OwnEdits {
    fn load(&self, key: ChunkKey) -> Result<EditChunk, ReadError> {
        let store =
            self.0.upgrade().ok_or_else(|| ReadError::new(StoreError::Gone.during(WorldAction::Read, &self.1)))?;
        StoredEdits(store, self.1.clone()).load(key)
    }
}

impl SavedWorld {
    pub fn exists(folder: &Path) -> bool {
        // One that cannot be looked at counts, so that opening it gives the reason.
        let missing = |error: io::Error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
        !fs::symlink_metadata(folder.join(DATABASE_FILE)).is_err_and(missing)
    }

    /// Opens a world to change it, and puts its packs in use. Nothing is written before the first save.
    pub fn open(folder: &Path) -> Result<Self, SaveError> {
        Self::open_with(folder, Access::Write)
    }

    /// Opens a world to look at it, beside any other readers. Gives its land and its recipe's warnings.
    pub fn read(folder: &Path) -> Result<(Arc<Land>, Vec<Problem>), SaveError> {
        Self::open_with(folder, Access::Read).map(|world| (world.land(), world.warnings))
    }

    /// The animals that a world keeps, to look at.
    pub fn read_animals(folder: &Path) -> Result<Vec<SavedAnimal>, SaveError> {
        Ok(Self::open_with(folder, Access::Read)?.player().map(|player| player.animals).unwrap_or_default())
    }

    fn open_with(folder: &Path, access: Access) -> Result<Self, SaveError> {
        let read = || {
            let store = Store::open(&folder.join(DATABASE_FILE), access)?;
            let seed = String::from_utf8(store.required(RecordName::Seed)?)
                .map_err(|_| StoreError::Damaged(Damage::SeedIsNotText))?;
            let player =
                store.entry(RecordName::Player)?.map(|bytes| SavedPlayer::decode(&bytes)).transpose()?.flatten();
            // Nothing moves in a world that is only looked at.
            let flow = if access == Access::Read { None } else { store.entry(RecordName::Flow)? };
            let awake = flow.map(|bytes| decode_flow(&bytes)).transpose()?.unwrap_or_default();
            Ok((seed, player, awake, store.roots()?, Arc::new(store)))
        };
        let (seed, player, awake, roots, store) =
            read().map_err(|error: StoreError| error.during(WorldAction::Open, folder))?;
        let packs = use_copies(folder)?;
        let recipe = Reading::of_file(&folder.join(RECIPE_FILE))
            .or_else(|_| {
                let off: Vec<_> = switched_off(folder).list().into_iter().flatten().collect();
                pack::tolerate_missing(&read_text(&folder.join(RECIPE_FILE)).unwrap_or_default(), &off);
                Reading::of_file(&folder.join(RECIPE_FILE))
            })
            .map_err(|cause| SaveError::BrokenRecipe { folder: folder.into(), cause })?;
        let edits = Edits::with_source(Box::new(StoredEdits(store.clone(), folder.into())), roots);
        let flow = encode_flow(&awake);
        *edits.awake() = awake;
        let world = Self::assemble(folder, Origin { recipe, seed }, Arc::new(edits), store.into(), player)?;
        world.on_disk.lock().flow = flow;
        world.on_disk.lock().packs = packs;
        Ok(world)
    }

    /// A new world, for a folder that is missing or empty, or has only the same recipe and its images. It is made at
    /// the first save.
    pub fn new(folder: &Path, origin: Origin) -> Result<Self, SaveError> {
        Self::with_edits(folder, origin, Arc::default())
    }

    /// A new world for a land that has never been saved. It shares the land's edits.
    pub fn adopt(folder: &Path, land: &Land) -> Result<Self, SaveError> {
        let origin =
            Origin { recipe: written_out(land.generator().recipe(), None)?, seed: land.generator().seed().into() };
        Self::with_edits(folder, origin, land.edits().clone())
    }

    fn with_edits(folder: &Path, origin: Origin, edits: Arc<Edits>) -> Result<Self, SaveError> {
        let names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let mut names = names.filter(|name| !holds_attachment(folder, name, &origin.recipe.recipe));
        if folder.is_file() {
            return Err(SaveError::NotAFolder(folder.into()));
        } else if names.any(|name| name != RECIPE_FILE && !name.to_string_lossy().starts_with('.')) {
            return Err(SaveError::FolderNotEmpty(folder.into()));
        } else if Self::recipe_waiting_in(folder)
            .is_some_and(|path| Recipe::from_file(path).as_ref() != Ok(&origin.recipe.recipe))
        {
            return Err(SaveError::OtherRecipe(folder.into()));
        }
        Self::assemble(folder, origin, edits, OnceLock::new(), None)
    }

    /// The recipe file in a folder that is to become a world, if it has one.
    pub fn recipe_waiting_in(folder: &Path) -> Option<PathBuf> {
        Some(Self::recipe_file(folder)).filter(|path| path.exists())
    }

    pub fn recipe_file(folder: &Path) -> PathBuf {
        folder.join(RECIPE_FILE)
    }

    fn assemble(
        folder: &Path,
        Origin { recipe, seed }: Origin,
        edits: Arc<Edits>,
        store: OnceLock<Arc<Store>>,
        player: Option<SavedPlayer>,
    ) -> Result<Self, SaveError> {
        Ok(Self {
            folder: folder.into(),
            land: Mutex::new(Arc::new(Land::new(Arc::new(Generator::new(&recipe.recipe, &seed)?), edits.clone()))),
            edits,
            warnings: recipe.warnings.clone(),
            store,
            unsaved: Mutex::new(Unsaved { player: player.clone(), packs: pack::in_use(), ..Unsaved::default() }),
            on_disk: Mutex::new(OnDisk { player, flow: Vec::new(), recipe, recipe_is_ours: false, packs: Vec::new() }),
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// What is changed in it, or in any land that shares its edits, is saved.
    pub fn land(&self) -> Arc<Land> {
        self.land.lock().clone()
    }

    /// The warnings of the recipe that it was opened with.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    pub fn player(&self) -> Option<SavedPlayer> {
        self.unsaved.lock().player.clone()
    }

    pub fn set_player(&self, player: SavedPlayer) {
        self.unsaved.lock().player = Some(player);
    }

    /// A PNG file for the list of worlds.
    pub fn set_thumbnail(&self, png: Vec<u8>) {
        self.unsaved.lock().thumbnail = Some(png.into());
    }

    /// Gives the world another recipe or seed.
    pub fn set_generator(&self, generator: Arc<Generator>) {
        self.unsaved.lock().generator = Some(generator.clone());
        *self.land.lock() = Arc::new(Land::new(generator, self.edits.clone()));
    }

    /// Sets the packs that it keeps copies of. At first they are those in use.
    pub fn set_packs(&self, packs: Vec<Arc<Pack>>) {
        self.unsaved.lock().packs = packs;
    }

    pub fn packs_switched_off(&self) -> PackShelf {
        switched_off(&self.folder)
    }

    /// Whether a copy of `recipe.ron` was made since the last call, because it had to be replaced.
    pub fn has_backed_up(&self) -> bool {
        std::mem::take(&mut self.unsaved.lock().has_backed_up)
    }

    /// Whether more is waiting to be saved than the clock, and where the player and the animals have walked to.
    pub fn has_unsaved_changes(&self) -> bool {
        let made = |player: &Option<SavedPlayer>| {
            player.as_ref().map(|it| [it.animals.len(), it.waypoints.len()]).unwrap_or_default()
        };
        let saved = made(&self.on_disk.lock().player);
        let unsaved = self.unsaved.lock();
        let is_new = unsaved.thumbnail.is_some() || unsaved.generator.is_some() || made(&unsaved.player) != saved;
        is_new || self.edits.is_dirty()
    }

    /// Saves all that has changed, and returns when it is on the disk. After a failure it is all still there to save.
    pub fn save(&self) -> Result<(), SaveError> {
        let mut on_disk = self.on_disk.lock();
        let (chunks, awake) = {
            let awake = self.edits.awake();
            (self.edits.take_dirty(), awake.clone())
        };
        let flow = encode_flow(&awake);
        // In this order, a generator that is set meanwhile is among the unsaved things.
        let (land, unsaved) = (self.land(), self.unsaved.lock().clone());
        let player = unsaved.player.as_ref().filter(|_| unsaved.player != on_disk.player);
        let generator = unsaved.generator.as_ref().or(self.store.get().is_none().then(|| land.generator()));
        let entries = [
            (RecordName::Seed, generator.map(|generator| generator.seed().into())),
            (RecordName::Player, player.map(SavedPlayer::encode)),
            (RecordName::Thumbnail, unsaved.thumbnail.as_deref().map(Vec::from)),
            (RecordName::Flow, (flow != on_disk.flow).then(|| flow.clone())),
        ];
        let entries: Vec<_> = entries.into_iter().filter_map(|(entry, value)| Some((entry, value?))).collect();
        let saved = match self.store.get() {
            Some(_) if entries.is_empty() && chunks.is_empty() => Ok(()),
            Some(store) => {
                store.commit(&entries, &chunks).map_err(|error| error.during(WorldAction::Save, &self.folder))
            }
            None => self.make(&on_disk.recipe, &entries, &chunks),
        };
        // An open file takes writes even after it is deleted.
        let still_there = |()| {
            Self::exists(&self.folder)
                .then_some(())
                .ok_or_else(|| StoreError::Gone.during(WorldAction::Save, &self.folder))
        };
        saved.and_then(still_there).inspect_err(|_| self.edits.mark_dirty(chunks.iter().map(|(key, _)| *key)))?;
        if let Some(store) = self.store.get().filter(|_| !chunks.is_empty()) {
            let source = || Box::new(OwnEdits(Arc::downgrade(store), self.folder.clone())) as _;
            self.edits.release(chunks.into_iter().map(|(key, _)| key), source);
        }
        on_disk.player = unsaved.player;
        on_disk.flow = flow;
        forget(&mut self.unsaved.lock().thumbnail, &unsaved.thumbnail);
        let recipe = generator.map_or(&on_disk.recipe.recipe, |generator| generator.recipe());
        keep_attachments(&self.folder, recipe, &on_disk.recipe.recipe, &mut Vec::new())?;
        keep_copies(&self.folder, &unsaved.packs, &mut on_disk.packs)?;
        if let Some(generator) = &unsaved.generator {
            self.write_recipe(&mut on_disk, generator.recipe())?;
            forget(&mut self.unsaved.lock().generator, &unsaved.generator);
        }
        Ok(())
    }

    /// Lets others open the world, without saving it. Edits that were not read yet cannot be read any more.
    pub fn close(&self) {
        self.store.get().inspect(|store| store.close());
    }

    /// Writes a new world. It exists from the moment that its database gets its name; a failure leaves nothing behind.
    fn make(
        &self,
        recipe: &Reading,
        entries: &[(RecordName, Vec<u8>)],
        chunks: &[(ChunkKey, EditSlot)],
    ) -> Result<(), SaveError> {
        let folder = &self.folder;
        let explain = |error: StoreError| error.during(WorldAction::Make, folder);
        let (had_folder, had_recipe) = (folder.exists(), Self::recipe_waiting_in(folder).is_some());
        let unfinished = folder.join(UNFINISHED_FILE);
        fs::create_dir_all(folder).map_err(|error| explain(error.into()))?;
        // The lock makes two processes take turns, and the second finds the world made.
        let file = LockedFile::open(&unfinished, Access::Create).map_err(explain)?;
        if Self::exists(folder) {
            _ = fs::remove_file(&unfinished);
            return Err(SaveError::MadeMeanwhile(folder.clone()));
        }
        let mut images = Vec::new();
        let attempt = || {
            let store = Store::create(file).map_err(explain)?;
            store.commit(entries, chunks).and_then(|()| store.compact()).map_err(explain)?;
            keep_attachments(folder, &recipe.recipe, &Recipe::default(), &mut images)?;
            if !had_recipe {
                replace_file(&Self::recipe_file(folder), |file| file.write_all(recipe.text.as_bytes()))?;
            }
            crate::text::rename(&unfinished, folder.join(DATABASE_FILE)).map_err(|error| explain(error.into()))?;
            folder.ancestors().take(2).for_each(sync_folder);
            self.store.get_or_init(|| Arc::new(store));
            Ok(())
        };
        attempt().inspect_err(|_| {
            _ = fs::remove_file(&unfinished);
            _ = (!had_recipe).then(|| fs::remove_file(Self::recipe_file(folder)));
            images.iter().for_each(|image| _ = fs::remove_file(image));
            _ = (!had_folder).then(|| fs::remove_dir(folder));
        })
    }

    /// Writes `recipe` to `recipe.ron`. A text there that this process did not write is first kept as a backup.
    fn write_recipe(&self, on_disk: &mut OnDisk, recipe: &Recipe) -> Result<(), SaveError> {
        if *recipe == on_disk.recipe.recipe {
            return Ok(());
        }
        let path = Self::recipe_file(&self.folder);
        let present = read_text(&path).ok();
        let reading =
            present.as_ref().and_then(|text| Reading::with_files(text, RECIPE_FILE, &Folder(&self.folder)).ok());
        if let Some(reading) = reading.clone().filter(|reading| reading.recipe == *recipe) {
            (on_disk.recipe, on_disk.recipe_is_ours) = (reading, false);
            return Ok(());
        }
        let is_ours = on_disk.recipe_is_ours && present.as_ref() == Some(&on_disk.recipe.text);
        if path.exists() && !is_ours {
            keep_copy(&path)?;
            self.unsaved.lock().has_backed_up = true;
        }
        let written = written_out(recipe, reading.as_ref())?;
        replace_file(&path, |file| file.write_all(written.text.as_bytes()))?;
        (on_disk.recipe, on_disk.recipe_is_ours) = (written, true);
        Ok(())
    }

    #[cfg(test)]
    pub fn forget_pages(&self) {
        self.store.get().unwrap().forget_pages();
    }

    #[cfg(test)]
    pub fn leave_room(&self, room: Option<usize>) {
        self.store.get().unwrap().leave_room(room);
    }
}

/// A recipe with a text for it: that of a built-in recipe if it is one, or else the `earlier` text with its comments.
fn written_out(recipe: &Recipe, earlier: Option<&Reading>) -> Result<Reading, SaveError> {
    let mut built_in = BUILT_IN.iter().filter_map(|(name, text)| Reading::of_text(text, name).ok());
    let text = || earlier.map_or_else(|| recipe.to_ron(), |earlier| earlier.rewritten(recipe));
    let same = built_in.find(|reading| reading.recipe == *recipe);
    Ok(same.map_or_else(|| Reading::with_files(&text(), RECIPE_FILE, recipe), Ok)?)
}

/// Empties `waiting` if it still holds what was `saved`.
fn forget<T: ?Sized>(waiting: &mut Option<Arc<T>>, saved: &Option<Arc<T>>) {
    waiting.take_if(|waiting| saved.as_ref().is_some_and(|saved| Arc::ptr_eq(waiting, saved)));
}
