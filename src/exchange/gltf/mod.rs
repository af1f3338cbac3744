//! Binary glTF 2.0: a model's greedy mesh, with its textures and colours, or the ground as a smooth surface.

mod details;
mod document;
mod error;
mod estimate;
mod face;
mod faces;
mod junctions;
mod materials;
mod smooth;
#[cfg(test)]
mod tests;

pub use document::GlbFile;
pub use error::GlbError;
pub use estimate::refuse_hopeless;
pub use faces::MeshKind;
pub use smooth::SmoothGlb;
