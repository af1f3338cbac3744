//! The files that describe a Minecraft world: `level.dat`, and the data pack that makes it taller.

use std::{
    fs,
    io::{self, Write},
    ops::RangeInclusive,
    path::Path,
};

use fastnbt::nbt;
use flate2::{Compression, write::GzEncoder};
use glam::I64Vec3;
use serde_json::json;

use crate::model::DATA_VERSION;

/// The number that stands for the Anvil format.
const ANVIL: i32 = 19133;
const CREATIVE: i32 = 1;
/// That of Minecraft 1.20.4.
const PACK_FORMAT: i32 = 26;

/// Beyond the chunks that were written, the overworld is empty.
pub fn write_level(folder: &Path, name: &str, spawn: I64Vec3, has_data_pack: bool) -> io::Result<()> {
    let packs: Vec<_> = ["vanilla"].into_iter().chain(has_data_pack.then_some("file/orogen")).collect();
    let none = Vec::<String>::new();
    let level = nbt!({
        "Data": {
            "DataVersion": DATA_VERSION,
            "version": ANVIL,
            "Version": { "Id": DATA_VERSION, "Name": "1.20.4", "Series": "main", "Snapshot": 0_i8 },
            "LevelName": name,
            "LastPlayed": chrono::Utc::now().timestamp_millis(),
            "initialized": 1_i8,
            "GameType": CREATIVE,
            "allowCommands": 1_i8,
            "Difficulty": 0_i8,
            "Time": 0_i64,
            "DayTime": 3000_i64,
            "SpawnX": spawn.x as i32,
            "SpawnY": spawn.y as i32,
            "SpawnZ": spawn.z as i32,
            "SpawnAngle": 0.0_f32,
            "GameRules": { "spawnRadius": "0" },
            "DataPacks": { "Enabled": packs, "Disabled": none },
            "WorldGenSettings": {
                "seed": 0_i64,
                "generate_features": 0_i8,
                "bonus_chest": 0_i8,
                "dimensions": {
                    "minecraft:overworld": {
                        "type": "minecraft:overworld",
                        "generator": {
                            "type": "minecraft:flat",
                            "settings": {
                                "biome": "minecraft:the_void",
                                "layers": [{ "block": "minecraft:air", "height": 1 }],
                                "structure_overrides": none,
                                "features": 0_i8,
                                "lakes": 0_i8,
                            },
                        },
                    },
                    "minecraft:the_nether": {
                        "type": "minecraft:the_nether",
                        "generator": {
                            "type": "minecraft:noise",
                            "settings": "minecraft:nether",
                            "biome_source": { "type": "minecraft:multi_noise", "preset": "minecraft:nether" },
                        },
                    },
                    "minecraft:the_end": {
                        "type": "minecraft:the_end",
                        "generator": {
                            "type": "minecraft:noise",
                            "settings": "minecraft:end",
                            "biome_source": { "type": "minecraft:the_end" },
                        },
                    },
                },
            },
        },
    });
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(&fastnbt::to_bytes(&level).map_err(io::Error::other)?)?;
    fs::write(folder.join("level.dat"), packer.finish()?)
}

/// The overworld as it usually is, but for its heights.
pub fn write_data_pack(folder: &Path, heights: &RangeInclusive<i64>) -> io::Result<()> {
    let pack = folder.join("datapacks/orogen");
    let types = pack.join("data/minecraft/dimension_type");
    fs::create_dir_all(&types)?;
    let about =
        json!({ "pack": { "pack_format": PACK_FORMAT, "description": "A taller world, for land from Orogen" } });
    fs::write(pack.join("pack.mcmeta"), format!("{about:#}\n"))?;
    let height = heights.end() - heights.start() + 1;
    let overworld = json!({
        "min_y": heights.start(),
        "height": height,
        "logical_height": height,
        "ambient_light": 0.0,
        "bed_works": true,
        "coordinate_scale": 1.0,
        "effects": "minecraft:overworld",
        "has_ceiling": false,
        "has_raids": true,
        "has_skylight": true,
        "infiniburn": "#minecraft:infiniburn_overworld",
        "monster_spawn_block_light_limit": 0,
        "monster_spawn_light_level": 7,
        "natural": true,
        "piglin_safe": false,
        "respawn_anchor_works": false,
        "ultrawarm": false,
    });
    fs::write(types.join("overworld.json"), format!("{overworld:#}\n"))
}
