//! Runs the player's edits: small ones within the frame, large ones and the flow of water on another thread.

use std::{collections::VecDeque, sync::Arc};

use bevy::prelude::*;
use parking_lot::Mutex;

use super::job::{BuildError, BuildJob, BuildReport, Copied};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, PlaySound, TaskError, Toasts},
        input::unpaused,
        widgets::words::sentence,
        world::{ContentWatch, CurrentWorld, WorldSwapped},
    },
    world::{AnimalChange, EditSession, Land, Stroke, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<EditQueue>().add_systems(
        Update,
        (
            follow_world.after(GameSystems::World).before(GameSystems::Move),
            (work, make_sound, flow.run_if(unpaused)).chain().in_set(GameSystems::Edit),
        ),
    );
}

const SECONDS_PER_FLOW: f64 = 0.1;
/// A brush that dabs in every frame is heard no more often than this.
const SECONDS_PER_SOUND: f64 = 0.13;
/// A job that is over sooner than this shows no progress bar.
const QUIET_SECONDS: f32 = 0.25;
/// Work on each voxel of a box up to this size is done within the frame.
const SMALL_VOXELS: f64 = 4096.0;
const SMALL_CHUNKS: f64 = 8.0;
/// So is an undo or a redo of up to so many chunks.
const SMALL_UNDO: usize = 128;

type BuildTask = BackgroundTask<Result<BuildReport, BuildError>>;

struct RunningJob {
    label: &'static str,
    seconds: f32,
    task: BuildTask,
}

/// Jobs run one at a time, in the order in which they were asked for.
#[derive(Resource, Default)]
pub struct EditQueue {
    session: Arc<Mutex<EditSession>>,
    waiting: VecDeque<BuildJob>,
    running: Option<RunningJob>,
    flowing: BuildTask,
    stroke: Stroke,
    /// How many chunks an undo would replace, if there is anything to undo.
    pub undo_size: Option<usize>,
    pub redo_size: Option<usize>,
    /// Whether water and sand stay where they are.
    pub frozen: bool,
    /// What the session was last told of that.
    session_frozen: bool,
    pub clipboard: Option<Copied>,
    /// What undoing and redoing have left to be done to the animals.
    pub animal_changes: Vec<AnimalChange>,
    /// The content whose blocks the history and the clipboard hold.
    content: ContentWatch,
    /// That of the last edit in this frame.
    sound: Option<PlaySound>,
}

impl EditQueue {
    pub fn push(&mut self, job: BuildJob) {
        self.waiting.push_back(job);
    }

    pub fn push_edit(&mut self, edit: WorldEdit) {
        self.push(BuildJob::Edit(edit));
    }

    /// Lets what has just been done with an animal be undone.
    pub fn record_animal(&mut self, change: AnimalChange) {
        self.push(BuildJob::Record(change));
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
        Some((running.label, running.task.progress()))
    }

    /// Stops the running job, unless it is already changing the land or a file, and forgets those that wait.
    pub fn cancel(&mut self) {
        self.waiting.clear();
        if let Some(running) = &self.running {
            running.task.cancel();
        }
    }

    /// The stroke of a button that is held, or a new one if it has just been `pressed`.
    pub fn stroke(&mut self, pressed: bool) -> Option<Stroke> {
        if pressed {
            self.stroke = self.stroke.next();
        }
        Some(self.stroke)
    }

    /// While a test holds this lock, no edit can end.
    #[cfg(test)]
    pub fn session(&self) -> Arc<Mutex<EditSession>> {
        self.session.clone()
    }

    /// Whether the job that is next can be done within a frame.
    fn is_small(&self, job: &BuildJob) -> bool {
        match job {
            BuildJob::Edit(WorldEdit::Undo) => self.undo_size.is_none_or(|chunks| chunks <= SMALL_UNDO),
            BuildJob::Edit(WorldEdit::Redo) => self.redo_size.is_none_or(|chunks| chunks <= SMALL_UNDO),
            BuildJob::Edit(edit) => edit
                .region()
                .is_none_or(|region| region.volume() <= SMALL_VOXELS && region.chunk_count() <= SMALL_CHUNKS),
            BuildJob::Record(_) => true,
            BuildJob::Import { .. } | BuildJob::Export { .. } => false,
        }
    }

    fn start(&self, job: BuildJob, land: &Arc<Land>) -> BuildTask {
        let land = land.clone();
        let session = self.session.clone();
        BackgroundTask::start_with_progress(move |progress| job.run(&land, &session, progress))
    }

