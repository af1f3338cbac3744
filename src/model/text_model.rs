//! Models written as text, a letter to a block. `docs/structures.md` has the format.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::blueprint::{Blueprint, BlueprintTooLarge, Joint};
use crate::voxel::{BlockError, BlockSet, Side, facing_name};

const FIRST_LINE: &str = "orogen model";
const VERSION: &str = "1";

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {fault}")]
pub struct TextModelError {
    line: usize,
    fault: TextFault,
}

#[derive(Debug, thiserror::Error)]
enum TextFault {
    #[error("this Orogen reads files that start with `{FIRST_LINE} {VERSION}`; update it")]
    Version,
    #[error("write `ground N`, a letter's meaning like `p = planks`, or `layers`")]
    UnknownLine,
    #[error("`ground` needs the number of layers that lie under the ground, from 0 to 256")]
    Ground,
    #[error("`ground` puts {ground} layers under the ground, but it has only {layers}")]
    TooDeep { ground: i64, layers: i64 },
    #[error("`{0}` has a meaning already; use another letter")]
    Repeated(char),
    #[error("after @ write north, east, south or west, and then the pool to draw from, if any")]
    Joint,
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error("`{0}` has no meaning; give it one above `layers`, like `{0} = planks`")]
    UnknownLetter(char),
    #[error("each layer's rows must be {0} letters long, as the first is")]
    Width(usize),
    #[error("this paragraph must have {rows} lines, each with a row of the same {layers} layers")]
    Ragged { rows: usize, layers: usize },
    #[error("it has no blocks; draw them after a line that says `layers`")]
    Empty,
    #[error(transparent)]
    TooLarge(#[from] BlueprintTooLarge),
}

/// What a letter stands for: an index into the palette, and perhaps a joint's direction and pool.
type Meaning<'a> = (u16, Option<(Side, &'a str)>);

/// Whether a file that starts with these bytes is a text model, in any encoding.
pub fn is_text_model(head: &[u8]) -> bool {
    let letters = |line: &[u8]| {
        line.iter().filter(|byte| byte.is_ascii_graphic()).map(u8::to_ascii_lowercase).collect::<Vec<_>>()
    };
    let first = head
        .split(|byte| b"\r\n".contains(byte))
        .map(letters)
        .find(|line| !line.is_empty() && !line.starts_with(b"//"));
    first.is_some_and(|line| line.starts_with(&letters(FIRST_LINE.as_bytes())))
}

pub fn read(text: &str, blocks: &BlockSet) -> Result<Blueprint, TextModelError> {
    let mut line = 1;
    parse(text, blocks, &mut line).map_err(|fault| TextModelError { line, fault })
}

