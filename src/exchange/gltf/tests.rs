//! Reads exports back, holding them to the rules of the glTF 2.0 specification that they could break.

use fastrand::Rng;
use glam::{Vec2, Vec3};
use serde_json::Value;

use super::{GlbError, GlbFile, MeshKind};
use crate::{
    model::Model,
    voxel::{Block, BlockSet, Side, Textures, VoxelPos},
    world::Site,
};

struct Triangle {
    material: Value,
    places: [Vec3; 3],
    normal: Vec3,
    /// Each corner's colour or texture coordinates.
    paint: [Vec<f32>; 3],
}

impl Triangle {
    fn area(&self) -> f32 {
        (self.places[1] - self.places[0]).cross(self.places[2] - self.places[0]).dot(self.normal) / 2.0
    }
}

fn triangles(model: &Model) -> Vec<Triangle> {
    triangles_of(model, MeshKind::Greedy)
}

fn triangles_of(model: &Model, kind: MeshKind) -> Vec<Triangle> {
    let mut file = Vec::new();
    GlbFile::new(model, Textures::built_in(), kind, "tëst", [1.0; 3], &|_| Ok(())).unwrap().write(&mut file).unwrap();
    let word = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap()) as usize;
    let (json, rest) = file[20..].split_at(word(12));
    assert_eq!([&file[..4], &file[16..20], &rest[4..8]], [b"glTF", b"JSON", b"BIN\0"]);
    assert_eq!([word(4), word(8), json.len() % 4, word(20 + json.len())], [2, file.len(), 0, rest.len() - 8]);
    let (document, buffer): (Value, _) = (serde_json::from_slice(json).unwrap(), &rest[8..]);
    assert_eq!(document["buffers"][0]["byteLength"], buffer.len());
    assert!(document.as_object().unwrap().values().all(|list| list.as_array().is_none_or(|list| !list.is_empty())));

    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let entry = |list: &str, index: &Value| document[list].get(number(index)).unwrap();
    let view = |owner: &Value| {
        let view = entry("bufferViews", &owner["bufferView"]);
        assert_eq!(number(&view["byteOffset"]) % 4, 0);
        &buffer[number(&view["byteOffset"])..][..number(&view["byteLength"])]
    };
    let array = |index: &Value| -> Vec<Vec<f32>> {
        let accessor = entry("accessors", index);
        let width = 1 + ["SCALAR", "VEC2", "VEC3"].iter().position(|&kind| accessor["type"] == kind).unwrap();
        let read = |&bytes| {
            if accessor["componentType"] == 5126 { f32::from_le_bytes(bytes) } else { u32::from_le_bytes(bytes) as f32 }
        };
        assert_eq!(view(accessor).len(), number(&accessor["count"]) * width * 4);
        view(accessor).as_chunks().0.chunks(width).map(|element| element.iter().map(read).collect()).collect()
    };
    let mut triangles = Vec::new();
    for primitive in document["meshes"][0]["primitives"].as_array().unwrap() {
        let attributes = &primitive["attributes"];
        let material = entry("materials", &primitive["material"]);
        let texture = material["pbrMetallicRoughness"].get("baseColorTexture");
        if let Some(texture) = texture.map(|texture| entry("textures", &texture["index"])) {
            assert_eq!(entry("samplers", &texture["sampler"])["wrapS"], 10497);
            let png = std::io::Cursor::new(view(entry("images", &texture["source"])));
            let mut texels = vec![0; 1024];
            png::Decoder::new(png).read_info().unwrap().next_frame(&mut texels).unwrap();
            let textures = Textures::built_in();
            let source = textures.0.iter().find(|source| material["name"] == source.name).unwrap();
            assert!(source.texels().iter().zip(texels.chunks(4)).all(|(ours, read)| ours[3] == 0 || ours == read));
        }
        let paint = array(&attributes[if texture.is_some() { "TEXCOORD_0" } else { "COLOR_0" }]);
        let [places, normals] = ["POSITION", "NORMAL"]
            .map(|name| Vec::from_iter(array(&attributes[name]).iter().map(|element| Vec3::from_slice(element))));
        assert!(places.len() == paint.len() && places.len() == normals.len());
        for (name, extreme) in [("min", Vec3::min as fn(_, _) -> _), ("max", Vec3::max)] {
            let stated: Vec3 =
                serde_json::from_value(entry("accessors", &attributes["POSITION"])[name].clone()).unwrap();
            assert_eq!(places.iter().copied().reduce(extreme), Some(stated));
        }
        for corners in array(&primitive["indices"]).as_chunks::<3>().0 {
            let corners = corners.each_ref().map(|index| index[0] as usize);
            let places = corners.map(|at| places[at]);
            let paint = corners.map(|at| paint[at].clone());
            triangles.push(Triangle { material: material.clone(), places, normal: normals[corners[0]], paint });
        }
    }
    assert!(triangles.iter().all(|triangle| triangle.normal.is_normalized() && triangle.area() > 0.0));
    triangles
}

