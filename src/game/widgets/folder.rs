//! A button that opens a folder in the system's file manager.

use std::path::Path;

use bevy_egui::egui::Ui;

use super::menu;

/// It makes the folder if that is missing, and says below itself what went wrong.
pub fn folder_button(ui: &mut Ui, text: &str, folder: &Path) {
    let button = ui.button(text).on_hover_text(folder.display().to_string());
    let id = button.id.with("problem");
    if button.clicked() {
        let opened = std::fs::create_dir_all(folder).and_then(|()| open::that_detached(folder));
        let problem = opened
            .err()
            .map(|cause| format!("cannot open {} ({cause}); go to it in your file manager", folder.display()));
        ui.data_mut(|data| data.insert_temp(id, problem));
    }
    if let Some(problem) = ui.data(|data| data.get_temp::<Option<String>>(id)).flatten() {
        menu::complaint(ui, problem);
    }
}
