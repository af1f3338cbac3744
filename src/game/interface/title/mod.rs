//! The title screen, and its pages for making and choosing worlds.

mod card;
mod deleted_page;
mod draft_offer;
mod logo;
mod new_world;
mod recipe_choice;
mod refusal;
mod restore_page;
mod world_list;
mod worlds_page;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, Rect, Sense, Ui, pos2, vec2},
};

pub use self::world_list::WorldList;
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel, PanelKind, showing},
    session::{TitleBackground, WorldLoading},
    widgets::{accessibility, content::content_of, menu, navigation::offer_focus, theme},
};

pub fn plugin(app: &mut App) {
    app.add_plugins((world_list::plugin, new_world::plugin, worlds_page::plugin, refusal::plugin))
        .add_plugins((restore_page::plugin, deleted_page::plugin, draft_offer::plugin))
        .add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::TITLE)).in_set(InterfaceSystems::Menus));
}

const WORLDS: Panel = Panel { name: "worlds", kind: PanelKind::Menu };
/// What a world is called until the player names it.
pub const FIRST_NAME: &str = "My world";
/// The size that the logo and the menu take if the window has room.
const COLUMN: egui::Vec2 = vec2(460.0, 440.0);

fn show(
    mut contexts: EguiContexts,
    (mut focus, mut exit): (ResMut<Focus>, MessageWriter<AppExit>),
    (world_list, background, mut loading): (Res<WorldList>, Res<TitleBackground>, ResMut<WorldLoading>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let screen = ctx.content_rect();
    let painter = ctx.layer_painter(egui::LayerId::background());
    let zoom = (screen.width() / (COLUMN.x * 1.3))
        .min(screen.height() / (COLUMN.y * 1.15))
        .clamp(0.2, (screen.height() / 720.0).max(1.0));
    let corner = pos2(screen.left() + screen.width() * 0.065, screen.center().y - COLUMN.y * zoom / 2.0);
    scrim(&painter, screen.with_max_x(corner.x + COLUMN.x * zoom * 1.9));
    logo::paint(&painter, corner, COLUMN.x * zoom);
    let motto = "From the horizon to the inside of a block";
    painter.text(
        corner + vec2(0.0, 108.0) * zoom,
        Align2::LEFT_TOP,
        motto,
        FontId::proportional(18.0 * zoom),
        theme::TEXT,
    );
    let version = concat!("Version ", env!("CARGO_PKG_VERSION"));
    painter.text(
        screen.left_bottom() + vec2(14.0, -10.0),
        Align2::LEFT_BOTTOM,
        version,
        FontId::proportional(12.0),
        theme::FAINT,
    );

    egui::Area::new("title".into()).fixed_pos(corner + vec2(0.0, 170.0) * zoom).constrain(false).show(ctx, |ui| {
        ui.spacing_mut().item_spacing.y = 8.0 * zoom;
        if loading.is_under_way() || !world_list.is_read() {
            ui.disable();
        }
        if let Some(latest) = world_list.worlds.first().map(|world| &world.item.name) {
            if entry(ui, zoom, "Continue", Some(latest)) {
                world_list.open(latest, &mut loading);
            }
        } else if entry(ui, zoom, "Play", Some("Step into this landscape")) {
            world_list.make(&world_list.free_name(FIRST_NAME), &background.choice, &content_of(ctx), &mut loading);
        }
        for (text, panel) in [("New world", Panel::NEW_WORLD), ("Worlds", WORLDS), ("Settings", Panel::SETTINGS)] {
            if entry(ui, zoom, text, None) {
                focus.open(panel);
            }
        }
        if entry(ui, zoom, "Quit", None) {
            exit.write(AppExit::Success);
        }
    });
}

/// Darkens the left of the landscape, so that the text reads against snow or sky.
fn scrim(painter: &egui::Painter, rect: Rect) {
    const STEPS: u32 = 16;
    let mut mesh = egui::Mesh::default();
    for step in 0..=STEPS {
        let along = step as f32 / STEPS as f32;
        let strength = 1.0 - along * along * (3.0 - 2.0 * along);
        let colour = Color32::from_black_alpha((215.0 * strength) as u8);
        let x = rect.left() + rect.width() * along;
        [rect.top(), rect.bottom()].into_iter().for_each(|y| mesh.colored_vertex(pos2(x, y), colour));
    }
    for first in 0..STEPS * 2 {
        mesh.add_triangle(first, first + 1, first + 2);
    }
    painter.add(mesh);
}

/// A line of the menu. The one with a `detail` is the main one.
fn entry(ui: &mut Ui, zoom: f32, text: &str, detail: Option<&str>) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(300.0, if detail.is_some() { 64.0 } else { 42.0 }) * zoom, Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, ui.is_enabled(), text));
    let lit = ui.ctx().animate_bool_with_time(response.id, response.hovered() || response.has_focus(), 0.12);
    let painter = ui.painter_at(rect);
    let font = |size: f32| FontId::proportional(size * zoom);
    let at = rect.left_center() + vec2(18.0 + 6.0 * lit, 0.0) * zoom;
    if let Some(detail) = detail {
        accessibility::value(&response, detail);
        offer_focus(&response);
        painter.rect_filled(rect, 8.0, theme::ACCENT.lerp_to_gamma(Color32::WHITE, 0.25 * lit));
        painter.text(at - vec2(0.0, 10.0 * zoom), Align2::LEFT_CENTER, text, font(23.0), menu::ON_ACCENT);
        painter.text(at + vec2(0.0, 15.0 * zoom), Align2::LEFT_CENTER, detail, font(14.0), menu::ON_ACCENT);
    } else {
        painter.rect_filled(rect, 8.0, theme::PANEL.gamma_multiply(0.88 + 0.1 * lit));
        painter.rect_stroke(rect, 8.0, (1.0, theme::EDGE.lerp_to_gamma(theme::ACCENT, lit)), egui::StrokeKind::Inside);
        painter.text(at, Align2::LEFT_CENTER, text, font(18.0), theme::TEXT.lerp_to_gamma(theme::ACCENT, lit));
    }
    response.clicked()
}
