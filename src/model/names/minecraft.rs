//! The Minecraft block that is nearest to one of ours.

use std::sync::Arc;

use super::{rule::NameParts, table::NameTable};
use crate::voxel::{Block, Detail, DetailBox, Group, Side, Textures, Turn};

/// How much worse a block of another group is, as a squared distance between colours.
const OTHER_GROUP: u32 = 60 * 60;

struct Candidate {
    name: String,
    /// What importing it gives.
    block: Block,
    colour: [u8; 3],
}

pub struct MinecraftNames {
    candidates: Vec<Candidate>,
    textures: Arc<Textures>,
}

fn shape_name(block: Block) -> &'static str {
    block.shaped().map_or("", |shaped| &shaped.shape.name)
}

impl MinecraftNames {
    pub fn new(table: &NameTable) -> Self {
        let textures = table.content().textures().clone();
        let candidate = |name: String| {
            let name = if name.contains(':') { name } else { format!("minecraft:{name}") };
            let block = table.translate(&name).ok()?.block;
            Some(Candidate { name, block, colour: textures.colour(block) })
        };
        Self { candidates: table.exports().filter_map(candidate).collect(), textures }
    }

    /// A name with states. `model` is that of a shaped block among its neighbours, from which its joins follow.
    pub fn nearest(&self, block: Block, model: Option<&Detail>) -> String {
        let material = block.unplaced().material();
        let colour = self.textures.colour(material);
        let cost = |candidate: &&Candidate| {
            let other = candidate.block.material();
            let [ours, theirs] = [material, other].map(Block::kind);
            let distance: u32 = (0..3).map(|it| u32::from(colour[it].abs_diff(candidate.colour[it])).pow(2)).sum();
            (
                shape_name(candidate.block) != shape_name(block),
                shape_name(candidate.block) != shape_name(block) && candidate.block.shaped().is_some(),
                other != material,
                other.draw() != material.draw(),
                theirs.falls || theirs.group == Group::Ore || (theirs.light > 0) != (ours.light > 0),
                distance + if theirs.group == ours.group { 0 } else { OTHER_GROUP },
            )
        };
        let Some(best) = self.candidates.iter().min_by_key(cost) else { return "minecraft:air".into() };
        let name = NameParts::of(&best.name);
        let mut stem = name.stem;
        let mut states: Vec<_> = name.states().collect();
        let shared = best.block.states().into_iter().filter_map(|(state, _)| Some((state, block.state(state)?)));
        states.extend(shared);
        match (shape_name(best.block), model) {
            ("torch", _) if block.state("facing") == Some("up") => states.clear(),
            ("torch", _) => stem = "minecraft:wall_torch",
            ("fence" | "pane", Some(model)) => states.extend(joins(model, ["false", "true"])),
            ("wall", Some(model)) => states.extend(joins(model, ["none", "tall"]).chain([("up", "true")])),
            ("stairs", Some(model)) => states.push(("shape", corner(block, model))),
            _ => {}
        }
        states.sort_unstable();
        let states: Vec<_> = states.iter().map(|(state, value)| format!("{state}={value}")).collect();
        if states.is_empty() { stem.into() } else { format!("{stem}[{}]", states.join(",")) }
    }
}

/// For each level side, the second of `values` if the model reaches it, or else the first.
fn joins<'a>(model: &Detail, values: [&'a str; 2]) -> impl Iterator<Item = (&'a str, &'a str)> {
    let north = DetailBox { min: [0; 3], max: [16, 16, 1] };
    let sides = [("north", Side::North), ("east", Side::East), ("south", Side::South), ("west", Side::West)];
    sides.map(|(name, side)| (name, values[usize::from(model.touches(north.turned(Turn::towards(side))))])).into_iter()
}

/// The corner that stairs make, from the quarters that their upper step has.
fn corner(stairs: Block, model: &Detail) -> &'static str {
    let turn = Turn::towards(stairs.shaped().and_then(|shaped| shaped.facing).unwrap_or(Side::North));
    let y = if stairs.state("half") == Some("top") { 0 } else { 8 };
    let has = |[x, z]: [u8; 2]| model.touches(DetailBox { min: [x, y, z], max: [x + 8, y + 8, z + 8] }.turned(turn));
    match [[0, 0], [8, 0], [0, 8], [8, 8]].map(has) {
        [true, false, ..] => "outer_left",
        [false, true, ..] => "outer_right",
        [_, _, true, false] => "inner_left",
        [_, _, false, true] => "inner_right",
        _ => "straight",
    }
}
