//! Taking the player into a globe or out of one. The other land's view is built unseen, and swapped in whole.

use std::{sync::Arc, time::Duration};

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{
    draft::UnsavedWork,
    entering::{EnterWorld, enter},
};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        building::EditQueue,
        input::Focus,
        life::Fauna,
        player::{EyeGlide, OfPlayer, PlayerComponents, PlayerState},
        settings::Settings,
        view::{LastFrameStats, RoomInSky, RoomTask, draw_room},
        widgets::words::sentence,
        world::{Cross, CurrentWorld, HiddenView, NearGlobes, PhysicsBody, Streaming, TimeOfDay, Viewpoint},
    },
    render::Room,
    simulation::{Command, Passage, Pose, Refusal, Simulation},
    stream::{Miniature, Miniatures, View},
    voxel::{GlobeWindow, Level, VoxelPos, direction},
    world::{Land, Way},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Crossing>()
        .add_systems(Update, (begin, advance).chain().in_set(GameSystems::World).before(enter));
}

/// Whoever is in a globe at this level or a finer one goes into its land. A giant who grows comes out at the second.
const INWARD: i32 = -8;
const OUTWARD: i32 = -4;
/// Seconds after which a view that has no holes will do, however rough.
const PATIENCE: f32 = 6.0;
/// How long the globes in the other land are filled for, before it is shown.
const FILLING: Duration = Duration::from_millis(600);

#[derive(Resource, Default)]
pub struct Crossing {
    under_way: Option<Attempt>,
    /// A globe that the player is in, and whose land could not be made.
    refused: Option<VoxelPos>,
}

struct Attempt {
    asked: Cross,
    /// The world and the way that it was asked for in.
    from: (Arc<Simulation>, Way),
    opening: BackgroundTask<Result<Arrival, Refusal>>,
    arrival: Option<(Arrival, HiddenView)>,
    drawing: RoomTask,
    room: Option<Arc<Room>>,
    seconds: f32,
}

struct Arrival {
    way: Way,
    land: Arc<Land>,
    window: GlobeWindow,
    pose: Pose,
    miniatures: (Miniatures, Vec<Miniature>),
}

impl Crossing {
    /// Whether the player is on the way in, if they are on the way anywhere.
    pub fn leads_in(&self) -> Option<bool> {
        self.under_way.as_ref().map(|attempt| matches!(attempt.asked.passage, Passage::Into(_)))
    }
}

impl Attempt {
    fn start(asked: Cross, world: &CurrentWorld, pose: Pose, detail: f64) -> Self {
        let from = (world.simulation().clone(), world.way().clone());
        let ((simulation, way), left) = (from.clone(), world.land().clone());
        let player = simulation.snapshot().player(world.player()).clone();
        let opening = BackgroundTask::start(move || {
            let (way, globe) = simulation.way_after(&way, asked.passage)?;
            let land = simulation.lands().get(way.land)?;
            let inner = if matches!(asked.passage, Passage::Into(_)) { &land } else { &left };
            let window = GlobeWindow { at: globe, part: inner.shown_part() };
            let pose = match (asked.passage, asked.by_size) {
                (Passage::Into(_), true) => shrunk_into(pose, window, &land),
                (Passage::Into(_), false) if let Some((feet, yaw)) = player.place_in(way.land) => {
                    Pose { yaw, pitch: 0.0, ..pose.moved_into(&land, feet, Level::BLOCK) }
                }
                (Passage::Into(_), false) => pose.arriving(&land),
                (_, by_size) => pose.beside(&land, globe, Level::BLOCK.offset(if by_size { OUTWARD } else { 0 })),
            };
            let view = View { detail, finest: pose.body.level().min(Level::BLOCK), ..View::from(pose.body.eye()) };
            let mut built = Miniatures::default();
            let (shown, _) = built.refine(&land, simulation.lands(), &view, FILLING);
            Ok(Arrival { way, land, window, pose, miniatures: (built, shown) })
        });
        Self { asked, from, opening, arrival: None, drawing: default(), room: None, seconds: 0.0 }
    }

    fn is_by_shrinking(&self) -> bool {
        self.asked.by_size && matches!(self.asked.passage, Passage::Into(_))
    }
}

/// The same place and size, in the terms of the inner land.
fn shrunk_into(pose: Pose, window: GlobeWindow, land: &Land) -> Pose {
    let mut inner =
        pose.moved_into(land, window.inward(pose.body.feet()), pose.body.level().offset(GlobeWindow::LEVELS));
    inner.body.velocity = pose.body.velocity;
    inner
}

