//! What the edit queue can be asked to do, and the doing of it.

use std::{path::PathBuf, sync::Arc};

use super::edit_sound::sound_of;
use crate::{
    exchange::{ExportError, MeshKind, ModelFile},
    game::{
        app::PlaySound,
        widgets::words::{sentence, size_text},
        world::CurrentWorld,
    },
    model::{ImportError, Imported, Model, ModelSource, NameTable},
    simulation::{Command, Refusal},
    voxel::{Block, Cancelled, Progress, VoxelBox},
    world::{AnimalChange, ModelPreview, WorldEdit},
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
    Refused(#[from] Refusal),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    Export(#[from] ExportError),
}

/// What came of a job.
#[derive(Default)]
pub struct BuildReport {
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
            Self::Edit(edit) => label_of(edit),
            Self::Record(_) => "Handling an animal",
            Self::Import { .. } => "Importing",
            Self::Export { .. } => "Exporting",
        }
    }

    /// Does the job, on any thread. If it is cancelled, neither the land nor any file has changed.
    pub fn run(&self, world: &CurrentWorld, progress: Progress<'_>) -> Result<BuildReport, BuildError> {
        match self {
            Self::Edit(edit) => make_edit(edit, world, progress),
            Self::Record(change) => {
                world.apply(Command::RecordAnimal(change.clone()))?;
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
                let report = ModelFile::new(path)?.export(world.land(), *region, *mesh, names, progress)?;
                let messages = [report.summary].into_iter().chain(report.warning.map(sentence)).collect();
                Ok(BuildReport { messages, ..Default::default() })
            }
        }
    }
}

fn label_of(edit: &WorldEdit) -> &'static str {
    use WorldEdit::*;
    match edit {
        Set { .. } | Place { .. } | PlaceCarving { .. } | Path { .. } => "Building",
        Break { .. } => "Breaking",
        Toggle { .. } => "Opening",
        Chisel { .. } => "Chiselling",
        Brush { .. } | Line { .. } => "Brushing",
        Sculpt { .. } => "Sculpting",
        Cover { mask, .. } if !mask.allows_all() => "Replacing",
        Cover { mix, .. } if mix.single() == Some(Block::AIR) => "Erasing",
        Plant { .. } => "Planting",
        SetData { .. } => "Writing",
        Cover { .. } => "Filling",
        Hollow(_) => "Hollowing",
        Copy(_) | Cut(_) => "Copying",
        Move { .. } => "Moving",
        Stack { .. } => "Stacking",
        Paste { .. } => "Pasting",
        Undo => "Undoing",
        Redo => "Redoing",
        Flow | Freeze(_) => "Moving water and sand",
        InStroke(edit, _) => label_of(edit),
    }
}

fn preview_of(model: &Model, progress: Progress<'_>) -> Result<ModelPreview, Cancelled> {
    ModelPreview::of(model, &|share| progress(BEFORE_PREVIEW + share * (1.0 - BEFORE_PREVIEW)))
}

fn make_edit(edit: &WorldEdit, world: &CurrentWorld, progress: Progress<'_>) -> Result<BuildReport, BuildError> {
    let share_of_edit = if matches!(edit, WorldEdit::Copy(_) | WorldEdit::Cut(_)) { BEFORE_PREVIEW } else { 1.0 };
    let sound = sound_of(edit, world.land());
    let command = Command::Edit(edit.clone());
    let outcome =
        world.simulation().apply_with_progress(world.player(), command, &|it| progress(it * share_of_edit))?;
    let mut report = BuildReport { sound: sound.filter(|_| outcome.has_changed_blocks), ..Default::default() };
    if let Some(model) = outcome.copied {
        // Once a cut has emptied its box, it is too late to cancel.
        let preview = preview_of(&model, if outcome.has_changed_blocks { &|_| Ok(()) } else { progress })?;
        report.messages.push(format!("Copied {}", size_text(model.size())));
        report.copied = Some(Copied { model: Arc::new(model), preview });
    } else if let Some(remark) = remark(edit, outcome.has_changed_blocks || !outcome.animals.is_empty()) {
        report.messages.push(remark.into());
    }
    Ok(BuildReport { animals: outcome.animals, ..report })
}

/// What to say of an edit whose result the player cannot see.
fn remark(edit: &WorldEdit, has_changed: bool) -> Option<&'static str> {
    match (edit.inner(), has_changed) {
        (WorldEdit::Hollow(_), true) => Some("Hollowed"),
        (WorldEdit::Hollow(_), false) => Some("Nothing in the box is thick enough to hollow"),
        (WorldEdit::Cover { mask, .. }, false) if !mask.allows_all() => {
            Some("The box has none of that block to replace")
        }
        (WorldEdit::Cover { .. }, false) => Some("The box is like that already"),
        (WorldEdit::Move { .. } | WorldEdit::Stack { .. }, false) => Some("The box is empty, or that is there already"),
        // The preview stays, and covers it.
        (WorldEdit::Paste { .. }, true) => Some("Pasted. Look elsewhere for another, or change tool"),
        (WorldEdit::Paste { .. }, false) => Some("That is there already"),
        (WorldEdit::Plant { mask, .. }, false) if !mask.allows_all() => {
            Some("The mask allows no planting on that ground")
        }
        (WorldEdit::Place { block, .. }, false) if block.shaped().is_some_and(|it| it.other_half().is_some()) => {
            Some("That needs room for both of its halves")
        }
        (WorldEdit::Undo, false) => Some("There is nothing to undo"),
        (WorldEdit::Redo, false) => Some("There is nothing to redo"),
        _ => None,
    }
}
