//! What each tool looks like, in the hand and on its button.

use std::sync::LazyLock;

use bevy::prelude::*;
use strum::VariantArray;

use super::{Tool, Tools};
use crate::{
    game::{app::GameSystems, view::CurrentScene},
    voxel::{Block, Detail, Item},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, hold_tool.in_set(GameSystems::Decorate));
}

/// A block, and the lowest and the highest corner of a box of it, in sixteenths. A later box wins.
type Part = (&'static str, [usize; 3], [usize; 3]);

const HANDLE: Part = ("birch_planks", [7, 0, 7], [9, 10, 9]);

fn parts(tool: Tool) -> &'static [Part] {
    match tool {
        Tool::Hands => &[
            ("rose_plaster", [5, 2, 7], [12, 9, 9]),
            ("rose_plaster", [5, 9, 7], [6, 13, 9]),
            ("rose_plaster", [7, 9, 7], [8, 15, 9]),
            ("rose_plaster", [9, 9, 7], [10, 15, 9]),
            ("rose_plaster", [11, 9, 7], [12, 14, 9]),
            ("rose_plaster", [2, 5, 7], [5, 7, 9]),
            ("blue_cloth", [5, 0, 6], [12, 3, 10]),
        ],
        Tool::Brush => &[
            HANDLE,
            ("iron", [5, 8, 7], [11, 10, 9]),
            ("thatch", [5, 10, 7], [11, 16, 9]),
            ("red_cloth", [5, 14, 7], [11, 16, 9]),
        ],
        Tool::Sculpt => &[HANDLE, ("iron", [5, 9, 7], [11, 15, 8]), ("iron", [6, 15, 7], [10, 16, 8])],
        Tool::Chisel => {
            &[("planks", [6, 0, 6], [10, 7, 10]), ("gold", [6, 6, 6], [10, 7, 10]), ("iron", [7, 7, 7], [9, 16, 8])]
        }
        Tool::Path => &[("birch_planks", [5, 0, 7], [7, 16, 9]), ("red_cloth", [7, 10, 7], [11, 16, 8])],
        Tool::Plant => &[
            ("log", [7, 0, 7], [9, 9, 9]),
            ("green_cloth", [5, 8, 5], [11, 13, 11]),
            ("green_cloth", [6, 13, 6], [10, 16, 10]),
        ],
        Tool::Select => &[
            HANDLE,
            ("gold", [5, 10, 5], [11, 16, 11]),
            ("air", [6, 11, 5], [10, 15, 11]),
            ("air", [5, 11, 6], [11, 15, 10]),
        ],
        Tool::Paste => &[HANDLE, ("planks", [5, 9, 5], [11, 13, 11]), ("blue_cloth", [5, 13, 5], [11, 15, 11])],
    }
}

pub fn model_of(tool: Tool) -> &'static Item {
    static MODELS: LazyLock<Vec<Item>> = LazyLock::new(|| {
        let model = |&tool: &Tool| {
            Detail::from_fn(|at| {
                let holds = |(_, low, high): &&Part| (0..3).all(|axis| (low[axis]..high[axis]).contains(&at[axis]));
                parts(tool).iter().rfind(holds).map_or(Block::AIR, |part| Block::built_in(part.0))
            })
        };
        Tool::VARIANTS.iter().map(model).map(Item::Carving).collect()
    });
    &MODELS[tool as usize]
}

fn hold_tool(mut scene: ResMut<CurrentScene>, tools: Res<Tools>) {
    if let Some(held) = scene.held.as_mut().filter(|_| !tools.are_put_away()) {
        *held = model_of(tools.tool).clone();
    }
}
