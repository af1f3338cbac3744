//! A curve, with points to drag.

use bevy_egui::egui::{
    Align2, FontId, Pos2, Rect, Response, Sense, Stroke, Ui, emath::RectTransform, epaint::Shape, pos2, vec2,
};

use super::number::number_box;
use crate::{
    field::Curve,
    game::{
        lab::layout::{self, drop_down, entry, faint, identify, popup, symbol_button},
        widgets::theme,
    },
    recipe::{CURVE_VALUES, MAX_CURVE_POINTS, Range},
};

type GraphPoints = Vec<(f64, f64)>;

const HEIGHT: f32 = 128.0;
/// How near the pointer must come to a point, on screen.
const REACH: f32 = 11.0;
/// Dragged points lie on a grid with this many steps to 1.
const STEPS: f64 = 100.0;
const SHAPES: [(&str, &[(f64, f64)]); 7] = [
    ("Straight", &[(-1.0, -1.0), (1.0, 1.0)]),
    ("Rising from 0", &[(-1.0, 0.0), (1.0, 1.0)]),
    ("Flat lowland", &[(-1.0, 0.0), (0.0, 0.05), (0.4, 0.3), (1.0, 1.0)]),
    ("Flat highland", &[(-1.0, -1.0), (-0.3, 0.3), (0.1, 0.55), (1.0, 0.6)]),
    ("Cliff", &[(-1.0, 0.0), (-0.04, 0.1), (0.04, 0.9), (1.0, 1.0)]),
    (
        "Terraces",
        &[(-1.0, -0.7), (-0.45, -0.6), (-0.37, -0.2), (0.0, -0.1), (0.08, 0.3), (0.45, 0.4), (0.53, 0.8), (1.0, 0.9)],
    ),
    ("Valleys", &[(-1.0, 1.0), (-0.1, 0.0), (0.1, 0.0), (1.0, 1.0)]),
];

#[derive(Clone, Copy, Default)]
struct GraphState {
    chosen: Option<usize>,
    /// What the graph spans during a drag. If it followed the points, they would run away from the pointer.
    held_view: Option<Rect>,
}

/// Offers ready-made curves.
pub fn shapes(ui: &mut Ui, points: &mut GraphPoints) -> Response {
    let shape = SHAPES.iter().find(|(_, shape)| *shape == &points[..]);
    let button = drop_down(ui, shape.map_or_else(|| format!("{} points", points.len()), |(name, _)| (*name).into()));
    popup(&button, |ui| {
        for (name, shape) in SHAPES {
            if entry(ui, name, shape == &points[..], "") {
                *points = shape.into();
            }
        }
    });
    button
}

