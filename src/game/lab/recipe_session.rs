//! The recipe that is being worked on: its history, its problems, and the pinned one to compare it with.

use std::{
    path::{self, Path, PathBuf},
    sync::{Arc, LazyLock},
};

use bevy_egui::egui::Id;

use super::overlays::overlays;
use crate::{
    pack::Content,
    recipe::{BUILT_IN, DEFAULT_RECIPE, Override, Problem, Recipe, RecipeError},
    terrain::{Generator, Inspection},
};

/// About 10 MB of `earth`.
const MOST_STEPS: usize = 500;

/// One state of the work.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub recipe: Recipe,
    pub seed: String,
    /// An index into the session's sources. Undoing an Open goes back to the other file, so Save cannot mix them up.
    source: usize,
}

impl Design {
    /// A recipe that holds its seed gets the new one too.
    pub fn set_seed(&mut self, seed: String) {
        if self.recipe.own_seed().is_some() {
            self.recipe.seed.clone_from(&seed);
        }
        self.seed = seed;
    }

    fn is_that_of(&self, generator: &Generator) -> bool {
        self.recipe == *generator.recipe() && self.seed == generator.seed()
    }

    /// Gives `current` itself if that will do.
    fn generator(&self, current: &Arc<Generator>, content: &Arc<Content>) -> Result<Arc<Generator>, RecipeError> {
        if self.is_that_of(current) {
            return Ok(current.clone());
        }
        Generator::with_content(&self.recipe, &self.seed, content).map(Arc::new)
    }
}

/// Where a recipe came from.
pub struct RecipeSource {
    pub name: String,
    pub file: Option<PathBuf>,
    /// As it was when it was opened or last saved.
    pub recipe: Recipe,
}

impl RecipeSource {
    pub fn file(path: &Path, recipe: Recipe) -> Self {
        let path = path::absolute(path).unwrap_or_else(|_| path.into());
        Self { name: path.file_name().unwrap_or_default().to_string_lossy().into(), file: Some(path), recipe }
    }

    /// A recipe that has no file.
    pub fn loose(recipe: Recipe) -> Self {
        Self { name: built_in_name(&recipe).unwrap_or("this world's recipe").into(), file: None, recipe }
    }
}

/// The game's own comes first.
pub static BUILT_IN_RECIPES: LazyLock<Vec<(&str, Recipe)>> = LazyLock::new(|| {
    let mut names = BUILT_IN.map(|(name, _)| name);
    names.sort_by_key(|&name| name != DEFAULT_RECIPE);
    names.into_iter().filter_map(|name| Some((name, Recipe::built_in(name).ok()?))).collect()
});

fn built_in_name(recipe: &Recipe) -> Option<&'static str> {
    BUILT_IN_RECIPES.iter().find(|(_, built_in)| built_in == recipe).map(|(name, _)| *name)
}

/// The built-in recipe that the fewest changes turn into this one, and those changes, unless they are many.
pub fn nearest_built_in(recipe: &Recipe) -> Option<(&'static str, Vec<Override>)> {
    let changes = BUILT_IN_RECIPES.iter().map(|(name, built_in)| (*name, Override::between(built_in, recipe)));
    let length = |changes: &[Override]| changes.iter().map(|change| change.to_string().len()).sum::<usize>();
    changes.min_by_key(|(_, changes)| length(changes)).filter(|(_, changes)| length(changes) < recipe.to_ron().len())
}

/// What the player is in the middle of. All that one gesture changes is one step of the history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gesture {
    #[default]
    None,
    Dragging,
    /// In the text box of that id. The land does not follow half-typed values.
    Typing(Id),
}

pub struct RecipeSession {
    /// What the controls change.
    pub draft: Design,
    /// The draft as it was before the present gesture.
    settled: Design,
    undo: Vec<Design>,
    redo: Vec<Design>,
    gesture: Gesture,
    sources: Vec<RecipeSource>,
    pinned: Option<Design>,
    shows_pinned: bool,
    /// The path of the rule, mask or field that colours the land.
    pub overlaid: Option<String>,
    pub is_before_erosion: bool,
    /// Whether the draft says where to start, is of a real place, or has sea where the player stands.
    wants_start: bool,
    /// The recipe that `problems` are about.
    checked: Recipe,
    problems: Vec<Problem>,
    /// The draft that a generator was last asked of.
    offered: Design,
    /// What recipes may name.
    content: Arc<Content>,
}

