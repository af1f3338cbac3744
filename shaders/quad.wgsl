// Expands the packed quads of mesh/quad.rs into vertices. Whatever follows it declares `IS_CASTER`.

@group(2) @binding(0) var<storage, read> quads: array<vec4u>;

struct Chunk {
    @location(0) corner: vec3f,
    @location(1) voxel: f32,
    @location(2) wrapped: vec3f,
    @location(3) tile: vec2f,
    // The colours of its light as mesh/tints.rs packs them; and, if they vary, how far each quad's are behind the quad.
    @location(4) tints: vec2u,
}

struct Face {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // In blocks, from `cell`.
    @location(1) uv: vec2f,
    // In voxels, from the chunk's corner.
    @location(2) local: vec3f,
    // Sky light, lamp light and occlusion.
    @location(3) light: vec3f,
    // From 0 to 1 across the quad.
    @location(4) across: vec2f,
    // The normal, and the width of a voxel.
    @location(5) @interpolate(flat) normal: vec4f,
    // The block where `uv` is 0, and the chunk's tile in the atlas.
    @location(6) @interpolate(flat) cell: vec4f,
    // The flags, a factor on the colour, the mean colour of the block's top, and the colour of its light.
    @location(7) @interpolate(flat) material: vec4u,
    // The height of the water that it lies under, if it is wet.
    @location(8) @interpolate(flat) water: f32,
    @location(9) @interpolate(flat) picture: vec4f,
    // The colour of the lamp light, a factor on the daylight, and the colour of the ground around.
    @location(10) lamp: vec3f,
    @location(11) stain: vec3f,
    @location(12) ground: vec3f,
}

const WARM = vec3f(1.0, 0.667, 0.352);

// Which of a quad's corners a vertex is. The triangles face outwards, and share the less occluded diagonal.
fn corner_of(vertex: u32, side: u32, occlusion: u32) -> u32 {
    let shades = (vec4u(occlusion) >> vec4u(0u, 2u, 4u, 6u)) & vec4u(3u);
    let turned = vertex + u32(shades.x + shades.w > shades.y + shades.z);
    let clockwise = side == 0u || side == 2u || side == 5u;
    let ring = select(turned, 0u - turned, clockwise) & 3u;
    return ring ^ (ring >> 1u);
}

// A point on a face as seen from outside it: to the right, and down.
fn on_face(point: vec3f, side: u32) -> vec2f {
    let along = select(point.x, point.z, side < 2u);
    return vec2f(select(along, -along, side == 0u || side == 5u), select(-point.y, point.z, (side >> 1u) == 1u));
}

// How far the wind bends a plant at a place, as a share of its height. Gusts are waves that run downwind.
fn gust(place: vec3f, lag: f32) -> f32 {
    let turns = frame.seconds * vec2f(0.3, 1.1) - (place.x + place.z * 0.375) / vec2f(32.0, 8.0) + lag;
    // `sin` need be accurate only within half a turn of 0.
    let waves = sin((turns - round(turns)) * 6.2831853);
    return 0.07 * waves.x + frame.wind * (0.2 + 0.09 * waves.x + 0.07 * waves.y);
}

// A corner of one of a plant's crossed pictures, within its voxel. Plants shrink away before their ring ends.
fn plant_corner(across: vec2f, side: u32, block: vec3f, distance: f32) -> vec3f {
    let random = unpack4x8unorm(hash(vec2i(block.xz) & vec2i(255)));
    let size = (0.85 + 0.3 * random.z) * ease(frame.plant_reach, 0.6 * frame.plant_reach, distance);
    var level = (across.x - 0.5) * vec2f(0.72, select(0.72, -0.72, side == 7u)) * size + 0.5 + (random.xy - 0.5) * 0.3;
    if WAVES {
        level += across.y * gust(block, random.w * 0.32) * frame.downwind;
    }
    return vec3f(level.x, across.y * size, level.y);
}

fn unpack_tint(packed: u32) -> vec3f {
    let root = vec3f((vec3u(packed) >> vec3u(0u, 5u, 10u)) & vec3u(31u)) / 31.0;
    return root * root;
}

// Where a point of a chunk is in the atlas, whose samples lie on every second corner between voxels.
fn in_atlas(tile: vec2f, local: vec3f) -> vec2f {
    return (tile + 0.5 + clamp(local.xz, vec2f(0.0), vec2f(32.0)) * 0.5) * frame.atlas_texel;
}