#[test]
fn a_box_of_one_colour_is_twelve_triangles_one_unit_to_a_voxel_in_linear_colour() {
    let triangles = triangles(&Site::new().fill([-50; 3], [50; 3], "#ff8000").copy([-35, -3, 1], [34, 36, 33]));
    let places = || triangles.iter().flat_map(|triangle| triangle.places);
    assert_eq!(triangles.len(), 12);
    assert_eq!(
        [places().reduce(Vec3::min), places().reduce(Vec3::max)],
        [Some(Vec3::ZERO), Some(Vec3::new(70.0, 40.0, 33.0))]
    );
    let is_orange = |colour: &Vec<f32>| Vec3::from_slice(colour).abs_diff_eq(Vec3::new(1.0, 0.215_86, 0.0), 1e-5);
    assert!(triangles.iter().flat_map(|triangle| &triangle.paint).all(is_orange));
}

#[test]
fn the_mesh_is_closed_and_has_just_the_exposed_faces() {
    for seed in 0..6 {
        let mut site = Site::new();
        let mut random = Rng::with_seed(seed);
        for _ in 0..40 {
            let [a, b] = [0; 2].map(|_| [0; 3].map(|_| random.i64(-30..30)));
            site.fill(a, b, ["air", "air", "log", "#204060", "#604020"][random.usize(..5)]);
        }
        let from = [-25, -20, -19];
        let to = [20, 25, 21];
        let region = site.region(from, to);
        let triangles = triangles(&site.copy(from, to));
        let is_solid = |at| region.contains(at) && site.block(at) != Block::AIR;
        let solids = || region.iter().filter(|&at| is_solid(at));
        let exposed = solids().flat_map(|at| Side::ALL.map(|side| at.step(side))).filter(|&at| !is_solid(at)).count();
        assert_eq!(triangles.iter().map(Triangle::area).sum::<f32>(), exposed as f32);
        // By the divergence theorem, a closed surface gives its volume along each axis.
        let flux: Vec3 = triangles.iter().map(|triangle| triangle.places[0] * triangle.normal * triangle.area()).sum();
        assert_eq!(flux, Vec3::splat(solids().count() as f32));
    }
}

#[test]
fn textures_stand_upright_unmirrored_and_once_to_a_voxel() {
    let triangles = triangles(&Site::new().copy([0, -1, 0], [4, -1, 2]));
    for Triangle { material, places, normal, paint } in &triangles {
        assert_eq!(material["name"], ["dirt", "grass_side", "grass"][(normal.y + 1.0) as usize]);
        let moved = |corner: usize| {
            (places[corner] - places[0], Vec2::from_slice(&paint[corner]) - Vec2::from_slice(&paint[0]))
        };
        for (step, along) in [1, 2].map(moved).into_iter().filter(|_| normal.y == 0.0) {
            assert_eq!(along, Vec2::new(step.dot(Vec3::Y.cross(*normal)), -step.y));
        }
    }
    assert_eq!(triangles.len(), 12);
}

#[test]
fn every_block_exports_with_the_material_of_its_kind() {
    let site = Site::new();
    for (x, block) in
        (0..).step_by(2).zip(BlockSet::built_in().all().chain(BlockSet::built_in().kept("from_the_future")))
    {
        site.land.set(site.level, VoxelPos::new(x, 0, 0), block).unwrap();
    }
    let triangles = triangles(&site.copy([0; 3], [400, 0, 0]));
    let of = |name: &'static str| triangles.iter().filter(move |triangle| triangle.material["name"] == name);
    let modes = ["unknown", "leaves", "poppy", "glass", "water"]
        .map(|name| of(name).next().unwrap().material["alphaMode"].as_str());
    assert_eq!(modes, [None, Some("MASK"), Some("MASK"), Some("BLEND"), Some("BLEND")]);
    assert!(of("poppy").count() == 4 && of("lamp").all(|lamp| lamp.material["emissiveFactor"][0] == 1.0));
    assert!(of("water").any(|water| water.normal == Vec3::Y && water.places[0].y == 0.375));
}

