// Draws animals into one cascade of the shadow map.

@group(1) @binding(0) var<uniform> cascade: vec4u;

@vertex
fn vertex(@builtin(vertex_index) index: u32, part: AnimalBox) -> @builtin(position) vec4f {
    let place = in_cascade(box_position(part, cube_corner(index)), frame.cascades[cascade.x]);
    return vec4f(place.xy, min(place.z, 1.0), 1.0);
}
