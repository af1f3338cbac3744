//! The interface's one look: dark slate, with amber for what is chosen.

use bevy_egui::egui::{
    self, Color32, CornerRadius, FontFamily, FontId, Frame, Margin, Painter, Pos2, Rect, RichText, Shadow, Stroke,
    TextStyle, vec2,
};

use super::{accessibility, font};
use crate::game::input::{Action, Prompts};

pub const TEXT: Color32 = Color32::from_rgb(232, 234, 238);
pub const FAINT: Color32 = Color32::from_rgb(160, 168, 180);
pub const ACCENT: Color32 = Color32::from_rgb(242, 184, 92);
pub const ERROR: Color32 = Color32::from_rgb(255, 132, 116);
pub const PANEL: Color32 = Color32::from_rgb(24, 28, 35);
/// The backing of the HUD, through which the world shows. It is blended in linear light, where a tenth of snow is mid grey.
pub const GLASS: Color32 = Color32::from_rgba_premultiplied(14, 18, 24, 234);
pub const WELL: Color32 = Color32::from_rgba_premultiplied(16, 16, 16, 16);
pub const EDGE: Color32 = Color32::from_rgba_premultiplied(34, 34, 34, 34);
const HEADING: f32 = 20.0;
pub const WHOLE_TEXTURE: Rect = Rect::from_min_max(egui::pos2(0.0, 0.0), egui::pos2(1.0, 1.0));

pub fn rgb([r, g, b]: [u8; 3]) -> Color32 {
    Color32::from_rgb(r, g, b)
}

fn own_family() -> FontFamily {
    FontFamily::Name("orogen".into())
}

/// Text in Orogen's own typeface, which headings and the buttons of menus have.
pub fn lettered(text: impl Into<String>, size: f32) -> RichText {
    RichText::new(text).heading().size(size)
}

/// Gives headings the typeface, once egui has it: a frame after [`apply`].
pub fn take_up_typeface(ctx: &egui::Context) {
    let font = FontId::new(HEADING, own_family());
    if ctx.global_style().text_styles[&TextStyle::Heading] != font
        && ctx.fonts(|it| it.families().contains(&font.family))
    {
        ctx.global_style_mut(|style| _ = style.text_styles.insert(TextStyle::Heading, font));
    }
}

/// The characters that it lacks come from egui's fonts.
fn load_typeface(ctx: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let data = egui::FontData::from_owned(font::true_type().expect("the typeface makes a font"));
    fonts
        .font_data
        .insert("orogen".into(), data.tweak(egui::FontTweak { hinting: Some(false), ..Default::default() }).into());
    let names = [vec!["orogen".into()], fonts.families[&FontFamily::Proportional].clone()].concat();
    fonts.families.insert(own_family(), names);
    ctx.set_fonts(fonts);
}

pub fn apply(ctx: &egui::Context) {
    load_typeface(ctx);
    ctx.set_theme(egui::Theme::Dark);
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.global_style_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Heading, FontId::proportional(HEADING)),
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Small, FontId::proportional(11.0)),
            (TextStyle::Monospace, FontId::monospace(12.5)),
        ]);
        style.spacing.item_spacing = vec2(8.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.spacing.icon_width = 16.0;
        style.spacing.icon_width_inner = 10.0;
        style.spacing.window_margin = Margin::same(14);
        // A list that glided would lag behind the arrow keys.
        style.scroll_animation = egui::style::ScrollAnimation::none();
        style.interaction.selectable_labels = false;

        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = Color32::from_rgb(14, 17, 22);
        visuals.faint_bg_color = Color32::from_rgb(31, 36, 45);
        visuals.window_stroke = Stroke::new(1.0, EDGE);
        visuals.window_corner_radius = CornerRadius::same(10);
        visuals.window_shadow = Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(90) };
        visuals.selection.bg_fill = Color32::from_rgb(122, 88, 38);
        visuals.selection.stroke = Stroke::new(1.0, Color32::from_rgb(255, 232, 190));
        visuals.hyperlink_color = ACCENT;
        visuals.warn_fg_color = ACCENT;
        visuals.error_fg_color = ERROR;
        visuals.slider_trailing_fill = true;

        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = Color32::from_rgb(208, 213, 221);
        widgets.noninteractive.bg_stroke.color = Color32::from_rgb(50, 57, 69);
        for (widget, [r, g, b], edge) in [
            (&mut widgets.inactive, [46, 53, 65], Color32::from_rgb(98, 108, 126)),
            (&mut widgets.hovered, [62, 71, 87], ACCENT.gamma_multiply(0.6)),
            (&mut widgets.active, [78, 88, 106], ACCENT),
            (&mut widgets.open, [54, 62, 76], EDGE),
        ] {
            widget.bg_fill = Color32::from_rgb(r, g, b);
            widget.weak_bg_fill = Color32::from_rgb(r, g, b);
            widget.bg_stroke = Stroke::new(1.0, edge);
            widget.fg_stroke.color = TEXT;
            widget.corner_radius = CornerRadius::same(3);
        }
    });
}

/// The frame of a card of the HUD.
pub fn card() -> Frame {
    Frame::new().fill(GLASS).stroke(Stroke::new(1.0, EDGE)).corner_radius(8).inner_margin(Margin::symmetric(12, 10))
}

/// Paints text on a small backing of its own, and gives the place that it took.
pub fn chip(painter: &Painter, at: Pos2, anchor: egui::Align2, text: &str, colour: Color32) -> Rect {
    let width = (painter.clip_rect().width() - 64.0).clamp(32.0, 560.0);
    let galley = painter.layout(text.into(), FontId::proportional(14.0), colour, width);
    let padding = vec2(11.0, 5.0);
    let rect = anchor.anchor_size(at, galley.size() + padding * 2.0);
    painter.rect_filled(rect, 8.0, GLASS);
    painter.galley(rect.min + padding, galley, colour);
    accessibility::painted_text(painter.ctx(), rect, text);
    rect
}

/// The keys or buttons of some actions, side by side. A stick that does several of them is named once.
pub fn key_caps(ui: &mut egui::Ui, prompts: &Prompts, actions: &[Action]) {
    let mut names: Vec<_> = actions.iter().map(|&action| prompts.of(action)).collect();
    names.dedup();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        names.iter().for_each(|name| key_cap(ui, name));
    });
}

/// The name of a key, drawn as a small key.
pub fn key_cap(ui: &mut egui::Ui, name: &str) {
    let galley = ui.painter().layout_no_wrap(name.into(), egui::FontId::proportional(12.0), ACCENT);
    let (rect, _) = ui.allocate_exact_size(egui::vec2((galley.size().x + 10.0).max(19.0), 18.0), egui::Sense::hover());
    ui.painter().rect_filled(rect, 4.0, EDGE);
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, ACCENT);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_colour_of_text_can_be_read_on_a_card_over_snow() {
        let luminance = |colour: Color32| {
            let [r, g, b, _] = colour.to_array().map(egui::ecolor::linear_f32_from_gamma_u8);
            0.2126 * r + 0.7152 * g + 0.0722 * b
        };
        let backing = luminance(GLASS) + 1.0 - f32::from(GLASS.a()) / 255.0;
        // The contrast ratios are as WCAG 2 defines them.
        for (colour, least) in [(TEXT, 4.5), (ACCENT, 3.0), (ERROR, 3.0), (FAINT, 3.0)] {
            let contrast = (luminance(colour) + 0.05) / (backing + 0.05);
            assert!(contrast >= least, "{colour:?} has {contrast}");
        }
    }
}
