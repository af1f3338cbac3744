use super::{MeshKind, ModelFile};
use crate::{
    model::{Model, ModelSource, NameTable, PlacedModel},
    voxel::{Block, BlockSet, Detail, Level, VoxelPos},
    world::{Air, Site, prepare_paste},
};

fn names_in(model: &Model) -> Vec<&'static str> {
    let placed = PlacedModel::at_origin(model);
    placed.read(placed.bounds()).into_iter().map(|block| block.name()).collect()
}

const FROM: [i64; 3] = [-3, 10, -2];
const TO: [i64; 3] = [33, 12, 1];

/// Shapes, colours, blocks that this version lacks, and carvings, with air around them.
fn built() -> (Site, Model) {
    let mut site = Site::new();
    site.fill([-2, 10, 0], [32, 10, 0], "#c08040_fence").fill([0, 11, -1], [0, 11, 0], "beam[axis=z]");
    site.fill([1, 11, 0], [1, 11, 0], "marble_stairs[facing=east,half=top]");
    let unknown = BlockSet::built_in().kept("mypack:marble_stairs[half=top]").unwrap();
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
    let folder = tempfile::tempdir().unwrap();
    let names = NameTable::built_in();
    let path = folder.path().join("box.schem");
    ModelFile::new(&path)
        .unwrap()
        .export(&site.land, site.region(FROM, TO), MeshKind::Watertight, &names, &|_| Ok(()))
        .unwrap();
    let imported = ModelSource::file(&path).read(&names, &|_| Ok(())).unwrap();
    let back = imported.model;
    let report = imported.report.unwrap();
    assert!(names_in(&back) == names_in(&model) && names_in(&back).contains(&"mypack:marble_stairs[half=top]"));
    assert_eq!(report.lines(9), ["Matched every block, and guessed none"]);
    let mut other = Site::new();
    let placed = PlacedModel { corner: VoxelPos(FROM.into()), ..PlacedModel::at_origin(&back) };
    other.make(prepare_paste(&other.land, placed, (Air::Skipped, &Default::default()), &|_| Ok(())));
    assert!(other.copy(FROM, TO) == site.copy(FROM, TO));
    assert_eq!(placed.carvings().len(), 4);
}
