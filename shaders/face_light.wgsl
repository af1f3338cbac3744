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
