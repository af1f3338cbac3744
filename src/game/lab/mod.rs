//! The terrain lab: change any part of a world's recipe, and watch the land follow.

mod attachment_chooser;
mod attachment_files;
mod command_line;
mod consent;
mod context;
mod editor;
mod files;
mod followed_file;
mod inspect;
mod latest_result;
mod layout;
mod overlays;
mod panel;
mod real_land_dialog;
mod recipe_session;
mod shared_view;
#[cfg(test)]
mod tests;

use std::{
    path::Path,
    sync::{Arc, Weak},
    time::Duration,
};

use bevy::{ecs::system::SystemParam, prelude::*, time::common_conditions::on_real_timer, window::FileDragAndDrop};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass};

use self::{
    attachment_chooser::AttachmentChooser,
    consent::Consent,
    context::LabContext,
    editor::RecipeEditor,
    files::Files,
    inspect::Inspector,
    recipe_session::{Gesture, RecipeSession, RecipeSource},
};
pub use self::{
    editor::{LandFigures, dials::dial_rows},
    inspect::{SearchError, landing_on_ground},
};
use crate::{
    field::has_image_extension,
    game::{
        app::{GameSystems, InterfaceSystems, Toasts},
        input::{Action, Controls, Focus, Panel, Prompts, showing},
        player::{Facing, OfPlayer, PlayerComponents, PlayerState, Teleport},
        session::{OpenWorld, UnsavedWork},
        settings::Settings,
        view::{CurrentScene, box_lines},
        widgets::DockArea,
        world::{ChunkView, CurrentWorld, Edited, PhysicsBody, Streaming, TimeOfDay, WorldSwapped},
    },
    render::Colouring,
    simulation::{Command, Simulation},
    terrain::Generator,
    voxel::{LandId, WorldPos},
    world::home,
};

/// All of the lab that needs no window.
pub fn plugin(app: &mut App) {
    app.init_resource::<Lab>().add_message::<FileDragAndDrop>().add_systems(
        Update,
        (
            undo_and_redo.after(GameSystems::Input).before(GameSystems::Focus),
            (
                take_keys,
                take_dropped_files,
                take_images,
                reload.run_if(on_real_timer(LOOK_AT_FILES)),
                rebuild,
                teleport,
            )
                .chain()
                .after(GameSystems::Focus)
                .before(GameSystems::World),
            follow_world.after(GameSystems::World).before(GameSystems::Move),
            apply_modes.in_set(GameSystems::Decorate),
        ),
    );
}

pub fn window_plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::LAB)).in_set(InterfaceSystems::Docks));
}

const LOOK_AT_FILES: Duration = Duration::from_millis(200);
const COLLISION_BOX: [f32; 4] = [1.0, 0.5, 0.1, 1.0];

#[derive(Resource)]
pub struct Lab {
    session: RecipeSession,
    files: Files,
    images: AttachmentChooser,
    editor: RecipeEditor,
    inspector: Inspector,
    consent: Consent,
    /// The seed that the world came with.
    first_seed: String,
    /// Counts the changes to the land that its pictures should follow.
    revision: u64,
    /// Where the panel has asked for the player to go.
    destination: Option<WorldPos>,
}

impl FromWorld for Lab {
    fn from_world(world: &mut World) -> Self {
        Self::new(world.resource::<CurrentWorld>().land().generator())
    }
}

impl Lab {
    fn new(generator: &Arc<Generator>) -> Self {
        let session = RecipeSession::new(generator, RecipeSource::loose(generator.recipe().clone()));
        Self {
            session,
            files: default(),
            images: default(),
            editor: default(),
            inspector: default(),
            consent: default(),
            first_seed: generator.seed().into(),
            revision: 0,
            destination: None,
        }
    }

    /// Says which file the world's recipe was read from. The lab then saves to it and follows it.
    pub fn set_file(&mut self, path: &Path) {
        self.session.set_source(RecipeSource::file(path, self.session.draft.recipe.clone()));
    }

    /// Answers its question with "Change it".
    #[cfg(test)]
    pub fn agree(&mut self) {
        self.consent = Consent::Given;
    }

    /// Takes in a height map that has been read, and turns to its layer.
    fn take_image(&mut self, feet: WorldPos, toasts: &mut Toasts) {
        if let Some(layer) = self.images.follow(&mut self.session, [feet.0.x, feet.0.z], toasts) {
            self.editor.reveal(&layer);
        }
    }
}

