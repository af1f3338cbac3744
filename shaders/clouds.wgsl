// Clouds with depth. Rays are marched through their layer on a small picture, which is then laid over the scene.
//
// That picture holds how much of the clouds' light and of their shade a pixel sees, how much they cover, and the depth
// of the scene that its ray ended at. `first` is the last frame's for the march, and this frame's for the veil.

const CLOUD_REACH = 32768.0;
// Blocks over which the puffs repeat.
const PUFF_PERIOD = 512.0;
// The share of light that a block of thick cloud stops.
const CLOUD_DENSITY = 0.035;
// A cloud is thick where its field is this far above 0.
const CLOUD_SKIN = 0.035;

// Above 0 inside a cloud. It changes by about a thousandth for each block.
fn cloud_field(point: vec3f) -> f32 {
    let height = (point.y - frame.cloud_base) / frame.cloud_depth;
    let mass = cloud_mass(point.xz);
    let place = vec3f(frame.cloud_offset * CLOUD_PERIOD + point.xz, point.y - frame.cloud_base - frame.seconds * 1.024);
    let puff = textureSampleLevel(puffs, tiled, place / PUFF_PERIOD, 0.0).r - 0.55;
    // Its sides lean in towards a top that the layer has room for, and its base is nearly flat.
    let tops = min(mass, 0.2 + 0.3 * mass) - 0.36 * height * (0.4 + 0.6 * height) + puff * (0.13 + 0.12 * height);
    return min(min(tops, height * 0.6 + puff * 0.07 - 0.02), (1.0 - height) * 0.6);
}

// The share of the clouds' light that reaches a point in one.
fn cloud_sunshine(point: vec3f, direction: vec3f) -> f32 {
    let close = cloud_field(point + frame.light * 40.0);
    let further = cloud_field(point + frame.light * 130.0);
    let far = cloud_field(point + frame.light * 400.0);
    let depth = 24.0 * max(close + 0.03, 0.0) + 13.0 * max(further + 0.01, 0.0) + 6.0 * max(far, 0.0);
    // Thin cloud sends the light on, so it has a bright lining against the sun.
    let against = saturate(dot(direction, frame.light));
    let lining = 1.3 * eighth_power(against) * exp(-2.0 * depth);
    let height = saturate((point.y - frame.cloud_base) / frame.cloud_depth);
    return 0.72 * exp(-depth) + lining + 0.14 * sqrt(height);
}

fn depth_key(distance: f32) -> f32 {
    return log2(clamp(distance, 16.0, CLOUD_REACH));
}

fn scene_distance(uv: vec2f, ray: vec3f) -> f32 {
    return length(ray) / max(nearness_at(uv), 1e-9);
}

