//! The render pipelines, for each set of effects. One is built when it is first needed, or ahead of that on a thread.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    thread::JoinHandle,
};

use strum::VariantArray;
use wgpu::CompareFunction;

use super::{
    Effects, Scene,
    draws::Instance,
    gpu::Gpu,
    life::{BoxInstance, StreakInstance},
    props::{CubeInstance, LineInstance},
    targets::{COLOUR_FORMAT, DEPTH_FORMAT, HDR_FORMAT, scene_format},
};
use crate::voxel::{Cache, Level};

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
pub enum Shader {
    Caster,
    Terrain,
    Water,
    Sky,
    Props,
    Animals,
    AnimalCaster,
    Streaks,
    Sunbeams,
    Clouds,
    Resolve,
    Bloom,
    Finish,
}

impl Shader {
    pub fn source(self) -> &'static str {
        match self {
            Self::Caster => source!("quad", "caster"),
            Self::Terrain => source!("air", "light", "quad", "face_light", "paint", "terrain", "miniature"),
            Self::Water => source!("air", "light", "quad", "face_light", "water"),
            Self::Sky => source!("air", "sky"),
            Self::Props => source!("air", "light", "props"),
            Self::Animals => source!("air", "light", "animal_box", "animals"),
            Self::AnimalCaster => source!("animal_box", "animal_caster"),
            Self::Streaks => source!("air", "streaks"),
            Self::Sunbeams => source!("sunbeams"),
            Self::Clouds => source!("air", "screen", "clouds"),
            Self::Resolve => source!("screen", "resolve"),
            Self::Bloom => source!("screen", "bloom"),
            Self::Finish => source!("screen", "finish"),
        }
    }

    /// `is_blended` if it is drawn over the opaque scene, and so can read it.
    fn groups(self, gpu: &Gpu, is_blended: bool) -> Vec<&wgpu::BindGroupLayout> {
        match self {
            Self::Caster => vec![&gpu.frame, &gpu.cascade, &gpu.quads],
            Self::Terrain if !is_blended => vec![&gpu.frame, &gpu.shadows, &gpu.quads],
            Self::Terrain | Self::Water => vec![&gpu.frame, &gpu.shadows, &gpu.quads, &gpu.drawn],
            Self::Sky | Self::Streaks => vec![&gpu.frame],
            Self::Props | Self::Animals => vec![&gpu.frame, &gpu.shadows],
            Self::AnimalCaster => vec![&gpu.frame, &gpu.cascade],
            Self::Sunbeams | Self::Clouds | Self::Resolve | Self::Bloom | Self::Finish => vec![&gpu.frame, &gpu.drawn],
        }
    }
}

/// One kind of thing to draw. Pipelines are compiled ahead in this order, so the most needed come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray)]
pub enum PipelineKind {
    Near,
    Far,
    Sky,
    Finish,
    Resolve,
    CloudMarch,
    CloudVeil,
    BlurStart,
    BlurShrink,
    BlurSpread,
    Leaves,
    Plants,
    Water,
    Glass,
    SolidShadow,
    LeafShadow,
    AnimalShadow,
    Stain,
    Animals,
    Cubes,
    Held,
    Lines,
    Curtains,
    Streaks,
    Sunbeams,
    Miniatures,
}

impl PipelineKind {
    fn is_used_with(self, effects: Effects) -> bool {
        match self {
            Self::SolidShadow | Self::AnimalShadow => effects.shadows,
            Self::LeafShadow => effects.shadows && effects.airy_leaves,
            Self::Stain => effects.shadows && effects.coloured_light,
            Self::Leaves => effects.airy_leaves,
            Self::Sunbeams => effects.sunbeams,
            Self::Resolve => effects.anti_aliasing,
            Self::CloudMarch | Self::CloudVeil => effects.clouds,
            Self::BlurStart => effects.bloom || effects.lens_blur,
            Self::BlurShrink | Self::BlurSpread => effects.bloom,
            _ => true,
        }
    }

