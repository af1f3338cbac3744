//! The features of a recipe that have models: finding and reading those, and checking them.

use std::sync::Arc;

use super::{Attachment, AttachmentError, AttachmentSource, Feature, FileKind, NamedFile, Problem, Recipe, Shape};
use crate::{
    model::{BUILT_IN_PREFIX, built_in_model, built_in_models, has_model_ending, is_text_model},
    pack::Content,
    voxel::hint,
};

/// The names of the built-in models, and of the packs' models.
pub fn shared_model_names(content: &Content) -> Vec<String> {
    let mut names: Vec<_> = built_in_models().map(|(name, _)| name).collect();
    names.sort();
    for pack in content.packs() {
        let files = pack.models().filter(|(file, _)| has_model_ending(file.as_ref()));
        names.extend(files.map(|(file, _)| format!("{}:{file}", pack.name)));
    }
    names
}

/// Whether a name is that of a built-in model or of a pack's, and not a path. One letter and a colon is a drive.
pub fn is_shared_model(name: &str) -> bool {
    name.split_once(':').is_some_and(|(owner, _)| owner.len() > 1 && !owner.contains(['/', '\\']))
}

pub fn shared_model(name: &str, content: &Arc<Content>) -> NamedFile {
    NamedFile { name: name.into(), content: Some(read_shared(name, content).map_err(|error| error.to_string())) }
}

fn read_shared(name: &str, content: &Arc<Content>) -> Result<Arc<Attachment>, AttachmentError> {
    let of_pack = || {
        let (owner, file) = name.split_once(':').filter(|_| !name.starts_with(BUILT_IN_PREFIX))?;
        let pack = content.pack(&owner.to_lowercase())?;
        pack.models().find(|(known, _)| known.eq_ignore_ascii_case(file)).map(|(_, bytes)| bytes.to_vec())
    };
    match built_in_model(name).map(<[u8]>::to_vec).or_else(of_pack) {
        Some(bytes) => Attachment::of_bytes(FileKind::Model, name, bytes, content),
        None => Err(AttachmentError::UnknownModel {
            hint: hint(name, shared_model_names(content).iter().map(String::as_str)),
        }),
    }
}

impl Feature {
    /// Each key that may name a model, with its path inside the feature.
    fn model_keys(&self) -> impl Iterator<Item = (String, &NamedFile)> {
        let listed = self.models.iter().enumerate().map(|(index, it)| (format!("models[{index}].model"), &it.model));
        [("model".into(), &self.model)].into_iter().chain(listed)
    }

    /// The width of the square that one of its structures keeps for itself, in blocks.
    pub fn site_width(&self) -> f64 {
        let starts = self.models.iter().filter(|piece| piece.pool.is_empty()).map(|piece| &piece.model);
        let sizes = starts.chain([&self.model]).filter_map(|file| Some(file.attachment()?.blueprint()?.size));
        let widest = sizes.map(|size| size.x.max(size.z)).max().unwrap_or(0) as f64;
        if self.is_assembly() { widest.max(2.0 * self.spread.ceil()) } else { widest }
    }
}

impl Recipe {
    pub(super) fn model_files(&self) -> impl Iterator<Item = &NamedFile> + Clone {
        self.features.iter().flat_map(|it| it.models.iter().map(|piece| &piece.model).chain([&it.model]))
    }

    /// Its models that are in another game's format, whose blocks were translated to ours. Some may come twice.
    pub(crate) fn translated_models(&self) -> impl Iterator<Item = &Arc<Attachment>> {
        self.model_files().filter_map(NamedFile::attachment).filter(|file| !is_text_model(file.bytes()))
    }

    pub(super) fn read_models(&mut self, source: &dyn AttachmentSource, content: &Arc<Content>) {
        let mut read = rustc_hash::FxHashMap::default();
        let files = self.features.iter_mut().flat_map(|it| {
            let Feature { model, models, .. } = it;
            models.iter_mut().map(|piece| &mut piece.model).chain([model])
        });
        for NamedFile { name, content: slot } in files.filter(|file| !file.name.is_empty()) {
            let file = || {
                if is_shared_model(name) {
                    read_shared(name, content)
                } else {
                    source.attachment(FileKind::Model, name, content)
                }
            };
            *slot = Some(read.entry(name.clone()).or_insert_with(|| file().map_err(|error| error.to_string())).clone());
        }
    }

