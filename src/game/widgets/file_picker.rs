//! A dialog that chooses a file to open or to save to: `egui-file-dialog`, fitted to the game.

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Event, Id, Key, LayerId, Modifiers, Order, vec2};
use egui_file_dialog::{DialogMode, DialogState, FileDialog, FileDialogConfig, Filter, KeyBinding};

use super::{menu, theme};

/// The size of the dialog's contents if the window has room, and what is kept free for its frame and title.
const SIZE: egui::Vec2 = vec2(700.0, 420.0);
const SURROUND: egui::Vec2 = vec2(48.0, 80.0);
/// In a narrower dialog, the list of places and the search box are left out.
const NARROW: f32 = 520.0;
const REPLACE: &str = "Replace";
const EXISTS: &str = "exists already. Replace it?";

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
    dialog: Box<FileDialog>,
    mode: DialogMode,
    /// Without its dot. A name that is saved without it gets it.
    extension: String,
    step: PickerStep,
    /// The folder in which Enter was pressed, if no other key or button has been since.
    entered_in: Option<PathBuf>,
}

enum PickerStep {
    NotShownYet,
    Browsing,
    /// The library asks before replacing the very name that was typed. This asks about that name once it is completed.
    Replacing(PathBuf),
    NoSuchFolder(PathBuf),
}

/// What one dialog leaves for the next frame and the next dialog.
#[derive(Clone, Default)]
struct PickerMemory {
    shown_in_pass: Option<u64>,
    last_folder: Option<PathBuf>,
}

fn id() -> Id {
    Id::new("file picker")
}

fn memory<R>(ctx: &egui::Context, access: impl FnOnce(&mut PickerMemory) -> R) -> R {
    ctx.data_mut(|data| access(data.get_temp_mut_or_default(id().with("memory"))))
}

/// Whether a dialog was shown in this frame, and is still open.
pub fn is_open(ctx: &egui::Context) -> bool {
    memory(ctx, |memory| memory.shown_in_pass) == Some(ctx.cumulative_pass_nr())
}

impl FilePicker {
    /// Chooses a file that exists. Those with this `extension`, like `"ron"`, are listed.
    pub fn open(title: &str, extension: &str) -> Self {
        Self::open_any(title, &format!(".{extension} files"), &[extension])
    }

    /// Like [`Self::open`], for files with any of these `extensions`, which together are called `kind`.
    pub fn open_any(title: &str, kind: &str, extensions: &[&str]) -> Self {
        let wanted: Vec<_> = extensions.iter().map(|&extension| extension.to_owned()).collect();
        let filter = Filter::new(move |path| wanted.iter().any(|extension| has_extension(path, extension)));
        let mut config = config(title).add_file_filter(kind, filter);
        config.default_file_filter = Some(kind.into());
        config.show_new_folder_button = false;
        Self::new(config, DialogMode::PickFile, "")
    }

    /// Chooses where to write a file of the same type as `suggested_name`.
    pub fn save(title: &str, suggested_name: &str) -> Self {
        let extension = Path::new(suggested_name).extension().unwrap_or_default().to_string_lossy();
        let mut config = config(title);
        config.default_file_name = suggested_name.into();
        if !extension.is_empty() {
            config = config.add_save_extension("Type", &extension);
            config.default_save_extension = Some("Type".into());
        }
        Self::new(config, DialogMode::SaveFile, &extension)
    }

    fn new(config: FileDialogConfig, mode: DialogMode, extension: &str) -> Self {
        let dialog = Box::new(FileDialog::with_config(config));
        Self { dialog, mode, extension: extension.into(), step: PickerStep::NotShownYet, entered_in: None }
    }

    pub fn show(&mut self, ctx: &egui::Context) -> Picked {
        let picked = match &self.step {
            PickerStep::NotShownYet => {
                self.dialog.storage_mut().last_picked_dir =
                    memory(ctx, |memory| memory.last_folder.clone()).filter(|folder| folder.is_dir());
                self.start_browsing(ctx)
            }
            _ if ctx.input(|input| input.key_pressed(Key::Escape)) && !egui::Popup::is_any_open(ctx) => {
                Picked::Cancelled
            }
            PickerStep::Browsing => self.browse(ctx),
            PickerStep::Replacing(path) => match ask_to_replace(ctx, path) {
                Picked::Cancelled => self.start_browsing(ctx),
                answer => answer,
            },
            PickerStep::NoSuchFolder(path) if tell_of_missing_folder(ctx, path) => self.start_browsing(ctx),
            PickerStep::NoSuchFolder(_) => Picked::Waiting,
        };
        let pass = ctx.cumulative_pass_nr();
        memory(ctx, |memory| match &picked {
            Picked::Waiting => memory.shown_in_pass = Some(pass),
            Picked::File(path) => memory.last_folder = path.parent().map(Path::to_owned),
            Picked::Cancelled => {}
        });
        picked
    }

