//! A seeded soak: rounds of everything that a player does, in random order, each ending in the same place.
//!
//! `scripts/test --long` runs it for 20 minutes, or for `OROGEN_SOAK_MINUTES`.

use std::{
    fs,
    time::{Duration, Instant},
};

use fastrand::Rng;

use super::{Game, SIZE, sound::SoundServer};
use crate::command::Home;

const RECIPES: [&str; 8] = ["earth", "hills", "classic", "landmass", "caverns", "fine", "islands", "carved-balls"];
/// Caches and the allocator's pools fill in this time. Memory is judged from then on.
const WARMING: Duration = Duration::from_secs(300);
/// Freed memory goes back to the system every five seconds, so a round's figure is the least in this time.
const WATCH: Duration = Duration::from_secs(7);
/// Clear of the block that each world is made with, which a teleport would land on.
const HOME: [f64; 2] = [64.0, 64.0];
const WORLDS: [&str; 2] = ["one", "other"];

struct Soak {
    game: Game,
    home: Home,
    random: Rng,
    world: &'static str,
    /// Makes each recipe that is written differ from the last.
    edition: usize,
    /// The most wild ones that have been about after any deed of this round.
    animals: u32,
}

/// What the game holds once nothing is left to build.
#[derive(Clone, Copy, Debug)]
struct Figures {
    entities: f64,
    mebibytes: f64,
    /// Those that are not pages of files.
    own_mebibytes: f64,
    animals: f64,
    sounds: f64,
    after: Duration,
}

impl Soak {
    /// Gives input, and checks that the mouse then still looks around.
    fn play(&mut self, input: &str) {
        let yaw = self.game.input(input).until_playing().yaw;
        self.game.input("mousemove_relative 1 0").until("a turn", |state| state.yaw != yaw);
    }

    fn look_down(&mut self) {
        let sideways = self.random.i32(-900..900);
        self.play(&format!("mousemove_relative -- {sideways} 2000"));
        self.play("mousemove_relative -- 0 -150");
    }

    fn fly(&mut self) {
        let faster = "key equal ".repeat(self.random.usize(..8));
        self.play(&format!("key n {faster} keydown w keydown space"));
        self.play("keyup space");
        self.play("keyup w");
        self.play("key f");
    }

    fn teleport(&mut self) {
        let reach = [1e3, 1e5, 1e9][self.random.usize(..3)];
        let [x, z] = [0; 2].map(|_| ((self.random.f64() * 2.0 - 1.0) * reach).round());
        self.go_to([x, z]);
    }

    fn go_to(&mut self, [x, z]: [f64; 2]) {
        self.game.press("Tab").until_panel("lab");
        if !self.game.state().controls.iter().any(|control| control.label == "coordinates") {
            self.game.click("Map");
        }
        self.game.fill("coordinates", &format!("{x},{z}")).press("Return");
        let is_there = |feet: [f64; 3]| feet[0] == x + 0.5 && feet[2] == z + 0.5;
        self.game.until("the teleport", |state| state.history.last_teleport.is_some_and(is_there));
        self.game.press("Tab").until_playing();
    }

    fn shrink(&mut self) {
        let steps = self.random.usize(1..=3);
        for _ in 0..steps {
            self.play("key z");
        }
        self.dig();
        for _ in 0..4 {
            self.play("key x");
        }
        self.play("key z");
    }

    fn dig(&mut self) {
        self.look_down();
        let slot = self.random.u8(1..=9);
        for input in [&format!("key {slot} mousedown 1"), "mouseup 1 click 3", "key b", "click 3", "click 1", "key q"] {
            self.play(input);
        }
    }

    fn fill(&mut self) {
        self.look_down();
        for input in ["key t", "click 1", "mousemove_relative -- 400 -300", "click 1", "click 3", "key c", "key v"] {
            self.play(input);
        }
        ["key r", "click 3", "key q"].into_iter().for_each(|input| self.play(input));
    }

    fn undo(&mut self) {
        ["key ctrl+z", "key ctrl+z", "key ctrl+y"].into_iter().for_each(|input| self.play(input));
    }

    /// Puts what the inventory finds in the hand.
    fn take(&mut self, name: &str) {
        self.game.press("e").until_panel("inventory");
        self.game.fill("Search", name).press("Return");
        self.game.poll("the inventory to close", |game| game.press("Escape").state().panel.is_none().then_some(()));
        self.game.until_playing();
    }

