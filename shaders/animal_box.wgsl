// The boxes that animals are made of.

struct AnimalBox {
    @location(0) centre: vec3f,
    @location(1) x: vec3f,
    @location(2) y: vec3f,
    @location(3) z: vec3f,
    // In texels.
    @location(4) size: vec3f,
    // sRGB, and how much it glows.
    @location(5) colour: vec4f,
    // Sky and lamp light.
    @location(6) light: vec2f,
}

fn box_position(part: AnimalBox, corner: CubeCorner) -> vec3f {
    return part.centre + mat3x3f(part.x, part.y, part.z) * corner.place;
}