fn begin(
    mut crossing: ResMut<Crossing>,
    mut requests: MessageReader<Cross>,
    (world, settings): (Res<CurrentWorld>, Res<Settings>),
    player: OfPlayer<PlayerComponents>,
) {
    let pose = PlayerState::of(*player).pose();
    let at = pose.body.eye().voxel(Level::BLOCK);
    let is_small = pose.body.level().get() <= INWARD;
    let around = (is_small && world.land().block(Level::BLOCK, at).globe().is_some()).then_some(at);
    crossing.refused.take_if(|refused| around != Some(*refused));
    let shrinking = around.map(|globe| Cross { passage: Passage::Into(globe), by_size: true });
    crossing.under_way.take_if(|attempt| {
        let is_here = Arc::ptr_eq(&attempt.from.0, world.simulation()) && attempt.from.1 == *world.way();
        !is_here || attempt.is_by_shrinking() && shrinking != Some(attempt.asked)
    });
    let is_free = crossing.under_way.is_none() && crossing.refused.is_none();
    let asked = requests.read().last().copied().or(shrinking.filter(|_| is_free));
    if let Some(asked) = asked.filter(|&asked| crossing.under_way.as_ref().is_none_or(|it| it.asked != asked)) {
        crossing.under_way = Some(Attempt::start(asked, &world, pose, settings.detail));
    }
}

#[derive(SystemParam)]
struct Surroundings<'w> {
    world: Res<'w, CurrentWorld>,
    settings: Res<'w, Settings>,
    day: Res<'w, TimeOfDay>,
    time: Res<'w, Time<Real>>,
    drawing: Option<Res<'w, LastFrameStats>>,
    queue: Res<'w, EditQueue>,
    focus: Res<'w, Focus>,
    fauna: Res<'w, Fauna>,
    viewpoint: Res<'w, Viewpoint>,
}

fn advance(
    mut crossing: ResMut<Crossing>,
    now: Surroundings<'_>,
    player: OfPlayer<(PlayerComponents, &mut EyeGlide)>,
    (mut streaming, mut room, mut work): (ResMut<Streaming>, ResMut<RoomInSky>, ResMut<UnsavedWork>),
    (mut entries, mut toasts, mut globes): (MessageWriter<EnterWorld>, ResMut<Toasts>, ResMut<NearGlobes>),
) {
    let (player, mut glide) = player.into_inner();
    let Crossing { under_way, refused } = &mut *crossing;
    let Some(attempt) = under_way else { return };
    let mut refuse = |asked: Cross, cause: String| {
        toasts.error(sentence(cause));
        *refused = if let Passage::Into(globe) = asked.passage { Some(globe) } else { None };
    };
    attempt.seconds += now.time.delta_secs();
    match attempt.opening.poll().map(|opened| opened.map_err(sentence)?.map_err(sentence)) {
        Some(Ok(arrival)) => {
            if now.drawing.is_some() {
                attempt.drawing = draw_room(now.world.simulation().lands(), &arrival.way, now.day.0, false);
            }
            let view = HiddenView::new(&arrival.land);
            attempt.arrival = Some((arrival, view));
        }
        Some(Err(cause)) => {
            refuse(attempt.asked, cause);
            return *under_way = None;
        }
        None => {}
    }
    if let Some(Ok(drawn)) = attempt.drawing.poll() {
        attempt.room = drawn;
    }
    let follows = attempt.is_by_shrinking();
    let Some((arrival, hidden)) = &mut attempt.arrival else { return };
    let own = PlayerState::of(player).pose();
    let Pose { body, yaw, pitch, .. } = arrival.pose;
    let (eye, level) = match follows {
        true => (arrival.window.inward(own.body.eye()), own.body.level().offset(GlobeWindow::LEVELS)),
        false => (body.eye(), body.level()),
    };
    let Settings { view: distance, detail, .. } = *now.settings;
    hidden.update(&View { eye, forward: direction(yaw, pitch), distance, detail, finest: level.min(Level::BLOCK) });
    let is_fine = hidden.streamer.is_near_ready() && !attempt.drawing.is_running();
    let is_ready = hidden.streamer.is_covered() && (is_fine || attempt.seconds > PATIENCE);
    if !is_ready || !glide.is_over() || !now.queue.is_idle() || now.focus.is_paused() {
        return;
    }
    let Some(Attempt { asked, arrival: Some((arrival, hidden)), room: drawn, .. }) = under_way.take() else { return };
    let pose = if follows { shrunk_into(own, arrival.window, &arrival.land) } else { arrival.pose };
    now.world.tell(Command::SetKeptAnimals(now.fauna.animals.kept()));
    let entered = match now.world.cross(asked.passage, pose) {
        Ok(entered) => entered,
        Err(refusal) => return refuse(asked, refusal.to_string()),
    };
    if asked.by_size && !follows && arrival.window.part.blocks().contains(now.viewpoint.eye.voxel(Level::BLOCK)) {
        let (eye, scale) = (arrival.window.outward(now.viewpoint.eye), now.viewpoint.scale / GlobeWindow::SCALE);
        *glide = EyeGlide::between(eye, scale, &PhysicsBody(pose.body));
    }
    if entered.land_id() != now.world.land_id() {
        let left = now.world.land().clone();
        rayon::spawn(move || left.forget());
    }
    work.in_other_lands |= work.in_recipe || work.in_land;
    (streaming.next, room.next, globes.next) = (Some(hidden), drawn, Some(arrival.miniatures));
    debug!("crossed to depth {}", entered.way().depth());
    entries.write(EnterWorld(entered));
}