@fragment
fn march(screen: Screen) -> @location(0) vec4f {
    let ray = ray_through(screen.uv);
    let direction = normalize(ray);
    let scene = scene_distance(screen.uv, ray);
    let rise = select(direction.y, 1e-5, abs(direction.y) < 1e-5);
    let planes = vec2f(frame.cloud_base, frame.cloud_base + frame.cloud_depth) / rise;
    // No cloud comes indoors, or into a cave.
    let indoors = 250.0 * ease(0.9, 0.6, frame.eye_light.x);
    var along = max(min(planes.x, planes.y), indoors);
    let end = min(max(planes.x, planes.y), min(scene, CLOUD_REACH));

    var clear = 1.0;
    var strongest = vec2f(0.0, along);
    var last = vec2f(along, -0.01);
    var steps_left = select(22.0, 40.0, FINE_CLOUDS);
    along += scatter(screen.clip.xy) * min(12.0 + 0.02 * along, 0.5 * max(end - along, 0.0));
    while along < end && clear > 0.02 && steps_left > 0.0 {
        let field = cloud_field(direction * along);
        // The field is taken to change evenly since the last step, which finds a cloud's edge between the two.
        let inside = saturate(max(field, last.y) / (abs(field - last.y) + 1e-5));
        let thickness = saturate(0.5 * (max(field, 0.0) + max(last.y, 0.0)) / CLOUD_SKIN);
        // It is kept thin around the eye, so that one can still find the way on a summit.
        let length_inside = inside * (along - last.x) * (0.12 + 0.88 * ease(0.0, 260.0, along));
        let stopped = clear * (1.0 - exp(-CLOUD_DENSITY * thickness * length_inside));
        let entry = along - inside * (along - last.x) * f32(field > last.y);
        strongest = select(strongest, vec2f(stopped, min(entry + 12.0, along)), stopped > strongest.x);
        clear -= stopped;
        last = vec2f(along, field);
        along += max(max(-field * 800.0, 14.0 + 0.014 * along), (end - along) * 1.01 * inverseSqrt(steps_left) / steps_left);
        steps_left -= 1.0;
    }

    let distance = strongest.y;
    let point = direction * distance;
    let cover = saturate((1.0 - clear) / 0.98) * ease(CLOUD_REACH, 0.3 * CLOUD_REACH, distance) * frame.sky_shown;
    let seen = cover * exp(-distance * frame.haze * 0.55) * through_fog(direction, min(distance, 300.0 + 0.3 * distance));
    // The more cloud there is above a point, the darker it is, and most of all in a shower.
    let burden = ease(0.15, 0.75, cloud_mass(point.xz)) * ease(frame.cloud_depth * 0.5, 0.0, point.y - frame.cloud_base);
    let rainy = saturate(1.6 * over_showers(point.xz)) * ease(frame.cloud_depth * 1.1, frame.cloud_depth * 0.5, point.y - frame.cloud_base);
    let light = cloud_sunshine(point, direction) * (1.0 - 0.85 * rainy) - 0.3 * max(burden, 0.5 * rainy);
    let fresh = vec4f(seen * light, seen, cover, depth_key(scene));

    let place = earlier_place(ray, length(ray) / select(max(distance, 30.0), CLOUD_REACH, strongest.x == 0.0));
    let past = colour_at(first, place);
    let is_same = is_on_screen(place) && abs(past.a - fresh.a) < 0.2;
    return vec4f(mix(fresh.rgb, past.rgb, min(frame.kept, 0.85 + frame.still) * f32(is_same)), fresh.a);
}

// Lies where rays enter the layer, so that the depth test saves the pixels of whatever is nearer.
@vertex
fn veil_vertex(@builtin(vertex_index) index: u32) -> Screen {
    var screen = screen_corner(index);
    let gap = clamp(0.0, frame.cloud_base, frame.cloud_base + frame.cloud_depth);
    let is_outside = abs(gap) > 8.0 * frame.near + 1.0;
    screen.clip.z = select(1.0, frame.near * ray_through(screen.uv).y / select(1.0, gap, is_outside), is_outside);
    return screen;
}

@fragment
fn veil_fragment(screen: Screen) -> @location(0) vec4f {
    let ray = ray_through(screen.uv);
    let key = depth_key(scene_distance(screen.uv, ray));
    let place = screen.uv * frame.cloud_size - 0.5;
    let within = fract(place);
    // Of the four nearest texels, those count whose rays ended about where this one does.
    var sum = vec4f(0.0);
    for (var corner = 0; corner < 4; corner++) {
        let step = vec2i(corner & 1, corner >> 1u);
        let texel = textureLoad(first, clamp(vec2i(floor(place)) + step, vec2i(0), vec2i(frame.cloud_size) - 1), 0);
        let shares = select(1.0 - within, within, step == vec2i(1)) + 0.01;
        sum += vec4f(texel.rgb, 1.0) * shares.x * shares.y / (0.02 + (texel.a - key) * (texel.a - key));
    }
    let cloud = sum.rgb / sum.a;
    let direction = normalize(ray);
    let air = mix(frame.fog_colour, clear_sky(direction), through_fog(direction, 1500.0));
    let light = max(frame.cloud_light * cloud.r + cloud_shade() * cloud.g + air * (cloud.b - cloud.g), vec3f(0.0));
    return vec4f(exposed(light / max(cloud.b, 1e-4)), 1.0) * cloud.b;
}
