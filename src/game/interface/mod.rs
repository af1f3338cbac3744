//! Everything that is drawn over the world, with egui.

pub mod file_picker;
pub mod help;
mod hud;
pub mod icon;
mod inventory;
mod keyboard;
pub mod menu;
mod overlay;
mod pause;
mod save_status;
mod settings_screen;
pub mod theme;
mod title;
pub mod words;
mod world_name;

use bevy::{asset::AssetEventSystems, prelude::*};
use bevy_egui::{
    EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass, egui,
};

use super::{
    GameSystems, InterfaceSystems,
    actions::Action,
    controls::on,
    focus::{Focus, PanelKind},
    settings::Settings,
};

pub fn plugin(app: &mut App) {
    // Few integrated GPUs have the binding arrays that bindless mode needs.
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None })
        // In the other order a new texture reaches the GPU a frame late, and its picture is blank until then.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .init_resource::<Stage>()
        .add_plugins((hud::plugin, help::plugin, overlay::plugin, inventory::plugin, pause::plugin))
        .add_plugins((title::plugin, settings_screen::plugin, save_status::plugin, keyboard::plugin))
        .add_systems(PreUpdate, keep_input_from_egui.after(EguiPreUpdateSet::ProcessInput))
        .add_systems(Update, toggle_hud.run_if(on(Action::HideInterface)).in_set(GameSystems::Focus))
        .configure_sets(EguiPrimaryContextPass, InterfaceSystems::Hud.run_if(hud_is_shown))
        .add_systems(
            EguiPrimaryContextPass,
            (begin.before(InterfaceSystems::Docks), report_to_focus.after(InterfaceSystems::Menus)),
        );
}

/// The part of the window that docked panels leave to the world.
#[derive(Resource)]
pub struct Stage {
    pub rect: egui::Rect,
    pub hud_hidden: bool,
}

impl Default for Stage {
    fn default() -> Self {
        Self { rect: egui::Rect::EVERYTHING, hud_hidden: false }
    }
}

impl Stage {
    /// Gives a `Ui` to show an `egui::Panel` in. The HUD moves aside for it, and the mouse over it is egui's.
    pub fn dock<R>(&mut self, ctx: &egui::Context, name: &str, show: impl FnOnce(&mut egui::Ui) -> R) -> R {
        let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(self.rect);
        let mut ui = egui::Ui::new(ctx.clone(), egui::Id::new(("dock", name)), builder);
        let shown = show(&mut ui);
        self.rect = ui.available_rect_before_wrap();
        shown
    }

    /// Paints on the stage, under every window, without taking any input.
    pub fn painter(&self, ctx: &egui::Context) -> egui::Painter {
        ctx.layer_painter(egui::LayerId::background()).with_clip_rect(self.rect)
    }
}

fn hud_is_shown(stage: Res<Stage>, focus: Res<Focus>) -> bool {
    !stage.hud_hidden && !focus.is_paused()
}

fn toggle_hud(mut stage: ResMut<Stage>) {
    stage.hud_hidden ^= true;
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

fn begin(mut contexts: EguiContexts, mut stage: ResMut<Stage>, settings: Res<Settings>, mut themed: Local<bool>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if !std::mem::replace(&mut *themed, true) {
        theme::apply(ctx);
    }
    // A slider that scaled itself while dragged would run away from the pointer.
    if !ctx.egui_is_using_pointer() {
        ctx.set_zoom_factor(settings.interface_scale);
    }
    stage.rect = ctx.content_rect();
}

fn report_to_focus(mut contexts: EguiContexts, stage: Res<Stage>, mut focus: ResMut<Focus>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let on_dock = ctx.pointer_latest_pos().is_some_and(|pointer| !stage.rect.contains(pointer));
    focus.pointer_on_panel = !focus.grabs_cursor() && (on_dock || ctx.is_pointer_over_egui());
    if focus.grabs_cursor() {
        ctx.memory_mut(|memory| memory.stop_text_input());
    }
    // An open list has the keyboard too, so that Esc closes only that.
    focus.typing = ctx.text_edit_focused() || egui::Popup::is_any_open(ctx);
}
