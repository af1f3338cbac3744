//! Working the menus from the keyboard.
//!
//! egui moves the focus with Tab, and clicks with Enter and Space. This adds the rest for every menu at once: a focus
//! to start from, the arrows, a ring around the focus, and scrolling to it. A menu only calls [`offer_focus`].

use bevy_egui::egui::{
    self, Event, FocusDirection, Id, Key, Modifiers, Order, Rect, Response, StrokeKind, WidgetRect, accesskit,
};

use super::theme;

/// Controls whose distances differ by less than this many points are in the same row.
const SAME_ROW: f32 = 6.0;
/// How far outside a control its ring begins, and how wide that is, in points.
const RING_GAP: f32 = 1.5;
const RING_WIDTH: f32 = 2.0;

/// Gives a control the keyboard whenever no other has it, so that Enter clicks it. The last offer of a frame wins.
pub fn offer_focus(control: &Response) {
    if control.enabled() && control.ctx.memory(|memory| memory.allows_interaction(control.layer_id)) {
        control.ctx.data_mut(|data| data.insert_temp(offer_id(), Some(control.id)));
    }
}

fn offer_id() -> Id {
    Id::new("offered focus")
}

/// `Page` is whatever tells one menu from another.
pub struct Navigation<Page> {
    /// Where the focus last was on each open page, to go back to when what covered the page has closed.
    places: Vec<(Page, Id)>,
    /// Whether the mouse was used later than the keys, which hides the ring.
    is_pointing: bool,
    last_focus: Option<Id>,
    scroll_to: Option<Id>,
    /// An arrow of this frame that was kept from the box that has the focus.
    withheld: Option<Key>,
}

impl<Page> Default for Navigation<Page> {
    fn default() -> Self {
        Self { places: Vec::new(), is_pointing: false, last_focus: None, scroll_to: None, withheld: None }
    }
}

impl<Page: Copy + PartialEq> Navigation<Page> {
    /// Call before any menu is shown.
    pub fn begin_frame(&mut self, ctx: &egui::Context) {
        // A number box would take these to change its value, so that walking down a page would stop there and alter it.
        // One that was clicked in may have them, and so may a dialog's list.
        let is_walking = !self.is_pointing && ctx.memory(|memory| memory.top_modal_layer()).is_none();
        if is_walking && ctx.text_edit_focused() {
            self.withheld = take_key(ctx, &[Key::ArrowUp, Key::ArrowDown]);
        }
        // This request is the only way to scroll to a control from outside its scroll area.
        if let Some(id) = self.scroll_to.take() {
            let request = accesskit::ActionRequest {
                action: accesskit::Action::ScrollIntoView,
                target_tree: accesskit::TreeId::ROOT,
                target_node: id.accesskit_id(),
                data: None,
            };
            ctx.input_mut(|input| input.events.push(Event::AccessKitActionRequest(request)));
        }
    }

