//! Runs the real game on an X server of its own, works it with xdotool, and watches its screen and its log.
//!
//! Nothing here waits for a fixed time: a test names the effect that it expects, and that is polled for.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use super::picture::Picture;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(90);
const POLL: Duration = Duration::from_millis(50);

/// One software renderer takes every core, so games take turns.
static TURN: Mutex<()> = Mutex::new(());

/// A child process that is stopped when it is dropped.
struct Process(Child);

impl Process {
    fn terminate(&mut self) {
        if matches!(self.0.try_wait(), Ok(None)) {
            _ = Command::new("sh").args(["-c", "kill $0", &self.0.id().to_string()]).status();
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Asking first lets the X server remove its socket.
        self.terminate();
        let asked = Instant::now();
        while matches!(self.0.try_wait(), Ok(None)) && asked.elapsed() < Duration::from_secs(5) {
            std::thread::sleep(POLL);
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// An X server with no window manager.
pub struct Screen {
    pub display: String,
    _server: Process,
}

impl Screen {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-screen",
            "0",
            &format!("{width}x{height}x24"),
        ]);
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("Xvfb is installed; `scripts/test` does that"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.trim().is_empty(), "Xvfb did not start");
        Self { display: format!(":{}", number.trim()), _server: server }
    }
}

/// The `orogen` command, with no display and with its files in `home`.
pub fn orogen(home: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
    command.env("OROGEN_HOME", home).env("XDG_RUNTIME_DIR", home).current_dir(home);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

pub struct Game {
    process: Process,
    screen: Screen,
    window: String,
    log: Arc<Mutex<Vec<String>>>,
    /// How many lines of the log `expect` has passed.
    seen: usize,
    pub home: tempfile::TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Game {
    /// Starts `orogen` with `arguments`, split at spaces, in a window that fills a screen of `size`. Returns once the
    /// window has the input and its first view is complete.
    pub fn start(arguments: &str, size: [u32; 2], environment: &[(&str, &str)]) -> Self {
        let mut game = Self::open(arguments, size, environment);
        game.expect("cursor grabbed");
        game
    }

    /// Like [`Self::start`], for a game that does not begin in a world.
    pub fn open(arguments: &str, size: [u32; 2], environment: &[(&str, &str)]) -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let (screen, home) = (Screen::new(size), tempfile::tempdir().unwrap());
        let mut command = orogen(home.path());
        command.args(arguments.split_whitespace()).args(["--size", &format!("{}x{}", size[0], size[1])]);
        command.env("DISPLAY", &screen.display).env("RUST_LOG", "orogen=debug").env("NO_COLOR", "1");
        command.env("WINIT_X11_SCALE_FACTOR", "1").envs(environment.iter().copied());
        let mut process = Process(command.stderr(Stdio::piped()).spawn().unwrap());
        let log = Arc::<Mutex<Vec<String>>>::default();
        let (lines, sink) = (BufReader::new(process.0.stderr.take().unwrap()).lines(), log.clone());
        std::thread::spawn(move || lines.map_while(Result::ok).for_each(|line| sink.lock().unwrap().push(line)));

        let mut game = Self { process, screen, window: String::new(), log, seen: 0, home, _turn: turn };
        game.expect("view complete");
        game.window = game.until("a window titled Orogen", |game| game.try_xdo("search --onlyvisible --name ^Orogen$"));
        game.xdo("windowfocus WINDOW");
        game
    }

    /// Runs xdotool with `commands`, split at spaces. `WINDOW` stands for the game's window.
    pub fn xdo(&self, commands: &str) -> String {
        self.try_xdo(commands).unwrap_or_else(|| self.fail(&format!("xdotool {commands} failed")))
    }

    fn try_xdo(&self, commands: &str) -> Option<String> {
        let mut xdotool = Command::new("xdotool");
        xdotool.args(commands.replace("WINDOW", &self.window).split_whitespace()).env("DISPLAY", &self.screen.display);
        let output = xdotool.output().expect("xdotool is installed; `scripts/test` does that");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// Clicks at a place on the screen.
    pub fn click(&self, [x, y]: [u32; 2]) {
        self.xdo(&format!("mousemove {x} {y} click 1"));
    }

    /// Takes the keyboard from the game, as switching to another window does.
    pub fn look_away(&self) {
        let root = self.xdo("search --maxdepth 0 --name .*");
        self.xdo(&format!("windowfocus {root}"));
    }

    /// Polls until `effect` gives something.
    pub fn until<T>(&mut self, what: &str, mut effect: impl FnMut(&Self) -> Option<T>) -> T {
        let began = Instant::now();
        loop {
            let ended = self.process.0.try_wait().unwrap();
            std::thread::sleep(POLL);
            match (effect(self), ended) {
                (Some(found), _) => return found,
                (None, Some(status)) => self.fail(&format!("the game ended ({status}) before {what}")),
                (None, None) if began.elapsed() > PATIENCE => self.fail(&format!("gave up waiting for {what}")),
                (None, None) => {}
            }
        }
    }

    /// Waits for the next line of the log that has `text`, and gives what follows that in the line.
    pub fn expect(&mut self, text: &str) -> String {
        let (index, rest) = self.until(&format!("`{text}` in the log"), |game| {
            let mut lines = game.log().into_iter().enumerate().skip(game.seen);
            lines.find_map(|(index, line)| Some((index, line.split_once(text)?.1.trim().to_owned())))
        });
        self.seen = index + 1;
        rest
    }

    /// All that the game has written to standard error.
    pub fn log(&self) -> Vec<String> {
        self.log.lock().unwrap().clone()
    }

    /// What is on the screen now.
    pub fn picture(&self) -> Picture {
        let output = Command::new("xwd").args(["-root", "-silent", "-display", &self.screen.display]).output();
        Picture::from_xwd(&output.expect("xwd is installed; `scripts/test` does that").stdout)
    }

    /// Waits until the screen shows something.
    pub fn see(&mut self, what: &str, shows: impl Fn(&Picture) -> bool) -> Picture {
        self.until(what, |game| Some(game.picture()).filter(&shows))
    }

    /// Sends the signal of that name.
    pub fn signal(&self, name: &str) {
        let sent = Command::new("sh").args(["-c", "kill -s $0 $1", name, &self.process.0.id().to_string()]).status();
        assert!(sent.unwrap().success());
    }

    /// Sends SIGTERM, and checks that the game leaves in good order and has reported no fault.
    pub fn quit(mut self) {
        self.process.terminate();
        self.expect_exit();
    }

    /// Waits for the game to end, and checks that it does so in good order and has reported no fault.
    pub fn expect_exit(mut self) {
        let status = self.ended();
        if !status.success() || self.log().iter().any(|line| line.contains("ERROR") || line.contains("panicked")) {
            self.fail(&format!("the game ended badly ({status})"));
        }
    }

    fn ended(&mut self) -> ExitStatus {
        // The reader of the log lets go of it when the game closes its standard error.
        self.until("the game to end", |game| (Arc::strong_count(&game.log) == 1).then_some(()));
        self.process.0.wait().unwrap()
    }

    fn fail(&self, why: &str) -> ! {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("window-{}.png", self.process.0.id()));
        self.picture().save(&path);
        panic!("{why}. The screen is in {}. The log:\n{}", path.display(), self.log().join("\n"))
    }
}
