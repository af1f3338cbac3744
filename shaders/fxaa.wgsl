// Anti-aliasing after Timothy Lottes's FXAA: find the edge through a pixel, walk to its ends, and blend across it.

@group(1) @binding(1) var drawn: texture_2d<f32>;

fn colour_at(pixel: vec2f) -> vec3f {
    return textureSampleLevel(drawn, clamped, pixel / frame.size, 0.0).rgb;
}

fn luma_at(pixel: vec2f) -> f32 {
    return sqrt(luminance(colour_at(pixel)));
}

// How far the edge runs from `start`, and how the luma at its end differs from the edge's own.
fn walk(start: vec2f, along: vec2f, luma: f32, limit: f32) -> vec2f {
    var found = vec2f(0.0);
    for (var step = 0; step < 7 && abs(found.y) < limit; step++) {
        found.x += 1.0 + 0.15 * f32(step * step);
        found.y = luma_at(start + along * found.x) - luma;
    }
    return found;
}

fn smoothed(pixel: vec2f) -> vec3f {
    let colour = colour_at(pixel);
    let middle = sqrt(luminance(colour));
    let x = vec2f(1.0, 0.0);
    let y = vec2f(0.0, 1.0);
    let sides = vec4f(luma_at(pixel - x), luma_at(pixel + x), luma_at(pixel - y), luma_at(pixel + y));
    let highest = max(middle, max(max(sides.x, sides.y), max(sides.z, sides.w)));
    let range = highest - min(middle, min(min(sides.x, sides.y), min(sides.z, sides.w)));
    if range < max(0.03, 0.11 * highest) {
        return colour;
    }

    let corners = vec4f(luma_at(pixel - x - y), luma_at(pixel + x - y), luma_at(pixel - x + y), luma_at(pixel + x + y));
    let row = vec3f(sides.x, middle, sides.y);
    let column = vec3f(sides.z, middle, sides.w);
    let weights = vec3f(1.0, 2.0, 1.0);
    let bend_y = abs(vec3f(corners.x + corners.z, sides.z + sides.w, corners.y + corners.w) - 2.0 * row);
    let bend_x = abs(vec3f(corners.x + corners.y, sides.x + sides.y, corners.z + corners.w) - 2.0 * column);
    let level = dot(bend_y, weights) >= dot(bend_x, weights);
    let pair = select(sides.xy, sides.zw, level) - middle;
    let backwards = abs(pair.x) >= abs(pair.y);
    let contrast = select(pair.y, pair.x, backwards);
    let across = select(x, y, level) * select(1.0, -1.0, backwards);
    let along = select(y, x, level);

    let one = walk(pixel + 0.5 * across, along, middle + 0.5 * contrast, 0.25 * abs(contrast));
    let other = walk(pixel + 0.5 * across, -along, middle + 0.5 * contrast, 0.25 * abs(contrast));
    let nearest = select(other, one, one.x < other.x);
    let edge = select(0.0, 0.5 - nearest.x / (one.x + other.x), nearest.y * contrast > 0.0);
    let speck = ease(0.0, 1.0, abs(dot(sides * 2.0 + corners, vec4f(1.0 / 12.0)) - middle) / range);
    return colour_at(pixel + across * max(edge, speck * speck * 0.5));
}
