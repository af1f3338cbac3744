//! Binary glTF 2.0: a model's greedy mesh, with its textures and colours.

mod document;
mod faces;
mod materials;
#[cfg(test)]
mod tests;

pub use document::GlbFile;
