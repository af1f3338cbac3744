//! Finding the preset that a machine can afford.

use std::time::Duration;

use super::{Effects, Quality, RenderError, Renderer, Scene};

/// This leaves room in a sixtieth of a second for the game, and for a view with more in it.
const BUDGET: Duration = Duration::from_millis(11);
/// The first builds the pipelines, and the next may wake a graphics card that was saving power.
const FRAMES: usize = 6;

impl Renderer {
    /// The best preset at which a frame of `scene` fits the budget, by timing some.
    pub fn fitting_quality(&mut self, scene: &Scene, size: (u32, u32)) -> Quality {
        best_within_budget(|quality| {
            self.fastest_frame(&Scene { effects: Effects::preset(quality), ..scene.clone() }, size).ok()
        })
    }

    fn fastest_frame(&mut self, scene: &Scene, size: (u32, u32)) -> Result<Duration, RenderError> {
        let target = self.new_target(size)?;
        let mut fastest = Duration::MAX;
        for frame in 0..FRAMES {
            fastest = fastest.min(self.time_frame(scene, &target)?);
            if frame > 0 && fastest > BUDGET * 8 {
                break;
            }
        }
        Ok(fastest)
    }
}

fn best_within_budget(mut time: impl FnMut(Quality) -> Option<Duration>) -> Quality {
    let fits = |&quality: &Quality| time(quality).is_some_and(|time| time <= BUDGET);
    [Quality::High, Quality::Medium].into_iter().find(fits).unwrap_or(Quality::Low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_preset_that_is_fast_enough_is_chosen() {
        let chosen =
            |ms: [Option<u64>; 3]| best_within_budget(|quality| ms[quality as usize].map(Duration::from_millis));
        assert_eq!(chosen([Some(1), Some(4), Some(9)]), Quality::High);
        assert_eq!(chosen([Some(3), Some(9), Some(20)]), Quality::Medium);
        assert_eq!(chosen([Some(30), Some(90), None]), Quality::Low);
    }
}
