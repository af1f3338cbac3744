//! Orogen's typeface, as a TrueType font for egui.

use glam::Vec2;
use write_fonts::{
    FontBuilder,
    read::tables::glyf::CurvePoint,
    tables::{
        cmap::Cmap,
        glyf::{Contour, GlyfLocaBuilder, SimpleGlyph},
        head::Head,
        hhea::Hhea,
        hmtx::{Hmtx, LongMetric},
        maxp::Maxp,
    },
    types::GlyphId,
};

use crate::text::typeface::{Glyph, PEN};

/// Font units to one of the typeface's.
const UNIT: f32 = 100.0;
const EM: u16 = 1000;
/// Latin, Greek, Cyrillic and punctuation, without the marks that combine.
const RANGES: [std::ops::RangeInclusive<char>; 3] = [' '..='\u{24f}', '\u{370}'..='\u{4ff}', '\u{2010}'..='\u{20ac}'];

pub fn true_type() -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let letters = RANGES.into_iter().flatten().filter_map(|character| Some((character, Glyph::of(character)?)));
    let (characters, glyphs): (Vec<_>, Vec<_>) = letters.unzip();
    let (mut outlines, mut metrics) = (GlyfLocaBuilder::new(), Vec::new());
    // A font's first glyph stands for those that it lacks.
    for glyph in [Glyph::default()].iter().chain(&glyphs) {
        let mut outline = SimpleGlyph { contours: glyph.strokes.iter().map(contour).collect(), ..Default::default() };
        outline.recompute_bounding_box();
        metrics.push(LongMetric::new((glyph.advance() * UNIT) as u16, outline.bbox.x_min));
        outlines.add_glyph(&outline)?;
    }
    let (glyf, loca, format) = outlines.build();
    let count = metrics.len() as u16;
    let mut font = FontBuilder::new();
    font.add_table(&Head { units_per_em: EM, index_to_loc_format: format as i16, ..Default::default() })?
        .add_table(&Hhea {
            ascender: 930.into(),
            descender: (-220).into(),
            number_of_h_metrics: count,
            ..Default::default()
        })?
        .add_table(&Maxp::new(count))?
        .add_table(&Hmtx::new(metrics, Vec::new()))?
        .add_table(&Cmap::from_mappings(characters.into_iter().zip((1..).map(GlyphId::new)))?)?
        .add_table(&glyf)?
        .add_table(&loca)?;
    Ok(font.build())
}

/// The outline, clockwise, that a square pen with cut corners leaves along a stroke.
fn contour(&[from, to]: &[Vec2; 2]) -> Contour {
    const CUT: f32 = 0.55;
    let nib = [[CUT, 1.0], [1.0, CUT], [1.0, -CUT], [CUT, -1.0], [-CUT, -1.0], [-1.0, -CUT], [-1.0, CUT], [-CUT, 1.0]];
    let mut points = Vec::new();
    for corner in 0..nib.len() {
        // Each edge of the nib lies at the end of the stroke that it faces.
        let edge = [corner, (corner + 1) % nib.len()].map(|corner| Vec2::from(nib[corner]) * PEN / 2.0);
        let end = if (edge[1] - edge[0]).perp().dot(to - from) > 0.0 { to } else { from };
        points.extend(edge.map(|point| ((end + point + Vec2::new(1.0, PEN / 2.0)) * UNIT).round().as_i16vec2()));
    }
    points.dedup();
    Vec::from_iter(points.into_iter().map(|point| CurvePoint::on_curve(point.x, point.y))).into()
}
