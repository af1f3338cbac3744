//! Runs the player's edits: small ones within the frame, large ones and the flow of water on another thread.

use std::{collections::VecDeque, sync::Arc};

use bevy::prelude::*;
use parking_lot::Mutex;

use crate::{
    game::{
        app::{BackgroundTask, GameSystems, TaskError, Toasts},
        input::unpaused,
        world::{CurrentWorld, WorldSwapped},
    },
    voxel::VoxelBox,
    world::{Change, Editor, Land, Model, Progress, Sketch, Stroke, Touched},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<EditQueue>().add_systems(
        Update,
        (
            follow_world.after(GameSystems::World).before(GameSystems::Move),
            (work, flow.run_if(unpaused)).chain().in_set(GameSystems::Edit),
        ),
    );
}

const SECONDS_PER_FLOW: f64 = 0.1;
/// A job that is over sooner than this shows no progress bar.
const QUIET_SECONDS: f32 = 0.25;

/// What a job has to work with.
pub struct EditContext<'a> {
    pub land: &'a Land,
    pub editor: &'a Mutex<Editor>,
    /// It does not return if the job has been cancelled.
    pub progress: Progress<'a>,
}

impl EditContext<'_> {
    pub fn make(&self, change: Change, stroke: Option<Stroke>) -> EditOutcome {
        EditOutcome { touched: self.editor.lock().make(self.land, change, stroke), ..default() }
    }
}

#[derive(Default)]
pub struct EditOutcome {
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
pub enum EditSize {
    /// Done within the frame.
    Small,
    Large,
}

impl EditSize {
    /// Of work on each voxel of a box.
    pub fn of(region: VoxelBox) -> Self {
        if region.volume() <= 4096.0 && region.chunk_count() <= 8.0 { Self::Small } else { Self::Large }
    }
}

type EditJob = Box<dyn FnOnce(&EditContext<'_>) -> Result<EditOutcome, String> + Send + Sync>;

struct RunningEdit {
    doing: &'static str,
    seconds: f32,
    task: BackgroundTask<Result<EditOutcome, String>>,
}

/// Jobs run one at a time, in the order in which they were asked for.
#[derive(Resource, Default)]
pub struct EditQueue {
    editor: Arc<Mutex<Editor>>,
    waiting: VecDeque<(&'static str, EditSize, EditJob)>,
    running: Option<RunningEdit>,
    flowing: BackgroundTask<Result<EditOutcome, String>>,
    stroke: Stroke,
    /// How many chunks an undo and a redo would replace, if there is one.
    pub steps: [Option<usize>; 2],
    /// Whether water and sand stay where they are.
    pub frozen: bool,
    pub clipboard: Option<Arc<Copied>>,
}

impl EditQueue {
    /// `doing` is shown beside the progress bar.
    pub fn order(
        &mut self,
        doing: &'static str,
        size: EditSize,
        job: impl FnOnce(&EditContext<'_>) -> Result<EditOutcome, String> + Send + Sync + 'static,
    ) {
        self.waiting.push_back((doing, size, Box::new(job)));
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
        Some((running.doing, running.task.progress()))
    }

    /// Stops the running job, unless it is already changing the land or a file, and forgets those that wait.
    pub fn cancel(&mut self) {
        self.waiting.clear();
        self.running.iter().for_each(|running| running.task.cancel());
    }

    /// The stroke of a button that is held, or a new one if it has just been `pressed`.
    pub fn stroke(&mut self, pressed: bool) -> Option<Stroke> {
        if pressed {
            self.stroke = self.stroke.next();
        }
        Some(self.stroke)
    }

    fn start(&self, land: &Arc<Land>, job: EditJob) -> BackgroundTask<Result<EditOutcome, String>> {
        let land = land.clone();
        let editor = self.editor.clone();
        BackgroundTask::start_with_progress(move |progress| {
            job(&EditContext { land: &land, editor: &editor, progress })
        })
    }

    fn deliver(
        &mut self,
        result: Result<Result<EditOutcome, String>, TaskError>,
        world: &mut CurrentWorld,
        toasts: &mut Toasts,
    ) {
        match result {
            Err(TaskError::Cancelled) => toasts.say("Cancelled; nothing has changed"),
            Err(TaskError::Panicked) => {
                toasts.error("That failed, through a fault in Orogen. Please report it, with what you were doing")
            }
            Err(error) => toasts.error(error.to_string()),
            Ok(Err(error)) => toasts.error(error),
            Ok(Ok(EditOutcome { touched, copied, message })) => {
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
impl Drop for EditQueue {
    fn drop(&mut self) {
        self.cancel();
        self.running.take().into_iter().for_each(|mut running| drop(running.task.wait()));
    }
}

/// Another world has a history of its own. The clipboard goes along.
fn follow_world(mut queue: ResMut<EditQueue>, mut swaps: MessageReader<WorldSwapped>) {
    if swaps.read().filter(|swap| swap.whole).count() > 0 {
        let mut old = std::mem::take(&mut *queue);
        (queue.clipboard, queue.frozen) = (old.clipboard.take(), old.frozen);
    }
}

fn work(mut queue: ResMut<EditQueue>, mut world: ResMut<CurrentWorld>, mut toasts: ResMut<Toasts>, time: Res<Time>) {
    let queue = &mut *queue;
    queue.running.iter_mut().for_each(|running| running.seconds += time.delta_secs());
    let ran = queue.running.as_mut().and_then(|running| running.task.poll());
    queue.running.take_if(|_| ran.is_some());
    for result in ran.into_iter().chain(queue.flowing.poll()) {
        queue.deliver(result, &mut world, &mut toasts);
    }
    if let Some(mut editor) = queue.editor.try_lock() {
        editor.freeze(queue.frozen);
    }
    while let Some((doing, size, job)) = queue.waiting.pop_front_if(|_| queue.running.is_none()) {
        if size == EditSize::Small {
            let result = job(&EditContext { land: world.land(), editor: &queue.editor, progress: &|_| {} });
            queue.deliver(Ok(result), &mut world, &mut toasts);
        } else {
            let task = queue.start(world.land(), job);
            queue.running = Some(RunningEdit { doing, seconds: 0.0, task });
        }
    }
    if let Some(editor) = queue.editor.try_lock() {
        queue.steps = [editor.history().undo_size(), editor.history().redo_size()];
    }
}

fn flow(mut queue: ResMut<EditQueue>, world: Res<CurrentWorld>, time: Res<Time>, mut wait: Local<f64>) {
    *wait -= time.delta_secs_f64();
    if *wait > 0.0 || queue.is_busy() || queue.flowing.is_running() || queue.editor.lock().is_at_rest() {
        return;
    }
    *wait = SECONDS_PER_FLOW;
    let job =
        |context: &EditContext<'_>| Ok(EditOutcome { touched: context.editor.lock().flow(context.land)?, ..default() });
    queue.flowing = queue.start(world.land(), Box::new(job));
}
