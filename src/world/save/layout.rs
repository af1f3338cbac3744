//! What the files in a world's folder are named.

use std::{fs, io, path::Path};

pub const RECIPE_FILE: &str = "recipe.ron";
pub const DATABASE_FILE: &str = "world.sqlite";
pub const FORMAT_1_FILE: &str = "world.redb";
pub const LOCK_FILE: &str = ".lock";
pub const PACKS_FOLDER: &str = "packs";
/// Within the packs' folder. A world may have the only copy of a pack that was switched off.
pub const SWITCHED_OFF_FOLDER: &str = ".off";
pub const POINTS_FOLDER: &str = "restore-points";

/// Whether there is anything at `path`. What cannot be looked at counts, so that opening it gives the reason.
pub fn is_there(path: &Path) -> bool {
    let is_missing = |error: io::Error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
    !fs::symlink_metadata(path).is_err_and(is_missing)
}

/// Whether a folder holds a world, or what is left of one.
pub fn is_world(folder: &Path) -> bool {
    let has_points = || fs::read_dir(folder.join(POINTS_FOLDER)).is_ok_and(|mut points| points.next().is_some());
    is_there(&folder.join(DATABASE_FILE)) || is_there(&folder.join(FORMAT_1_FILE)) || has_points()
}

/// Whether a world that this path lies in keeps the name for itself.
pub fn is_part_of_world(path: &Path) -> bool {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    path.ancestors().zip(path.ancestors().skip(1)).any(|(entry, folder)| {
        let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_kept = [RECIPE_FILE, DATABASE_FILE, FORMAT_1_FILE, LOCK_FILE].iter().any(|own| name.starts_with(own))
            || [PACKS_FOLDER, POINTS_FOLDER].contains(&name.as_str());
        is_kept && is_world(folder)
    })
}
