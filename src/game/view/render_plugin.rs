//! Runs the [`Renderer`] in Bevy's render app, under egui.

use std::sync::{Arc, Weak};

use bevy::{
    core_pipeline::{Core2d, Core2dSystems},
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{
        Extract, MainWorld, RenderApp, RenderStartup,
        renderer::{RenderDevice, RenderQueue, ViewQuery},
        view::ViewTarget,
    },
};
use parking_lot::Mutex;

use super::scene::CurrentScene;
use crate::{
    game::world::ChunkView,
    mesh::ChunkMesh,
    render::{Picture, RenderError, RenderStats, Renderer, Scene},
    voxel::ChunkKey,
};

/// Spawns the camera, and draws the [`CurrentScene`] with every [`ChunkView`]. Without a render app, it only adds the
/// resources.
pub fn plugin(app: &mut App) {
    app.init_resource::<LastFrameStats>().init_resource::<Snapshots>();
    let snapshots = app.world().resource::<Snapshots>().clone();
    let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };
    render_app
        .insert_resource(snapshots)
        .init_resource::<CurrentScene>()
        .init_resource::<LastFrameStats>()
        .add_systems(RenderStartup, start)
        .add_systems(ExtractSchedule, (exchange, extract_chunks).run_if(resource_exists::<Drawing>))
        .add_systems(Core2d, draw.in_set(Core2dSystems::Prepass));
    app.add_systems(PreStartup, spawn_camera);
}

/// What drawing the last frame took.
#[derive(Resource, Clone, Copy, Default, Deref)]
pub struct LastFrameStats(RenderStats);

/// It is given the scene and the window's size.
type SnapshotRequest = Box<dyn FnOnce(&mut Renderer, &Scene, (u32, u32)) + Send>;

/// Asks for the pixels of a frame, without the interface.
#[derive(Resource, Clone, Default)]
pub struct Snapshots(Arc<Mutex<Vec<SnapshotRequest>>>);

impl Snapshots {
    /// Calls `then` while this frame is drawn, with a picture of `size`, or else of the window's size.
    pub fn take(&self, size: Option<(u32, u32)>, then: impl FnOnce(Result<Picture, RenderError>) + Send + 'static) {
        self.borrow_renderer(move |renderer, scene, window| then(renderer.picture(scene, size.unwrap_or(window))));
    }

    /// Calls `work` while this frame is drawn, with its scene and the window's size.
    pub fn borrow_renderer(&self, work: impl FnOnce(&mut Renderer, &Scene, (u32, u32)) + Send + 'static) {
        self.0.lock().push(Box::new(work));
    }
}

#[derive(Resource)]
struct Drawing {
    renderer: Renderer,
    /// What each entity has on the GPU, so that a change to its seams uploads nothing.
    uploaded: EntityHashMap<(ChunkKey, Weak<ChunkMesh>)>,
}

/// A 2D camera has the shortest schedule that egui draws in. It must not clear what was drawn before its own passes.
fn spawn_camera(mut commands: Commands) {
    commands.spawn((Camera2d, Camera { clear_color: ClearColorConfig::None, ..default() }, Msaa::Off));
}

/// It runs again for each new device.
fn start(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    let renderer = Renderer::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue));
    commands.insert_resource(Drawing { renderer, uploaded: EntityHashMap::default() });
}

fn exchange(mut main: ResMut<MainWorld>, mut scene: ResMut<CurrentScene>, stats: Res<LastFrameStats>) {
    scene.0.clone_from(&main.resource::<CurrentScene>().0);
    *main.resource_mut::<LastFrameStats>() = *stats;
}

fn extract_chunks(views: Extract<Query<(Entity, Ref<ChunkView>)>>, mut drawing: ResMut<Drawing>) {
    let Drawing { renderer, uploaded } = &mut *drawing;
    uploaded.retain(|&entity, _| {
        let stays = views.contains(entity);
        if !stays {
            renderer.hide(entity.to_bits());
        }
        stays
    });
    let is_new = uploaded.is_empty();
    for (entity, view) in views.iter().filter(|(_, view)| is_new || view.is_changed()) {
        let before = uploaded.insert(entity, (view.key, Arc::downgrade(&view.mesh)));
        if before.is_none_or(|(key, mesh)| key != view.key || mesh.as_ptr() != Arc::as_ptr(&view.mesh)) {
            renderer.show(entity.to_bits(), view.key, &view.mesh);
        }
        renderer.mark(entity.to_bits(), view.seams, view.buried);
    }
}

fn draw(
    view: ViewQuery<&ViewTarget>,
    scene: Res<CurrentScene>,
    snapshots: Res<Snapshots>,
    mut drawing: ResMut<Drawing>,
    mut stats: ResMut<LastFrameStats>,
) {
    let target = view.into_inner();
    let window = (target.main_texture().width(), target.main_texture().height());
    let requests = std::mem::take(&mut *snapshots.0.lock());
    for work in requests {
        work(&mut drawing.renderer, &scene, window);
    }
    drawing.renderer.draw(&scene, target.main_texture_view());
    drawing.renderer.compile_ahead();
    stats.0 = drawing.renderer.stats();
}
