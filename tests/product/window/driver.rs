//! Runs the real game, gives it input with xdotool, and reads its state and its screen.
//!
//! Nothing here waits for a fixed time. Input returns once a frame has taken it in, and a test waits for anything
//! slower by naming the state that it expects. `controls.rs` adds the ways to work the interface by label.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Command, ExitStatus, Stdio},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    time::{Duration, Instant},
};

use super::{
    picture::Picture,
    screen::{Process, Screen},
    state::{State, Voxel},
};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);
const POLL: Duration = Duration::from_millis(20);

/// One software renderer takes every core, so games take turns.
static TURN: Mutex<()> = Mutex::new(());

/// The `orogen` command, with no display and with its files in `home`.
pub fn orogen(home: &Path) -> Command {
    isolated(Command::new(env!("CARGO_BIN_EXE_orogen")), home)
}

pub fn isolated(mut command: Command, home: &Path) -> Command {
    command.env("OROGEN_HOME", home).env("XDG_RUNTIME_DIR", home).current_dir(home);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command.env_remove("PULSE_SERVER").env_remove("PULSE_RUNTIME_PATH");
    command
}

pub struct Game {
    process: Process,
    screen: Screen,
    window: String,
    reports: Receiver<String>,
    /// The last state that was read, for the message of a failure.
    latest: Option<State>,
    log: Arc<Mutex<Vec<String>>>,
    /// How many toasts `toast` has passed.
    toasts_seen: usize,
    pub home: tempfile::TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Game {
    /// Starts `orogen` with `arguments`, split at spaces, in a window that fills a screen of `size`. Returns once the
    /// window has the input and its first view is complete.
    pub fn start(arguments: &str, size: [u32; 2], environment: &[(&str, &str)]) -> Self {
        let mut game = Self::open(arguments, size, environment);
        game.until_playing();
        game
    }

    /// Like [`Self::start`], for a game that does not begin in a world.
    pub fn open(arguments: &str, size: [u32; 2], environment: &[(&str, &str)]) -> Self {
        Self::open_program(orogen, arguments, size, environment)
    }

    /// Like [`Self::open`], with the command that `program` gives for a home folder.
    pub fn open_program(
        program: fn(&Path) -> Command,
        arguments: &str,
        size: [u32; 2],
        environment: &[(&str, &str)],
    ) -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let screen = Screen::new(size);
        let home = tempfile::tempdir().unwrap();
        let mut command = program(home.path());
        command.args(arguments.split_whitespace()).args(["--size", &format!("{}x{}", size[0], size[1])]);
        command.env("DISPLAY", &screen.display).env("OROGEN_TEST_REPORT", "1");
        command.env("RUST_LOG", "orogen=debug").env("NO_COLOR", "1");
        command.env("WINIT_X11_SCALE_FACTOR", "1").envs(environment.iter().copied());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = Process(command.spawn().unwrap());

        let log = Arc::<Mutex<Vec<String>>>::default();
        let sink = log.clone();
        let lines = BufReader::new(process.0.stderr.take().unwrap()).lines();
        std::thread::spawn(move || lines.map_while(Result::ok).for_each(|line| sink.lock().unwrap().push(line)));
        let (sender, reports) = mpsc::channel();
        let lines = BufReader::new(process.0.stdout.take().unwrap()).lines();
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));

        let window = String::new();
        let mut game = Self { process, screen, window, reports, latest: None, log, toasts_seen: 0, home, _turn: turn };
        game.until("a complete view", |state| state.settled);
        let search = ["search", "--onlyvisible", "--name", "^Orogen$"];
        game.window = game.poll("a window titled Orogen", |game| game.screen.xdotool(search));
        game.input("windowfocus WINDOW");
        game
    }

    /// Runs xdotool with `commands`, split at spaces, and returns when the game has taken them in. `WINDOW` stands for
    /// the game's window.
    pub fn input(&mut self, commands: &str) -> &mut Self {
        let commands = commands.replace("WINDOW", &self.window);
        self.xdotool(&commands.split_whitespace().collect::<Vec<_>>())
    }

    /// Presses keys in turn, by their X names: `"Down Down Return"`, `"ctrl+z"`.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.input(&format!("key {keys}"))
    }

    pub fn type_text(&mut self, text: &str) -> &mut Self {
        self.xdotool(&["type", "--", text])
    }

    fn xdotool(&mut self, arguments: &[&str]) -> &mut Self {
        if self.screen.xdotool(arguments.iter().copied()).is_none() {
            self.fail(&format!("xdotool {arguments:?} failed"));
        }
        // The first report may be of a frame that began before the input. The input may also end the game.
        self.ask(None);
        while self.ask(None).is_some_and(|state| state.keys_waiting) {}
        self
    }

    /// Takes the keyboard from the game, as switching to another window does.
    pub fn look_away(&mut self) {
        let root = self.screen.xdotool(["search", "--maxdepth", "0", "--name", ".*"]).unwrap();
        self.input(&format!("windowfocus {root}"));
    }

    /// Gives the screen's keyboard another layout.
    pub fn set_layout(&mut self, layout: &str) {
        assert!(Command::new("setxkbmap").args(["-display", &self.screen.display, layout]).status().unwrap().success());
    }

    /// The state at the end of the next frame, or nothing if the game has ended.
    fn ask(&mut self, voxel: Option<Voxel>) -> Option<State> {
        self.send(&serde_json::json!({ "block_at": voxel }))
    }

    /// Destroys the game's graphics device.
    pub fn lose_device(&mut self) {
        self.send(&serde_json::json!({ "lose_device": true }));
    }

    fn send(&mut self, question: &serde_json::Value) -> Option<State> {
        writeln!(self.process.0.stdin.as_mut().unwrap(), "{question}").ok()?;
        match self.reports.recv_timeout(PATIENCE) {
            Ok(line) => self.latest = Some(serde_json::from_str(&line).unwrap()),
            Err(RecvTimeoutError::Disconnected) => return None,
            Err(RecvTimeoutError::Timeout) => self.fail("the game has stopped drawing frames"),
        }
        self.latest.clone()
    }

    /// The state at the end of the next frame.
    pub fn state(&mut self) -> State {
        self.until("a report", |_| true)
    }

    /// Waits for a state that passes `test`, and gives it.
    pub fn until(&mut self, what: &str, test: impl Fn(&State) -> bool) -> State {
        self.poll(what, |game| game.ask(None).filter(&test))
    }

    /// Waits until no panel is open and the mouse looks around.
    pub fn until_playing(&mut self) -> State {
        self.until("the cursor to be grabbed", |state| state.cursor_grabbed && state.panel.is_none())
    }

    /// Waits until this panel is on top, and has the cursor.
    pub fn until_panel(&mut self, name: &str) -> State {
        self.until(&format!("the panel `{name}`"), |state| state.is_on(name) && !state.cursor_grabbed)
    }

    /// Waits until the saved world of that name is being played.
    pub fn until_in_world(&mut self, name: &str) -> State {
        self.until(&format!("the world `{name}`"), |state| state.world.as_deref() == Some(name));
        self.until_playing()
    }

    /// Waits until the title screen lists just these worlds, in this order.
    pub fn until_listed(&mut self, names: &[&str]) {
        self.until(&format!("the worlds {names:?}"), |state| state.worlds.as_ref().is_some_and(|found| found == names));
    }

    /// Waits until that voxel, at the player's level, is this block.
    pub fn until_block(&mut self, voxel: Voxel, block: &str) {
        let is_there = |state: &State| state.block.as_deref() == Some(block);
        self.poll(&format!("{block} at {voxel:?}"), |game| game.ask(Some(voxel)).filter(is_there));
    }

    /// Waits for the next toast that begins with `start`, and gives the rest of it.
    pub fn toast(&mut self, start: &str) -> String {
        let (index, rest) = self.poll(&format!("the toast `{start}`"), |game| {
            let mut toasts = game.ask(None)?.history.toasts.into_iter().enumerate().skip(game.toasts_seen);
            toasts.find_map(|(index, toast)| Some((index, toast.strip_prefix(start)?.trim().to_owned())))
        });
        self.toasts_seen = index + 1;
        rest
    }

    /// Tries `effect` until it gives something.
    pub fn poll<T>(&mut self, what: &str, mut effect: impl FnMut(&mut Self) -> Option<T>) -> T {
        let began = Instant::now();
        loop {
            let ended = self.process.0.try_wait().unwrap();
            match (effect(self), ended) {
                (Some(found), _) => return found,
                (None, Some(status)) => self.fail(&format!("the game ended ({status}) before {what}")),
                (None, None) if began.elapsed() > PATIENCE => self.fail(&format!("gave up waiting for {what}")),
                (None, None) => std::thread::sleep(POLL),
            }
        }
    }

    /// Its resident memory in MiB, without the pages of files, which the kernel may drop at any time.
    pub fn own_mebibytes(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.0.id())).unwrap();
        let kibibytes = |key: &str| {
            status.lines().find_map(|line| line.strip_prefix(key)?.strip_suffix("kB")?.trim().parse::<u32>().ok())
        };
        f64::from((kibibytes("RssAnon:").unwrap() + kibibytes("RssShmem:").unwrap()) >> 10)
    }

    /// All that the game has written to standard error.
    pub fn log(&self) -> Vec<String> {
        self.log.lock().unwrap().clone()
    }

    /// What is on the screen now.
    pub fn picture(&self) -> Picture {
        self.screen.picture()
    }

    /// Waits until the screen shows something.
    pub fn see(&mut self, what: &str, shows: impl Fn(&Picture) -> bool) -> Picture {
        self.poll(what, |game| Some(game.picture()).filter(&shows))
    }

    /// Sends the signal of that name.
    pub fn signal(&mut self, name: &str) {
        assert!(self.process.signal(name));
    }

    /// Sends the signals of these names, with no wait between them.
    pub fn signals(&mut self, names: &[&str]) {
        let kills: Vec<_> = names.iter().map(|name| format!("kill -s {name} {}", self.process.0.id())).collect();
        assert!(Command::new("sh").args(["-c", &kills.join("; ")]).status().unwrap().success());
    }

    /// Stops the X server under it.
    pub fn end_display(&mut self) {
        assert!(self.screen.server.signal("TERM"));
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.poll("the game to end", |game| game.process.0.try_wait().unwrap())
    }

    /// Sends SIGTERM, and checks that the game leaves in good order and has reported no fault.
    pub fn quit(mut self) {
        self.process.signal("TERM");
        self.expect_exit();
    }

    /// Waits for the game to end, and checks that it does so in good order and has reported no fault.
    pub fn expect_exit(mut self) {
        let status = self.wait_for_exit();
        let ended = Instant::now();
        // The reader of the log lets go of it when standard error is closed, which under Wine is some seconds later.
        while Arc::strong_count(&self.log) > 1 {
            assert!(ended.elapsed() < PATIENCE, "something that the game started has outlived it");
            std::thread::sleep(POLL);
        }
        if !status.success() || self.log().iter().any(|line| line.contains("ERROR") || line.contains("panicked")) {
            self.fail(&format!("the game ended badly ({status})"));
        }
    }

    /// Fails the test, with all that helps to see why: the screen, the labels on it, the state and the log.
    pub fn fail(&self, why: &str) -> ! {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("window-{}.png", self.process.0.id()));
        self.picture().save(&path);
        let mut state = self.latest.clone();
        let focused = state.as_ref().and_then(State::focused).map(|control| control.label.clone());
        let controls = state.iter_mut().flat_map(|state| state.controls.drain(..));
        let labels: Vec<_> = controls.map(|control| control.label).collect();
        panic!(
            "{why}.\nThe screen is in {}.\nLabels: {labels:?}\nFocus: {focused:?}\nState: {state:?}\nLog:\n{}",
            path.display(),
            self.log().join("\n")
        )
    }
}