impl RecipeSession {
    pub fn new(generator: &Arc<Generator>, source: RecipeSource) -> Self {
        let draft = Design { recipe: generator.recipe().clone(), seed: generator.seed().into(), source: 0 };
        Self {
            settled: draft.clone(),
            undo: Vec::new(),
            redo: Vec::new(),
            gesture: Gesture::None,
            sources: vec![source],
            pinned: None,
            shows_pinned: false,
            overlaid: None,
            is_before_erosion: false,
            wants_start: false,
            checked: draft.recipe.clone(),
            problems: draft.recipe.problems(generator.content()),
            content: generator.content().clone(),
            offered: draft.clone(),
            draft,
        }
    }

    pub fn content(&self) -> &Arc<Content> {
        &self.content
    }

    /// Checks the draft again if the world's packs have changed.
    pub fn set_content(&mut self, content: &Arc<Content>) {
        if !Arc::ptr_eq(&self.content, content) {
            self.content = content.clone();
            self.problems = self.checked.problems(content);
        }
    }

    pub fn source(&self) -> &RecipeSource {
        &self.sources[self.draft.source]
    }

    pub fn set_source(&mut self, source: RecipeSource) {
        self.sources[self.draft.source] = source;
    }

    /// Whether the recipe differs from its source.
    pub fn is_changed(&self) -> bool {
        self.draft.recipe != self.source().recipe
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| !problem.is_warning)
    }

    /// The design whose controls are on show, the recipe that it came from, and its problems.
    pub fn on_show(&mut self) -> (&mut Design, &mut Recipe, &[Problem]) {
        let (design, problems) = match &mut self.pinned {
            Some(pinned) if self.shows_pinned => (pinned, &[][..]),
            _ => (&mut self.draft, &self.problems[..]),
        };
        let source = &mut self.sources[design.source].recipe;
        (design, source, problems)
    }

    /// Takes up another recipe, as a step that can be undone.
    pub fn open(&mut self, source: RecipeSource) {
        self.end_step();
        self.draft.source = self.sources.len();
        let recipe = source.recipe.clone();
        self.sources.push(source);
        self.draft.recipe.seed.clear();
        self.overlaid = None;
        self.wants_start = recipe.start.enabled || !recipe.streams.is_off();
        self.replace(recipe);
    }

    pub fn wish_for_start(&mut self) {
        self.wants_start = true;
    }

    /// True once, when the land has become that of a draft which is best seen from its own start.
    pub fn take_wish_for_start(&mut self, shown: &Generator) -> bool {
        self.draft.is_that_of(shown) && std::mem::take(&mut self.wants_start)
    }

    /// Takes in the world's new generator, as a step that can be undone, unless it is the one that the lab proposed.
    pub fn adopt(&mut self, generator: &Generator) {
        if self.offered.is_that_of(generator) {
            return;
        }
        self.draft.seed = generator.seed().into();
        self.draft.recipe.seed.clone_from(&generator.recipe().seed);
        self.replace(generator.recipe().clone());
        self.offered = self.draft.clone();
    }

    /// Takes in a change that was made outside the lab, as a step that can be undone. A new `seed` in it counts.
    pub fn replace(&mut self, recipe: Recipe) {
        if let Some(seed) = recipe.own_seed().filter(|seed| *seed != self.draft.recipe.seed) {
            self.draft.seed = seed.into();
        }
        self.draft.recipe = recipe;
        self.shows_pinned = false;
        self.end_step();
    }

    /// Call after the controls have had their turn.
    pub fn follow(&mut self, gesture: Gesture) {
        let before = std::mem::replace(&mut self.gesture, gesture);
        if gesture == Gesture::None || (before != gesture && matches!(before, Gesture::Typing(_))) {
            self.end_step();
        }
        self.check();
    }

    /// Takes back what has been typed into a text box that is still being worked in.
    pub fn cancel_typing(&mut self) {
        if matches!(self.gesture, Gesture::Typing(_)) {
            self.draft.clone_from(&self.settled);
        }
    }

    fn end_step(&mut self) {
        if self.draft != self.settled {
            self.undo.push(std::mem::replace(&mut self.settled, self.draft.clone()));
            self.undo.drain(..self.undo.len().saturating_sub(MOST_STEPS));
            self.redo.clear();
            // A source may hold height maps. Those that no step leads back to keep only their place in the list.
            let designs = || self.undo.iter().chain(&self.pinned).chain([&self.draft]);
            let first = designs().map(|design| design.source).min().unwrap_or(0);
            for source in self.sources[..first].iter_mut() {
                source.recipe = Recipe::default();
            }
        }
        self.check();
    }

    fn check(&mut self) {
        if self.checked != self.draft.recipe {
            (self.checked, self.problems) = (self.draft.recipe.clone(), self.draft.recipe.problems(&self.content));
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_step();
        if let Some(earlier) = self.undo.pop() {
            let later = self.go_to(earlier);
            self.redo.push(later);
        }
    }

    pub fn redo(&mut self) {
        self.end_step();
        if let Some(later) = self.redo.pop() {
            let earlier = self.go_to(later);
            self.undo.push(earlier);
        }
    }

    fn go_to(&mut self, design: Design) -> Design {
        self.draft = design.clone();
        self.shows_pinned = false;
        self.check();
        std::mem::replace(&mut self.settled, design)
    }

    /// Keeps the draft to compare with later. One with errors has no land, and is not kept.
    pub fn pin(&mut self) {
        if !self.has_errors() {
            self.pinned = Some(self.draft.clone());
            self.shows_pinned = false;
        }
    }

    pub fn has_pinned(&self) -> bool {
        self.pinned.is_some()
    }

    pub fn shows_pinned(&self) -> bool {
        self.shows_pinned
    }

    pub fn show_pinned(&mut self, shown: bool) {
        self.shows_pinned = shown && self.has_pinned() && !self.has_errors();
    }

    /// Makes the pinned design the draft.
    pub fn take_pinned(&mut self) {
        if let Some(pinned) = &self.pinned {
            self.draft = pinned.clone();
            self.shows_pinned = false;
            self.end_step();
        }
    }

    /// The design that the land should follow.
    fn wanted(&self) -> &Design {
        if matches!(self.gesture, Gesture::Typing(_)) { &self.settled } else { &self.draft }
    }

    /// Whether the land is about to get another seed or a recipe from elsewhere, and not just be tuned.
    pub fn wants_other_land(&self) -> bool {
        let wanted = self.wanted();
        let shown = &self.offered;
        wanted.seed != shown.seed || (wanted.source != shown.source && wanted.recipe != shown.recipe)
    }

    /// Takes back what the land has not followed yet.
    pub fn withdraw(&mut self) {
        self.wants_start = false;
        self.undo.pop_if(|last| *last == self.offered);
        self.go_to(self.offered.clone());
    }

    /// A generator for the draft, once after each change, unless the draft has errors or `current` will do.
    pub fn take_proposal(&mut self, current: &Arc<Generator>) -> Option<Arc<Generator>> {
        if *self.wanted() == self.offered {
            return None;
        }
        self.offered = self.wanted().clone();
        match self.offered.generator(current, &self.content) {
            Ok(generator) => Some(generator).filter(|generator| !Arc::ptr_eq(generator, current)),
            // Running out of colour blocks is the one problem that the checks cannot foresee.
            Err(error) => {
                self.problems = error.problems;
                None
            }
        }
    }

    /// Whether the view shows anything but the draft's finished land.
    pub fn is_inspecting(&self) -> bool {
        self.overlaid.is_some() || self.is_before_erosion
    }

    pub fn stop_inspecting(&mut self) {
        self.overlaid = None;
        self.is_before_erosion = false;
    }

    /// The generator that the view should show in place of the world's `own`. It is `shown` itself if that will do.
    pub fn preview(&mut self, own: &Generator, shown: &Arc<Generator>) -> Option<Arc<Generator>> {
        let pinned = self.pinned.as_ref().filter(|_| self.shows_pinned);
        let (recipe, seed) = pinned.map_or((own.recipe(), own.seed()), |pinned| (&pinned.recipe, &pinned.seed));
        let chosen = |path: &String| overlays(recipe).into_iter().find(|choice| choice.path == *path);
        let overlay = self.overlaid.as_ref().and_then(chosen).map(|choice| choice.overlay);
        self.overlaid.take_if(|_| overlay.is_none());
        let inspection = Inspection { is_before_erosion: self.is_before_erosion, overlay };
        if pinned.is_none() && inspection == Inspection::default() {
            return None;
        }
        if *shown.inspection() == inspection && shown.recipe() == recipe && shown.seed() == seed {
            return Some(shown.clone());
        }
        let preview = Generator::with_content(recipe, seed, &self.content).ok();
        self.shows_pinned &= preview.is_some();
        preview.map(|generator| Arc::new(generator.inspected(inspection)))
    }
}
