//! The game without a window, stepped by hand.

mod building;
mod furniture;
mod globes;
mod keys;
mod lab;
mod life;
mod pad;
mod pictures;
mod saving;
mod shapes;
mod tools;

use std::{sync::Arc, time::Duration};

use bevy::{
    ecs::component::Mutable,
    input::{
        ButtonState,
        keyboard::{Key, KeyboardInput, NativeKey},
        mouse::{MouseButtonInput, MouseMotion, MouseScrollUnit, MouseWheel},
        touch::TouchPhase,
    },
    math::DVec3,
    prelude::*,
    time::TimeUpdateStrategy,
    window::WindowFocused,
};

use crate::{
    game::{
        app::keep_to_main_thread,
        input::{Action, Binding, Focus, Panel},
        launch::{Launch, add_game},
        player::{Aim, Facing, Hotbar, Player, PlayerState, Teleport},
        session::EnterWorld,
        settings::Settings,
        world::{ChunkView, CurrentWorld, PhysicsBody, Steering, Streaming},
    },
    physics::{Body, BodySize, Intent},
    recipe::Recipe,
    simulation::{self, Command, Pose, Simulation},
    terrain::Generator,
    voxel::{Block, Level, VoxelPos, WorldPos},
    world::Land,
};

const WINDOW: Entity = Entity::PLACEHOLDER;
const W: Binding = Binding::Key(KeyCode::KeyW);
const CTRL: Binding = Binding::Key(KeyCode::ControlLeft);
const LEFT: Binding = Binding::Mouse(MouseButton::Left);
const RIGHT: Binding = Binding::Mouse(MouseButton::Right);

fn generator(recipe: &str) -> Arc<Generator> {
    Arc::new(Generator::new(&Recipe::built_in(recipe).unwrap(), "test").unwrap())
}

fn state(down: bool) -> ButtonState {
    if down { ButtonState::Pressed } else { ButtonState::Released }
}

fn key_event(key_code: KeyCode, letter: &str, down: bool) -> KeyboardInput {
    let logical_key =
        if letter.is_empty() { Key::Unidentified(NativeKey::Unidentified) } else { Key::Character(letter.into()) };
    KeyboardInput { key_code, logical_key, state: state(down), text: None, repeat: false, window: WINDOW }
}

struct Game(App);

impl Game {
    /// A player on a flat world, looking north at the ground two blocks ahead.
    fn new() -> Self {
        let land = Arc::new(Land::new(generator("flat"), Arc::default()));
        Self::launch(Launch { look: Some((0.0, -40.0)), ..Launch::new(land) })
    }

