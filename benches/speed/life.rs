//! What animals add to a frame, and what sound takes of a core.

use orogen::{
    Generator, Recipe,
    internals::{Din, Pasture},
};

use crate::race::{Goal, Race};

const FRAMES: f64 = 15.0;

/// Each is made when it is first timed, so that a run of other benchmarks does not wait for it.
#[derive(Default)]
pub struct Life {
    pastures: [Option<Pasture>; 2],
    din: Option<Din>,
}

pub fn run(race: &mut Race, life: &mut Life) {
    let [few, many] = [(0, 300), (1, 3000)].map(|(index, count)| {
        let pasture = || Pasture::new(Generator::new(&Recipe::built_in("hills").unwrap(), "bench").unwrap(), count);
        let frames = |(): &()| life.pastures[index].get_or_insert_with(pasture).quarter_second();
        race.time(&format!("life/{count} animals"), &[()], frames).map(|seconds| seconds / FRAMES)
    });
    race.compare("300 animals, a frame", few, "a millisecond", Some(1e-3), Goal::AtMost(1.0));
    race.compare("3,000 animals", many, "300", few, Goal::AtMost(12.0));
    let mixing = race.time("life/mixing", &[(); 4], |()| life.din.get_or_insert_default().second());
    race.compare("Mixing a second", mixing, "a second", Some(1.0), Goal::AtMost(0.03));
}
