//! `export --format`, and `--smooth`: worlds for other games, and terrain for engines.

use std::{collections::BTreeMap, fs, io::Read, net::UdpSocket, process::Command};

use fastnbt::Value as Nbt;
use serde_json::Value;

use crate::command::Home;

const BOX: &str = "--from -21,-9,-40 --to 40,30,5";

/// A flat world with a roofed hut, in which a torch burns.
fn with_a_hut() -> Home {
    let home = Home::new();
    home.run("fill --world w --recipe flat --from -3,0,-35 --to 3,4,-29 --block cobble");
    for (corners, block) in [
        ("-2,0,-34 --to 2,3,-30", "air"),
        ("0,0,-32 --to 0,0,-32", "torch"),
        ("15,0,2 --to 16,0,2", "planks_stairs[facing=east]"),
        ("-7,1,3 --to -7,1,3", r#"planks_sign[wall=true] --text Größe\n${text}\"#),
        ("-9,0,3 --to -9,0,3", "planks_chest"),
        ("20,3,0 --to 20,3,0", "leaves"),
        ("30,-2,-10 --to 32,-1,-8", "water"),
        ("31,-2,-9 --to 31,-2,-9", "planks_fence"),
    ] {
        home.run(&format!("fill --world w --from {corners} --block {block}"));
    }
    home
}

fn get<'a>(tag: &'a Nbt, path: &str) -> Option<&'a Nbt> {
    path.split('.').try_fold(tag, |tag, name| if let Nbt::Compound(tags) = tag { tags.get(name) } else { None })
}

fn list<'a>(tag: &'a Nbt, path: &str) -> &'a [Nbt] {
    if let Some(Nbt::List(items)) = get(tag, path) { items } else { panic!("{path} is no list") }
}

/// Each block of a Minecraft world that is not air, by its place, with its states.
fn minecraft_blocks(home: &Home, folder: &str) -> BTreeMap<[i64; 3], String> {
    let mut blocks = BTreeMap::new();
    for file in fs::read_dir(home.path().join(folder).join("region")).unwrap() {
        let mut region = fastanvil::Region::from_stream(fs::File::open(file.unwrap().path()).unwrap()).unwrap();
        for chunk in region.iter() {
            let chunk: Nbt = fastnbt::from_bytes(&chunk.unwrap().data).unwrap();
            let number = |tag, name| get(tag, name).unwrap().as_i64().unwrap();
            for section in list(&chunk, "sections") {
                let name = |state: &Nbt| {
                    let properties = if let Some(Nbt::Compound(all)) = get(state, "Properties") {
                        all.clone()
                    } else {
                        Default::default()
                    };
                    let mut states: Vec<_> =
                        properties.iter().map(|(key, value)| format!(" {key}={}", value.as_str().unwrap())).collect();
                    states.sort();
                    get(state, "Name").unwrap().as_str().unwrap().replace("minecraft:", "") + &states.concat()
                };
                let palette: Vec<_> = list(section, "block_states.palette").iter().map(name).collect();
                let bits = palette.len().next_power_of_two().ilog2().max(4) as i64;
                for index in 0..4096 {
                    let place = match get(section, "block_states.data") {
                        Some(Nbt::LongArray(longs)) => {
                            longs[(index / (64 / bits)) as usize] >> (index % (64 / bits) * bits) & ((1 << bits) - 1)
                        }
                        _ => 0,
                    };
                    let at = [
                        number(&chunk, "xPos") * 16 + index % 16,
                        number(section, "Y") * 16 + index / 256,
                        number(&chunk, "zPos") * 16 + index / 16 % 16,
                    ];
                    blocks.extend(Some((at, palette[place as usize].clone())).filter(|block| block.1 != "air"));
                }
            }
        }
    }
    blocks
}

fn level_of(home: &Home, folder: &str) -> Nbt {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(fs::File::open(home.path().join(folder).join("level.dat")).unwrap())
        .read_to_end(&mut bytes)
        .unwrap();
    fastnbt::from_bytes(&bytes).unwrap()
}

