//! The letters on signs, as thin boxes.

use std::sync::Arc;

use glam::{Mat3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::AnimalBox;
use crate::{
    text::typeface::{CAPITAL_HEIGHT, Glyph, PEN},
    voxel::{BlockData, Level, Side, SignText, VoxelBox, WorldPos},
    world::Land,
};

/// Signs are read from this many of their voxels away, and only the nearest so many.
const REACH: i64 = 32;
const MOST_SIGNS: usize = 64;
/// From one line to the next, in units of the typeface.
const LINE: f32 = 10.0;
/// The share of a board that the text may take, and the most of its height that one line may.
const FILLED: Vec2 = Vec2::new(0.88, 0.84);
const TALLEST: f32 = 0.36;

/// A text's strokes around its middle, and its size.
struct Layout(Vec<[Vec2; 2]>, Vec2);

/// It keeps the layouts of the signs that were last drawn.
#[derive(Default)]
pub struct Lettering(FxHashMap<usize, (Arc<BlockData>, Layout)>);

impl Lettering {
    /// Adds the letters of the signs around an eye: those of blocks, and those of the player's own level.
    pub fn draw(&mut self, land: &Land, eye: WorldPos, own: Level, light: [f32; 2], out: &mut Vec<AnimalBox>) {
        let mut signs = Vec::new();
        for level in [own].into_iter().chain((own != Level::BLOCK).then_some(Level::BLOCK)) {
            let around = VoxelBox::single(level, eye.voxel(level)).grown(REACH);
            let parts = around.chunks().filter_map(|key| around.overlap(key.voxels()));
            let all = parts.flat_map(|part| land.data_in(part)).filter(|it| matches!(*it.1, BlockData::Text(_)));
            signs.extend(all.map(|(at, data)| ((at.centre(level).0 - eye.0) / level.voxel_size(), level, at, data)));
        }
        signs.sort_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()));
        let mut earlier = std::mem::take(&mut self.0);
        for (offset, level, at, data) in signs.into_iter().take(MOST_SIGNS) {
            let block = land.block(level, at);
            let (Some(shaped), BlockData::Text(text)) = (block.shaped(), &*data) else { continue };
            let key = Arc::as_ptr(&data).addr();
            let known = || earlier.remove(&key).unwrap_or_else(|| (data.clone(), Layout::of(text)));
            let Layout(strokes, size) = &self.0.entry(key).or_insert_with(known).1;

            let [low, high] = shaped.main_box().shares().map(|corner| corner.as_vec3() - 0.5);
            let board = (high - low).truncate();
            let unit = (board * FILLED / *size).min_element().min(board.y * TALLEST / CAPITAL_HEIGHT);
            let outwards = shaped.facing.unwrap_or(Side::North).normal().as_vec3();
            let right = Vec3::Y.cross(outwards);
            let middle = low.midpoint(high);
            let middle = offset.as_vec3() - outwards * low.z - right * middle.x + Vec3::Y * middle.y;
            let [r, g, b] = land.content().textures().colour(block.material()).map(f32::from);
            let colour = if 0.3 * r + 0.6 * g + 0.1 * b > 95.0 { [28, 20, 14, 0] } else { [250, 240, 214, 0] };
            let scale = level.voxel_size() as f32;
            let in_world = |point: Vec2| (right * point.x + Vec3::Y * point.y) * unit * scale;
            out.extend(strokes.iter().map(|&[from, to]| {
                let along = (to - from).normalize_or(Vec2::X);
                // A slanting stroke with square ends would stick out of the corner that it cuts.
                let ends = if along.abs().min_element() > 0.01 { 0.4 } else { 1.0 } * PEN;
                let [long, wide] = [along * (from.distance(to) + ends), along.perp() * PEN].map(in_world);
                let axes = Mat3::from_cols(long, wide, outwards * scale / 128.0);
                AnimalBox { centre: middle * scale + in_world(from.midpoint(to)), axes, size: Vec3::ONE, colour, light }
            }));
        }
    }
}

impl Layout {
    fn of(text: &SignText) -> Self {
        let lines = text.lines();
        let height = LINE * (lines.len() as f32 - 1.0) + CAPITAL_HEIGHT;
        let (mut strokes, mut widest) = (Vec::new(), 0.0f32);
        for (number, line) in lines.into_iter().enumerate() {
            let (own, width) = Glyph::of_line(line);
            let start = Vec2::new(-width / 2.0, height / 2.0 - CAPITAL_HEIGHT - LINE * number as f32);
            strokes.extend(own.into_iter().map(|ends| ends.map(|end| start + end)));
            widest = widest.max(width);
        }
        Self(strokes, Vec2::new(widest, height + 2.0) + PEN)
    }
}
