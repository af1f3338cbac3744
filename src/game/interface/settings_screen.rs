//! The settings screen. A change applies at once.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText, Ui},
};

use super::pad_settings::{PadRebinding, pad_page};
use crate::{
    game::{
        app::{GameSystems, InterfaceSystems, Toasts},
        input::{Action, Binding, Focus, Keystrokes, Pad, Panel, Prompts, showing},
        life::Listening,
        settings::{Settings, SettingsFile},
        widgets::{
            accessibility, menu,
            navigation::offer_focus,
            setting_rows::{number, number_row, row, slider},
            theme,
            words::sentence,
        },
    },
    recipe::{Schema, Slot},
    render::{Effects, Quality},
    voxel::Block,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Screen>()
        .add_systems(Update, (listen, listen_to_pad).after(GameSystems::Input).before(GameSystems::Focus))
        .add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::SETTINGS)).in_set(InterfaceSystems::Menus));
}

/// The height of all but the page, with a margin.
const REST: f32 = 212.0;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum SettingsPage {
    #[default]
    Picture,
    Movement,
    Keys,
    Pad,
    Sound,
}

#[derive(Resource, Default)]
struct Screen {
    page: SettingsPage,
    /// The action that the next key or button is for.
    rebinding: Option<Action>,
    pad_rebinding: Option<PadRebinding>,
    key_search: String,
}

