//! The chunks that are on the GPU: their quads in a few large buffers, and their shading in the atlas.

use std::{ops::Range, sync::Arc};

use glam::Vec3;
use offset_allocator::{Allocation, Allocator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    atlas::{Atlas, AtlasTile},
    gpu::Gpu,
};
use crate::{
    mesh::{ChunkMesh, Cores, Group, Quad, Tints},
    stream::Miniature,
    voxel::{ChunkKey, Side},
};

/// Quads in a buffer: 8 MiB, and room for a chunk in which every voxel shows every face, and its models.
const PAGE_QUADS: u32 = 1 << 19;
/// The most ranges, used and free, that one page is cut into.
const PAGE_RANGES: u32 = 1 << 13;

struct QuadPage {
    buffer: wgpu::Buffer,
    bound: wgpu::BindGroup,
    allocator: Allocator,
    chunk_count: usize,
}

impl QuadPage {
    fn new(gpu: &Gpu) -> Self {
        let size = u64::from(PAGE_QUADS) * size_of::<Quad>() as u64;
        let buffer = gpu.buffer("quads", size, wgpu::BufferUsages::STORAGE);
        let bound = gpu.bind(&gpu.quads, [buffer.as_entire_binding()]);
        Self { buffer, bound, allocator: Allocator::with_max_allocs(PAGE_QUADS, PAGE_RANGES), chunk_count: 0 }
    }

    fn allocate(&mut self, quad_count: u32) -> Option<Allocation> {
        self.allocator.allocate(quad_count).inspect(|_| self.chunk_count += 1)
    }

    fn free(&mut self, quads: Allocation) {
        self.allocator.free(quads);
        self.chunk_count -= 1;
    }
}

/// A chunk on the GPU.
pub struct GpuChunk {
    pub key: ChunkKey,
    pub page: usize,
    pub tile: AtlasTile,
    /// The sides whose caps are drawn, a bit each.
    pub seams: u8,
    pub buried: bool,
    /// Whether the open sky lights any of its faces.
    pub sunlit: bool,
    /// Whether it has faces, and no sky light reaches any of them.
    pub is_dark: bool,
    pub has_stained_glass: bool,
    pub cores: Cores,
    /// Its even tint, and, if its tints vary, how far each quad's lie behind the quad.
    pub tints: [u32; 2],
    /// The boxes around all but its caps, and around those too, in voxels.
    bounds: [[Vec3; 2]; 2],
    quads: Allocation,
    ends: [u32; Group::COUNT],
}

impl GpuChunk {
    /// Where a group's quads are in the chunk's page.
    pub fn range(&self, group: Group) -> Range<u32> {
        let start = group.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        self.quads.offset + start..self.quads.offset + self.ends[group.index()]
    }

    /// The corners of what it draws, in voxels.
    pub fn bounds(&self) -> [Vec3; 2] {
        self.bounds[usize::from(self.seams != 0)]
    }

    /// Whether it has anything to draw.
    pub fn is_shown(&self) -> bool {
        let [low, high] = self.bounds();
        low.x <= high.x
    }
}

/// Chunks by an id of the caller's choosing.
pub struct Chunks {
    pub atlas: Atlas,
    /// Counts the changes to what is drawn.
    pub revision: u64,
    stored: FxHashMap<u64, GpuChunk>,
    /// The chunks of miniatures, by the address of their mesh, which is held so that no other gets it.
    small: FxHashMap<usize, (Arc<ChunkMesh>, GpuChunk)>,
    miniatures: Arc<[Miniature]>,
    pages: Vec<QuadPage>,
}

impl Chunks {
    pub fn new(gpu: &Gpu) -> Self {
        let (stored, small, miniatures, pages) = Default::default();
        Self { atlas: Atlas::new(gpu), revision: 0, stored, small, miniatures, pages }
    }

    pub fn insert(&mut self, gpu: &Gpu, id: u64, key: ChunkKey, mesh: &ChunkMesh) {
        self.remove(gpu, id);
        if let Some(stored) = self.upload(gpu, key, mesh) {
            self.revision += 1;
            self.stored.insert(id, stored);
        }
    }

    /// Keeps the chunks of these miniatures, and of no others.
    pub fn set_miniatures(&mut self, gpu: &Gpu, miniatures: &Arc<[Miniature]>) {
        if Arc::ptr_eq(&std::mem::replace(&mut self.miniatures, miniatures.clone()), miniatures) {
            return;
        }
        let chunks = || miniatures.iter().flat_map(|miniature| &miniature.chunks);
        let wanted: FxHashSet<_> = chunks().map(|(_, mesh)| Arc::as_ptr(mesh).addr()).collect();
        for (_, (_, gone)) in Vec::from_iter(self.small.extract_if(|address, _| !wanted.contains(address))) {
            self.free(gpu, gone);
        }
        for (key, mesh) in chunks() {
            if self.of_miniature(mesh).is_none()
                && let Some(stored) = self.upload(gpu, *key, mesh)
            {
                self.small.insert(Arc::as_ptr(mesh).addr(), (mesh.clone(), GpuChunk { seams: u8::MAX, ..stored }));
            }
        }
    }

