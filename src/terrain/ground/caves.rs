//! Caverns where a 3D field is high, and tunnels where two are both near 0.

use std::ops::Range;

use crate::{
    field::{Lattice, Noise, extremes, finest_frequency},
    recipe::CaveKind,
    simd::simd,
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledCave,
    },
    voxel::Block,
};

/// Carves each of the recipe's caves out of a box, if voxels of its size can show it.
pub fn carve_all(grid: &Grid<'_>, voxels: &mut [Block], scratch: &mut Scratch) {
    for (cave, opening) in grid.compiled.caves.iter().zip(&grid.patch.opening) {
        let spec = &cave.spec;
        let shape = &cave.noises[0].shape;
        let needs_a_mouth = grid.skin.is_some() || spec.depth.0 == spec.depth.1 && spec.kind == CaveKind::Cavern;
        if shape.frequency > finest_frequency(grid.voxel_size)
            || shape.octaves == 0
            || needs_a_mouth && opening.is_empty()
        {
            continue;
        }
        let cave = Hollowing::new(cave, grid.skin);
        if grid.skin.is_some() {
            carve_mouths(grid, &cave, opening, voxels, scratch);
        } else {
            carve(grid, &cave, opening, voxels, scratch);
        }
    }
}

/// The rule by which one kind of cave hollows out the ground.
struct Hollowing<'a> {
    cave: &'a CompiledCave,
    /// Caves narrow over this many blocks towards their limits, so that they have no flat ceilings.
    taper: f64,
    per_taper: f64,
    /// In blocks under the ground.
    deepest: f64,
    threshold: f32,
    radius: f32,
}

impl<'a> Hollowing<'a> {
    fn new(cave: &'a CompiledCave, skin: Option<f64>) -> Self {
        let spec = &cave.spec;
        let taper = 0.08 / cave.noises[0].shape.frequency;
        let deepest = skin.map_or(spec.depth.1, |skin| spec.depth.1.min(skin + taper));
        let threshold = spec.threshold as f32;
        let radius = spec.thickness as f32;
        Self { cave, taper, per_taper: 1.0 / taper, deepest, threshold, radius }
    }

    /// The fields that it reads: one for a cavern, and two for a tunnel.
    #[inline(always)]
    fn noises(&self) -> &[Noise] {
        &self.cave.noises[..if self.cave.spec.kind == CaveKind::Tunnel { 2 } else { 1 }]
    }

    /// How far an opening of that strength lifts its ceiling in a column.
    #[inline(always)]
    fn lift(&self, grid: &Grid<'_>, column: usize, open: f32) -> f64 {
        f64::from(open) * (self.cave.spec.depth.0 + self.taper + grid.patch.push(grid.compiled, column) / 2.0)
    }

    /// From 1 well within its limits, down through 0 at them.
    #[inline(always)]
    fn room(&self, y: f64, ceiling: f64, ground: f64) -> f32 {
        let over = ceiling - y;
        let under = y - (ground - self.deepest);
        let room = (if over < under { over } else { under } * self.per_taper) as f32;
        if room < 1.0 { room } else { 1.0 }
    }

    /// Whether a field within these bounds leaves any chance of a hollow.
    #[inline(always)]
    fn may_occur(&self, [low, high]: [f32; 2]) -> bool {
        match self.cave.spec.kind {
            CaveKind::Cavern => high > self.threshold,
            CaveKind::Tunnel => low < self.radius && high > -self.radius,
        }
    }

    #[inline(always)]
    fn is_cavern(&self, value: f32, room: f32) -> bool {
        (room > 0.0) & (value - self.threshold > (1.0 - room) * 0.5)
    }

    #[inline(always)]
    fn is_tunnel(&self, [a, b]: [f32; 2], room: f32) -> bool {
        a * a + b * b < self.radius * self.radius * room
    }

