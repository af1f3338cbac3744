//! What a player does to the land: edits as data, the tools behind them, models, and undo.

mod brush;
mod chisel;
mod edit_session;
mod history;
mod kept_animal;
mod line;
mod model_copy;
mod model_preview;
mod operations;
mod paste;
mod placing;
mod sculpt;
mod serial;
#[cfg(test)]
pub mod tests;
mod world_edit;

pub use brush::{Brush, BrushShape, Dab};
pub use chisel::Piece;
pub use edit_session::EditSession;
#[cfg(test)]
pub use history::History;
pub use kept_animal::{AnimalChange, SavedAnimal};
pub use line::BrushLine;
pub use model_preview::ModelPreview;
pub use paste::{Air, PasteStage};
pub use placing::Placing;
pub use sculpt::{GroundReader, Sculpt, SculptBrush};
pub use world_edit::{Stroke, WorldEdit};
