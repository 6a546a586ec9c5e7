//! Picks the instruction set at run time. A kernel is written once, in plain loops, and
//! [`dispatch`] compiles it both for the baseline and for AVX2.

use std::sync::atomic::{AtomicBool, Ordering};

static WIDE: AtomicBool = AtomicBool::new(false);

/// Lets kernels use what this processor has. Until then they keep to the baseline.
pub fn detect() {
    #[cfg(target_arch = "x86_64")]
    WIDE.store(
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt"),
        Ordering::Relaxed,
    );
}

/// Whether AVX2, FMA, BMI and LZCNT may be used.
#[inline]
pub fn has_avx2() -> bool {
    WIDE.load(Ordering::Relaxed)
}

/// Runs a closure, which should be marked `#[inline(always)]`, with the best instructions at hand.
#[inline(always)]
pub fn dispatch<T>(kernel: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        // SAFETY: `detect` found these features.
        return unsafe { with_avx2(kernel) };
    }
    kernel()
}

#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that a program can see, at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
