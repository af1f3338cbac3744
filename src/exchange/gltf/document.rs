//! The `.glb` file: a JSON chunk that describes one mesh, and a binary chunk with its arrays and pictures.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{
    GlbError,
    face::Face,
    faces::{MAX_FACES, MeshKind, faces},
    junctions::{Junctions, SplitFace},
    materials,
};
use crate::{
    model::Model,
    voxel::{Progress, Textures, srgb_to_linear},
};

// The format takes these numbers from OpenGL.
pub const UNSIGNED_INT: u32 = 5125;
pub const FLOAT: u32 = 5126;
const NEAREST: u32 = 9728;
const NEAREST_MIPMAP_LINEAR: u32 = 9986;
const REPEAT: u32 = 10497;
pub const ARRAY_BUFFER: u32 = 34962;
pub const ELEMENT_ARRAY_BUFFER: u32 = 34963;

#[derive(Clone, Copy, PartialEq)]
enum Array {
    Positions,
    Normals,
    Colours,
    TexturePlaces,
    Indices,
}

impl Array {
    /// How many four-byte numbers each of its elements has.
    fn width(self) -> usize {
        match self {
            Self::Positions | Self::Normals | Self::Colours => 3,
            Self::TexturePlaces => 2,
            Self::Indices => 1,
        }
    }

    /// Appends the numbers of one face, whose first point has the index `first` in its primitive.
    fn add(
        self,
        face: &Face,
        points: &[(Vec3, Vec2)],
        triangles: impl Iterator<Item = [u32; 3]>,
        first: u32,
        out: &mut Vec<u8>,
    ) {
        let mut add = |numbers: &[f32]| numbers.iter().for_each(|number| out.extend(number.to_le_bytes()));
        match self {
            Self::Positions => points.iter().for_each(|(place, _)| add(&place.to_array())),
            Self::TexturePlaces => points.iter().for_each(|(_, uv)| add(&uv.to_array())),
            Self::Normals => {
                let normal = face.normal().to_array();
                for _ in points.iter() {
                    add(&normal);
                }
            }
            Self::Colours => {
                let colour = face.block.colour().unwrap_or_default().map(srgb_to_linear);
                for _ in points.iter() {
                    add(&colour);
                }
            }
            Self::Indices => triangles.flatten().for_each(|point| out.extend((first + point).to_le_bytes())),
        }
    }
}

/// The faces of one material.
#[derive(Default)]
struct Primitive {
    rectangles: Vec<Face>,
    split: Vec<SplitFace>,
    /// Empty for colour blocks; padded to four bytes, as the arrays after it must be aligned.
    picture: Vec<u8>,
}

impl Primitive {
    fn arrays(&self) -> [Array; 4] {
        let paint = if self.picture.is_empty() { Array::Colours } else { Array::TexturePlaces };
        [Array::Positions, Array::Normals, paint, Array::Indices]
    }

    fn faces(&self) -> impl Iterator<Item = &Face> {
        self.rectangles.iter().chain(self.split.iter().map(|split| &split.face))
    }

    fn point_count(&self) -> usize {
        self.rectangles.len() * 4 + self.split.iter().map(|split| split.points.len()).sum::<usize>()
    }

    fn triangle_count(&self) -> usize {
        self.point_count() - 2 * (self.rectangles.len() + self.split.len())
    }

    fn write_array(&self, array: Array, file: &mut dyn Write) -> io::Result<()> {
        let mut bytes = Vec::new();
        let mut first = 0;
        for face in &self.rectangles {
            // Working out the corners takes time, and the other arrays need only their number.
            let has_corners = matches!(array, Array::Positions | Array::TexturePlaces);
            let corners = if has_corners { face.corners() } else { Default::default() };
            array.add(face, &corners, [[0, 1, 2], [0, 2, 3]].into_iter(), first, &mut bytes);
            first += 4;
            file.write_all(&bytes)?;
            bytes.clear();
        }
        for split in &self.split {
            array.add(&split.face, &split.points, split.triangles(), first, &mut bytes);
            first += split.points.len() as u32;
            file.write_all(&bytes)?;
            bytes.clear();
        }
        Ok(())
    }
}

/// The faces of a model by the index of their texture, which colour blocks lack.
fn by_texture(
    model: &Model,
    textures: &Textures,
    kind: MeshKind,
    progress: Progress,
) -> Result<BTreeMap<Option<usize>, Primitive>, GlbError> {
    let faces = faces(model, kind, progress)?;
    if faces.is_empty() {
        return Err(GlbError::NothingSolid);
    }
    let junctions = (kind == MeshKind::Watertight).then(|| Junctions::of(&faces));
    let mut layers = FxHashMap::default();
    let mut primitives = BTreeMap::<_, Primitive>::new();
    for face in faces {
        let layer = || face.block.colour().is_none().then(|| textures.layer(face.block, face.side()));
        let primitive = primitives.entry(*layers.entry((face.block, face.side())).or_insert_with(layer)).or_default();
        match junctions.as_ref().and_then(|junctions| junctions.split(face)) {
            Some(split) => primitive.split.push(split),
            None => primitive.rectangles.push(face),
        }
    }
    if primitives.values().map(Primitive::triangle_count).sum::<usize>() > 2 * MAX_FACES {
        return Err(GlbError::TooManyFaces { limit: MAX_FACES });
    }
    Ok(primitives)
}

