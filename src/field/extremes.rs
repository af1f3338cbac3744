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
    const LANES: usize = 8;
    let mut low = [f64::MAX; LANES];
    let mut high = [f64::MIN; LANES];
    // Each minimum waits for the one before it, so a long list is taken in four chains.
    let (wide, rest) = values.as_chunks::<{ 4 * LANES }>();
    if !wide.is_empty() {
        let mut lows = [f64::MAX; 4 * LANES];
        let mut highs = [f64::MIN; 4 * LANES];
        for batch in wide {
            for lane in 0..4 * LANES {
                (lows[lane], highs[lane]) =
                    (lower(lows[lane], batch[lane].into()), higher(highs[lane], batch[lane].into()));
            }
        }
        let lows = std::hint::black_box(&lows);
        let highs = std::hint::black_box(&highs);
        for (lows, highs) in lows.as_chunks::<LANES>().0.iter().zip(highs.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                (low[lane], high[lane]) = (lower(low[lane], lows[lane]), higher(high[lane], highs[lane]));
            }
        }
    }
    let (batches, rest) = rest.as_chunks::<LANES>();
    for batch in batches {
        for lane in 0..LANES {
            (low[lane], high[lane]) = (lower(low[lane], batch[lane].into()), higher(high[lane], batch[lane].into()));
        }
    }
    // If the optimiser sees how the lanes are joined, it shuffles them in the loop above, at ten times the cost.
    let (low, high) = std::hint::black_box((low, high));
    let mut low = low.into_iter().fold(f64::MAX, lower);
    let mut high = high.into_iter().fold(f64::MIN, higher);
    for &value in rest {
        low = lower(low, value.into());
        high = higher(high, value.into());
    }
    [low, high]
}
