use std::{cell::RefCell, collections::BTreeSet, fs, path::Path, sync::Arc};

use glam::I64Vec3;

use crate::{
    exchange::{Map, MapArea, MapLayer},
    field::{Points, grey_png},
    mesh::{Mesher, Quad, Style},
    pack::Content,
    recipe::{Attachment, BUILT_IN, FileKind, Recipe},
    stream::light_of,
    terrain::{Depth, Generator},
    voxel::{Level, Padded, WorldPos},
    world::{Census, Land},
};

thread_local! {
    /// While this is set, the thread runs without SIMD, and notes which functions it has run.
    static PLAIN_CALLS: RefCell<Option<BTreeSet<&'static str>>> = const { RefCell::new(None) };
}

pub fn note_plain_call(function: &'static str) -> bool {
    PLAIN_CALLS.with_borrow_mut(|calls| calls.as_mut().map(|calls| calls.insert(function)).is_some())
}

/// The file and name of each function in a `simd!` block.
fn declared(path: &Path, found: &mut BTreeSet<String>) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| declared(&entry.unwrap().path(), found));
    }
    let file = path.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap().display().to_string().replace('\\', "/");
    for block in fs::read_to_string(path).unwrap().split("\nsimd! {").skip(1) {
        for line in block.lines().take_while(|line| *line != "}") {
            let signature = line.strip_prefix("    fn ").or(line.strip_prefix("    pub fn "));
            found.extend(signature.map(|rest| format!("{file} {}", rest.split(['(', '<']).next().unwrap())));
        }
    }
}

/// The hashes, quads and map of the land around the spawn of a recipe.
fn outputs(name: &str) -> (Vec<String>, Vec<Quad>, Vec<[u8; 3]>) {
    let generator = Generator::new(&Recipe::built_in(name).unwrap(), "1").unwrap();
    let land = Land::new(Arc::new(generator), Arc::default());
    let feet = land.generator().spawn().feet;
    let mut hashes = Vec::new();
    let mut quads = Vec::new();
    let site = crate::stream::BuildingSite::new(Generator::new(&Recipe::built_in("flat").unwrap(), "1").unwrap());
    let torch = crate::VoxelPos::new(3, 0, 3);
    site.set(vec![(torch, crate::Block::named("torch").unwrap())]).unwrap();
    quads.extend(&site.build(torch.chunk(Level::BLOCK)).quads);
    for level in [-4, 0, 3].map(|level| Level::new(level).unwrap()) {
        let key = WorldPos(feet.0 - 0.01).voxel(level).chunk(level);
        for key in [key, key.moved(I64Vec3::NEG_Y * 2)] {
            hashes.push(Census::take(&land, key.voxels().grown(3), &|_| ()).unwrap().hash);
            let mut voxels = Padded::default();
            land.fill(key, Depth::Full, &mut voxels.0[..]);
            let light = (level == Level::BLOCK).then(|| light_of(&land, key));
            let style = Style { level, occlusion: true, caps: true, light: light.as_ref() };
            quads.extend(Mesher::default().mesh(&voxels, style).quads);
        }
    }
    if let Ok(cave) = land.generator().find("fungus grotto", glam::DVec2::new(feet.0.x, feet.0.z)) {
        hashes.push(Census::take(&land, cave.at.chunk(Level::BLOCK).voxels(), &|_| ()).unwrap().hash);
    }
    let area = MapArea::around([feet.0.x, feet.0.z], (32, 32), Level::BLOCK);
    (hashes, quads, Map::draw(&land, area, MapLayer::Colour, &|| ()).colours([0.0, 1.0]))
}

/// The values of a picture and of a grid of elevations, from near and far.
fn height_maps() -> Vec<Vec<f64>> {
    let greys: Vec<u8> = (0..70 * 70_u32).map(|at| (at * at % 251) as u8).collect();
    let elevations: String = greys.iter().map(|grey| format!(" {grey}.{grey}")).collect();
    let grid = format!("ncols 70 nrows 70 nodata_value 9.9 {elevations}");
    let mut recipe = Recipe::default();
    for (name, bytes) in [("simd.png", grey_png([70, 70], &greys)), ("simd.asc", grid.into_bytes())] {
        recipe.add_image_layer(
            Attachment::of_bytes(FileKind::HeightMap, name, bytes, Content::built_in()).unwrap(),
            [0.0; 2],
        );
    }
    let generator = Generator::new(&recipe, "1").unwrap();
    let places: Vec<f64> = (-150..150).map(f64::from).collect();
    let points = Points { x: &places, y: &[], z: &places };
    let levels = [Level::BLOCK, Level::BLOCK.offset(4)];
    levels.into_iter().flat_map(|level| [0, 1].map(|field| generator.field(field, level, points))).collect()
}

#[test]
fn every_simd_function_gives_the_same_results_without_simd() {
    let plain = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    plain.install(|| PLAIN_CALLS.set(Some(BTreeSet::new())));
    for (name, _) in BUILT_IN.iter() {
        assert!(outputs(name) == plain.install(|| outputs(name)), "{name}");
    }
    assert!(height_maps() == plain.install(height_maps));
    let run = plain.install(|| PLAIN_CALLS.take()).unwrap();
    let mut all = BTreeSet::new();
    declared(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut all);
    assert_eq!(run.iter().map(|function| function.replace('\\', "/")).collect::<BTreeSet<_>>(), all);
}
