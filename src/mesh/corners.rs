//! Smooth light: the value at each corner of a face.
//!
//! A corner has the mean light of the open voxels around it that connect to the voxel in front of the face, so none
//! leaks between blocks that only share an edge. Finer levels interpolate between the corners of level 0.

use glam::{Vec2, Vec4};

use super::{
    Light, Quad,
    faces::in_front,
    light::{BYTE_STRIDES, LightCells, LightWindow, ROW_BYTES, brightest},
    masks::{nine, row_index},
    occlusion::AROUND_CORNER,
};
use crate::voxel::{EDGE, Side};

/// Reads the corners of one mesh from its light.
pub struct Corners<'a> {
    plain: u32,
    cells: Option<&'a LightCells>,
    window: LightWindow,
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

    /// `Quad::light` for the faces that [`Self::shade`] leaves alone.
    pub fn plain(&self) -> u32 {
        self.plain
    }

    /// Sets the light of 1×1 quads that look towards `side`, whose axis is `AXIS`.
    #[inline(always)]
    pub fn shade<const AXIS: usize>(&mut self, faces: &mut [Quad], side: Side) {
        let Some(cells) = self.cells else { return };
        if self.window.shift > 0 {
            for face in faces {
                face.light = self.interpolated::<AXIS>(cells, in_front::<AXIS>(face.voxel(), side), side);
            }
            return;
        }
        for face in faces {
            let front = in_front::<AXIS>(face.voxel(), side);
            if cells.uneven[row_index(front[1], front[2])] >> front[0] & 1 == 1 {
                face.light = means::<AXIS>(cells, front);
            }
        }
    }

    /// `Quad::light` for a whole face that looks towards `side`, into the padded voxel `front`.
    #[inline(always)]
    pub fn looking_into<const AXIS: usize>(&mut self, front: [usize; 3], side: Side) -> u32 {
        match self.cells {
            Some(cells) if self.window.shift > 0 => self.interpolated::<AXIS>(cells, front, side),
            Some(cells) if cells.uneven[row_index(front[1], front[2])] >> front[0] & 1 == 1 => {
                means::<AXIS>(cells, front)
            }
            _ => self.plain,
        }
    }

    #[inline(always)]
    fn interpolated<const AXIS: usize>(&mut self, cells: &LightCells, front: [usize; 3], side: Side) -> u32 {
        let window = self.window;
        let voxel = [front[0] as i32 - 1, front[1] as i32 - 1, front[2] as i32 - 1];
        let cell = window.cell(voxel);
        let row = row_index(cell[1], cell[2]);
        if (cells.open[row] & !cells.uneven[row]) >> cell[0] & 1 == 1 {
            return self.plain;
        }
        let first = window.cell([-1; 3]);
        let edge = (EDGE >> window.shift).max(1) + 2;
        self.known.resize(edge.pow(3), 0);
        let known = &mut self.known[(0..3).fold(0, |index, axis| index * edge + cell[axis] - first[axis])];
        if *known == 0 {
            self.cubes.push(cube(cells, cell));
            *known = self.cubes.len() as u16;
        }
        let cube = &self.cubes[usize::from(*known) - 1];

        let size = 1 << window.shift;
        let [u, v] = Side::ALL[AXIS * 2].plane();
        let step = 1.0 / size as f32;
        let within = |axis: usize| ((window.origin[axis] + voxel[axis]) & (size - 1)) as f32 * step;
        let depth = within(AXIS) + if side.is_positive() { 0.0 } else { step };
        let on_face = |near: usize| cube[near].lerp(cube[near | 1 << AXIS], depth);
        let low = [on_face(0), on_face(1 << u)];
        let high = [on_face(1 << v), on_face(1 << u | 1 << v)];
        // A lane for each corner.
        let across = Vec4::new(0.0, step, 0.0, step) + within(u);
        let up = Vec4::new(0.0, 0.0, step, step) + within(v);
        let rounded = |part: usize| {
            let along = |[a, b]: [Vec2; 2]| a[part] + (b[part] - a[part]) * across;
            // Adding 2^23 rounds to a whole number, and leaves it in the lowest bits.
            let [a, b, c, d] = (along(low) + (along(high) - along(low)) * up + 8_388_608.0).to_array();
            u32::from_le_bytes([a.to_bits() as u8, b.to_bits() as u8, c.to_bits() as u8, d.to_bits() as u8])
        };
        rounded(0) | rounded(1) << 4
    }
}

/// How the four corners of a face are made from the 3×3 voxels in front of it, a byte or a lane for each corner.
#[derive(Clone, Copy)]
struct Weights {
    /// Whether its neighbours along the width, along the height and on the diagonal count.
    counted: [u32; 3],
    /// 256 over the number of voxels that count, rounded up.
    share: [u16; 4],
}

