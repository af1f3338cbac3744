//! Everything that is drawn over the world, with egui.

mod compass;
mod debug_overlay;
mod help;
mod hud;
mod inventory;
mod keyboard;
mod packs;
mod pause;
mod save_status;
mod settings_screen;
mod test_report;
mod title;
mod world_map;
mod world_name;

use bevy::{asset::AssetEventSystems, prelude::*};
use bevy_egui::{
    EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass, egui,
};

use crate::game::{
    app::{GameSystems, HudVisibility, InterfaceSystems, PlaySound},
    input::{Action, Binding, Focus, Panel, PanelKind, on},
    settings::Settings,
    widgets::{DockArea, file_picker, navigation::Navigation, theme},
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
        .add_plugins((title::plugin, settings_screen::plugin, save_status::plugin, keyboard::plugin))
        .add_plugins((compass::plugin, world_map::plugin, packs::plugin, test_report::plugin))
        .add_systems(PreUpdate, (keep_input_from_egui, let_egui_rest).after(EguiPreUpdateSet::ProcessInput))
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
    !hud.hidden && !focus.is_paused()
}

fn toggle_hud(mut hud: ResMut<HudVisibility>) {
    hud.hidden ^= true;
}

/// bevy_egui reports the modifiers as changed in every frame, and after any event egui asks for the next frame at once.
fn let_egui_rest(mut input: Single<&mut EguiInput>, mut were_up: Local<bool>) {
    input.events.retain(|event| match event {
        egui::Event::ModifiersChanged(held) => !(std::mem::replace(&mut *were_up, held.is_none()) && held.is_none()),
        _ => true,
    });
}

/// A grabbed cursor must not click what it happens to be over, nor the keys that move the player work a side panel.
fn keep_input_from_egui(mut inputs: Query<&mut EguiInput>, focus: Res<Focus>, settings: Res<Settings>) {
    let keys_move = !focus.typing && focus.covered_by() <= Some(PanelKind::Side);
    let is_bound = |key| settings.bindings.actions(Binding::Key(key)).next().is_some();
    let is_for_the_game = |key| match key {
        egui::Key::Tab | egui::Key::Space => true,
        egui::Key::ArrowUp => is_bound(KeyCode::ArrowUp),
        egui::Key::ArrowDown => is_bound(KeyCode::ArrowDown),
        egui::Key::ArrowLeft => is_bound(KeyCode::ArrowLeft),
        egui::Key::ArrowRight => is_bound(KeyCode::ArrowRight),
        _ => false,
    };
    for mut input in &mut inputs {
        input.events.retain(|event| match event {
            egui::Event::Key { key, pressed: true, .. } => !(keys_move && is_for_the_game(*key)),
            egui::Event::PointerButton { pressed: true, .. }
            | egui::Event::PointerMoved(_)
            | egui::Event::MouseWheel { .. } => !focus.grabs_cursor(),
            _ => true,
        });
    }
}

fn begin(
    mut contexts: EguiContexts,
    mut navigation: ResMut<MenuNavigation>,
    mut docks: ResMut<DockArea>,
    settings: Res<Settings>,
    mut themed: Local<bool>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if !std::mem::replace(&mut *themed, true) {
        theme::apply(ctx);
    }
    // A slider that scaled itself while dragged would run away from the pointer.
    if !ctx.egui_is_using_pointer() {
        ctx.set_zoom_factor(settings.interface_scale);
    }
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