    fn chisel(&mut self) {
        self.look_down();
        ["key k", "click 1", "mousemove_relative 40 20", "click 1", "click 3", "key q"]
            .into_iter()
            .for_each(|input| self.play(input));
    }

    fn use_door(&mut self) {
        self.take("planks door");
        self.look_down();
        self.play("mousemove_relative -- 0 -300");
        ["click 3", "click 3", "click 3", "click 1"].into_iter().for_each(|input| self.play(input));
    }

    fn keep_animal(&mut self) {
        let species = ["sheep", "rabbit", "gull", "fish", "ant"][self.random.usize(..5)];
        self.take(species);
        self.look_down();
        ["mousemove_relative -- 0 -300", "click 3", "key 9"].into_iter().for_each(|input| self.play(input));
    }

    fn set_weather(&mut self) {
        let kind = ["Changing", "Cloudy", "Fog", "Rain", "Storm", "Snow"][self.random.usize(..6)];
        self.game
            .press("Escape")
            .click("Time and weather")
            .click(kind)
            .click("Done")
            .click("Back to the game")
            .until_playing();
    }

    fn change_pack(&mut self) {
        self.edition += 1;
        let blocks = format!(
            r#"[(name: "jade", light: {}), (name: "gem{}", texture: "jade")]"#,
            self.edition % 2,
            self.edition % 3
        );
        fs::write(self.home.path().join("packs/gems/blocks.ron"), blocks).unwrap();
        self.take("jade");
        self.dig();
    }

    fn import(&mut self) {
        self.game.press("g").until_panel("tools");
        self.game.click("Import…").until_text("Import a model");
        self.game
            .press("ctrl+l")
            .press("ctrl+a")
            .type_text(self.home.path().join("hut.schem").to_str().unwrap())
            .press("Return");
        self.game.toast("Ready to paste");
        if self.game.state().is_on("tools") {
            self.game.press("g");
        }
        self.look_down();
        ["click 3", "key q"].into_iter().for_each(|input| self.play(input));
    }

    fn drag_slider(&mut self) {
        self.drag("earth", "World", "sea_level slider");
    }

    fn erode(&mut self) {
        self.drag("terra", "Erosion", "erosion.strength slider");
    }

    fn drag(&mut self, recipe: &str, page: &str, slider: &str) {
        self.load_recipe(recipe);
        self.game.press("Tab").until_panel("lab");
        let slider = self.game.click(page).hover(slider).region;
        let mut swaps = self.game.state().history.swaps;
        self.game.move_mouse(slider.along(0.13)).input("mousedown 1");
        for step in 0..4 {
            swaps = self.game.until("another land", |state| state.history.swaps > swaps).history.swaps;
            let [x, y] = slider.along(0.37);
            self.game.move_mouse([x + step * 8 + self.random.u32(..4) as i32, y]);
        }
        self.game.input("mouseup 1").press("Tab").until_playing();
    }

    fn switch_recipe(&mut self) {
        let recipe = RECIPES[self.random.usize(..RECIPES.len())];
        self.load_recipe(recipe);
        self.dig();
    }

    /// Writes the world's recipe file, as another editor would.
    fn load_recipe(&mut self, name: &str) {
        self.edition += 1;
        let mark = format!("about: \"{}: ", self.edition);
        let text = self.home.run(&format!("recipes {name}")).replacen("about: \"", &mark, 1);
        let path = self.home.path().join("worlds").join(self.world).join("recipe.ron");
        // The game may be saving the lab's last change over it at this moment.
        self.game.poll("the recipe to load", |game| {
            if !fs::read_to_string(&path).is_ok_and(|present| present.contains(&mark)) {
                fs::write(&path, &text).unwrap();
            }
            game.state().about.starts_with(&format!("{}: ", self.edition)).then_some(())
        });
        self.play("key q");
    }

    fn switch_world(&mut self) {
        self.world = WORLDS[usize::from(self.world == WORLDS[0])];
        self.game.press("Escape").click("Title screen").click("Worlds").click(&format!("Play {}", self.world));
        self.game.until_in_world(self.world);
    }

    fn resize(&mut self) {
        let width = self.random.u32(50..1400);
        let height = self.random.u32(50..900);
        self.play(&format!("windowsize WINDOW {width} {height}"));
        self.play(&format!("windowsize WINDOW {} {}", SIZE[0], SIZE[1]));
    }

    fn count_animals(&mut self) {
        let state = self.game.state();
        self.animals = self.animals.max(state.animals.saturating_sub(state.kept_animals));
    }

