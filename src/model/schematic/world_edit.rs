//! The `.we` files of Luanti's WorldEdit: a list of nodes, as lines of words up to version 2, and since then as Lua.
//!
//! The Lua is never run. Each table that has an `x`, a `y`, a `z` and a `name` is a node, however it is nested.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    limits::{MAX_DEPTH, MAX_TAGS},
    luanti::{DOOR_TOP, states},
};
use crate::{
    model::names::NameTable,
    voxel::{Progress, VoxelPos},
};

struct Node<'a> {
    at: I64Vec3,
    name: &'a str,
    param2: u8,
}

/// Whether a file that starts with these bytes is one.
pub fn has_head(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head);
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let lua = text.split_once(':').filter(|(header, _)| header.starts_with(['4', '5'])).map_or(text, |(_, lua)| lua);
    let is_a_line = text.split(' ').take(3).filter(|word| word.parse::<i32>().is_ok()).count() == 3;
    is_a_line || ["return {", "return{", "local _"].iter().any(|start| lua.starts_with(start))
}

pub fn read<'a>(bytes: &[u8], names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let mut nodes = if text.contains('{') { of_lua(text) } else { of_lines(text) }?;
    nodes.iter_mut().for_each(|node| node.at.z = -node.at.z);
    let [min, max] = [I64Vec3::min, I64Vec3::max].map(|pick| nodes.iter().map(|node| node.at).reduce(pick));
    let (min, max) = min.zip(max).ok_or(SchematicError::OnlyAir)?;
    let region = box_at(I64Vec3::ZERO, max - min + 1)?;
    let doors: FxHashMap<_, _> =
        nodes.iter().filter(|node| node.name.contains(":door")).map(|node| (node.at, node)).collect();
    let mut kinds = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut place = |node: &Node<'_>| {
        let door = doors.get(&(node.at - I64Vec3::Y)).filter(|_| node.name == DOOR_TOP);
        let Node { name, param2, .. } = door.unwrap_or(&node);
        let number = *numbers.entry((name.to_string(), param2 & 31, door.is_some())).or_insert_with(|| {
            kinds.push(format!("{name}[{}{}]", if door.is_some() { "half=upper," } else { "" }, states(param2 & 31)));
            kinds.len() as u64 - 1
        });
        (region.index_of(VoxelPos(node.at - min)), number)
    };
    let voxels = nodes.iter().map(&mut place).collect();
    let mut assembly = Assembly::new(&[region], names, progress)?;
    assembly.add_scattered(region, crate::voxel::Block::AIR, voxels, |number| Ok(kinds[number as usize].clone()))?;
    Ok(assembly)
}

fn of_lines(text: &str) -> Result<Vec<Node<'_>>, SchematicError> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let nodes: Vec<_> = lines
        .take(MAX_TAGS + 1)
        .map(|(number, line)| of_line(line).ok_or(SchematicError::DamagedLine(number)))
        .collect::<Result<_, _>>()?;
    if nodes.len() > MAX_TAGS { Err(SchematicError::TooManyTags) } else { Ok(nodes) }
}

fn of_line(line: &str) -> Option<Node<'_>> {
    let mut words = line.split_whitespace();
    let mut number = || words.next()?.parse::<i32>().ok().map(i64::from);
    let at = I64Vec3::new(number()?, number()?, number()?);
    Some(Node { at, name: words.next()?, param2: words.nth(1)?.parse().ok()? })
}

/// The values that one table has for `x`, `y`, `z`, `param2` and `name`.
type Table<'a> = [Option<&'a str>; 5];
const KEYS: [&str; 5] = ["x", "y", "z", "param2", "name"];

fn of_lua(text: &str) -> Result<Vec<Node<'_>>, SchematicError> {
    let mut nodes = Vec::new();
    let mut tables = Vec::<Table<'_>>::new();
    // Luanti writes a text that occurs often once, as `_[1]="default:stone"`, and then `_[1]` in its place.
    let mut shared = FxHashMap::default();
    let mut last = "";
    let mut key = None;
    let mut rest = text;
    while let Some(token) = next_token(&mut rest)? {
        match token {
            "{" if tables.len() == MAX_DEPTH => return Err(SchematicError::TooDeep),
            "{" => {
                tables.push(Table::default());
                key = None;
            }
            "}" if nodes.len() == MAX_TAGS => return Err(SchematicError::TooManyTags),
            "}" => nodes.extend(tables.pop().and_then(node_of)),
            "=" => key = Some(last),
            _ => {
                last = token;
                let meant = |token| shared.get(token).copied().unwrap_or(token);
                match (key.take(), tables.last_mut()) {
                    (Some(key), None) if key.starts_with("_[") => _ = shared.insert(key, token),
                    (Some(key), Some(table))
                        if let Some(index) = KEYS.iter().position(|it| *it == meant(key).trim_matches('"')) =>
                    {
                        table[index] = Some(meant(token).trim_matches('"'));
                    }
                    _ => {}
                }
            }
        }
    }
    if tables.is_empty() { Ok(nodes) } else { Err(SchematicError::CutShort) }
}

fn node_of([x, y, z, param2, name]: Table<'_>) -> Option<Node<'_>> {
    let number = |text: Option<&str>| text?.parse::<i32>().ok().map(i64::from);
    Some(Node {
        at: I64Vec3::new(number(x)?, number(y)?, number(z)?),
        name: name?,
        param2: number(param2).unwrap_or(0) as u8,
    })
}

/// A brace, an equals sign, a quoted text with its quotes, a word, a number, or a reference like `_[12]`.
fn next_token<'a>(rest: &mut &'a str) -> Result<Option<&'a str>, SchematicError> {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || "_-.".contains(letter);
    *rest = rest.trim_start_matches(|letter: char| !is_word(letter) && !"{}=\"".contains(letter));
    let length = match rest.as_bytes() {
        [] => return Ok(None),
        [b'{' | b'}' | b'=', ..] => 1,
        [b'"', inside @ ..] => {
            let mut is_escaped = false;
            let ends = |&byte: &u8| {
                let ends = byte == b'"' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                ends
            };
            inside.iter().position(ends).ok_or(SchematicError::CutShort)? + 2
        }
        [b'_', b'[', ..] => rest.find(']').ok_or(SchematicError::CutShort)? + 1,
        _ => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
    };
    let token;
    (token, *rest) = rest.split_at(length);
    Ok(Some(token))
}
