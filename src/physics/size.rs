//! How large a body is, and the measures that follow from that.

/// The sides that a body may have, in metres.
const SIDES: (f64, f64) = (0.01, 64.0);

/// The size of a standing body, in metres. It is as deep as it is wide, since it does not turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodySize {
    width: f64,
    height: f64,
}

impl BodySize {
    pub const HUMAN: Self = Self::new(0.6, 1.8);

    /// Each side is brought to between a centimetre and 64 metres. NaN gives the least.
    pub const fn new(width: f64, height: f64) -> Self {
        Self { width: width.max(SIDES.0).min(SIDES.1), height: height.max(SIDES.0).min(SIDES.1) }
    }

    pub fn width(self) -> f64 {
        self.width
    }

    pub fn height(self) -> f64 {
        self.height
    }

    /// From the feet to the eye, when standing.
    pub(super) fn eye_height(self) -> f64 {
        self.like_a_human(1.62)
    }

    /// How much lower it is when it crouches.
    pub(super) fn crouch(self) -> f64 {
        self.like_a_human(0.35)
    }

    /// What is lower than this is always walked over, so that fine voxels are ground and not walls.
    pub(super) fn low_step(self) -> f64 {
        self.like_a_human(0.55)
    }

    /// Water carries the body once it is this deep.
    pub(super) fn wading_depth(self) -> f64 {
        self.like_a_human(0.6)
    }

    /// What a height on a human body comes to on this one.
    fn like_a_human(self, metres: f64) -> f64 {
        metres * (self.height / Self::HUMAN.height)
    }
}
