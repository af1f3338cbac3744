// The land in a globe, seen from outside. Each voxel has one colour, and all have the light of the globe's block.

// Slopes are lit from here, so that they keep their shape where no sun reaches.
const RELIEF_LIGHT = vec3f(-0.55, 0.65, 0.52);

@vertex
fn miniature_vertex(@builtin(vertex_index) index: u32, chunk: Chunk) -> Face {
    var face = expand(index, chunk);
    let lamp = max(chunk.wrapped.r, max(chunk.wrapped.g, chunk.wrapped.b));
    face.light = vec3f(bitcast<f32>(chunk.tints.x), lamp, face.light.z);
    face.lamp = chunk.wrapped / max(lamp, 1e-4);
    return face;
}

@fragment
fn miniature(face: Face) -> @location(0) vec4f {
    let flags = face.material.x;
    let distance = length(face.position);
    let direction = face.position / distance;
    let biome = textureSampleLevel(atlas, clamped, atlas_place(face), 0, 0.0);
    let relief = textureSampleLevel(atlas, clamped, atlas_place(face), 1, 0.0);
    let tilt = (relief.xy * 255.0 - 128.0) / 127.0;
    let ground = vec3f(tilt.x, sqrt(max(1.0 - dot(tilt, tilt), 0.02)), tilt.y);
    let above = face.local.y - (relief.z * 255.0 - 96.0) * 0.5;
    let is_water = has(flags, LIQUID) && !has(flags, GLOWS);
    let smoothness = select(0.75 * relief.w * ease(4.0, 2.0, abs(above)), 0.0, is_water);
    let normal = normalize(mix(face.normal.xyz, ground, smoothness) + vec3f(0.0, 1e-4, 0.0));

    var albedo = unpack_colour(face.material.z) * unpack_colour(face.material.y);
    albedo *= mix(vec3f(1.0), biome.rgb * (255.0 / 128.0), f32(has(flags, TINTED)));
    albedo *= select(1.0, 0.8, has(flags, LEAFY));
    if is_water {
        albedo = mix(vec3f(0.07, 0.3, 0.36), vec3f(0.012, 0.075, 0.22), ease(0.1, 0.8, biome.a));
    }
    let open = 1.0 - 0.55 * face.light.z;
    let sky = face.light.x;
    let sun = sunshine(face.position, frame.light, sky, 0.0) * saturate(dot(normal, frame.light));
    let lamps = local_light(normal, direction, distance, sky, lamp_colour(face.lamp) * lamp_strength(face.light.y));
    let modelled = 0.45 + 0.85 * saturate(dot(normal, RELIEF_LIGHT));
    let light = frame.direct * sun + (sky_light(normal, sky, PLAIN_GROUND) + lamps) * modelled * open;
    var colour = night_vision(albedo * light, light);
    if is_water {
        colour += 0.35 * gleam(normal, direction, 0.0, saturate(sun * 4.0), sky);
    }
    if has(flags, GLOWS) {
        colour = glow_of(face, albedo);
    }
    let air = veil(direction, distance, sky);
    return vec4f(exposed(colour * air.through + air.added), 1.0);
}
