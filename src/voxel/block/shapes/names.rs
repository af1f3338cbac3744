//! Reading and writing names like `planks_stairs[facing=east,half=top]`.

use std::fmt;

use super::BlockShape;
use crate::voxel::{
    Block,
    globe::{GlobeError, LandName},
    hints::hint,
};

/// Why a name with a shape or states gives no block.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShapeError {
    #[error("`{name:.100}` is not a block's name; write its states like planks_stairs[facing=east,half=top]")]
    Malformed { name: String },
    #[error("unknown shape `{shape:.40}` in `{name:.100}`; the shapes are {}{}",
        valid.join(", "), hint(shape, valid.iter().copied()))]
    UnknownShape { name: String, shape: String, valid: Vec<&'static str> },
    #[error("`{shape:.40}` needs a material, as in `planks_{shape}`")]
    NoMaterial { shape: String },
    #[error("`{material:.40}` is not solid, so it cannot be a {shape}")]
    NotSolid { material: String, shape: String },
    #[error("`{name:.100}` has no states; leave out the brackets")]
    NoStates { name: String },
    #[error("`{name:.100}` has no state `{state:.40}`; its states are {valid}")]
    UnknownState { name: String, state: String, valid: String },
    #[error("`{state:.40}` of `{name:.100}` cannot be `{value:.40}`; it can be {valid}")]
    UnknownValue { name: String, state: String, value: String, valid: String },
    #[error("`{name:.100}` is given `{state:.40}` twice; leave one out")]
    Repeated { name: String, state: String },
    #[error(transparent)]
    Globe(#[from] GlobeError),
}

/// What a name stands for. Its `Display` is the one name that the block goes by: in lower case, with its states in
/// alphabetical order and the default ones left out.
#[derive(Clone, Debug)]
pub enum BlockName {
    /// A built-in block or a colour.
    Cube(String),
    Globe(LandName),
    Shaped {
        shape: &'static BlockShape,
        material: String,
        /// For each of the shape's states, which of its values.
        values: Vec<u8>,
    },
}

impl BlockName {
    /// Reads a trimmed name in lower case. It gives nothing if the part before the states is no block, and there is
    /// nothing more to say about it. `listed` looks up the blocks of the `blocks.ron` files.
    pub fn parse(
        name: &str,
        listed: impl Fn(&str) -> Option<Block>,
        shapes: &[&'static BlockShape],
    ) -> Result<Option<Self>, ShapeError> {
        if let Some(land) = LandName::parse(name) {
            return Ok(Some(Self::Globe(land?)));
        }
        let malformed = || ShapeError::Malformed { name: name.into() };
        let (stem, list) = match name.split_once('[') {
            Some((stem, rest)) => (stem.trim_end(), rest.strip_suffix(']').ok_or_else(malformed)?),
            None => (name, ""),
        };
        let pairs = list.split(',').map(str::trim).filter(|pair| !pair.is_empty());
        let pairs = pairs.map(|pair| pair.split_once('=').map(|(state, value)| (state.trim_end(), value.trim_start())));
        let pairs: Vec<_> = pairs.collect::<Option<_>>().ok_or_else(malformed)?;

        let shape_named = |name: &str| shapes.iter().copied().find(|shape| shape.name == name);
        // Whether a colour or a listed block is solid. It gives nothing for any other name.
        let is_solid =
            |name: &str| Block::parse_colour(name).map(|_| true).or_else(|| listed(name).map(Block::is_solid));
        if is_solid(stem).is_some() {
            let lies = listed(stem).is_some_and(|block| block.kind().lies);
            let axes = lies.then(|| ("axis".to_owned(), ["y", "x", "z"].map(String::from).to_vec()));
            return Ok(Some(Self::Cube(match values(stem, &axes.into_iter().collect(), &pairs)?[..] {
                [axis @ (1 | 2)] => format!("{stem}[axis={}]", ["x", "z"][usize::from(axis) - 1]),
                _ => stem.into(),
            })));
        }
        let (material, shape) = match (shape_named(stem), stem.rsplit_once('_')) {
            (Some(shape), _) if shape.takes_material() => return Err(ShapeError::NoMaterial { shape: stem.into() }),
            (Some(shape), _) => (shape.material.as_str(), shape),
            (None, Some((material, last))) => {
                let Some(is_solid) = is_solid(material) else { return Ok(None) };
                let Some(shape) = shape_named(last).filter(|shape| shape.takes_material()) else {
                    let valid = shapes.iter().filter(|shape| shape.takes_material()).map(|shape| shape.name.as_str());
                    return Err(ShapeError::UnknownShape {
                        name: stem.into(),
                        shape: last.into(),
                        valid: valid.collect(),
                    });
                };
                if !is_solid {
                    return Err(ShapeError::NotSolid { material: material.into(), shape: last.into() });
                }
                (material, shape)
            }
            (None, None) => return Ok(None),
        };
        let values = values(stem, &shape.states, &pairs)?;
        // Two slabs are the block that they are made of.
        if shape.name == "slab" && pairs.contains(&("type", "double")) {
            return Ok(Some(Self::Cube(material.into())));
        }
        Ok(Some(Self::Shaped { shape, material: material.into(), values }))
    }
}

fn values(
    name: &str,
    states: &std::collections::BTreeMap<String, Vec<String>>,
    pairs: &[(&str, &str)],
) -> Result<Vec<u8>, ShapeError> {
    let mut values = vec![None; states.len()];
    for &(state, value) in pairs {
        let name = name.to_owned();
        let state = state.to_owned();
        if states.is_empty() {
            return Err(ShapeError::NoStates { name });
        }
        let Some((place, (_, valid))) = states.iter().enumerate().find(|(_, (known, _))| **known == state) else {
            let valid: Vec<_> = states.iter().map(|(state, values)| format!("{state}={}", values.join("|"))).collect();
            return Err(ShapeError::UnknownState { name, state, valid: valid.join(", ") });
        };
        let Some(chosen) = valid.iter().position(|known| known == value) else {
            return Err(ShapeError::UnknownValue { name, state, value: value.into(), valid: valid.join(", ") });
        };
        if values[place].replace(chosen as u8).is_some() {
            return Err(ShapeError::Repeated { name, state });
        }
    }
    Ok(values.into_iter().map(Option::unwrap_or_default).collect())
}

impl fmt::Display for BlockName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shape, material, values) = match self {
            Self::Cube(name) => return f.write_str(name),
            Self::Globe(land) => return land.fmt(f),
            Self::Shaped { shape, material, values } => (shape, material, values),
        };
        if shape.takes_material() {
            write!(f, "{material}_")?;
        }
        f.write_str(&shape.name)?;
        let given = shape.states.iter().zip(values).filter(|(_, value)| **value > 0);
        let given: Vec<_> =
            given.map(|((state, all), &value)| format!("{state}={}", all[usize::from(value)])).collect();
        if given.is_empty() { Ok(()) } else { write!(f, "[{}]", given.join(",")) }
    }
}
