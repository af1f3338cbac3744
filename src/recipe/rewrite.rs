//! Writing a changed recipe into the text that it came from, so that its comments and layout stay.

use std::{ops::Range, sync::Arc};

use super::{
    List, Reading, Recipe, Schema, Slot,
    spans::{EntrySpan, TextSpans},
    write,
};
use crate::pack::Content;

impl Reading {
    /// This text, changed as little as it takes to read as `recipe`. A removed item takes its comments with it, and a
    /// text too odd to change is written afresh: ask [`loses_comments`].
    pub fn rewritten(&self, recipe: &Recipe, content: &Arc<Content>) -> String {
        let text: Vec<_> = self.text.trim_start_matches('\u{feff}').chars().collect();
        let spans = TextSpans::of(&text);
        let old = OldText { text: &text, spans: &spans };
        let root = spans.root.clone();
        let middle = old.item(&mut self.recipe.clone(), &mut recipe.clone(), "", root.clone(), 0);
        let changed = old.slice(0..root.start) + &middle + &old.slice(root.end..text.len());
        let is_right = Self::with_files(&changed, "", recipe, content).is_ok_and(|reading| reading.recipe == *recipe);
        if is_right { changed } else { recipe.to_ron() }
    }
}

/// Whether the RON text `old` has a comment that `new` lacks.
pub fn loses_comments(old: &str, new: &str) -> bool {
    let comments = |text: &str| -> Vec<String> {
        let text: Vec<_> = text.chars().collect();
        TextSpans::of(&text).comments.into_iter().map(|comment| text[comment].iter().collect()).collect()
    };
    let mut kept = comments(new);
    kept.sort();
    comments(old).iter().any(|comment| kept.binary_search(comment).is_err())
}

/// The text before the change.
struct OldText<'a> {
    text: &'a [char],
    spans: &'a TextSpans,
}

/// What stands between two brackets.
struct Inside<'a> {
    open: String,
    pieces: Vec<(&'a EntrySpan, Piece)>,
    /// With any comments after the last entry.
    close: String,
    is_one_line: bool,
}

/// An entry without its comma, the blanks and comments before it, and the rest of its line.
#[derive(Clone)]
struct Piece {
    lead: String,
    body: String,
    trail: String,
}

impl Piece {
    fn new(body: String, depth: usize) -> Self {
        Self { lead: format!("\n{}", "    ".repeat(depth)), body, trail: String::new() }
    }
}

impl OldText<'_> {
    fn slice(&self, range: Range<usize>) -> String {
        self.text.get(range).unwrap_or_default().iter().collect()
    }

    /// Takes apart the value at `path`, if it has any entries.
    fn inside(&self, path: &str, value: Range<usize>) -> Option<Inside<'_>> {
        let is_child = |entry: &&EntrySpan| entry.path[..entry.path.rfind(['.', '[']).unwrap_or(0)] == *path;
        let entries: Vec<_> = self.spans.entries.iter().filter(is_child).collect();
        let first = entries.first()?.whole.start;
        let open = (value.start..first).find(|&at| matches!(self.text[at], '(' | '['))? + 1;
        let mut pieces = Vec::new();
        let mut lead = self.slice(open..first);
        for (index, &entry) in entries.iter().enumerate() {
            let next = entries.get(index + 1).map_or(value.end, |next| next.whole.start);
            let before_comma = self.slice(entry.value.end..entry.whole.end);
            let mut trail = before_comma.trim_end_matches(',').to_owned() + &self.slice(entry.whole.end..next);
            let lead = std::mem::replace(&mut lead, trail.split_off(trail.find('\n').unwrap_or(0)));
            pieces.push((entry, Piece { lead, body: self.slice(entry.whole.start..entry.value.end), trail }));
        }
        let is_one_line = !self.text[value.clone()].contains(&'\n');
        Some(Inside { open: self.slice(value.start..open), pieces, close: lead, is_one_line })
    }

    fn item(
        &self,
        old: &mut dyn Schema,
        new: &mut dyn Schema,
        path: &str,
        value: Range<usize>,
        depth: usize,
    ) -> String {
        let names: Vec<_> = new.keys().iter().map(|key| key.name).collect();
        let is_changed: Vec<_> = names.iter().map(|name| !new.agrees(name, old)).collect();
        if !is_changed.contains(&true) {
            return self.slice(value);
        }
        let Some(inside) = self.inside(path, value) else { return write::item(new, depth) };
        let rank = |entry: &EntrySpan| {
            let name = entry.path.rsplit('.').next().unwrap_or_default();
            names.iter().position(|known| known.eq_ignore_ascii_case(name))
        };
        let mut pieces: Vec<_> = inside.pieces.iter().map(|(entry, piece)| (rank(entry), piece.clone())).collect();
        for (index, (old, new)) in old.keys().into_iter().zip(new.keys()).enumerate().filter(|key| is_changed[key.0]) {
            let written = inside.pieces.iter().find(|(entry, _)| rank(entry) == Some(index));
            let (Some((entry, _)), Some((_, piece))) = (written, pieces.iter_mut().find(|p| p.0 == Some(index))) else {
                let piece = Piece::new(format!("{}: {}", new.name, write::value(new.slot, depth + 1)), depth + 1);
                let at = pieces.iter().rposition(|(rank, _)| *rank < Some(index)).map_or(0, |before| before + 1);
                pieces.insert(at, (Some(index), piece));
                continue;
            };
            piece.body = self.slice(entry.whole.start..entry.value.start)
                + &match (old.slot, new.slot) {
                    (Slot::Group(old), Slot::Group(new)) => {
                        self.item(old, new, &entry.path, entry.value.clone(), depth + 1)
                    }
                    (Slot::List(old, _), Slot::List(new, most)) => self
                        .list(old, new, entry, depth + 1)
                        .unwrap_or_else(|| write::value(Slot::List(new, most), depth + 1)),
                    (_, new) => write::value(new, depth + 1),
                };
        }
        inside.around(pieces.into_iter().map(|(_, piece)| piece).collect())
    }

    fn list(&self, old: &mut dyn List, new: &mut dyn List, entry: &EntrySpan, depth: usize) -> Option<String> {
        let inside = self.inside(&entry.path, entry.value.clone())?;
        let origins = new.origins(old);
        let mut olds = old.items();
        let piece = |(new, origin): (&mut dyn Schema, Option<usize>)| match origin
            .and_then(|origin| Some((inside.pieces.get(origin)?, origin)))
        {
            Some(((entry, piece), origin)) => {
                let body = self.item(olds[origin], new, &entry.path, entry.value.clone(), depth + 1);
                Piece { body, ..piece.clone() }
            }
            None => Piece::new(write::item(new, depth + 1), depth + 1),
        };
        Some(inside.around(new.items().into_iter().zip(origins).map(piece).collect()))
    }
}

impl Inside<'_> {
    fn around(&self, pieces: Vec<Piece>) -> String {
        let middle: String = if self.is_one_line {
            pieces.into_iter().map(|piece| piece.body).collect::<Vec<_>>().join(", ")
        } else {
            pieces.iter().map(|Piece { lead, body, trail }| format!("{lead}{body},{trail}")).collect()
        };
        format!("{}{middle}{}", self.open, self.close)
    }
}
