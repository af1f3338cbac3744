//! Reading pads on Windows and macOS.

use std::sync::mpsc::{SendError, Sender};

use gilrs::{Axis, Button, EventType, Gamepad, GilrsBuilder};

use super::{PadAxis, PadButton, PadEvent};

/// Sends what the pads do, until nobody listens.
pub fn watch(events: &Sender<PadEvent>) -> Result<(), SendError<PadEvent>> {
    let Ok(mut pads) = GilrsBuilder::new().with_force_feedback(false).set_axis_to_btn(0.4, 0.25).build() else {
        return Ok(());
    };
    let found = |pad: Gamepad| PadEvent::Found(pad.id().into(), pad.name().into(), pad.vendor_id().unwrap_or(0));
    pads.gamepads().try_for_each(|(_, pad)| events.send(found(pad)))?;
    loop {
        let Some(event) = pads.next_event_blocking(None) else { continue };
        let id = event.id.into();
        let meaning = match event.event {
            EventType::Connected => Some(found(pads.gamepad(event.id))),
            EventType::Disconnected => Some(PadEvent::Lost(id)),
            EventType::ButtonPressed(button, _) => ours(button).map(|it| PadEvent::Button(id, it, true)),
            EventType::ButtonReleased(button, _) => ours(button).map(|it| PadEvent::Button(id, it, false)),
            EventType::AxisChanged(Axis::LeftStickX, tilt, _) => Some(PadEvent::Axis(id, PadAxis::LeftX, tilt)),
            EventType::AxisChanged(Axis::LeftStickY, tilt, _) => Some(PadEvent::Axis(id, PadAxis::LeftY, -tilt)),
            EventType::AxisChanged(Axis::RightStickX, tilt, _) => Some(PadEvent::Axis(id, PadAxis::RightX, tilt)),
            EventType::AxisChanged(Axis::RightStickY, tilt, _) => Some(PadEvent::Axis(id, PadAxis::RightY, -tilt)),
            _ => None,
        };
        meaning.into_iter().try_for_each(|event| events.send(event))?;
    }
}

fn ours(button: Button) -> Option<PadButton> {
    Some(match button {
        Button::South => PadButton::A,
        Button::East => PadButton::B,
        Button::West => PadButton::X,
        Button::North => PadButton::Y,
        Button::LeftTrigger => PadButton::LB,
        Button::RightTrigger => PadButton::RB,
        Button::LeftTrigger2 => PadButton::LT,
        Button::RightTrigger2 => PadButton::RT,
        Button::Select => PadButton::Select,
        Button::Start => PadButton::Start,
        Button::LeftThumb => PadButton::LS,
        Button::RightThumb => PadButton::RS,
        Button::DPadUp => PadButton::Up,
        Button::DPadDown => PadButton::Down,
        Button::DPadLeft => PadButton::Left,
        Button::DPadRight => PadButton::Right,
        _ => return None,
    })
}
