//! The climate diagram, in which biomes are dragged, and each biome's share of the land.

use std::sync::Arc;

use bevy_egui::egui::{
    self, Align2, Color32, FontId, Label, Pos2, Rect, Sense, Stroke, Ui, emath::RectTransform, pos2, vec2,
};

use super::{EditorPage, EditorRequest, keys::row, number::number};
use crate::{
    game::{
        app::BackgroundTask,
        lab::{
            latest_result::LatestResult,
            layout::{cell, faint, identify, rgb, swatch, symbol_button},
        },
        widgets::{theme, words::title},
    },
    recipe::{Biome, Range, Recipe, THRESHOLD},
    terrain::{ClimateSample, Generator},
};

/// The diagram shows heat and moisture this far on each side of 0.
const EXTENT: f64 = 1.2;
const MOST_DOTS: usize = 2500;
const PERCENT: Range = Range::new(0.0, 100.0);

/// Figures of the whole land on show. They are worked out off the main thread, so they may lag by a change.
#[derive(Default)]
pub struct LandFigures {
    latest: LatestResult<(Recipe, String), (f64, Vec<ClimateSample>)>,
    pub sea_share: f64,
    samples: Vec<ClimateSample>,
}

impl LandFigures {
    pub fn follow(&mut self, generator: &Arc<Generator>) {
        let start = || {
            let generator = generator.clone();
            BackgroundTask::queue(move || (generator.sea_share(), generator.climate_samples()))
        };
        if let Some(figures) = self.latest.follow((generator.recipe().clone(), generator.seed().into()), start) {
            (self.sea_share, self.samples) = figures;
        }
    }

    /// A biome's share of the dry land.
    fn share(&self, biome: usize) -> f64 {
        let own = self.samples.iter().filter(|sample| usize::from(sample.biome) == biome).count();
        own as f64 / self.samples.len().max(1) as f64
    }
}

impl EditorPage<'_> {
    pub fn share_rows(&mut self, ui: &mut Ui, recipe: &mut Recipe) {
        if recipe.biomes.iter().filter(|biome| biome.enabled).count() < 2 {
            return;
        }
        self.heading(
            ui,
            "each biome's share",
            "In percent of the dry land. Set one, and the others give way.",
            "biomes",
        );
        for index in (0..recipe.biomes.len()).filter(|&index| self.recipe.biomes[index].enabled) {
            let Biome { name, share, .. } = &self.recipe.biomes[index];
            row(ui, |ui, [label, control]| {
                cell(ui, label, |ui| {
                    swatch(ui, self.generator.biome_colour(index));
                    let name = ui.add(Label::new(title(name)).truncate().sense(Sense::click()));
                    if name.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                        self.request = Some(EditorRequest::Reveal(format!("biomes[{index}]")));
                    }
                });
                let mut percent = (share.unwrap_or(self.editor.figures.share(index)) * 1000.0).round() / 10.0;
                if cell(ui, control, |ui| number(ui, &mut percent, PERCENT, &format!("share of {name}"))).changed() {
                    recipe.set_share(index, percent / 100.0);
                }
                if share.is_some() && symbol_button(ui, "⟲", theme::ACCENT, "Let it take what suits it").clicked() {
                    recipe.biomes[index].share = None;
                }
            });
        }
    }

    pub fn climate_diagram(&mut self, ui: &mut Ui, recipe: &mut Recipe) {
        let is_drawn = |biome: &Biome| biome.is_laid_out() && (biome.heat.is_some() || biome.moisture.is_some());
        if !recipe.biomes.iter().any(is_drawn) {
            return;
        }
        self.heading(ui, "climate", "Each dot is a place. Drag a biome to another climate, or click it.", "biomes");
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 280.0), Sense::hover());
        identify(&response, "climate diagram");
        let extent = EXTENT as f32;
        let to_screen = RectTransform::from_to(Rect::from_min_max(pos2(-extent, extent), pos2(extent, -extent)), rect);
        self.paint_places(ui, to_screen);
        let mut taken = Vec::<Rect>::new();
        for (index, biome) in recipe.biomes.iter_mut().enumerate().filter(|(_, biome)| is_drawn(biome)) {
            let area = area_of(biome, to_screen);
            let text = format!("{} {:.0}%", biome.name, self.editor.figures.share(index) * 100.0);
            let text = ui.painter().layout_no_wrap(text, FontId::proportional(11.5), theme::TEXT);
            let tag = free_place(area.center(), text.size() + vec2(6.0, 2.0), rect, &taken);
            taken.push(tag);
            let handle = ui.interact(tag, response.id.with(index), Sense::click_and_drag());
            identify(&handle, &format!("climate of {}", biome.name));
            let colour = rgb(self.generator.biome_colour(index));
            if handle.hovered() || handle.dragged() || self.editor.open.get("biomes") == Some(&index) {
                let edge = Stroke::new(1.5, Color32::WHITE);
                ui.painter_at(rect).rect(area, 2.0, colour.gamma_multiply(0.25), edge, egui::StrokeKind::Inside);
            }
            ui.painter().rect(tag, 3.0, theme::GLASS, (1.5, colour), egui::StrokeKind::Middle);
            ui.painter().galley(tag.min + vec2(3.0, 1.0), text, theme::TEXT);
            if handle.dragged() {
                let by = handle.drag_delta() / to_screen.scale();
                shift(&mut biome.heat, by.x.into());
                shift(&mut biome.moisture, by.y.into());
            }
            if handle.on_hover_cursor(egui::CursorIcon::Grab).clicked() {
                self.request = Some(EditorRequest::Reveal(format!("biomes[{index}]")));
            }
        }
    }

    fn paint_places(&self, ui: &Ui, to_screen: RectTransform) {
        let rect = *to_screen.to();
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 4.0, ui.visuals().extreme_bg_color);
        let mut dots = egui::Mesh::default();
        for sample in self.editor.figures.samples.iter().take(MOST_DOTS) {
            let at = to_screen * pos2(sample.heat as f32, sample.moisture as f32);
            let colour = rgb(self.generator.biome_colour(sample.biome.into()));
            dots.add_colored_rect(Rect::from_center_size(at, vec2(3.5, 3.5)), colour);
        }
        painter.add(dots);
        let sides = [
            (Align2::LEFT_BOTTOM, "cold"),
            (Align2::RIGHT_BOTTOM, "hot"),
            (Align2::CENTER_TOP, "wet"),
            (Align2::CENTER_BOTTOM, "dry"),
        ];
        for (side, word) in sides {
            painter.text(side.pos_in_rect(&rect.shrink(4.0)), side, word, FontId::proportional(11.5), theme::FAINT);
        }
    }

    /// Stands in for the row of a weight that moves no border.
    pub fn is_idle_weight(&self, ui: &mut Ui, path: &str) -> bool {
        let index = path.strip_prefix("biomes[").and_then(|rest| rest.strip_suffix("].weight")?.parse().ok());
        let is_idle = index.is_some_and(|index| self.recipe.is_weight_idle(index)) && !self.has_problem_in(path);
        if is_idle {
            ui.label(faint("Its weight would change nothing here. For more or less of it, set its share."));
        }
        is_idle
    }
}