    pub fn of_miniature(&self, mesh: &Arc<ChunkMesh>) -> Option<&GpuChunk> {
        Some(&self.small.get(&Arc::as_ptr(mesh).addr())?.1)
    }

    fn upload(&mut self, gpu: &Gpu, key: ChunkKey, mesh: &ChunkMesh) -> Option<GpuChunk> {
        if mesh.quads.is_empty() {
            return None;
        }
        let count = mesh.quads.len() as u32;
        let (tints, corners) = match &mesh.tints {
            Tints::Even(tint) => ([*tint, 0], &[][..]),
            Tints::Varied(corners) if 2 * count <= PAGE_QUADS => ([0, count], &corners[..]),
            Tints::Varied(corners) => ([corners[0][0], 0], &[][..]),
        };
        let (page, quads) = self.allocate(gpu, count + corners.len() as u32)?;
        let offset = u64::from(quads.offset) * size_of::<Quad>() as u64;
        gpu.queue.write_buffer(&self.pages[page].buffer, offset, bytemuck::cast_slice(&mesh.quads));
        if !corners.is_empty() {
            let behind = offset + size_of_val(&mesh.quads[..]) as u64;
            gpu.queue.write_buffer(&self.pages[page].buffer, behind, bytemuck::cast_slice(corners));
        }
        let (bounds, sky) = survey(mesh);
        let sunlit = sky >= 14;
        let is_dark = sky == 0 && mesh.has_faces();
        let tile = self.atlas.add(gpu, &mesh.shading);
        Some(GpuChunk {
            key,
            page,
            tile,
            seams: 0,
            buried: false,
            sunlit,
            is_dark,
            has_stained_glass: mesh.group(Group::Translucent).iter().any(|quad| quad.block().stain().is_some()),
            cores: mesh.cores,
            tints,
            bounds,
            quads,
            ends: mesh.ends,
        })
    }

    pub fn mark(&mut self, id: u64, seams: u8, buried: bool) {
        if let Some(stored) = self.stored.get_mut(&id) {
            self.revision += u64::from(stored.seams != seams);
            stored.seams = seams;
            stored.buried = buried;
        }
    }

    pub fn remove(&mut self, gpu: &Gpu, id: u64) {
        let Some(stored) = self.stored.remove(&id) else { return };
        self.revision += 1;
        self.free(gpu, stored);
    }

    fn free(&mut self, gpu: &Gpu, stored: GpuChunk) {
        self.atlas.remove(stored.tile);
        self.pages[stored.page].free(stored.quads);
        // One spare page stays, so that a view that just fills its pages does not keep making and dropping one.
        while self.pages.len() > 1 && self.pages.iter().rev().take(2).all(|page| page.chunk_count == 0) {
            self.pages.pop();
        }
        if self.pages.iter().all(|page| page.chunk_count == 0) {
            self.atlas.shrink(gpu);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, &GpuChunk)> {
        self.stored.iter().map(|(&id, chunk)| (id, chunk))
    }

    pub fn page(&self, page: usize) -> &wgpu::BindGroup {
        &self.pages[page].bound
    }

    /// The memory that quads and shading take, with their spare room.
    pub fn bytes(&self) -> u64 {
        let [width, height] = self.atlas.size();
        self.pages.iter().map(|page| page.buffer.size()).sum::<u64>()
            + u64::from(width * height * super::atlas::LAYERS * 4)
    }

    /// Finds room for a chunk's quads in the first page that has it, or else in a new page.
    fn allocate(&mut self, gpu: &Gpu, quad_count: u32) -> Option<(usize, Allocation)> {
        for (index, page) in self.pages.iter_mut().enumerate() {
            if let Some(quads) = page.allocate(quad_count) {
                return Some((index, quads));
            }
        }
        let mut page = QuadPage::new(gpu);
        let quads = page.allocate(quad_count)?;
        self.pages.push(page);
        Some((self.pages.len() - 1, quads))
    }
}

/// A mesh's bounds without and with its caps, and the most sky light on any face but those.
fn survey(mesh: &ChunkMesh) -> ([[Vec3; 2]; 2], u32) {
    let caps = mesh.range(Group::Cap(Side::East)).start as usize..mesh.range(Group::Cap(Side::North)).end as usize;
    let widen = |[low, high]: [Vec3; 2], quad: &Quad| {
        let voxel = Vec3::from(quad.voxel().map(|along| along as f32));
        let [width, height] = if quad.is_detail() { [1.0; 2] } else { quad.size().map(|along| along as f32) };
        let size = match quad.side().map(Side::axis) {
            Some(0) => Vec3::new(1.0, height, width),
            Some(1) => Vec3::new(width, 1.0, height),
            _ => Vec3::new(width, height, 1.0),
        };
        [low.min(voxel), high.max(voxel + size)]
    };
    let faces = || mesh.quads[..caps.start].iter().chain(&mesh.quads[caps.end..]);
    let open = faces().fold([Vec3::splat(32.0), Vec3::ZERO], widen);
    let sky = faces().map(|quad| quad.light & 15).max().unwrap_or(0);
    ([open, mesh.quads[caps].iter().fold(open, widen)], sky)
}
