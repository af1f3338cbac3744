//! A dialog that chooses a file to open or to save to.

use std::path::{self, Path, PathBuf};

use bevy_egui::egui::{self, Button, Id, Key, RichText, Ui};

use super::theme;

/// A folder with more than this is listed only in part; any file in it can still be typed.
const MOST_LISTED: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Picked {
    Waiting,
    Cancelled,
    /// An absolute path. When saving, the player has agreed to replace whatever is there.
    File(PathBuf),
}

/// Keep it and call [`Self::show`] every frame, until that gives something other than [`Picked::Waiting`].
///
/// It holds the keyboard meanwhile, so the player stays still and Esc closes only the dialog.
pub struct FilePicker {
    title: String,
    /// Without dots. A name that is saved with none of them gets the first.
    extensions: Vec<String>,
    is_saving: bool,
    /// Until it is first shown, it does not know where the last dialog was.
    folder: Option<PathBuf>,
    entries: Vec<FolderEntry>,
    typed: String,
    complaint: Option<String>,
    to_replace: Option<PathBuf>,
}

struct FolderEntry {
    path: PathBuf,
    name: String,
    is_folder: bool,
}

impl FilePicker {
    /// Chooses a file that exists. Those with one of `extensions`, like `["ron"]`, are listed.
    pub fn open(title: &str, extensions: &[&str]) -> Self {
        Self {
            title: title.into(),
            extensions: extensions.iter().map(|&extension| extension.into()).collect(),
            is_saving: false,
            folder: None,
            entries: Vec::new(),
            typed: String::new(),
            complaint: None,
            to_replace: None,
        }
    }

    /// Chooses where to write a file of the same type as `suggested_name`.
    pub fn save(title: &str, suggested_name: &str) -> Self {
        let extension = Path::new(suggested_name).extension().and_then(|extension| extension.to_str());
        Self { is_saving: true, typed: suggested_name.into(), ..Self::open(title, extension.as_slice()) }
    }

    pub fn show(&mut self, ctx: &egui::Context) -> Picked {
        let id = Id::new("file picker");
        let is_new = self.folder.is_none();
        if is_new {
            let last = ctx.data(|data| data.get_temp::<PathBuf>(id)).filter(|folder| folder.is_dir());
            self.enter(last.or_else(|| std::env::current_dir().ok()).unwrap_or_default());
        }
        let modal = egui::Modal::new(id).frame(egui::Frame::window(&ctx.global_style())).show(ctx, |ui| {
            ui.set_width((ctx.content_rect().width() - 48.0).clamp(160.0, 520.0));
            ui.heading(RichText::new(&self.title).color(theme::TEXT));
            self.places(ui);
            let double_clicked = self.list(ui);
            let entered = self.name_box(ui, is_new);
            self.buttons(ui, double_clicked || entered)
        });
        let picked = if modal.should_close() { Picked::Cancelled } else { modal.inner };
        if let (Picked::File(_), Some(folder)) = (&picked, &self.folder) {
            ctx.data_mut(|data| data.insert_temp(id, folder.clone()));
        }
        picked
    }

    fn enter(&mut self, folder: PathBuf) {
        (self.entries, self.complaint, self.to_replace) = (Vec::new(), None, None);
        match std::fs::read_dir(&folder) {
            Ok(found) => {
                let entry = |path: PathBuf| {
                    let name = path.file_name()?.to_string_lossy().into_owned();
                    let is_folder = path.is_dir();
                    (!name.starts_with('.') && (is_folder || self.suits(&path))).then_some(FolderEntry {
                        path,
                        name,
                        is_folder,
                    })
                };
                self.entries = found.flatten().take(MOST_LISTED).filter_map(|found| entry(found.path())).collect();
                self.entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
            }
            Err(error) => self.complaint = Some(format!("This folder cannot be read: {}", error.kind())),
        }
        self.folder = Some(folder);
    }

    fn suits(&self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.extensions.is_empty() || self.extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
    }

    fn places(&mut self, ui: &mut Ui) {
        let folder = self.folder.clone().unwrap_or_default();
        ui.horizontal_wrapped(|ui| {
            for (name, place) in [
                ("⬆ Up", folder.parent().map(Path::to_owned)),
                ("Home", dirs::home_dir()),
                ("Documents", dirs::document_dir()),
                ("Downloads", dirs::download_dir()),
                ("Working folder", std::env::current_dir().ok()),
            ] {
                if let Some(place) = place.filter(|_| ui.button(name).clicked()) {
                    self.enter(place);
                }
            }
        });
        ui.add(egui::Label::new(RichText::new(folder.display().to_string()).color(theme::FAINT)).truncate());
    }

