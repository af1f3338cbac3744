//! The player's worlds as the title screen knows them. The disk is read and changed off the main thread.

use std::{
    io::Cursor,
    path::{Path, PathBuf},
    sync::Arc,
};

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
    pack::Content,
    world::{Library, Listing, NoHome, RestorePoint, SaveError},
};

pub fn plugin(app: &mut App) {
    app.insert_resource(WorldList {
        library: Library::of_player(),
        worlds: Vec::new(),
        deleted: Vec::new(),
        drafts: Vec::new(),
        points_of: None,
        points: Vec::new(),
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
    pub worlds: Vec<Pictured<Listing>>,
    pub deleted: Vec<Pictured<Listing>>,
    /// The drafts that no game has open.
    pub drafts: Vec<Pictured<Listing>>,
    /// The world whose restore points are read too.
    pub points_of: Option<String>,
    pub points: Vec<Pictured<ListedPoint>>,
    task: BackgroundTask<Result<ChangedLibrary, SessionError>>,
    /// The page that was open when the worlds were read.
    seen_from: Option<Panel>,
}

pub struct Pictured<T, Picture = egui::TextureHandle> {
    pub item: T,
    pub picture: Option<Picture>,
}

type Decoded<T> = Pictured<T, egui::ColorImage>;

pub struct ListedPoint {
    pub point: RestorePoint,
    /// Nothing if it cannot be read.
    pub seed: Option<String>,
}

/// How a change went, and the library after it.
struct ChangedLibrary {
    /// What to tell the player, if anything.
    outcome: Result<Option<String>, SaveError>,
    worlds: Vec<Decoded<Listing>>,
    deleted: Vec<Decoded<Listing>>,
    drafts: Vec<Decoded<Listing>>,
    points: Vec<Decoded<ListedPoint>>,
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

    pub fn repair(&self, name: &str, loading: &mut WorldLoading) {
        match self.library().and_then(|library| Ok(library.folder_of(name)?)) {
            Ok(folder) => loading.repair(folder),
            Err(refusal) => loading.refusal = Some(refusal),
        }
    }

    pub fn make(&self, name: &str, choice: &WorldChoice, content: &Arc<Content>, loading: &mut WorldLoading) {
        match self.folder_for_new(name).and_then(|folder| Ok((folder, choice.origin(content)?))) {
            Ok((folder, origin)) => loading.make(folder, origin),
            Err(refusal) => loading.refusal = Some(refusal),
        }
    }

    /// Does something to the library, and then reads it again.
    pub fn change(&mut self, change: impl FnOnce(&Library) -> Result<(), SaveError> + Send + 'static) {
        self.start(|library| change(library).map(|()| None));
    }

    /// Like [`Self::change`], and tells the player what `change` gives.
    pub fn change_and_say(&mut self, change: impl FnOnce(&Library) -> Result<String, SaveError> + Send + 'static) {
        self.start(|library| change(library).map(Some));
    }

    pub fn refresh(&mut self) {
        self.change(|_| Ok(()));
    }

    pub fn read_points_of(&mut self, name: String) {
        self.points_of = Some(name);
        self.points.clear();
        self.refresh();
    }

    fn start(&mut self, change: impl FnOnce(&Library) -> Result<Option<String>, SaveError> + Send + 'static) {
        let library = self.library.clone();
        let points_of = self.points_of.clone();
        self.task = BackgroundTask::start(move || {
            let library = library?;
            let outcome = change(&library);
            let mut drafts = read_worlds(&library.drafts());
            drafts.retain(|draft| !library.drafts().is_open(&draft.item.name));
            let points = points_of.and_then(|name| library.folder_of(&name).ok()).map(|folder| read_points(&folder));
            Ok(ChangedLibrary {
                outcome,
                worlds: read_worlds(&library),
                deleted: read_worlds(&library.deleted()),
                drafts,
                points: points.unwrap_or_default(),
            })
        });
    }
}

fn read_worlds(library: &Library) -> Vec<Decoded<Listing>> {
    let with_picture = |mut item: Listing| Pictured { picture: decode(&std::mem::take(&mut item.thumbnail)), item };
    library.list().into_iter().map(with_picture).collect()
}

fn read_points(folder: &Path) -> Vec<Decoded<ListedPoint>> {
    let with_picture = |point: RestorePoint| {
        let (seed, picture) = point.contents().ok().map(|it| (it.seed, decode(&it.thumbnail))).unzip();
        Pictured { item: ListedPoint { point, seed }, picture: picture.flatten() }
    };
    RestorePoint::all_of(folder).into_iter().map(with_picture).collect()
}

pub fn decode(png: &[u8]) -> Option<egui::ColorImage> {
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
        world_list.refresh();
    }
    let changed = match world_list.task.poll_flattened() {
        Some(Ok(changed)) => changed,
        Some(Err(error)) => return toasts.error(sentence(error)),
        None => return,
    };
    match changed.outcome {
        Ok(Some(message)) => toasts.say(message),
        Ok(None) => {}
        Err(error) => toasts.error(sentence(error)),
    }
    for world in changed.worlds.iter().chain(&changed.deleted) {
        unshowable(ctx, &world.item.name);
    }
    world_list.worlds = load(ctx, changed.worlds);
    world_list.deleted = load(ctx, changed.deleted);
    world_list.drafts = load(ctx, changed.drafts);
    world_list.points = load(ctx, changed.points);
}

fn load<T>(ctx: &egui::Context, decoded: Vec<Decoded<T>>) -> Vec<Pictured<T>> {
    let texture = |picture| ctx.load_texture("thumbnail", picture, egui::TextureOptions::LINEAR);
    decoded.into_iter().map(|Pictured { item, picture }| Pictured { item, picture: picture.map(texture) }).collect()
}
