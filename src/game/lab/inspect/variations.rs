//! A sheet of twelve lands that are like the present one. A click takes one.

use std::sync::Arc;

use bevy::math::{DVec2, Vec3Swizzles};
use bevy_egui::egui::{self, Color32, ColorImage, Sense, TextureHandle, Ui, vec2};

use crate::{
    exchange::{Map, MapArea, MapLayer},
    field::Seed,
    game::{
        app::BackgroundTask,
        lab::{
            context::LabContext,
            layout::{blocks_text, faint, identify},
            recipe_session::{Design, RecipeSession},
        },
        widgets::theme,
    },
    pack::Content,
    recipe::{Override, Recipe},
    terrain::Generator,
    voxel::Level,
    world::Land,
};

const COUNT: usize = 12;
const COLUMNS: usize = 3;
const PIXELS: u32 = 96;
const METRES_A_PIXEL: f64 = 128.0;
/// A tooltip names this many of a variation's changes.
const NAMED_CHANGES: usize = 10;

#[derive(Clone, Copy, Default, PartialEq)]
enum Varied {
    #[default]
    Seed,
    Settings,
}

struct Variation {
    design: Design,
    /// Its picture, and whether its middle is under water.
    task: BackgroundTask<Option<(ColorImage, bool)>>,
    is_wet: bool,
    picture: Option<TextureHandle>,
}

#[derive(Default)]
pub struct Variations {
    varied: Varied,
    /// Counts the sheets, so that each is new.
    round: i64,
    /// What the sheet's lands are variations of.
    origin: Option<Design>,
    sheet: Vec<Variation>,
}

impl Variations {
    pub fn show(&mut self, ui: &mut Ui, session: &mut RecipeSession, game: &LabContext<'_>) {
        let design = &mut session.draft;
        let mut would_drown = false;
        let mut is_wanted_anew = false;
        ui.horizontal(|ui| {
            is_wanted_anew |= ui.selectable_value(&mut self.varied, Varied::Seed, "Other seeds").clicked();
            is_wanted_anew |= ui.selectable_value(&mut self.varied, Varied::Settings, "Other settings").clicked();
            is_wanted_anew |= ui.button("Twelve more").on_hover_text("Varies the land that you have now").clicked();
        });
        let level = map_level(game.land.generator());
        let is_known = self.origin.as_ref() == Some(design) || self.sheet.iter().any(|it| it.design == *design);
        if is_wanted_anew || !is_known {
            self.deal(design, level, game);
        }
        let side = ((ui.available_width() - 4.0 * (COLUMNS - 1) as f32) / COLUMNS as f32).floor();
        let origin = self.origin.as_ref().map(|origin| &origin.recipe);
        egui::Grid::new("variations").spacing([4.0, 4.0]).show(ui, |ui| {
            for (index, variation) in self.sheet.iter_mut().enumerate() {
                let tile = variation.tile(ui, side, design);
                identify(&tile, &format!("variation {}", index + 1));
                if tile.on_hover_ui(|ui| variation.describe(ui, origin)).clicked() {
                    design.clone_from(&variation.design);
                    would_drown = variation.is_wet && !game.player.body.flying;
                }
                if (index + 1) % COLUMNS == 0 {
                    ui.end_row();
                }
            }
        });
        if would_drown {
            session.wish_for_start();
        }
        let width = blocks_text(f64::from(PIXELS) * level.voxel_size());
        ui.label(faint(format!("Each is {width} across, around you. A click takes one, and Undo goes back.")));
    }

    fn deal(&mut self, design: &Design, level: Level, game: &LabContext<'_>) {
        self.round += 1;
        let centre = game.player.body.feet().0.xz();
        let vary = |index: usize| {
            let seed = Seed::of(&design.seed).with(self.round).with(index as i64);
            let mut design = design.clone();
            match self.varied {
                Varied::Seed => design.set_seed(format!("{:.0}", seed.unit() * 1e9)),
                Varied::Settings => vary_settings(&mut design.recipe, seed),
            }
            let (drawn, content) = (design.clone(), game.land.content().clone());
            Variation {
                design,
                task: BackgroundTask::queue(move || draw(&drawn, &content, centre, level)),
                is_wet: false,
                picture: None,
            }
        };
        self.sheet = (0..COUNT).map(vary).collect();
        self.origin = Some(design.clone());
    }
}

