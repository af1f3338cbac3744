//! Orogen's hot loops beside their peers, on the same input in the same run.
//!
//! `cargo bench --no-default-features` runs them all; add `-- mesh`, `light`, `detail`, `noise`, `generate`, `save` or
//! `import` for a part.

mod details;
mod generating;
mod importing;
mod land;
mod meshing;
mod noise;
mod race;
mod saving;

fn main() {
    let sites = land::sites();
    let worlds = saving::Worlds::new();
    let built = details::Built::new();
    race::Race::run(|race| {
        meshing::run(race, &sites);
        details::run(race, &built, &sites[0]);
        noise::run(race);
        generating::run(race, &sites[0]);
        saving::run(race, &worlds);
        importing::run(race, &worlds);
    });
}
