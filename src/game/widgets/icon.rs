//! Pictures of blocks, shapes and carvings, seen from a corner.

use std::{fmt::Debug, hash::Hash, sync::Arc};

use bevy_egui::egui::{self, Color32, Painter, Rect, Response, Sense, Stroke, StrokeKind, TextureHandle, Ui};

use glam::DVec3;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{content::content_of, theme, words::title};
use crate::{
    pack::Content,
    voxel::{Block, DETAIL_EDGE, Detail, Draw, Item, Side, Texture, Textures, Usage},
};

/// Pixels along an icon's edge.
pub const ICON_SIZE: usize = 96;
/// Samples along a pixel's edge.
const SAMPLES: usize = 2;

/// A cube's picture is twice this wide, and its top twice this high.
const HALF_WIDTH: f32 = 0.45;
const SLANT: f32 = 0.225;

/// Paints a block's icon into a square.
pub fn draw_icon(painter: &Painter, rect: Rect, block: Block) {
    draw_item(painter, rect, &Item::Block(block));
}

fn draw_item(painter: &Painter, rect: Rect, item: &Item) {
    if let (Item::Mix(mix, _), None) = (item, item.model()) {
        let corners =
            [egui::Align2::LEFT_TOP, egui::Align2::RIGHT_BOTTOM, egui::Align2::RIGHT_TOP, egui::Align2::LEFT_BOTTOM];
        let parts = mix.parts().zip(corners);
        return parts.for_each(|((block, _), at)| {
            draw_icon(painter, at.align_size_within_rect(rect.size() * 0.6, rect), block)
        });
    }
    let Some(model) = item.model() else {
        let [r, g, b] = item.block().colour().unwrap_or([255; 3]);
        return draw(painter, rect, item.block(), Color32::from_rgb(r, g, b));
    };
    // The picture is taken from the south-east, so furniture is turned to face it.
    let turned =
        item.block().shaped().filter(|it| it.shape.furniture && matches!(item, Item::Block(_))).and_then(|_| {
            let block = item.block().with("part", "head");
            block.facing(if block.usage() == Some(Usage::Sleep) { Side::North } else { Side::South }).shaped()
        });
    let model = turned.map_or(model, |turned| turned.sample());
    let upper = item.block().with("half", "upper").shaped().filter(|upper| upper.state("half") == Some("upper"));
    let stack: Vec<_> = [model].into_iter().chain(upper.map(|upper| upper.sample())).map(|model| &**model).collect();
    draw_cached(painter, rect, model.digest(), |textures| paint_models(&stack, textures), Color32::WHITE);
}

/// Paints the icon of a colour block without spending a block id on the colour.
pub fn draw_colour_icon(painter: &Painter, rect: Rect, [r, g, b]: [u8; 3]) {
    if let Ok(white) = Block::coloured([255; 3]) {
        draw(painter, rect, white, Color32::from_rgb(r, g, b));
    }
}

/// A block's icon to click on, `size` points wide, with its name as the tooltip.
pub fn block_button(ui: &mut Ui, block: Block, size: f32, selected: bool) -> Response {
    item_button(ui, &Item::Block(block), block.name(), size, selected)
}

pub fn item_button(ui: &mut Ui, item: &Item, name: &str, size: f32, selected: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(egui::Vec2::splat(size), Sense::click());
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Button, true, selected, title(name)));
    if ui.is_rect_visible(rect) {
        draw_slot(ui.painter(), rect, item, selected || response.hovered());
    }
    response.on_hover_text(title(name))
}

/// A button for a block's material as a cube, and one for each shape that it can take. Gives the one that is clicked.
pub fn shape_row(ui: &mut Ui, block: Block, size: f32) -> Option<Block> {
    let unplaced = block.unplaced();
    let cube = block.unplaced().material();
    let content = content_of(ui.ctx());
    let shaped: Vec<_> = content.blocks().shapes().iter().filter_map(|shape| cube.in_shape(shape)).collect();
    let size = (ui.available_width() / (shaped.len() + 1) as f32 - ui.spacing().item_spacing.x).clamp(size * 0.7, size);
    let buttons = |ui: &mut Ui| {
        let is_clicked = |&shaped: &Block| block_button(ui, shaped, size, shaped == unplaced).clicked();
        [cube].into_iter().chain(shaped).filter(is_clicked).last()
    };
    ui.horizontal_wrapped(buttons).inner
}

/// Paints a block's icon in a frame.
pub fn draw_slot(painter: &Painter, rect: Rect, item: &Item, selected: bool) {
    // A bat or an ant would be lost on the usual dark ground.
    let ground = if matches!(item, Item::Animal(..)) { Color32::from_rgb(92, 112, 104) } else { theme::WELL };
    painter.rect_filled(rect, 6.0, if selected && ground == theme::WELL { theme::EDGE } else { ground });
    if selected {
        painter.rect_stroke(rect, 6.0, Stroke::new(2.0, theme::ACCENT), StrokeKind::Inside);
    }
    draw_item(painter, rect.shrink(rect.width() * if selected { 0.1 } else { 0.14 }), item);
}

fn draw(painter: &Painter, rect: Rect, block: Block, tint: Color32) {
    // All colour blocks share one picture, which is tinted.
    let name = if block.colour().is_some() { "#" } else { block.name() };
    draw_cached(painter, rect, name, |textures| paint_icon(block, textures), tint);
}

