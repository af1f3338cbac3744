//! The window: its mode, icon and cursor, and how often it is drawn.

use std::time::Duration;

use bevy::{
    ecs::system::NonSendMarker,
    prelude::*,
    window::{CursorGrabMode, CursorOptions, PresentMode, WindowCreated, WindowEvent, WindowMode},
    winit::{UpdateMode, WINIT_WINDOWS, WinitSettings},
};

use crate::{
    game::{
        app::GameSystems,
        input::{Controls, Focus},
        player::OfPlayer,
        settings::Settings,
        widgets::icon::{ICON_SIZE, paint_icon},
        world::{PhysicsBody, Streaming},
    },
    voxel::Block,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (set_icon, apply_settings.run_if(resource_changed::<Settings>), grab_cursor, pace_frames)
            .in_set(GameSystems::Scene),
    );
}

/// Seconds with no input, movement or chunk work after which the game is idle.
const IDLE_AFTER: f64 = 20.0;
/// Water and clouds still look alive at this pace.
const IDLE_FRAME: Duration = Duration::from_millis(66);
const UNFOCUSED_FRAME: Duration = Duration::from_millis(250);

/// The game's window. `size` is in logical pixels, which the display's scale multiplies.
pub fn game_window(size: Option<(u32, u32)>) -> Window {
    let resolution = size.unwrap_or((1280, 720)).into();
    Window { title: "Orogen".into(), name: Some("orogen".into()), resolution, ..default() }
}

fn set_icon(mut created: MessageReader<WindowCreated>, _main_thread: NonSendMarker) {
    for WindowCreated { window } in created.read() {
        let (pixels, size) = (paint_icon(Block::built_in("grass")).into_flattened(), ICON_SIZE as u32);
        WINIT_WINDOWS.with_borrow(|windows| {
            if let Some(window) = windows.get_window(*window) {
                window.set_window_icon(winit::window::Icon::from_rgba(pixels, size, size).ok());
            }
        });
    }
}

fn apply_settings(settings: Res<Settings>, mut window: Single<&mut Window>) {
    window.present_mode = if settings.vsync { PresentMode::AutoVsync } else { PresentMode::AutoNoVsync };
    window.mode = if settings.full_screen {
        WindowMode::BorderlessFullscreen(MonitorSelection::Current)
    } else {
        WindowMode::Windowed
    };
}

fn grab_cursor(focus: Res<Focus>, mut cursor: Single<&mut CursorOptions>) {
    let grab = focus.grabs_cursor();
    if cursor.visible == grab {
        cursor.visible = !grab;
        cursor.grab_mode = if grab { CursorGrabMode::Locked } else { CursorGrabMode::None };
        debug!("cursor {}", if grab { "grabbed" } else { "freed" });
    }
}

fn pace_frames(
    mut pace: ResMut<WinitSettings>,
    mut events: MessageReader<WindowEvent>,
    (controls, body, streaming): (Res<Controls>, OfPlayer<&PhysicsBody>, Res<Streaming>),
    time: Res<Time<Real>>,
    mut last_busy: Local<f64>,
) {
    let building = !streaming.frozen && !streaming.streamer.is_settled();
    let input = events.read().count() > 0 || controls.look != Vec2::ZERO;
    if building || input || body.velocity.length() > 0.1 {
        *last_busy = time.elapsed_secs_f64();
    }
    let idle = time.elapsed_secs_f64() - *last_busy > IDLE_AFTER;
    pace.focused_mode = if idle { UpdateMode::reactive(IDLE_FRAME) } else { UpdateMode::Continuous };
    pace.unfocused_mode = UpdateMode::reactive_low_power(if building { IDLE_FRAME / 2 } else { UNFOCUSED_FRAME });
}
