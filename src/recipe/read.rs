//! Reading a recipe, and finding as many of its problems as one pass can.

use std::{path::Path, sync::Arc};

use ron::Error;

use super::{
    AttachmentSource, FORMAT, Folder, Problem, Recipe, RecipeError, Schema, built_in_text,
    parse_hints::{explain, explain_commas},
    ron_options,
    spans::TextSpans,
};
use crate::{
    pack::Content,
    text::{MAX_BYTES, decode_text, is_unicode, read_small_file},
    voxel::hint,
};

/// A file with more problems than this is probably not a recipe.
const MAX_PROBLEMS: usize = 50;

/// A recipe that can be used, and what else its text had to say.
#[derive(Clone, Debug)]
pub struct Reading {
    pub recipe: Recipe,
    /// The text as it was read, comments included.
    pub text: String,
    pub warnings: Vec<Problem>,
}

impl Recipe {
    /// The built-in recipe of that name, in any letter case.
    ///
    /// ```
    /// use orogen::Recipe;
    ///
    /// assert_eq!(Recipe::built_in("Islands")?, Recipe::built_in("islands")?);
    /// assert!(Recipe::built_in("moon").is_err());
    /// # Ok::<(), orogen::RecipeError>(())
    /// ```
    pub fn built_in(name: &str) -> Result<Self, RecipeError> {
        Ok(Reading::of_text(built_in_text(name)?, name)?.recipe)
    }

    /// Reads and checks the RON text of a recipe. Any images and models that it names are read from the current folder.
    ///
    /// ```
    /// use orogen::Recipe;
    ///
    /// // A key that is left out has its default.
    /// assert_eq!(Recipe::from_ron(r#"(rock: "stone")"#)?, Recipe::default());
    /// assert!(Recipe::from_ron(r#"(height: [(field: "missing")])"#).is_err());
    /// # Ok::<(), orogen::RecipeError>(())
    /// ```
    pub fn from_ron(text: &str) -> Result<Self, RecipeError> {
        Ok(Reading::with_files(text, "recipe", &Folder(Path::new("")), Content::built_in())?.recipe)
    }

    /// Reads and checks a recipe file, in any usual encoding, and the images and models that it names.
    ///
    /// ```
    /// use orogen::Recipe;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("sea.ron");
    /// std::fs::write(&path, "(ground: -20, sea_level: 0)")?;
    /// assert!(Recipe::from_file(&path)?.to_ron().contains("ground: -20"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, RecipeError> {
        Ok(Reading::of_file(path.as_ref(), Content::built_in())?.recipe)
    }
}

impl Reading {
    /// Reads the built-in recipe of that name, or else that of one of the packs, or else that file.
    pub fn of(name_or_file: &Path, content: &Arc<Content>) -> Result<Self, RecipeError> {
        let name = name_or_file.to_string_lossy();
        match built_in_text(&name) {
            Ok(text) => Self::of_text(text, &name),
            Err(_) if let Some((pack, text)) = content.recipe_source(&name) => {
                let bytes_of = |name: &str| {
                    let name = name.trim_start_matches("./");
                    let file = pack.file(&format!("recipes/{name}")).or_else(|| pack.file(&format!("models/{name}")));
                    file.map(|bytes| bytes.to_vec()).ok_or(std::io::Error::from(std::io::ErrorKind::NotFound))
                };
                Self::with_files(&text, &name, &bytes_of, content)
            }
            Err(mut unknown) if !name.contains(['/', '\\', '.']) && !name_or_file.exists() => {
                unknown.problems[0].message.insert_str(0, "No such file, and ");
                Err(unknown)
            }
            Err(_) => Self::of_file(name_or_file, content),
        }
    }

    pub fn of_file(path: &Path, content: &Arc<Content>) -> Result<Self, RecipeError> {
        let file = path.display().to_string();
        if crate::field::has_image_extension(path) {
            let advice = "this is a height map, and not a recipe; drop it on the game's window, or run `orogen recipes --real-land` on it";
            return Err(RecipeError::whole(&file, advice));
        }
        let bytes = read_small_file(path).map_err(|cause| RecipeError::whole(&file, cause))?;
        let text = decode_text(&bytes).map_err(|cause| {
            let problem = Problem { place: Some(cause.place), ..Problem::error("", cause.to_string()) };
            RecipeError { file: file.clone(), problems: vec![problem] }
        })?;
        let mut reading = Self::with_files(&text, &file, &Folder::of_file(path), content)?;
        if !is_unicode(&bytes) {
            reading.warn_of_guessed_names();
        }
        Ok(reading)
    }

