// Sun, sky, lamps and shadows on a surface.

@group(1) @binding(0) var shadow_map: texture_depth_2d_array;
@group(1) @binding(1) var shadow_sampler: sampler_comparison;
@group(1) @binding(2) var glass_map: texture_2d<f32>;

// The lamp map's texels along an edge, the width of its finest ones in blocks, its layers, and how many texels of a layer
// are in use on each side of its middle.
const LAMP_EDGE = 256.0;
const LAMP_TEXEL = 4.0;
const LAMP_LAYERS = 8.0;
const LAMP_REACH = 112.0;
// Its colours are this many times too bright, and its heights this many times too small, to fit half floats.
const LAMP_GAIN = 64.0;
const LAMP_HEIGHT = 256.0;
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
        holders = prefer(holders, frame.cascades[4], moved, normal);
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
            let rise = frame.cloud_base + 0.25 * frame.cloud_depth - position.y;
            let mass = cloud_mass(position.xz + frame.light.xz * max(rise, 0.0) / max(frame.light.y, 0.2));
            sun *= 1.0 - 0.68 * ease(0.03, 0.15, mass) * ease(-0.5 * frame.cloud_depth, 0.0, rise);
        }
    }
    return sun;
}

// Tops are brightest and the two pairs of sides differ, so that blocks keep their shape in the shade.
fn facing_shade(normal: vec3f) -> f32 {
    return 0.72 + 0.28 * normal.y + 0.07 * (normal.z * normal.z - normal.x * normal.x);
}

// The colour of the ground, where that is not known.
const PLAIN_GROUND = vec3f(0.085, 0.08, 0.05);

// The light of the sky, and what the sunlit `ground` throws back. That goes further under an overhang than the sky's does.
fn sky_light(normal: vec3f, sky: f32, ground: vec3f) -> vec3f {
    let open = sky * (0.25 + 0.75 * sky);
    let bounce = frame.direct * frame.light.y * (1.0 - normal.y) * ground;
    return frame.skylight * facing_shade(normal) * open + bounce * select(open, sky * (0.8 + 0.2 * sky), BOUNCE);
}

// A lamp of a deep colour would be dim beside a warm one, so it gets some of that back.
fn lamp_colour(tint: vec3f) -> vec3f {
    return tint * 2.28 * inverseSqrt(luminance(tint) + 0.01);
}

// The share of a lamp's light at a level of the flood, from 0 to 1.
fn lamp_strength(level: f32) -> f32 {
    return level * level * (0.25 + 0.75 * level);
}

// What the lamp map has for a point on voxels of this width. `blend`, from 0 to 1, hides the step between two layers.
fn far_lamplight(position: vec3f, voxel: f32, blend: f32) -> vec3f {
    let apart = position - frame.lamp_centre;
    let widths = max(abs(apart.x), abs(apart.z)) / (LAMP_REACH * LAMP_TEXEL);
    let layer = max(ceil(log2(widths + 1e-6) + 0.4 * blend), 0.0);
    let texel = LAMP_TEXEL * exp2(layer);
    let uv = (frame.lamp_origin + apart.xz) / (texel * LAMP_EDGE);
    let pool = textureSampleLevel(lamp_map, tiled, uv, i32(min(layer, LAMP_LAYERS - 1.0)), 0.0);
    let amount = pool.r + pool.g + pool.b + 1e-6;
    let reach = 5.0 + 0.4 * texel + voxel;
    let level = ease(2.0 * reach, 0.4 * reach, abs(apart.y - pool.a * LAMP_HEIGHT / amount));
    let brightest = max(pool.r, max(pool.g, pool.b)) + 1e-9;
    // A pool that has shrunk below a texel is raised, as the eye still sees one lamp where it could not see its ground.
    let raised = pow(brightest / LAMP_GAIN, 1.0 - 0.4 * ease(0.5, 4.0, widths));
    return lamp_colour(pool.rgb / brightest) * raised * level * frame.lamp_share * f32(layer < LAMP_LAYERS);
}

// The light that does not come from the sky: lamps, the head-lamp, a light in the hand and the recipe's ambient light.
fn local_light(normal: vec3f, direction: vec3f, distance: f32, sky: f32, lamplight: vec3f) -> vec3f {
    // Lamps add little where the day is already bright.
    let dusk = 1.0 - 0.85 * sky * sky * saturate(frame.skylight.b * 1.6);
    let metres = distance / frame.body;
    let facing = 0.4 + 0.6 * saturate(-dot(direction, normal));
    let beam = ease(0.35, 0.95, dot(direction, frame.forward));
    let head = frame.head_lamp * beam * 1.5 / (1.0 + metres * metres * 0.005) * vec3f(1.0, 0.93, 0.8);
    let carried = (head + frame.hand_light * lamp_strength(saturate(1.0 - metres / 14.0))) * facing;
    let lamps = lamplight * (0.5 + 0.5 * facing_shade(normal));
    let slant = 0.72 + dot(normal, vec3f(0.2, 0.36, 0.09));
    return select(lamps + carried, lamps, FAIR_DAY) * dusk + (DARKNESS + frame.ambient * (1.0 - sky)) * slant;
}

// The light of lamps on a loose thing, which takes its colour from that at the eye.
fn lamplight_nearby(level: f32) -> vec3f {
    return lamp_colour(frame.eye_lamp) * lamp_strength(level);
}

// Dim light loses its colour to the eye.
fn night_vision(colour: vec3f, light: vec3f) -> vec3f {
    let dim = frame.night * ease(0.3, 0.05, max(light.r, max(light.g, light.b) - 0.3)) * 0.55;
    return select(mix(colour, luminance(colour) * vec3f(0.7, 0.95, 1.5), dim), colour, FAIR_DAY);
}
