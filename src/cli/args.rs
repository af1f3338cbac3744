//! The groups of arguments that commands share.

use std::str::FromStr;

use glam::DVec3;

use super::Failure;
pub use super::world_args::WorldArgs;
use crate::{
    stream::cores,
    voxel::{Level, VoxelBox, VoxelPos, WORLD_REACH, WorldPos},
};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "View")]
pub struct ViewArgs {
    /// Where the feet are, in blocks
    #[arg(long, value_name = "X,Y,Z", value_parser = place, allow_hyphen_values = true)]
    pub at: Option<WorldPos>,
    /// In degrees: yaw 0 faces -Z and 90 faces +X; positive pitch is up
    #[arg(long, value_name = "YAW,PITCH", value_parser = look, allow_hyphen_values = true)]
    pub look: Option<(f64, f64)>,
    /// How far to see, from 32 to 65536 blocks [default: 8192]
    #[arg(long, value_name = "BLOCKS", value_parser = view)]
    pub view: Option<f64>,
    /// The size of a picture in pixels, or of a window in logical pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<(u32, u32)>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Box")]
pub struct BoxArgs {
    /// One corner, in voxels of the level
    #[arg(long, value_name = "X,Y,Z", value_parser = voxel, allow_hyphen_values = true)]
    from: VoxelPos,
    /// The opposite corner, which is included
    #[arg(long, value_name = "X,Y,Z", value_parser = voxel, allow_hyphen_values = true)]
    to: VoxelPos,
    /// A voxel is 2^L blocks wide, for L from -12 to 12
    #[arg(long, value_name = "L", default_value = "0", value_parser = level, allow_hyphen_values = true)]
    level: Level,
}

impl BoxArgs {
    pub fn voxels(&self) -> Result<VoxelBox, Failure> {
        let voxels = VoxelBox::new(self.level, self.from, self.to);
        if !voxels.in_world() {
            let reach = WORLD_REACH / self.level.voxel_size();
            return Err(format!("the box leaves the world; keep it from -{reach} to {}", reach - 1.0).into());
        }
        Ok(voxels)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub struct ThreadArgs {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(cores, usize::from)
    }

    pub fn pool(&self) -> Result<rayon::ThreadPool, String> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.count()).build();
        pool.map_err(|error| format!("cannot start the threads: {error}; try a lower --threads"))
    }
}

fn numbers<T: FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    let parts = text.split(separators).map(|part| part.trim().replace('−', "-").parse().ok());
    parts.collect::<Option<Vec<T>>>()?.try_into().ok()
}

/// `N` coordinates in blocks, inside the world.
pub fn coordinates<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let numbers: [f64; N] = numbers(text, &[',']).ok_or(format!("write {N} numbers with commas between"))?;
    let inside = numbers.iter().all(|number| number.abs() <= WORLD_REACH);
    inside.then_some(numbers).ok_or(format!("the world reaches from -{WORLD_REACH} to {WORLD_REACH} blocks"))
}

fn place(text: &str) -> Result<WorldPos, String> {
    coordinates(text).map(|place| WorldPos(DVec3::from_array(place)))
}

pub fn voxel(text: &str) -> Result<VoxelPos, String> {
    let [x, y, z] = numbers(text, &[',']).ok_or("write three whole numbers with commas between, like -64,0,12")?;
    Ok(VoxelPos::new(x, y, z))
}

fn look(text: &str) -> Result<(f64, f64), String> {
    let look = numbers::<f64, 2>(text, &[',']).filter(|[yaw, pitch]| yaw.is_finite() && pitch.abs() <= 90.0);
    look.map(Into::into).ok_or("write a yaw, and a pitch from -90 to 90, like 45,-20".into())
}

pub fn view(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|blocks| (32.0..=crate::stream::View::MAX_DISTANCE).contains(blocks))
        .ok_or("use a number from 32 to 65536".into())
}

pub fn size(text: &str) -> Result<(u32, u32), String> {
    let size =
        numbers::<u32, 2>(text, &['x', 'X', '×']).filter(|size| size.iter().all(|side| (1..=8192).contains(side)));
    size.map(Into::into).ok_or("write a width and a height from 1 to 8192, like 1280x720".into())
}

pub fn level(text: &str) -> Result<Level, String> {
    numbers(text, &[]).and_then(|[level]| Level::new(level)).ok_or("use a whole number from -12 to 12".into())
}
