// What the passes over the whole screen share. Each says what its pictures are.

@group(1) @binding(0) var drawn_depth: texture_depth_2d;
@group(1) @binding(1) var first: texture_2d<f32>;
@group(1) @binding(2) var second: texture_2d<f32>;
@group(1) @binding(3) var third: texture_2d<f32>;

struct Screen {
    @builtin(position) clip: vec4f,
    // From 0 to 1, and downwards.
    @location(0) uv: vec2f,
}

fn screen_corner(index: u32) -> Screen {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Screen(vec4f(corner * 2.0 - 1.0, 0.0, 1.0), vec2f(corner.x, 1.0 - corner.y));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Screen {
    return screen_corner(index);
}

fn colour_at(picture: texture_2d<f32>, uv: vec2f) -> vec4f {
    return textureSampleLevel(picture, clamped, uv, 0.0);
}

// The mean of four blended reads, each `reach` texels from the middle along both axes.
fn read_around(picture: texture_2d<f32>, uv: vec2f, reach: f32) -> vec4f {
    let step = reach / vec2f(textureDimensions(picture));
    let other = vec2f(step.x, -step.y);
    return 0.25 * (colour_at(picture, uv + step) + colour_at(picture, uv - step) + colour_at(picture, uv + other) + colour_at(picture, uv - other));
}

// One over how far in front of the eye the scene is; 0 for the sky.
fn nearness_at(uv: vec2f) -> f32 {
    return textureLoad(drawn_depth, vec2i(uv * frame.size), 0) / frame.near;
}

// Where the point `ray / nearness` was on the screen in the last frame. It is off the screen if it was behind the eye.
fn earlier_place(ray: vec3f, nearness: f32) -> vec2f {
    let point = vec4f(ray, nearness);
    let ahead = max(dot(point, frame.last_view[2]), 1e-6);
    return vec2f(dot(point, frame.last_view[0]), -dot(point, frame.last_view[1])) / ahead * 0.5 + 0.5;
}

fn is_on_screen(uv: vec2f) -> bool {
    return all(uv == saturate(uv));
}