    pub(super) fn check_models(&self, content: &Content, problems: &mut Vec<Problem>) {
        for (index, feature) in self.features.iter().enumerate() {
            let mut report = |key: &str, is_warning: bool, message: String| {
                problems.push(Problem { is_warning, ..Problem::error(&format!("features[{index}].{key}"), message) });
            };
            for (key, file) in feature.model_keys() {
                match file.fault() {
                    Some(fault) => report(&key, content.blocks().is_tolerated(&file.name.trim().to_lowercase()), fault),
                    None if file.name.is_empty() && key != "model" => report(&key, false, NEEDS_MODEL.into()),
                    None if !file.name.is_empty() && feature.shape != Shape::Model => {
                        report(&key, true, "the model has no effect, unless the feature has `shape: Model`".into());
                    }
                    None if file.attachment().is_some_and(|file| file.is_dated) => report(&key, true, DATED.into()),
                    None => {}
                }
            }
            if feature.shape == Shape::Model {
                check_feature(feature, &mut report);
            }
        }
    }
}

const DATED: &str = "a recipe knows fewer of this file's blocks than an import does; for those, import it, export it as a \
    .schem, and name that";

impl Problem {
    /// Whether it says how to make a better recipe, which is no use to a world that has its land.
    pub(crate) fn is_advice(&self) -> bool {
        self.message == DATED
    }
}

const NEEDS_MODEL: &str = "it needs a `model`, like \"hut.schem\" or \"orogen:cottage\"";

fn check_feature(feature: &Feature, report: &mut dyn FnMut(&str, bool, String)) {
    if feature.model.name.is_empty() && feature.models.iter().all(|piece| !piece.pool.is_empty()) {
        let more = if feature.models.is_empty() { "" } else { ", or one in `models` that has no `pool`" };
        report("model", false, format!("{NEEDS_MODEL}{more}"));
    }
    let needed = feature.site_width().max(1.0);
    let width = feature.cell_width();
    if feature.chop < 0 && needed <= 16.0 {
        report("chop", false, "a model's cells must be 16 blocks wide or more; use `chop: 0`".into());
    } else if needed > width {
        let chop = (-12..=12).find(|&chop| 16.0 * 2f64.powi(chop) >= needed).unwrap_or(12);
        let message = format!("it is {needed} blocks wide, but its cells are {width} wide; use `chop: {chop}` or more");
        report(if feature.model.name.is_empty() { "models" } else { "model" }, false, message);
    }
    let pools = || feature.models.iter().map(|piece| piece.pool.as_str()).filter(|pool| !pool.is_empty());
    for (index, piece) in feature.models.iter().enumerate() {
        let Some(model) = piece.model.attachment().and_then(|file| file.blueprint()) else { continue };
        if !piece.pool.is_empty() && piece.joints.is_empty() && model.joints.is_empty() {
            let message = "nothing can be joined to this model; give it `joints`".into();
            report(&format!("models[{index}].pool"), false, message);
        }
        for (place, joint) in piece.joints.iter().enumerate() {
            let path = format!("models[{index}].joints[{place}]");
            let size = model.size;
            if glam::DVec3::from(joint.at).cmpge(size.as_dvec3()).any() {
                let message = format!("it lies outside the model, which is {} × {} × {}", size.x, size.y, size.z);
                report(&format!("{path}.at"), false, message);
            }
            if !joint.pool.is_empty() && !pools().any(|pool| pool.eq_ignore_ascii_case(&joint.pool)) {
                let message = format!("no model is in the pool `{}`{}", joint.pool, hint(&joint.pool, pools()));
                report(&format!("{path}.pool"), true, message);
            }
        }
    }
}
