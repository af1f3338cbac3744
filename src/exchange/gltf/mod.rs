//! Binary glTF 2.0: a model's greedy mesh, with its textures and colours.

mod details;
mod document;
mod error;
mod face;
mod faces;
mod junctions;
mod materials;
#[cfg(test)]
mod tests;

pub use document::GlbFile;
pub use error::GlbError;
pub use faces::MeshKind;