    /// The dialog first shows in the next frame, so that it does not hear the Enter that opened it.
    fn start_browsing(&mut self, ctx: &egui::Context) -> Picked {
        match self.mode {
            DialogMode::SaveFile => self.dialog.save_file(),
            _ => self.dialog.pick_file(),
        }
        self.step = PickerStep::Browsing;
        ctx.request_repaint();
        Picked::Waiting
    }

    fn browse(&mut self, ctx: &egui::Context) -> Picked {
        // The library's own backdrop stops the mouse, but would let Tab reach what is under it.
        ctx.memory_mut(|memory| memory.set_modal_layer(LayerId::new(Order::Middle, id())));
        ctx.input_mut(|input| input.events.iter_mut().for_each(unquote_paste));
        self.fit(ctx.content_rect().size());
        let folder = self.folder();
        let is_entered = self.hear_enter(ctx);
        let was_typing = ctx.text_edit_focused();
        self.dialog.update(ctx);
        // The library's list has used these, so they must not move the focus too.
        ctx.input_mut(|input| [Key::ArrowUp, Key::ArrowDown].map(|key| input.consume_key(Modifiers::NONE, key)));

        match self.dialog.state().clone() {
            DialogState::Picked(path) if self.mode == DialogMode::SaveFile => self.complete(path),
            DialogState::Picked(path) => Picked::File(path),
            // In the library, Enter only leaves the search box. Here it opens the file that was found.
            DialogState::Open if is_entered && was_typing && self.mode == DialogMode::PickFile => {
                let found = self.dialog.selected_entry().map(|entry| entry.to_path_buf());
                let found = found.filter(|path| path.is_file() && path.parent() == folder.as_deref());
                found.filter(|_| self.folder() == folder).map_or(Picked::Waiting, Picked::File)
            }
            DialogState::Open => Picked::Waiting,
            DialogState::Cancelled | DialogState::Closed | DialogState::PickedMultiple(_) => Picked::Cancelled,
        }
    }

    fn folder(&mut self) -> Option<PathBuf> {
        self.dialog.storage_mut().last_visited_dir.clone()
    }

    fn fit(&mut self, window: egui::Vec2) {
        let size = SIZE.min(window - SURROUND).max(vec2(120.0, 60.0));
        let config = self.dialog.config_mut();
        config.default_size = size;
        config.min_size = size;
        config.max_size = Some(size);
        config.show_left_panel = size.x >= NARROW;
        config.show_search = size.x >= NARROW;
    }

    /// Says whether Enter is pressed. While saving, the second of two in a row is kept from the library, where it would
    /// agree to replace a file.
    fn hear_enter(&mut self, ctx: &egui::Context) -> bool {
        let is_other_press = |event: &Event| match event {
            Event::Key { key, pressed, .. } => *pressed && *key != Key::Enter,
            Event::PointerButton { pressed, .. } => *pressed,
            Event::Text(_) | Event::Paste(_) => true,
            _ => false,
        };
        if ctx.input(|input| input.events.iter().any(is_other_press)) {
            self.entered_in = None;
        }
        let folder = self.folder();
        let is_second = self.mode == DialogMode::SaveFile && self.entered_in == folder;
        self.dialog.config_mut().keybindings.submit =
            if is_second { vec![] } else { vec![KeyBinding::key(Key::Enter)] };
        let is_entered = ctx.input(|input| input.key_pressed(Key::Enter));
        if is_entered {
            self.entered_in = folder;
        }
        is_entered
    }

    /// Turns the name that was typed into the path to save to, and checks that.
    fn complete(&mut self, typed: PathBuf) -> Picked {
        let folder = self.folder().unwrap_or_default();
        let name = typed.strip_prefix(&folder).unwrap_or(&typed);
        let name = name.to_str().map_or(name, |name| Path::new(name.trim().trim_matches('"')));
        let in_home = name.strip_prefix("~").ok().and_then(|rest| Some(dirs::home_dir()?.join(rest)));
        let mut path = in_home.unwrap_or_else(|| folder.join(name));
        if !has_extension(&path, &self.extension) {
            path.add_extension(&self.extension);
        }
        // The dialog has this name if the player comes back to it.
        self.dialog.config_mut().default_file_name = path.strip_prefix(&folder).unwrap_or(&path).display().to_string();
        self.step = if !path.parent().is_some_and(Path::is_dir) {
            PickerStep::NoSuchFolder(path)
        } else if path != typed && path.exists() {
            PickerStep::Replacing(path)
        } else {
            return Picked::File(path);
        };
        Picked::Waiting
    }
}

