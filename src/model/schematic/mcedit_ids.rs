//! The names and states that Minecraft's numbered blocks have had since version 1.13.

/// The bit of a door's or a tall plant's data that marks its upper half.
pub const UPPER_HALF: u8 = 8;

/// By number. `|` parts the names that the data chooses among, and `$` is a wood or `%` a dye that it chooses.
#[rustfmt::skip]
const NAMES: [&str; 256] = [
    // 0
    "air", "stone|granite|polished_granite|diorite|polished_diorite|andesite|polished_andesite", "grass_block",
    "dirt|coarse_dirt|podzol", "cobblestone", "$_planks", "$_sapling", "bedrock", "water", "water",
    "lava", "lava", "sand|red_sand", "gravel", "gold_ore", "iron_ore", "coal_ore",
    "oak_log|spruce_log|birch_log|jungle_log", "oak_leaves|spruce_leaves|birch_leaves|jungle_leaves", "sponge",
    // 20
    "glass", "lapis_ore", "lapis_block", "dispenser", "sandstone|chiseled_sandstone|cut_sandstone", "note_block",
    "%_bed", "powered_rail", "detector_rail", "sticky_piston",
    "cobweb", "dead_bush|short_grass|fern", "dead_bush", "piston", "piston_head", "%_wool", "moving_piston", "dandelion",
    "poppy|blue_orchid|allium|azure_bluet|red_tulip|orange_tulip|white_tulip|pink_tulip|oxeye_daisy", "brown_mushroom",
    // 40
    "red_mushroom", "gold_block", "iron_block", STONE_SLABS, STONE_SLABS, "bricks", "tnt", "bookshelf",
    "mossy_cobblestone", "obsidian",
    "torch", "fire", "spawner", "oak_stairs", "chest", "redstone_wire", "diamond_ore", "diamond_block", "crafting_table",
    "wheat",
    // 60
    "farmland", "furnace", "furnace", "oak_sign", "oak_door", "ladder", "rail", "cobblestone_stairs", "oak_wall_sign",
    "lever",
    "stone_pressure_plate", "iron_door", "oak_pressure_plate", "redstone_ore", "redstone_ore", "redstone_torch",
    "redstone_torch", "stone_button", "snow", "ice",
    // 80
    "snow_block", "cactus", "clay", "sugar_cane", "jukebox", "oak_fence", "carved_pumpkin", "netherrack", "soul_sand",
    "glowstone",
    "nether_portal", "jack_o_lantern", "cake", "repeater", "repeater", "%_stained_glass", "oak_trapdoor",
    "stone|cobblestone|stone_bricks|mossy_stone_bricks|cracked_stone_bricks|chiseled_stone_bricks",
    "stone_bricks|mossy_stone_bricks|cracked_stone_bricks|chiseled_stone_bricks", "brown_mushroom_block",
    // 100
    "red_mushroom_block", "iron_bars", "glass_pane", "melon", "pumpkin_stem", "melon_stem", "vine", "oak_fence_gate",
    "brick_stairs", "stone_brick_stairs",
    "mycelium", "lily_pad", "nether_bricks", "nether_brick_fence", "nether_brick_stairs", "nether_wart",
    "enchanting_table", "brewing_stand", "cauldron", "end_portal",
    // 120
    "end_portal_frame", "end_stone", "dragon_egg", "redstone_lamp", "redstone_lamp", "$_slab", "$_slab", "cocoa",
    "sandstone_stairs", "emerald_ore",
    "ender_chest", "tripwire_hook", "tripwire", "emerald_block", "spruce_stairs", "birch_stairs", "jungle_stairs",
    "command_block", "beacon", "cobblestone_wall|mossy_cobblestone_wall",
    // 140
    "flower_pot", "carrots", "potatoes", "oak_button", "skeleton_skull", "anvil", "trapped_chest",
    "light_weighted_pressure_plate", "heavy_weighted_pressure_plate", "comparator",
    "comparator", "daylight_detector", "redstone_block", "nether_quartz_ore", "hopper",
    "quartz_block|chiseled_quartz_block|quartz_pillar|quartz_pillar|quartz_pillar", "quartz_stairs", "activator_rail",
    "dropper", "%_terracotta",
    // 160
    "%_stained_glass_pane", "acacia_leaves|dark_oak_leaves", "acacia_log|dark_oak_log", "acacia_stairs",
    "dark_oak_stairs", "slime_block", "barrier", "iron_trapdoor", "prismarine|prismarine_bricks|dark_prismarine",
    "sea_lantern",
    "hay_block", "%_carpet", "terracotta", "coal_block", "packed_ice",
    "sunflower|lilac|tall_grass|large_fern|rose_bush|peony", "%_banner", "%_wall_banner", "daylight_detector",
    "red_sandstone|chiseled_red_sandstone|cut_red_sandstone",
    // 180
    "red_sandstone_stairs", "red_sandstone_slab", "red_sandstone_slab", "spruce_fence_gate", "birch_fence_gate",
    "jungle_fence_gate", "dark_oak_fence_gate", "acacia_fence_gate", "spruce_fence", "birch_fence",
    "jungle_fence", "dark_oak_fence", "acacia_fence", "spruce_door", "birch_door", "jungle_door", "acacia_door",
    "dark_oak_door", "end_rod", "chorus_plant",
    // 200
    "chorus_flower", "purpur_block", "purpur_pillar", "purpur_stairs", "purpur_slab", "purpur_slab", "end_stone_bricks",
    "beetroots", "dirt_path", "end_gateway",
    "repeating_command_block", "chain_command_block", "frosted_ice", "magma_block", "nether_wart_block",
    "red_nether_bricks", "bone_block", "structure_void", "observer", BOX,
    // 220
    BOX, BOX, BOX, BOX, BOX, BOX, BOX, BOX, BOX, BOX,
    BOX, BOX, BOX, BOX, BOX, GLAZED, GLAZED, GLAZED, GLAZED, GLAZED,
    // 240
    GLAZED, GLAZED, GLAZED, GLAZED, GLAZED, GLAZED, GLAZED, GLAZED, GLAZED, GLAZED,
    GLAZED, "%_concrete", "%_concrete_powder", "", "", "structure_block",
];

