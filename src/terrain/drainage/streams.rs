//! Rivers in the valleys of a finite piece of land, such as a file of real elevations.
//!
//! The land is drained as it is. A river's level is the lowest of the ground that it has run over, so it never rises,
//! and it cuts a narrow way through whatever stands across its valley. Nothing else moves.

use glam::DVec2;

use super::{
    channels::{Channels, RUN, Reaches, Scale, add_reach},
    flow_grid::FlowGrid,
    reach::Reach,
    sample::{FAR_FROM_WATER, SHALLOWEST, Watershed},
};
use crate::{
    field::{Area, Points, area_of, overlap},
    recipe::Streams,
};

/// A larger map is drained on wider cells than its pixels.
const MOST_CELLS: f64 = 4_200_000.0;
/// A stream drains at least this many cells, or there would be one in nearly every cell.
const LEAST_DRAINED: f64 = 64.0;
/// Reaches are listed square by square, so that each group of them is compact. A square is this many cells wide.
const SQUARE: usize = 32;
/// A river shows in voxels up to this share of the square root of the area that it drains.
const SHOWN_SHARE: f64 = 1.0 / 48.0;

/// Gives the heights of the ground at points along x and z, with the detail that voxels of a size show.
pub type Heights<'a> = &'a dyn Fn(&[f64], &[f64], f64) -> Vec<f64>;

pub struct StreamNet {
    area: Area,
    size: [usize; 2],
    cell: DVec2,
    sea: f64,
    /// For each cell: the distance to water, in blocks.
    shore: Vec<f32>,
    /// For each cell: from −1 on a crest to 1 in a hollow.
    hollow: Vec<f32>,
    reaches: Reaches,
}

impl StreamNet {
    /// Drains an `area` that has so many `pixels` along x and z.
    pub fn new(spec: &Streams, area: Area, pixels: [usize; 2], sea: Option<f64>, heights_at: Heights<'_>) -> Self {
        let stride = (pixels[0] as f64 * pixels[1] as f64 / MOST_CELLS).sqrt().ceil() as usize;
        let size = pixels.map(|count| count.div_ceil(stride));
        let cell = (area[1] - area[0]) / DVec2::from(size.map(|count| count as f64));
        let x: Vec<_> = (0..size[0]).map(|column| area[0].x + (column as f64 + 0.5) * cell.x).collect();
        let row = |row: usize| heights_at(&x, &vec![area[0].y + (row as f64 + 0.5) * cell.y; x.len()], cell.y / 2.0);
        let heights = (0..size[1]).flat_map(row).map(|height| height as f32).collect();
        let sea = sea.unwrap_or(f64::NEG_INFINITY);
        let grid = FlowGrid::new(size, cell, heights, sea as f32);
        let least = (spec.catchment * spec.catchment / cell.element_product()).max(LEAST_DRAINED);
        let is_river = |cell: usize| f64::from(grid.drained[cell]) >= least;
        Self {
            area,
            size,
            cell,
            sea,
            shore: distances(&grid, |cell| is_river(cell) || grid.heights[cell] < sea as f32),
            hollow: (0..grid.heights.len()).map(|cell| hollowness(&grid, cell)).collect(),
            reaches: Reaches::new(reaches(&grid, spec, area[0], sea, is_river)),
        }
    }

    /// Cuts the rivers into the ground at some places.
    pub fn cut(&self, places: Points<'_>, voxel_size: f64, height: Vec<f64>) -> Watershed {
        let scale = Scale { voxel_size, apron: self.cell.max_element().clamp(6.0, 24.0).max(2.5 * voxel_size) };
        let count = height.len();
        let mut land = Watershed { height, ..Watershed::dry(count, scale.apron) };
        let nearby: Vec<_> = self.reaches.near(area_of(places), scale).map(|it| (scale.shaped_by(it), it)).collect();
        for start in (0..count).step_by(RUN) {
            let run = places.part(start..count.min(start + RUN));
            let [x, z] = [run.x, run.z].map(|all| std::array::from_fn(|index| all[index.min(all.len() - 1)]));
            let area = area_of(run);
            let mut channels = Channels::NONE;
            for (_, reach) in nearby.iter().filter(|(shaped, _)| overlap(*shaped, area)) {
                add_reach(&mut channels, reach, scale, &x, &z, &[self.sea.ceil(); RUN]);
            }
            for (lane, place) in run.places() {
                self.settle(&mut land, start + lane, place, (&channels, lane), voxel_size);
            }
        }
        land
    }

