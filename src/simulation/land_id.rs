//! Naming a land.

/// Names one of a simulation's lands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LandId(pub(super) usize);

impl LandId {
    /// The land that every world has, and in which players begin. It is the one that is saved.
    pub const FIRST: Self = Self(0);
}
