//! Going to coordinates, a biome, a feature, a height layer or where a new player starts, and back again.

use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use bevy_egui::egui::{self, Ui};

use super::search::nearest_strong;
use crate::{
    exchange::{Map, MapArea, MapLayer},
    game::{
        app::{BackgroundTask, TaskError},
        lab::{
            context::LabContext,
            layout::{blocks_text, cell, entry, faint, identify, popup},
        },
        player::{Facing, PlayerState},
        widgets::{menu::is_entered, theme},
        world::PhysicsBody,
    },
    recipe::Layer,
    terrain::{FindError, Found, Generator},
    voxel::{Level, WORLD_REACH, WorldPos},
    world::Land,
};

/// The heights above the ground between which a flying player arrives, in their own metres.
const HOVER: (f64, f64) = (0.0, 200.0);
/// A layer is seen from twice its amplitude away, but from within these distances, in metres.
const STAND_OFF: (f64, f64) = (120.0, 1000.0);
/// And from this many metres over the ground between, which clears the trees.
const OVERLOOK: f64 = 50.0;

/// A trip to a feature ends at most this many blocks from its middle.
const FURTHEST_ARRIVAL: f64 = 14.0;

/// Why a search found no place to go to.
#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error(transparent)]
    NotFound(#[from] FindError),
    #[error("the mask hides this layer everywhere near; raise its mask curve")]
    LayerHidden,
    #[error("the search failed: {0}")]
    Task(#[from] TaskError),
}

/// Where the player is to go.
#[derive(Clone, Copy)]
pub struct Trip {
    pub feet: WorldPos,
    /// Without one, they arrive as they are.
    stance: Option<Stance>,
}

#[derive(Clone, Copy)]
struct Stance {
    facing: Facing,
    flying: bool,
}

impl Trip {
    fn to(feet: WorldPos) -> Self {
        Self { feet, stance: None }
    }

    /// Does all but move the player.
    pub fn prepare(self, body: &mut PhysicsBody, facing: &mut Facing) {
        if let Some(stance) = self.stance {
            *facing = stance.facing;
            body.flying = stance.flying;
        }
    }
}

#[derive(Default)]
pub struct Teleporter {
    typed: String,
    is_misread: bool,
    search: BackgroundTask<Result<Trip, SearchError>>,
    /// Where each jump began, the latest last.
    trail: Vec<Trip>,
    is_returning: bool,
}

impl Teleporter {
    pub fn show(&mut self, ui: &mut Ui, game: &mut LabContext<'_>) {
        let generator = game.land.generator();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let edit =
                egui::TextEdit::singleline(&mut self.typed).hint_text("x, z  or  x, y, z").desired_width(f32::INFINITY);
            let edit = cell(ui, (ui.available_width() - 172.0).max(60.0), |ui| ui.add(edit));
            identify(&edit, "coordinates");
            self.is_misread &= !edit.changed();
            if ui.button("Go").on_hover_text("Without a y, you land on the ground").clicked() || is_entered(&edit) {
                game.teleport = match coordinates(&self.typed).as_deref() {
                    Some(&[x, z]) => Some(landing(game.land, game.player, DVec2::new(x, z))),
                    Some(&[x, y, z]) => Some(WorldPos(DVec3::new(x, y, z))),
                    _ => None,
                };
                self.is_misread = game.teleport.is_none();
            }
            let button = ui.add_enabled(!self.search.is_running(), egui::Button::new("Go to nearest").right_text("⏷"));
            popup(&button, |ui| {
                // Other features are many, and each has its own button.
                for (_, names) in generator.recipe().findable().into_iter().take(4).filter(|kind| !kind.1.is_empty()) {
                    for name in names {
                        if entry(ui, name, false, "") {
                            self.visit(name, game);
                        }
                    }
                    ui.separator();
                }
                if entry(ui, "Starting place", false, "Where a new player would start") {
                    self.go_to_start(generator.clone());
                }
            });
        });
        if self.is_misread {
            let advice = format!("Write two or three numbers within ±{WORLD_REACH}, like 1200, -300");
            ui.label(faint(advice).color(theme::ERROR));
        }
    }

    pub fn go_to_start(&mut self, generator: std::sync::Arc<Generator>) {
        self.search = BackgroundTask::queue(move || {
            let spawn = generator.spawn();
            let stance = Stance { facing: Facing::new(spawn.yaw, spawn.pitch), flying: spawn.flying };
            Ok(Trip { feet: spawn.feet, stance: Some(stance) })
        });
    }

    /// Starts to look for a biome or a feature. The player goes there once it is found.
    pub fn visit(&mut self, name: &str, game: &LabContext<'_>) {
        let land = game.land.clone();
        let player = game.player.clone();
        let name = name.to_owned();
        self.search = BackgroundTask::queue(move || {
            Ok(arrival(&land, &player, &land.generator().find(&name, player.body.feet().0.xz())?))
        });
    }

    /// Starts to look for a place where a masked layer applies. The player gets a view of it once it is found.
    pub fn view(&mut self, layer: Layer, game: &LabContext<'_>) {
        let generator = game.land.generator().clone();
        let player = game.player.clone();
        self.search = BackgroundTask::queue(move || {
            let place = nearest_strong(&generator, &layer, player.body.feet().0.xz());
            let place = place.ok_or(SearchError::LayerHidden)?;
            Ok(overlook(&generator, &player, place, layer.amplitude))
        });
    }

    /// After a jump, a button over the land that leads back.
    pub fn offer_way_back(&mut self, ui: &Ui, player: &PlayerState) {
        let (Some(last), docks) = (self.trail.last(), ui.available_rect_before_wrap()) else { return };
        let distance = blocks_text(last.feet.0.distance(player.body.feet().0).round().max(1.0));
        let area = egui::Area::new("way back".into()).pivot(egui::Align2::CENTER_BOTTOM);
        area.fixed_pos(docks.center_bottom() - egui::vec2(0.0, 14.0)).show(ui.ctx(), |ui| {
            let button = egui::Button::new(format!("Go back  ·  {distance}")).wrap_mode(egui::TextWrapMode::Extend);
            let button = ui.add(button.min_size(egui::vec2(0.0, 30.0)));
            identify(&button, "way back");
            self.is_returning |= button.on_hover_text("To where you were before the last jump").clicked();
        });
    }

    /// The trip to make now: back, to the place that was `asked` for, or to one that a search has found.
    pub fn next(
        &mut self,
        asked: Option<WorldPos>,
        body: &PhysicsBody,
        facing: Facing,
    ) -> Option<Result<Trip, SearchError>> {
        if std::mem::take(&mut self.is_returning) {
            self.search = BackgroundTask::default();
            return self.trail.pop().map(Ok);
        }
        let trip = asked.map(|feet| Ok(Trip::to(feet))).or_else(|| self.search.poll_flattened())?;
        let stance = Some(Stance { facing, flying: body.flying });
        Some(trip.inspect(|_| self.trail.push(Trip { feet: body.feet(), stance })))
    }
}

