// The last pass: adds the lens's blur and glare, applies the tone curve, and brings the frame to its target's size and format.
//
// `first` is the frame, `second` its small copy, and `third` its glare.

// The share of the glare that each of its copies adds.
const GLARE = 0.11;
// To one who has shrunk, things blur between these many metres of their own.
const SHARP = 36.0;
const BLURRED = 300.0;

@fragment
fn fragment(screen: Screen) -> @location(0) vec4f {
    let drawn = colour_at(first, screen.uv);
    var colour = drawn.rgb;
    if LENS_BLUR && SCALED && frame.finest < 1.0 {
        // The alpha keeps the held block and the outlines sharp.
        let blur = ease(1.0 / SHARP, 1.0 / BLURRED, nearness_at(screen.uv) * frame.body) * drawn.a;
        let soft = read_around(first, screen.uv, min(blur * 3.0, 1.5)).rgb;
        colour = mix(soft, read_around(second, screen.uv, 0.55).rgb, ease(0.4, 1.0, blur));
    }
    if BLOOM {
        colour += GLARE * colour_at(third, screen.uv).rgb;
    }
    if HDR {
        colour = dithered(tone_curve(colour), screen.clip.xy);
    }
    if ENCODES {
        colour = select(1.055 * pow(max(colour, vec3f(1e-4)), vec3f(1.0 / 2.4)) - 0.055, colour * 12.92, colour < vec3f(0.0031308));
    }
    return vec4f(colour, 1.0);
}
