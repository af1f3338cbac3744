//! The content of the world on show, kept in egui's context so that any widget can list blocks and paint them.

use std::sync::Arc;

use bevy_egui::egui::{Context, Id};

use crate::pack::Content;

/// Call it before the panels are drawn.
pub fn set_content(ctx: &Context, content: &Arc<Content>) {
    ctx.data_mut(|data| data.insert_temp(Id::NULL, content.clone()));
}

pub fn content_of(ctx: &Context) -> Arc<Content> {
    ctx.data(|data| data.get_temp(Id::NULL)).unwrap_or_else(|| Content::built_in().clone())
}
