//! A model's outside as a bounded number of cubes, for previews.

use std::sync::Arc;

use glam::I64Vec3;

use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, Cancelled, Detail, Level, Progress, Side, VoxelBox, VoxelPos},
};

const MAX_CELLS: f64 = (1 << 21) as f64;
const MAX_CUBES: usize = 30_000;

pub struct ModelPreview {
    /// The width of a cube, in the model's voxels.
    pub step: i64,
    /// The lowest voxel of each cube, counted from the model's lowest corner.
    pub cubes: Vec<(I64Vec3, Block)>,
    /// Its shaped and carved voxels, if they are few enough to show as they are. `cubes` then leaves them out.
    pub models: Vec<(I64Vec3, Arc<Detail>)>,
}

/// A model at a lower resolution. A cell has the highest block that lies in it.
struct PreviewGrid {
    step: i64,
    cells: VoxelBox,
    blocks: Vec<Block>,
}

impl PreviewGrid {
    fn cells(size: I64Vec3, step: i64) -> VoxelBox {
        VoxelBox::new(Level::BLOCK, VoxelPos::default(), VoxelPos((size - 1) / step))
    }

    /// `voxels` come from the bottom up.
    fn new(size: I64Vec3, step: i64, voxels: impl Iterator<Item = (I64Vec3, Block)>) -> Self {
        let cells = Self::cells(size, step);
        let mut blocks = vec![Block::AIR; cells.volume() as usize];
        // Plants would turn a meadow into a hedge.
        let shows = |block: Block| if step == 1 { block != Block::AIR } else { !block.is_clear() };
        for (at, block) in voxels.filter(|voxel| shows(voxel.1)) {
            blocks[cells.index_of(VoxelPos(at >> step.ilog2()))] = block;
        }
        Self { step, cells, blocks }
    }

    fn voxels(&self) -> impl Iterator<Item = (VoxelPos, Block)> {
        self.cells.iter().zip(self.blocks.iter().copied()).filter(|cell| cell.1 != Block::AIR)
    }

    fn outside(&self) -> Vec<(I64Vec3, Block)> {
        let shows = |at: VoxelPos, block: Block| {
            let next = if self.cells.contains(at) { self.blocks[self.cells.index_of(at)] } else { Block::AIR };
            !next.is_opaque() && next != block
        };
        let outer = self.voxels().filter(|&(at, block)| Side::ALL.into_iter().any(|side| shows(at.step(side), block)));
        outer.map(|(at, block)| (at.0 * self.step, block)).collect()
    }
}

impl ModelPreview {
    pub fn of(model: &Model, progress: Progress) -> Result<Self, Cancelled> {
        let placed = PlacedModel::at_origin(model);
        let size = model.size();
        let mut step = 1;
        while PreviewGrid::cells(size, step).volume() > MAX_CELLS {
            step *= 2;
        }
        let parts = placed.parts();
        let mut answer = Ok(());
        let voxels = parts.iter().enumerate().map_while(|(index, &part)| {
            answer = progress(index as f64 / parts.len() as f64);
            answer.ok().map(|()| part.iter().map(|at| at.0).zip(placed.read(part)))
        });
        let mut grid = PreviewGrid::new(size, step, voxels.flatten());
        answer?;
        if step == 1 && model.has_details() {
            let models: Vec<_> = parts.iter().flat_map(|&part| placed.details(part)).collect();
            let mut rest = PreviewGrid { blocks: grid.blocks.clone(), ..grid };
            for (at, _) in &models {
                rest.blocks[rest.cells.index_of(*at)] = Block::AIR;
            }
            let cubes = rest.outside();
            let count = |count: usize, (_, model): &(_, Arc<Detail>)| {
                Some(count + model.boxes().len()).filter(|&it| it <= MAX_CUBES)
            };
            if models.iter().try_fold(cubes.len(), count).is_some_and(|count| count <= MAX_CUBES) {
                return Ok(Self { step, cubes, models: models.into_iter().map(|(at, model)| (at.0, model)).collect() });
            }
        }
        loop {
            let cubes = grid.outside();
            if cubes.len() <= MAX_CUBES {
                return Ok(Self { step: grid.step, cubes, models: Vec::new() });
            }
            let step = grid.step;
            grid = PreviewGrid::new(size, step * 2, grid.voxels().map(|(at, block)| (at.0 * step, block)));
        }
    }
}
