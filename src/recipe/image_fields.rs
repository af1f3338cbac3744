//! The fields of a recipe that have images: reading them, checking them, and adding one as a height layer.

use std::{path::Path, sync::Arc};

use glam::DVec2;

use super::{
    Attachment, AttachmentError, AttachmentSource, Field, FieldKind, FileKind, Layer, Problem, Recipe,
    model_features::is_shared_model, paths::unused_name,
};
use crate::{
    field::{Area, Encoding, Evidence, HeightMap, MAX_PIXELS},
    pack::Content,
};

/// A new layer's pixels are this many blocks wide, so that slopes have room for trees.
const BLOCKS_PER_PIXEL: f64 = 4.0;
/// Where a file does not say how high its land is, that is this share of its width, up to the second in blocks.
const RELIEF_SHARE: f64 = 0.125;
const HIGHEST_GUESS: f64 = 1024.0;

/// A recipe hands on the attachments that it has, so a text that is made from it needs no files.
impl AttachmentSource for Recipe {
    fn attachment(&self, kind: FileKind, name: &str, _: &Arc<Content>) -> Result<Arc<Attachment>, AttachmentError> {
        self.attachments()
            .find(|file| file.name() == name && file.kind() == kind)
            .cloned()
            .ok_or(AttachmentError::NoFolder)
    }
}

impl Field {
    /// Its image, read in its encoding.
    pub(crate) fn map(&self) -> Option<Arc<HeightMap>> {
        self.image.attachment()?.map_as(self.encoding).ok()
    }

    /// Gives it an image, and the encoding that the file's content speaks for.
    pub(crate) fn set_image(&mut self, image: Arc<Attachment>) {
        self.encoding = image.evident_encoding();
        self.image = image.into();
    }

    fn encoding_problem(&self, path: &str) -> Option<Problem> {
        let name = &self.image.name;
        let map = match self.image.attachment()?.map_as(self.encoding) {
            Ok(map) => map,
            Err(cause) => return Some(Problem::error(path, format!("cannot use `{name:.200}`: {cause}"))),
        };
        match map.evidence() {
            Evidence::Likelier(encoding) => {
                let has = encoding.described();
                let advice = format!("add `encoding: {encoding:?}`, or `encoding: Usual` to keep this land");
                Some(Problem::warning(path, format!("`{name:.200}` seems to be misread, as it has {has}; {advice}")))
            }
            Evidence::Undecided => {
                let cause = "it is no square of 16-bit pixels, so it is cut short or has another depth";
                let advice = "if it is whole, add `encoding: Raw8`, `Raw32` or `Float32`";
                Some(Problem::error(path, format!("cannot use `{name:.200}`: {cause}; {advice}")))
            }
            Evidence::None | Evidence::Only(_) => None,
        }
    }
}

impl Recipe {
    /// The size of one of its attachments and, for elevations, their range.
    pub(crate) fn summary_of(&self, file: &Arc<Attachment>) -> String {
        let reader = self.fields.iter().find(|field| field.image.attachment() == Some(file));
        file.summary(reader.map_or(Encoding::Unstated, |field| field.encoding))
    }

    /// Each of its height maps and models, once, but for the models that the game or a pack holds.
    pub(crate) fn attachments(&self) -> impl Iterator<Item = &Arc<Attachment>> {
        let models = || self.model_files().filter(|file| !is_shared_model(&file.name));
        let all = move || self.fields.iter().map(|it| &it.image).chain(models()).filter_map(|file| file.attachment());
        all().enumerate().filter(move |(index, image)| all().position(|it| it == *image) == Some(*index)).map(|it| it.1)
    }

    pub(super) fn read_images(&mut self, source: &dyn AttachmentSource) {
        let mut pixels = 0;
        for index in 0..self.fields.len() {
            let name = &self.fields[index].image.name;
            let earlier = self.fields[..index].iter().map(|field| &field.image).find(|image| image.name == *name);
            self.fields[index].image.content = match earlier {
                _ if name.is_empty() => None,
                Some(earlier) => earlier.content.clone(),
                None if pixels > MAX_PIXELS => Some(Err(AttachmentError::TooManyPixels.to_string())),
                None => {
                    let image = source
                        .attachment(FileKind::HeightMap, name, Content::built_in())
                        .map_err(|error| error.to_string());
                    pixels += image.as_deref().map_or(0, pixel_count);
                    Some(image)
                }
            };
        }
    }