/// The lists of the JSON, and the length of the binary chunk, as they grow.
#[derive(Default)]
struct Lists {
    lists: BTreeMap<&'static str, Vec<Value>>,
    bytes: usize,
}

impl Lists {
    /// Returns the new entry's index.
    fn push(&mut self, list: &'static str, entry: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(entry);
        list.len() - 1
    }

    fn view(&mut self, length: usize, target: Option<u32>) -> usize {
        let mut view = json!({ "buffer": 0, "byteOffset": self.bytes, "byteLength": length });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.bytes += length.next_multiple_of(4);
        self.push("bufferViews", view)
    }

    fn accessor(&mut self, array: Array, primitive: &Primitive) -> usize {
        let numbers = array.width();
        let (kind, target) =
            if array == Array::Indices { (UNSIGNED_INT, ELEMENT_ARRAY_BUFFER) } else { (FLOAT, ARRAY_BUFFER) };
        let count = if array == Array::Indices { primitive.triangle_count() * 3 } else { primitive.point_count() };
        let shape = ["SCALAR", "VEC2", "VEC3"][numbers - 1];
        let view = self.view(count * numbers * 4, Some(target));
        let mut accessor = json!({ "bufferView": view, "componentType": kind, "count": count, "type": shape });
        if array == Array::Positions {
            let places = primitive.faces().flat_map(Face::corners).map(|corner| corner.0);
            let (min, max) = places.fold((Vec3::MAX, Vec3::MIN), |(min, max), place| (min.min(place), max.max(place)));
            (accessor["min"], accessor["max"]) = (json!(min.to_array()), json!(max.to_array()));
        }
        self.push("accessors", accessor)
    }
}

/// A model that is meshed and ready to be written.
pub struct GlbFile {
    json: String,
    primitives: Vec<Primitive>,
    bytes: usize,
}

impl GlbFile {
    /// `tint` is the biome's factor on grass and leaves. The model must not be empty.
    pub fn new(
        model: &Model,
        textures: &Textures,
        kind: MeshKind,
        name: &str,
        tint: [f32; 3],
        progress: Progress,
    ) -> Result<Self, GlbError> {
        let mut lists = Lists::default();
        let mut primitives = Vec::new();
        let mut described = Vec::new();
        for (layer, mut primitive) in by_texture(model, textures, kind, progress)? {
            let mut material = materials::of_colours();
            let block = primitive.faces().next().map(|face| face.block);
            if let Some((layer, block)) = layer.zip(block) {
                let texture = &textures.0[layer];
                let tint = if block.kind().tinted { tint } else { [1.0; 3] };
                primitive.picture = materials::picture(texture, tint)?;
                let view = lists.view(primitive.picture.len(), None);
                primitive.picture.resize(primitive.picture.len().next_multiple_of(4), 0);
                let image =
                    lists.push("images", json!({ "name": texture.name, "mimeType": "image/png", "bufferView": view }));
                material = materials::of_texture(
                    texture,
                    lists.push("textures", json!({ "source": image, "sampler": 0 })),
                    block,
                );
            }
            let [places, normals, paint, indices] = primitive.arrays().map(|array| lists.accessor(array, &primitive));
            let paint_name = if layer.is_some() { "TEXCOORD_0" } else { "COLOR_0" };
            let attributes = json!({ "POSITION": places, "NORMAL": normals, paint_name: paint });
            described.push(
                json!({ "attributes": attributes, "indices": indices, "material": lists.push("materials", material) }),
            );
            primitives.push(primitive);
        }
        if lists.lists.contains_key("textures") {
            let sampler =
                json!({ "magFilter": NEAREST, "minFilter": NEAREST_MIPMAP_LINEAR, "wrapS": REPEAT, "wrapT": REPEAT });
            lists.push("samplers", sampler);
        }
        lists.push("buffers", json!({ "byteLength": lists.bytes }));
        lists.push("meshes", json!({ "name": name, "primitives": described }));
        lists.push("nodes", json!({ "name": name, "mesh": 0 }));
        lists.push("scenes", json!({ "nodes": [0] }));
        let mut document = json!(lists.lists);
        document["asset"] = json!({ "version": "2.0", "generator": concat!("Orogen ", env!("CARGO_PKG_VERSION")) });
        document["scene"] = json!(0);
        let mut json = document.to_string();
        json.push_str(&" ".repeat(json.len().next_multiple_of(4) - json.len()));
        Ok(Self { json, primitives, bytes: lists.bytes })
    }

    /// What is in it, for the user.
    pub fn summary(&self) -> String {
        format!("{} triangles", self.primitives.iter().map(Primitive::triangle_count).sum::<usize>())
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        write_head(file, &self.json, self.bytes)?;
        for primitive in &self.primitives {
            file.write_all(&primitive.picture)?;
            for array in primitive.arrays() {
                primitive.write_array(array, file)?;
            }
        }
        Ok(())
    }
}

/// All of a file up to the first of its binary chunk's `bytes`. Both chunks must be a multiple of four bytes long.
pub fn write_head(file: &mut dyn Write, json: &str, bytes: usize) -> io::Result<()> {
    let number = |number: usize| (number as u32).to_le_bytes();
    let length = 12 + 8 + json.len() + 8 + bytes;
    file.write_all([*b"glTF", number(2), number(length), number(json.len()), *b"JSON"].as_flattened())?;
    file.write_all(json.as_bytes())?;
    file.write_all([number(bytes), *b"BIN\0"].as_flattened())
}
