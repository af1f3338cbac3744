//! Places in the world. Y is up; each kind of coordinate has its own type.

use glam::{DVec3, I64Vec3};

/// The world reaches this many blocks from the origin on every axis.
pub const WORLD_REACH: f64 = (1u64 << 30) as f64;

/// A voxel size: a voxel at level L is 2^L blocks wide.
///
/// ```
/// use orogen::Level;
///
/// let quarter = Level::new(-2).unwrap();
/// assert_eq!((quarter.get(), quarter.voxel_size()), (-2, 0.25));
/// assert!(Level::MIN < quarter && quarter < Level::BLOCK);
/// assert_eq!(Level::MAX.voxel_size(), 4096.0);
/// assert_eq!(Level::new(13), None);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(i8);

impl Level {
    /// The finest level: 4,096 voxels to a block.
    pub const MIN: Self = Self(-12);
    /// The level of ordinary blocks.
    pub const BLOCK: Self = Self(0);
    /// The coarsest level: 4,096 blocks to a voxel.
    pub const MAX: Self = Self(12);

    /// The level of that number, if it is from −12 to 12.
    pub fn new(level: i32) -> Option<Self> {
        (Self::MIN.get()..=Self::MAX.get()).contains(&level).then_some(Self(level as i8))
    }

    /// The level's number.
    pub fn get(self) -> i32 {
        self.0.into()
    }

    /// The width of a voxel, in blocks.
    pub fn voxel_size(self) -> f64 {
        f64::from_bits(((1023 + self.get()) as u64) << 52)
    }

    /// The level `steps` coarser, or the last one in that direction.
    pub(crate) fn offset(self, steps: i32) -> Self {
        Self((self.get() + steps).clamp(Self::MIN.get(), Self::MAX.get()) as i8)
    }

    /// This level and each coarser one up to `last`.
    pub(crate) fn up_to(self, last: Self) -> impl DoubleEndedIterator<Item = Self> {
        (self.0..=last.0).map(Self)
    }
}

/// A point, in blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WorldPos(pub DVec3);

impl WorldPos {
    /// The voxel of `level` that holds this point.
    pub fn voxel(self, level: Level) -> VoxelPos {
        VoxelPos((self.0 / level.voxel_size()).floor().as_i64vec3())
    }
}

/// The unit vector of a look, in degrees: yaw 0 faces −Z and 90 faces +X, and positive pitch is up.
pub fn direction(yaw: f64, pitch: f64) -> DVec3 {
    let yaw = yaw.to_radians();
    let pitch = pitch.to_radians();
    DVec3::new(yaw.sin() * pitch.cos(), pitch.sin(), -yaw.cos() * pitch.cos())
}

/// A voxel, counted in voxels of some level.
///
/// ```
/// use orogen::{Level, VoxelPos};
///
/// // At level 4, this voxel's lowest corner is 32 blocks above height 0.
/// let [_, y, _] = VoxelPos::new(-1, 2, 7).coordinates();
/// assert_eq!(y as f64 * Level::new(4).unwrap().voxel_size(), 32.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VoxelPos(pub(crate) I64Vec3);

impl VoxelPos {
    /// The voxel with these coordinates.
    pub fn new(x: i64, y: i64, z: i64) -> Self {
        Self(I64Vec3::new(x, y, z))
    }

    /// Its x, y and z. Y is up.
    pub fn coordinates(self) -> [i64; 3] {
        self.0.to_array()
    }

    pub(crate) fn chunk(self, level: Level) -> ChunkKey {
        ChunkKey { level, pos: ChunkPos(self.0 >> 5) }
    }

    /// Its index among the voxels of its chunk.
    pub(crate) fn index(self) -> usize {
        let local = self.0 & 31;
        super::local_index(local.x as usize, local.y as usize, local.z as usize)
    }

    pub(crate) fn step(self, side: Side) -> Self {
        Self(self.0 + side.normal())
    }

    pub(crate) fn centre(self, level: Level) -> WorldPos {
        WorldPos((self.0.as_dvec3() + 0.5) * level.voxel_size())
    }
}

/// A chunk, counted in chunks of some level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ChunkPos(pub I64Vec3);

