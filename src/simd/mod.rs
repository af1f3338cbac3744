//! Portable SIMD: plain loops, compiled once for each family of CPU and chosen at run time.

#[cfg(test)]
mod tests;

use std::sync::LazyLock;

/// Compiles a function for AVX-512, for AVX2 and for the build's own target, and calls the best that the CPU has.
///
/// What it calls must be `#[inline(always)]` to be compiled with it. Rust never fuses a multiply with an add, so all
/// versions give the same bits. A function may have one lifetime, or one type with one bound.
macro_rules! simd {
    ($(
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident $(<$($life:lifetime)? $($type:ident: $bound:path)?>)?
            ($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block
    )*) => {$(
        $(#[$attribute])*
        #[inline]
        #[allow(clippy::needless_lifetimes, reason = "multiversion cannot handle a lifetime written as an underscore")]
        $visibility fn $name $(<$($life)? $($type: $bound)?>)? ($($argument: $kind),*) $(-> $result)? {
            #[multiversion::multiversion(targets(
                "x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2+bmi1+bmi2+lzcnt+popcnt",
                "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt",
            ))]
            fn for_this_cpu $(<$($life)? $($type: $bound)?>)? ($($argument: $kind),*) $(-> $result)? { $body }

            #[inline(never)]
            fn for_any_cpu $(<$($life)? $($type: $bound)?>)? ($($argument: $kind),*) $(-> $result)? $body

            if $crate::simd::runs_plain(concat!(file!(), " ", stringify!($name))) {
                for_any_cpu($($argument),*)
            } else {
                for_this_cpu($($argument),*)
            }
        }
    )*};
}
pub(crate) use simd;

/// Whether `OROGEN_SIMD` is `off`.
#[inline]
pub fn is_off() -> bool {
    static OFF: LazyLock<bool> =
        LazyLock::new(|| std::env::var("OROGEN_SIMD").is_ok_and(|value| value.eq_ignore_ascii_case("off")));
    *OFF
}

/// Whether a function is to run as compiled for the build's own target.
#[inline]
pub fn runs_plain(_function: &'static str) -> bool {
    #[cfg(test)]
    if tests::note_plain_call(_function) {
        return true;
    }
    is_off()
}
