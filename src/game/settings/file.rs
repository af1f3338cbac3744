//! `settings.ron`: reading it as people write it, and keeping it in step with the game.

use std::{
    fmt::Display,
    io,
    path::{Path, PathBuf},
};

use bevy::prelude::*;

use super::{
    Settings,
    problem::{SettingError, SettingsTextError},
};
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Action, Binding},
    },
    recipe::{Schema, Slot, TextSpans, read_text},
    render::Effects,
    voxel::{Block, hint},
    world::{NoHome, WriteError, home, keep_copy, replace_file},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, keep_in_step.run_if(resource_exists::<SettingsFile>).in_set(GameSystems::Scene));
}

/// Seconds for which the settings must rest before they are written, so that a dragged slider is one write.
const REST: f64 = 0.7;
/// About thirty times the size of a file with every key in it.
const MAX_BYTES: usize = 64 << 10;
const MAX_PROBLEMS: usize = 20;

/// Whatever is still unwritten is written when this is dropped.
#[derive(Resource)]
pub struct SettingsFile {
    path: PathBuf,
    /// The defaults on this machine.
    usual: Settings,
    stored: Settings,
    wanted: Settings,
    /// When `wanted` last changed, if it is still to be written.
    changed_at: Option<f64>,
    /// A view from the command line, which is for this run only.
    passing_view: Option<f64>,
    is_wanted: bool,
}

impl SettingsFile {
    pub fn usual_path() -> Result<PathBuf, NoHome> {
        Ok(home(dirs::config_dir())?.join("settings.ron"))
    }

    /// Gives the file, the settings to start with, and what was wrong with it. It is never changed by being read.
    pub fn load(path: PathBuf, usual: Settings, passing_view: Option<f64>) -> (Self, Settings, Vec<String>) {
        let (stored, problems) = read(&path, &usual);
        let problems = problems.into_iter().map(|problem| format!("{}: {problem}", path.display())).collect();
        let start = Settings { view: passing_view.unwrap_or(stored.view), ..stored.clone() };
        (
            Self { path, usual, wanted: stored.clone(), stored, changed_at: None, passing_view, is_wanted: false },
            start,
            problems,
        )
    }

    pub fn usual(&self) -> &Settings {
        &self.usual
    }

    /// Whether this is the first start.
    pub fn is_missing(&self) -> bool {
        !self.path.exists()
    }

    /// Has the file written, even if every setting is as usual.
    pub fn create(&mut self) {
        self.is_wanted = true;
        self.changed_at = Some(0.0);
    }

    fn want(&mut self, settings: &Settings, now: f64) {
        self.passing_view.take_if(|view| *view != settings.view);
        let view = if self.passing_view.is_some() { self.stored.view } else { settings.view };
        let wanted = Settings { view, ..settings.in_range() };
        if wanted != self.wanted {
            self.wanted = wanted;
            self.changed_at = Some(now);
        }
    }

    /// Gives the copy that was kept of the old file, if that had comments or anything that could not be read.
    fn write(&mut self) -> Result<Option<PathBuf>, WriteError> {
        self.changed_at = None;
        if !std::mem::take(&mut self.is_wanted) && self.wanted == self.stored {
            return Ok(None);
        }
        let has_comments = |text: String| !TextSpans::of(&text.chars().collect::<Vec<_>>()).comments.is_empty();
        let is_precious = !read(&self.path, &self.usual).1.is_empty() || read_text(&self.path).is_ok_and(has_comments);
        let copy = is_precious.then(|| keep_copy(&self.path)).transpose()?;
        // If this fails, the write says why.
        _ = self.path.parent().map(std::fs::create_dir_all);
        replace_file(&self.path, |file| file.write_all(text_of(&self.wanted)?.as_bytes()))?;
        self.stored = self.wanted.clone();
        Ok(copy)
    }
}

impl Drop for SettingsFile {
    fn drop(&mut self) {
        if let Err(error) = self.write() {
            eprintln!("The settings were not saved: {error}");
        }
    }
}