/// One chunk of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChunkKey {
    /// The size of its voxels.
    pub level: Level,
    /// Its place among the chunks of that level.
    pub pos: ChunkPos,
}

impl ChunkKey {
    /// The chunk at these coordinates, counted in chunks.
    pub fn new(level: Level, x: i64, y: i64, z: i64) -> Self {
        Self { level, pos: ChunkPos(I64Vec3::new(x, y, z)) }
    }

    /// Its lowest voxel.
    pub fn origin(self) -> VoxelPos {
        VoxelPos(self.pos.0 << 5)
    }

    /// Its voxel at a `local_index`.
    pub(crate) fn voxel(self, index: usize) -> VoxelPos {
        let index = index as i64;
        VoxelPos(self.origin().0 + I64Vec3::new(index & 31, index >> 10, index >> 5 & 31))
    }

    /// The box that it fills.
    pub fn voxels(self) -> VoxelBox {
        VoxelBox { level: self.level, min: self.origin(), max: VoxelPos(self.origin().0 + 31) }
    }

    /// Its width in blocks.
    pub fn width(self) -> f64 {
        self.level.voxel_size() * 32.0
    }

    /// Its lowest corner.
    pub fn corner(self) -> WorldPos {
        WorldPos(self.pos.0.as_dvec3() * self.width())
    }

    /// The distance in blocks from `point` to the chunk's nearest point; 0 inside it.
    pub fn distance(self, point: WorldPos) -> f64 {
        let low = self.corner().0 - point.0;
        low.max(-low - self.width()).max(DVec3::ZERO).length()
    }

    /// The chunk of the same level that lies `by` chunks away.
    pub fn moved(self, by: I64Vec3) -> Self {
        Self { level: self.level, pos: ChunkPos(self.pos.0 + by) }
    }

    /// The chunk of `level`, which must not be finer, that holds this one.
    pub fn ancestor(self, level: Level) -> Self {
        Self { level, pos: ChunkPos(self.pos.0 >> (level.get() - self.level.get())) }
    }

    /// One of its eight halves. The octant's bits are x, y and z, from the lowest.
    pub fn child(self, octant: usize) -> Self {
        let octant = octant as i64;
        let within = I64Vec3::new(octant & 1, octant >> 1 & 1, octant >> 2 & 1);
        Self { level: self.level.offset(-1), pos: ChunkPos(self.pos.0 * 2 + within) }
    }

    /// Which child of its parent it is.
    pub fn octant(self) -> usize {
        let within = self.pos.0 & 1;
        (within.x | within.y << 1 | within.z << 2) as usize
    }
}

/// A box of voxels of one level, both corners included.
///
/// ```
/// use orogen::{Generator, Level, Recipe, VoxelBox, VoxelPos};
///
/// let top = VoxelPos::new(0, 0, 0);
/// let bottom = VoxelPos::new(0, -2, 0);
/// let column = VoxelBox::new(Level::BLOCK, top, bottom);
/// assert_eq!(column, VoxelBox::new(Level::BLOCK, bottom, top));
///
/// let mut blocks = std::collections::BTreeMap::new();
/// Generator::new(&Recipe::built_in("flat")?, "any seed")?.for_each(column, |at, block| {
///     blocks.insert(at.coordinates()[1], block.name());
/// });
/// assert_eq!(Vec::from_iter(blocks), [(-2, "dirt"), (-1, "grass"), (0, "air")]);
/// # Ok::<(), orogen::RecipeError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VoxelBox {
    pub(crate) level: Level,
    pub(crate) min: VoxelPos,
    pub(crate) max: VoxelPos,
}

impl VoxelBox {
    /// The box between two opposite corners, given in any order.
    pub fn new(level: Level, a: VoxelPos, b: VoxelPos) -> Self {
        Self { level, min: VoxelPos(a.0.min(b.0)), max: VoxelPos(a.0.max(b.0)) }
    }

    pub(crate) fn single(level: Level, at: VoxelPos) -> Self {
        Self { level, min: at, max: at }
    }

    pub(crate) fn size(self) -> I64Vec3 {
        self.max.0 - self.min.0 + 1
    }

    /// The number of voxels, as a float so that no box overflows it.
    pub(crate) fn volume(self) -> f64 {
        (self.max.0.as_dvec3() - self.min.0.as_dvec3() + 1.0).element_product()
    }

