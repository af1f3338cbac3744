//! The owner of a running world: its content, lands, players and clock. It needs no window and no engine.
//!
//! Every change is a [`Command`] with an [`Author`]. The game and the commands that write both send them to
//! [`Simulation::apply`], so each rule is checked in one place. What changed comes back as [`Event`]s.
//!
//! A simulation is shared between threads, so that a large edit need not hold up a frame. The slow part of an edit
//! takes no lock, and its commit locks only that land's edit session. The lock on the rest is never held for long.

mod autosave;
mod clock;
mod command;
mod inventory;
mod land_id;
mod player;
mod record;
mod rules;
mod saving;
mod script;
mod snapshot;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use parking_lot::Mutex;

use self::snapshot::LandState;
pub use self::{
    autosave::{Autosave, SaveReport, SaveResult},
    clock::Clock,
    command::{Command, Event, Outcome, Refusal},
    inventory::Inventory,
    land_id::LandId,
    player::{Places, Player, Pose},
    script::Script,
    snapshot::Snapshot,
};
use crate::{
    pack::Content,
    terrain::Generator,
    voxel::Progress,
    world::{Author, EditSession, HistorySize, Land, PlayerId, PreparedEdit, SavedWorld, WorldEdit},
};

/// Water and sand move once in this many seconds.
const SECONDS_PER_FLOW: f64 = 0.1;

pub struct Simulation {
    state: Mutex<State>,
    /// One for each land. Never wait for one while holding `state`.
    sessions: Vec<Mutex<EditSession>>,
}

struct State {
    world: Snapshot,
    /// Where the first land and the first player are saved, if they are.
    saved: Option<Arc<SavedWorld>>,
    events: Vec<Event>,
    seconds_until_flow: f64,
}

impl Simulation {
    /// A world that is not saved and has no players yet. All of its lands must have the same content.
    pub fn new(first_land: Arc<Land>, more_lands: impl IntoIterator<Item = Arc<Land>>) -> Self {
        let lands = std::iter::once(first_land).chain(more_lands);
        let lands: Vec<_> = lands.map(|land| LandState { land, kept_animals: Arc::default() }).collect();
        let sessions = lands.iter().map(|_| Mutex::default()).collect();
        let world = Snapshot { clock: Clock::default(), lands, players: Vec::new() };
        Self { state: Mutex::new(State { world, saved: None, events: Vec::new(), seconds_until_flow: 0.0 }), sessions }
    }

    pub fn join(&self, player: Player) -> PlayerId {
        let players = &mut self.state.lock().world.players;
        players.push(player);
        PlayerId(players.len() - 1)
    }

    /// The world as it is now. It shares its large parts, so it is cheap enough for every frame.
    pub fn snapshot(&self) -> Snapshot {
        self.state.lock().world.clone()
    }

    /// What has happened since the last call, in order.
    pub fn take_events(&self) -> Vec<Event> {
        std::mem::take(&mut self.state.lock().events)
    }

    /// Carries out a command, or refuses it and changes nothing.
    pub fn apply(&self, author: impl Into<Author>, command: Command) -> Result<Outcome, Refusal> {
        self.apply_with_progress(author, command, &|_| Ok(()))
    }

    /// Like [`Self::apply`], for an edit that may take long. If `progress` cancels it, nothing has changed.
    pub fn apply_with_progress(
        &self,
        author: impl Into<Author>,
        command: Command,
        progress: Progress<'_>,
    ) -> Result<Outcome, Refusal> {
        let author = author.into();
        let world = self.snapshot();
        let id = world.land_id_of(author);
        rules::check(&world, author, &command)?;
        match command {
            Command::Edit(edit) => return self.commit(author, id, edit.prepare(world.land(id), progress)?, progress),
            Command::RecordAnimal(change) => self.sessions[id.0].lock().record_animal(author, world.land(id), change),
            Command::SetKeptAnimals(animals) => self.state.lock().world.lands[id.0].kept_animals = animals.into(),
            Command::Move { land, pose } => self.change_player(author, |player| {
                player.land = land;
                player.pose = pose;
            })?,
            Command::SetInventory(inventory) => self.change_player(author, |it| it.inventory = inventory)?,
            Command::SetPlaces(places) => self.change_player(author, |player| player.places = Arc::new(places))?,
            Command::SetClock(clock) => self.state.lock().world.clock = clock,
            Command::SetGenerator(generator) => {
                self.state.lock().set_generator(id, generator, Event::RecipeChanged(id));
            }
            Command::SetContent(content) => self.set_content(&world, content)?,
        }
        Ok(Outcome::default())
    }

