//! `--set dials.mountains=2`: giving any key of a recipe another value.

use std::{str::FromStr, sync::Arc};

use super::{AttachmentSource, Problem, Reading, Recipe, RecipeError, Role, Schema, Slot, write};
use crate::{pack::Content, voxel::hint};

/// A key, by its path, and the value that it is to have, as a recipe would write it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Override {
    path: String,
    value: String,
}

impl FromStr for Override {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (path, value) = text.split_once('=').ok_or("write KEY=VALUE, like dials.mountains=2")?;
        Ok(Self { path: path.trim().into(), value: value.trim().into() })
    }
}

impl std::fmt::Display for Override {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}={}", self.path, self.value)
    }
}

impl Override {
    /// Those that turn one recipe into another. A list that has gained or lost items is given whole.
    pub fn between(from: &Recipe, to: &Recipe) -> Vec<Self> {
        let mut overrides = Vec::new();
        add_differences(&mut from.clone(), &mut to.clone(), "", &mut overrides);
        overrides
    }

    fn apply(&self, recipe: &mut Recipe) -> Result<(), String> {
        let steps: Vec<_> = self.path.split(['.', '[', ']']).map(str::trim).filter(|step| !step.is_empty()).collect();
        set(recipe, &steps, &self.value)
    }
}

fn add_differences(from: &mut dyn Schema, to: &mut dyn Schema, path: &str, overrides: &mut Vec<Override>) {
    let differs: Vec<_> = to.keys().iter().map(|key| key.name).collect();
    let differs: Vec<_> = differs.into_iter().map(|name| !to.agrees(name, from)).collect();
    for ((old, new), _) in from.keys().into_iter().zip(to.keys()).zip(differs).filter(|(_, differs)| *differs) {
        let path = super::key_path(path, new.name);
        match (old.slot, new.slot) {
            (Slot::Group(old), Slot::Group(new)) => add_differences(old, new, &path, overrides),
            (Slot::List(old, _), Slot::List(new, most)) => {
                if old.items().len() != new.items().len() {
                    overrides.push(Override { path, value: one_line(Slot::List(new, most)) });
                    continue;
                }
                for (index, (old, new)) in old.items().into_iter().zip(new.items()).enumerate() {
                    add_differences(old, new, &format!("{path}[{index}]"), overrides);
                }
            }
            (_, new) => overrides.push(Override { path, value: one_line(new) }),
        }
    }
}

fn one_line(slot: Slot<'_>) -> String {
    write::value(slot, 1).lines().map(str::trim).collect()
}

/// `steps` are the names of keys. After a list's key comes an item's index or name.
fn set(item: &mut dyn Schema, steps: &[&str], value: &str) -> Result<(), String> {
    let (name, rest) = steps.split_first().ok_or("name one of its keys too")?;
    let mut keys = item.keys();
    let Some(index) = keys.iter().position(|key| key.name.eq_ignore_ascii_case(name)) else {
        let known: Vec<_> = keys.iter().map(|key| key.name).collect();
        let is_inside = |key: &mut super::Key<'_>| match &mut key.slot {
            Slot::Group(group) => {
                group.keys().iter().any(|own| own.name.eq_ignore_ascii_case(name)).then_some(key.name)
            }
            _ => None,
        };
        if let Some(group) = keys.iter_mut().find_map(is_inside) {
            return Err(format!("unknown key `{name}`; did you mean `{group}.{name}`?"));
        }
        let hint = hint(name, known.iter().copied());
        let advice = if hint.is_empty() { format!("; the keys here are {}", known.join(", ")) } else { hint };
        return Err(format!("unknown key `{name}`{advice}"));
    };
    let key = keys.swap_remove(index);
    let text = match (key.slot, rest) {
        (Slot::Group(group), [_, ..]) => return set(group, rest, value),
        (Slot::List(list, _), [which, rest @ ..]) => return set(item_of(list.items(), which)?, rest, value),
        (_, [more, ..]) => return Err(format!("`{name}` has no key `{more}` inside it")),
        // A shell takes the quotes off a text.
        (Slot::Text(..) | Slot::File(..), []) if !value.starts_with('"') => format!("{value:?}"),
        (Slot::Choice(choice), []) => {
            let option = choice.options().iter().find(|option| option.eq_ignore_ascii_case(value));
            option.ok_or_else(|| format!("the choices are {}", choice.options().join(", ")))?.to_string()
        }
        (Slot::Switch(_), []) => value.to_lowercase(),
        _ if value.eq_ignore_ascii_case("none") => "None".into(),
        (Slot::Number(..) | Slot::MaybeNumber(..) | Slot::Whole(..), []) if value.parse::<f64>().is_err() => {
            return Err(format!("`{value}` is not a number; write one like 0.5 or 1200"));
        }
        _ => value.into(),
    };
    let name = key.name;
    drop(keys);
    item.set(name, &text).map_err(|error| format!("cannot read `{value}`: {}", error.code))
}

