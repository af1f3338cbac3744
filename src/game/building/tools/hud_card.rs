//! The tools on the HUD: which there are, the keys of the one in hand, and the progress of a long job.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, RichText},
};
use strum::VariantArray;

use super::{
    Tool, Tools,
    brush_controls::{Hint, brush_card, sculpt_card},
    chisel::width_text,
    plant::plant_card,
    pointer::Pointer,
    selection::heading,
};
use crate::{
    game::{
        app::InterfaceSystems,
        building::edit_queue::EditQueue,
        input::{Action::*, Focus, Prompts},
        widgets::{DockArea, theme, words::size_text},
    },
    voxel::Side,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (card, progress).in_set(InterfaceSystems::Hud));
}

const MARGIN: f32 = 14.0;
/// With less width than this between the docks, the card stands above the hotbar and not beside it.
const WIDE: f32 = 1100.0;
/// With less height than this, the keys of a tool would hide the crosshair.
const TALL: f32 = 400.0;
const HOTBAR: f32 = 68.0;

/// The state of the tool in hand, and its keys.
fn describe(tools: &Tools, queue: &EditQueue, pointer: &Pointer) -> Option<(String, Vec<Hint>)> {
    Some(match (tools.tool, tools.selection.region, &queue.clipboard) {
        (Tool::Hands, ..) => return None,
        (Tool::Brush, ..) => brush_card(&tools.brush),
        (Tool::Sculpt, ..) => sculpt_card(&tools.sculpt),
        (Tool::Plant, ..) => plant_card(&tools.plant),
        (Tool::Chisel, ..) => (
            format!("Chisel, {} of a block", width_text(tools.chisel.width)),
            vec![
                (&[Break], "Take a piece"),
                (&[Place], "Add a piece"),
                (&[Smaller, Larger], "Size"),
                (&[Pick], "Pick a carving"),
            ],
        ),
        (Tool::Path, ..) => {
            let course = &tools.path.course;
            let mut hints: Vec<Hint> = vec![(&[Smaller, Larger], "Width"), (&[Vary], "Road, wall or bridge")];
            let points: &[Hint] = match course.points.is_empty() {
                true => &[(&[Break], "First point")],
                false => &[(&[Break], "Next point"), (&[Place], "Last point: build"), (&[Erase], "Take one back")],
            };
            hints.splice(..0, points.iter().copied());
            (format!("{}, {} wide", <&str>::from(course.kind), course.width), hints)
        }
        (Tool::Select, None, _) => {
            ("Select a box".into(), vec![(&[Break], "First corner"), (&[Connected], "All that is connected")])
        }
        (Tool::Select, Some(region), _) if tools.selection.is_half_made() => {
            (size_text(region.size()), vec![(&[Break], "Opposite corner"), (&[Menu], "Cancel")])
        }
        (Tool::Select, Some(region), _) => {
            let side = heading(pointer);
            let stretch = match side {
                Side::Up => "Move its top",
                Side::Down => "Move its bottom",
                Side::North => "Move its north side",
                Side::South => "Move its south side",
                Side::East => "Move its east side",
                Side::West => "Move its west side",
            };
            let hints: Vec<Hint> = vec![
                (&[Break], "New box; drag a handle"),
                (&[Place, Walls], "Fill, walls"),
                (&[Smaller, Larger], stretch),
                (&[], if side == Side::Up { "Look ahead for a side" } else { "Look up for its top" }),
                (&[Vary], "Replace aimed kind"),
                (&[Hollow, Erase], "Hollow, erase"),
                (&[Copy, Move, Stack], "Copy, move, stack"),
            ];
            (size_text(region.size()), hints)
        }
        (Tool::Paste, _, None) => {
            ("Nothing to paste".into(), vec![(&[Select], "Select a box to copy"), (&[ToolPanel], "Choose a model")])
        }
        (Tool::Paste, _, Some(copied)) => {
            let hints: Vec<Hint> = vec![
                (&[Place], "Paste"),
                (&[Break], if tools.paste.pinned { "Pick it up" } else { "Hold it there" }),
                (&[Vary, Mirror], "Turn, mirror"),
                (&[Smaller, Larger], "Lower, raise"),
            ];
            (size_text(tools.paste.turn.size(copied.model.size())), hints)
        }
    })
}