fn config(title: &str) -> FileDialogConfig {
    let mut config = FileDialogConfig {
        title: Some(title.into()),
        id: Some(id()),
        anchor: Some((egui::Align2::CENTER_CENTER, egui::Vec2::ZERO)),
        resizable: false,
        movable: false,
        allow_path_edit_to_save_file_without_extension: true,
        // Pins would be forgotten when the dialog closes.
        show_pinned_folders: false,
        show_back_button: false,
        show_forward_button: false,
        show_system_files_option: false,
        // Words make better labels than the library's symbols.
        parent_directory_icon: "⬆ Up".into(),
        new_folder_icon: "New folder".into(),
        directory_separator: "›".into(),
        ..FileDialogConfig::default()
    };
    config.keybindings.edit_path.push(KeyBinding::keyboard_shortcut(Modifiers::COMMAND, Key::L));
    let labels = &mut config.labels;
    labels.open_button = "Open".into();
    labels.save_button = "Save".into();
    labels.cancel_button = "Cancel".into();
    labels.overwrite = REPLACE.into();
    labels.overwrite_file_modal_text = EXISTS.into();
    labels.file_filter_all_files = "All files".into();
    labels.heading_removable_devices = "Removable devices".into();
    labels.working_directory = "↗  Go to the working folder".into();
    labels.err_directory_exists = "A folder has this name".into();
    config
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().unwrap_or_default().eq_ignore_ascii_case(extension)
}

/// A path that is copied from a file manager may come in quotes.
fn unquote_paste(event: &mut Event) {
    if let Event::Paste(text) = event {
        *text = text.trim().trim_matches('"').to_owned();
    }
}

fn ask_to_replace(ctx: &egui::Context, path: &Path) -> Picked {
    menu::dialog(ctx, "Replace the file?", |ui| {
        ui.label(format!("{} {EXISTS}", path.display()));
        menu::buttons(ui, |ui| {
            let replace = ui.add(menu::main_button(REPLACE).fill(theme::ERROR));
            let cancel = menu::default_button(ui, menu::button("Cancel"));
            match (replace.clicked(), cancel.clicked()) {
                (true, _) => Picked::File(path.into()),
                (_, true) => Picked::Cancelled,
                _ => Picked::Waiting,
            }
        })
    })
}