fn keep_in_step(
    mut file: ResMut<SettingsFile>,
    settings: Res<Settings>,
    time: Res<Time<Real>>,
    mut toasts: ResMut<Toasts>,
) {
    let now = time.elapsed_secs_f64();
    if settings.is_changed() {
        file.want(&settings, now);
    }
    if file.changed_at.is_some_and(|then| now - then > REST) {
        match file.write() {
            Ok(Some(copy)) => toasts.say(format!("Your earlier settings file is kept as {}", copy.display())),
            Ok(None) => debug!("wrote the settings"),
            Err(error) => toasts.error(format!("The settings were not saved: {error}")),
        }
    }
}

fn text_of(settings: &Settings) -> io::Result<String> {
    let style = ron::ser::PrettyConfig::default().new_line("\n");
    ron::ser::to_string_pretty(settings, style).map(|text| text + "\n").map_err(io::Error::other)
}

fn read(path: &Path, usual: &Settings) -> (Settings, Vec<String>) {
    if !path.exists() {
        return (usual.clone(), Vec::new());
    }
    let defaults = |problem: &dyn Display| (usual.clone(), vec![format!("{problem}. The default settings are used")]);
    match read_text(path) {
        Ok(text) => parse(&text, usual).unwrap_or_else(|problem| defaults(&problem)),
        Err(problem) => defaults(&problem),
    }
}

/// Reads each key by itself, so that a wrong or unknown one costs only itself. Letter case does not matter.
fn parse(text: &str, usual: &Settings) -> Result<(Settings, Vec<String>), SettingsTextError> {
    if text.len() > MAX_BYTES {
        return Err(SettingsTextError::TooLarge);
    }
    let signs: Vec<char> = text.chars().collect();
    let line = |at: usize| 1 + signs[..at].iter().filter(|&&sign| sign == '\n').count();
    let spans = TextSpans::of(&signs);
    if let Some(at) = spans.too_deep {
        return Err(SettingsTextError::TooDeep { line: line(at) });
    } else if let Some(span) = spans.comma_numbers.first() {
        let number = signs[span.clone()].iter().collect();
        return Err(SettingsTextError::CommaInNumber { line: line(span.start), number });
    }
    let whole = ron::from_str::<serde::de::IgnoredAny>(text);
    whole.map_err(|error| SettingsTextError::Syntax { line: error.span.end.line, cause: error.code })?;
    let mut entries: Vec<_> = spans.entries.iter().filter(|entry| entry.is_keyed).collect();
    if entries.is_empty() && ron::from_str::<Settings>(text).is_err() {
        return Err(SettingsTextError::Empty);
    }
    // A quality chooses all the effects, so it goes before the single ones.
    entries.sort_by_key(|entry| !entry.path.eq_ignore_ascii_case("quality"));
    let mut settings = usual.clone();
    let mut problems = Vec::new();
    for entry in entries {
        let value: String = signs[entry.value.clone()].iter().collect();
        if let Err(problem) = set(&mut settings, &entry.path, value.trim_matches(['"', ' '])) {
            problems.push(format!("line {}: {problem}", line(entry.whole.start)));
        }
        if problems.len() == MAX_PROBLEMS {
            break;
        }
    }
    Ok((settings, problems))
}

fn set(settings: &mut Settings, path: &str, text: &str) -> Result<(), SettingError> {
    let path = path.to_lowercase();
    if let Some(name) = path.strip_prefix("bindings.") {
        return bind(settings, name, text);
    } else if let Some(name) = path.strip_prefix("pad_bindings.") {
        let binding = (!text.eq_ignore_ascii_case("none")).then(|| text.parse()).transpose();
        let action = named_action(name)?;
        settings
            .pad_bindings
            .rebind(action, binding.map_err(|_| SettingError::NotAPadBinding { action: name.into() })?);
        return Ok(());
    } else if path == "bindings" || path == "pad_bindings" {
        return check_list(&path, text);
    }
    let mut typed = settings.clone();
    set_key(&mut typed, &path, &path, &text.to_lowercase())?;
    *settings = typed.in_range();
    if *settings != typed {
        return Err(SettingError::OutOfRange { path });
    } else if path == "quality" {
        settings.effects = Effects::preset(settings.quality);
    }
    Ok(())
}

