//! How shaped and carved blocks are lit and meshed.

use super::*;
use crate::{
    mesh::Quad,
    stream::{BuildingSite, chunk_builder::light_of},
};

fn block(name: &str) -> Block {
    Block::named(name).unwrap()
}

fn site() -> BuildingSite {
    BuildingSite::new(Generator::new(&Recipe::built_in("flat").unwrap(), "test").unwrap())
}

fn region(from: [i64; 3], to: [i64; 3], level: i32) -> VoxelBox {
    VoxelBox::new(Level::new(level).unwrap(), VoxelPos(from.into()), VoxelPos(to.into()))
}

fn fill(site: &BuildingSite, region: VoxelBox, name: &str) {
    site.land().apply(site.land().prepare_fill(region, block(name), &|_| Ok(())).unwrap());
}

fn put(site: &BuildingSite, from: [i64; 3], to: [i64; 3], name: &str) {
    fill(site, region(from, to, 0), name);
}

fn origin() -> ChunkKey {
    VoxelPos::default().chunk(Level::BLOCK)
}

fn light_at(site: &BuildingSite, at: [i32; 3]) -> (u8, u8) {
    light_of(site.land(), origin()).at(at)
}

/// The quads that look towards `side` and cover part of a voxel's face.
fn quads_on(mesh: &ChunkMesh, voxel: [usize; 3], side: Side) -> Vec<Quad> {
    let covers = |quad: &&Quad| {
        let mut size = [1; 3];
        if !quad.is_detail() {
            (size[side.plane()[0]], size[side.plane()[1]]) = quad.size().into();
        }
        (0..3).all(|axis| (quad.voxel()[axis]..quad.voxel()[axis] + size[axis]).contains(&voxel[axis]))
    };
    mesh.group(Group::Opaque(side)).iter().filter(covers).copied().collect()
}

#[test]
fn the_rest_of_a_chipped_block_is_as_bright_as_it_was_and_so_are_its_neighbours() {
    for lamp in ["air", "lamp"] {
        let site = site();
        put(&site, [2, 0, 8], [14, 5, 8], "bricks");
        put(&site, [6, 0, 11], [6, 0, 11], lamp);
        let looks = |voxel| {
            let outer = |quad: &Quad| !quad.is_detail() || quad.drop >> 8 & 31 == 16;
            let quads = quads_on(&site.build(origin()), voxel, Side::South).into_iter().filter(outer);
            quads.map(|quad| (quad.light, quad.surface & 0xff_ffff)).collect::<FxHashSet<_>>()
        };
        let wall = [[8, 0, 8], [7, 0, 8], [9, 0, 8], [8, 1, 8]];
        let before = wall.map(looks);
        site.chisel(VoxelPos::new(8, 0, 8), [12; 3], [16; 3], Block::AIR).unwrap();
        assert_eq!(wall.map(looks), before);
        assert!(before.iter().all(|looks| looks.len() == 1));
    }
}

#[test]
fn a_chipped_lamp_shines_as_it_did_and_a_torch_lights_its_room() {
    let site = site();
    put(&site, [31, 0, 8], [31, 0, 8], "lamp");
    let around = || [[30, 0, 8], [32, 0, 8], [31, 1, 8], [25, 2, 9]].map(|at| light_at(&site, at));
    let before = around();
    site.chisel(VoxelPos::new(31, 0, 8), [4, 12, 4], [8, 16, 8], Block::AIR).unwrap();
    assert_eq!((around(), before[0].1), (before, 14));
    put(&site, [31, 0, 8], [31, 0, 8], "torch");
    assert_eq!(around().map(|light| light.1), [13, 13, 13, 5]);
}

#[test]
fn a_room_with_walls_a_sixteenth_thick_is_dark_until_a_hole_is_bored_wherever_they_lie_in_their_blocks() {
    for inset in [0, 1, 7, 15] {
        let site = site();
        let low = 64 + inset;
        let high = 191 - inset;
        fill(&site, region([low, 0, low], [high, 79 - inset, high], -4), "planks");
        fill(&site, region([low + 1, 0, low + 1], [high - 1, 78 - inset, high - 1], -4), "air");
        assert!([[5, 0, 5], [8, 3, 8], [10, 1, 7]].into_iter().all(|at| light_at(&site, at) == (0, 0)), "{inset}");
        // The two faces of the west wall, and the floor on either side of it.
        let mesh = site.build(origin());
        let lights = |side| quads_on(&mesh, [4, 0, 8], side).into_iter().map(|quad| quad.light).collect::<Vec<_>>();
        assert!(lights(Side::East) == [0] && lights(Side::West)[0] & 15 >= 13, "{inset}");
        assert_eq!(lights(Side::Up).contains(&0), inset < 15, "{inset}");
        fill(&site, region([low, 24, 130], [low, 24, 130], -4), "air");
        assert!(light_at(&site, [5, 1, 8]).0 >= 12, "{inset}");
    }
}