fn parse(text: &str, blocks: &BlockSet, line: &mut usize) -> Result<Blueprint, TextFault> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, text)| !text.starts_with("// "));
    if lines.find(|line| !line.1.is_empty()).and_then(|first| first.1.split_whitespace().nth(2)) != Some(VERSION) {
        return Err(TextFault::Version);
    }
    let mut palette = vec![String::new(), "air".into()];
    let mut ground = 0;
    let mut letters = FxHashMap::<char, Meaning<'_>>::from_iter([('_', (Blueprint::KEEP, None)), ('.', (1, None))]);
    for (number, text) in lines.by_ref().take_while(|line| !line.1.eq_ignore_ascii_case("layers")) {
        *line = number;
        let mut signs = text.chars();
        let Some(letter) = signs.next() else { continue };
        if let Some(meaning) = signs.as_str().trim_start().strip_prefix('=') {
            let (name, joint) = meaning.split_once('@').map_or((meaning, None), |(name, joint)| (name, Some(joint)));
            let index = if name.trim() == "_" {
                Blueprint::KEEP
            } else {
                palette.push(blocks.named(name)?.name().into());
                palette.len() as u16 - 1
            };
            if letters.insert(letter, (index, joint.map(parse_joint).transpose()?)).is_some() {
                return Err(TextFault::Repeated(letter));
            }
        } else {
            let layers = text.strip_prefix("ground").ok_or(TextFault::UnknownLine)?;
            ground = layers.trim().parse().ok().filter(|layers| (0..=256).contains(layers)).ok_or(TextFault::Ground)?;
        }
    }
    let drawn: Vec<_> = lines.collect();
    let paragraphs: Vec<_> = drawn.split(|line| line.1.is_empty()).filter(|lines| !lines.is_empty()).collect();
    let first = paragraphs.first().ok_or(TextFault::Empty)?;
    let width = first[0].1.chars().take_while(|sign| !sign.is_whitespace()).count();
    let rows = first.len();
    let layers_in = |lines: &[(usize, &str)]| lines[0].1.split_whitespace().count();
    let size = I64Vec3::new(width as i64, paragraphs.iter().map(|it| layers_in(it) as i64).sum(), rows as i64);
    Blueprint::check_size(size)?;
    if ground > size.y {
        return Err(TextFault::TooDeep { ground, layers: size.y });
    }
    let cells = vec![Blueprint::KEEP; size.element_product() as usize];
    let mut blueprint = Blueprint { size, palette, cells, ground, joints: Vec::new() };
    let mut below = 0;
    for paragraph in paragraphs {
        let layers = layers_in(paragraph);
        for (z, &(number, text)) in paragraph.iter().enumerate() {
            *line = number;
            if paragraph.len() != rows || text.split_whitespace().count() != layers {
                return Err(TextFault::Ragged { rows, layers });
            }
            for (y, row) in (below..).zip(text.split_whitespace()) {
                if row.chars().count() != width {
                    return Err(TextFault::Width(width));
                }
                for (x, letter) in (0..).zip(row.chars()) {
                    let (cell, joint) = *letters.get(&letter).ok_or(TextFault::UnknownLetter(letter))?;
                    let at = I64Vec3::new(x, y, z as i64);
                    let index = blueprint.index_of(I64Vec3::new(x, y, z as i64));
                    blueprint.cells[index] = cell;
                    blueprint.joints.extend(joint.map(|(facing, pool)| Joint { at, facing, pool: pool.into() }));
                }
            }
        }
        below += layers as i64;
    }
    Ok(blueprint)
}

fn parse_joint(text: &str) -> Result<(Side, &str), TextFault> {
    let (way, pool) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    let side = Side::LEVEL.into_iter().find(|&side| facing_name(side).eq_ignore_ascii_case(way));
    Ok((side.ok_or(TextFault::Joint)?, pool.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const HUT: &str = "orogen model 1\n// A note\nground 1\np = planks\n> = gravel @east lanes\nlayers\npp> p._\nppp p.p\n\n___\nppp\n";

    #[test]
    fn layers_stand_side_by_side_and_go_on_in_the_next_paragraph() {
        let hut = read(&HUT.replace('\n', "\r\n"), BlockSet::built_in()).unwrap();
        let name = |x, y, z| hut.palette[usize::from(hut.cells[hut.index_of(I64Vec3::new(x, y, z))])].as_str();
        assert_eq!((hut.size, hut.ground), (I64Vec3::new(3, 3, 2), 1));
        assert_eq!([name(2, 0, 0), name(1, 1, 0), name(2, 1, 0), name(0, 2, 1)], ["gravel", "air", "", "planks"]);
        assert_eq!(hut.joints, [Joint { at: I64Vec3::new(2, 0, 0), facing: Side::East, pool: "lanes".into() }]);
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (right, wrong, message) in [
            ("model 1", "model 2", "line 1: this Orogen reads"),
            ("= planks", "= plank", "line 4: unknown block `plank`; did you mean `planks`?"),
            ("@east", "@up", "line 5: after @"),
            ("ppp p.p", "ppp p.q", "line 8: `q` has no meaning"),
            ("ppp p.p", "ppp p.", "line 8: each layer's rows must be 3"),
            ("___\n", "", "line 10: this paragraph must have 2 lines"),
            ("ground 1", "ground -1", "line 3: `ground` needs"),
            ("> = gravel @east lanes", "> = gravel\nground 4", "line 6: `ground` puts 4 layers"),
        ] {
            let error = read(&HUT.replace(right, wrong), BlockSet::built_in()).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }

    #[test]
    fn no_damage_makes_it_panic() {
        let mut random = fastrand::Rng::with_seed(1);
        let refused = (0..5000).filter(|_| {
            let mut signs: Vec<_> = HUT.chars().collect();
            for _ in 0..3 {
                let at = random.usize(..signs.len());
                signs[at] = random.choice([' ', '\n', '=', '@', 'p', '_', 'é', '9']).unwrap();
            }
            read(&signs.into_iter().collect::<String>(), BlockSet::built_in()).is_err()
        });
        assert!((1000..5000).contains(&refused.count()));
    }
}
