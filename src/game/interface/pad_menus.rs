//! Working the menus from a pad.
//!
//! The direction pad, A and B are the arrow keys, Enter and Esc. For what only a mouse can do, such as dragging on a map,
//! one stick moves a pointer, which A clicks, and the other scrolls. A in a text box brings up a keyboard.

use bevy::prelude::*;
use bevy_egui::{
    EguiContext, EguiContexts, EguiInput, EguiPreUpdateSet, EguiPrimaryContextPass,
    egui::{self, Event, Key, Pos2, vec2},
};

use super::{
    keyboard::WaitingKeys,
    pad_keyboard::{PadKeyboard, tap},
};
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Pad, PadButton, PadSystems, Panel},
    widgets::theme,
};

pub fn plugin(app: &mut App) {
    let system = work_menus.after(PadSystems).after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass);
    app.init_resource::<PadMenus>()
        .add_systems(PreUpdate, system)
        .add_systems(EguiPrimaryContextPass, paint.after(InterfaceSystems::Menus));
}

/// Seconds for which a direction is held before it repeats, and then between repeats.
const REPEAT: [f32; 2] = [0.4, 0.09];
/// Points a second, at full tilt.
const POINTING: f32 = 800.0;
const SCROLLING: f32 = 900.0;
const ARROWS: [(PadButton, Key); 4] = [
    (PadButton::Up, Key::ArrowUp),
    (PadButton::Down, Key::ArrowDown),
    (PadButton::Left, Key::ArrowLeft),
    (PadButton::Right, Key::ArrowRight),
];

#[derive(Resource, Default)]
struct PadMenus {
    /// Where the pointer is, while the stick was used later than the direction pad.
    pointer: Option<Pos2>,
    is_clicking: bool,
    keyboard: Option<PadKeyboard>,
    /// The direction that is held, and the seconds until it repeats.
    repeating: Option<(PadButton, f32)>,
}

fn focused_rect(ctx: &egui::Context) -> Option<egui::Rect> {
    Some(ctx.read_response(ctx.memory(|memory| memory.focused())?)?.rect)
}

fn work_menus(
    egui: Single<(&mut EguiContext, &mut EguiInput)>,
    (mut menus, mut keys): (ResMut<PadMenus>, ResMut<WaitingKeys>),
    (pad, focus, time): (Res<Pad>, Res<Focus>, Res<Time<Real>>),
) {
    let (mut context, mut input) = egui.into_inner();
    let (ctx, menus, seconds) = (context.get_mut(), &mut *menus, time.delta_secs().min(0.1));
    let click = |pos, pressed| Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: default(),
    };
    if focus.top().is_none() || !focus.has_window() || focus.deaf || !pad.is_in_use {
        input.events.extend(menus.pointer.filter(|_| menus.is_clicking).map(|at| click(at, false)));
        return *menus = default();
    }
    menus.keyboard.take_if(|_| !ctx.text_edit_focused());
    menus.repeating.take_if(|(button, _)| !pad.is_down(*button));
    let repeat = menus.repeating.as_mut().and_then(|(button, wait)| {
        *wait -= seconds;
        (*wait <= 0.0 && !keys.are_waiting()).then(|| *wait = REPEAT[1]).map(|()| (*button, true))
    });
    for (button, is_down) in pad.changes.iter().copied().chain(repeat) {
        let arrow = ARROWS.iter().find(|arrow| arrow.0 == button && is_down).map(|arrow| arrow.1);
        if arrow.is_some() && repeat.is_none() {
            (menus.repeating, menus.pointer) = (Some((button, REPEAT[0])), None);
        }
        let heard = match (&mut menus.keyboard, button, menus.pointer) {
            (None, PadButton::A, Some(at)) if is_down != menus.is_clicking => {
                menus.is_clicking = is_down;
                input.events.push(click(at, is_down));
                continue;
            }
            _ if !is_down => continue,
            (keyboard @ Some(_), PadButton::B, _) => keyboard.take().map(|_| Vec::new()).unwrap_or_default(),
            (Some(keyboard), ..) => keyboard.press(button),
            (None, PadButton::A | PadButton::X, _) if ctx.text_edit_focused() => {
                (menus.keyboard, menus.pointer) = (Some(default()), None);
                continue;
            }
            (None, PadButton::A, _) => tap(Key::Enter),
            (None, PadButton::B | PadButton::Start, _) => tap(Key::Escape),
            (None, ..) => arrow.map(tap).unwrap_or_default(),
        };
        heard.into_iter().for_each(|event| keys.add(event, false));
    }
    // In photo mode the sticks fly the camera.
    if menus.keyboard.is_some() || focus.top() == Some(Panel::PHOTO) {
        return;
    }
    let [point, scroll] = [pad.walk, pad.look].map(|tilt| vec2(tilt.x, tilt.y) * tilt.length() * seconds);
    if point != egui::Vec2::ZERO || scroll != egui::Vec2::ZERO {
        let from = menus.pointer.or_else(|| Some(focused_rect(ctx)?.center())).unwrap_or(ctx.content_rect().center());
        input
            .events
            .push(Event::PointerMoved(*menus.pointer.insert(ctx.content_rect().clamp(from + point * POINTING))));
    }
    if scroll != egui::Vec2::ZERO {
        let (unit, phase) = (egui::MouseWheelUnit::Point, egui::TouchPhase::Move);
        input.events.push(Event::MouseWheel { unit, delta: -scroll * SCROLLING, phase, modifiers: default() });
    }
}

fn paint(mut contexts: EguiContexts, menus: Res<PadMenus>, (pad, focus): (Res<Pad>, Res<Focus>)) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), pad.is_in_use && focus.top().is_some()) else { return };
    if let Some((keyboard, text_box)) = menus.keyboard.zip(focused_rect(ctx)) {
        return keyboard.paint(ctx, text_box, pad.has_shapes);
    }
    let painter = ctx.layer_painter(egui::LayerId::new(egui::Order::Tooltip, "pad".into()));
    menus.pointer.into_iter().for_each(|at| _ = painter.circle(at, 5.0, theme::ACCENT, (2.0, theme::PANEL)));
    let [a, b, x] = [PadButton::A, PadButton::B, PadButton::X].map(|button| button.name(pad.has_shapes));
    let first = if ctx.text_edit_focused() { format!("{x} keyboard") } else { format!("{a} choose") };
    let sticks = if focus.top() == Some(Panel::PHOTO) { "" } else { "   Sticks: point, scroll" };
    let legend =
        painter.layout_no_wrap(format!("{first}   {b} back{sticks}"), egui::FontId::proportional(11.0), theme::TEXT);
    let place = egui::Align2::CENTER_BOTTOM.align_size_within_rect(legend.size(), ctx.content_rect());
    painter.rect_filled(place.expand2(vec2(8.0, 1.0)), 3.0, theme::GLASS);
    painter.galley(place.min, legend, theme::TEXT);
}
