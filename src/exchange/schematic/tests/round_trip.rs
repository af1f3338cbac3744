use fastnbt::Value;

use super::{exported, files::*, names_in, read, tags_of};
use crate::{
    exchange::schematic::exact::byte_array,
    voxel::{Block, Detail, Level, VoxelPos},
    world::{Air, Model, PlacedModel, Site},
};

const FROM: [i64; 3] = [-3, 10, -2];
const TO: [i64; 3] = [33, 12, 1];

/// Shapes, colours, blocks that this version lacks, and carvings, with air around them.
pub fn built() -> (Site, Model) {
    let mut site = Site::new();
    site.fill([-2, 10, 0], [32, 10, 0], "#c08040_fence").fill([0, 11, -1], [0, 11, 0], "beam[axis=z]");
    site.fill([1, 11, 0], [1, 11, 0], "marble_stairs[facing=east,half=top]");
    let unknown = Block::kept("mypack:marble_stairs[half=top]").unwrap();
    site.make(site.land.prepare_voxels(Level::BLOCK, [(VoxelPos::new(2, 11, 0), unknown)]));
    let carving = |height| Detail::from_fn(|[x, y, z]| if x > z && y < height { unknown } else { Block::AIR });
    let carvings = [(5, 2), (6, 2), (7, 16), (33, 1)].map(|(x, height)| (VoxelPos::new(x, 12, 1), carving(height)));
    site.make(site.land.with_carvings(Default::default(), Level::BLOCK, carvings.into()));
    let model = site.copy(FROM, TO);
    (site, model)
}

#[test]
fn a_box_comes_back_exactly_with_its_shapes_colours_carvings_and_unknown_blocks() {
    let (site, model) = built();
    let (back, report) = read(&exported(&model)).unwrap();
    assert!(names_in(&back) == names_in(&model) && names_in(&back).contains(&"mypack:marble_stairs[half=top]"));
    assert_eq!(report.lines(9), ["Matched every block, and guessed none"]);
    let mut other = Site::new();
    let placed = PlacedModel { corner: VoxelPos(FROM.into()), ..PlacedModel::at_origin(&back) };
    other.make(other.land.prepare_paste(placed, Air::Skipped, &|_| {}));
    assert!(other.copy(FROM, TO) == site.copy(FROM, TO));
    assert_eq!(placed.carvings().len(), 4);
}

#[test]
fn once_another_tool_has_changed_the_minecraft_blocks_they_are_what_is_read() {
    let mut root = tags_of(&exported(&built().1));
    let Value::ByteArray(data) = tag(&mut root, "BlockData").clone() else { panic!("BlockData is no array") };
    let mut data: Vec<u8> = bytemuck::cast_vec(data.into_inner());
    data[0] = 1;
    let (model, report) = read(&bytes(&with(root, "BlockData", Value::ByteArray(byte_array(data))))).unwrap();
    let names = names_in(&model);
    assert!(names[0].ends_with("_fence") && names.contains(&"marble_stairs[facing=east,half=top]"), "{names:?}");
    assert!(report.lines(9)[0].starts_with("Another program has changed"));
}
