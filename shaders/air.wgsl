// The colour of the sky, its clouds, and what air and water do to the light that crosses them.

// Blocks over which the clouds repeat.
const CLOUD_PERIOD = 8192.0;
// The haze thins by a factor of e over this many blocks of height.
const HAZE_HEIGHT = 700.0;
// Fog thins by a factor of e over this many blocks of height.
const FOG_HEIGHT = 13.0;
// The share of each colour that a block of water absorbs.
const WATER_ABSORBS = vec3f(0.22, 0.065, 0.045);
const WATER_SCATTERS = vec3f(0.008, 0.062, 0.125);

// The clear sky. The haze has the same colour, so that the land melts into it.
fn clear_sky(direction: vec3f) -> vec3f {
    let low = 1.0 - saturate(direction.y);
    let low2 = low * low;
    let band = low2 * low2;
    let facing = dot(direction, frame.sun) * 0.5 + 0.5;
    let wide = facing * facing * facing;
    let tight = wide * wide * wide * wide;
    let base = mix(frame.zenith, frame.horizon, band * (0.6 + 0.4 * band));
    let glow = wide * band * (0.35 + 0.65 * band) + 0.3 * tight * tight * tight * low;
    // The air that reddens the low sun takes the blue from the sky around it.
    return base * (1.0 - 0.6 * saturate(glow * (frame.glow.r - frame.glow.b))) + frame.glow * glow;
}

// What stands in for the sky where there is none.
fn gloom() -> vec3f {
    return frame.ambient * frame.ambient * vec3f(0.13, 0.22, 0.42);
}

// The light that falls on level ground under the open sky.
fn daylight() -> vec3f {
    return frame.skylight + frame.direct * frame.light.y;
}

// How much cloud a shower heaps over a place.
fn over_shower(place: vec2f, index: u32) -> f32 {
    let shower = frame.showers[index];
    let apart = (place - shower.xy) / shower.z;
    return shower.w * saturate(1.3 - 0.55 * dot(apart, apart));
}

fn over_showers(place: vec2f) -> f32 {
    return over_shower(place, 0u) + over_shower(place, 1u) + over_shower(place, 2u);
}

// Above 0 where there is cloud over a place. The more it is, the higher the cloud stands.
fn cloud_mass(place: vec2f) -> f32 {
    let pattern = textureSampleLevel(noise, tiled, frame.cloud_offset + place / CLOUD_PERIOD, 0.0);
    return pattern.r + 0.6 * pattern.g - 0.8 + frame.cloud_cover + 0.45 * over_showers(place);
}

// The colour of a cloud where no sun reaches.
fn cloud_shade() -> vec3f {
    return mix(frame.horizon, frame.skylight, 0.6) * 0.66 + frame.cloud_light * 0.05;
}

// The underside of the clouds as water mirrors it: its colour, and how much it covers.
fn flat_clouds(start: vec3f, direction: vec3f) -> vec4f {
    let rise = frame.cloud_base + 0.2 * frame.cloud_depth - start.y;
    let mass = cloud_mass(start.xz + direction.xz * rise / max(direction.y, 0.02));
    let cover = ease(0.02, 0.12, mass) * ease(0.02, 0.15, direction.y) * f32(rise > 0.0);
    return vec4f(cloud_shade() + frame.cloud_light * 0.6 * ease(0.3, 0.0, mass), cover);
}

struct Veil {
    // The share of a surface's light that reaches the eye.
    through: vec3f,
    // The light that is added on the way.
    added: vec3f,
}

fn water_glow(direction: vec3f) -> vec3f {
    let dimming = mix(0.12, 1.0, saturate(1.0 - frame.water_above / 64.0)) * frame.sky_shown;
    return vec3f(0.014, 0.115, 0.19) * (daylight() * dimming * (1.0 + 0.6 * direction.y) + frame.ambient);
}

// How far a ray runs under water before it ends or leaves.
fn path_in_water(direction: vec3f, distance: f32) -> f32 {
    return min(distance, frame.water_above / max(direction.y, 1e-4));
}

// The share of light that gets through the fog, rain and snow along a ray. Fog is even under its floor, and thins above.
fn through_fog(direction: vec3f, distance: f32) -> f32 {
    let start = max(frame.fog_above.x, 0.0);
    let end = max(frame.fog_above.x + direction.y * distance / FOG_HEIGHT, 0.0);
    let is_level = abs(end - start) < 0.01;
    let mean = select((frame.fog_above.y - exp(-end)) / select(end - start, 1.0, is_level), frame.fog_above.y, is_level);
    return exp(-(frame.fog * mean * distance + frame.mist * min(distance, 1500.0)));
}

// What lies between the eye and a surface that has the given share of sky light.
fn veil(direction: vec3f, distance: f32, sky: f32) -> Veil {
    if unless_fair(frame.murk) > 0.0 {
        let through = 0.4 * exp(-distance * frame.murk);
        return Veil(vec3f(through), frame.molten * (1.0 - through));
    }
    let middle = max(frame.altitude + 0.4 * direction.y * distance, 0.0) / HAZE_HEIGHT;
    // The first few hundred blocks are kept clearer than real air would be, or the near land would look washed out.
    let haze = frame.haze * distance * distance / (distance + 500.0) / (1.0 + middle * (1.0 + middle));
    let edge = ease(0.55 * frame.distance, 0.98 * frame.distance, distance);
    let open = max(ease(0.0, 0.5, frame.eye_light.x), sky) * frame.sky_shown;
    var colour = mix(gloom(), clear_sky(direction), max(open, edge * frame.sky_shown));
    // In a world with no sky, haze is all that tells near from far.
    let murk = frame.ambient * (1.0 - frame.sky_shown) * 3.5 * distance / frame.distance;
    var depth = (haze + murk) * vec3f(0.72, 0.95, 1.35);
    if unless_fair(frame.water_above) > 0.0 {
        colour = water_glow(direction);
        depth = path_in_water(direction, distance) * (WATER_ABSORBS * 0.3 + 0.022);
    }
    let through = exp(-depth) * (1.0 - edge * edge);
    if FAIR_DAY {
        return Veil(through, colour * (1.0 - through));
    }
    let clear = mix(1.0, through_fog(direction, distance), open);
    return Veil(through * clear, mix(frame.fog_colour, colour * (1.0 - through), clear));
}
