//! The structs and constants that Rust and the shaders both declare.

use std::fmt::Debug;

use encase::ShaderType;
use naga::{ArraySize, Binding, Expression, Handle, Literal, Module, StructMember, Type, TypeInner};
use wgpu::VertexAttribute;

use crate::{
    mesh::Quad,
    render::{
        draws::{self, Instance},
        life::{BoxInstance, StreakInstance},
        materials::{Material, flags},
        pipelines::Shader,
        props::{CubeInstance, LineInstance},
        shadows::{self, CascadeUniform},
        uniforms::{self, Uniforms, inspection},
    },
    stream::LampMap,
};

/// A field's name, and how many numbers it holds.
type Field = (String, usize);

fn parse(shader: Shader) -> Module {
    naga::front::wgsl::parse_str(shader.source()).unwrap()
}

/// The fields of a Rust struct, read from its `Debug` text, which has a line for each number.
fn rust_fields<T: Debug + Default>() -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    for line in format!("{:#?}", T::default()).lines() {
        if let Some((name, _)) = line.strip_prefix("    ").and_then(|line| line.split_once(':'))
            && !name.starts_with(' ')
        {
            fields.push((name.into(), 0));
        }
        if line.ends_with("0,") {
            fields.last_mut().unwrap().1 += 1;
        }
    }
    fields
}

fn count_numbers(module: &Module, of: Handle<Type>) -> usize {
    match &module.types[of].inner {
        TypeInner::Scalar(_) => 1,
        TypeInner::Vector { size, .. } => *size as usize,
        TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
            length.get() as usize * count_numbers(module, *base)
        }
        TypeInner::Struct { members, .. } => members.iter().map(|member| count_numbers(module, member.ty)).sum(),
        other => panic!("{other:?}"),
    }
}

/// Checks that a shader's struct has the fields of `T`, in order, and gives its members and its size.
fn same_struct<T: Debug + Default>(shader: Shader, name: &str) -> (Vec<StructMember>, u64) {
    let module = parse(shader);
    let (_, found) = module.types.iter().find(|(_, it)| it.name.as_deref() == Some(name)).expect(name);
    let TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
    let field = |member: &StructMember| (member.name.clone().unwrap(), count_numbers(&module, member.ty));
    assert_eq!(members.iter().map(field).collect::<Vec<_>>(), rust_fields::<T>(), "{name}");
    (members.clone(), u64::from(*span))
}

fn same_instance<T: Debug + Default>(shader: Shader, name: &str, attributes: &[VertexAttribute]) {
    let (members, _) = same_struct::<T>(shader, name);
    assert_eq!(members.len(), attributes.len(), "{name}");
    for ((member, attribute), (field, numbers)) in members.iter().zip(attributes).zip(rust_fields::<T>()) {
        let Some(Binding::Location { location, .. }) = member.binding else { panic!("{name}.{field}") };
        let bytes = if attribute.format == wgpu::VertexFormat::Unorm8x4 { numbers } else { 4 * numbers };
        assert_eq!((attribute.shader_location, attribute.format.size()), (location, bytes as u64), "{name}.{field}");
    }
    assert_eq!(attributes.iter().map(|it| it.format.size()).sum::<u64>(), size_of::<T>() as u64, "{name}");
}

#[test]
fn the_shaders_structs_have_the_fields_of_ours() {
    assert_eq!(same_struct::<Uniforms>(Shader::Sky, "Frame").1, Uniforms::min_size().get());
    assert_eq!(same_struct::<CascadeUniform>(Shader::Sky, "Cascade").1, CascadeUniform::min_size().get());
    assert_eq!(same_struct::<Material>(Shader::Sky, "Material").1, size_of::<Material>() as u64);
    same_instance::<Instance>(Shader::Terrain, "Chunk", Instance::ATTRIBUTES);
    same_instance::<CubeInstance>(Shader::Props, "Cube", CubeInstance::ATTRIBUTES);
    same_instance::<LineInstance>(Shader::Props, "Line", LineInstance::ATTRIBUTES);
    same_instance::<BoxInstance>(Shader::Animals, "AnimalBox", BoxInstance::ATTRIBUTES);
    same_instance::<StreakInstance>(Shader::Streaks, "Streak", StreakInstance::ATTRIBUTES);
}

/// Shaders that have a constant only as an abstract number do not keep it, so each is read through a typed copy.
fn shader_constant(name: &str) -> f32 {
    let source = format!("{}\nconst COPY = f32({name});", Shader::Terrain.source());
    let module = naga::front::wgsl::parse_str(&source).unwrap();
    let (_, copy) = module.constants.iter().find(|(_, it)| it.name.as_deref() == Some("COPY")).unwrap();
    let Expression::Literal(Literal::F32(value)) = module.global_expressions[copy.init] else { panic!("{name}") };
    value
}

#[test]
fn the_shaders_constants_have_the_values_of_ours() {
    let whole_numbers = [
        ("ROCK", flags::ROCK),
        ("SHINY", flags::SHINY),
        ("METAL", flags::METAL),
        ("GREEN", flags::GREEN),
        ("CLEAR", flags::CLEAR),
        ("TINTED", flags::TINTED),
        ("TURNS", flags::TURNS),
        ("COVER", flags::COVER),
        ("LEAFY", flags::LEAFY),
        ("ORE", flags::ORE),
        ("LIQUID", flags::LIQUID),
        ("GLOWS", flags::GLOWS),
        ("FLOWS", flags::FLOWS),
        ("WIREFRAME", inspection::WIREFRAME),
        ("BORDERS", inspection::BORDERS),
        ("BY_LEVEL", inspection::BY_LEVEL),
        ("BY_BIOME", inspection::BY_BIOME),
        ("X_RAY", inspection::X_RAY),
        ("WET", Quad::WET),
        ("SHIFTED", Quad::SHIFTED),
        ("SUNK", Quad::SUNK),
        ("MODEL", Quad::DETAIL),
        ("SHADOW_EDGE", shadows::EDGE),
    ];
    let lengths = [
        ("CLOUD_PERIOD", uniforms::CLOUD_PERIOD),
        ("LAMP_EDGE", LampMap::EDGE as f64),
        ("LAMP_LAYERS", LampMap::LAYERS as f64),
        ("LAMP_TEXEL", LampMap::TEXEL as f64),
        ("LAMP_REACH", LampMap::REACH as f64),
        ("LAMP_GAIN", LampMap::GAIN.into()),
        ("LAMP_HEIGHT", LampMap::HEIGHT.into()),
        ("FOG_HEIGHT", uniforms::FOG_HEIGHT),
        ("NEAR_SHARE", draws::NEAR_SHARE),
        ("AIRY_SPAN", draws::AIRY_SPAN),
    ];
    for (name, ours) in whole_numbers.map(|(name, value)| (name, f64::from(value))).into_iter().chain(lengths) {
        assert_eq!(shader_constant(name), ours as f32, "{name}");
    }
}
