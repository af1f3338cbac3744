// Draws chunks into one cascade of the shadow map.

const IS_CASTER = true;

@group(1) @binding(0) var<uniform> cascade: vec4u;

struct Caster {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) picture: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, chunk: Chunk) -> Caster {
    let face = expand(index, chunk);
    let place = in_cascade(face.position, frame.cascades[cascade.x]);
    // What is nearer to the light than the cascade is flattened onto it, and still casts its shadow.
    return Caster(vec4f(place.xy, min(place.z, 1.0), 1.0), face.uv, face.picture);
}

@fragment
fn fragment(caster: Caster) {
    if read_picture(caster.picture, fract(caster.uv), 0.0).a < 0.5 {
        discard;
    }
}
