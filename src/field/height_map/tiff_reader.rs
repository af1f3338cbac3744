//! TIFF files: GeoTIFF elevations, and plain pictures.

use std::{
    io::{Cursor, ErrorKind},
    ops::Range,
};

use tiff::{
    ColorType, TiffError,
    decoder::{ChunkType, Decoder, DecodingResult, Limits},
    tags::Tag,
};

use super::{
    Encoding, Evidence, HeightMapError,
    elevations::Elevations,
    packed_colours::{self, Signs},
    raster::{Raster, brightness, cell_in_metres},
    tiff_mask::Mask,
};

/// The most that a strip, or a row of tiles, may unpack to.
const MAX_STRIP_BYTES: usize = 1 << 30;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

/// Reads the first image. It is a picture if it has 8 or 16 unsigned bits and no place on Earth.
pub fn read(bytes: &[u8], encoding: Encoding) -> Result<Raster, HeightMapError> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_STRIP_BYTES;
    limits.intermediate_buffer_size = MAX_STRIP_BYTES;
    let mut tiff = Decoder::new(Cursor::new(bytes))?.with_limits(limits);
    let (width, height) = tiff.dimensions()?;
    let mut raster = Raster::black(width.into(), height.into())?;
    let (bits, is_colour) = match tiff.colortype()? {
        ColorType::Gray(bits @ (8 | 16 | 32 | 64)) => (bits, false),
        ColorType::Multiband { bit_depth: bits @ (8 | 16 | 32 | 64), .. } => (bits, false),
        ColorType::RGB(bits @ (8 | 16 | 32)) | ColorType::RGBA(bits @ (8 | 16 | 32)) => (bits, true),
        other => return Err(HeightMapError::UnsupportedTiff(format!("its pixels are {other:?}"))),
    };
    let is_unsigned = tiff.find_tag_unsigned_vec::<u16>(Tag::SampleFormat)?.is_none_or(|all| all.first() == Some(&1));
    let placing = [Tag::ModelPixelScaleTag, Tag::ModelTransformationTag, Tag::GeoKeyDirectoryTag, Tag::GdalNodata];
    let is_placed = placing.into_iter().any(|tag| tiff.image_ifd().find_entry(tag).is_some());
    let may_be_packed = is_colour && bits == 8;
    let is_packed = may_be_packed && packed_colours::is_packed(encoding);
    let is_picture = is_unsigned && bits <= 16 && (is_colour || !is_placed);
    if !(encoding.is_usual() || is_packed || encoding == Encoding::Masked && !is_picture) {
        return Err(HeightMapError::Lacks(encoding));
    } else if is_picture && !is_packed {
        let widen = if bits == 8 { 257.0 } else { 1.0 };
        let mut signs = Signs::new();
        for_each_row(&mut tiff, raster.size, if is_colour { 3 } else { 1 }, 0.0, |row, values, channels| {
            if may_be_packed && channels == 3 && row.is_multiple_of(16) {
                signs.add_row(&values.iter().map(|&value| value as u8).collect::<Vec<_>>(), channels);
            }
            for (out, pixel) in raster.row(row).iter_mut().zip(values.chunks_exact(channels)) {
                *out = brightness(&[0, channels / 2, channels - 1].map(|channel| (pixel[channel] * widen) as u16));
            }
        })?;
        raster.evidence = signs.encoding().map_or(Evidence::None, Evidence::Likelier);
        return Ok(if bits == 8 { raster.of_eight_bits() } else { raster });
    }
    let is_number = |letter: char| !letter.is_whitespace() && letter != '\0';
    let no_data = tiff.get_tag_ascii_string(Tag::GdalNodata).ok();
    let no_data: Option<f64> = no_data.and_then(|text| text.trim_matches(|letter| !is_number(letter)).parse().ok());
    let mut number = |tag, index: usize| tiff.get_tag_f64_vec(tag).ok()?.get(index).copied();
    // How far south of a row the next one lies.
    let step = number(Tag::ModelPixelScaleTag, 1).or_else(|| number(Tag::ModelTransformationTag, 5).map(|it| -it));
    let across = number(Tag::ModelPixelScaleTag, 0).or_else(|| number(Tag::ModelTransformationTag, 0));
    let first_row = number(Tag::ModelTiepointTag, 4).or_else(|| number(Tag::ModelTransformationTag, 7));
    let cell = step.and_then(|step| {
        let middle = first_row.map(|first| first - step * f64::from(height) / 2.0);
        cell_in_metres([across.unwrap_or(step), step], middle)
    });
    // `tiff` inverts what is to be shown with 0 as white. An elevation is the number in the file, however it is shown.
    let is_inverted = is_placed && tiff.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation)? == Some(0);
    let white = if is_unsigned { (u64::MAX >> (64 - bits)) as f64 } else { 1.0 };
    let size = raster.size;
    let blank = no_data.unwrap_or(0.0);
    let mut elevations = Elevations::new(raster, no_data);
    let extras = tiff.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples).ok().flatten();
    let has_alpha = !is_colour && matches!(extras.as_deref(), Some([1 | 2]));
    let mask = Mask::of(bytes, (width, height));
    let mut has_masked_cells = false;
    let wanted = if is_packed { 3 } else { 1 + usize::from(has_alpha) };
    for_each_row(&mut tiff, size, wanted, if is_inverted { white - blank } else { blank }, |row, values, channels| {
        for column in (0..size[0]).take_while(|_| channels > 1 || is_inverted || mask.is_some()) {
            let pixel = &values[column * channels..][..channels];
            let value = match *pixel {
                [red, green, blue] => packed_colours::elevation(encoding, &[red, green, blue].map(|it| it as u8)),
                _ if is_inverted => white - pixel[0],
                _ => pixel[0],
            };
            let is_masked = matches!(pixel, [_, 0.0]) || mask.as_ref().is_some_and(|mask| !mask.has_data(column, row));
            has_masked_cells |= is_masked && !value.is_nan() && Some(value) != no_data;
            values[column] = if is_masked && !encoding.is_usual() { f64::NAN } else { value };
        }
        elevations.push_row(&mut values[..size[0]]);
    })?;
    let mut raster = elevations.finish(cell)?;
    if has_masked_cells {
        raster.evidence = Evidence::Likelier(Encoding::Masked);
    }
    if step.is_some_and(|step| step < 0.0) {
        raster.samples.reverse();
        raster.samples.chunks_exact_mut(size[0]).for_each(<[u16]>::reverse);
    }
    Ok(raster)
}

