//! Changes to a recipe's lists, which keep its names unique and what refers to them right.

use super::{List, Recipe, Role, Slot, Starter, walk};

/// A change that reaches beyond one value. A `list` is a path, like `biomes[2].soil`.
#[derive(Clone, Debug)]
pub enum Edit {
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

impl Recipe {
    pub(crate) fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Add { list } => {
                self.with_list(&list, |list| list.add());
                let last = self.count(&list).saturating_sub(1);
                self.make_distinct(&list, last);
                self.provide_field(&format!("{list}[{last}].field"));
            }
            Edit::Duplicate { list, index } => {
                self.with_list(&list, |list| list.duplicate(index));
                self.make_distinct(&list, index + 1);
            }
            Edit::Remove { list, index } => {
                let name = self.names(&list).into_iter().nth(index).unwrap_or_default();
                self.with_list(&list, |list| list.remove(index));
                match list.as_str() {
                    "fields" => self.redirect(|role| role == Role::MaybeField, &name, ""),
                    "biomes" => self.forget_biome(&name),
                    _ => {}
                }
            }
            Edit::Move { list, from, to } => _ = self.with_list(&list, |list| list.shift(from, to)),
            Edit::Rename { list, index, name } => match list.as_str() {
                "fields" => self.rename_field(index, &name),
                "biomes" => self.rename_biome(index, &name),
                "features" => self.rename_feature(index, &name),
                _ => self.set_text(&format!("{list}[{index}].name"), &name),
            },
            Edit::Start { starter, land } => starter.add_to(self, land),
            Edit::NewField { starter, path } => {
                starter.add_to(self, [0.0; 2]);
                let name = self.names("fields").pop().unwrap_or_default();
                self.set_text(&path, &name);
            }
        }
    }

    /// Says why an item cannot have this name.
    pub(crate) fn check_rename(&self, list: &str, index: usize, name: &str) -> Result<(), String> {
        let holder = match list {
            "fields" => self.field_index(name),
            "biomes" => self.biome_index(name),
            _ => None,
        };
        match holder {
            _ if name.trim().is_empty() => Err("it needs a name".into()),
            Some(holder) if holder != index => Err(format!("another of the {list} is named `{name}`")),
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
        uses
    }

    /// How many items a list has.
    pub(crate) fn count(&mut self, list: &str) -> usize {
        self.with_list(list, |list| list.items().len()).unwrap_or(0)
    }

    /// The names of a list's items, if they have any.
    pub(crate) fn names(&mut self, list: &str) -> Vec<String> {
        let names = |list: &mut dyn List| -> Vec<_> {
            let keys = list.items().into_iter().flat_map(|item| item.keys());
            keys.filter_map(|key| if let Slot::Text(name, Role::Name) = key.slot { Some(name.clone()) } else { None })
                .collect()
        };
        self.with_list(list, names).unwrap_or_default()
    }

    fn with_slot<R>(&mut self, path: &str, change: impl FnOnce(&mut Slot<'_>) -> Option<R>) -> Option<R> {
        let (mut change, mut result) = (Some(change), None);
        walk(self, "", &mut |at, key| {
            if let Some(change) = change.take_if(|_| at == path) {
                result = change(&mut key.slot);
            }
        });
        result
    }

    fn with_list<R>(&mut self, path: &str, change: impl FnOnce(&mut dyn List) -> R) -> Option<R> {
        self.with_slot(path, |slot| if let Slot::List(list, _) = slot { Some(change(*list)) } else { None })
    }

    fn set_text(&mut self, path: &str, new: &str) {
        self.with_slot(path, |slot| {
            if let Slot::Text(text, _) = slot { Some(std::mem::replace(*text, new.into())) } else { None }
        });
    }

    /// Gives a new item a name of its own, and with that a pattern of its own.
    pub(super) fn make_distinct(&mut self, list: &str, index: usize) {
        let mut names = self.names(list);
        if index < names.len() {
            let name = unused_name(&names.remove(index), &names);
            self.set_text(&format!("{list}[{index}].name"), &name);
            self.set_text(&format!("{list}[{index}].salt"), "");
        }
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
            self.apply(Edit::NewField { starter, path: path.into() });
        }
    }

    /// What was only for this biome is switched off, since an empty list would mean every biome.
    fn forget_biome(&mut self, name: &str) {
        let mut orphans = Vec::new();
        walk(self, "", &mut |path, key| {
            if let Slot::Texts(names, Role::Biome) = &mut key.slot
                && !names.is_empty()
            {
                names.retain(|other| !other.eq_ignore_ascii_case(name));
                orphans.extend(names.is_empty().then(|| format!("{}enabled", path.trim_end_matches(key.name))));
            }
        });
        for path in orphans {
            self.with_slot(&path, |slot| if let Slot::Switch(on) = slot { Some(std::mem::take(*on)) } else { None });
        }
    }
}

/// `name`, or else the first of `name 2`, `name 3` and so on that is not taken.
pub(super) fn unused_name(name: &str, taken: &[String]) -> String {
    let stem = name.rsplit_once(' ').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |split| split.0);
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| !taken.iter().any(|taken| taken.eq_ignore_ascii_case(name))).unwrap_or_default()
}