/// In a cave or a biome, the player stands there. Anything else they see from a little way off.
fn arrival(land: &Land, player: &PlayerState, found: &Found) -> Trip {
    let at = found.at.centre(Level::BLOCK).0;
    let bounds = match found.bounds {
        _ if found.is_underground => return Trip::to(WorldPos(at - DVec3::Y * 0.5)),
        None => return Trip::to(landing(land, player, at.xz())),
        Some(bounds) => bounds,
    };
    let way = (at.xz() - player.body.feet().0.xz()).normalize_or(DVec2::NEG_Y);
    let distance = (bounds.size().xz().max_element() as f64 * 0.6 + 4.0).min(FURTHEST_ARRIVAL);
    let feet = landing(land, player, at.xz() - way * distance);
    let facing = Facing::new(way.x.atan2(-way.y).to_degrees(), (at.y - feet.0.y).atan2(distance).to_degrees());
    Trip { feet, stance: Some(Stance { facing, flying: player.body.flying }) }
}

/// Numbers with commas or spaces between them.
fn coordinates(text: &str) -> Option<Vec<f64>> {
    let text = text.replace('−', "-");
    let parts = text.split(|c: char| c.is_whitespace() || ",;()[]".contains(c)).filter(|part| !part.is_empty());
    parts.map(|part| part.parse().ok().filter(|number: &f64| number.abs() <= WORLD_REACH)).collect()
}

