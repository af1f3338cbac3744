//! A world for Luanti and its Minetest Game, in the format that every version since 5.5 reads.
//!
//! Luanti's north is +Z and ours is −Z, so our z is its −z − 1. That leaves the land unmirrored, and chunks in step.

mod lit_square;
mod map_block;

use std::{fs, io, ops::RangeInclusive, path::Path};

use glam::I64Vec3;
use rayon::prelude::*;
use rusqlite::Connection;

use self::{lit_square::LitSquare, map_block::BlockWriter};
use super::{
    FolderError,
    source::{Source, shift_note, shift_within},
};
use crate::{
    model::LuantiNames,
    voxel::{EDGE, VoxelBox},
};

const GAME: &str = "Luanti";
const REACH: RangeInclusive<i64> = -30_720..=30_719;
/// What is not written is a wall to the player, so this many chunks of air are put over the box.
const HEADROOM: i64 = 2;
/// A square is as many columns wide as keeps its chunks to about this many, within the second's limits.
const CHUNKS_IN_MEMORY: f64 = 4096.0;
const SQUARE_WIDTHS: (f64, f64) = (4.0, 32.0);

/// What is added to our coordinates, before z is turned round.
pub fn shift_for(voxels: VoxelBox) -> Result<I64Vec3, FolderError> {
    let along = |axis| shift_within(voxels, axis, REACH, EDGE as i64, GAME);
    Ok(I64Vec3::new(along(0)?, along(1)?, along(2)?))
}

pub fn write(source: &Source<'_>, folder: &Path, name: &str) -> Result<Vec<String>, FolderError> {
    let shift = shift_for(source.voxels)?;
    let names = LuantiNames::new(source.land.content());
    let layers = *source.chunks_along(1).start()..=source.chunks_along(1).end() + HEADROOM;
    let width = (CHUNKS_IN_MEMORY / layers.clone().count() as f64).sqrt().clamp(SQUARE_WIDTHS.0, SQUARE_WIDTHS.1);
    let mut map = MapFile::create(&folder.join("map.sqlite")).map_err(io::Error::other)?;
    for columns in source.squares(width as i64) {
        let square = LitSquare::read(source, &columns, layers.clone());
        let writer = || BlockWriter::new(source, &names, shift);
        let written: Vec<_> = (columns.par_iter().map_init(writer, |writer, &column| writer.write(&square, column)))
            .collect::<Result<_, FolderError>>()?;
        map.add(written.into_iter().flatten()).map_err(io::Error::other)?;
    }
    source.refuse_only_air()?;
    let I64Vec3 { x, y, z } = source.spawn().0 + shift;
    let spawn = I64Vec3::new(x, y, -z - 1);
    write_settings(folder, name, spawn)?;
    let made = format!("a Luanti world of {} map blocks, with its spawn at {x}, {y}, {}", map.blocks, spawn.z);
    Ok([made + ". Put it in the game's `worlds` folder"].into_iter().chain(shift_note(shift, GAME)).collect())
}

struct MapFile {
    database: Connection,
    blocks: usize,
}

impl MapFile {
    /// It needs no journal, since a file that is not finished is thrown away.
    fn create(path: &Path) -> rusqlite::Result<Self> {
        let database = Connection::open(path)?;
        database.execute_batch(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
             CREATE TABLE blocks (pos INT NOT NULL PRIMARY KEY, data BLOB);",
        )?;
        Ok(Self { database, blocks: 0 })
    }

    fn add(&mut self, blocks: impl Iterator<Item = (I64Vec3, Vec<u8>)>) -> rusqlite::Result<()> {
        let transaction = self.database.transaction()?;
        for (at, data) in blocks {
            let key = (at.z * 4096 + at.y) * 4096 + at.x;
            self.blocks += transaction.prepare_cached("INSERT INTO blocks VALUES (?, ?)")?.execute((key, data))?;
        }
        transaction.commit()
    }
}

/// With a `mapgen_limit` of 0 no land is made, so no sea pours off the edge either.
fn write_settings(folder: &Path, name: &str, I64Vec3 { x, y, z }: I64Vec3) -> io::Result<()> {
    let name = name.replace(char::is_control, " ");
    let backends = ["backend", "player_backend", "auth_backend"].map(|key| format!("{key} = sqlite3\n")).concat();
    let world =
        format!("gameid = minetest\nworld_name = {name}\ncreative_mode = true\nenable_damage = false\n{backends}");
    fs::write(folder.join("world.mt"), world)?;
    fs::write(folder.join("map_meta.txt"), "mg_name = singlenode\nmapgen_limit = 0\nseed = 0\n[end_of_params]\n")?;
    let module = folder.join("worldmods/orogen_spawn");
    fs::create_dir_all(&module)?;
    fs::write(module.join("mod.conf"), "name = orogen_spawn\ndescription = Puts new players on the ground\n")?;
    let script = format!(
        "local function go_to_spawn(player)\n\tplayer:set_pos({{x = {x}, y = {y} - 0.5, z = {z}}})\n\treturn true\nend\n\
         minetest.register_on_newplayer(go_to_spawn)\nminetest.register_on_respawnplayer(go_to_spawn)\n"
    );
    fs::write(module.join("init.lua"), script)
}
