//! Terrain for an engine: pictures of the bare ground, the places of its trees, and a `terrain.json` that gives their scale.

mod layout;
mod planes;

use std::{
    collections::BTreeSet,
    fs,
    io::{self, BufWriter, Write},
    path::Path,
};

use glam::{I64Vec2, Vec3Swizzles};
use rayon::prelude::*;
use serde_json::{Value, json};

pub use self::layout::{Engine, Layout, TerrainOptions};
use self::planes::Planes;
use super::FolderError;
use crate::{
    exchange::{MapArea, Pixels, encode_png},
    field::ScaleNote,
    voxel::{Progress, VoxelBox},
    world::Land,
};

/// Wider pixels would each hold many trees, so none are listed.
const WIDEST_PIXEL_WITH_TREES: f64 = 4.0;
/// Trees are looked for in squares this many blocks wide.
const TREE_SQUARE: i64 = 256;
/// Unreal's heights span this many centimetres at a scale of 1.
const UNREAL_SPAN: f64 = 512.0;

pub fn write(
    land: &Land,
    voxels: VoxelBox,
    options: TerrainOptions,
    folder: &Path,
    progress: Progress,
) -> Result<Vec<String>, FolderError> {
    land.generator().recipe().ground.ok_or(FolderError::NoGround)?;
    let layout = Layout::new(voxels, options)?;
    let size = (layout.tile.x as u32, layout.tile.y as u32);
    let tiles = layout.count.element_product();
    let mut masks = BTreeSet::new();
    let mut range = [f32::MAX, f32::MIN];
    // All tiles share one range of heights, which is known only after the last. Until then their heights wait in files.
    let waiting = |number| folder.join(layout.file_name("waiting", number, "f32"));
    for (done, (number, corner)) in layout.tiles().enumerate() {
        let area = MapArea { level: voxels.level, corner: corner.into(), size };
        let planes = Planes::draw(land, area, &|share| progress((done as f64 + share) / tiles as f64 * 0.8))?;
        let path_of = |stem: &str| folder.join(layout.file_name(stem, number, "png"));
        masks.extend(planes.write_pictures(land, &path_of)?);
        for &height in planes.heights.iter().flatten() {
            range = [range[0].min(height), range[1].max(height)];
        }
        fs::write(waiting(number), bytemuck::cast_slice(&planes.heights))?;
    }
    if range[0] > range[1] {
        return Err(FolderError::OnlyAir);
    }
    // Black is kept for where there is no ground, or no water.
    let range = [f64::from(range[0]).floor() - 1.0, f64::from(range[1]).ceil()];
    let note = ScaleNote { size: size.into(), range, pixel: voxels.level.voxel_size() };
    for (number, _) in layout.tiles() {
        let heights: Vec<[f32; 2]> = bytemuck::pod_collect_to_vec(&fs::read(waiting(number))?);
        fs::remove_file(waiting(number))?;
        write_heights(&heights, note, &|stem, ending| folder.join(layout.file_name(stem, number, ending)))?;
        progress(0.85)?;
    }
    let trees = match voxels.level.voxel_size() <= WIDEST_PIXEL_WITH_TREES {
        true => Some(write_trees(land, layout.voxels, &folder.join("trees.csv"), progress)?),
        false => None,
    };
    fs::write(folder.join("terrain.json"), format!("{:#}\n", description(land, &layout, range, &masks, trees)))?;
    let tiles = if tiles == 1 { String::new() } else { format!("{} × {} tiles of ", layout.count.x, layout.count.y) };
    let trees = trees.map_or("no list of trees at this level".into(), |count| format!("{count} trees"));
    let [black, white] = range;
    let pixels = format!("{tiles}{} × {} pixels", size.0, size.1);
    Ok(vec![format!("terrain of {pixels}, with heights from {black} to {white}, {} masks and {trees}", masks.len())])
}

/// `heights` are those of the ground and of the water.
fn write_heights(
    heights: &[[f32; 2]],
    note: ScaleNote,
    path_of: &(dyn Fn(&str, &str) -> std::path::PathBuf + Sync),
) -> io::Result<()> {
    let [black, white] = note.range.map(|end| end as f32);
    let write = |(which, stem): (usize, &str)| {
        let grey = |pair: &[f32; 2]| ((pair[which] - black) * (65_535.0 / (white - black)) + 0.5) as u16;
        let greys: Vec<_> = heights.iter().map(grey).collect();
        if which == 0 {
            let raw = path_of(stem, "r16");
            fs::write(&raw, greys.iter().flat_map(|grey| grey.to_le_bytes()).collect::<Vec<_>>())?;
            fs::write(ScaleNote::file_beside(&raw), format!("{note}\n"))?;
        }
        let mut file = BufWriter::new(fs::File::create(path_of(stem, "png"))?);
        encode_png(&mut file, note.size.into(), Pixels::Grey16(&greys, Some(note)))?;
        file.flush()
    };
    ["height", "water"].into_par_iter().enumerate().try_for_each(write)
}

/// Gives their number.
fn write_trees(land: &Land, voxels: VoxelBox, path: &Path, progress: Progress) -> Result<usize, FolderError> {
    let [low, high] = voxels.corners().map(|corner| corner.0.xz());
    let mut file = BufWriter::new(fs::File::create(path)?);
    writeln!(file, "name,shape,x,y,z,size")?;
    let mut count = 0;
    let squares = ((high - low) / TREE_SQUARE as f64).ceil().as_i64vec2();
    for row in 0..squares.y {
        progress(0.85 + 0.15 * row as f64 / squares.y as f64)?;
        let in_square = |column| {
            let corner = low + (I64Vec2::new(column, row) * TREE_SQUARE).as_dvec2();
            land.generator().trees_between([corner, (corner + TREE_SQUARE as f64).min(high)])
        };
        for tree in (0..squares.x).into_par_iter().flat_map_iter(in_square).collect::<Vec<_>>() {
            let (at, name) = (tree.root, tree.feature.name.replace('"', "\"\""));
            // A spreadsheet would take a name that starts with a sign for a formula.
            let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            writeln!(
                file,
                "\"{guard}{name}\",{:?},{:.1},{:.1},{:.1},{:.1}",
                tree.feature.shape, at.x, at.y, at.z, tree.size
            )?;
            count += 1;
        }
    }
    file.flush()?;
    Ok(count)
}

fn description(
    land: &Land,
    layout: &Layout,
    [black, white]: [f64; 2],
    masks: &BTreeSet<String>,
    trees: Option<usize>,
) -> Value {
    let recipe = land.generator().recipe();
    let pixel = layout.voxels.level.voxel_size();
    let first = layout.voxels.min.centre(layout.voxels.level).0;
    let metres = |blocks: f64| blocks * recipe.block_size;
    let across = (layout.tile - 1).as_dvec2() * pixel;
    json!({
        "seed": land.generator().seed(),
        "pixels": layout.tile.to_array(),
        "tiles": layout.count.to_array(),
        "pixels_shared_by_tiles": layout.overlap,
        "blocks_per_pixel": pixel,
        "metres_per_block": recipe.block_size,
        "first_pixel": { "x": first.x, "z": first.z },
        "height": { "black": black, "white": white },
        "sea_level": recipe.sea_height(),
        "masks": masks,
        "trees": trees,
        "unreal": {
            "scale": [metres(pixel) * 100.0, metres(pixel) * 100.0, metres(white - black) * 100.0 / UNREAL_SPAN],
            "location_z": metres(black.midpoint(white)) * 100.0,
        },
        "unity": { "size": [metres(across.x), metres(white - black), metres(across.y)], "position_y": metres(black) },
    })
}