/// Gives a value to the key that `rest`, the end of `path`, names in `item`.
fn set_key(item: &mut dyn Schema, path: &str, rest: &str, text: &str) -> Result<(), SettingError> {
    let (name, inner) = rest.split_once('.').map_or((rest, None), |(name, inner)| (name, Some(inner)));
    let mut keys = item.keys();
    let Some(index) = keys.iter().position(|key| key.name == name) else {
        let known = keys.iter().map(|key| key.name).chain(["bindings", "pad_bindings"]);
        return Err(SettingError::UnknownKey { key: name.into(), hint: hint(name, known) });
    };
    let wrong = |expected: &str| SettingError::WrongType { path: path.into(), expected: expected.into() };
    match (keys.swap_remove(index).slot, inner) {
        (Slot::Group(group), Some(inner)) => return set_key(group, path, inner, text),
        (_, Some(inner)) => return Err(SettingError::UnknownKey { key: inner.into(), hint: String::new() }),
        (Slot::Switch(value), None) => *value = text.parse().map_err(|_| wrong("true or false"))?,
        (Slot::Number(value, _), None) => {
            let number = text.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
            *value = number.ok_or_else(|| wrong("a number"))?;
        }
        (Slot::Text(colour, _), None) => {
            let typed = Block::parse_colour(&format!("#{}", text.trim_start_matches('#')));
            *colour = Block::colour_name(typed.ok_or_else(|| wrong("a colour, like \"#c8642c\""))?);
        }
        (Slot::Choice(choice), None) => {
            let options = choice.options();
            let chosen = options.iter().position(|option| option.eq_ignore_ascii_case(text));
            choice.choose(chosen.ok_or_else(|| wrong(&format!("one of {}", options.join(", "))))?);
        }
        (_, None) => check_list(path, text)?,
    }
    Ok(())
}

/// The keys inside a list are set one by one, so the list itself need only be one.
fn check_list(path: &str, text: &str) -> Result<(), SettingError> {
    let wrong = || SettingError::WrongType { path: path.into(), expected: "a list in brackets".into() };
    text.ends_with([')', '}']).then_some(()).ok_or_else(wrong)
}

fn named_action(name: &str) -> Result<Action, SettingError> {
    let names: Vec<_> = Action::ALL.iter().map(|action| format!("{action:?}")).collect();
    let action = names.iter().position(|known| known.eq_ignore_ascii_case(&name.replace('_', "")));
    let action = action.ok_or_else(|| SettingError::UnknownAction {
        name: name.into(),
        hint: hint(name, names.iter().map(String::as_str)),
    });
    Ok(Action::ALL[action?])
}

fn bind(settings: &mut Settings, name: &str, text: &str) -> Result<(), SettingError> {
    let action = named_action(name)?;
    let binding = named_binding(text);
    let binding = binding.ok_or_else(|| SettingError::NotABinding { action: name.into() })?;
    Ok(settings.bindings.rebind(action, binding)?)
}

/// A binding as the file has it, or as the game shows it, or by the bare name of its key.
fn named_binding(text: &str) -> Option<Binding> {
    let squash = |text: &str| text.to_lowercase().replace([' ', '_', '(', ')'], "");
    let keys = <KeyCode as bevy::reflect::Typed>::type_info().as_enum().ok()?.variant_names();
    let keys = keys.iter().filter_map(|name| ron::from_str(name).ok());
    let keys = keys.flat_map(|key| [Binding::Key(key), Binding::Ctrl(key)]);
    let buttons = [MouseButton::Left, MouseButton::Right, MouseButton::Middle, MouseButton::Back, MouseButton::Forward];
    let wanted = squash(text);
    ron::from_str(text).ok().or_else(|| {
        keys.chain(buttons.map(Binding::Mouse)).find(|binding| {
            let written = squash(&format!("{binding:?}"));
            let shown = squash(&binding.to_string());
            [Some(&written[..]), written.strip_prefix("key"), Some(&shown[..])].contains(&Some(&wanted[..]))
        })
    })
}

#[cfg(test)]
mod tests;
