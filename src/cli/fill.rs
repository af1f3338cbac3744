//! `orogen fill`: fills a box in a saved world.

use super::{
    CommandError,
    args::{BoxArgs, WorldArgs},
    globes::mix_with_lands,
    output::{print, progress, shown_on},
};
use crate::{
    voxel::{BlockData, MixPattern, SignText, listed_names},
    world::{BoxPart, Mask, WorldEdit},
};

const STEPS: u64 = 100;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen fill --world castle --from -8,64,-8 --to 8,64,8 --block stone_bricks")]
pub struct Args {
    /// A block's name, `air`, or a colour like "#c08040"; or a mix of up to 8, like 70%stone,30%cobble. A globe is
    /// globe[recipe=NAME|FILE,seed=TEXT], or globe[world=NAME|DIR] for a copy of another world
    #[arg(long, value_name = "NAME")]
    block: String,
    /// How the blocks of a mix are laid
    #[arg(long, default_value = "scatter", ignore_case = true)]
    pattern: MixPattern,
    /// Change only these blocks, like stone,dirt or air
    #[arg(long, value_name = "NAMES", value_parser = some_names)]
    only: Vec<String>,
    /// Change only solid blocks that have an open side
    #[arg(long)]
    surface: bool,
    /// Fill only the box's four upright sides
    #[arg(long)]
    walls: bool,
    /// Put a roof on top of the box, with any stairs turned to make its slopes
    #[arg(long, conflicts_with = "walls")]
    roof: bool,
    /// What to write on the signs that it places; \n begins a new line
    #[arg(long, value_parser = sign_text, allow_hyphen_values = true)]
    text: Option<SignText>,
    #[command(flatten)]
    voxels: BoxArgs,
    #[command(flatten)]
    world: WorldArgs,
}

/// An empty list would allow every block.
fn some_names(text: &str) -> Result<String, &'static str> {
    listed_names(text).next().map(|_| text.into()).ok_or("name at least one block, like stone,dirt")
}

fn sign_text(typed: &str) -> Result<SignText, String> {
    SignText::new(&typed.replace("\\n", "\n")).map_err(|error| error.to_string())
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let voxels = args.voxels.voxels()?;
    let world = args.world.script()?;
    // The world brings the blocks of its packs.
    let blocks = world.land().blocks().clone();
    let mix = mix_with_lands(&args.block, args.pattern, world.lands())?;
    let only = args.only.iter().flat_map(|list| listed_names(list)).map(|name| blocks.named(name));
    let mask = Mask { only: only.collect::<Result<_, _>>()?, surface: args.surface };
    let part = match (args.walls, args.roof) {
        (true, _) => BoxPart::Walls,
        (_, true) => BoxPart::Roof,
        _ => BoxPart::Whole,
    };
    let voxels = part.bounds(voxels);
    let is_whole = part == BoxPart::Whole && mask.allows_all();
    let data = args.text.map(BlockData::Text);
    if data.as_ref().is_some_and(|data| !is_whole || !mix.parts().all(|(block, _)| data.suits(block))) {
        return Err(CommandError::TextWithoutSigns);
    }
    let cover = WorldEdit::Cover { region: voxels, part, mix, mask };
    let writing = data.map(|data| WorldEdit::SetData { region: voxels, data });
    let bar = progress("Filling", STEPS);
    // The other half of the time goes to saving.
    world.edit::<CommandError>([cover].into_iter().chain(writing), &shown_on(&bar, STEPS / 2))?;
    drop(bar);
    let plural = if voxels.volume() == 1.0 { "" } else { "s" };
    let share = if is_whole { "" } else { "the chosen part of " };
    print(&format!("Filled {share}{} voxel{plural} with {mix}", voxels.volume()))
}
