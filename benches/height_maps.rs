//! Opening an 8,192² height map, beside decoding its file with the library that Orogen uses for that.
//!
//! `cargo bench --no-default-features --bench height_maps`. It is apart from `speed`, whose many laps would take an hour.

use std::{
    fs::{self, File},
    hint::black_box,
    io::{BufWriter, Cursor},
    path::Path,
    process::Command,
    time::Instant,
};

use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, colortype::Gray32Float};

const SIDE: u32 = 8192;
/// The two take turns this often, and the fastest of each counts, since a busy machine only ever adds time.
const LAPS: usize = 5;

fn main() {
    // `cargo test --benches` runs this without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let heights = heights();
    write_png(&folder.join("16-bit.png"), png::BitDepth::Sixteen, heights.iter().flat_map(|it| it.to_be_bytes()));
    write_png(&folder.join("8-bit.png"), png::BitDepth::Eight, heights.iter().map(|height| (height >> 8) as u8));
    write_tiff(&folder.join("floats.tif"), &heights);
    drop(heights);
    for (name, decode) in
        [("16-bit.png", decode_png as fn(&[u8])), ("8-bit.png", decode_png), ("floats.tif", decode_tiff)]
    {
        let field = format!("(name: \"land\", kind: Image, image: {name:?}, frequency: 1, offset: (4096, 0, 4096))");
        let recipe = format!("(fields: [{field}], height: [(field: \"land\", amplitude: 500)])");
        fs::write(folder.join("recipe.ron"), recipe).unwrap();
        let mut decoding = f64::MAX;
        let mut opening = f64::MAX;
        for _ in 0..LAPS {
            decoding = decoding.min(seconds(|| decode(&fs::read(folder.join(name)).unwrap())));
            opening = opening.min(seconds(|| drop(orogen(folder, "census --from 0,0,0 --to 0,0,0"))));
        }
        let [peak, with_view] = ["bench --json --view 32", "bench --json"].map(|line| {
            let figures: serde_json::Value = serde_json::from_slice(&orogen(folder, line)).unwrap();
            figures["peak_rss_bytes"].as_u64().unwrap() >> 20
        });
        let file = fs::metadata(folder.join(name)).unwrap().len() >> 20;
        let verdict = |met| if met { "met" } else { "MISSED" };
        println!(
            "{name:<11}{file:>4} MiB   opens in {opening:.2} s, {:.2}× its decoding's {decoding:.2} s (under 2: {})   \
             in {peak} MiB (at most 512: {}), and {with_view} with a whole view",
            opening / decoding,
            verdict(opening < 2.0 * decoding),
            verdict(peak <= 512),
        );
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn orogen(folder: &Path, line: &str) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
    let output = command.args(line.split(' ')).args(["--recipe", "recipe.ron"]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Hills of every size, with rough low bits, so that the files pack about as badly as real ones.
fn heights() -> Vec<u16> {
    let waves = |phase: f64| -> Vec<f64> {
        let wave = |at: u32, octave| (f64::from(at) * 0.001 * 2.1f64.powi(octave) + phase).sin() * 0.55f64.powi(octave);
        (0..2 * SIDE).map(|at| (0..9).map(|octave| wave(at, octave)).sum()).collect()
    };
    let [east, south, aslant] = [0.0, 1.0, 2.0].map(waves);
    let mut random = fastrand::Rng::with_seed(1);
    let places = (0..SIDE as usize).flat_map(|z| (0..SIDE as usize).map(move |x| (x, z)));
    places
        .map(|(x, z)| (32_768.0 + 4_800.0 * (east[x] + south[z] + aslant[x + z]) + 16.0 * random.f64()) as u16)
        .collect()
}

fn write_png(path: &Path, depth: png::BitDepth, bytes: impl Iterator<Item = u8>) {
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(path).unwrap()), SIDE, SIDE);
    encoder.set_depth(depth);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.write_header().unwrap().write_image_data(&bytes.collect::<Vec<_>>()).unwrap();
}

fn write_tiff(path: &Path, heights: &[u16]) {
    let metres: Vec<_> = heights.iter().map(|&height| f32::from(height) * 0.037).collect();
    let encoder = TiffEncoder::new(BufWriter::new(File::create(path).unwrap())).unwrap();
    let mut encoder = encoder.with_compression(Compression::Deflate(DeflateLevel::Fast));
    encoder.write_image::<Gray32Float>(SIDE, SIDE, &metres).unwrap();
}

fn decode_png(file: &[u8]) {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    black_box(pixels);
}

fn decode_tiff(file: &[u8]) {
    black_box(tiff::decoder::Decoder::new(Cursor::new(file)).unwrap().read_image().unwrap());
}
