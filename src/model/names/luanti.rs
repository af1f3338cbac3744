//! The node of Luanti's Minetest Game that is nearest to one of our blocks.

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
};

use super::likeness::{Surroundings, shape_name, unlikeness, without_furniture};
use crate::{
    pack::Content,
    voxel::{Block, BlockData, BlockSet, Draw, Textures, Usage},
};

/// The ways that a node can face, in the order of its `param2`.
const UPRIGHT: [&str; 4] = ["north", "east", "south", "west"];
/// From here on, a `param2` is upside down, and its turns go the other way.
const UPSIDE_DOWN: u8 = 20;
/// For a node that is fixed to a wall: the way that it faces, from a `param2` of 2 on.
const MOUNTED: [&str; 4] = ["west", "east", "south", "north"];
/// Leaves with this `param2` count as placed by a player, and do not decay.
const LASTING: u8 = 1;
/// A crop is drawn as four upright sheets.
const CROP: u8 = 3;
const FALLING: u8 = 15;

type Table = BTreeMap<String, BTreeMap<String, String>>;
static TABLE: LazyLock<Table> =
    LazyLock::new(|| ron::from_str(include_str!("../../../assets/luanti.ron")).expect("luanti.ron is valid"));

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub name: String,
    pub param2: u8,
}

pub struct LuantiNames {
    /// By shape, each listed material and its node.
    nodes: BTreeMap<&'static str, Vec<(Block, &'static str)>>,
    textures: Arc<Textures>,
    blocks: Arc<BlockSet>,
}

