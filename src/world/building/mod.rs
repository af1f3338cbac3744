//! What a player does to the land: edits as data, the tools behind them, models, and undo.
//!
//! Whatever a player does to the land is a [`WorldEdit`], which can be logged and replayed. A tool is a function
//! that reads a `Land` on any thread and returns a `Change`. Applying that change gives the change that undoes it.
//!
//! A terrain brush keeps no fractions of a voxel. Each dab has a counter, which dithers the rounding of heights. So
//! a run of dabs adds up to a smooth hill, and each dab can be replayed by itself.
//!
//! An import is pasted in stages, each of which is written to the open save and let go.

mod brush;
mod chisel;
mod connected;
mod course;
mod edit_session;
mod history;
mod kept_animal;
mod line;
mod mask;
mod mixing;
mod model_copy;
mod model_preview;
mod operations;
mod paste;
mod placing;
mod planting;
mod repeat;
mod sculpt;
mod serial;
mod symmetry;
#[cfg(test)]
pub mod tests;
mod world_edit;

pub use brush::{Brush, BrushShape, Dab};
pub use chisel::{Piece, prepare_chisel};
pub use connected::connected_box;
pub use course::{Course, CourseKind};
pub use edit_session::{Author, EditSession, HistorySize, PlayerId};
#[cfg(test)]
pub use history::History;
pub use kept_animal::{AnimalChange, SavedAnimal};
pub use line::BrushLine;
pub use mask::Mask;
pub use mixing::MixPicker;
pub use model_preview::ModelPreview;
pub use operations::BoxPart;
#[cfg(test)]
pub use paste::prepare_paste;
pub use paste::{Air, PasteStage};
pub use placing::{Placing, placed_blocks};
pub use planting::Planting;
pub use sculpt::{GroundReader, Sculpt, SculptBrush};
pub use symmetry::Symmetry;
pub use world_edit::{PreparedEdit, Stroke, WorldEdit};
