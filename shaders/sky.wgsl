// The sky, drawn wherever no land is.

struct Screen {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Screen {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    let ray = frame.forward + frame.right * corner.x / frame.lens_x + frame.up * corner.y / frame.lens_y;
    return Screen(vec4f(corner, 0.0, 1.0), ray);
}

fn stars(direction: vec3f) -> vec3f {
    // The stars turn with the sun, about the same pole.
    let pole = vec3f(0.0, 0.6374, -0.7705);
    let fixed = vec3f(dot(direction, frame.sun), dot(direction, pole), dot(direction, cross(pole, frame.sun)));
    let grid = fixed * 70.0;
    let cell = floor(grid);
    let random = unpack4x8unorm(hash(vec2i(cell.xy) + vec2i(i32(cell.z) * 211, 0)));
    let apart = length(normalize(cell + 0.3 + 0.4 * random.xyz) - fixed) / max(frame.pixel, 0.0009);
    let rank = saturate(random.w * 5.0 - 4.0);
    let colour = mix(vec3f(1.0, 0.85, 0.7), vec3f(0.7, 0.85, 1.0), random.x);
    return colour * ease(1.2, 0.0, apart) * rank * (0.1 + 0.9 * eighth_power(rank));
}

// The sun and the moon are squares, like everything else. Both lie on the axis through the sun.
fn sun_and_moon(direction: vec3f) -> vec3f {
    let along = dot(direction, frame.sun);
    let sideways = normalize(cross(frame.sun, vec3f(0.0, 1.0, 0.0)));
    let place = vec2f(dot(direction, sideways), dot(direction, cross(sideways, frame.sun)));
    let square = ease(0.036 + frame.pixel, 0.036 - frame.pixel, max(abs(place.x), abs(place.y)));
    let halo = 1.0 / (1.0 + dot(place, place) * 420.0);
    let colour = mix(vec3f(1.0, 0.42, 0.12), vec3f(1.0, 0.9, 0.68), ease(0.0, 0.35, frame.sun.y));
    let sun = colour * (14.0 * square + 2.4 * halo * sqrt(halo)) * ease(-0.12, 0.0, frame.sun.y);
    let seas = f32(hash(vec2i(floor(place / 0.009)) + 7) & 3u) / 3.0;
    // Its night comes in from one side, a texel at a time, as on a ball.
    let texel = (floor(place / 0.009) + 0.5) / 4.0;
    let outwards = vec2f(texel.x, sqrt(max(1.0 - texel.x * texel.x - 0.4 * texel.y * texel.y, 0.02)));
    let day = 0.015 + ease(-0.1, 0.12, dot(outwards, frame.moon));
    let glimmer = 0.035 * halo * (1.0 + frame.moon.y);
    let moon = vec3f(0.8, 0.88, 1.0) * (square * day * (0.6 + 0.9 * sqrt(seas)) + glimmer) * frame.night;
    return select(select(moon, vec3f(0.0), FAIR_DAY), sun, along > 0.0);
}

// The light from the land around the globe that the eye is in. Its pictures look north, east, south, west and up.
fn room_light(direction: vec3f) -> vec3f {
    let size = abs(direction);
    let side = select(select(0, 2, direction.z > 0.0), select(3, 1, direction.x > 0.0), size.x > size.z);
    let level = select(vec2f(-direction.x / direction.z, direction.y / size.z), vec2f(direction.z / direction.x, direction.y / size.x), size.x > size.z);
    let is_up = direction.y > max(size.x, size.z);
    let place = select(level, direction.xz / direction.y, is_up);
    let toned = textureSampleLevel(room, clamped, place * vec2f(0.5, -0.5) + 0.5, select(side, 4, is_up), 0.0).rgb;
    // Roughly the tone curve, backwards.
    return 1.05 * toned * inverseSqrt(1.0 - 0.88 * toned * toned);
}

@fragment
fn fragment(screen: Screen) -> @location(0) vec4f {
    let direction = normalize(screen.ray);
    var colour = clear_sky(direction);
    let unveiled = eighth_power(ease(1.0, 0.45, frame.cloud));
    colour += sun_and_moon(direction) * ease(-0.005, 0.04, direction.y) * unveiled;
    if unless_fair(frame.night) > 0.0 {
        colour += stars(direction) * frame.night * frame.night * ease(0.03, 0.3, direction.y) * unveiled;
    }
    if frame.room > 0.0 {
        // The land's own air hides it towards the horizon.
        colour = mix(colour, room_light(direction), 0.93 * ease(0.0, 0.24, direction.y) * ease(1.1, 0.6, frame.cloud));
    }
    if !FAIR_DAY {
        // At the horizon it must match the land's edge. Overhead, the clouds show through the rain.
        let clear = through_fog(direction, mix(frame.distance, 300.0, ease(0.03, 0.35, direction.y)));
        colour = mix(frame.fog_colour, colour, clear);
    }
    colour = mix(gloom(), colour, frame.sky_shown);
    if unless_fair(frame.water_above) > 0.0 {
        let through = exp(-path_in_water(direction, 1e4) * (WATER_ABSORBS * 0.3 + 0.022));
        colour = mix(water_glow(direction), colour, through * ease(0.0, 0.05, direction.y));
    }
    colour = select(colour, frame.molten, unless_fair(frame.murk) > 0.0);
    colour = exposed(colour);
    return vec4f(select(dithered(colour, screen.clip.xy), colour, HDR), 1.0);
}
