//! An NBT file as a flat list of tags, which `fastnbt` reads under our limits.
//!
//! `fastnbt::Value` would copy every array, and both it and the skipping of unknown fields recurse without limit.

use std::fmt;

use glam::I64Vec3;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::{
    error::SchematicError,
    limits::{MAX_DEPTH, MAX_TAGS, MAX_UNPACKED},
};

/// A stretch of the file.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    length: u32,
}

#[derive(Clone, Copy)]
enum Value {
    Number(i32),
    Text(Span),
    /// Text with signs that Java encodes in its own way, by its place among the decoded texts.
    Decoded(u32),
    Bytes(Span),
    Ints(Span),
    Longs(Span),
    /// A list or a compound. Its children follow it, up to this index.
    Parent {
        end: u32,
    },
    /// What no reader needs: fractions and large numbers.
    Other,
}

#[derive(Clone, Copy)]
struct Node {
    name: Span,
    value: Value,
}

pub struct Document<'a> {
    bytes: &'a [u8],
    nodes: Vec<Node>,
    decoded: Vec<String>,
    /// The limit that ended the reading.
    refusal: Option<SchematicError>,
}

impl<'a> Document<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, SchematicError> {
        let mut document = Self { bytes, nodes: Vec::new(), decoded: Vec::new(), refusal: None };
        let options = fastnbt::DeOpts::new().max_seq_len(MAX_UNPACKED);
        let root = TagReader { document: &mut document, name: Span::default(), depth: 0 };
        match root.deserialize(&mut fastnbt::de::Deserializer::from_bytes(bytes, options)) {
            Ok(()) => Ok(document),
            Err(error) if error.to_string().starts_with("eof") => Err(SchematicError::CutShort),
            Err(_) => Err(document.refusal.unwrap_or(SchematicError::DamagedNbt)),
        }
    }

    pub fn root(&self) -> Tag<'_> {
        Tag { document: self, index: 0 }
    }

    fn span_of(&self, part: &[u8]) -> Span {
        match part.as_ptr().addr().checked_sub(self.bytes.as_ptr().addr()) {
            Some(start) if start + part.len() <= self.bytes.len() => {
                Span { start: start as u32, length: part.len() as u32 }
            }
            // Text that had to be decoded is not in the file.
            _ => Span::default(),
        }
    }

    fn slice(&self, span: Span) -> &'a [u8] {
        &self.bytes[span.start as usize..][..span.length as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Tag<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl<'a> Tag<'a> {
    pub fn name(self) -> &'a str {
        str::from_utf8(self.document.slice(self.node().name)).unwrap_or_default()
    }

    /// The items of a list, or the entries of a compound.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let end = self.end();
        let child = move |index| (index < end).then_some(Self { index, ..self });
        std::iter::successors(child(self.index + 1), move |last| child(last.end()))
    }

    pub fn find(self, name: &str) -> Option<Self> {
        self.children().find(|child| self.document.slice(child.node().name) == name.as_bytes())
    }

    pub fn get(self, name: &'static str) -> Result<Self, SchematicError> {
        self.find(name).ok_or(SchematicError::MissingTag(name))
    }

    /// The children of a child that may be missing.
    pub fn list(self, name: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.find(name).into_iter().flat_map(Self::children)
    }

    pub fn number(self) -> Result<i64, SchematicError> {
        if let Value::Number(number) = self.node().value { Ok(number.into()) } else { Err(self.damaged()) }
    }

    pub fn text(self) -> Result<&'a str, SchematicError> {
        match self.node().value {
            Value::Text(span) => str::from_utf8(self.document.slice(span)).map_err(|_| self.damaged()),
            Value::Decoded(number) => Ok(&self.document.decoded[number as usize]),
            _ => Err(self.damaged()),
        }
    }

    pub fn bytes(self) -> Result<&'a [u8], SchematicError> {
        if let Value::Bytes(span) = self.node().value { Ok(self.document.slice(span)) } else { Err(self.damaged()) }
    }

    /// Each has its high byte first.
    pub fn longs(self) -> Result<&'a [[u8; 8]], SchematicError> {
        let Value::Longs(span) = self.node().value else { return Err(self.damaged()) };
        Ok(self.document.slice(span).as_chunks().0)
    }

    /// A list of three numbers, or a compound of `x`, `y` and `z`.
    pub fn vector(self) -> Result<I64Vec3, SchematicError> {
        let along = |axis, name| self.find(name).or_else(|| self.children().nth(axis))?.number().ok();
        let vector = || Some(I64Vec3::new(along(0, "x")?, along(1, "y")?, along(2, "z")?));
        vector().ok_or_else(|| self.damaged())
    }

    /// A block entity's place: an array `Pos`, or its own `x`, `y` and `z`.
    pub fn place(self) -> Option<I64Vec3> {
        let Some(Value::Ints(span)) = self.find("Pos").map(|pos| pos.node().value) else {
            return self.find("x").and_then(|_| self.vector().ok());
        };
        let numbers: [[u8; 4]; 3] = self.document.slice(span).as_chunks().0.try_into().ok()?;
        Some(numbers.map(|bytes| i64::from(i32::from_be_bytes(bytes))).into())
    }

    /// Its `Width`, `Height` and `Length`, which are unsigned though NBT has no such type.
    pub fn size(self) -> Result<I64Vec3, SchematicError> {
        let side = |name| self.get(name)?.number().map(|side| if side < 0 { side & 0xffff } else { side });
        Ok(I64Vec3::new(side("Width")?, side("Height")?, side("Length")?))
    }

    /// A palette's entry, written as `name[state=value,…]`. It is a compound of `Name` and `Properties`, or since
    /// Minecraft 26.3 of `id` and `properties`, or a name alone, which a mixed list wraps in a compound.
    pub fn block_name(self) -> Result<String, SchematicError> {
        let state = |tag: Self| Some(format!("{}={}", tag.name(), tag.text().ok()?));
        let states: Vec<_> = self.list("Properties").chain(self.list("properties")).filter_map(state).collect();
        let Ok(name) = self.find("id").or_else(|| self.find("")).unwrap_or(self).text() else {
            return Ok(format!("{}[{}]", self.get("Name")?.text()?, states.join(",")));
        };
        // The newer forms leave out the states of a block that has its defaults. Ours differ for these.
        let states = match name {
            _ if !states.is_empty() => states.join(","),
            "minecraft:snow" => "layers=1".into(),
            _ if name == "minecraft:lever" || name.ends_with("_button") => "face=wall".into(),
            _ => String::new(),
        };
        Ok(format!("{name}[{states}]"))
    }

    pub fn damaged(self) -> SchematicError {
        match self.name() {
            "" => SchematicError::DamagedNbt,
            name => SchematicError::DamagedTag(name.chars().take(60).collect()),
        }
    }

    fn node(self) -> Node {
        self.document.nodes[self.index]
    }

    /// The index after its last descendant.
    fn end(self) -> usize {
        if let Value::Parent { end } = self.node().value { end as usize } else { self.index + 1 }
    }
}

