//! Hotbars that are kept under a name, for every world, in `hotbars.ron`.

use std::path::PathBuf;

use bevy_egui::egui::{self, Ui};

use crate::{
    game::{
        player::Hotbar,
        widgets::{accessibility, content::content_of, icon::draw_slot, menu},
    },
    recipe::read_text,
    text::read_ron,
    voxel::NamedItem,
    world::{home, replace_file},
};

const ICON: f32 = 30.0;

type List = Vec<(String, Vec<NamedItem>)>;

pub struct SavedHotbars {
    /// The file and what it holds. One that cannot be read is never written over.
    stored: Result<(PathBuf, List), String>,
    new_name: String,
    problem: Option<String>,
}

impl SavedHotbars {
    pub fn of_player() -> Self {
        let file = home(dirs::data_dir()).map(|folder| folder.join("hotbars.ron")).map_err(|error| error.to_string());
        Self { stored: file.and_then(read), new_name: String::new(), problem: None }
    }

    pub fn show(&mut self, ui: &mut Ui, hotbar: &mut Hotbar) {
        let (file, list) = match &mut self.stored {
            Ok(stored) => stored,
            Err(problem) => return menu::complaint(ui, problem),
        };
        let mut changed = None;
        ui.horizontal(|ui| {
            let name = ui.add(menu::text_box(&mut self.new_name).char_limit(40).hint_text("Name").desired_width(200.0));
            accessibility::label(&name, "Name of the hotbar");
            if ui.add(menu::button("Save the hotbar")).clicked() || menu::is_entered(&name) {
                let name = free_name(list, std::mem::take(&mut self.new_name).trim());
                changed =
                    Some([vec![(name, hotbar.slots.iter().map(NamedItem::from).collect())], list.clone()].concat());
            }
        });
        self.problem.iter().for_each(|problem| menu::complaint(ui, problem));
        if list.is_empty() {
            menu::note(ui, "A hotbar that you save here can be taken up again in any world.");
        }
        let content = content_of(ui.ctx());
        for (index, (name, named)) in list.iter().enumerate() {
            ui.horizontal(|ui| {
                for item in named.iter().take(hotbar.slots.len()) {
                    let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(ICON), egui::Sense::hover());
                    let item = ui.is_rect_visible(rect).then(|| content.item(item)).flatten();
                    item.iter().for_each(|item| draw_slot(ui.painter(), rect, item, false));
                }
                let [take, forget] = ["Use", "Forget"].map(|verb| {
                    let button = ui.button(verb);
                    accessibility::label(&button, format_args!("{verb} {name}"));
                    button.clicked()
                });
                ui.add(egui::Label::new(name).truncate());
                for (slot, item) in hotbar.slots.iter_mut().zip(named).filter(|_| take) {
                    *slot = content.item(item).unwrap_or(slot.clone());
                }
                if forget {
                    changed = Some([&list[..index], &list[index + 1..]].concat());
                }
            });
        }
        if let Some(changed) = changed {
            self.problem = write(file, &changed).err();
            *list = if self.problem.is_none() { changed } else { std::mem::take(list) };
        }
    }
}

fn free_name(list: &List, wanted: &str) -> String {
    let numbered = (1..).map(|number| format!("{} {number}", if wanted.is_empty() { "Hotbar" } else { wanted }));
    let mut names = (!wanted.is_empty()).then(|| wanted.to_owned()).into_iter().chain(numbered);
    names.find(|name| list.iter().all(|(taken, _)| taken != name)).unwrap_or_default()
}

fn read(file: PathBuf) -> Result<(PathBuf, List), String> {
    let unreadable = |cause: String| format!("cannot read {}: {cause}. Mend it, or move it away", file.display());
    let text =
        if file.exists() { read_text(&file).map_err(|cause| unreadable(cause.to_string()))? } else { "[]".into() };
    let list = read_ron(&text).map_err(|cause| unreadable(cause.to_string()))?;
    Ok((file, list))
}

fn write(file: &std::path::Path, list: &List) -> Result<(), String> {
    let text = ron::ser::to_string_pretty(list, ron::ser::PrettyConfig::default().depth_limit(1))
        .map_err(|it| it.to_string())?;
    // If this fails, the write says why.
    _ = file.parent().map(std::fs::create_dir_all);
    replace_file(file, |file| file.write_all(text.as_bytes())).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        pack::Content,
        voxel::{Block, Detail, Item, Mix, MixPattern},
    };

    #[test]
    fn every_kind_of_item_comes_back_and_a_damaged_file_is_named() {
        let (folder, content) = (tempfile::tempdir().unwrap(), Content::built_in());
        let file = folder.path().join("new/hotbars.ron");
        let items = [
            Item::Block(Block::named("#c08040_stairs").unwrap()),
            Mix::parse("70%stone,30%cobble", MixPattern::Noise, Block::named).unwrap().into(),
            Item::Carving(Detail::from_fn(|at| if at[1] < 5 { Block::built_in("gold") } else { Block::AIR })),
            content.species().next().unwrap().item(),
        ];
        assert_eq!(read(file.clone()).unwrap().1, []);
        write(&file, &vec![("Mill \"2\"".into(), items.iter().map(NamedItem::from).collect())]).unwrap();
        let list = read(file.clone()).unwrap().1;
        assert_eq!(Vec::from_iter(list[0].1.iter().flat_map(|it| content.item(it))), items);
        assert_eq!(["", "Mill \"2\""].map(|name| free_name(&list, name)), ["Hotbar 1", "Mill \"2\" 1"]);
        std::fs::write(&file, "[(").unwrap();
        assert!(read(file).unwrap_err().contains("hotbars.ron"));
    }
}
