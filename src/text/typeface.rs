//! Orogen's own letters, as strokes. The menus make a font of them, and signs make boxes.

use std::sync::LazyLock;

use glam::Vec2;
use rustc_hash::FxHashMap;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// The width of a stroke, in units of the grid.
pub const PEN: f32 = 1.0;
/// A unit of the grid is this much narrower than it is high.
const NARROWING: f32 = 0.8;
const BASE_LINE: f32 = 2.0;
const SMALL_HEIGHT: f32 = 4.0;
pub const CAPITAL_HEIGHT: f32 = 6.0;
/// From the middle of one letter's last stroke to that of the next one's first.
const GAP: f32 = 2.0;

/// Its x counts from the middle of its leftmost stroke, and its y up from the middle of a stroke on the base line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Glyph {
    /// A dot is a stroke whose ends are the same.
    pub strokes: Vec<[Vec2; 2]>,
}

static DRAWN: LazyLock<FxHashMap<char, Glyph>> = LazyLock::new(|| {
    let point =
        |digits: &[u8]| Vec2::new(f32::from(digits[0] - b'0') * NARROWING, f32::from(digits[1] - b'0') - BASE_LINE);
    let strokes = |word: &str| {
        let points: Vec<_> = word.as_bytes().chunks_exact(2).map(point).collect();
        (0..points.len().max(2) - 1).map(move |from| [points[from], points[(from + 1).min(points.len() - 1)]])
    };
    let mut drawn = FxHashMap::default();
    for line in include_str!("../../assets/typeface.txt").lines().filter(|line| !line.starts_with("//")) {
        let (characters, words) = line.split_once(' ').expect("a line of typeface.txt has strokes");
        let glyph = Glyph { strokes: words.split(' ').flat_map(strokes).collect() };
        drawn.extend(characters.chars().map(|character| (character, glyph.clone())));
    }
    drawn.extend([' ', '\u{a0}'].map(|space| (space, Glyph::default())));
    drawn
});

impl Glyph {
    /// The drawing of a character, if the typeface has one or can put one together.
    pub fn of(character: char) -> Option<Self> {
        if let Some(glyph) = DRAWN.get(&character) {
            return Some(glyph.clone());
        }
        let mut parts = Vec::new();
        decompose_canonical(character, |part| parts.push(part));
        let Some((&base, marks)) = parts.split_first().filter(|_| parts.len() > 1) else {
            let capital = DRAWN.get(&character.to_uppercase().next()?)?;
            return Some(capital.moved(|point| point * Vec2::new(1.0, SMALL_HEIGHT / CAPITAL_HEIGHT)));
        };
        let mut glyph = Self::of(if matches!(base, 'i' | 'і') { 'ı' } else { base })?;
        for mark in marks.iter().map(|mark| DRAWN.get(mark).filter(|_| is_combining_mark(*mark))) {
            let far = glyph.far_corner();
            let lift = |point: Vec2| if point.y > 0.0 { far.y - SMALL_HEIGHT } else { 0.0 };
            let mark = mark?.moved(|point| point + Vec2::new(far.x / 2.0 - 2.0 * NARROWING, lift(point)));
            glyph.strokes.extend(mark.strokes);
        }
        let left = glyph.strokes.as_flattened().iter().map(|point| point.x).fold(0.0, f32::min);
        Some(glyph.moved(|point| point - Vec2::X * left))
    }

    /// The strokes of a line of text, and its width. A character that the typeface lacks is a frame.
    pub fn of_line(line: &str) -> (Vec<[Vec2; 2]>, f32) {
        let (mut strokes, mut start) = (Vec::new(), 0.0);
        for character in unicode_normalization::UnicodeNormalization::nfc(line) {
            let glyph = Self::of(character).unwrap_or_else(|| DRAWN[&char::REPLACEMENT_CHARACTER].clone());
            strokes.extend(glyph.moved(|point| point + Vec2::X * start).strokes);
            start += glyph.advance();
        }
        (strokes, (start - GAP).max(0.0))
    }

    pub fn advance(&self) -> f32 {
        GAP + if self.strokes.is_empty() { 0.8 } else { self.far_corner().x }
    }

    fn far_corner(&self) -> Vec2 {
        self.strokes.as_flattened().iter().fold(Vec2::ZERO, |far, point| far.max(*point))
    }

    fn moved(&self, to: impl Fn(Vec2) -> Vec2) -> Self {
        Self { strokes: self.strokes.iter().map(|ends| ends.map(&to)).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latin_greek_and_cyrillic_have_letters_of_their_own_and_anything_else_a_frame() {
        let ascii: Vec<_> = ('!'..='~').map(|character| Glyph::of(character).unwrap()).collect();
        assert!(ascii.iter().all(|glyph| ascii.iter().filter(|other| *other == glyph).count() == 1));
        assert!("ÄéñÅçŽőůЖйёщΩάλ".chars().chain('А'..='я').chain('α'..='ω').all(|it| Glyph::of(it).is_some()));
        assert_eq!(Glyph::of_line("e\u{301}"), Glyph::of_line("é"));
        assert_eq!((Glyph::of('山'), Glyph::of_line("山").0.len()), (None, 4));
    }
}
