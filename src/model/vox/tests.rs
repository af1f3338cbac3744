use fastrand::Rng;

use super::{
    VoxFile,
    chunks::{chunk_header, file_header},
    read::read,
    write::{add_chunk, numbers, text},
};
use crate::{
    model::{LooseVoxels, Model, PlacedModel},
    voxel::{Block, Level, Textures, VoxelBox, VoxelPos},
};

type Attributes<'a> = &'a [(&'a str, &'a str)];

fn dict(attributes: Attributes) -> Vec<u8> {
    let entries = attributes.iter().flat_map(|(key, value)| [text(key), text(value)].concat());
    numbers(&[attributes.len() as u32]).into_iter().chain(entries).collect()
}

/// The chunks of a file in the making.
#[derive(Clone, Default)]
struct Vox(Vec<Vec<u8>>);

impl Vox {
    fn chunk(mut self, name: &[u8; 4], content: &[&[u8]]) -> Self {
        let mut chunk = Vec::new();
        add_chunk(&mut chunk, name, content);
        self.0.push(chunk);
        self
    }

    fn model(self, size: [u32; 3], voxels: &[[u8; 4]]) -> Self {
        self.chunk(b"SIZE", &[&numbers(&size)])
            .chunk(b"XYZI", &[&numbers(&[voxels.len() as u32]), voxels.as_flattened()])
    }

    /// A model as Teardown saves it.
    fn packed(self, size: [u32; 3], stream: &[u8]) -> Self {
        self.chunk(b"SIZE", &[&numbers(&size)]).chunk(b"TDCZ", &[&numbers(&size), stream])
    }

    fn transform(self, [id, child, layer]: [u32; 3], own: Attributes, frames: &[Attributes]) -> Self {
        let rest = [child, u32::MAX, layer, frames.len() as u32];
        let frames = frames.iter().flat_map(|frame| dict(frame));
        self.chunk(b"nTRN", &[&numbers(&[id]), &dict(own), &numbers(&rest), &frames.collect::<Vec<_>>()])
    }

    fn group(self, id: u32, children: &[u32]) -> Self {
        self.chunk(b"nGRP", &[&numbers(&[id, 0, children.len() as u32]), &numbers(children)])
    }

    fn shape(self, id: u32, models: &[(u32, &str)]) -> Self {
        let listed = models.iter().flat_map(|&(model, frame)| [numbers(&[model]), dict(&[("_f", frame)])].concat());
        self.chunk(b"nSHP", &[&numbers(&[id, 0, models.len() as u32]), &listed.collect::<Vec<_>>()])
    }

    fn layer(self, id: u32, attributes: Attributes) -> Self {
        self.chunk(b"LAYR", &[&numbers(&[id]), &dict(attributes), &numbers(&[u32::MAX])])
    }

    /// Colour n is `#0000nn`.
    fn blues(self) -> Self {
        self.chunk(b"RGBA", &[&(0..=255u8).flat_map(|entry| [0, 0, entry.wrapping_add(1), 255]).collect::<Vec<_>>()])
    }

    fn bytes(&self) -> Vec<u8> {
        [file_header(self.0.concat().len()), self.0.concat()].concat()
    }

    fn voxels(&self) -> Vec<([i64; 3], &'static str)> {
        listed(&read(&self.bytes()[..], &|_| Ok(())).unwrap())
    }

