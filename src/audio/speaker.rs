//! The two threads that make sound: one synthesises clips, and one feeds the device. Neither ever holds up a frame.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
        mpsc::{self, Receiver, RecvTimeoutError, SyncSender},
    },
    thread,
    time::{Duration, Instant},
};

use kira::backend::Renderer;
use parking_lot::Mutex;

use super::{Mix, Mixer, Play, device};
use crate::field::Seed;
use crate::sound::Recordings;

const TICK: Duration = Duration::from_millis(100);
/// How long a muted mix is still played, so that it fades out before the device is let go.
const FADE_OUT: Duration = Duration::from_millis(600);
/// How long to wait before trying a missing device again.
const RETRY: Duration = Duration::from_secs(1);
/// Past this many waiting orders, new ones are dropped.
const BACKLOG: usize = 64;

enum Order {
    Mix(Mix),
    Play(Play),
}

#[derive(Default)]
struct Status {
    is_wanted: AtomicBool,
    is_connected: AtomicBool,
    has_ended: AtomicBool,
    playing: AtomicUsize,
    recordings: Mutex<Option<Recordings>>,
}

/// Plays on the default device, whenever there is one and the master volume is above 0. Dropping it ends its threads.
pub struct Speaker {
    orders: SyncSender<Order>,
    status: Arc<Status>,
}

impl Speaker {
    /// If a thread cannot be started, it stays silent.
    pub fn start(seed: Seed) -> Self {
        let (orders, received) = mpsc::sync_channel(BACKLOG);
        let status = Arc::<Status>::default();
        let (mixer, renderer) = Mixer::new(seed);
        let [for_mixer, for_device] = [status.clone(), status.clone()];
        _ = thread::Builder::new().name("sound clips".into()).spawn(move || follow(mixer, &received, &for_mixer));
        _ = thread::Builder::new().name("sound device".into()).spawn(move || feed(renderer, &for_device));
        Self { orders, status }
    }

    pub fn set(&self, mix: Mix) {
        _ = self.orders.try_send(Order::Mix(mix));
    }

    pub fn play(&self, play: Play) {
        _ = self.orders.try_send(Order::Play(play));
    }

    pub fn set_recordings(&self, recordings: Recordings) {
        *self.status.recordings.lock() = Some(recordings);
    }

    pub fn is_connected(&self) -> bool {
        self.status.is_connected.load(Relaxed)
    }

    /// How many sounds are playing.
    pub fn playing(&self) -> usize {
        self.status.playing.load(Relaxed)
    }
}

fn follow(mut mixer: Mixer, orders: &Receiver<Order>, status: &Status) {
    let mut before = Instant::now();
    let mut muted_since = Instant::now().checked_sub(FADE_OUT);
    loop {
        let order = orders.recv_timeout(TICK);
        if let Ok(Order::Mix(mix)) = &order {
            muted_since = (mix.volumes.master <= 0.0).then(|| muted_since.unwrap_or_else(Instant::now));
        }
        status.is_wanted.store(muted_since.is_none_or(|since| since.elapsed() < FADE_OUT), Relaxed);
        if let Some(recordings) = status.recordings.lock().take() {
            mixer.set_recordings(recordings);
        }
        let passed = std::mem::replace(&mut before, Instant::now()).elapsed();
        match order {
            Err(RecvTimeoutError::Disconnected) => return status.has_ended.store(true, Relaxed),
            // What nobody can hear is not made, and so does not pile up for when a device comes.
            _ if !status.is_connected.load(Relaxed) => continue,
            Ok(Order::Mix(mix)) => mixer.set(&mix),
            Ok(Order::Play(play)) => mixer.play(&play),
            Err(RecvTimeoutError::Timeout) => {}
        }
        mixer.pass(passed.as_secs_f32());
        status.playing.store(mixer.playing(), Relaxed);
    }
}

fn feed(renderer: Renderer, status: &Status) {
    let renderer = Arc::new(Mutex::new(renderer));
    let is_wanted = || status.is_wanted.load(Relaxed) && !status.has_ended.load(Relaxed);
    let goes_on = || {
        status.is_connected.store(true, Relaxed);
        is_wanted()
    };
    while !status.has_ended.load(Relaxed) {
        let has_failed = is_wanted() && device::play(&renderer, &goes_on).is_err();
        status.is_connected.store(false, Relaxed);
        thread::sleep(if has_failed { RETRY } else { TICK });
    }
}
