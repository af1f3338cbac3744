//! The window: its mode, icon and cursor, and how often it is drawn.

use std::time::{Duration, Instant};

use bevy::{
    ecs::system::NonSendMarker,
    prelude::*,
    window::{
        CursorGrabMode, CursorOptions, Monitor, OnMonitor, PresentMode, RawHandleWrapper, WindowCreated, WindowEvent,
        WindowMode,
    },
    winit::{UpdateMode, WINIT_WINDOWS, WinitSettings},
};
use winit::raw_window_handle::RawWindowHandle;

use crate::{
    game::{
        app::GameSystems,
        input::{Controls, Focus, Pad, PointerMotion},
        player::OfPlayer,
        settings::Settings,
        widgets::icon::{ICON_SIZE, paint_icon},
        world::{PhysicsBody, Streaming},
    },
    voxel::{Block, Textures},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (set_icon, apply_settings.run_if(resource_changed::<Settings>), grab_cursor, pace_frames)
            .in_set(GameSystems::Scene),
    );
    app.add_systems(Last, limit_frames).add_observer(outlive_monitor);
}

/// Shrinks the first window, if it would not fit on its screen.
pub fn fit_to_screen(app: &mut App) {
    app.add_systems(Update, fit_window.run_if(on_message::<WindowCreated>));
}

/// The share of a screen that is left by a title bar and a task bar or dock.
const USABLE_SCREEN: f32 = 0.85;

/// Seconds between two tries to grab the pointer.
const GRAB_AGAIN: f64 = 0.5;

/// Seconds with no input, movement or chunk work after which the game is idle.
const IDLE_AFTER: f64 = 20.0;
/// Animals and rain still move smoothly at this pace.
const IDLE_FRAME: Duration = Duration::from_millis(33);
const UNFOCUSED_FRAME: Duration = Duration::from_millis(250);

/// The game's window. `size` is in logical pixels, which the display's scale multiplies.
pub fn game_window(size: Option<(u32, u32)>) -> Window {
    let resolution = size.unwrap_or((1280, 720)).into();
    Window { title: "Orogen".into(), name: Some("orogen".into()), resolution, ..default() }
}

/// Bevy ties a window's life to its monitor's, so unplugging that would close the game. Nothing else reads the tie.
fn outlive_monitor(tied: On<Insert, OnMonitor>, mut commands: Commands) {
    commands.entity(tied.entity).try_remove::<OnMonitor>();
}

fn fit_window(mut window: Single<(Entity, &mut Window)>, monitors: Query<&Monitor>, _main_thread: NonSendMarker) {
    let own = WINIT_WINDOWS.with_borrow(|windows| windows.get_window(window.0)?.current_monitor());
    // Wayland does not say which screen a window is on until it has been drawn.
    let screen = own
        .map(|it| UVec2::new(it.size().width, it.size().height))
        .or(monitors.iter().next().map(Monitor::physical_size));
    let size = window.1.physical_size();
    if let Some(fitted) = screen.map(|screen| fitted(size, screen)).filter(|&fitted| fitted != size) {
        window.1.resolution.set_physical_resolution(fitted.x, fitted.y);
    }
}

/// A size with the same shape that fits a screen. Both are in pixels.
fn fitted(size: UVec2, screen: UVec2) -> UVec2 {
    let share = (screen.as_vec2() * USABLE_SCREEN / size.as_vec2()).min_element();
    if share > 0.0 && share < 1.0 { (size.as_vec2() * share).round().as_uvec2() } else { size }
}

fn limit_frames(settings: Res<Settings>, mut due: Local<Option<Instant>>) {
    let Some(length) = (settings.frame_limit > 0.0).then(|| Duration::from_secs_f64(settings.frame_limit.recip()))
    else {
        return;
    };
    let now = Instant::now();
    // Counting from when the frame was due makes up for a sleep that was too long, but a slow frame is not made up for.
    let start = due.unwrap_or(now).max(now);
    std::thread::sleep(start - now);
    *due = Some(start + length);
}

fn set_icon(mut created: MessageReader<WindowCreated>, _main_thread: NonSendMarker) {
    for WindowCreated { window } in created.read() {
        let pixels = paint_icon(Block::built_in("grass"), Textures::built_in()).into_flattened();
        let size = ICON_SIZE as u32;
        WINIT_WINDOWS.with_borrow(|windows| {
            if let Some(window) = windows.get_window(*window) {
                window.set_window_icon(winit::window::Icon::from_rgba(pixels, size, size).ok());
            }
        });
    }
}