    /// Its shader, and the vertex and fragment entry points.
    pub fn program(self, inspect: bool) -> (Shader, &'static str, Option<&'static str>) {
        match self {
            Self::SolidShadow => (Shader::Caster, "vertex", None),
            Self::LeafShadow => (Shader::Caster, "vertex", Some("fragment")),
            Self::Stain => (Shader::Caster, "stain_vertex", Some("stain_fragment")),
            Self::AnimalShadow => (Shader::AnimalCaster, "vertex", None),
            Self::Animals => (Shader::Animals, "vertex", Some("fragment")),
            Self::Curtains => (Shader::Streaks, "curtain_vertex", Some("curtain_fragment")),
            Self::Streaks => (Shader::Streaks, "streak_vertex", Some("streak_fragment")),
            Self::Near | Self::Far if !inspect => (Shader::Terrain, "vertex", Some("opaque")),
            Self::Near | Self::Far | Self::Leaves | Self::Plants => (Shader::Terrain, "vertex", Some("masked")),
            Self::Glass => (Shader::Terrain, "vertex", Some("translucent")),
            Self::Miniatures => (Shader::Terrain, "miniature_vertex", Some("miniature")),
            Self::Water => (Shader::Water, "vertex", Some("fragment")),
            Self::Sky => (Shader::Sky, "vertex", Some("fragment")),
            Self::Cubes | Self::Held => (Shader::Props, "cube_vertex", Some("cube_fragment")),
            Self::Lines => (Shader::Props, "line_vertex", Some("line_fragment")),
            Self::Sunbeams => (Shader::Sunbeams, "vertex", Some("fragment")),
            Self::CloudMarch => (Shader::Clouds, "vertex", Some("march")),
            Self::CloudVeil => (Shader::Clouds, "veil_vertex", Some("veil_fragment")),
            Self::Resolve => (Shader::Resolve, "vertex", Some("fragment")),
            Self::BlurStart => (Shader::Bloom, "vertex", Some("start")),
            Self::BlurShrink => (Shader::Bloom, "vertex", Some("shrink")),
            Self::BlurSpread => (Shader::Bloom, "vertex", Some("spread")),
            Self::Finish => (Shader::Finish, "vertex", Some("fragment")),
        }
    }

    /// Whether it has a render pass of its own, with no depth.
    fn is_screen_pass(self) -> bool {
        use PipelineKind::*;
        matches!(self, CloudMarch | Resolve | BlurStart | BlurShrink | BlurSpread | Finish)
    }

