//! Writing on a sign. The sign follows each letter.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use crate::{
    game::{
        app::InterfaceSystems,
        building::{EditQueue, InUse},
        input::{Focus, Panel},
        widgets::{accessibility, menu, navigation::offer_focus},
        world::CurrentWorld,
    },
    voxel::{BlockData, SignText},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Menus));
}

fn show(
    mut contexts: EguiContexts,
    (mut focus, mut queue): (ResMut<Focus>, ResMut<EditQueue>),
    (in_use, world): (Res<InUse>, Res<CurrentWorld>),
    mut form: Local<Option<[String; SignText::LINES]>>,
) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), focus.top() == Some(Panel::SIGN)) else { return *form = None };
    let id_of = |line: usize| egui::Id::new(("sign", line));
    let mut next_line = form.is_none().then_some(0);
    let lines = form.get_or_insert_with(|| {
        let text = if let Some(BlockData::Text(text)) = in_use.data(world.land()) { text } else { default() };
        std::array::from_fn(|line| text.as_str().lines().nth(line).unwrap_or_default().into())
    });
    menu::sheet(ctx, "sign", egui::Align2::CENTER_BOTTOM, 340.0, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        let (mut has_changed, mut is_done) = (false, false);
        for (number, line) in lines.iter_mut().enumerate() {
            let text_box =
                menu::text_box(line).id(id_of(number)).char_limit(SignText::LONGEST).desired_width(f32::INFINITY);
            let text_box = ui.add(text_box.hint_text(if number == 0 { "What the sign says" } else { "" }));
            accessibility::label(&text_box, format_args!("Line {}", number + 1));
            if number == 0 {
                offer_focus(&text_box);
            }
            has_changed |= text_box.changed();
            is_done |= menu::is_escaped(&text_box);
            // Enter on an empty line ends it too.
            if menu::is_entered(&text_box) {
                is_done |= number + 1 == SignText::LINES || (number > 0 && line.is_empty());
                next_line = Some(number + 1);
            }
        }
        match SignText::new(&lines.join("\n")) {
            Ok(text) if has_changed => in_use.set_data(&mut queue, BlockData::Text(text)),
            Ok(_) => {}
            Err(error) => menu::complaint(ui, error),
        }
        ui.add_space(4.0);
        if menu::buttons(ui, |ui| ui.add(menu::main_button("Done"))).clicked() || is_done {
            focus.close(Panel::SIGN);
        } else if let Some(line) = next_line {
            ui.memory_mut(|memory| memory.request_focus(id_of(line)));
        }
    });
}
