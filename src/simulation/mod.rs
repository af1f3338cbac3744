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
mod crossing;
mod inventory;
mod player;
mod record;
mod rules;
mod saving;
mod script;
mod snapshot;
#[cfg(test)]
mod tests;

use std::{collections::BTreeMap, sync::Arc};

use parking_lot::Mutex;

use self::snapshot::HeldLand;
pub use self::{
    autosave::{Autosave, SaveReport, SaveResult},
    clock::Clock,
    command::{Command, Event, Outcome, Passage, Refusal},
    inventory::Inventory,
    player::{Places, Player, Pose},
    script::Script,
    snapshot::Snapshot,
};
use crate::{
    pack::Content,
    terrain::Generator,
    voxel::{LandId, Progress},
    world::{Author, EditSession, HistorySize, Land, Lands, PlayerId, PreparedEdit, SavedWorld, WorldEdit},
};

/// Water and sand move once in this many seconds.
const SECONDS_PER_FLOW: f64 = 0.1;

pub struct Simulation {
    state: Mutex<State>,
    lands: Arc<Lands>,
    /// One for each land that has been edited. Never wait for one while holding `state`.
    sessions: Mutex<BTreeMap<LandId, Arc<Mutex<EditSession>>>>,
}

struct State {
    world: Snapshot,
    /// Where the lands and the first player are saved, if they are.
    saved: Option<Arc<SavedWorld>>,
    events: Vec<Event>,
    seconds_until_flow: f64,
}

impl Simulation {
    /// A world that is not saved and has no players yet.
    pub fn new(top: Arc<Land>) -> Self {
        Self::of(Lands::new(top))
    }

    fn of(lands: Arc<Lands>) -> Self {
        let scripted = HeldLand { id: LandId::TOP, land: lands.top() };
        let world = Snapshot { clock: Clock::default(), scripted, players: Vec::new(), kept_animals: Arc::default() };
        let state = Mutex::new(State { world, saved: None, events: Vec::new(), seconds_until_flow: 0.0 });
        Self { state, lands, sessions: Mutex::default() }
    }

    /// One who was in a land that cannot be made any more comes out beside its globe.
    pub fn join(&self, mut player: Player) -> PlayerId {
        let held = self.nearest_land(&mut player);
        let players = &mut self.state.lock().world.players;
        players.push((player, held));
        PlayerId(players.len() - 1)
    }

