//! The render pipelines, each built when it is first needed for a set of effects.

use rustc_hash::FxHashMap;
use wgpu::CompareFunction;

use super::{
    Effects, Scene,
    draws::Instance,
    gpu::Gpu,
    life::{BoxInstance, StreakInstance},
    props::{CubeInstance, LineInstance},
    targets::{COLOUR_FORMAT, DEPTH_FORMAT},
};
use crate::voxel::Level;

/// The named files of `shaders/`, joined after the one that all share.
macro_rules! source {
    ($($name:literal),+) => {
        concat!(
            include_str!("../../shaders/frame.wgsl"),
            $(include_str!(concat!("../../shaders/", $name, ".wgsl"))),+
        )
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shader {
    Caster,
    Terrain,
    Water,
    Sky,
    Props,
    Animals,
    AnimalCaster,
    Streaks,
    Sunbeams,
    Fxaa,
}

impl Shader {
    fn source(self) -> &'static str {
        match self {
            Self::Caster => source!("quad", "caster"),
            Self::Terrain => source!("air", "light", "quad", "terrain"),
            Self::Water => source!("air", "light", "quad", "water"),
            Self::Sky => source!("air", "sky"),
            Self::Props => source!("air", "light", "props"),
            Self::Animals => source!("air", "light", "animal_box", "animals"),
            Self::AnimalCaster => source!("animal_box", "animal_caster"),
            Self::Streaks => source!("air", "streaks"),
            Self::Sunbeams => source!("sunbeams"),
            Self::Fxaa => source!("fxaa"),
        }
    }

    fn groups(self, gpu: &Gpu) -> Vec<&wgpu::BindGroupLayout> {
        match self {
            Self::Caster => vec![&gpu.frame, &gpu.cascade, &gpu.quads],
            Self::Terrain => vec![&gpu.frame, &gpu.shadows, &gpu.quads],
            Self::Water => vec![&gpu.frame, &gpu.shadows, &gpu.quads, &gpu.drawn],
            Self::Sky | Self::Streaks => vec![&gpu.frame],
            Self::Props | Self::Animals => vec![&gpu.frame, &gpu.shadows],
            Self::AnimalCaster => vec![&gpu.frame, &gpu.cascade],
            Self::Sunbeams | Self::Fxaa => vec![&gpu.frame, &gpu.drawn],
        }
    }
}

/// One kind of thing to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PipelineKind {
    SolidShadow,
    LeafShadow,
    AnimalShadow,
    Animals,
    Near,
    Far,
    Leaves,
    Plants,
    Cubes,
    Sky,
    Water,
    Glass,
    Curtains,
    Streaks,
    Lines,
    Held,
    Sunbeams,
    Fxaa,
}

impl PipelineKind {
    /// Its shader, and the vertex and fragment entry points.
    fn program(self, inspect: bool) -> (Shader, &'static str, Option<&'static str>) {
        match self {
            Self::SolidShadow => (Shader::Caster, "vertex", None),
            Self::LeafShadow => (Shader::Caster, "vertex", Some("fragment")),
            Self::AnimalShadow => (Shader::AnimalCaster, "vertex", None),
            Self::Animals => (Shader::Animals, "vertex", Some("fragment")),
            Self::Curtains => (Shader::Streaks, "curtain_vertex", Some("curtain_fragment")),
            Self::Streaks => (Shader::Streaks, "streak_vertex", Some("streak_fragment")),
            Self::Near | Self::Far if !inspect => (Shader::Terrain, "vertex", Some("opaque")),
            Self::Near | Self::Far | Self::Leaves | Self::Plants => (Shader::Terrain, "vertex", Some("masked")),
            Self::Glass => (Shader::Terrain, "vertex", Some("translucent")),
            Self::Water => (Shader::Water, "vertex", Some("fragment")),
            Self::Sky => (Shader::Sky, "vertex", Some("fragment")),
            Self::Cubes | Self::Held => (Shader::Props, "cube_vertex", Some("cube_fragment")),
            Self::Lines => (Shader::Props, "line_vertex", Some("line_fragment")),
            Self::Sunbeams => (Shader::Sunbeams, "vertex", Some("fragment")),
            Self::Fxaa => (Shader::Fxaa, "vertex", Some("fragment")),
        }
    }

