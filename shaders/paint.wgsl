// The colour of a face before any light falls on it: its picture, and the patterns that are larger or smaller than that.

// Texels to a pixel. At a glancing angle it errs on the sharp side, in place of anisotropic filtering.
fn footprint(span: vec2f) -> f32 {
    return max(min(span.x, span.y), 0.45 * max(span.x, span.y));
}

// A picture with square texels whose edges are one pixel soft. `sixteenths` is those of a block to a pixel, along each axis.
fn sample_picture(picture: vec4f, uv: vec2f, sixteenths: vec2f) -> vec4f {
    let texels = texels_of(picture);
    // Anti-aliasing softens the picture by itself.
    let span = sixteenths * (texels / 16.0) * select(1.0, 0.6, SMOOTHS);
    var place = uv;
    if DETAIL {
        let seam = floor(uv * texels + 0.5);
        place = (seam + clamp((uv * texels - seam) / clamp(span, vec2f(1e-4), vec2f(1.0)), vec2f(-0.5), vec2f(0.5))) / texels;
    }
    return read_picture(picture, place, log2(clamp(footprint(span), 1.0, texels)));
}

// A factor on the colour of natural ground. Patches hide the picture's repetition; where that has shrunk to one colour,
// forests get crowns; and rock has beds, with stains and cracks that run down its sides.
fn mottling(face: Face, distance: f32, brightness: f32) -> vec3f {
    let flags = face.material.x;
    let world = frame.wrapped + face.position;
    let blocks_per_pixel = distance * frame.pixel;
    let is_rock = has(flags, ROCK);
    let is_cliff = is_rock && face.normal.y == 0.0;
    let slanted = world.xz + world.y * vec2f(1.0, -1.0);
    let upright = vec2f((world.x + world.z) * 4.0, world.y);
    let blur = log2(max(blocks_per_pixel * select(1.0, 2.0, is_cliff), 1.0));
    let broad = textureSampleLevel(noise, tiled, select(slanted, upright, is_cliff) / 512.0, blur).rg - 0.5;

    let beds = vec2f(47.0, world.y + 5.0 * broad.y * f32(is_cliff) * ease(3.0, 1.0, blocks_per_pixel));
    let fine = textureSampleLevel(noise, tiled, select(slanted, beds, is_rock) / 128.0, log2(max(blocks_per_pixel * 1.5, 1.0))).rg - 0.5;

    let crack = ease(0.012 + 0.02 * blocks_per_pixel, 0.0, abs(broad.x - 0.04)) * ease(2.5, 0.4, blocks_per_pixel);
    let streaks = vec3f(0.42, 0.4, 0.34) * ease(0.0, -0.22, broad.x) + vec3f(0.0, 0.1, 0.24) * ease(0.08, 0.3, broad.x);
    let stains = select(broad.x * vec3f(0.4, 0.25, 0.15), 0.1 - streaks - 0.38 * crack, is_cliff);
    let layers = clamp(fine.x * 3.0, -0.26, 0.26) * vec3f(1.0, 0.9, 0.72) + fine.y * vec3f(0.6, 0.15, -0.3);
    let of_rock = (1.0 + stains) * (1.0 + layers * mix(0.55, 1.0, ease(8.0, 60.0, distance)));

    let is_green = has(flags, TINTED | LEAFY);
    let afar = select(0.5, 1.3, has(flags, LEAFY)) * ease(0.6, 0.25, brightness) * ease(20.0, 160.0, distance);
    let grain = broad.x * vec3f(0.75, 0.45, 0.3) + (fine.x * vec3f(1.0, 0.9, 0.7) + fine.y * 0.4) * afar;
    return select(1.0 + grain * select(0.5, 1.0, is_green), of_rock, is_rock);
}

// To one who has shrunk, a leaf has pale veins with cells between them, and any other plain colour is pitted.
fn small_pattern(face: Face, distance: f32) -> vec3f {
    let along = (face.uv / frame.finest + floor(face.cell.xy / frame.finest) % 64.0) / 32.0;
    let blur = log2(max(distance * frame.pixel * 8.0 / frame.finest, 1.0));
    let pattern = textureSampleLevel(noise, tiled, along, blur) - 0.5;
    let lines = ease(0.045, 0.015, abs(pattern.r)) + 0.4 * ease(0.07, 0.0, abs(pattern.b));
    let veins = (0.6 * lines - 0.16) * vec3f(1.4, 0.9, 0.7);
    let pits = vec3f(0.7 * pattern.r + 0.5 * pattern.b);
    return 1.0 + select(pits, veins, has(face.material.x, LEAFY | GREEN)) * ease(64.0, 16.0, distance / frame.finest);
}

fn paint(face: Face, span: vec2f, distance: f32) -> vec4f {
    let flags = face.material.x;
    let picture = face.picture;
    let random = hash(vec2i(face.cell.xy + floor(face.uv)) & vec2i(255));
    var uv = fract(face.uv);
    var turned_span = span;
    var heat = 1.0;
    if DETAIL && has(flags, LIQUID) && has(flags, GLOWS) && face.normal.y != 0.0 {
        // A lake of lava swirls, and has a crust in some places and is hotter in others, so that no tile repeats.
        let world = (floor((frame.wrapped.xz + face.position.xz) * 16.0) + 0.5) / 16.0;
        let swirl = textureSampleLevel(noise, tiled, world / 64.0 + frame.seconds / 1000.0, 0.0) - 0.5;
        uv = fract(face.uv + 2.2 * swirl.rg + 0.15 * swirl.ba);
        heat = 0.3 + 2.0 * ease(-0.22, 0.2, swirl.g + 0.3 * swirl.b);
    }
    if has(flags, TURNS) {
        // Sides are only mirrored, so that turf stays on top and strata stay level.
        let level = face.normal.y != 0.0;
        uv = select(uv, 1.0 - uv, vec2(has(random, 1u), level && has(random, 2u)));
        let swapped = level && has(random, 4u);
        uv = select(uv, uv.yx, swapped);
        turned_span = select(span, span.yx, swapped);
    }
    let texel = sample_picture(picture, uv, turned_span);
    var colour = texel.rgb * heat;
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
    if DETAIL && has(flags, TURNS | ROCK) && face.material.y == 0xffffffu {
        let speckle = (f32(random >> 24u) / 255.0 - 0.5) * ease(16.0, 6.0, footprint(span));
        colour *= mottling(face, distance, luminance(colour)) + speckle * select(0.04, 0.22, has(flags, LEAFY));
    }
    if DETAIL && SCALED && (has(flags, LEAFY) || face.material.y != 0xffffffu) && face.normal.w < 1.0 {
        colour *= small_pattern(face, distance);
    }
    return vec4f(colour * unpack_colour(face.material.y), alpha);
}
