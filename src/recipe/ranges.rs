//! The ranges and curves that many keys share.

use super::Range;
use crate::voxel::WORLD_REACH;

pub const PLACE: Range = Range::new(-WORLD_REACH, WORLD_REACH).usual(-1024.0, 1024.0);
pub const HEIGHT: Range = Range::new(-65_536.0, 65_536.0).usual(-256.0, 256.0);
pub const LENGTH: Range = Range::new(0.0, 65_536.0).usual(0.0, 256.0);
pub const DEPTH: Range = Range::new(0.0, WORLD_REACH).usual(0.0, 1000.0);
pub const THRESHOLD: Range = Range::new(-4.0, 4.0).usual(-1.0, 1.2);
/// In degrees.
pub const BEARING: Range = Range::new(-360.0, 360.0).usual(0.0, 360.0);
pub const SHARE: Range = Range::new(0.0, 1.0);

/// Lowest and highest.
pub type Span = (f64, f64);

pub type CurvePoints = Vec<(f64, f64)>;

pub fn straight() -> CurvePoints {
    vec![(-1.0, -1.0), (1.0, 1.0)]
}

pub fn rising() -> CurvePoints {
    vec![(-1.0, 0.0), (1.0, 1.0)]
}