#[test]
fn a_minecraft_world_has_every_block_of_the_box_in_its_place_and_a_spawn_on_the_ground() {
    let home = with_a_hut();
    home.run(&format!("export --world w {BOX} --format Minecraft --out Hut"));
    let blocks = minecraft_blocks(&home, "Hut");
    let census = &home.json(&format!("census --world w {BOX}"))["blocks"];
    for (ours, theirs) in
        [("grass", "grass_block"), ("dirt", "dirt"), ("stone", "stone"), ("cobble", "cobblestone"), ("water", "water")]
    {
        assert_eq!(census[ours], blocks.values().filter(|name| *name == theirs).count(), "{ours}");
    }
    assert_eq!(census["air"], 62 * 40 * 46 - blocks.len());
    assert_eq!(blocks[&[0, 0, -32]], "torch");
    assert_eq!(blocks[&[16, 0, 2]], "oak_stairs facing=east half=bottom shape=straight");
    assert_eq!(blocks[&[20, 3, 0]], "oak_leaves persistent=true");
    assert!(blocks[&[31, -2, -9]].contains("waterlogged=true"));
    assert_eq!([&blocks[&[-7, 1, 3]], &blocks[&[-9, 0, 3]]], ["oak_wall_sign facing=north", "chest facing=north"]);
    let region = fs::File::open(home.path().join("Hut/region/r.-1.0.mca")).unwrap();
    let chunk = fastanvil::Region::from_stream(region).unwrap().read_chunk(31, 0).unwrap().unwrap();
    let chunk: Nbt = fastnbt::from_bytes(&chunk).unwrap();
    let [chest, sign] = list(&chunk, "block_entities") else { panic!("there are two block entities") };
    assert_eq!(list(sign, "front_text.messages"), [r#""Größe""#, r#""${text}\\""#, r#""""#, r#""""#]);
    assert!(get(chest, "id").unwrap() == "minecraft:chest" && get(sign, "x").unwrap() == -7);
    let level = level_of(&home, "Hut");
    let [x, y, z] = ["X", "Y", "Z"].map(|axis| get(&level, &format!("Data.Spawn{axis}")).unwrap().as_i64().unwrap());
    assert!(blocks[&[x, y - 1, z]] == "grass_block" && !blocks.contains_key(&[x, y, z]));
    assert!(!home.path().join("Hut/datapacks").exists());
}

#[test]
fn a_tall_box_gets_a_data_pack_and_one_outside_minecrafts_world_is_moved() {
    let home = Home::new();
    let flat = "export --recipe flat --format minecraft";
    home.run(&format!("{flat} --from 0,-100,0 --to 3,500,3 --out tall"));
    assert_eq!(minecraft_blocks(&home, "tall").keys().next(), Some(&[0, -100, 0]));
    let text =
        fs::read(home.path().join("tall/datapacks/orogen/data/minecraft/dimension_type/overworld.json")).unwrap();
    let overworld: Value = serde_json::from_slice(&text).unwrap();
    assert_eq!([&overworld["min_y"], &overworld["height"]], [-112, 624]);
    assert_eq!(list(&level_of(&home, "tall"), "Data.DataPacks.Enabled").len(), 2);

    let said = home.run(&format!("{flat} --from 512000000,-2,0 --to 512000001,0,0 --out far"));
    assert!(
        said.contains("moved by -512000000, 0, 0") && minecraft_blocks(&home, "far")[&[1, -1, 0]] == "grass_block",
        "{said}"
    );
    home.refuses(&format!("{flat} --from 0,-3000,0 --to 0,3000,0 --out no"), 1, "6001 voxels tall");
}

#[test]
fn an_export_overwrites_nothing_and_one_that_fails_leaves_nothing() {
    let home = Home::new();
    home.write("taken/mine.txt", "mine");
    let names = || fs::read_dir(home.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect::<Vec<_>>();
    for format in ["minecraft", "luanti", "terrain"] {
        let export = format!("export --format {format} --from 0,50,0 --to 9,60,9");
        home.refuses(&format!("{export} --recipe flat --out taken"), 1, "exists already");
        home.refuses(&format!("{export} --recipe flat --out no/such/folder"), 1, "its folder does not exist");
        let (recipe, cause) = if format == "terrain" { ("balls", "no ground") } else { ("flat", "nothing but air") };
        home.refuses(&format!("{export} --recipe {recipe} --out new"), 1, cause);
        assert!(names() == ["taken"] && home.files("taken").len() == 1, "{format}: {:?}", names());
    }
    home.refuses("export --format luanti --engine unity --from 0,0,0 --to 9,9,9 --out new", 1, "--format terrain");
}

#[test]
#[cfg(unix)]
fn an_interrupted_export_leaves_nothing() {
    let home = Home::new();
    let mut export =
        home.command("export --format luanti --from 0,-64,0 --to 9000,300,9000 --out big").spawn().unwrap();
    let entries = || fs::read_dir(home.path()).unwrap().count();
    while entries() == 0 {
        assert!(export.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    // Under a background job, SIGINT is ignored.
    assert!(Command::new("kill").args(["-TERM", &export.id().to_string()]).status().unwrap().success());
    assert!(!export.wait().unwrap().success() && entries() == 0);
}

/// Has the server say what it finds, and stop.
const PROBE: &str = r#"
minetest.after(0, function()
    local low, high = {x = -21, y = -9, z = -6}, {x = 40, y = 30, z = 39}
    minetest.emerge_area({x = 200, y = 0, z = 0}, {x = 200, y = 0, z = 0}, function()
        minetest.load_area(low, high)
        local found = {counts = {}, nodes = {}, outside = minetest.get_node({x = 200, y = 0, z = 0}).name}
        for x = low.x, high.x do for y = low.y, high.y do for z = low.z, high.z do
            local name = minetest.get_node({x = x, y = y, z = z}).name
            found.counts[name] = (found.counts[name] or 0) + 1
        end end end
        for name, at in pairs({stairs = {16, 0, -3}, leaves = {20, 3, -1}, field = {10, 0, 10}, hut = {2, 0, 31}}) do
            at = {x = at[1], y = at[2], z = at[3]}
            local node = minetest.get_node(at)
            found.nodes[name] = {node.name, node.param2, minetest.get_node_light(at, 0.5), minetest.get_node_light(at, 0)}
        end
        found.sign = minetest.get_meta({x = -7, y = 1, z = -4}):get_string("text")
        found.chest = minetest.get_meta({x = -9, y = 0, z = -4}):get_inventory():get_size("main")
        found.unknown = ""
        for node in io.open(minetest.get_worldpath() .. "/all.txt"):lines() do
            found.unknown = found.unknown .. (minetest.registered_nodes[node] and "" or node .. " ")
        end
        minetest.safe_file_write(minetest.get_worldpath() .. "/found.json", minetest.write_json(found))
        minetest.request_shutdown()
    end)
end)
"#;

/// Every node that `assets/luanti.ron` names or stands for.
fn luanti_nodes() -> String {
    let table: BTreeMap<String, BTreeMap<String, String>> =
        ron::from_str(include_str!("../../assets/luanti.ron")).unwrap();
    let forms = |shape: &str| match shape {
        "stairs" => vec!["stairs:stair_*", "stairs:stair_inner_*", "stairs:stair_outer_*", "stairs:slab_*"],
        "door" => vec!["*_a", "*_b"],
        "gate" => vec!["*_open", "*_closed"],
        _ => vec!["*"],
    };
    let nodes = table.iter().flat_map(|(shape, nodes)| nodes.values().map(move |node| (shape, node)));
    nodes.flat_map(|(shape, node)| forms(shape).into_iter().map(|form| form.replace('*', node) + "\n")).collect()
}

#[test]
#[cfg(target_os = "linux")]
fn luantis_own_server_finds_the_blocks_unmirrored_and_lit_and_makes_no_land_around_them() {
    let home = with_a_hut();
    home.run(&format!("export --world w {BOX} --format luanti --out hut"));
    home.write("hut/worldmods/probe/mod.conf", "name = probe\n");
    home.write("hut/worldmods/probe/init.lua", PROBE);
    home.write("hut/all.txt", luanti_nodes());
    let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    home.write(
        "server.conf",
        format!("bind_address = 127.0.0.1\nipv6_server = false\nserver_announce = false\nport = {port}\n"),
    );
    let path = format!("{}:/usr/games", std::env::var("PATH").unwrap());
    let mut server = Command::new("timeout");
    server.args(["120", "minetestserver", "--world", "hut", "--config", "server.conf", "--logfile", ""]);
    let log = server.current_dir(home.path()).env("HOME", home.path()).env("PATH", path).output().unwrap();
    let found = fs::read(home.path().join("hut/found.json")).unwrap_or_else(|_| panic!("{log:?}"));
    let found: Value = serde_json::from_slice(&found).unwrap();

    let census = &home.json(&format!("census --world w {BOX}"))["blocks"];
    let number = |value: &Value| value.as_f64().unwrap_or(-1.0);
    for (ours, theirs) in [
        ("air", "air"),
        ("grass", "default:dirt_with_grass"),
        ("cobble", "default:cobble"),
        ("water", "default:water_source"),
    ] {
        assert_eq!(number(&census[ours]), number(&found["counts"][theirs]), "{ours} in {found}");
    }
    let node = |name: &str| {
        let node = &found["nodes"][name];
        (node[0].as_str().unwrap(), [1, 2, 3].map(|index| number(&node[index])))
    };
    assert_eq!((node("stairs").0, node("stairs").1[0]), ("stairs:stair_wood", 1.0));
    assert_eq!((node("leaves").0, node("leaves").1[0]), ("default:leaves", 1.0));
    assert!(node("field").1[1] == 15.0 && node("field").1[2] <= 2.0 && node("stairs").1[1] == 14.0, "{found}");
    assert!((8.0..14.0).contains(&node("hut").1[1]) && node("hut").1[1] == node("hut").1[2], "{found}");
    assert_eq!((found["sign"].as_str(), number(&found["chest"])), (Some("Größe\n${text}\\"), 32.0));
    assert_eq!([&found["outside"], &found["unknown"]], ["ignore", ""]);
}

fn greys(home: &Home, name: &str) -> Vec<u16> {
    home.png(name).1.chunks(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect()
}

#[test]
fn a_terrain_set_has_true_heights_whole_masks_and_the_trees_that_are_there() {
    let home = Home::new();
    home.write(
        "r.ron",
        r#"(sea_level: 10, fields: [(name: "east", kind: Formula, formula: "x / 100")], height: [(field: "east", amplitude: 50)],
            soil: [(block: "grass")], surface: [(height: (40, 999), soil: [(block: "snow")])], biomes: [(name: "all/of it")],
            features: [(name: "=poplar", shape: Poplar, size: (8, 9), on: ["grass"], chance: 0.5)])"#,
    );
    home.run("export --recipe r.ron --from 0,0,0 --to 99,0,119 --format terrain --engine unreal --out t");
    let about: Value = serde_json::from_slice(&fs::read(home.path().join("t/terrain.json")).unwrap()).unwrap();
    assert_eq!(about["pixels"], serde_json::json!([127, 127]));
    let [black, white] = ["black", "white"].map(|end| about["height"][end].as_f64().unwrap());
    let blocks = |grey: u16| black + (white - black) * f64::from(grey) / 65_535.0;
    let [heights, water] = ["t/height.png", "t/water.png"].map(|name| greys(&home, name));
    assert!((0..127).all(|x| (blocks(heights[127 * 60 + x]) - (x as f64 + 0.5) / 2.0).abs() < 0.01));
    assert!((blocks(water[5]) - 10.0).abs() < 0.01 && water[50] == 0);
    assert!(
        fs::read(home.path().join("t/height.r16")).unwrap()
            == heights.iter().flat_map(|grey| grey.to_le_bytes()).collect::<Vec<_>>()
    );
    // A slope of one in two is 26.6 degrees, and faces west.
    assert_eq!((home.png("t/slope.png").1[300], &home.png("t/normals.png").1[900..903]), (75, &[71, 128, 242][..]));
    let [grass, snow, biome] =
        ["material_grass", "material_snow", "biome_00_all_of_it"].map(|name| home.png(&format!("t/{name}.png")).1);
    assert!(
        (0..127 * 127)
            .all(|at| snow[at] == if at % 127 >= 80 { 255 } else { 0 } && grass[at] == !snow[at] && biome[at] == 255)
    );

    let trees = fs::read_to_string(home.path().join("t/trees.csv")).unwrap();
    let rows: Vec<Vec<_>> = trees.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert!(rows.len() > 8 && about["trees"] == rows.len() && rows[0][0] == "\"'=poplar\"", "{trees}");
    for row in &rows[..4] {
        let [x, y, z] = [2, 3, 4].map(|column| row[column].parse::<f64>().unwrap().floor() as i64);
        assert_eq!(
            home.json(&format!("census --recipe r.ron --from {x},{0},{z} --to {x},{0},{z}", y + 1))["blocks"]["log"],
            1
        );
    }
    home.run("map --recipe r.ron --layer material:snow --center 64,64 --size 128x128 --out snow.png");
    assert_eq!(greys(&home, "snow.png")[79..81], [0, 65_535]);
}

#[test]
fn tiles_share_their_edges_and_one_scale() {
    let home = Home::new();
    home.run("export --recipe earth --level 2 --from -40,0,0 --to 80,0,20 --format terrain --tile 65 --out t");
    let [west, east] = [0, 1].map(|x| greys(&home, &format!("t/height_x{x}_y0.png")));
    assert!((0..65).all(|row| west[row * 65 + 64] == east[row * 65]) && west != east);
}

#[test]
fn a_smooth_surface_stays_within_its_error_with_few_triangles() {
    let home = Home::new();
    home.write(
        "r.ron",
        r#"(fields: [(name: "a", kind: Formula, formula: "x * x / 4096")], height: [(field: "a", amplitude: 40)])"#,
    );
    home.run("export --recipe r.ron --from 0,0,0 --to 63,99,40 --smooth 0.25 --out a.glb");
    let file = fs::read(home.path().join("a.glb")).unwrap();
    let length = u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize;
    let document: Value = serde_json::from_slice(&file[20..20 + length]).unwrap();
    let words = |view: usize| {
        let [start, bytes] =
            ["byteOffset", "byteLength"].map(|key| document["bufferViews"][view][key].as_u64().unwrap() as usize);
        file[28 + length + start..][..bytes].as_chunks::<4>().0.to_vec()
    };
    let points: Vec<_> = words(0)
        .chunks(3)
        .map(|point| glam::Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(point[axis]))))
        .collect();
    let triangles: Vec<_> = words(3)
        .chunks(3)
        .map(|corners| [0, 1, 2].map(|at| points[u32::from_le_bytes(corners[at]) as usize]))
        .collect();
    let mut area = 0.0;
    for [a, b, c] in &triangles {
        let middle = (a + b + c) / 3.0;
        assert!((middle.y - middle.x * middle.x * 40.0 / 4096.0).abs() < 0.26, "{middle}");
        area += (b - a).cross(c - a).y / 2.0;
    }
    assert!(triangles.len() < 200 && (area - 63.0 * 40.0).abs() < 0.1, "{} triangles over {area}", triangles.len());
    home.refuses("export --recipe r.ron --from 0,0,0 --to 9,9,9 --smooth --out a.vox", 1, "--smooth is for meshes");
}