    /// Call after every menu is shown. `top` is the page that has the input.
    pub fn end_frame(&mut self, ctx: &egui::Context, top: Option<Page>, is_open: impl Fn(Page) -> bool) {
        let offered = ctx.data_mut(|data| data.remove_temp::<Option<Id>>(offer_id())).flatten();
        let withheld = self.withheld.take();
        self.places.retain(|&(page, _)| is_open(page));
        if ctx.input(|input| input.pointer.any_pressed()) {
            self.is_pointing = true;
            self.places.retain(|&(page, _)| Some(page) != top);
        }
        let Some(top) = top else { return };
        let is_tabbing = ctx.input(|input| input.key_pressed(Key::Tab));
        let arrow =
            withheld.or_else(|| take_key(ctx, &[Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight]));
        if let Some(arrow) = arrow {
            follow_arrow(ctx, arrow);
        }
        if arrow.is_some() || is_tabbing {
            self.is_pointing = false;
        }
        // Tab from the last control leaves the focus nowhere until the next frame.
        if ctx.memory(|memory| memory.focused()).is_none() && !is_tabbing {
            let place = self.places.iter().find(|(page, _)| *page == top).map(|&(_, id)| id);
            if let Some(id) = place.filter(|&id| usable(ctx, id).is_some()).or(offered) {
                ctx.memory_mut(|memory| memory.request_focus(id));
            }
        }
        let Some(focused) = focused(ctx) else { return };
        if self.last_focus.replace(focused.id) != Some(focused.id) && focused.interact_rect != focused.rect {
            self.scroll_to = Some(focused.id);
        }
        // A text box has an edge of its own, and going back into it would undo the Enter or Esc that left it.
        if ctx.text_edit_focused() {
            return;
        }
        let is_in_dialog = ctx.memory(|memory| memory.top_modal_layer()).is_some();
        if !is_in_dialog && focused.layer_id.order < Order::Foreground {
            self.places.retain(|&(page, _)| page != top);
            self.places.push((top, focused.id));
        }
        if !self.is_pointing {
            let in_view = focused.interact_rect.expand(RING_GAP + RING_WIDTH);
            let painter = ctx.layer_painter(focused.layer_id).with_clip_rect(in_view);
            painter.rect_stroke(focused.rect.expand(RING_GAP), 7.0, (RING_WIDTH, theme::TEXT), StrokeKind::Outside);
        }
    }
}

/// The control of that id, if it is shown in this frame and can take the focus.
fn usable(ctx: &egui::Context, id: Id) -> Option<WidgetRect> {
    let widget = ctx.viewport(|viewport| viewport.this_pass.widgets.get(id).copied())?;
    let is_uncovered = ctx.memory(|memory| memory.allows_interaction(widget.layer_id));
    (widget.enabled && widget.sense.is_focusable() && is_uncovered).then_some(widget)
}

fn focused(ctx: &egui::Context) -> Option<WidgetRect> {
    usable(ctx, ctx.memory(|memory| memory.focused())?)
}

/// The first of these keys that is pressed. No control hears it afterwards.
fn take_key(ctx: &egui::Context, keys: &[Key]) -> Option<Key> {
    ctx.input_mut(|input| keys.iter().copied().find(|&key| input.consume_key(Modifiers::NONE, key)))
}

/// Moves the focus. egui's own search would also find the controls under a dialog, would miss those that are far to one
/// side, and would never leave a text box.
fn follow_arrow(ctx: &egui::Context, arrow: Key) {
    ctx.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    let from = focused(ctx);
    let is_slider = from.is_some_and(|widget| widget.sense.senses_drag() && !widget.sense.senses_click());
    if matches!(arrow, Key::ArrowLeft | Key::ArrowRight) && (is_slider || ctx.text_edit_focused()) {
        return;
    }
    let lowest = if egui::Popup::is_any_open(ctx) { Order::Foreground } else { Order::Background };
    let ids: Vec<_> = ctx.viewport(|viewport| {
        let layers = viewport.this_pass.widgets.layers().filter(|(layer, _)| layer.order >= lowest);
        layers.flat_map(|(_, widgets)| widgets).map(|widget| widget.id).collect()
    });
    // The handle that resizes a dock is a control too, but the keys can do nothing with it.
    let is_handle = |widget: &WidgetRect| widget.rect.height() > 20.0 * widget.rect.width();
    let controls: Vec<_> = ids.into_iter().filter_map(|id| usable(ctx, id)).filter(|it| !is_handle(it)).collect();
    let controls = unscrolled(&controls);
    let next = match from {
        Some(from) => neighbour(controls.iter().find(|it| it.id == from.id).unwrap_or(&from).rect, arrow, &controls),
        None => controls.first().map(|control| control.id),
    };
    if let Some(id) = next {
        ctx.memory_mut(|memory| memory.request_focus(id));
    }
}

