//! The game's sound, recorded from a real sound server.

use std::{
    io::Read,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use super::{Game, SIZE, screen::Process};

/// A PulseAudio server of the test's own, with a sink that plays to nobody.
pub struct SoundServer {
    _process: Process,
    folder: PathBuf,
}

impl SoundServer {
    /// It listens where a game whose `XDG_RUNTIME_DIR` is `folder` looks.
    pub fn start(folder: &Path) -> Self {
        let mut command = Command::new("pulseaudio");
        command.args(["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no"]);
        command.args(["-L", "module-null-sink rate=48000", "-L", "module-native-protocol-unix auth-anonymous=1"]);
        command.env("XDG_RUNTIME_DIR", folder).env("HOME", folder).env_remove("XDG_CONFIG_HOME").stderr(Stdio::null());
        Self { _process: Process(command.spawn().expect("the tests need pulseaudio")), folder: folder.into() }
    }

    /// The left channel of the next seconds, from −1 to 1.
    fn record(&self, seconds: usize) -> Vec<f32> {
        let mut command = Command::new("parec");
        command.arg("--server").arg(self.folder.join("pulse/native")).env("HOME", &self.folder);
        command.args([
            "--device=null.monitor",
            "--format=float32le",
            "--rate=48000",
            "--channels=2",
            "--latency-msec=50",
        ]);
        let mut recorder = Process(command.stdout(Stdio::piped()).spawn().expect("the tests need parec"));
        let mut bytes = vec![0; seconds * 48_000 * 8];
        recorder.0.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
        bytes.as_chunks::<4>().0.iter().step_by(2).map(|&bytes| f32::from_le_bytes(bytes)).collect()
    }

    fn peak(&self) -> f32 {
        self.record(1).iter().fold(0.0, |most, value| most.max(value.abs()))
    }
}

#[test]
fn sound_starts_when_a_device_comes_is_quiet_in_the_background_and_outlives_the_device() {
    let mut game = Game::start("play --recipe flat --view 64", SIZE, &[]);
    assert_eq!(game.state().sounds, None);
    for _ in 0..2 {
        let server = SoundServer::start(game.home.path());
        game.until("the wind", |state| state.sounds.is_some_and(|sounds| sounds > 0));
        let wind = game.poll("sound from the server", |_| Some(server.peak()).filter(|&peak| peak > 0.005));
        assert!(wind < 0.5, "{wind}");
        game.look_away();
        game.until("the device to be let go", |state| state.sounds.is_none());
        game.poll("silence", |_| (server.peak() == 0.0).then_some(()));
        game.input("windowfocus WINDOW").until("sound again", |state| state.sounds.is_some());
        drop(server);
        game.until("the device to be missed", |state| state.sounds.is_none());
    }
    game.quit();
}
