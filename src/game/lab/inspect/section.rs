//! A vertical cut through the land, where the player is.

use bevy::math::DVec2;
use bevy_egui::egui::{Align2, FontId, Painter, Stroke, Ui, pos2};

use crate::game::widgets::{
    canvas::PanZoomCanvas,
    tiles::{TILE, TileKey, Tiles},
};
use crate::{
    game::{
        lab::{
            context::LabContext,
            layout::{faint, identify},
        },
        widgets::{theme, words::title},
    },
    terrain::Depth,
    voxel::{Block, Level, Side, Textures, VOLUME, VoxelBox, VoxelPos},
    world::Land,
};

const AIR: [u8; 3] = [20, 27, 40];
/// Any darker, and coal would pass for a cave.
const DARKEST_ORE: u8 = 58;
const MOST_IN_LEGEND: usize = 16;

pub struct SectionView {
    /// Its x runs along the cut, and its y is the depth below height 0.
    canvas: PanZoomCanvas,
    /// The axis that the cut runs along: 0 for x or 2 for z.
    axis: usize,
    tiles: Tiles<(u64, usize, i64), Slice>,
}

impl Default for SectionView {
    fn default() -> Self {
        Self { canvas: PanZoomCanvas::new(0.5), axis: 0, tiles: Tiles::default() }
    }
}

/// One tile's voxels, top row first.
pub struct Slice {
    pub blocks: Vec<Block>,
    /// Each block that occurs, and its colour.
    palette: Vec<(Block, [u8; 3])>,
}

impl Slice {
    /// `across` is the cut's coordinate on the other level axis, in blocks.
    pub fn cut(land: &Land, TileKey { level, corner }: TileKey, axis: usize, across: i64) -> Self {
        let voxel = |along: i64, down: i64| match (across >> level.get(), -down - 1) {
            (across, y) if axis == 0 => VoxelPos::new(along, y, across),
            (across, y) => VoxelPos::new(across, y, along),
        };
        let last = corner + TILE as i64 - 1;
        let plane = VoxelBox::new(level, voxel(corner.x, corner.y), voxel(last.x, last.y));
        let mut blocks = vec![Block::AIR; TILE * TILE];
        let mut chunk = vec![Block::AIR; VOLUME];
        for key in plane.chunks() {
            let uniform = land.fill(key, Depth::Full, &mut chunk);
            for at in key.voxels().overlap(plane).into_iter().flat_map(VoxelBox::iter) {
                let column = at.0[axis] - corner.x;
                let row = -at.0.y - 1 - corner.y;
                blocks[row as usize * TILE + column as usize] = uniform.unwrap_or(chunk[at.index()]);
            }
        }
        let mut found = blocks.clone();
        found.sort_by_key(|block| block.id());
        found.dedup();
        Self {
            blocks,
            palette: found.into_iter().map(|block| (block, colour(block, land.content().textures()))).collect(),
        }
    }

    fn colours(&self) -> Vec<[u8; 3]> {
        let colour = |block: &Block| self.palette.iter().find(|known| known.0 == *block).map_or(AIR, |known| known.1);
        self.blocks.iter().map(colour).collect()
    }
}

/// An ore is mostly stone, and would be lost in it. So it takes the colour of its most striking fleck.
fn colour(block: Block, textures: &Textures) -> [u8; 3] {
    let mean = if block == Block::AIR { AIR } else { textures.colour(block) };
    let flecks = textures.0[textures.layer(block, Side::Up)].texels().iter().map(|&[r, g, b, _]| [r, g, b]);
    let contrast = |fleck: &[u8; 3]| {
        let [r, g, b] = [0, 1, 2].map(|channel| i32::from(fleck[channel]) - i32::from(mean[channel]));
        (r + g + b).abs() + 4 * (r.max(g).max(b) - r.min(g).min(b))
    };
    flecks
        .filter(|_| block.kind().group == crate::voxel::Group::Ore)
        .max_by_key(contrast)
        .map_or(mean, |fleck| fleck.map(|channel| channel.max(DARKEST_ORE)))
}

impl SectionView {
    pub fn show(&mut self, ui: &mut Ui, height: f32, game: &mut LabContext<'_>) {
        let land = game.land.clone();
        let feet = game.player.body.feet();
        ui.horizontal(|ui| {
            for (axis, name) in [(0, "West to east"), (2, "North to south")] {
                self.canvas.follows |= ui.selectable_value(&mut self.axis, axis, name).changed();
            }
            ui.label(faint(format!(
                "at {} = {}",
                ["z", "", "x"][self.axis],
                feet.voxel(Level::BLOCK).0[2 - self.axis]
            )));
        });
        let axis = self.axis;
        let across = feet.voxel(Level::BLOCK).0[2 - self.axis];
        let player = DVec2::new(feet.0[axis], -feet.0.y);
        // There is more to see below than above.
        let (response, painter) =
            self.canvas.allocate(ui, height, player + DVec2::Y * f64::from(height) * self.canvas.scale / 4.0);
        identify(&response, "section");
        let canvas = &self.canvas;
        self.tiles.follow(canvas, (game.revision, axis, across), move |key| Slice::cut(&land, key, axis, across));
        self.tiles.paint(canvas, &painter, [0.0; 2], Slice::colours);
        mark_heights(canvas, &painter);
        canvas.mark_player(&painter, player - DVec2::Y * game.player.body.scale(), None);
        if let Some(place) = response.hover_pos().filter(|_| !response.dragged()).map(|at| canvas.place(at))
            && let Some((slice, [column, row])) = self.tiles.at(canvas, place)
        {
            let name = title(slice.blocks[row * TILE + column].name());
            let along = ["x", "", "z"][axis];
            let text = format!("{name}   {along} {}   y {}", place.x.floor(), (-place.y).floor());
            super::note_at_pointer(&response, |ui| drop(ui.label(text)));
        }
        let slices = self.tiles.newest(canvas);
        let mut found: Vec<_> =
            slices.iter().flat_map(|slice| &slice.palette).filter(|found| !found.0.is_clear()).copied().collect();
        found
            .sort_by_key(|(block, _)| (block.kind().group != crate::voxel::Group::Ore, !block.is_opaque(), block.id()));
        found.dedup();
        self.canvas.finish(ui, &painter);
        super::legend(ui, found.iter().take(MOST_IN_LEGEND).map(|(block, colour)| (*colour, block.name())));
    }
}

fn mark_heights(canvas: &PanZoomCanvas, painter: &Painter) {
    let rect = canvas.rect;
    let step = (canvas.scale * 48.0).log2().ceil().exp2();
    let [top, bottom] = [rect.min, rect.max].map(|at| (canvas.place(at).y / step) as i64);
    for depth in (top..=bottom).map(|mark| mark as f64 * step) {
        let y = canvas.on_screen(DVec2::new(canvas.centre.x, depth)).y;
        let text = painter.layout_no_wrap((0.0 - depth).to_string(), FontId::proportional(11.0), theme::TEXT);
        let label = Align2::LEFT_CENTER.anchor_size(pos2(rect.left() + 4.0, y), text.size());
        painter.hline(rect.x_range(), y, Stroke::new(1.0, theme::WELL));
        painter.rect_filled(label.expand2([4.0, 1.0].into()), 3.0, theme::GLASS);
        painter.galley(label.min, text, theme::TEXT);
    }
}
