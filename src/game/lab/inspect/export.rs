//! Taking the land elsewhere: an area that is dragged on the map, written as another game's world or as terrain.

use std::path::PathBuf;

use bevy::math::{DVec2, Vec3Swizzles};
use bevy_egui::egui::{self, Button, Color32, Painter, ProgressBar, Rect, Response, Ui};
use clap::ValueEnum;

use crate::{
    exchange::{Engine, FolderError, FolderExport, FolderFormat, TerrainOptions},
    game::{
        app::{BackgroundTask, TaskError, Toasts},
        lab::{
            context::LabContext,
            editor::number::number_box,
            latest_result::LatestResult,
            layout::{cell, faint},
        },
        widgets::{
            canvas::PanZoomCanvas,
            file_picker::{FilePicker, Picked},
            theme,
            words::sentence,
        },
    },
    recipe::PLACE,
    terrain::Generator,
    voxel::{Level, VoxelBox, WORLD_REACH, WorldPos},
};

/// Until one is dragged, the area is this many blocks wide, around the player.
const FIRST_WIDTH: f64 = 512.0;
/// The box goes this far under the area's lowest ground, and this far over its highest.
const MARGINS: [f64; 2] = [64.0, 80.0];
/// Its ground is measured at this many places along each side.
const MEASURED: u8 = 48;
const SCALES: [(i32, &str); 5] = [(0, "1:1"), (1, "1:2"), (2, "1:4"), (3, "1:8"), (4, "1:16")];

#[derive(Default)]
pub struct ExportPage {
    /// Two opposite corners, in blocks.
    area: Option<[DVec2; 2]>,
    format: FolderFormat,
    engine: Option<Engine>,
    level: i32,
    /// The lowest and the highest y. They follow the area's ground until they are typed.
    heights: [f64; 2],
    measuring: LatestResult<(u64, [DVec2; 2]), [f64; 2]>,
    estimating: LatestResult<(u64, FolderExport), Result<f64, FolderError>>,
    estimate: Option<Result<f64, FolderError>>,
    picker: Option<FilePicker>,
    writing: BackgroundTask<Result<(PathBuf, Vec<String>), FolderError>>,
}

