//! What is always in view: the crosshair, the hotbar, the player's state, and toasts.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, Stroke, StrokeKind, pos2, vec2},
};

use crate::{
    game::{
        app::{HudVisibility, InterfaceSystems, Toasts},
        building::Tools,
        input::{Action, Focus, Panel, Prompts},
        life::AimedAnimal,
        player::{Aim, FlyingSpeed, HeadLamp, Hotbar, OfPlayer, Resting, use_of_a_bed},
        session::Crossing,
        view::{ViewCamera, ViewSide},
        widgets::{
            DockArea, accessibility,
            icon::draw_slot,
            theme::{self, chip},
            words::{sentence, title},
        },
        world::{CurrentWorld, PhysicsBody, Streaming, TimeOfDay},
    },
    voxel::{Block, Level, Usage},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        ((crosshair, hotbar, badges).chain().in_set(InterfaceSystems::Hud), toasts.after(InterfaceSystems::Menus)),
    );
}

const MARGIN: f32 = 14.0;
const SLOT: f32 = 50.0;
const GAP: f32 = 5.0;
/// Seconds for which the name of a newly held block shows.
const NAME_SECONDS: f64 = 2.0;

fn crosshair(
    mut contexts: EguiContexts,
    docks: Res<DockArea>,
    focus: Res<Focus>,
    (aim, animal, tools): (Single<&Aim>, Res<AimedAnimal>, Res<Tools>),
    (prompts, camera, day, world): (Res<Prompts>, Res<ViewCamera>, Res<TimeOfDay>, Res<CurrentWorld>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let painter = docks.painter(ctx);
    let centre = ctx.viewport_rect().center();
    if focus.waits_for_click() {
        chip(&painter, centre, Align2::CENTER_CENTER, "Click to play", theme::TEXT);
    }
    if !focus.is_playing() || camera.side == ViewSide::InFront {
        return;
    }
    for (grow, colour) in [(1.0, Color32::from_black_alpha(110)), (0.0, Color32::from_gray(245))] {
        for size in [vec2(16.0, 2.0), vec2(2.0, 16.0)] {
            painter.rect_filled(egui::Rect::from_center_size(centre, size).expand(grow), 0.0, colour);
        }
    }
    let of_animal = animal.0.as_ref().map(|animal| match title(&animal.species.name) {
        name if animal.is_kept() => format!("{name}, yours · {} to send away", prompts.of(Action::Break)),
        name if animal.species.grazes => format!("{name} · follows a plant in your hand"),
        name => name,
    });
    let verb = |block: Block| match (block.state("open"), block.usage()) {
        (Some("true"), _) => Some("close"),
        (Some(_), _) | (_, Some(Usage::Store)) => Some("open"),
        (_, Some(Usage::Sit)) => Some("sit"),
        (_, Some(Usage::Sleep)) => Some(use_of_a_bed(day.hour)),
        (_, Some(Usage::Write)) => Some("write"),
        (None, None) => None,
    };
    let of_block = aim.0.as_ref().filter(|_| tools.are_put_away()).and_then(|target| verb(target.block));
    let of_block = of_block.map(|verb| format!("{} to {verb}", prompts.of(Action::Place)));
    let globe = aim.0.as_ref().filter(|it| it.level == Level::BLOCK).and_then(|target| target.block.globe());
    if let Some(land) = globe.filter(|_| tools.are_put_away() && of_animal.is_none()) {
        let [click, shrink] = [Action::Place, Action::Shrink].map(|action| prompts.of(action));
        let text = format!("{} · {click} to go in, {shrink} to shrink to it", world.simulation().lands().label(land));
        // The miniature lies low in its glass, and the crosshair is likely to be on it.
        chip(&painter, centre - vec2(0.0, 90.0), Align2::CENTER_BOTTOM, &sentence(text), theme::FAINT);
    } else if let Some(text) = of_animal.or(of_block) {
        chip(&painter, centre + vec2(0.0, 40.0), Align2::CENTER_TOP, &text, theme::FAINT);
    }
}

fn hotbar(
    mut contexts: EguiContexts,
    (docks, focus): (Res<DockArea>, Res<Focus>),
    mut hotbar: Single<&mut Hotbar>,
    time: Res<Time<Real>>,
    mut held_since: Local<(String, f64)>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if [Panel::INVENTORY, Panel::CHEST, Panel::SIGN, Panel::ACTIONS, Panel::WAY, Panel::LAB]
        .into_iter()
        .any(|it| focus.is_open(it))
    {
        return;
    }
    let mut painter = docks.painter(ctx);
    let count = hotbar.slots.len() as f32;
    let slot = ((docks.rect.width() - MARGIN * 2.0 - GAP) / count - GAP).clamp(8.0, SLOT);
    let size = vec2(count * (slot + GAP) + GAP, slot + GAP * 2.0);
    let bar = Align2::CENTER_BOTTOM.anchor_size(docks.rect.center_bottom() - vec2(0.0, MARGIN), size);
    if focus.top() == Some(Panel::TOOLS) {
        let area = egui::Area::new("hotbar".into()).fixed_pos(bar.min).constrain(false);
        let clicks = area.show(ctx, |ui| ui.allocate_response(size, egui::Sense::CLICK)).inner;
        if let Some(at) = clicks.interact_pointer_pos().filter(|_| clicks.clicked()) {
            hotbar.selected = (((at.x - bar.min.x) / (slot + GAP)) as usize).min(hotbar.slots.len() - 1);
        }
    }
    painter.rect(bar, 10.0, theme::GLASS, Stroke::new(1.0, theme::EDGE), StrokeKind::Inside);
    for (index, item) in hotbar.slots.iter().enumerate() {
        let rect = egui::Rect::from_min_size(bar.min + vec2(GAP + index as f32 * (slot + GAP), GAP), vec2(slot, slot));
        draw_slot(&painter, rect, item, index == hotbar.selected);
        accessibility::painted_choice(
            ctx,
            rect,
            format_args!("Slot {}", index + 1),
            &hotbar.name_of(item),
            index == hotbar.selected,
        );
        let colour = if index == hotbar.selected { theme::ACCENT } else { theme::FAINT };
        painter.text(rect.min + vec2(4.5, 2.5), Align2::LEFT_TOP, index + 1, FontId::proportional(10.5), colour);
    }
    let held = hotbar.name_of(hotbar.item());
    if held_since.0 != held {
        *held_since = (held, time.elapsed_secs_f64());
    }
    painter.set_opacity(((held_since.1 + NAME_SECONDS - time.elapsed_secs_f64()) * 3.0).clamp(0.0, 1.0) as f32);
    chip(&painter, bar.center_top() - vec2(0.0, 8.0), Align2::CENTER_BOTTOM, &title(&held_since.0), theme::TEXT);
}

/// Shows each way in which the player is not simply walking at full size.
fn badges(
    mut contexts: EguiContexts,
    docks: Res<DockArea>,
    player: OfPlayer<(&PhysicsBody, &FlyingSpeed, &HeadLamp, &Resting)>,
    (streaming, prompts): (Res<Streaming>, Res<Prompts>),
    (world, crossing): (Res<CurrentWorld>, Res<Crossing>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let way = world.way();
    let inside = || {
        format!(
            "In {}  ·  depth {}  ·  {}",
            world.simulation().lands().label(way.land),
            way.depth(),
            prompts.of(Action::Way)
        )
    };
    let (body, flying_speed, head_lamp, resting) = *player;
    let flying = if body.is_ghost() { "Flying through walls" } else { "Flying" };
    let badges = [
        (way.depth() > 0).then(|| (inside(), theme::TEXT)),
        crossing.leads_in().map(|inwards| (if inwards { "Going in…" } else { "Coming out…" }.into(), theme::ACCENT)),
        (body.level() != Level::BLOCK).then(|| (scale_text(body), theme::ACCENT)),
        body.flying.then(|| (format!("{flying}  ·  {}/s", length_text(flying_speed.0)), theme::TEXT)),
        resting.0.map(|_| (format!("{} to get up", prompts.of(Action::Jump)), theme::TEXT)),
        head_lamp.0.then(|| ("Head-lamp".into(), theme::TEXT)),
        streaming.frozen.then(|| ("Streaming frozen".into(), theme::ERROR)),
    ];
    let mut at = docks.rect.right_top() + vec2(-MARGIN, MARGIN);
    for (text, colour) in badges.into_iter().flatten() {
        at.y = chip(&docks.painter(ctx), at, Align2::RIGHT_TOP, &text, colour).bottom() + GAP;
    }
}

fn scale_text(body: &PhysicsBody) -> String {
    let level = body.level();
    let factor = 1 << level.get().abs();
    let tall = length_text(body.size().height() * level.voxel_size());
    if level < Level::BLOCK {
        format!("Scale 1 : {factor}  ·  {tall} tall")
    } else {
        format!("Scale {factor} : 1  ·  {tall} tall")
    }
}

fn length_text(metres: f64) -> String {
    let units = [(1000.0, "km"), (1.0, "m"), (0.01, "cm")];
    let (size, unit) = units.into_iter().find(|&(size, _)| metres >= size).unwrap_or((0.001, "mm"));
    let value = metres / size;
    format!("{} {unit}", if value < 10.0 { (value * 10.0).round() / 10.0 } else { value.round() })
}

fn toasts(mut contexts: EguiContexts, docks: Res<DockArea>, hud: Res<HudVisibility>, toasts: Res<Toasts>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let mut painter = ctx.layer_painter(egui::LayerId::new(egui::Order::Tooltip, "toasts".into()));
    // They keep to a corner, clear of the crosshair and of a menu in the middle. A chip is narrower than its painter.
    let width = (docks.rect.width() / 2.0 - 150.0).clamp(240.0, 440.0);
    painter.shrink_clip_rect(docks.rect.with_min_x(docks.rect.right() - width));
    let mut at = pos2(docks.rect.right() - MARGIN, docks.rect.bottom() - SLOT - 34.0);
    for toast in toasts.0.iter().rev().filter(|toast| toast.is_error || !hud.hidden) {
        painter.set_opacity((toast.seconds_left * 3.0).min(1.0));
        let colour = if toast.is_error { theme::ERROR } else { theme::TEXT };
        at.y = chip(&painter, at, Align2::RIGHT_BOTTOM, &toast.text, colour).top() - GAP;
    }
}
