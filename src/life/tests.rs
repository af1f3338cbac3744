use glam::{DVec2, DVec3};

use strum::VariantArray;

use super::*;
use crate::{
    audio::Mix,
    field::Seed,
    physics::{Body, Intent, Tuning},
    sound::{Ambience, Cue, Material},
    voxel::{Level, WorldPos},
    world::{Site, VoxelReader},
};

const EYE: [f64; 3] = [0.5, 1.6, 0.5];

fn hear(site: &Site, eye: [f64; 3], kind: WeatherKind, hour: f64) -> Mix {
    let ears = Ears { at: WorldPos(eye.into()), ..Ears::default() };
    Soundscape::new(Seed(0)).mix(&Surroundings::survey(&site.land, ears.at), &Weather::of(kind), hour, &ears)
}

fn gain(mix: &Mix, ambience: Ambience) -> f32 {
    mix.ambience[ambience as usize].gain
}

/// How many drops there are within five blocks of the eye's column, and under a height.
fn drops(site: &Site, eye: [f64; 3], kind: WeatherKind, under: f64) -> usize {
    let around = Surroundings::survey(&site.land, WorldPos(eye.into()));
    let mut streaks = Vec::new();
    for frame in 0..20 {
        fall(&Weather::of(kind), &around, around.eye, 1.0, f64::from(frame) * 0.37, &mut streaks);
    }
    streaks.iter().filter(|it| it.from.0.x.abs() < 5.0 && it.from.0.z.abs() < 5.0 && it.from.0.y < under).count()
}

#[test]
fn nothing_falls_under_glass_or_a_slab_roof_and_there_the_rain_sounds_as_if_outside() {
    let open = hear(&Site::new(), EYE, WeatherKind::Rain, 12.0);
    assert!(
        drops(&Site::new(), EYE, WeatherKind::Rain, 4.0) > 1000
            && drops(&Site::new(), EYE, WeatherKind::Snow, 4.0) > 1000
    );
    assert!(gain(&open, Ambience::Rain) > 0.7 && gain(&open, Ambience::Roof) == 0.0 && open.walls == 0.0);
    for roof in ["glass", "planks_slab"] {
        let mut site = Site::new();
        site.fill([-6, 0, -6], [6, 3, 6], "planks").fill([-5, 0, -5], [5, 3, 5], "air").fill(
            [-6, 4, -6],
            [6, 4, 6],
            roof,
        );
        assert_eq!([WeatherKind::Storm, WeatherKind::Snow].map(|kind| drops(&site, EYE, kind, 4.4)), [0; 2], "{roof}");
        assert!(drops(&site, EYE, WeatherKind::Rain, 9.0) > 100);
        let inside = hear(&site, EYE, WeatherKind::Rain, 12.0);
        assert!(inside.walls > 0.9 && gain(&inside, Ambience::Roof) > 0.7 && inside.echo < 0.2, "{roof}: {inside:?}");
        assert!((0.2..0.5).contains(&gain(&inside, Ambience::Rain)));
    }
}

#[test]
fn a_cave_has_drips_and_an_echo_and_no_weather() {
    let mut site = Site::new();
    let eye = [0.5, -48.0, 0.5];
    site.fill([-12, -50, -12], [12, -40, 12], "air");
    let mix = hear(&site, eye, WeatherKind::Storm, 12.0);
    assert!(mix.echo > 0.7 && mix.ambience.iter().all(|heard| heard.gain == 0.0), "{mix:?}");
    assert_eq!(drops(&site, eye, WeatherKind::Storm, 0.0), 0);
    let cues = |site: &Site, eye: [f64; 3], hour| {
        let around = Surroundings::survey(&site.land, WorldPos(eye.into()));
        let mut place = Soundscape::new(Seed(0));
        let mut cues: Vec<_> = (0..120)
            .flat_map(|_| place.pass(1.0, &around, &Weather::default(), hour, &Ears::default()))
            .map(|it| it.cue)
            .collect();
        cues.dedup();
        cues
    };
    assert_eq!(
        [cues(&site, eye, 12.0), cues(&site, EYE, 12.0), cues(&site, EYE, 0.0)],
        [vec![Cue::Drip], vec![Cue::Bird], vec![]]
    );
}

#[test]
fn each_sound_of_a_place_comes_from_what_is_there() {
    let mut site = Site::new();
    let plain = hear(&site, EYE, WeatherKind::Clear, 12.0);
    let heard: Vec<_> = Ambience::VARIANTS.iter().copied().filter(|&it| gain(&plain, it) > 0.0).collect();
    assert_eq!(heard, [Ambience::Wind]);
    assert!(
        gain(&hear(&site, [0.5, 300.0, 0.5], WeatherKind::Clear, 12.0), Ambience::Wind)
            > 2.5 * gain(&plain, Ambience::Wind)
    );
    assert!(gain(&hear(&site, EYE, WeatherKind::Clear, 23.0), Ambience::Crickets) > 0.5);

    site.fill([20, -1, -40], [24, -1, 40], "flowing_water_4").fill([-14, 4, -4], [-6, 6, 4], "leaves");
    let river = |x: f64| hear(&site, [x, 1.6, 0.5], WeatherKind::Clear, 12.0).ambience[Ambience::River as usize];
    assert!(river(17.0).gain > 1.5 * river(0.5).gain && river(0.5).gain > 0.1 && river(-40.0).gain == 0.0);
    assert!(river(10.0).pan > 0.3 && river(35.0).pan < -0.3);
    let mix = hear(&site, EYE, WeatherKind::Clear, 12.0);
    assert!(mix.ambience[Ambience::Leaves as usize].pan < -0.5 && gain(&mix, Ambience::Waterfall) == 0.0);
    site.fill([20, 0, -12], [24, 9, -10], "falling_water");
    assert!(gain(&hear(&site, [17.0, 1.6, -6.0], WeatherKind::Clear, 12.0), Ambience::Waterfall) > 0.6);
}

