//! Orogen's hot loops beside their peers, on the same input in the same run.
//!
//! `cargo bench --no-default-features` runs them all; add `-- mesh`, `light`, `colour`, `detail`, `noise`, `generate`, `save`,
//! `import`, `export`, `globe` or `life` for a part.

mod colours;
mod details;
mod exporting;
mod generating;
mod globes;
mod importing;
mod land;
mod life;
mod meshing;
mod noise;
mod race;
mod saving;

fn main() {
    let sites = land::sites();
    let worlds = saving::Worlds::new();
    let built = details::Built::new();
    let lit = colours::LitSites::new();
    let mut life = life::Life::default();
    race::Race::run(|race| {
        meshing::run(race, &sites);
        colours::run(race, &lit);
        details::run(race, &built, &sites[0]);
        noise::run(race);
        generating::run(race, &sites[0]);
        saving::run(race, &worlds);
        importing::run(race, &worlds);
        exporting::run(race, &worlds);
        globes::run(race, &worlds);
        life::run(race, &mut life);
    });
}
