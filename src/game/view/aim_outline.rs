//! The outline of the voxel under the crosshair.

use bevy::{math::DVec3, prelude::*};

use super::scene::CurrentScene;
use crate::{
    game::{
        app::{GameSystems, HudVisibility},
        input::Focus,
        player::{Aim, OfPlayer},
        world::PhysicsBody,
    },
    render::Line,
    voxel::WorldPos,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, outline_target.in_set(GameSystems::Decorate));
}

const PLAIN: [f32; 4] = [0.0, 0.0, 0.0, 0.75];
const CARVED: [f32; 4] = [1.0, 0.55, 0.12, 1.0];

/// The twelve edges of a box, pushed out by `margin` blocks so that its own faces do not hide them.
pub fn box_lines([low, high]: [WorldPos; 2], margin: f64, colour: [f32; 4]) -> impl Iterator<Item = Line> {
    let corner = move |bits: usize| {
        WorldPos(DVec3::from_array([0, 1, 2].map(|axis| match bits >> axis & 1 {
            0 => low.0[axis] - margin,
            _ => high.0[axis] + margin,
        })))
    };
    let edges = (0..8).flat_map(|from| [1, 2, 4].map(|along| (from, from | along)));
    edges.filter(|(from, to)| from != to).map(move |(from, to)| Line { from: corner(from), to: corner(to), colour })
}

fn outline_target(
    mut scene: ResMut<CurrentScene>,
    player: OfPlayer<(&PhysicsBody, &Aim)>,
    focus: Res<Focus>,
    hud: Res<HudVisibility>,
) {
    let (body, aim) = *player;
    let Some(target) = aim.0.as_ref().filter(|_| focus.is_playing() && !hud.hidden) else { return };
    let corners = target.bounds().corners_in(target.level, target.voxel);
    let margin = target.distance * 0.001 + body.level().voxel_size() * 0.001;
    scene.lines.extend(box_lines(corners, margin, if target.is_carved() { CARVED } else { PLAIN }));
}