// Whether a voxel is a step of a steep slope, and whether that is green and untouched too. Turf then hangs over the sides
// of grass and of soil, or the slope would be half earth.
fn steep_slope(tile: vec2f, voxel: vec3f) -> vec2<bool> {
    let place = in_atlas(tile, voxel + 0.5);
    let relief = textureSampleLevel(atlas, clamped, place, 1, 0.0);
    let ground = textureSampleLevel(atlas, clamped, place, 3, 0.0);
    let above = voxel.y + 1.0 - (relief.z * 255.0 - 96.0) * 0.5;
    let is_steep = length(relief.xy * 255.0 - 128.0) > 40.0 && above < 2.5 && above > -4.0;
    return vec2(is_steep, is_steep && relief.w > 0.9 && ground.g > 1.05 * max(ground.r, ground.b));
}

// The way in which a flowing liquid's picture moves over its top: towards its lower corners.
fn downhill(drops: u32) -> vec2f {
    let drop = vec4f((vec4u(drops) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u));
    return sign(vec2f(drop.y + drop.w - drop.x - drop.z, drop.z + drop.w - drop.x - drop.y));
}

fn expand(vertex: u32, chunk: Chunk) -> Face {
    let quad = quads[vertex >> 2u];
    let side = (quad.x >> 25u) & 7u;
    let is_model = has(quad.y, MODEL);
    let voxel = vec3f((vec3u(quad.x) >> vec3u(0u, 5u, 10u)) & vec3u(31u));
    var block = quad.y & 0xffffu;
    var hangs_over = chunk.voxel != 1.0;
    if DETAIL && !IS_CASTER {
        let slope = steep_slope(chunk.tile, voxel);
        hangs_over = hangs_over || (slope.x && !is_model);
        let is_dry_side = (side >> 1u) != 1u && !has(quad.y, WET | MODEL) && chunk.voxel >= 1.0;
        block = select(block, materials[block].turf, slope.y && is_dry_side);
    }
    let material = vec3u(materials[block].flags, materials[block].colour, materials[block].top);
    let creases = select(0u, (quad.w >> 13u) & 255u, is_model);
    let corner = corner_of(vertex, side, select(quad.y >> 16u, creases, creases != 0u));
    let across = vec2f(f32(corner & 1u), f32(corner >> 1u));
    let size = vec2f((vec2u(quad.x) >> vec2u(15u, 20u)) & vec2u(31u)) + 1.0;
    let axis = vec3f(vec3u(side >> 1u) == vec3u(0u, 1u, 2u));
    let width = vec3f(1.0 - axis.x, 0.0, axis.x);
    let height = vec3f(0.0, 1.0 - axis.y, axis.y);
    let outer = f32(~side & 1u);

    var face: Face;
    var flags = material.x | (quad.y & WET);
    var normal = axis * (outer * 2.0 - 1.0);
    // Along the face's width and height, and along its axis.
    let start = vec3f((vec3u(quad.w) >> vec3u(0u, 4u, 8u)) & vec3u(15u, 15u, 31u));
    let within = select(vec3f(across * size, outer), (start + vec3f(across * size, 0.0)) / 16.0, is_model);
    face.local = voxel + width * within.x + height * within.y + axis * within.z;
    let is_shifted = has(quad.y, SHIFTED);
    face.local.y += select(0.0, 1.0 - f32((quad.w >> (corner * 8u)) & 255u) / 128.0, is_shifted);
    let sunk = select(bitcast<f32>(quad.w), f32(quad.w >> 21u) / 8.0, is_model);
    face.water = select(frame.sea, chunk.corner.y + sunk * chunk.voxel, has(quad.y, SUNK));
    face.position = chunk.corner + face.local * chunk.voxel;
    face.uv = on_face(fract(chunk.wrapped) + face.local * chunk.voxel, side);
    var drawn = face.position;
    if CUT_OUT && side >= 6u {
        let distance = length(chunk.corner + voxel * chunk.voxel);
        face.local = voxel + plant_corner(across, side, chunk.wrapped + voxel, distance);
        face.position = chunk.corner + face.local * chunk.voxel;
        face.uv = vec2f(across.x, 1.0 - across.y) * 0.998 + 0.001;
        drawn = face.position;
        normal = vec3f(0.0, 1.0, 0.0);
        flags |= PLANT;
    } else if CUT_OUT && WAVES && has(flags, LEAFY) {
        // Leaves move within their faces, since moving the faces would open cracks between them.
        let sway = gust(chunk.wrapped + face.local * chunk.voxel, 0.0) * 0.7;
        face.uv -= on_face(vec3f(frame.downwind.x, -0.3, frame.downwind.y), side) * sway * min(frame.finest, 1.0);
    } else if has(flags, LIQUID) && !is_shifted {
        let drop = f32((quad.w >> (corner * 8u)) & 255u) / 8.0;
        let over_sea = (face.position.y - frame.sea) / chunk.voxel;
        let on_top = side == 2u || (side != 3u && corner >= 2u);
        // The voxel that straddles the sea's level ends there, so that every level has the same sheet.
        let is_sea = on_top && drop == 0.0 && over_sea > -0.51 && over_sea < 0.999;
        face.position.y = select(face.position.y - drop * chunk.voxel, frame.sea, is_sea);
        drawn = face.position;
        // A textured liquid creeps where it lies, and runs down its slopes and its sides.
        let over_top = select(vec2f(0.03125, 0.015625), 0.256 * downhill(quad.w), any(downhill(quad.w) != vec2f(0.0)));
        face.uv -= fract(frame.seconds * select(vec2f(0.0, 0.512), over_top, axis.y > 0.0) / 256.0) * 256.0;
    } else if material.z >> 24u != 0u && !has(flags, LIQUID) {
        // A sliver of a pixel, and more at a glancing angle, closes the cracks at T-junctions.
        let distance = length(drawn);
        let slant = max(abs(dot(drawn, axis)), 0.08 * distance) + 1e-20;
        let hair = min(0.012 * frame.pixel * distance * distance / slant, select(0.05, 0.006, is_model) * chunk.voxel);
        drawn += (width * (across.x * 2.0 - 1.0) + height * (across.y * 2.0 - 1.0)) * hair;
    }
    face.clip = project_jittered(drawn, false);
    // A little nearer, so that a model wins against the water around it where their faces lie in one plane.
    face.clip.z *= select(1.0, 1.0001, is_model);

    // A model's face has the light of its voxel's corners, as the cube's face would.
    let share = select(across, within.xy, is_model);
    let weights = vec2f(1.0 - share.x, share.x).xyxy * vec2f(1.0 - share.y, share.y).xxyy;
    let lights = vec4u(quad.z) >> vec4u(0u, 8u, 16u, 24u);
    let shades = vec4f((vec4u(quad.y) >> vec4u(16u, 18u, 20u, 22u)) & vec4u(3u));
    let occlusion = min(dot(shades, weights) + f32((creases >> (corner * 2u)) & 3u), 3.0);
    let sky = dot(vec4f(lights & vec4u(15u)), weights);
    let lamp = dot(vec4f((lights >> vec4u(4u)) & vec4u(15u)), weights);
    face.light = vec3f(sky, lamp, occlusion) / vec3f(15.0, 15.0, 3.0);
    face.across = across;
    face.normal = vec4f(normal, chunk.voxel);
    face.cell = vec4f(on_face(floor(chunk.wrapped), side), chunk.tile);
    let shows_top = side >= 6u || (has(flags, COVER) && hangs_over && side != 3u);
    if COLOURED_LIGHT {
        let own = quads[(vertex >> 2u) + chunk.tints.y];
        let pair = select(own.xy, own.zw, corner >= 2u);
        let tints = select(select(pair.x, pair.y, has(corner, 1u)), chunk.tints.x, chunk.tints.y == 0u);
        face.lamp = unpack_tint(tints);
        face.stain = unpack_tint(tints >> 15u);
    }
    if BOUNCE {
        let ground = textureSampleLevel(atlas, clamped, in_atlas(chunk.tile, face.local), 3, 0.0).rgb;
        face.ground = ground * ground * 0.42 + 0.025;
    }
    face.material = vec4u(flags, material.yz, materials[block].light);
    face.picture = picture_of(block, select(side, 2u, shows_top));
    return face;
}

// From the middle of a quad towards a point on it: 1 along each of its axes at a corner.
fn outwards_in_face(face: Face) -> vec3f {
    let axis = abs(face.normal.xyz);
    let out = face.across * 2.0 - 1.0;
    return vec3f(1.0 - axis.x, 0.0, axis.x) * out.x + vec3f(0.0, 1.0 - axis.y, axis.y) * out.y;
}

fn atlas_place(face: Face) -> vec2f {
    return in_atlas(face.cell.zw, face.local);
}

// Flood light exists only at the level of blocks and finer, so it gives way before their ring ends.
fn flood_share(face: Face, distance: f32) -> f32 {
    return select(0.0, ease(0.98 * frame.detail, 0.65 * frame.detail, distance), face.normal.w <= 1.0);
}

// Whether the lab's cut-away plane removes a point.
fn is_cut_away(position: vec3f) -> bool {
    return dot(position, frame.cut.xyz) > frame.cut.w;
}
