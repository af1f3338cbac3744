//! The lowest and highest of many numbers.

use crate::simd::simd;

pub trait Float: Copy + Into<f64> {}
impl Float for f32 {}
impl Float for f64 {}

simd! {
    /// With no values, the first is above the second.
    pub fn extremes<T: Float>(values: &[T]) -> [f64; 2] {
        extremes_inline(values)
    }
}

/// For code that is already compiled for the CPU. A float minimum is vectorised only if each lane keeps its own.
#[inline(always)]
pub fn extremes_inline<T: Float>(values: &[T]) -> [f64; 2] {
    let (lower, higher) = (|a: f64, b: f64| if b < a { b } else { a }, |a: f64, b: f64| if b > a { b } else { a });
    let (mut low, mut high) = ([f64::MAX; 16], [f64::MIN; 16]);
    let (batches, rest) = values.as_chunks::<16>();
    for batch in batches {
        for lane in 0..16 {
            (low[lane], high[lane]) = (lower(low[lane], batch[lane].into()), higher(high[lane], batch[lane].into()));
        }
    }
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            (low[lane], high[lane]) = (lower(low[lane], low[lane + half]), higher(high[lane], high[lane + half]));
        }
    }
    let (mut low, mut high) = (low[0], high[0]);
    for &value in rest {
        (low, high) = (lower(low, value.into()), higher(high, value.into()));
    }
    [low, high]
}
