//! The part of a biome's page that gathers its trees, plants, surface rules and animals from the other lists.

use bevy_egui::egui::{self, Label, RichText, Sense, Ui};

use super::{EditorPage, EditorRequest, keys::row, number::number};
use crate::{
    game::{
        lab::layout::{cell, entry, faint, identify, popup},
        widgets::theme,
    },
    recipe::{Feature, Place, Range, Recipe, Shape, is_among},
};

/// How a biome's page groups features.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Trees,
    Plants,
}

impl Group {
    fn of(feature: &Feature) -> Option<Self> {
        let is_built = matches!(feature.shape, Shape::Model | Shape::Ball);
        let group = if feature.is_tree() { Self::Trees } else { Self::Plants };
        let is_of_the_small_world = feature.chop < 0;
        (feature.enabled && feature.place == Place::Ground && !is_built && !is_of_the_small_world).then_some(group)
    }
}

impl EditorPage<'_> {
    pub fn biome_life(&mut self, ui: &mut Ui, biome: &str) {
        let recipe = self.recipe;
        for (group, name) in [(Group::Trees, "Trees"), (Group::Plants, "Plants and stones")] {
            let features = recipe.features.iter().enumerate().filter(|(_, it)| Group::of(it) == Some(group));
            let (own, others): (Vec<_>, Vec<_>) = features.partition(|(_, it)| is_among(&it.biomes, biome));
            let others = others.into_iter().map(|(index, it)| (index, it.name.as_str()));
            self.life_heading(ui, [name, "per hectare"], biome, others, |recipe, index| {
                &mut recipe.features[index].biomes
            });
            for (position, (index, feature)) in own.into_iter().enumerate() {
                // A change may split the feature in two, so its index is no lasting id.
                ui.push_id((name, position), |ui| self.density_row(ui, biome, index, feature));
            }
        }
        let rules = recipe.surface.iter().enumerate().filter(|(_, rule)| rule.enabled);
        let (own, others): (Vec<_>, Vec<_>) = rules.partition(|(_, rule)| is_among(&rule.biomes, biome));
        let others = others.into_iter().map(|(index, rule)| (index, rule.name.as_str()));
        self.life_heading(ui, ["Surface rules", ""], biome, others, |recipe, index| &mut recipe.surface[index].biomes);
        self.links(ui, "surface", own.into_iter().map(|(index, rule)| (index, rule.name.as_str())));

        let animals = recipe.animals.iter().enumerate().filter(|(_, habitat)| habitat.enabled);
        let (own, others): (Vec<_>, Vec<_>) = animals.partition(|(_, habitat)| is_among(&habitat.biomes, biome));
        let others = others.into_iter().map(|(index, habitat)| (index, habitat.species.as_str()));
        self.life_heading(ui, ["Animals", ""], biome, others, |recipe, index| &mut recipe.animals[index].biomes);
        self.links(ui, "animals", own.into_iter().map(|(index, habitat)| (index, habitat.species.as_str())));
    }

    /// Its button brings one of the `others` to this biome. `homes` gives the biomes that such an item is in.
    fn life_heading<'a>(
        &mut self,
        ui: &mut Ui,
        [name, unit]: [&str; 2],
        biome: &str,
        others: impl Iterator<Item = (usize, &'a str)>,
        homes: fn(&mut Recipe, usize) -> &mut Vec<String>,
    ) {
        let mut others = others.peekable();
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.label(RichText::new(name).size(14.0).color(theme::TEXT));
            ui.label(faint(unit));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let button = ui.add_enabled(others.peek().is_some(), egui::Button::new("+ Add"));
                identify(&button, &format!("add {name}"));
                popup(&button.on_disabled_hover_text("This biome has all that the recipe has"), |ui| {
                    for (index, _) in others.filter(|(_, name)| entry(ui, name, false, "")) {
                        let biome = biome.to_owned();
                        self.request = Some(EditorRequest::Change(Box::new(move |it| homes(it, index).push(biome))));
                    }
                });
            });
        });
    }

    fn density_row(&mut self, ui: &mut Ui, biome: &str, index: usize, feature: &Feature) {
        row(ui, |ui, [label, control]| {
            let name = cell(ui, label, |ui| ui.add(Label::new(&feature.name).truncate().sense(Sense::click())));
            if name.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                self.request = Some(EditorRequest::Reveal(format!("features[{index}]")));
            }
            let most = feature.most_per_hectare();
            let range = Range::new(0.0, most).usual(most / 1e5, most).log();
            let mut things = three_digits(feature.per_hectare());
            let id = format!("{} per hectare", feature.name);
            if cell(ui, control, |ui| number(ui, &mut things, range, &id)).changed() {
                let biome = biome.to_owned();
                let change = move |recipe: &mut Recipe| recipe.set_density_in(&biome, index, things);
                self.request = Some(EditorRequest::Change(Box::new(change)));
            }
        });
    }

    fn links<'a>(&mut self, ui: &mut Ui, list: &str, items: impl Iterator<Item = (usize, &'a str)>) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().interact_size.y = 16.0;
            for (index, _) in items.filter(|(_, name)| ui.link(name.replace(' ', "\u{a0}")).clicked()) {
                self.request = Some(EditorRequest::Reveal(format!("{list}[{index}]")));
            }
        });
    }
}

fn three_digits(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}