    pub(super) fn check_images(&self, problems: &mut Vec<Problem>) {
        let mut pixels = 0;
        let excess = self.attachments().find(|image| {
            pixels += pixel_count(image);
            pixels > MAX_PIXELS
        });
        for (index, field) in self.fields.iter().enumerate() {
            let path = format!("fields[{index}].image");
            let name = &field.image.name;
            let unusable = |cause: String| Problem::error(&path, format!("cannot use `{name:.200}`: {cause}"));
            problems.push(match &field.image.content {
                _ if let Some(fault) = field.image.fault() => Problem::error(&path, fault),
                None if field.kind == FieldKind::Image => {
                    Problem::error(&path, "a field of `kind: Image` needs an `image`, like \"island.png\"")
                }
                Some(Ok(image)) if Some(image) == excess => unusable(AttachmentError::TooManyPixels.to_string()),
                Some(Ok(_)) if field.kind != FieldKind::Image => {
                    Problem::warning(&path, "the image has no effect, unless the field has `kind: Image`")
                }
                _ if let Some(problem) = field.encoding_problem(&path) => problem,
                _ => continue,
            });
        }
    }

    /// The corners of the land that an Image field covers, if it is not turned.
    pub(crate) fn area_of_image(&self, name: &str) -> Option<Area> {
        let field =
            Some(&self.fields[self.field_index(name)?]).filter(|field| field.is_image() && field.turn == 0.0)?;
        let [columns, rows] = field.map()?.size().map(|pixels| pixels as f64);
        let first = -DVec2::new(field.offset.0, field.offset.2);
        Some([first, first + DVec2::new(columns * field.elongation, rows) / field.frequency])
    }

    /// Adds a field for `image`, with its middle at this x and z, and a height layer that rises from 0 at black. Real
    /// land keeps its proportions.
    pub(crate) fn add_image_layer(&mut self, image: Arc<Attachment>, middle: [f64; 2]) {
        let Some(map) = image.evident_map() else { return };
        let [width, length] = map.size().map(|pixels| pixels as f64 * BLOCKS_PER_PIXEL);
        let real = map.survey().and_then(|survey| survey.relief_in_cells());
        let guess = (width.max(length) * RELIEF_SHARE).min(HIGHEST_GUESS);
        let relief = real.map(|cells| cells * BLOCKS_PER_PIXEL).filter(|relief| *relief <= width.max(length));
        let stem = Path::new(image.name()).file_stem().unwrap_or_default().to_string_lossy();
        let name = unused_name(if stem.trim().is_empty() { "image" } else { stem.trim() }, &self.names("fields"));
        self.height.push(Layer {
            field: name.clone(),
            amplitude: relief.unwrap_or(guess).round().clamp(1.0, 65_536.0),
            curve: vec![(-1.0, 0.0), (1.0, 1.0)],
            ..Layer::default()
        });
        let cell = map.survey().and_then(|survey| survey.cell);
        let elongation = cell.map_or(1.0, |[width, length]| (width / length).clamp(0.05, 64.0));
        self.fields.push(Field {
            name,
            elongation,
            kind: FieldKind::Image,
            encoding: image.evident_encoding(),
            image: image.into(),
            frequency: 1.0 / BLOCKS_PER_PIXEL,
            offset: (
                (width * elongation / 2.0 - middle[0]).round() + 0.0,
                0.0,
                (length / 2.0 - middle[1]).round() + 0.0,
            ),
            ..Field::default()
        });
        self.ground.get_or_insert(0.0);
    }
}

fn pixel_count(image: &Attachment) -> usize {
    image.map().map_or(0, |map| map.size().iter().product())
}
