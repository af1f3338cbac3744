//! What time has taken from a model.

use glam::{DVec2, I64Vec3};

use crate::{
    field::{Seed, smoothstep},
    terrain::compiled::CompiledPiece,
    voxel::{Block, Side},
};

/// The tops of broken walls rise and fall over about this many blocks.
const WAVE: f64 = 5.0;

/// For each cell, whether it has fallen: all above a ragged height, and then all that nothing holds up.
pub fn fallen(piece: &CompiledPiece, weathering: f64, seed: Seed) -> Vec<bool> {
    if weathering == 0.0 {
        return Vec::new();
    }
    let model = &piece.blueprint;
    let seed = seed.salted("weather");
    let above = (model.size.y - model.ground) as f64;
    let top = |index: i64| {
        let at = DVec2::new((index % model.size.x) as f64, (index / model.size.x) as f64) / WAVE;
        let corner = |x: i64, z: i64| seed.with(at.x as i64 + x).with(at.y as i64 + z).unit();
        let row = |z: i64| corner(0, z) + (corner(1, z) - corner(0, z)) * smoothstep(at.x.fract());
        let decay = row(0) + (row(1) - row(0)) * smoothstep(at.y.fract());
        model.ground as f64 + above * (1.0 - weathering * 2.0 * decay).max(0.0) + seed.with(!index).unit() * 1.5 - 0.5
    };
    let tops: Vec<_> = (0..model.size.x * model.size.z).map(top).collect();
    let mut fallen: Vec<_> = model.cells.iter().map(|&cell| piece.blocks[usize::from(cell)] != Block::AIR).collect();
    let block_at = |at: I64Vec3| piece.blocks[usize::from(model.cells[model.index_of(at)])];
    let low_layers = model.ground.clamp(1, model.size.y);
    let place =
        |index: i64| I64Vec3::new(index % model.size.x, index / tops.len() as i64, index / model.size.x % model.size.z);
    let mut held: Vec<_> = (0..low_layers * tops.len() as i64).map(place).collect();
    while let Some(at) = held.pop() {
        let is_inside = at.cmpge(I64Vec3::ZERO).all() && at.cmplt(model.size).all();
        let stands = is_inside && (at.y < low_layers || (at.y as f64) < tops[model.index_of(at.with_y(0))]);
        if stands && std::mem::take(&mut fallen[model.index_of(at)]) && block_at(at).can_hold() {
            held.extend(Side::ALL.map(|side| at + side.normal()));
        }
    }
    fallen
}