    /// Names seed the noise, so a wrong guess at their encoding would give other land.
    fn warn_of_guessed_names(&mut self) {
        let keys: Vec<_> = self.recipe.keys().iter().map(|key| key.name).collect();
        if let Some(name) = keys.into_iter().flat_map(|key| self.recipe.names(key)).find(|name| !name.is_ascii()) {
            let message = format!("the file is not in UTF-8; if the name `{name}` is misread, save it as UTF-8");
            self.warnings.push(Problem::warning("", message));
        }
    }

    /// `file` names the text in errors. A text that names another file, or anything of a pack's, is refused.
    pub fn of_text(text: &str, file: &str) -> Result<Self, RecipeError> {
        Self::with_files(text, file, &Recipe::default(), Content::built_in())
    }

    /// Like [`Self::of_text`], with the height maps and models that the text names taken from `files`, and its blocks from `content`.
    pub fn with_files(
        text: &str,
        file: &str,
        files: &dyn AttachmentSource,
        content: &Arc<Content>,
    ) -> Result<Self, RecipeError> {
        if text.len() > MAX_BYTES {
            return Err(RecipeError::whole(file, "it is larger than the limit of 1 MiB"));
        }
        let mut source = MendedText::new(text.trim_start_matches('\u{feff}'));
        let mut recipe = source.parse();
        if let Some(recipe) = &mut recipe {
            recipe.read_images(files);
            recipe.read_models(files, content);
        }
        let mut problems = std::mem::take(&mut source.problems);
        // Mending passes over the key after a missing comma, which leaves that comma missing before the next one too.
        problems
            .dedup_by(|later, first| [later, first].iter().all(|it| it.message == super::parse_hints::MISSING_COMMA));
        for mut problem in
            recipe.iter().flat_map(|recipe| recipe.problems(content)).take(MAX_PROBLEMS.saturating_sub(problems.len()))
        {
            // A key that could not be read has its default, and complaints about that would only confuse.
            let start = source.spans.find(&problem.path).map(|entry| entry.value.start);
            let is_guessed = start.is_some_and(|start| source.guessed.contains(&start));
            if !is_guessed && problems.iter().all(|known| known.path != problem.path) {
                problem.place = start.map(|start| source.place(start + problem.letter.map_or(0, |letter| letter + 1)));
                problems.push(problem);
            }
        }
        problems.sort_by_key(|problem| problem.place);
        match recipe {
            Some(recipe) if problems.iter().all(|problem| problem.is_warning) => {
                Ok(Self { recipe, text: text.into(), warnings: problems })
            }
            _ => Err(RecipeError { file: file.into(), problems }),
        }
    }
}

/// A text that is mended as it is read: `ron` stops at the first problem, so each is noted, blanked out, and the
/// reading starts again.
struct MendedText {
    text: Vec<char>,
    line_starts: Vec<usize>,
    spans: TextSpans,
    /// Where the numbers start that were replaced by a guess at what was meant. Nothing more is said about them.
    guessed: Vec<usize>,
    problems: Vec<Problem>,
}

impl MendedText {
    fn new(text: &str) -> Self {
        let text: Vec<_> = text.chars().collect();
        let breaks = text.iter().enumerate().filter(|(_, c)| **c == '\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self { spans: TextSpans::of(&text), text, line_starts, guessed: Vec::new(), problems: Vec::new() }
    }

    fn place(&self, at: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= at);
        (line, at - self.line_starts[line - 1] + 1)
    }

    fn note(&mut self, at: usize, path: &str, message: impl Into<String>) {
        self.problems.push(Problem { place: Some(self.place(at)), ..Problem::error(path, message) });
    }

    fn parse(&mut self) -> Option<Recipe> {
        if let Some(at) = self.spans.too_deep {
            self.note(at, "", "brackets are nested more than 24 deep");
            return None;
        }
        if self.starts_with_key() {
            let message =
                "the recipe's outer brackets are missing; put ( before its first key and ) after its last value";
            self.note(self.spans.root.start, "", message);
            return None;
        }
        if let Some(value) = self.spans.find("format").map(|entry| entry.value.clone())
            && let Ok(format) = self.text[value.clone()].iter().collect::<String>().parse::<i64>()
            && format > FORMAT.into()
        {
            self.note(value.start, "format", format!("this Orogen reads format {FORMAT}, not {format}; update it"));
            return None;
        }
        for number in std::mem::take(&mut self.spans.comma_numbers).into_iter().take(MAX_PROBLEMS) {
            self.mend_number(number);
        }
        for items in std::mem::take(&mut self.spans.excess) {
            self.blank(items);
        }
        for word in ["true", "false", "None"] {
            self.respell(word, false);
        }
        let options = ron_options();
        while self.problems.len() < MAX_PROBLEMS {
            match options.from_str(&self.text.iter().collect::<String>()) {
                Ok(recipe) => return Some(recipe),
                Err(error) if self.mend(&error) => {}
                Err(_) => break,
            }
        }
        None
    }

