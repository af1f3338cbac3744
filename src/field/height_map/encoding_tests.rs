use fastrand::Rng;
use png::{BitDepth, ColorType};

use super::{
    tests::{decode, pixels, png},
    *,
};

const SIDE: usize = 48;

/// A rough hill from about `lowest` to 3,000 metres higher, in whole metres.
fn land(lowest: f64) -> Vec<f64> {
    let mut random = Rng::with_seed(1);
    let height = |at: usize| {
        let away = ((at % SIDE) as f64 - 20.0).hypot((at / SIDE) as f64 - 30.0);
        (lowest + 3000.0 - away * 73.0 + random.f64() * 40.0).round()
    };
    (0..SIDE * SIDE).map(height).collect()
}

/// The heights of a map, which is a picture if it has no survey.
fn heights(map: &HeightMap, white: f64) -> Vec<f64> {
    pixels(map, map.survey().map_or([0.0, white], |survey| [survey.lowest, survey.highest]))
}

fn assert_near(found: &[f64], wanted: &[f64], what: impl std::fmt::Debug) {
    let worst = found.iter().zip(wanted).map(|(found, wanted)| (found - wanted).abs()).fold(0.0, f64::max);
    assert!(found.len() == wanted.len() && worst < 0.1, "{what:?} is {worst} off");
}

#[test]
fn every_raw_layout_is_recognised_and_read() {
    use Encoding::*;
    type Writer = fn(f64) -> Vec<u8>;
    let layouts: [(Evidence, f64, Writer); 9] = [
        (Evidence::None, 100.0, |it| (it as u16).to_le_bytes().into()),
        (Evidence::Likelier(Raw16BigEndian), 100.0, |it| (it as u16).to_be_bytes().into()),
        (Evidence::Likelier(Signed16), -1500.0, |it| (it as i16).to_le_bytes().into()),
        (Evidence::Likelier(Signed16BigEndian), -1500.0, |it| (it as i16).to_be_bytes().into()),
        (Evidence::Only(Float32), -1500.0, |it| (it as f32).to_le_bytes().into()),
        (Evidence::Only(Float32BigEndian), 100.0, |it| (it as f32).to_be_bytes().into()),
        (Evidence::Only(Raw32), 100.0, |it| (it as u32).to_le_bytes().into()),
        (Evidence::Only(Raw32BigEndian), 100.0, |it| (it as u32).to_be_bytes().into()),
        (Evidence::Only(Raw8), 100.0, |it| vec![(it / 16.0) as u8]),
    ];
    for (evidence, lowest, write) in layouts {
        let file: Vec<_> = land(lowest).into_iter().flat_map(write).collect();
        assert_eq!(decode("a.raw", &file).evidence(), evidence);
        let map = HeightMap::decode_as("a.raw", &file, evidence.encoding()).unwrap();
        if evidence == Evidence::Only(Raw8) {
            assert_near(&heights(&map, 255.0), &file.iter().map(|&byte| byte.into()).collect::<Vec<_>>(), evidence);
        } else {
            assert_near(&heights(&map, 65_535.0), &land(lowest), evidence);
        }
    }
    let mut random = Rng::with_seed(2);
    let noise: Vec<_> = (0..SIDE * SIDE * 2).map(|_| random.u8(..)).collect();
    assert_eq!(decode("a.raw", &noise).evidence(), Evidence::None);
    assert_eq!(decode("a.raw", &noise[..SIDE * SIDE]).evidence(), Evidence::Undecided);
}

#[test]
fn packed_colours_are_told_from_paintings_and_read_as_metres() {
    let picture = |colour: &dyn Fn(f64) -> [u8; 3]| {
        let bytes: Vec<_> = land(-300.0).into_iter().flat_map(colour).collect();
        png([SIDE as u32; 2], ColorType::Rgb, BitDepth::Eight, &bytes)
    };
    for (encoding, [zero, per_metre]) in
        [(Encoding::TerrainRgb, [10_000.0, 10.0]), (Encoding::Terrarium, [32_768.0, 256.0])]
    {
        let file = picture(&|metres| (((metres + zero) * per_metre) as u32).to_be_bytes()[1..].try_into().unwrap());
        assert_eq!(decode("", &file).evidence(), Evidence::Likelier(encoding));
        assert_near(&heights(&HeightMap::decode_as("", &file, encoding).unwrap(), 0.0), &land(-300.0), encoding);
    }
    let grey = picture(&|metres| [(100.0 + metres / 60.0) as u8; 3]);
    let coast = picture(&|metres| if metres > 900.0 { [1, 200, 20] } else { [1, 30, 220] });
    assert_eq!([grey, coast].map(|file| decode("", &file).evidence()), [Evidence::None; 2]);
}

#[test]
fn commas_among_decimal_points_group_thousands() {
    let grid = |values: &str| format!("ncols 2\nnrows 1\ncellsize 0.5\n{values}").into_bytes();
    let evidence = |values: &str| decode("", &grid(values)).evidence();
    assert_eq!(evidence("10.5 1,040"), Evidence::Likelier(Encoding::Thousands));
    assert_eq!(evidence("10.5 1,040.5"), Evidence::Only(Encoding::Thousands));
    assert_eq!(evidence("10,125 1,040"), Evidence::None);
    let map = HeightMap::decode_as("", &grid("10.5 1,040"), Encoding::Thousands).unwrap();
    assert_eq!(map.survey().unwrap().highest, 1040.0);
}

/// A GeoTIFF of images that are 2 × 1, each given by its pixels and its further tags.
fn two_cells(images: &[(&[u8], &[[u16; 2]])]) -> Vec<u8> {
    let mut file = b"II*\0".to_vec();
    for (pixels, more) in images {
        let start = file.len() + 4;
        file.extend(((start + pixels.len()) as u32).to_le_bytes());
        file.extend(*pixels);
        let mut tags =
            [&[[256, 2], [257, 1], [259, 1], [273, start as u16], [279, pixels.len() as u16]], *more].concat();
        tags.sort_unstable();
        file.extend((tags.len() as u16).to_le_bytes());
        file.extend(tags.into_iter().flat_map(|[tag, value]| [tag, 3, 1, 0, value, 0]).flat_map(u16::to_le_bytes));
    }
    [file, vec![0; 4]].concat()
}

#[test]
fn masked_cells_of_a_geotiff_have_no_data() {
    let signed = [[258, 16], [262, 1], [339, 2]];
    let with_alpha = two_cells(&[(&[0, 0, 0, 0, 99, 0, 255, 0], &[&signed[..], &[[277, 2], [338, 2]]].concat())]);
    let with_mask = two_cells(&[(&[0, 0, 99, 0], &signed), (&[0x40, 0], &[[254, 4], [258, 1], [262, 4]])]);
    for file in [with_alpha, with_mask] {
        let usual = decode("", &file);
        assert_eq!((usual.evidence(), usual.survey().unwrap().lowest), (Evidence::Likelier(Encoding::Masked), 0.0));
        assert_eq!(HeightMap::decode_as("", &file, Encoding::Masked).unwrap().survey().unwrap().lowest, 99.0);
    }
}
