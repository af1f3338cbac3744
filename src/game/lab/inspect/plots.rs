//! Plots of the land around the player.

use bevy::math::{DVec2, Vec3Swizzles};
use bevy_egui::egui::{Color32, RichText, Ui, ecolor::Hsva};
use egui_plot::{Bar, BarChart, GridInput, GridMark, HoverPosition, Line, Plot, PlotPoint, Text, VLine};

use super::statistics::Statistics;
use crate::{
    game::{
        app::BackgroundTask,
        lab::{
            context::LabContext,
            latest_result::LatestResult,
            layout::{faint, rgb},
        },
        widgets::theme,
    },
    terrain::Generator,
};

/// In blocks.
const WIDTHS: [f64; 4] = [512.0, 4096.0, 32_768.0, 262_144.0];

pub struct Plots {
    width: f64,
    latest: LatestResult<(u64, DVec2, f64), Statistics>,
    statistics: Option<Statistics>,
}

impl Default for Plots {
    fn default() -> Self {
        Self { width: WIDTHS[2], latest: LatestResult::default(), statistics: None }
    }
}

impl Plots {
    pub fn show(&mut self, ui: &mut Ui, game: &LabContext<'_>) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for width in WIDTHS {
                ui.selectable_value(&mut self.width, width, width.to_string());
            }
            ui.label(faint(" blocks across")).on_hover_text("The plots are of a square this wide, around you");
        });
        let generator = game.land.generator();
        let width = self.width;
        // The square moves in steps, so that walking does not keep it counting.
        let centre = (game.player.body.feet().0.xz() * 8.0 / width).round() * width / 8.0;
        let start = || {
            let generator = generator.clone();
            BackgroundTask::queue(move || Statistics::of(&generator, centre, width))
        };
        self.statistics = self.latest.follow((game.revision, centre, width), start).or(self.statistics.take());
        ui.label(faint(if self.latest.is_busy() { "Counting…" } else { " " }).color(theme::ACCENT));
        let Some(statistics) = &self.statistics else { return };
        if self.latest.is_busy() {
            ui.multiply_opacity(0.4);
        }
        if heading(ui, "Each biome's share", statistics.biomes.is_empty(), "This recipe has no biomes.") {
            biomes(ui, statistics, generator);
        }
        if heading(ui, "Heights of the ground", statistics.heights.is_empty(), "This recipe has no ground.") {
            heights(ui, statistics, generator.recipe().sea_height());
        }
        if heading(
            ui,
            "Each lode's share of the rock, by height",
            statistics.lodes.is_empty(),
            "This recipe has no lodes.",
        ) {
            lodes(ui, statistics);
        }
    }
}

/// Says whether there is anything to plot.
fn heading(ui: &mut Ui, title: &str, is_empty: bool, instead: &str) -> bool {
    ui.label(RichText::new(title).color(theme::TEXT));
    if is_empty {
        ui.label(faint(instead));
    }
    !is_empty
}

/// A plot that leaves the wheel to the panel.
fn plot<'a>(name: &str, height: f32) -> Plot<'a> {
    let plot = Plot::new(name).height(height).allow_zoom(false).allow_scroll(false).allow_drag(false);
    plot.allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .grid_color(theme::FAINT.gamma_multiply(0.3))
        .grid_spacing(14.0..=120.0)
}

