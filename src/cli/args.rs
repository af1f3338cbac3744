//! The groups of arguments that commands share.

pub use super::world_args::WorldArgs;
use super::{
    CommandError,
    values::{level, look, place, size, view, voxel},
};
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
    /// How far to see, from 32 to 131072 blocks [default: 8192]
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
    pub fn voxels(&self) -> Result<VoxelBox, CommandError> {
        let voxels = VoxelBox::new(self.level, self.from, self.to);
        if !voxels.in_world() {
            let reach = WORLD_REACH / self.level.voxel_size();
            return Err(CommandError::BoxOutsideWorld { reach });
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

    pub fn pool(&self) -> Result<rayon::ThreadPool, CommandError> {
        Ok(rayon::ThreadPoolBuilder::new().num_threads(self.count()).build()?)
    }
}
