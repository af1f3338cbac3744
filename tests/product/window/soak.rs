//! A seeded soak: rounds of everything that a player does, in random order, each ending in the same place.
//!
//! It runs two rounds. With `OROGEN_SOAK_MINUTES=20` it goes on for that long, with a wider view.

use std::{
    fs,
    time::{Duration, Instant},
};

use fastrand::Rng;

use super::{Game, SIZE, is_amber, picture::Picture};
use crate::command::Home;

const RECIPES: [&str; 8] = ["earth", "hills", "classic", "landmass", "caverns", "fine", "islands", "carved-balls"];
const WORLDS: [&str; 2] = ["one", "other"];
const COORDINATES: [u32; 2] = [80, 547];
const WORLD_PAGE: [u32; 2] = [36, 78];
const SEA_SLIDER: [u32; 2] = [170, 192];

struct Soak {
    game: Game,
    home: Home,
    random: Rng,
    world: &'static str,
    /// Makes each recipe that is written differ from the last.
    edition: usize,
}

/// What the overlay shows once nothing is left to build.
#[derive(Clone, Copy, Debug)]
struct Figures {
    entities: f64,
    mebibytes: f64,
}

impl Soak {
    /// Gives input, and returns when a frame has taken it in.
    fn play(&mut self, input: &str) {
        self.game.xdo(input);
        for _ in 0..2 {
            self.game.xdo("mousemove_relative 1 0");
            self.game.expect("looks");
        }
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
        self.open_lab("m");
        // In the map's first frame, its picture reaches over the place of the box.
        self.game.see("the box", |screen| screen.share([175, 547], 4, |[r, g, b]| r.max(g).max(b) < 26) > 0.9);
        self.click_until(COORDINATES, "the box's amber edge", |screen| {
            screen.share(COORDINATES, 14, is_bright_amber) > 0.01
        });
        // A slow frame may take in the click, which moves the caret, after these keys.
        self.game.xdo("key --repeat 24 BackSpace key --repeat 24 Delete");
        self.game.xdo(&format!("type -- {x},{z}"));
        self.game.xdo("key Return");
        self.game.expect(&format!("teleported to [{}", x + 0.5));
        self.close_lab();
    }

    /// egui misses a click in the frame in which a control first shows.
    fn click_until(&mut self, at: [u32; 2], what: &str, shows: impl Fn(&Picture) -> bool) {
        self.game.until(what, |game| {
            game.click(at);
            (0..10).any(|_| shows(&game.picture())).then_some(())
        });
    }

    fn open_lab(&mut self, key: &str) {
        self.game.xdo(&format!("key {key}"));
        self.game.expect("cursor freed");
        self.game.see("the lab", |screen| screen.share([200, 14], 4, is_dark) > 0.9);
    }

    fn close_lab(&mut self) {
        self.game.xdo("key Tab");
        self.game.expect("cursor grabbed");
    }

    fn shrink(&mut self) {
        let steps = self.random.usize(1..=3);
        (0..steps).for_each(|_| self.play("key z"));
        self.dig();
        (0..4).for_each(|_| self.play("key x"));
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

    fn drag_slider(&mut self) {
        self.load_recipe("earth");
        self.open_lab("Tab");
        self.click_until(WORLD_PAGE, "the world's page", |screen| {
            screen.share([200, 500], 8, is_dark) > 0.9 && screen.share([130, 192], 3, is_dark) < 0.5
        });
        let [x, y] = SEA_SLIDER;
        self.game.xdo(&format!("mousemove {} {y} mousedown 1", x - 20));
        for step in 0..4 {
            self.game.expect("swapped the land");
            self.game.xdo(&format!("mousemove {} {y}", x + step * 8 + self.random.u32(..4)));
        }
        self.game.xdo("mouseup 1");
        self.close_lab();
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
        self.game.until("the recipe to load", |game| {
            if !fs::read_to_string(&path).is_ok_and(|present| present.contains(&mark)) {
                fs::write(&path, &text).unwrap();
            }
            game.log().iter().any(|line| line.contains(&format!("about {}: ", self.edition))).then_some(())
        });
        self.play("key q");
    }

    fn switch_world(&mut self) {
        self.game.xdo("key Escape");
        for (main_button, button) in [([290, 215], [400, 391]), ([300, 280], [200, 392]), ([258, 379], [258, 379])] {
            self.game.see("a page's main button", |screen| screen.share(main_button, 4, is_amber) > 0.9);
            self.game.click(button);
        }
        let entered = self.game.expect("entered");
        assert_ne!(entered, self.world);
        self.world = WORLDS[usize::from(entered == WORLDS[1])];
        self.game.expect("cursor grabbed");
    }

    fn resize(&mut self) {
        let (width, height) = (self.random.u32(50..1400), self.random.u32(50..900));
        self.play(&format!("windowsize WINDOW {width} {height}"));
        self.play(&format!("windowsize WINDOW {} {}", SIZE[0], SIZE[1]));
    }

    /// Goes back to where it began, and waits until no job is left.
    fn rest(&mut self) -> Figures {
        self.load_recipe("earth");
        self.go_to([0.0, 0.0]);
        self.game.xdo("key F3");
        let figures = self.game.expect("settled, with");
        self.play("key F3");
        let numbers: Vec<f64> = figures.split(' ').filter_map(|word| word.parse().ok()).collect();
        Figures { entities: numbers[0], mebibytes: numbers[1] }
    }
}

fn is_dark([r, g, b]: [i32; 3]) -> bool {
    r.max(g).max(b) < 45
}

fn is_bright_amber([r, g, b]: [i32; 3]) -> bool {
    r > 200 && r > b + 30 && g > 180
}

#[test]
fn after_any_play_no_job_is_stuck_and_entities_and_memory_come_back_to_their_level() {
    let minutes = std::env::var("OROGEN_SOAK_MINUTES").map_or(0, |minutes| minutes.parse().unwrap());
    let home = Home::new();
    for world in WORLDS {
        home.run(&format!("fill --world {world} --from 0,900,0 --to 0,900,0 --block lamp"));
    }
    let arguments = format!("--world one --view {}", if minutes > 0 { 2048 } else { 128 });
    let game = Game::start(&arguments, SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    let mut soak = Soak { game, home, random: Rng::with_seed(8), world: WORLDS[0], edition: 0 };
    let (began, mut rounds) = (Instant::now(), Vec::new());
    while rounds.len() < 2 || began.elapsed() < Duration::from_secs(minutes * 60) {
        let mut deeds: [fn(&mut Soak); 10] = [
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
        deeds.into_iter().for_each(|deed| deed(&mut soak));
        rounds.push(soak.rest());
        println!("{:>5} s: {:?}", began.elapsed().as_secs(), rounds[rounds.len() - 1]);
    }
    // Caches and the allocator's pools are still filling in the first rounds.
    let (early, last) = (&rounds[..rounds.len().div_ceil(4)], rounds[rounds.len() - 1]);
    let most = |figure: fn(&Figures) -> f64| early.iter().map(figure).fold(0.0, f64::max);
    let level = Figures { entities: most(|round| round.entities), mebibytes: most(|round| round.mebibytes) };
    let growth = if minutes > 0 { 1.15 } else { 1.4 };
    assert!(last.entities < level.entities * 1.2 && last.mebibytes < level.mebibytes * growth, "{rounds:?}");
    soak.game.quit();
}
