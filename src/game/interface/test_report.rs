//! Tells the window tests what the game shows and holds, as JSON. `tests/product/window/state.rs` describes each key.
//!
//! It is added only if `OROGEN_TEST_REPORT` is set. Each line of standard input is then a question, which is answered
//! at the end of a frame with one line on standard output. It changes nothing in the game.

use std::{
    io::Write,
    sync::mpsc::{self, Receiver},
};

use bevy::{ecs::system::SystemParam, math::I64Vec3, prelude::*, window::CursorOptions};
use bevy_egui::{
    EguiContext, EguiOutput, EguiPostUpdateSet, PrimaryEguiContext,
    egui::{
        self, WidgetRect,
        accesskit::{Action, Node, NodeId, Role, Toggled},
    },
};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{keyboard::WaitingKeys, title::WorldList};
use crate::{
    game::{
        app::Toasts,
        building::Tools,
        input::Focus,
        player::{Aim, Facing, Hotbar, OfPlayer, Teleport},
        session::OpenWorld,
        world::{CurrentWorld, Edited, PhysicsBody, Streaming, WorldSwapped},
    },
    voxel::{Level, VoxelPos},
};

pub fn plugin(app: &mut App) {
    if std::env::var_os("OROGEN_TEST_REPORT").is_none() {
        return;
    }
    let (sender, questions) = mpsc::channel();
    std::thread::spawn(move || std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    app.insert_resource(Questions(Mutex::new(questions)))
        .init_resource::<PlayHistory>()
        .add_systems(PostUpdate, (record, answer).chain().after(EguiPostUpdateSet::ProcessOutput));
}

#[derive(Resource)]
struct Questions(Mutex<Receiver<String>>);

#[derive(Default, Deserialize)]
struct TestQuestion {
    /// A voxel of the player's level, whose block is wanted.
    block_at: Option<[i64; 3]>,
    /// Whether to destroy the graphics device, as a laptop's sleep may.
    #[serde(default)]
    lose_device: bool,
}

/// What may come and go between two questions.
#[derive(Resource, Default, Serialize)]
struct PlayHistory {
    frames: usize,
    edits: usize,
    moves: usize,
    resizes: usize,
    swaps: usize,
    last_teleport: Option<[f64; 3]>,
    toasts: Vec<String>,
}

fn record(
    mut history: ResMut<PlayHistory>,
    (body, toasts): (OfPlayer<&PhysicsBody>, Res<Toasts>),
    (mut edits, mut swaps, mut teleports): (
        MessageReader<Edited>,
        MessageReader<WorldSwapped>,
        MessageReader<Teleport>,
    ),
    mut last_place: Local<Option<(Level, VoxelPos)>>,
    mut last_toasts: Local<Vec<String>>,
) {
    history.frames += 1;
    history.edits += edits.read().count();
    history.swaps += swaps.read().count();
    if let Some(Teleport(feet)) = teleports.read().last() {
        history.last_teleport = Some(feet.0.to_array());
    }
    let feet = body.feet().voxel(body.level());
    match last_place.replace((body.level(), feet)) {
        Some((level, _)) if level != body.level() => history.resizes += 1,
        Some((_, before)) if before != feet => history.moves += 1,
        _ => {}
    }
    let shown: Vec<_> = toasts.0.iter().map(|toast| toast.text.clone()).collect();
    history.toasts.extend(shown.iter().filter(|text| !last_toasts.contains(text)).cloned());
    *last_toasts = shown;
}

#[derive(SystemParam)]
struct Reported<'w, 's> {
    history: Res<'w, PlayHistory>,
    focus: Res<'w, Focus>,
    keys: Res<'w, WaitingKeys>,
    cursor: Single<'w, 's, &'static CursorOptions>,
    streaming: Res<'w, Streaming>,
    open: Res<'w, OpenWorld>,
    list: Res<'w, WorldList>,
    world: Res<'w, CurrentWorld>,
    tools: Res<'w, Tools>,
    globes: Res<'w, crate::game::world::NearGlobes>,
    scene: Res<'w, crate::game::view::CurrentScene>,
    player: OfPlayer<'w, 's, (&'static PhysicsBody, &'static Facing, &'static Aim, &'static Hotbar)>,
    entities: Query<'w, 's, ()>,
    device: Res<'w, bevy::render::renderer::RenderDevice>,
    stats: Res<'w, crate::game::view::LastFrameStats>,
    fauna: Res<'w, crate::game::life::Fauna>,
    listening: Res<'w, crate::game::life::Listening>,
}

fn answer(
    questions: Res<Questions>,
    egui: Single<(&mut EguiContext, &EguiOutput), With<PrimaryEguiContext>>,
    game: Reported,
) {
    let (mut context, output) = egui.into_inner();
    let ctx = context.get_mut();
    ctx.enable_accesskit();
    let Some(tree) = &output.platform_output.accesskit_update else { return };
    let Ok(question) = questions.0.lock().try_recv() else { return };
    let question: TestQuestion = serde_json::from_str(&question).unwrap_or_default();

    if question.lose_device {
        game.device.wgpu_device().destroy();
    }

    let (body, facing, aim, hotbar) = *game.player;
    let land = game.world.land();
    let block_at = |voxel| land.block(body.level(), VoxelPos(I64Vec3::from_array(voxel))).name();
    let worlds: Vec<_> = game.list.worlds.iter().map(|world| &world.item.name).collect();
    let selection = if game.tools.selection.is_half_made() { "first_corner" } else { "whole" };
    let report = json!({
        "controls": controls(ctx, &tree.nodes, tree.focus),
        "panel": game.focus.top().map(|panel| panel.name),
        "cursor_grabbed": !game.cursor.visible,
        "keys_waiting": game.keys.are_waiting(),
        "settled": game.streaming.streamer.is_settled(),
        "world": game.open.name(),
        "worlds": game.list.is_read().then_some(worlds),
        "about": land.generator().recipe().about,
        "seed": land.generator().seed(),
        "feet": body.feet().voxel(body.level()).0.to_array(),
        "level": body.level().get(),
        "depth": game.world.way().depth(),
        "miniatures": game.globes.is_settled().then(|| game.globes.shown.iter().filter(|it| !it.chunks.is_empty()).count()),
        "room": game.scene.room.is_some(),
        "flying": body.flying,
        "yaw": facing.yaw,
        "aim": aim.0.as_ref().map(|target| target.voxel.0.to_array()),
        "held": hotbar.held().name(),
        "tool": game.tools.tool.name(),
        "selection": game.tools.selection.region.map(|_| selection),
        "block": question.block_at.map(block_at),
        "pipelines": (!game.stats.is_compiling).then_some(game.stats.pipelines),
        "animals": game.fauna.animals.iter().count(),
        "kept_animals": game.fauna.animals.kept().len(),
        "sounds": game.listening.speaker.as_ref().filter(|it| it.is_connected()).map(|speaker| speaker.playing()),
        "entities": game.entities.count(),
        "resident_bytes": memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem),
        "history": *game.history,
    });
    // A test that has ended no longer listens.
    _ = writeln!(std::io::stdout(), "{report}");
}

