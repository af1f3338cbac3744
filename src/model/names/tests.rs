use super::{Fit, LuantiNames, MinecraftNames, NameTable, Surroundings};
use crate::voxel::{Block, BlockSet, Side};

fn ours(table: &NameTable, name: &str) -> &'static str {
    table.translate(name).unwrap().block.name()
}

#[test]
fn every_built_in_rule_names_a_block_and_every_export_is_matched() {
    NameTable::check(NameTable::BUILT_IN, BlockSet::built_in()).unwrap();
    let table = NameTable::built_in();
    let guessed: Vec<_> = table.exports().filter(|name| table.translate(name).unwrap().fit == Fit::Guess).collect();
    assert_eq!(guessed, [""; 0]);
}

#[test]
fn shapes_follow_from_their_material_and_keep_the_states_that_ours_have() {
    let table = NameTable::built_in();
    for (foreign, expected) in [
        ("minecraft:oak_stairs[facing=west,half=top,shape=inner_left]", "planks_stairs[facing=west,half=top]"),
        ("polished_blackstone_brick_slab[type=top,waterlogged=true]", "basalt_bricks_slab[type=top,waterlogged=true]"),
        ("minecraft:waxed_oxidized_cut_copper_slab[type=double]", "aged_copper"),
        ("Minecraft:Dark_Oak_Door[half=upper,hinge=right]", "dark_planks_door[half=upper,hinge=right]"),
        ("minecraft:birch_fence_gate[facing=east,open=true]", "birch_planks_gate[facing=east,open=true]"),
        ("minecraft:stripped_oak_log[axis=z]", "beam[axis=z]"),
        ("a_mod:willow_log[axis=x]", "log[axis=x]"),
        ("minecraft:soul_wall_torch[facing=south]", "torch[facing=south]"),
        ("minecraft:red_stained_glass_pane[north=true]", "red_glass_pane"),
        ("minecraft:oak_wall_sign[facing=east]", "planks_sign[facing=east,wall=true]"),
        ("minecraft:water[level=2]", "flowing_water_6"),
        ("minecraft:grass", "tuft"),
        ("minecraft:grass[snowy=false]", "grass"),
        ("minecraft:wool[color=red]", "red_cloth"),
        ("minecraft:wooden_slab[half=top,variant=spruce]", "spruce_planks_slab[type=top]"),
        ("minecraft:log2[axis=x,variant=dark_oak]", "dark_log[axis=x]"),
        ("minecraft:wooden_door[half=upper,hinge=right]", "planks_door[half=upper,hinge=right]"),
        ("minecraft:cave_air", "air"),
        ("stairs:stair_junglewood[facing=east]", "pine_planks_stairs[facing=east]"),
        ("default:acacia_wood", "redwood_planks"),
        ("minecraft:acacia_wood", "redwood_log"),
    ] {
        assert_eq!(ours(&table, foreign), expected, "{foreign}");
    }
}

#[test]
fn a_name_with_no_rule_is_a_colour_from_its_words_in_the_shape_that_it_asks_for() {
    let table = NameTable::built_in();
    let stairs = table.translate("a_mod:light_blue_jelly_stairs[facing=south]").unwrap();
    assert_eq!((stairs.block.name(), stairs.fit == Fit::Guess), ("#48a8d8_stairs[facing=south]", true));
    for name in ["", "[", ":", "é_stairs", &"cut_".repeat(500), &"_stairs".repeat(50)] {
        let found = table.translate(name).unwrap();
        assert!(found.fit == Fit::Guess && found.block.colour().is_some(), "{name}");
    }
}

#[test]
fn a_later_text_wins_and_its_materials_reach_the_earlier_rules_for_shapes() {
    let later = r##"(
        families: {"planks": {"willow": "shingles"}},
        rules: [("bricks", "tiles"), ("stone", "absent:rock"), ("loop_*", "*_slab")],
        colours: {"jelly": "#010203"},
    )"##;
    NameTable::check(later, BlockSet::built_in()).unwrap();
    let table = NameTable::new([NameTable::BUILT_IN, later]).unwrap();
    let names = ["minecraft:brick_stairs", "a_mod:willow_door", "minecraft:stone", "jelly"];
    assert_eq!(names.map(|name| ours(&table, name)), ["tiles_stairs", "shingles_door", "stone", "#010203"]);
}

