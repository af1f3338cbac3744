//! Cascaded shadow maps: nested boxes around the view, as the sun sees them.
//!
//! The two near ones are drawn in every frame. The three far ones hold most of the triangles and seldom change, so they are
//! kept. When one is out of date, its successor is drawn into a spare layer a part at a time, and then takes its place.
//!
//! The glass map lies over one near cascade. It holds the colour that stained glass leaves of the sunlight, and the depth
//! of the first glass.

use glam::{DVec3, Vec3, Vec4};
use rustc_hash::FxHashSet;
use wgpu::BindingResource;

use super::{
    Scene,
    gpu::Gpu,
    targets::{DEPTH_FORMAT, HDR_FORMAT},
};

/// Half the width of each cascade, in metres of the player. The near ones lie ahead of the eye, and the far ones around it,
/// so that turning leaves them true.
const NEAR_RADII: [f64; 2] = [22.0, 90.0];
const FAR_RADII: [f64; 3] = [620.0, 2600.0, 5200.0];
/// The last is widened to the view's distance, up to this many times.
const MOST_WIDENING: f64 = 4.0;
/// Texels along the edge of a shadow map.
pub const EDGE: u32 = 2048;
/// The frames over which a far cascade is renewed.
const RENEWAL_FRAMES: usize = 10;
/// A far cascade is renewed when the eye has moved by this share of its radius.
const DRIFT: f64 = 0.04;
/// After a greater change than these, in shares of its radius and in radians, it is drawn again at once.
const JUMP: f64 = 0.3;
const TURN: f64 = 0.07;
/// The shaders read five cascades, and one more may be being drawn.
pub const SLOTS: usize = 6;
/// The cascade that has a glass map.
pub const GLASS_SLOT: usize = 1;

/// One box, and the layer that holds its picture.
#[derive(Clone, Copy)]
struct Cascade {
    /// Right, up and towards the light.
    axes: [DVec3; 3],
    centre: DVec3,
    radius: f64,
    layer: usize,
    /// The revision of the chunks when it was begun.
    revision: u64,
}

impl Cascade {
    fn new(around: DVec3, radius: f64, light: DVec3, layer: usize, revision: u64) -> Self {
        let right = DVec3::Y.cross(light).normalize();
        let axes = [right, light.cross(right), light];
        let texel = 2.0 * radius / f64::from(EDGE);
        // Centres keep to whole texels of the world, so that shadows hold still as the eye moves.
        let centre = around - axes.iter().map(|&axis| axis * axis.dot(around).rem_euclid(texel)).sum::<DVec3>();
        Self { axes, centre, radius, layer, revision }
    }

    fn is_far_from(&self, wanted: &Self) -> bool {
        self.radius != wanted.radius
            || self.centre.distance(wanted.centre) > JUMP * self.radius
            || self.axes[2].distance(wanted.axes[2]) > TURN
    }

    fn is_as_good_as(&self, wanted: &Self) -> bool {
        (self.axes, self.revision) == (wanted.axes, wanted.revision)
            && self.centre.distance(wanted.centre) < DRIFT * self.radius
    }

    fn seen_from(&self, eye: DVec3) -> SeenCascade {
        let row =
            |axis: DVec3, scale: f64| (axis.extend(axis.dot(eye - self.centre)) / (self.radius * scale)).as_vec4();
        let [right, up, light] = self.axes;
        let rows = [row(right, 1.0), row(up, 1.0), row(light, 8.0) + Vec4::W * 0.5];
        SeenCascade { rows, radius: self.radius as f32, layer: self.layer, light: light.as_vec3() }
    }
}

/// A cascade in one frame.
#[derive(Clone, Copy, Default)]
pub struct SeenCascade {
    /// From a place relative to the eye to the cascade's clip space. Depth grows towards the light, and spans eight radii.
    rows: [Vec4; 3],
    radius: f32,
    pub layer: usize,
    pub light: Vec3,
}

