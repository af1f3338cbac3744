//! Shaping the land on the map: placing and dragging landforms, and painting.

use bevy::math::DVec2;
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Rect, Response, Sense, Shape, Stroke, Ui, vec2};
use strum::VariantArray;

use crate::{
    game::{
        app::Toasts,
        lab::{
            editor::number::number,
            layout::{cell, drop_down, entry, faint, identify, popup},
        },
        widgets::{canvas::PanZoomCanvas, theme},
    },
    recipe::{Landform, LandformKind, MAX_PATH_POINTS, PaintKind, PaintStroke, Range, Recipe},
};

/// The width of a handle, in points.
const HANDLE: f32 = 14.0;
/// A landform's path gains a point whenever the pointer has gone this many points on screen.
const PATH_STEP: f64 = 28.0;
const RADIUS: Range = Range::new(1.0, 65_536.0).usual(8.0, 4096.0).log();
const LIFT: Range = Range::new(0.0, 16_384.0).usual(1.0, 1024.0).log();
const FIELD_AMOUNT: Range = Range::new(-4.0, 4.0).usual(-2.0, 2.0);

#[derive(Clone, Default, PartialEq)]
enum MapTool {
    #[default]
    Go,
    Place(LandformKind),
    Raise,
    Lower,
    Biome(String),
    Field(String),
}

/// The item whose path a drag is drawing: the last of its list.
#[derive(Clone, Copy)]
struct Drawing {
    is_landform: bool,
    /// The distance between its points, in blocks.
    step: f64,
    last: DVec2,
    has_moved: bool,
}

pub struct MapTools {
    tool: MapTool,
    radius: f64,
    lift: f64,
    field_amount: f64,
    drawing: Option<Drawing>,
}

impl Default for MapTools {
    fn default() -> Self {
        Self { tool: MapTool::Go, radius: 160.0, lift: 60.0, field_amount: 1.0, drawing: None }
    }
}

impl MapTools {
    /// Whether a tool has the primary button, which otherwise pans and teleports.
    pub fn is_in_hand(&self) -> bool {
        self.tool != MapTool::Go
    }

