//! Other ways to draw the world, and its time of day.

use bevy::math::DVec3;
use bevy_egui::egui::{Checkbox, RichText, Slider, SliderClamping, Ui};

use crate::{
    game::{
        lab::{
            context::LabContext,
            layout::{blocks_text, drop_down, entry, faint, identify, popup},
            overlays::overlays,
            recipe_session::RecipeSession,
        },
        player::PlayerState,
        widgets::{theme, weather_choice::weather_choice},
        world::TimeOfDay,
    },
    render::{Colouring, Cut, Inspect},
    terrain::Overlay,
    voxel::{Level, WorldPos, linear_to_srgb},
};

/// The cut-away's slider goes this many of the player's metres each way.
const CUT_TRAVEL: f64 = 160.0;

#[derive(Default)]
pub struct Modes {
    pub inspect: Inspect,
    pub collision_box: bool,
    /// Where the player stood when the cut was made, and how many of their metres it has been pushed since.
    cut_start: WorldPos,
    cut_depth: f64,
}

impl Modes {
    pub fn show(&mut self, ui: &mut Ui, session: &mut RecipeSession, game: &mut LabContext<'_>) {
        ui.spacing_mut().slider_width = (ui.available_width() - 140.0).max(60.0);
        heading(ui, "Time of day");
        time_of_day(ui, game.day);

        heading(ui, "Weather");
        weather_choice(ui, &mut game.day.weather);

        heading(ui, "Colour by");
        ui.horizontal(|ui| {
            for (colouring, name, help) in [
                (Colouring::Blocks, "Block", "The usual look"),
                (Colouring::Level, "Voxel size", "Farther land is made of larger voxels, and each size has a colour"),
                (Colouring::Biome, "Biome", "The colours of the biome map"),
            ] {
                ui.selectable_value(&mut self.inspect.colouring, colouring, name).on_hover_text(help);
            }
        });
        if self.inspect.colouring == Colouring::Biome {
            let biomes = game.land.generator().recipe().biomes.iter().enumerate();
            super::legend(ui, biomes.map(|(index, biome)| (game.land.generator().biome_colour(index), &*biome.name)));
        } else if self.inspect.colouring == Colouring::Level {
            let sizes: Vec<_> = game.levels.iter().map(|&level| (level, blocks_text(level.voxel_size()))).collect();
            super::legend(ui, sizes.iter().map(|(level, size)| (level_colour(*level), &**size)));
        }

        overlay_choice(ui, session);
        ui.add_enabled(
            session.draft.recipe.is_eroded(),
            Checkbox::new(&mut session.is_before_erosion, "Before erosion"),
        )
        .on_hover_text("Shows the land that erosion starts from")
        .on_disabled_hover_text("This recipe has no erosion");

        heading(ui, "Look inside");
        ui.checkbox(&mut self.inspect.x_ray, "X-ray").on_hover_text("Shows only caves and ores");
        if self.inspect.x_ray {
            ui.label(faint("Look down, from near the ground: only the land close by has its caves."));
        }
        self.cut_away(ui, game.player);

        heading(ui, "Show");
        for (is_on, name, help) in [
            (&mut self.inspect.wireframe, "Wireframe", "Outlines every quad of the meshes"),
            (&mut self.inspect.chunk_borders, "Chunk borders", "Marks where chunks meet"),
            (&mut self.collision_box, "Collision box", "Outlines the player's body; look down to see it"),
            (&mut *game.frozen, "Freeze streaming", "Keeps what is loaded now, so you can fly out and look at it"),
        ] {
            ui.checkbox(is_on, name).on_hover_text(help);
        }
        ui.add_space(4.0);
        if ui.button("Back to the usual view").clicked() {
            *self = Self::default();
            *game.frozen = false;
            session.stop_inspecting();
        }
        ui.label(faint("All but a rule, mask or field and the land before erosion stay on when the lab is closed."));
    }

