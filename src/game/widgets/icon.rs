//! Pictures of blocks, seen from a corner.

use bevy_egui::egui::{self, Color32, Painter, Rect, Response, Sense, Stroke, StrokeKind, TextureHandle, Ui, pos2};

use super::{theme, words::title};
use crate::voxel::{Block, Draw, Side, TEXTURE_SIZE, Textures};

/// Pixels along an icon's edge.
pub const ICON_SIZE: usize = 96;
/// Samples along a pixel's edge.
const SAMPLES: usize = 2;

/// Paints a block's icon into a square.
pub fn draw_icon(painter: &Painter, rect: Rect, block: Block) {
    let [r, g, b] = block.colour().unwrap_or([255; 3]);
    draw(painter, rect, block, Color32::from_rgb(r, g, b));
}

/// Paints the icon of a colour block without spending a block id on the colour.
pub fn draw_colour_icon(painter: &Painter, rect: Rect, [r, g, b]: [u8; 3]) {
    if let Ok(white) = Block::coloured([255; 3]) {
        draw(painter, rect, white, Color32::from_rgb(r, g, b));
    }
}

/// A block's icon to click on, `size` points wide, with its name as the tooltip.
pub fn block_button(ui: &mut Ui, block: Block, size: f32, selected: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(egui::Vec2::splat(size), Sense::click());
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Button, true, selected, title(block.name())));
    draw_slot(ui.painter(), rect, block, selected || response.hovered());
    response.on_hover_text(title(block.name()))
}

/// Paints a block's icon in a frame.
pub fn draw_slot(painter: &Painter, rect: Rect, block: Block, selected: bool) {
    painter.rect_filled(rect, 6.0, if selected { theme::EDGE } else { theme::WELL });
    if selected {
        painter.rect_stroke(rect, 6.0, Stroke::new(2.0, theme::ACCENT), StrokeKind::Inside);
    }
    draw_icon(painter, rect.shrink(rect.width() * if selected { 0.1 } else { 0.14 }), block);
}

fn draw(painter: &Painter, rect: Rect, block: Block, tint: Color32) {
    // All colour blocks share one picture, which is tinted.
    let name = if block.colour().is_some() { "#" } else { block.name() };
    let (ctx, id) = (painter.ctx(), egui::Id::new(("block icon", name)));
    let texture = ctx.data(|data| data.get_temp::<TextureHandle>(id)).unwrap_or_else(|| {
        let image = egui::ColorImage::from_rgba_unmultiplied([ICON_SIZE; 2], paint_icon(block).as_flattened());
        let texture = ctx.load_texture(name, image, egui::TextureOptions::LINEAR);
        ctx.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    });
    painter.image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), tint);
}

/// The icon's pixels: sRGB with straight alpha, top row first.
pub fn paint_icon(block: Block) -> Vec<[u8; 4]> {
    let textures = Textures::get();
    let faces = Side::ALL.map(|side| &textures.0[textures.layer(block, side)].texels);
    let pixel = |index: usize| {
        let mut sum = [0.0; 4];
        for sample in 0..SAMPLES * SAMPLES {
            let [x, y] = [(index % ICON_SIZE, sample % SAMPLES), (index / ICON_SIZE, sample / SAMPLES)]
                .map(|(pixel, sample)| ((pixel * SAMPLES + sample) as f32 + 0.5) / (ICON_SIZE * SAMPLES) as f32);
            let seen = match block.draw() {
                Draw::Invisible => None,
                Draw::Plant => Some((Side::South, [x, y], 1.0)),
                _ => cube_at(x, y),
            };
            let Some((side, place, shade)) = seen else { continue };
            let [u, v] = place.map(|along| ((along * TEXTURE_SIZE as f32) as usize).min(TEXTURE_SIZE - 1));
            let [r, g, b, alpha] = faces[side as usize][v * TEXTURE_SIZE + u].map(f32::from);
            for (sum, value) in sum.iter_mut().zip([r * shade, g * shade, b * shade, 1.0]) {
                *sum += value * alpha;
            }
        }
        let [r, g, b, alpha] = sum;
        let weight = alpha.max(1.0);
        [r / weight, g / weight, b / weight, alpha / (SAMPLES * SAMPLES) as f32].map(|value| value.round() as u8)
    };
    (0..ICON_SIZE * ICON_SIZE).map(pixel).collect()
}

/// The face of a cube that shows at a point of the unit square, the place on that face, and how bright it is.
fn cube_at(x: f32, y: f32) -> Option<(Side, [f32; 2], f32)> {
    const HALF_WIDTH: f32 = 0.45;
    const SLANT: f32 = 0.225;
    let across = (x - 0.5) / HALF_WIDTH;
    let down = (y - SLANT * (2.0 - across.abs())) / (1.0 - 2.0 * SLANT);
    let (side, place, shade) = if down < 0.0 {
        (Side::Up, [(y / SLANT + across) / 2.0, (y / SLANT - across) / 2.0], 1.0)
    } else if across < 0.0 {
        (Side::South, [across + 1.0, down], 0.82)
    } else {
        (Side::East, [across, down], 0.62)
    };
    place.iter().all(|along| (0.0..=1.0).contains(along)).then_some((side, place, shade))
}