    pub fn hint(&self) -> &'static str {
        match self.tool {
            MapTool::Go => "Drag to pan, scroll to zoom, click to go there.",
            MapTool::Place(kind) if kind.follows_a_path() => "Drag along its way. The other buttons pan.",
            MapTool::Place(_) => "Click where it is to be. The other buttons pan.",
            _ => "Drag to paint. The other buttons pan.",
        }
    }

    pub fn toolbar(&mut self, ui: &mut Ui, recipe: &Recipe) {
        let brush = match &self.tool {
            MapTool::Go | MapTool::Place(_) => None,
            MapTool::Raise => Some("Raise"),
            MapTool::Lower => Some("Lower"),
            MapTool::Biome(name) | MapTool::Field(name) => Some(name.as_str()),
        };
        let brush = brush.map(str::to_owned);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.tool, MapTool::Go, "Travel").on_hover_text("Pan, and click to go there");
            let width = (ui.available_width() - ui.spacing().item_spacing.x) / 2.0;
            let placed = if let MapTool::Place(kind) = self.tool { Some(kind.into()) } else { None };
            let kinds = LandformKind::VARIANTS.iter().map(|&kind| (<&str>::from(kind).into(), MapTool::Place(kind)));
            self.menu(ui, width, ["Place", placed.unwrap_or_default()], kinds);
            let heights = [("Raise".into(), MapTool::Raise), ("Lower".into(), MapTool::Lower)];
            let biomes = recipe.biomes.iter().filter(|biome| biome.enabled);
            let biomes = biomes.map(|it| (format!("Biome: {}", it.name), MapTool::Biome(it.name.clone())));
            let fields = recipe.fields.iter().filter(|field| field.dimensions == 2);
            let fields = fields.map(|it| (format!("Field: {}", it.name), MapTool::Field(it.name.clone())));
            let brushes = heights.into_iter().chain(biomes).chain(fields);
            self.menu(ui, width, ["Paint", brush.as_deref().unwrap_or_default()], brushes);
        });
        let row = |ui: &mut Ui, name: &str, value: &mut f64, range: Range| {
            ui.horizontal(|ui| {
                cell(ui, 60.0, |ui| ui.label(faint(name)));
                cell(ui, ui.available_width(), |ui| number(ui, value, range, &format!("brush {name}")));
            });
            *value = value.clamp(range.allowed.0, range.allowed.1);
        };
        if brush.is_some() {
            row(ui, "Radius", &mut self.radius, RADIUS);
        }
        match self.tool {
            MapTool::Raise | MapTool::Lower => row(ui, "Blocks", &mut self.lift, LIFT),
            MapTool::Field(_) => row(ui, "Amount", &mut self.field_amount, FIELD_AMOUNT),
            _ => {}
        }
    }

    fn menu(
        &mut self,
        ui: &mut Ui,
        width: f32,
        [name, chosen]: [&str; 2],
        tools: impl Iterator<Item = (String, MapTool)>,
    ) {
        let text = match chosen {
            "" => egui::RichText::new(name),
            _ => egui::RichText::new(format!("{name}: {chosen}")).color(theme::ACCENT),
        };
        let button = cell(ui, width, |ui| drop_down(ui, text));
        identify(&button, name);
        popup(&button, |ui| {
            for (name, tool) in tools {
                if entry(ui, &name, tool == self.tool, "") {
                    self.tool = tool;
                }
            }
        });
    }

    /// Does what the tool in hand does with the pointer on the map.
    pub fn work(&mut self, map: &Response, canvas: &PanZoomCanvas, recipe: &mut Recipe, toasts: &mut Toasts) {
        let (is_pressed, is_down) = map.ctx.input(|it| (it.pointer.primary_pressed(), it.pointer.primary_down()));
        let Some(place) = map.interact_pointer_pos().map(|at| canvas.place(at).round() + 0.0) else {
            self.drawing = None;
            return;
        };
        if is_pressed && self.is_in_hand() {
            self.drawing = self.begin(place, canvas.scale, recipe).map_err(|cause| toasts.error(cause)).ok().flatten();
        } else if let Some(drawing) = self.drawing.as_mut().filter(|_| is_down) {
            drawing.go_to(place, recipe);
        }
        // One landform is placed at a time, and can then be dragged.
        if matches!(self.tool, MapTool::Place(_)) && map.ctx.input(|input| input.pointer.primary_released()) {
            self.tool = MapTool::Go;
        }
    }

    fn begin(&self, place: DVec2, scale: f64, recipe: &mut Recipe) -> Result<Option<Drawing>, &'static str> {
        let drawing = |is_landform, step| Drawing { is_landform, step, last: place, has_moved: false };
        let stroke = PaintStroke { radius: self.radius, path: vec![place.into()], ..PaintStroke::default() };
        let stroke = match self.tool.clone() {
            _ if recipe.ground.is_none() => return Err("This recipe has no ground to shape"),
            MapTool::Go => return Ok(None),
            MapTool::Place(_) if !recipe.has_room_for_landform() => return Err("The list of landforms is full"),
            MapTool::Place(kind) => {
                recipe.add_landform(kind, place, DVec2::X);
                return Ok(kind.follows_a_path().then(|| drawing(true, PATH_STEP * scale)));
            }
            _ if !recipe.has_room_for_paint() => return Err("The list of paint is full; remove some under Landforms"),
            MapTool::Raise => PaintStroke { amount: self.lift, ..stroke },
            MapTool::Lower => PaintStroke { amount: -self.lift, ..stroke },
            MapTool::Biome(biome) => PaintStroke { kind: PaintKind::Biome, biome, ..stroke },
            MapTool::Field(field) => PaintStroke { kind: PaintKind::Field, field, amount: self.field_amount, ..stroke },
        };
        recipe.paint.push(stroke);
        Ok(Some(drawing(false, (self.radius / 3.0).max(2.0 * scale))))
    }

    /// Draws the brush's outline, and the landforms with handles that move them.
    pub fn decorate(&self, ui: &Ui, map: &Response, canvas: &PanZoomCanvas, painter: &Painter, recipe: &mut Recipe) {
        let is_painting = !matches!(self.tool, MapTool::Go | MapTool::Place(_));
        if let Some(pointer) = map.hover_pos().filter(|_| is_painting) {
            painter.circle_stroke(pointer, (self.radius / canvas.scale) as f32, (1.5, Color32::WHITE));
        }
        for stroke in recipe.paint.iter().filter(|stroke| is_painting && stroke.enabled) {
            trace(painter, canvas, stroke);
        }
        for (index, landform) in recipe.landforms.iter_mut().enumerate().filter(|(_, it)| it.enabled) {
            outline(painter, canvas, landform);
            if !self.is_in_hand() {
                handles(ui, map.id.with(index), canvas, painter, landform);
            }
        }
    }
}

