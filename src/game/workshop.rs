//! Runs the player's edits: small ones within the frame, large ones and the flow of water on another thread.

use std::{
    collections::VecDeque,
    panic,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU32, Ordering},
    },
    thread::JoinHandle,
};

use bevy::prelude::*;
use parking_lot::Mutex;

use super::{
    GameSystems,
    focus::unpaused,
    toasts::Toasts,
    world::{CurrentWorld, WorldSwapped},
};
use crate::{
    voxel::VoxelBox,
    world::{Change, Editor, Land, Model, Progress, Sketch, Stroke, Touched},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Workshop>().add_systems(
        Update,
        (
            follow_world.after(GameSystems::World).before(GameSystems::Move),
            (work, flow.run_if(unpaused)).chain().in_set(GameSystems::Work),
        ),
    );
}

const SECONDS_PER_FLOW: f64 = 0.1;
/// A job that is over sooner than this shows no progress bar.
const QUIET_SECONDS: f32 = 0.25;

/// What a job has to work with.
pub struct Bench<'a> {
    pub land: &'a Land,
    pub editor: &'a Mutex<Editor>,
    /// It does not return if the job has been cancelled.
    pub progress: Progress<'a>,
}

impl Bench<'_> {
    pub fn make(&self, change: Change, stroke: Option<Stroke>) -> Outcome {
        Outcome { touched: self.editor.lock().make(self.land, change, stroke), ..default() }
    }
}

#[derive(Default)]
pub struct Outcome {
    pub touched: Touched,
    pub copied: Option<Arc<Copied>>,
    pub message: Option<String>,
}

/// What can be pasted.
pub struct Copied {
    pub model: Model,
    pub sketch: Sketch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// Done within the frame.
    Small,
    Large,
}

impl Size {
    /// Of work on each voxel of a box.
    pub fn of(region: VoxelBox) -> Self {
        if region.volume() <= 4096.0 && region.chunk_count() <= 8.0 { Self::Small } else { Self::Large }
    }
}

