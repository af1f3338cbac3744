// What every shader knows about the frame. Positions are in blocks, relative to the eye; colours are linear.

// Pipeline constants rather than branches: a software renderer pays for both sides of a branch.
override SHADOWS: bool;
override FAR_SHADOWS: bool;
override CLOUDS: bool;
override WAVES: bool;
override REFLECTIONS: bool;
override DETAIL: bool;
override SMOOTHS: bool;
override FINE_CLOUDS: bool;
override BLOOM: bool;
override COLOURED_LIGHT: bool;
override FAR_LAMPS: bool;
override BOUNCE: bool;
override GLOSS: bool;
override LENS_BLUR: bool;
// Whether the scene is drawn in high dynamic range, and meets the tone curve only in the last pass.
override HDR: bool;
// Whether the target holds sRGB numbers, but does not make them itself.
override ENCODES: bool;
// Whether the finest level on show is not the ordinary block.
override SCALED: bool;
override INSPECT: bool;
override CUT_OUT: bool;
// Whether the chunk reaches out to where the atlas takes over the shading.
override FAR: bool;
// Whether it is a dry day without fog, and the eye is in the air with no light of its own. It changes no pixel.
override FAIR_DAY: bool;

// One shadow map. A cascade that is not in use is all 0.
struct Cascade {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    radius: f32,
    layer: f32,
}

// `Uniforms` in src/render/uniforms.rs describes the fields.
struct Frame {
    right: vec3f, lens_x: f32,
    up: vec3f, lens_y: f32,
    forward: vec3f, near: f32,
    sun: vec3f, night: f32,
    light: vec3f, seconds: f32,
    direct: vec3f, ambient: f32,
    skylight: vec3f, distance: f32,
    zenith: vec3f, detail: f32,
    horizon: vec3f, finest: f32,
    glow: vec3f, body: f32,
    wrapped: vec3f, sea: f32,
    cloud_light: vec3f, cloud_base: f32,
    fog_colour: vec3f, fog: f32,
    molten: vec3f, murk: f32,
    showers: array<vec4f, 3>,
    cloud: f32, wet: f32, wind: f32, mist: f32,
    fog_above: vec2f, downwind: vec2f,
    cascades: array<Cascade, 6>,
    cut: vec4f,
    cloud_offset: vec2f, size: vec2f,
    eye_light: vec2f, sky_shown: f32, head_lamp: f32,
    water_above: f32, pixel: f32, inspect: u32, altitude: f32,
    atlas_texel: vec2f, plant_reach: f32, haze: f32,
    eye_lamp: vec3f, exposure: f32,
    hand_light: vec3f, dazzle: f32,
    lamp_centre: vec3f, lamp_share: f32,
    lamp_origin: vec2f, cloud_depth: f32, cloud_cover: f32,
    last_view: array<vec4f, 3>,
    jitter: vec2f, kept: f32, phase: f32,
    cloud_size: vec2f, moon: vec2f,
    still: f32, stained: f32, room: f32,
}

