//! Everything that is drawn over the world, with egui.

mod action_list;
mod block_search;
mod chest;
mod compass;
mod debug_overlay;
mod egui_input;
mod globes_page;
mod help;
mod hints;
mod hud;
mod inventory;
mod keep;
mod keyboard;
mod mix_editor;
mod packs;
mod pad_keyboard;
mod pad_menus;
mod pad_settings;
mod pause;
mod photo;
mod save_status;
mod saved_hotbars;
mod settings_screen;
mod sign;
mod slots;
mod test_report;
mod title;
mod way;
mod world_map;
mod world_name;

use bevy::{asset::AssetEventSystems, prelude::*};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, egui};

use crate::game::{
    app::{GameSystems, HudVisibility, InterfaceSystems, PlaySound},
    input::{Action, Focus, Panel, on},
    settings::Settings,
    widgets::{DockArea, content::set_content, file_picker, navigation::Navigation, theme},
    world::CurrentWorld,
};

pub fn window_plugin(app: &mut App) {
    app.configure_sets(
        EguiPrimaryContextPass,
        (InterfaceSystems::Docks, InterfaceSystems::Hud, InterfaceSystems::Menus).chain(),
    );
    // Few integrated GPUs have the binding arrays that bindless mode needs.
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None })
        // In the other order a new texture reaches the GPU a frame late, and its picture is blank until then.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .init_resource::<DockArea>()
        .init_resource::<MenuNavigation>()
        .add_plugins((hud::plugin, help::plugin, debug_overlay::plugin, inventory::plugin, pause::plugin))
        .add_plugins((title::plugin, settings_screen::plugin, save_status::plugin, keep::plugin, keyboard::plugin))
        .add_plugins((compass::plugin, world_map::plugin, packs::plugin, test_report::plugin, egui_input::plugin))
        .add_plugins((
            hints::plugin,
            photo::plugin,
            sign::plugin,
            chest::plugin,
            action_list::plugin,
            pad_menus::plugin,
            way::plugin,
        ))
        .add_systems(Update, toggle_hud.run_if(on(Action::HideInterface)).in_set(GameSystems::Focus))
        .configure_sets(EguiPrimaryContextPass, InterfaceSystems::Hud.run_if(hud_is_shown))
        .add_systems(
            EguiPrimaryContextPass,
            (begin.before(InterfaceSystems::Docks), (report_to_focus, sound_clicks).after(InterfaceSystems::Menus)),
        );
}

#[derive(Resource, Default, Deref, DerefMut)]
struct MenuNavigation(Navigation<Panel>);

fn hud_is_shown(hud: Res<HudVisibility>, focus: Res<Focus>) -> bool {
    !hud.hidden && !focus.is_paused() && !focus.is_open(Panel::PHOTO)
}

fn toggle_hud(mut hud: ResMut<HudVisibility>) {
    hud.hidden ^= true;
}

/// From this height, in logical pixels, the interface is drawn larger.
const TALL_WINDOW: f32 = 1000.0;

fn begin(
    mut contexts: EguiContexts,
    mut navigation: ResMut<MenuNavigation>,
    mut docks: ResMut<DockArea>,
    (settings, world): (Res<Settings>, Res<CurrentWorld>),
    window: Option<Single<&Window, With<bevy::window::PrimaryWindow>>>,
    mut themed: Local<bool>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if !std::mem::replace(&mut *themed, true) {
        theme::apply(ctx);
    }
    theme::take_up_typeface(ctx);
    // A slider that scaled itself while dragged would run away from the pointer.
    if !ctx.egui_is_using_pointer() {
        let for_height = if window.is_some_and(|window| window.height() >= TALL_WINDOW) { 1.25 } else { 1.0 };
        ctx.set_zoom_factor(settings.interface_scale as f32 * for_height);
    }
    set_content(ctx, world.content());
    docks.rect = ctx.content_rect();
    navigation.begin_frame(ctx);
}

fn sound_clicks(mut contexts: EguiContexts, mut sounds: MessageWriter<PlaySound>) {
    let is_click = |event: &egui::output::OutputEvent| matches!(event, egui::output::OutputEvent::Clicked(_));
    if contexts.ctx_mut().is_ok_and(|ctx| ctx.output(|output| output.events.iter().any(is_click))) {
        sounds.write(PlaySound { cue: crate::sound::Cue::Click, from: None });
    }
}

fn report_to_focus(
    mut contexts: EguiContexts,
    mut navigation: ResMut<MenuNavigation>,
    docks: Res<DockArea>,
    mut focus: ResMut<Focus>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    navigation.end_frame(ctx, focus.top(), |panel| focus.is_open(panel));
    let on_dock = ctx.pointer_latest_pos().is_some_and(|pointer| !docks.rect.contains(pointer));
    focus.pointer_on_panel = !focus.grabs_cursor() && (on_dock || ctx.is_pointer_over_egui());
    if focus.grabs_cursor() {
        ctx.memory_mut(|memory| memory.stop_text_input());
    }
    // An open list or file dialog has the keyboard too, so that Esc closes only that.
    focus.typing = ctx.text_edit_focused() || egui::Popup::is_any_open(ctx) || file_picker::is_open(ctx);
}
