//! One saved world: opening it, making it, and saving what has changed.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use parking_lot::Mutex;

use super::{
    SavedPlayer,
    chunk_record::{BlockNames, encode_roots},
    database::{Kind, RecordKey, Writer},
    error::{SaveError, StoreError, WorldAction},
    files::{MissingCopy, pack_shelves},
    flow_record::encode_flow,
    lands::{LandError, Lands, Way},
    layout::{RECIPE_FILE, is_world},
    lock::{Access, LockedFile},
    opening::{OpenedWorld, PackLoss, open_records, verify},
    origin::Origin,
    storage::{Save, Storage},
    stored_edits::StoredEdits,
    unsaved_edits::UnsavedEdits,
    world_file::WorldFile,
};
use crate::{
    pack::{Content, Pack, PackShelf},
    recipe::{Problem, Reading, Recipe, RecipeError},
    terrain::Generator,
    voxel::{LandId, Level, VoxelPos},
    world::{edits::Edits, land::Land},
};

/// What a player should know about a world that has opened.
#[derive(Clone, Default)]
pub struct Warnings {
    pub of_recipe: Vec<Problem>,
    pub missing: Vec<MissingCopy>,
}

/// What a recipe's file holds.
pub struct RecipeFile {
    pub recipe: Recipe,
    /// Whether that differs from what Orogen last read or wrote there.
    pub is_edited: bool,
}

/// A world as it was when it was opened to be looked at. It may be played meanwhile.
pub struct WorldSnapshot {
    /// The one that `way` leads to.
    pub land: Arc<Land>,
    pub way: Way,
    pub lands: Arc<Lands>,
    pub player: Option<SavedPlayer>,
    pub warnings: Warnings,
}

/// A world that this process alone may change. It may be shared between threads.
pub struct SavedWorld {
    edits: Arc<Edits>,
    stored: StoredEdits,
    lands: Arc<Lands>,
    warnings: Warnings,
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
    has_kept_land: bool,
}

struct OnDisk {
    storage: Storage,
    origin: Origin,
    player: Option<SavedPlayer>,
    /// The record of what is moving.
    flow: Vec<u8>,
}

/// Writes to a save what has been changed so far. See [`SavedWorld::save_in_parts`].
pub struct PartWriter<'a, 'b> {
    edits: &'a Edits,
    writer: &'a mut Writer<'b>,
    folder: &'a Path,
}

impl PartWriter<'_, '_> {
    /// Writes the changed chunks up to a level, and lets go of them. Their places must not be read or changed again.
    pub fn write_up_to(&mut self, coarsest: Level) -> Result<(), SaveError> {
        let pruned = self.edits.take_pruned().into_iter().try_for_each(|key| self.writer.remove_inside(key));
        let written = pruned.and_then(|()| self.writer.put_chunks(&self.edits.drain_dirty(coarsest)));
        written.map_err(|error| error.during(WorldAction::Save, self.folder))
    }
}

impl WorldSnapshot {
    /// A world that has never been saved.
    pub fn of(land: Arc<Land>) -> Self {
        Self { lands: Lands::new(land.clone()), land, way: Way::default(), player: None, warnings: Warnings::default() }
    }

    /// Goes into one globe after another, from the outermost land.
    pub fn inside(self, globes: &[VoxelPos]) -> Result<Self, LandError> {
        let way = self.lands.follow(globes)?;
        Ok(Self { land: self.lands.get(way.land)?, way, ..self })
    }

    /// Opens a world to look at it. No byte of it changes.
    pub fn open(folder: &Path) -> Result<Self, SaveError> {
        Self::open_with(folder, &[])
    }

