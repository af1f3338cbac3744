//! A ready recipe for a file of elevations.

use std::sync::Arc;

use super::{Attachment, Reading, Recipe, RecipeError, built_in::with_parts};
use crate::{field::HeightMap, pack::Content};

/// The heat at the level of the real sea, and what is lost for each 1,000 metres above it. That puts conifers above
/// 1,750 metres and the last trees near 3,000, as in the middle latitudes.
const HEAT_AT_SEA: f64 = 0.26;
const COOLING: f64 = 0.33;
/// A stream begins where a square this many metres wide drains.
const CATCHMENT: f64 = 900.0;
/// A sea around land that lies inland stands this many metres under its lowest point, and is the second deep.
const SEA_AROUND: [f64; 2] = [10.0, 60.0];

#[derive(Debug, thiserror::Error)]
pub enum RealLandError {
    #[error(
        "it is a picture, which does not say how high its land is; use a GeoTIFF or an .asc file, or add it to \
         a recipe as a field of `kind: Image`"
    )]
    NoScale,
    #[error("it does not say how wide its pixels are; give that in metres, like --pixel 30")]
    NoWidth,
    #[error("its land does not fit a world at this scale; choose more metres to a block\n{0}")]
    Unusable(#[from] RecipeError),
}

/// How a file of elevations becomes a world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RealLand {
    pub metres_per_block: f64,
    /// Whether a sea lies around it. Otherwise the world ends at its edges.
    pub has_sea_around: bool,
    /// The width of a pixel in metres, in place of what the file says.
    pub pixel: Option<f64>,
}

impl Default for RealLand {
    fn default() -> Self {
        Self { metres_per_block: 1.0, has_sea_around: false, pixel: None }
    }
}

impl RealLand {
    /// The width, length and relief of a file's land in metres, if it says.
    pub fn size_of(file: &Attachment) -> Option<[f64; 3]> {
        let map = file.evident_map()?;
        size_with(&map, map.survey()?.cell?)
    }

    /// A recipe in which y is the elevation, and the first cell's corner is at the origin.
    pub fn recipe(self, file: Arc<Attachment>) -> Result<Reading, RealLandError> {
        let map = file.evident_map().ok_or(RealLandError::NoScale)?;
        let survey = map.survey().ok_or(RealLandError::NoScale)?;
        let cell @ [cell_width, cell_length] =
            self.pixel.map(|width| [width; 2]).or(survey.cell).ok_or(RealLandError::NoWidth)?;
        let [width, length, relief] = size_with(&map, cell).ok_or(RealLandError::NoScale)?;
        let blocks = |metres: f64| metres / self.metres_per_block;
        let meets_the_sea = survey.lowest <= 0.0;
        let sea = if meets_the_sea { 0.0 } else { survey.lowest - SEA_AROUND[0] };
        let has_sea = meets_the_sea || self.has_sea_around;
        let last = |metres: f64| blocks(metres).floor().max(1.0) - 1.0;
        let sea_bed = (sea - SEA_AROUND[1]).min(survey.lowest) - survey.lowest;
        let values = [
            ("name", format!("{:?}", file.name())),
            ("encoding", format!("{:?}", file.evident_encoding())),
            ("sea_level", if has_sea { blocks(sea).floor().to_string() } else { "None".into() }),
            ("ground", blocks(survey.lowest).to_string()),
            ("relief", blocks(relief).to_string()),
            ("frequency", blocks(cell_length).recip().to_string()),
            ("elongation", (cell_width / cell_length).to_string()),
            ("heat", format!("{:.3}", HEAT_AT_SEA - if has_sea { COOLING * sea / 1000.0 } else { 0.0 })),
            ("cooling", (COOLING * self.metres_per_block).min(100.0).to_string()),
            ("catchment", blocks(CATCHMENT).clamp(8.0, 65_536.0).round().to_string()),
            ("shore", (blocks(sea).floor() + 1.3).to_string()),
            ("sea_bed", (sea_bed / relief.max(1e-3)).max(-16.0).to_string()),
            ("outside", if self.has_sea_around { "-2" } else { "None" }.into()),
            (
                "bounds",
                match self.has_sea_around {
                    true => "()".into(),
                    false => format!("(x: (0, {}), z: (0, {}))", last(width), last(length)),
                },
            ),
        ];
        // The name goes in last, so that nothing in it is taken for a blank.
        let fill = |text: String, (blank, value): &(&str, String)| text.replace(&format!("<{blank}>"), value);
        let text = values.iter().rev().fold(with_parts("real-land.template"), fill);
        let mut holder = Recipe::default();
        holder.add_image_layer(file, [0.0; 2]);
        Ok(Reading::with_files(&text, "the new recipe", &holder, Content::built_in())?)
    }
}

fn size_with(map: &HeightMap, [width, length]: [f64; 2]) -> Option<[f64; 3]> {
    let [columns, rows] = map.size().map(|count| count as f64);
    map.survey().map(|survey| [columns * width, rows * length, survey.highest - survey.lowest])
}
