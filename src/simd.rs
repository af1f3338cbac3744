//! Portable SIMD: plain loops, compiled once for each family of CPU and chosen at run time.

/// Compiles a function for AVX-512, for AVX2 and for the build's own target, and calls the best that the CPU has.
///
/// What it calls must be `#[inline(always)]` to be compiled with it. Rust never fuses a multiply with an add, so all
/// versions give the same bits.
macro_rules! simd {
    ($($function:item)*) => {$(
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2+bmi1+bmi2+lzcnt+popcnt",
            "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt",
        ))]
        #[allow(clippy::needless_lifetimes, reason = "multiversion cannot handle a lifetime written as an underscore")]
        $function
    )*};
}
pub(crate) use simd;
