//! The player's worlds as the title screen knows them. The disk is read and changed off the main thread.

use std::{io::Cursor, path::PathBuf};

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use crate::{
    game::{
        app::{BackgroundTask, InterfaceSystems, Toasts},
        input::{Focus, Panel},
        interface::world_name::unshowable,
        session::{SessionError, WorldChoice, WorldLoading},
        widgets::words::sentence,
    },
    world::{Library, Listing, NoHome, SaveError},
};

pub fn plugin(app: &mut App) {
    app.insert_resource(WorldList {
        library: Library::of_player(),
        worlds: Vec::new(),
        task: default(),
        seen_from: None,
    })
    .add_systems(EguiPrimaryContextPass, keep_fresh.before(InterfaceSystems::Menus));
}

/// No thumbnail is wider or taller than this.
const LARGEST_THUMBNAIL: u32 = 1024;

#[derive(Resource)]
pub struct WorldList {
    library: Result<Library, NoHome>,
    /// The latest played first.
    pub worlds: Vec<ListedWorld>,

    task: BackgroundTask<Result<ChangedList, SessionError>>,
    /// The page that was open when the worlds were read.
    seen_from: Option<Panel>,
}

/// How a change went, and the worlds after it.
type ChangedList = (Result<(), SessionError>, Vec<ReadWorld>);
/// A world and its decoded thumbnail.
type ReadWorld = (Listing, Option<egui::ColorImage>);

pub struct ListedWorld {
    pub listing: Listing,
    pub thumbnail: Option<egui::TextureHandle>,
}

impl WorldList {
    /// Whether `worlds` is up to date.
    pub fn is_read(&self) -> bool {
        !self.task.is_running()
    }

    pub fn free_name(&self, wanted: &str) -> String {
        self.library.as_ref().map_or_else(|_| wanted.into(), |library| library.free_name(wanted))
    }

    /// The folder that a new world of this name would have, or why it cannot have the name.
    pub fn folder_for_new(&self, name: &str) -> Result<PathBuf, SessionError> {
        Ok(self.library()?.folder_for_new(name)?)
    }

    fn library(&self) -> Result<&Library, SessionError> {
        Ok(self.library.as_ref().map_err(|&error| error)?)
    }

    pub fn open(&self, name: &str, loading: &mut WorldLoading) {
        match self.library().and_then(|library| Ok(library.folder_of(name)?)) {
            Ok(folder) => loading.open(folder),
            Err(refusal) => loading.refusal = Some(refusal),
        }
    }

    pub fn make(&self, name: &str, choice: &WorldChoice, loading: &mut WorldLoading) {
        match self.folder_for_new(name).and_then(|folder| Ok((folder, choice.origin()?))) {
            Ok((folder, origin)) => loading.make(folder, origin),
            Err(refusal) => loading.refusal = Some(refusal),
        }
    }

    /// Does something to the library, and then reads it again.
    pub fn change(&mut self, change: impl FnOnce(&Library) -> Result<(), SaveError> + Send + 'static) {
        let library = self.library.clone();
        self.task = BackgroundTask::start(move || {
            let library = library?;
            let outcome = change(&library).map_err(SessionError::from);
            let found = library.list().into_iter().map(|mut listing| {
                let thumbnail = listing.thumbnail.take().and_then(|png| decode(&png));
                (listing, thumbnail)
            });
            Ok((outcome, found.collect()))
        });
    }
}

fn decode(png: &[u8]) -> Option<egui::ColorImage> {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().ok()?;
    let (width, height) = reader.info().size();
    if width.max(height) > LARGEST_THUMBNAIL
        || reader.output_color_type() != (png::ColorType::Rgb, png::BitDepth::Eight)
    {
        return None;
    }
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut pixels).ok()?;
    Some(egui::ColorImage::from_rgb(
        [frame.width, frame.height].map(|side| side as usize),
        &pixels[..frame.buffer_size()],
    ))
}

/// Reads the worlds on coming to the title screen, and again on opening their list.
fn keep_fresh(
    mut contexts: EguiContexts,
    mut world_list: ResMut<WorldList>,
    focus: Res<Focus>,
    mut toasts: ResMut<Toasts>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let page = [super::WORLDS, Panel::TITLE].into_iter().find(|&page| focus.is_open(page));
    let before = std::mem::replace(&mut world_list.seen_from, page);
    if page.is_none() {
        world_list.worlds.clear();
    } else if before != page && before != Some(super::WORLDS) && world_list.is_read() {
        world_list.change(|_| Ok(()));
    }
    let Some(done) = world_list.task.poll_flattened() else { return };
    let (outcome, found) = done.unwrap_or_else(|error| (Err(error), Vec::new()));
    if let Err(error) = outcome {
        toasts.error(sentence(error));
    }
    let load = |(listing, thumbnail): ReadWorld| {
        unshowable(ctx, &listing.name);
        let thumbnail = thumbnail.map(|picture| ctx.load_texture("thumbnail", picture, egui::TextureOptions::LINEAR));
        ListedWorld { listing, thumbnail }
    };
    world_list.worlds = found.into_iter().map(load).collect();
}
