//! The player's worlds as the title screen knows them. The disk is read and changed off the main thread.

use std::io::Cursor;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use crate::{
    game::{
        app::{BackgroundTask, InterfaceSystems, Toasts},
        input::{Focus, Panel},
        interface::world_name::unshowable,
        session::{WorldChoice, WorldLoading},
        widgets::words::sentence,
    },
    world::{Library, Listing},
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
    pub library: Result<Library, String>,
    /// The latest played first.
    pub worlds: Vec<ListedWorld>,
    /// Gives how a change went, and the worlds after it.
    task: BackgroundTask<Result<(Result<(), String>, Vec<ReadWorld>), String>>,
    /// The page that was open when the worlds were read.
    seen_from: Option<Panel>,
}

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

    pub fn open(&self, name: &str, loading: &mut WorldLoading) {
        match self.library.clone().and_then(|library| library.folder_of(name)) {
            Ok(folder) => loading.open(folder),
            Err(refusal) => loading.refusal = Some(refusal),
        }
    }

    pub fn make(&self, name: &str, choice: &WorldChoice, loading: &mut WorldLoading) {
        match self.library.clone().and_then(|library| Ok((library.vacancy(name)?, choice.origin()?))) {
            Ok((folder, origin)) => loading.make(folder, origin),
            Err(refusal) => loading.refusal = Some(refusal),
        }
    }

    /// Does something to the library, and then reads it again.
    pub fn change(&mut self, change: impl FnOnce(&Library) -> Result<(), String> + Send + 'static) {
        let library = self.library.clone();
        self.task = BackgroundTask::start(move || {
            let library = library?;
            let outcome = change(&library);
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
        toasts.error(sentence(&error));
    }
    let load = |(listing, thumbnail): ReadWorld| {
        unshowable(ctx, &listing.name);
        let thumbnail = thumbnail.map(|picture| ctx.load_texture("thumbnail", picture, egui::TextureOptions::LINEAR));
        ListedWorld { listing, thumbnail }
    };
    world_list.worlds = found.into_iter().map(load).collect();
    debug!("listed {:?}", world_list.worlds.iter().map(|world| &world.listing.name).collect::<Vec<_>>());
}
