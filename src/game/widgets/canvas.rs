//! A picture of the land that pans and zooms.

use bevy::math::DVec2;
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, Response, Sense, Stroke, Ui, pos2, vec2};

use crate::{
    game::widgets::{theme, words::blocks_text},
    voxel::{Level, WORLD_REACH},
};

/// Blocks to a point on screen, at the closest and the farthest.
const SCALES: (f64, f64) = (1.0 / 32.0, 4096.0);
/// Scrolling this many points halves the scale.
const SCROLL_PER_DOUBLING: f64 = 100.0;

/// Its coordinates are blocks, to the right and down.
pub struct PanZoomCanvas {
    pub centre: DVec2,
    /// Blocks to a point on screen.
    pub scale: f64,
    /// Whether it stays centred on the player.
    pub follows: bool,
    /// Whether only the other buttons pan it.
    pub leaves_primary: bool,
    pub rect: Rect,
    pixels_per_point: f64,
}

impl PanZoomCanvas {
    pub fn new(scale: f64) -> Self {
        Self {
            centre: DVec2::ZERO,
            scale,
            follows: true,
            leaves_primary: false,
            rect: Rect::ZERO,
            pixels_per_point: 1.0,
        }
    }

    /// Takes its place in `ui`, and the drags and scrolls that are meant for it.
    pub fn allocate(&mut self, ui: &mut Ui, height: f32, player: DVec2) -> (Response, Painter) {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click_and_drag());
        self.rect = rect;
        self.pixels_per_point = ui.pixels_per_point().into();
        if response.dragged() && !(self.leaves_primary && response.dragged_by(egui::PointerButton::Primary)) {
            self.centre -= offset(response.drag_delta()) * self.scale;
            self.follows = false;
        }
        if let Some(pointer) = response.hover_pos() {
            let (scroll, pinch) =
                ui.input_mut(|input| (std::mem::take(&mut input.smooth_scroll_delta).y, input.zoom_delta()));
            let under = self.place(pointer);
            self.zoom((f64::from(scroll) / SCROLL_PER_DOUBLING).exp2() * f64::from(pinch));
            self.centre += under - self.place(pointer);
        }
        let centre = if self.follows { player } else { self.centre };
        self.centre = centre.clamp(DVec2::splat(-WORLD_REACH), DVec2::splat(WORLD_REACH));
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 0.0, ui.visuals().extreme_bg_color);
        (response, painter)
    }

    fn zoom(&mut self, factor: f64) {
        self.scale = (self.scale / factor).clamp(SCALES.0, SCALES.1);
    }

    /// The level whose voxels are from one to two pixels wide, or blocks if those are wider.
    pub fn level(&self) -> Level {
        Level::BLOCK.offset(((self.scale / self.pixels_per_point).log2().ceil() as i32).max(0))
    }

    pub fn place(&self, on_screen: Pos2) -> DVec2 {
        self.centre + offset(on_screen - self.rect.center()) * self.scale
    }

    pub fn on_screen(&self, place: DVec2) -> Pos2 {
        let offset = (place - self.centre) / self.scale;
        self.rect.center() + vec2(offset.x as f32, offset.y as f32)
    }

    /// Draws the scale bar and the buttons, over the picture.
    pub fn finish(&mut self, ui: &mut Ui, painter: &Painter) {
        let power = 10f64.powf((90.0 * self.scale).log10().floor());
        let blocks = [5.0, 2.0]
            .into_iter()
            .map(|step| step * power)
            .find(|blocks| *blocks <= 90.0 * self.scale)
            .unwrap_or(power);
        let start = self.rect.left_bottom() + vec2(10.0, -10.0);
        let length = (blocks / self.scale) as f32;
        let text = painter.layout_no_wrap(blocks_text(blocks), FontId::proportional(11.5), theme::TEXT);
        let backing = Align2::LEFT_BOTTOM.anchor_size(start, vec2(length.max(text.size().x), 17.0));
        painter.rect_filled(backing.expand(5.0), 4.0, theme::GLASS);
        painter.hline(start.x..=start.x + length, start.y, Stroke::new(2.0, theme::TEXT));
        painter.galley(backing.min, text, theme::TEXT);

        let mut corner = self.rect.right_top() + vec2(-6.0, 6.0);
        let mut button = |symbol: &str, is_on: bool, help: &str| {
            let rect = Align2::RIGHT_TOP.anchor_size(corner, vec2(26.0, 24.0));
            corner.y += 27.0;
            ui.place(rect, egui::Button::new(symbol).small().selected(is_on)).on_hover_text(help).clicked()
        };
        let steps = i32::from(button("+", false, "Zoom in")) - i32::from(button("−", false, "Zoom out"));
        self.follows ^= button("◎", self.follows, "Stay centred on the player");
        self.zoom(f64::from(steps).exp2());
    }

    /// A mark for the player, who faces `heading` degrees clockwise from up. Off the picture, it stays at the edge.
    pub fn mark_player(&self, painter: &Painter, place: DVec2, heading: Option<f64>) {
        let at = self.rect.shrink(8.0).clamp(self.on_screen(place));
        let outline = Stroke::new(1.5, Color32::BLACK);
        let Some(heading) = heading else {
            painter.circle(at, 4.5, theme::ACCENT, outline);
            return;
        };
        let turn = egui::emath::Rot2::from_angle(heading.to_radians() as f32);
        let corners = [pos2(0.0, -10.0), pos2(6.0, 6.0), pos2(-6.0, 6.0)].map(|corner| at + turn * corner.to_vec2());
        painter.add(egui::Shape::convex_polygon(corners.into(), theme::ACCENT, outline));
    }
}

fn offset(on_screen: egui::Vec2) -> DVec2 {
    DVec2::new(on_screen.x.into(), on_screen.y.into())
}