#[test]
fn a_roof_of_slabs_or_stairs_keeps_the_sky_out_and_a_fence_or_a_pane_lets_it_in() {
    let site = site();
    put(&site, [4, 0, 4], [9, 5, 9], "stone");
    put(&site, [5, 0, 5], [8, 5, 8], "air");
    let inside = || light_at(&site, [6, 1, 6]).0;
    for (x, y, name) in [(5, 3, "east"), (6, 4, "east"), (7, 4, "west"), (8, 3, "west")] {
        put(&site, [x, y, 5], [x, y, 8], &format!("tiles_stairs[facing={name}]"));
    }
    assert_eq!(inside(), 0);
    put(&site, [5, 3, 5], [8, 4, 8], "air");
    put(&site, [5, 3, 5], [6, 3, 8], "tiles_slab");
    put(&site, [7, 3, 5], [8, 3, 8], "tiles_slab[type=top]");
    assert_eq!(inside(), 0);
    assert!(quads_on(&site.build(origin()), [6, 3, 6], Side::Up).iter().all(|quad| quad.light == Quad::DAYLIGHT));
    for (window, light) in [("glass_pane", 12), ("planks_fence", 12), ("stone_slab", 12), ("stone_wall", 0)] {
        put(&site, [4, 1, 6], [4, 1, 6], window);
        assert_eq!(inside(), light, "{window}");
    }
}

#[test]
fn water_stands_around_a_slab_in_it_and_stops_at_a_closed_side() {
    let site = site();
    put(&site, [4, 0, 4], [8, 0, 8], "water");
    put(&site, [6, 0, 6], [6, 0, 6], "stone_slab");
    put(&site, [9, 0, 6], [9, 0, 6], "stone_stairs[facing=west]");
    let mesh = site.build(origin());
    let area = |side| {
        let faces = mesh.group(Group::Liquid).iter().filter(|quad| quad.side() == Some(side));
        faces.map(|quad| quad.size()[0] * quad.size()[1]).sum::<usize>()
    };
    assert_eq!([Side::Up, Side::West, Side::East].map(area), [25, 5, 4]);
    let is_wet =
        |voxel, side| quads_on(&mesh, voxel, side).iter().map(|quad| quad.surface & Quad::WET != 0).collect::<Vec<_>>();
    assert_eq!(
        [is_wet([6, 0, 6], Side::Up), is_wet([6, 0, 6], Side::East), is_wet([9, 0, 6], Side::West)],
        [[true]; 3]
    );
}

#[test]
fn water_fills_what_is_carved_from_a_block_in_it() {
    let site = site();
    put(&site, [4, 0, 4], [8, 0, 8], "water");
    put(&site, [6, 0, 6], [6, 0, 6], "bricks");
    let surface = |mesh: &ChunkMesh| {
        let faces = mesh.group(Group::Liquid).iter().filter(|quad| quad.side() == Some(Side::Up));
        faces.map(|quad| quad.size()[0] * quad.size()[1]).sum::<usize>()
    };
    assert_eq!(surface(&site.build(origin())), 24);
    site.chisel(VoxelPos::new(6, 0, 6), [8; 3], [16; 3], Block::AIR).unwrap();
    let mesh = site.build(origin());
    assert_eq!(surface(&mesh), 25);
    for side in Side::LEVEL {
        let quads = quads_on(&mesh, [6, 0, 6], side);
        assert!(!quads.is_empty() && quads.iter().all(|quad| quad.surface & Quad::WET != 0), "{side:?}");
    }
}

#[test]
fn only_the_heaviest_models_of_a_crowded_chunk_are_simplified() {
    let site = site();
    let stone = block("stone");

    let checkers = |_, [x, y, z]: [usize; 3]| if (x + y + z) % 2 == 0 { stone } else { Block::AIR };
    site.carve(&[VoxelPos::new(0, 3, 0)], checkers).unwrap();
    assert!(site.build(origin()).quads.len() > 2000);
    let bars = |_, [x, _, z]: [usize; 3]| if x % 2 == 0 && z % 2 == 0 { stone } else { Block::AIR };
    let crowd: Vec<_> = (0..1024).map(|n| VoxelPos::new(n % 16 * 2, 6 + n / 256 * 2, n / 16 % 16 * 2)).collect();
    site.carve(&crowd, bars).unwrap();
    put(&site, [20, 3, 20], [20, 3, 20], "planks_stairs");
    let mesh = site.build(origin());
    assert!(mesh.quads.len() <= crate::mesh::DETAIL_QUADS);
    assert_eq!([[2, 6, 2], [20, 3, 20]].map(|voxel| quads_on(&mesh, voxel, Side::Up).len()), [1, 2]);
}

#[test]
fn carving_and_shapes_show_in_the_frame_of_their_edit_at_normal_size_and_shrunk() {
    for level in [0, -4] {
        let land = land("flat");
        let finest = Level::new(level).unwrap();
        let eye = [8.0, 2.0, 8.0].map(|at| at * finest.voxel_size());
        let mut rig = StreamerRig::settled(land.clone(), View { finest, distance: 40.0, ..view(eye) });
        let mut quads = 0;
        for (region, name) in
            [(region([8, 3, 8], [8, 3, 8], level), "stone_slab"), (region([200; 3], [201; 3], level - 4), "gold")]
        {
            rig.streamer.edited(&land.apply(land.prepare_fill(region, block(name), &|_| Ok(())).unwrap()).dirty);
            rig.frame();
            quads += 6;
            assert_eq!(
                rig.screen.values().flat_map(|(mesh, _)| &mesh.quads).filter(|quad| quad.is_detail()).count(),
                quads
            );
            rig.settle();
        }
    }
}