pub fn graph(ui: &mut Ui, points: &mut GraphPoints, path: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click_and_drag());
    identify(&response, &format!("{path} graph"));
    let mut state: GraphState = ui.data(|data| data.get_temp(response.id)).unwrap_or_default();
    let view = state.held_view.unwrap_or_else(|| view_of(points));
    let inner = rect.shrink(REACH);
    let to_screen = RectTransform::from_to(view, Rect::from_min_max(inner.left_bottom(), inner.right_top()));
    let place = |(x, y): (f64, f64)| to_screen * pos2(x as f32, y as f32);
    let value = |at: Pos2| {
        let round = |value: f32| (f64::from(value) * STEPS).round() / STEPS + 0.0;
        let at = to_screen.inverse() * at;
        let (low, high) = CURVE_VALUES.allowed;
        (round(at.x).clamp(low, high), round(at.y).clamp(low, high))
    };
    let nearest = |points: &GraphPoints, at: Pos2| {
        let distances = points.iter().map(|&point| place(point).distance(at)).enumerate();
        distances.filter(|(_, distance)| *distance < REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    };

    let pointer = response.interact_pointer_pos();
    if response.drag_started() || response.clicked() {
        let at = ui.input(|input| input.pointer.press_origin()).or(pointer);
        state.chosen = at.and_then(|at| nearest(points, at).or_else(|| insert(points, value(at))));
    }
    state.chosen = state.chosen.filter(|&index| index < points.len());
    state.held_view = response.dragged().then_some(view);
    if let (Some(index), Some(at), true) = (state.chosen, pointer, response.dragged()) {
        move_point(points, index, value(at));
    }
    let mut doomed = pointer.filter(|_| response.secondary_clicked()).and_then(|at| nearest(points, at));

    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 5.0, ui.visuals().extreme_bg_color);
    for mark in [-1.0, 0.0, 1.0] {
        let at = place((mark, mark));
        let stroke = Stroke::new(1.0, if mark == 0.0 { theme::EDGE } else { theme::WELL });
        painter.vline(at.x, rect.y_range(), stroke);
        painter.hline(rect.x_range(), at.y, stroke);
        let text = |at, anchor| painter.text(at, anchor, mark, FontId::proportional(10.0), theme::FAINT);
        text(pos2(at.x + 3.0, rect.bottom()), Align2::LEFT_BOTTOM);
        text(pos2(rect.left() + 2.0, at.y), Align2::LEFT_BOTTOM);
    }
    if let [first, .., last] = points[..] {
        let curve = Curve::new(points);
        for (end, beyond) in [(first, value(rect.min).0), (last, value(rect.max).0)] {
            let beyond = (beyond, curve.at(beyond).clamp(-1e3, 1e3));
            painter.line_segment([place(end), place(beyond)], Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.45)));
        }
    }
    painter.add(Shape::line(points.iter().copied().map(place).collect(), Stroke::new(2.0, theme::ACCENT)));
    let hovered = response.hover_pos().and_then(|at| nearest(points, at));
    for (index, &point) in points.iter().enumerate() {
        let fill = if state.chosen == Some(index) { theme::TEXT } else { theme::PANEL };
        painter.circle(
            place(point),
            if hovered == Some(index) { 6.0 } else { 4.5 },
            fill,
            Stroke::new(1.5, theme::TEXT),
        );
    }

    ui.horizontal(|ui| {
        let Some(index) = state.chosen else {
            ui.set_min_height(layout::ROW);
            return drop(ui.label(faint("Drag a point. Click adds one; right-click removes.")));
        };
        let mut point = points[index];
        let range = Range { usual: (-1.0, 1.0), ..CURVE_VALUES };
        ui.label(faint("In"));
        let across = number_box(ui, 60.0, &mut point.0, range, &format!("{path} in"));
        ui.label(faint("gives"));
        number_box(ui, 60.0, &mut point.1, range, &format!("{path} out"));
        if across.dragged() {
            move_point(points, index, point);
        } else {
            points[index] = point;
        }
        if points.len() > 2 && symbol_button(ui, "🗑", theme::FAINT, "Remove this point").clicked() {
            doomed = Some(index);
        }
    });
    if let Some(index) = doomed.filter(|_| points.len() > 2) {
        points.remove(index);
        state.chosen = None;
    }
    ui.data_mut(|data| data.insert_temp(response.id, state));
}

/// From −1 to 1 across and from 0 to 1 up, and as much more as the points need.
fn view_of(points: &GraphPoints) -> Rect {
    let (low, high) = CURVE_VALUES.allowed;
    let point = |&(x, y): &(f64, f64)| pos2(x.clamp(low, high) as f32, y.clamp(low, high) as f32);
    let least = Rect::from_min_max(pos2(-1.0, 0.0), pos2(1.0, 1.0));
    points.iter().map(point).fold(least, |view, point| view.union(Rect::from_pos(point)))
}

fn insert(points: &mut GraphPoints, point: (f64, f64)) -> Option<usize> {
    let has_room =
        points.len() < MAX_CURVE_POINTS && points.iter().all(|other| (other.0 - point.0).abs() > 0.5 / STEPS);
    let index = has_room.then(|| points.partition_point(|other| other.0 < point.0))?;
    points.insert(index, point);
    Some(index)
}

/// A point stays between its neighbours.
fn move_point(points: &mut GraphPoints, index: usize, (x, y): (f64, f64)) {
    let beside = |index: Option<usize>, step: f64| Some(((points.get(index?)?.0 * STEPS).round() + step) / STEPS);
    let low = beside(index.checked_sub(1), 1.0).unwrap_or(x.min(points[index].0));
    let high = beside(Some(index + 1), -1.0);
    let high = high.unwrap_or(x.max(points[index].0));
    points[index] = (if low <= high { x.clamp(low, high) } else { points[index].0 }, y);
}