/// The controls as they would lie if no list were cut short: those over and under a list make room for its hidden rows.
fn unscrolled(controls: &[WidgetRect]) -> Vec<WidgetRect> {
    let cut: Vec<_> = controls.iter().filter(|it| it.interact_rect.y_range() != it.rect.y_range()).collect();
    let moved = |control: &WidgetRect| {
        let is_whole = control.interact_rect.y_range() == control.rect.y_range();
        let (mut down, mut up) = (0.0f32, 0.0f32);
        for row in cut.iter().filter(|row| is_whole && row.layer_id == control.layer_id) {
            let (hidden, shown) = (row.rect, row.interact_rect);
            if hidden.bottom() > shown.bottom() && control.rect.top() >= shown.bottom() {
                down = down.max(hidden.bottom() - shown.bottom());
            } else if hidden.top() < shown.top() && control.rect.bottom() <= shown.top() {
                up = up.max(shown.top() - hidden.top());
            }
        }
        WidgetRect { rect: control.rect.translate(egui::vec2(0.0, down - up)), ..*control }
    };
    controls.iter().map(moved).collect()
}

/// Left and right stay in a row. Up and down go to the nearest control of the next row, and round from end to end.
fn neighbour(from: Rect, arrow: Key, controls: &[WidgetRect]) -> Option<Id> {
    let ahead = |to: Rect| match arrow {
        Key::ArrowUp => from.top() - to.bottom(),
        Key::ArrowDown => to.top() - from.bottom(),
        Key::ArrowLeft => from.left() - to.right(),
        _ => to.left() - from.right(),
    };
    let is_vertical = matches!(arrow, Key::ArrowUp | Key::ArrowDown);
    let is_in_row = |to: Rect| to.y_range().contains(from.center().y) || from.y_range().contains(to.center().y);
    let mut found: Vec<_> = controls.iter().filter(|to| is_in_row(to.rect) != is_vertical).collect();
    let is_ahead = |to: &&WidgetRect| ahead(to.rect) > -SAME_ROW;
    if !is_vertical || found.iter().any(is_ahead) {
        found.retain(is_ahead);
    }
    let nearest = found.iter().map(|to| ahead(to.rect)).reduce(f32::min)?;
    let aside = |to: Rect| {
        let gap = (to.left() - from.right()).max(from.left() - to.right()).max(0.0);
        [gap, (to.left() - from.left()).abs()].map(|points| points as u32)
    };
    let row = found.into_iter().filter(|to| ahead(to.rect) < nearest + SAME_ROW);
    row.min_by_key(|to| aside(to.rect)).map(|to| to.id)
}

#[cfg(test)]
mod tests {
    use egui_kittest::{
        Harness,
        kittest::{NodeT, Queryable, by},
    };

    use super::*;

    #[derive(Default)]
    struct Menu {
        navigation: Navigation<()>,
        is_asking: bool,
        text: String,
        number: f64,
    }

