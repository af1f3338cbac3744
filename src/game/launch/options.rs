//! How a game starts.

use std::{path::PathBuf, sync::Arc};

use crate::{
    game::world::CurrentWorld,
    pack::Pack,
    simulation::{Player, Pose, Simulation},
    voxel::{Level, WorldPos},
    world::{Land, SavedWorld, Way},
};

/// How a game starts. What is left out comes from the world and the settings.
pub struct Launch {
    pub land: Arc<Land>,
    /// The saved world whose land that is.
    pub world: Option<Arc<SavedWorld>>,
    /// The globes to begin inside, and the land there.
    pub inside: Option<(Way, Arc<Land>)>,
    /// Packs that join any saved world that is opened, as those of the command line do.
    pub extra_packs: Vec<Arc<Pack>>,
    /// The file that its recipe was read from, for the lab to follow and to save to.
    pub recipe_file: Option<PathBuf>,
    /// Whether to begin at the title screen, which soon brings a land of its own.
    pub title: bool,
    /// Where the feet are.
    pub at: Option<WorldPos>,
    /// Yaw and pitch, in degrees.
    pub look: Option<(f64, f64)>,
    pub fly: bool,
    /// The view distance, in blocks.
    pub view: Option<f64>,
    /// The window's size, in logical pixels.
    pub size: Option<(u32, u32)>,
}

impl Launch {
    pub fn new(land: Arc<Land>) -> Self {
        Self {
            land,
            world: None,
            inside: None,
            extra_packs: Vec::new(),
            recipe_file: None,
            title: false,
            at: None,
            look: None,
            fly: false,
            view: None,
            size: None,
        }
    }

    /// Starts the world's simulation, and puts the player in it.
    pub(super) fn join(&self) -> CurrentWorld {
        let simulation = self.world.clone().map_or_else(|| Simulation::new(self.land.clone()), Simulation::open);
        let (way, land) = self.inside.clone().unwrap_or((Way::default(), self.land.clone()));
        let at = self.at.or(self.title.then(WorldPos::default));
        let arrival = || Pose::at(WorldPos::default(), Level::BLOCK, land.generator()).arriving(&land);
        let placed = at.map(|at| Pose::at(at, Level::BLOCK, land.generator()));
        let saved = simulation.saved_player();
        let is_there = saved.as_ref().is_some_and(|player| self.inside.is_none() || player.way == way);
        let placed = placed.or_else(|| (self.inside.is_some() && !is_there).then(arrival));
        let mut player =
            saved.unwrap_or_else(|| Player::new(placed.unwrap_or_else(|| Pose::spawned(land.generator()))));
        if let Some(pose) = placed {
            player.go(way, pose);
        }
        let pose = &mut player.pose;
        if let Some((yaw, pitch)) = self.look {
            pose.yaw = yaw;
            pose.pitch = pitch;
        }
        pose.body.flying |= self.fly || self.title;
        pose.body.no_clip |= self.title;
        CurrentWorld::join(simulation, player)
    }
}
