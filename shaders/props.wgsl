// What is drawn besides the land: loose cubes and lines.

struct Cube {
    @location(0) centre: vec3f,
    @location(1) x: vec3f,
    @location(2) y: vec3f,
    @location(3) z: vec3f,
    @location(4) block: u32,
    // The corners of the part of a block whose pictures it shows.
    @location(5) low: vec3f,
    @location(6) high: vec3f,
    @location(7) tint: vec4f,
}

struct CubeFace {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) light: vec3f,
    @location(2) @interpolate(flat) picture: vec4f,
}

@vertex
fn cube_vertex(@builtin(vertex_index) index: u32, cube: Cube) -> CubeFace {
    let corner = cube_corner(index);
    let axes = mat3x3f(cube.x, cube.y, cube.z);
    let position = cube.centre + axes * corner.place;
    let normal = normalize(axes * corner.outwards);

    // Cubes are few and close, so they share the light at the eye.
    let sky = frame.eye_light.x;
    let sun = sunshine(cube.centre + frame.light * length(cube.x) / max(cube.high.x - cube.low.x, 0.25), frame.light, sky, 0.0);
    var light = frame.direct * sun * saturate(dot(normal, frame.light)) + sky_light(normal, sky, PLAIN_GROUND);
    light += local_light(normal, frame.forward, frame.body * 12.0, sky, lamplight_nearby(frame.eye_light.y));
    light = select(light, vec3f(2.0), has(materials[cube.block].flags, GLOWS));
    light *= cube.tint.rgb * cube.tint.rgb;
    let within = mix(cube.low, cube.high, corner.place + 0.5) - 0.5;
    let uv = 0.5 + vec2f(dot(within, corner.right), -dot(within, corner.up));
    return CubeFace(project_jittered(position, true), uv, light * unpack_colour(materials[cube.block].colour), picture_of(cube.block, index / 6u));
}

@fragment
fn cube_fragment(face: CubeFace) -> @location(0) vec4f {
    let texels = texels_of(face.picture);
    let texel = read_picture(face.picture, (floor(face.uv * texels) + 0.5) / texels, 0.0);
    if texel.a < 0.05 {
        discard;
    }
    return vec4f(exposed(texel.rgb * face.light), 1.0) * texel.a;
}

// Both ends are in front of the near plane.
struct Line {
    @location(0) start: vec3f,
    @location(1) end: vec3f,
    @location(2) colour: vec4f,
}

struct Stroke {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) colour: vec4f,
}

@vertex
fn line_vertex(@builtin(vertex_index) index: u32, line: Line) -> Stroke {
    let corner = square_corner(index);
    let start = project(line.start);
    let end = project(line.end);
    let along = normalize((end.xy / end.w - start.xy / start.w) * frame.size + 1e-9);
    let width = max(2.0, frame.size.y / 450.0);
    var clip = select(start, end, corner.x > 0.5);
    clip += vec4f(vec2f(-along.y, along.x) * (corner.y * 2.0 - 1.0) * width / frame.size * clip.w, 0.0, 0.0);
    // A little nearer, so that a line on a face wins against it.
    clip.z *= 1.008;
    return Stroke(clip, line.colour);
}

@fragment
fn line_fragment(stroke: Stroke) -> @location(0) vec4f {
    let colour = stroke.colour.rgb;
    // About what the tone curve takes off again.
    return vec4f(select(colour, colour * (1.15 + 1.6 * colour * colour), HDR), 1.0) * stroke.colour.a;
}
