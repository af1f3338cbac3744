//! Controls for numbers. None of them changes a value by being shown, however far outside its slider that lies.

use bevy_egui::egui::{self, DragValue, Response, Sense, Slider, SliderClamping, Ui, emath, pos2, vec2};

use crate::{
    game::lab::layout::{ROW, cell, identify},
    recipe::Range,
};

const BOX: f32 = 64.0;
const SPAN_BOX: f32 = 54.0;
const HANDLE: f32 = 6.5;

/// Reads what was typed. A comma is a decimal point, unless it might be a thousands separator.
pub fn parse(text: &str) -> Option<f64> {
    let text = text.replace('−', "-").replace(char::is_whitespace, "");
    let is_unclear = text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && !matches!(whole, "0" | "-0"));
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !is_unclear)
}

/// A number to drag or type. A drag stops at the ends of the range; a typed value may pass them, to be flagged.
pub fn number_box(ui: &mut Ui, width: f32, value: &mut f64, range: Range, name: &str) -> Response {
    let speed = if range.logarithmic {
        value.abs().max(range.usual.0) / 100.0
    } else {
        (range.usual.1 - range.usual.0) / 500.0
    };
    let drag = DragValue::new(value).speed(speed).custom_formatter(|value, _| value.to_string()).custom_parser(parse);
    let response = cell(ui, width, |ui| {
        ui.shrink_clip_rect(ui.max_rect().expand(1.0));
        (ui.spacing_mut().interact_size.x, ui.spacing_mut().button_padding.x) = (width, 3.0);
        ui.style_mut().drag_value_text_style = egui::TextStyle::Monospace;
        ui.add(drag)
    });
    if response.dragged() && response.changed() {
        *value = value.clamp(range.allowed.0, range.allowed.1);
    }
    identify(&response, name);
    response
}

/// A slider spans the usual values. For a value at or beyond one end, that end moves out, so that a touch does not
/// make it jump. The ends stay while the pointer is down.
fn slider_ends(ui: &Ui, value: f64, range: Range, path: &str) -> (f64, f64) {
    let id = egui::Id::new(("slider ends", path));
    if let Some(ends) = ui.data(|data| data.get_temp(id)).filter(|_| ui.input(|input| input.pointer.any_down())) {
        return ends;
    }
    let ends = range.usual_around(value);
    ui.data_mut(|data| data.insert_temp(id, ends));
    ends
}

pub fn number(ui: &mut Ui, value: &mut f64, range: Range, path: &str) -> Response {
    let (low, high) = slider_ends(ui, *value, range, path);
    let slider = Slider::new(value, low..=high).logarithmic(range.logarithmic);
    slide(ui, slider, path) | number_box(ui, BOX, value, range, path)
}

pub fn whole(ui: &mut Ui, value: &mut i32, range: Range, path: &str) -> Response {
    let low = range.usual.0 as i32;
    let high = range.usual.1 as i32;
    if high - low <= 1 {
        let options = (low..=high).map(|option| ui.selectable_value(value, option, option.to_string()));
        let response = options.inspect(|option| identify(option, path)).reduce(|a, b| a | b);
        return response.unwrap_or_else(|| ui.response());
    }
    let (low, high) = slider_ends(ui, f64::from(*value), range, path);
    let slider = slide(ui, Slider::new(value, low.floor() as i32..=high.ceil() as i32), path);
    let mut exact = f64::from(*value);
    let typed = number_box(ui, BOX, &mut exact, Range { usual: (0.0, 25.0), ..range }, path);
    *value = exact.round() as i32;
    slider | typed
}

fn slide(ui: &mut Ui, slider: Slider<'_>, path: &str) -> Response {
    ui.spacing_mut().slider_width = (ui.available_width() - BOX - ui.spacing().item_spacing.x).max(16.0);
    let response = ui.add(slider.show_value(false).clamping(SliderClamping::Edits));
    identify(&response, &format!("{path} slider"));
    response
}

/// Two boxes, and a slider with two handles between them.
pub fn span(ui: &mut Ui, (low, high): &mut (f64, f64), range: Range, path: &str) -> Response {
    let first = number_box(ui, SPAN_BOX, low, range, path);
    let slider = span_slider(ui, [&mut *low, &mut *high], range);
    let second = number_box(ui, SPAN_BOX, high, range, &format!("{path} high"));
    identify(&slider, &format!("{path} slider"));
    if first.dragged() && first.changed() {
        *high = high.max(*low);
    } else if second.dragged() && second.changed() {
        *low = low.min(*high);
    }
    first | slider | second
}

fn span_slider(ui: &mut Ui, ends: [&mut f64; 2], range: Range) -> Response {
    let width = (ui.available_width() - SPAN_BOX - ui.spacing().item_spacing.x).max(HANDLE * 3.0);
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW), Sense::drag());
    let rail = f64::from(rect.left() + HANDLE)..=f64::from(rect.right() - HANDLE);
    let warp = |value: f64| if range.logarithmic { value.max(f64::MIN_POSITIVE).ln() } else { value };
    let usual = warp(range.usual.0)..=warp(range.usual.1);
    let place = |value: f64| emath::remap_clamp(warp(value), usual.clone(), rail.clone()) as f32;
    let value = |x: f32| {
        let warped = emath::remap_clamp(f64::from(x), rail.clone(), usual.clone());
        if range.logarithmic { warped.exp() } else { warped }
    };
    if let Some(pointer) = response.interact_pointer_pos() {
        let held = ui.data(|data| data.get_temp(response.id)).filter(|_| !response.drag_started());
        let is_high = held.unwrap_or(pointer.x > (place(*ends[0]) + place(*ends[1])) / 2.0);
        ui.data_mut(|data| data.insert_temp(response.id, is_high));
        let aimed = emath::smart_aim::best_in_range_f64(value(pointer.x - 0.7), value(pointer.x + 0.7));
        let aimed = (aimed * 1e4).round() / 1e4;
        (*ends[0], *ends[1]) = if is_high { (ends[0].min(aimed), aimed) } else { (aimed, ends[1].max(aimed)) };
    }
    let visuals = ui.style().interact(&response);
    let [from, to] = ends.map(|end| place(*end));
    let y = rect.center().y;
    let band = |from: f32, to: f32| egui::Rect::from_min_max(pos2(from, y - 4.0), pos2(to, y + 4.0));
    ui.painter().rect_filled(band(rect.left(), rect.right()), 4.0, ui.visuals().widgets.inactive.bg_fill);
    ui.painter().rect_filled(band(from, to.max(from)), 0.0, ui.visuals().selection.bg_fill);
    for x in [from, to] {
        ui.painter().circle(pos2(x, y), HANDLE, visuals.bg_fill, visuals.fg_stroke);
    }
    response
}

pub fn vector(ui: &mut Ui, (x, y, z): &mut (f64, f64, f64), range: Range, path: &str) -> Response {
    let width = (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0;
    number_box(ui, width, x, range, path)
        | number_box(ui, width, y, range, &format!("{path} y"))
        | number_box(ui, width, z, range, &format!("{path} z"))
}

/// An x and a z.
pub fn place(ui: &mut Ui, (x, z): &mut (f64, f64), range: Range, path: &str) -> Response {
    let width = (ui.available_width() - ui.spacing().item_spacing.x) / 2.0;
    number_box(ui, width, x, range, path) | number_box(ui, width, z, range, &format!("{path} z"))
}
