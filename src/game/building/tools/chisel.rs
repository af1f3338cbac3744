//! The chisel: takes a small cube from a block, or adds one.

use bevy::prelude::*;

use super::{AdjustKeys, Tool, ToolSystems, Tools, outline, previews_show, using};
use crate::{
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls, Repeat},
        player::{Aim, Hotbar, OfPlayer},
        view::{Burst, CurrentScene, box_lines},
        world::{CurrentWorld, PhysicsBody, Viewpoint},
    },
    voxel::{Block, Detail},
    world::{Piece, Precision, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            (adjust, point, strike).chain().in_set(ToolSystems::Use),
            preview.run_if(previews_show).in_set(GameSystems::Decorate),
        )
            .run_if(using(Tool::Chisel)),
    );
}

/// The preview of what would be added is fainter than that of what would be taken.
const ADDED: [f32; 4] = [0.15, 0.65, 1.0, 0.45];

pub struct ChiselTool {
    /// In sixteenths: one of [`Piece::WIDTHS`].
    pub width: u8,
}

impl Default for ChiselTool {
    fn default() -> Self {
        Self { width: 4 }
    }
}

/// A width as a share of a block.
pub fn width_text(width: u8) -> String {
    format!("1/{}", 16 / width)
}

fn adjust(mut tools: ResMut<Tools>, controls: Res<Controls>, time: Res<Time>, mut keys: Local<AdjustKeys>) {
    tools.chisel.width = super::brush::stepped(&Piece::WIDTHS, tools.chisel.width, keys.turn(&controls, &time));
}

fn point(player: OfPlayer<(&PhysicsBody, &mut Aim)>, viewpoint: Res<Viewpoint>, world: Res<CurrentWorld>) {
    let (body, mut aim) = player.into_inner();
    *aim = Aim::find(world.land(), body, &viewpoint, Precision::Exact);
}

fn strike(
    (mut queue, tools): (ResMut<EditQueue>, Res<Tools>),
    (aim, body, hotbar): (Single<&Aim>, OfPlayer<&PhysicsBody>, Single<&Hotbar>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut bursts: MessageWriter<Burst>,
    mut repeats: Local<[Repeat; 2]>,
) {
    for (button, repeat) in [Action::Break, Action::Place].into_iter().zip(&mut *repeats) {
        let fires = repeat.fires(button, &controls, &time);
        let stroke = queue.stroke(controls.pressed(button));
        let Some(target) = aim.0.as_ref().filter(|_| fires && !queue.is_busy()) else { continue };
        if button == Action::Break {
            let piece = Piece::at(target, tools.chisel.width);
            queue.push_edit(WorldEdit::Chisel { piece, block: Block::AIR, mask: tools.mask.clone(), stroke });
            let level = piece.level.offset(tools.chisel.width.ilog2() as i32 - 4);
            bursts.write(Burst { level, voxel: piece.corners()[0].voxel(level), block: target.block.material() });
            continue;
        }
        let piece = Piece::before(target, tools.chisel.width);
        let block = hotbar.held().material();
        let added = Detail::from_fn(|at| if piece.part.contains(at) { block } else { Block::AIR });
        if !body.overlaps_model(piece.at, &added, false) {
            queue.push_edit(WorldEdit::Chisel { piece, block, mask: tools.mask.clone(), stroke });
        }
    }
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, aim: Single<&Aim>) {
    let Some(target) = &aim.0 else { return };
    let margin = target.distance * 0.001;
    for (piece, colour) in [(Piece::before as fn(_, _) -> _, ADDED), (Piece::at, outline::WHITE)] {
        scene.lines.extend(box_lines(piece(target, tools.chisel.width).corners(), margin, colour));
    }
}