struct Material {
    pictures: array<u32, 6>,
    flags: u32,
    colour: u32,
    top: u32,
    turf: u32,
    light: u32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage, read> materials: array<Material>;
@group(0) @binding(2) var pictures: texture_2d_array<f32>;
@group(0) @binding(3) var atlas: texture_2d_array<f32>;
@group(0) @binding(4) var noise: texture_2d<f32>;
@group(0) @binding(5) var picture_sampler: sampler;
@group(0) @binding(6) var clamped: sampler;
@group(0) @binding(7) var tiled: sampler;
@group(0) @binding(8) var puffs: texture_3d<f32>;
@group(0) @binding(9) var lamp_map: texture_2d_array<f32>;
@group(0) @binding(10) var room: texture_2d_array<f32>;

// The flags of a material.
const ROCK = 1u;
const SHINY = 2u;
const METAL = 4u;
const GREEN = 8u;
const CLEAR = 16u;
const TINTED = 1u << 16u;
const TURNS = 1u << 17u;
const COVER = 1u << 18u;
const LEAFY = 1u << 19u;
const ORE = 1u << 20u;
const LIQUID = 1u << 21u;
const GLOWS = 1u << 22u;
const FLOWS = 1u << 23u;
// Set by the vertex shader.
const WET = 1u << 24u;
const PLANT = 1u << 25u;
// The bits of a quad that give its last word another meaning.
const SHIFTED = 1u << 25u;
const SUNK = 1u << 26u;
const MODEL = 1u << 27u;

// A value of the frame that is 0 on a fair day, so that all that depends on it is compiled away then.
fn unless_fair(value: f32) -> f32 {
    return select(value, 0.0, FAIR_DAY);
}

fn has(flags: u32, flag: u32) -> bool {
    return (flags & flag) != 0u;
}

// Where a face's picture is, from the word that picture_atlas.rs packs: its corner and its width as shares of a page, and
// its page plus a 512th for each of its texels.
fn picture_of(block: u32, side: u32) -> vec4f {
    let parts = (vec4u(materials[block].pictures[side]) >> vec4u(0u, 11u, 22u, 25u)) & vec4u(2047u, 2047u, 7u, 7u);
    let texels = f32(16u << parts.z);
    let page = f32(materials[block].pictures[side] >> 28u);
    return vec4f(vec3f(vec2f(parts.xy), texels) / f32(32u << parts.w), page + texels / 512.0);
}

fn texels_of(picture: vec4f) -> f32 {
    return fract(picture.w) * 512.0;
}

// `mip` must not be past the one at which the picture is a single texel.
fn read_picture(picture: vec4f, uv: vec2f, mip: f32) -> vec4f {
    return textureSampleLevel(pictures, picture_sampler, picture.xy + uv * picture.z, i32(picture.w), mip);
}

// Colours are packed as their square roots, which spends the bits where the eye wants them.
fn unpack_colour(packed: u32) -> vec3f {
    let root = unpack4x8unorm(packed).rgb;
    return root * root;
}

// Reverse Z with no far plane.
fn project(position: vec3f) -> vec4f {
    let across = vec2f(dot(position, frame.right) * frame.lens_x, dot(position, frame.up) * frame.lens_y);
    return vec4f(across, frame.near, dot(position, frame.forward));
}

// Anti-aliasing draws each frame a little to one side. What moves is not blended, and would only tremble, so it is left
// in place unless the picture is a still one.
fn project_jittered(position: vec3f, moves: bool) -> vec4f {
    let clip = project(position);
    return select(clip, clip + vec4f(frame.jitter * clip.w * select(1.0, frame.still, moves), 0.0, 0.0), SMOOTHS);
}

// The ray through a place on the screen, given from 0 to 1. It goes one block forward.
fn ray_through(uv: vec2f) -> vec3f {
    return frame.forward + frame.right * (uv.x * 2.0 - 1.0) / frame.lens_x + frame.up * (1.0 - uv.y * 2.0) / frame.lens_y;
}

// Two triangles, as corners from 0 to 1.
fn square_corner(index: u32) -> vec2f {
    return vec2f(f32((0x16u >> index) & 1u), f32((0x34u >> index) & 1u));
}

// A corner of a cube of width 1 around the origin, and how its face lies.
struct CubeCorner {
    place: vec3f,
    outwards: vec3f,
    right: vec3f,
    up: vec3f,
}

// `index` goes from 0 to 35.
fn cube_corner(index: u32) -> CubeCorner {
    let side = index / 6u;
    let corner = square_corner(index % 6u);
    let outwards = vec3f(vec3u(side >> 1u) == vec3u(0u, 1u, 2u)) * select(1.0, -1.0, has(side, 1u));
    let up = select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, -1.0), outwards.y != 0.0);
    let right = cross(up, outwards);
    return CubeCorner(outwards * 0.5 + right * (corner.x - 0.5) + up * (corner.y - 0.5), outwards, right, up);
}

fn hash(cell: vec2i) -> u32 {
    var bits = (u32(cell.x) * 0x9e3779b1u) ^ (u32(cell.y) * 0x85ebca77u);
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    return bits ^ (bits >> 13u);
}

// Like `smoothstep`, but the edges may be in either order.
fn ease(start: f32, end: f32, value: f32) -> f32 {
    let t = saturate((value - start) / (end - start));
    return t * t * (3.0 - 2.0 * t);
}

// `pow` goes through a logarithm, so WGSL does not define it at 0.
fn eighth_power(value: f32) -> f32 {
    let square = value * value;
    let fourth = square * square;
    return fourth * fourth;
}

fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

// Nearly linear below mid grey, so that blending after it stays sound, with a slight toe and a long shoulder.
fn tone_curve(colour: vec3f) -> vec3f {
    let toned = colour * inverseSqrt(0.85 + colour * colour);
    return toned * (0.72 + toned * (0.78 - 0.5 * toned));
}

// Light as the scene's target holds it.
fn exposed(light: vec3f) -> vec3f {
    let seen = light * frame.exposure;
    return select(tone_curve(seen), min(seen, vec3f(64.0)), HDR);
}

// Half a step of noise keeps a gradient from banding.
fn dithered(colour: vec3f, pixel: vec2f) -> vec3f {
    return colour + (fract(dot(pixel, vec2f(0.7548777, 0.5698403))) - 0.5) * 0.008 * sqrt(colour);
}

// From 0 to 1, evenly spread over neighbouring pixels and over frames.
fn scatter(pixel: vec2f) -> f32 {
    return fract(52.982918 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))) + frame.phase);
}

// A point in a shadow cascade's clip space. Depth grows towards the light, and spans eight radii.
fn in_cascade(position: vec3f, cascade: Cascade) -> vec3f {
    let point = vec4f(position, 1.0);
    return vec3f(dot(point, cascade.x), dot(point, cascade.y), dot(point, cascade.z));
}