    fn deliver(
        &mut self,
        result: Result<Result<BuildReport, BuildError>, TaskError>,
        world: &mut CurrentWorld,
        toasts: &mut Toasts,
    ) {
        match result {
            Ok(Ok(BuildReport { dirty, copied, messages, sound, animals })) => {
                self.animal_changes.extend(animals);
                if !dirty.is_empty() {
                    self.sound = sound.or(self.sound.take());
                    world.show(dirty);
                }
                self.clipboard = copied.or(self.clipboard.take());
                for message in messages {
                    toasts.say(message);
                }
            }
            Ok(Err(error)) => toasts.error(sentence(error)),
            Err(TaskError::Cancelled) => toasts.say("Cancelled; nothing has changed"),
            Err(TaskError::Panicked) => {
                toasts.error("That failed, through a fault in Orogen. Please report it, with what you were doing")
            }
            Err(error) => toasts.error(sentence(error)),
        }
        self.measure_history();
    }

    fn measure_history(&mut self) {
        if let Some(session) = self.session.try_lock() {
            self.undo_size = session.history().undo_size();
            self.redo_size = session.history().redo_size();
        }
    }
}

/// Waits for the running job to stop. An export cut off by the end of the process would leave a partial file behind.
impl Drop for EditQueue {
    fn drop(&mut self) {
        self.cancel();
        if let Some(running) = &mut self.running {
            running.task.wait();
        }
    }
}

/// Another world has a history of its own. The clipboard goes along.
fn follow_world(mut queue: ResMut<EditQueue>, mut swaps: MessageReader<WorldSwapped>) {
    if WorldSwapped::greatest(&mut swaps) == Some(true) {
        let mut old = std::mem::take(&mut *queue);
        queue.clipboard = old.clipboard.take();
        queue.frozen = old.frozen;
    }
}

fn work(mut queue: ResMut<EditQueue>, mut world: ResMut<CurrentWorld>, mut toasts: ResMut<Toasts>, time: Res<Time>) {
    let queue = &mut *queue;
    if let Some(running) = &mut queue.running {
        running.seconds += time.delta_secs();
    }
    let ran = queue.running.as_mut().and_then(|running| running.task.poll());
    queue.running.take_if(|_| ran.is_some());
    for result in ran.into_iter().chain(queue.flowing.poll()) {
        queue.deliver(result, &mut world, &mut toasts);
    }
    if queue.running.is_none() && queue.content.has_changed(world.content()) {
        queue.session.lock().renew_blocks(world.land().blocks());
        if let Some(copied) = &mut queue.clipboard
            && let Some(model) = copied.model.renewed(world.land().blocks())
        {
            copied.model = Arc::new(model);
        }
    }
    if !queue.is_busy() && queue.session_frozen != queue.frozen {
        queue.session_frozen = queue.frozen;
        queue.waiting.push_front(BuildJob::Edit(WorldEdit::Freeze(queue.frozen)));
    }
    while let Some(job) = queue.waiting.pop_front_if(|_| queue.running.is_none()) {
        if queue.is_small(&job) {
            let result = job.run(world.land(), &queue.session, &|_| Ok(()));
            queue.deliver(Ok(result), &mut world, &mut toasts);
        } else {
            queue.running = Some(RunningJob { label: job.label(), seconds: 0.0, task: queue.start(job, world.land()) });
        }
    }
}

fn make_sound(
    mut queue: ResMut<EditQueue>,
    mut sounds: MessageWriter<PlaySound>,
    time: Res<Time>,
    mut due: Local<f64>,
) {
    if let Some(sound) = queue.sound.take().filter(|_| time.elapsed_secs_f64() >= *due) {
        *due = time.elapsed_secs_f64() + SECONDS_PER_SOUND;
        sounds.write(sound);
    }
}

fn flow(mut queue: ResMut<EditQueue>, world: Res<CurrentWorld>, time: Res<Time>, mut wait: Local<f64>) {
    *wait -= time.delta_secs_f64();
    if *wait > 0.0 || queue.is_busy() || queue.flowing.is_running() || queue.session.lock().is_at_rest(world.land()) {
        return;
    }
    *wait = SECONDS_PER_FLOW;
    let land = world.land().clone();
    let session = queue.session.clone();
    queue.flowing = BackgroundTask::routine(move || BuildJob::Edit(WorldEdit::Flow).run(&land, &session, &|_| Ok(())));
}