    /// Like [`Self::open`], with more packs than its own.
    pub fn open_with(folder: &Path, extra: &[Arc<Pack>]) -> Result<Self, SaveError> {
        let (records, head) =
            open_records(folder, Access::Read).map_err(|error| error.during(WorldAction::Open, folder))?;
        let OpenedWorld { records, head, files, roots, player } = OpenedWorld::read(folder, records, head, extra)?;
        let stored = StoredEdits::new(folder.into(), Some(records), &files.content);
        let edits = Edits::with_source(Box::new(stored.clone()), roots);
        let generator = Generator::with_content(&files.recipe.recipe, &head.seed, &files.content)?;
        let land = Land::new(Arc::new(generator), Arc::new(edits));
        let of_recipe = files.recipe.warnings.into_iter().filter(|warning| !warning.is_advice()).collect();
        let warnings = Warnings { of_recipe, missing: files.missing };
        let world = Self { player, warnings, ..Self::of(land.into()) };
        world
            .lands
            .keep_in(&stored, &BlockNames::default())
            .map_err(|error| error.during(WorldAction::Open, folder))?;
        Ok(world)
    }
}

impl SavedWorld {
    /// Whether a folder holds a world, or what is left of one.
    pub fn exists(folder: &Path) -> bool {
        is_world(folder)
    }

    #[cfg(test)]
    pub fn open(folder: &Path) -> Result<Self, SaveError> {
        Self::open_with(folder, &[], PackLoss::Refuse)
    }

    /// Opens a world to change it. Nothing is written before the first save. The `extra` packs join the world's own, and are saved with it.
    pub fn open_with(folder: &Path, extra: &[Arc<Pack>], pack_loss: PackLoss) -> Result<Self, SaveError> {
        let explain = |error: StoreError| error.during(WorldAction::Open, folder);
        let lock = LockedFile::of_world(folder).map_err(explain)?;
        let (records, head) = open_records(folder, Access::Write).map_err(explain)?;
        let built = verify(&records, folder).map_err(explain)?;
        let opened = OpenedWorld::read(folder, records, head, extra)?;
        if pack_loss == PackLoss::Refuse {
            opened.check_replaced_packs(folder, &built)?;
        }
        // With an id for every block that is built, a change is refused if it would bring more than can be read.
        for name in &built {
            _ = opened.files.content.blocks().kept(name);
        }
        let awake = opened.awake().map_err(explain)?;
        let OpenedWorld { records, head, files, roots, player } = opened;
        let stored = StoredEdits::new(folder.into(), Some(records), &files.content);
        let edits = Edits::with_source(Box::new(stored.clone()), roots);
        let flow = encode_flow(&awake);
        *edits.awake() = awake;
        let origin = Origin { recipe: files.recipe, seed: head.seed.clone(), content: files.content };
        let own_files = WorldFile::all_of(&origin.recipe, &files.packs);
        let storage = Storage::opened(stored.clone(), lock, head, &origin.recipe.recipe, own_files).map_err(explain)?;
        let lands = Lands::new(Land::new(origin.generator()?, edits.into()).into());
        let mut world = Self::assemble(lands, &built, stored, OnDisk { storage, origin, player, flow })?;
        world.warnings.missing = files.missing;
        world.warnings.of_recipe.retain(|warning| !warning.is_advice());
        Ok(world)
    }

    /// A new world, for a folder that is missing or empty, or has only the same recipe and its images. It is made at
    /// the first save.
    pub fn new(folder: &Path, origin: Origin) -> Result<Self, SaveError> {
        let origin = origin.for_folder(folder)?;
        Self::unmade(folder, Lands::new(Land::new(origin.generator()?, Arc::default()).into()), origin)
    }

    /// A new world for lands that have never been saved.
    pub fn adopt(folder: &Path, lands: Arc<Lands>) -> Result<Self, SaveError> {
        let origin = Origin::of(&lands.top())?.for_folder(folder)?;
        Self::unmade(folder, lands, origin)
    }

    fn unmade(folder: &Path, lands: Arc<Lands>, origin: Origin) -> Result<Self, SaveError> {
        let stored = StoredEdits::new(folder.into(), None, &origin.content);
        let on_disk = OnDisk { storage: Storage::unmade(stored.clone()), origin, player: None, flow: Vec::new() };
        Self::assemble(lands, &BlockNames::default(), stored, on_disk)
    }

    /// The recipe file in a folder that is to become a world, if it has one.
    pub fn recipe_waiting_in(folder: &Path) -> Option<PathBuf> {
        Some(Self::recipe_file(folder)).filter(|path| path.exists())
    }

    pub fn recipe_file(folder: &Path) -> PathBuf {
        folder.join(RECIPE_FILE)
    }