#[derive(SystemParam)]
struct LabResources<'w> {
    world: Res<'w, CurrentWorld>,
    saved: Res<'w, OpenWorld>,
    settings: Res<'w, Settings>,
    prompts: Res<'w, Prompts>,
    day: ResMut<'w, TimeOfDay>,
    streaming: ResMut<'w, Streaming>,
    toasts: ResMut<'w, Toasts>,
    focus: ResMut<'w, Focus>,
}

fn show(
    mut contexts: EguiContexts,
    mut docks: ResMut<DockArea>,
    mut lab: ResMut<Lab>,
    mut resources: LabResources<'_>,
    chunks: Query<&ChunkView>,
    player: OfPlayer<PlayerComponents>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let Streaming { streamer, frozen, view, .. } = &mut *resources.streaming;
    let mut game = LabContext {
        land: resources.world.land(),
        revision: lab.revision,
        player: &PlayerState::of(*player),
        prompts: &resources.prompts,
        progress: match (streamer.is_covered(), streamer.is_settled()) {
            (false, _) => "Building…",
            (true, false) => "Refining…",
            (true, true) => "",
        },
        levels: chunks.iter().map(|chunk| chunk.key.level).collect(),
        view: view.map_or(resources.settings.view, |view| view.distance),
        saved: &resources.saved,
        recipe_folder: home(dirs::data_dir()).map(|home| home.join("recipes")),
        day: &mut resources.day,
        frozen,
        toasts: &mut resources.toasts,
        teleport: None,
        close: false,
    };
    docks.dock(ctx, "lab", |ui| lab.show(ui, &mut game));
    lab.destination = game.teleport;
    if game.close {
        resources.focus.close(Panel::LAB);
    }
}

fn take_keys(mut lab: ResMut<Lab>, controls: Res<Controls>, focus: Res<Focus>, mut toasts: ResMut<Toasts>) {
    let session = &mut lab.session;
    if !focus.is_open(Panel::LAB) {
        // Only the open lab says that the land on show is not the world's own.
        session.show_pinned(false);
        session.stop_inspecting();
        session.follow(Gesture::None);
    } else if controls.pressed(Action::Compare) && session.has_errors() {
        toasts.error("Fix what is marked in red first");
    } else if controls.pressed(Action::Compare) && session.has_pinned() {
        session.show_pinned(!session.shows_pinned());
    } else if controls.pressed(Action::Compare) {
        session.pin();
        toasts.say("Pinned. Change something, then press this key again to compare");
    }
}

fn undo_and_redo(mut lab: ResMut<Lab>, controls: Res<Controls>, focus: Res<Focus>, mut toasts: ResMut<Toasts>) {
    for action in controls.presses().iter().filter(|_| focus.is_open(Panel::LAB)) {
        match action {
            Action::Undo if lab.session.can_undo() => lab.session.undo(),
            Action::Undo => toasts.say("The recipe is as it was. Close the lab to undo building"),
            Action::Redo => lab.session.redo(),
            _ => {}
        }
    }
}

fn take_dropped_files(
    mut lab: ResMut<Lab>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut focus: ResMut<Focus>,
    mut toasts: ResMut<Toasts>,
) {
    let Lab { session, files, images, .. } = &mut *lab;
    for drop in drops.read() {
        let FileDragAndDrop::DroppedFile { path_buf: path, .. } = drop else { continue };
        let is_recipe = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
        if !is_recipe && !has_image_extension(path) {
            continue;
        } else if focus.is_paused() {
            let what = if is_recipe { "recipe" } else { "height map" };
            toasts.error(format!("Go into a world first, then drop the {what} on it"));
            continue;
        } else if is_recipe {
            files.open(path, session, &mut toasts);
        } else {
            images.take_dropped(path);
        }
        focus.open(Panel::LAB);
    }
}

fn take_images(mut lab: ResMut<Lab>, body: OfPlayer<&PhysicsBody>, mut toasts: ResMut<Toasts>) {
    lab.take_image(body.feet(), &mut toasts);
}

fn reload(mut lab: ResMut<Lab>, saved: Res<OpenWorld>, mut toasts: ResMut<Toasts>) {
    let Lab { session, files, .. } = &mut *lab;
    files.reload(saved.recipe_path().and(saved.world()).map(Arc::as_ref), session, &mut toasts);
}

