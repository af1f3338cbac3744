//! PNG files of any depth and colour type.

use std::io::{Cursor, ErrorKind};

use png::{BitDepth, ColorType, Decoder, DecodingError, Reader, Transformations};

use super::{
    Encoding, Evidence, HeightMapError, ScaleNote,
    elevations::Elevations,
    packed_colours::{self, Signs},
    raster::{Raster, brightness, widened},
};
use crate::simd::simd;

/// The first column and row of each pass of an interlaced file, and its steps across and down.
const ADAM7: [[usize; 4]; 7] =
    [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

/// About this many rows are searched for the signs of packed elevations.
const JUDGED_ROWS: usize = 64;

/// Only one row is held at a time, besides the result.
pub fn read(bytes: &[u8], encoding: Encoding) -> Result<Raster, HeightMapError> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(explain)?;
    let passes = if header.interlaced { &ADAM7[..] } else { &[[0, 0, 1, 1]] };
    let mut raster = Raster::black(header.width.into(), header.height.into())?;
    let [width, height] = raster.size;
    let mut reader = decoder.read_info().map_err(explain)?;
    // The `png` crate would panic at this.
    if reader.info().color_type == ColorType::Indexed
        && reader.info().palette.as_ref().is_some_and(|it| it.len() % 3 != 0)
    {
        return Err(HeightMapError::Damaged { format: "PNG", cause: "its palette ends within a colour".into() });
    }
    let (colour, depth) = reader.output_color_type();
    let is_wide = depth == BitDepth::Sixteen;
    let may_be_packed = !is_wide && colour.samples() >= 3;
    if may_be_packed && packed_colours::is_packed(encoding) {
        return read_packed(&mut reader, raster, encoding);
    } else if !encoding.is_usual() {
        return Err(HeightMapError::Lacks(encoding));
    }
    let mut signs = Signs::new();
    let mut greys = vec![0; width];
    for &[left, top, across, down] in passes.iter().filter(|pass| pass[0] < width) {
        for row in (top..height).step_by(down) {
            let pixels = reader.next_row().map_err(explain)?.ok_or(HeightMapError::Truncated("PNG"))?;
            if may_be_packed && across == 1 && (row / down).is_multiple_of(height.div_ceil(JUDGED_ROWS)) {
                signs.add_row(pixels.data(), colour.samples());
            }
            if across == 1 {
                to_grey(pixels.data(), colour.samples(), is_wide, raster.row(row));
            } else {
                to_grey(pixels.data(), colour.samples(), is_wide, &mut greys);
                raster.row(row)[left..].iter_mut().step_by(across).zip(&greys).for_each(|(out, grey)| *out = *grey);
            }
        }
    }
    reader.finish().map_err(explain)?;
    raster.survey = note_in(bytes).filter(|note| note.size.map(|it| it as usize) == raster.size).map(ScaleNote::survey);
    raster.evidence = signs.encoding().map_or(Evidence::None, Evidence::Likelier);
    Ok(if is_wide { raster } else { raster.of_eight_bits() })
}

fn read_packed(
    reader: &mut Reader<Cursor<&[u8]>>,
    raster: Raster,
    encoding: Encoding,
) -> Result<Raster, HeightMapError> {
    let mut pixels = bytemuck::try_zeroed_vec(reader.output_buffer_size().ok_or(HeightMapError::NoMemory)?)
        .map_err(|()| HeightMapError::NoMemory)?;
    let frame = reader.next_frame(&mut pixels).map_err(explain)?;
    if [frame.width, frame.height].map(|count| count as usize) != raster.size {
        return Err(HeightMapError::Lacks(encoding));
    }
    let mut elevations = Elevations::new(raster, None);
    for row in pixels.chunks_exact(frame.line_size) {
        let values = row.chunks_exact(frame.color_type.samples()).map(|it| packed_colours::elevation(encoding, it));
        elevations.push_row(&mut values.collect::<Vec<_>>());
    }
    elevations.finish(None)
}

/// The note is read apart from the pixels, so that a damaged text chunk costs only the scale.
fn note_in(bytes: &[u8]) -> Option<ScaleNote> {
    let reader = Decoder::new(Cursor::new(bytes)).read_info().ok()?;
    reader.info().uncompressed_latin1_text.iter().find_map(|chunk| ScaleNote::parse(&chunk.text))
}

fn explain(error: DecodingError) -> HeightMapError {
    match error {
        DecodingError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => HeightMapError::Truncated("PNG"),
        other => HeightMapError::Damaged { format: "PNG", cause: other.to_string().trim_end_matches('.').into() },
    }
}

simd! {
    fn to_grey(pixels: &[u8], channels: usize, is_wide: bool, out: &mut [u16]) {
        match channels {
            1 => convert::<1>(pixels, is_wide, out),
            2 => convert::<2>(pixels, is_wide, out),
            3 => convert::<3>(pixels, is_wide, out),
            _ => convert::<4>(pixels, is_wide, out),
        }
    }
}

#[inline(always)]
fn convert<const CHANNELS: usize>(pixels: &[u8], is_wide: bool, out: &mut [u16]) {
    if is_wide {
        for (out, pixel) in out.iter_mut().zip(pixels.as_chunks::<2>().0.as_chunks::<CHANNELS>().0) {
            *out = brightness(&pixel.map(u16::from_be_bytes));
        }
    } else {
        for (out, pixel) in out.iter_mut().zip(pixels.as_chunks::<CHANNELS>().0) {
            *out = brightness(&pixel.map(widened));
        }
    }
}
