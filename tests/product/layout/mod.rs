//! The source keeps to the tables of folders in `docs/architecture.md`, and no files use each other in a circle.

mod imports;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use imports::{Module, Sources};

type Uses = BTreeMap<Module, BTreeSet<Module>>;

/// The folders whose own folders are listed in order.
const LAYERED: [&str; 3] = ["terrain", "world", "game"];

/// Each folder, and the last cell of its row.
fn table() -> Vec<(&'static str, &'static str)> {
    let page = include_str!("../../../docs/architecture.md");
    let section = page.split("\n## ").find(|section| section.starts_with("Folders")).unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `"));
    rows.map(|row| (row.split('`').next().unwrap(), row.rsplit('|').nth(1).unwrap().trim())).collect()
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn files(folder: &Path) -> Vec<PathBuf> {
    entries(folder).flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn is_test(module: &Module) -> bool {
    module.iter().any(|name| name.ends_with("tests"))
}

fn project() -> Uses {
    let read = |path: PathBuf| {
        let name = path.strip_prefix(source()).unwrap().to_str().unwrap().replace('\\', "/");
        (name, fs::read_to_string(path).unwrap().replace('\r', ""))
    };
    let files: Vec<_> = files(&source()).into_iter().map(read).collect();
    Sources::new(files.iter().map(|(name, text)| (name.as_str(), text.as_str()))).uses()
}

fn pairs(uses: &Uses) -> impl Iterator<Item = (&Module, &Module)> {
    uses.iter().flat_map(|(user, used)| used.iter().map(move |used| (user, used)))
}

/// The shortest circle through each file that is in one. A module and its own children may use each other, so a
/// circle counts only if it holds without the uses that go up the tree, or without those that go down it.
fn circles(uses: &Uses) -> BTreeSet<String> {
    let mut circles = BTreeSet::new();
    for (start, upward) in
        uses.keys().filter(|module| !is_test(module)).flat_map(|start| [(start, true), (start, false)])
    {
        let mut seen = BTreeSet::new();
        let mut paths = std::collections::VecDeque::from([vec![start]]);
        while let Some(path) = paths.pop_front() {
            let last = path[path.len() - 1];
            let counts = |next: &&Module| {
                !is_test(next) && if upward { !next.starts_with(last) } else { !last.starts_with(next) }
            };
            if uses[last].iter().filter(counts).any(|next| next == start) {
                let first = (0..path.len()).min_by_key(|&index| path[index]).unwrap();
                let names = path[first..].iter().chain(&path[..first]).map(|module| module.join("/"));
                circles.insert(names.collect::<Vec<_>>().join(" > "));
                break;
            }
            paths.extend(
                uses[last]
                    .iter()
                    .filter(counts)
                    .filter(|next| seen.insert(*next))
                    .map(|next| [&path[..], &[next]].concat()),
            );
        }
    }
    circles
}

#[test]
fn a_circle_is_found_through_braces_re_exports_and_paths_in_code() {
    let files = |wheel: &'static str| {
        [
            ("lib.rs", "mod car; mod road;"),
            ("car/mod.rs", "mod body; mod wheel; pub use body::*; pub use self::{wheel::Wheel as Tyre,}; struct Car;"),
            ("car/body.rs", "use super::{Car, Tyre}; pub struct Body;"),
            ("car/wheel.rs", wheel),
            ("road.rs", "use crate::{car::{self}}; pub fn drive(_: car::Body) {}"),
        ]
    };
    let found = |wheel| circles(&Sources::new(files(wheel)).uses()).into_iter().collect::<Vec<_>>();
    assert_eq!(
        found("use super::Car; // super::Body\n pub struct Wheel; const A: &str = \"\\\" super::Body\";"),
        [""; 0]
    );
    assert_eq!(found("pub struct Wheel(super::Body);"), ["car/body > car/wheel"]);
    assert!(found("pub struct Wheel; fn f() { crate::road::drive() }").contains(&"car/body > car/wheel > road".into()));
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let uses = project();
    assert!(pairs(&uses).count() > 1000, "too few uses were understood");
    let circles = circles(&uses);
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn the_architecture_page_lists_every_folder() {
    let parents = LAYERED.map(|name| source().join(name)).into_iter().chain([source()]);
    let folders = parents
        .flat_map(|parent| entries(&parent))
        .filter(|path| path.is_dir() && !path.to_string_lossy().ends_with("tests"));
    let listed: BTreeSet<_> = table().iter().map(|row| source().join(row.0)).collect();
    assert_eq!(folders.collect::<BTreeSet<_>>(), listed);
}

#[test]
fn each_folder_uses_only_what_the_architecture_page_allows() {
    let table = table();
    let row = |module: &Module, depth: usize| {
        module.get(..depth).and_then(|folder| table.iter().position(|row| row.0 == folder.join("/")))
    };
    let is_allowed = |&(user, used): &(&Module, &Module)| {
        // The crate's root may use anything, and every folder may use `simd`.
        let (Some(own), Some(other)) = (row(user, 1), row(used, 1)) else { return user.len() < 2 };
        match table[own].1 {
            _ if own == other => {
                is_test(user) || row(user, 2).is_none_or(|own| row(used, 2).is_some_and(|other| other <= own))
            }
            _ if table[other].0 == "simd" || is_test(user) && table[own].0 == "simd" => true,
            "all of the above" => other < own,
            names => names.split(", ").any(|name| name == table[other].0),
        }
    };
    let uses = project();
    let wrong: Vec<_> = pairs(&uses)
        .filter(|pair| !is_allowed(pair))
        .map(|(user, used)| format!("{} uses {}", user.join("/"), used.join("/")))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
