use std::io::Cursor;

use fastrand::Rng;
use png::{BitDepth, ColorType};
use tiff::{
    encoder::{
        Compression, DeflateLevel, TiffEncoder, TiffValue, colortype,
        compression::{CompressionAlgorithm, Lzw},
    },
    tags::Tag,
};

use super::*;

fn png_with(size: [u32; 2], bytes: &[u8], prepare: impl FnOnce(&mut png::Encoder<'_, &mut Vec<u8>>)) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size[0], size[1]);
    prepare(&mut encoder);
    encoder.write_header().unwrap().write_image_data(bytes).unwrap();
    file
}

pub(super) fn png(size: [u32; 2], colour: ColorType, depth: BitDepth, bytes: &[u8]) -> Vec<u8> {
    png_with(size, bytes, |encoder| {
        encoder.set_color(colour);
        encoder.set_depth(depth);
    })
}

/// An 8-bit PNG file.
pub fn grey_png(size: [u32; 2], pixels: &[u8]) -> Vec<u8> {
    png(size, ColorType::Grayscale, BitDepth::Eight, pixels)
}

/// An 8-bit grey PNG file with any header and any rows.
fn png_by_hand(size: [u32; 2], is_interlaced: bool, rows: &[u8]) -> Vec<u8> {
    let header = [&size[0].to_be_bytes()[..], &size[1].to_be_bytes(), &[8, 0, 0, 0, is_interlaced.into()]].concat();
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in
        [(b"IHDR", header), (b"IDAT", miniz_oxide::deflate::compress_to_vec_zlib(rows, 1)), (b"IEND", vec![])]
    {
        let body = [&kind[..], &data].concat();
        file.extend([&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat());
    }
    file
}

/// With `no_data`, it is a GeoTIFF.
fn tiff<C: colortype::ColorType>(
    width: u32,
    samples: &[C::Inner],
    packing: Compression,
    no_data: Option<&str>,
) -> Vec<u8>
where
    [C::Inner]: TiffValue,
{
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(packing);
    let height = (samples.len() / C::BITS_PER_SAMPLE.len()) as u32 / width;
    let mut image = encoder.new_image::<C>(width, height).unwrap();
    image.rows_per_strip(2).unwrap();
    if let Some(no_data) = no_data {
        image.encoder().write_tag(Tag::GdalNodata, no_data).unwrap();
        image.encoder().write_tag(Tag::ModelPixelScaleTag, &[30.0, 30.0, 0.0][..]).unwrap();
    }
    image.write_data(samples).unwrap();
    file.into_inner()
}

/// A big-endian TIFF of signed 16-bit samples, in LZW tiles of 16². Its no-data value is -99, and a tile that holds
/// nothing else is left out.
fn tiled_tiff([width, height]: [u32; 2], sample: impl Fn(u32, u32) -> i16) -> Vec<u8> {
    let across = width.div_ceil(16);
    let count = across * height.div_ceil(16);
    let mut tiles = Vec::new();
    let mut offsets = Vec::new();
    let mut lengths = Vec::new();
    for tile in 0..count {
        let samples: Vec<_> =
            (0..256).map(|at| sample(tile % across * 16 + at % 16, tile / across * 16 + at / 16)).collect();
        let start = tiles.len();
        if samples == [-99; 256] {
            offsets.push(0);
        } else {
            offsets.push(8 + start as u32);
            let bytes: Vec<_> = samples.into_iter().flat_map(i16::to_be_bytes).collect();
            Lzw.write_to(&mut tiles, &bytes).unwrap();
        }
        lengths.push((tiles.len() - start) as u32);
    }
    let lists = 8 + tiles.len() as u32;
    let mut file = [*b"MM\0*", (lists + count * 8).to_be_bytes()].concat();
    file.extend(tiles);
    file.extend(offsets.into_iter().chain(lengths).flat_map(u32::to_be_bytes));
    let tags: [(u16, u32, u32); 10] = [
        (256, 1, width),
        (257, 1, height),
        (258, 1, 16),
        (259, 1, 5),
        (262, 1, 1),
        (322, 1, 16),
        (323, 1, 16),
        (324, count, lists),
        (325, count, lists + count * 4),
        (339, 1, 2),
    ];
    file.extend([0, 11]);
    for (tag, count, value) in tags {
        let (kind, value) = if count == 1 { (3, value << 16) } else { (4, value) };
        file.extend([&tag.to_be_bytes()[..], &[0, kind], &count.to_be_bytes(), &value.to_be_bytes()].concat());
    }
    file.extend([&42_113u16.to_be_bytes()[..], &[0, 2, 0, 0, 0, 4], b"-99\0", &[0; 4]].concat());
    file
}

fn grid(width: usize, values: &[f64]) -> String {
    let rows = values.chunks(width).map(|row| row.iter().map(|value| format!(" {value}")).collect::<String>() + "\n");
    let header = format!("ncols {width}\nnrows {}\nxllcorner 1.5\nyllcorner -3\ncellsize 30\n", values.len() / width);
    header + "NODATA_value -1.25\n" + &rows.collect::<String>()
}

fn raw(samples: impl IntoIterator<Item = u16>) -> Vec<u8> {
    samples.into_iter().flat_map(u16::to_le_bytes).collect()
}

pub(super) fn decode(name: &str, bytes: &[u8]) -> HeightMap {
    HeightMap::decode(name, bytes).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// At one pixel to a block.
fn value(map: &HeightMap, [x, z]: [f64; 2], voxel_size: f64) -> f64 {
    let mut out = [0.0];
    map.sample([&[x], &[z]], 1.0, crate::field::finest_frequency(voxel_size), &mut out);
    out[0]
}

/// Each pixel as it was read, on a scale from `low` to `high`.
pub(super) fn pixels(map: &HeightMap, [low, high]: [f64; 2]) -> Vec<f64> {
    let [width, height] = map.size().map(|count| count as i64);
    let samples = (0..width * height).map(|at| f64::from(map.mipmaps[0].at(at % width, at / width)));
    samples.map(|sample| low + sample * (high - low) / map.white).collect()
}

const GREYS: [u8; 15] = [0, 10, 20, 30, 40, 51, 99, 255, 7, 200, 1, 2, 3, 128, 254];

/// [`GREYS`], five to a row, in every format. Most names say nothing, or the wrong thing.
fn files() -> Vec<(&'static str, Vec<u8>)> {
    use {
        colortype::{Gray8, Gray16, Gray32Float, RGBA8},
        png::{BitDepth::*, ColorType::*},
    };
    let size = [5, 3];
    let repeated = |times: usize, alpha: usize| -> Vec<u8> {
        GREYS.iter().flat_map(|&grey| [vec![grey; times], vec![255; alpha]].concat()).collect()
    };
    let paletted = png_with(size, &[0x01, 0x23, 0x40, 0x56, 0x78, 0x90, 0xab, 0xcd, 0xe0], |encoder| {
        encoder.set_color(Indexed);
        encoder.set_depth(Four);
        encoder.set_palette(repeated(3, 0));
    });
    let passes: [&[usize]; 7] = [&[0], &[4], &[2], &[10, 12, 14], &[1, 3], &[11, 13], &[5, 6, 7, 8, 9]];
    let interlaced = passes.iter().flat_map(|row| [0].into_iter().chain(row.iter().map(|&at| GREYS[at])));
    let wide = GREYS.map(|grey| u16::from(grey) * 257);
    let text = grid(5, &GREYS.map(|grey| f64::from(grey) / 2.0 + 100.0));
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![
        ("grey.r16", grey_png(size, &GREYS)),
        ("wide grey", png(size, Grayscale, Sixteen, &repeated(2, 0))),
        ("grey and alpha.tif", png(size, GrayscaleAlpha, Eight, &repeated(1, 1))),
        ("colour", png(size, Rgb, Eight, &repeated(3, 0))),
        ("wide colour and alpha", png(size, Rgba, Sixteen, &repeated(6, 2))),
        ("paletted", paletted),
        ("interlaced", png_by_hand(size, true, &interlaced.collect::<Vec<_>>())),
        ("maps/Land_5x3.R16", raw(wide)),
        ("picture.png", tiff::<Gray8>(5, &GREYS, Compression::Packbits, None)),
        ("wide picture", tiff::<Gray16>(5, &wide, Compression::Lzw, None)),
        ("colour picture", tiff::<RGBA8>(5, &repeated(3, 1), Compression::Uncompressed, None)),
        ("metres", tiff::<Gray16>(5, &GREYS.map(|grey| u16::from(grey) + 300), Compression::Lzw, Some("0"))),
        (
            "floats",
            tiff::<Gray32Float>(5, &GREYS.map(f32::from), Compression::Deflate(DeflateLevel::Fast), Some("nan")),
        ),
        ("grid.png", text.clone().into()),
        ("windows", format!("\u{feff}{}\u{1a}", text.to_uppercase().replace('\n', "\r\n").replace('.', ",")).into()),
        ("wrapped", text.replace(' ', "\t\n").into()),
        ("notepad", utf16),
    ]
}

#[test]
fn every_format_gives_the_same_pixels_the_same_way_up() {
    for (name, file) in files() {
        let map = decode(name, &file);
        assert_eq!((map.size(), pixels(&map, [0.0, 255.0])), ([5, 3], GREYS.map(f64::from).into()), "{name}");
    }
    let height = |x: u32, z: u32| (x * 7 + z * 300) as i16 - 500;
    let expected: Vec<_> = (0..37 * 20).map(|at| f64::from(height(at % 37, at / 37))).collect();
    assert_eq!(pixels(&decode("tiles", &tiled_tiff([37, 20], height)), [-500.0, expected[37 * 20 - 1]]), expected);
}

#[test]
fn a_geotiff_keeps_its_north_and_its_elevations_however_it_is_stored_and_shown() {
    let read = |scale: Tag, numbers: &[f64], shown: u16| {
        let mut file = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut file).unwrap();
        let mut image = encoder.new_image::<colortype::Gray32Float>(2, 2).unwrap();
        image.encoder().write_tag(scale, numbers).unwrap();
        image.encoder().write_tag(Tag::PhotometricInterpretation, shown).unwrap();
        image.write_data(&[10.0, 20.0, 30.0, 50.0]).unwrap();
        let map = decode("", &file.into_inner());
        let survey = map.survey().unwrap();
        assert_eq!((survey.lowest, survey.highest, survey.cell), (10.0, 50.0, Some([30.0; 2])));
        pixels(&map, [10.0, 50.0])
    };
    let matrix = |north: f64| [[30.0, 0.0, 0.0, 0.0], [0.0, north, 0.0, 0.0], [0.0; 4], [0.0, 0.0, 0.0, 1.0]].concat();
    let as_stored = [10.0, 20.0, 30.0, 50.0];
    let turned = [30.0, 50.0, 10.0, 20.0];
    assert_eq!(read(Tag::ModelPixelScaleTag, &[30.0, 30.0, 0.0], 0), as_stored);
    assert_eq!(read(Tag::ModelPixelScaleTag, &[30.0, -30.0, 0.0], 1), turned);
    assert_eq!(read(Tag::ModelTransformationTag, &matrix(-30.0), 1), as_stored);
    assert_eq!(read(Tag::ModelTransformationTag, &matrix(30.0), 1), turned);
}

#[test]
fn a_plain_lzw_tile_that_overhangs_the_edge_is_read_to_its_end() {
    let map = decode("", &tiled_tiff([37, 32], |x, _| (x % 2) as i16));
    assert_eq!(map.survey().map(|survey| [survey.lowest, survey.highest]), Some([0.0, 1.0]));
}

#[test]
fn a_tile_that_a_sparse_tiff_leaves_out_has_no_data() {
    let map = decode("", &tiled_tiff([20, 1], |x, _| if x < 16 { -99 } else { x as i16 * 100 }));
    assert_eq!(pixels(&map, [1600.0, 1900.0])[14..], [1600.0, 1600.0, 1600.0, 1700.0, 1800.0, 1900.0]);
}

#[test]
fn a_picture_is_not_stretched_and_what_is_transparent_is_black() {
    let file = png([3, 1], ColorType::Rgba, BitDepth::Eight, &[51, 51, 51, 255, 255, 255, 255, 0, 0, 255, 0, 255]);
    let map = decode("", &file);
    assert_eq!(pixels(&map, [0.0, 100.0]).into_iter().map(f64::round).collect::<Vec<_>>(), [20.0, 0.0, 72.0]);
    assert_eq!(map.survey(), None);
}

#[test]
fn packing_row_by_row_gives_what_packing_the_whole_grid_would() {
    let mut random = Rng::with_seed(1);
    for _ in 0..200 {
        let mut values = Vec::new();
        for _ in 0..6 {
            let [middle, spread] = [(); 2].map(|()| (random.f64() - 0.5) * 10f64.powi(random.i32(-9..9)));
            values.extend((0..9).map(|_| middle + random.f64() * spread));
        }
        let map = decode("", grid(9, &values).as_bytes());
        let Survey { lowest, highest, .. } = map.survey().unwrap();
        assert_eq!([lowest, highest], crate::field::extremes(&values));
        let step = crate::field::power_of_two_below((highest - lowest) / 65_532.0) * 2.0;
        let expected: Vec<_> = values.iter().map(|value| (value / step).floor() - (lowest / step).floor()).collect();
        assert_eq!(pixels(&map, [0.0, map.white]), expected);
    }
    assert_eq!(value(&decode("", grid(2, &[7.0; 4]).as_bytes()), [1.0; 2], 1.0), -1.0);
}

#[test]
fn a_gap_that_reaches_the_edge_is_lowest_and_an_enclosed_one_is_bridged() {
    let slope = |at: usize| (at % 6 * 10 + at / 6 * 100) as f64;
    let open = [5, 11, 10, 16];
    let enclosed = [13, 14, 19, 20];
    let expected: Vec<_> = (0..30).map(|at| if open.contains(&at) { 0.0 } else { slope(at) }).collect();
    let with = |gap: f64| -> Vec<_> {
        (0..30).map(|at| if open.contains(&at) || enclosed.contains(&at) { gap } else { slope(at) }).collect()
    };
    let floats = |gap, said| {
        let samples: Vec<_> = with(gap).into_iter().map(|value| value as f32).collect();
        tiff::<colortype::Gray32Float>(6, &samples, Compression::Uncompressed, said)
    };
    for file in [
        grid(6, &with(-1.25)).into(),
        grid(6, &with(-9999.0)).into(),
        floats(f64::NAN, None),
        floats(f32::MIN.into(), Some("-3.40282e+38")),
        floats(9999.9, Some("9999.9 ")),
    ] {
        assert_eq!(pixels(&decode("", &file), [0.0, 450.0]), expected);
    }
}

#[test]
fn values_pass_through_the_pixels_never_overshoot_and_continue_outside() {
    let mut random = Rng::with_seed(2);
    let samples: Vec<_> = (0..49).map(|_| [0, 30_000, random.u16(..), u16::MAX][random.usize(..4)]).collect();
    let map = decode("a.r16", &raw(samples.clone()));
    let pixel =
        |x: i32, z: i32| f64::from(samples[(z.clamp(0, 6) * 7 + x.clamp(0, 6)) as usize]) / 65_535.0 * 2.0 - 1.0;
    for (x, z) in (-4..11).flat_map(|x| (-4..11).map(move |z| (x, z))) {
        let at = |across: f64, down: f64| value(&map, [f64::from(x) + 0.5 + across, f64::from(z) + 0.5 + down], 1.0);
        assert_eq!(at(0.0, 0.0), pixel(x, z));
        let [low, high] = crate::field::extremes(&[pixel(x, z), pixel(x + 1, z), pixel(x, z + 1), pixel(x + 1, z + 1)]);
        let [across, down] = [random.f64(), random.f64()];
        assert!((low - 1e-12..=high + 1e-12).contains(&at(across, down)));
        assert!((at(-1e-9, down) - at(0.0, down)).abs() < 1e-7 && (at(across, -1e-9) - at(across, 0.0)).abs() < 1e-7);
    }
    assert_eq!(value(&map, [-1e15, 1e15], 1.0), pixel(0, 6));
}

#[test]
fn a_gentle_slope_in_eight_bits_or_whole_metres_has_no_terraces_and_no_seams() {
    for tread in [2.5, 7.0, 20.0] {
        let steps: Vec<_> = (0..400 * 3).map(|at| 20 + (f64::from(at % 400) / tread) as u8).collect();
        let metres: Vec<_> = steps.iter().copied().map(f64::from).collect();
        let span = metres[399] - metres[0];
        for (file, span) in [(grey_png([400, 3], &steps), 255.0), (grid(400, &metres).into(), span)] {
            let map = decode("", &file);
            let at = |x: f64| value(&map, [x, 1.0], 1.0) * span / 2.0;
            for x in (200..1400).map(|quarter| f64::from(quarter) / 4.0) {
                let share = (at(x + 0.25) - at(x)) * 4.0 * tread;
                assert!((0.6..1.5).contains(&share), "{share} of the true slope at {x}, with treads of {tread}");
            }
        }
    }
}

#[test]
fn smoothing_moves_no_pixel_by_more_than_half_a_step_and_black_and_white_not_at_all() {
    let mut random = Rng::with_seed(3);
    let greys: Vec<_> = (0..130 * 130).map(|_| [0, 255, random.u8(..)][random.usize(..3)]).collect();
    let map = decode("", &grey_png([130; 2], &greys));
    for (at, &grey) in greys.iter().enumerate() {
        let read = (value(&map, [at % 130, at / 130].map(|pixel| pixel as f64 + 0.5), 1.0) + 1.0) * 127.5;
        assert!((read - f64::from(grey)).abs() <= if matches!(grey, 0 | 255) { 0.0 } else { 0.5 });
    }
}

#[test]
fn coarse_voxels_read_the_mean_and_the_sea_around_an_island_stays_level() {
    let is_land = |at: usize| (1..60).contains(&(at % 61)) && (1..60).contains(&(at / 61));
    let map = decode("a.r16", &raw((0..61 * 61).map(|at| if is_land(at) && at % 2 == 0 { u16::MAX } else { 0 })));
    assert_eq!([30.5, 31.5].map(|x| value(&map, [x, 30.5], 1.0)), [1.0, -1.0]);
    for level in 1..=12 {
        let size = f64::from(1 << level);
        assert!(level > 3 || value(&map, [30.5, 30.5], size).abs() < 1e-4);
        for place in [[-size, 30.0], [30.0, 64.0 + size], [1e6, 1e6], [30.0, -1e9]] {
            assert_eq!(value(&map, place, size), -1.0, "{place:?} at level {level}");
        }
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let whole = grey_png([5, 3], &GREYS);
    let mut flipped = whole.clone();
    flipped[45] ^= 1;
    let strips = tiled_tiff([37, 20], |_, _| 0);
    let text = grid(2, &[1.0, 2.0, 3.0, 4.0]);
    for (name, bytes, cause) in [
        ("a.png", &b""[..], "empty"),
        ("a.png", b"<html>", "not a PNG, a TIFF"),
        ("a.png", b"\xff\xd8\xff\xe0 JFIF", "JPEG is cut short"),
        ("a.png", b"GIF89a", "a GIF"),
        ("N46E007.hgt", &[0; 30], "is cut short"),
        ("a.r16", b"PK\x03\x04 and more", "a zip; unpack it"),
        ("a.png", &whole[..50], "PNG is cut short"),
        ("a.png", &flipped, "PNG is damaged"),
        ("a.png", &png_by_hand([20_000; 2], false, &[]), "20000 × 20000 pixels, and the limit"),
        ("a.png", &png_by_hand([70_000, 1], false, &[]), "the limit is 65,536 a side"),
        ("a.tif", &strips[..strips.len() / 2], "TIFF is cut short"),
        ("a.r16", &[0; 30], "put its size in its name"),
        ("a_4x4.r16", &[0; 30], "says 4 × 4 pixels"),
        ("a.asc", b"ncols 99999999999 nrows 99999999999 1", "the limit"),
        ("a.asc", b"ncols 0 nrows 5", "no pixels"),
        ("a.asc", b"ncols 2 1 2", "needs `nrows`"),
        ("a.asc", text.replace(" 4", " 4m").as_bytes(), "`4m` on line 8"),
        ("a.asc", text.replace(" 4", "").as_bytes(), "has 3 values, but its header says 2 × 2"),
        ("a.asc", text.replace(" 4", " 4 5").as_bytes(), "has 5 values"),
        ("a.asc", grid(1, &[-1.25]).as_bytes(), "no data"),
    ] {
        let error = HeightMap::decode(name, bytes).unwrap_err().to_string();
        assert!(error.contains(cause), "`{error}` lacks `{cause}`");
    }
}

#[test]
fn a_png_whose_palette_ends_within_a_colour_is_refused() {
    let file = png_with([16, 16], &[0; 256], |encoder| {
        encoder.set_color(ColorType::Indexed);
        encoder.set_palette(vec![1, 2, 3, 4]);
    });
    assert!(
        super::png_reader::read(&file, Encoding::Unstated).is_err_and(|error| error.to_string().contains("palette"))
    );
}

/// `OROGEN_FUZZ=N` makes it run N times as long.
#[test]
fn a_fuzzed_height_map_is_refused_or_stays_in_range() {
    let factor = std::env::var("OROGEN_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    let mut random = Rng::with_seed(4);
    let mut files = files();
    files.push(("tiles", tiled_tiff([20, 17], |x, z| if x % 5 == z % 3 { i16::MIN } else { (x * z) as i16 })));
    let words: [&[u8]; 8] = [b" nan ", b" -9999 ", b" 1e300 ", b"e-300", b"e29", b"-", &[0; 4], &[255; 4]];
    let mut read = 0;
    let mut refused = 0;
    for _ in 0..10_000 * factor {
        let (name, mut bytes) = random.choice(&files).unwrap().clone();
        for _ in 0..random.u8(1..4) {
            // A TIFF's directory is at its end.
            let first = if random.bool() { 0 } else { bytes.len().saturating_sub(200) };
            let at = random.usize(first..bytes.len());
            match random.u8(..8) {
                0 => bytes.truncate(at + 1),
                1 | 2 => {
                    let word = random.choice(words).unwrap().iter().copied();
                    drop(bytes.splice(at..(at + random.usize(..5)).min(bytes.len()), word));
                }
                3 => bytes[at] = random.u8(..),
                4 => bytes[at] = random.u8(..10),
                _ => bytes[at] ^= 1 << random.u8(..8),
            }
        }
        let Ok(map) = HeightMap::decode(name, &bytes) else {
            refused += 1;
            continue;
        };
        let place = map.size().map(|count| (random.f64() * 1.4 - 0.2) * count as f64);
        // Smoothing a tile takes a hundred times as long as the rest.
        let voxel_size = if random.u8(..50) == 0 { 1.0 } else { f64::from(2 << random.u8(..4)) };
        assert!((-1.0..=1.0).contains(&value(&map, place, voxel_size)));
        assert!(pixels(&map, [0.0, 1.0]).iter().all(|pixel| *pixel <= 1.0));
        read += 1;
    }
    assert!(read > 1000 && refused > 1000, "{read} read and {refused} refused");
}

#[test]
fn an_hgt_file_has_signed_metres_and_the_proportions_of_the_latitude_in_its_name() {
    let bytes: Vec<_> =
        (0..61 * 61).flat_map(|index: i16| if index == 99 { i16::MIN } else { index - 20 }.to_be_bytes()).collect();
    let survey = HeightMap::decode("maps/s61w070.hgt", &bytes).unwrap().survey().unwrap();
    assert_eq!((survey.lowest, survey.highest), (-20.0, 3700.0));
    assert_eq!(survey.cell.unwrap().map(f64::round), [913.0, 1853.0]);
}

#[test]
fn an_openexr_gives_its_heights_and_no_damage_to_one_is_a_panic() {
    use exr::prelude::*;
    let channels = SpecificChannels::rgb(|Vec2(x, y): Vec2<usize>| ((x + 10 * y) as f32 - 2.5, 0.0_f32, 0.0_f32));
    let mut file = Cursor::new(Vec::new());
    Image::from_channels((3, 2), channels).write().non_parallel().to_buffered(&mut file).unwrap();
    let file = file.into_inner();
    let survey = HeightMap::decode("", &file).unwrap().survey().unwrap();
    assert_eq!((survey.lowest, survey.highest), (-2.5, 9.5));
    let mut random = fastrand::Rng::with_seed(3);
    let refused = (0..600).filter(|_| {
        let mut damaged = file.clone();
        damaged[random.usize(..file.len())] ^= 1 << random.u8(..8);
        HeightMap::decode("", &damaged).is_err()
    });
    assert!(refused.count() > 100);
}
