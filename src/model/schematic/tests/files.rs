//! Files of each format, made from the same description.

use std::io::Write;

use fastnbt::{LongArray, Value, nbt};
use flate2::{
    Compression,
    write::{GzEncoder, ZlibEncoder},
};

use crate::model::schematic::{exact::byte_array, varint};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

pub fn bytes(root: &Value) -> Vec<u8> {
    fastnbt::to_bytes(root).unwrap()
}

/// The tag at a path, which is added if it is missing.
pub fn tag<'a>(root: &'a mut Value, path: &str) -> &'a mut Value {
    path.split('.').fold(root, |parent, name| {
        let Value::Compound(entries) = parent else { panic!("{name} is in no compound") };
        entries.entry(name.into()).or_insert(nbt!({}))
    })
}

pub fn with(mut root: Value, path: &str, value: Value) -> Value {
    *tag(&mut root, path) = value;
    root
}

#[derive(Clone)]
pub struct Sample {
    pub size: [i32; 3],
    pub palette: Vec<String>,
    /// Along x, then z, then y.
    pub numbers: Vec<u32>,
}

impl Sample {
    pub fn new(size: [i32; 3], palette: &[&str], numbers: &[u32]) -> Self {
        Self { size, palette: palette.iter().map(|name| name.to_string()).collect(), numbers: numbers.into() }
    }

    pub fn sponge(&self, version: i32) -> Value {
        let [width, height, length] = self.size.map(|side| side as i16);
        let palette = Value::Compound(self.palette.iter().cloned().zip((0..).map(Value::Int)).collect());
        let mut data = Vec::new();
        for &number in &self.numbers {
            varint::push(&mut data, number);
        }
        let data = Value::ByteArray(byte_array(data));
        let root = nbt!({"Version": version, "Width": width, "Height": height, "Length": length});
        match version {
            1 | 2 => with(with(root, "Palette", palette), "BlockData", data),
            _ => with(nbt!({}), "Schematic", with(with(root, "Blocks.Palette", palette), "Blocks.Data", data)),
        }
    }

    /// A region whose lowest corner is at `corner`. On the axes that are `reversed`, it reaches back from its far end.
    pub fn region(&self, corner: [i32; 3], reversed: [bool; 3]) -> Value {
        let bits = self.palette.len().next_power_of_two().ilog2().max(2) as usize;
        let mut words = vec![0i64; (self.numbers.len() * bits).div_ceil(64)];
        for bit in 0..self.numbers.len() * bits {
            words[bit / 64] |= i64::from(self.numbers[bit / bits] >> (bit % bits) & 1) << (bit % 64);
        }
        let vector = |[x, y, z]: [i32; 3]| nbt!({"x": x, "y": y, "z": z});
        let size = [0, 1, 2].map(|axis| if reversed[axis] { -self.size[axis] } else { self.size[axis] });
        let position = [0, 1, 2].map(|axis| corner[axis] + (-size[axis] - 1).max(0));
        let region = with(with(nbt!({}), "Size", vector(size)), "Position", vector(position));
        let region = with(region, "BlockStates", Value::LongArray(LongArray::new(words)));
        with(region, "BlockStatePalette", self.entries())
    }

    pub fn litematic(&self) -> Value {
        with(nbt!({"Version": 6}), "Regions.a", self.region([-7, 3, 9], [true, false, true]))
    }

    pub fn structure(&self) -> Value {
        let [width, _, length] = self.size;
        let list = |numbers: [i32; 3]| Value::List(numbers.map(Value::Int).into());
        let voxel = |(index, &number): (usize, &u32)| {
            let index = index as i32;
            let state = number as i32;
            with(nbt!({"state": state}), "pos", list([index % width, index / width / length, index / width % length]))
        };
        let blocks = Value::List(self.numbers.iter().enumerate().rev().map(voxel).collect());
        with(with(with(nbt!({}), "size", list(self.size)), "palette", self.entries()), "blocks", blocks)
    }

    /// Each number is 16 times an id, plus its data.
    pub fn mcedit(&self) -> Value {
        let array = |byte: fn(&u32) -> u8| Value::ByteArray(byte_array(self.numbers.iter().map(byte).collect()));
        let [width, height, length] = self.size.map(|side| side as i16);
        let root = nbt!({"Materials": "Alpha", "Width": width, "Height": height, "Length": length});
        with(with(root, "Blocks", array(|number| (number >> 4) as u8)), "Data", array(|number| *number as u8 & 15))
    }

    /// Here the numbers go along x, then y, then Luanti's z. `params` are each node's chance and its `param2`.
    pub fn mts(&self, params: &[[u8; 2]]) -> Vec<u8> {
        let short = |number: usize| (number as u16).to_be_bytes();
        let mut file = b"MTSM\0\x04".to_vec();
        file.extend(self.size.iter().flat_map(|&side| short(side as usize)));
        file.extend(vec![127; self.size[1] as usize]);
        file.extend(short(self.palette.len()));
        file.extend(self.palette.iter().flat_map(|name| short(name.len()).into_iter().chain(name.bytes())));
        let mut nodes: Vec<_> = self.numbers.iter().flat_map(|&number| short(number as usize)).collect();
        nodes.extend([0, 1].into_iter().flat_map(|which| params.iter().map(move |both| both[which])));
        [file, zlib(&nodes)].concat()
    }

    fn entries(&self) -> Value {
        let entry = |name: &String| {
            let (stem, states) = name.trim_end_matches(']').split_once('[').unwrap_or((name, ""));
            let states = states.split(',').filter_map(|state| state.split_once('='));
            let states = states.map(|(state, value)| (state.into(), Value::String(value.into())));
            with(nbt!({"Name": stem}), "Properties", Value::Compound(states.collect()))
        };
        Value::List(self.palette.iter().map(entry).collect())
    }
}
