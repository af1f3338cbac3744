//! The spaces in a model that light can enter. The two sides of a thin wall are two hollows, each with its own light.

use super::{DETAIL_EDGE, DETAIL_VOLUME, Detail, DetailVoxels, SideMask, detail_place, mask_of, side_of};
use crate::voxel::{Block, Glow, LightColour, Side};

/// Voxels that are not opaque, and that lead to the same sides of the model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hollow {
    /// Where it meets each side.
    pub mouths: [SideMask; 6],
    /// A bit for each side that it meets.
    pub sides: u8,
    /// The light of the brightest lamp in it or beside it.
    pub light: u8,
    /// That of the model's brightest lamp.
    pub colour: LightColour,
    /// Whether it is no space at all, but the lamps that lie on the model's sides. They give light and pass none on.
    pub is_lamp: bool,
}

impl Hollow {
    /// Whether light passes between it and a hollow of the model towards `side`.
    #[inline]
    pub fn meets(&self, side: Side, other: &Self) -> bool {
        let pairs = self.mouths[side as usize].iter().zip(&other.mouths[side.opposite() as usize]);
        pairs.fold(0, |any, (own, theirs)| any | own & theirs) != 0
    }
}

impl Detail {
    /// The light that gets out of it.
    pub fn glow(&self) -> Option<Glow> {
        let brightest = self.hollows.iter().filter(|hollow| hollow.light > 0).max_by_key(|hollow| hollow.light);
        brightest.map(|hollow| Glow { light: hollow.light, colour: hollow.colour })
    }
}

/// The label of an opaque voxel, and of a space that is sealed in.
pub const NO_HOLLOW: u8 = u8::MAX;

const STRIDES: [usize; 3] = [1, DETAIL_EDGE * DETAIL_EDGE, DETAIL_EDGE];

/// The hollows, largest first, and which of them each voxel is in. Spaces that meet the same sides count as one, so
/// there are at most 64.
pub fn find(voxels: &DetailVoxels, palette: &[Block]) -> (Vec<Hollow>, [u8; DETAIL_VOLUME]) {
    let lamps: Vec<_> = palette.iter().map(|&block| (block, block.kind().light)).filter(|lamp| lamp.1 > 0).collect();
    let light_of = |block: Block| lamps.iter().find(|lamp| lamp.0 == block).map_or(0, |lamp| lamp.1);
    let colour = lamps.iter().max_by_key(|lamp| lamp.1).and_then(|lamp| lamp.0.kind().light_colour).unwrap_or_default();
    // The sides that each voxel's space meets; then the size and light of the spaces with each set of sides.
    let mut sides_at = [0u8; DETAIL_VOLUME];
    let mut found = [(0, 0); 64];
    let mut seen = voxels.map(Block::is_opaque);
    let mut space = Vec::new();
    for start in 0..DETAIL_VOLUME {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        space.clear();
        space.push(start);
        let mut sides = 0;
        let mut light = light_of(voxels[start]);
        let mut done = 0;
        while let Some(&index) = space.get(done) {
            done += 1;
            for (axis, (at, stride)) in detail_place(index).into_iter().zip(STRIDES).enumerate() {
                let ways = [(at + 1 == DETAIL_EDGE, index + stride), (at == 0, index.wrapping_sub(stride))];
                for (way, (leaves, next)) in ways.into_iter().enumerate() {
                    if leaves {
                        sides |= 1 << (axis * 2 + way);
                        continue;
                    }
                    light = light.max(light_of(voxels[next]));
                    if !std::mem::replace(&mut seen[next], true) {
                        space.push(next);
                    }
                }
            }
        }
        space.iter().for_each(|&index| sides_at[index] = sides);
        let (size, brightest) = found[usize::from(sides)];
        found[usize::from(sides)] = (size + space.len(), brightest.max(light));
    }

    let mut sets: Vec<_> = (1..64u8).filter(|&sides| found[usize::from(sides)].0 > 0).collect();
    sets.sort_by_key(|&sides| std::cmp::Reverse(found[usize::from(sides)].0));
    let mut label_of = [NO_HOLLOW; 64];
    let mut hollows = Vec::new();
    for sides in sets {
        label_of[usize::from(sides)] = hollows.len() as u8;
        let rows = sides_at.as_chunks::<DETAIL_EDGE>().0;
        let mask = std::array::from_fn(|row| (0..16).fold(0, |bits, x| bits | u16::from(rows[row][x] == sides) << x));
        let mouths = Side::ALL.map(|side| side_of(&mask, side));
        hollows.push(Hollow { mouths, sides, light: found[usize::from(sides)].1, colour, is_lamp: false });
    }
    if let Some(light) = lamps.iter().map(|lamp| lamp.1).max() {
        let mask = mask_of(voxels, |block| light_of(block) > 0);
        let mouths = Side::ALL.map(|side| side_of(&mask, side));
        let sides = (0..6).map(|side| u8::from(mouths[side] != [0; DETAIL_EDGE]) << side).sum();
        hollows.extend((sides != 0).then_some(Hollow { mouths, sides, light, colour, is_lamp: true }));
    }
    (hollows, sides_at.map(|sides| label_of[usize::from(sides)]))
}
