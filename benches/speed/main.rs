//! Orogen's hot loops beside their peers, on the same input in the same run.
//!
//! `cargo bench --no-default-features` runs them all; add `-- mesh`, `-- light`, `-- noise` or `-- generate` for a part.

mod generating;
mod land;
mod meshing;
mod noise;
mod race;

fn main() {
    let sites = land::sites();
    race::Race::run(|race| {
        meshing::run(race, &sites);
        noise::run(race);
        generating::run(race, &sites[0]);
    });
}