/// Says whether the player has read it.
fn tell_of_missing_folder(ctx: &egui::Context, path: &Path) -> bool {
    menu::dialog(ctx, "It cannot be saved there", |ui| {
        menu::complaint(ui, format!("the folder of {} does not exist", path.display()));
        menu::buttons(ui, |ui| menu::default_button(ui, menu::main_button("OK")).clicked())
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use egui_kittest::{Harness, kittest::Queryable};

    use super::*;

    struct Picking {
        harness: Harness<'static, (FilePicker, Picked)>,
        folder: PathBuf,
        _folder: tempfile::TempDir,
    }

    impl Picking {
        /// Shows a dialog in a folder that has these files.
        fn new(mut picker: FilePicker, files: &[&str], size: [f32; 2]) -> Self {
            let temporary = tempfile::tempdir().unwrap();
            let folder = temporary.path().canonicalize().unwrap();
            for name in files.iter() {
                fs::write(folder.join(name), "").unwrap();
            }
            picker.dialog.config_mut().initial_directory = folder.clone();
            picker.dialog.config_mut().load_via_thread = false;
            let show = |ui: &mut egui::Ui, (picker, picked): &mut (FilePicker, Picked)| {
                theme::apply(ui.ctx());
                assert!(!ui.button("Beneath").clicked());
                if *picked == Picked::Waiting {
                    *picked = picker.show(ui.ctx());
                }
                assert_eq!(is_open(ui.ctx()), *picked == Picked::Waiting);
            };
            let mut harness = Harness::builder().with_size(size).build_ui_state(show, (picker, Picked::Waiting));
            harness.run_steps(5);
            Self { harness, folder, _folder: temporary }
        }

        fn opening(files: &[&str]) -> Self {
            Self::new(FilePicker::open("Open a recipe", "ron"), files, [800.0, 600.0])
        }

        fn saving(files: &[&str]) -> Self {
            Self::new(FilePicker::save("Save the recipe", "earth.ron"), files, [800.0, 600.0])
        }

        fn run(&mut self) -> &mut Self {
            self.harness.run_steps(4);
            self
        }

        fn press(&mut self, key: Key) -> &mut Self {
            self.harness.key_press(key);
            self.run()
        }

        fn enter(&mut self, text: &str) -> &mut Self {
            self.harness.event(Event::Text(text.into()));
            self.run().press(Key::Enter)
        }

        fn paste_path(&mut self, name: &str) -> &mut Self {
            self.harness.key_press_modifiers(Modifiers::COMMAND, Key::L);
            self.run().harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
            self.harness.event(Event::Paste(format!("\"{}\"", self.folder.join(name).display())));
            self.run().press(Key::Enter)
        }

        fn click(&mut self, label: &str) -> &mut Self {
            self.harness.get_by_label(label).click();
            self.run()
        }

        fn says(&self, text: &str) -> bool {
            self.harness.query_all_by_label_contains(text).next().is_some()
        }

        fn picked(&self) -> &Picked {
            &self.harness.state().1
        }

        fn has_picked(&self, name: &str) -> bool {
            *self.picked() == Picked::File(self.folder.join(name))
        }
    }

    #[test]
    fn opening_lists_only_suitable_files_and_refuses_one_that_is_missing() {
        let mut picking = Picking::opening(&["a.RON", "b.txt"]);
        assert!(!picking.says("b.txt"));
        assert!(picking.click("🗋 a.RON").click("Open").has_picked("a.RON"));

        let mut picking = Picking::opening(&["a.RON"]);
        assert_eq!(picking.enter("c").picked(), &Picked::Waiting);
        assert_eq!(picking.press(Key::Enter).picked(), &Picked::Waiting);

        let mut picking = Picking::opening(&["a.RON"]);
        assert!(picking.click("🗋 a.RON").paste_path("c.ron").says("os error"));
        assert_eq!(picking.picked(), &Picked::Waiting);
    }

    #[test]
    fn a_file_is_opened_by_the_arrows_by_a_part_of_its_name_or_by_a_pasted_path() {
        let files = ["dunes.ron", "hills.ron", "other.txt"];
        let mut picking = Picking::opening(&files);
        assert!(picking.press(Key::ArrowDown).press(Key::ArrowDown).press(Key::Enter).has_picked("hills.ron"));
        assert!(Picking::opening(&files).enter("hil").has_picked("hills.ron"));
        assert!(Picking::opening(&files).paste_path("other.txt").has_picked("other.txt"));
    }

    #[test]
    fn saving_suggests_a_name_and_keeps_the_extension() {
        assert!(Picking::saving(&[]).press(Key::Enter).has_picked("earth.ron"));
        assert!(Picking::saving(&[]).enter("mars").has_picked("mars.ron"));
        let picking = Picking::saving(&["a.ron", "b.txt"]);
        assert!(picking.says("a.ron") && !picking.says("b.txt"));
    }

    #[test]
    fn saving_adds_the_extension_and_replaces_a_file_only_after_a_click() {
        for typed in ["v1.5.ron", "v1.5", " v1.5.ron "] {
            let mut picking = Picking::saving(&["v1.5.ron"]);
            picking.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
            assert_eq!(picking.enter(typed).press(Key::Enter).press(Key::Enter).picked(), &Picked::Waiting);
            assert!(picking.says(EXISTS) && picking.click(REPLACE).has_picked("v1.5.ron"), "{typed}");
        }
    }

    #[test]
    fn saving_in_a_folder_that_is_not_there_says_so_and_goes_back_to_the_dialog() {
        let mut picking = Picking::saving(&[]);
        assert!(picking.enter("lost/mars").says("does not exist"));
        fs::create_dir(picking.folder.join("lost")).unwrap();
        assert!(picking.click("OK").click("Save").has_picked("lost/mars.ron"));
    }

    #[test]
    fn tab_stays_in_the_dialog_and_one_esc_closes_it() {
        let mut picking = Picking::saving(&[]);
        for _ in 0..40 {
            assert!(!picking.press(Key::Tab).harness.get_by_label("Beneath").is_focused());
        }
        assert_eq!(Picking::saving(&[]).press(Key::Escape).picked(), &Picked::Cancelled);
    }

    #[test]
    fn the_dialog_fits_a_small_window() {
        for size in [[1280.0, 720.0], [800.0, 600.0], [400.0, 300.0]] {
            let picking = Picking::new(FilePicker::save("Save the recipe", "earth.ron"), &[], size);
            let window = egui::Rect::from_min_size(egui::Pos2::ZERO, size.into());
            for label in ["Save the recipe", "⬆ Up", "Save", "Cancel"] {
                let rect = picking.harness.get_by_label(label).rect();
                assert!(window.contains_rect(rect), "{label} is at {rect:?} in {size:?}");
            }
        }
    }
}
