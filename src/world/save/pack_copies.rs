//! A world's copies of its packs: a zip of each in its `packs` folder. Those that were switched off are kept in
//! `packs/.off`, since a world may have the only copy.

use std::{fs, io, path::Path, sync::Arc};

use super::{
    error::{SaveError, StoreError, WorldAction},
    replace_file::replace_file,
};
use crate::pack::{self, Pack, PackShelf};

const FOLDER: &str = "packs";
const SWITCHED_OFF: &str = ".off";

/// Puts a world's packs in use, with those of the command line. Gives the copies that it has.
pub fn use_copies(world: &Path) -> Result<Vec<Arc<Pack>>, SaveError> {
    let explain = |cause| SaveError::BrokenPack { folder: world.into(), cause: Box::new(cause) };
    let copies: Vec<_> = PackShelf(world.join(FOLDER)).list().into_iter().collect::<Result<_, _>>().map_err(explain)?;
    pack::use_packs(pack::joined(copies.clone(), pack::pinned())).map_err(explain)?;
    Ok(copies)
}

/// The packs that a world has had, and has not now.
pub fn switched_off(world: &Path) -> PackShelf {
    PackShelf(world.join(FOLDER).join(SWITCHED_OFF))
}

/// Makes the world's copies those of `wanted`. `copies` is kept true to the disk, whatever fails.
pub fn keep_copies(world: &Path, wanted: &[Arc<Pack>], copies: &mut Vec<Arc<Pack>>) -> Result<(), SaveError> {
    let explain = |error: io::Error| StoreError::from(error).during(WorldAction::Save, world);
    let (folder, off) = (world.join(FOLDER), switched_off(world).0);
    let zip_of = |pack: &Pack| folder.join(format!("{}.zip", pack.name));
    // One that was put there by hand has a path of its own.
    let path_of = |pack: &Pack| if pack.path.parent() == Some(&folder) { pack.path.clone() } else { zip_of(pack) };
    let is_replaced = |copy: &Pack, by: &Pack| copy.name == by.name && path_of(copy) == zip_of(by);
    let is_unwanted = |copy: &Arc<Pack>| !wanted.iter().any(|pack| pack.is_same(copy) || is_replaced(copy, pack));
    while let Some(index) = copies.iter().position(is_unwanted) {
        let path = path_of(&copies[index]);
        fs::create_dir_all(&off).map_err(explain)?;
        match crate::text::rename(&path, off.join(path.file_name().unwrap_or_default())) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(explain(error)),
            _ => drop(copies.remove(index)),
        }
    }
    for pack in wanted {
        if !copies.iter().any(|copy| copy.is_same(pack)) {
            fs::create_dir_all(&folder).map_err(explain)?;
            replace_file(&zip_of(pack), |file| file.write_all(&pack.to_zip()?))?;
            *copies = pack::joined(std::mem::take(copies), [pack.clone()]);
        }
    }
    Ok(())
}
