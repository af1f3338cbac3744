//! Labels in egui's AccessKit tree, for controls that show no text of their own and for what is painted by hand.
//!
//! egui builds the tree only while something reads it. Until then, nothing here formats a label.

use std::fmt::Display;

use bevy_egui::egui::{
    self, Id, Rect, Response, Ui,
    accesskit::{self, Role},
};

/// Gives a control this label, in place of any text that it shows.
pub fn label(control: &Response, label: impl Display) {
    control.ctx.accesskit_node_builder(control.id, |node| node.set_label(label.to_string()));
}

/// Gives a control a value, for text that it shows and that its label leaves out.
pub fn value(control: &Response, value: &str) {
    control.ctx.accesskit_node_builder(control.id, |node| node.set_value(value));
}

/// Gives this label to each control that `add` adds without one. A slider's box gets "number" after it.
pub fn label_all<R>(ui: &mut Ui, label: impl Display, add: impl FnOnce(&mut Ui) -> R) -> R {
    if ui.ctx().accesskit_node_builder(egui::accesskit_root_id(), |_| ()).is_none() {
        return add(ui);
    }
    let focusable = |ui: &Ui| -> Vec<Id> {
        ui.ctx().viewport(|viewport| {
            let widgets = viewport.this_pass.widgets.get_layer(ui.layer_id());
            widgets.filter(|widget| widget.sense.is_focusable()).map(|widget| widget.id).collect()
        })
    };
    let before = focusable(ui).len();
    let added = add(ui);
    for id in focusable(ui).into_iter().skip(before) {
        ui.ctx().accesskit_node_builder(id, |node| {
            if node.label().is_none_or(str::is_empty) {
                let part = if node.role() == Role::SpinButton { " number" } else { "" };
                node.set_label(format!("{label}{part}"));
            }
        });
    }
    added
}

/// Puts text that is painted by hand into the tree.
pub fn painted_text(ctx: &egui::Context, rect: Rect, text: &str) {
    ctx.accesskit_node_builder(Id::new(("painted text", text)), |node| {
        node.set_role(Role::Label);
        node.set_value(text);
        node.set_bounds(bounds(rect));
    });
}

/// Puts one of a row of choices that are painted by hand into the tree. `label` must be the only one of its kind.
pub fn painted_choice(ctx: &egui::Context, rect: Rect, label: impl Display, value: &str, is_chosen: bool) {
    if ctx.accesskit_node_builder(egui::accesskit_root_id(), |_| ()).is_none() {
        return;
    }
    let label = label.to_string();
    ctx.accesskit_node_builder(Id::new(("painted choice", &label)), |node| {
        node.set_role(Role::RadioButton);
        node.set_label(label);
        node.set_value(value);
        node.set_toggled(is_chosen.into());
        node.set_bounds(bounds(rect));
    });
}

fn bounds(rect: Rect) -> accesskit::Rect {
    accesskit::Rect::new(rect.left().into(), rect.top().into(), rect.right().into(), rect.bottom().into())
}