/// Adds one tag and its descendants to a document.
struct TagReader<'d, 'a> {
    document: &'d mut Document<'a>,
    name: Span,
    depth: usize,
}

impl<'a> TagReader<'_, 'a> {
    fn push<E: de::Error>(&mut self, value: Value) -> Result<(), E> {
        if self.depth > MAX_DEPTH {
            self.document.refusal = Some(SchematicError::TooDeep);
        } else if self.document.nodes.len() == MAX_TAGS {
            self.document.refusal = Some(SchematicError::TooManyTags);
        } else {
            self.document.nodes.push(Node { name: self.name, value });
            return Ok(());
        }
        Err(E::custom("past a limit"))
    }

    /// Adds a list or a compound, whose children `read` adds. It may turn out to be another value.
    fn parent<E: de::Error>(mut self, read: impl FnOnce(&mut Self) -> Result<Option<Value>, E>) -> Result<(), E> {
        let index = self.document.nodes.len();
        self.push(Value::Other)?;
        let value = read(&mut self)?;
        self.document.nodes[index].value = value.unwrap_or(Value::Parent { end: self.document.nodes.len() as u32 });
        Ok(())
    }

    fn child(&mut self, name: Span) -> TagReader<'_, 'a> {
        TagReader { document: self.document, name, depth: self.depth + 1 }
    }
}

impl<'a> DeserializeSeed<'a> for TagReader<'_, 'a> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'a>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for TagReader<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a tag")
    }

    fn visit_i64<E: de::Error>(mut self, number: i64) -> Result<(), E> {
        self.push(number.try_into().map_or(Value::Other, Value::Number))
    }

    fn visit_f64<E: de::Error>(mut self, _: f64) -> Result<(), E> {
        self.push(Value::Other)
    }

    fn visit_str<E: de::Error>(mut self, text: &str) -> Result<(), E> {
        let span = self.document.span_of(text.as_bytes());
        if span.length as usize == text.len() {
            return self.push(Value::Text(span));
        }
        self.document.decoded.push(text.into());
        self.push(Value::Decoded(self.document.decoded.len() as u32 - 1))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        self.parent(|list| {
            while items.next_element_seed(list.child(Span::default()))?.is_some() {}
            Ok(None)
        })
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Result<(), A::Error> {
        self.parent(|compound| {
            while let Some(Key(name)) = entries.next_key()? {
                // `fastnbt` presents an array as a compound with one entry of a reserved name.
                let array: fn(Span) -> Value = match name {
                    "__fastnbt_byte_array" => Value::Bytes,
                    "__fastnbt_long_array" => Value::Longs,
                    "__fastnbt_int_array" => Value::Ints,
                    _ => {
                        entries.next_value_seed(compound.child(compound.document.span_of(name.as_bytes())))?;
                        continue;
                    }
                };
                return Ok(Some(array(compound.document.span_of(entries.next_value()?))));
            }
            Ok(None)
        })
    }
}

/// An entry's name, or nothing if it had to be decoded.
struct Key<'a>(&'a str);

impl<'a> de::Deserialize<'a> for Key<'a> {
    fn deserialize<D: de::Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Key(""))
    }
}

impl<'a> Visitor<'a> for Key<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_borrowed_str<E>(self, name: &'a str) -> Result<Self, E> {
        Ok(Self(name))
    }

    fn visit_str<E>(self, _: &str) -> Result<Self, E> {
        Ok(self)
    }
}
