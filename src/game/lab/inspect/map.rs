//! The land from above.

use std::path::PathBuf;

use bevy::math::{DVec2, Vec3Swizzles};
use bevy_egui::egui::{self, Align2, Color32, Painter, Pos2, Rect, StrokeKind, Ui, vec2};

use super::{export::ExportPage, map_tools::MapTools, teleport};
use crate::game::widgets::{
    canvas::PanZoomCanvas,
    tiles::{TILE, TileKey, Tiles},
};
use crate::{
    exchange::{Map, MapArea, MapFileError, MapFormat, MapLayer, Normalise},
    field::Points,
    game::{
        app::{BackgroundTask, Toasts},
        lab::{
            context::LabContext,
            layout::{cell, drop_down, entry, faint, identify, popup, swatch},
        },
        widgets::{
            file_picker::{FilePicker, Picked},
            theme,
        },
    },
    recipe::Recipe,
    terrain::Generator,
    voxel::{Level, WORLD_REACH},
};

const LAYERS: [(&str, MapLayer); 8] = [
    ("Colour", MapLayer::Colour),
    ("Height", MapLayer::Height),
    ("Water", MapLayer::Water),
    ("Biome", MapLayer::Biome),
    ("Bare ground", MapLayer::Ground),
    ("Slope", MapLayer::Slope),
    ("Normals", MapLayer::Normals),
    ("Flow", MapLayer::Flow),
];

/// An edited place is marked in each square of voxels this many levels coarser than the map's.
const MARK_LEVELS: i32 = 4;
/// A mark's width, in points. Of marks that would overlap, one shows.
const MARK: f32 = 9.0;
/// No land has this colour.
const MARK_COLOUR: Color32 = Color32::from_rgb(255, 64, 200);

struct MapTile {
    map: Map,
    edited: Vec<DVec2>,
}

