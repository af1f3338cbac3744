//! The lab's panel, worked through `egui_kittest` as a player would work it.

mod controls;
mod design;
mod files;
mod images;

use std::sync::Arc;

use bevy_egui::egui::{self, Event, Key, Modifiers, Pos2, Rect, Vec2};
use egui_kittest::{
    Harness, Node,
    kittest::{Queryable, by},
};

use super::{Lab, context::LabContext};
use crate::{
    game::{app::Toasts, input::Prompts, player::PlayerState, session::OpenWorld, widgets::theme, world::TimeOfDay},
    recipe::Recipe,
    simulation::Pose,
    terrain::Generator,
    voxel::{Level, WorldPos},
    world::Land,
};

/// So tall that no page needs scrolling.
const TALL: [f32; 2] = [1280.0, 4000.0];

/// The lab, and a stand-in for the game around it.
pub struct LabInGame {
    pub lab: Lab,
    /// The world's own generator. The land has another while a preview shows.
    generator: Arc<Generator>,
    pub land: Arc<Land>,
    pub player: PlayerState,
    pub day: TimeOfDay,
    pub frozen: bool,
    pub toasts: Toasts,
    pub folder: tempfile::TempDir,
    pub saved: OpenWorld,
    prompts: Prompts,
    /// The part of the window that the docks leave.
    free: Rect,
}

impl LabInGame {
    fn frame(&mut self, ui: &mut egui::Ui) {
        self.lab.take_image(self.player.body.feet(), &mut self.toasts);
        if let Some(generator) = self.lab.session.take_proposal(&self.generator) {
            self.generator = generator;
        }
        let shown =
            self.lab.session.preview(&self.generator, self.land.generator()).unwrap_or_else(|| self.generator.clone());
        if !Arc::ptr_eq(&shown, self.land.generator()) {
            self.land = Arc::new(self.land.with_generator(shown));
            self.lab.revision += 1;
        }
        let mut game = LabContext {
            land: &self.land,
            revision: self.lab.revision,
            player: &self.player,
            prompts: &self.prompts,
            progress: "",
            levels: [-1, 0, 3].map(|level| Level::BLOCK.offset(level)).into(),
            view: 8192.0,
            saved: &self.saved,
            recipe_folder: Ok(self.folder.path().join("my recipes")),
            day: &mut self.day,
            frozen: &mut self.frozen,
            toasts: &mut self.toasts,
            teleport: None,
            close: false,
        };
        self.lab.show(ui, &mut game);
        self.free = ui.available_rect_before_wrap();
        if let Some(trip) =
            self.lab.inspector.report(game.teleport, &self.player.body, self.player.facing, &mut self.toasts)
        {
            trip.prepare(&mut self.player.body, &mut self.player.facing);
            self.player.body.0 =
                self.player.body.moved_to(trip.feet, Level::BLOCK, self.land.generator().recipe().block_size);
        }
    }
}

pub struct LabRig(pub Harness<'static, LabInGame>);

impl LabRig {
    pub fn built_in(name: &str) -> Self {
        Self::new(&Recipe::built_in(name).unwrap(), TALL)
    }

    pub fn new(recipe: &Recipe, size: [f32; 2]) -> Self {
        let generator = Arc::new(Generator::new(recipe, "test").unwrap());
        let table = LabInGame {
            lab: Lab::new(&generator),
            player: Pose::at(WorldPos::default(), Level::BLOCK, &generator).into(),
            generator: generator.clone(),
            land: Arc::new(Land::new(generator, Arc::default())),
            day: TimeOfDay::default(),
            frozen: false,
            toasts: Toasts::default(),
            folder: tempfile::tempdir().unwrap(),
            saved: OpenWorld::default(),
            prompts: Prompts::default(),
            free: Rect::NOTHING,
        };
        let builder = Harness::builder().with_size(size).with_step_dt(0.02);
        let mut rig = Self(builder.build_ui_state(|ui, table: &mut LabInGame| table.frame(ui), table));
        theme::apply(&rig.0.ctx);
        rig.run();
        rig
    }

    pub fn run(&mut self) -> &mut Self {
        self.0.run_steps(3);
        self
    }

    /// Runs frames until work on other threads has made something true.
    pub fn until(&mut self, is_true: impl Fn(&Self) -> bool) -> &mut Self {
        for _ in 0..30_000 {
            if is_true(self.run()) {
                return self;
            }
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        panic!("it never came true");
    }

    pub fn table(&mut self) -> &mut LabInGame {
        self.0.state_mut()
    }

    /// The recipe that the controls show.
    pub fn draft(&self) -> &Recipe {
        &self.0.state().lab.session.draft.recipe
    }

    /// The recipe that the land has.
    pub fn built(&self) -> &Recipe {
        self.0.state().land.generator().recipe()
    }

    /// The last control that has this id or label.
    pub fn find<'a>(&'a self, name: &'a str) -> Option<Node<'a>> {
        let by_id = self.0.query_all(by().predicate(move |node| node.author_id() == Some(name))).last();
        by_id.or_else(|| self.0.query_all_by_label(name).last())
    }

    pub fn rect(&self, name: &str) -> Rect {
        self.find(name).unwrap_or_else(|| panic!("there is no control `{name}`")).rect()
    }

    pub fn says(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    pub fn click(&mut self, name: &str) -> &mut Self {
        let at = self.rect(name).center();
        self.drag(at, &[])
    }

    /// Presses at `from`, and lets go after these moves.
    pub fn drag(&mut self, from: Pos2, moves: &[Vec2]) -> &mut Self {
        let to = moves.iter().fold(self.press(from), |at, &by| self.move_to(at + by));
        self.release(to)
    }

    pub fn press(&mut self, at: Pos2) -> Pos2 {
        self.move_to(at);
        self.button(at, egui::PointerButton::Primary, true);
        at
    }

    pub fn move_to(&mut self, at: Pos2) -> Pos2 {
        self.0.hover_at(at);
        self.0.run_steps(2);
        at
    }

    pub fn release(&mut self, at: Pos2) -> &mut Self {
        self.button(at, egui::PointerButton::Primary, false);
        self.run()
    }

    pub fn button(&mut self, pos: Pos2, button: egui::PointerButton, pressed: bool) {
        self.0.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        self.0.step();
    }

    /// Types over the text of a box, and stays in it.
    pub fn start_typing(&mut self, name: &str, text: &str) -> &mut Self {
        self.click(name).key(Modifiers::COMMAND, Key::A);
        for letter in text.chars() {
            self.0.event(Event::Text(letter.into()));
        }
        self.run()
    }

    pub fn enter(&mut self, name: &str, text: &str) -> &mut Self {
        self.start_typing(name, text).key(Modifiers::NONE, Key::Enter)
    }

    pub fn key(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.0.key_press_modifiers(modifiers, key);
        self.run()
    }

    pub fn undo(&mut self) -> &mut Self {
        self.click("Undo")
    }

    pub fn reveal(&mut self, path: &str) -> &mut Self {
        self.table().lab.editor.reveal(path);
        self.run()
    }
}
