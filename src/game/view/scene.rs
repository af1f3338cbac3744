//! Telling the renderer what this frame is to show.

use bevy::prelude::*;

use super::camera::ViewCamera;
use crate::{
    game::{
        app::{GameSystems, HudVisibility},
        input::{Focus, Panel},
        player::{HeadLamp, Hotbar, OfPlayer},
        settings::Settings,
        world::{CurrentWorld, NearGlobes, TimeOfDay, Viewpoint},
    },
    life::Lowlands,
    render::Scene,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<CurrentScene>()
        .add_systems(Update, (describe, hold_block, part_clouds).in_set(GameSystems::Scene));
}

/// What this frame is to show.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct CurrentScene(pub Scene);

fn describe(
    mut scene: ResMut<CurrentScene>,
    (head_lamp, viewpoint, camera): (OfPlayer<&HeadLamp>, Res<Viewpoint>, Res<ViewCamera>),
    (world, day, globes): (Res<CurrentWorld>, Res<TimeOfDay>, Res<NearGlobes>),
    settings: Res<Settings>,
    time: Res<Time>,
) {
    let generator = world.land().generator();
    scene.textures = world.content().textures().clone();
    scene.eye = camera.eye;
    scene.yaw = camera.facing.yaw;
    scene.pitch = camera.facing.pitch;
    scene.fov = camera.free.map_or(settings.fov, |free| free.fov);
    scene.render_scale = settings.render_scale;
    scene.finest = viewpoint.finest();
    scene.body_scale = viewpoint.scale;
    scene.head_lamp = head_lamp.0;
    scene.distance = generator.sight().map_or(settings.view, |sight| sight.min(settings.view));
    scene.detail = settings.detail;
    scene.effects = settings.effects;
    scene.sea_level = generator.recipe().sea_height();
    scene.ambient = generator.recipe().ambient as f32;
    scene.hour = day.hour;
    scene.moon = day.moon();
    scene.brightness = settings.brightness as f32;
    scene.lowlands = Lowlands::of(generator.recipe());
    scene.seconds = time.elapsed_secs_f64();
    scene.miniatures = globes.shown.clone();
    scene.lines.clear();
    scene.cubes.clear();
    scene.models.clear();
    scene.animals.clear();
    scene.unseen.clear();
    scene.streaks.clear();
}

fn hold_block(
    mut scene: ResMut<CurrentScene>,
    hotbar: Single<&Hotbar>,
    (focus, camera): (Res<Focus>, Res<ViewCamera>),
    hud: Res<HudVisibility>,
) {
    let shown = focus.top().is_none() && !hud.hidden && camera.is_in_head();
    scene.held = shown.then(|| hotbar.item().clone());
    scene.hand_light = hotbar.item().glow();
}

/// One who tunes the land from on high must be able to see it.
fn part_clouds(mut scene: ResMut<CurrentScene>, focus: Res<Focus>) {
    scene.sees_through_clouds = focus.is_open(Panel::LAB);
}
