//! Devices that are small, or that fail.

use super::*;

fn on_device(limits: impl FnOnce(wgpu::Limits) -> wgpu::Limits) -> (Renderer, wgpu::Device) {
    let (device, queue) = adapter::device(wgpu::Features::empty(), limits).unwrap();
    (Renderer::new(device.clone(), queue), device)
}

fn plain() -> Scene {
    Scene { effects: Effects::preset(Quality::Low), ..Scene::default() }
}

#[test]
fn every_effect_fits_the_downlevel_limits_and_needs_no_indirect_draws() {
    let scene = Scene { sea_level: Some(12.0), ..looking([16.0, 15.0, 18.0], 0.0, -48.0) };
    let (mut small, _) = on_device(|_| wgpu::Limits::downlevel_defaults());
    small.show(0, ChunkKey::new(Level::BLOCK, 0, 0, 0), &mesh(sunken_glass));
    assert!(small.picture(&scene, SIZE).unwrap() == draw(sunken_glass, &scene));
}

#[test]
fn a_picture_may_be_as_wide_as_any_texture_but_no_larger_than_a_buffer() {
    let (mut renderer, device) = on_device(|offered| wgpu::Limits { max_buffer_size: 1 << 20, ..offered });
    let widest = device.limits().max_texture_dimension_2d;
    assert_eq!(renderer.picture(&plain(), (widest, 2)).unwrap().width, widest);
    assert!(renderer.picture(&plain(), (1024, 1024)).unwrap_err().to_string().contains("too large"));
}

#[test]
fn a_refusal_by_the_device_fails_that_picture_and_not_the_next() {
    // Enough for all but the terrain's pipelines.
    let (mut renderer, _) = on_device(|offered| wgpu::Limits { max_inter_stage_shader_variables: 4, ..offered });
    renderer.show(0, ChunkKey::new(Level::BLOCK, 0, 0, -1), &mesh(meadow));
    assert!(renderer.picture(&plain(), SIZE).unwrap_err().to_string().contains("cannot draw this"));
    renderer.hide(0);
    renderer.picture(&plain(), SIZE).unwrap();
}

#[test]
fn a_lost_device_is_an_error() {
    let (mut renderer, device) = on_device(|offered| offered);
    renderer.picture(&plain(), SIZE).unwrap();
    device.destroy();
    assert!(renderer.picture(&plain(), SIZE).unwrap_err().to_string().contains("graphics adapter"));
}