/// Where the feet go at a place: on top of whatever is there, or as far above it as the player is flying now.
pub fn landing(land: &Land, player: &PlayerState, place: DVec2) -> WorldPos {
    let top = |place: DVec2| {
        let map = Map::draw(land, MapArea::around(place.to_array(), (1, 1), Level::BLOCK), MapLayer::Colour, &|| ());
        let water = land.generator().survey(Level::BLOCK, &[place.x], &[place.y]).water[0];
        let sea = land.generator().recipe().sea_height().unwrap_or(f64::MIN);
        map.value(0, 0).map(|top| f64::from(top).max(water).max(sea))
    };
    let feet = player.body.feet().0;
    let place = place.clamp(DVec2::splat(-WORLD_REACH), DVec2::splat(WORLD_REACH - 1.0));
    let flown = player.body.flying.then(|| top(feet.xz())).flatten().map_or(0.0, |top| feet.y - top);
    let hover = flown.clamp(HOVER.0, HOVER.1 * player.body.scale());
    let place = place.floor() + 0.5;
    WorldPos(DVec3::new(place.x, top(place).map_or(feet.y, |top| top + hover), place.y))
}

/// Like [`landing`], but beside a roof or a tree that is there, if open ground is near.
pub fn landing_on_ground(land: &Land, player: &PlayerState, place: DVec2) -> WorldPos {
    let is_open = |feet: &WorldPos| {
        let survey = land.generator().survey(Level::BLOCK, &[feet.0.x], &[feet.0.z]);
        (feet.0.y - survey.height[0]).abs() < 2.0
    };
    let around = (0..=12).flat_map(|ring| (0..(ring * 4).max(1)).map(move |step| (f64::from(ring), f64::from(step))));
    let mut places = around
        .map(|(ring, step)| place + DVec2::from_angle(step / ring.max(1.0) * std::f64::consts::FRAC_PI_2) * ring * 2.0);
    places
        .find_map(|place| Some(landing(land, player, place)).filter(is_open))
        .unwrap_or_else(|| landing(land, player, place))
}

/// Flying on the player's side of a place and facing it, with room to see land of that `amplitude` rise and fall.
fn overlook(generator: &Generator, player: &PlayerState, place: DVec2, amplitude: f64) -> Trip {
    let recipe = generator.recipe();
    let ahead = DVec2::from_angle((player.facing.yaw - 90.0).to_radians());
    let metre = 1.0 / recipe.block_size;
    let facing = (place - player.body.feet().0.xz()).normalize_or(ahead);
    let distance = (2.0 * amplitude.abs()).clamp(STAND_OFF.0 * metre, STAND_OFF.1 * metre);
    let eye = place - facing * distance;
    let sea = recipe.sea_height().unwrap_or(f64::MIN);
    let (x, z): (Vec<_>, Vec<_>) =
        (0..=64).map(|i| place.lerp(eye, f64::from(i) / 64.0)).map(|at| (at.x, at.y)).unzip();
    let survey = generator.survey(Level::BLOCK, &x, &z);
    let ground: Vec<_> = survey.height.iter().zip(survey.water).map(|(height, water)| height.max(water)).collect();
    let y = ground.iter().copied().fold(sea, f64::max) + OVERLOOK * metre;
    let yaw = facing.x.atan2(-facing.y);
    let pitch = (ground[0].max(sea) - y).atan2(distance);
    let stance = Stance { facing: Facing::new(yaw.to_degrees(), pitch.to_degrees()), flying: true };
    Trip { feet: WorldPos(DVec3::new(eye.x, y, eye.y)), stance: Some(stance) }
}