impl Drawing {
    /// Adds a point once the pointer has gone far enough. A full path loses every other point.
    fn go_to(&mut self, place: DVec2, recipe: &mut Recipe) {
        let path = match self.is_landform {
            true => recipe.landforms.last_mut().map(|landform| &mut landform.path),
            false => recipe.paint.last_mut().map(|stroke| &mut stroke.path),
        };
        let Some(path) = path.filter(|_| place.distance(self.last) >= self.step) else { return };
        // A new landform has a straight path of its own, for a click that draws none.
        if !std::mem::replace(&mut self.has_moved, true) {
            *path = vec![self.last.into()];
        }
        if path.len() == MAX_PATH_POINTS {
            *path = path.iter().copied().step_by(2).collect();
            self.step *= 2.0;
        }
        path.push(place.into());
        self.last = place;
    }
}

/// A stroke as a band: warm where it adds, and cold where it takes away. A gentle one hardly shows in the map itself.
fn trace(painter: &Painter, canvas: &PanZoomCanvas, stroke: &PaintStroke) {
    let colour = if stroke.amount < 0.0 { Color32::from_rgb(90, 170, 255) } else { theme::ACCENT }.gamma_multiply(0.35);
    let width = ((stroke.radius / canvas.scale) as f32).max(3.0);
    let points: Vec<_> = stroke.path.iter().map(|&place| canvas.on_screen(place.into())).collect();
    match points[..] {
        [only] => painter.circle_filled(only, width / 2.0, colour),
        _ => painter.add(Shape::line(points, (width, colour))),
    };
}

fn outline(painter: &Painter, canvas: &PanZoomCanvas, landform: &Landform) {
    let points: Vec<_> = landform.places().iter().map(|&place| canvas.on_screen(place.into())).collect();
    let Some(&first) = points.first() else { return };
    let stroke = Stroke::new(1.5, Color32::WHITE.gamma_multiply(0.7));
    match points.len() {
        1 => painter.circle_stroke(first, (landform.radius / canvas.scale) as f32, stroke),
        _ => painter.add(Shape::line(points, stroke)),
    };
    let text = painter.layout_no_wrap(landform.label().into(), FontId::proportional(12.0), theme::TEXT);
    let label = Align2::CENTER_BOTTOM.anchor_size(first - vec2(0.0, 10.0), text.size());
    painter.rect_filled(label.expand2(vec2(3.0, 1.0)), 3.0, theme::GLASS);
    painter.galley(label.min, text, theme::TEXT);
}

/// One handle for each point, and for a round landform one on its rim, which sizes it.
fn handles(ui: &Ui, id: egui::Id, canvas: &PanZoomCanvas, painter: &Painter, landform: &mut Landform) {
    let label = landform.label().to_owned();
    let handle = |place: DVec2, name: String, radius: f32| {
        let at = canvas.on_screen(place);
        let rect = Rect::from_center_size(at, vec2(HANDLE, HANDLE)).intersect(canvas.rect);
        let response = ui.interact(rect, id.with(&name), Sense::drag()).on_hover_cursor(egui::CursorIcon::Grab);
        identify(&response, &format!("{label} {name}"));
        painter.circle(
            at,
            radius,
            if response.hovered() { theme::ACCENT } else { Color32::WHITE },
            (1.5, Color32::BLACK),
        );
        response
            .interact_pointer_pos()
            .filter(|_| response.drag_delta() != egui::Vec2::ZERO)
            .map(|to| canvas.place(to).round() + 0.0)
    };
    if let [middle] = *landform.places()
        && let Some(to) = handle(DVec2::from(middle) + DVec2::X * landform.radius, "rim".into(), 3.5)
    {
        landform.radius = to.distance(middle.into()).round().clamp(RADIUS.allowed.0, RADIUS.allowed.1);
    }
    for (index, place) in landform.places_mut().iter_mut().enumerate() {
        *place = handle((*place).into(), format!("point {index}"), 5.0).map_or(*place, Into::into);
    }
}
