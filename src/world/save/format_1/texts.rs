//! How format 1 read a world's recipe, text models and packs. Names seed the land, so they must be read just so.

use std::{fs, path::Path, sync::Arc};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{
    model::is_text_model,
    pack::{Content, Pack, PackError, UncheckedPack},
    recipe::{Attachment, AttachmentError, AttachmentSource, FileKind, Folder, Recipe, RecipeError},
    text::{read_small_file, tidy_text},
    world::save::{
        error::{SaveError, StoreError},
        files::{WorldFiles, broken_pack, content_of, pack_shelves, read_recipe},
        layout::RECIPE_FILE,
        replace_file::{keep_copy, replace_file},
    },
};

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are not UTF-8 are Windows-1252.
fn decode(bytes: &[u8]) -> String {
    let wide = |decode: fn([u8; 4]) -> u32| -> String {
        bytes.as_chunks().0.iter().map(|&unit| char::from_u32(decode(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let with = |encoding: &'static Encoding| encoding.decode(bytes).0.into_owned();
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => wide(u32::from_le_bytes),
        [0, 0, ..] => wide(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => with(UTF_16LE),
        [0xfe, 0xff, ..] | [0, ..] => with(UTF_16BE),
        _ => bytes
            .utf8_chunks()
            .map(|run| run.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(run.invalid()).0)
            .collect(),
    }
}

/// A pack's name had only ASCII in it.
fn pack_name(given: &str) -> String {
    let sign = |sign: char| if sign.is_ascii_alphanumeric() || sign == '-' { sign.to_ascii_lowercase() } else { '_' };
    given.trim().chars().map(sign).take(32).collect()
}

/// A pack with its texts in UTF-8, and the name that it had spelled out.
fn read_pack(path: &Path) -> Result<UncheckedPack, PackError> {
    let mut pack = UncheckedPack::read(path)?;
    for (file, bytes) in pack.files_mut() {
        if file.to_lowercase().ends_with(".ron") || is_text_model(bytes) {
            *bytes = decode(bytes).into_bytes().into();
        }
    }
    let name = pack_name(&pack.given_name());
    if name != pack.name() {
        pack.rename(name);
    }
    Ok(pack)
}

struct OldAttachments<'a>(Folder<'a>);

impl AttachmentSource for OldAttachments<'_> {
    fn attachment(
        &self,
        kind: FileKind,
        name: &str,
        content: &Arc<Content>,
    ) -> Result<Arc<Attachment>, AttachmentError> {
        let bytes = Attachment::read_file(&self.0.path_of(name))?;
        let is_text = kind == FileKind::Model && is_text_model(&bytes);
        Attachment::of_bytes(kind, name, if is_text { decode(&bytes).into() } else { bytes }, content)
    }
}

/// Reads the recipe and the packs of a world of format 1. The `extra` packs join its own.
pub fn read_files(folder: &Path, extra: &[Arc<Pack>]) -> Result<WorldFiles, SaveError> {
    let [on, _] = pack_shelves(folder);
    let packs: Result<Vec<_>, _> = on.paths().iter().map(|path| read_pack(path)?.check()).collect();
    let packs = packs.map_err(|cause| broken_pack(folder, cause))?;
    let content = content_of(folder, &packs, extra)?;
    let path = folder.join(RECIPE_FILE);
    let bytes = read_small_file(&path).map_err(|cause| SaveError::BrokenRecipe {
        folder: folder.into(),
        cause: RecipeError::whole(&path.to_string_lossy(), cause),
    })?;
    let (recipe, content) = read_recipe(folder, &tidy_text(&decode(&bytes)), &OldAttachments(Folder(folder)), content)?;
    Ok(WorldFiles { recipe, content, packs, missing: Vec::new() })
}

/// Rewrites each file that format 2 would read in another way, and keeps a copy of it. Format 1 reads the new file as it
/// did the old one, so the world is the same after each step.
pub fn rewrite_files(folder: &Path, recipe: &Recipe) -> Result<(), StoreError> {
    let models = recipe.attachments().filter(|file| file.kind() == FileKind::Model && is_text_model(file.bytes()));
    for path in models.map(|file| Folder(folder).own_file(file.name())).chain([folder.join(RECIPE_FILE)]) {
        let Ok(bytes) = fs::read(&path) else { continue };
        let text = decode(&bytes);
        if text.as_bytes() != bytes {
            keep_copy(&path)?;
            replace_file(&path, |file| file.write_all(text.as_bytes()))?;
        }
    }
    for path in pack_shelves(folder).iter().flat_map(|shelf| shelf.paths()) {
        let (Ok(old), Ok(new)) = (UncheckedPack::read(&path), read_pack(&path)) else { continue };
        if old.fingerprint() == new.fingerprint() {
            continue;
        } else if path.is_dir() {
            rewrite_pack_folder(&path, new)?;
        } else {
            keep_copy(&path)?;
            replace_file(&path, |file| file.write_all(&new.to_zip()?))?;
        }
    }
    Ok(())
}

fn rewrite_pack_folder(folder: &Path, mut pack: UncheckedPack) -> Result<(), StoreError> {
    for (file, bytes) in pack.files_mut() {
        let path = folder.join(file);
        if fs::read(&path).is_ok_and(|old| old == **bytes) {
            continue;
        } else if path.exists() {
            keep_copy(&path)?;
        }
        replace_file(&path, |file| file.write_all(bytes))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_that_format_1_knew_gives_the_same_text() {
        let text = "(fields: [(name: \"hügel\")])";
        for text in [text.to_owned(), format!("\u{feff}{text}")] {
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
            let utf32 = |order: fn(u32) -> [u8; 4]| text.chars().map(u32::from).flat_map(order).collect::<Vec<_>>();
            for bytes in
                [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), utf32(u32::to_le_bytes), utf32(u32::to_be_bytes)]
            {
                assert_eq!(tidy_text(&decode(&bytes)), tidy_text(&text));
            }
        }
    }

    #[test]
    fn one_legacy_byte_in_a_utf8_file_does_not_change_its_other_names() {
        let bytes = [&b"// H\xfcgel\n"[..], r#"(fields: [(name: "hügel")])"#.as_bytes()].concat();
        assert_eq!(decode(&bytes), "// Hügel\n(fields: [(name: \"hügel\")])");
    }
}