    pub fn lands(&self) -> &Arc<Lands> {
        &self.lands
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
        let HeldLand { id, land } = world.held_by(author).clone();
        rules::check(&world, author, &command)?;
        match command {
            Command::Edit(edit) => return self.commit(author, id, edit.prepare(&land, progress)?, progress),
            Command::RecordAnimal(change) => self.session(id).lock().record_animal(author, &land, change),
            Command::SetKeptAnimals(animals) => {
                Arc::make_mut(&mut self.state.lock().world.kept_animals).insert(id, animals.into());
            }
            Command::Move(pose) => self.change_player(author, |player| player.pose = pose)?,
            Command::Cross(passage, pose) => self.cross(author, passage, pose)?,
            Command::SetInventory(inventory) => self.change_player(author, |it| it.inventory = inventory)?,
            Command::SetPlaces(places) => self.change_player(author, |player| player.places = Arc::new(places))?,
            Command::SetClock(clock) => self.state.lock().world.clock = clock,
            Command::SetGenerator(generator) => {
                let state = &mut *self.state.lock();
                self.change_land(state, id, |land| land.with_generator(generator));
                state.events.push(Event::RecipeChanged(id));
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
        let is_moving = |id, land: &Land| self.session(id).try_lock().is_some_and(|session| !session.is_at_rest(land));
        let lands = state.world.lands().into_iter();
        let due: Vec<_> = lands.filter(|(id, land)| is_moving(*id, land)).map(|(id, _)| id).collect();
        if !due.is_empty() {
            state.seconds_until_flow = SECONDS_PER_FLOW;
        }
        due
    }

    /// Moves a land's water and sand by one step, with a bounded amount of work.
    pub fn flow(&self, id: LandId) -> Result<(), Refusal> {
        // The moves are nobody's edit: they join the latest step of whoever edited last.
        let step = WorldEdit::Flow.prepare(&*self.lands.get(id)?, &|_| Ok(()))?;
        self.commit(Author::Script, id, step, &|_| Ok(())).map(drop)
    }

    /// How much a player can undo and redo in the land that they are in. It is unknown while an edit is being made.
    pub fn history_size(&self, player: PlayerId) -> Option<HistorySize> {
        let id = self.state.lock().world.held_by(player.into()).id;
        Some(self.session(id).try_lock()?.history_size(player.into()))
    }

    /// While a test holds its lock, no edit of that land can end.
    pub(crate) fn session(&self, id: LandId) -> Arc<Mutex<EditSession>> {
        self.sessions.lock().entry(id).or_default().clone()
    }

    fn commit(
        &self,
        author: Author,
        id: LandId,
        edit: PreparedEdit,
        progress: Progress<'_>,
    ) -> Result<Outcome, Refusal> {
        let session = self.session(id);
        let mut session = session.lock();
        // This is the last chance to be cancelled.
        progress(1.0)?;
        let made = session.commit(author, &*self.lands.get(id)?, edit)?;
        let has_changed_blocks = !made.dirty.is_empty();
        if has_changed_blocks {
            self.state.lock().events.push(Event::Edited(id, made.dirty));
        }
        Ok(Outcome { has_changed_blocks, copied: made.copied, animals: made.animals })
    }

    fn change_player(&self, author: Author, change: impl FnOnce(&mut Player)) -> Result<(), Refusal> {
        let Author::Player(id) = author else { return Err(Refusal::NotAPlayer) };
        change(&mut self.state.lock().world.players[id.0].0);
        Ok(())
    }

    /// New textures, sounds and animals leave the lands as they are. New blocks need new generators.
    fn set_content(&self, before: &Snapshot, mut content: Arc<Content>) -> Result<(), Refusal> {
        let mut lands: BTreeMap<_, _> = before.lands().into_iter().map(|(id, land)| (id, land.clone())).collect();
        lands.insert(LandId::TOP, self.lands.top());
        // A recipe may name blocks and models of a pack that has gone.
        for land in lands.values() {
            content = content.tolerating(&land.generator().recipe().to_ron(), before.content().packs());
        }
        let blocks = content.blocks();
        let mut renewed = Vec::new();
        if !blocks.is_same(before.content().blocks()) {
            for (&id, land) in &lands {
                let old = land.generator();
                renewed.push((id, Arc::new(Generator::with_content(old.recipe(), old.seed(), &content)?)));
            }
        }
        let sessions: Vec<_> = self.sessions.lock().values().cloned().collect();
        let mut sessions: Vec<_> = sessions.iter().map(|session| session.lock()).collect();
        let state = &mut *self.state.lock();
        if let Some(saved) = &state.saved {
            saved.set_content(&content);
        }
        for &id in lands.keys() {
            self.change_land(state, id, |land| land.with_content(content.clone()));
        }
        if !renewed.is_empty() {
            self.lands.renew_blocks(blocks);
            sessions.iter_mut().for_each(|session| session.renew_blocks(blocks));
        }
        for (id, generator) in renewed {
            self.change_land(state, id, |land| land.with_generator(generator));
            state.events.push(Event::BlocksRenewed(id));
        }
        for (player, _) in &mut state.world.players {
            Arc::make_mut(&mut player.inventory).renew_blocks(blocks);
        }
        state.events.push(Event::ContentChanged);
        Ok(())
    }

    /// For the outermost land, or one that somebody is in.
    fn change_land(&self, state: &mut State, id: LandId, change: impl FnOnce(&Land) -> Land) {
        let top = (id == LandId::TOP).then(|| self.lands.top());
        let Some(land) = top.or_else(|| state.world.lands().remove(&id).cloned()) else { return };
        let land = Arc::new(change(&land));
        match state.saved.as_ref().filter(|_| id == LandId::TOP) {
            Some(saved) => saved.set_land(land.clone()),
            None => self.lands.set(id, &land),
        }
        let Snapshot { players, scripted, .. } = &mut state.world;
        for held in players.iter_mut().map(|(_, held)| held).chain([scripted]).filter(|held| held.id == id) {
            held.land = land.clone();
        }
    }
}
