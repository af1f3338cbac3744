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

struct Stain {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) colour: vec3f,
    @location(1) depth: f32,
}

// Glass is drawn half a texel too large, so that no white sun gets between it and its frame.
@vertex
fn stain_vertex(@builtin(vertex_index) index: u32, chunk: Chunk) -> Stain {
    let face = expand(index, chunk);
    let own = frame.cascades[cascade.x];
    let place = in_cascade(face.position + outwards_in_face(face) * own.radius * 0.0008, own);
    let light = materials[quads[index >> 2u].y & 0xffffu].light;
    let is_stained = light >> 24u != 0u && !has(face.material.x, GLOWS);
    return Stain(vec4f(place.xy * f32(is_stained), 0.5, 1.0), unpack_colour(light), place.z - 0.5);
}

@fragment
fn stain_fragment(stain: Stain) -> @location(0) vec4f {
    return vec4f(stain.colour, stain.depth);
}
