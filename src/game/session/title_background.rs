//! The living landscape behind the title screen.

use std::{f64::consts::TAU, path::PathBuf, sync::Arc};

use bevy::{math::DVec3, prelude::*};

use super::{entering::EnterWorld, error::SessionError};
use crate::{
    exchange::{Map, MapArea, MapLayer},
    game::{
        app::{BackgroundTask, GameSystems},
        input::{Focus, Panel},
        player::{Facing, OfPlayer},
        view::LoadingFade,
        world::{CurrentWorld, PhysicsBody},
    },
    pack::Content,
    recipe::{DEFAULT_RECIPE, Dials, Reading, Recipe, RecipeError},
    simulation::{Clock, Command, Player, Pose, Simulation},
    terrain::{DEFAULT_SEED, Generator},
    voxel::{Level, WorldPos},
    world::{Land, Origin},
};

pub fn plugin(app: &mut App) {
    let at_title = |focus: Res<Focus>| focus.is_open(Panel::TITLE);
    app.init_resource::<TitleBackground>().add_systems(
        Update,
        (
            change_scenery.run_if(at_title).after(GameSystems::Focus).before(GameSystems::World),
            drift.run_if(at_title).after(GameSystems::World).before(GameSystems::Move),
        ),
    );
}

/// Late enough for long shadows and warm light.
const HOUR: f64 = 16.6;
/// The camera circles this many blocks around its centre, once in this many seconds.
const ORBIT: (f64, f64) = (40.0, 240.0);
/// Blocks between the camera and the highest land under its path.
const CLEARANCE: f64 = 14.0;
/// The camera does not circle over land that is this many blocks above the spawn: a short view would show little.
const HIGHEST: f64 = 160.0;
/// Seconds for which a choice must stay the same before it is built, so that typing a seed does not flicker.
const SETTLING: f64 = 0.35;
const MAP_SIZE: (u32, u32) = (352, 128);

/// A recipe, by name or file, a seed as it was typed, and any dials that have been turned.
#[derive(Clone, Debug, PartialEq)]
pub struct WorldChoice {
    pub recipe: PathBuf,
    pub seed: String,
    /// Without them, the recipe keeps its own.
    pub dials: Option<Dials>,
}

impl Default for WorldChoice {
    fn default() -> Self {
        Self { recipe: DEFAULT_RECIPE.into(), seed: DEFAULT_SEED.into(), dials: None }
    }
}

impl WorldChoice {
    pub fn origin(&self, content: &Arc<Content>) -> Result<Origin, RecipeError> {
        let reading = Reading::of(&self.recipe, content)?;
        let mut wanted =
            Recipe { dials: self.dials.clone().unwrap_or(reading.recipe.dials.clone()), ..reading.recipe.clone() };
        if wanted.own_seed().is_some_and(|own| own != self.seed) {
            // Its start was chosen in the land of its own seed.
            wanted.start = default();
            wanted.seed.clone_from(&self.seed);
        }
        let recipe = if wanted == reading.recipe { reading } else { reading.changed_to(wanted, content)? };
        Ok(Origin { recipe, seed: self.seed.clone(), content: content.clone() })
    }
}

#[derive(Resource, Default)]
pub struct TitleBackground {
    /// What is to be shown.
    pub choice: WorldChoice,
    /// Why it cannot be shown.
    pub problem: Option<SessionError>,
    /// A map of the land on show, until the page for a new world takes it.
    pub map: Option<Map>,
    /// The choice that was last sent to be built.
    ordered: Option<WorldChoice>,
    /// The choice of the last frame, and for how many seconds it has been the same.
    standing: (WorldChoice, f64),
    task: BackgroundTask<Result<(Arc<Land>, Orbit), SessionError>>,
    map_task: BackgroundTask<Map>,
    orbit: Option<Orbit>,
    seconds: f64,
}

#[derive(Clone, Copy)]
struct Orbit {
    centre: DVec3,
    /// In blocks.
    radius: f64,
    yaw: f64,
    pitch: f64,
}

