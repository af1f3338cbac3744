//! TIFF files: GeoTIFF elevations, and plain pictures.

use std::io::{Cursor, ErrorKind};

use tiff::{
    ColorType, TiffError,
    decoder::{Decoder, DecodingResult, Limits},
    tags::Tag,
};

use super::{
    HeightMapError,
    elevations::Elevations,
    raster::{Raster, brightness},
};

/// The most that a strip, or a row of tiles, may unpack to.
const MAX_STRIP_BYTES: usize = 1 << 30;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

/// Reads the first image. It is a picture if it has 8 or 16 unsigned bits and no place on Earth.
pub fn read(bytes: &[u8]) -> Result<Raster, HeightMapError> {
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
    let mut has = |tag| tiff.image_ifd().find_entry(tag).is_some();
    let is_placed = has(Tag::ModelPixelScaleTag) || has(Tag::GeoKeyDirectoryTag) || has(Tag::GdalNodata);
    if is_unsigned && bits <= 16 && (is_colour || !is_placed) {
        let widen = if bits == 8 { 257.0 } else { 1.0 };
        for_each_row(&mut tiff, raster.size, if is_colour { 3 } else { 1 }, |row, values, channels| {
            for (out, pixel) in raster.row(row).iter_mut().zip(values.chunks_exact(channels)) {
                *out = brightness(&[0, channels / 2, channels - 1].map(|channel| (pixel[channel] * widen) as u16));
            }
        })?;
        return Ok(if bits == 8 { raster.of_eight_bits() } else { raster });
    }
    let is_number = |letter: char| !letter.is_whitespace() && letter != '\0';
    let no_data = tiff.get_tag_ascii_string(Tag::GdalNodata).ok();
    let no_data = no_data.and_then(|text| text.trim_matches(|letter| !is_number(letter)).parse().ok());
    let cell = tiff.get_tag_f64_vec(Tag::ModelPixelScaleTag).ok().and_then(|scale| scale.get(1).copied());
    let size = raster.size;
    let mut elevations = Elevations::new(raster, no_data);
    for_each_row(&mut tiff, size, 1, |_, values, _| elevations.push_row(values))?;
    elevations.finish(cell)
}

/// Gives each row's index, its values, and how many of those belong to a pixel: `wanted`, or else only the first band.
fn for_each_row(
    tiff: &mut Tiff<'_>,
    [width, height]: [usize; 2],
    wanted: usize,
    mut visit: impl FnMut(usize, &mut [f64], usize),
) -> Result<(), HeightMapError> {
    let damaged = || HeightMapError::Damaged { format: "TIFF", cause: "its strips do not fit its size".into() };
    let (tile_width, tile_height) = tiff.chunk_dimensions();
    let [tile_width, tile_height] = [tile_width as usize, tile_height as usize];
    if tile_width == 0 || tile_height == 0 {
        return Err(damaged());
    }
    let mut values = Vec::with_capacity(width * wanted);
    let mut index = 0;
    for top in (0..height).step_by(tile_height) {
        let rows = tile_height.min(height - top);
        let mut tiles = Vec::new();
        let mut held = 0;
        for left in (0..width).step_by(tile_width) {
            let mut tile = tiff.read_chunk(index)?;
            index += 1;
            held += tile.as_buffer(0).byte_len();
            if held > MAX_STRIP_BYTES {
                return Err(HeightMapError::StripTooLarge);
            }
            tiles.push((tile, tile_width.min(width - left)));
        }
        for row in 0..rows {
            values.clear();
            for (tile, columns) in &tiles {
                append_row(tile, [*columns, rows], row, wanted, &mut values);
            }
            let channels = [wanted, 1].into_iter().find(|channels| channels * width == values.len());
            visit(top + row, &mut values, channels.ok_or_else(damaged)?);
        }
    }
    Ok(())
}

fn append_row(tile: &DecodingResult, [columns, rows]: [usize; 2], row: usize, wanted: usize, out: &mut Vec<f64>) {
    macro_rules! append {
        ($samples:ident, $convert:expr) => {{
            let bands = $samples.len() / (columns * rows);
            let line = &$samples[row * columns * bands..][..columns * bands];
            let kept = if bands < wanted { 1 } else { wanted };
            if bands <= kept {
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
