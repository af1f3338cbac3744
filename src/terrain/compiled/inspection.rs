//! Ways to generate a land for the lab to look at, and never to keep.

/// What a generator shows in place of the finished land.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inspection {
    pub is_before_erosion: bool,
    /// It takes the place of the biomes' colours.
    pub overlay: Option<Overlay>,
}

/// A value from 0 to 1 at each place.
#[derive(Clone, Debug, PartialEq)]
pub enum Overlay {
    /// A field after a curve.
    Field {
        name: String,
        curve: Vec<(f64, f64)>,
        /// Whether it is read where the ground's height is, which erosion's warp has moved.
        shapes_height: bool,
    },
    /// 1 where the surface rule of that index, among those that are on, gives the soil.
    Rule(usize),
}

impl Overlay {
    /// Dark blue for 0, green for a half, and bright yellow for 1.
    pub fn colour(value: u8) -> [u8; 3] {
        const STOPS: [[u16; 3]; 3] = [[38, 44, 110], [44, 160, 140], [255, 226, 64]];
        let [from, to] = [0, 1].map(|next| STOPS[usize::from(value / 128) + next]);
        let share = u16::from(value % 128);
        [0, 1, 2].map(|channel| ((from[channel] * (127 - share) + to[channel] * share) / 127) as u8)
    }
}
