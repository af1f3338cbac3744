// The last pass: brings the frame to its target's size and format, and smooths its edges on the way.

struct Screen {
    @builtin(position) clip: vec4f,
    // In the frame as it was drawn.
    @location(0) pixel: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Screen {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Screen(vec4f(corner * 2.0 - 1.0, 0.0, 1.0), vec2f(corner.x, 1.0 - corner.y) * frame.size);
}

@fragment
fn fragment(screen: Screen) -> @location(0) vec4f {
    var colour: vec3f;
    if SMOOTHS {
        colour = smoothed(screen.pixel);
    } else {
        colour = colour_at(screen.pixel);
    }
    if ENCODES {
        colour = select(1.055 * pow(max(colour, vec3f(1e-4)), vec3f(1.0 / 2.4)) - 0.055, colour * 12.92, colour < vec3f(0.0031308));
    }
    return vec4f(colour, 1.0);
}
