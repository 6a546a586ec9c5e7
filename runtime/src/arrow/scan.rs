//! Checks of a whole buffer, which cost no more than reading it. The entry point is [`first_bad`].

use crate::process::cpu::dispatch;
use crate::process::threads;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How many items one thread checks at a time, without a branch.
const BLOCK: usize = 1 << 17;

/// The first place at which `test` gives a negative number for the items of two slices of one length.
#[inline(always)]
pub fn first_bad<T: Copy + Sync>(a: &[T], b: &[T], test: impl Fn(T, T) -> i64 + Sync) -> Option<usize> {
    let first = AtomicUsize::new(a.len());
    threads::each(a.len() > 4 * BLOCK, a.chunks(BLOCK).zip(b.chunks(BLOCK)).enumerate(), |(number, (a, b))| {
        let any = dispatch(
            #[inline(always)]
            || {
                // One core reads four streams half as fast again as it reads one.
                let quarter = a.len() / 4;
                let stream = |n: usize| a[n * quarter..][..quarter].iter().zip(&b[n * quarter..][..quarter]);
                let rest = a.iter().zip(b).skip(4 * quarter).fold(0, |any, (&a, &b)| any | test(a, b));
                let streams = stream(0).zip(stream(1)).zip(stream(2).zip(stream(3)));
                streams.fold(rest, |any, ((p, q), (r, s))| {
                    [p, q, r, s].iter().fold(any, |any, (a, b)| any | test(**a, **b))
                })
            },
        );
        if any < 0 {
            first.fetch_min(number * BLOCK, Relaxed);
        }
    });
    (first.into_inner()..a.len()).find(|&at| test(a[at], b[at]) < 0)
}
