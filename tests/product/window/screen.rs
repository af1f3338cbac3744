//! An X server of a test's own, and the processes that run on it.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use super::picture::Picture;

/// A child process that is stopped when it is dropped.
pub struct Process(pub Child);

impl Process {
    pub fn is_running(&mut self) -> bool {
        matches!(self.0.try_wait(), Ok(None))
    }

    /// Sends the signal of that name, and says whether the process was there to get it.
    pub fn signal(&mut self, name: &str) -> bool {
        let mut kill = Command::new("sh");
        kill.args(["-c", "kill -s $0 $1", name, &self.0.id().to_string()]);
        self.is_running() && kill.status().is_ok_and(|status| status.success())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Asking first lets the X server remove its socket.
        self.signal("TERM");
        let asked = Instant::now();
        while self.is_running() && asked.elapsed() < Duration::from_secs(5) {
            std::thread::sleep(Duration::from_millis(50));
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// An X server with no window manager, so a window's corner is the screen's.
pub struct Screen {
    pub display: String,
    pub server: Process,
}

impl Screen {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"]);
        server.args(["-screen", "0", &format!("{width}x{height}x24")]);
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("Xvfb is installed; `scripts/test` does that"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.trim().is_empty(), "Xvfb did not start");
        Self { display: format!(":{}", number.trim()), server }
    }

    /// What xdotool prints, if it succeeds.
    pub fn xdotool<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Option<String> {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).output();
        let output = output.expect("xdotool is installed; `scripts/test` does that");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    pub fn picture(&self) -> Picture {
        let output = Command::new("xwd").args(["-root", "-silent", "-display", &self.display]).output();
        Picture::from_xwd(&output.expect("xwd is installed; `scripts/test` does that").stdout)
    }
}