impl Orbit {
    /// Over the spawn, and looking the same way. Where the sky is far or there is none, it only turns on the spot.
    fn over(generator: &Generator) -> Self {
        let spawn = generator.spawn();
        let still = Self { centre: spawn.feet.0, radius: 0.0, yaw: spawn.yaw, pitch: 0.0 };
        let orbit = Self { radius: ORBIT.0, pitch: -7.0, ..still };
        let column = |step: u8| orbit.place(f64::from(step) / 24.0).voxel(Level::BLOCK).chunk(Level::BLOCK);
        let top = (0..24).map(|step| generator.heights(column(step)).top).fold(spawn.feet.0.y, f64::max);
        if top - spawn.feet.0.y < HIGHEST {
            Self { centre: orbit.centre.with_y(top + CLEARANCE), ..orbit }
        } else {
            still
        }
    }

    /// It starts behind the centre, moving across the view.
    fn place(&self, turns: f64) -> WorldPos {
        let angle = self.yaw.to_radians() + turns * TAU;
        WorldPos(self.centre + DVec3::new(-angle.sin(), 0.0, angle.cos()) * self.radius)
    }
}

fn draw_map(land: &Land, centre: DVec3) -> Map {
    let generator = land.generator();
    let metres_a_pixel = if generator.sight().is_some() { 1.0 } else { 8.0 };
    let level = Level::BLOCK.offset((metres_a_pixel / generator.recipe().block_size).log2().round() as i32);
    Map::draw(land, MapArea::around([centre.x, centre.z], MAP_SIZE, level), MapLayer::Colour, &|| {})
}

fn change_scenery(
    mut background: ResMut<TitleBackground>,
    mut entries: MessageWriter<EnterWorld>,
    mut fade: ResMut<LoadingFade>,
    (time, focus, world): (Res<Time<Real>>, Res<Focus>, Res<CurrentWorld>),
) {
    let background = &mut *background;
    let stood =
        if background.standing.0 == background.choice { background.standing.1 + time.delta_secs_f64() } else { 0.0 };
    background.standing = (background.choice.clone(), stood);
    let is_due = background.ordered.as_ref().is_none_or(|ordered| *ordered != background.choice && stood > SETTLING);
    if is_due && !background.task.is_running() {
        let choice = background.ordered.insert(background.choice.clone()).clone();
        let content = world.content().clone();
        background.task = BackgroundTask::start(move || {
            let land = Land::new(choice.origin(&content)?.generator()?, Arc::default());
            let orbit = Orbit::over(land.generator());
            Ok((Arc::new(land), orbit))
        });
    }
    match background.task.poll_flattened() {
        // The packs were changed while it was made.
        Some(Ok((land, _))) if !Arc::ptr_eq(land.content(), world.content()) => background.ordered = None,
        Some(Ok((land, orbit))) => {
            let camera = Player::new(Pose::at(orbit.place(0.0), Level::BLOCK, land.generator()));
            let scenery = CurrentWorld::join(Simulation::new(land.clone()), camera);
            scenery.tell(Command::SetClock(Clock { hour: HOUR, ..default() }));
            entries.write(EnterWorld(scenery));
            background.orbit = Some(orbit);
            background.seconds = 0.0;
            background.problem = None;
            if focus.is_open(Panel::NEW_WORLD) {
                background.map_task = BackgroundTask::start(move || draw_map(&land, orbit.centre));
            }
            fade.cover();
        }
        Some(Err(problem)) => background.problem = Some(problem),
        None if background.orbit.is_none() => fade.cover(),
        None => {}
    }
    if let Some(map) = background.map_task.poll() {
        background.map = map.ok();
    }
}

fn drift(
    mut background: ResMut<TitleBackground>,
    player: OfPlayer<(&mut PhysicsBody, &mut Facing)>,
    world: Res<CurrentWorld>,
    time: Res<Time>,
) {
    let Some(orbit) = background.orbit else { return };
    background.seconds += time.delta_secs_f64();
    let turns = background.seconds / ORBIT.1;
    let (mut body, mut facing) = player.into_inner();
    body.0 = Pose::at(orbit.place(turns), Level::BLOCK, world.land().generator()).body;
    *facing = Facing::new(orbit.yaw + (turns * TAU).sin() * 30.0, orbit.pitch);
    body.flying = true;
    body.no_clip = true;
}
