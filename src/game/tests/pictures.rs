//! What the player builds, as it is drawn. These need a graphics adapter.

use super::*;
use crate::{
    render::{Renderer, Scene},
    voxel::VoxelBox,
};

#[test]
fn glass_shows_through_water_and_water_through_glass_from_either_side() {
    let mut renderer = Renderer::headless().unwrap();
    // The middle of the picture, with a wall of glass and one of water, or of air in their place.
    let mut middle = |walls: [&str; 2], z: f64, yaw: f64| {
        let land = Arc::new(Land::new(generator("flat"), Arc::default()));
        for (block, z) in walls.into_iter().zip([10, 13]) {
            let wall = VoxelBox::new(Level::BLOCK, VoxelPos::new(8, 0, z), VoxelPos::new(24, 8, z));
            land.apply(land.prepare_fill(wall, Block::built_in(block), &|_| Ok(())).unwrap());
        }
        let eye = WorldPos(DVec3::new(16.3, 4.4, z));
        let scene = Scene { yaw, pitch: -15.0, ..Scene::in_land(&land, eye, Level::BLOCK, 64.0) };
        renderer.load(land, &scene).unwrap();
        let pixels = renderer.picture(&scene, (96, 96)).unwrap().pixels;
        (32..64).flat_map(|y| pixels[y * 96 + 32..][..32].to_vec()).collect::<Vec<_>>()
    };
    for (z, yaw) in [(6.0, 180.0), (18.0, 0.0)] {
        let both = middle(["glass", "water"], z, yaw);
        for one in [["air", "water"], ["glass", "air"]] {
            let differs = |(a, b): &([u8; 3], &[u8; 3])| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 6);
            let changed = middle(one, z, yaw).into_iter().zip(&both).filter(differs).count();
            assert!(changed > 100, "{one:?} from {z}: {changed}");
        }
    }
}