    fn assert_refused(&self, cause: &str) {
        let error = read(&self.bytes()[..], &|_| Ok(())).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

/// A model's voxels, sorted.
fn listed(model: &Model) -> Vec<([i64; 3], &'static str)> {
    let model = PlacedModel::at_origin(model);
    let voxels = model.parts().into_iter().flat_map(|part| part.iter().zip(model.read(part)));
    let solid = voxels.filter(|voxel| voxel.1 != Block::AIR);
    let mut listed: Vec<_> = solid.map(|(at, block)| (at.0.to_array(), block.name())).collect();
    listed.sort_unstable();
    listed
}

fn zlib(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}

/// A zlib stream that is flushed and not finished: a stored block and an empty one, neither marked as the last.
fn unfinished_zlib(bytes: &[u8]) -> Vec<u8> {
    let length = bytes.len() as u16;
    [&[0x78, 0x01, 0], &length.to_le_bytes()[..], &(!length).to_le_bytes(), bytes, &[0, 0, 0, 0xff, 0xff]].concat()
}

fn dot() -> Vox {
    Vox::default().model([1; 3], &[[0, 0, 0, 1]])
}

/// Two animated models under nested, turned and hidden nodes, whose ids and layers are out of order.
fn scene() -> Vox {
    let later: Attributes = &[("_f", "9"), ("_t", "500 0 0")];
    (dot().model([3, 1, 1], &[[0, 0, 0, 2], [2, 0, 0, 3]]).model([1; 3], &[[0, 0, 0, 4]]))
        .shape(50, &[(2, "5"), (0, "2")])
        .shape(40, &[(1, "0")])
        .group(7, &[20, 21, 22, 23])
        .transform([0, 7, u32::MAX], &[], &[&[]])
        .transform([20, 50, 0], &[("_name", "dot")], &[&[]])
        // A quarter turn about z: x becomes y.
        .transform([21, 30, 0], &[], &[later, &[("_f", "3"), ("_r", "17"), ("_t", "10 0 2")]])
        .group(30, &[31])
        .transform([31, 40, 0], &[], &[&[("_t", "5 0 0")]])
        .transform([22, 30, 0], &[("_hidden", "1")], &[&[("_t", "0 0 40")]])
        .transform([23, 30, 6], &[], &[&[("_t", "0 0 50")]])
        .layer(6, &[("_hidden", "1")])
        .layer(0, &[("_hidden", "0")])
        .blues()
}

fn written(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    VoxFile::new(model, Textures::built_in()).unwrap().write(&mut bytes, &|_| Ok(())).unwrap();
    bytes
}

#[test]
fn z_up_becomes_y_up_without_mirroring_in_both_versions() {
    let file = Vox::default().model([9; 3], &[[1, 1, 1, 1], [2, 1, 1, 2], [1, 3, 1, 3], [1, 1, 4, 255]]).blues();
    let voxels = [([0, 0, 0], "#000003"), ([0, 0, 2], "#000001"), ([0, 3, 2], "#0000ff"), ([1, 0, 2], "#000002")];
    for version in [150, 200] {
        let mut bytes = file.bytes();
        bytes[4] = version;
        assert_eq!(listed(&read(&bytes[..], &|_| Ok(())).unwrap()), voxels);
    }
}

#[test]
fn with_no_palette_and_no_scene_it_is_the_first_model_in_the_default_colours() {
    let file = Vox::default().model([3, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, 2], [2, 0, 0, 255]]).model([9; 3], &[[8; 4]]);
    assert_eq!(file.voxels(), [([0, 0, 0], "#ffffff"), ([1, 0, 0], "#ffffcc"), ([2, 0, 0], "#111111")]);
}

#[test]
fn a_scene_gives_the_first_frame_of_what_is_not_hidden_where_its_nodes_put_it() {
    // In the file: the dot at (0, 0, 0), and the bar's ends at (9, 4, 2) and (9, 6, 2).
    assert_eq!(scene().voxels(), [([0, 0, 6], "#000001"), ([9, 2, 0], "#000003"), ([9, 2, 2], "#000002")]);
}

#[test]
fn every_rotation_is_the_one_that_dot_vox_names_and_the_bytes_that_it_panics_on_are_refused() {
    for bits in 0..=255u8 {
        let file = (dot().model([4, 5, 6], &[[3, 4, 0, 2]]).group(0, &[1, 2]).shape(1, &[(0, "0")]))
            .transform([2, 3, 0], &[], &[&[("_r", &bits.to_string()), ("_t", "10 -10 10")]])
            .shape(3, &[(1, "0")]);
        if bits & 3 == bits >> 2 & 3 || bits & 3 == 3 || bits >> 2 & 3 == 3 {
            file.assert_refused("rotation");
            continue;
        }
        let turn = glam::Mat3::from_cols_array_2d(&dot_vox::Rotation::from_byte(bits).to_cols_array_2d());
        let at = (turn * glam::vec3(1.5, 2.5, -2.5) + glam::vec3(10.0, -10.0, 10.0)).floor().as_i64vec3();
        assert_eq!(file.voxels()[1].0, [at.x, at.z, -at.y]);
    }
}

#[test]
fn what_dot_vox_misreads_by_itself_is_read_rightly() {
    // It takes colour 0 for colour 1.
    assert_eq!(Vox::default().model([2, 1, 1], &[[0, 0, 0, 0], [1, 0, 0, 2]]).blues().voxels(), [([0; 3], "#000002")]);
    // It drops a node whose name is not UTF-8.
    let name = [numbers(&[0, 1]), text("_name"), text(b"Stra\xdfe"), numbers(&[1, u32::MAX, 0, 0])].concat();
    assert_eq!(dot().chunk(b"nTRN", &[&name]).shape(1, &[(0, "0")]).voxels().len(), 1);
    // It overflows the stack on chunks within chunks.
    let mut nested = dot();
    nested.0.push((0..500_000).rev().flat_map(|depth| chunk_header(*b"DEEP", 0, depth * 12)).collect());
    assert_eq!(nested.voxels().len(), 1);
}

#[test]
fn a_foreign_newer_or_truncated_file_is_refused() {
    let error = |bytes: &[u8]| read(bytes, &|_| Ok(())).unwrap_err().to_string();
    assert!(read(std::io::repeat(0), &|_| Ok(())).unwrap_err().to_string().contains("not a MagicaVoxel file"));
    let mut bytes = scene().bytes();
    for length in 4..bytes.len() {
        assert!(error(&bytes[..length]).contains("cut short"), "{length}");
    }
    bytes[4] = 201;
    assert!(error(&bytes).contains("version 201"));
}

#[test]
fn a_file_that_lies_is_refused_with_the_cause() {
    let lying = Vox::default().chunk(b"SIZE", &[&numbers(&[1; 3])]).chunk(b"XYZI", &[&numbers(&[u32::MAX, 1 << 24])]);
    lying.assert_refused("XYZI chunk at byte 44");
    Vox::default().chunk(b"XYZI", &[&numbers(&[0])]).assert_refused("XYZI");
    Vox::default().model([1; 3], &[[0, 1, 0, 1]]).assert_refused("XYZI");
    Vox::default().model([1; 3], &[[0, 0, 0, 2]]).chunk(b"RGBA", &[&[9; 4]]).assert_refused("damaged");
    Vox::default().model([1; 3], &[]).assert_refused("no voxels");
    Vox::default().assert_refused("no voxels");
    dot().chunk(b"RGBA", &[&[9; 1023]]).assert_refused("RGBA");
    dot().chunk(b"nGRP", &[&numbers(&[0, 0, u32::MAX])]).assert_refused("nGRP");
    dot().chunk(b"LAYR", &[&numbers(&[0, u32::MAX])]).assert_refused("LAYR");
    dot().group(0, &[]).group(0, &[]).assert_refused("nGRP");
    dot().group(0, &[4]).assert_refused("lacks node 4");
    dot().shape(0, &[(1, "0")]).assert_refused("lacks model 1");
    dot().transform([0, 1, 0], &[], &[&[("_t", "1 2")]]).shape(1, &[(0, "0")]).assert_refused("damaged place");
}

#[test]
fn a_packed_model_is_the_same_as_a_listed_one_whether_or_not_its_stream_is_finished() {
    let voxels = [[0, 0, 0, 1], [1, 0, 0, 2], [0, 2, 0, 3], [1, 1, 3, 255]];
    let mut colours = [0; 2 * 3 * 4];
    for [x, y, z, colour] in voxels {
        colours[usize::from(x + 2 * (y + 3 * z))] = colour;
    }
    let in_scene = |file: Vox| {
        let file = file.model([1; 3], &[[0, 0, 0, 9]]).group(0, &[1, 2]).shape(1, &[(0, "0")]).shape(3, &[(1, "0")]);
        file.transform([2, 3, 0], &[], &[&[("_t", "20 0 0")]]).blues().voxels()
    };
    let expected = in_scene(Vox::default().model([2, 3, 4], &voxels));
    assert_eq!(expected.len(), 5);
    for stream in [zlib(&colours), unfinished_zlib(&colours)] {
        assert_eq!(in_scene(Vox::default().packed([2, 3, 4], &stream)), expected);
    }
}

#[test]
fn a_packed_model_that_lies_or_unpacks_to_too_much_is_refused() {
    let mut wrong_checksum = zlib(&[1; 8]);
    *wrong_checksum.last_mut().unwrap() ^= 1;
    for stream in [zlib(&[1; 7]), zlib(&[1; 9]), unfinished_zlib(&[1; 7]), wrong_checksum, vec![9; 20], vec![]] {
        Vox::default().packed([2; 3], &stream).assert_refused("TDCZ chunk at byte 44");
    }
    Vox::default().chunk(b"TDCZ", &[&numbers(&[1, 1])]).assert_refused("TDCZ");
    Vox::default().packed([u32::MAX; 3], &zlib(&[1])).assert_refused("more than 256 voxels long");
    let solid = Vox::default().packed([64; 3], &zlib(&vec![1; 64 * 64 * 64]));
    solid.group(0, &[1; 300]).shape(1, &[(0, "0")]).assert_refused("limit of 67108864 voxels");
}

#[test]
fn a_file_that_shows_nothing_is_told_whether_it_is_empty_or_hidden() {
    let hidden = |file: Vox| file.transform([0, 1, 6], &[], &[&[]]).shape(1, &[(0, "0")]).layer(6, &[("_hidden", "1")]);
    let empty = || Vox::default().model([2; 3], &[]);
    let only_colour_0 = Vox::default().model([2; 3], &[[0; 4]]);
    for file in [Vox::default(), empty(), hidden(empty()), only_colour_0, Vox::default().packed([2; 3], &zlib(&[0; 8]))]
    {
        file.assert_refused("it is empty");
    }
    hidden(dot()).assert_refused("hidden");
    empty().model([1; 3], &[[0, 0, 0, 1]]).layer(6, &[("_hidden", "1")]).assert_refused("first frame");
}

#[test]
fn a_small_file_cannot_ask_for_endless_work() {
    dot().group(0, &[0; 1000]).assert_refused("contains itself");
    let doubled =
        |file: Vox, times| (0..times).fold(file, |file, id| file.group(id, &[id + 1; 2])).shape(times, &[(0, "0")]);
    doubled(dot(), 60).assert_refused("more than 1048576 nodes");
    doubled(Vox::default().model([1; 3], &[[0, 0, 0, 1]; 4096]), 15).assert_refused("repeats models");
    let far = (0..6).fold(dot(), |file, step| {
        let shifts = (0..9).map(|n| (100 + step * 9 + n, format!("{} 0 0", 32 * n * 9u32.pow(step))));
        let file = file.group(step, &Vec::from_iter(shifts.clone().map(|shift| shift.0)));
        shifts.fold(file, |file, (id, shift)| file.transform([id, step + 1, 0], &[], &[&[("_t", &shift)]]))
    });
    far.shape(6, &[(0, "0")]).assert_refused("export a part");
}

#[test]
fn models_far_apart_cost_no_more_than_near_ones() {
    let file =
        dot().group(0, &[1, 2]).shape(1, &[(0, "0")]).transform([2, 1, 0], &[], &[&[("_t", "99999 -99999 99999")]]);
    let model = read(&file.bytes()[..], &|_| Ok(())).unwrap();
    assert_eq!(
        listed(&read(&written(&model)[..], &|_| Ok(())).unwrap()),
        [([0; 3], "#ffffff"), ([99_999; 3], "#ffffff")]
    );
}

#[test]
fn a_model_of_255_colours_comes_back_exactly_however_it_is_split() {
    for (seed, size) in (0..).zip([[1, 1, 1], [256, 3, 256], [257, 258, 2], [5, 600, 515]]) {
        let mut random = Rng::with_seed(seed);
        let mut voxels = LooseVoxels::default();
        let places: Vec<_> = (0..3000).map(|_| size.map(|size| random.i64(0..size))).collect();
        for at in places.into_iter().chain([[0; 3], size.map(|size| size - 1)]) {
            voxels.add(VoxelPos(at.into()), Block::coloured([0, 0, random.u8(..255)]).unwrap()).unwrap();
        }
        let model = voxels.into_model().unwrap();
        let bytes = written(&model);
        assert_eq!(listed(&read(&bytes[..], &|_| Ok(())).unwrap()), listed(&model));
        let parsed = dot_vox::load_bytes(&bytes).unwrap();
        assert_eq!(parsed.scenes.len(), 2 + 2 * parsed.models.len());
        assert!(parsed.models.iter().all(|model| model.size.x.max(model.size.y).max(model.size.z) <= 256));
    }
}

#[test]
fn more_colours_come_back_as_near_ones() {
    let region = VoxelBox::new(Level::BLOCK, VoxelPos::new(0, 0, 0), VoxelPos::new(9, 9, 9));
    let mut voxels = LooseVoxels::default();
    let colour = |at: VoxelPos| (at.0 * 28).as_u8vec3().to_array();
    for at in region.iter() {
        voxels.add(at, Block::coloured(colour(at)).unwrap()).unwrap();
    }
    let back = read(&written(&voxels.into_model().unwrap())[..], &|_| Ok(())).unwrap();
    assert_eq!((back.counts().len(), listed(&back).len()), (255, 1000));
    for (at, name) in listed(&back) {
        let now = Block::parse_colour(name).unwrap();
        let was = colour(VoxelPos(at.into()));
        assert!((0..3).all(|channel| now[channel].abs_diff(was[channel]) <= 28), "{name} at {at:?}");
    }
}

/// Spoils a file in a few of the ways that matter: its numbers, its texts, and the order of its chunks.
fn spoil(mut file: Vox, random: &mut Rng) -> Vec<u8> {
    const NUMBERS: [u32; 12] = [0, 1, 2, 7, 21, 30, 40, 255, 257, 1 << 24, i32::MAX as u32, u32::MAX];
    for _ in 0..random.usize(1..4) {
        let [one, other] = [0; 2].map(|_| random.usize(..file.0.len()));
        let place = random.usize(..=file.0[one].len() - 4);
        let number = NUMBERS[random.usize(..NUMBERS.len())];
        match random.u8(..8) {
            0 => file.0.swap(one, other),
            1 => file.0[one] = file.0[other].clone(),
            2 => file.0[one][place] = random.u8(..),
            3 => file.0[one][place] = b"0123456789- "[random.usize(..12)],
            4 => file.0[one][place..place + 4].copy_from_slice(&number.to_le_bytes()),
            5 => {
                let content = file.0[one].get(12..place).unwrap_or_default().to_vec();
                file.0[one] =
                    [&chunk_header(*file.0[other].first_chunk().unwrap(), content.len(), 0), &content[..]].concat();
            }
            _ => file.0[one][place & !3..][..4].copy_from_slice(&number.to_le_bytes()),
        }
    }
    file.bytes()
}

#[test]
fn no_spoilt_file_panics_or_takes_much_memory_or_time() {
    if cfg!(target_os = "linux") && std::env::var_os("OROGEN_CAPPED").is_none() {
        // Again, in a process that is stopped at 512 MiB of data or a minute of processor time.
        let mut capped = std::process::Command::new("sh");
        capped.args(["-c", r#"ulimit -d 524288 && ulimit -t 60 && exec "$0" "$1""#]).env("OROGEN_CAPPED", "1");
        let output = capped.arg(std::env::current_exe().unwrap()).arg("no_spoilt_file_panics").output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        return assert!(output.status.success() && said.contains("1 passed"), "{}\n{said}", output.status);
    }
    let packed = Vox::default().packed([2, 1, 2], &zlib(&[1, 0, 0, 2])).shape(0, &[(0, "0")]);
    for seed in 0..5000 {
        let bytes = spoil(packed.clone(), &mut Rng::with_seed(seed));
        assert!(std::panic::catch_unwind(|| read(&bytes[..], &|_| Ok(())).is_ok()).is_ok(), "seed {seed}");
    }
    let scene = scene();
    let mut accepted = 0;
    for seed in 0..20_000 {
        let bytes = spoil(scene.clone(), &mut Rng::with_seed(seed));
        let result = std::panic::catch_unwind(|| read(&bytes[..], &|_| Ok(())).map(|model| listed(&model).len()));
        accepted += usize::from(result.unwrap_or_else(|_| panic!("seed {seed}")).is_ok_and(|voxels| voxels > 0));
    }
    assert!((1000..19_000).contains(&accepted), "{accepted} were accepted, so one side is hardly tried");
}
