//! Setting and showing the mirrors of live symmetry.

use bevy::prelude::*;
use bevy_egui::egui::Ui;
use glam::DVec3;

use super::{Tool, ToolSystems, outline, previews_show, using};
use crate::{
    game::{
        app::{GameSystems, Toasts},
        building::edit_queue::EditQueue,
        input::{Action, on},
        player::Aim,
        view::CurrentScene,
        world::Viewpoint,
    },
    voxel::WorldPos,
    world::Symmetry,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            switch.run_if(on(Action::Mirror)).run_if(not(using(Tool::Paste))).in_set(ToolSystems::Use),
            preview.run_if(previews_show).in_set(GameSystems::Decorate),
        ),
    );
}

const PINK: [f32; 4] = [1.0, 0.25, 0.7, 1.0];
/// Half the width of a mirror as it is drawn, in voxels.
const SHOWN: f64 = 12.0;

/// The mirror runs through the aimed voxel, away from the player.
fn switch(mut queue: ResMut<EditQueue>, aim: Single<&Aim>, viewpoint: Res<Viewpoint>, mut toasts: ResMut<Toasts>) {
    if queue.symmetry.axes().next().is_some() {
        queue.symmetry = Symmetry::default();
        return toasts.say("Symmetry is off");
    }
    let Some(target) = &aim.0 else { return toasts.say("Aim at the block that the mirror is to run through") };
    let looks_along_x = viewpoint.forward.x.abs() > viewpoint.forward.z.abs();
    queue.symmetry = Symmetry { centre: target.voxel.centre(target.level), swaps: [!looks_along_x, looks_along_x] };
    toasts.say("Symmetry is on: what you build is mirrored");
}

/// The mirrors start where the player stands.
pub fn mirror_panel(ui: &mut Ui, symmetry: &mut Symmetry, viewpoint: &Viewpoint, feet: WorldPos) {
    let voxel = viewpoint.level.voxel_size();
    if symmetry.axes().next().is_none() {
        symmetry.centre = feet.voxel(viewpoint.level).centre(viewpoint.level);
    }
    ui.horizontal(|ui| {
        ui.checkbox(&mut symmetry.swaps[0], "East and west");
        ui.checkbox(&mut symmetry.swaps[1], "North and south");
    });
    for axis in symmetry.axes() {
        ui.horizontal(|ui| {
            ui.label("Move it half a block");
            for (side, step) in
                if axis == 0 { [("West", -0.5), ("East", 0.5)] } else { [("North", -0.5), ("South", 0.5)] }
            {
                symmetry.centre.0[axis] += if ui.button(side).clicked() { step * voxel } else { 0.0 };
            }
        });
    }
}

fn preview(mut scene: ResMut<CurrentScene>, queue: Res<EditQueue>) {
    let centre = queue.symmetry.centre.0;
    let half = SHOWN * scene.finest.voxel_size();
    let floor = DVec3::Y * 0.52 * scene.finest.voxel_size();
    for axis in queue.symmetry.axes() {
        let along = DVec3::AXES[2 - axis] * half;
        let corners = [-along, along, along + DVec3::Y * half, -along + DVec3::Y * half].map(|it| centre + floor + it);
        for (from, to) in corners.into_iter().zip(corners.into_iter().cycle().skip(1)) {
            outline::draw_curve(&mut scene, PINK, |share| from.lerp(to, share));
        }
    }
}