    /// Says whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let height = (ui.ctx().content_rect().height() - 240.0).clamp(30.0, 280.0);
        let (mut clicked, row) = (None, ui.spacing().interact_size.y);
        egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(5).inner_margin(4).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = egui::ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            area.max_height(height).min_scrolled_height(height).show_rows(ui, row, self.entries.len(), |ui, rows| {
                if self.entries.is_empty() {
                    ui.label(
                        RichText::new(format!("No .{} files here", self.extensions.join(" or ."))).color(theme::FAINT),
                    );
                }
                for (index, entry) in self.entries.iter().enumerate().take(rows.end).skip(rows.start) {
                    let text = format!("{}  {}", if entry.is_folder { "🗀" } else { "🗋" }, entry.name);
                    let button = Button::selectable(entry.name == self.typed, (text, egui::Atom::grow())).truncate();
                    let response = ui.add(button.min_size(egui::vec2(ui.available_width(), row)));
                    clicked = clicked.or(response.clicked().then_some((index, response.double_clicked())));
                }
            });
        });
        let Some((index, twice)) = clicked else { return false };
        let entry = &self.entries[index];
        if entry.is_folder {
            // The second click of a double one would land on whatever the first brought into its place.
            if !twice {
                self.enter(entry.path.clone());
            }
            return false;
        }
        let was_chosen = std::mem::replace(&mut self.typed, entry.name.clone()) == self.typed;
        (self.complaint, self.to_replace) = (None, None);
        twice && was_chosen
    }

    /// Says whether Enter was pressed.
    fn name_box(&mut self, ui: &mut Ui, is_new: bool) -> bool {
        let edit = egui::TextEdit::singleline(&mut self.typed).hint_text("A file's name, or any path");
        let mut output = edit.desired_width(f32::INFINITY).return_key(None).show(ui);
        if is_new {
            let stem = self.typed.rsplit_once('.').map_or(0, |(stem, _)| stem.chars().count());
            let [start, end] = [0, stem].map(egui::text::CCursor::new);
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
            output.state.store(ui.ctx(), output.response.id);
        }
        if output.response.changed() {
            (self.complaint, self.to_replace) = (None, None);
        }
        if !output.response.has_focus() {
            output.response.request_focus();
        }
        ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter))
    }

    fn buttons(&mut self, ui: &mut Ui, is_submitted: bool) -> Picked {
        if let Some(complaint) = &self.complaint {
            ui.colored_label(theme::ERROR, complaint);
        }
        let verb = match &self.to_replace {
            Some(path) => {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                ui.colored_label(theme::ACCENT, format!("{name} exists already. Replace it?"));
                "Replace"
            }
            None if self.is_saving => "Save",
            None => "Open",
        };
        let [accepted, cancelled] = ui.horizontal(|ui| [verb, "Cancel"].map(|text| ui.button(text).clicked())).inner;
        match self.to_replace.clone() {
            _ if cancelled => Picked::Cancelled,
            // Enter pressed twice must not replace a file.
            Some(path) if accepted => Picked::File(path),
            None if accepted || is_submitted => self.submit(),
            _ => Picked::Waiting,
        }
    }

    fn submit(&mut self) -> Picked {
        // A path copied from a file manager comes in quotes.
        let typed = Path::new(self.typed.trim().trim_matches('"'));
        if typed.as_os_str().is_empty() {
            self.complaint = Some("Choose a file, or type its name".into());
            return Picked::Waiting;
        }
        let in_home = typed.strip_prefix("~").ok().and_then(|rest| Some(dirs::home_dir()?.join(rest)));
        let path = in_home.unwrap_or_else(|| self.folder.clone().unwrap_or_default().join(typed));
        let mut path = path::absolute(&path).unwrap_or(path);
        if path.is_dir() {
            self.typed.clear();
            self.enter(if path.ends_with("..") { path.canonicalize().unwrap_or(path) } else { path });
            return Picked::Waiting;
        }
        if !self.suits(&path) && (self.is_saving || !path.exists()) {
            path.add_extension(&self.extensions[0]);
        }
        match (self.is_saving, path.exists()) {
            (true, true) => self.to_replace = Some(path),
            (false, false) => self.complaint = Some(format!("There is no {}", path.display())),
            _ if !path.parent().is_some_and(Path::is_dir) => {
                self.complaint = Some(format!("The folder of {} does not exist", path.display()));
            }
            _ => return Picked::File(path),
        }
        Picked::Waiting
    }
}

#[cfg(test)]
mod tests {
    use egui_kittest::{Harness, kittest::Queryable};

    use super::*;

    fn shown(picker: FilePicker) -> Harness<'static, (FilePicker, Picked)> {
        let show = |ui: &mut Ui, (picker, picked): &mut (FilePicker, Picked)| {
            if *picked == Picked::Waiting {
                *picked = picker.show(ui.ctx());
            }
        };
        let mut harness = Harness::new_ui_state(show, (picker, Picked::Waiting));
        harness.run_steps(3);
        harness
    }

    fn submit(harness: &mut Harness<'_, (FilePicker, Picked)>, path: &Path) {
        harness.state_mut().0.typed = path.display().to_string();
        harness.key_press(Key::Enter);
        harness.run_steps(3);
    }

    #[test]
    fn opening_lists_only_suitable_files_and_refuses_one_that_is_missing() {
        let folder = tempfile::tempdir().unwrap();
        ["a.RON", "b.txt"].iter().for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
        let mut harness = shown(FilePicker::open("Open a recipe", &["ron"]));
        submit(&mut harness, folder.path());
        assert!(harness.query_by_label_contains("b.txt").is_none());
        submit(&mut harness, Path::new("c"));
        harness.get_by_label_contains("There is no");
        harness.get_by_label_contains("a.RON").click();
        harness.run_steps(3);
        harness.get_by_label("Open").click();
        harness.run_steps(3);
        assert_eq!(harness.state().1, Picked::File(folder.path().join("a.RON")));
    }

    #[test]
    fn saving_adds_the_extension_and_replaces_a_file_only_after_a_click() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("v1.5.ron"), "").unwrap();
        let mut harness = shown(FilePicker::save("Save the recipe", "earth.ron"));
        (0..2).for_each(|_| submit(&mut harness, &folder.path().join("v1.5")));
        assert_eq!(harness.state().1, Picked::Waiting);
        harness.get_by_label("Replace").click();
        harness.run_steps(3);
        assert_eq!(harness.state().1, Picked::File(folder.path().join("v1.5.ron")));
    }
}
