//! Runs the player's edits: small ones within the frame, large ones on another thread.

use std::{collections::VecDeque, sync::Arc};

use bevy::prelude::*;

use super::job::{BuildError, BuildJob, BuildReport, Copied};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, PlaySound, TaskError, Toasts},
        widgets::words::sentence,
        world::{ContentWatch, CurrentWorld, WorldSwapped},
    },
    simulation::Refusal,
    voxel::VoxelBox,
    world::{AnimalChange, HistorySize, Stroke, Symmetry, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<EditQueue>().add_systems(
        Update,
        (
            follow_world.after(GameSystems::World).before(GameSystems::Move),
            (work, make_sound).chain().in_set(GameSystems::Edit),
        ),
    );
}

/// A brush that dabs in every frame is heard no more often than this.
const SECONDS_PER_SOUND: f64 = 0.13;
/// A job that is over sooner than this shows no progress bar.
const QUIET_SECONDS: f32 = 0.25;
/// Work on each voxel of a box up to this size is done within the frame.
const SMALL_VOXELS: f64 = 4096.0;
const SMALL_CHUNKS: f64 = 8.0;
/// An undo or a redo of up to this many chunks is done within the frame.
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
    waiting: VecDeque<BuildJob>,
    running: Option<RunningJob>,
    stroke: Stroke,
    pub history: HistorySize,
    /// Whether water and sand stay where they are.
    pub frozen: bool,
    /// What the simulation was last told of `frozen`.
    sent_frozen: bool,
    pub clipboard: Option<Copied>,
    pub symmetry: Symmetry,
    /// What undoing and redoing have left to be done to the animals.
    pub animal_changes: Vec<AnimalChange>,
    /// The boxes of a move or a stack that was not made, so that the selection can go back.
    pub failed_shift: Option<[VoxelBox; 2]>,
    /// Those of the latest job, if it is one.
    shift: Option<[VoxelBox; 2]>,
    /// The content whose blocks the clipboard holds.
    content: ContentWatch,
    /// The sound of this frame's last edit.
    sound: Option<PlaySound>,
}

impl EditQueue {
    pub fn push(&mut self, job: BuildJob) {
        self.waiting.push_back(job);
    }

    /// Its mirror images follow it, and are undone with it.
    pub fn push_edit(&mut self, edit: WorldEdit) {
        let images = self.symmetry.images(&edit);
        let stroke = (!edit.has_stroke() && !images.is_empty()).then(|| self.stroke(true)).flatten();
        for edit in [edit].into_iter().chain(images) {
            self.push(BuildJob::Edit(match stroke {
                Some(stroke) => WorldEdit::InStroke(edit.into(), stroke),
                None => edit,
            }));
        }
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

    /// Whether the job that is next can be done within a frame.
    fn is_small(&self, job: &BuildJob) -> bool {
        match job {
            BuildJob::Edit(WorldEdit::Undo) => self.history.undo.is_none_or(|chunks| chunks <= SMALL_UNDO),
            BuildJob::Edit(WorldEdit::Redo) => self.history.redo.is_none_or(|chunks| chunks <= SMALL_UNDO),
            // A whole village may grow from one voxel.
            BuildJob::Edit(WorldEdit::Plant { .. }) => false,
            BuildJob::Edit(edit) => edit
                .region()
                .is_none_or(|region| region.volume() <= SMALL_VOXELS && region.chunk_count() <= SMALL_CHUNKS),
            BuildJob::Record(_) => true,
            BuildJob::Import { .. } | BuildJob::Export { .. } => false,
        }
    }

    fn deliver(&mut self, result: Result<Result<BuildReport, BuildError>, TaskError>, toasts: &mut Toasts) {
        self.failed_shift = self.shift.filter(|_| !matches!(result, Ok(Ok(_)))).or(self.failed_shift);
        match result {
            Ok(Ok(BuildReport { copied, messages, sound, animals })) => {
                self.animal_changes.extend(animals);
                self.sound = sound.or(self.sound.take());
                self.clipboard = copied.or(self.clipboard.take());
                for message in messages {
                    toasts.say(message);
                }
            }
            // The player can see who is in the way.
            Ok(Err(BuildError::Refused(Refusal::InsideABody))) => {}
            Ok(Err(error)) => toasts.error(sentence(error)),
            Err(TaskError::Cancelled) => toasts.say("Cancelled; nothing has changed"),
            Err(TaskError::Panicked) => {
                toasts.error("That failed, through a fault in Orogen. Please report it, with what you were doing")
            }
            Err(error) => toasts.error(sentence(error)),
        }
    }

    fn measure_history(&mut self, world: &CurrentWorld) {
        self.history = world.simulation().history_size(world.player()).unwrap_or(self.history);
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
    if WorldSwapped::greatest(&mut swaps) == Some(WorldSwapped::Whole) {
        let mut old = std::mem::take(&mut *queue);
        queue.clipboard = old.clipboard.take();
        queue.frozen = old.frozen;
    }
}

fn work(mut queue: ResMut<EditQueue>, world: Res<CurrentWorld>, mut toasts: ResMut<Toasts>, time: Res<Time>) {
    let queue = &mut *queue;
    if let Some(running) = &mut queue.running {
        running.seconds += time.delta_secs();
    }
    if let Some(result) = queue.running.as_mut().and_then(|running| running.task.poll()) {
        queue.running = None;
        queue.deliver(result, &mut toasts);
    }
    queue.measure_history(&world);
    if queue.running.is_none()
        && queue.content.has_changed(world.content())
        && let Some(copied) = &mut queue.clipboard
        && let Some(model) = copied.model.renewed(world.land().blocks())
    {
        copied.model = Arc::new(model);
    }
    if !queue.is_busy() && queue.sent_frozen != queue.frozen {
        queue.sent_frozen = queue.frozen;
        queue.waiting.push_front(BuildJob::Edit(WorldEdit::Freeze(queue.frozen)));
    }
    while let Some(job) = queue.waiting.pop_front_if(|_| queue.running.is_none()) {
        queue.shift = if let BuildJob::Edit(edit) = &job { edit.shift() } else { None };
        if queue.is_small(&job) {
            queue.deliver(Ok(job.run(&world, &|_| Ok(()))), &mut toasts);
            queue.measure_history(&world);
        } else {
            let label = job.label();
            let world = world.clone();
            let task = BackgroundTask::start_with_progress(move |progress| job.run(&world, progress));
            queue.running = Some(RunningJob { label, seconds: 0.0, task });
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
