//! Renaming a file that another program may be looking at.

use std::{fs, io, path::Path, thread, time::Duration};

/// The waits between tries, which come to about a second.
const WAITS: [u64; 7] = [5, 15, 30, 60, 120, 250, 500];

/// Like [`fs::rename`]. On Windows a virus scanner or an indexer opens each new file for a moment, and until it lets go
/// neither that file nor its folder can be renamed or replaced. So there it tries again.
pub fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    // Access denied, a sharing violation and a lock violation.
    let is_held = |error: &io::Error| cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33));
    for milliseconds in WAITS {
        match fs::rename(&from, &to) {
            Err(error) if is_held(&error) => thread::sleep(Duration::from_millis(milliseconds)),
            result => return result,
        }
    }
    fs::rename(from, to)
}

#[cfg(all(test, windows))]
mod tests {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn a_file_that_is_held_for_a_moment_is_still_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let [new, old] = ["new", "old"].map(|name| folder.path().join(name));
        [&new, &old].into_iter().for_each(|path| fs::write(path, path.to_str().unwrap()).unwrap());
        let scanner = fs::File::options().read(true).share_mode(0).open(&old).unwrap();
        assert!(fs::rename(&new, &old).is_err());
        thread::spawn(move || (thread::sleep(Duration::from_millis(100)), drop(scanner)));
        rename(&new, &old).unwrap();
        assert!(fs::read_to_string(&old).unwrap().ends_with("new"));
    }
}