impl SeenCascade {
    /// Whether a box, given by its centre and half its size, can throw a shadow into it.
    pub fn reaches(&self, centre: Vec3, half: Vec3) -> bool {
        let place = Vec3::from(self.rows.map(|row| row.dot(centre.extend(1.0))));
        let reach = Vec3::from(self.rows.map(|row| row.truncate().abs().dot(half)));
        place.x.abs() < reach.x + 1.0 && place.y.abs() < reach.y + 1.0 && place.z + reach.z > 0.0
    }

    pub fn uniform(&self) -> CascadeUniform {
        let [x, y, z] = self.rows;
        CascadeUniform { x, y, z, radius: self.radius, layer: self.layer as f32 }
    }
}

/// The shaders' `Cascade`: the rows of the matrix into its clip space, its radius, and its layer of the shadow maps.
#[derive(Clone, Copy, Debug, Default, encase::ShaderType)]
pub struct CascadeUniform {
    x: Vec4,
    y: Vec4,
    z: Vec4,
    radius: f32,
    layer: f32,
}

/// A far cascade's successor.
struct Renewal {
    /// Which of the far ones it is to replace.
    far: usize,
    cascade: Cascade,
    /// The ids of the chunks that are in it so far.
    drawn: FxHashSet<u64>,
    frames_left: usize,
}

/// Drawing into one cascade in this frame.
pub struct ShadowPass<'a> {
    /// Its index among [`Cascades::slots`].
    pub slot: usize,
    pub clears: bool,
    /// If it is drawn in parts: the chunks that it has, and the number of parts that are left, this one included.
    pub part: Option<(&'a mut FxHashSet<u64>, usize)>,
}

impl ShadowPass<'_> {
    /// Only the near cascades are fine enough for the gaps between leaves and for animals, and they are always fresh.
    pub fn is_near(&self) -> bool {
        self.slot < NEAR_RADII.len()
    }
}

/// Where the cascades of one frame are.
#[derive(Default)]
pub struct Cascades {
    pub slots: [SeenCascade; SLOTS],
    pub has_glass: bool,
}

pub struct ShadowMaps {
    pub bound: wgpu::BindGroup,
    pub layers: Vec<wgpu::TextureView>,
    /// It is a single texel until there is stained glass.
    pub glass: wgpu::TextureView,
    all_layers: wgpu::TextureView,
    /// For each slot, the binding that tells the shader its number.
    pub numbers: Vec<wgpu::BindGroup>,
    far: [Option<Cascade>; FAR_RADII.len()],
    renewal: Option<Renewal>,
    /// The far cascade that was renewed last.
    last_renewed: usize,
}

impl ShadowMaps {
    /// The layers that a scene needs.
    pub fn layers_for(scene: &Scene) -> usize {
        match (scene.effects.shadows && !scene.inspect.opens_land(), scene.effects.far_shadows) {
            (false, _) => 0,
            (true, false) => NEAR_RADII.len(),
            (true, true) => SLOTS,
        }
    }