    /// Stands at [`HOME`] at the usual size, looking down, and waits until no job is left. So every round ends with the same view.
    fn rest(&mut self, began: Instant) -> Figures {
        self.load_recipe("earth");
        self.go_to(HOME);
        while let level @ (..=-1 | 1..) = self.game.state().level {
            self.play(if level < 0 { "key x" } else { "key z" });
            self.game.until("another size", |state| state.level != level);
        }
        if self.game.state().flying {
            self.play("key f");
        }
        self.go_to(HOME);
        // A new land's caches hold nothing of the way here.
        self.load_recipe("earth");
        self.play("mousemove_relative -- 0 4000");
        self.game.press("F3").until_text("Memory");
        let state = self.game.until("the last job to end", |state| state.settled);
        let settled = Instant::now();
        let mut least = [f64::MAX; 2];
        while settled.elapsed() < WATCH {
            let now = [(self.game.state().resident_bytes >> 20) as f64, self.game.own_mebibytes()];
            least = [0, 1].map(|figure| least[figure].min(now[figure]));
        }
        self.play("key F3");
        Figures {
            entities: state.entities.into(),
            mebibytes: least[0],
            own_mebibytes: least[1],
            animals: std::mem::take(&mut self.animals).into(),
            sounds: state.sounds.expect("the sound server is running").into(),
            after: began.elapsed(),
        }
    }
}

#[test]
#[ignore = "`scripts/test --long` runs it"]
fn after_any_play_no_job_is_stuck_and_entities_and_memory_come_back_to_their_level() {
    let minutes = std::env::var("OROGEN_SOAK_MINUTES").map_or(20, |minutes| minutes.parse().unwrap());
    let home = Home::new();
    home.run("packs new gems");
    home.run("export --recipe terra --seed 4 --from -6370,80,-3860 --to -6350,100,-3840 --out hut.schem");
    for world in WORLDS {
        home.run(&format!("fill --world {world} --recipe earth --pack gems --from 0,900,0 --to 0,900,0 --block lamp"));
    }
    // With its threads, the software renderer keeps the memory of its heaviest frame.
    let environment = [("OROGEN_HOME", home.path().to_str().unwrap()), ("LP_NUM_THREADS", "0")];
    let game = Game::start("--world one --view 2048", SIZE, &environment);
    let _server = SoundServer::start(game.home.path());
    let mut soak = Soak { game, home, random: Rng::with_seed(8), world: WORLDS[0], edition: 0, animals: 0 };
    let began = Instant::now();
    let mut rounds = Vec::new();
    while rounds.iter().filter(|round: &&Figures| round.after > WARMING).count() < 2
        || began.elapsed() < Duration::from_secs(minutes * 60)
    {
        let mut deeds: [fn(&mut Soak); 17] = [
            Soak::chisel,
            Soak::use_door,
            Soak::keep_animal,
            Soak::set_weather,
            Soak::change_pack,
            Soak::import,
            Soak::erode,
            Soak::fly,
            Soak::teleport,
            Soak::shrink,
            Soak::dig,
            Soak::fill,
            Soak::undo,
            Soak::drag_slider,
            Soak::switch_recipe,
            Soak::switch_world,
            Soak::resize,
        ];
        soak.random.shuffle(&mut deeds);
        for deed in deeds {
            deed(&mut soak);
            soak.count_animals();
        }
        rounds.push(soak.rest(began));
        println!("{:?}", rounds[rounds.len() - 1]);
    }
    // Single rounds swing with what the caches hold, so the first quarter's mean is compared with the last's.
    let judged: Vec<_> = rounds.iter().filter(|round| round.after > WARMING).collect();
    let quarter = judged.len().div_ceil(4);
    let growth = |figure: fn(&Figures) -> f64| {
        let sum = |rounds: &[&Figures]| rounds.iter().copied().map(figure).sum::<f64>();
        sum(&judged[judged.len() - quarter..]) / sum(&judged[..quarter])
    };
    let entities = growth(|round| round.entities);
    let memory = growth(|round| round.mebibytes);
    let own = growth(|round| round.own_mebibytes);
    println!("entities ×{entities:.3}, memory ×{memory:.3}, without files ×{own:.3}");
    assert!(entities < 1.2 && memory.max(own) < 1.05, "{rounds:?}");
    assert!(rounds.iter().all(|round| round.animals < 450.0 && round.sounds < 40.0), "{rounds:?}");
    assert!(rounds.iter().any(|round| round.animals > 0.0), "no wild animal came: {rounds:?}");
    soak.game.quit();
}