    fn settle(
        &self,
        land: &mut Watershed,
        index: usize,
        place: DVec2,
        (channels, lane): (&Channels, usize),
        voxel_size: f64,
    ) {
        let mut height = land.height[index].min(channels.ceiling[lane]);
        let level = channels.level[lane];
        if level.is_finite() {
            let bed = channels.pool[lane] - channels.depth[lane].max(SHALLOWEST);
            height = if level <= self.sea.ceil() { bed.min(height) } else { bed };
            land.water[index] = if level > self.sea.ceil() { level } else { f64::NEG_INFINITY };
            land.current[index] = channels.current_at(lane).as_vec2().into();
            land.foam[index] =
                ((channels.bank[lane] - channels.pool[lane]) / (3.0 * voxel_size.max(1.0))).clamp(0.0, 1.0) as f32;
        } else {
            height = height.max(channels.bank[lane]);
        }
        let is_inside = overlap(self.area, [place; 2]);
        // Cells are too wide to place a bank, so close to a river its own edge counts.
        let far = if is_inside { self.between(&self.shore, place).max(land.keep_within) } else { FAR_FROM_WATER };
        let shore = channels.shore[lane].min(far).min((height - self.sea) * 8.0).max(voxel_size / 2.0);
        land.shore[index] = if level.is_finite() || height < self.sea { 0.0 } else { shore };
        land.rough_shore[index] = far.min((height - self.sea) * 8.0).max(0.0);
        land.hollow[index] = if is_inside { self.between(&self.hollow, place) } else { 0.0 };
        land.height[index] = height;
    }

    /// The value at a place, given one for each cell.
    fn between(&self, values: &[f32], place: DVec2) -> f64 {
        let last = DVec2::from(self.size.map(|count| count as f64 - 1.0));
        let at = ((place - self.area[0]) / self.cell - 0.5).clamp(DVec2::ZERO, last);
        let [low, high] = [at.floor(), (at.floor() + 1.0).min(last)];
        let value = |column: f64, row: f64| f64::from(values[row as usize * self.size[0] + column as usize]);
        let in_row = |row: f64| value(low.x, row) + (value(high.x, row) - value(low.x, row)) * (at.x - low.x);
        in_row(low.y) + (in_row(high.y) - in_row(low.y)) * (at.y - low.y)
    }
}

/// For each cell, the distance to the nearest that `is_wet`. One sweep each way is enough.
fn distances(grid: &FlowGrid, is_wet: impl Fn(usize) -> bool) -> Vec<f32> {
    let count = grid.heights.len();
    let mut distances: Vec<_> = (0..count).map(|cell| if is_wet(cell) { 0.0 } else { FAR_FROM_WATER as f32 }).collect();
    for cell in (0..count).chain((0..count).rev()) {
        distances[cell] =
            grid.neighbours(cell).map(|(other, step)| distances[other] + step).fold(distances[cell], f32::min);
    }
    distances
}

fn hollowness(grid: &FlowGrid, cell: usize) -> f32 {
    let rises = grid.neighbours(cell).map(|(other, distance)| (grid.heights[other] - grid.heights[cell]) / distance);
    (rises.sum::<f32>() * 0.6).clamp(-1.0, 1.0)
}

/// A reach from each river's cell to the one below it. `corner` is that of the first cell.
fn reaches(grid: &FlowGrid, spec: &Streams, corner: DVec2, sea: f64, is_river: impl Fn(usize) -> bool) -> Vec<Reach> {
    let columns = grid.size[0];
    let mut rivers: Vec<_> =
        grid.from_the_top.iter().map(|&cell| cell as usize).filter(|&cell| is_river(cell)).collect();
    let mut levels: Vec<_> = grid.heights.iter().map(|height| (height - 0.3).max(sea.ceil() as f32)).collect();
    // For each cell, its greatest tributary, or itself.
    let mut above: Vec<_> = (0..levels.len() as u32).collect();
    for &cell in &rivers {
        let below = grid.below[cell] as usize;
        levels[below] = levels[below].min(levels[cell]);
        if cell != below && (above[below] == below as u32 || grid.drained[cell] > grid.drained[above[below] as usize]) {
            above[below] = cell as u32;
        }
    }
    let middle =
        |cell: usize| corner + (DVec2::new((cell % columns) as f64, (cell / columns) as f64) + 0.5) * grid.cell;
    // Each point is drawn towards its neighbours, which rounds the grid's corners off.
    let place =
        |cell: usize| (middle(above[cell] as usize) + 2.0 * middle(cell) + middle(grid.below[cell] as usize)) / 4.0;
    rivers.sort_by_key(|cell| [cell / columns / SQUARE, cell % columns / SQUARE, *cell]);
    let reach = |cell: usize| {
        let below = grid.below[cell] as usize;
        let (direction, length) = (place(below) - place(cell)).normalize_and_length();
        let flow = (f64::from(grid.drained[cell]) * grid.cell.element_product()).sqrt();
        let half_width = ((0.8 + 0.000_7 * flow) * spec.width).clamp(1.1, 256.0);
        let drop = f64::from(levels[cell] - levels[below]);
        Reach {
            from: place(cell),
            direction,
            length,
            level: levels[cell].into(),
            drop,
            brink: 0.0,
            sharpness: 1.0 / length.max(1e-9),
            half_width,
            depth: (0.9 + 0.3 * half_width).min(6.0),
            speed: (0.5 + 12.0 * drop / length.max(1.0)).min(2.4),
            shown_up_to: flow * SHOWN_SHARE,
        }
    };
    rivers.into_iter().map(reach).collect()
}
