//! Everything that is drawn over the world, with egui.

mod debug_overlay;
mod help;
mod hud;
mod inventory;
mod keyboard;
mod pause;
mod save_status;
mod settings_screen;
mod title;
mod world_name;

use bevy::{asset::AssetEventSystems, prelude::*};
use bevy_egui::{
    EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass, egui,
};

use crate::game::{
    app::{GameSystems, HudVisibility, InterfaceSystems},
    input::{Action, Focus, PanelKind, on},
    settings::Settings,
    widgets::{DockArea, theme},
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
        .add_plugins((hud::plugin, help::plugin, debug_overlay::plugin, inventory::plugin, pause::plugin))
        .add_plugins((title::plugin, settings_screen::plugin, save_status::plugin, keyboard::plugin))
        .add_systems(PreUpdate, keep_input_from_egui.after(EguiPreUpdateSet::ProcessInput))
        .add_systems(Update, toggle_hud.run_if(on(Action::HideInterface)).in_set(GameSystems::Focus))
        .configure_sets(EguiPrimaryContextPass, InterfaceSystems::Hud.run_if(hud_is_shown))
        .add_systems(
            EguiPrimaryContextPass,
            (begin.before(InterfaceSystems::Docks), report_to_focus.after(InterfaceSystems::Menus)),
        );
}

fn hud_is_shown(hud: Res<HudVisibility>, focus: Res<Focus>) -> bool {
    !hud.hidden && !focus.is_paused()
}

fn toggle_hud(mut hud: ResMut<HudVisibility>) {
    hud.hidden ^= true;
}

/// A grabbed cursor must not click what it happens to be over, nor Tab and Space work a side panel's buttons.
fn keep_input_from_egui(mut inputs: Query<&mut EguiInput>, focus: Res<Focus>) {
    let keys_move = !focus.typing && focus.covered_by() <= Some(PanelKind::Side);
    for mut input in &mut inputs {
        input.events.retain(|event| match event {
            egui::Event::Key { key: egui::Key::Tab | egui::Key::Space, pressed: true, .. } => !keys_move,
            egui::Event::PointerButton { pressed: true, .. }
            | egui::Event::PointerMoved(_)
            | egui::Event::MouseWheel { .. } => !focus.grabs_cursor(),
            _ => true,
        });
    }
}

fn begin(mut contexts: EguiContexts, mut docks: ResMut<DockArea>, settings: Res<Settings>, mut themed: Local<bool>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if !std::mem::replace(&mut *themed, true) {
        theme::apply(ctx);
    }
    // A slider that scaled itself while dragged would run away from the pointer.
    if !ctx.egui_is_using_pointer() {
        ctx.set_zoom_factor(settings.interface_scale);
    }
    docks.rect = ctx.content_rect();
}

fn report_to_focus(mut contexts: EguiContexts, docks: Res<DockArea>, mut focus: ResMut<Focus>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let on_dock = ctx.pointer_latest_pos().is_some_and(|pointer| !docks.rect.contains(pointer));
    focus.pointer_on_panel = !focus.grabs_cursor() && (on_dock || ctx.is_pointer_over_egui());
    if focus.grabs_cursor() {
        ctx.memory_mut(|memory| memory.stop_text_input());
    }
    // An open list has the keyboard too, so that Esc closes only that.
    focus.typing = ctx.text_edit_focused() || egui::Popup::is_any_open(ctx);
}