/// The part of the diagram that suits a biome.
fn area_of(biome: &Biome, to_screen: RectTransform) -> Rect {
    let [x, y] = [biome.heat, biome.moisture]
        .map(|span| <[f64; 2]>::from(span.unwrap_or((-EXTENT, EXTENT))).map(|end| end.clamp(-EXTENT, EXTENT) as f32));
    Rect::from_two_pos(to_screen * pos2(x[0], y[0]), to_screen * pos2(x[1], y[1]))
}

/// A place for a tag within `bounds`, at `wanted` or else as little above or below it as leaves the others clear.
fn free_place(wanted: Pos2, size: egui::Vec2, bounds: Rect, taken: &[Rect]) -> Rect {
    let place = |rows: f32| {
        let centre = (wanted + vec2(0.0, rows * size.y)).min(bounds.max - size / 2.0).max(bounds.min + size / 2.0);
        Rect::from_center_size(centre, size)
    };
    let places = [0.0, 1.1, -1.1, 2.2, -2.2].map(place);
    places.into_iter().find(|place| !taken.iter().any(|other| other.intersects(*place))).unwrap_or(places[0])
}

/// Moves the ends of a span that lie in the diagram. An end beyond it stands for no limit, and stays.
fn shift(span: &mut Option<(f64, f64)>, by: f64) {
    let Some((low, high)) = span.as_mut().filter(|_| by != 0.0) else { return };
    // With one end out of sight the tag moves half as far as the other, so that goes twice as far to keep up.
    let by = if low.abs().max(high.abs()) > 2.0 * EXTENT { 2.0 * by } else { by };
    let moved = |end: f64| if end.abs() > 2.0 * EXTENT { end } else { ((end + by) * 1000.0).round() / 1000.0 };
    *low = moved(*low).clamp(THRESHOLD.allowed.0, THRESHOLD.allowed.1);
    *high = moved(*high).min(THRESHOLD.allowed.1).max(*low);
}
