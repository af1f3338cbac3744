//! Reading pads on Linux, from the kernel's event devices.

use std::{
    collections::BTreeMap,
    io::ErrorKind,
    os::unix::fs::MetadataExt,
    path::PathBuf,
    sync::mpsc::{SendError, Sender},
    time::{Duration, Instant},
};

use evdev::{AbsoluteAxisCode as Abs, Device, EventSummary, KeyCode};

use super::{PadAxis, PadButton, PadEvent, SONY};

const LOOK_AGAIN: Duration = Duration::from_secs(1);
const READ_AGAIN: Duration = Duration::from_millis(4);
const NINTENDO: u16 = 0x057e;
/// The shares of its way at which a trigger counts as pressed, and as let go again.
const TRIGGER: [f32; 2] = [0.4, 0.25];

struct OpenPad {
    id: usize,
    device: Device,
    /// By axis, its lowest and highest value.
    ranges: BTreeMap<u16, [f32; 2]>,
    /// The right stick's two axes, and the two triggers'.
    stick: [Abs; 2],
    triggers: [Abs; 2],
    /// The kernel names the left button WEST and the top one NORTH, but Xbox pads and their like have them the other way round.
    has_compass_names: bool,
}

/// Sends what the pads do, until nobody listens.
pub fn watch(events: &Sender<PadEvent>) -> Result<(), SendError<PadEvent>> {
    // Opening a device is slow, so each is tried again only when its file has changed, as it does when udev grants access.
    let mut known = BTreeMap::<PathBuf, ((i64, i64), Option<OpenPad>)>::new();
    let mut next_id = 0;
    loop {
        let files = std::fs::read_dir("/dev/input").into_iter().flatten().flatten();
        for file in files.filter(|file| file.file_name().as_encoded_bytes().starts_with(b"event")) {
            let Ok(changed) = file.metadata().map(|it| (it.ctime(), it.ctime_nsec())) else { continue };
            if known.get(&file.path()).is_none_or(|(then, pad)| pad.is_none() && *then != changed) {
                next_id += 1;
                let pad = Device::open(file.path()).ok().and_then(|device| OpenPad::new(next_id, device));
                if let Some(OpenPad { id, device, .. }) = &pad {
                    events.send(PadEvent::Found(
                        *id,
                        device.name().unwrap_or("a gamepad").into(),
                        device.input_id().vendor(),
                    ))?;
                }
                known.insert(file.path(), (changed, pad));
            }
        }
        let began = Instant::now();
        while began.elapsed() < LOOK_AGAIN {
            for (_, slot) in known.values_mut() {
                let Some(pad) = slot else { continue };
                match pad.read() {
                    Ok(read) => read.into_iter().try_for_each(|event| events.send(event))?,
                    Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                    Err(_) => slot.take().into_iter().try_for_each(|pad| events.send(PadEvent::Lost(pad.id)))?,
                }
            }
            std::thread::sleep(if known.values().any(|it| it.1.is_some()) { READ_AGAIN } else { LOOK_AGAIN });
        }
    }
}

impl OpenPad {
    fn new(id: usize, device: Device) -> Option<Self> {
        device.supported_keys().filter(|keys| keys.contains(KeyCode::BTN_SOUTH))?;
        let range = |(axis, info): (Abs, evdev::AbsInfo)| (axis.0, [info.minimum() as f32, info.maximum() as f32]);
        let ranges: BTreeMap<_, _> = device.get_absinfo().ok()?.map(range).filter(|(_, it)| it[0] < it[1]).collect();
        device.set_nonblocking(true).ok()?;
        // Over Bluetooth, many pads have the layout of Android.
        let (stick, triggers) = match ranges.contains_key(&Abs::ABS_RX.0) {
            true => ([Abs::ABS_RX, Abs::ABS_RY], [Abs::ABS_Z, Abs::ABS_RZ]),
            false => ([Abs::ABS_Z, Abs::ABS_RZ], [Abs::ABS_BRAKE, Abs::ABS_GAS]),
        };
        let has_compass_names = [SONY, NINTENDO].contains(&device.input_id().vendor());
        Some(Self { id, device, ranges, stick, triggers, has_compass_names })
    }

    fn read(&mut self) -> std::io::Result<Vec<PadEvent>> {
        let read: Vec<_> = self.device.fetch_events()?.collect();
        let meaning = |event: evdev::InputEvent| match event.destructure() {
            EventSummary::Key(_, key, value) => {
                Vec::from_iter(self.button(key).map(|it| PadEvent::Button(self.id, it, value != 0)))
            }
            EventSummary::AbsoluteAxis(_, axis, value) => self.moved(axis, value as f32),
            _ => Vec::new(),
        };
        Ok(read.into_iter().flat_map(meaning).collect())
    }

    fn button(&self, key: KeyCode) -> Option<PadButton> {
        use PadButton::*;
        let is_analog = |side: usize| self.ranges.contains_key(&self.triggers[side].0);
        Some(match key {
            KeyCode::BTN_SOUTH => A,
            KeyCode::BTN_EAST => B,
            KeyCode::BTN_WEST | KeyCode::BTN_NORTH if (key == KeyCode::BTN_WEST) == self.has_compass_names => X,
            KeyCode::BTN_WEST | KeyCode::BTN_NORTH => Y,
            KeyCode::BTN_TL => LB,
            KeyCode::BTN_TR => RB,
            KeyCode::BTN_TL2 if !is_analog(0) => LT,
            KeyCode::BTN_TR2 if !is_analog(1) => RT,
            KeyCode::BTN_SELECT | KeyCode::KEY_BACK => Select,
            KeyCode::BTN_START => Start,
            KeyCode::BTN_THUMBL => LS,
            KeyCode::BTN_THUMBR => RS,
            KeyCode::BTN_DPAD_UP | KeyCode::BTN_TRIGGER_HAPPY3 => Up,
            KeyCode::BTN_DPAD_DOWN | KeyCode::BTN_TRIGGER_HAPPY4 => Down,
            KeyCode::BTN_DPAD_LEFT | KeyCode::BTN_TRIGGER_HAPPY1 => Left,
            KeyCode::BTN_DPAD_RIGHT | KeyCode::BTN_TRIGGER_HAPPY2 => Right,
            _ => return None,
        })
    }

    fn moved(&self, axis: Abs, value: f32) -> Vec<PadEvent> {
        use PadButton::*;
        let Some([low, high]) = self.ranges.get(&axis.0) else { return Vec::new() };
        let share = (value - low) / (high - low);
        let button = |button, is_down| PadEvent::Button(self.id, button, is_down);
        let tilt = |axis| vec![PadEvent::Axis(self.id, axis, share * 2.0 - 1.0)];
        match axis {
            Abs::ABS_X => tilt(PadAxis::LeftX),
            Abs::ABS_Y => tilt(PadAxis::LeftY),
            Abs::ABS_HAT0X => vec![button(Left, value < 0.0), button(Right, value > 0.0)],
            Abs::ABS_HAT0Y => vec![button(Up, value < 0.0), button(Down, value > 0.0)],
            _ if axis == self.stick[0] => tilt(PadAxis::RightX),
            _ if axis == self.stick[1] => tilt(PadAxis::RightY),
            _ if !self.triggers.contains(&axis) || (TRIGGER[1]..TRIGGER[0]).contains(&share) => Vec::new(),
            _ => vec![button(if axis == self.triggers[0] { LT } else { RT }, share >= TRIGGER[0])],
        }
    }
}