    fn launch(launch: Launch) -> Self {
        let mut game = Self(App::new());
        add_game(&mut game.0, &launch, Settings { view: 48.0, ..default() });
        game.0.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(20)));
        keep_to_main_thread(&mut game.0);
        game.send(WindowFocused { window: WINDOW, focused: true }).run(10);
        game
    }

    fn run(&mut self, frames: usize) -> &mut Self {
        for _ in 0..frames {
            self.0.update();
        }
        self
    }

    fn until(&mut self, holds: impl Fn(&Self) -> bool) -> &mut Self {
        let began = std::time::Instant::now();
        while !holds(self.run(1)) {
            assert!(began.elapsed().as_secs() < 120, "it never happened");
            std::thread::yield_now();
        }
        self
    }

    fn settle(&mut self) {
        self.until(|game| game.get::<Streaming>().streamer.is_settled());
    }

    fn send(&mut self, message: impl Message) -> &mut Self {
        self.0.world_mut().write_message(message);
        self
    }

    fn set_generator(&mut self, generator: Arc<Generator>) -> &mut Self {
        self.get::<CurrentWorld>().apply(Command::SetGenerator(generator)).unwrap();
        self
    }

    /// Goes into another world, at its spawn unless there is a `pose`.
    fn enter(&mut self, land: Arc<Land>, pose: Option<Pose>) -> &mut Self {
        let player = simulation::Player::new(pose.unwrap_or_else(|| Pose::spawned(land.generator())));
        self.send(EnterWorld(CurrentWorld::join(Simulation::new(land), player)))
    }

    /// The keyboard is an AZERTY one, which has W and Z in each other's place.
    fn set(&mut self, binding: Binding, down: bool) -> &mut Self {
        match binding {
            Binding::Mouse(button) => self.send(MouseButtonInput { button, state: state(down), window: WINDOW }),
            Binding::Key(KeyCode::KeyW) => self.send(key_event(KeyCode::KeyW, "z", down)),
            Binding::Key(KeyCode::KeyZ) => self.send(key_event(KeyCode::KeyZ, "w", down)),
            Binding::Key(key) => self.send(key_event(key, "", down)),
            Binding::Ctrl(key) => self.set(CTRL, down).set(Binding::Key(key), down),
        }
    }

    /// Presses and releases each in turn, all within one frame.
    fn tap_all(&mut self, actions: &[Action]) -> &mut Self {
        for &action in actions {
            let binding = self.get::<Settings>().bindings.get(action);
            self.set(binding, true).set(binding, false);
        }
        self.run(actions.len() + 1)
    }

    fn tap(&mut self, action: Action) -> &mut Self {
        self.tap_all(&[action])
    }

    /// Presses all of the keys and releases them, within one frame.
    fn shortcut(&mut self, keys: &[KeyCode]) -> &mut Self {
        for down in [true, false] {
            for &key in keys.iter() {
                _ = self.set(Binding::Key(key), down);
            }
        }
        self.run(2)
    }

    fn bind(&mut self, action: Action, binding: Binding) -> &mut Self {
        self.0.world_mut().resource_mut::<Settings>().bindings.rebind(action, binding).unwrap();
        self.run(1)
    }

    fn scroll(&mut self, y: f32) -> &mut Self {
        self.send(MouseWheel { unit: MouseScrollUnit::Line, x: 0.0, y, window: WINDOW, phase: TouchPhase::Moved })
            .run(1)
    }

    fn get<R: Resource>(&self) -> &R {
        self.0.world().resource()
    }

    fn focus(&mut self) -> Mut<'_, Focus> {
        self.0.world_mut().resource_mut()
    }

    fn player_entity(&self) -> Entity {
        let world = self.0.world();
        world.try_query_filtered::<Entity, With<Player>>().unwrap().single(world).unwrap()
    }

    /// One of the player's components.
    fn component<C: Component>(&self) -> &C {
        self.0.world().get(self.player_entity()).unwrap()
    }

    fn component_mut<C: Component<Mutability = Mutable>>(&mut self) -> Mut<'_, C> {
        let player = self.player_entity();
        self.0.world_mut().get_mut(player).unwrap()
    }

    fn player(&self) -> PlayerState {
        PlayerState::of((self.component(), self.component(), self.component(), self.component()))
    }

    fn body(&mut self) -> Mut<'_, PhysicsBody> {
        self.component_mut()
    }

    fn face(&mut self, yaw: f64, pitch: f64) {
        *self.component_mut::<Facing>() = Facing::new(yaw, pitch);
    }

    fn feet(&self) -> DVec3 {
        self.player().body.feet().0
    }

    fn aimed(&self) -> VoxelPos {
        self.component::<Aim>().0.as_ref().unwrap().voxel
    }

    fn block(&self, at: VoxelPos) -> Block {
        self.get::<CurrentWorld>().land().block(self.player().body.level(), at)
    }

    fn is_unedited(&self) -> bool {
        self.get::<CurrentWorld>().land().edits().is_empty()
    }

    fn meshes(&mut self) -> Vec<ChunkView> {
        self.0.world_mut().query::<&ChunkView>().iter(self.0.world()).cloned().collect()
    }
}

#[test]
fn the_key_in_the_place_of_w_walks_forward_whatever_its_letter_until_it_is_rebound() {
    let mut game = Game::new();
    let start = game.feet();
    game.face(90.0, -40.0);
    let walked = game.set(W, true).run(50).set(W, false).run(50).feet();
    assert!((walked - start).abs_diff_eq(DVec3::X * 5.0, 0.1) && game.player().body.level() == Level::BLOCK);

    let arrow = Binding::Key(KeyCode::ArrowUp);
    assert_eq!(game.bind(Action::Forward, arrow).set(W, true).run(10).feet(), walked);
    assert!(game.set(arrow, true).run(10).feet().x > walked.x + 0.5);
}

#[test]
fn clicking_scrolling_and_typing_in_a_panel_digs_nothing_and_moves_nobody() {
    for panel in [Panel::LAB, Panel::INVENTORY, Panel::PAUSE] {
        let mut game = Game::new();
        let feet = game.feet();
        let aimed = game.aimed();
        let hotbar = game.component::<Hotbar>().clone();
        let mut focus = game.focus();
        focus.open(panel);
        focus.typing = true;
        focus.pointer_on_panel = true;
        for &action in Action::ALL {
            game.tap(action).scroll(1.0).send(MouseMotion { delta: Vec2::splat(90.0) });
        }
        game.set(LEFT, true).run(2).focus().close(panel);
        game.run(40);
        assert_eq!((game.feet(), game.aimed(), game.component::<Hotbar>()), (feet, aimed, &hotbar));
        assert!(game.block(aimed).is_solid() && game.focus().is_playing());
    }
}

