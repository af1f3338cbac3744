//! Trees, plants, boulders and balls: where they are, and the forms that they take.

mod balls;
mod canopy;
mod placement;
mod scatter;
mod shapes;

pub use balls::balls;
pub use canopy::canopy;
pub use placement::{FindSurface, Standing, standing};
pub use shapes::{FeaturePart, Over};