    /// Whether the text starts with `key:`, where the key is like one of a recipe's.
    fn starts_with_key(&self) -> bool {
        let root = self.spans.root.clone();
        let next = self.text[root.end..].iter().find(|c| !c.is_whitespace());
        let word: String = self.text[root].iter().take(64).collect();
        next == Some(&':') && !hint(&word, Recipe::default().keys().iter().map(|key| key.name)).is_empty()
    }

    /// Notes a number that has commas in it, and puts the one that was probably meant in its place.
    fn mend_number(&mut self, span: std::ops::Range<usize>) {
        let number: String = self.text[span.clone()].iter().collect();
        let (message, meant) = explain_commas(&number);
        self.note(span.start + number.chars().take_while(|&c| c != ',').count(), "", message);
        self.guessed.push(span.start);
        self.blank(span.clone());
        for (old, new) in self.text[span].iter_mut().zip(meant.chars()) {
            *old = new;
        }
    }

    /// Notes a problem and takes it out of the text. False if the reading cannot go on.
    fn mend(&mut self, error: &ron::error::SpannedError) -> bool {
        let offset = |at: ron::error::Position| {
            (self.line_starts.get(at.line - 1).map_or(usize::MAX, |start| start + at.col - 1)).min(self.text.len())
        };
        let start = offset(error.span.start);
        let end = offset(error.span.end);
        let unknown = match &error.code {
            Error::NoSuchStructField { expected, found, .. } => Some(("key", found, *expected)),
            Error::NoSuchEnumVariant { expected, found, .. } => Some(("choice", found, *expected)),
            _ => None,
        };
        if let Some((what, found, valid)) = unknown
            && let Some(right) = valid.iter().find(|name| name.eq_ignore_ascii_case(found))
            && self.respell(right, what == "key")
        {
            return true;
        }
        let message = match unknown {
            Some((what, found, valid)) => {
                let hint = hint(found, valid.iter().copied());
                let advice =
                    if hint.is_empty() { format!("; the {what}s here are {}", valid.join(", ")) } else { hint };
                format!("unknown {what} `{found:.64}`{advice}")
            }
            None => explain(&error.code, &self.text[..end], &self.text[end..], !self.spans.entries.is_empty()),
        };
        let at = if unknown.is_some() { start } else { end };
        let around = self.spans.entries.iter().find(|entry| entry.is_keyed && entry.whole.contains(&at));
        let (path, whole) = around.map(|entry| (entry.path.clone(), entry.whole.clone())).unwrap_or_default();
        if !around.is_some_and(|entry| self.guessed.contains(&entry.value.start)) {
            self.note(at, &path, message);
        }
        // After a missing comma or bracket, the spans cannot be trusted to say where the entry ends.
        let is_syntax = matches!(error.code, Error::Eof | Error::ExpectedStringEnd | Error::UnclosedBlockComment);
        if is_syntax || whole.is_empty() || self.text[whole.clone()].iter().all(|c| c.is_whitespace()) {
            return false;
        }
        let is_leaf = !self.text[whole.start..at].contains(&':') || !self.has_keys_inside(&whole);
        self.blank(whole);
        is_leaf
    }

    fn has_keys_inside(&self, whole: &std::ops::Range<usize>) -> bool {
        let inside = |start: usize| start > whole.start && start < whole.end;
        self.spans.entries.iter().any(|entry| entry.is_keyed && inside(entry.whole.start))
    }

    /// Corrects the letter case of a key, or of a value, wherever it stands. False if that changed nothing.
    fn respell(&mut self, right: &str, is_key: bool) -> bool {
        let right = right.chars().collect::<Vec<_>>();
        let mut changed = false;
        for entry in self.spans.entries.iter().filter(|entry| entry.is_keyed) {
            let rest = &mut self.text[if is_key { entry.whole.start } else { entry.value.start }..];
            let Some((word, after)) = rest.split_at_mut_checked(right.len()) else { continue };
            let is_whole = !after.first().is_some_and(|c| c.is_alphanumeric() || *c == '_');
            if is_whole && *word != *right && word.iter().zip(&right).all(|(a, b)| a.eq_ignore_ascii_case(b)) {
                word.copy_from_slice(&right);
                changed = true;
            }
        }
        changed
    }

    fn blank(&mut self, range: std::ops::Range<usize>) {
        for c in self.text[range].iter_mut().filter(|c| **c != '\n') {
            *c = ' ';
        }
    }
}