/// Proposes the draft to the simulation, and has the view show the pinned design while that is wanted.
fn rebuild(mut lab: ResMut<Lab>, mut world: ResMut<CurrentWorld>, focus: Res<Focus>) {
    let Lab { session, consent, .. } = &mut *lab;
    if !focus.is_open(Panel::LAB) {
        consent.refuse(session);
    }
    if !consent.allows(session, world.land()) {
        return;
    }
    if let Some(generator) = session.take_proposal(&world.own_generator()) {
        world.tell(Command::SetGenerator(generator));
    }
    let preview = session.preview(&world.own_generator(), world.land().generator());
    if preview.as_ref().map(Arc::as_ptr) != world.preview().map(Arc::as_ptr) {
        world.set_preview(preview);
    }
}

fn teleport(
    mut lab: ResMut<Lab>,
    mut teleports: MessageWriter<Teleport>,
    player: OfPlayer<(&mut PhysicsBody, &mut Facing)>,
    mut toasts: ResMut<Toasts>,
) {
    let (mut body, mut facing) = player.into_inner();
    let asked = lab.destination.take();
    if let Some(trip) = lab.inspector.report(asked, &body, *facing, &mut toasts) {
        trip.prepare(&mut body, &mut facing);
        teleports.write(Teleport(trip.feet));
    }
}

/// Keeps the lab of the outermost land, with its file and its history, while the player is in a globe.
#[derive(Default)]
struct OutermostLab {
    kept: Option<Lab>,
    /// The world and the land that the lab was for in the last frame.
    shown: Option<(Weak<Simulation>, LandId)>,
}

impl OutermostLab {
    fn turn_to(&mut self, world: &CurrentWorld, lab: &mut Lab) {
        let left = std::mem::replace(lab, Lab::new(&world.own_generator()));
        match self.shown.as_ref().filter(|(before, _)| before.as_ptr() == Arc::as_ptr(world.simulation())) {
            Some(&(_, LandId::TOP)) => self.kept = Some(left),
            Some(_) => {}
            None => self.kept = None,
        }
        if let Some(kept) = self.kept.take_if(|_| world.land_id() == LandId::TOP) {
            *lab = kept;
        }
    }
}

fn follow_world(
    mut lab: ResMut<Lab>,
    mut work: ResMut<UnsavedWork>,
    (world, focus): (Res<CurrentWorld>, Res<Focus>),
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
    mut was_edited: Local<bool>,
    mut outermost: Local<OutermostLab>,
) {
    let generator = &world.own_generator();
    let swap = WorldSwapped::greatest(&mut swaps);
    // Water may flow on beside an open lab, and would keep its pictures from ever being finished.
    *was_edited |= edits.read().count() > 0;
    let is_edited = !focus.is_open(Panel::LAB) && std::mem::take(&mut *was_edited);
    let revision = lab.revision + u64::from(swap.is_some() || is_edited);
    lab.session.set_content(world.content());
    if swap == Some(WorldSwapped::Whole) {
        outermost.turn_to(&world, &mut lab);
    } else if swap == Some(WorldSwapped::Recipe) {
        lab.session.adopt(generator);
    }
    outermost.shown = Some((Arc::downgrade(world.simulation()), world.land_id()));
    lab.revision = revision;
    if is_edited && lab.consent == Consent::Given {
        lab.consent = Consent::NotGiven;
    }
    work.in_recipe = lab.session.is_changed() || generator.seed() != lab.first_seed;
}

fn apply_modes(
    mut lab: ResMut<Lab>,
    world: Res<CurrentWorld>,
    mut scene: ResMut<CurrentScene>,
    mut streaming: ResMut<Streaming>,
    body: OfPlayer<&PhysicsBody>,
) {
    let Lab { inspector: Inspector { modes, ores, .. }, session, revision, .. } = &mut *lab;
    if modes.inspect.x_ray {
        scene.cubes.extend(ores.near(world.land(), *revision, body.feet()));
    }
    scene.inspect = modes.inspect;
    // An overlay takes the place of the biomes' colours.
    if session.overlaid.is_some() {
        scene.inspect.colouring = Colouring::Biome;
    }
    streaming.streamer.set_biome_colours(scene.inspect.colouring == Colouring::Biome);
    if modes.collision_box {
        scene.lines.extend(box_lines(body.corners(), body.scale() * -0.002, COLLISION_BOX));
    }
}