const STONE_SLABS: &str = "smooth_stone_slab|sandstone_slab|oak_slab|cobblestone_slab|brick_slab|stone_brick_slab|\
                           nether_brick_slab|quartz_slab";
/// These two have a number for each dye.
const BOX: &str = "%_shulker_box";
const GLAZED: &str = "%_glazed_terracotta";
const DOUBLE_SLABS: [u16; 4] = [43, 125, 181, 204];
const TALL_PLANT: u16 = 175;
const WOODS: &str = "oak|spruce|birch|jungle|acacia|dark_oak";
const DYES: &str =
    "white|orange|magenta|light_blue|yellow|lime|pink|gray|light_gray|cyan|purple|blue|brown|green|red|black";

/// Whether it is a door or a tall plant, whose data is spread over its two halves.
#[inline(always)]
pub fn has_halves(id: u16) -> bool {
    matches!(id, 64 | 71 | TALL_PLANT | 193..=197)
}

/// If it is a bed or a banner, whose dye is kept apart from its data: the one that it has when the file does not say.
#[inline(always)]
pub fn usual_dye(id: u16) -> Option<u8> {
    match id {
        26 => Some(14),
        176 | 177 => Some(0),
        _ => None,
    }
}

/// One of a list that `|` parts, or its first if it is too short.
fn choice(list: &str, number: u8) -> &str {
    list.split('|').nth(number.into()).or(list.split('|').next()).unwrap_or(list)
}

/// A block's name with its states, if Minecraft has that number. `other` is the data of its other half, or its dye.
pub fn name(id: u16, data: u8, other: u8) -> Option<String> {
    let names = *NAMES.get(usize::from(id)).filter(|names| !names.is_empty())?;
    let variant = match names {
        BOX => (id - 219) as u8,
        GLAZED => (id - 235) as u8,
        _ if id == TALL_PLANT && data & UPPER_HALF != 0 => other,
        _ if usual_dye(id).is_some() => other,
        _ if names.ends_with("_mushroom_block") && matches!(data, 10 | 15) => {
            return Some("minecraft:mushroom_stem[]".into());
        }
        _ if names.ends_with("_log") || names.ends_with("_leaves") => data & 3,
        _ if names.ends_with("_slab") || names.ends_with("_sapling") => data & 7,
        _ => data,
    };
    let name = choice(names, variant).replace('$', choice(WOODS, variant)).replace('%', choice(DYES, variant));
    let states = states(id, &name, data, other);
    Some(format!("minecraft:{name}[{states}]"))
}

fn states(id: u16, name: &str, data: u8, other: u8) -> String {
    let bit = |bit: u8| data & bit != 0;
    let half = |bit: bool| if bit { "top" } else { "bottom" };
    let facing = |sides, number| format!("facing={}", choice(sides, number));
    match name.rsplit('_').next().unwrap_or(name) {
        "stairs" => format!("{},half={}", facing("east|west|south|north", data & 3), half(bit(4))),
        "slab" if DOUBLE_SLABS.contains(&id) => "type=double".into(),
        "slab" => format!("type={}", half(bit(8))),
        "log" => format!("axis={}", choice("y|x|z", data >> 2)),
        "door" => {
            let (own, lower, upper) = if bit(UPPER_HALF) { ("upper", other, data) } else { ("lower", data, other) };
            let hinge = choice("left|right", upper & 1);
            format!("{},half={own},hinge={hinge},open={}", facing("east|south|west|north", lower & 3), lower & 4 != 0)
        }
        "trapdoor" => format!("{},half={},open={}", facing("north|south|west|east", data & 3), half(bit(8)), bit(4)),
        "gate" => format!("{},open={}", facing("south|west|north|east", data & 3), bit(4)),
        "torch" => facing("up|east|west|south|north", data),
        "button" | "lever" => {
            let face = choice("ceiling|wall|wall|wall|wall|floor|floor|ceiling", data & 7);
            format!("face={face},{}", facing("north|east|west|south", data & 7))
        }
        "ladder" | "sign" | "banner" => facing("north|north|north|south|west|east", data),
        "vine" => format!("south={},west={},north={},east={}", bit(1), bit(2), bit(4), bit(8)),
        "water" | "lava" => format!("level={data}"),
        "snow" => format!("layers={}", (data & 7) + 1),
        _ => String::new(),
    }
}