fn apply_settings(settings: Res<Settings>, mut window: Single<&mut Window>) {
    window.present_mode = if settings.vsync { PresentMode::Fifo } else { PresentMode::AutoNoVsync };
    window.mode = if settings.full_screen {
        WindowMode::BorderlessFullscreen(MonitorSelection::Current)
    } else {
        WindowMode::Windowed
    };
}

fn grab_cursor(
    (focus, mut pointer, time): (Res<Focus>, ResMut<PointerMotion>, Res<Time<Real>>),
    window: Single<(Entity, &mut CursorOptions, Option<&RawHandleWrapper>)>,
    mut next_try: Local<f64>,
    _main_thread: NonSendMarker,
) {
    let (window, mut cursor, handle) = window.into_inner();
    let grab = focus.grabs_cursor();
    let mode = match grab {
        false => CursorGrabMode::None,
        // An absolute pointer is followed by its cursor, which must be able to move.
        true if pointer.is_absolute() => CursorGrabMode::Confined,
        true => CursorGrabMode::Locked,
    };
    // Bevy puts the mode back if the system refuses it, as X11 does while another program has the pointer.
    let is_x11 =
        handle.is_some_and(|it| matches!(it.get_window_handle(), RawWindowHandle::Xlib(_) | RawWindowHandle::Xcb(_)));
    pointer.is_doubled = is_x11 && cursor.grab_mode != CursorGrabMode::None;
    if cursor.visible == grab || (cursor.grab_mode != mode && time.elapsed_secs_f64() > *next_try) {
        *next_try = time.elapsed_secs_f64() + GRAB_AGAIN;
        // These lock the pointer where it is, and outside the window a click would land in another program.
        if mode == CursorGrabMode::Locked && cfg!(any(windows, target_os = "macos")) {
            centre_pointer(window);
            pointer.was_warped = cfg!(target_os = "macos");
        }
        #[cfg(windows)]
        if !focus.has_window() {
            // winit frees the pointer only for the window in front.
            // SAFETY: A null rectangle means no limit.
            unsafe { windows_sys::Win32::UI::WindowsAndMessaging::ClipCursor(std::ptr::null()) };
        }
        cursor.visible = !grab;
        cursor.grab_mode = mode;
        debug!("cursor {}", if grab { "grabbed" } else { "freed" });
    }
}

fn centre_pointer(window: Entity) {
    WINIT_WINDOWS.with_borrow(|windows| {
        let Some(window) = windows.get_window(window) else { return };
        let size = window.inner_size();
        _ = window.set_cursor_position(winit::dpi::PhysicalPosition::new(size.width / 2, size.height / 2));
    });
}

fn pace_frames(
    mut pace: ResMut<WinitSettings>,
    mut events: MessageReader<WindowEvent>,
    (controls, body, streaming): (Res<Controls>, OfPlayer<&PhysicsBody>, Res<Streaming>),
    (pad, time): (Res<Pad>, Res<Time<Real>>),
    mut last_busy: Local<f64>,
) {
    let building = !streaming.frozen && !streaming.streamer.is_settled();
    let input = events.read().count() > 0 || controls.look != Vec2::ZERO || pad.is_touched();
    if building || input || body.velocity.length() > 0.1 {
        *last_busy = time.elapsed_secs_f64();
    }
    let idle = time.elapsed_secs_f64() - *last_busy > IDLE_AFTER;
    pace.focused_mode = if idle { UpdateMode::reactive(IDLE_FRAME) } else { UpdateMode::Continuous };
    pace.unfocused_mode = UpdateMode::reactive_low_power(if building { IDLE_FRAME } else { UNFOCUSED_FRAME });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_window_fits_a_1080p_screen_at_150_percent() {
        let screen = UVec2::new(1920, 1080);
        assert_eq!(fitted(UVec2::new(1280, 720) * 3 / 2, screen), UVec2::new(1632, 918));
        assert_eq!(
            [screen, UVec2::ZERO].map(|screen| fitted(UVec2::new(1280, 720), screen)),
            [UVec2::new(1280, 720); 2]
        );
    }

    #[test]
    fn the_window_outlives_its_monitor_as_it_would_not_in_bevy_alone() {
        for is_mended in [false, true] {
            let mut world = World::new();
            _ = is_mended.then(|| world.add_observer(outlive_monitor));
            let monitor = world.spawn_empty().id();
            let window = world.spawn(Window::default()).insert(OnMonitor(monitor)).id();
            world.flush();
            world.despawn(monitor);
            assert_eq!(world.get_entity(window).is_ok(), is_mended);
        }
    }
}