fn draw_cached(
    painter: &Painter,
    rect: Rect,
    key: impl Hash + Debug,
    paint: impl FnOnce(&Textures) -> Vec<[u8; 4]>,
    tint: Color32,
) {
    let ctx = painter.ctx();
    let id = egui::Id::new(key);
    let icons = ctx.data_mut(|data| data.get_temp_mut_or_default::<Arc<Mutex<Icons>>>(egui::Id::NULL).clone());
    let content = content_of(ctx);
    let texture = icons.lock().get(id, &content, ctx.cumulative_pass_nr(), || {
        let image = egui::ColorImage::from_rgba_unmultiplied([ICON_SIZE; 2], paint(content.textures()).as_flattened());
        ctx.load_texture("block icon", image, egui::TextureOptions::LINEAR)
    });
    painter.image(texture, rect, theme::WHOLE_TEXTURE, tint);
}

/// The icons that have been painted with one content, and the pass in which each was last drawn.
#[derive(Default)]
struct Icons {
    content: Option<Arc<Content>>,
    textures: FxHashMap<egui::Id, (TextureHandle, u64)>,
}

impl Icons {
    /// Past this many, at about 100 KiB each, those that are not on show are dropped.
    const KEPT: usize = 256;

    fn get(
        &mut self,
        id: egui::Id,
        content: &Arc<Content>,
        pass: u64,
        paint: impl FnOnce() -> TextureHandle,
    ) -> egui::TextureId {
        if self.content.replace(content.clone()).is_some_and(|before| !Arc::ptr_eq(&before, content)) {
            self.textures.clear();
        } else if self.textures.len() >= Self::KEPT && !self.textures.contains_key(&id) {
            self.textures.retain(|_, (_, drawn)| *drawn + 1 >= pass);
        }
        let (texture, drawn) = self.textures.entry(id).or_insert_with(|| (paint(), pass));
        *drawn = pass;
        texture.id()
    }
}

/// The icon's pixels: sRGB with straight alpha, top row first.
pub fn paint_icon(block: Block, textures: &Textures) -> Vec<[u8; 4]> {
    let faces = texels_of(block, textures);
    paint(|x, y| {
        let (side, place, shade) = match block.draw() {
            Draw::Invisible => None,
            Draw::Plant => Some((Side::South, [x, y], 1.0)),
            _ => cube_at(x, y),
        }?;
        Some((faces[side as usize].at(place), [shade; 3]))
    })
}

fn texels_of(block: Block, textures: &Textures) -> [Texture; 6] {
    Side::ALL.map(|side| textures.0[textures.layer(block, side)].clone())
}

/// The icon of models that stand one on another, seen as a cube is. A small one is enlarged.
fn paint_models(stack: &[&Detail], textures: &Textures) -> Vec<[u8; 4]> {
    let wide = f64::from(HALF_WIDTH);
    let slant = f64::from(SLANT);
    let [low, mut high] = stack[0].bounds.shares();
    high.y += (stack.len() - 1) as f64;
    let middle = low.midpoint(high);
    let size = high - low;
    let extent = ((size.x + size.z) / 2.0).max((size.x + size.z) * slant + size.y * (1.0 - 2.0 * slant)).max(0.55);
    let direction = -DVec3::new(1.0, 2.0 * slant / (1.0 - 2.0 * slant), 1.0).normalize();
    let mut looks = rustc_hash::FxHashMap::default();
    paint(|x, y| {
        let [across, down] = [(x, wide), (y, slant)].map(|(at, step)| (f64::from(at) - 0.5) * extent / step);
        let from = middle + DVec3::new(down + across, 0.0, down - across) / 2.0 - direction * 4.0;
        let (hit, block) = stack.iter().enumerate().rev().find_map(|(height, model)| {
            let hit = model.first_block((from - DVec3::Y * height as f64) * DETAIL_EDGE as f64, direction)?;
            Some((hit, model.get(hit.voxel)))
        })?;
        let (faces, colour) =
            looks.entry(block).or_insert_with(|| (texels_of(block, textures), block.colour().unwrap_or([255; 3])));
        let [x, y, z] = hit.voxel;
        let last = DETAIL_EDGE - 1;
        let ([u, v], shade) = [([last - z, last - y], 0.62), ([x, z], 1.0), ([x, last - y], 0.82)][hit.side.axis()];
        let shade = if block.kind().light > 0 { 1.0 } else { shade };
        let mut texel = faces[hit.side as usize].at([u, v].map(|at| (at as f32 + 0.5) / DETAIL_EDGE as f32));
        // Only the nearest face is shown, so glass would hardly be there.
        texel[3] = texel[3].max(110);
        Some((texel, colour.map(|channel| f32::from(channel) / 255.0 * shade)))
    })
}

/// `seen` gives the texel at a point of the unit square, and a factor on its colour.
fn paint(mut seen: impl FnMut(f32, f32) -> Option<([u8; 4], [f32; 3])>) -> Vec<[u8; 4]> {
    let pixel = |index: usize| {
        let mut sum = [0.0; 4];
        for sample in 0..SAMPLES * SAMPLES {
            let [x, y] = [(index % ICON_SIZE, sample % SAMPLES), (index / ICON_SIZE, sample / SAMPLES)]
                .map(|(pixel, sample)| ((pixel * SAMPLES + sample) as f32 + 0.5) / (ICON_SIZE * SAMPLES) as f32);
            let Some((texel, [red, green, blue])) = seen(x, y) else { continue };
            let [r, g, b, alpha] = texel.map(f32::from);
            for (sum, value) in sum.iter_mut().zip([r * red, g * green, b * blue, 1.0]) {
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