    fn cut_away(&mut self, ui: &mut Ui, player: &PlayerState) {
        let ahead = DVec3::from_array(match (player.facing.yaw / 90.0).round() as i32 % 4 {
            0 => [0.0, 0.0, -1.0],
            1 => [1.0, 0.0, 0.0],
            2 => [0.0, 0.0, 1.0],
            _ => [-1.0, 0.0, 0.0],
        });
        let is_level = self.inspect.cut.map(|cut| cut.normal == DVec3::Y);
        ui.horizontal_wrapped(|ui| {
            ui.label("Cut away");
            for (normal, name, help) in [
                (None, "Nothing", "The whole land shows"),
                (Some(DVec3::Y), "The top", "Removes all above a height, starting a little under your feet"),
                (Some(-ahead), "The front", "Removes all up to an upright plane ahead of you"),
            ] {
                let is_chosen = is_level == normal.map(|normal| normal == DVec3::Y);
                if ui.selectable_label(is_chosen, name).on_hover_text(help).clicked() {
                    self.cut_start = player.body.feet();
                    self.cut_depth = 16.0;
                    self.inspect.cut = normal.map(|normal| Cut { point: self.cut_start, normal });
                }
            }
        });
        if let Some(cut) = &mut self.inspect.cut {
            ui.add(
                Slider::new(&mut self.cut_depth, -CUT_TRAVEL..=CUT_TRAVEL)
                    .clamping(SliderClamping::Never)
                    .text("Further"),
            );
            self.cut_depth = if self.cut_depth.is_finite() { self.cut_depth } else { 0.0 };
            cut.point = WorldPos(self.cut_start.0 - cut.normal * self.cut_depth * player.body.scale());
        }
    }
}

fn overlay_choice(ui: &mut Ui, session: &mut RecipeSession) {
    let choices = overlays(&session.draft.recipe);
    let chosen = choices.iter().find(|choice| session.overlaid.as_ref() == Some(&choice.path));
    let button = drop_down(ui, chosen.map_or_else(|| faint("A rule, mask or field"), |it| RichText::new(&it.name)));
    identify(&button, "overlay");
    popup(&button, |ui| {
        if entry(ui, "none", chosen.is_none(), "") {
            session.overlaid = None;
        }
        for choice in &choices {
            if entry(ui, &choice.name, chosen.is_some_and(|chosen| chosen.path == choice.path), "") {
                session.overlaid = Some(choice.path.clone());
            }
        }
    });
    if chosen.is_some() {
        super::legend(
            ui,
            [(0, "none"), (128, "half"), (255, "all")].map(|(value, name)| (Overlay::colour(value), name)).into_iter(),
        );
    }
}

/// The colour that `shaders/terrain.wgsl` gives a level.
fn level_colour(level: Level) -> [u8; 3] {
    [2.1, 0.0, 4.2].map(|phase: f32| linear_to_srgb(0.3 + 0.27 * (level.get() as f32 * 2.4 + phase).cos()))
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(text).size(16.0).color(theme::TEXT));
}

fn time_of_day(ui: &mut Ui, day: &mut TimeOfDay) {
    ui.horizontal(|ui| {
        ui.add(
            Slider::new(&mut day.hour, 0.0..=23.99).show_value(false).smart_aim(false).clamping(SliderClamping::Edits),
        );
        ui.monospace(day.text());
        ui.checkbox(&mut day.running, "Runs").on_hover_text("Switched off, the sun stands still");
    });
    ui.horizontal_wrapped(|ui| {
        for (name, hour) in [("Dawn", 6.3), ("Morning", 10.0), ("Noon", 12.0), ("Dusk", 17.7), ("Night", 0.0)] {
            if ui.button(name).clicked() {
                day.hour = hour;
            }
        }
    });
    let length = Slider::new(&mut day.day_minutes, 0.5..=240.0).logarithmic(true).clamping(SliderClamping::Edits);
    ui.add(length.custom_parser(crate::game::lab::editor::number::parse).max_decimals(1).text("min a day"));
}
