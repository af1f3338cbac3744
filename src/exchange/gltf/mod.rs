//! Binary glTF 2.0: a model's greedy mesh, with its textures and colours.

mod details;
mod document;
mod error;
mod estimate;
mod face;
mod faces;
mod junctions;
mod materials;
#[cfg(test)]
mod tests;

pub use document::GlbFile;
pub use error::GlbError;
pub use estimate::refuse_hopeless;
pub use faces::MeshKind;
