//! Packs, as their authors and their users meet them. Each command is a process of its own, with its own blocks.

use std::{fs, io::Write, path::Path};

use serde_json::json;

use crate::command::Home;

const ONE: &str = "--from 0,0,0 --to 0,0,0";

fn png(width: u32, height: u32, [r, g, b]: [u8; 3]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(vec![r, g, b]);
    encoder.write_header().unwrap().write_image_data(&vec![0; (width * height) as usize]).unwrap();
    bytes
}

fn zip(path: &Path, files: &[(&str, &[u8])]) {
    let mut zip = rawzip::ZipArchiveWriter::new(fs::File::create(path).unwrap());
    for (name, bytes) in files {
        // The writer would tidy the name.
        let name = rawzip::path::EntryPath::verbatim(name.as_bytes());
        let (mut entry, checksum) =
            zip.new_file(name).compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(bytes, 6)).unwrap();
        let mut unpacked = checksum.wrap(std::io::sink());
        unpacked.write_all(bytes).unwrap();
        entry.finish(unpacked.finish().unwrap().1).unwrap();
    }
    zip.finish().unwrap();
}

/// Which of red, green and blue is strongest in the middle of a picture.
fn hue(home: &Home, name: &str) -> usize {
    let (info, bytes) = home.png(name);
    let middle = &bytes[info.line_size * (info.height as usize / 2) + info.line_size / 2..][..3];
    (0..3).max_by_key(|&channel| middle[channel]).unwrap()
}

