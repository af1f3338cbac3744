//! One saved world: opening it, making it, and saving what has changed.

use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use parking_lot::Mutex;

use super::{
    DATABASE_FILE, RECIPE_FILE, SavedPlayer,
    disk::{Access, LockedFile},
    fault::Fault,
    replace::{keep_copy, replace_file, sync_folder},
    store::{Entry, Store},
};
use crate::{
    recipe::{BUILT_IN, Problem, Reading, Recipe, read_text},
    terrain::Generator,
    voxel::ChunkKey,
    world::{EditChunk, EditSource, Edits, Land, edit_chunk::Slot},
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
    land: Arc<Land>,
    warnings: Vec<Problem>,
    /// Empty until a new world is first saved.
    store: OnceLock<Arc<Store>>,
    news: Mutex<News>,
    /// Held throughout a save.
    on_disk: Mutex<OnDisk>,
}

/// All that is to be saved, apart from the edits.
#[derive(Clone, Default)]
struct News {
    player: Option<SavedPlayer>,
    thumbnail: Option<Arc<[u8]>>,
    generator: Option<Arc<Generator>>,
    /// Where recipe files that had to be replaced were kept.
    backups: Vec<PathBuf>,
}

struct OnDisk {
    player: Option<SavedPlayer>,
    recipe: Reading,
    /// Whether the recipe's text was written from a generator since the world was opened.
    recipe_is_ours: bool,
}

struct Source(Arc<Store>, PathBuf);

impl EditSource for Source {
    fn load(&self, key: ChunkKey) -> Result<EditChunk, String> {
        self.0.chunk(key).map_err(|fault| fault.explain("read", &self.1))
    }
}

impl SavedWorld {
    pub fn exists(folder: &Path) -> bool {
        // One that cannot be looked at counts, so that opening it gives the reason.
        let missing = |error: io::Error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
        !fs::symlink_metadata(folder.join(DATABASE_FILE)).is_err_and(missing)
    }

    /// Opens a world to change it. Nothing is written before the first save.
    pub fn open(folder: &Path) -> Result<Self, String> {
        Self::open_with(folder, Access::Write)
    }

    /// Opens a world to look at it, beside any other readers. Gives its land and its recipe's warnings.
    pub fn read(folder: &Path) -> Result<(Arc<Land>, Vec<Problem>), String> {
        Self::open_with(folder, Access::Read).map(|world| (world.land, world.warnings))
    }

    fn open_with(folder: &Path, access: Access) -> Result<Self, String> {
        let read = || {
            let store = Store::open(&folder.join(DATABASE_FILE), access)?;
            let seed =
                String::from_utf8(store.required(Entry::Seed)?).map_err(|_| Fault::damaged("the seed is not text"))?;
            let player = store.entry(Entry::Player)?.map(|bytes| SavedPlayer::decode(&bytes)).transpose()?.flatten();
            Ok((seed, player, store.roots()?, Arc::new(store)))
        };
        let (seed, player, roots, store) = read().map_err(|fault: Fault| fault.explain("open", folder))?;
        let recipe = Reading::of_file(&folder.join(RECIPE_FILE)).map_err(|error| {
            format!("cannot open the world in {}; its edits are safe, but mend its recipe:\n{error}", folder.display())
        })?;
        let edits = Edits::with_source(Box::new(Source(store.clone(), folder.into())), roots);
        Self::assemble(folder, Origin { recipe, seed }, Arc::new(edits), store.into(), player)
    }

    /// A new world, for a folder that is missing or empty, or has only the same recipe. It is made at the first save.
    pub fn new(folder: &Path, origin: Origin) -> Result<Self, String> {
        Self::with_edits(folder, origin, Arc::default())
    }

    /// A new world for a land that has never been saved. It shares the land's edits.
    pub fn adopt(folder: &Path, land: &Land) -> Result<Self, String> {
        let origin =
            Origin { recipe: written_out(land.generator().recipe(), None)?, seed: land.generator().seed().into() };
        Self::with_edits(folder, origin, land.edits().clone())
    }