/// The nodes of the AccessKit tree that say or do something, with what only egui knows: whether a click would reach them.
fn controls(ctx: &egui::Context, nodes: &[(NodeId, Node)], focus: NodeId) -> Vec<Value> {
    let widgets: FxHashMap<NodeId, WidgetRect> = ctx.viewport(|viewport| {
        let widgets = viewport.prev_pass.widgets.layers().flat_map(|(_, widgets)| widgets);
        widgets.map(|widget| (widget.id.accesskit_id(), *widget)).collect()
    });
    let hovered = ctx.interaction_snapshot(|interaction| interaction.hovered.clone());
    let pixel = |points: f32| (points * ctx.pixels_per_point()).round() as i32;
    let describe = |(id, node): &(NodeId, Node)| {
        let bounds = node.bounds()?;
        let label = if node.role() == Role::Label { node.value() } else { node.label() };
        let focusable = node.supports_action(Action::Focus);
        if label.is_none() && !focusable {
            return None;
        }
        let widget = widgets.get(id);
        let is_uncovered = widget.is_none_or(|widget| ctx.memory(|memory| memory.allows_interaction(widget.layer_id)));
        Some(json!({
            "role": format!("{:?}", node.role()),
            "label": label.unwrap_or_default(),
            "id": node.author_id(),
            "value": node.value().map(str::to_owned).or(node.numeric_value().map(|number| number.to_string())),
            "region": ([bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|edge| pixel(edge as f32))),
            "focusable": focusable,
            "usable": !node.is_disabled() && is_uncovered,
            "selected": node.toggled() == Some(Toggled::True),
            "focused": *id == focus,
            "hovered": widget.is_some_and(|widget| hovered.contains(&widget.id)),
            "held": widget.is_some_and(|widget| ctx.is_being_dragged(widget.id)),
            "scroll_at": widget.and_then(scroll_at).map(|at| [pixel(at.x), pixel(at.y)]),
        }))
    };
    nodes.iter().filter_map(describe).collect()
}

/// If a control's middle is scrolled out of sight, a point just inside the edge that it is beyond.
fn scroll_at(widget: &WidgetRect) -> Option<egui::Pos2> {
    const INSET: f32 = 10.0;
    let middle = widget.rect.center();
    if middle.y > widget.interact_rect.bottom() {
        Some(egui::pos2(middle.x, widget.interact_rect.bottom() - INSET))
    } else if middle.y < widget.interact_rect.top() {
        Some(egui::pos2(middle.x, widget.interact_rect.top() + INSET))
    } else {
        None
    }
}
