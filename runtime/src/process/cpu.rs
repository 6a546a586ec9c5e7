//! Picks the instruction set at run time. A kernel is written once, in plain loops, and
//! [`dispatch`] compiles it for the baseline, for AVX2 and for AVX-512.

use std::sync::atomic::{AtomicU8, Ordering};

const AVX2: u8 = 1;
pub const AVX512: u8 = 2;

static LEVEL: AtomicU8 = AtomicU8::new(0);

/// Lets kernels use what this processor has. Until then they keep to the baseline.
pub fn detect(allows_avx512: bool) {
    #[cfg(not(target_arch = "x86_64"))]
    let _ = allows_avx512;
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        let avx2 = has!("avx2") && has!("fma") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
        // The processors that have VBMI2 are those that do not slow down for wide vectors.
        let avx512 = has!("avx512f") && has!("avx512vl") && has!("avx512bw") && has!("avx512dq") && has!("avx512vbmi2");
        let avx512 = avx512 && has!("avx512vbmi") && has!("avx512vpopcntdq");
        LEVEL.store(if avx2 && avx512 && allows_avx512 { AVX512 } else { AVX2 * u8::from(avx2) }, Ordering::Relaxed);
    }
}

pub fn level() -> u8 {
    LEVEL.load(Ordering::Relaxed)
}

/// Whether AVX2, FMA, BMI, LZCNT and POPCNT may be used.
#[inline]
pub fn has_avx2() -> bool {
    LEVEL.load(Ordering::Relaxed) >= AVX2
}

/// Whether AVX-512 may be used too, with VL, BW, DQ, VBMI, VBMI2 and VPOPCNTDQ.
#[cfg(target_arch = "x86_64")]
#[inline]
pub fn has_avx512() -> bool {
    LEVEL.load(Ordering::Relaxed) >= AVX512
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
pub(crate) fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(
    enable = "avx512f,avx512vl,avx512bw,avx512dq,avx512vbmi,avx512vbmi2,avx512vpopcntdq,avx2,fma,bmi1,bmi2,lzcnt,popcnt"
)]
pub(crate) fn with_avx512<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

/// Runs a closure, which should be marked `#[inline(always)]`, with the best instructions at hand.
#[inline(always)]
pub fn dispatch<T>(kernel: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    match LEVEL.load(Ordering::Relaxed) {
        // SAFETY: `detect` found these features.
        AVX2 => return unsafe { with_avx2(kernel) },
        // SAFETY: as above.
        AVX512 => return unsafe { with_avx512(kernel) },
        _ => {}
    }
    kernel()
}

/// [`dispatch`], of an expression. With `move`, what it captures cannot be changed by what it stores.
macro_rules! vectorised {
    (move $body:block) => {
        $crate::process::cpu::dispatch(
            #[inline(always)]
            move || $body,
        )
    };
    ($body:expr) => {
        $crate::process::cpu::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}

pub(crate) use vectorised;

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
