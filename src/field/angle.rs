//! Angles without the platform's trigonometry, whose last bits differ between machines.

use glam::DVec2;

/// The cosine and the sine of an angle in degrees. As an (x, z), 0 points east and 90 south.
pub fn unit_vector(degrees: f64) -> DVec2 {
    let quarters = (degrees / 90.0).round();
    let radians = (degrees - quarters * 90.0) * (std::f64::consts::PI / 180.0);
    // Within 45° of 0, these many terms of Taylor's series reach the last bit.
    let mut cosine = 1.0;
    let mut sine = 1.0;
    for term in (1..=9).rev().map(|term| f64::from(2 * term)) {
        cosine = 1.0 - cosine * radians * radians / (term * (term - 1.0));
        sine = 1.0 - sine * radians * radians / (term * (term + 1.0));
    }
    (0..quarters.rem_euclid(4.0) as u8).fold(DVec2::new(cosine, sine * radians), |vector, _| vector.perp())
}

#[test]
fn it_agrees_with_the_platform_all_round_the_circle() {
    for degrees in (-800..800).map(|step| f64::from(step) * 0.9) {
        assert!(unit_vector(degrees).abs_diff_eq(DVec2::from_angle(degrees.to_radians()), 1e-14), "{degrees}");
    }
}
