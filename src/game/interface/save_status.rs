//! What the player is told about saving: nothing, unless it fails or they are waiting for it.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, LayerId, Order},
};

use super::world_name::unshowable;
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel, showing},
    session::{Leaving, OpenWorld},
    view::LoadingFade,
    widgets::{menu, theme, words::sentence},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        (
            draw_fade.before(InterfaceSystems::Menus).after(InterfaceSystems::Hud),
            (banner, show_leaving.run_if(showing(Panel::LEAVING))).in_set(InterfaceSystems::Menus),
        ),
    );
}

fn draw_fade(mut contexts: EguiContexts, fade: Res<LoadingFade>, focus: Res<Focus>, open: Res<OpenWorld>) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), fade.opacity > 0.0) else { return };
    let layer =
        if focus.is_paused() { LayerId::background() } else { LayerId::new(Order::Foreground, "loading fade".into()) };
    let mut painter = ctx.layer_painter(layer);
    let screen = ctx.viewport_rect();
    painter.set_opacity(fade.opacity);
    painter.rect_filled(screen, 0.0, Color32::from_rgb(15, 19, 27));
    if let Some(name) = open.name() {
        painter.text(screen.center(), Align2::CENTER_CENTER, name, egui::FontId::proportional(28.0), theme::TEXT);
    }
}

/// Stays for as long as the trouble does, even while the interface is hidden.
fn banner(mut contexts: EguiContexts, open: Res<OpenWorld>, focus: Res<Focus>, mut shown: Local<Option<String>>) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let failure = open
        .report()
        .failure()
        .map(|failure| format!("{}. The game holds your changes in memory, and keeps trying.", sentence(failure)));
    let text = failure.or_else(|| open.world()?.land().edits().fault().map(sentence));
    if *shown != text {
        debug!("saving: {}", text.as_deref().unwrap_or("all is well"));
        unshowable(ctx, text.as_deref().unwrap_or_default());
        *shown = text;
    }
    if let Some(text) = shown.as_ref().filter(|_| !focus.is_open(Panel::LEAVING)) {
        let painter = ctx.layer_painter(LayerId::new(Order::Tooltip, "saving".into()));
        let top = ctx.content_rect().center_top();
        theme::chip(&painter, top + egui::vec2(0.0, 14.0), Align2::CENTER_TOP, text, theme::ERROR);
    }
}

fn show_leaving(
    mut contexts: EguiContexts,
    mut leaving: ResMut<Leaving>,
    mut focus: ResMut<Focus>,
    open: Res<OpenWorld>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    menu::shade(ctx);
    let Leaving::Failed(destination, failure) = &*leaving else {
        if open.world().is_some() {
            let painter = ctx.layer_painter(LayerId::background());
            theme::chip(&painter, ctx.content_rect().center(), Align2::CENTER_CENTER, "Saving…", theme::TEXT);
        }
        return;
    };
    let destination = *destination;
    let failure = failure.clone();
    menu::dialog(ctx, "The world is not saved", |ui| {
        menu::complaint(ui, failure);
        menu::note(ui, "If you leave now, the world stays as it was at its last save.");
        menu::buttons(ui, |ui| {
            if menu::default_button(ui, menu::main_button("Try again")).clicked() {
                *leaving = Leaving::Asked(destination);
            }
            if ui.add(menu::button("Stay")).clicked() {
                focus.close(Panel::LEAVING);
            }
            if ui.add(menu::risky_button("Leave without saving")).clicked() {
                *leaving = Leaving::Going(destination);
            }
        });
    });
}
