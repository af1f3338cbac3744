//! Putting a recipe's height maps and models beside a file that it is saved to.

use std::path::{Path, PathBuf};

use crate::{
    recipe::{Folder, Recipe},
    world::{WriteError, replace_file},
};

/// Why a recipe was not written.
#[derive(Debug, thiserror::Error)]
pub enum RecipeWriteError {
    #[error("{} is not the file that this recipe uses; move it, or choose another folder", .0.display())]
    OtherImage(PathBuf),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Copies those that the recipe would not find from `file`. No file is ever replaced.
pub fn copy_attachments_beside(file: &Path, recipe: &Recipe) -> Result<(), RecipeWriteError> {
    let folder = Folder::of_file(file);
    let (found, missing): (Vec<_>, Vec<_>) =
        recipe.attachments().partition(|image| folder.path_of(image.name()).exists());
    if let Some(image) = found.into_iter().find(|image| !image.is_in(&folder.path_of(image.name()))) {
        return Err(RecipeWriteError::OtherImage(folder.path_of(image.name())));
    }
    for image in missing {
        replace_file(&folder.copy_of(image.name()), |file| file.write_all(image.bytes()))?;
    }
    Ok(())
}