    /// Lets time pass, and returns the lands whose water and sand are due to move. Give each to [`Self::flow`], on
    /// any thread.
    pub fn tick(&self, seconds: f64) -> Vec<LandId> {
        let state = &mut *self.state.lock();
        state.world.clock.advance(seconds);
        state.seconds_until_flow -= seconds;
        if state.seconds_until_flow > 0.0 {
            return Vec::new();
        }
        // A land that is being edited just now waits for a later tick.
        let is_moving = |id: &LandId| {
            self.sessions[id.0].try_lock().is_some_and(|session| !session.is_at_rest(state.world.land(*id)))
        };
        let due: Vec<_> = state.world.land_ids().filter(is_moving).collect();
        if !due.is_empty() {
            state.seconds_until_flow = SECONDS_PER_FLOW;
        }
        due
    }

    /// Moves a land's water and sand by one step, with a bounded amount of work.
    pub fn flow(&self, id: LandId) -> Result<(), Refusal> {
        // The moves are nobody's edit: they join the latest step of whoever edited last.
        let step = WorldEdit::Flow.prepare(self.snapshot().land(id), &|_| Ok(()))?;
        self.commit(Author::Script, id, step, &|_| Ok(())).map(drop)
    }

    /// How much a player can undo and redo in the land that they are in. It is unknown while an edit is being made.
    pub fn history_size(&self, player: PlayerId) -> Option<HistorySize> {
        let id = self.state.lock().world.land_id_of(player.into());
        Some(self.sessions[id.0].try_lock()?.history_size(player.into()))
    }

    /// While a test holds this, no edit of the first land can end.
    #[cfg(test)]
    pub fn hold_edits(&self) -> impl Sized {
        self.sessions[LandId::FIRST.0].lock()
    }

    fn commit(
        &self,
        author: Author,
        id: LandId,
        edit: PreparedEdit,
        progress: Progress<'_>,
    ) -> Result<Outcome, Refusal> {
        let mut session = self.sessions[id.0].lock();
        // This is the last chance to be cancelled.
        progress(1.0)?;
        let made = session.commit(author, self.snapshot().land(id), edit)?;
        let has_changed_blocks = !made.dirty.is_empty();
        if has_changed_blocks {
            self.state.lock().events.push(Event::Edited(id, made.dirty));
        }
        Ok(Outcome { has_changed_blocks, copied: made.copied, animals: made.animals })
    }

    fn change_player(&self, author: Author, change: impl FnOnce(&mut Player)) -> Result<(), Refusal> {
        let Author::Player(id) = author else { return Err(Refusal::NotAPlayer) };
        change(&mut self.state.lock().world.players[id.0]);
        Ok(())
    }

    /// New textures, sounds and animals leave the lands as they are. New blocks need new generators.
    fn set_content(&self, before: &Snapshot, mut content: Arc<Content>) -> Result<(), Refusal> {
        let generators = || before.lands.iter().map(|state| state.land.generator());
        // A recipe may name blocks and models of a pack that has gone.
        for generator in generators() {
            content = content.tolerating(&generator.recipe().to_ron(), before.content().packs());
        }
        let blocks = content.blocks();
        let mut renewed = Vec::new();
        if !blocks.is_same(before.content().blocks()) {
            for generator in generators() {
                renewed.push(Arc::new(Generator::with_content(generator.recipe(), generator.seed(), &content)?));
            }
        }
        let mut sessions: Vec<_> = self.sessions.iter().map(Mutex::lock).collect();
        let state = &mut *self.state.lock();
        if let Some(saved) = &state.saved {
            saved.set_content(&content);
        }
        for id in before.land_ids() {
            state.set_land(id, state.world.land(id).with_content(content.clone()));
        }
        for (id, generator) in before.land_ids().zip(renewed) {
            state.world.land(id).edits().renew_blocks(blocks);
            sessions[id.0].renew_blocks(blocks);
            state.set_generator(id, generator, Event::BlocksRenewed(id));
        }
        for player in &mut state.world.players {
            Arc::make_mut(&mut player.inventory).renew_blocks(blocks);
        }
        state.events.push(Event::ContentChanged);
        Ok(())
    }
}

impl State {
    fn set_generator(&mut self, id: LandId, generator: Arc<Generator>, event: Event) {
        self.set_land(id, self.world.land(id).with_generator(generator));
        self.events.push(event);
    }

    fn set_land(&mut self, id: LandId, land: Land) {
        let land = Arc::new(land);
        if let Some(saved) = self.saved.as_ref().filter(|_| id == LandId::FIRST) {
            saved.set_land(land.clone());
        }
        self.world.lands[id.0].land = land;
    }
}
