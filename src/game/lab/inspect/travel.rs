//! Going to coordinates, to a biome, or to where a new player starts.

use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use bevy_egui::egui::{self, Ui};

use crate::{
    exchange::{Map, MapArea, MapLayer},
    game::{
        interface::{menu::is_entered, theme},
        lab::{
            Outside,
            jobs::Job,
            layout::{cell, entry, faint, identify, popup},
        },
        player::Player,
    },
    terrain::Generator,
    voxel::{Level, WORLD_REACH, WorldPos},
    world::Land,
};

/// A search goes out this many steps: first of a quarter of a region, then of a whole one.
const RINGS: i64 = 96;
/// The heights above the ground between which a flying player arrives, in their own metres.
const HOVER: (f64, f64) = (0.0, 200.0);

#[derive(Default)]
pub struct Travel {
    typed: String,
    is_misread: bool,
    search: Option<Job<Result<WorldPos, String>>>,
}

impl Travel {
    pub fn show(&mut self, ui: &mut Ui, outside: &mut Outside<'_>) {
        let generator = outside.land.generator();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let edit =
                egui::TextEdit::singleline(&mut self.typed).hint_text("x, z  or  x, y, z").desired_width(f32::INFINITY);
            let edit = cell(ui, (ui.available_width() - 172.0).max(60.0), |ui| ui.add(edit));
            identify(&edit, "coordinates");
            self.is_misread &= !edit.changed();
            if ui.button("Go").on_hover_text("Without a y, you land on the ground").clicked() || is_entered(&edit) {
                outside.teleport = match coordinates(&self.typed).as_deref() {
                    Some(&[x, z]) => Some(landing(outside.land, outside.player, DVec2::new(x, z))),
                    Some(&[x, y, z]) => Some(WorldPos(DVec3::new(x, y, z))),
                    _ => None,
                };
                self.is_misread = outside.teleport.is_none();
            }
            let button = ui.add_enabled(self.search.is_none(), egui::Button::new("Go to nearest").right_text("⏷"));
            popup(&button, |ui| {
                for biome in &generator.recipe().biomes {
                    if entry(ui, &biome.name, false, "") {
                        self.visit(&biome.name, outside);
                    }
                }
                if entry(ui, "Starting place", false, "Where a new player would start") {
                    let generator = generator.clone();
                    self.search = Some(Job::spawn(move || Ok(generator.spawn().feet)));
                }
            });
        });
        if self.is_misread {
            let advice = format!("Write two or three numbers within ±{WORLD_REACH}, like 1200, -300");
            ui.label(faint(advice).color(theme::ERROR));
        }
    }

    /// Starts to look for a biome. The player goes there once it is found.
    pub fn visit(&mut self, biome: &str, outside: &Outside<'_>) {
        let (land, player, name) = (outside.land.clone(), outside.player.clone(), biome.to_owned());
        self.search = Some(Job::spawn(move || {
            let (generator, from) = (land.generator(), player.body.feet().0.xz());
            let place = generator.recipe().biome_index(&name).and_then(|biome| nearest_biome(generator, biome, from));
            let advice = "switch it on, give it more weight, or widen its climate";
            Ok(landing(&land, &player, place.ok_or(format!("There is no {name} within {RINGS} regions; {advice}"))?))
        }));
    }

    pub fn arrival(&mut self) -> Option<Result<WorldPos, String>> {
        self.search.take_if(|job| job.is_over())?.take()
    }
}

/// Numbers with commas or spaces between them.
fn coordinates(text: &str) -> Option<Vec<f64>> {
    let text = text.replace('−', "-");
    let parts = text.split(|c: char| c.is_whitespace() || ",;()[]".contains(c)).filter(|part| !part.is_empty());
    parts.map(|part| part.parse().ok().filter(|number: &f64| number.abs() <= WORLD_REACH)).collect()
}

/// Where the feet go at a place: on top of whatever is there, or as far above it as the player is flying now.
pub fn landing(land: &Land, player: &Player, place: DVec2) -> WorldPos {
    let top = |place: DVec2| {
        let map = Map::draw(land, MapArea::around(place.to_array(), (1, 1), Level::BLOCK), MapLayer::Colour, &|| ());
        map.value(0, 0).map(|top| f64::from(top).max(land.generator().recipe().sea_level.unwrap_or(f64::MIN)))
    };
    let (feet, place) =
        (player.body.feet().0, place.clamp(DVec2::splat(-WORLD_REACH), DVec2::splat(WORLD_REACH - 1.0)));
    let flown = player.body.flying.then(|| top(feet.xz())).flatten().map_or(0.0, |top| feet.y - top);
    let (hover, place) = (flown.clamp(HOVER.0, HOVER.1 * player.body.scale()), place.floor() + 0.5);
    WorldPos(DVec3::new(place.x, top(place).map_or(feet.y, |top| top + hover), place.y))
}

/// The nearest place well inside a biome, on dry land if it has any.
pub fn nearest_biome(generator: &Generator, biome: usize, from: DVec2) -> Option<DVec2> {
    let (recipe, mut wet) = (generator.recipe(), None);
    let is_inside = |at: &DVec2| {
        let within = |span: Option<(f64, f64)>, at: f64| span.is_none_or(|(low, high)| (low..=high).contains(&at));
        within(recipe.bounds.x, at.x) && within(recipe.bounds.z, at.y) && at.abs().max_element() < WORLD_REACH
    };
    let survey = |places: &[DVec2]| {
        let (x, z): (Vec<_>, Vec<_>) = places.iter().map(|at| (at.x, at.y)).unzip();
        generator.survey(Level::BLOCK, &x, &z)
    };
    let is_amid = |at: DVec2| {
        let around = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|way| at + way * recipe.regions.size / 8.0);
        survey(&around).biome.iter().all(|&found| usize::from(found) == biome)
    };
    let rings = (0..RINGS).map(|ring| (ring, 0.25)).chain((RINGS / 4..=RINGS).map(|ring| (ring, 1.0)));
    for (ring, step) in rings {
        let (radius, count) = (ring as f64 * step * recipe.regions.size, (ring * 6).max(1));
        let place = |index: i64| from + DVec2::from_angle(index as f64 / count as f64 * std::f64::consts::TAU) * radius;
        let places: Vec<_> = (0..count).map(place).filter(is_inside).collect();
        if places.is_empty() {
            continue;
        }
        let found = survey(&places);
        for (index, &at) in places.iter().enumerate().filter(|(index, _)| usize::from(found.biome[*index]) == biome) {
            if recipe.sea_level.is_none_or(|sea| found.height[index] > sea) && is_amid(at) {
                return Some(at);
            }
            wet = wet.or(Some(at));
        }
    }
    wet
}
