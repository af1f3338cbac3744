//! The full-screen map: the player, the structures that they have come near, and their waypoints.

use std::sync::Arc;

use bevy::{
    math::{DVec2, Vec3Swizzles},
    prelude::*,
};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, Painter, Pos2, Stroke, Ui, vec2},
};

use crate::{
    exchange::{Map, MapArea, MapLayer},
    game::{
        app::{BackgroundTask, InterfaceSystems},
        input::{Focus, Panel, showing},
        lab::{SearchError, landing_on_ground},
        player::{KnownPlaces, OfPlayer, PlayerComponents, PlayerState, Teleport},
        widgets::{
            accessibility,
            canvas::PanZoomCanvas,
            menu, theme,
            tiles::{TILE, TileKey, Tiles},
            words::{blocks_text, title},
        },
        world::CurrentWorld,
    },
    terrain::{Found, Generator},
    voxel::Level,
    world::SavedPlace,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<WorldMap>().add_systems(
        EguiPrimaryContextPass,
        (show.run_if(showing(Panel::MAP)), put_away).chain().in_set(InterfaceSystems::Menus),
    );
}

pub const WAYPOINT: Color32 = Color32::from_rgb(96, 208, 255);
const DISCOVERED: Color32 = Color32::from_rgb(255, 244, 220);
/// In points: half the width of a mark, and the width of the list beside the map.
const MARK: f32 = 6.0;
const LIST_WIDTH: f32 = 300.0;
const LISTED_DISCOVERIES: usize = 40;

#[derive(Resource)]
struct WorldMap {
    canvas: PanZoomCanvas,
    /// The world stands still while the map is open, so they stay right until it is closed.
    tiles: Tiles<Option<Level>, Map>,
    /// The discoveries that are listed, which stay right as long.
    nearest: Option<Vec<SavedPlace>>,
    destination: Option<DVec2>,
    search: BackgroundTask<Result<Found, SearchError>>,
    /// Why the last search found nothing.
    failure: Option<String>,
}

impl Default for WorldMap {
    fn default() -> Self {
        Self {
            canvas: PanZoomCanvas::new(2.0),
            tiles: Tiles::default(),
            nearest: None,
            destination: None,
            search: default(),
            failure: None,
        }
    }
}

/// A diamond.
pub fn paint_mark(painter: &Painter, at: Pos2, colour: Color32) {
    let corners = [vec2(0.0, -MARK), vec2(MARK, 0.0), vec2(0.0, MARK), vec2(-MARK, 0.0)].map(|corner| at + corner);
    painter.add(egui::Shape::convex_polygon(corners.into(), colour, Stroke::new(1.5, Color32::BLACK)));
}

fn put_away(mut map: ResMut<WorldMap>, focus: Res<Focus>) {
    if !focus.is_open(Panel::MAP) {
        map.tiles = Tiles::default();
        map.nearest = None;
        map.search = default();
        map.failure = None;
        map.canvas.follows = true;
    }
}

fn show(
    mut contexts: EguiContexts,
    (mut map, mut known, mut focus): (ResMut<WorldMap>, ResMut<KnownPlaces>, ResMut<Focus>),
    (world, player): (Res<CurrentWorld>, OfPlayer<PlayerComponents>),
    mut teleports: MessageWriter<Teleport>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let mut player = PlayerState::of(*player);
    let screen = ctx.content_rect();
    let (picture, list) = screen.split_left_right_at_x(screen.right() - LIST_WIDTH.min(screen.width() / 2.0));
    egui::Area::new("world map".into()).fixed_pos(screen.min).constrain(false).fade_in(false).show(ctx, |ui| {
        ui.painter().rect_filled(screen, 0.0, theme::PANEL);
        ui.scope_builder(egui::UiBuilder::new().max_rect(picture), |ui| map.picture(ui, &world, &player, &mut known));
        ui.scope_builder(egui::UiBuilder::new().max_rect(list.shrink(14.0)), |ui| {
            ui.horizontal(|ui| {
                menu::heading(ui, "Map");
                if menu::buttons(ui, |ui| menu::default_button(ui, menu::button("Close")).clicked()) {
                    focus.close(Panel::MAP);
                }
            });
            egui::ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| map.list(ui, world.land().generator(), player.body.feet().0.xz(), &mut known));
        });
    });
    if let Some(place) = map.destination.take() {
        // From the height of their flight, they would not see the place.
        player.body.flying = false;
        teleports.write(Teleport(landing_on_ground(world.land(), &player, place)));
        focus.close(Panel::MAP);
    }
}

