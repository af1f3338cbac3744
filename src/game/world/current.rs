//! The game's hold on the simulation, and the messages that tell of changes to it.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::app::GameSystems,
    pack::Content,
    simulation::{Command, Event, Outcome, Passage, Player, Pose, Refusal, Simulation},
    terrain::Generator,
    voxel::LandId,
    world::{DirtyRegions, Land, PlayerId, Way},
};

pub fn plugin(app: &mut App) {
    app.add_message::<Cross>()
        .add_message::<WorldSwapped>()
        .add_message::<Edited>()
        .add_message::<ContentChanged>()
        .add_systems(
            Update,
            (
                follow_simulation.in_set(GameSystems::World),
                follow_edits.after(GameSystems::Edit).before(GameSystems::Stream),
            ),
        );
}

/// The world that is being played, and the land of it that is on show.
#[derive(Resource, Clone)]
pub struct CurrentWorld {
    simulation: Arc<Simulation>,
    player: PlayerId,
    way: Way,
    /// The simulation's land, or a preview over the same edits.
    shown: Arc<Land>,
    /// A generator that only the view sees.
    preview: Option<Arc<Generator>>,
    /// Whether `shown` has yet to follow a change to the preview.
    has_new_preview: bool,
    /// How many chunks of edits have been announced as read again after an error.
    recovered: usize,
}

impl CurrentWorld {
    pub fn join(simulation: Simulation, player: Player) -> Self {
        let player = simulation.join(player);
        Self::around(simulation.into(), player)
    }

    fn around(simulation: Arc<Simulation>, player: PlayerId) -> Self {
        let now = simulation.snapshot();
        let (way, shown) = (now.player(player).way.clone(), now.around(player).clone());
        Self { simulation, player, way, shown, preview: None, has_new_preview: false, recovered: 0 }
    }

    /// Takes the player to another land, and gives the hold on that.
    pub fn cross(&self, passage: Passage, pose: Pose) -> Result<Self, Refusal> {
        self.apply(Command::Cross(passage, pose))?;
        Ok(Self::around(self.simulation.clone(), self.player))
    }

    pub fn simulation(&self) -> &Arc<Simulation> {
        &self.simulation
    }

    pub fn player(&self) -> PlayerId {
        self.player
    }

    pub fn land_id(&self) -> LandId {
        self.way.land
    }

    pub fn way(&self) -> &Way {
        &self.way
    }

    /// The land on show.
    pub fn land(&self) -> &Arc<Land> {
        &self.shown
    }

    /// The generator that the world keeps, even while a preview shows.
    pub fn own_generator(&self) -> Arc<Generator> {
        self.simulation.snapshot().around(self.player).generator().clone()
    }

    pub fn content(&self) -> &Arc<Content> {
        self.shown.content()
    }

    /// Sends a command of the player's. The view follows at its next look at the simulation.
    pub fn apply(&self, command: Command) -> Result<Outcome, Refusal> {
        self.simulation.apply(self.player, command)
    }

    /// Sends a command that a player is never refused, such as where they are.
    pub fn tell(&self, command: Command) {
        if let Err(refusal) = self.apply(command) {
            warn!("the simulation refused the player's state: {refusal}");
        }
    }

    pub fn preview(&self) -> Option<&Arc<Generator>> {
        self.preview.as_ref()
    }

    /// Shows another generator's land under the same edits, or the world's own again. Nothing of a preview is saved.
    pub fn set_preview(&mut self, preview: Option<Arc<Generator>>) {
        self.preview = preview;
        self.has_new_preview = true;
    }
}

/// Lets a system notice that the world has other content than when it last looked.
#[derive(Default)]
pub struct ContentWatch(Option<Arc<Content>>);

impl ContentWatch {
    /// It is true at the first look too.
    pub fn has_changed(&mut self, content: &Arc<Content>) -> bool {
        self.0.replace(content.clone()).is_none_or(|before| !Arc::ptr_eq(&before, content))
    }
}

/// Another land is on show. The later variants are the greater changes.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WorldSwapped {
    /// A preview has begun or ended, or the packs define other blocks.
    Look,
    /// The land has another recipe or seed.
    Recipe,
    /// It is another world altogether, or another of its lands.
    Whole,
}

impl WorldSwapped {
    /// Reads them all, and gives the greatest change.
    pub fn greatest(swaps: &mut MessageReader<Self>) -> Option<Self> {
        swaps.read().copied().max()
    }
}

/// Asks for the player to be taken to another land, once that can be shown.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cross {
    pub passage: Passage,
    /// Whether they get there by changing size. Otherwise they arrive at normal size.
    pub by_size: bool,
}

/// Blocks have changed.
#[derive(Message)]
pub struct Edited(pub DirtyRegions);

/// The world has other packs.
#[derive(Message)]
pub struct ContentChanged;

type Announcers<'w> = (MessageWriter<'w, WorldSwapped>, MessageWriter<'w, Edited>, MessageWriter<'w, ContentChanged>);

/// Turns the simulation's events into messages, and shows the land that they lead to.
pub fn follow_simulation(mut world: ResMut<CurrentWorld>, (mut swaps, mut edits, mut contents): Announcers<'_>) {
    let world = world.bypass_change_detection();
    let mut swap = std::mem::take(&mut world.has_new_preview).then_some(WorldSwapped::Look);
    let mut has_new_content = false;
    for event in world.simulation.take_events() {
        match event {
            Event::Edited(land, dirty) if land == world.land_id() => _ = edits.write(Edited(dirty)),
            Event::RecipeChanged(land) if land == world.land_id() => swap = Some(WorldSwapped::Recipe),
            Event::BlocksRenewed(land) if land == world.land_id() => {
                // The preview's generator has the old blocks.
                world.preview = None;
                swap = swap.max(Some(WorldSwapped::Look));
            }
            Event::ContentChanged => has_new_content = true,
            Event::Edited(..) | Event::RecipeChanged(_) | Event::BlocksRenewed(_) => {}
        }
    }
    if swap.is_some() || has_new_content {
        let own = world.simulation.snapshot().around(world.player).clone();
        world.shown = world.preview.clone().map_or(own.clone(), |preview| Arc::new(own.with_generator(preview)));
    }
    swaps.write_batch(swap);
    contents.write_batch(has_new_content.then_some(ContentChanged));
}

/// Shows this frame's edits within the frame. Edits that come back after a read error count too: the player may be
/// standing where they are.
fn follow_edits(mut world: ResMut<CurrentWorld>, mut announcers: Announcers<'_>) {
    for key in world.shown.edits().recovered_after(world.recovered) {
        world.recovered += 1;
        announcers.1.write(Edited(DirtyRegions::around(key.voxels())));
    }
    follow_simulation(world, announcers);
}
