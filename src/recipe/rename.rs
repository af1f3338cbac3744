//! Renaming parts of a recipe without changing a block.

use super::{Recipe, Role, Slot, walk};

/// Changes a name that seeds something. The old one stays on as the salt.
fn rename_salted(name: &mut String, salt: &mut String, new: &str) -> String {
    let old = std::mem::replace(name, new.into());
    if salt.is_empty() {
        salt.clone_from(&old);
    }
    if salt == new {
        salt.clear();
    }
    old
}

impl Recipe {
    pub(crate) fn rename_field(&mut self, index: usize, new: &str) {
        let field = &mut self.fields[index];
        let old = rename_salted(&mut field.name, &mut field.salt, new);
        self.redirect(Role::is_field, &old, new);
        self.rename_in_formulas(&old, new);
    }

    pub(crate) fn rename_biome(&mut self, index: usize, new: &str) {
        let old = std::mem::replace(&mut self.biomes[index].name, new.into());
        self.redirect(|role| matches!(role, Role::Biome | Role::MaybeBiome), &old, new);
    }

    pub(crate) fn rename_cave_biome(&mut self, index: usize, new: &str) {
        let old = std::mem::replace(&mut self.cave_biomes[index].name, new.into());
        self.redirect(|role| role == Role::CaveBiome, &old, new);
    }

    pub(crate) fn rename_feature(&mut self, index: usize, new: &str) {
        let feature = &mut self.features[index];
        rename_salted(&mut feature.name, &mut feature.salt, new);
    }

    pub(super) fn redirect(&mut self, refers: impl Fn(Role) -> bool, old: &str, new: &str) {
        walk(self, "", &mut |_, key| {
            let texts = match &mut key.slot {
                Slot::Text(text, role) if refers(*role) => std::slice::from_mut(*text),
                Slot::Texts(texts, role) if refers(*role) => texts.as_mut_slice(),
                _ => return,
            };
            for text in texts.iter_mut().filter(|text| text.eq_ignore_ascii_case(old)) {
                *text = new.into();
            }
        });
    }
}