fn show(
    mut contexts: EguiContexts,
    (mut screen, mut focus): (ResMut<Screen>, ResMut<Focus>),
    (mut current, file): (ResMut<Settings>, Option<Res<SettingsFile>>),
    (listening, pad, prompts): (Res<Listening>, Res<Pad>, Res<Prompts>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let mut settings = current.clone();
    menu::sheet(ctx, "settings", egui::Align2::LEFT_CENTER, 520.0, |ui| {
        menu::heading(ui, "Settings");
        ui.horizontal(|ui| {
            for (page, name) in [
                (SettingsPage::Picture, "Picture"),
                (SettingsPage::Movement, "Movement"),
                (SettingsPage::Keys, "Keys"),
                (SettingsPage::Pad, "Pad"),
                (SettingsPage::Sound, "Sound and life"),
            ] {
                let tab = ui.add(menu::button(name).min_size(egui::vec2(64.0, 32.0)).selected(screen.page == page));
                if screen.page == page {
                    offer_focus(&tab);
                }
                if tab.clicked() {
                    screen.page = page;
                }
            }
        });
        ui.separator();
        let height = (ctx.content_rect().height() - REST).clamp(90.0, 430.0);
        let list = egui::ScrollArea::vertical().id_salt(screen.page as u8).auto_shrink(false);
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        list.max_height(height).min_scrolled_height(height).show(ui, |ui| match screen.page {
            SettingsPage::Picture => picture(ui, &mut settings),
            SettingsPage::Movement => movement(ui, &mut settings),
            SettingsPage::Sound => {
                sound(ui, &mut settings, listening.speaker.as_ref().is_some_and(|it| it.is_connected()))
            }
            SettingsPage::Keys => {
                screen.rebinding = keys(ui, &mut settings, &prompts, &mut screen.key_search).or(screen.rebinding)
            }
            SettingsPage::Pad => {
                screen.pad_rebinding = pad_page(ui, &mut settings, &pad).or(screen.pad_rebinding.take())
            }
        });
        ui.separator();
        menu::buttons(ui, |ui| {
            if ui.add(menu::main_button("Done")).clicked() {
                focus.close(Panel::SETTINGS);
            }
            if ui.add(menu::button("Reset this page")).clicked() {
                reset(screen.page, &mut settings, file.map(|file| file.usual().clone()).unwrap_or_default());
            }
        });
    });
    if let Some(action) = screen.rebinding {
        focus.deaf = true;
        menu::dialog(ctx, action.label(), |ui| {
            let shortcut = if action.takes_shortcut() { ", Ctrl and a key," } else { "" };
            ui.label(format!("Press a key{shortcut} or a mouse button."));
            menu::note(ui, if action == Action::Menu { "Esc is the usual one." } else { "Esc leaves it as it is." });
        });
    }
    if let Some(wait) = &screen.pad_rebinding {
        focus.deaf = true;
        menu::dialog(ctx, wait.action.label(), |ui| {
            ui.label("Press a button of the pad, or hold one and press another.");
            menu::note(ui, format!("In {:.0} seconds it is left as it is.", wait.seconds_left.ceil()));
        });
    }
    current.set_if_neq(settings);
}

fn reset(page: SettingsPage, settings: &mut Settings, usual: Settings) {
    let source = |of: SettingsPage| if of == page { &usual } else { &*settings };
    let Settings { mouse_speed, invert_mouse, walking_speed, gravity, auto_step, .. } = *source(SettingsPage::Movement);
    let Settings { volumes, music, flashes, wild_animals, .. } = *source(SettingsPage::Sound);
    let bindings = source(SettingsPage::Keys).bindings.clone();
    let picture = source(SettingsPage::Picture).clone();
    let moving = Settings { mouse_speed, invert_mouse, walking_speed, gravity, auto_step, bindings, ..picture };
    let key_card = source(SettingsPage::Keys).key_card;
    let body = source(SettingsPage::Movement).body.clone();
    let Settings { pad, pad_bindings, .. } = source(SettingsPage::Pad).clone();
    *settings = Settings { volumes, music, flashes, wild_animals, key_card, body, pad, pad_bindings, ..moving };
}

fn picture(ui: &mut Ui, settings: &mut Settings) {
    number_row(ui, settings, "view", "View distance", 0, " blocks");
    number_row(ui, settings, "detail", "Detail", 0, "");
    number_row(ui, settings, "brightness", "Brightness", 2, "×");
    number_row(ui, settings, "fov", "Field of view", 0, "°");
    number_row(ui, settings, "interface_scale", "Interface scale", 2, "×");
    row(ui, "Window", "", |ui| {
        ui.checkbox(&mut settings.full_screen, "Full screen");
        ui.checkbox(&mut settings.vsync, "Vsync").on_hover_text("Wait for the screen, so that the picture never tears");
    });
    number_row(ui, settings, "render_scale", "Render scale", 2, "×");
    let (limit, range, help) = number(settings, "frame_limit");
    row(ui, "Frame limit", help, |ui| {
        let mut is_limited = *limit > 0.0;
        if ui.checkbox(&mut is_limited, "").changed() {
            *limit = if is_limited { 60.0 } else { 0.0 };
        }
        ui.spacing_mut().slider_width = (ui.spacing().slider_width - 26.0).max(30.0);
        is_limited.then(|| ui.add(slider(limit, range, 0, " fps")))
    });
    ui.separator();
    row(ui, "Quality", "Chooses all the effects below", |ui| {
        for quality in [Quality::Low, Quality::Medium, Quality::High] {
            let button = egui::Button::new(format!("{quality:?}")).min_size(egui::vec2(72.0, 24.0));
            if ui.add(button.selected(settings.effects == Effects::preset(quality))).clicked() {
                settings.quality = quality;
                settings.effects = Effects::preset(quality);
            }
        }
    });
    ui.columns(3, |columns| {
        for (index, (name, switch)) in settings.effects.switches().into_iter().enumerate() {
            columns[index % 3].checkbox(switch, name);
        }
    });
}

fn movement(ui: &mut Ui, settings: &mut Settings) {
    number_row(ui, settings, "mouse_speed", "Mouse speed", 2, "×");
    row(ui, "Invert mouse", "", |ui| ui.checkbox(&mut settings.invert_mouse, "Push forward to look down"));
    ui.separator();
    number_row(ui, settings, "walking_speed", "Walking speed", 1, " m/s");
    number_row(ui, settings, "gravity", "Gravity", 1, " m/s²");
    row(ui, "Auto-step", "", |ui| ui.checkbox(&mut settings.auto_step, "Walk up a block without jumping"));
    ui.separator();
    for key in settings.body.keys() {
        let Slot::Text(text, _) = key.slot else { continue };
        let mut colour = Block::parse_colour(text).unwrap_or_default();
        if row(ui, &sentence(key.name), key.help, |ui| ui.color_edit_button_srgb(&mut colour)).changed() {
            *text = Block::colour_name(colour);
        }
    }
}

fn sound(ui: &mut Ui, settings: &mut Settings, is_heard: bool) {
    let is_muted = settings.volumes.master == 0.0;
    for (key, name) in
        [("master", "Volume"), ("effects", "Effects"), ("ambience", "Surroundings"), ("music", "Music volume")]
    {
        let (volume, range, meaning) = number(&mut settings.volumes, key);
        let percent = slider(volume, range, 2, "%").custom_formatter(|share, _| format!("{:.0}", share * 100.0));
        let typed = |text: &str| Some(text.trim().trim_end_matches('%').parse::<f64>().ok()? / 100.0);
        row(ui, name, meaning, |ui| ui.add(percent.custom_parser(typed)));
    }
    row(ui, "Music", "", |ui| ui.checkbox(&mut settings.music, "Play a quiet piece now and then"));
    if !is_heard && !is_muted {
        menu::note(ui, "No sound device was found. Sound starts by itself when there is one.");
    }
    ui.separator();
    row(ui, "Lightning", "Thunder is heard either way", |ui| ui.checkbox(&mut settings.flashes, "Show its flashes"));
    row(ui, "Wild animals", "Those that you keep stay", |ui| {
        ui.checkbox(&mut settings.wild_animals, "Let them appear")
    });
}

/// Gives the action whose key was clicked.
fn keys(ui: &mut Ui, settings: &mut Settings, prompts: &Prompts, search: &mut String) -> Option<Action> {
    let mut clicked = None;
    ui.spacing_mut().item_spacing.y = 4.0;
    let field = ui.add(menu::text_box(search).hint_text("Search by action or key").desired_width(f32::INFINITY));
    accessibility::label(&field, "Search the keys");
    let wanted = search.trim().to_lowercase();
    let mut group = "";
    for &action in Action::ALL {
        let bindings = &settings.bindings;
        let binding =
            if bindings.has_given_way(action) { "–".into() } else { prompts.of_binding(bindings.get(action)) };
        let key = binding.to_lowercase();
        let is_named = format!("{} {} {key}", action.label(), action.group()).to_lowercase().contains(&wanted);
        // One letter means a key.
        let is_found = if wanted.len() == 1 { key == wanted } else { is_named };
        if !is_found {
            continue;
        }
        if std::mem::replace(&mut group, action.group()) != action.group() {
            ui.label(RichText::new(group).size(13.0).color(theme::FAINT));
        }
        let rivals: Vec<_> = settings.bindings.conflicts(action).map(Action::label).collect();
        row(ui, action.label(), "", |ui| {
            let colour = if rivals.is_empty() { theme::ACCENT } else { theme::ERROR };
            let key = ui.add_sized([110.0, 24.0], egui::Button::new(RichText::new(&binding).color(colour)));
            accessibility::label(&key, format_args!("Key for {}", action.label()));
            accessibility::value(&key, &binding);
            if key.clicked() {
                clicked = Some(action);
            }
            if !rivals.is_empty() {
                ui.add(
                    egui::Label::new(RichText::new(format!("Also: {}", rivals.join(", "))).color(colour)).truncate(),
                );
            }
        });
    }
    ui.separator();
    row(ui, "Hints", "", |ui| ui.checkbox(&mut settings.key_card, "Show the keys that I have not tried"));
    clicked
}

/// A button counts when it is let go, so that all of its click falls on the dialog.
fn listen(
    (mut screen, mut focus): (ResMut<Screen>, ResMut<Focus>),
    (keystrokes, buttons): (Res<Keystrokes>, Res<ButtonInput<MouseButton>>),
    (mut settings, mut toasts, pad): (ResMut<Settings>, ResMut<Toasts>, Res<Pad>),
) {
    let Some(action) = screen.rebinding else { return };
    let key = keystrokes.now.iter().find_map(|stroke| stroke.binding_for(action));
    match key.or_else(|| buttons.get_just_released().next().copied().map(Binding::Mouse)) {
        None if pad.presses().next().is_some() => {}
        None => return,
        Some(Binding::Key(KeyCode::Escape)) if action != Action::Menu => {}
        Some(binding) => match settings.bindings.rebind(action, binding) {
            Ok(()) => debug!("bound {action:?} to {binding}"),
            Err(refusal) => toasts.error(sentence(refusal)),
        },
    }
    screen.rebinding = None;
    focus.deaf = false;
}

fn listen_to_pad(
    (mut screen, mut focus, mut settings): (ResMut<Screen>, ResMut<Focus>, ResMut<Settings>),
    (pad, keystrokes, time): (Res<Pad>, Res<Keystrokes>, Res<Time<Real>>),
) {
    let Some(wait) = &mut screen.pad_rebinding else { return };
    match wait.follow(&pad, time.delta_secs()) {
        None if keystrokes.now.is_empty() => return,
        Some(Some(binding)) => settings.pad_bindings.rebind(wait.action, Some(binding)),
        _ => {}
    }
    (screen.pad_rebinding, focus.deaf) = (None, false);
}
