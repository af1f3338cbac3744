//! Playing through PulseAudio, or through PipeWire, which speaks its protocol. The server follows the default device.

use std::{
    error::Error,
    io::{BufRead, BufReader, ErrorKind},
    os::unix::net::UnixStream,
    sync::Arc,
    time::Duration,
};

use kira::backend::Renderer;
use parking_lot::Mutex;
use pulseaudio::protocol::{self, Command, CommandReply, stream};

use crate::audio::OUTPUT_RATE;

const FRAME_BYTES: u32 = 8;
/// How much is kept ahead of the ear. Less would run dry while chunk jobs have every core.
const AHEAD_MILLISECONDS: u32 = 90;
/// A server may take this long to answer, or to ask for more.
const PATIENCE: Duration = Duration::from_secs(3);

/// Where the server may listen, in PulseAudio's own order. The crate's search misreads `PULSE_RUNTIME_PATH`, and gives up at
/// the first path that is missing.
fn socket_paths(variable: impl Fn(&str) -> Option<String>) -> Vec<String> {
    let servers = variable("PULSE_SERVER").unwrap_or_default();
    let named = servers.split_whitespace().map(|it| it.trim_start_matches("unix:")).filter(|it| it.starts_with('/'));
    let named: Vec<_> = named.map(String::from).collect();
    let usual = [("PULSE_RUNTIME_PATH", "/native"), ("XDG_RUNTIME_DIR", "/pulse/native")];
    if named.is_empty() {
        usual.iter().filter_map(|(name, file)| Some(variable(name)? + file)).collect()
    } else {
        named
    }
}

struct Connection {
    socket: BufReader<UnixStream>,
    version: u16,
    asked: u32,
}

impl Connection {
    fn ask<Reply: CommandReply>(&mut self, command: &Command) -> Result<Reply, protocol::ProtocolError> {
        self.asked += 1;
        protocol::write_command_message(self.socket.get_mut(), self.asked, command, self.version)?;
        Ok(protocol::read_reply_message(&mut self.socket, self.version)?.1)
    }

    fn open() -> Result<Self, Box<dyn Error>> {
        let socket =
            socket_paths(|name| std::env::var(name).ok()).iter().find_map(|path| UnixStream::connect(path).ok());
        let socket = socket.ok_or("no sound server")?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_write_timeout(Some(PATIENCE))?;
        let mut server = Self { socket: BufReader::new(socket), version: protocol::MAX_VERSION, asked: 0 };
        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        // A server that knows its users by the socket still wants a cookie of the right length.
        let cookie = cookie.unwrap_or_else(|| vec![0; 256]);
        let auth = protocol::AuthParams { version: server.version, supports_shm: false, supports_memfd: false, cookie };
        server.version = server.ask::<protocol::AuthReply>(&Command::Auth(auth))?.version.min(protocol::MAX_VERSION);
        let mut props = protocol::Props::new();
        props.set(protocol::Prop::ApplicationName, c"Orogen");
        props.set(protocol::Prop::MediaRole, c"game");
        server.ask::<protocol::SetClientNameReply>(&Command::SetClientName(props))?;
        Ok(server)
    }
}

pub fn play(renderer: &Arc<Mutex<Renderer>>, goes_on: &dyn Fn() -> bool) -> Result<(), Box<dyn Error>> {
    let mut server = Connection::open()?;
    let ahead = OUTPUT_RATE / 1000 * AHEAD_MILLISECONDS * FRAME_BYTES;
    let mut props = protocol::Props::new();
    props.set(protocol::Prop::MediaName, c"Orogen");
    let format = protocol::SampleFormat::Float32Le;
    let wanted = protocol::PlaybackStreamParams {
        sample_spec: protocol::SampleSpec { format, channels: 2, sample_rate: OUTPUT_RATE },
        channel_map: protocol::ChannelMap::stereo(),
        buffer_attr: stream::BufferAttr {
            target_length: ahead,
            minimum_request_length: ahead / 9,
            ..Default::default()
        },
        flags: stream::StreamFlags { early_requests: true, ..Default::default() },
        props,
        ..Default::default()
    };
    let stream: protocol::CreatePlaybackStreamReply = server.ask(&Command::CreatePlaybackStream(wanted))?;
    let mut requested = stream.requested_bytes;
    let mut samples = Vec::new();
    while goes_on() {
        samples.resize((requested.min(ahead * 8) / FRAME_BYTES * 2) as usize, 0.0);
        if !samples.is_empty() {
            let mut renderer = renderer.lock();
            renderer.on_start_processing();
            renderer.process(&mut samples, 2);
            protocol::write_memblock(server.socket.get_mut(), stream.channel, bytemuck::cast_slice(&samples), 0)?;
        }
        requested = 0;
        // A suspended device asks for nothing, and that is no fault.
        if server.socket.fill_buf().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
            continue;
        }
        match protocol::read_command_message(&mut server.socket, server.version)?.1 {
            Command::Request(request) => requested = request.length,
            Command::PlaybackStreamKilled(_) => return Err("the device has gone".into()),
            _ => {}
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_named_server_goes_before_the_runtime_folders() {
        let paths = |set: &[(&str, &str)]| {
            super::socket_paths(|name| set.iter().find(|it| it.0 == name).map(|it| it.1.to_owned()))
        };
        let folders = [("PULSE_RUNTIME_PATH", "/own"), ("XDG_RUNTIME_DIR", "/run")];
        assert_eq!(paths(&folders), ["/own/native", "/run/pulse/native"]);
        assert_eq!(paths(&[("PULSE_SERVER", "tcp:far unix:/a /b"), folders[1]]), ["/a", "/b"]);
    }
}
