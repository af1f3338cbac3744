// The surface of water, blended over what has been drawn behind it.

@group(3) @binding(0) var behind_depth: texture_depth_2d;
@group(3) @binding(1) var behind_colour: texture_2d<f32>;

const FOAM = vec3f(0.72, 0.8, 0.84);

@vertex
fn vertex(@builtin(vertex_index) index: u32, chunk: Chunk) -> Face {
    return expand(index, chunk);
}

// How far in front of the eye the scene behind the water is.
fn depth_at(pixel: vec2f) -> f32 {
    return frame.near / max(textureLoad(behind_depth, vec2i(pixel), 0), 1e-20);
}

// The slope of the surface: ripples, chop and swell, each averaging out as it shrinks to a pixel.
fn waves(place: vec2f, blocks_per_pixel: f32) -> vec2f {
    let blur = log2(max(blocks_per_pixel, 1e-6));
    let time = frame.seconds;
    var slope = textureSampleLevel(noise, tiled, place / 64.0 + time * vec2f(0.008, 0.003), blur + 2.0).ba - 0.5;
    if WAVES {
        let ripples = textureSampleLevel(noise, tiled, place / 16.0 - time * vec2f(0.011, 0.019), blur + 4.0).ba - 0.5;
        let swell = textureSampleLevel(noise, tiled, place / 512.0 + time * vec2f(-0.001, 0.001), blur - 1.0).ba - 0.5;
        slope += 0.6 * ripples + 0.4 * swell;
    }
    return slope * 0.2;
}

// The ripples and the pattern of foam on running water. Two copies drift with the current for a second or two each, and
// take turns, so that the pattern never stretches far (Vlachos, "Water Flow in Portal 2", 2010).
fn carried(place: vec2f, current: vec2f, blur: f32) -> vec4f {
    let phase = fract(frame.seconds * 0.5 + vec2f(0.0, 0.5));
    let one = textureSampleLevel(noise, tiled, (place - current * phase.x * 2.0) / 32.0, blur);
    let other = textureSampleLevel(noise, tiled, (place - current * phase.y * 2.0) / 32.0 + 0.37, blur);
    let share = abs(phase.x * 2.0 - 1.0);
    // Blending would flatten the pattern twice in each round.
    return (mix(one, other, share) - 0.5) * inverseSqrt(1.0 - 2.0 * share * (1.0 - share));
}

// Where on the screen a point is, from 0 to 1, and how far behind the scene there as a share of its own depth.
fn probe(position: vec3f) -> vec3f {
    let clip = project(position);
    let uv = clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5;
    if clip.w <= 0.0 || any(uv != saturate(uv)) {
        return vec3f(uv, -1.0);
    }
    return vec3f(uv, 1.0 - depth_at(uv * (frame.size - 1.0)) / clip.w);
}

// The land that a reflected ray meets on the screen, and how sure that is.
fn mirrored_land(start: vec3f, ray: vec3f) -> vec4f {
    var before = 0.0;
    var reach = 0.02 * length(start);
    for (var step = 0; step < 28; step++) {
        if probe(start + ray * reach).z > 0.0 {
            for (var halving = 0; halving < 5; halving++) {
                let middle = 0.5 * (before + reach);
                if probe(start + ray * middle).z > 0.0 {
                    reach = middle;
                } else {
                    before = middle;
                }
            }
            let hit = probe(start + ray * reach);
            let margin = min(hit.xy, 1.0 - hit.xy);
            let sure = ease(0.0, 0.02, margin.x) * ease(0.0, 0.1, margin.y) * ease(0.3, 0.15, hit.z);
            return vec4f(textureSampleLevel(behind_colour, clamped, hit.xy, 0.0).rgb, sure);
        }
        before = reach;
        reach *= 1.38;
    }
    return vec4f(0.0);
}

// From below, the sky shows through a window overhead, and beyond it the surface mirrors the deep.
fn from_below(direction: vec3f, distance: f32, normal: vec3f) -> vec4f {
    let cosine = -dot(direction, normal);
    let mirror = mix(0.25, 1.0, ease(0.72, 0.5, cosine));
    let sheen = 1.0 + 1.2 * ease(0.2, 0.65, cosine) + 5.0 * (normal.x + normal.z) * abs(normal.y);
    let air = veil(direction, distance, 1.0);
    return vec4f(exposed(water_glow(direction) * max(sheen, 0.5) * air.through + air.added), 1.0) * mirror;
}

