// Shafts of light: the air glows where the way from it to the sun, across the screen, is clear of land.

@group(1) @binding(0) var drawn_depth: texture_depth_2d;

const STEPS = 32;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) clip: vec4f) -> @location(0) vec4f {
    let direction = normalize(ray_through(clip.xy / frame.size));
    let sun = project(frame.light);
    let centre = sun.xy / max(sun.w, 1e-3);
    let in_view = ease(1.5, 1.0, max(abs(centre.x), abs(centre.y))) * f32(sun.w > 0.0);
    let nearness = exp(9.0 * (dot(direction, frame.light) - 1.0)) * in_view;
    if nearness < 0.01 {
        return vec4f(0.0);
    }

    let end = (centre * vec2f(0.5, -0.5) + 0.5) * frame.size;
    let jitter = scatter(clip.xy);
    var clear = 0.0;
    for (var step = 0; step < STEPS; step++) {
        let along = (f32(step) + jitter) / f32(STEPS);
        let pixel = clamp(mix(clip.xy, end, along), vec2f(0.0), frame.size - 1.0);
        clear += f32(textureLoad(drawn_depth, vec2i(pixel), 0) == 0.0) * 2.0 * along;
    }
    // There is little air in front of what is close.
    let metres = frame.near / max(textureLoad(drawn_depth, vec2i(clip.xy), 0), 1e-20) / frame.body;
    let air = 1.0 - 0.8 * exp(-metres / 25.0);
    let colour = frame.direct * mix(0.2, 0.08, ease(0.1, 0.7, frame.light.y)) * frame.sky_shown;
    // Without HDR it is blended as a screen, so that it cannot burn out what is already bright.
    return vec4f(saturate(colour * nearness * air * clear / f32(STEPS)), 0.0);
}