impl Variation {
    fn tile(&mut self, ui: &mut Ui, side: f32, present: &Design) -> egui::Response {
        if let Some(Ok(Some((image, is_wet)))) = self.task.poll() {
            self.is_wet = is_wet;
            self.picture = Some(ui.ctx().load_texture("variation", image, egui::TextureOptions::LINEAR));
        }
        let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::click());
        ui.painter().rect_filled(rect, 4.0, ui.visuals().extreme_bg_color);
        self.picture.iter().for_each(|picture| egui::Image::new(picture).corner_radius(4).paint_at(ui, rect));
        if self.design == *present || response.hovered() {
            let colour = if self.design == *present { theme::ACCENT } else { Color32::WHITE };
            ui.painter().rect_stroke(rect, 4.0, (2.5, colour), egui::StrokeKind::Inside);
        }
        response.on_hover_cursor(egui::CursorIcon::PointingHand)
    }

    fn describe(&self, ui: &mut Ui, origin: Option<&Recipe>) {
        ui.label(format!("Seed {}", self.design.seed));
        let changes = origin.map(|origin| Override::between(origin, &self.design.recipe)).unwrap_or_default();
        for change in changes.iter().take(NAMED_CHANGES) {
            ui.label(faint(change.to_string()));
        }
    }
}

/// A world with no horizon is shown from nearer.
fn map_level(generator: &Generator) -> Level {
    let metres = if generator.sight().is_some() || generator.recipe().ground.is_none() { 2.0 } else { METRES_A_PIXEL };
    let metres = if generator.recipe().is_drained() { metres } else { metres.min(16.0) };
    Level::BLOCK.offset((metres / generator.recipe().block_size).log2().round().max(0.0) as i32)
}

fn draw(design: &Design, content: &Arc<Content>, centre: DVec2, level: Level) -> Option<(ColorImage, bool)> {
    let generator = Generator::with_content(&design.recipe, &design.seed, content).ok()?;
    let is_wet = generator.survey(level, &[centre.x], &[centre.y]).water[0].is_finite();
    let land = Land::new(Arc::new(generator), Arc::default());
    let map = Map::draw(&land, MapArea::around(centre.to_array(), (PIXELS, PIXELS), level), MapLayer::Colour, &|| ());
    Some((ColorImage::from_rgb([PIXELS as usize; 2], map.colours([0.0, 1.0]).as_flattened()), is_wet))
}

/// Nudges the dials of the land's shape and climate, and the size of each wave of noise that shapes its height.
fn vary_settings(recipe: &mut Recipe, seed: Seed) {
    let mut dice = seed.dice();
    let rounded = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    let before = recipe.clone();
    let dials = &mut recipe.dials;
    let is_live = |dial| before.why_dial_is_idle(dial).is_none();
    if is_live("mountains") {
        dials.mountains = rounded(dials.mountains * dice.between(0.6, 1.6)).min(4.0);
    }
    if is_live("sea") && before.sea_height().is_some() {
        dials.sea = Some(rounded(dials.sea.unwrap_or(0.35) + dice.between(-0.25, 0.25)).clamp(0.0, 0.95));
    }
    for (dial, value) in [("warmth", &mut dials.warmth), ("wetness", &mut dials.wetness)] {
        if is_live(dial) {
            *value = rounded(*value + dice.between(-0.3, 0.3)).clamp(-2.0, 2.0);
        }
    }
    let shapes_land = |name: &str| {
        before
            .height
            .iter()
            .map(|it| &it.field)
            .chain(before.density.iter().map(|it| &it.field))
            .any(|field| field == name)
    };
    for field in recipe.fields.iter_mut().filter(|it| shapes_land(&it.name) && it.kind.noise().is_some()) {
        field.frequency = rounded(field.frequency * dice.between(0.7, 1.4)).clamp(1e-7, 1024.0);
    }
}
