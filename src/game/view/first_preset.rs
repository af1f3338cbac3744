//! Choosing the preset at the first start, from a few timed frames of the first whole view.

use std::sync::mpsc::{self, Receiver};

use bevy::{platform::cell::SyncCell, prelude::*};

use super::render_plugin::Snapshots;
use crate::{
    game::{
        app::GameSystems,
        settings::{Settings, SettingsFile},
        world::Streaming,
    },
    render::{Effects, Quality},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, choose.in_set(GameSystems::Decorate));
}

#[derive(Default)]
enum Trial {
    #[default]
    Waiting,
    /// With the effects as they were when it began.
    Running(Effects, SyncCell<Receiver<Quality>>),
    Over,
}

fn choose(
    mut trial: Local<Trial>,
    (streaming, snapshots, chunks): (Res<Streaming>, Res<Snapshots>, Query<(), With<crate::game::world::ChunkView>>),
    (mut settings, mut file): (ResMut<Settings>, ResMut<SettingsFile>),
    fade: Res<super::LoadingFade>,
) {
    match &mut *trial {
        Trial::Waiting if streaming.streamer.is_settled() && fade.opacity < 1.0 && !chunks.is_empty() => {
            // A player who has been to the settings already has chosen.
            if !file.is_missing() {
                return *trial = Trial::Over;
            }
            let (sender, receiver) = mpsc::channel();
            snapshots
                .borrow_renderer(move |renderer, scene, size| _ = sender.send(renderer.fitting_quality(scene, size)));
            *trial = Trial::Running(settings.effects, SyncCell::new(receiver));
        }
        Trial::Running(effects, chosen) => {
            let Ok(quality) = chosen.get().try_recv() else { return };
            if settings.effects == *effects {
                (settings.quality, settings.effects) = (quality, Effects::preset(quality));
            }
            debug!("timed frames suit {quality:?}");
            file.create();
            *trial = Trial::Over;
        }
        _ => {}
    }
}