    fn with_edits(folder: &Path, origin: Origin, edits: Arc<Edits>) -> Result<Self, String> {
        let refuse = |why: &str| Err(format!("cannot make a world in {}: {why}", folder.display()));
        let mut names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
        if folder.is_file() {
            return refuse("it is a file, and a world is a folder");
        } else if names.any(|name| name != RECIPE_FILE && !name.to_string_lossy().starts_with('.')) {
            return refuse("it has other files in it; choose an empty folder or a new one");
        } else if Self::recipe_waiting_in(folder)
            .is_some_and(|path| Recipe::from_file(path).as_ref() != Ok(&origin.recipe.recipe))
        {
            return refuse("it already has another recipe.ron; use that recipe, or move it away");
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
    ) -> Result<Self, String> {
        Ok(Self {
            folder: folder.into(),
            land: Arc::new(Land::new(Arc::new(Generator::new(&recipe.recipe, &seed)?), edits)),
            warnings: recipe.warnings.clone(),
            store,
            news: Mutex::new(News { player: player.clone(), ..News::default() }),
            on_disk: Mutex::new(OnDisk { player, recipe, recipe_is_ours: false }),
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The land as it was opened. What is changed in it, or in any land that shares its edits, is saved.
    pub fn land(&self) -> &Arc<Land> {
        &self.land
    }

    /// The warnings of the recipe that it was opened with.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    pub fn player(&self) -> Option<SavedPlayer> {
        self.news.lock().player.clone()
    }

    pub fn set_player(&self, player: SavedPlayer) {
        self.news.lock().player = Some(player);
    }

    /// A PNG file for the list of worlds.
    pub fn set_thumbnail(&self, png: Vec<u8>) {
        self.news.lock().thumbnail = Some(png.into());
    }

    /// Gives the world another recipe or seed.
    pub fn set_generator(&self, generator: Arc<Generator>) {
        self.news.lock().generator = Some(generator);
    }

    /// The copies of `recipe.ron` that were made since the last call, because it had to be replaced.
    pub fn take_backups(&self) -> Vec<PathBuf> {
        std::mem::take(&mut self.news.lock().backups)
    }

    /// Whether more than the player and the clock is waiting to be saved.
    pub fn has_news(&self) -> bool {
        let news = self.news.lock();
        news.thumbnail.is_some() || news.generator.is_some() || self.land.edits().is_dirty()
    }

    /// Saves all that has changed, and returns when it is on the disk. After a failure it is all still there to save.
    pub fn save(&self) -> Result<(), String> {
        let mut on_disk = self.on_disk.lock();
        let (chunks, news) = (self.land.edits().take_dirty(), self.news.lock().clone());
        let player = news.player.as_ref().filter(|_| news.player != on_disk.player);
        let generator = news.generator.as_ref().or(self.store.get().is_none().then(|| self.land.generator()));
        let entries = [
            (Entry::Seed, generator.map(|generator| generator.seed().into())),
            (Entry::Player, player.map(SavedPlayer::encode)),
            (Entry::Thumbnail, news.thumbnail.as_deref().map(Vec::from)),
        ];
        let entries: Vec<_> = entries.into_iter().filter_map(|(entry, value)| Some((entry, value?))).collect();
        let saved = match self.store.get() {
            Some(_) if entries.is_empty() && chunks.is_empty() => Ok(()),
            Some(store) => store.commit(&entries, &chunks).map_err(|fault| fault.explain("save", &self.folder)),
            None => self.make(&on_disk.recipe.text, &entries, &chunks),
        };
        // An open file takes writes even after it is deleted.
        let still_there =
            |()| Self::exists(&self.folder).then_some(()).ok_or_else(|| Fault::Gone.explain("save", &self.folder));
        saved
            .and_then(still_there)
            .inspect_err(|_| self.land.edits().mark_dirty(chunks.iter().map(|(key, _)| *key)))?;
        on_disk.player = news.player;
        forget(&mut self.news.lock().thumbnail, &news.thumbnail);
        if let Some(generator) = &news.generator {
            self.write_recipe(&mut on_disk, generator.recipe())?;
            forget(&mut self.news.lock().generator, &news.generator);
        }
        Ok(())
    }

    /// Lets others open the world, without saving it. Edits that were not read yet cannot be read any more.
    pub fn close(&self) {
        self.store.get().inspect(|store| store.close());
    }

    /// Writes a new world. It exists from the moment that its database gets its name; a failure leaves nothing behind.
    fn make(&self, recipe: &str, entries: &[(Entry, Vec<u8>)], chunks: &[(ChunkKey, Slot)]) -> Result<(), String> {
        let folder = &self.folder;
        let explain = |fault: Fault| fault.explain("make", folder);
        let (had_folder, had_recipe) = (folder.exists(), Self::recipe_waiting_in(folder).is_some());
        let unfinished = folder.join(UNFINISHED_FILE);
        fs::create_dir_all(folder).map_err(|error| explain(error.into()))?;
        // The lock makes two processes take turns, and the second finds the world made.
        let file = LockedFile::open(&unfinished, Access::Create).map_err(explain)?;
        if Self::exists(folder) {
            _ = fs::remove_file(&unfinished);
            return Err(format!("another process has just made a world in {}; try again", folder.display()));
        }
        let attempt = || {
            let store = Store::create(file).map_err(explain)?;
            store.commit(entries, chunks).and_then(|()| store.compact()).map_err(explain)?;
            if !had_recipe {
                replace_file(&Self::recipe_file(folder), |file| file.write_all(recipe.as_bytes()))?;
            }
            fs::rename(&unfinished, folder.join(DATABASE_FILE)).map_err(|error| explain(error.into()))?;
            folder.ancestors().take(2).for_each(sync_folder);
            self.store.get_or_init(|| Arc::new(store));
            Ok(())
        };
        attempt().inspect_err(|_| {
            _ = fs::remove_file(&unfinished);
            _ = (!had_recipe).then(|| fs::remove_file(Self::recipe_file(folder)));
            _ = (!had_folder).then(|| fs::remove_dir(folder));
        })
    }

    /// Brings `recipe.ron` in step, and first keeps a copy of a text that was found there, so that the land can be had back.
    fn write_recipe(&self, on_disk: &mut OnDisk, recipe: &Recipe) -> Result<(), String> {
        if *recipe == on_disk.recipe.recipe {
            return Ok(());
        }
        let path = Self::recipe_file(&self.folder);
        let present = read_text(&path).ok();
        let reading = present.as_ref().and_then(|text| Reading::of_text(text, RECIPE_FILE).ok());
        if let Some(reading) = reading.clone().filter(|reading| reading.recipe == *recipe) {
            (on_disk.recipe, on_disk.recipe_is_ours) = (reading, false);
            return Ok(());
        }
        let is_ours = on_disk.recipe_is_ours && present.as_ref() == Some(&on_disk.recipe.text);
        if path.exists() && !is_ours {
            let backup = keep_copy(&path)?;
            self.news.lock().backups.push(backup);
        }
        let written = written_out(recipe, reading.as_ref())?;
        replace_file(&path, |file| file.write_all(written.text.as_bytes()))?;
        (on_disk.recipe, on_disk.recipe_is_ours) = (written, true);
        Ok(())
    }

    #[cfg(test)]
    pub fn leave_room(&self, room: Option<usize>) {
        self.store.get().unwrap().leave_room(room);
    }
}

/// A recipe with a text for it: that of a built-in recipe if it is one, or else the `earlier` text with its comments.
fn written_out(recipe: &Recipe, earlier: Option<&Reading>) -> Result<Reading, String> {
    let mut built_in = BUILT_IN.iter().filter_map(|(name, text)| Reading::of_text(text, name).ok());
    let text = || earlier.map_or_else(|| recipe.to_ron(), |earlier| earlier.rewritten(recipe));
    let same = built_in.find(|reading| reading.recipe == *recipe);
    Ok(same.map_or_else(|| Reading::of_text(&text(), RECIPE_FILE), Ok)?)
}

/// Empties `waiting` if it still holds what was `saved`.
fn forget<T: ?Sized>(waiting: &mut Option<Arc<T>>, saved: &Option<Arc<T>>) {
    waiting.take_if(|waiting| saved.as_ref().is_some_and(|saved| Arc::ptr_eq(waiting, saved)));
}