fn card(
    mut contexts: EguiContexts,
    (tools, queue, pointer): (Res<Tools>, Res<EditQueue>, Res<Pointer>),
    (docks, focus, prompts): (Res<DockArea>, Res<Focus>, Res<Prompts>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let described = describe(&tools, &queue, &pointer).filter(|_| docks.rect.height() >= TALL);
    if focus.top().is_some() {
        return;
    }
    let corner =
        docks.rect.left_bottom() - egui::vec2(-MARGIN, MARGIN + if docks.rect.width() < WIDE { HOTBAR } else { 0.0 });
    let words = |ui: &mut egui::Ui, text: &str, colour| ui.label(RichText::new(text).size(13.0).color(colour));
    // An area learns its size a frame late, so each layout has its own.
    let layout = ("tools", tools.tool as u8, described.as_ref().map(|described| described.1.len()));
    let area = egui::Area::new(egui::Id::new(layout)).pivot(Align2::LEFT_BOTTOM).fixed_pos(corner);
    area.interactable(false).fade_in(false).show(ctx, |ui| {
        theme::card().show(ui, |ui| {
            ui.set_width(226.0);
            ui.spacing_mut().interact_size = egui::vec2(0.0, 18.0);
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
            if let Some((state, hints)) = described {
                ui.label(RichText::new(state).size(15.0).color(theme::TEXT));
                egui::Grid::new("hints").spacing([8.0, 4.0]).show(ui, |ui| {
                    for (actions, meaning) in hints {
                        theme::key_caps(ui, &prompts, actions);
                        words(ui, meaning, if actions.is_empty() { theme::FAINT } else { theme::TEXT });
                        ui.end_row();
                    }
                });
                ui.separator();
            }
            if !tools.mask.allows_all() && !tools.are_put_away() {
                words(ui, "A mask is on", theme::ACCENT);
            }
            if queue.symmetry.axes().next().is_some() {
                words(ui, "Symmetry is on", theme::ACCENT);
            }
            egui::Grid::new("tools").spacing([6.0, 4.0]).show(ui, |ui| {
                let listed: Vec<_> =
                    Tool::VARIANTS.iter().map(|&tool| (tool.action(), tool.name(), tool == tools.tool)).collect();
                let others = [(ToolPanel, "More", false), (Undo, "Undo", false)];
                let of_pad = [(Actions, "Tools", false), (Hands, "Hands", tools.are_put_away()), others[0], others[1]];
                let (all, columns) =
                    if prompts.are_for_pad { (of_pad.into(), 2) } else { ([&listed[..], &others].concat(), 3) };
                for row in all.chunks(columns) {
                    for &(action, name, in_hand) in row {
                        ui.horizontal(|ui| {
                            theme::key_cap(ui, prompts.of(action));
                            words(ui, name, if in_hand { theme::ACCENT } else { theme::TEXT });
                        });
                    }
                    ui.end_row();
                }
            });
        });
    });
}

fn progress(mut contexts: EguiContexts, queue: Res<EditQueue>, docks: Res<DockArea>, prompts: Res<Prompts>) {
    let (Ok(ctx), Some((doing, share))) = (contexts.ctx_mut(), queue.progress()) else { return };
    // It lies under the compass and its caption.
    let top = docks.rect.center_top() + egui::vec2(0.0, 72.0);
    egui::Area::new("progress".into()).pivot(Align2::CENTER_TOP).fixed_pos(top).interactable(false).show(ctx, |ui| {
        theme::card().show(ui, |ui| {
            ui.set_width(240.0);
            ui.horizontal(|ui| {
                ui.label(RichText::new(format!("{doing}… {:.0}%", share * 100.0)).color(theme::TEXT));
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    ui.label(RichText::new("Cancel").size(13.0).color(theme::FAINT));
                    theme::key_cap(ui, prompts.of(Menu));
                });
            });
            ui.add(egui::ProgressBar::new(share).desired_height(6.0).fill(theme::ACCENT));
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::{Level, VoxelBox, VoxelPos, direction};

    #[test]
    fn the_card_names_the_side_that_will_move_and_tells_how_to_get_the_top() {
        let mut tools = Tools { tool: Tool::Select, ..default() };
        let mut pointer = Pointer::default();
        tools.selection.region = Some(VoxelBox::single(Level::BLOCK, VoxelPos::default()));
        for (yaw, pitch, side) in
            [(20.0, -28.0, "north"), (90.0, 0.0, "east"), (0.0, -80.0, "bottom"), (0.0, 15.0, "top")]
        {
            pointer.direction = direction(yaw, pitch);
            let (_, hints) = describe(&tools, &EditQueue::default(), &pointer).unwrap();
            assert!(hints.iter().any(|(keys, text)| keys.contains(&Larger) && text.contains(side)), "{side}");
            assert_eq!(hints.iter().any(|(_, text)| text.starts_with("Look up")), side != "top");
        }
    }
}
