// The light on the faces of chunks, with the colours that the effects give it.

const IS_CASTER = false;

fn lamplight_on(face: Face, distance: f32) -> vec3f {
    let flood = flood_share(face, distance);
    let colour = lamp_colour(select(WARM, face.lamp, COLOURED_LIGHT));
    if FAR_LAMPS && FAR && !FAIR_DAY {
        let far = far_lamplight(face.position, face.normal.w, select(0.0, scatter(face.clip.xy), SMOOTHS));
        return mix(far, colour * lamp_strength(face.light.y), flood);
    }
    return colour * lamp_strength(face.light.y * flood);
}

fn ground_under(face: Face) -> vec3f {
    return select(PLAIN_GROUND, face.ground, BOUNCE);
}

// What stained glass leaves of the daylight.
fn stain_on(face: Face) -> vec3f {
    return select(vec3f(1.0), face.stain, COLOURED_LIGHT);
}

// What it leaves of the sun. The flood spreads in every direction, so within the glass map's reach that map decides.
fn sun_stain_on(face: Face) -> vec3f {
    if unless_fair(frame.stained) == 0.0 || !COLOURED_LIGHT {
        return stain_on(face);
    }
    let place = in_cascade(face.position, frame.cascades[1]);
    let glass = textureLoad(glass_map, vec2i(saturate(place.xy * vec2f(0.5, -0.5) + 0.5) * (SHADOW_EDGE - 0.01)), 0);
    let is_behind = glass.a > place.z - 0.5 + 0.3 / SHADOW_EDGE;
    return mix(face.stain, select(vec3f(1.0), glass.rgb, is_behind), ease(0.98, 0.85, max(abs(place.x), abs(place.y))));
}