/// How many edges are not run along equally often in both directions. A closed mesh with no T-junctions has none.
fn unmatched_edges(triangles: &[Triangle]) -> usize {
    let mut balance = std::collections::BTreeMap::<_, i32>::new();
    for triangle in triangles {
        let corners = triangle.places.map(|place| place.to_array().map(f32::to_bits));
        for (from, to) in [0, 1, 2].map(|corner| (corners[corner], corners[(corner + 1) % 3])) {
            *balance.entry((from.min(to), from.max(to))).or_default() += if from < to { 1 } else { -1 };
        }
    }
    balance.values().filter(|&&balance| balance != 0).count()
}

#[test]
fn a_watertight_mesh_shares_every_edge_evenly_and_encloses_just_the_solid_blocks() {
    const BLOCKS: [&str; 9] = ["air", "air", "log", "#204060", "glass", "leaves", "water", "flowing_water_3", "poppy"];
    for seed in 0..6 {
        let mut site = Site::new();
        let mut random = Rng::with_seed(seed);
        for round in 0..200 {
            let corner = [0; 3].map(|_| random.i64(-25..20));
            let reach = if round < 30 { 30 } else { 3 };
            site.fill(corner, corner.map(|at| at + random.i64(0..reach)), BLOCKS[random.usize(..BLOCKS.len())]);
        }
        let region = site.region([-25, -20, -19], [20, 25, 21]);
        let model = site.copy(region.min.coordinates(), region.max.coordinates());
        assert!(unmatched_edges(&triangles(&model)) > 0, "the greedy mesh has T-junctions to remove");
        let triangles = triangles_of(&model, MeshKind::Watertight);
        assert_eq!(unmatched_edges(&triangles), 0);

        let is_solid = |at| region.contains(at) && site.block(at).is_solid();
        let solids = || region.iter().filter(|&at| is_solid(at));
        let exposed = solids().flat_map(|at| Side::ALL.map(|side| at.step(side))).filter(|&at| !is_solid(at)).count();
        assert_eq!(triangles.iter().map(Triangle::area).sum::<f32>(), exposed as f32);
        let flux: Vec3 = triangles.iter().map(|triangle| triangle.places[0] * triangle.normal * triangle.area()).sum();
        assert_eq!(flux, Vec3::splat(solids().count() as f32));
        assert!(triangles.len() < exposed, "faces are still merged");
        for Triangle { places, paint, .. } in triangles.iter().filter(|triangle| triangle.paint[0].len() == 2) {
            let across_texture = Vec2::from_slice(&paint[1]) - Vec2::from_slice(&paint[0]);
            assert_eq!(across_texture.length_squared(), places[1].distance_squared(places[0]));
        }
    }
}

#[test]
fn a_watertight_mesh_of_only_water_is_refused() {
    let model = Site::new().fill([0; 3], [3; 3], "water").copy([0; 3], [3; 3]);
    assert!(matches!(
        GlbFile::new(&model, Textures::built_in(), MeshKind::Watertight, "", [1.0; 3], &|_| Ok(())),
        Err(GlbError::NothingSolid)
    ));
}

#[test]
fn shapes_and_carving_are_exported_as_they_are_and_the_watertight_skin_holds_their_volume() {
    let mut site = Site::new();
    site.fill([30, 0, 0], [33, 0, 0], "bricks").put([31, 1, 0], "planks_stairs").put([32, 1, 0], "#204060_fence");
    site.put([33, 1, 0], "glass").chisel([30, 0, 0], [0; 3], 4, "air").chisel([30, 2, 0], [3; 3], 1, "gold");
    let model = site.copy([0, 0, 0], [33, 2, 0]);
    let skin = triangles_of(&model, MeshKind::Watertight);
    let volume: f32 = skin.iter().map(|it| it.area() * it.normal.y * it.places[0].y).sum();
    assert_eq!((volume * 4096.0).round(), (5 * 4096 - 64 + 1 + 3072 + 256 + 72) as f32);
    let mut edges = std::collections::HashMap::new();
    for corners in skin.iter().map(|triangle| triangle.places.map(|place| (place * 16.0).as_ivec3().to_array())) {
        for (from, to) in [0, 1, 2].map(|index| (corners[index], corners[(index + 1) % 3])) {
            *edges.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
        }
    }
    assert!(edges.values().all(|&balance| balance == 0));

    let gold: Vec<_> = triangles(&model).into_iter().filter(|triangle| triangle.material["name"] == "gold").collect();
    let lowest = gold.iter().flat_map(|triangle| triangle.places).reduce(Vec3::min);
    assert_eq!((gold.len(), lowest), (12, Some(Vec3::new(30.0, 2.0, 0.0) + 3.0 / 16.0)));
    assert!(gold.iter().flat_map(|triangle| triangle.paint.concat()).all(|uv| [3.0, 4.0].contains(&(uv.abs() * 16.0))));
}