#[test]
fn beside_a_side_panel_keys_move_and_the_right_button_looks_but_builds_nothing() {
    let mut game = Game::new();
    let feet = game.feet();
    let aimed = game.aimed();
    let motion = MouseMotion { delta: Vec2::X * 100.0 };
    assert_eq!(game.tap(Action::Lab).send(motion).tap(Action::Break).player().facing.yaw, 0.0);
    assert_eq!(game.set(RIGHT, true).run(1).send(motion).run(1).player().facing.yaw, 10.0);
    assert!(!game.set(RIGHT, false).run(1).focus().grabs_cursor());
    assert!(game.set(W, true).run(50).feet().z < feet.z - 4.0 && game.block(aimed).is_solid());
    assert!(game.tap(Action::Menu).focus().is_playing());
    assert!(game.tap(Action::Menu).focus().is_paused());
}

#[test]
fn switching_windows_while_holding_w_frees_the_cursor_and_the_click_back_digs_nothing() {
    let mut game = Game::new();
    game.set(W, true).run(10).send(WindowFocused { window: WINDOW, focused: false }).run(50);
    let feet = game.feet();
    let aimed = game.aimed();
    game.send(WindowFocused { window: WINDOW, focused: true }).run(20);
    assert!(!game.focus().grabs_cursor() && game.feet() == feet);
    assert!(game.set(LEFT, true).run(40).focus().grabs_cursor() && game.block(aimed).is_solid());
}

#[test]
fn digging_and_building_change_the_aimed_block_and_no_other_across_zero_and_chunk_borders() {
    let mut game = Game::new();
    game.body().flying = true;
    game.face(0.0, 0.0);
    for n in [0, -1, -32, -33] {
        let at = VoxelPos::new(n, n, n);
        let world = game.get::<CurrentWorld>();
        let row = [(-1, "bricks"), (0, "lamp"), (1, "air"), (2, "air")];
        for ((z, name), y) in row.into_iter().flat_map(|cell| [(cell, 0), (cell, -1), (cell, -2)]) {
            world.land().set(Level::BLOCK, VoxelPos::new(n, n + y, n + z), Block::built_in(name)).unwrap();
        }
        game.send(Teleport(WorldPos(at.centre(Level::BLOCK).0 + DVec3::new(0.0, -1.6, 2.0)))).run(2);
        let region = crate::voxel::VoxelBox::single(Level::BLOCK, at).grown(2);
        let around = |game: &Game| region.iter().filter(|&v| v != at).map(|v| game.block(v)).collect::<Vec<_>>();
        let before = around(&game);
        assert_eq!(game.tap(Action::Pick).tap(Action::Break).block(at), Block::AIR);
        assert_eq!(game.tap(Action::Place).block(at).name(), "lamp");
        assert_eq!(around(&game), before);
    }
}

#[test]
fn a_block_is_not_placed_inside_the_player_and_a_held_button_keeps_digging() {
    let mut game = Game::new();
    let feet = game.feet();
    game.face(0.0, -90.0);
    assert_eq!(game.run(1).tap(Action::Place).block(WorldPos(feet).voxel(Level::BLOCK)), Block::AIR);
    assert!(game.set(LEFT, true).run(70).feet().y < feet.y - 2.5);
}

#[test]
fn a_block_is_refused_where_only_the_side_of_the_player_is_and_placed_once_that_is_clear() {
    // The body is 0.6 wide, and the cell begins at x = 1.
    for (x, placed) in [(0.75, "air"), (0.65, "grass")] {
        let mut game = Game::new();
        game.face(90.0, -70.0);
        game.send(Teleport(WorldPos(DVec3::new(x, 0.0, 0.5)))).run(5);
        assert_eq!(game.aimed(), VoxelPos::new(1, -1, 0));
        assert_eq!(game.tap(Action::Pick).tap(Action::Place).block(VoxelPos::new(1, 0, 0)).name(), placed, "{x}");
    }
}

