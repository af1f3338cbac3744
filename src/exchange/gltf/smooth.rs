//! The ground as one simplified surface, with a picture for its colours.

use std::io::{self, Write};

use glam::Vec3;
use serde_json::json;

use super::{
    GlbError,
    document::{ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER, FLOAT, UNSIGNED_INT, write_head},
};
use crate::{
    exchange::{
        MapArea, Pixels, encode_png,
        map::{GroundPixel, ground_tile, under_water},
    },
    voxel::{Progress, VoxelBox},
    world::Land,
};

/// The most voxels along a side. It takes about 60 bytes of memory for each voxel of its area.
const WIDEST_SMOOTH: i64 = 4097;
const CLAMP_TO_EDGE: u32 = 33071;

pub struct SmoothGlb {
    json: String,
    /// The positions, the normals, the places in the picture, the indices, and the picture.
    arrays: [Vec<u8>; 5],
    triangles: usize,
    error: f64,
}

impl SmoothGlb {
    /// No height strays from the ground's, or the water's over it, by more than `error` blocks. A voxel is one unit wide,
    /// and the box's lowest corner is the origin, as in the meshes of blocks.
    pub fn new(land: &Land, voxels: VoxelBox, error: f64, name: &str, progress: Progress) -> Result<Self, GlbError> {
        let size = voxels.size();
        if size.x.max(size.z) > WIDEST_SMOOTH || size.x.min(size.z) < 2 {
            return Err(GlbError::SmoothSize { limit: WIDEST_SMOOTH });
        }
        let [width, length] = [size.x, size.z].map(|side| side as usize);
        let area = MapArea {
            level: voxels.level,
            corner: [voxels.min.0.x, voxels.min.0.z],
            size: (width as u32, length as u32),
        };
        let [floor, ceiling] = voxels.corners().map(|corner| corner.0.y);
        let voxel = voxels.level.voxel_size();
        let mut heights = vec![0.0; width * length];
        let mut colours = vec![[0; 3]; width * length];
        let put = |first: usize, row: &[GroundPixel]| {
            for (index, pixel) in (first..).zip(row) {
                heights[index] = (f64::from(pixel.height.max(pixel.water)).max(floor).min(ceiling) - floor) / voxel;
                let depth = (pixel.water - pixel.height) * land.generator().recipe().block_size as f32;
                colours[index] = if depth.is_nan() { pixel.colour } else { under_water(pixel.colour, depth) };
            }
        };
        area.fill(&|key| ground_tile(land, key), put, &|share| progress(share * 0.6))?;
        if heights.iter().all(|height| *height == 0.0) {
            return Err(GlbError::NoSurface);
        }
        let (points, corners) = delatin::triangulate(&heights, (width, length), delatin::Error(error / voxel))
            .map_err(|_| GlbError::NoSurface)?;
        progress(0.9)?;
        let position =
            |&(x, z): &(usize, usize)| Vec3::new(x as f32 + 0.5, heights[z * width + x] as f32, z as f32 + 0.5);
        let positions: Vec<_> = points.iter().map(position).collect();
        let mut normals = vec![Vec3::ZERO; points.len()];
        let mut indices = Vec::new();
        for &(a, b, c) in &corners {
            let normal = (positions[b] - positions[a]).cross(positions[c] - positions[a]);
            [a, b, c].into_iter().for_each(|corner| normals[corner] += normal * normal.y.signum());
            indices.extend(if normal.y > 0.0 { [a, b, c] } else { [a, c, b] }.map(|index| index as u32));
        }
        let place = |&(x, z): &(usize, usize)| [(x as f32 + 0.5) / width as f32, (z as f32 + 0.5) / length as f32];
        let mut picture = Vec::new();
        encode_png(&mut picture, area.size, Pixels::Rgb(&colours))?;
        let bytes = |numbers: &mut dyn Iterator<Item = f32>| numbers.flat_map(f32::to_le_bytes).collect::<Vec<_>>();
        let arrays = [
            bytes(&mut positions.iter().flat_map(Vec3::to_array)),
            bytes(&mut normals.iter().flat_map(|normal| normal.normalize_or(Vec3::Y).to_array())),
            bytes(&mut points.iter().flat_map(place)),
            indices.iter().flat_map(|index| index.to_le_bytes()).collect(),
            picture,
        ];
        Ok(Self { json: document(name, &positions, indices.len(), &arrays), arrays, triangles: corners.len(), error })
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let length: usize = self.arrays.iter().map(Vec::len).sum();
        write_head(file, &self.json, length.next_multiple_of(4))?;
        self.arrays.iter().try_for_each(|array| file.write_all(array))?;
        file.write_all(&[0; 3][..length.next_multiple_of(4) - length])
    }

    pub fn summary(&self) -> String {
        format!("a surface of {} triangles, within {} blocks of the ground", self.triangles, self.error)
    }
}

fn document(name: &str, positions: &[Vec3], indices: usize, arrays: &[Vec<u8>; 5]) -> String {
    let mut length = 0;
    let targets = [Some(ARRAY_BUFFER), Some(ARRAY_BUFFER), Some(ARRAY_BUFFER), Some(ELEMENT_ARRAY_BUFFER), None];
    let view = |(array, target): (&Vec<u8>, Option<u32>)| {
        let mut view = json!({ "buffer": 0, "byteOffset": length, "byteLength": array.len() });
        target.into_iter().for_each(|target| view["target"] = target.into());
        length += array.len();
        view
    };
    let views: Vec<_> = arrays.iter().zip(targets).map(view).collect();
    let [min, max] =
        [Vec3::min, Vec3::max].map(|pick| positions.iter().copied().reduce(pick).unwrap_or_default().to_array());
    let count = positions.len();
    let mut text = json!({
        "asset": { "version": "2.0", "generator": "Orogen" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": name, "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2 }, "indices": 3, "material": 0 }] }],
        "materials": [{ "name": "ground", "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0 } }],
        "textures": [{ "source": 0, "sampler": 0 }],
        "samplers": [{ "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE }],
        "images": [{ "bufferView": 4, "mimeType": "image/png" }],
        "accessors": [
            { "bufferView": 0, "componentType": FLOAT, "type": "VEC3", "count": count, "min": min, "max": max },
            { "bufferView": 1, "componentType": FLOAT, "type": "VEC3", "count": count },
            { "bufferView": 2, "componentType": FLOAT, "type": "VEC2", "count": count },
            { "bufferView": 3, "componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices },
        ],
        "bufferViews": views,
        "buffers": [{ "byteLength": length }],
    })
    .to_string();
    text.extend(std::iter::repeat_n(' ', text.len().next_multiple_of(4) - text.len()));
    text
}
