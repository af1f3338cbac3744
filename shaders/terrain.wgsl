// Blocks: opaque, cut-out and translucent.

@group(3) @binding(1) var behind_colour: texture_2d<f32>;

// The bits of `frame.inspect`.
const WIREFRAME = 1u;
const BORDERS = 2u;
const BY_LEVEL = 4u;
const BY_BIOME = 8u;
const X_RAY = 16u;
// The share of the finest ring within which no far shading is blended in.
const NEAR_SHARE = 0.3;
// The gaps between leaves have closed where a pixel spans this many blocks.
const AIRY_SPAN = 0.14;

@vertex
fn vertex(@builtin(vertex_index) index: u32, chunk: Chunk) -> Face {
    return expand(index, chunk);
}

struct Surface {
    normal: vec3f,
    sky: f32,
    // How far the voxels may stand from the ground that they show, in blocks.
    slack: f32,
}

// The normal of a face. A crown of coarse voxels is shaded as if it bulged, so that it is no flat slab.
fn rounded(face: Face) -> vec3f {
    return face.normal.xyz + outwards_in_face(face) * select(0.0, 0.75, DETAIL && has(face.material.x, LEAFY) && face.normal.w > 1.0);
}

// The normal and sky light to shade with: near by, the face's own; far away, those of the smooth ground.
fn surface_of(face: Face, distance: f32) -> Surface {
    if !FAR {
        return Surface(face.normal.xyz, face.light.x, 0.0);
    }
    let relief = textureSampleLevel(atlas, clamped, atlas_place(face), 1, 0.0);
    let tilt = (relief.xy * 255.0 - 128.0) / 127.0;
    let ground = vec3f(tilt.x, sqrt(max(1.0 - dot(tilt, tilt), 0.02)), tilt.y);
    let above = face.local.y - (relief.z * 255.0 - 96.0) * 0.5;
    let step = 1.0 + length(tilt) / ground.y;
    let ring = frame.detail * frame.finest;
    let far = ease(NEAR_SHARE * ring, 1.3 * ring, distance) * 0.7 + ease(ring, 6.0 * ring, distance) * 0.2;
    let near_ground = select(ease(3.0 * step, 1.5 * step, abs(above)), 0.4, has(face.material.x, LEAFY));
    let normal = normalize(mix(rounded(face), ground, far * near_ground * relief.w) + vec3f(0.0, 1e-4, 0.0));
    let buried = ease(0.0, 10.0, (-above - 2.0 * step) * face.normal.w) * relief.w;
    let sky = mix((1.0 - 0.9 * buried) * frame.sky_shown, face.light.x, flood_share(face, distance));
    return Surface(normal, sky, ease(0.6 * ring, 2.0 * ring, distance) * distance / frame.detail * 1.5);
}

// The net of light that ripples focus on the bed.
fn caustics(position: vec3f) -> f32 {
    let place = (frame.wrapped.xz + position.xz) / 32.0;
    let one = textureSampleLevel(noise, tiled, place + frame.seconds * vec2f(0.009, 0.004), 0.0).b;
    let other = textureSampleLevel(noise, tiled, place.yx - frame.seconds * vec2f(0.006, 0.008), 0.0).a;
    let ridge = saturate(1.0 - 4.0 * abs(one + other - 1.0));
    return ridge * ridge * ridge;
}

fn inspect(face: Face, colour: vec3f) -> vec3f {
    var marked = colour;
    let edges = min(face.across, 1.0 - face.across) / (fwidth(face.across) + 1e-9);
    let borders = min(face.local, 32.0 - face.local) / (fwidth(face.local) + 1e-9) + abs(face.normal.xyz) * 1e3;
    if has(frame.inspect, WIREFRAME) {
        let ink = select(vec3f(0.0), vec3f(0.3), luminance(colour) < 0.03);
        marked = mix(marked, ink, 0.85 * ease(1.0, 0.3, min(edges.x, edges.y)));
    }
    if has(frame.inspect, BORDERS) {
        marked = mix(marked, vec3f(1.0, 0.75, 0.05), ease(1.5, 0.7, min(borders.x, min(borders.y, borders.z))));
    }
    return marked;
}

// What a smooth surface mirrors of the sun and the sky. `relief` tilts it a little from texel to texel.
fn gleam(normal: vec3f, direction: vec3f, relief: f32, sun: f32, sky: f32) -> vec3f {
    let ray = reflect(direction, normal);
    let towards = saturate(dot(ray, frame.light) - relief);
    let wide = eighth_power(towards);
    let glancing = 1.0 - saturate(-dot(direction, normal));
    let fresnel = 0.06 + 0.5 * glancing * glancing * glancing * glancing;
    let above = mix(frame.horizon, frame.zenith, saturate(ray.y * 1.6)) * ease(-0.3, 0.1, ray.y);
    return frame.direct * sun * (0.3 * wide + 2.2 * eighth_power(wide)) + above * fresnel * sky * sky;
}