/// What the primary button does on the map.
pub enum MapUse<'a> {
    /// It travels, or its tools change the draft, if there is one.
    Shaping(Option<&'a mut Recipe>),
    Exporting(&'a mut ExportPage),
}

pub struct MapView {
    pub canvas: PanZoomCanvas,
    tools: MapTools,
    tiles: Tiles<(u64, MapLayer, Option<Level>), MapTile>,
    layer: MapLayer,
    normalise: Normalise,
    /// What black and white stand for.
    range: [f32; 2],
    picker: Option<FilePicker>,
    saving: BackgroundTask<Result<PathBuf, MapFileError>>,
}

impl Default for MapView {
    fn default() -> Self {
        let layer = MapLayer::Colour;
        let normalise = Normalise::Global;
        Self {
            canvas: PanZoomCanvas::new(4.0),
            tools: MapTools::default(),
            tiles: Tiles::default(),
            layer,
            normalise,
            range: [0.0; 2],
            picker: None,
            saving: BackgroundTask::default(),
        }
    }
}

impl MapView {
    pub fn show(&mut self, ui: &mut Ui, height: f32, purpose: MapUse<'_>, game: &mut LabContext<'_>) {
        let land = game.land.clone();
        let feet = game.player.body.feet().0.xz();
        let generator = game.land.generator();
        if matches!(self.layer, MapLayer::Field(index) if index >= generator.recipe().fields.len()) {
            self.layer = MapLayer::Colour;
        }
        ui.horizontal(|ui| self.choices(ui, generator));
        let (is_button_taken, hint) = match &purpose {
            MapUse::Shaping(draft) => {
                ui.add_enabled_ui(draft.is_some(), |ui| self.tools.toolbar(ui, generator.recipe()));
                (self.tools.is_in_hand(), self.tools.hint())
            }
            MapUse::Exporting(_) => (true, "Drag out the area. The other buttons pan."),
        };
        self.canvas.leaves_primary = is_button_taken;
        let (response, painter) = self.canvas.allocate(ui, height, feet);
        identify(&response, "map");
        let canvas = &self.canvas;
        let layer = self.layer;
        let watered = Map::watered_level(&land, canvas.level());
        self.tiles.follow(canvas, (game.revision, layer, watered), move |TileKey { level, corner }| {
            let area = MapArea { level, corner: corner.to_array(), size: (TILE as u32, TILE as u32) };
            let edited = land.edits().places(area.voxels().at_level(level.offset(MARK_LEVELS)));
            let map = Map::draw_tile(&land, area, layer, watered);
            MapTile { map, edited: edited.iter().map(|at| at.0.xz()).collect() }
        });
        let ranges = self
            .tiles
            .newest(canvas)
            .into_iter()
            .filter(|_| layer.is_grey())
            .map(|tile| tile.map.range(self.normalise));
        let range = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or(self.range);
        self.range = range;
        self.tiles.paint(canvas, &painter, range, |tile| tile.map.colours(range));
        let marks = self.mark_edits(&painter);
        match purpose {
            MapUse::Shaping(Some(draft)) => {
                self.tools.work(&response, canvas, draft, game.toasts);
                self.tools.decorate(ui, &response, canvas, &painter, draft);
            }
            MapUse::Shaping(None) => {}
            MapUse::Exporting(page) => page.work(&response, canvas, &painter),
        }
        canvas.mark_player(&painter, feet, Some(game.player.facing.yaw));
        // From afar a point is many blocks, so a mark stands for its exact place.
        let pointed = |at: Pos2| {
            let mark = marks.iter().find(|&&mark| canvas.on_screen(mark).distance(at) <= MARK);
            (mark.copied().unwrap_or(canvas.place(at)), mark.is_some())
        };
        if let Some((place, is_marked)) =
            response.hover_pos().filter(|_| !response.dragged() && !is_button_taken).map(pointed)
        {
            let top = self.tiles.at(canvas, place).filter(|(tile, _)| tile.map.layer == MapLayer::Colour);
            let top = top.and_then(|(tile, [x, z])| tile.map.value(x as u32, z as u32));
            super::note_at_pointer(&response, |ui| {
                if is_marked {
                    ui.colored_label(MARK_COLOUR, "You built or dug here");
                }
                describe(ui, generator, place, top, layer, generator.survey_level(8.0 * canvas.level().voxel_size()));
            });
        }
        if let Some((place, _)) =
            response.interact_pointer_pos().filter(|_| response.clicked() && !is_button_taken).map(pointed)
        {
            game.teleport = Some(teleport::landing(game.land, game.player, place));
        }
        self.canvas.finish(ui, &painter);
        self.legend(ui, generator, hint);
        self.save(ui.ctx(), game);
    }

    /// Marks the edited places in view, and gives them.
    fn mark_edits(&self, painter: &Painter) -> Vec<DVec2> {
        let canvas = &self.canvas;
        let mut marks = Vec::<DVec2>::new();
        let paint = |at: Pos2| {
            let square = Rect::from_center_size(at, vec2(MARK, MARK));
            painter.rect(square, 2.0, MARK_COLOUR, (1.5, Color32::BLACK), StrokeKind::Middle);
        };
        for &place in self.tiles.newest(canvas).into_iter().flat_map(|tile| &tile.edited) {
            let is_apart = |mark: &DVec2| (*mark - place).abs().max_element() > f64::from(MARK) * canvas.scale;
            if canvas.rect.contains(canvas.on_screen(place)) && marks.iter().all(is_apart) {
                paint(canvas.on_screen(place));
                marks.push(place);
            }
        }
        if !marks.is_empty() {
            let text = painter.layout_no_wrap("Your edits".into(), egui::FontId::proportional(11.5), theme::TEXT);
            let key = Align2::RIGHT_BOTTOM.anchor_size(canvas.rect.max - vec2(10.0, 10.0), text.size());
            painter.rect_filled(key.with_min_x(key.left() - 1.5 * MARK).expand(5.0), 4.0, theme::GLASS);
            paint(key.left_center() - vec2(MARK, 0.0));
            painter.galley(key.min, text, theme::TEXT);
        }
        marks
    }

    fn choices(&mut self, ui: &mut Ui, generator: &Generator) {
        let fields = generator.recipe().fields.iter().enumerate();
        let fields = fields.map(|(index, field)| (format!("Field: {}", field.name), MapLayer::Field(index)));
        let layers: Vec<_> = LAYERS.map(|(name, layer)| (name.to_owned(), layer)).into_iter().chain(fields).collect();
        let name = layers.iter().find(|(_, layer)| *layer == self.layer).map_or("", |(name, _)| name);
        let button = cell(ui, (ui.available_width() - 216.0).max(70.0), |ui| drop_down(ui, name))
            .on_hover_text("What the map shows");
        identify(&button, "map layer");
        popup(&button, |ui| {
            for (name, layer) in &layers {
                if entry(ui, name, *layer == self.layer, "") {
                    self.layer = *layer;
                }
            }
        });
        ui.spacing_mut().item_spacing.x = 3.0;
        for (normalise, name, help) in [
            (Normalise::Global, "Global", "Black and white are the lowest and highest that the recipe can give"),
            (Normalise::Local, "Local", "Black and white are the lowest and highest in view"),
        ] {
            let button = egui::Button::selectable(self.layer.is_grey() && self.normalise == normalise, name);
            let button = ui.add_enabled(self.layer.is_grey(), button).on_disabled_hover_text("For heights and fields");
            if button.on_hover_text(help).clicked() {
                self.normalise = normalise;
            }
        }
        if ui.add_enabled(!self.saving.is_running(), egui::Button::new("Save PNG…")).clicked() {
            self.picker = Some(FilePicker::save("Save the map", "map.png"));
        }
    }

    fn legend(&self, ui: &mut Ui, generator: &Generator, hint: &str) {
        let [low, high] = self.range;
        let biomes = &generator.recipe().biomes;
        let text = match self.layer {
            MapLayer::Biome if biomes.is_empty() => "This recipe has no biomes.".into(),
            MapLayer::Biome => {
                let colours =
                    biomes.iter().enumerate().map(|(index, biome)| (generator.biome_colour(index), &*biome.name));
                return super::legend(ui, colours);
            }
            _ if self.tiles.is_busy() => "Drawing…".into(),
            layer if !layer.is_grey() => hint.into(),
            MapLayer::Height | MapLayer::Water | MapLayer::Slope => {
                format!("Black is {low:.0} and white is {high:.0}.")
            }
            _ => format!("Black is {low:.2} and white is {high:.2}."),
        };
        ui.label(faint(text));
    }

    /// Saves what is in view, as the `map` command would draw it.
    fn save(&mut self, ctx: &egui::Context, game: &LabContext<'_>) {
        let picked = self.picker.as_mut().map_or(Picked::Waiting, |picker| picker.show(ctx));
        self.picker.take_if(|_| picked != Picked::Waiting);
        let Picked::File(path) = picked else { return };
        let PanZoomCanvas { centre, scale, rect, .. } = self.canvas;
        // A level finer than the screen's, since a file is looked at larger than a side panel.
        let level = self.canvas.level().offset(-1).max(Level::BLOCK);
        let side = |points: f32| (f64::from(points) * scale / level.voxel_size()).ceil().clamp(1.0, 8192.0) as u32;
        let area = MapArea::around(centre.to_array(), (side(rect.width()), side(rect.height())), level);
        let land = game.land.clone();
        let layer = self.layer;
        let normalise = self.normalise;
        self.saving = BackgroundTask::queue(move || {
            MapFormat::of(&path, layer)?;
            Map::draw(&land, area, layer, &|| ()).save(&path, normalise).map(|()| path)
        });
    }

    pub fn report(&mut self, toasts: &mut Toasts) {
        match self.saving.poll() {
            Some(Ok(Ok(path))) => toasts.say(format!("Saved {}", path.display())),
            Some(Ok(Err(error))) => toasts.error(format!("The map was not saved: {error}")),
            Some(Err(error)) => toasts.error(format!("The map was not saved: {error}")),
            None => {}
        }
    }
}

/// `top` is the height of whatever is highest there, for worlds that have no ground.
fn describe(ui: &mut Ui, generator: &Generator, place: DVec2, top: Option<f32>, layer: MapLayer, level: Level) {
    let bounds = &generator.recipe().bounds;
    let is_within = |span: Option<(f64, f64)>, at: f64| {
        at.abs() < WORLD_REACH && span.is_none_or(|(low, high)| (low..=high + 0.75).contains(&at))
    };
    if !is_within(bounds.x, place.x.floor() + 0.5) || !is_within(bounds.z, place.y.floor() + 0.5) {
        ui.label(format!("x {}   z {}   outside the world", place.x.floor(), place.y.floor()));
        return;
    }
    let recipe = generator.recipe();
    let centre = place.floor() + 0.5;
    let x = &[centre.x];
    let z = &[centre.y];
    let survey = generator.survey(level, x, z);
    let height = Some(survey.height[0]).filter(|height| height.is_finite()).or(top.map(f64::from));
    let height = height.map_or_else(String::new, |height| format!("   height {}", height.round() + 0.0));
    ui.label(format!("x {}   z {}{height}", place.x.floor(), place.y.floor()));
    if survey.water[0].is_finite() {
        ui.label(format!("under water that stands at {}", survey.water[0] + 0.0));
    }
    if let Some(biome) = recipe.biomes.get(usize::from(survey.biome[0])) {
        ui.horizontal(|ui| {
            swatch(ui, generator.biome_colour(survey.biome[0].into()));
            ui.label(&biome.name);
        });
    }
    if let Some([heat, moisture]) = generator.climate(level, centre) {
        ui.label(format!("heat {heat:+.2}   moisture {moisture:+.2}, as biomes read them"));
    }
    ui.label(faint("The fields themselves:"));
    let columns = recipe.fields.len().div_ceil(12);
    egui::Grid::new("fields").min_row_height(12.0).min_col_width(20.0).spacing([8.0, 1.0]).show(ui, |ui| {
        for (index, field) in recipe.fields.iter().enumerate() {
            let value = generator.field(index, Level::BLOCK, Points { x, y: &[], z })[0];
            let is_mapped = layer == MapLayer::Field(index);
            ui.label(if is_mapped { faint(&field.name).color(ui.visuals().warn_fg_color) } else { faint(&field.name) });
            ui.monospace(format!("{value:+.2}"));
            if (index + 1) % columns == 0 {
                ui.end_row();
            }
        }
    });
}
