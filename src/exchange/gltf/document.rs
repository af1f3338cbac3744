//! The `.glb` file: a JSON chunk that describes one mesh, and a binary chunk with its arrays and pictures.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use glam::Vec3;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{
    faces::{Face, faces},
    materials,
};
use crate::{
    voxel::{Textures, srgb_to_linear},
    world::{Model, Progress},
};

// The format takes these numbers from OpenGL.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const NEAREST: u32 = 9728;
const NEAREST_MIPMAP_LINEAR: u32 = 9986;
const REPEAT: u32 = 10497;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

#[derive(Clone, Copy, PartialEq)]
enum Array {
    Positions,
    Normals,
    Colours,
    TexturePlaces,
    Indices,
}

impl Array {
    /// Its elements for each face, and the four-byte numbers in each element.
    fn shape(self) -> (usize, usize) {
        match self {
            Self::Positions | Self::Normals | Self::Colours => (4, 3),
            Self::TexturePlaces => (4, 2),
            Self::Indices => (6, 1),
        }
    }

    /// Appends the numbers of the face with this index.
    fn add(self, face: &Face, index: u32, out: &mut Vec<u8>) {
        let mut add = |numbers: &[f32]| out.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        match self {
            Self::Positions => add(face.corners().map(|corner| corner.0.to_array()).as_flattened()),
            Self::Normals => add([face.normal().to_array(); 4].as_flattened()),
            Self::Colours => add([face.block.colour().unwrap_or_default().map(srgb_to_linear); 4].as_flattened()),
            Self::TexturePlaces => add(face.corners().map(|corner| corner.1.to_array()).as_flattened()),
            Self::Indices => {
                out.extend([0, 1, 2, 0, 2, 3].map(|corner| (index * 4 + corner).to_le_bytes()).as_flattened())
            }
        }
    }
}

/// The faces of one material.
struct Primitive {
    faces: Vec<Face>,
    /// Empty for colour blocks; padded to four bytes, as the arrays after it must be aligned.
    picture: Vec<u8>,
}

impl Primitive {
    fn arrays(&self) -> [Array; 4] {
        let paint = if self.picture.is_empty() { Array::Colours } else { Array::TexturePlaces };
        [Array::Positions, Array::Normals, paint, Array::Indices]
    }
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

    fn accessor(&mut self, array: Array, faces: &[Face]) -> usize {
        let (elements, numbers) = array.shape();
        let (kind, target) =
            if array == Array::Indices { (UNSIGNED_INT, ELEMENT_ARRAY_BUFFER) } else { (FLOAT, ARRAY_BUFFER) };
        let (count, shape) = (faces.len() * elements, ["SCALAR", "VEC2", "VEC3"][numbers - 1]);
        let view = self.view(count * numbers * 4, Some(target));
        let mut accessor = json!({ "bufferView": view, "componentType": kind, "count": count, "type": shape });
        if array == Array::Positions {
            let places = faces.iter().flat_map(Face::corners).map(|corner| corner.0);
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
    pub fn new(model: &Model, name: &str, tint: [f32; 3], progress: Progress) -> Result<Self, String> {
        let (textures, mut layers) = (Textures::get(), FxHashMap::default());
        let mut by_texture = BTreeMap::<Option<usize>, Vec<Face>>::new();
        for face in faces(model, progress)? {
            let layer = || face.block.colour().is_none().then(|| textures.layer(face.block, face.side()));
            by_texture.entry(*layers.entry((face.block, face.side())).or_insert_with(layer)).or_default().push(face);
        }
        let (mut lists, mut primitives, mut described) = (Lists::default(), Vec::new(), Vec::new());
        for (layer, faces) in by_texture {
            let (block, mut picture, mut material) = (faces[0].block, Vec::new(), materials::of_colours());
            if let Some(texture) = layer.map(|layer| &textures.0[layer]) {
                let tint = if block.kind().tinted { tint } else { [1.0; 3] };
                picture = materials::picture(texture, tint).map_err(|error| error.to_string())?;
                let view = lists.view(picture.len(), None);
                picture.resize(picture.len().next_multiple_of(4), 0);
                let image =
                    lists.push("images", json!({ "name": texture.name, "mimeType": "image/png", "bufferView": view }));
                material = materials::of_texture(
                    texture,
                    lists.push("textures", json!({ "source": image, "sampler": 0 })),
                    block,
                );
            }
            let primitive = Primitive { faces, picture };
            let [places, normals, paint, indices] =
                primitive.arrays().map(|array| lists.accessor(array, &primitive.faces));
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
        format!("{} triangles", self.primitives.iter().map(|primitive| primitive.faces.len() * 2).sum::<usize>())
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let number = |number: usize| (number as u32).to_le_bytes();
        let length = 12 + 8 + self.json.len() + 8 + self.bytes;
        file.write_all([*b"glTF", number(2), number(length), number(self.json.len()), *b"JSON"].as_flattened())?;
        file.write_all(self.json.as_bytes())?;
        file.write_all([number(self.bytes), *b"BIN\0"].as_flattened())?;
        let mut bytes = Vec::new();
        for primitive in &self.primitives {
            file.write_all(&primitive.picture)?;
            for array in primitive.arrays() {
                for (index, face) in (0..).zip(&primitive.faces) {
                    bytes.clear();
                    array.add(face, index, &mut bytes);
                    file.write_all(&bytes)?;
                }
            }
        }
        Ok(())
    }
}
