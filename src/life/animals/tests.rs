use glam::Vec3Swizzles;

use super::{animal::Activity, *};
use crate::{pack::Content, recipe::Recipe, terrain::Generator, world::Site};

const NOON: f64 = 12.0;

fn land(recipe: &str) -> Land {
    Land::new(Arc::new(Generator::new(&Recipe::from_ron(recipe).unwrap(), "test").unwrap()), Arc::default())
}

fn meadow(more: &str) -> Land {
    land(&format!("(soil: [(block: \"grass\", depth: 1)], {more})"))
}

fn watcher(feet: [f64; 3]) -> Watcher {
    Watcher { feet: WorldPos(feet.into()), scale: 1.0, detail: 192.0, ..Watcher::default() }
}

impl Animals {
    fn of(land: &Land, wild: bool) -> Self {
        let mut animals = Self::default();
        animals.follow(land, wild);
        animals
    }

    fn put(&mut self, land: &Land, species: &str, at: [f64; 3]) -> &mut Self {
        self.set_down(Content::built_in().species_named(species).unwrap(), WorldPos(at.into()), land, &watcher(at))
            .unwrap();
        self
    }

    /// As the game does it, at 20 frames a second. `check` sees each animal in each frame.
    fn run(
        &mut self,
        land: &Land,
        watcher: &Watcher,
        hour: f64,
        seconds: u32,
        mut check: impl FnMut(&Animal),
    ) -> Vec<AnimalEvent> {
        let mut events = Vec::new();
        for frame in 0..seconds * 20 {
            if frame % 5 == 0 {
                let report = self.scout_job(land, watcher, hour).run(land);
                self.take(report, land);
            }
            events.extend(self.advance(0.05, land, watcher, hour));
            self.iter().for_each(&mut check);
        }
        events
    }

