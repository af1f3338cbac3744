//! Cascaded shadow maps: nested boxes around the view, as the sun sees them.

use glam::{DVec3, Vec3};
use wgpu::BindingResource;

use super::{Scene, gpu::Gpu, targets::DEPTH_FORMAT};

/// Half the width of each cascade, in metres of the player.
const RADII: [f64; 4] = [22.0, 90.0, 420.0, 2600.0];
const EDGE: u32 = 2048;

/// Where the cascades of one frame are.
pub struct Cascades {
    /// Right, up and towards the light.
    pub axes: [Vec3; 3],
    /// Each one's centre along `axes`, from the eye, and its radius.
    pub boxes: Vec<(Vec3, f32)>,
}

impl Cascades {
    pub fn new(scene: &Scene, light: DVec3) -> Self {
        let right = DVec3::Y.cross(light).normalize();
        let axes = [right, light.cross(right), light];
        let seen = |point: DVec3| DVec3::from(axes.map(|axis| axis.dot(point)));
        let count = match (scene.effects.shadows && !scene.inspect.opens_land(), scene.effects.far_shadows) {
            (false, _) => 0,
            (true, false) => 2,
            (true, true) => 4,
        };
        let place = |radius: &f64| {
            let radius = radius * scene.body_scale;
            let texel = 2.0 * radius / f64::from(EDGE);
            // Centres keep to whole texels of the world, so that shadows hold still as the eye moves.
            let eye = seen(scene.eye.0).map(|along| along.rem_euclid(texel));
            let centre = ((eye + seen(scene.forward() * radius * 0.6)) / texel).round() * texel - eye;
            (centre.as_vec3(), radius as f32)
        };
        Self { axes: axes.map(|axis| axis.as_vec3()), boxes: RADII[..count].iter().map(place).collect() }
    }

    /// Whether a box, given by its centre and half its size, can throw a shadow into a cascade.
    pub fn reaches(&self, cascade: usize, centre: Vec3, half: Vec3) -> bool {
        let (middle, radius) = self.boxes[cascade];
        let apart = Vec3::from(self.axes.map(|axis| axis.dot(centre))) - middle;
        let reach = Vec3::from(self.axes.map(|axis| axis.abs().dot(half)));
        apart.x.abs() < reach.x + radius && apart.y.abs() < reach.y + radius && apart.z + reach.z > -4.0 * radius
    }
}

pub struct ShadowMaps {
    pub bound: wgpu::BindGroup,
    /// Each cascade's layer, and the binding that tells the shader its number.
    pub layers: Vec<(wgpu::TextureView, wgpu::BindGroup)>,
}

impl ShadowMaps {
    pub fn new(gpu: &Gpu, count: usize) -> Self {
        // The shaders bind a map even when they read none.
        let size = if count == 0 { [1, 1, 2] } else { [EDGE, EDGE, count as u32] };
        let view = gpu.texture("shadows", size, 1, DEPTH_FORMAT, wgpu::TextureUsages::RENDER_ATTACHMENT);
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            ..Default::default()
        });
        let layer = |index: u32| {
            let number = gpu.buffer("cascade", 16, wgpu::BufferUsages::UNIFORM);
            gpu.queue.write_buffer(&number, 0, bytemuck::bytes_of(&index));
            let layer = view.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: index,
                array_layer_count: Some(1),
                ..Default::default()
            });
            (layer, gpu.bind(&gpu.cascade, [number.as_entire_binding()]))
        };
        Self {
            bound: gpu.bind(&gpu.shadows, [BindingResource::TextureView(&view), BindingResource::Sampler(&sampler)]),
            layers: (0..count as u32).map(layer).collect(),
        }
    }
}
