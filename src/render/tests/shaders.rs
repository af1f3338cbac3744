//! The shaders on the platforms that cannot run here.

use naga::{
    ShaderStage,
    back::{hlsl, msl, pipeline_constants::process_overrides},
    valid::{Capabilities, ValidationFlags, Validator},
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::render::{Effects, Quality, pipelines::Variant};

/// The presets, and the lowest and the highest with any one switch the other way.
fn all_effects() -> impl Iterator<Item = Effects> {
    let presets = [Quality::Low, Quality::High, Quality::Medium].map(Effects::preset);
    let flipped = |mut effects: Effects| {
        (0..effects.switches().len()).map(move |index| {
            let mut effects = effects;
            *effects.switches()[index].1 ^= true;
            effects
        })
    };
    presets.into_iter().take(2).flat_map(flipped).chain(presets)
}

#[test]
fn every_variant_of_every_shader_translates_to_metal_and_hlsl() {
    let formats = [wgpu::TextureFormat::Rgba8UnormSrgb, wgpu::TextureFormat::Rgb10a2Unorm];
    let variants = all_effects().flat_map(|effects| {
        formats.map(|format| Variant { effects, scaled: false, inspect: false, fair_day: true, format })
    });
    let mut modules = FxHashMap::default();
    let mut translated = FxHashSet::default();
    for (kind, variant) in variants.flat_map(Variant::all_pipelines) {
        let (shader, vertex, fragment) = kind.program(variant.inspect);
        let (module, info) = modules.entry(shader).or_insert_with(|| {
            let module = naga::front::wgsl::parse_str(shader.source()).unwrap();
            let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).unwrap();
            (module, info)
        });
        // A constant that the source names only where it declares it makes no other variant.
        let read = variant.constants(kind).map(|(name, on)| on == 1.0 && shader.source().matches(name).count() > 1);
        let constants = variant.constants(kind).into_iter().map(|(name, on)| (name.to_owned(), on)).collect();
        for (stage, entry) in
            [(ShaderStage::Vertex, vertex)].into_iter().chain(fragment.map(|it| (ShaderStage::Fragment, it)))
        {
            if !translated.insert((shader, entry, read)) {
                continue;
            }
            let (module, info) = process_overrides(module, info, Some((stage, entry)), &constants).unwrap();
            let options = msl::Options { lang_version: (2, 1), fake_missing_bindings: true, ..Default::default() };
            let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
            let options = hlsl::Options { fake_missing_bindings: true, ..Default::default() };
            let for_pipeline = Default::default();
            let hlsl = hlsl::Writer::new(String::new(), &options, &for_pipeline).write(&module, &info, None).unwrap();
            assert!(
                matches!((&metal.entry_point_names[..], &hlsl.entry_point_names[..]), ([Ok(_)], [Ok(_)])),
                "{kind:?} {variant:?}"
            );
        }
    }
    assert!(translated.len() > 500, "{}", translated.len());
}
