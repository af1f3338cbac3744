//! Large jobs, which must stay within their memory and their limits.

use std::{fs, io::Write, process::Stdio, time::Duration};

use serde_json::json;

use crate::command::Home;

/// Runs a command that must succeed, and gives the most memory that it was seen to have held, in MiB.
fn peak_mebibytes(home: &Home, line: &str) -> u64 {
    let mut process = home.command(line).stdout(Stdio::null()).spawn().unwrap();
    let mut peak = 0;
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap();
        let kibibytes =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
        peak = kibibytes.unwrap_or(peak);
        if let Some(status) = process.try_wait().unwrap() {
            assert!(status.success() && peak > 0, "{line}");
            return peak >> 10;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A Sponge schematic of this width, height and length, whose voxels are of eight kinds at random.
fn random_schematic(size: [i16; 3]) -> Vec<u8> {
    let name = |name: &str| [&(name.len() as u16).to_be_bytes()[..], name.as_bytes()].concat();
    let mut nbt = [&[10][..], &name("Schematic")].concat();
    for (side, length) in ["Width", "Height", "Length"].into_iter().zip(size) {
        nbt.extend([&[2][..], &name(side), &length.to_be_bytes()].concat());
    }
    nbt.extend([&[10][..], &name("Palette")].concat());
    for (number, block) in
        (0i32..).zip(["stone", "dirt", "glass", "granite", "bricks", "cobblestone", "clay", "snow_block"])
    {
        nbt.extend([&[3][..], &name(&format!("minecraft:{block}")), &number.to_be_bytes()].concat());
    }
    let mut data = vec![0; size.map(|side| side as usize).iter().product()];
    fastrand::Rng::with_seed(1).fill(&mut data);
    nbt.extend([&[0, 7][..], &name("BlockData"), &(data.len() as u32).to_be_bytes()].concat());
    nbt.extend(data.iter().map(|byte| byte & 7).chain([0]));
    nbt
}

#[test]
fn a_large_random_building_is_imported_in_a_few_bytes_for_each_voxel() {
    // An eighth of the largest. Its edits alone would take 320 MiB.
    let home = Home::new();
    home.write("a.schem", random_schematic([512, 128, 512]));
    let import = peak_mebibytes(&home, "import a.schem --world w --recipe flat --at 3,5,-7");
    assert!(import < 320, "{import} MiB");
    let blocks = home.json("census --world w --from 3,5,-7 --to 514,132,504")["blocks"].take();
    assert!(blocks.as_object().unwrap().len() == 8 && blocks["air"].is_null(), "{blocks}");
}

#[test]
fn the_largest_schematic_is_exported_without_being_held_whole() {
    let home = Home::new();
    let peak = peak_mebibytes(&home, "export --recipe flat --from 0,-128,0 --to 1023,127,1023 --out a.schem");
    assert!(peak < 128, "{peak} MiB");
}

#[test]
fn erasing_a_block_that_was_filled_at_the_finest_level_reads_none_of_it() {
    let home = Home::new();
    home.run("fill --world w --recipe flat --level -12 --from 0,0,0 --to 4095,2047,4095 --block lamp");
    let peak = peak_mebibytes(&home, "fill --world w --from 0,0,0 --to 0,0,0 --block air");
    assert!(peak < 64 && fs::metadata(home.path().join("worlds/w/world.sqlite")).unwrap().len() < 64 << 10, "{peak}");
    assert_eq!(home.json("census --world w --level -12 --from 0,0,0 --to 9,9,9")["blocks"], json!({ "air": 1000 }));
}

#[test]
fn checking_a_pack_holds_none_of_its_textures_decoded() {
    let home = Home::new();
    let mut png = Vec::new();
    png::Encoder::new(&mut png, 256, 256).write_header().unwrap().write_image_data(&[99; 256 * 256]).unwrap();
    for number in 0..1000 {
        home.write(&format!("many/textures/t{number}.png"), &png);
    }
    let peak = peak_mebibytes(&home, "check many");
    assert!(peak < 64, "{peak} MiB");
}

/// A text model of one layer, with a colour of its own in each of `count` cells.
fn colours(first: u32, count: u32) -> Vec<u8> {
    let letters: Vec<_> = (0x2_0000..).filter_map(char::from_u32).take(count as usize).collect();
    let mut text = b"orogen model 1\n".to_vec();
    for (letter, colour) in letters.iter().zip(first..) {
        writeln!(text, "{letter} = #{colour:06x}").unwrap();
    }
    writeln!(text, "layers").unwrap();
    for row in letters.chunks(200) {
        writeln!(text, "{}", String::from_iter(row)).unwrap();
    }
    text
}

#[test]
fn a_world_takes_no_more_colours_than_can_be_read() {
    let home = Home::new();
    let import = |part: u32| {
        home.write("a.model", colours(part * 24_000, 24_000));
        format!("import a.model --world w --recipe flat --at 0,{part},0")
    };
    home.run(&import(0));
    home.run(&import(1));
    home.refuses(&import(2), 1, "64,511 colours");
    assert_eq!(home.run("census --world w --from 0,0,0 --to 199,2,119").lines().count(), 48_000 + 3);
}

#[test]
fn a_mesh_far_over_its_limit_is_refused_without_copying_its_box() {
    let home = Home::new();
    let export = "export --recipe caverns --from 0,-256,0 --to 8191,255,8191 --out a.glb";
    home.refuses(export, 1, "faces");
}