    fn kinds(&self) -> Vec<&str> {
        self.iter()
            .map(|animal| animal.species.name.as_str())
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Makes all that are about wild.
    fn set_free(&mut self) {
        for animal in &mut self.about {
            animal.cell = Some((0, [0; 3]));
        }
    }
}

fn kinds(land: &Land, watcher: Watcher, hour: f64) -> String {
    Animals::posed(land, Vec::new(), watcher, hour).kinds().join(" ")
}

#[test]
fn a_recipe_that_says_nothing_has_wildlife_by_its_cover_the_hour_and_the_players_size() {
    let grass = meadow("wildlife: 4");
    let here = watcher([0.0; 3]);
    assert_eq!(kinds(&grass, here, NOON), "butterfly cattle rabbit sheep swallow");
    assert_eq!(kinds(&grass, here, 0.0), "cattle firefly rabbit sheep");
    assert_eq!(kinds(&meadow("wildlife: 4, sea_level: 6"), watcher([0.0, 6.0, 0.0]), NOON), "fish gull");
    let shrunk = |level| Watcher { level: Level::new(level).unwrap(), scale: f64::from(level).exp2(), ..here };
    assert!(kinds(&grass, shrunk(-4), NOON).starts_with("ant beetle butterfly cattle rabbit sheep"));
    assert!(kinds(&grass, shrunk(-12), NOON).ends_with("mite rabbit sheep swallow water_bear"));
    let wood = meadow(
        "wildlife: 2, features: [(shape: Broadleaf, block: \"leaves\", trunk: \"log\", size: (7, 9), count: 6)]",
    );
    assert!(kinds(&wood, here, NOON).contains("deer"));
    let caves = meadow("fields: [(name: \"c\", dimensions: 3)], caves: [(field: \"c\", threshold: 0.1)]");
    assert!(kinds(&caves, watcher([0.0, -80.0, 0.0]), NOON).contains("bat"));
    assert_eq!(kinds(&land("(rock: \"basalt\")"), here, NOON) + &kinds(&meadow("wildlife: 0"), here, NOON), "");
    assert!(!kinds(&meadow(""), here, NOON).is_empty());
}

#[test]
fn a_recipe_moves_or_removes_a_species() {
    let here = watcher([0.0; 3]);
    assert_eq!(kinds(&land("(animals: [(species: \"Deer\", chance: 1)], wildlife: 0)"), here, NOON), "deer");
    assert!(!kinds(&meadow("wildlife: 4, animals: [(species: \"sheep\", chance: 0)]"), here, NOON).contains("sheep"));
    assert_eq!(
        kinds(&meadow("wildlife: 0, animals: [(chance: 1, height: (5, 9)), (chance: 1, on: [\"sand\"])]"), here, NOON),
        ""
    );
    assert!(Recipe::from_ron("(animals: [(species: \"shep\")])").unwrap_err().to_string().contains("`sheep`"));
    assert_eq!(kinds(&meadow("wildlife: 0, animals: [(species: \"gone:yak\")]"), here, NOON), "");
}

#[test]
fn wild_animals_follow_from_the_seed_and_the_place() {
    let boxes = |x: f64| {
        let mut boxes = Vec::new();
        let here = watcher([x, 0.0, 0.0]);
        Animals::posed(&meadow(""), Vec::new(), here, NOON).draw(here.feet, 1e-3, &mut boxes, &mut Vec::new());
        boxes
    };
    assert!(boxes(1e9).len() > 50 && boxes(1e9) == boxes(1e9) && boxes(1e9) != boxes(0.0));
}

#[test]
fn their_number_stays_level_through_an_hour_of_standing_and_a_hundred_teleports() {
    let land = meadow("");
    let mut animals = Animals::of(&land, true);
    let counts = [10, 3600].map(|seconds| {
        // Long frames keep the test short.
        for _ in 0..seconds * 2 {
            let report = animals.scout_job(&land, &watcher([0.0; 3]), NOON).run(&land);
            animals.take(report, &land);
            animals.advance(0.5, &land, &watcher([0.0; 3]), NOON);
        }
        animals.about.len()
    });
    assert!(counts[0] > 10 && counts[1] <= counts[0] && counts[1] * 4 > counts[0] * 3, "{counts:?}");
    for jump in 0..100 {
        animals.run(&land, &watcher([f64::from(jump) * 1e3, 0.0, 0.0]), NOON, 1, |_| {});
        assert!(animals.about.len() < 200 && animals.visited.len() < 80 && animals.lights.len() < 100);
    }
    assert!(animals.kept().is_empty());
}

#[test]
fn a_fence_holds_frightened_animals_of_every_size_even_with_a_ladder_on_it() {
    let mut site = Site::new();
    site.fill([-4, 0, -4], [4, 0, 4], "planks_fence").fill([-3, 0, -3], [3, 0, 3], "air");
    site.fill([4, 0, 0], [4, 1, 0], "stone").fill([3, 0, 0], [3, 1, 0], "planks_ladder[facing=west]");
    let mut animals = Animals::of(&site.land, false);
    ["sheep", "cattle", "deer", "rabbit", "rabbit"]
        .iter()
        .for_each(|name| _ = animals.put(&site.land, name, [0.5, 0.0, 0.5]));
    animals.set_free();
    let mut fastest = 0.0f64;
    animals.run(&site.land, &watcher([0.0, 0.0, 0.2]), NOON, 240, |animal| {
        assert!((animal.body.feet().0.xz() - 0.5).abs().max_element() < 4.0, "{} got out", animal.species.name);
        fastest = fastest.max(animal.body.velocity.length());
    });
    assert!(fastest > 5.0 && animals.about.len() == 5);
}

#[test]
fn they_climb_steps_but_keep_from_cliffs_and_drink_at_water() {
    let mut site = Site::new();
    site.fill([-6, 0, -6], [6, 9, 6], "grass").fill([2, 10, -5], [5, 10, 5], "grass").fill(
        [-4, 9, -3],
        [-3, 9, 3],
        "water",
    );
    let mut animals = Animals::of(&site.land, false);
    ["sheep", "deer", "rabbit", "cattle"]
        .repeat(3)
        .iter()
        .for_each(|name| _ = animals.put(&site.land, name, [0.5, 10.0, 0.5]));
    animals.set_free();
    let mut has_climbed = false;
    let mut doings = Vec::new();
    for (feet, hour) in [([0.0, 10.0, 0.0], NOON), ([0.0, 40.0, 0.0], NOON), ([0.0, 40.0, 0.0], 0.0)] {
        animals.run(&site.land, &watcher(feet), hour, 120, |animal| {
            assert!(animal.body.feet().0.y >= 10.0, "{} fell", animal.species.name);
            has_climbed |= animal.body.feet().0.y == 11.0;
            doings.extend(
                (!doings.contains(&std::mem::discriminant(&animal.activity)))
                    .then(|| std::mem::discriminant(&animal.activity)),
            );
        });
    }
    assert!(has_climbed);
    for activity in [Activity::Graze, Activity::Drink, Activity::Sleep, Activity::Flee(Default::default())] {
        assert!(doings.contains(&std::mem::discriminant(&activity)), "none came to {activity:?}");
    }
}

#[test]
fn an_animal_waits_for_land_that_is_not_made_and_is_lifted_out_of_ground_that_rises() {
    let low = meadow("");
    let mut animals = Animals::of(&low, false);
    animals.put(&low, "sheep", [0.5, 8.0, 0.5]);
    let unmade = meadow("");
    let here = watcher([20.0, 0.0, 0.0]);
    for _ in 0..100 {
        _ = animals.advance(0.05, &unmade, &here, NOON);
    }
    assert_eq!(animals.about[0].body.feet().0.y, 8.0);
    animals.run(&unmade, &here, NOON, 3, |_| {});
    assert_eq!(animals.about[0].body.feet().0.y, 0.0);
    let high = meadow("ground: 50");
    animals.follow(&high, false);
    animals.run(&high, &here, NOON, 3, |_| {});
    assert_eq!(animals.about[0].body.feet().0.y, 50.0);
}

#[test]
fn a_deer_runs_from_a_player_but_not_from_a_tiny_one_and_a_plant_makes_it_kept() {
    let land = meadow("");
    let after = |watcher: Watcher| {
        let mut animals = Animals::of(&land, false);
        animals.put(&land, "deer", [6.0, 0.0, 0.0]).set_free();
        animals.run(&land, &watcher, NOON, 3, |_| {});
        animals
    };
    let here = watcher([0.0; 3]);
    let distance = |animals: &Animals| animals.about[0].body.feet().0.length();
    assert!(distance(&after(here)) > 14.0 && distance(&after(Watcher { scale: 1.0 / 16.0, ..here })) < 9.0);
    let mut animals = after(Watcher { holds_plant: true, ..here });
    assert!(distance(&animals) < 4.5 && animals.kept().is_empty());
    let lead = |step: u8| {
        animals.run(
            &land,
            &Watcher { holds_plant: true, ..watcher([-3.0 * f64::from(step), 0.0, 0.0]) },
            NOON,
            1,
            |_| {},
        )
    };
    assert_eq!((1..10).flat_map(lead).filter(|event| matches!(event, AnimalEvent::Tamed(_))).count(), 1);
    assert!(animals.kept()[0].home.0 < -15.0);
}

#[test]
fn fish_stay_in_water_and_birds_fly_together_clear_of_walls() {
    let mut site = Site::new();
    site.fill([-3, -3, -3], [3, -1, 3], "water").fill([12, 0, -40], [12, 14, 40], "stone");
    let mut animals = Animals::of(&site.land, false);
    let fish = Content::built_in().species_named("fish").unwrap();
    assert_eq!(
        animals.set_down(fish, WorldPos(DVec3::X * 8.0), &site.land, &watcher([0.0; 3])),
        Err(KeepError::NeedsWater)
    );
    for _ in 0..4 {
        animals.put(&site.land, "fish", [0.5, -1.7, 0.5]).put(&site.land, "swallow", [0.0, 12.0, 0.0]);
    }
    for animal in &mut animals.about {
        animal.flock = Seed(1);
    }
    let voxels = VoxelReader::new(&site.land);
    let mut furthest = [0.0f64; 2];
    animals.run(&site.land, &watcher([0.0; 3]), NOON, 90, |animal| {
        assert!(!animal.is_stranded(&voxels) && !animal.body.is_stuck(&voxels));
        let furthest = &mut furthest[usize::from(animal.species.name == "swallow")];
        *furthest = furthest.max(animal.body.feet().0.x);
    });
    assert!(furthest[0] > 2.0 && furthest[1] > 14.0, "{furthest:?}");
    let birds: Vec<_> = animals.iter().skip(1).step_by(2).map(|bird| bird.body.feet().0).collect();
    assert!(birds.iter().all(|bird| bird.distance(birds[0]) < 16.0), "{birds:?}");
}

#[test]
fn a_kept_animal_of_a_missing_pack_is_still_saved() {
    let land = meadow("");
    let feet = (0.0, 0.0, 0.0);
    let yak = SavedAnimal { species: "gone:yak".into(), seed: 7, feet, home: feet, yaw: 90.0 };
    let mut animals = Animals::new(vec![yak.clone()]);
    animals.run(&land, &watcher([0.0; 3]), NOON, 1, |_| {});
    assert_eq!(animals.kept(), [yak]);
}