impl WorldMap {
    fn picture(&mut self, ui: &mut Ui, world: &CurrentWorld, player: &PlayerState, known: &mut KnownPlaces) {
        let land = world.land().clone();
        let feet = player.body.feet().0.xz();
        let (response, painter) = self.canvas.allocate(ui, ui.available_height(), feet);
        accessibility::label(&response, "World map");
        let canvas = &self.canvas;
        let watered = Map::watered_level(&land, self.canvas.level());
        self.tiles.follow(canvas, watered, move |TileKey { level, corner }| {
            let area = MapArea { level, corner: corner.to_array(), size: (TILE as u32, TILE as u32) };
            Map::draw_tile(&land, area, MapLayer::Colour, watered)
        });
        self.tiles.paint(canvas, &painter, [0.0, 1.0], |map| map.colours([0.0, 1.0]));
        let waypoints = known.waypoints.iter().map(|place| (place, WAYPOINT));
        let marks = waypoints.chain(known.discovered.iter().map(|place| (place, DISCOVERED)));
        let mut labels = Vec::<egui::Rect>::new();
        for (place, colour) in marks.clone().filter(|(place, _)| canvas.rect.contains(canvas.on_screen(place.middle())))
        {
            let at = canvas.on_screen(place.middle());
            let text = painter.layout_no_wrap(title(&place.name), FontId::proportional(12.5), colour);
            let label = Align2::CENTER_TOP.anchor_size(at + vec2(0.0, MARK + 6.0), text.size());
            paint_mark(&painter, at, colour);
            if !labels.iter().any(|other| other.expand(4.0).intersects(label)) {
                painter.rect_filled(label.expand2(vec2(5.0, 2.0)), 4.0, theme::GLASS);
                painter.galley(label.min, text, colour);
                labels.push(label);
            }
        }
        canvas.mark_player(&painter, feet, Some(player.facing.yaw));
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            let is_pointed =
                |(place, _): &(&SavedPlace, Color32)| canvas.on_screen(place.middle()).distance(pointer) <= 2.0 * MARK;
            match marks.clone().find(is_pointed).map(|(place, colour)| (place.clone(), colour)) {
                Some((_, WAYPOINT)) => {}
                Some((place, _)) => known.add_waypoint(Some(&title(&place.name)), place.middle()),
                None => known.add_waypoint(None, canvas.place(pointer)),
            }
        }
        self.canvas.finish(ui, &painter);
    }

    fn list(&mut self, ui: &mut Ui, generator: &Arc<Generator>, feet: DVec2, known: &mut KnownPlaces) {
        menu::note(
            ui,
            format!(
                "You are at {}, {}. Drag to pan, scroll to zoom, and click to set a waypoint.",
                feet.x.floor(),
                feet.y.floor()
            ),
        );
        if menu::wide(ui, menu::button("Set a waypoint here")).clicked() {
            known.add_waypoint(None, feet);
        }
        self.offer_search(ui, generator, feet, known);
        let mut removed = None;
        for (index, waypoint) in known.waypoints.iter_mut().enumerate() {
            ui.push_id(index, |ui| {
                ui.separator();
                let name = egui::TextEdit::singleline(&mut waypoint.name).char_limit(40).text_color(WAYPOINT);
                accessibility::label(
                    &ui.add(name.desired_width(f32::INFINITY)),
                    format_args!("Name of waypoint {}", index + 1),
                );
                removed = removed.or(self.row(ui, waypoint, feet, "Remove").then_some(index));
            });
        }
        removed.map(|index| known.waypoints.remove(index));
        ui.separator();
        ui.label("Discovered");
        if known.discovered.is_empty() {
            menu::note(ui, "Villages, ruins and towers show here once you have come near them.");
        }
        let nearest = self.nearest.take().unwrap_or_else(|| {
            let mut nearest = known.discovered.clone();
            nearest.sort_by(|a, b| a.middle().distance(feet).total_cmp(&b.middle().distance(feet)));
            nearest.truncate(LISTED_DISCOVERIES);
            nearest
        });
        for place in &nearest {
            ui.colored_label(DISCOVERED, title(&place.name));
            if self.row(ui, place, feet, "Mark") {
                known.add_waypoint(Some(&title(&place.name)), place.middle());
            }
        }
        self.nearest = Some(nearest);
    }

    /// A button for each kind of landmark, which gives the nearest one a waypoint.
    fn offer_search(&mut self, ui: &mut Ui, generator: &Arc<Generator>, feet: DVec2, known: &mut KnownPlaces) {
        let names = generator.landmarks();
        if names.is_empty() {
            return;
        }
        menu::note(ui, "Or set one on the nearest:");
        ui.horizontal_wrapped(|ui| {
            for name in names {
                let button = ui.add_enabled(!self.search.is_running(), egui::Button::new(title(name)).small());
                accessibility::label(&button, format_args!("Find the nearest {name}"));
                if button.clicked() {
                    let generator = generator.clone();
                    let name = name.to_owned();
                    (self.search, self.failure) =
                        (BackgroundTask::queue(move || Ok(generator.find(&name, feet)?)), None);
                }
            }
        });
        match self.search.poll_flattened() {
            Some(Ok(Found { name, at, .. })) => {
                let place = at.centre(Level::BLOCK).0.xz();
                known.add_waypoint(Some(&title(&name)), place);
                self.canvas.centre = place;
                self.canvas.follows = false;
            }
            Some(Err(error)) => self.failure = Some(error.to_string()),
            None => {}
        }
        if let Some(failure) = &self.failure {
            menu::complaint(ui, failure);
        }
    }

    /// A place's distance and buttons. Says whether the last of those was clicked.
    fn row(&mut self, ui: &mut Ui, place: &SavedPlace, feet: DVec2, last: &str) -> bool {
        let row = ui.horizontal(|ui| {
            if ui.small_button("Show").on_hover_text("Centres the map on it").clicked() {
                self.canvas.centre = place.middle();
                self.canvas.follows = false;
            }
            if ui.small_button("Go").on_hover_text("Takes you there").clicked() {
                self.destination = Some(place.middle());
            }
            let is_clicked = ui.small_button(last).clicked();
            menu::note(ui, blocks_text(place.middle().distance(feet).round().max(1.0)));
            is_clicked
        });
        row.inner
    }
}
