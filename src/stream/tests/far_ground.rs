//! Far land and water stand at their true heights.

use glam::{DVec2, Vec3Swizzles};

use super::*;
use crate::{
    mesh::Quad,
    stream::chunk_builder::ChunkBuilder,
    terrain::erosion_tests::{mountain_lake, terra},
};

/// The height at which a coarse level draws the top of some group at a place, in blocks.
fn drawn_top(
    builder: &ChunkBuilder,
    meshes: &mut FxHashMap<ChunkKey, Option<Arc<ChunkMesh>>>,
    level: Level,
    at: DVec2,
    group: Group,
) -> f64 {
    let voxel = WorldPos(DVec3::new(at.x, 0.0, at.y)).voxel(level);
    let heights = builder.land.generator().heights(voxel.chunk(level));
    let [bottom, top] = [heights.floor, heights.top].map(|y| (y / voxel.chunk(level).width()).floor() as i64);
    let mut highest = f64::NEG_INFINITY;
    for y in bottom..=top {
        let mut key = voxel.chunk(level);
        key.pos.0.y = y;
        let Some(mesh) =
            meshes.entry(key).or_insert_with(|| builder.build(key, builder.settings(level, Level::BLOCK)).mesh)
        else {
            continue;
        };
        let [x, _, z] = (voxel.0 - key.origin().0).to_array().map(|along| along as usize);
        for quad in mesh.group(group).iter().filter(|quad| quad.side() == Some(Side::Up)) {
            let [left, y, back] = quad.voxel();
            let [width, depth] = quad.size();
            if (left..left + width).contains(&x) && (back..back + depth).contains(&z) {
                let shift =
                    if quad.surface & Quad::SHIFTED != 0 { 1.0 - f64::from(quad.drop & 255) / 128.0 } else { 0.0 };
                highest = highest.max(key.corner().0.y + (y as f64 + 1.0 + shift) * level.voxel_size());
            }
        }
    }
    highest
}

fn bare(name: &str) -> ChunkBuilder {
    let mut recipe = Recipe::built_in(name).unwrap();
    recipe.features.clear();
    recipe.density.clear();
    ChunkBuilder::new(land_from(&recipe, Arc::default()), 0, false)
}

#[test]
fn far_ground_is_drawn_within_a_step_of_its_height_and_not_as_plates() {
    let builder = bare("earth");
    let mut meshes = FxHashMap::default();
    for level in [5, 7, 9].map(|level| Level::new(level).unwrap()) {
        let [x, z] = crate::terrain::centres(&[[-30, -30]], 60, level.voxel_size());
        let ground = builder.land.generator().survey(level, &x, &z).height;
        let dry: Vec<_> = (0..x.len()).filter(|&index| ground[index] > 1.0).collect();
        let error = |&index: &usize| {
            (drawn_top(&builder, &mut meshes, level, DVec2::new(x[index], z[index]), Group::Opaque(Side::Up))
                - ground[index])
                .abs()
        };
        let wrong = dry.iter().map(error).filter(|&error| error > 8.01f64.max(level.voxel_size() / 31.0)).count();
        // The mouths of caves are left as their voxels have them.
        assert!(dry.len() > 500 && wrong * 100 <= dry.len(), "{level:?}: {wrong} of {}", dry.len());
    }
}

/// The skyline of land from 1,500 to 65,536 blocks away, at 720 rows and 70°, against that of the finest lattice.
#[test]
fn the_far_skyline_is_within_one_and_a_half_pixels_of_the_true_one() {
    const PIXELS_PER_SLOPE: f64 = 514.0;
    const RAYS: u32 = 120;
    for name in ["earth", "terra"] {
        let builder = bare(name);
        let mut meshes = FxHashMap::default();
        let mut errors = Vec::new();
        let generator = builder.land.generator();
        let eye = DVec3::Y * (generator.survey(Level::BLOCK, &[0.0], &[0.0]).height[0].max(0.0) + 50.0);
        for ray in 0..RAYS {
            let direction = DVec2::from_angle(std::f64::consts::TAU * f64::from(ray) / f64::from(RAYS) + 0.01);
            let pixels = |at: DVec2, height: f64| (height.max(0.0) - eye.y) / at.length() * PIXELS_PER_SLOPE;
            let distances = std::iter::successors(Some(1500.0f64), |last| Some(last * 1.002));
            let mut drawn = |at: DVec2| {
                let is_shown = |level: &Level| {
                    let key = WorldPos(at.extend(eye.y).xzy()).voxel(*level).chunk(*level);
                    key.distance(WorldPos(eye)) >= View::DETAIL * level.voxel_size() / 2.0
                };
                let level = Level::BLOCK.up_to(Level::MAX).rev().find(is_shown).unwrap();
                (at, pixels(at, drawn_top(&builder, &mut meshes, level, at, Group::Opaque(Side::Up))))
            };
            let line: Vec<_> = distances.take_while(|&at| at < 65_536.0).map(|at| drawn(direction * at)).collect();
            let drawn_line = line.iter().map(|point| point.1).fold(f64::MIN, f64::max);
            // Land that is drawn far under the skyline is not worth the finest lattice.
            let (x, z): (Vec<_>, Vec<_>) =
                line.iter().filter(|point| point.1 > drawn_line - 6.0).map(|point| (point.0.x, point.0.y)).unzip();
            let truth = generator.survey(Level::BLOCK.offset(3), &x, &z).height;
            let true_line =
                (0..x.len()).map(|index| pixels(DVec2::new(x[index], z[index]), truth[index])).fold(f64::MIN, f64::max);
            errors.push(drawn_line - true_line);
        }
        let mean = errors.iter().map(|error| error.abs()).sum::<f64>() / f64::from(RAYS);
        println!("{name}: {mean:.2} pixels, {:.2} with their signs", errors.iter().sum::<f64>() / f64::from(RAYS));
        assert!(mean < 1.5, "{name}");
    }
}

#[test]
fn a_mountain_lake_has_one_level_from_any_distance_and_its_bed_knows_it() {
    let generator = terra(1);
    let shore = mountain_lake(&generator);
    let surface = generator.waterway(shore).unwrap().level;
    let builder = ChunkBuilder::new(Arc::new(Land::new(Arc::new(generator), Arc::default())), 0, false);
    let mut meshes = FxHashMap::default();
    for level in (0..=5).map(|level| Level::BLOCK.offset(level)) {
        let at = shore.centre(Level::BLOCK).0.xz() - DVec2::X * 48.0;
        let drawn = drawn_top(&builder, &mut meshes, level, at, Group::Liquid);
        assert!((drawn - surface).abs() <= level.voxel_size() / 128.0, "{level:?}: {drawn} for {surface}");
    }
    let sunk =
        meshes.iter().flat_map(|(key, mesh)| mesh.iter().flat_map(|mesh| &mesh.quads).map(move |quad| (key, quad)));
    let levels = sunk
        .filter(|(_, quad)| quad.surface & Quad::SUNK != 0)
        .map(|(key, quad)| key.corner().0.y + f64::from(f32::from_bits(quad.drop)) * key.level.voxel_size());
    assert!(levels.filter(|&level| level == surface).count() > 100);
}
