//! What moves and sounds in a world, with no engine: weather, animals, and the mix that the place makes.
//!
//! None of it changes a block. Weather and wild animals follow from the seed, the place and the time.
//!
//! - **Weather** is a function of seed, place and its own clock. Showers are discs in a sheet that the wind
//!   carries, so the far view and the rain at the eye agree. Drops are a function of time, and are cut by a map of
//!   the highest block in each column.
//! - **A survey** of that map and of the walls around the eye runs on another thread when the eye or the land has
//!   changed. The sound's mix is worked out from it.
//! - **Animals** are a plain list, not entities. They have the player's physics at 30 steps a second, and one that
//!   stands still takes four. A tiny one has a metre and a level of its own. Unless one is buried, they read only
//!   chunks that the land has at hand; another thread fetches what they missed, their light, and the ground for new
//!   groups. A flock follows one wandering point, so no cost grows with pairs. All their boxes are one draw.

mod animals;
mod clouds;
mod footsteps;
#[cfg(feature = "game")]
mod lettering;
mod lightning;
#[cfg(feature = "game")]
mod person;
mod precipitation;
mod soundscape;
mod streak;
mod surroundings;
#[cfg(test)]
mod tests;
mod weather;
mod workloads;

pub use animals::{Animal, AnimalBox, AnimalEvent, Animals, ScoutReport, Watcher};
pub use clouds::{CloudLayer, Lowlands};
pub use footsteps::Footsteps;
#[cfg(feature = "game")]
pub use lettering::Lettering;
pub use lightning::{Strike, Strikes};
#[cfg(feature = "game")]
pub use person::{Bearing, Figure, Outfit, Person, Seat};
pub use precipitation::fall;
pub use soundscape::{Ears, Soundscape};
pub use streak::Streak;
pub use surroundings::Surroundings;
pub use weather::{Forecast, Shower, WIND, Weather, WeatherKind};
pub use workloads::{Din, Pasture};
