use fastnbt::Value;

use super::{exported, files::*, names_in, read, tags_of};
use crate::{
    model::{Model, ModelBuilder, ModelTooLarge, schematic::exact::byte_array},
    voxel::{Block, BlockSet, Detail, Level, VoxelBox, VoxelPos},
};

/// A row of fences, and stairs on them.
pub fn built() -> Model {
    let named = |name: &str| Block::named(name).unwrap();
    let bounds = VoxelBox::new(Level::BLOCK, VoxelPos::new(0, 0, 0), VoxelPos::new(36, 2, 3));
    let block = |at: VoxelPos| match at.coordinates() {
        [1..36, 0, 2] => named("#c08040_fence"),
        [3, 1, 1..3] => named("beam[axis=z]"),
        [4, 1, 2] => named("marble_stairs[facing=east,half=top]"),
        [5, 1, 2] => BlockSet::built_in().kept("mypack:marble_stairs[half=top]").unwrap(),
        _ => Block::AIR,
    };
    let mut builder = ModelBuilder::new(bounds);
    let mut blocks = bounds.iter().map(block);
    let mut fill = |row: &mut [Block]| row.fill_with(|| blocks.next().unwrap());
    builder.add_box(bounds, |row| Ok::<_, ModelTooLarge>(row).map(&mut fill)).unwrap();
    for (x, height) in [(8, 2), (9, 2), (10, 16), (36, 1)] {
        let carving = Detail::from_fn(|[x, y, z]| if x > z && y < height { named("gold") } else { Block::AIR });
        builder.carve(VoxelPos::new(x, 2, 3), carving).unwrap();
    }
    builder.finish()
}

#[test]
fn once_another_tool_has_changed_the_minecraft_blocks_they_are_what_is_read() {
    let mut root = tags_of(&exported(&built()));
    let Value::ByteArray(data) = tag(&mut root, "BlockData").clone() else { panic!("BlockData is no array") };
    let mut data: Vec<u8> = bytemuck::cast_vec(data.into_inner());
    data[0] = 1;
    let (model, report) = read(&bytes(&with(root, "BlockData", Value::ByteArray(byte_array(data))))).unwrap();
    let names = names_in(&model);
    assert!(names[0].ends_with("_fence") && names.contains(&"marble_stairs[facing=east,half=top]"), "{names:?}");
    assert!(report.lines(9)[0].starts_with("Another program has changed"));
}
