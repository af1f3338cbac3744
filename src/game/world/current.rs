//! The land that is being played, and the messages that tell of changes to it.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::app::GameSystems,
    pack::Content,
    terrain::Generator,
    world::{DirtyRegions, Land},
};

pub fn plugin(app: &mut App) {
    app.add_message::<WorldSwapped>()
        .add_message::<Edited>()
        .add_systems(Update, announce_edits.after(GameSystems::Edit).before(GameSystems::Stream));
}

#[derive(Resource)]
pub struct CurrentWorld {
    land: Arc<Land>,
    dirty: Vec<DirtyRegions>,
    /// How many chunks of edits have been announced as read again after an error.
    recovered: usize,
}

impl CurrentWorld {
    pub fn new(land: Arc<Land>) -> Self {
        Self { land, dirty: Vec::new(), recovered: 0 }
    }

    pub fn land(&self) -> &Arc<Land> {
        &self.land
    }

    pub fn content(&self) -> &Arc<Content> {
        self.land.content()
    }

    /// Takes another generator, under the same edits and with the same content.
    pub fn set_generator(&mut self, generator: Arc<Generator>) {
        self.land = Arc::new(Land::new(generator, self.land.edits().clone()).with_content(self.content().clone()));
    }

    /// Takes other content. If its blocks differ, the land needs a new generator too.
    pub fn set_content(&mut self, content: Arc<Content>) {
        self.land = Arc::new(self.land.with_content(content));
    }

    /// Shows a change that was just made to the land.
    pub fn show(&mut self, dirty: DirtyRegions) {
        self.dirty.push(dirty);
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

/// `CurrentWorld` has another land now.
#[derive(Message, Clone, Copy, Debug)]
pub struct WorldSwapped {
    /// Whether it is another world altogether, and not only another generator.
    pub whole: bool,
}

impl WorldSwapped {
    /// Reads them all. Nothing if there is none, or else whether any is `whole`.
    pub fn greatest(swaps: &mut MessageReader<Self>) -> Option<bool> {
        swaps.read().map(|swap| swap.whole).max()
    }
}

/// Blocks have changed.
#[derive(Message)]
pub struct Edited(pub DirtyRegions);

/// Edits that come back after a read error count too: the player may be standing where they are.
fn announce_edits(mut world: ResMut<CurrentWorld>, mut edited: MessageWriter<Edited>) {
    let world = world.bypass_change_detection();
    for key in world.land.edits().recovered_after(world.recovered) {
        world.recovered += 1;
        world.show(DirtyRegions::around(key.voxels()));
    }
    edited.write_batch(world.dirty.drain(..).map(Edited));
}
