// Ever smaller copies of the frame, which blur it. `first` is the copy that is read.

fn dazzling_part(uv: vec2f) -> vec4f {
    let colour = colour_at(first, uv).rgb;
    return vec4f(colour, min(max(max(colour.r, max(colour.g, colour.b)) - frame.dazzle, 0.0), 12.0));
}

// A quarter of the frame's width. Its alpha is the share of its light that dazzles.
@fragment
fn start(screen: Screen) -> @location(0) vec4f {
    let step = 1.0 / frame.size;
    let other = vec2f(step.x, -step.y);
    let uv = screen.uv;
    let sum = dazzling_part(uv + step) + dazzling_part(uv - step) + dazzling_part(uv + other) + dazzling_part(uv - other);
    return vec4f(sum.rgb * 0.25, sum.a / (max(sum.r, max(sum.g, sum.b)) + 1e-4));
}

fn glare_at(uv: vec2f) -> vec3f {
    let texel = colour_at(first, uv);
    return texel.rgb * texel.a;
}

@fragment
fn shrink(screen: Screen) -> @location(0) vec4f {
    let step = 1.0 / vec2f(textureDimensions(first));
    let other = vec2f(step.x, -step.y);
    let uv = screen.uv;
    return vec4f(0.25 * (glare_at(uv + step) + glare_at(uv - step) + glare_at(uv + other) + glare_at(uv - other)), 1.0);
}

// It is added to the next larger copy.
@fragment
fn spread(screen: Screen) -> @location(0) vec4f {
    return vec4f(read_around(first, screen.uv, 0.6).rgb, 0.0);
}
