//! How far the mouse has moved to look around, whatever kind of pointer it is.
//!
//! A mouse reports its motion. The pointer of a remote desktop, a virtual machine or a tablet reports its place, which X11
//! passes on as if it were a motion, and Windows leaves out. Such a pointer is followed by where the cursor goes.

use bevy::prelude::*;

/// Within this many pixels of the window's edge, a cursor may have been stopped by it.
const EDGE: f32 = 3.0;
/// Counts a second by which a pointer that can go no further turns the view.
const EDGE_SPEED: f32 = 900.0;
/// No mouse is set so slow that the cursor goes less than this share of its motion.
const SLOWEST: f32 = 1.0 / 12.0;
/// On Windows, a cursor that moves in this many frames with no motion reported is absolute.
const SILENT_FRAMES: u32 = 8;

#[derive(Resource, Default)]
pub struct PointerMotion {
    /// Whether each motion arrives twice, as it does while X11 has the pointer grabbed.
    pub is_doubled: bool,
    /// Whether the next motion holds a jump that the game has made the pointer take, as on macOS.
    pub was_warped: bool,
    is_absolute: bool,
    awaited_twin: Option<Vec2>,
    cursor: Option<Vec2>,
    silent_frames: u32,
}

/// What the pointer did in one frame. Places are in the window's pixels.
pub struct PointerFrame<'a> {
    pub motions: &'a [Vec2],
    pub cursor: Option<Vec2>,
    pub window: Vec2,
    pub seconds: f32,
}

impl PointerMotion {
    pub fn is_absolute(&self) -> bool {
        self.is_absolute
    }

    /// The counts that it has moved right and down.
    pub fn follow(
        &mut self,
        PointerFrame { motions, cursor, window, seconds }: PointerFrame,
        is_windows: bool,
    ) -> Vec2 {
        let motions: Vec<_> = motions.iter().copied().filter(|&motion| self.counts(motion)).collect();
        let before = std::mem::replace(&mut self.cursor, cursor);
        let travel = cursor.zip(before).map_or(Vec2::ZERO, |(now, before)| now - before);
        let beyond = |at: Vec2| Vec2::from(at.cmpgt(window - 1.0 - EDGE)) - Vec2::from(at.cmplt(Vec2::splat(EDGE)));
        let push = cursor.map_or(Vec2::ZERO, beyond);
        let has_moved_freely = travel != Vec2::ZERO && push == Vec2::ZERO;
        let sum: Vec2 = motions.iter().sum();
        let is_like_a_place = |motion: &Vec2| motion.length() * SLOWEST > travel.length().max(2.0);
        if motions.iter().any(|motion| motion.min_element() < 0.0) || (has_moved_freely && sum == travel) {
            (self.is_absolute, self.silent_frames) = (false, 0);
        } else if has_moved_freely && motions.is_empty() {
            self.silent_frames += 1;
            self.is_absolute |= is_windows && self.silent_frames >= SILENT_FRAMES;
        } else if has_moved_freely {
            self.is_absolute |= motions.iter().all(is_like_a_place);
            self.silent_frames = 0;
        }
        if self.is_absolute { travel + push * EDGE_SPEED * seconds.min(0.1) } else { sum }
    }

    fn counts(&mut self, motion: Vec2) -> bool {
        let is_twin = self.awaited_twin.take() == Some(motion);
        self.awaited_twin = Some(motion).filter(|_| self.is_doubled && !is_twin);
        !is_twin && !std::mem::take(&mut self.was_warped)
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::vec2;

    use super::*;

    fn frame(pointer: &mut PointerMotion, motions: &[Vec2], cursor: Vec2, is_windows: bool) -> Vec2 {
        pointer.follow(
            PointerFrame { motions, cursor: Some(cursor), window: vec2(800.0, 600.0), seconds: 0.01 },
            is_windows,
        )
    }

    #[test]
    fn a_motion_counts_once_on_x11_and_a_warp_not_at_all() {
        let (step, middle) = (vec2(-1.0, 0.0), vec2(400.0, 300.0));
        let mut pointer = PointerMotion { is_doubled: true, ..default() };
        assert_eq!(
            frame(&mut pointer, &[step; 5], middle, false) + frame(&mut pointer, &[step], middle, false),
            step * 3.0
        );
        let mut pointer = PointerMotion { was_warped: true, ..default() };
        assert_eq!(frame(&mut pointer, &[vec2(250.0, -90.0), step, step], middle, false), step * 2.0);
    }

    #[test]
    fn an_absolute_pointer_turns_the_view_as_a_mouse_does_and_goes_on_at_the_edge() {
        for is_windows in [false, true] {
            let mut pointer = PointerMotion::default();
            let mut go = |at: Vec2| frame(&mut pointer, &Vec::from_iter((!is_windows).then_some(at)), at, is_windows);
            let turns: Vec<_> = (0..12).map(|step| go(vec2(640.0 + step as f32, 360.0))).collect();
            assert_eq!(turns[if is_windows { 9 } else { 1 }..][..3], [Vec2::X; 3]);
            go(vec2(799.0, 360.0));
            assert_eq!(go(vec2(799.0, 360.0)), Vec2::X * 9.0);
            assert_eq!(frame(&mut pointer, &[vec2(-30.0, 0.0)], vec2(769.0, 360.0), is_windows), vec2(-30.0, 0.0));
        }
    }

    #[test]
    fn a_mouse_that_has_pushed_the_cursor_to_the_edge_is_still_a_mouse() {
        let mut pointer = PointerMotion::default();
        for y in 0..5 {
            assert_eq!(frame(&mut pointer, &[vec2(90.0, 1.0)], vec2(799.0, 300.0 + y as f32), false), vec2(90.0, 1.0));
        }
    }
}