/// Gives each row's index, its values, and how many of those belong to a pixel: `wanted`, or else only the first band.
/// A strip or tile that a sparse file leaves out is all `blank`.
fn for_each_row(
    tiff: &mut Tiff<'_>,
    [width, height]: [usize; 2],
    wanted: usize,
    blank: f64,
    mut visit: impl FnMut(usize, &mut [f64], usize),
) -> Result<(), HeightMapError> {
    let (tile_width, tile_height) = tiff.chunk_dimensions();
    let [tile_width, tile_height] = [tile_width as usize, tile_height as usize];
    if tile_width == 0 || tile_height == 0 {
        return Err(HeightMapError::Damaged { format: "TIFF", cause: "its strips do not fit its size".into() });
    }
    let colour = tiff.colortype()?;
    let is_planar = tiff.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    let bands = if is_planar { 1 } else { usize::from(colour.num_samples()) };
    let channels = if bands < wanted { 1 } else { wanted };
    // A tile is read with its padding, and so in one go. Row by row, `tiff` reports some whole LZW tiles as cut short.
    let line = tile_width * bands;
    let line_bytes = line * usize::from(colour.bit_depth() / 8);
    let is_tiled = tiff.get_chunk_type() == ChunkType::Tile;
    let offsets = tiff.get_tag_u64_vec(if is_tiled { Tag::TileOffsets } else { Tag::StripOffsets })?;
    let mut values = Vec::with_capacity(width * channels);
    let mut index = 0;
    for top in (0..height).step_by(tile_height) {
        let mut tiles = Vec::new();
        let mut held = 0;
        for left in (0..width).step_by(tile_width) {
            let mut tile = (offsets.get(index) != Some(&0)).then(|| DecodingResult::U8(Vec::new()));
            if let Some(tile) = &mut tile {
                tiff.read_chunk_to_buffer(tile, index as u32, line_bytes)?;
                held += tile.as_buffer(0).byte_len();
            }
            if held > MAX_STRIP_BYTES {
                return Err(HeightMapError::StripTooLarge);
            }
            index += 1;
            tiles.push((tile, tile_width.min(width - left)));
        }
        for row in 0..tile_height.min(height - top) {
            values.clear();
            for (tile, columns) in &tiles {
                let start = row * line;
                match tile {
                    Some(tile) => append_row(tile, start..start + columns * bands, bands, channels, &mut values),
                    None => values.resize(values.len() + columns * channels, blank),
                }
            }
            visit(top + row, &mut values, channels);
        }
    }
    Ok(())
}

/// Appends the first `kept` of each pixel's `bands`, from the samples in `row`.
fn append_row(tile: &DecodingResult, row: Range<usize>, bands: usize, kept: usize, out: &mut Vec<f64>) {
    macro_rules! append {
        ($samples:ident, $convert:expr) => {{
            let line = &$samples[row];
            if bands == kept {
                out.extend(line.iter().map($convert));
            } else {
                out.extend(line.chunks_exact(bands).flat_map(|pixel| &pixel[..kept]).map($convert));
            }
        }};
    }
    match tile {
        DecodingResult::U8(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::U16(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::U32(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::U64(samples) => append!(samples, |&sample| sample as f64),
        DecodingResult::I8(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::I16(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::I32(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::I64(samples) => append!(samples, |&sample| sample as f64),
        DecodingResult::F16(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::F32(samples) => append!(samples, |&sample| f64::from(sample)),
        DecodingResult::F64(samples) => append!(samples, |&sample| sample),
    }
}

impl From<TiffError> for HeightMapError {
    fn from(error: TiffError) -> Self {
        let damaged = |cause: String| Self::Damaged { format: "TIFF", cause: format!("{cause:.200}") };
        match error {
            TiffError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Self::Truncated("TIFF"),
            TiffError::UnsupportedError(cause) => Self::UnsupportedTiff(format!("{:.200}", cause.to_string())),
            TiffError::LimitsExceeded => Self::StripTooLarge,
            TiffError::FormatError(cause) => damaged(cause.to_string()),
            other => damaged(other.to_string()),
        }
    }
}