    pub(crate) fn in_world(self) -> bool {
        let reach = (WORLD_REACH / self.level.voxel_size()) as i64;
        self.min.0.min_element() >= -reach && self.max.0.max_element() < reach
    }

    pub(crate) fn contains(self, at: VoxelPos) -> bool {
        at.0.cmpge(self.min.0).all() && at.0.cmple(self.max.0).all()
    }

    /// The place of one of its voxels in the order of [`Self::iter`].
    pub(crate) fn index_of(self, at: VoxelPos) -> usize {
        let within = at.0 - self.min.0;
        let size = self.size();
        ((within.y * size.z + within.z) * size.x + within.x) as usize
    }

    pub(crate) fn grown(self, by: i64) -> Self {
        Self { min: VoxelPos(self.min.0 - by), max: VoxelPos(self.max.0 + by), ..self }
    }

    /// The part shared with a box of the same level.
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let min = self.min.0.max(other.min.0);
        let max = self.max.0.min(other.max.0);
        min.cmple(max).all().then_some(Self { min: VoxelPos(min), max: VoxelPos(max), ..self })
    }

    /// The smallest box that holds this one and another of the same level.
    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: VoxelPos(self.min.0.min(other.min.0)), max: VoxelPos(self.max.0.max(other.max.0)), ..self }
    }

    /// The voxels of `level` that this box touches.
    pub(crate) fn at_level(self, level: Level) -> Self {
        let finer = self.level.get() - level.get();
        let (min, max) = if finer >= 0 {
            (self.min.0 << finer, ((self.max.0 + 1) << finer) - 1)
        } else {
            (self.min.0 >> -finer, self.max.0 >> -finer)
        };
        Self { level, min: VoxelPos(min), max: VoxelPos(max) }
    }

    /// Its lowest and highest corners.
    pub(crate) fn corners(self) -> [WorldPos; 2] {
        [self.min.0, self.max.0 + 1].map(|corner| WorldPos(corner.as_dvec3() * self.level.voxel_size()))
    }

    /// Every voxel, x fastest, then z, then y.
    pub(crate) fn iter(self) -> impl Iterator<Item = VoxelPos> {
        let min = self.min.0;
        let max = self.max.0;
        (min.y..=max.y)
            .flat_map(move |y| (min.z..=max.z).flat_map(move |z| (min.x..=max.x).map(move |x| VoxelPos::new(x, y, z))))
    }

    pub(crate) fn chunk_count(self) -> f64 {
        (((self.max.0 >> 5i32) - (self.min.0 >> 5i32)).as_dvec3() + 1.0).element_product()
    }

    /// Every chunk that it touches, column by column.
    pub(crate) fn chunks(self) -> impl Iterator<Item = ChunkKey> {
        let (min, max): (I64Vec3, I64Vec3) = (self.min.0 >> 5, self.max.0 >> 5);
        (min.z..=max.z).flat_map(move |z| {
            (min.x..=max.x).flat_map(move |x| (min.y..=max.y).map(move |y| ChunkKey::new(self.level, x, y, z)))
        })
    }
}

/// One of the six directions that a face can look in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Side {
    /// +X
    East,
    West,
    Up,
    Down,
    /// +Z
    South,
    North,
}

impl Side {
    pub const ALL: [Self; 6] = [Self::East, Self::West, Self::Up, Self::Down, Self::South, Self::North];
    pub const LEVEL: [Self; 4] = [Self::East, Self::West, Self::South, Self::North];

    pub fn along(axis: usize, positive: bool) -> Self {
        Self::ALL[axis * 2 + usize::from(!positive)]
    }

    pub const fn axis(self) -> usize {
        self as usize / 2
    }

    pub const fn is_positive(self) -> bool {
        (self as usize).is_multiple_of(2)
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    pub fn normal(self) -> I64Vec3 {
        I64Vec3::AXES[self.axis()] * if self.is_positive() { 1 } else { -1 }
    }

    /// The axes of a face's width and height.
    pub const fn plane(self) -> [usize; 2] {
        [[2, 1], [0, 2], [0, 1]][self.axis()]
    }
}