    fn instances(self) -> Option<wgpu::VertexBufferLayout<'static>> {
        let (stride, attributes) = match self {
            _ if self.is_screen_pass() => return None,
            Self::Sky | Self::Sunbeams | Self::CloudVeil => return None,
            Self::Cubes | Self::Held => (size_of::<CubeInstance>(), CubeInstance::ATTRIBUTES),
            Self::Animals | Self::AnimalShadow => (size_of::<BoxInstance>(), BoxInstance::ATTRIBUTES),
            Self::Curtains | Self::Streaks => (size_of::<StreakInstance>(), StreakInstance::ATTRIBUTES),
            Self::Lines => (size_of::<LineInstance>(), LineInstance::ATTRIBUTES),
            _ => (size_of::<Instance>(), Instance::ATTRIBUTES),
        };
        let step_mode = wgpu::VertexStepMode::Instance;
        Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })
    }

    /// In HDR the scene's alpha tells anti-aliasing what stands still, so whatever moves by itself clears it.
    fn blend(self, variant: Variant) -> Option<wgpu::BlendState> {
        use wgpu::BlendFactor::{One, OneMinusSrc, OneMinusSrcAlpha, Zero};
        let blend = |src_factor, dst_factor| wgpu::BlendComponent { src_factor, dst_factor, ..Default::default() };
        let is_hdr = variant.effects.needs_hdr();
        let (over, kept) = (blend(One, OneMinusSrcAlpha), blend(Zero, One));
        let (color, alpha) = match self {
            Self::Water | Self::Glass | Self::Curtains | Self::CloudVeil => (over, kept),
            Self::Stain => {
                let keeping = |operation| wgpu::BlendComponent { operation, ..blend(One, One) };
                (keeping(wgpu::BlendOperation::Min), keeping(wgpu::BlendOperation::Max))
            }
            Self::Animals if !is_hdr => return None,
            Self::Animals | Self::Lines | Self::Cubes | Self::Held | Self::Streaks => {
                (over, if is_hdr { blend(Zero, OneMinusSrcAlpha) } else { kept })
            }
            Self::Sunbeams if !is_hdr => (blend(One, OneMinusSrc), kept),
            Self::Sunbeams | Self::BlurSpread => (blend(One, One), kept),
            _ => return None,
        };
        Some(wgpu::BlendState { color, alpha })
    }

    fn depth(self) -> Option<wgpu::DepthStencilState> {
        let (writes, compare) = match self {
            _ if self.is_screen_pass() => return None,
            Self::Stain => return None,
            Self::Held | Self::Sunbeams => (false, CompareFunction::Always),
            Self::Sky | Self::Lines | Self::CloudVeil => (false, CompareFunction::GreaterEqual),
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

/// What a pipeline's constants and its target depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub effects: Effects,
    pub scaled: bool,
    pub inspect: bool,
    /// See [`Uniforms::is_fair_day`](super::uniforms::Uniforms::is_fair_day).
    pub fair_day: bool,
    /// The format of the frame's final target.
    pub format: wgpu::TextureFormat,
}

impl Variant {
    pub fn of(scene: &Scene, fair_day: bool, format: wgpu::TextureFormat) -> Self {
        Self {
            effects: scene.effects,
            scaled: scene.finest != Level::BLOCK,
            inspect: scene.inspect.is_active(),
            fair_day,
            format,
        }
    }

    /// Without what a kind of pipeline does not read, so that equal pipelines are built once.
    fn for_kind(self, kind: PipelineKind) -> Self {
        let shader = kind.program(self.inspect).0;
        if kind == PipelineKind::Miniatures {
            return Self { scaled: false, inspect: false, fair_day: false, ..self }.for_kind(PipelineKind::Near);
        }
        let scaled = self.scaled && (shader == Shader::Terrain || shader == Shader::Finish && self.effects.lens_blur);
        let inspect = self.inspect && matches!(shader, Shader::Terrain | Shader::Water);
        // Only what fills most of a usual frame is worth a second pipeline.
        let is_common = matches!(shader, Shader::Terrain | Shader::Water | Shader::Sky) && kind != PipelineKind::Glass;
        Self {
            scaled,
            inspect,
            fair_day: self.fair_day && is_common && !scaled && !inspect,
            format: match kind {
                PipelineKind::Finish => self.format,
                _ if kind.is_screen_pass() || kind == PipelineKind::Stain => HDR_FORMAT,
                _ => scene_format(self.effects),
            },
            effects: Effects { sunbeams: false, airy_leaves: false, far_plants: false, ..self.effects },
        }
    }

    /// Every pipeline that play may come to need while the effects and the format stay as they are.
    pub fn all_pipelines(self) -> Vec<(PipelineKind, Self)> {
        let mut all = Vec::new();
        let plain = Self { scaled: false, inspect: false, fair_day: false, ..self };
        let variants = [
            Self { fair_day: true, ..plain },
            plain,
            Self { scaled: true, ..plain },
            Self { inspect: true, ..plain },
            Self { scaled: true, inspect: true, ..plain },
        ];
        for variant in variants {
            for kind in PipelineKind::VARIANTS.iter().copied().filter(|kind| kind.is_used_with(self.effects)) {
                let wanted = (kind, variant.for_kind(kind));
                all.extend((!all.contains(&wanted)).then_some(wanted));
            }
        }
        all
    }

    pub fn constants(self, kind: PipelineKind) -> [(&'static str, f64); 21] {
        let Self { effects, scaled, inspect, fair_day, format } = self;
        [
            ("SHADOWS", effects.shadows),
            ("FAR_SHADOWS", effects.shadows && effects.far_shadows),
            ("CLOUDS", effects.clouds),
            ("WAVES", effects.waves),
            ("REFLECTIONS", effects.reflections),
            ("DETAIL", effects.texture_detail),
            ("SMOOTHS", effects.anti_aliasing),
            ("FINE_CLOUDS", effects.fine_clouds),
            ("BLOOM", effects.bloom),
            ("COLOURED_LIGHT", effects.coloured_light),
            ("FAR_LAMPS", effects.far_lamps),
            ("BOUNCE", effects.bounce),
            ("GLOSS", effects.gloss),
            ("LENS_BLUR", effects.lens_blur),
            ("HDR", effects.needs_hdr()),
            ("ENCODES", !format.is_srgb() && format != wgpu::TextureFormat::Rgba16Float),
            ("SCALED", scaled),
            ("INSPECT", inspect),
            ("FAIR_DAY", fair_day),
            ("CUT_OUT", matches!(kind, PipelineKind::Leaves | PipelineKind::Plants)),
            ("FAR", kind != PipelineKind::Near),
        ]
        .map(|(name, on)| (name, f64::from(on)))
    }
}

/// More than one set of effects has, so that none in use is dropped.
const KEPT_PIPELINES: usize = 64;

struct Built {
    gpu: Gpu,
    modules: Cache<Shader, wgpu::ShaderModule>,
    pipelines: Cache<(PipelineKind, Variant), wgpu::RenderPipeline>,
    count: AtomicUsize,
}

impl Built {
    fn get(&self, kind: PipelineKind, variant: Variant) -> Arc<wgpu::RenderPipeline> {
        self.pipelines.get((kind, variant), || {
            let shader = kind.program(variant.inspect).0;
            let module = self.modules.get(shader, || {
                let source = wgpu::ShaderSource::Wgsl(shader.source().into());
                self.gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
            });
            self.count.fetch_add(1, Ordering::Relaxed);
            build(&self.gpu, &module, kind, variant)
        })
    }
}

/// A thread that builds pipelines before they are needed. Dropping it stops it, and waits: a driver must not be unloaded
/// while it compiles.
struct Compiler {
    variant: Variant,
    stops: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Compiler {
    fn drop(&mut self) {
        self.stops.store(true, Ordering::Relaxed);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

pub struct Pipelines {
    /// [`Self::get`] gives the pipelines of this variant.
    pub variant: Variant,
    built: Arc<Built>,
    compiler: Option<Compiler>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let modules = Cache::new(KEPT_PIPELINES);
        let pipelines = Cache::new(KEPT_PIPELINES);
        let built = Arc::new(Built { gpu: gpu.clone(), modules, pipelines, count: AtomicUsize::new(0) });
        Self { variant: Variant::of(&Scene::default(), true, COLOUR_FORMAT), built, compiler: None }
    }

    pub fn get(&self, kind: PipelineKind) -> Arc<wgpu::RenderPipeline> {
        self.built.get(kind, self.variant.for_kind(kind))
    }

    /// Has another thread build all that goes with the present effects, unless it has been asked to already.
    pub fn compile_ahead(&mut self) {
        let variant = Variant { scaled: false, inspect: false, fair_day: true, ..self.variant };
        if self.compiler.as_ref().is_none_or(|compiler| compiler.variant != variant) {
            let built = self.built.clone();
            let stops = Arc::<AtomicBool>::default();
            let stopped = stops.clone();
            let wanted = variant.all_pipelines().into_iter().take_while(move |_| !stopped.load(Ordering::Relaxed));
            let work = move || wanted.for_each(|(kind, variant)| drop(built.get(kind, variant)));
            let thread = std::thread::Builder::new().name("pipelines".into()).spawn(work).ok();
            self.compiler = Some(Compiler { variant, stops, thread });
        }
    }

    pub fn is_compiling(&self) -> bool {
        self.compiler.iter().flat_map(|compiler| &compiler.thread).any(|thread| !thread.is_finished())
    }

    /// How many have been built so far.
    pub fn count(&self) -> usize {
        self.built.count.load(Ordering::Relaxed)
    }
}

fn build(gpu: &Gpu, module: &wgpu::ShaderModule, kind: PipelineKind, variant: Variant) -> wgpu::RenderPipeline {
    let (shader, vertex, fragment) = kind.program(variant.inspect);
    let constants = variant.constants(kind);
    let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let groups: Vec<_> = shader.groups(gpu, kind.blend(variant).is_some()).into_iter().map(Some).collect();
    let layout = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: &groups, immediate_size: 0 };
    let blend = kind.blend(variant);
    let colour = [Some(wgpu::ColorTargetState { format: variant.format, blend, write_mask: wgpu::ColorWrites::ALL })];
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
            targets: if kind == PipelineKind::LeafShadow { &[] } else { &colour },
        }),
        multiview_mask: None,
        cache: None,
    })
}
