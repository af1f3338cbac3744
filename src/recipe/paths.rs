//! Reading and changing a recipe by the paths of its keys, like `biomes[2].soil`.

use super::{List, NamedFile, Recipe, Role, Slot, walk};

impl Recipe {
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

    pub(super) fn with_slot<R>(&mut self, path: &str, change: impl FnOnce(&mut Slot<'_>) -> Option<R>) -> Option<R> {
        let mut change = Some(change);
        let mut result = None;
        walk(self, "", &mut |at, key| {
            if let Some(change) = change.take_if(|_| at == path) {
                result = change(&mut key.slot);
            }
        });
        result
    }

    pub(super) fn with_list<R>(&mut self, path: &str, change: impl FnOnce(&mut dyn List) -> R) -> Option<R> {
        self.with_slot(path, |slot| if let Slot::List(list, _) = slot { Some(change(*list)) } else { None })
    }

    pub(super) fn set_text(&mut self, path: &str, new: &str) {
        self.with_slot(path, |slot| {
            if let Slot::Text(text, _) = slot { Some(std::mem::replace(*text, new.into())) } else { None }
        });
    }

    pub(crate) fn set_file(&mut self, path: &str, new: NamedFile) {
        self.with_slot(
            path,
            |slot| if let Slot::File(file, _) = slot { Some(std::mem::replace(*file, new)) } else { None },
        );
    }

    /// Gives a new item a name of its own, which also seeds its noise differently.
    pub(super) fn make_distinct(&mut self, list: &str, index: usize) {
        let mut names = self.names(list);
        if index < names.len() {
            let name = unused_name(&names.remove(index), &names);
            self.set_text(&format!("{list}[{index}].name"), &name);
            self.set_text(&format!("{list}[{index}].salt"), "");
        }
    }
}

/// `name`, or else the first of `name 2`, `name 3` and so on that is not taken.
pub(super) fn unused_name(name: &str, taken: &[String]) -> String {
    let stem = name.rsplit_once(' ').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |split| split.0);
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| !taken.iter().any(|taken| taken.eq_ignore_ascii_case(name))).unwrap_or_default()
}
