// Blocks: opaque, cut-out and translucent.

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

// Texels to a pixel. At a glancing angle it errs on the sharp side, in place of anisotropic filtering.
fn footprint(span: vec2f) -> f32 {
    return max(min(span.x, span.y), 0.45 * max(span.x, span.y));
}

// A picture with square texels whose edges are one pixel soft. `sixteenths` is those of a block to a pixel, along each axis.
fn sample_picture(picture: vec4f, uv: vec2f, sixteenths: vec2f) -> vec4f {
    let texels = texels_of(picture);
    let span = sixteenths * (texels / 16.0);
    var place = uv;
    if DETAIL {
        let seam = floor(uv * texels + 0.5);
        place = (seam + clamp((uv * texels - seam) / clamp(span, vec2f(1e-4), vec2f(1.0)), vec2f(-0.5), vec2f(0.5))) / texels;
    }
    return read_picture(picture, place, log2(clamp(footprint(span), 1.0, texels)));
}

// Where a picture has shrunk to one colour, larger patterns take its place: crowns in a forest, strata in rock.
fn grain_from_afar(face: Face, distance: f32, brightness: f32) -> vec3f {
    let world = frame.wrapped + face.position;
    let is_green = has(face.material.x, TINTED | LEAFY);
    let strata = vec2f(world.x + world.z, world.y * 8.0 + world.x) / 512.0;
    let place = select(strata, (world.xz + world.y * vec2f(1.0, -1.0)) / 128.0, is_green);
    let grain = textureSampleLevel(noise, tiled, place, log2(max(distance * frame.pixel * 1.5, 1.0))).rg - 0.5;
    let strength = select(select(1.9, 0.5, is_green), 1.3, has(face.material.x, LEAFY)) * ease(0.6, 0.25, brightness);
    return (grain.x * vec3f(1.0, 0.9, 0.7) + grain.y * 0.4) * strength * ease(20.0, 160.0, distance);
}

fn paint(face: Face, span: vec2f, distance: f32) -> vec4f {
    let flags = face.material.x;
    let picture = face.picture;
    let random = hash(vec2i(face.cell.xy + floor(face.uv)) & vec2i(255));
    var uv = fract(face.uv);
    var turned_span = span;
    if has(flags, TURNS) {
        // Sides are only mirrored, so that turf stays on top and strata stay level.
        let level = face.normal.y != 0.0;
        uv = select(uv, 1.0 - uv, vec2(has(random, 1u), level && has(random, 2u)));
        let swapped = level && has(random, 4u);
        uv = select(uv, uv.yx, swapped);
        turned_span = select(span, span.yx, swapped);
    }
    let texel = sample_picture(picture, uv, turned_span);
    var colour = texel.rgb;
    var alpha = texel.a;
    if has(flags, COVER) && face.normal.y == 0.0 {
        colour = mix(colour, unpack_colour(face.material.z), ease(0.2 * frame.detail, 0.8 * frame.detail, distance));
    }
    if has(flags, COVER) && face.normal.y > 0.0 && !has(flags, PLANT) {
        // Steps that lead down show no riser. Every second one is a little darker, so that they do not merge.
        let is_odd = (u32(face.local.y + 0.5) & 1u) == 1u;
        colour *= 1.0 + select(0.07, -0.07, is_odd) * ease(96.0, 32.0, distance / frame.finest);
    }
    if SCALED {
        let fine = fract(fract(face.cell.xy / frame.finest) + face.uv / frame.finest);
        let mean = read_picture(picture, fine, log2(texels_of(picture))).rgb;
        let own = sample_picture(picture, fine, span / frame.finest);
        let per_mean = 1.0 / (luminance(mean) + 1e-4);
        // From afar a block keeps its picture, and its voxels are a grain on it. Within reach it is the other way round.
        let afar = colour * mix(1.0, luminance(own.rgb) * per_mean, 0.55);
        let close = own.rgb * mix(1.0, luminance(colour) * per_mean, select(0.2, 0.65, has(flags, TURNS)));
        let closeness = ease(40.0, 10.0, distance / frame.finest);
        colour = select(mix(afar, close, closeness), colour, has(flags, PLANT));
        alpha = select(mix(alpha, own.a, closeness), alpha, has(flags, PLANT | LEAFY));
    }
    if DETAIL && has(flags, TURNS) {
        let place = frame.wrapped.xz + face.position.xz + (frame.wrapped.y + face.position.y) * vec2f(1.0, -1.0);
        let patches = textureSampleLevel(noise, tiled, place / 512.0, log2(max(distance * frame.pixel, 1.0))).r - 0.5;
        let speckle = (f32(random >> 24u) / 255.0 - 0.5) * ease(16.0, 6.0, footprint(span));
        let amount = select(0.5, 1.0, has(flags, TINTED | LEAFY)) * f32(face.material.y == 0xffffffu);
        colour *= 1.0 + amount * (patches * vec3f(0.75, 0.45, 0.3) + speckle * select(0.05, 0.22, has(flags, LEAFY)));
        if FAR {
            colour *= 1.0 + amount * grain_from_afar(face, distance, luminance(colour));
        }
    }
    return vec4f(colour * unpack_colour(face.material.y), alpha);
}

struct Surface {
    normal: vec3f,
    sky: f32,
    // How far the voxels may stand from the ground that they show, in blocks.
    slack: f32,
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
    let normal = normalize(mix(face.normal.xyz, ground, far * near_ground * relief.w) + vec3f(0.0, 1e-4, 0.0));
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

// The tone-mapped colour of a face, and its picture's alpha.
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
    if !FAIR_DAY {
        // Rain wets what lies open to the sky: tops most, and snow least.
        let wet = frame.wet * ease(0.9, 1.0, surface.sky) * (0.7 + 0.3 * face.normal.y) * ease(0.8, 0.5, albedo.b);
        albedo *= 1.0 - wet * (0.5 - 0.45 * albedo);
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
        filtered = exp(-WATER_ABSORBS * under_water * select(1.5, 0.6, unless_fair(frame.water_above) > 0.0));
        if WAVES {
            focus += (1.3 * caustics(face.position) - 0.3) * ease(70.0, 15.0, distance) * saturate(under_water);
        }
    }
    let open = 1.0 - 0.68 * face.light.z * ease(1.95 * ring, 0.9 * ring, distance);
    var facing = saturate(dot(surface.normal, frame.light));
    if has(flags, LEAFY | PLANT) {
        // Leaves pass light on, most of all towards an eye that looks into the sun.
        let against = saturate(dot(direction, frame.light));
        facing = 0.2 + 0.75 * facing + 0.5 * against * against * against;
    }
    let sun = sunshine(face.position, face.normal.xyz, surface.sky, surface.slack) * facing * focus * (0.45 + 0.55 * open);
    let lamp = face.light.y * flood_share(face, distance);
    let local = local_light(surface.normal, direction, distance, surface.sky, lamp);
    let light = (frame.direct * sun + sky_light(surface.normal, surface.sky) * open) * filtered + local * open;
    var colour = night_vision(albedo * light, light);
    if has(flags, GLOWS) {
        colour = albedo * (0.9 + 2.2 * luminance(albedo));
    }
    let air = veil(direction, distance, surface.sky);
    colour = tone_map(colour * air.through + air.added);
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
    return vec4f(colour.rgb * alpha, alpha);
}