#[test]
fn turning_moves_a_sound_to_the_other_ear_and_shrinking_slows_it() {
    let heard = |yaw| Ears { yaw, ..Ears::default() }.hear(WorldPos(DVec3::X * 20.0), 10.0);
    assert!(heard(0.0).pan > 0.7 && heard(180.0).pan < -0.7 && heard(90.0).pan.abs() < 0.01);
    assert!(heard(90.0).gain == 0.5 && heard(270.0).gain < 0.4);
    let ears = Ears { level: Level::new(-8).unwrap(), ..Ears::default() };
    assert_eq!(Soundscape::new(Seed(0)).mix(&Surroundings::default(), &Weather::default(), 0.0, &ears).speed, 0.5);
}

#[test]
fn a_body_is_heard_to_walk_jump_land_and_swim_on_what_is_under_it() {
    let mut site = Site::new();
    site.fill([8, -1, -2], [16, -1, 2], "planks").fill([22, -12, -2], [60, -1, 2], "air").fill(
        [22, -12, -2],
        [60, -5, 2],
        "water",
    );
    let voxels = VoxelReader::new(&site.land);
    let mut footsteps = Footsteps::default();
    let mut body = Body::new(WorldPos(DVec3::new(0.0, 5.0, 0.5)), Level::BLOCK, 1.0);
    let mut cues = Vec::new();
    for frame in 0..600 {
        let heading = if frame > 60 { DVec2::X } else { DVec2::ZERO };
        body.advance(
            1.0 / 60.0,
            Intent { heading, up: frame == 200, ..Intent::default() },
            &Tuning::default(),
            &voxels,
        );
        cues.extend(footsteps.follow(&body, 1.0 / 60.0, &voxels).map(|play| play.cue));
    }
    cues.dedup();
    let [grass, wood] = [Material::Grass, Material::Wood];
    let on_land = [Cue::Land(grass), Cue::Step(grass), Cue::Step(wood), Cue::Jump(wood), Cue::Land(wood)];
    assert!(cues.starts_with(&on_land) && cues.ends_with(&[Cue::Splash, Cue::Swim]), "{cues:?}");
}

#[test]
fn the_weather_starts_fair_is_mostly_dry_and_never_jumps() {
    for seed in ["a", "b", "c"] {
        let at = |seconds: u32| Forecast::new(seed).at(WorldPos::default(), f64::from(seconds) * 5.0, 12.0);
        assert_eq!(at(50), Weather::default());
        let day: Vec<_> = (0..20_000).map(at).collect();
        let share = |is: fn(&Weather) -> bool| day.iter().filter(|it| is(it)).count() as f32 / day.len() as f32;
        assert!(
            (0.05..0.25).contains(&share(|it| it.falling > 0.2)) && (0.01..0.12).contains(&share(|it| it.storm > 0.5))
        );
        assert!(share(|it| it.cloud < 0.2) > 0.35);
        for pair in day.windows(2) {
            assert!((pair[0].falling - pair[1].falling).abs() < 0.2 && (pair[0].cloud - pair[1].cloud).abs() < 0.2);
        }
    }
}

#[test]
fn a_shower_is_in_sight_minutes_before_it_arrives_and_fog_comes_at_dawn() {
    let at = |seconds: f64, hour| Forecast::new("a").at(WorldPos::default(), seconds, hour);
    let wet = (400..)
        .map(|step| f64::from(step) * 5.0)
        .find(|&it| at(it - 5.0, 12.0).falling == 0.0 && at(it, 12.0).falling > 0.0)
        .unwrap();
    let there = at(wet, 12.0).showers.into_iter().find(|it| it.centre.length() < it.radius).unwrap();
    let is_coming = |it: &Shower| it.centre.distance(there.centre - WIND * 400.0) < 1.0 && it.strength > 0.3;
    assert!(at(wet - 400.0, 12.0).showers.iter().any(is_coming));
    assert!(at(0.0, 6.0).fog > 0.25 && at(0.0, 10.0).fog == 0.0);
}

#[test]
fn lightning_needs_a_storm_never_strobes_and_is_heard_after_it_is_seen() {
    let watch = |storm: f32| {
        let mut strikes = Strikes::default();
        let mut flashes = Vec::new();
        let mut thunders = 0;
        for seconds in (0..6000).map(|frame| f64::from(frame) / 20.0) {
            let heard = strikes.advance(Forecast::new("a"), storm, WorldPos::default(), seconds);
            assert!(heard.iter().all(|strike| strike.brightness(seconds) == 0.0));
            thunders += heard.len();
            flashes.extend(
                strikes
                    .iter()
                    .filter(|it| it.brightness(seconds - 0.05) == 0.0 && it.brightness(seconds) > 0.0)
                    .map(|_| seconds),
            );
        }
        assert!(flashes.windows(2).all(|pair| pair[1] - pair[0] > 1.9) && flashes.len() - thunders < 2);
        thunders
    };
    assert!(watch(0.0) == 0 && watch(1.0) > 15);
}

#[test]
fn snow_on_the_ground_means_cold() {
    let mut site = Site::new();
    assert!(!Surroundings::survey(&site.land, WorldPos(EYE.into())).is_cold);
    assert!(Surroundings::survey(&site.fill([-48, -1, -48], [48, -1, 0], "snow").land, WorldPos(EYE.into())).is_cold);
}
