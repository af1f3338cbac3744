//! The land that is being played, and the messages that tell of changes to it.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::app::GameSystems,
    terrain::Generator,
    world::{Land, Touched},
};

pub fn plugin(app: &mut App) {
    app.add_message::<WorldSwapped>()
        .add_message::<Edited>()
        .add_systems(Update, announce_edits.after(GameSystems::Edit).before(GameSystems::Stream));
}

#[derive(Resource)]
pub struct CurrentWorld {
    land: Arc<Land>,
    touched: Vec<Touched>,
}

impl CurrentWorld {
    pub fn new(land: Arc<Land>) -> Self {
        Self { land, touched: Vec::new() }
    }

    pub fn land(&self) -> &Arc<Land> {
        &self.land
    }

    /// Takes another generator, under the same edits.
    pub fn set_generator(&mut self, generator: Arc<Generator>) {
        self.land = Arc::new(Land::new(generator, self.land.edits().clone()));
    }

    /// Shows a change that was just made to the land.
    pub fn show(&mut self, touched: Touched) {
        self.touched.push(touched);
    }
}

/// `CurrentWorld` has another land now.
#[derive(Message, Clone, Copy, Debug)]
pub struct WorldSwapped {
    /// Whether it is another world altogether, and not only another generator.
    pub whole: bool,
}

/// Blocks have changed.
#[derive(Message)]
pub struct Edited(pub Touched);

fn announce_edits(mut world: ResMut<CurrentWorld>, mut edited: MessageWriter<Edited>) {
    edited.write_batch(world.bypass_change_detection().touched.drain(..).map(Edited));
}
