//! The copies of a recipe's images that a world keeps beside it.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
};

use super::replace_file::{WriteError, keep_copy, replace_file};
use crate::recipe::{Folder, Recipe};

/// Gives `folder` a copy of each image of `recipe`, and adds the files that are new to `made`.
///
/// The file of an image that `saved` has too is left as it is: if it differs, someone has just painted on it. Any other
/// file that is in the way is first kept as a backup.
pub fn keep_attachments(
    folder: &Path,
    recipe: &Recipe,
    saved: &Recipe,
    made: &mut Vec<PathBuf>,
) -> Result<(), WriteError> {
    for image in recipe.attachments() {
        let path = Folder(folder).copy_of(image.name());
        if !path.exists() {
            made.push(path.clone());
        } else if saved.attachments().any(|saved| saved == image) || image.is_in(&path) {
            continue;
        } else {
            keep_copy(&path)?;
        }
        replace_file(&path, |file| file.write_all(image.bytes()))?;
    }
    Ok(())
}

/// Whether the entry of this name in `folder` is one of the recipe's images, or a folder that holds one.
pub fn holds_attachment(folder: &Path, entry: &OsStr, recipe: &Recipe) -> bool {
    let places =
        recipe.attachments().flat_map(|it| [Folder(folder).path_of(it.name()), Folder(folder).copy_of(it.name())]);
    places.into_iter().any(|path| path.starts_with(folder.join(entry)))
}
