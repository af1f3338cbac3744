//! The colours of the light at the corners of a mesh's quads. They are kept beside the quads, and only where they vary.

use glam::{IVec3, Vec3};

use super::{
    ChunkMesh, Light, Quad, Tint, Tints,
    colours::LightColours,
    light::{LightCells, LightWindow},
    masks::row_index,
};
use crate::voxel::{PADDED, Padded, Side};

/// The six channels of a tint in ten bits each, which leaves room to sum them with weights that come to [`WHOLE`].
type Spread = u64;
const WHOLE: u64 = 16;
/// Marks a voxel's colours as worked out.
const KNOWN: Spread = 1 << 63;

fn spread(colours: [Vec3; 2]) -> Spread {
    let channels = colours.into_iter().flat_map(|colour| colour.to_array());
    channels.zip(0..).map(|(channel, place)| ((channel.min(1.0).sqrt() * 31.0 + 0.5) as u64) << (10 * place)).sum()
}

fn packed(sum: Spread) -> Tint {
    (0..6).map(|place| ((((sum >> (10 * place) & 1023) + WHOLE / 2) / WHOLE) as u32) << (5 * place)).sum()
}

struct Painter<'a> {
    colours: &'a LightColours,
    cells: &'a LightCells,
    window: LightWindow,
    /// For each padded level-0 voxel.
    known: Vec<Spread>,
}

/// Gives a finished mesh its tints.
pub fn paint(mesh: &mut ChunkMesh, light: &Light) {
    let Some((colours, cells)) = light.colours.as_deref().zip(light.cells.as_deref()) else { return };
    if let Some(lamp) = colours.even() {
        return mesh.tints = Tints::Even(packed(spread([lamp, Vec3::ONE]) * WHOLE));
    }
    let mut painter = Painter { colours, cells, window: light.window, known: vec![0; PADDED.pow(3)] };
    // Daylight has one level all over the floor under a glass roof, so faces of several colours have merged there.
    if colours.stains_daylight() && light.window.shift == 0 {
        painter.split_where_uneven(mesh);
    }
    mesh.tints = Tints::Varied(mesh.quads.iter().map(|&quad| painter.corners(quad)).collect());
}

/// The voxel in front of a quad's lowest one, and the steps along its width and height.
fn lie_of(quad: Quad) -> [IVec3; 3] {
    let voxel = IVec3::from(quad.voxel().map(|along| along as i32));
    let side = quad.side().unwrap_or(Side::Up);
    let [wide, high] = side.plane().map(|axis| IVec3::AXES[axis]);
    let is_cube = quad.side().is_some() && !quad.is_detail();
    [voxel + side.normal().as_ivec3() * i32::from(is_cube), wide, high]
}

impl Painter<'_> {
    fn voxel(&mut self, [x, y, z]: [usize; 3]) -> Spread {
        let known = &mut self.known[Padded::index(x, y, z)];
        if *known == 0 {
            *known = spread(self.colours.at([x, y, z])) | KNOWN;
        }
        *known & !KNOWN
    }

    fn corners(&mut self, quad: Quad) -> [Tint; 4] {
        let [front, wide, high] = lie_of(quad);
        let [width, height] = if quad.is_detail() { [1; 2] } else { quad.size().map(|along| along as i32) };
        if quad.light & 0xf0f0_f0f0 == 0 && !self.colours.stains_daylight() {
            return [packed(self.voxel(self.window.cell(front.into())) * WHOLE); 4];
        }
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[u, v]| {
            let voxel = front + wide * u * (width - 1) + high * v * (height - 1);
            self.corner(voxel, [(wide, u), (high, v)])
        })
    }

    /// Blends the four level-0 voxels nearest to a corner of a face in `voxel`. Along each of the face's axes, the corner
    /// is at the voxel's start or at its end.
    fn corner(&mut self, voxel: IVec3, ends: [(IVec3, i32); 2]) -> Tint {
        let LightWindow { shift, origin } = self.window;
        let cell = self.window.cell(voxel.into());
        let own = self.voxel(cell);
        // For each axis, the step to the nearer neighbour, and its weight in quarters.
        let [(wide, across), (high, up)] = ends.map(|(axis, end)| {
            let within = ((IVec3::from(origin) + voxel).dot(axis) & ((1 << shift) - 1)) + end;
            let from_middle = ((within * 4 + (1 << shift) / 2) >> shift) - 2;
            (axis * from_middle.signum(), u64::from(from_middle.unsigned_abs()))
        });
        let mut beside = |step: IVec3| {
            let [x, y, z] = [0, 1, 2].map(|axis| cell[axis].saturating_add_signed(step[axis] as isize).min(PADDED - 1));
            if self.cells.open[row_index(y, z)] >> x & 1 == 1 { self.voxel([x, y, z]) } else { own }
        };
        let near_row = own * (4 - across) + beside(wide) * across;
        let far_row = beside(high) * (4 - across) + beside(wide + high) * across;
        packed(near_row * (4 - up) + far_row * up)
    }

    fn split_where_uneven(&mut self, mesh: &mut ChunkMesh) {
        let whole = std::mem::take(&mut mesh.quads);
        let mut start = 0;
        for end in &mut mesh.ends {
            for &quad in &whole[std::mem::replace(&mut start, *end as usize)..*end as usize] {
                let [front, wide, high] = lie_of(quad);
                let [width, height] = if quad.is_detail() { [1; 2] } else { quad.size().map(|along| along as i32) };
                let steps = (0..height).flat_map(|v| (0..width).map(move |u| wide * u + high * v));
                let first = self.voxel(self.window.cell(front.into()));
                if steps.clone().all(|step| self.voxel(self.window.cell((front + step).into())) == first) {
                    mesh.quads.push(quad);
                } else {
                    mesh.quads.extend(steps.map(|step| quad.single(step.as_uvec3().into())));
                }
            }
            *end = mesh.quads.len() as u32;
        }
    }
}
