//! Changes to a recipe's lists, which keep its names unique and what refers to them right.

use super::{Recipe, Role, Slot, Starter, walk};
use crate::pack::Content;

/// A change that reaches beyond one value. A `list` is a path, like `biomes[2].soil`.
#[derive(Clone, Debug)]
pub enum ListEdit {
    /// Adds an item with default values, and a field for it if it needs one.
    Add {
        list: String,
    },
    Duplicate {
        list: String,
        index: usize,
    },
    Remove {
        list: String,
        index: usize,
    },
    Move {
        list: String,
        from: usize,
        to: usize,
    },
    /// Changes no block. The name must have passed [`Recipe::check_rename`].
    Rename {
        list: String,
        index: usize,
        name: String,
    },
    /// Adds a starter's parts, fitted to land that lies between these heights.
    Start {
        starter: &'static Starter,
        land: [f64; 2],
    },
    /// Adds a starter's field, and names it in the key at `path`.
    NewField {
        starter: &'static Starter,
        path: String,
    },
}

/// Why an item cannot have a name.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum RenameError {
    #[error("it needs a name")]
    Blank,
    #[error("another of the {list} is named `{name}`")]
    Taken { list: String, name: String },
}

impl Recipe {
    pub(crate) fn apply(&mut self, edit: ListEdit) {
        match edit {
            ListEdit::Add { list } => {
                self.with_list(&list, |list| list.add());
                let last = self.count(&list).saturating_sub(1);
                self.make_distinct(&list, last);
                self.provide_field(&format!("{list}[{last}].field"));
                if list.ends_with(".models") {
                    self.set_file(
                        &format!("{list}[{last}].model"),
                        super::shared_model("orogen:cottage", Content::built_in()),
                    );
                }
            }
            ListEdit::Duplicate { list, index } => {
                self.with_list(&list, |list| list.duplicate(index));
                self.make_distinct(&list, index + 1);
            }
            ListEdit::Remove { list, index } => {
                let name = self.names(&list).into_iter().nth(index).unwrap_or_default();
                self.with_list(&list, |list| list.remove(index));
                match list.as_str() {
                    "fields" => self.redirect(|role| role == Role::MaybeField, &name, ""),
                    "biomes" => {
                        self.forget_biome(Role::Biome, &name);
                        self.redirect(|role| role == Role::MaybeBiome, &name, "");
                    }
                    "cave_biomes" => self.forget_biome(Role::CaveBiome, &name),
                    _ => {}
                }
            }
            ListEdit::Move { list, from, to } => _ = self.with_list(&list, |list| list.shift(from, to)),
            ListEdit::Rename { list, index, name } => match list.as_str() {
                "fields" => self.rename_field(index, &name),
                "biomes" => self.rename_biome(index, &name),
                "cave_biomes" => self.rename_cave_biome(index, &name),
                "features" => self.rename_feature(index, &name),
                _ => self.set_text(&format!("{list}[{index}].name"), &name),
            },
            ListEdit::Start { starter, land } => starter.add_to(self, land),
            ListEdit::NewField { starter, path } => {
                starter.add_to(self, [0.0; 2]);
                let name = self.names("fields").pop().unwrap_or_default();
                self.set_text(&path, &name);
            }
        }
    }

    /// Says why an item cannot have this name.
    pub(crate) fn check_rename(&self, list: &str, index: usize, name: &str) -> Result<(), RenameError> {
        let holder = match list {
            "fields" => self.field_index(name),
            "biomes" => self.biome_index(name),
            "cave_biomes" => self.cave_biome_index(name),
            _ => None,
        };
        match holder {
            _ if name.trim().is_empty() => Err(RenameError::Blank),
            Some(holder) if holder != index => Err(RenameError::Taken { list: list.into(), name: name.into() }),
            _ => Ok(()),
        }
    }

    /// The paths of the keys that name this field.
    pub(crate) fn uses_of_field(&self, name: &str) -> Vec<String> {
        let mut uses = Vec::new();
        walk(&mut self.clone(), "", &mut |path, key| {
            if matches!(&key.slot, Slot::Text(text, role) if role.is_field() && text.eq_ignore_ascii_case(name)) {
                uses.push(path.to_owned());
            }
        });
        let index = self.field_index(name);
        for (reader, field) in self.fields.iter().enumerate() {
            if self.formula_inputs(field).into_iter().any(|input| Some(input) == index) {
                uses.push(format!("fields[{reader}].formula"));
            }
        }
        uses
    }

    /// If the key at `path` must name a field, gives it a new one.
    fn provide_field(&mut self, path: &str) {
        let role = self.with_slot(path, |slot| if let Slot::Text(_, role) = slot { Some(*role) } else { None });
        let label = match role {
            Some(Role::FlatField) => "Hills",
            Some(Role::SolidField) => "Caves",
            _ => return,
        };
        if let Some(starter) = Starter::of("fields").find(|starter| starter.label == label) {
            self.apply(ListEdit::NewField { starter, path: path.into() });
        }
    }

    /// Takes a biome out of every `biomes` list. An item whose list becomes empty is switched off, since an empty list
    /// means every biome. A swap has no switch, so its share becomes 0.
    fn forget_biome(&mut self, kind: Role, name: &str) {
        let mut orphans = Vec::new();
        walk(self, "", &mut |path, key| {
            if let Slot::Texts(names, role) = &mut key.slot
                && *role == kind
                && !names.is_empty()
            {
                names.retain(|other| !other.eq_ignore_ascii_case(name));
                orphans.extend(names.is_empty().then(|| path.trim_end_matches(key.name).to_owned()));
            }
        });
        for path in orphans {
            let key = if path.contains(".swaps[") { "share" } else { "enabled" };
            self.with_slot(&format!("{path}{key}"), |slot| {
                match slot {
                    Slot::Switch(on) => **on = false,
                    Slot::Number(share, _) => **share = 0.0,
                    _ => {}
                }
                Some(())
            });
        }
    }
}