// A lamp shines in the colour of its light, and a dark picture does not put it out.
fn glow_of(face: Face, albedo: vec3f) -> vec3f {
    let has_colour = COLOURED_LIGHT && face.material.w >> 24u != 0u;
    let brightest = max(albedo.r, max(albedo.g, albedo.b));
    let share = select(0.0, select(0.75, 0.3, has(face.material.x, LIQUID)), has_colour);
    let own = mix(albedo, unpack_colour(face.material.w) * brightest, share);
    let mean = unpack_colour(face.material.z);
    return own * (0.9 + 2.2 * luminance(albedo)) * clamp(0.6 / max(mean.r, max(mean.g, mean.b + 1e-4)), 1.0, 4.0);
}

// The exposed colour of a face, and its picture's alpha.
fn shade(face: Face, span: vec2f) -> vec4f {
    let flags = face.material.x;
    let distance = length(face.position);
    let direction = face.position / distance;
    let painted = paint(face, span, distance);
    let biome = textureSampleLevel(atlas, clamped, atlas_place(face), 0, 0.0);
    let green = select(0.0, saturate(5.0 - 5.0 * painted.r / (painted.g + 1e-4)), has(flags, TINTED));
    var albedo = painted.rgb * mix(vec3f(1.0), biome.rgb * (255.0 / 128.0), green);
    if has(flags, LEAFY) {
        // Where the gaps between leaves are filled in, they are the shade inside the tree.
        albedo *= (0.4 + 0.6 * painted.a) * select(1.0, 0.45, dot(direction, face.normal.xyz) > 0.0);
    }
    if INSPECT && has(frame.inspect, BY_LEVEL) {
        albedo = 0.3 + 0.27 * cos(log2(face.normal.w) * 2.4 + vec3f(2.1, 0.0, 4.2));
    } else if INSPECT && has(frame.inspect, BY_BIOME) {
        albedo = 3.0 * biome.rgb * biome.rgb;
    }

    var surface = surface_of(face, distance);
    var wet = 0.0;
    if !FAIR_DAY {
        // Rain wets what lies open to the sky: tops most, and snow least.
        wet = frame.wet * ease(0.9, 1.0, surface.sky) * (0.7 + 0.3 * face.normal.y) * ease(0.8, 0.5, albedo.b);
    }
    if GLOSS && has(flags, ROCK) {
        // So do the waves, on a rocky shore.
        wet = max(wet, ease(1.6, 0.6, abs(face.position.y - face.water)) * surface.sky);
    }
    if GLOSS || !FAIR_DAY {
        albedo *= 1.0 - wet * (0.56 - 0.45 * albedo);
    }
    var filtered = vec3f(1.0);
    var focus = 1.0;
    let under_water = face.water - face.position.y;
    let ring = frame.detail * frame.finest;
    // Caps have no WET flag. They occur only beyond the first ring, so there the atlas says where the sea is.
    let is_wet = has(flags, WET) || (FAR && distance > 0.9 * ring && biome.a > 0.0);
    if is_wet && under_water > 0.0 {
        // Flood light ends 15 blocks down, but the bed of open water is lit through the water at any depth.
        let water_depth = biome.a * biome.a * 64.0;
        let open_bed = ease(4.0, 2.0, (min(under_water, 64.0) - water_depth) / max(face.normal.w, 1.0));
        surface.sky = max(surface.sky, open_bed * saturate(water_depth) * frame.sky_shown);
        filtered *= exp(-WATER_ABSORBS * under_water * select(1.5, 0.6, unless_fair(frame.water_above) > 0.0));
        if WAVES {
            focus += (1.3 * caustics(face.position) - 0.3) * ease(70.0, 15.0, distance) * saturate(under_water);
        }
    }
    let open = 1.0 - 0.68 * face.light.z * ease(1.95 * ring, 0.9 * ring, distance);
    var facing = saturate(dot(surface.normal, frame.light));
    let is_small_leaf = SCALED && has(flags, GREEN) && face.normal.w < 1.0;
    if has(flags, LEAFY | PLANT) || is_small_leaf {
        // Leaves pass light on, most of all towards an eye that looks into the sun.
        let against = saturate(dot(direction, frame.light));
        facing = 0.2 + 0.75 * facing + 0.5 * against * against * against;
    }
    // A small leaf is so thin that the sun on its far side lights it.
    let lit_side = select(face.normal.xyz, frame.light, is_small_leaf);
    let lit_place = face.position + select(vec3f(0.0), frame.light * 1.5 * face.normal.w, is_small_leaf);
    let sun = sunshine(lit_place, lit_side, surface.sky, surface.slack) * facing * focus * (0.45 + 0.55 * open);
    let lamplight = lamplight_on(face, distance);
    let local = local_light(surface.normal, direction, distance, surface.sky, lamplight);
    let daylight = frame.direct * sun * sun_stain_on(face) + sky_light(surface.normal, surface.sky, ground_under(face)) * open * stain_on(face);
    let light = daylight * filtered + local * open;
    var colour = night_vision(albedo * light, light);
    if FAR_LAMPS && FAR && !FAIR_DAY {
        // Far voxels have lost the lamps and windows themselves, so their pool has some of that glow.
        colour += lamplight * 0.1 * ease(2.0 * frame.detail, 8.0 * frame.detail, distance);
    }
    if GLOSS {
        let polish = select(wet * select(0.2, 0.8, has(flags, ROCK)), 1.0, has(flags, SHINY | METAL));
        let relief = 0.05 * fract(luminance(painted.rgb) * 23.0);
        let shine = gleam(surface.normal, direction, relief, saturate(sun * 4.0), surface.sky) * filtered * stain_on(face) * open;
        colour += shine * polish * select(vec3f(0.6), albedo * 2.2, has(flags, METAL));
    }
    if has(flags, GLOWS) {
        // It keeps its colour to an eye that is used to the dark.
        colour = glow_of(face, albedo) * inverseSqrt(frame.exposure);
    }
    let air = veil(direction, distance, surface.sky);
    colour = exposed(colour * air.through + air.added);
    if INSPECT {
        colour = mix(colour, inspect(face, colour), air.through.g);
    }
    return vec4f(colour, painted.a);
}

