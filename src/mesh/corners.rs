//! Smooth light: the value at each corner of a face.
//!
//! A corner has the mean light of the open voxels around it that connect to the voxel in front of the face, so none
//! leaks between blocks that only share an edge. Finer levels interpolate between the corners of level 0.

use glam::Vec2;

use super::{
    Light, Quad,
    light::{Cells, Window},
    masks::{nine, row_index},
    occlusion::AROUND_CORNER,
};
use crate::voxel::{EDGE, Side};

/// Reads the corners of one mesh from its light.
pub struct Corners<'a> {
    plain: u32,
    cells: Option<&'a Cells>,
    window: Window,
    /// At finer levels: for each level-0 voxel that the chunk touches, one more than its place in `cubes`, or 0.
    known: Vec<u16>,
    /// Sky and lamp light at the eight corners of a level-0 voxel, x fastest, then y, then z.
    cubes: Vec<[Vec2; 8]>,
}

impl<'a> Corners<'a> {
    pub fn new(light: Option<&'a Light>) -> Self {
        Self {
            plain: light.map_or(Quad::DAYLIGHT, |light| u32::from_le_bytes([light.plain; 4])),
            cells: light.and_then(|light| light.cells.as_deref()),
            window: light.map(|light| light.window).unwrap_or_default(),
            known: Vec::new(),
            cubes: Vec::new(),
        }
    }

    /// `Quad::light` for the face that looks towards `side`, along `AXIS`, into the padded voxel `front`.
    #[inline(always)]
    pub fn of_face<const AXIS: usize>(&mut self, front: [usize; 3], side: Side) -> u32 {
        match self.cells {
            None => self.plain,
            Some(cells) if self.window.shift > 0 => self.interpolated::<AXIS>(cells, front, side),
            Some(cells) if cells.uneven[row_index(front[1], front[2])] >> front[0] & 1 == 0 => self.plain,
            Some(cells) => means::<AXIS>(cells, front),
        }
    }

    fn interpolated<const AXIS: usize>(&mut self, cells: &Cells, front: [usize; 3], side: Side) -> u32 {
        let (window, voxel) = (self.window, front.map(|at| at as i32 - 1));
        let cell = window.cell(voxel);
        let row = row_index(cell[1], cell[2]);
        if (cells.open[row] & !cells.uneven[row]) >> cell[0] & 1 == 1 {
            return self.plain;
        }
        let (first, edge) = (window.cell([-1; 3]), (EDGE >> window.shift).max(1) + 2);
        self.known.resize(edge.pow(3), 0);
        let known = &mut self.known[(0..3).fold(0, |index, axis| index * edge + cell[axis] - first[axis])];
        if *known == 0 {
            self.cubes.push(cube(cells, cell));
            *known = self.cubes.len() as u16;
        }
        let cube = &self.cubes[usize::from(*known) - 1];

        let size = 1 << window.shift;
        let within =
            |axis: usize, step: i32| (((window.origin[axis] + voxel[axis]) & (size - 1)) + step) as f32 / size as f32;
        let [u, v] = Side::ALL[AXIS * 2].plane();
        let depth = within(AXIS, i32::from(!side.is_positive()));
        let [a, b, c, d] =
            [0, 1 << u, 1 << v, 1 << u | 1 << v].map(|near| cube[near].lerp(cube[near | 1 << AXIS], depth));
        u32::from_le_bytes([0, 1, 2, 3].map(|corner| {
            let across = within(u, corner & 1);
            let light = a.lerp(b, across).lerp(c.lerp(d, across), within(v, corner >> 1)) + 0.5;
            light.x as u8 | (light.y as u8) << 4
        }))
    }
}

/// The four corners of a level-0 face.
#[inline(always)]
fn means<const AXIS: usize>(cells: &Cells, [x, y, z]: [usize; 3]) -> u32 {
    /// 256 over the number of voxels, rounded up.
    const SHARE: [u32; 8] = [0, 256, 128, 86, 64, 0, 0, 0];
    let open = nine::<AXIS>(&cells.open, [x, y, z]) as u32;
    // Sky light, lamp light and a count of one, in fields that can be added together.
    let mut lights = [0; 9];
    for (i, light) in lights.iter_mut().enumerate() {
        let (u, v) = (i % 3, i / 3);
        let [x, y, z] = [[x + 1, y + v, z + u], [x + u, y + 1, z + v], [x + u, y + v, z + 1]][AXIS];
        let value = u32::from(cells.values[row_index(y - 1, z - 1)][x - 1]);
        *light = ((value | value << 12) & 0xf_000f | 1 << 28) & (open >> i & 1).wrapping_neg();
    }
    let mut corners = 0;
    for (corner, [wide, high, diagonal]) in AROUND_CORNER.into_iter().enumerate() {
        let reached = ((open >> wide | open >> high) & 1).wrapping_neg();
        let sum = lights[4] + lights[wide] + lights[high] + (lights[diagonal] & reached);
        let mean = ((sum & 0xff_00ff) * SHARE[(sum >> 28 & 7) as usize] + 0x80_0080) >> 8 & 0xf_000f;
        corners |= ((mean | mean >> 12) & 0xff) << (8 * corner);
    }
    corners
}

/// The light at the eight corners of a level-0 voxel.
fn cube(cells: &Cells, cell: [usize; 3]) -> [Vec2; 8] {
    let split = |value: u8| Vec2::new(f32::from(value & 15), f32::from(value >> 4));
    let around = cells.around(cell);
    let carved = around[13].is_none().then(|| split(cells.brightest_around(cell)));
    std::array::from_fn(|corner| {
        // The eight voxels at this corner, mirrored so that the first is `cell`.
        let step = |axis: usize| [1, 3, 9][axis] * if corner >> axis & 1 == 1 { 1 } else { -1 };
        let eight: [_; 8] = std::array::from_fn(|i| {
            around[(13 + (0..3).map(|axis| (i as i32 >> axis & 1) * step(axis)).sum::<i32>()) as usize]
        });
        let open = (0..8).fold(0, |open, i| open | u8::from(eight[i].is_some()) << i);
        let reached = if carved.is_some() { open } else { CONNECTED[usize::from(open)] };
        let sum: Vec2 = (0..8).map(|i| split(eight[i].unwrap_or(0) * (reached >> i & 1))).sum();
        carved.filter(|_| reached == 0).unwrap_or(sum / reached.count_ones().max(1) as f32)
    })
}

/// For the open ones among 2×2×2 voxels, those that connect to the first through faces.
static CONNECTED: [u8; 256] = {
    let mut table = [0; 256];
    let mut open = 0;
    while open < table.len() {
        let (mut before, mut reached) = (0, open & 1);
        while reached != before {
            before = reached;
            reached |= ((before & 0x55) << 1 | (before & 0xaa) >> 1) & open;
            reached |= ((before & 0x33) << 2 | (before & 0xcc) >> 2 | before << 4 | before >> 4) & open;
        }
        table[open] = reached as u8;
        open += 1;
    }
    table
};
