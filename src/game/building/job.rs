//! What the edit queue can be asked to do, and the doing of it.

use std::{path::PathBuf, sync::Arc};

use parking_lot::Mutex;

use super::edit_sound::sound_of;
use crate::{
    exchange::{ExportError, MeshKind, ModelFile},
    game::{
        app::PlaySound,
        widgets::words::{sentence, size_text},
    },
    model::{ImportError, Imported, Model, ModelSource, NameTable},
    voxel::{Block, Cancelled, Progress, VoxelBox},
    world::{AnimalChange, DirtyRegions, EditError, EditSession, Land, ModelPreview, WorldEdit},
};

/// The share of a copy or an import that is getting the model. The rest is making its preview.
const BEFORE_PREVIEW: f64 = 0.7;
/// A message names this many of an import's guesses.
const MOST_GUESSES: usize = 3;

#[derive(Clone, Debug)]
pub enum BuildJob {
    Edit(WorldEdit),
    /// Puts in the history what has been done with an animal.
    Record(AnimalChange),
    /// Reads a model into the clipboard.
    Import {
        source: ModelSource,
        names: Arc<NameTable>,
    },
    Export {
        region: VoxelBox,
        path: PathBuf,
        mesh: MeshKind,
        names: Arc<NameTable>,
    },
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    Export(#[from] ExportError),
}

/// What came of a job.
#[derive(Default)]
pub struct BuildReport {
    pub dirty: DirtyRegions,
    pub copied: Option<Copied>,
    /// What the player is told.
    pub messages: Vec<String>,
    pub sound: Option<PlaySound>,
    pub animals: Vec<AnimalChange>,
}

/// What can be pasted.
pub struct Copied {
    pub model: Arc<Model>,
    pub preview: ModelPreview,
}

impl BuildJob {
    /// What is shown beside its progress bar.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Edit(WorldEdit::Set { .. } | WorldEdit::Place { .. } | WorldEdit::PlaceCarving { .. }) => "Building",
            Self::Edit(WorldEdit::Break { .. }) => "Breaking",
            Self::Edit(WorldEdit::Toggle { .. }) => "Opening",
            Self::Edit(WorldEdit::Chisel { .. }) => "Chiselling",
            Self::Edit(WorldEdit::Brush { .. } | WorldEdit::Line { .. }) => "Brushing",
            Self::Edit(WorldEdit::Sculpt { .. }) => "Sculpting",
            Self::Edit(WorldEdit::Fill { block, .. }) if *block == Block::AIR => "Erasing",
            Self::Edit(WorldEdit::Fill { .. }) => "Filling",
            Self::Edit(WorldEdit::Replace { .. }) => "Replacing",
            Self::Edit(WorldEdit::Hollow(_)) => "Hollowing",
            Self::Edit(WorldEdit::Copy(_) | WorldEdit::Cut(_)) => "Copying",
            Self::Edit(WorldEdit::Paste { .. }) => "Pasting",
            Self::Edit(WorldEdit::Undo) => "Undoing",
            Self::Edit(WorldEdit::Redo) => "Redoing",
            Self::Edit(WorldEdit::Flow | WorldEdit::Freeze(_)) => "Moving water and sand",
            Self::Record(_) => "Handling an animal",
            Self::Import { .. } => "Importing",
            Self::Export { .. } => "Exporting",
        }
    }

    /// Does the job, on any thread. If it is cancelled, neither the land nor any file has changed.
    pub fn run(
        &self,
        land: &Land,
        session: &Mutex<EditSession>,
        progress: Progress<'_>,
    ) -> Result<BuildReport, BuildError> {
        match self {
            Self::Edit(edit) => Ok(make_edit(edit, land, session, progress)?),
            Self::Record(change) => {
                session.lock().record_animal(land, change.clone());
                Ok(BuildReport::default())
            }
            Self::Import { source, names } => {
                let Imported { model, report } = source.read(names, &|share| progress(share * BEFORE_PREVIEW))?;
                let mut messages = vec![format!("Ready to paste {}: {}", source.name, size_text(model.size()))];
                messages.extend(report.iter().flat_map(|report| report.lines(MOST_GUESSES)));
                let copied = Copied { preview: preview_of(&model, progress)?, model: Arc::new(model) };
                Ok(BuildReport { copied: Some(copied), messages, ..Default::default() })
            }
            Self::Export { region, path, mesh, names } => {
                let report = ModelFile::new(path)?.export(land, *region, *mesh, names, progress)?;
                let messages = [report.summary].into_iter().chain(report.warning.map(sentence)).collect();
                Ok(BuildReport { messages, ..Default::default() })
            }
        }
    }
}

fn preview_of(model: &Model, progress: Progress<'_>) -> Result<ModelPreview, Cancelled> {
    ModelPreview::of(model, &|share| progress(BEFORE_PREVIEW + share * (1.0 - BEFORE_PREVIEW)))
}

fn make_edit(
    edit: &WorldEdit,
    land: &Land,
    session: &Mutex<EditSession>,
    progress: Progress<'_>,
) -> Result<BuildReport, EditError> {
    let preparing = if matches!(edit, WorldEdit::Copy(_) | WorldEdit::Cut(_)) { BEFORE_PREVIEW } else { 1.0 };
    let prepared = edit.prepare(land, &|share| progress(share * preparing))?;
    let preview = prepared.copied.as_ref().map(|model| preview_of(model, progress)).transpose()?;
    let sound = sound_of(edit, land);
    let mut session = session.lock();
    // This is the last chance to be cancelled.
    progress(1.0)?;
    let outcome = session.commit(land, prepared)?;
    let dirty = outcome.dirty;
    let copied = outcome.copied.zip(preview).map(|(model, preview)| Copied { model: Arc::new(model), preview });
    let message = match &copied {
        Some(copied) => Some(format!("Copied {}", size_text(copied.model.size()))),
        None => remark(edit, !dirty.is_empty() || !outcome.animals.is_empty()).map(String::from),
    };
    Ok(BuildReport { dirty, copied, messages: message.into_iter().collect(), sound, animals: outcome.animals })
}

/// What to say of an edit whose result the player cannot see.
fn remark(edit: &WorldEdit, has_changed: bool) -> Option<&'static str> {
    match (edit, has_changed) {
        (WorldEdit::Hollow(_), true) => Some("Hollowed"),
        (WorldEdit::Hollow(_), false) => Some("Nothing in the box is thick enough to hollow"),
        (WorldEdit::Fill { .. }, false) => Some("The box is like that already"),
        (WorldEdit::Replace { .. }, false) => Some("The box has none of that block to replace"),
        // The preview stays, and covers it.
        (WorldEdit::Paste { .. }, true) => Some("Pasted. Look elsewhere for another, or change tool"),
        (WorldEdit::Paste { .. }, false) => Some("That is there already"),
        (WorldEdit::Undo, false) => Some("There is nothing to undo"),
        (WorldEdit::Redo, false) => Some("There is nothing to redo"),
        _ => None,
    }
}