fn texel_span(face: Face) -> vec2f {
    let across = dpdx(face.uv);
    let down = dpdy(face.uv);
    return sqrt(across * across + down * down) * 16.0;
}

fn is_inspected_away(face: Face) -> bool {
    let is_surface = face.light.x > 0.02 && !has(face.material.x, ORE);
    return is_cut_away(face.position) || (has(frame.inspect, X_RAY) && (is_surface || has(face.material.x, WET)));
}

// Has no `discard`, which would cost the early depth test.
@fragment
fn opaque(face: Face) -> @location(0) vec4f {
    return vec4f(shade(face, texel_span(face)).rgb, 1.0);
}

@fragment
fn masked(face: Face) -> @location(0) vec4f {
    let span = texel_span(face);
    let colour = shade(face, span);
    // Gaps between leaves close as they shrink to a pixel, so that trees neither shimmer nor thin out.
    let airy = min(ease(2.6, 1.2, footprint(span)), ease(AIRY_SPAN, 0.08, length(face.position) * frame.pixel));
    let needed = select(0.5 * airy, 0.42, has(face.material.x, PLANT));
    if (CUT_OUT && colour.a < needed) || (INSPECT && is_inspected_away(face)) {
        discard;
    }
    return vec4f(colour.rgb, 1.0);
}

@fragment
fn translucent(face: Face) -> @location(0) vec4f {
    let colour = shade(face, texel_span(face));
    var alpha = colour.a;
    // It is drawn after the water, so it has to fade for the water that is over it.
    if has(face.material.x, WET) && frame.water_above == 0.0 {
        alpha *= 0.8 * exp(-0.2 * max(face.water - face.position.y, 0.0));
    }
    if INSPECT && is_inspected_away(face) {
        alpha = 0.0;
    }
    if SCALED && face.normal.w < 1.0 && has(face.material.x, CLEAR) {
        let rim = 1.0 - saturate(-dot(normalize(face.position), face.normal.xyz));
        alpha = min(alpha * 20.0, 1.0) * (0.03 + 0.2 * rim * rim * rim);
    } else if SCALED && face.normal.w < 1.0 && alpha > 0.0 && !has(face.material.x, WET) {
        let rim = 1.0 - saturate(-dot(normalize(face.position), face.normal.xyz));
        let own = alpha * select(0.3, 0.08, REFLECTIONS) + 0.4 * alpha * rim * rim;
        let sheen = exposed(gleam(face.normal.xyz, normalize(face.position), 0.0, face.light.x, face.light.x));
        if !REFLECTIONS {
            return vec4f(colour.rgb * own + sheen, own);
        }
        // A drop is a lens: each of its faces shows what lies behind its far side.
        let behind = project(face.position - face.normal.xyz * 2.5 * face.normal.w);
        let bent = textureSampleLevel(behind_colour, clamped, behind.xy / behind.w * vec2f(0.5, -0.5) + 0.5, 0.0).rgb;
        return vec4f(mix(bent * vec3f(1.1, 1.2, 1.3), colour.rgb, own) + sheen, 1.0);
    }
    return vec4f(colour.rgb * alpha, alpha);
}