#[test]
fn a_new_pack_is_listed_checks_and_gives_blocks_shapes_and_a_recipe_that_its_world_keeps() {
    let home = Home::new();
    home.run("packs new gems");
    home.refuses("packs new gems", 1, "already");
    home.write("packs/gems/shapes.ron", r#"[(name: "table", parts: [(boxes: [(0, 12, 0, 16, 16, 16)])])]"#);
    assert!(
        home.run("packs").contains("4 blocks, 1 shape, 1 texture, 1 recipe") && home.run("check gems").contains("ok")
    );
    home.refuses(&format!("fill --world w {ONE} --block gems:jade"), 1, "--pack");
    home.refuses(&format!("fill --world w --pack gems {ONE} --block gems:jaed"), 1, "`gems:jade`");
    home.refuses(&format!("fill --world w --pack gem {ONE} --block stone"), 1, "`gems`");
    home.run(&format!("fill --world w --pack gems --recipe gems:quarry {ONE} --block gems:jade_table"));
    home.run("fill --world w --from 1,0,0 --to 1,0,0 --block Gems:Jade_Stairs[half=top]");

    fs::remove_dir_all(home.path().join("packs")).unwrap();
    let blocks = |line: &str| home.json(&format!("census --world w {line}"))["blocks"].clone();
    let whole = json!({"gems:jade": 2, "gems:jade_table": 1, "gems:jade_stairs[half=top]": 1});
    assert_eq!(blocks("--from 0,-1,0 --to 1,0,0"), whole);
    assert_eq!(blocks("--level -4 --from 0,0,0 --to 31,15,15")["gems:jade"], 1024 + 3072);

    // With its copy switched off the blocks are placeholders, which outlast a save.
    fs::rename(home.path().join("worlds/w/packs/gems.zip"), home.path().join("gems.zip")).unwrap();
    home.write("worlds/w/packs/.off/gems.zip", fs::read(home.path().join("gems.zip")).unwrap());
    assert!(home.warnings(&format!("census --world w {ONE}"), &[]).contains("no pack that is on defines `gems:jade`"));
    home.run("fill --world w --from 2,0,0 --to 2,0,0 --block stone");
    assert_eq!(blocks("--from 0,-1,0 --to 1,0,0"), whole);
    assert_eq!(blocks("--pack gems.zip --level -4 --from 0,0,0 --to 15,15,15")["gems:jade"], 1024);
}

#[test]
fn a_world_opens_when_the_pack_of_a_model_and_a_shape_in_its_recipe_is_switched_off() {
    let home = Home::new();
    home.run("packs new gems");
    home.write("packs/gems/shapes.ron", r#"[(name: "table", parts: [(boxes: [(0, 12, 0, 16, 16, 16)])])]"#);
    fs::create_dir_all(home.path().join("packs/gems/models")).unwrap();
    home.write("gold.ron", r#"(ground: 0, rock: "gold_ore", soil: [])"#);
    home.run("export --recipe gold.ron --from 0,-3,0 --to 2,-1,2 --out packs/gems/models/hoard.schem");
    let features = r#"(name: "hoard", shape: Model, model: "gems:hoard.schem", chance: 1),
        (name: "tables", shape: Plant, block: "planks_table", count: 8, chance: 1)"#;
    home.write("r.ron", format!("(ground: 0, features: [{features}])"));
    home.run("fill --world w --pack gems --recipe r.ron --from 0,30,0 --to 0,30,0 --block lamp");
    let blocks = || home.json("census --world w --from 0,-4,0 --to 63,30,63")["blocks"].clone();
    let whole = blocks();
    assert!(whole["gold_ore"].is_u64() && whole["planks_table"].is_u64(), "{whole}");

    let on = home.path().join("worlds/w/packs/gems.zip");
    let off = home.path().join("worlds/w/packs/.off/gems.zip");
    fs::create_dir(off.parent().unwrap()).unwrap();
    fs::rename(&on, &off).unwrap();
    let bare = blocks();
    assert!(bare["gold_ore"].is_null() && bare["lamp"] == 1 && bare["planks_table"].is_u64(), "{bare}");
    assert!(home.warnings(&format!("census --world w {ONE}"), &[]).contains("gems:hoard.schem"));
    fs::rename(&off, &on).unwrap();
    assert_eq!(blocks(), whole);
}

#[test]
fn a_zip_is_read_as_people_make_them_and_its_texture_replaces_a_built_in_one() {
    let home = Home::new();
    let red = png(48, 96, [220, 10, 10]);
    let blocks: Vec<_> =
        "\u{feff}[\r\n(name: \"ruby\", texture: \"grass\")]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    zip(
        &home.path().join("a.ZIP"),
        &[
            ("__MACOSX/My Pack/textures/._grass.png", b"litter"),
            ("My Pack/.DS_Store", b"litter"),
            ("My Pack/readme.txt", b"Hello"),
            ("My Pack\\Textures\\Grass.PNG", &red),
            ("My Pack/Blocks.ron", &blocks),
        ],
    );
    home.run(&format!("fill --world w --recipe flat --pack a.ZIP {ONE} --block my_pack:ruby"));
    for (world, strongest) in [("--recipe flat", 1), ("--world w", 0)] {
        home.run(&format!("map {world} --center 40,40 --size 8x8 --out m.png"));
        assert_eq!(hue(&home, "m.png"), strongest);
    }
}

#[test]
fn a_bad_pack_is_refused_with_its_cause_and_changes_nothing() {
    let home = Home::new();
    let cases: [(&str, &[u8], &str); 11] = [
        ("blocks.ron", b"[(name: \"a\",\n ligth: 3)]", "blocks.ron:2"),
        ("blocks.ron", br#"[(name: "a")]"#, "add textures/a.png"),
        ("blocks.ron", br#"[(name: "stone", light: 16)]"#, "from 0 to 15"),
        ("blocks.ron", br#"[(name: "stone"), (name: "Stone")]"#, "taken"),
        ("blocks.ron", br#"[(name: "a b", texture: "stone")]"#, "small letters"),
        ("blocks.ron", br#"[(name: "a", texture: "../../secret")]"#, "no texture"),
        ("shapes.ron", br#"[(name: "a", parts: [(boxes: [(0, 0, 0, 17, 1, 1)])])]"#, "between 0 and 16"),
        ("textures/a.png", &png(512, 512, [0; 3]), "16 to 256"),
        ("textures/a.png", &png(16, 16, [0; 3])[..60], "not a whole PNG"),
        ("../blocks.ron", b"[]", "leads out of the pack"),
        ("notes.txt", b"", "is it the right folder"),
    ];
    for (file, bytes, cause) in cases {
        zip(&home.path().join("bad.zip"), &[(file, bytes)]);
        home.refuses(&format!("fill --world w --pack bad.zip {ONE} --block stone"), 1, cause);
        home.refuses("check bad.zip", 1, cause);
    }
    let whole = fs::read(home.path().join("bad.zip")).unwrap();
    home.write("bad.zip", &whole[..whole.len() - 9]);
    home.refuses("check bad.zip", 1, "not a whole zip");
    home.write("p/recipes/r.ron", r#"(rock: "p:missing")"#);
    home.refuses("check p", 1, "p:missing");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(home.path().join("bad.zip"), home.path().join("p/blocks.ron")).unwrap();
        home.refuses("check p", 1, "leads out of the pack");
    }
    assert!(!home.path().join("worlds").exists());
}

#[test]
fn a_pack_adds_a_species_that_lives_on_its_own_block_and_its_faults_are_named() {
    let home = Home::new();
    let yak = r##"[(name: "yak", unit: 0.2, reach: 30, home: (on: ["jade"], chance: 1, group: (9, 9)), voice: (),
        parts: [(boxes: [((-9, 0, -9), (9, 9, 9), "#ff0000")])])]"##;
    home.run("packs new farm");
    home.write("packs/farm/species.ron", yak);
    home.write("jade.ron", r#"(rock: "farm:jade")"#);
    assert!(home.run("packs").contains("1 animal"));
    if cfg!(feature = "game") {
        let red = |flags: &str| {
            home.run(&format!("shot --pack farm --recipe jade.ron --at 0,12,0 --look 0,-90 --view 64 --size 32x32 --quality low --out a.png {flags}"));
            home.png("a.png").1.chunks(3).filter(|rgb| rgb[0] / 2 > rgb[1]).count()
        };
        assert!(red("") == 0 && red("--animals --weather rain") > 50);
    }
    home.write("packs/farm/sounds/call_yak.wav", "RIFF, and no more");
    home.refuses("check farm", 1, "sounds/call_yak.wav: it cannot be read");
    home.write("packs/farm/species.ron", yak.replace("jade", "jaid"));
    home.refuses("check farm", 1, "species.ron: `yak`: `on` names `jaid`");
}

#[test]
fn a_world_that_is_killed_while_it_copies_a_pack_an_image_and_a_model_is_whole_or_is_made_again() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(2);
    home.run("packs new gems");
    home.write("packs/gems/models/ballast.bin", (0..1 << 20).map(|_| random.u8(..)).collect::<Vec<_>>());
    home.write("land.png", png(64, 64, [200; 3]));
    home.run("export --recipe flat --from 0,-3,0 --to 3,-1,3 --out lump.vox");
    let recipe = r#"(rock: "gems:jade", fields: [(name: "map", kind: Image, image: "land.png")], height: [(field: "map")],
        features: [(shape: Model, model: "lump.vox", chop: 1, chance: 1)])"#;
    home.write("all.ron", recipe);
    let fill = |world: usize| {
        format!("fill --world w{world} --pack gems --recipe all.ron --from 0,0,0 --to 1,1,1 --block gems:jade_lamp")
    };
    let census = |world: usize| format!("census --world w{world} --from -40,-9,-40 --to 40,30,40");
    let began = std::time::Instant::now();
    home.run(&fill(0));
    let span = began.elapsed();
    let whole = home.run(&census(0));
    for world in 1..40 {
        let mut writer = home.command(&fill(world)).stdout(std::process::Stdio::null()).spawn().unwrap();
        std::thread::sleep(span.mul_f64(0.3 + 0.9 * random.f64()));
        writer.kill().unwrap();
        writer.wait().unwrap();
        let first = home.command(&census(world)).output().unwrap();
        if !first.status.success() {
            assert!(String::from_utf8_lossy(&first.stderr).contains("there is no world"), "{first:?}");
            home.run(&fill(world));
        }
        assert_eq!(home.run(&census(world)), whole, "{world}");
    }
}

#[test]
fn four_thousand_blocks_with_two_thousand_textures_work() {
    let home = Home::new();
    let draws = ["Plant", "CutOut", "Translucent", "Opaque"];
    let entry = |n: usize| format!("(name: \"b{n}\", texture: \"t{}\", draw: {}),", n / 2, draws[n % 4]);
    home.write("many/blocks.ron", format!("[{}]", (0..4000).map(entry).collect::<String>()));
    for n in 0..2000 {
        let width = if n % 500 == 499 { 256 } else { 16 };
        home.write(
            &format!("many/textures/t{n}.png"),
            png(width, width, if n % 4 == 3 { [0, 0, 220] } else { [220, 0, 0] }),
        );
    }
    home.run(&format!("fill --world w --recipe flat --pack many {ONE} --block many:b3996"));
    assert_eq!(home.json(&format!("census --world w {ONE}"))["blocks"], json!({"many:b3996": 1}));
    #[cfg(feature = "game")]
    for (block, strongest) in [(3999, 2), (3995, 0)] {
        home.run(&format!("fill --world w --from -3,0,-3 --to 3,3,-3 --block many:b{block}"));
        home.run("shot --world w --at 0,0,0 --look 0,0 --view 32 --size 64x64 --quality low --out s.png");
        assert_eq!(hue(&home, "s.png"), strongest);
    }
}

const RUBY: &str = r#"[(name: "ruby", texture: "stone")]"#;

#[test]
fn another_pack_of_the_same_name_takes_no_built_block_away_unasked_and_the_old_copy_is_kept() {
    let home = Home::new();
    home.run("packs new gems");
    home.run(&format!("fill --world w --recipe flat --pack gems {ONE} --block gems:jade_stairs"));
    home.write("other/gems/blocks.ron", RUBY);
    let before = home.files("worlds/w");
    let fill = "fill --world w --pack other/gems --from 1,0,0 --to 1,0,0 --block gems:ruby";
    home.refuses(fill, 1, "lacks `gems:jade`");
    home.refuses(&format!("{fill} --pack gems"), 1, "both named `gems`");
    assert!(home.files("worlds/w") == before);

    assert!(home.warnings(fill, &["--replace-pack"]).contains("`gems:jade`"));
    assert!(home.files("worlds/w")[Path::new("packs/gems.zip.1.bak")] == before[Path::new("packs/gems.zip")]);
    home.run("restore --world w");
    assert_eq!(home.warnings(&format!("census --world w {ONE}"), &[]), "");
}

#[test]
fn packs_keep_names_in_any_script_and_none_is_named_like_a_device() {
    let home = Home::new();
    for name in ["Камни", "ткани"] {
        home.write(&format!("{name}/blocks.ron"), RUBY);
    }
    home.run(&format!("fill --world w --recipe flat --pack ./Камни --pack ./ткани {ONE} --block КАМНИ:ruby"));
    home.run("fill --world w --from 1,0,0 --to 1,0,0 --block ткани:ruby_slab");
    let blocks = home.json("census --world w --from 0,0,0 --to 1,0,0")["blocks"].take();
    assert_eq!(blocks, json!({ "камни:ruby": 1, "ткани:ruby_slab": 1 }));
    assert_eq!(home.files("worlds/w/packs").len(), 2);
    home.refuses("packs new con", 1, "Windows");
}

#[test]
fn a_missing_pack_and_a_mistyped_one_are_reported() {
    let home = Home::new();
    home.run("packs new gems");
    home.run(&format!("fill --world w --pack gems --recipe gems:quarry {ONE} --block gems:jade_slab"));
    let census = "census --world w --level -4 --from 0,0,0 --to 15,15,15";
    let whole = home.run(census);
    fs::remove_dir_all(home.path().join("worlds/w/packs")).unwrap();
    assert!(home.warnings(census, &[]).contains("gems.zip is missing") && home.run(census) == whole);
    home.run("fill --world w --from 9,9,9 --to 9,9,9 --block stone");
    assert_eq!(home.warnings(census, &[]), "");

    home.write("worlds/w/recipe.ron", r#"(rock: "gem:jade")"#);
    let warning = home.warnings(census, &[]);
    assert!(warning.contains("`gem:jade`") && warning.contains("did you mean `gems:jade`"), "{warning}");
}

#[test]
fn a_fill_whose_pack_cannot_be_copied_changes_nothing() {
    let home = Home::new();
    home.run("packs new gems");
    home.run(&format!("fill --world w --recipe flat {ONE} --block stone"));
    home.write("worlds/w/packs", "a file is in the way");
    home.refuses(&format!("fill --world w --pack gems {ONE} --block gems:jade"), 1, "cannot save");
    assert_eq!(home.json(&format!("census --world w {ONE}"))["blocks"], json!({ "stone": 1 }));
}

#[test]
fn a_resource_pack_or_a_texture_pack_dresses_our_blocks_with_grey_grass_made_green() {
    let picture = |width: u32, colour: [u8; 3]| {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, width);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(&colour.repeat((width * width) as usize)).unwrap();
        file
    };
    let home = Home::new();
    let block = "assets/minecraft/textures/block";
    for (pack, mark, [stone, grass, unused]) in [
        (
            "java",
            "pack.mcmeta",
            [
                format!("{block}/stone"),
                format!("{block}/grass_block_top"),
                "assets/minecraft/textures/item/dirt".into(),
            ],
        ),
        (
            "luanti",
            "texture_pack.conf",
            ["rocks/default_stone", "default_grass", "textures/gui/arrow"].map(String::from),
        ),
    ] {
        home.write(&format!("{pack}/{mark}"), "");
        home.write(&format!("{pack}/{stone}.png"), picture(32, [200, 40, 40]));
        home.write(&format!("{pack}/{grass}.png"), picture(16, [150; 3]));
        home.write(&format!("{pack}/{unused}.png"), picture(5, [0; 3]));
        assert_eq!(home.run(&format!("check ./{pack}")), format!("./{pack}: ok\n"));
        home.run(&format!(
            "fill --world {pack}-world --recipe flat --pack ./{pack} --from 0,0,0 --to 0,0,0 --block stone"
        ));
        std::fs::remove_dir_all(home.path().join(pack)).unwrap();
        home.run(&format!("map --world {pack}-world --size 2x2 --out top.png"));
        let pixels = home.png("top.png").1;
        let [grass, stone] = [&pixels[..3], &pixels[9..]];
        assert!(grass[1] > grass[0] + 15 && grass[1] > grass[2] + 40 && stone[0] > 3 * stone[1], "{pack}: {pixels:?}");
    }
}

#[test]
fn a_packs_lamp_has_a_colour_and_a_wrong_one_is_explained() {
    let home = Home::new();
    let with_colour = |colour: &str| {
        home.write(
            "neon/blocks.ron",
            format!(r#"[(name: "tube", texture: "lamp", light: 15, light_colour: "{colour}")]"#),
        );
    };
    with_colour("green");
    home.refuses("census --pack ./neon --from 0,0,0 --to 0,0,0", 1, "`green` is no colour of light");
    with_colour("#0000FF");
    home.run("fill --world a --recipe flat --pack ./neon --from 0,0,0 --to 0,0,0 --block neon:tube");
    home.run("fill --world a --from -9,-1,-9 --to 9,-1,9 --block #e0e0e0");
    home.run("shot --world a --at 2,3,0 --look 0,-90 --time 00:00 --view 64 --size 33x33 --quality medium --out a.png");
    let (_, pixels) = home.png("a.png");
    let middle = &pixels[pixels.len() / 2 - 1..][..3];
    assert!(middle[2] > middle[0].saturating_add(60), "{middle:?}");
}