#[test]
fn a_check_names_the_line_and_its_fault() {
    for (text, said) in [
        (r#"(rules: [("a", "stoen")])"#, "in the rule for `a`: unknown block `stoen`; did you mean `stone`?"),
        (r#"(rules: [("{cloth}_a", "{cloth}_sofa")])"#, "unknown shape `sofa`"),
        (r#"(rules: [("{tree}_a", "stone")])"#, "no family `tree`"),
        (r#"(rules: [("a", "*_slab")])"#, "`*` stands for nothing"),
        (r#"(rules: [("(a|b", "stone")])"#, "bracket"),
        (r#"(rules: [("a[b]", "stone")])"#, "state=value"),
        (r#"(rules: [("*_*", "stone")])"#, "more than one `*`"),
        (r#"(colours: {"a": "red"})"#, "colour of `a`"),
        ("(\nrule: [])", "2:"),
    ] {
        let message = NameTable::check(text, BlockSet::built_in()).unwrap_err().to_string();
        assert!(message.contains(said), "{message}");
    }
}

#[test]
fn an_export_takes_the_same_material_or_else_the_nearest_of_its_shape() {
    let names = MinecraftNames::new(&NameTable::built_in());
    for (own, expected) in [
        ("air", "air"),
        ("grass", "grass_block"),
        ("birch_log[axis=x]", "birch_log[axis=x]"),
        ("cobble_slab[type=top]", "cobblestone_slab[type=top]"),
        ("torch", "torch"),
        ("torch[facing=east]", "wall_torch[facing=east]"),
        ("flowing_water_7", "water[level=1]"),
        ("#f0b020", "yellow_concrete"),
        ("marble_post", "quartz_block"),
        ("marble_fence", "birch_fence[east=false,north=false,south=false,west=false]"),
    ] {
        assert_eq!(names.nearest(Block::named(own).unwrap(), Surroundings::default()), format!("minecraft:{expected}"));
    }
    let table = NameTable::built_in();
    for block in BlockSet::built_in()
        .offered()
        .flat_map(|block| BlockSet::built_in().shapes().iter().filter_map(move |it| block.in_shape(it)))
    {
        assert!(table.translate(&names.nearest(block, Surroundings::default())).unwrap().block.is_solid(), "{block:?}");
    }
}

#[test]
fn an_export_states_the_joins_and_corners_that_follow_from_neighbours() {
    let names = MinecraftNames::new(&NameTable::built_in());
    let beside = |name: &str, side: Side, neighbour: &str| {
        let [block, neighbour] = [name, neighbour].map(|name| Block::named(name).unwrap());
        names.nearest(block, Surroundings::of(block, |it| if it == side { neighbour } else { Block::AIR }))
    };
    let fence = beside("planks_fence", Side::East, "stone");
    assert_eq!(fence, "minecraft:oak_fence[east=true,north=false,south=false,west=false]");
    assert!(beside("planks_fence", Side::Up, "water").contains("waterlogged=true"));
    assert!(!beside("planks_fence", Side::East, "water").contains("waterlogged"), "it would flood the bank");
    for (side, shape) in [(Side::East, "outer_left"), (Side::West, "inner_left"), (Side::South, "straight")] {
        let stairs = beside("planks_stairs[facing=east]", side, "planks_stairs[facing=north]");
        assert_eq!(stairs, format!("minecraft:oak_stairs[facing=east,half=bottom,shape={shape}]"));
    }
}

#[test]
fn every_block_that_minecraft_has_too_comes_back_as_itself() {
    const ONLY_OURS: &str = "dune_sand amber_leaves willow_leaves palm_leaves palm_log shingles ochre_plaster cave_moss \
        fungus_stem glowcap flame tiles weathered_planks globe_glass";
    let table = NameTable::built_in();
    let names = MinecraftNames::new(&table);
    let back = |block: Block| table.translate(&names.nearest(block, Surroundings::default())).unwrap().block;
    let changed: Vec<_> =
        BlockSet::built_in().offered().filter(|&block| back(block) != block).map(Block::name).collect();
    assert!(changed.iter().all(|name| ONLY_OURS.split_whitespace().any(|own| own == *name)), "{changed:?}");
    for (foreign, own) in
        [("wheat[age=7]", "wheat"), ("farmland", "farmland"), ("dirt_path", "path"), ("barrier", "air")]
    {
        assert_eq!(ours(&table, &format!("minecraft:{foreign}")), own);
    }
}

#[test]
fn water_in_a_shape_travels_both_ways_but_not_into_a_recipe() {
    let table = NameTable::built_in();
    let wet = "minecraft:oak_slab[type=top,waterlogged=true]";
    let block = table.translate(wet).unwrap().block;
    assert_eq!(block.name(), "planks_slab[type=top,waterlogged=true]");
    assert_eq!(MinecraftNames::new(&table).nearest(block, Surroundings::default()), wet);
    assert_eq!(ours(&NameTable::for_recipes(table.content()).unwrap(), wet), "planks_slab[type=top]");
}

#[test]
fn a_stand_in_is_no_match() {
    let fit = |name: &str| NameTable::built_in().translate(name).unwrap().fit;
    for name in ["minecraft:anvil", "minecraft:red_banner", "default:furnace"] {
        assert_eq!(fit(name), Fit::StandIn, "{name}");
    }
    for name in [
        "minecraft:chest[facing=north]",
        "minecraft:red_bed",
        "minecraft:barrel",
        "minecraft:bedrock",
        "minecraft:bamboo_planks",
        "doors:door_wood_b_c",
    ] {
        assert_eq!(fit(name), Fit::Same, "{name}");
    }
}

#[test]
fn a_shape_that_goes_to_luanti_and_back_keeps_its_shape_and_its_states() {
    let table = NameTable::built_in();
    let names = LuantiNames::new(table.content());
    let back = |block: Block| {
        let node = names.nearest(block, Surroundings::default());
        table
            .translate(&format!("{}[{}]", node.name, crate::model::schematic::luanti_states(node.param2)))
            .unwrap()
            .block
    };
    let turned = |name: &'static str| ["north", "east", "south", "west"].map(|way| name.replace('*', way));
    let shapes = [
        "planks_stairs[facing=*]",
        "cobble_stairs[facing=*,half=top]",
        "planks_door[facing=*,hinge=right]",
        "planks_gate[facing=*,open=true]",
        "planks_trapdoor[facing=*,open=true]",
        "planks_ladder[facing=*]",
        "torch[facing=*]",
    ];
    let others = "grass stone wheat farmland path water log[axis=x] birch_log[axis=z] needles bricks_slab[type=top] cobble_wall \
        glass_pane planks_fence torch coal_ore iron_ore red_cloth";
    for name in shapes.into_iter().flat_map(turned).chain(others.split_whitespace().map(String::from)) {
        let block = Block::named(&name).unwrap();
        assert_eq!(back(block), block);
    }
}

#[test]
fn shapes_keep_their_shape_in_voxelibre_and_in_old_minecraft() {
    for (foreign, own) in [
        ("mcl_stairs:stair_wood_outer[facing=east]", "planks_stairs[facing=east]"),
        ("mcl_stairs:slab_cobble_top[type=bottom]", "cobble_slab[type=top]"),
        ("mcl_core:wood", "planks"),
        ("mcl_doors:wooden_door_t_1[half=bottom]", "planks_door[half=upper]"),
        ("mcl_walls:stonebrick_12", "stone_bricks_wall"),
        ("walls:mossycobble", "mossy_cobble_wall"),
        ("minecraft:stone_slab[half=top,variant=brick]", "bricks_slab[type=top]"),
    ] {
        assert_eq!(ours(&NameTable::built_in(), foreign), own);
    }
}
