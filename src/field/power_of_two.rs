//! Rounding to a power of two, with no platform's `log2`.

/// The greatest power of two that is not above `value`.
pub fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & 0x7ff << 52)
}