/// The weights for each set of open voxels.
static WEIGHTS: [Weights; 512] = {
    let mut table = [Weights { counted: [0; 3], share: [0; 4] }; 512];
    let mut entry = 0;
    while entry < table.len() * 4 {
        let open = entry as u32 / 4;
        let corner = entry % 4;
        let [wide, high, diagonal] = AROUND_CORNER[corner];
        let wide = open >> wide & 1;
        let high = open >> high & 1;
        let diagonal = open >> diagonal & (wide | high);
        let weights = &mut table[open as usize];
        let byte = 0xff << (8 * corner);
        weights.counted[0] |= wide * byte;
        weights.counted[1] |= high * byte;
        weights.counted[2] |= diagonal * byte;
        weights.share[corner] = 256u32.div_ceil(1 + wide + high + diagonal) as u16;
        entry += 1;
    }
    table
};

/// The four corners of a level-0 face.
#[inline(always)]
fn means<const AXIS: usize>(cells: &LightCells, [x, y, z]: [usize; 3]) -> u32 {
    const NIBBLES: u32 = 0x0f0f_0f0f;
    let weights = &WEIGHTS[nine::<AXIS>(&cells.open, [x, y, z])];
    let [u, v] = Side::ALL[AXIS * 2].plane();
    let u_step = BYTE_STRIDES[u];
    let v_step = BYTE_STRIDES[v];
    let first = row_index(y, z) * ROW_BYTES + x - u_step - v_step;
    let values = &cells.values.as_flattened()[first..][..=2 * (u_step + v_step)];
    let at = |u: usize, v: usize| u32::from(values[u * u_step + v * v_step]);
    let centre = at(1, 1) * 0x0101_0101;
    let wide = ((at(0, 1) | at(2, 1) << 8) * 0x1_0001) & weights.counted[0];
    let high = ((at(1, 0) | at(1, 2) << 16) * 0x101) & weights.counted[1];
    let diagonal = (at(0, 0) | at(2, 0) << 8 | at(0, 2) << 16 | at(2, 2) << 24) & weights.counted[2];
    let sum = |shift: u32| {
        (centre >> shift & NIBBLES)
            + (wide >> shift & NIBBLES)
            + (high >> shift & NIBBLES)
            + (diagonal >> shift & NIBBLES)
    };
    let sky = sum(0);
    let lamp = sum(4);
    let mut corners = 0;
    for (corner, share) in weights.share.into_iter().enumerate() {
        let both = (sky >> (8 * corner) & 0xff) | (lamp >> (8 * corner) & 0xff) << 16;
        let mean = (both * u32::from(share) + 0x80_0080) >> 8 & 0xf_000f;
        corners |= ((mean | mean >> 12) & 0xff) << (8 * corner);
    }
    corners
}

/// The light at the eight corners of a level-0 voxel.
fn cube(cells: &LightCells, cell: [usize; 3]) -> [Vec2; 8] {
    let (values, open) = cells.around(cell);
    let carved = open >> 13 & 1 == 0;
    let mut cube = [Vec2::ZERO; 8];
    for (corner, light) in cube.iter_mut().enumerate() {
        // The eight voxels at this corner, mirrored so that the first is `cell`.
        let step = |axis: usize| [1, 3, 9][axis] * if corner >> axis & 1 == 1 { 1 } else { -1 };
        let x = step(0);
        let y = step(1);
        let z = step(2);
        let eight = [13, 13 + x, 13 + y, 13 + x + y, 13 + z, 13 + x + z, 13 + y + z, 13 + x + y + z];
        let mut reached = 0;
        for (i, place) in eight.into_iter().enumerate() {
            reached |= (open >> place & 1) << i;
        }
        if !carved {
            reached = CONNECTED[reached as usize].into();
        }
        let mut sum = 0;
        let mut count = 0;
        for (i, place) in eight.into_iter().enumerate() {
            let value = u32::from(values[place as usize]) * (reached >> i & 1);
            sum += (value | value << 12) & 0xf_000f;
            count += reached >> i & 1;
        }
        *light = if count == 0 {
            let brightest = brightest(values);
            Vec2::new(f32::from(brightest & 15), f32::from(brightest >> 4))
        } else {
            Vec2::new(f32::from(sum as u16), f32::from((sum >> 16) as u16)) / count as f32
        };
    }
    cube
}

/// For the open ones among 2×2×2 voxels, those that connect to the first through faces.
static CONNECTED: [u8; 256] = {
    let mut table = [0; 256];
    let mut open = 0;
    while open < table.len() {
        let mut before = 0;
        let mut reached = open & 1;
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
