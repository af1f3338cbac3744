//! What moves and sounds in a world, with no engine: weather, animals, and the mix that the place makes.
//!
//! None of it changes a block. Weather and wild animals follow from the seed, the place and the time.

mod animals;
mod footsteps;
mod lightning;
mod precipitation;
mod soundscape;
mod streak;
mod surroundings;
#[cfg(test)]
mod tests;
mod weather;
mod workloads;

pub use animals::{Animal, AnimalBox, Animals, Deed, Scouted, Watcher};
pub use footsteps::Footsteps;
pub use lightning::{Strike, Strikes};
pub use precipitation::fall;
pub use soundscape::{Ears, Soundscape};
pub use streak::Streak;
pub use surroundings::Surroundings;
pub use weather::{Forecast, Shower, WIND, Weather, WeatherKind};
pub use workloads::{Din, Pasture};
