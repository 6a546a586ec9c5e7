use crate::array::Array;
use crate::heap::*;
use crate::language::scalar::Kind;
use std::mem::ManuallyDrop;

fn integers(values: &[i64]) -> Array {
    Array::vector(Kind::Int, Buffer::from_slice(values))
}

fn collect() {
    set_stress(true);
    // SAFETY: the tests hold only arrays here, unless they mean to be caught.
    unsafe { safepoint() };
}

#[test]
fn arrays_keep_their_contents_through_random_work() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut kept: Vec<(Array, Vec<i64>)> = Vec::new();
    for round in 0..4000 {
        let len = if random.u8(..50) == 0 { 40_000 } else { random.usize(..200) };
        let values: Vec<i64> = (0..len as i64).map(|n| n + round).collect();
        let array = integers(&values);
        if random.bool() {
            kept.push((array.promoted(3), values.clone()));
        }
        kept.push((array, values));
        kept.swap_remove(random.usize(..kept.len()));
        if round % 16 == 0 {
            collect();
        }
    }
    assert!(kept.iter().all(|(array, values)| array.leaves::<i64>() == values));
    drop(kept);
    assert_eq!(statistics().live_arrays, 0);
}

#[test]
fn live_vectors_slide_down_over_dead_ones() {
    let (dead, live) = (integers(&[1; 20]), integers(&[2; 20]));
    let hole = dead.leaves::<i64>().as_ptr();
    // With another holder of a vector, the array does not go to the shelf.
    let root = dead.levels()[0].clone();
    drop((dead, root));
    collect();
    assert_eq!(live.leaves::<i64>().as_ptr(), hole);
    assert_eq!(live.leaves::<i64>(), [2; 20]);
}

#[test]
fn a_long_vector_stays_put_and_its_mapping_is_recycled() {
    // The cache of mappings is the process's, and no other test asks for this much.
    let array = integers(&vec![7; 1_000_000]);
    let address = array.leaves::<i64>().as_ptr();
    collect();
    assert_eq!(array.leaves::<i64>().as_ptr(), address);
    drop(array);
    assert_eq!(integers(&vec![8; 900_000]).leaves::<i64>().as_ptr(), address);
}

#[test]
#[should_panic(expected = "heap audit")]
fn the_audit_finds_a_vector_that_no_root_holds() {
    let _stray = ManuallyDrop::new(Vector::from_slice(&[1_i64]));
    collect();
}

#[test]
fn what_an_array_has_lent_outlives_its_packing() {
    let values: Vec<i64> = (0..1000).collect();
    let array = Array::of_spans(Kind::Int, &[[600, 1000], [0, 500]], &[Vector::from_slice(&values)]);
    let lent = array.leaves::<i64>();
    assert!(array.is_sliced());
    array.clone().pack();
    // This one would take over the old block, if that had been freed.
    let other = integers(&[-1; 1000]);
    assert_eq!((lent, array.leaves::<i64>()[0]), (&values[..], 600));
    drop((array, other));
    collect();
    assert_eq!(statistics().live_arrays, 0);
}

#[test]
fn threads_take_hold_of_a_view_without_touching_the_array() {
    let array = integers(&[3; 500]).widened(Kind::Mixed).promoted(2);
    let view = array.view();
    let last = || view.read(|own| (own.clone().promoted(3).leaf(499), own.is_text(1, 0)));
    std::thread::scope(|scope| {
        for thread in [scope.spawn(last), scope.spawn(last)] {
            assert_eq!(thread.join().unwrap(), (array.leaf(499), false));
        }
    });
    assert!(!array.is_shared() && !array.levels()[2].is_shared());
}

#[test]
#[should_panic(expected = "stores")]
fn leaves_are_not_lent_as_another_type_of_their_size() {
    integers(&[1]).widened(Kind::Mixed).leaves::<(u64, u64)>();
}
