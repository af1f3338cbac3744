// Temporal anti-aliasing. Each frame is drawn a little to one side, and is blended into those before it.
//
// `first` is the new frame, and `second` the blend so far. The alpha of both is 0 on whatever moves by itself.

// Catmull-Rom's curve from five blended reads. A plain blend would blur the picture more with each frame of movement.
fn read_sharply(uv: vec2f) -> vec4f {
    let centre = floor(uv * frame.size - 0.5) + 0.5;
    let t = uv * frame.size - centre;
    let before = t * (t * (1.0 - 0.5 * t) - 0.5);
    let after = t * t * (0.5 * t - 0.5);
    let middle = 1.0 - before - after;
    let inner = (centre + t * (0.5 + t * (2.0 - 1.5 * t)) / middle) / frame.size;
    let low = (centre - 1.0) / frame.size;
    let high = (centre + 2.0) / frame.size;
    let weights = vec4f(before.x, after.x, before.y, after.y) * middle.yyxx;
    let own = colour_at(second, inner);
    let sum = own.rgb * middle.x * middle.y
        + colour_at(second, vec2f(low.x, inner.y)).rgb * weights.x + colour_at(second, vec2f(high.x, inner.y)).rgb * weights.y
        + colour_at(second, vec2f(inner.x, low.y)).rgb * weights.z + colour_at(second, vec2f(inner.x, high.y)).rgb * weights.w;
    return vec4f(sum / (middle.x * middle.y + dot(weights, vec4f(1.0))), own.a);
}

fn beside(pixel: vec2i, step: vec2i) -> vec3f {
    return textureLoad(first, clamp(pixel + step, vec2i(0), vec2i(frame.size) - 1), 0).rgb;
}

@fragment
fn fragment(screen: Screen) -> @location(0) vec4f {
    let pixel = vec2i(screen.clip.xy);
    let fresh = textureLoad(first, pixel, 0);
    let ray = ray_through(screen.uv);
    let place = earlier_place(ray, nearness_at(screen.uv));
    // The faster things slide past those behind them, the less of the last frame can be trusted.
    let calm = ease(10.0, 0.5, length((place - earlier_place(ray, 0.0)) * frame.size));
    // Each frame of movement blurs the blend a little, so less of it is kept then.
    let travel = saturate(length(place * frame.size - screen.clip.xy) * 2.0) * (1.0 - frame.still);
    let past = read_sharply(place);

    // What lies outside the colours around the pixel is no longer there: it was dug away, or has come out from behind.
    let west = beside(pixel, vec2i(-1, 0));
    let east = beside(pixel, vec2i(1, 0));
    let north = beside(pixel, vec2i(0, -1));
    let south = beside(pixel, vec2i(0, 1));
    let low = min(fresh.rgb, min(min(west, east), min(north, south)));
    let high = max(fresh.rgb, max(max(west, east), max(north, south)));
    let slack = (high - low) * 0.25 * (1.0 - travel) + frame.still * 64.0;
    let kept = clamp(past.rgb, max(low - slack, vec3f(0.0)), high + slack);

    let steadiness = max(min(fresh.a, past.a) * (0.35 + 0.65 * calm), frame.still);
    let share = frame.kept * (1.0 - 0.25 * travel) * steadiness * f32(is_on_screen(place));
    // What moves has its stairs softened within the frame: where the colours change both across and down.
    let stair = min(abs(luminance(west - east)), abs(luminance(north - south))) / (luminance(high) + 1e-4);
    let own = mix(fresh.rgb, 0.25 * (west + east + north + south), min(2.0 * stair, 0.6) * (1.0 - steadiness));
    // A bright sample counts as it will after the tone curve, or it would swamp its pixel.
    let weights = vec2f(1.0 - share, share) / (1.0 + vec2f(luminance(own), luminance(kept)));
    return vec4f((own * weights.x + kept * weights.y) / (weights.x + weights.y), fresh.a);
}
