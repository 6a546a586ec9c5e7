//! `H[I]F←X` on simple numbers, as one typed loop over the places. It only notes whether anything
//! went wrong. If it did, the old leaves come back, and the definition finds the error. They are
//! kept as a copy of H or as those that I selects, whichever is less.

use crate::array::Array;
use crate::heap::{Buffer, Plain};
use crate::kernels::arithmetic::closed::{self, Steps};
use crate::language::primitive::Primitive;
use crate::process::cpu;

/// The leaves of an array of more bytes than this are fetched so many places before their turn.
const IN_THE_CACHE: usize = 1 << 20;
const AHEAD: usize = 48;

/// Modifies the leaves at some places, which may be out of range, by one new leaf or by one each.
/// Says whether it did; if not, the array is as it was.
pub fn modify(
    primitive: Primitive,
    array: &mut Array,
    places: impl ExactSizeIterator<Item = usize> + Clone,
    new: &Array,
) -> bool {
    let Some(kind) = closed::kind(primitive, array.kind_beside(new)).filter(|_| places.len() > 0) else {
        return false;
    };
    let mut wider = (kind != array.kind()).then(|| array.widened(kind));
    let work = Modification { array: wider.as_mut().unwrap_or(array), places, new: &new.widened(kind) };
    let is_done = closed::with_step(primitive, kind, work).is_some();
    if let Some(wider) = wider.filter(|_| is_done) {
        *array = wider;
    }
    is_done
}

struct Modification<'a, P> {
    array: &'a mut Array,
    places: P,
    new: &'a Array,
}

impl<P: ExactSizeIterator<Item = usize> + Clone> Steps for Modification<'_, P> {
    type Output = ();

    fn run<T: Plain>(self, step: impl Fn(T, T) -> (T, bool) + Copy) -> Option<()> {
        each(self.array, self.places, self.new, step).then_some(())
    }
}

#[inline(always)]
fn each<T: Plain>(
    array: &mut Array,
    places: impl ExactSizeIterator<Item = usize> + Clone,
    new: &Array,
    function: impl Fn(T, T) -> (T, bool),
) -> bool {
    let (leaves, new) = (array.leaves_mut::<T>(), new.leaves::<T>());
    let keeps_all = leaves.len() <= 4 * places.len();
    let mut old = if keeps_all { Buffer::from_slice(leaves) } else { Buffer::with_capacity(places.len()) };
    let (mut ahead, is_large) = (places.clone(), size_of_val(leaves) > IN_THE_CACHE);
    ahead.nth(if is_large { AHEAD } else { 0 });
    let mut step = |place: usize, other: T| {
        if is_large && let Some(later) = ahead.next() {
            cpu::prefetch(leaves.as_ptr().wrapping_add(later));
        }
        let Some(leaf) = leaves.get_mut(place) else { return false };
        if !keeps_all {
            old.push(*leaf);
        }
        let (result, failed) = function(*leaf, other);
        *leaf = result;
        !failed
    };
    let is_done = match *new {
        [only] => places.clone().all(|place| step(place, only)),
        _ => places.clone().zip(new).all(|(place, &other)| step(place, other)),
    };
    match (is_done, keeps_all) {
        (true, _) => {}
        (false, true) => leaves.copy_from_slice(&old),
        (false, false) => {
            let changed: Buffer<usize> = places.take(old.len()).collect();
            changed.iter().zip(old.iter()).rev().for_each(|(&place, &leaf)| leaves[place] = leaf);
        }
    }
    is_done
}