    fn instances(self) -> Option<wgpu::VertexBufferLayout<'static>> {
        let (stride, attributes) = match self {
            Self::Sky | Self::Sunbeams | Self::Fxaa => return None,
            Self::Cubes | Self::Held => (size_of::<CubeInstance>(), CubeInstance::ATTRIBUTES),
            Self::Animals | Self::AnimalShadow => (size_of::<BoxInstance>(), BoxInstance::ATTRIBUTES),
            Self::Curtains | Self::Streaks => (size_of::<StreakInstance>(), StreakInstance::ATTRIBUTES),
            Self::Lines => (size_of::<LineInstance>(), LineInstance::ATTRIBUTES),
            _ => (size_of::<Instance>(), Instance::ATTRIBUTES),
        };
        let step_mode = wgpu::VertexStepMode::Instance;
        Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })
    }

    fn blend(self) -> Option<wgpu::BlendState> {
        let over = wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING;
        let screen = wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::OneMinusSrc, ..over.color };
        match self {
            Self::Water | Self::Glass | Self::Lines | Self::Cubes | Self::Held | Self::Curtains | Self::Streaks => {
                Some(over)
            }
            Self::Sunbeams => Some(wgpu::BlendState { color: screen, ..over }),
            _ => None,
        }
    }

    fn depth(self) -> Option<wgpu::DepthStencilState> {
        let (writes, compare) = match self {
            Self::Fxaa => return None,
            Self::Held | Self::Sunbeams => (false, CompareFunction::Always),
            Self::Sky | Self::Lines => (false, CompareFunction::GreaterEqual),
            Self::Water | Self::Glass | Self::Curtains | Self::Streaks => (false, CompareFunction::Greater),
            _ => (true, CompareFunction::Greater),
        };
        Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(writes),
            depth_compare: Some(compare),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        })
    }
}

/// What the pipeline constants depend on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Variant {
    effects: Effects,
    scaled: bool,
    inspect: bool,
}

#[derive(Default)]
pub struct Pipelines {
    variant: Variant,
    modules: FxHashMap<Shader, wgpu::ShaderModule>,
    built: FxHashMap<(PipelineKind, Variant), wgpu::RenderPipeline>,
}

impl Pipelines {
    /// Makes [`Self::get`] give the pipelines for `scene`.
    pub fn choose(&mut self, scene: &Scene) {
        if scene.effects != self.variant.effects {
            self.built.clear();
        }
        self.variant = Variant {
            effects: scene.effects,
            scaled: scene.finest != Level::BLOCK,
            inspect: scene.inspect.is_active(),
        };
    }

    pub fn get(&mut self, gpu: &Gpu, kind: PipelineKind) -> &wgpu::RenderPipeline {
        self.built.entry((kind, self.variant)).or_insert_with(|| {
            let shader = kind.program(self.variant.inspect).0;
            let module = self.modules.entry(shader).or_insert_with(|| {
                let source = wgpu::ShaderSource::Wgsl(shader.source().into());
                gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
            });
            build(gpu, module, kind, self.variant)
        })
    }
}

fn build(gpu: &Gpu, module: &wgpu::ShaderModule, kind: PipelineKind, variant: Variant) -> wgpu::RenderPipeline {
    let Variant { effects, scaled, inspect } = variant;
    let (shader, vertex, fragment) = kind.program(inspect);
    let constants = [
        ("SHADOWS", effects.shadows),
        ("CLOUDS", effects.clouds),
        ("WAVES", effects.waves),
        ("REFLECTIONS", effects.reflections),
        ("DETAIL", effects.texture_detail),
        ("SCALED", scaled),
        ("INSPECT", inspect),
        ("CUT_OUT", matches!(kind, PipelineKind::Leaves | PipelineKind::Plants)),
        ("FAR", kind != PipelineKind::Near),
    ]
    .map(|(name, on)| (name, f64::from(on)));
    let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let groups: Vec<_> = shader.groups(gpu).into_iter().map(Some).collect();
    let layout = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: &groups, immediate_size: 0 };
    let blend = kind.blend();
    let colour = [Some(wgpu::ColorTargetState { format: COLOUR_FORMAT, blend, write_mask: wgpu::ColorWrites::ALL })];
    let two_sided = matches!(shader, Shader::Caster | Shader::Streaks)
        || matches!(kind, PipelineKind::Leaves | PipelineKind::Plants | PipelineKind::Water | PipelineKind::Lines);
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&format!("{kind:?}")),
        layout: Some(&gpu.device.create_pipeline_layout(&layout)),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: options(),
            buffers: kind.instances().as_slice(),
        },
        primitive: wgpu::PrimitiveState { cull_mode: (!two_sided).then_some(wgpu::Face::Back), ..Default::default() },
        depth_stencil: kind.depth(),
        multisample: wgpu::MultisampleState::default(),
        fragment: fragment.map(|entry| wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options: options(),
            targets: if shader == Shader::Caster { &[] } else { &colour },
        }),
        multiview_mask: None,
        cache: None,
    })
}
