// Sun, sky, lamps and shadows on a surface.

@group(1) @binding(0) var shadow_map: texture_depth_2d_array;
@group(1) @binding(1) var shadow_sampler: sampler_comparison;

const LAMP = vec3f(2.7, 1.8, 0.95);
// Keeps the shapes of a sealed cave just visible.
const DARKNESS = vec3f(0.006, 0.007, 0.010);

// Texels along the edge of a shadow map.
const SHADOW_EDGE = 2048.0;

// The two finest cascades that hold a point: its place in each, and how well each holds it; then their layers.
struct Holders {
    first: vec4f,
    second: vec4f,
    layers: vec2f,
}

// Puts a finer cascade first, if it holds the point.
fn prefer(holders: Holders, cascade: Cascade, position: vec3f, normal: vec3f) -> Holders {
    let place = in_cascade(position + normal * (cascade.radius * 4.0 / SHADOW_EDGE), cascade);
    let share = ease(0.98, 0.85, max(max(abs(place.x), abs(place.y)), abs(place.z * 2.0 - 1.0)));
    let holds = share > 0.0;
    let layers = select(holders.layers, vec2f(cascade.layer, holders.layers.x), holds);
    return Holders(select(holders.first, vec4f(place, share), holds), select(holders.second, holders.first, holds), layers);
}

// The share of the sun that reaches a point, and how far the shadow maps know it. `slack` is how far, in blocks, the
// surface may be from the ground that it stands for.
fn sun_shadow(position: vec3f, normal: vec3f, slack: f32) -> vec2f {
    let moved = position + vec3f(0.0, slack, 0.0) + frame.light * slack;
    // The cascades are chosen before any is read, since a software renderer pays for each read that it passes over.
    var holders: Holders;
    if FAR_SHADOWS {
        holders = prefer(prefer(holders, frame.cascades[3], moved, normal), frame.cascades[2], moved, normal);
    }
    holders = prefer(prefer(holders, frame.cascades[1], moved, normal), frame.cascades[0], moved, normal);
    var lit = 0.0;
    var left = 1.0;
    loop {
        let place = holders.first;
        let uv = place.xy * vec2f(0.5, -0.5) + 0.5;
        var sum = 0.0;
        for (var tap = 0u; tap < 4u; tap++) {
            let offset = (vec2f(f32(tap & 1u), f32(tap >> 1u)) - 0.5) * (1.2 / SHADOW_EDGE);
            sum += textureSampleCompareLevel(shadow_map, shadow_sampler, uv + offset, i32(holders.layers.x), place.z + 0.3 / SHADOW_EDGE);
        }
        lit += left * place.w * sum * 0.25;
        left *= 1.0 - place.w;
        holders = Holders(holders.second, vec4f(0.0), holders.layers.yy);
        continuing {
            break if left * holders.first.w <= 0.0;
        }
    }
    return vec2f(lit, 1.0 - left);
}

// The share of the sun at a point with the given sky light.
fn sunshine(position: vec3f, normal: vec3f, sky: f32, slack: f32) -> f32 {
    // Without a shadow map, whatever has less than the full sky is under something.
    var sun = ease(0.8, 0.98, sky);
    if SHADOWS {
        let shadow = sun_shadow(position, normal, slack);
        sun = shadow.x * ease(0.03, 0.3, sky) + sun * (1.0 - shadow.y);
        if CLOUDS {
            let up = (frame.cloud_height - position.y) / max(frame.light.y, 0.3);
            sun *= 1.0 - 0.55 * ease(0.02, 0.14, cloud_mass(cloud_place(position.xz + frame.light.xz * up), 0.0));
        }
    }
    return sun;
}

// Tops are brightest and the two pairs of sides differ, so that blocks keep their shape in the shade.
fn facing_shade(normal: vec3f) -> f32 {
    return 0.72 + 0.28 * normal.y + 0.07 * (normal.z * normal.z - normal.x * normal.x);
}

fn sky_light(normal: vec3f, sky: f32) -> vec3f {
    let bounce = frame.direct * frame.light.y * (1.0 - normal.y) * vec3f(0.085, 0.08, 0.05);
    return (frame.skylight * facing_shade(normal) + bounce) * sky * (0.25 + 0.75 * sky);
}

// The light that does not come from the sky: lamps, the head-lamp and the recipe's ambient light.
fn local_light(normal: vec3f, direction: vec3f, distance: f32, sky: f32, lamp: f32) -> vec3f {
    // Lamps add little where the day is already bright.
    let dusk = 1.0 - 0.85 * sky * sky * saturate(frame.skylight.b * 1.6);
    let metres = distance / frame.body;
    let beam = ease(0.35, 0.95, dot(direction, frame.forward)) * (0.4 + 0.6 * saturate(-dot(direction, normal)));
    let head = frame.head_lamp * beam * 1.5 / (1.0 + metres * metres * 0.005) * vec3f(1.0, 0.93, 0.8);
    let lamps = LAMP * lamp * lamp * (0.25 + 0.75 * lamp) * (0.5 + 0.5 * facing_shade(normal));
    let slant = 0.72 + dot(normal, vec3f(0.2, 0.36, 0.09));
    return select(lamps + head, lamps, FAIR_DAY) * dusk + (DARKNESS + frame.ambient * (1.0 - sky)) * slant;
}

// Dim light loses its colour to the eye.
fn night_vision(colour: vec3f, light: vec3f) -> vec3f {
    let dim = frame.night * ease(0.3, 0.05, light.r) * 0.55;
    return select(mix(colour, luminance(colour) * vec3f(0.7, 0.95, 1.5), dim), colour, FAIR_DAY);
}
