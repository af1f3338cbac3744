use glam::IVec3;
use rustc_hash::FxHashMap;

use super::{PLAIN, TestChunks, block, cube, normal};
use crate::{
    mesh::{ChunkMesh, Group, Light, Mesher, Quad, Style},
    voxel::{Block, BlockSet, ChunkKey, Draw, Level, Side, Surface},
};

/// The group, surface, light and drop of each 1×1 face, by its voxel and direction.
type FoundFaces = FxHashMap<(IVec3, usize), (Group, [u32; 3])>;

fn groups() -> impl Iterator<Item = Group> {
    let sided = [Group::Opaque, Group::Cap, Group::CutOut].into_iter().flat_map(|group| Side::ALL.map(group));
    sided.chain([Group::Plant, Group::Liquid, Group::Translucent])
}

/// Cuts quads back into faces, and checks that none overlap and that none stretches a gradient.
fn unmerged(mesh: &ChunkMesh) -> FoundFaces {
    let mut faces = FoundFaces::default();
    for (group, quad) in groups().flat_map(|group| mesh.group(group).iter().map(move |quad| (group, quad))) {
        let [width, height] = quad.size();
        let [u, v] = quad.side().map_or([0, 1], Side::plane);
        let corner =
            |i: u32| (quad.surface >> (16 + 2 * i) & 3, quad.light >> (8 * i) & 255, quad.drop >> (8 * i) & 255);
        assert!(width == 1 || (corner(0) == corner(1) && corner(2) == corner(3)));
        assert!(height == 1 || (corner(0) == corner(2) && corner(1) == corner(3)));
        for i in 0..width * height {
            let mut voxel = quad.voxel();
            voxel[u] += i % width;
            voxel[v] += i / width;
            let key = (voxel.map(|at| at as i32).into(), (quad.shape >> 25) as usize);
            assert_eq!(faces.insert(key, (group, [quad.surface, quad.light, quad.drop])), None);
        }
    }
    faces
}

fn draw(block: Block, level: Level) -> Draw {
    if block.draw() == Draw::CutOut && level != Level::BLOCK { Draw::Opaque } else { block.draw() }
}

/// How full a voxel is of liquid, in eighths.
fn fill(scene: &TestChunks, at: IVec3) -> u32 {
    match (scene.get(at).is_liquid(), scene.get(at).kind().flow) {
        (false, _) => 0,
        (true, flow) if flow == 0 || scene.get(at + IVec3::Y).is_liquid() => 8,
        (true, flow) => flow.into(),
    }
}

fn naive_face(scene: &TestChunks, style: Style, at: IVec3, side: Side) -> [u32; 3] {
    let own = scene.get(at);
    let front = at + normal(side);
    let mut face = [own.id() as u32 | if scene.get(front).is_liquid() { Quad::WET } else { 0 }, 0, 0];
    let [u, v] = side.plane().map(|axis| IVec3::AXES[axis]);
    for corner in 0..4 {
        let du = u * (corner % 2 * 2 - 1);
        let dv = v * (corner / 2 * 2 - 1);
        let around = [front + du, front + dv, front + du + dv];
        let [a, b, c] = around.map(|at| u32::from(matches!(scene.get(at).draw(), Draw::Opaque | Draw::CutOut)));
        if style.occlusion && !own.is_liquid() {
            face[0] |= (if a + b == 2 { 3 } else { a + b + c }) << (16 + 2 * corner);
        }
        let [a, b, c] = around.map(|at| !scene.get(at).is_opaque());
        let open = [(front, !scene.get(front).is_opaque()), (around[0], a), (around[1], b), (around[2], c && (a || b))];
        let light = style.light.map_or(15, |light| {
            let lights: Vec<_> = open.iter().filter(|open| open.1).map(|open| light.at(open.0.into())).collect();
            let mean = |part: fn(&(u8, u8)) -> u8| {
                (f64::from(lights.iter().map(part).sum::<u8>()) / lights.len() as f64).round()
            };
            mean(|light| light.0) as u32 | (mean(|light| light.1) as u32) << 4
        });
        face[1] |= light << (8 * corner);
        let point = at + normal(side).max(IVec3::ZERO) + du.max(IVec3::ZERO) + dv.max(IVec3::ZERO);
        if own.is_liquid() && point.y > at.y {
            let heights = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, z)| fill(scene, point - IVec3::new(x, 1, z)));
            face[2] |= (8 - heights.into_iter().max().unwrap()) << (8 * corner);
        }
    }
    if scene.get(front).is_opaque() {
        // Water under a ceiling has the light of the water itself.
        face[1] = style.light.map_or(Quad::DAYLIGHT, |light| light.flat(at.into()));
    }
    face
}

