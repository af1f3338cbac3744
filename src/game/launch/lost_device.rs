//! Going on with a new graphics device when the old one is lost, as after a laptop's sleep or a driver's update.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    time::{Duration, Instant},
};

use bevy::{
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy},
        render_resource::SpecializedRenderPipelines,
        renderer::RenderDevice,
        settings::{RenderCreation, WgpuSettings},
        view::{ExtractedWindows, WindowSurfaces},
    },
};
use bevy_egui::render::{
    EguiPipeline,
    systems::{EguiRenderData, EguiTransforms},
};

use crate::game::app::Toasts;

pub fn plugin(app: &mut App) {
    app.insert_resource(RenderErrorHandler(recover)).init_resource::<Losses>();
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.add_systems(RenderStartup, renew_egui);
        render_app.add_systems(Render, ask_if_lost.run_if(has_no_frame).in_set(RenderSystems::Prepare));
    }
}

/// A device that is lost more often than this within a minute is given up, and the game saves and ends.
const MOST_LOSSES: usize = 6;
const MINUTE: Duration = Duration::from_secs(60);

#[derive(Resource, Default)]
struct Losses {
    losses: Vec<Instant>,
    /// Whether the device has been asked if it is lost, after another error.
    has_asked: bool,
}

pub fn new_device() -> RenderCreation {
    // wgpu's default takes GPU memory 128 MiB or more at a time, and all our quads are a fifth of that. A block is given
    // back only when nothing is left in it, so small ones keep a long game level.
    let memory_hints = wgpu::MemoryHints::Manual { suballocated_device_memory_block_size: 8 << 20..8 << 20 };
    WgpuSettings { memory_hints, ..default() }.into()
}

fn recover(error: &RenderError, main_world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    let Losses { losses, has_asked } = &mut *main_world.resource_mut();
    losses.retain(|loss| loss.elapsed() < MINUTE);
    // What was still being done with a lost device fails too, and may be reported after the loss or before it.
    let is_unexplained = error.ty != ErrorType::DeviceLost && losses.is_empty();
    if !std::mem::replace(has_asked, is_unexplained) && is_unexplained {
        wait_for(render_world.resource::<RenderDevice>());
        return RenderErrorPolicy::StopRendering;
    } else if is_unexplained || losses.len() >= MOST_LOSSES {
        main_world.write_message(AppExit::error());
        return RenderErrorPolicy::StopRendering;
    }
    losses.push(Instant::now());
    // A window can have only one surface, so the old one goes before the new one is made.
    render_world.insert_resource(ExtractedWindows::default());
    render_world.insert_resource(WindowSurfaces::default());
    main_world.resource_mut::<Toasts>().say("The graphics card was reset, and the game has gone on");
    RenderErrorPolicy::Recover(new_device())
}

/// Waiting for the device makes it tell of a loss, which the next frame then brings to [`recover`].
fn wait_for(device: &RenderDevice) {
    _ = catch_unwind(AssertUnwindSafe(|| device.poll(wgpu::PollType::wait_indefinitely())));
}

fn has_no_frame(windows: Res<ExtractedWindows>) -> bool {
    windows.values().any(|window| window.swap_chain_texture.is_none())
}

/// A device that is lost with work under way may give no error at all. The window then just gets no more frames.
fn ask_if_lost(device: Res<RenderDevice>) {
    wait_for(&device);
}

/// bevy_egui makes these only once, for the first device.
fn renew_egui(world: &mut World) {
    let pipeline = EguiPipeline::from_world(world);
    world.insert_resource(pipeline);
    world.insert_resource(SpecializedRenderPipelines::<EguiPipeline>::default());
    world.insert_resource(EguiTransforms::default());
    world.insert_resource(EguiRenderData::default());
}
