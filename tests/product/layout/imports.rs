//! Which source files use which, with names followed through re-exports to the files that define them.

use std::collections::{BTreeMap, BTreeSet};

/// A module's path from the crate's root, such as `["game", "lab", "panel"]`.
pub type Module = Vec<String>;

/// A path as it is written, and the name that a `use` gives it.
struct Mention {
    path: Vec<String>,
    imported_as: Option<String>,
}

pub struct Sources {
    tokens: BTreeMap<Module, Vec<String>>,
    mentions: BTreeMap<Module, Vec<Mention>>,
}

/// Words, `::` and single signs, without comments and strings.
fn tokens(mut source: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = source.chars().next() {
        let past = |end: &str| source[2..].find(end).map_or(source.len(), |at| at + 2 + end.len());
        let is_word = |sign: char| sign.is_alphanumeric() || sign == '_';
        let (length, is_code) = match first {
            '/' if source.starts_with("//") => (past("\n"), false),
            'r' if source.starts_with("r#\"") => (past("\"#"), false),
            '\'' if source.starts_with("'\"'") => (3, false),
            '"' => {
                let mut is_escaped = false;
                let closes = |sign: char| {
                    let closes = !is_escaped && sign == '"';
                    is_escaped = !is_escaped && sign == '\\';
                    closes
                };
                (source[1..].find(closes).map_or(source.len(), |at| at + 2), false)
            }
            ':' if source.starts_with("::") => (2, true),
            _ if is_word(first) => (source.find(|sign| !is_word(sign)).unwrap_or(source.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_code.then(|| source[..length].to_owned()));
        source = &source[length..];
    }
    tokens
}

/// Reads a path, or a tree of them in braces, and returns what follows it.
fn read_tree<'a>(
    mut rest: &'a [String],
    mut path: Vec<String>,
    is_use: bool,
    found: &mut Vec<Mention>,
) -> &'a [String] {
    while let [name, separator, ..] = rest
        && separator == "::"
    {
        path.push(name.clone());
        rest = &rest[2..];
    }
    if rest[0] == "{" {
        while rest[0] != "}" {
            rest = if rest[1] == "}" { &rest[1..] } else { read_tree(&rest[1..], path.clone(), is_use, found) };
        }
        return &rest[1..];
    }
    path.extend((rest[0] != "self").then(|| rest[0].clone()));
    let is_renamed = is_use && rest[1] == "as";
    let name = if is_renamed { Some(&rest[2]) } else { path.last() };
    found.push(Mention { imported_as: name.filter(|_| is_use).cloned(), path });
    &rest[if is_renamed { 3 } else { 1 }..]
}

fn mentions(mut rest: &[String]) -> Vec<Mention> {
    let mut found = Vec::new();
    while let [first, second, ..] = rest {
        rest = match (first.as_str(), second.as_str()) {
            ("use", "<") => &rest[1..],
            ("use", _) => read_tree(&rest[1..], Vec::new(), true, &mut found),
            (_, "::") => read_tree(rest, Vec::new(), false, &mut found),
            _ => &rest[1..],
        };
    }
    found
}

impl Sources {
    /// Takes each file's path under `src`, and its text. A file's own tests are left out.
    pub fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let read = |(path, text): (&str, &str)| {
            let names = path.trim_end_matches(".rs").split('/').filter(|name| !["mod", "lib"].contains(name));
            (names.map(String::from).collect(), tokens(text.split("#[cfg(test)]\nmod tests {").next().unwrap()))
        };
        let tokens: BTreeMap<Module, _> = files.into_iter().map(read).collect();
        Self { mentions: tokens.iter().map(|(module, tokens)| (module.clone(), mentions(tokens))).collect(), tokens }
    }

    /// For each file, the others that define what it names.
    pub fn uses(&self) -> BTreeMap<Module, BTreeSet<Module>> {
        let used = |(module, mentions): (&Module, &Vec<Mention>)| {
            let definers = mentions.iter().filter_map(|mention| self.definer(module, &mention.path));
            (module.clone(), definers.filter(|definer| definer != module).collect())
        };
        self.mentions.iter().map(used).collect()
    }

    /// The file that defines what a path in `module` names; nothing if it is in another crate.
    fn definer(&self, module: &Module, path: &[String]) -> Option<Module> {
        let Some((name, rest)) = path.split_first() else { return Some(module.clone()) };
        let child = [module.clone(), vec![name.clone()]].concat();
        let imports = |name: &str| {
            let name = Some(name.to_owned());
            self.mentions[module].iter().filter(move |mention| mention.imported_as == name)
        };
        match name.as_str() {
            "crate" => self.definer(&Vec::new(), rest),
            "self" => self.definer(module, rest),
            "super" => self.definer(&module[..module.len() - 1].to_vec(), rest),
            "*" => Some(module.clone()),
            _ if self.tokens.contains_key(&child) => self.definer(&child, rest),
            _ if let Some(import) = imports(name).find(|import| import.path[0] != *name) => {
                self.definer(module, &[&import.path[..], rest].concat())
            }
            _ if self.defines(module, name) => Some(module.clone()),
            _ => imports("*").filter(|glob| glob.path[0] != *name).find_map(|glob| {
                let is_ours = |first: &str| {
                    first == "crate"
                        || first == "super"
                        || self.tokens.contains_key(&[module.clone(), vec![first.into()]].concat())
                };
                is_ours(&glob.path[0])
                    .then(|| self.definer(module, &glob.path))
                    .flatten()
                    .filter(|from| self.defines(from, name))
            }),
        }
    }

    /// Whether a file has an item of that name, written out or as the input of a macro.
    fn defines(&self, module: &Module, name: &str) -> bool {
        const ITEMS: [&str; 8] = ["struct", "enum", "trait", "type", "fn", "const", "static", "!"];
        let is_input = |around: &[String]| ["{", "}"].contains(&around[0].as_str()) && around[2] == "{";
        self.tokens[module]
            .windows(3)
            .any(|around| around[1] == name && (ITEMS.contains(&around[0].as_str()) || is_input(around)))
    }
}
