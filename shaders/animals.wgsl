// Animals, lit and veiled as the land is.

struct Hide {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // In texels.
    @location(1) uv: vec2f,
    // From 0 at the foot of the box to 1 at its top.
    @location(2) height: f32,
    @location(3) @interpolate(flat) normal: vec3f,
    @location(4) @interpolate(flat) colour: vec4f,
    @location(5) @interpolate(flat) light: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, part: AnimalBox) -> Hide {
    let corner = cube_corner(index);
    let position = box_position(part, corner);
    // A water bear's edges are so short that their squares would be lost.
    let normal = normalize(mat3x3f(part.x, part.y, part.z) * corner.outwards * 1e4);
    let texel = corner.place * part.size;
    let uv = vec2f(dot(texel, corner.right), dot(texel, corner.up)) + f32(index / 6u) * 37.0;
    let srgb = part.colour.rgb;
    let linear = srgb * (srgb * (srgb * 0.3053 + 0.6822) + 0.0125);
    return Hide(project_jittered(position, true), position, uv, corner.place.y + 0.5, normal, vec4f(linear, part.colour.a), part.light);
}

// From −½ to ½ for each cell, fading out as cells shrink to a pixel.
fn speckle(uv: vec2f) -> f32 {
    let span = fwidth(uv);
    return (f32(hash(vec2i(floor(uv))) >> 24u) / 255.0 - 0.5) * ease(1.0, 0.4, max(span.x, span.y));
}

@fragment
fn fragment(hide: Hide) -> @location(0) vec4f {
    let distance = length(hide.position);
    let direction = hide.position / distance;
    // To a player who has shrunk, the texels have hairs.
    let fur = 0.26 * speckle(hide.uv) + 0.2 * speckle(hide.uv * vec2f(12.0, 3.0));
    let albedo = hide.colour.rgb * 0.82 * (1.0 + fur);
    let sky = hide.light.x;
    let sun = sunshine(hide.position, hide.normal, sky, 0.0) * saturate(dot(hide.normal, frame.light));
    let open = 0.82 + 0.18 * hide.height;
    let local = local_light(hide.normal, direction, distance, sky, lamplight_nearby(hide.light.y));
    let light = frame.direct * sun + (sky_light(hide.normal, sky, PLAIN_GROUND) + local) * open;
    let colour = mix(night_vision(albedo * light, light), albedo * 4.0, hide.colour.a);
    let air = veil(direction, distance, sky);
    return vec4f(exposed(colour * air.through + air.added), 1.0);
}
