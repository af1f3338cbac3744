//! Making a mix of blocks in the inventory.

use bevy_egui::egui::{self, Ui};
use strum::VariantArray;

use crate::{
    game::widgets::{accessibility, icon::block_button, menu},
    voxel::{Block, Mix, MixPattern},
};

/// A mix with one more block, which gets an even share.
pub fn with_block(mix: Mix, block: Block) -> Mix {
    let mut parts: Vec<_> = mix.parts().collect();
    if parts.iter().any(|part| part.0 == block) {
        return mix;
    }
    let whole: f64 = parts.iter().map(|part| part.1).sum();
    let share = 100.0 / (parts.len() + 1) as f64;
    parts.iter_mut().for_each(|part| part.1 = (part.1 / whole * (100.0 - share)).round().max(1.0));
    parts.push((block, share.round()));
    Mix::new(&parts, mix.pattern).unwrap_or(mix)
}

/// A row with its blocks and their shares.
pub fn parts_row(ui: &mut Ui, mix: Mix) -> Mix {
    let mut parts: Vec<_> = mix.parts().collect();
    ui.horizontal_centered(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 2.0;
        parts.retain_mut(|(block, share)| {
            let is_taken_out = block_button(ui, *block, 28.0, false).on_hover_text("Click to take it out").clicked();
            let number = ui.add(egui::DragValue::new(share).range(1.0..=100.0).max_decimals(0).speed(0.5).suffix("%"));
            accessibility::label(&number, format_args!("Share of {}", block.name()));
            !is_taken_out
        });
    });
    Mix::new(&parts, mix.pattern).unwrap_or(mix)
}

pub fn pattern_row(ui: &mut Ui, mix: &mut Mix) {
    ui.horizontal(|ui| {
        for &pattern in MixPattern::VARIANTS {
            let meaning = match pattern {
                MixPattern::Scatter => "Each block by itself",
                MixPattern::Gradient => "From the first at the bottom to the last at the top",
                MixPattern::Noise => "In patches",
            };
            ui.selectable_value(&mut mix.pattern, pattern, format!("{pattern:?}")).on_hover_text(meaning);
        }
        menu::note(ui, format!("A mix has up to {} blocks.", Mix::MOST_PARTS));
    });
}
