//! Fitting any number of colours into the 255 that a file has room for.

use std::collections::BTreeMap;

use glam::DVec3;

pub const ROOM: usize = 255;

type Counted = ([u8; 3], u64);

/// The colours themselves if they fit. If not, the means of groups of like colours, weighted by their counts.
pub fn choose(colours: &BTreeMap<[u8; 3], u64>) -> Vec<[u8; 3]> {
    if colours.len() <= ROOM {
        return colours.keys().copied().collect();
    }
    // Heckbert's median cut (1982), but cutting the group of the largest squared error, at its mean.
    let mut groups = vec![ColourGroup::new(colours.iter().map(|(colour, count)| (*colour, *count)).collect())];
    while groups.len() < ROOM {
        groups.sort_by(|a, b| a.error.max_element().total_cmp(&b.error.max_element()));
        let Some(ColourGroup { members, mean, error }) = groups.pop() else { break };
        let channel = error.max_position();
        let (low, high) = members.into_iter().partition(|(colour, _)| f64::from(colour[channel]) <= mean[channel]);
        groups.extend([low, high].map(ColourGroup::new));
    }
    groups.iter().map(|group| group.mean.round().as_u8vec3().into()).collect()
}

/// The index of the entry that is most like `colour`.
pub fn nearest(palette: &[[u8; 3]], colour: [u8; 3]) -> usize {
    let distance =
        |entry: [u8; 3]| (0..3).map(|channel| u32::from(entry[channel].abs_diff(colour[channel])).pow(2)).sum::<u32>();
    (0..palette.len()).min_by_key(|&index| distance(palette[index])).unwrap_or(0)
}

struct ColourGroup {
    members: Vec<Counted>,
    mean: DVec3,
    error: DVec3,
}

impl ColourGroup {
    fn new(members: Vec<Counted>) -> Self {
        let weighted = || members.iter().map(|(colour, count)| (DVec3::from(colour.map(f64::from)), *count as f64));
        let total: f64 = weighted().map(|(_, count)| count).sum();
        let mean = weighted().map(|(colour, count)| colour * count).sum::<DVec3>() / total;
        let error = weighted().map(|(colour, count)| (colour - mean) * (colour - mean) * count).sum();
        Self { members, mean, error }
    }
}