fn biomes(ui: &mut Ui, Statistics { biomes, .. }: &Statistics, generator: &Generator) {
    let most = biomes.iter().map(|biome| biome.1 * 100.0).fold(1.0, f64::max);
    let plot =
        plot("biomes", biomes.len() as f32 * 15.0 + 8.0).show_axes(false).show_grid(false).show_x(false).show_y(false);
    let plot = plot.default_x_bounds(-most * 0.55, most * 1.3).default_y_bounds(0.3 - biomes.len() as f64, 0.7);
    plot.reset().show(ui, |plot| {
        let mut bars = Vec::new();
        for (index, (name, share)) in biomes.iter().enumerate() {
            let row = -(index as f64);
            let percent = share * 100.0;
            bars.push(
                Bar::new(row, percent)
                    .width(0.75)
                    .fill(rgb(generator.biome_colour(index)))
                    .stroke((0.0, Color32::TRANSPARENT)),
            );
            let text = |x: f64, text: String| Text::new("", PlotPoint::new(x, row), faint(text).color(theme::TEXT));
            plot.text(text(-most * 0.03, name.clone()).anchor(bevy_egui::egui::Align2::RIGHT_CENTER));
            plot.text(
                text(percent + most * 0.03, format!("{percent:.1}%")).anchor(bevy_egui::egui::Align2::LEFT_CENTER),
            );
        }
        plot.bar_chart(BarChart::new("biomes", bars).horizontal().allow_hover(false));
    });
}

fn heights(ui: &mut Ui, statistics: &Statistics, sea_level: Option<f64>) {
    let water = Color32::from_rgb(86, 148, 214);
    let bar = |&[height, share]: &[f64; 2]| {
        let fill = if sea_level.is_some_and(|sea| height < sea) { water } else { Color32::from_rgb(132, 178, 104) };
        Bar::new(height, share * 100.0).width(statistics.bin_width).fill(fill).stroke((0.5, theme::PANEL))
    };
    let describe = |bar: &Bar, _: &BarChart| format!("{:.1}% near height {:.0}", bar.value, bar.argument);
    let chart =
        BarChart::new("heights", statistics.heights.iter().map(bar).collect()).element_formatter(Box::new(describe));
    let plot = plot("heights", 130.0).y_axis_formatter(|mark, _| format!("{}%", mark.value)).label_formatter(|_| None);
    plot.x_grid_spacer(round_marks).show(ui, |plot| {
        plot.bar_chart(chart);
        if let Some(sea) = sea_level {
            plot.vline(VLine::new("sea level", sea).color(water).allow_hover(false));
        }
    });
}

/// Shares go by their square root, so that a rare ore shows beside a common rock.
fn lodes(ui: &mut Ui, Statistics { lodes, .. }: &Statistics) {
    // Hues a golden angle apart, so that neighbours in the list differ most.
    let colour = |index: usize| Hsva::new((0.3 + index as f32 * 0.381_966).fract(), 0.7, 0.85, 1.0).to_srgb();
    let percent = |root: f64| (root * root * 100.0).round() / 100.0;
    let describe = |hover: &HoverPosition<'_>| match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            Some(format!("{plot_name}: {}% at height {:.0}", percent(position.x), position.y))
        }
        HoverPosition::Elsewhere { .. } => None,
    };
    let marks = |GridInput { bounds: (_, most), .. }| {
        let percents: &[f64] =
            if most > 5.0 { &[0.0, 2.0, 10.0, 25.0, 50.0, 100.0] } else { &[0.0, 0.25, 1.0, 2.5, 5.0, 10.0, 20.0] };
        percents.iter().map(|percent| GridMark { value: percent.sqrt(), step_size: most / 3.0 }).collect()
    };
    let plot = plot("lodes", 200.0).include_x(0.0).x_grid_spacer(marks).label_formatter(describe);
    plot.x_axis_formatter(|mark, _| format!("{}%", percent(mark.value))).show(ui, |plot| {
        for (index, lode) in lodes.iter().enumerate() {
            let points: Vec<_> = lode.shares.iter().map(|&[height, share]| [(share * 100.0).sqrt(), height]).collect();
            plot.line(Line::new(&lode.name, points).color(rgb(colour(index))).width(1.8));
        }
    });
    super::legend(ui, lodes.iter().enumerate().map(|(index, lode)| (colour(index), &*lode.name)));
}

/// From three to seven round numbers.
fn round_marks(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let least = ((high - low) / 7.0).max(1.0);
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|step| step * power).find(|step| *step >= least).unwrap_or(10.0 * power);
    let marks = (low / step).ceil() as i64..=(high / step).floor() as i64;
    marks.take(8).map(|mark| GridMark { value: mark as f64 * step, step_size: (high - low) / 3.0 }).collect()
}