    pub fn new(gpu: &Gpu, count: usize) -> Self {
        // The shaders bind a map even when they read none.
        let size = if count == 0 { [1, 1, 2] } else { [EDGE, EDGE, count as u32] };
        let view = gpu.texture("shadows", size, 1, DEPTH_FORMAT, wgpu::TextureUsages::RENDER_ATTACHMENT);
        let glass = glass_map(gpu, 1);
        let layer = |index: u32| {
            view.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: index,
                array_layer_count: Some(1),
                ..Default::default()
            })
        };
        let number = |index: u32| {
            let number = gpu.buffer("cascade", 16, wgpu::BufferUsages::UNIFORM);
            gpu.queue.write_buffer(&number, 0, bytemuck::bytes_of(&index));
            gpu.bind(&gpu.cascade, [number.as_entire_binding()])
        };
        Self {
            bound: bind(gpu, &view, &glass),
            layers: (0..count as u32).map(layer).collect(),
            numbers: (0..count as u32).map(number).collect(),
            far: [None; _],
            renewal: None,
            last_renewed: 0,
            glass,
            all_layers: view,
        }
    }

    pub fn make_room_for_glass(&mut self, gpu: &Gpu) {
        if self.glass.texture().width() != EDGE {
            self.glass = glass_map(gpu, EDGE);
            self.bound = bind(gpu, &self.all_layers, &self.glass);
        }
    }

    /// Has the next frame draw every cascade whole.
    pub fn forget(&mut self) {
        self.far = [None; _];
        self.renewal = None;
    }

    /// Places this frame's cascades, and says which are to be drawn. `revision` counts the changes to the chunks.
    pub fn plan(&mut self, scene: &Scene, light: DVec3, revision: u64) -> (Cascades, Vec<ShadowPass<'_>>) {
        let eye = scene.eye.0;
        let mut cascades = Cascades::default();
        let mut passes = Vec::new();
        for (slot, radius) in
            NEAR_RADII.map(|radius| radius * scene.body_scale).into_iter().enumerate().take(self.layers.len())
        {
            cascades.slots[slot] =
                Cascade::new(eye + scene.forward() * radius * 0.6, radius, light, slot, revision).seen_from(eye);
            passes.push(ShadowPass { slot, clears: true, part: None });
        }

        if self.layers.len() < SLOTS {
            return (cascades, passes);
        }

        if let Some(done) = self.renewal.take_if(|renewal| renewal.frames_left == 0) {
            (self.far[done.far], self.last_renewed) = (Some(done.cascade), done.far);
        }
        let mut radii = FAR_RADII.map(|radius| radius * scene.body_scale);
        let [.., last] = &mut radii;
        *last = (0.8 * scene.distance).clamp(*last, *last * MOST_WIDENING);
        let wanted = |far: usize, layer| Cascade::new(eye, radii[far], light, layer, revision);
        for far in 0..FAR_RADII.len() {
            let slot = NEAR_RADII.len() + far;
            let layer = self.far[far].map_or(slot, |kept| kept.layer);
            let kept = self.far[far].filter(|kept| !kept.is_far_from(&wanted(far, layer))).unwrap_or_else(|| {
                self.renewal.take_if(|renewal| renewal.far == far);
                passes.push(ShadowPass { slot, clears: true, part: None });
                wanted(far, layer)
            });
            (self.far[far], cascades.slots[slot]) = (Some(kept), kept.seen_from(eye));
        }
        if self.renewal.is_none() {
            let is_spare = |layer: &usize| self.far.iter().flatten().all(|kept| kept.layer != *layer);
            let spare = (NEAR_RADII.len()..SLOTS).find(is_spare).unwrap_or(SLOTS - 1);
            let in_turn = (1..=FAR_RADII.len()).map(|step| (self.last_renewed + step) % FAR_RADII.len());
            let stale = in_turn
                .map(|far| (far, wanted(far, spare)))
                .find(|(far, wanted)| self.far[*far].is_some_and(|kept| !kept.is_as_good_as(wanted)));
            self.renewal = stale.map(|(far, cascade)| Renewal {
                far,
                cascade,
                drawn: FxHashSet::default(),
                frames_left: RENEWAL_FRAMES,
            });
        }
        if let Some(Renewal { cascade, drawn, frames_left, .. }) = &mut self.renewal {
            cascades.slots[SLOTS - 1] = cascade.seen_from(eye);
            passes.push(ShadowPass {
                slot: SLOTS - 1,
                clears: *frames_left == RENEWAL_FRAMES,
                part: Some((drawn, *frames_left)),
            });
            *frames_left -= 1;
        }
        (cascades, passes)
    }
}

fn glass_map(gpu: &Gpu, edge: u32) -> wgpu::TextureView {
    gpu.texture("glass", [edge, edge, 1], 1, HDR_FORMAT, wgpu::TextureUsages::RENDER_ATTACHMENT)
}

fn bind(gpu: &Gpu, layers: &wgpu::TextureView, glass: &wgpu::TextureView) -> wgpu::BindGroup {
    let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        compare: Some(wgpu::CompareFunction::GreaterEqual),
        ..Default::default()
    });
    let [layers, glass] = [layers, glass].map(BindingResource::TextureView);
    gpu.bind(&gpu.shadows, [layers, BindingResource::Sampler(&sampler), glass])
}
