//! Where each key of a RON text stands. `ron` reads the values; this gives their problems a line and column.

use std::ops::Range;

/// Three times as deep as any recipe needs.
const MAX_NESTING: usize = 24;
/// One more than the longest list may have, so that the checks still find it too long.
const MAX_ITEMS: usize = 193;
/// These two bound the memory that the spans take. What they leave out is found by the nearest entry around it.
const MAX_ENTRIES: usize = 150_000;
const MAX_PATH: usize = 80;

/// One `key: value`, or one item of a list.
pub struct EntrySpan {
    pub path: String,
    /// In characters, from its start to just after its comma.
    pub whole: Range<usize>,
    pub value: Range<usize>,
    pub is_keyed: bool,
}

/// The places of all the entries and comments of a text.
#[derive(Default)]
pub struct TextSpans {
    /// Each entry comes after those inside it.
    pub entries: Vec<EntrySpan>,
    /// The values of keys that are one number with commas in it, like `0,5` or `1,000`.
    pub comma_numbers: Vec<Range<usize>>,
    /// The items that make a list longer than any may be.
    pub excess: Vec<Range<usize>>,
    /// Where the nesting first went past the limit.
    pub too_deep: Option<usize>,
    pub comments: Vec<Range<usize>>,
    /// The outermost value.
    pub root: Range<usize>,
}

impl TextSpans {
    /// Never fails: it scans as much as makes sense.
    pub fn of(text: &[char]) -> Self {
        let mut scanner = Scanner { text, at: 0, spans: Self::default() };
        scanner.skip_blanks();
        let start = scanner.at;
        scanner.value("", 0);
        scanner.spans.root = start..scanner.at;
        scanner.skip_blanks();
        scanner.spans
    }

    /// Where the value at `path` starts, or else the nearest thing around it.
    pub fn find(&self, mut path: &str) -> Option<&EntrySpan> {
        loop {
            if let Some(entry) = self.entries.iter().find(|entry| entry.path.eq_ignore_ascii_case(path)) {
                return Some(entry);
            }
            path = &path[..path.rfind(['.', '['])?];
        }
    }
}

struct Scanner<'a> {
    text: &'a [char],
    at: usize,
    spans: TextSpans,
}

impl Scanner<'_> {
    fn peek(&self) -> Option<char> {
        self.text.get(self.at).copied()
    }

    fn skip_while(&mut self, skip: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&skip) {
            self.at += 1;
        }
    }

    fn skip_blanks(&mut self) {
        loop {
            self.skip_while(char::is_whitespace);
            let start = self.at;
            match self.text[self.at..] {
                ['/', '/', ..] => self.skip_while(|c| c != '\n'),
                ['/', '*', ..] => self.skip_block_comment(),
                ['#', '!', ..] => {
                    self.skip_while(|c| c != ']');
                    self.at = (self.at + 1).min(self.text.len());
                    continue;
                }
                _ => return,
            }
            // Looking ahead passes some comments twice.
            if self.spans.comments.last().is_none_or(|last| last.start < start) {
                self.spans.comments.push(start..self.at);
            }
        }
    }

    fn skip_block_comment(&mut self) {
        let mut open = 0;
        loop {
            let (change, length) = match self.text[self.at..] {
                ['/', '*', ..] => (1, 2),
                ['*', '/', ..] => (-1, 2),
                [] => return,
                _ => (0, 1),
            };
            open += change;
            self.at += length;
            if open == 0 {
                return;
            }
        }
    }

    fn word(&mut self) -> String {
        let start = self.at;
        self.skip_while(|c| c.is_alphanumeric() || "_+-.#".contains(c));
        self.text[start..self.at].iter().take(64).collect()
    }

    fn value(&mut self, path: &str, depth: usize) {
        self.skip_blanks();
        self.word();
        let end = self.at;
        self.skip_blanks();
        match self.peek() {
            Some('"') => {
                self.at += 1;
                while let Some(c) = self.peek() {
                    self.at = (self.at + if c == '\\' { 2 } else { 1 }).min(self.text.len());
                    if c == '"' {
                        break;
                    }
                }
            }
            Some('(' | '[' | '{') if depth >= MAX_NESTING => {
                self.spans.too_deep = Some(self.at);
                self.at = self.text.len();
            }
            Some('(' | '[' | '{') => self.items(path, depth + 1),
            _ => self.at = end,
        }
    }

    fn items(&mut self, path: &str, depth: usize) {
        self.at += 1;
        let mut has_keys = false;
        for index in 0.. {
            let end_of_last = self.at;
            self.skip_blanks();
            let start = self.at;
            match self.peek() {
                None => return,
                Some(')' | ']' | '}') => return self.at += 1,
                Some(_) => {}
            }
            let key = self.word();
            self.skip_blanks();
            let is_keyed = self.peek() == Some(':');
            self.at = if is_keyed { self.at + 1 } else { start };
            has_keys |= is_keyed;
            let path = match (is_keyed, path) {
                _ if path.len() > MAX_PATH => path.to_owned(),
                (true, "") => key,
                (true, _) => format!("{path}.{key}"),
                (false, _) => format!("{path}[{index}]"),
            };
            self.skip_blanks();
            let value = self.at;
            self.value(&path, depth);
            let first_end = self.at;
            while let [before, ',', after, ..] = self.text[self.at - 1..]
                && has_keys
                && before.is_ascii_digit()
                && after.is_ascii_digit()
            {
                self.at += 1;
                self.word();
            }
            let value = value..self.at;
            if value.end > first_end {
                self.spans.comma_numbers.push(value.clone());
            }
            self.skip_blanks();
            if self.peek() == Some(',') || self.at == start {
                self.at += 1;
            }
            if index >= MAX_ITEMS && !is_keyed {
                let run = self.spans.excess.pop_if(|run| run.end == end_of_last);
                self.spans.excess.push(run.map_or(start, |run| run.start)..self.at);
            } else if path.len() <= MAX_PATH && (self.spans.entries.len() < MAX_ENTRIES || depth == 1) {
                self.spans.entries.push(EntrySpan { path, whole: start..self.at, value, is_keyed });
            }
        }
    }
}