fn item_of<'a>(mut items: Vec<&'a mut dyn Schema>, which: &str) -> Result<&'a mut dyn Schema, String> {
    let name_of = |item: &mut &mut dyn Schema| {
        let name = |slot| if let Slot::Text(name, Role::Name | Role::Prose) = slot { Some(name.clone()) } else { None };
        item.keys().into_iter().filter(|key| key.name == "name").find_map(|key| name(key.slot)).unwrap_or_default()
    };
    let names: Vec<String> = items.iter_mut().map(name_of).collect();
    let plain = |name: &str| name.to_lowercase().replace('_', " ");
    let index = which.parse().ok().or_else(|| names.iter().position(|name| plain(name) == plain(which)));
    match index.filter(|index| *index < items.len()) {
        Some(index) => Ok(items.swap_remove(index)),
        None => {
            let hint = hint(which, names.iter().map(String::as_str));
            let advice = if hint.is_empty() { format!("; the list has {}, counted from 0", items.len()) } else { hint };
            Err(format!("there is no item `{which}`{advice}"))
        }
    }
}

impl Reading {
    /// This recipe with some keys changed, in its text too. Any file that it names anew is taken from `files`.
    pub fn overridden(
        self,
        overrides: &[Override],
        files: &dyn AttachmentSource,
        content: &Arc<Content>,
    ) -> Result<Self, RecipeError> {
        if overrides.is_empty() {
            return Ok(self);
        }
        let refuse = |problems| RecipeError { file: "--set".into(), problems };
        let mut recipe = self.recipe.clone();
        for change in overrides {
            change.apply(&mut recipe).map_err(|message| refuse(vec![Problem::error(&change.path, message)]))?;
        }
        let files = KnownFirst { known: &self.recipe, others: files };
        recipe.read_images(&files);
        recipe.read_models(&files, content);
        self.changed_to(recipe, content).map_err(|error| refuse(error.problems))
    }

    /// Another recipe, with as much of this one's text as will do.
    pub fn changed_to(&self, recipe: Recipe, content: &Arc<Content>) -> Result<Self, RecipeError> {
        let problems = recipe.problems(content);
        if problems.iter().any(|problem| !problem.is_warning) {
            return Err(RecipeError { file: "recipe".into(), problems });
        }
        Ok(Self { text: self.rewritten(&recipe, content), recipe, warnings: problems })
    }
}

/// The files that a recipe has already, and else those of another source.
struct KnownFirst<'a> {
    known: &'a Recipe,
    others: &'a dyn AttachmentSource,
}

impl AttachmentSource for KnownFirst<'_> {
    fn attachment(
        &self,
        kind: super::FileKind,
        name: &str,
        content: &Arc<Content>,
    ) -> Result<Arc<super::Attachment>, super::AttachmentError> {
        self.known.attachment(kind, name, content).or_else(|_| self.others.attachment(kind, name, content))
    }
}