    #[inline(always)]
    fn mark(
        &self,
        [first, second]: [&mut Lattice; 2],
        row: usize,
        rooms: impl Iterator<Item = f32>,
        marks: &mut [bool],
    ) {
        let cells = marks.iter_mut().zip(rooms).zip(first.layer(row));
        match self.cave.spec.kind {
            CaveKind::Cavern => cells.for_each(|((mark, room), value)| *mark = self.is_cavern(value, room)),
            CaveKind::Tunnel => {
                cells.zip(second.layer(row)).for_each(|(((mark, room), a), b)| *mark = self.is_tunnel([a, b], room));
            }
        }
    }
}

/// A skin shows only a thin band of the columns in which a cave is open, so only that is sampled.
fn carve_mouths(grid: &Grid<'_>, cave: &Hollowing<'_>, opening: &[f32], voxels: &mut [Block], scratch: &mut Scratch) {
    let Scratch { lattices, bands, .. } = scratch;
    let height = &grid.patch.height;
    let ceiling = |column: usize| height[column] - cave.cave.spec.depth.0 + cave.lift(grid, column, opening[column]);
    let band = |column: usize| {
        if opening[column] > 0.0 { grid.between(1, height[column] - cave.deepest, ceiling(column)) } else { 0..0 }
    };
    bands.clear();
    bands.extend((0..grid.area()).map(band));
    let mut fields = lattices.iter_mut().zip(cave.noises());
    if bands.iter().all(Range::is_empty)
        || !fields.all(|(it, noise)| cave.may_occur(grid.cover_bands(it, noise, bands)))
    {
        return;
    }
    for (column, band) in bands.iter().enumerate().filter(|(_, band)| !band.is_empty()) {
        let x = column % grid.width;
        let z = column / grid.width;
        let ceiling = ceiling(column);
        for layer in band.clone() {
            let room = cave.room(grid.centre(1, layer), ceiling, height[column]);
            let value = lattices[0].at(x, layer, z);
            let is_hollow = match cave.cave.spec.kind {
                CaveKind::Cavern => cave.is_cavern(value, room),
                CaveKind::Tunnel => {
                    value.abs() < cave.radius.abs() && cave.is_tunnel([value, lattices[1].at(x, layer, z)], room)
                }
            };
            if is_hollow {
                grid.carve(layer, column, &mut [true], &mut voxels[layer * grid.area() + column..][..1]);
            }
        }
    }
}

simd! {
    fn carve<'a>(grid: &Grid<'a>, cave: &Hollowing<'a>, opening: &[f32], voxels: &mut [Block], scratch: &mut Scratch) {
        let Scratch { lattices, densities: [ceilings, _], marks, .. } = scratch;
        let height = &grid.patch.height;
        let area = grid.area();
        ceilings.clear();
        ceilings.extend(height.iter().map(|height| height - cave.cave.spec.depth.0));
        for (column, (ceiling, &open)) in ceilings.iter_mut().zip(opening).enumerate().filter(|c| *c.1.1 > 0.0) {
            *ceiling += cave.lift(grid, column, open);
        }
        let [lowest, highest] = grid.patch.height_span();
        let [lowest_ceiling, highest_ceiling] = extremes(ceilings);
        let layers = grid.between(1, lowest - cave.deepest, highest_ceiling);
        let mut fields = lattices.iter_mut().zip(cave.noises());
        if layers.is_empty() || !fields.all(|(it, noise)| cave.may_occur(grid.cover(it, noise, &layers))) {
            return;
        }
        marks.resize(area, false);
        for layer in layers.clone() {
            let row = layer - layers.start;
            let y = grid.centre(1, layer);
            if !lattices[..cave.noises().len()].iter_mut().all(|lattice| cave.may_occur(lattice.layer_bounds(row))) {
                continue;
            }
            let [first, second, ..] = lattices;
            if cave.room(y, lowest_ceiling, highest) == 1.0 {
                cave.mark([first, second], row, (0..area).map(|_| 1.0), marks);
            } else {
                let rooms = ceilings.iter().zip(height).map(|(&ceiling, &ground)| cave.room(y, ceiling, ground));
                cave.mark([first, second], row, rooms, marks);
            }
            if marks.iter().fold(false, |any, mark| any | mark) {
                grid.carve(layer, 0, marks, &mut voxels[layer * area..][..area]);
            }
        }
    }
}