    fn assemble(
        lands: Arc<Lands>,
        built: &BlockNames,
        stored: StoredEdits,
        on_disk: OnDisk,
    ) -> Result<Self, SaveError> {
        let origin = &on_disk.origin;
        lands.keep_in(&stored, built).map_err(|error| error.during(WorldAction::Open, &stored.folder()))?;
        Ok(Self {
            edits: lands.top().edits().clone(),
            lands,
            stored,
            warnings: Warnings { of_recipe: origin.recipe.warnings.clone(), missing: Vec::new() },
            unsaved: Mutex::new(Unsaved {
                player: on_disk.player.clone(),
                packs: origin.content.packs().into(),
                ..Unsaved::default()
            }),
            on_disk: Mutex::new(on_disk),
        })
    }

    pub fn folder(&self) -> PathBuf {
        self.stored.folder()
    }

    /// What is changed in it, or in any land that shares its edits, is saved.
    pub fn land(&self) -> Arc<Land> {
        self.lands.top()
    }

    /// What is changed in any of them is saved.
    pub fn lands(&self) -> &Arc<Lands> {
        &self.lands
    }

    pub fn warnings(&self) -> &Warnings {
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

    /// Follows the outermost land, which must share this world's edits. A new recipe or seed is saved.
    pub fn set_land(&self, land: Arc<Land>) {
        let generator = land.generator().clone();
        let before = self.land();
        self.lands.set(LandId::TOP, &land);
        if !Arc::ptr_eq(before.generator(), &generator) {
            self.unsaved.lock().generator = Some(generator);
        }
    }

    #[cfg(test)]
    pub fn set_generator(&self, generator: Arc<Generator>) {
        self.set_land(Arc::new(self.land().with_generator(generator)));
    }

    /// Reads `recipe.ron`, which another program may have changed. While a save is under way it gives nothing.
    pub fn read_recipe_file(&self) -> Option<Result<RecipeFile, RecipeError>> {
        let on_disk = self.on_disk.try_lock()?;
        let reading = Reading::of_file(&Self::recipe_file(&self.folder()), self.land().content());
        Some(reading.map(|it| RecipeFile { is_edited: it.recipe != on_disk.origin.recipe.recipe, recipe: it.recipe }))
    }

    /// Gives the world other packs: it keeps copies of them, and reads its saved edits as their blocks. If those differ, the
    /// edits in memory must be renewed next, and the world must be given a new generator.
    pub fn set_content(&self, content: &Content) {
        self.unsaved.lock().packs = content.packs().into();
        self.stored.set_blocks(content.blocks().clone());
    }

    pub fn packs_switched_off(&self) -> PackShelf {
        let [_, off] = pack_shelves(&self.folder());
        off
    }

    /// Whether a restore point was made since the last call, because the seed, the recipe or the packs changed.
    pub fn has_kept_land(&self) -> bool {
        std::mem::take(&mut self.unsaved.lock().has_kept_land)
    }

    /// Whether more is waiting to be saved than the clock, and where the player and the animals have walked to.
    pub fn has_unsaved_changes(&self) -> bool {
        let made = |player: &Option<SavedPlayer>| player.as_ref().map(SavedPlayer::counts).unwrap_or_default();
        let saved = made(&self.on_disk.lock().player);
        let unsaved = self.unsaved.lock();
        let is_new = unsaved.thumbnail.is_some() || unsaved.generator.is_some() || made(&unsaved.player) != saved;
        is_new || self.edits.is_dirty() || self.lands.has_unsaved_changes()
    }

    /// Saves all that has changed, and returns when it is on the disk. After a failure it is all still there to save.
    pub fn save(&self) -> Result<(), SaveError> {
        let mut on_disk = self.on_disk.lock();
        let top = UnsavedEdits::take(&self.edits, self.stored.clone(), Some(&on_disk.flow));
        let inner = self.lands.take_unsaved(LandId::TOP);
        let all_edits = || inner.edits().chain([&top]);
        let unsaved = self.unsaved.lock().clone();
        let player = unsaved.player.as_ref().filter(|_| unsaved.player != on_disk.player);
        let records = [
            (Kind::Player, player.map(SavedPlayer::encode)),
            (Kind::Thumbnail, unsaved.thumbnail.as_deref().map(Vec::from)),
        ];
        let records: Vec<_> = records.into_iter().filter_map(|(kind, bytes)| Some((kind, bytes?))).collect();
        let mut write = |writer: &mut Writer| {
            records.iter().try_for_each(|(kind, bytes)| writer.put(*kind, bytes))?;
            top.write(writer)?;
            inner.write(writer)
        };
        let mut attempt = || {
            let origin = match &unsaved.generator {
                Some(generator) => on_disk.origin.tuned(generator, &self.folder())?,
                None => on_disk.origin.clone(),
            };
            let has_kept_land = on_disk.storage.save(Save {
                seed: &origin.seed,
                files: &WorldFile::all_of(&origin.recipe, &unsaved.packs),
                write: &mut write,
                has_records: !records.is_empty() || top.has_records() || !inner.is_empty(),
                has_edits: all_edits().any(UnsavedEdits::has_chunks),
                inner_change: inner.change,
                is_tuned: unsaved.generator.is_some(),
            })?;
            on_disk.origin = origin;
            Ok::<_, SaveError>(has_kept_land)
        };
        let has_kept_land = attempt().inspect_err(|_| all_edits().for_each(UnsavedEdits::give_back))?;
        self.lands.mark_saved(&inner);
        if on_disk.storage.is_readable() {
            all_edits().for_each(UnsavedEdits::release);
        }
        on_disk.player = unsaved.player;
        on_disk.flow = top.flow;
        let mut waiting = self.unsaved.lock();
        forget(&mut waiting.thumbnail, &unsaved.thumbnail);
        forget(&mut waiting.generator, &unsaved.generator);
        waiting.has_kept_land |= has_kept_land;
        Ok(())
    }

    /// Makes a change that is too large for memory, and saves it whole or not at all. `change` makes it a part at a time.
    /// The land must not be used afterwards.
    pub fn save_in_parts<E: From<SaveError>>(
        &self,
        (id, land): (LandId, &Land),
        mut change: impl FnMut(&mut PartWriter) -> Result<(), E>,
    ) -> Result<(), E> {
        let folder = self.folder();
        let OnDisk { storage, origin, .. } = &mut *self.on_disk.lock();
        let mut refusal = None;
        let inner = self.lands.take_unsaved(id);
        let mut write = |writer: &mut Writer| {
            inner.write(writer)?;
            writer.turn_to(inner.owner_of(id))?;
            let mut parts = PartWriter { edits: land.edits(), writer, folder: &folder };
            refusal = change(&mut parts).and_then(|()| Ok(parts.write_up_to(Level::MAX)?)).err();
            if refusal.is_some() {
                return Err(StoreError::Closed);
            }
            writer.put(RecordKey::of(Kind::Roots, inner.owner_of(id)), &encode_roots(&land.edits().roots()))
        };
        let saved = storage.save(Save {
            seed: &origin.seed,
            files: &WorldFile::all_of(&origin.recipe, &self.unsaved.lock().packs),
            write: &mut write,
            has_records: true,
            has_edits: true,
            is_tuned: false,
            inner_change: None,
        });
        refusal.map_or_else(|| Ok(saved.map(drop)?), Err)
    }

    /// Gives the world another folder, which must not exist, and keeps it open.
    pub fn move_to(&self, folder: PathBuf) -> Result<(), SaveError> {
        let moved = self.on_disk.lock().storage.move_to(folder);
        moved.map_err(|error| error.during(WorldAction::Rename, &self.folder()))
    }

    /// Lets others change the world, without saving it. Edits that were not read yet cannot be read any more.
    pub fn close(&self) {
        self.on_disk.lock().storage.close();
    }

    /// Lets this many more records be written, or all of them.
    #[cfg(test)]
    pub fn leave_room(&self, room: Option<usize>) {
        self.on_disk.lock().storage.leave_room(room);
    }
}

/// Empties `waiting` if it still holds what was `saved`.
fn forget<T: ?Sized>(waiting: &mut Option<Arc<T>>, saved: &Option<Arc<T>>) {
    waiting.take_if(|waiting| saved.as_ref().is_some_and(|saved| Arc::ptr_eq(waiting, saved)));
}
