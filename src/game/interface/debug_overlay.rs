//! The F3 overlay: where the player is, and what the game is spending.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use crate::game::{
    app::{GameSystems, InterfaceSystems},
    input::{Action, Controls},
    player::{Aim, Facing, OfPlayer},
    view::LastFrameStats,
    widgets::{DockArea, theme},
    world::{PhysicsBody, Streaming, TimeOfDay},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<DebugOverlay>()
        .add_systems(Update, measure.in_set(GameSystems::Focus))
        .add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Hud));
}

/// Figures are averaged over this many seconds, so that they can be read.
const PERIOD: f64 = 0.5;
const MIB: f64 = 1024.0 * 1024.0;

#[derive(Resource, Default)]
pub struct DebugOverlay {
    pub shown: bool,
    /// The seconds that each frame of this period took.
    frames: Vec<f64>,
    mean_frame: f64,
    worst_frame: f64,
    resident_bytes: usize,
}

fn measure(mut overlay: ResMut<DebugOverlay>, (controls, time): (Res<Controls>, Res<Time<Real>>)) {
    overlay.shown ^= controls.pressed(Action::Overlay);
    if !overlay.shown {
        return;
    }
    overlay.frames.push(time.delta_secs_f64());
    let total: f64 = overlay.frames.iter().sum();
    if total >= PERIOD || controls.pressed(Action::Overlay) {
        overlay.mean_frame = total / overlay.frames.len() as f64;
        overlay.worst_frame = overlay.frames.drain(..).fold(0.0, f64::max);
        overlay.resident_bytes = memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem);
    }
}

fn show(
    mut contexts: EguiContexts,
    (overlay, docks): (Res<DebugOverlay>, Res<DockArea>),
    (player, aim, day): (OfPlayer<(&PhysicsBody, &Facing)>, Single<&Aim>, Res<TimeOfDay>),
    (streaming, drawn): (Res<Streaming>, Res<LastFrameStats>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if !overlay.shown {
        return;
    }
    let (body, facing) = *player;
    let feet = body.feet().0;
    let stats = streaming.streamer.stats();
    let digits = 2 + (-body.level().get()).max(0) as usize / 3;
    let compass = ["north, -Z", "east, +X", "south, +Z", "west, -X"][(facing.yaw / 90.0).round() as usize % 4];
    let gaits = [
        (body.flying, "flying"),
        (body.is_swimming(), "swimming"),
        (body.is_crouching(), "crouching"),
        (body.is_on_ground(), "on the ground"),
    ];
    let gait = gaits.into_iter().find(|gait| gait.0).map_or("in the air", |gait| gait.1);
    let mean = overlay.mean_frame * 1e3;
    let worst = overlay.worst_frame * 1e3;
    let resident = overlay.resident_bytes as f64 / MIB;
    let on_gpu = drawn.gpu_bytes as f64 / MIB;
    let rows = [
        ("Feet", format!("{:.digits$}, {:.digits$}, {:.digits$}", feet.x, feet.y, feet.z)),
        ("Facing", format!("{:.1}, {:.1} ({compass})", facing.yaw, facing.pitch)),
        ("Speed", format!("{:.1} m/s, {gait}", body.velocity.length())),
        ("Level", body.level().get().to_string()),
        (
            "Aim",
            aim.0.as_ref().map_or("nothing".into(), |target| format!("{} at {}", target.block.name(), target.voxel.0)),
        ),
        ("Time", day.text()),
        ("Frame", format!("{mean:.1} ms ({:.0} a second), worst {worst:.0}", 1e3 / mean.max(0.1))),
        ("Chunks", format!("{}, with {} quads", stats.chunks, stats.quads)),
        ("Jobs", stats.jobs.to_string()),
        ("Drawn", format!("{} triangles in {} draws", drawn.triangles, drawn.draws)),
        ("Memory", format!("{resident:.0} MiB, and {on_gpu:.1} MiB on the GPU")),
    ];
    let area = egui::Area::new("overlay".into()).fixed_pos(docks.rect.min + egui::vec2(14.0, 14.0)).interactable(false);
    area.show(ctx, |ui| {
        theme::card().show(ui, |ui| {
            egui::Grid::new("figures").spacing([12.0, 2.0]).min_row_height(14.0).show(ui, |ui| {
                for (name, value) in rows {
                    ui.label(RichText::new(name).monospace().color(theme::FAINT));
                    ui.label(RichText::new(value).monospace().color(theme::TEXT));
                    ui.end_row();
                }
            });
        });
    });
}
