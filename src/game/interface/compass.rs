//! The strip at the top of the view, with the points of the compass and the player's waypoints.

use bevy::{math::Vec3Swizzles, prelude::*};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, FontId, Stroke, pos2, vec2},
};

use super::world_map::{WAYPOINT, paint_mark};
use crate::game::{
    app::InterfaceSystems,
    input::Focus,
    player::{Facing, KnownPlaces, OfPlayer},
    widgets::{DockArea, accessibility, theme, words::blocks_text},
    world::PhysicsBody,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Hud));
}

const WIDTH: f32 = 380.0;
/// In degrees: how far the strip reaches to each side, and how near to straight ahead a waypoint must be to be named.
const SPAN: f64 = 80.0;
const NAMED_WITHIN: f64 = 14.0;

/// How many degrees clockwise from `yaw` a bearing lies, from −180 to 180.
fn turn_to(bearing: f64, yaw: f64) -> f64 {
    (bearing - yaw + 180.0).rem_euclid(360.0) - 180.0
}

fn show(
    mut contexts: EguiContexts,
    (docks, focus, known): (Res<DockArea>, Res<Focus>, Res<KnownPlaces>),
    player: OfPlayer<(&PhysicsBody, &Facing)>,
) {
    let (Ok(ctx), None) = (contexts.ctx_mut(), focus.top()) else { return };
    let (body, facing) = *player;
    let painter = docks.painter(ctx);
    let size = vec2(WIDTH.min(docks.rect.width() / 3.0), 22.0);
    let strip = Align2::CENTER_TOP.anchor_size(docks.rect.center_top() + vec2(0.0, 12.0), size);
    let place =
        |turn: f64| pos2(strip.center().x + (turn / SPAN) as f32 * (strip.width() / 2.0 - 12.0), strip.center().y);
    painter.rect_filled(strip, 11.0, theme::GLASS);
    for step in 0..24 {
        let turn = turn_to(f64::from(step) * 15.0, facing.yaw);
        let colour = if step == 0 { theme::ACCENT } else { theme::TEXT };
        let colour = colour.gamma_multiply(((SPAN - turn.abs()) / 20.0).clamp(0.0, 1.0) as f32);
        if step % 6 == 0 {
            let letter = ["N", "E", "S", "W"][step as usize / 6];
            painter.text(place(turn), Align2::CENTER_CENTER, letter, FontId::proportional(13.0), colour);
        } else {
            let half = vec2(0.0, if step % 3 == 0 { 4.0 } else { 2.0 });
            painter
                .line_segment([place(turn) - half, place(turn) + half], Stroke::new(1.0, colour.gamma_multiply(0.7)));
        }
    }
    let bearings = known.waypoints.iter().map(|waypoint| {
        let way = waypoint.middle() - body.feet().0.xz();
        (turn_to(way.x.atan2(-way.y).to_degrees(), facing.yaw), way.length(), waypoint)
    });
    // One that is behind the player waits at the nearer end.
    bearings.clone().for_each(|(turn, ..)| paint_mark(&painter, place(turn.clamp(-SPAN, SPAN)), WAYPOINT));
    let ahead = bearings.filter(|it| it.0.abs() < NAMED_WITHIN).min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    if let Some((turn, distance, waypoint)) = ahead {
        let text = format!("{}  ·  {}", waypoint.name, blocks_text(distance.round().max(1.0)));
        let at = egui::pos2(place(turn).x, strip.bottom() + 4.0);
        accessibility::painted_text(ctx, theme::chip(&painter, at, Align2::CENTER_TOP, &text, theme::TEXT), &text);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bearing_is_reached_by_the_shorter_turn() {
        assert_eq!(
            [(10.0, 350.0), (-170.0, 170.0), (90.0, 500.0)].map(|(to, from)| super::turn_to(to, from)),
            [20.0, 20.0, -50.0]
        );
    }
}