    fn show(ui: &mut egui::Ui, menu: &mut Menu) {
        menu.navigation.begin_frame(ui.ctx());
        ui.horizontal(|ui| {
            offer_focus(&ui.button("Play"));
            ui.add_space(300.0);
            menu.is_asking |= ui.button("Ask").clicked();
        });
        ui.add_enabled(false, egui::Button::new("Disabled"));
        let name = ui.text_edit_singleline(&mut menu.text);
        name.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::TextEdit, true, "Name"));
        ui.add(egui::Slider::new(&mut menu.number, 0.0..=100.0).show_value(false).text("Size"));
        egui::ScrollArea::vertical().max_height(70.0).show(ui, |ui| {
            for row in 1..=20 {
                _ = ui.button(format!("Row {row}"));
            }
        });
        if menu.is_asking {
            egui::Modal::new("question".into()).show(ui.ctx(), |ui| {
                let no = ui.button("No");
                offer_focus(&no);
                menu.is_asking = !no.clicked();
                _ = ui.button("Yes");
            });
        }
        menu.navigation.end_frame(ui.ctx(), Some(()), |()| true);
    }

    fn menu() -> Harness<'static, Menu> {
        let mut harness = Harness::new_ui_state(show, Menu::default());
        harness.run_steps(3);
        harness
    }

    /// The label of the control that has the focus after each key.
    fn press<const N: usize>(harness: &mut Harness<'_, Menu>, keys: [Key; N]) -> [String; N] {
        keys.map(|key| {
            harness.key_press(key);
            harness.run_steps(3);
            harness.get(by().predicate(|node| node.is_focused())).accesskit_node().label().unwrap()
        })
    }

    #[test]
    fn the_arrows_reach_every_enabled_control_and_leave_a_slider_and_a_text_box_their_own() {
        use Key::{ArrowDown as Down, ArrowLeft as Left, ArrowRight as Right, ArrowUp as Up};
        let mut harness = menu();
        assert_eq!(press(&mut harness, [Left, Right, Right, Down, Left]), ["Play", "Ask", "Ask", "Name", "Name"]);
        assert_eq!(
            press(&mut harness, [Down, Right, Down, Up, Up, Up]),
            ["Size", "Size", "Row 1", "Size", "Name", "Play"]
        );
        assert!(harness.state().number > 0.0);
    }

    #[test]
    fn the_focus_goes_round_from_end_to_end_and_is_scrolled_to() {
        let mut harness = menu();
        let list = harness.get_by_label("Row 1").rect().top();
        assert_eq!(press(&mut harness, [Key::ArrowUp]), ["Row 20"]);
        assert!((list..list + 70.0).contains(&harness.get_by_label("Row 20").rect().center().y));
        assert_eq!(press(&mut harness, [Key::Tab, Key::Tab]), ["Play", "Ask"]);
    }

    #[test]
    fn the_arrows_go_through_all_of_a_list_before_they_leave_it() {
        let show = |ui: &mut egui::Ui, menu: &mut Menu| {
            menu.navigation.begin_frame(ui.ctx());
            offer_focus(&ui.button("Above"));
            let rows =
                |ui: &mut egui::Ui| (1..=4).for_each(|row| _ = (ui.button(format!("Row {row}")), ui.add_space(40.0)));
            egui::ScrollArea::vertical().max_height(70.0).show(ui, rows);
            _ = ui.button("Below");
            menu.navigation.end_frame(ui.ctx(), Some(()), |()| true);
        };
        let mut harness = Harness::new_ui_state(show, Menu::default());
        harness.run_steps(3);
        assert_eq!(press(&mut harness, [Key::ArrowDown; 5]), ["Row 1", "Row 2", "Row 3", "Row 4", "Below"]);
        assert_eq!(press(&mut harness, [Key::ArrowUp; 5]), ["Row 4", "Row 3", "Row 2", "Row 1", "Above"]);
    }

    #[test]
    fn walking_down_through_a_number_box_leaves_its_value_alone() {
        let show = |ui: &mut egui::Ui, menu: &mut Menu| {
            menu.navigation.begin_frame(ui.ctx());
            offer_focus(&ui.add(egui::DragValue::new(&mut menu.number)));
            _ = ui.button("Below");
            menu.navigation.end_frame(ui.ctx(), Some(()), |()| true);
        };
        let mut harness = Harness::new_ui_state(show, Menu::default());
        harness.run_steps(3);
        assert_eq!(press(&mut harness, [Key::ArrowDown]), ["Below"]);
        assert_eq!(harness.state().number, 0.0);
    }

    #[test]
    fn a_dialog_keeps_the_focus_to_itself_and_then_gives_it_back() {
        let mut harness = menu();
        assert_eq!(press(&mut harness, [Key::Tab, Key::Enter]), ["Ask", "No"]);
        assert_eq!(press(&mut harness, [Key::ArrowUp, Key::ArrowLeft, Key::Tab]), ["Yes", "Yes", "No"]);
        assert_eq!(press(&mut harness, [Key::Enter]), ["Ask"]);
    }
}
