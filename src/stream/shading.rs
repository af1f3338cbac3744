//! The tint, relief and water of the land under a chunk, packed for the renderer.

use glam::DVec3;

use crate::{
    mesh::{ChunkMesh, Quad, SHADING_EDGE, Shading},
    terrain::Relief,
    voxel::ChunkKey,
    world::Land,
};

/// The colour of the light that water throws back.
const WATER: [u8; 3] = [56, 104, 128];

/// With `biome_colours`, the tint is each biome's colour on the map.
pub fn shading(land: &Land, key: ChunkKey, relief: &[Relief], biome_colours: bool) -> Shading {
    let generator = land.generator();
    let edited = land.edited_columns(key);
    let sea_level = generator.recipe().sea_height().unwrap_or(f64::NEG_INFINITY);
    let byte = |value: f64| (value + 0.5) as u8;
    let mut shading = Shading::default();
    for (index, point) in relief.iter().enumerate() {
        let tint = if biome_colours { point.biome_colour } else { point.tint };
        let [r, g, b] = tint.map(|factor| byte(f64::from(factor) * 128.0));
        let depth = if point.water > point.height { point.water - point.height } else { 0.0 };
        shading.tint[index] = [r, g, b, byte(255.0 * (depth / 64.0).sqrt())];
        let [r, g, b] =
            if depth > 0.0 { WATER } else { point.biome_colour.map(|share| byte(f64::from(share) * 255.0)) };
        shading.ground[index] = [r, g, b, 0];
        let [east, south] = point.current.map(|speed| byte(128.0 + 32.0 * f64::from(speed)));
        let is_fresh = point.water > sea_level;
        shading.water[index] = [east, south, byte(255.0 * f64::from(point.foam)), 255 * u8::from(is_fresh)];

        // A point lies between padded columns 2i and 2i + 1, and is blended into one more on each side.
        let x = index % SHADING_EDGE * 2;
        let z = index / SHADING_EDGE * 2;
        let rows = edited[z.saturating_sub(1)..(z + 3).min(edited.len())].iter().fold(0, |all, row| all | row);
        if point.height.is_finite() {
            let normal = DVec3::new(-point.slope[0], 1.0, -point.slope[1]).normalize();
            let height = (point.height - key.corner().0.y) / key.level.voxel_size();
            let holds = if (rows << 1) >> x & 0b1111 == 0 { 255 } else { 0 };
            let [normal_x, normal_z] = [normal.x, normal.z].map(|part| byte(128.0 + 127.0 * part));
            shading.relief[index] = [normal_x, normal_z, byte(96.0 + 2.0 * height), holds];
        }
    }
    shading
}

/// Tells each face under a river or lake how high the surface is, so that it is shaded by its depth.
pub fn mark_sunk(mesh: &mut ChunkMesh, land: &Land, key: ChunkKey, relief: &[Relief]) {
    let sea_level = land.generator().recipe().sea_height().unwrap_or(f64::NEG_INFINITY);
    if relief.iter().all(|point| point.water <= sea_level) {
        return;
    }
    for quad in mesh.quads.iter_mut().filter(|quad| !quad.block().is_liquid() && quad.surface & Quad::WET != 0) {
        let [x, _, z] = quad.voxel().map(|along| along.div_ceil(2));
        let level = relief[z * SHADING_EDGE + x].water;
        if level > sea_level {
            quad.sink(((level - key.corner().0.y) / key.level.voxel_size()) as f32);
        }
    }
}