#[test]
fn a_teleport_over_or_into_land_that_is_not_streamed_ends_on_its_surface() {
    let mut game = Game::new();
    game.0.world_mut().resource_mut::<Streaming>().frozen = true;
    for (x, y) in [(1e6 + 0.5, 40.0), (-1e6 + 0.5, -20.0)] {
        game.send(Teleport(WorldPos(DVec3::new(x, y, 0.5)))).until(|game| {
            assert!(game.feet().y >= 0.0, "from {y} to {}", game.feet());
            game.player().body.is_on_ground()
        });
        assert_eq!((game.run(20).feet(), game.player().body.flying), (DVec3::new(x, 0.0, 0.5), false));
    }
}

#[test]
fn an_edit_is_in_the_chunk_entities_in_the_same_frame() {
    let mut game = Game::new();
    game.settle();
    let key = game.aimed().chunk(Level::BLOCK);
    let mesh = |game: &mut Game| game.meshes().into_iter().find(|chunk| chunk.key == key).unwrap().mesh;
    let before = mesh(&mut game);
    assert!(!Arc::ptr_eq(&before, &mesh(game.set(LEFT, true).run(1))));
}

#[test]
fn carving_done_while_shrunk_shows_on_the_block_and_size_has_its_limits() {
    let mut game = Game::new();
    game.face(0.0, -90.0);
    let fine = game.tap(Action::Shrink).run(40).aimed();
    assert_eq!(game.tap(Action::Break).block(fine), Block::AIR);
    assert!(game.tap(Action::Grow).run(40).component::<Aim>().0.as_ref().unwrap().is_carved());
    let levels =
        [Action::Grow, Action::Grow, Action::Shrink, Action::Shrink, Action::Shrink, Action::Shrink, Action::Shrink]
            .map(|action| game.tap(action).player().body.level().get());
    assert_eq!(levels, [4, 4, 0, -4, -8, -12, -12]);
}

#[test]
fn a_new_generator_keeps_the_edits_and_lifts_the_player_out_and_a_new_world_keeps_nothing() {
    let mut game = Game::new();
    let ground = game.feet().y;
    let hole = game.aimed();
    game.tap(Action::Break).set_generator(generator("islands")).run(1);
    game.body().0 = Pose::at(WorldPos(DVec3::new(9.5, ground - 20.0, 9.5)), Level::BLOCK, &generator("flat")).body;
    game.set_generator(generator("flat")).run(30);
    assert_eq!((game.feet(), game.block(hole)), (DVec3::new(9.5, ground, 9.5), Block::AIR));

    let land = Arc::new(Land::new(generator("flat"), Arc::default()));
    game.enter(land, None).settle();
    let mut fresh = Game::new();
    fresh.settle();
    assert!(game.block(hole).is_solid());
    assert_eq!((game.feet(), game.meshes().len()), (fresh.feet(), fresh.meshes().len()));
}

#[test]
fn the_wheel_chooses_a_slot_or_with_alt_the_flying_speed() {
    let mut game = Game::new();
    assert_eq!(game.scroll(1.0).component::<Hotbar>().selected, 8);
    game.tap(Action::Slot3).tap(Action::Fly).set(Binding::Key(KeyCode::AltLeft), true).scroll(2.0).tap(Action::Faster);
    assert_eq!((game.component::<Hotbar>().selected, game.player().flying_speed.0), (2, 64.0));
}

#[test]
fn settings_come_back_from_text_and_wild_values_are_brought_into_range() {
    let mut settings = Settings { fov: 90.0, ..default() };
    settings.bindings.set(Action::Jump, RIGHT);
    assert_eq!(ron::from_str(&ron::to_string(&settings).unwrap()), Ok(settings));
    let wild: Settings = ron::from_str("(view: inf, gravity: NaN)").unwrap();
    assert_eq!(wild.in_range(), Settings { view: 131_072.0, ..default() });
}

#[test]
fn another_entity_with_a_body_falls_and_walks_as_it_is_steered_and_the_keys_move_only_the_player() {
    let mut game = Game::new();
    let start = game.feet();
    let body = Body::sized(BodySize::new(0.4, 0.7), WorldPos(start + DVec3::Y * 5.0), Level::BLOCK, 1.0);
    let intent = Intent { heading: bevy::math::DVec2::X, ..default() };
    let hen = game.0.world_mut().spawn((PhysicsBody(body), Steering { intent, ..default() })).id();
    let player = game.set(W, true).run(100).feet();
    let hen = game.0.world().get::<PhysicsBody>(hen).unwrap().feet().0;
    assert!(hen.x > start.x + 5.0 && hen.with_x(start.x) == start, "{hen}");
    assert!(player.z < start.z - 5.0 && player.with_z(start.z) == start, "{player}");
}