impl LuantiNames {
    pub fn new(content: &Content) -> Self {
        let listed = |nodes: &'static BTreeMap<String, String>| {
            nodes.iter().filter_map(|(ours, node)| Some((content.blocks().named(ours).ok()?, node.as_str()))).collect()
        };
        let nodes = TABLE.iter().map(|(shape, nodes)| (shape.as_str(), listed(nodes))).collect();
        Self { nodes, textures: content.textures().clone(), blocks: content.blocks().clone() }
    }

    /// A whole block that does to light what a shape's node does. In Luanti, light passes through every shape.
    pub fn lit_like(block: Block) -> Block {
        static STAND_INS: LazyLock<[Block; 2]> = LazyLock::new(|| ["flame", "leaves"].map(Block::built_in));
        match shape_name(without_furniture(block)) {
            "" => block,
            "slab" if block.state("type") == Some("double") => block.material(),
            "torch" | "lantern" => STAND_INS[0],
            "slab" | "stairs" | "trapdoor" | "wall" => STAND_INS[1],
            _ => Block::AIR,
        }
    }

    /// The entry of a shape's list whose material is most like the block's.
    fn entry(&self, shape: &str, block: Block) -> &'static str {
        let material = if block.is_liquid() { block.with_flow(0) } else { block.unplaced().material() };
        let cost = |(other, _): &&(Block, &str)| unlikeness(material, *other, &self.textures);
        self.nodes[shape].iter().min_by_key(cost).map_or("air", |(_, node)| node)
    }

    pub fn nearest(&self, block: Block, around: Surroundings) -> Node {
        let block = without_furniture(block);
        let is = |state, value| block.state(state) == Some(value);
        let place_in = |ways: [&'static str; 4]| ways.iter().position(|way| is("facing", way)).map(|place| place as u8);
        let facing = place_in(UPRIGHT).unwrap_or(0);
        let mounted = place_in(MOUNTED).map(|place| place + 2);
        let turned = |turns: u8, is_top: bool| if is_top { UPSIDE_DOWN + (8 - turns) % 4 } else { turns % 4 };
        let (name, param2) = match shape_name(block) {
            "slab" if !is("type", "double") => {
                (format!("stairs:slab_{}", self.entry("stairs", block)), turned(0, is("type", "top")))
            }
            "stairs" => {
                // A corner's node has its step on the left, and upside down on the right.
                let (corner, side) = around.corner.split_once('_').unwrap_or_default();
                let is_top = is("half", "top");
                let more = match (side, is_top) {
                    ("right", false) => 1,
                    ("left", true) => 3,
                    _ => 0,
                };
                let corner = if corner.is_empty() { String::new() } else { format!("{corner}_") };
                (format!("stairs:stair_{corner}{}", self.entry("stairs", block)), turned(facing + more, is_top))
            }
            "fence" | "post" => (self.entry("fence", block).into(), 0),
            shape @ ("wall" | "pane") => (self.entry(shape, block).into(), 0),
            // An open door would need metadata to close again, so every door is closed.
            "door" if is("half", "upper") => ("doors:hidden".into(), (facing + 3 * u8::from(is("hinge", "right"))) % 4),
            "door" => {
                (format!("{}_{}", self.entry("door", block), if is("hinge", "right") { 'b' } else { 'a' }), facing)
            }
            "gate" => (
                format!("{}_{}", self.entry("gate", block), if is("open", "true") { "open" } else { "closed" }),
                facing,
            ),
            "trapdoor" if is("open", "true") => (format!("{}_open", self.entry("trapdoor", block)), (facing + 2) % 4),
            "trapdoor" => (self.entry("trapdoor", block).into(), turned(facing + 2, is("half", "top"))),
            "ladder" => (self.entry("ladder", block).into(), mounted.unwrap_or(2)),
            "torch" if let Some(mounted) = mounted => ("default:torch_wall".into(), mounted),
            "lantern" if is("hanging", "true") => ("default:torch_ceiling".into(), 0),
            "torch" | "lantern" => ("default:torch".into(), 1),
            _ if block.usage() == Some(Usage::Write) => ("default:sign_wall_wood".into(), mounted.unwrap_or(2)),
            _ if block.usage() == Some(Usage::Store) => ("default:chest".into(), (facing + 2) % 4),
            _ if block.usage() == Some(Usage::Sleep) => {
                (if is("part", "head") { "beds:bed_top" } else { "beds:bed_bottom" }.into(), facing)
            }
            "carpet" => (if block.material().name() == "snow" { "default:snow" } else { "air" }.into(), 0),
            _ => self.whole(block),
        };
        Node { name, param2 }
    }

    /// The metadata that a block's node needs, as a map block has it: its fields, and then its inventory.
    pub fn metadata(&self, block: Block, data: Option<&BlockData>) -> Option<Vec<u8>> {
        const CHEST_SIZE: u8 = 32;
        let (fields, lists) = match block.usage()? {
            Usage::Write => {
                let text = if let Some(BlockData::Text(text)) = data { text.as_str() } else { "" };
                (vec![("formspec", "field[text;;${text}]"), ("text", text), ("infotext", text)], String::new())
            }
            Usage::Store => {
                let things = BTreeMap::from_iter(data.into_iter().flat_map(|data| data.blocks(&self.blocks)));
                let name = |slot| things.get(&slot).map(|&block| self.nearest(block, Surroundings::default()).name);
                let line = |slot| name(slot).map_or("Empty\n".into(), |name| format!("Item {name}\n"));
                let slots: String = (0..CHEST_SIZE).map(line).collect();
                (vec![("infotext", "Chest")], format!("List main {CHEST_SIZE}\nWidth 0\n{slots}EndInventoryList\n"))
            }
            Usage::Sit | Usage::Sleep => return None,
        };
        let mut bytes = (fields.len() as u32).to_be_bytes().to_vec();
        for (key, value) in fields {
            let lengths = ((key.len() as u16).to_be_bytes(), (value.len() as u32).to_be_bytes());
            // The last byte says that the field is not private.
            bytes.extend([&lengths.0, key.as_bytes(), &lengths.1, value.as_bytes(), &[0]].concat());
        }
        Some([&bytes, lists.as_bytes(), b"EndInventory\n"].concat())
    }

    fn whole(&self, block: Block) -> (String, u8) {
        let name = self.entry("", block);
        let flow = block.kind().flow;
        let param2 = match block.state("axis") {
            _ if flow > 0 => return (name.replace("_source", "_flowing"), if flow >= 8 { FALLING } else { flow - 1 }),
            _ if block.draw() == Draw::CutOut && (name.ends_with("leaves") || name.ends_with("needles")) => LASTING,
            _ if name.starts_with("farming:wheat") => CROP,
            Some("x") if name.ends_with("tree") => 12,
            Some("z") if name.ends_with("tree") => 4,
            _ => 0,
        };
        (name.into(), param2)
    }
}
