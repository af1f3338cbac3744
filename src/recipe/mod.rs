//! The description of a world: its types, and reading, checking and writing it.
//!
//! A `Recipe` holds its height maps and models, read through an `AttachmentSource` when its text is, so a generator
//! reads no file, and two recipes are equal only if their attachments are.

mod attachments;
mod built_in;
mod check;
mod check_design;
mod design_edits;
mod design_types;
mod dials;
mod feature_shapes;
mod feature_types;
mod formulas;
mod geology_types;
mod image_fields;
mod list_edit;
mod model_features;
mod never_occurs;
mod overrides;
mod parse_hints;
mod paths;
mod problem;
#[cfg(test)]
pub mod random;
mod ranges;
mod read;
mod real_land;
mod rename;
mod rewrite;
mod schema;
mod seed;
mod spans;
mod starters;
#[cfg(test)]
mod tests;
mod types;
mod write;

pub use crate::text::read_text;
pub use attachments::{Attachment, AttachmentError, AttachmentSource, FileKind, Folder, NamedFile};
pub use built_in::{BUILT_IN, DEFAULT_RECIPE, REAL_WORLDS, built_in_text};
pub use check::{CURVE_VALUES, MAX_CURVE_POINTS};
pub use design_edits::is_among;
pub use design_types::{
    Dials, LANDFORM_WANDER, Landform, LandformKind, MAX_PATH_POINTS, PaintKind, PaintStroke, Start,
};
pub use feature_shapes::Shape;
pub use feature_types::{Compass, Feature, Fit, Piece, Place, Swap};
pub use geology_types::{Glaciers, Strata, Streams};
pub use list_edit::ListEdit;
pub use model_features::{shared_model, shared_model_names};
pub use overrides::Override;
pub use parse_hints::explain_commas;
pub use problem::{Problem, RecipeError};
pub use ranges::{PLACE, THRESHOLD};
pub use read::Reading;
pub use real_land::RealLand;
pub use rewrite::loses_comments;
pub use schema::{Choice, Key, List, Range, Role, Schema, Slot, is_within, key_path, ron_options, walk};
pub(crate) use schema::{choice, keys_of, schemas};
pub use seed::tidy_seed;
pub use spans::TextSpans;
pub use starters::Starter;
pub use types::*;
