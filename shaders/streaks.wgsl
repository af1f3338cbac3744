// Raindrops, flakes, halos and bolts; and the curtains of far showers.

// For a curtain, the ends are the middles of its foot and its top.
struct Streak {
    @location(0) start: vec3f,
    @location(1) end: vec3f,
    @location(2) width: f32,
    @location(3) colour: vec4f,
    @location(4) glows: f32,
}

struct Smear {
    @builtin(position) clip: vec4f,
    // Along it and across it, in half widths.
    @location(0) place: vec2f,
    // Half its length, in half widths.
    @location(1) @interpolate(flat) reach: f32,
    // Premultiplied.
    @location(2) @interpolate(flat) colour: vec4f,
}

@vertex
fn streak_vertex(@builtin(vertex_index) index: u32, streak: Streak) -> Smear {
    let corner = square_corner(index) * 2.0 - 1.0;
    let middle = 0.5 * (streak.start + streak.end);
    let distance = length(middle) + 1e-9;
    let sight = middle / distance;
    let whole = streak.end - streak.start;
    let seen = whole - sight * dot(whole, sight);
    // One that is thinner than a pixel is drawn wider and fainter.
    let radius = max(0.5 * streak.width, 0.9 * frame.pixel * distance);
    let across = normalize(cross(sight, seen / radius + frame.up * 1e-3) + frame.right * 1e-6);
    let along = cross(across, sight);
    let reach = 0.5 * length(seen) / radius;
    let position = middle + 0.5 * whole * corner.x + (along * corner.x + across * corner.y) * radius;

    let sky = daylight() * max(frame.eye_light.x, 0.6) + frame.eye_light.y * frame.eye_light.y * vec3f(0.8, 0.55, 0.3);
    let colour = exposed(streak.colour.rgb * mix(sky + 0.3 * frame.head_lamp, vec3f(2.5), streak.glows));
    let alpha = streak.colour.a * sqrt(0.5 * streak.width / radius);
    return Smear(project(position), corner * vec2f(reach + 1.0, 1.0), reach, vec4f(colour, 1.0 - streak.glows) * alpha);
}

@fragment
fn streak_fragment(smear: Smear) -> @location(0) vec4f {
    let apart = vec2f(max(abs(smear.place.x) - smear.reach, 0.0), smear.place.y);
    let cover = saturate(1.0 - dot(apart, apart));
    // Light falls off faster than water does, which gives a halo its bright middle.
    return smear.colour * cover * select(1.0, cover * cover * cover, smear.colour.a == 0.0);
}

struct Curtain {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // From −1 to 1 across it, and from 0 at its foot to 1 at its top.
    @location(1) place: vec2f,
    // Its strength, and a number that tells it from others.
    @location(2) @interpolate(flat) own: vec2f,
}

@vertex
fn curtain_vertex(@builtin(vertex_index) index: u32, curtain: Streak) -> Curtain {
    let corner = square_corner(index);
    let across = normalize(vec3f(-curtain.start.z, 0.0, curtain.start.x) + 1e-6);
    let position = mix(curtain.start, curtain.end, corner.y) + across * (corner.x - 0.5) * curtain.width;
    return Curtain(project(position), position, vec2f(corner.x * 2.0 - 1.0, corner.y), vec2f(curtain.colour.a, curtain.colour.r));
}

@fragment
fn curtain_fragment(curtain: Curtain) -> @location(0) vec4f {
    let place = curtain.place;
    let uv = vec2f(place.x * 0.16 + curtain.own.y, place.y * 0.012 + frame.seconds * 0.001);
    let shafts = textureSampleLevel(noise, tiled, uv, 0.0).r - 0.5;
    let thickness = saturate(1.0 - place.x * place.x);
    let depth = thickness * thickness * max(1.0 + 3.0 * shafts, 0.0) * 1.6 * curtain.own.x;
    let alpha = (1.0 - exp(-depth)) * ease(1.0, 0.7, place.y) * ease(0.0, 0.1, place.y) * frame.sky_shown;
    let distance = length(curtain.position);
    let colour = mix(frame.horizon, frame.skylight, 0.5) * mix(0.62, 0.36, place.y);
    // Beyond the end of the land it stands before the sky, so it has no more haze than there.
    let air = veil(curtain.position / distance, min(distance * 0.5, 0.55 * frame.distance), 1.0);
    return vec4f(exposed(colour * air.through + air.added), 1.0) * alpha;
}
