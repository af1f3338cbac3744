//! The game's name, built of blocks: rock in layers, under snow.

use bevy_egui::egui::{Color32, Mesh, Painter, Pos2, Vec2, vec2};

use crate::field::Seed;

const LETTERS: [&str; 7] = [
    ".####. #####. .####. .##### ###### ##..##",
    "##..## ##..## ##..## ##.... ##.... ###.##",
    "##..## ##..## ##..## ##.... ##.... ######",
    "##..## #####. ##..## ##.### #####. ######",
    "##..## ####.. ##..## ##..## ##.... ##.###",
    "##..## ##.##. ##..## ##..## ##.... ##..##",
    ".####. ##..## .####. .##### ###### ##..##",
];

/// From the top down.
const STRATA: [[u8; 3]; 8] = [
    [252, 252, 255],
    [250, 244, 232],
    [252, 216, 142],
    [244, 188, 96],
    [234, 160, 76],
    [216, 128, 66],
    [192, 102, 62],
    [166, 84, 60],
];

/// Paints it `width` wide, and a fifth of that tall.
pub fn paint(painter: &Painter, corner: Pos2, width: f32) {
    let size = (width / LETTERS[0].len() as f32).round().max(1.0);
    let right = vec2(size, 0.0);
    let down = vec2(0.0, size);
    let back = vec2(size, size) * 0.55;
    let blocks = LETTERS.iter().enumerate().flat_map(|(y, row)| row.match_indices('#').map(move |(x, _)| (x, y)));
    let mut mesh = Mesh::default();
    let mut face = |at: Pos2, u: Vec2, v: Vec2, colour: Color32| {
        let first = mesh.vertices.len() as u32;
        [at, at + u, at + v, at + u + v].into_iter().for_each(|point| mesh.colored_vertex(point, colour));
        for index in first..first + 2 {
            mesh.add_triangle(index, index + 1, index + 2);
        }
    };
    let place = |(x, y): (usize, usize)| corner.round() + right * x as f32 + down * y as f32;
    // An outline keeps the snow on the letters apart from snow behind them.
    let rim = (size / 4.0).ceil();
    for (block, depth) in blocks.clone().flat_map(|block| [0.0, 0.5, 1.0].map(|depth| (block, depth))) {
        let at = place(block) + back * depth - Vec2::splat(rim);
        let side = size + 2.0 * rim;
        face(at, Vec2::X * side, Vec2::Y * side, Color32::from_rgb(30, 20, 22));
    }
    // Later blocks hide the sides of earlier ones.
    for (x, y) in blocks {
        let at = place((x, y));
        let fold = usize::from((x as f32 * 0.42).sin() > 0.1);
        let grain = 0.93 + (Seed::of("logo").with(x as i64).with(y as i64).0 % 8) as f32 / 100.0;
        let lit = |light: f32| {
            let [r, g, b] = STRATA[y + fold].map(|channel| (f32::from(channel) * light * grain) as u8);
            Color32::from_rgb(r, g, b)
        };
        face(at + right, back, down, lit(0.52));
        face(at + down, right, back, lit(0.34));
        face(at, right, down, lit(1.0));
    }
    painter.add(mesh);
}