fn naive(scene: &TestChunks, style: Style) -> FoundFaces {
    let mut faces = FoundFaces::default();
    for at in cube(0, 31) {
        let own = scene.get(at);
        for side in Side::ALL {
            let other = scene.get(at + normal(side));
            let group = match (draw(own, style.level), draw(other, style.level)) {
                (Draw::Liquid, Draw::Opaque) if side == Side::Up && fill(scene, at) < 8 => Group::Liquid,
                (Draw::Invisible | Draw::Plant, _) | (_, Draw::Opaque) => continue,
                (Draw::Translucent, _) if own != other => Group::Translucent,
                (Draw::Liquid, Draw::Liquid) if !own.is_water() && !own.mixes_with(other) => Group::Liquid,
                (own, other) if own == other => continue,
                (Draw::Liquid, _) => Group::Liquid,
                (Draw::CutOut, _) => Group::CutOut(side),
                _ => Group::Opaque(side),
            };
            let group =
                if own.is_liquid() && own.kind().surface == Surface::Opaque { Group::Opaque(side) } else { group };
            faces.insert((at, side as usize), (group, naive_face(scene, style, at, side)));
        }
        if own.draw() == Draw::Plant && scene.get(at - IVec3::Y).draw() != Draw::Plant {
            let (sky, lamp) = style.light.map_or((15, 0), |light| light.at(at.into()));
            let face = [own.id() as u32, u32::from_le_bytes([sky | lamp << 4; 4]), 0];
            faces.extend([6, 7].map(|way| ((at, way), (Group::Plant, face))));
        }
    }
    faces
}

fn assert_same(found: &FoundFaces, expected: &FoundFaces) {
    for (place, face) in expected {
        assert_eq!(found.get(place), Some(face), "at {place:?}");
    }
    assert_eq!(found.len(), expected.len());
}

#[test]
fn quads_cover_exactly_the_faces_of_a_six_neighbour_check_with_the_same_occlusion_and_light() {
    let mut mesher = Mesher::default();
    for seed in 0..16 {
        let scene = TestChunks::random(seed);
        let padded = scene.padded();
        let light = scene.light();
        let far = Style { level: Level::MAX, occlusion: seed % 2 == 0, ..PLAIN };
        for style in [Style { light: Some(&light), ..PLAIN }, far] {
            assert_same(&unmerged(&mesher.mesh(&padded, style)), &naive(&scene, style));
        }
    }
}

#[test]
fn a_jumble_of_every_block_meshes_like_the_naive_check() {
    let mut random = fastrand::Rng::with_seed(5);
    let blocks = BlockSet::built_in().all().collect::<Vec<_>>();
    let scene = TestChunks::new(|_| blocks[random.usize(..blocks.len())]);
    let light = scene.light();
    let style = Style { light: Some(&light), ..PLAIN };
    assert_same(&unmerged(&scene.mesh(style)), &naive(&scene, style));
}

#[test]
fn a_checkerboard_shows_every_face() {
    let stone = block("stone");
    let scene = TestChunks::new(|at| if at.element_sum() % 2 == 0 { stone } else { Block::AIR });
    let mesh = scene.mesh(Style { caps: true, ..PLAIN });
    assert_eq!(mesh.quads.len(), 32 * 32 * 32 / 2 * 6);
    assert_same(&unmerged(&mesh), &naive(&scene, PLAIN));
}

#[test]
fn a_flat_sea_over_a_flat_floor_is_two_quads() {
    let sand = block("sand");
    let water = block("water");
    let mesh =
        TestChunks::new(|at| [sand, water, Block::AIR][usize::from(at.y > 4) + usize::from(at.y > 9)]).mesh(PLAIN);
    let quads: Vec<_> =
        mesh.quads.iter().map(|quad| (quad.block(), quad.size(), quad.surface & Quad::WET != 0)).collect();
    assert_eq!(quads, [(sand, [32, 32], true), (water, [32, 32], false)]);
}

#[test]
fn caps_cover_exactly_the_hidden_border_and_keep_their_blocks_near_the_surface() {
    let mut near_the_surface = 0;
    for seed in 20..30 {
        let scene = TestChunks::random(seed);
        let light = scene.light();
        let mut caps = unmerged(&scene.mesh(Style { caps: true, light: Some(&light), ..PLAIN }));
        caps.retain(|_, face| matches!(face.0, Group::Cap(_)));
        for (at, side) in cube(0, 31).flat_map(|at| Side::ALL.map(|side| (at, side))) {
            let beyond = at + normal(side);
            if !(0..32).contains(&beyond[side.axis()]) && scene.get(at).is_opaque() && scene.get(beyond).is_opaque() {
                let (group, [surface, cap_light, _]) = caps.remove(&(at, side as usize)).unwrap();
                assert!(group == Group::Cap(side) && surface >> 16 == 0 && Block::from_id(surface as u16).is_opaque());
                let open =
                    [1, 2].map(|up| at + IVec3::Y * up).into_iter().find(|&at| at.y < 33 && !scene.get(at).is_opaque());
                if let Some(open) = open.filter(|_| side.axis() != 1) {
                    assert_eq!((surface as usize, cap_light), (scene.get(at).id(), light.flat(open.into())));
                    near_the_surface += 1;
                }
            }
        }
        assert!(caps.is_empty());
    }
    assert!(near_the_surface > 100);
}