@fragment
fn fragment(face: Face) -> @location(0) vec4f {
    let distance = length(face.position);
    let direction = face.position / distance;
    let outside = dot(direction, face.normal.xyz) < 0.0;
    let level = face.normal.y != 0.0;
    let world = frame.wrapped + face.position;
    let place = select(vec2f(world.x + world.z, world.y * 0.25 + frame.seconds * 1.024) * 4.0, world.xz, level);
    let slant = max(abs(dot(direction, face.normal.xyz)), 0.01);
    let blocks_per_pixel = distance * frame.pixel * inverseSqrt(slant);
    let river = textureSampleLevel(atlas, clamped, atlas_place(face), 2, 0.0);
    let current = (river.xy * 255.0 - 128.0) / 32.0;
    let rush = saturate(length(current));
    let is_fall = !level && (has(face.material.x, FLOWS) || river.a + rush > 0.1);
    // A fall is streaked from top to bottom.
    let streaked = vec2f((world.x + world.z) * 4.0, world.y * 0.5);
    let blur = log2(max(blocks_per_pixel, 1e-6)) + select(4.0, 3.0, level);
    let pattern = carried(select(streaked, world.xz, level), select(vec2f(0.0, -3.0), current, level), blur);
    let slope = mix(waves(place, blocks_per_pixel) * (1.0 - 0.5 * river.a), pattern.ba * 0.3, rush * f32(level));
    var normal = normalize(face.normal.xyz * select(-1.0, 1.0, outside) - vec3f(slope.x, 0.0, slope.y));
    // Only the first surface that a ray meets is blended, since nothing sorts those behind it.
    let is_first = select(outside, !outside && face.normal.y > 0.0, unless_fair(frame.water_above) > 0.0);
    if !is_first || (INSPECT && is_cut_away(face.position)) {
        return vec4f(0.0);
    }
    if !FAIR_DAY && !outside {
        return from_below(direction, distance, normalize(normal * vec3f(2.0, 1.0, 2.0)));
    }

    // Coarse voxels make a poor sea bed, so far water takes its depth from the atlas.
    let flood = flood_share(face, distance);
    let thickness = max(depth_at(face.clip.xy) / dot(direction, frame.forward) - distance, 0.0);
    let charted = textureSampleLevel(atlas, clamped, atlas_place(face), 0, 0.0).a;
    let is_sea = abs(face.position.y - frame.sea) < 0.01 * face.normal.w + 1e-5 * abs(frame.sea);
    let seen = thickness * select(1.0, slant, level);
    // A far river is narrower than the atlas can chart.
    let least = max(river.a, rush) * mix(1.5, 6.0, ease(frame.detail, 8.0 * frame.detail, distance));
    let depth = select(seen, mix(max(charted * charted * 64.0, least), seen, flood), is_sea || river.a > 0.0) + 1.2 * river.a;
    // Blended before the tone curve, a bright bed shows through more.
    let murk = 1.0 - select(select(0.86, 0.76, HDR), 0.55, is_fall) * exp(-depth * (0.2 - 0.08 * slant));

    let sky = mix(frame.sky_shown, face.light.x, flood);
    let sun = sunshine(face.position, face.normal.xyz, sky, 0.0);
    let local = local_light(face.normal.xyz, direction, distance, sky, lamplight_on(face, distance));
    let light = sky_light(face.normal.xyz, sky, PLAIN_GROUND) + frame.direct * frame.light.y * (0.4 * sky * sky + 0.6 * sun) + local;
    let body = mix(vec3f(0.03, 0.2, 0.24), WATER_SCATTERS, ease(0.0, 9.0, depth)) * light;
    let churn = select(river.b * 0.9 + 0.3 * flood * ease(1.4, 3.0, length(current)), select(0.0, 0.1 + 0.3 * flood + 0.32 * river.b, is_fall), !level);
    let foam = saturate(churn * 1.6 - 0.3 + (pattern.r * 1.6 + pattern.b) * min(churn * 4.0, 1.0)) * saturate(churn * 6.0) * 0.9;

    var ray = reflect(direction, normal);
    ray.y = abs(ray.y);
    let glancing = 1.0 - saturate(-dot(direction, normal));
    let fresnel = 0.03 + 0.75 * glancing * glancing * glancing * glancing * glancing;
    var above = clear_sky(ray);
    if CLOUDS && REFLECTIONS {
        let cloud = flat_clouds(face.position, ray);
        above = mix(above, cloud.rgb, cloud.a * 0.8);
    }
    let air = veil(direction, distance, sky);
    var mirrored = exposed(above * sky * sky * air.through + air.added);
    if REFLECTIONS && level {
        let land = mirrored_land(face.position, normalize(mix(reflect(direction, face.normal.xyz), ray, 0.4)));
        mirrored = mix(mirrored, land.rgb, land.a * air.through.g);
    }
    // Waves too small to see spread the glint into a path.
    let sharpness = mix(900.0, 120.0, ease(20.0, 900.0, distance));
    let off = 1.0 - dot(ray, frame.light);
    let glint = frame.direct * sun * exp(-off * sharpness) * sharpness * 0.012 * (0.15 + fresnel);

    // Where the haze hides the bed it must hide the water too, or the edge of the view would show.
    let cover = (1.0 - fresnel) * murk;
    let colour = mirrored * fresnel + exposed(body * air.through + air.added) * cover;
    let sparkle = exposed(glint * air.through);
    let hidden = select(sparkle, vec3f(0.0), HDR);
    let water = vec4f(colour * (1.0 - hidden) + sparkle, mix(fresnel + cover, 1.0, hidden.g));
    return mix(water, vec4f(exposed(FOAM * light * air.through + air.added), 1.0), foam);
}