impl ExportPage {
    /// Takes a drag on the map as the new area, and outlines it.
    pub fn work(&mut self, map: &Response, canvas: &PanZoomCanvas, painter: &Painter) {
        let start = map.ctx.input(|input| input.pointer.press_origin());
        if let Some(ends) =
            start.zip(map.interact_pointer_pos()).filter(|_| map.dragged_by(egui::PointerButton::Primary))
        {
            self.area = Some(<[_; 2]>::from(ends).map(|end| canvas.place(end).round()));
        }
        if let Some(area) = self.area {
            let rect = Rect::from_points(&area.map(|corner| canvas.on_screen(corner)));
            painter.rect(rect, 0.0, Color32::from_white_alpha(24), (2.0, theme::ACCENT), egui::StrokeKind::Outside);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, game: &LabContext<'_>) {
        let around_player = || [-0.5, 0.5].map(|side| game.player.body.feet().0.xz().round() + side * FIRST_WIDTH);
        let area = *self.area.get_or_insert_with(around_player);
        let generator = game.land.generator().clone();
        let measure = || BackgroundTask::queue(move || heights_of(&generator, area));
        self.heights = self.measuring.follow((game.revision, area), measure).unwrap_or(self.heights);
        ui.add_enabled_ui(!self.writing.is_running(), |ui| self.choices(ui));

        let export = self.export(area);
        let land = game.land.clone();
        let estimate = || BackgroundTask::queue(move || export.estimate(&land));
        self.estimate = self.estimating.follow((game.revision, export), estimate).or(self.estimate.take());
        let size = export.voxels.size();
        let bytes = match &self.estimate {
            Some(Ok(bytes)) if !self.estimating.is_busy() => format!("about {} on disk", bytes_text(*bytes)),
            _ => "…".into(),
        };
        let refusal = export.check().err();
        match &refusal {
            Some(refusal) => ui.label(faint(sentence(refusal)).color(theme::ERROR)),
            None => ui.label(faint(format!("{} × {} voxels, {bytes}", size.x, size.z))),
        };
        ui.horizontal(|ui| {
            if self.writing.is_running() {
                if ui.button("Cancel").clicked() {
                    self.writing.cancel();
                }
                ui.add(ProgressBar::new(self.writing.progress()).show_percentage());
            } else if ui.add_enabled(refusal.is_none() && !self.measuring.is_busy(), Button::new("Export…")).clicked()
            {
                self.picker = Some(FilePicker::save("Name the new folder", "My land"));
            }
        });
        let picked = self.picker.as_mut().map_or(Picked::Waiting, |picker| picker.show(ui.ctx()));
        self.picker.take_if(|_| picked != Picked::Waiting);
        if let Picked::File(path) = picked {
            let land = game.land.clone();
            self.writing = BackgroundTask::start_with_progress(move |progress| {
                export.write(&land, &path, progress).map(|report| (path, report))
            });
        }
    }

    fn choices(&mut self, ui: &mut Ui) {
        let row = |ui: &mut Ui, name: &str, show: &mut dyn FnMut(&mut Ui)| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                cell(ui, 52.0, |ui| ui.label(faint(name)));
                show(ui);
            });
        };
        row(ui, "As", &mut |ui| {
            for &format in FolderFormat::value_variants() {
                ui.selectable_value(&mut self.format, format, format!("{format:?}")).on_hover_text(help_of(&format));
            }
        });
        row(ui, "Scale", &mut |ui| {
            for (level, name) in SCALES {
                ui.selectable_value(&mut self.level, level, name)
                    .on_hover_text("How many of our blocks one of theirs spans");
            }
        });
        if self.format == FolderFormat::Terrain {
            row(ui, "Size for", &mut |ui| {
                ui.selectable_value(&mut self.engine, None, "Any").on_hover_text("Just the area");
                for &engine in Engine::value_variants() {
                    ui.selectable_value(&mut self.engine, Some(engine), format!("{engine:?}"))
                        .on_hover_text(help_of(&engine));
                }
            });
        } else {
            row(ui, "Heights", &mut |ui| {
                for (height, name) in self.heights.iter_mut().zip(["lowest y", "highest y"]) {
                    number_box(ui, 80.0, height, PLACE, name);
                }
            });
        }
    }

    fn export(&self, [a, b]: [DVec2; 2]) -> FolderExport {
        let level = Level::BLOCK.offset(self.level);
        let [low, high] = self.heights;
        let corners = [(a.min(b), low.min(high)), ((a.max(b) - 1.0).max(a.min(b)), low.max(high))];
        let inside = |at: DVec2, y: f64| {
            at.extend(y).xzy().clamp(glam::DVec3::splat(-WORLD_REACH), glam::DVec3::splat(WORLD_REACH - 1.0))
        };
        let [min, max] = corners.map(|(at, y)| WorldPos(inside(at, y)).voxel(level));
        let terrain = TerrainOptions { engine: self.engine, tile: None };
        FolderExport { format: self.format, voxels: VoxelBox::new(level, min, max), terrain }
    }

    pub fn report(&mut self, toasts: &mut Toasts) {
        match self.writing.poll() {
            Some(Ok(Ok((path, report)))) => toasts.say(format!("Wrote {}: {}", path.display(), report.join(". "))),
            Some(Err(TaskError::Cancelled)) => toasts.say("The export was cancelled, and left nothing"),
            Some(Ok(Err(error))) => toasts.error(format!("Nothing was exported: {error}")),
            Some(Err(error)) => toasts.error(format!("Nothing was exported: {error}")),
            None => {}
        }
    }
}

fn help_of(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string)).unwrap_or_default()
}

fn bytes_text(bytes: f64) -> String {
    match bytes {
        1e9.. => format!("{:.1} GB", bytes / 1e9),
        1e7.. => format!("{:.0} MB", bytes / 1e6),
        _ => format!("{:.1} MB", bytes / 1e6),
    }
}

/// Heights that take in an area's ground and water, with caves under them and trees over them.
fn heights_of(generator: &Generator, [a, b]: [DVec2; 2]) -> [f64; 2] {
    let share = |step: u8| f64::from(step) / f64::from(MEASURED - 1);
    let places = (0..MEASURED).flat_map(|z| (0..MEASURED).map(move |x| a + (b - a) * DVec2::new(share(x), share(z))));
    let (x, z): (Vec<_>, Vec<_>) = places.map(<(f64, f64)>::from).unzip();
    let survey = generator.survey(generator.survey_level((b - a).abs().max_element() / f64::from(MEASURED)), &x, &z);
    let heights = || survey.height.iter().chain(&survey.water).copied().filter(|height| height.is_finite());
    let [low, high] = [heights().reduce(f64::min).unwrap_or(-128.0), heights().reduce(f64::max).unwrap_or(128.0)];
    let metre = 1.0 / generator.recipe().block_size;
    [(low - MARGINS[0] * metre).floor(), (high + MARGINS[1] * metre).ceil()]
}