#[test]
fn a_buried_chunk_has_six_caps_and_no_faces() {
    let stone = block("stone");
    let mesh = TestChunks::new(|_| stone).mesh(Style { caps: true, ..PLAIN });
    assert!(mesh == ChunkMesh::solid(stone) && mesh.quads.len() == 6 && !mesh.has_faces());
    assert!(ChunkMesh::solid(block("water")).quads.is_empty());
    assert!(TestChunks::new(|at| if at.y < 32 { stone } else { Block::AIR }).mesh(PLAIN).has_faces());
}

/// The light at each lattice point of the upward faces.
fn floor_light(mesh: &ChunkMesh) -> FxHashMap<IVec3, u8> {
    let mut points = FxHashMap::default();
    for ((at, _), (_, [_, light, _])) in unmerged(mesh).into_iter().filter(|face| face.0.1 == Side::Up as usize) {
        for (corner, light) in (0..).zip(light.to_le_bytes()) {
            assert_eq!(*points.entry(at + IVec3::new(corner % 2, 1, corner / 2)).or_insert(light), light);
        }
    }
    points
}

/// The chunk `key` of a scene whose blocks are cut into finer voxels.
fn mesh_finer(scene: &TestChunks, light: &Light, key: ChunkKey) -> ChunkMesh {
    let finer = TestChunks::new(|at| scene.get((at + key.origin().0.as_ivec3()) >> -key.level.get()));
    finer.mesh(Style { level: key.level, light: Some(&light.finer(key)), ..PLAIN })
}

#[test]
fn a_lit_floor_keeps_its_light_at_finer_levels() {
    let stone = block("stone");
    let lamp = block("lamp");
    let room = |at: IVec3| if (0..9).contains(&at.y) { Block::AIR } else { stone };
    let scene = TestChunks::new(|at| if at == IVec3::new(14, 2, 20) { lamp } else { room(at - IVec3::Y) });
    let light = scene.light();
    let blocks = floor_light(&scene.mesh(Style { light: Some(&light), ..PLAIN }));
    for shift in [1_i32, 3, 5, 12] {
        let origin: IVec3 = IVec3::new(16, 1, 16) << shift;
        let pos = (origin - IVec3::Y).as_i64vec3() / 32;
        let key = ChunkKey::new(Level::new(-shift).unwrap(), pos.x, pos.y, pos.z);
        let points = floor_light(&mesh_finer(&scene, &light, key));
        assert!(points.values().any(|light| light >> 4 > 5));
        for (point, light) in points.into_iter().filter(|point| point.0.y + pos.y as i32 * 32 == origin.y) {
            let point = (point + pos.as_ivec3() * 32).as_dvec3() / f64::from(1 << shift);
            let low = point.floor().as_ivec3();
            let t = point.fract();
            let lamp = |x, z| f64::from(blocks[&(low + IVec3::new(x, 0, z)).min(IVec3::splat(32))] >> 4);
            let along_x = |z| lamp(0, z) + (lamp(1, z) - lamp(0, z)) * t.x;
            assert!((f64::from(light >> 4) - (along_x(0) + (along_x(1) - along_x(0)) * t.z)).abs() <= 1.0);
        }
    }
}

#[test]
fn no_light_leaks_into_a_room_sealed_only_by_diagonals() {
    let stone = block("stone");
    let lamp = block("lamp");
    // An octahedron's voxels touch each other only along their edges.
    let distance = |at: IVec3| (at - 8).abs().element_sum();
    let scene = TestChunks::new(|at| match distance(at) {
        5 => stone,
        7 => lamp,
        _ => Block::AIR,
    });
    let light = scene.light();
    assert!(cube(0, 16).filter(|&at| distance(at) < 5).all(|at| light.at(at.into()) == (0, 0)));
    assert_eq!(light.at([8, 14, 8]).1, 14);
    let finer = mesh_finer(&scene, &light, ChunkKey::new(Level::new(-1).unwrap(), 0, 0, 0));
    for (shift, mesh) in [(0, scene.mesh(Style { light: Some(&light), ..PLAIN })), (1, finer)] {
        let mut faces = unmerged(&mesh);
        faces.retain(|&(at, side), _| distance((at + normal(Side::ALL[side])) >> shift) < 5);
        assert!(faces.len() > 100 && faces.values().all(|(_, [_, light, _])| *light == 0));
    }
}

#[test]
fn a_hollow_carved_in_a_lit_block_is_lit() {
    let stone = block("stone");
    let light = TestChunks::new(|at| if at.y < 8 { stone } else { Block::AIR }).light();
    // Chunks of level −6 are half a block wide; these lie in the lower half of the top block, and far under it.
    for (y, expected) in [(14, Quad::DAYLIGHT), (4, 0)] {
        let key = ChunkKey::new(Level::new(-6).unwrap(), -9, y, 9);
        let hollow = TestChunks::new(|at| if (at - 16).abs().max_element() < 9 { Block::AIR } else { stone });
        let mesh = hollow.mesh(Style { level: key.level, light: Some(&light.finer(key)), ..PLAIN });
        assert!(mesh.has_faces() && mesh.quads.iter().all(|quad| quad.light == expected));
    }
}
