//! Chunk entities: one for each mesh that the streamer has on show.

use std::sync::Arc;

use bevy::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    current::{CurrentWorld, Edited, WorldSwapped},
    viewpoint::Viewpoint,
};
use crate::{
    game::{app::GameSystems, settings::Settings},
    mesh::ChunkMesh,
    stream::{self, Streamer, View},
    voxel::ChunkKey,
    world::Land,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Streaming>()
        .add_systems(Update, (follow_world, stream_chunks, mark_buried).chain().in_set(GameSystems::Stream));
}

/// A chunk on show.
#[derive(Component, Clone)]
pub struct ChunkView {
    pub key: ChunkKey,
    pub mesh: Arc<ChunkMesh>,
    /// Bit `side as u8` draws the caps on that side.
    pub seams: u8,
    /// Whether no opening leads to it from the eye.
    pub buried: bool,
}

#[derive(Resource)]
pub struct Streaming {
    pub streamer: Streamer,
    /// While this is set the land is streamed for where the player was, so that they can fly out and look at it.
    pub frozen: bool,
    /// What the land is streamed for, once there has been a frame.
    pub view: Option<View>,
    /// The view that takes over when the player crosses to another land.
    pub next: Option<HiddenView>,
    entities: FxHashMap<ChunkKey, Entity>,
}

/// The view of a land that is being built while another is on show.
pub struct HiddenView {
    pub streamer: Streamer,
    chunks: FxHashMap<ChunkKey, ChunkView>,
}

impl HiddenView {
    pub fn new(land: &Arc<Land>) -> Self {
        Self { streamer: new_streamer(land), chunks: FxHashMap::default() }
    }

    pub fn update(&mut self, view: &View) {
        for update in self.streamer.update(view) {
            match update {
                stream::Update::Show { key, mesh, seams } => {
                    self.chunks.insert(key, ChunkView { key, mesh, seams, buried: false });
                }
                stream::Update::Seams { key, seams } => _ = self.chunks.entry(key).and_modify(|it| it.seams = seams),
                stream::Update::Hide(key) => _ = self.chunks.remove(&key),
            }
        }
    }
}

impl FromWorld for Streaming {
    fn from_world(world: &mut World) -> Self {
        let streamer = new_streamer(world.resource::<CurrentWorld>().land());
        Self { streamer, frozen: false, view: None, next: None, entities: FxHashMap::default() }
    }
}

fn new_streamer(land: &Arc<Land>) -> Streamer {
    // One core is left for the frame.
    Streamer::new(land.clone(), (stream::cores() - 1).max(1))
}

fn follow_world(
    mut commands: Commands,
    mut streaming: ResMut<Streaming>,
    world: Res<CurrentWorld>,
    mut swaps: MessageReader<WorldSwapped>,
    mut edits: MessageReader<Edited>,
) {
    match WorldSwapped::greatest(&mut swaps) {
        Some(WorldSwapped::Whole) => {
            for (_, entity) in streaming.entities.drain() {
                commands.entity(entity).despawn();
            }
            let next = streaming.next.take().unwrap_or_else(|| HiddenView::new(world.land()));
            streaming.streamer = next.streamer;
            if !Arc::ptr_eq(streaming.streamer.land(), world.land()) {
                streaming.streamer.set_land(world.land().clone());
            }
            streaming.entities.extend(next.chunks.into_iter().map(|(key, chunk)| (key, commands.spawn(chunk).id())));
            streaming.frozen = false;
        }
        Some(WorldSwapped::Look | WorldSwapped::Recipe) => streaming.streamer.set_land(world.land().clone()),
        None => {}
    }
    for Edited(dirty) in edits.read() {
        streaming.streamer.edited(dirty);
    }
}

fn stream_chunks(
    mut commands: Commands,
    mut streaming: ResMut<Streaming>,
    viewpoint: Res<Viewpoint>,
    settings: Res<Settings>,
) {
    let Streaming { streamer, frozen, view, entities, .. } = &mut *streaming;
    if !*frozen {
        *view = None;
    }
    let view = view.get_or_insert_with(|| View {
        eye: viewpoint.eye,
        forward: viewpoint.forward,
        distance: settings.view,
        detail: settings.detail,
        finest: viewpoint.finest(),
    });
    for update in streamer.update(view) {
        match update {
            stream::Update::Show { key, mesh, seams } => {
                let entity = *entities.entry(key).or_insert_with(|| commands.spawn_empty().id());
                let buried = !*frozen && streamer.buried().contains(&key);
                commands.entity(entity).insert(ChunkView { key, mesh, seams, buried });
            }
            stream::Update::Seams { key, seams } => {
                if let Some(&entity) = entities.get(&key) {
                    commands.entity(entity).entry::<ChunkView>().and_modify(move |mut chunk| chunk.seams = seams);
                }
            }
            stream::Update::Hide(key) => {
                if let Some(entity) = entities.remove(&key) {
                    commands.entity(entity).despawn();
                }
            }
        }
    }
}

/// Frozen land is seen from outside, so none of it counts as buried.
fn mark_buried(streaming: Res<Streaming>, mut chunks: Query<&mut ChunkView>, mut was_frozen: Local<bool>) {
    let Streaming { streamer, frozen, entities, .. } = &*streaming;
    let mark = |chunk: Mut<ChunkView>| {
        let buried = !frozen && streamer.buried().contains(&chunk.key);
        chunk.map_unchanged(|chunk| &mut chunk.buried).set_if_neq(buried);
    };
    if std::mem::replace(&mut *was_frozen, *frozen) != *frozen {
        chunks.iter_mut().for_each(mark);
    }
    for &entity in streamer.reburied().iter().filter_map(|key| entities.get(key)) {
        chunks.get_mut(entity).into_iter().for_each(mark);
    }
}
