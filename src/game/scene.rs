//! Telling the renderer what this frame is to show.

use bevy::prelude::*;

use super::{
    GameSystems, clock::TimeOfDay, focus::Focus, hotbar::Hotbar, interface::Stage, player::Player, render::Scene,
    scale::Viewpoint, settings::Settings, world::CurrentWorld,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Scene>().add_systems(Update, (describe, hold_block).in_set(GameSystems::Scene));
}

fn describe(
    mut scene: ResMut<Scene>,
    (player, viewpoint): (Res<Player>, Res<Viewpoint>),
    (world, day): (Res<CurrentWorld>, Res<TimeOfDay>),
    settings: Res<Settings>,
    time: Res<Time>,
) {
    let generator = world.land().generator();
    (scene.eye, scene.yaw, scene.pitch, scene.fov) = (viewpoint.eye, player.yaw, player.pitch, settings.fov);
    (scene.finest, scene.body_scale, scene.head_lamp) = (player.level(), viewpoint.scale, player.head_lamp);
    scene.distance = generator.sight().map_or(settings.view, |sight| sight.min(settings.view));
    (scene.detail, scene.effects) = (settings.detail, settings.effects);
    (scene.sea_level, scene.ambient) = (generator.recipe().sea_level, generator.recipe().ambient as f32);
    (scene.hour, scene.seconds) = (day.hour, time.elapsed_secs_f64());
    scene.lines.clear();
    scene.cubes.clear();
}

fn hold_block(mut scene: ResMut<Scene>, hotbar: Res<Hotbar>, focus: Res<Focus>, stage: Option<Res<Stage>>) {
    let shown = focus.top().is_none() && !stage.is_some_and(|stage| stage.hud_hidden);
    scene.held = shown.then(|| hotbar.held());
}