type Task = Box<dyn FnOnce(&Bench<'_>) -> Result<Outcome, String> + Send + Sync>;

#[derive(Default)]
struct Signals {
    /// The share that is done, as the bits of an `f32`.
    done: AtomicU32,
    cancelled: AtomicBool,
}

struct Running {
    doing: &'static str,
    seconds: f32,
    signals: Arc<Signals>,
    thread: JoinHandle<Result<Outcome, String>>,
}

/// Jobs run one at a time, in the order in which they were asked for.
#[derive(Resource, Default)]
pub struct Workshop {
    editor: Arc<Mutex<Editor>>,
    waiting: VecDeque<(&'static str, Size, Task)>,
    running: Option<Running>,
    flowing: Option<JoinHandle<Result<Outcome, String>>>,
    stroke: Stroke,
    /// How many chunks an undo and a redo would replace, if there is one.
    pub steps: [Option<usize>; 2],
    /// Whether water and sand stay where they are.
    pub frozen: bool,
    pub clipboard: Option<Arc<Copied>>,
}

impl Workshop {
    /// `doing` is shown beside the progress bar.
    pub fn order(
        &mut self,
        doing: &'static str,
        size: Size,
        task: impl FnOnce(&Bench<'_>) -> Result<Outcome, String> + Send + Sync + 'static,
    ) {
        self.waiting.push_back((doing, size, Box::new(task)));
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_idle(&self) -> bool {
        !self.is_busy() && self.waiting.is_empty()
    }

    /// What a long job is doing, and the share of it that is done.
    pub fn progress(&self) -> Option<(&'static str, f32)> {
        let running = self.running.as_ref().filter(|running| running.seconds > QUIET_SECONDS)?;
        Some((running.doing, f32::from_bits(running.signals.done.load(Ordering::Relaxed))))
    }

    /// Stops the running job, unless it is already changing the land or a file, and forgets those that wait.
    pub fn cancel(&mut self) {
        self.waiting.clear();
        self.running.iter().for_each(|running| running.signals.cancelled.store(true, Ordering::Relaxed));
    }

    /// The stroke of a button that is held, or a new one if it has just been `pressed`.
    pub fn stroke(&mut self, pressed: bool) -> Option<Stroke> {
        if pressed {
            self.stroke = self.stroke.next();
        }
        Some(self.stroke)
    }

    fn spawn(&self, land: &Arc<Land>, signals: Arc<Signals>, task: Task) -> JoinHandle<Result<Outcome, String>> {
        let (land, editor) = (land.clone(), self.editor.clone());
        std::thread::spawn(move || {
            let progress = |share: f64| {
                signals.done.fetch_max((share as f32).to_bits(), Ordering::Relaxed);
                if signals.cancelled.load(Ordering::Relaxed) {
                    // This leaves the parallel loops at once, and unlike a panic it prints nothing.
                    panic::resume_unwind(Box::new(Cancelled));
                }
            };
            task(&Bench { land: &land, editor: &editor, progress: &progress })
        })
    }

    fn deliver(&mut self, result: Result<Outcome, String>, world: &mut CurrentWorld, toasts: &mut Toasts) {
        match result {
            Err(error) => toasts.error(error),
            Ok(Outcome { touched, copied, message }) => {
                if !touched.is_empty() {
                    world.show(touched);
                }
                self.clipboard = copied.or(self.clipboard.take());
                message.into_iter().for_each(|message| toasts.say(message));
            }
        }
    }
}

/// An export that was cut off by the end of the process would leave its unfinished file behind.
impl Drop for Workshop {
    fn drop(&mut self) {
        self.cancel();
        self.running.take().into_iter().for_each(|running| drop(running.thread.join()));
    }
}

struct Cancelled;

fn join(thread: JoinHandle<Result<Outcome, String>>) -> Result<Outcome, String> {
    thread.join().unwrap_or_else(|cause| match cause.is::<Cancelled>() {
        true => Ok(Outcome { message: Some("Cancelled; nothing has changed".into()), ..default() }),
        false => Err("That failed, through a fault in Orogen. Please report it, with what you were doing".into()),
    })
}

/// Another world has a history of its own. The clipboard goes along.
fn follow_world(mut workshop: ResMut<Workshop>, mut swaps: MessageReader<WorldSwapped>) {
    if swaps.read().filter(|swap| swap.whole).count() > 0 {
        let mut old = std::mem::take(&mut *workshop);
        (workshop.clipboard, workshop.frozen) = (old.clipboard.take(), old.frozen);
    }
}

fn work(mut workshop: ResMut<Workshop>, mut world: ResMut<CurrentWorld>, mut toasts: ResMut<Toasts>, time: Res<Time>) {
    let workshop = &mut *workshop;
    workshop.running.iter_mut().for_each(|running| running.seconds += time.delta_secs());
    let ran = workshop.running.take_if(|running| running.thread.is_finished()).map(|running| running.thread);
    for thread in ran.into_iter().chain(workshop.flowing.take_if(|thread| thread.is_finished())) {
        workshop.deliver(join(thread), &mut world, &mut toasts);
    }
    if let Some(mut editor) = workshop.editor.try_lock() {
        editor.freeze(workshop.frozen);
    }
    while let Some((doing, size, task)) = workshop.waiting.pop_front_if(|_| workshop.running.is_none()) {
        if size == Size::Small {
            let result = task(&Bench { land: world.land(), editor: &workshop.editor, progress: &|_| {} });
            workshop.deliver(result, &mut world, &mut toasts);
        } else {
            let signals = Arc::<Signals>::default();
            let thread = workshop.spawn(world.land(), signals.clone(), task);
            workshop.running = Some(Running { doing, seconds: 0.0, signals, thread });
        }
    }
    if let Some(editor) = workshop.editor.try_lock() {
        workshop.steps = [editor.history().undo_size(), editor.history().redo_size()];
    }
}

fn flow(mut workshop: ResMut<Workshop>, world: Res<CurrentWorld>, time: Res<Time>, mut wait: Local<f64>) {
    *wait -= time.delta_secs_f64();
    if *wait > 0.0 || workshop.is_busy() || workshop.flowing.is_some() || workshop.editor.lock().is_at_rest() {
        return;
    }
    *wait = SECONDS_PER_FLOW;
    let task = |bench: &Bench<'_>| Ok(Outcome { touched: bench.editor.lock().flow(bench.land)?, ..default() });
    workshop.flowing = Some(workshop.spawn(world.land(), Arc::default(), Box::new(task)));
}
