//! A small picture of each field.

use std::sync::Arc;

use bevy_egui::egui::{self, Color32, ColorImage, Rect, TextureHandle, Ui};

use crate::{
    field::Points,
    game::{
        app::BackgroundTask,
        lab::{latest_result::LatestResult, layout::WHOLE_TEXTURE},
    },
    recipe::{Field, FieldKind},
    terrain::Generator,
    voxel::Level,
};

const PIXELS: usize = 96;
/// The colours of −1, 0 and 1.
const RAMP: [Color32; 3] =
    [Color32::from_rgb(16, 30, 58), Color32::from_rgb(92, 124, 132), Color32::from_rgb(255, 236, 190)];

/// With the name of its field.
type FieldPicture = (String, ColorImage);

#[derive(Default)]
pub struct Thumbnails {
    latest: LatestResult<(Vec<Field>, String), Vec<FieldPicture>>,
    pictures: Vec<(String, TextureHandle)>,
}

impl Thumbnails {
    pub fn follow(&mut self, ctx: &egui::Context, generator: &Arc<Generator>) {
        let start = || {
            let generator = generator.clone();
            BackgroundTask::queue(move || {
                (0..generator.recipe().fields.len()).map(|index| draw(&generator, index)).collect()
            })
        };
        if let Some(images) = self.latest.follow((generator.recipe().fields.clone(), generator.seed().into()), start) {
            let load = |(name, image)| (name, ctx.load_texture("field", image, egui::TextureOptions::LINEAR));
            self.pictures = images.into_iter().map(load).collect();
        }
    }

    pub fn paint(&self, ui: &Ui, rect: Rect, field: &str) {
        match self.pictures.iter().find(|(name, _)| name.eq_ignore_ascii_case(field)) {
            Some((_, texture)) => {
                let shape = egui::epaint::RectShape::filled(rect, 4.0, Color32::WHITE);
                ui.painter().add(shape.with_texture(texture.id(), WHOLE_TEXTURE))
            }
            None => ui.painter().rect_filled(rect, 4.0, ui.visuals().extreme_bg_color),
        };
    }
}

/// How many blocks a field's picture spans: all of an image, or else a power of four, so that a change of frequency shows.
pub fn width(field: &Field) -> f64 {
    match image_size(field) {
        Some([width, length]) => width.max(length),
        None => ((4.0 / field.frequency.clamp(1e-7, 1024.0)).log2() / 2.0).round().exp2().powi(2),
    }
}

/// In blocks, along x and z.
fn image_size(field: &Field) -> Option<[f64; 2]> {
    let map = field.map().filter(|_| field.kind == FieldKind::Image)?;
    Some(map.size().map(|pixels| pixels as f64 / field.frequency.clamp(1e-7, 1024.0)))
}

fn draw(generator: &Generator, index: usize) -> FieldPicture {
    let field = &generator.recipe().fields[index];
    let step = width(field) / PIXELS as f64;
    let along = |pixel: usize| (pixel as f64 - PIXELS as f64 / 2.0) * step;
    let middle = image_size(field).map_or([0.0; 2], |[x, z]| [x / 2.0 - field.offset.0, z / 2.0 - field.offset.2]);
    let place = |at: usize| (middle[0] + along(at % PIXELS), middle[1] + along(at / PIXELS));
    let (x, z): (Vec<_>, Vec<_>) = (0..PIXELS * PIXELS).map(place).unzip();
    let level = Level::BLOCK.offset(step.log2().floor() as i32);
    let colour = |value: f64| RAMP[1].lerp_to_gamma(RAMP[if value < 0.0 { 0 } else { 2 }], value.abs().min(1.0) as f32);
    let values = generator.field(index, level, Points { x: &x, y: &[], z: &z });
    (field.name.clone(), ColorImage::new([PIXELS; 2], values.into_iter().map(colour).collect()))
}
