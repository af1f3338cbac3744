//! Prints a slice through a world as text, using the library without the game.
//!
//! `cargo run --no-default-features --example strata -- caverns 7`

use std::{collections::BTreeMap, error::Error};

use orogen::{Generator, Level, Recipe, VoxelBox, VoxelPos};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let recipe = Recipe::built_in(&arguments.next().unwrap_or("caverns".into()))?;
    let generator = Generator::new(&recipe, &arguments.next().unwrap_or("7".into()))?;

    // A voxel of level 1 is two blocks wide, so this is 200 blocks across and from 0 to 80 high.
    let level = Level::new(1).ok_or("there is no such level")?;
    let slice = VoxelBox::new(level, VoxelPos::new(0, 0, 0), VoxelPos::new(99, 39, 0));
    let (mut rows, mut legend) = ([[' '; 100]; 40], BTreeMap::new());
    generator.for_each(slice, |at, block| {
        if block.name() != "air" {
            let next = "#.~*%+o=x@&".chars().nth(legend.len()).unwrap_or('?');
            let [x, y, _] = at.coordinates();
            rows[y as usize][x as usize] = *legend.entry(block.name()).or_insert(next);
        }
    });
    rows.iter().rev().for_each(|row| println!("{}", String::from_iter(row)));
    legend.iter().for_each(|(name, mark)| println!("{mark} {name}"));
    Ok(())
}
