//! The sliding space and its compacting collector (thesis §5.1.6), in time linear in the space:
//! mark from the headers, give each live vector its new address, update the headers, slide.
//!
//! The audit checks that
//! - a vector in the space has exactly as many holders as there are references from headers;
//! - a vector outside it has at least that many;
//! - each level's offsets ascend and cover the level below, or lie within it when sliced;
//! - a mixed array has a mark for every node.

use super::blocks::{self, Block, PADDING};
use super::{Form, Head, Header, Vector};
use crate::language::scalar::Kind;
use std::ptr::{self, NonNull};

const SMALLEST: usize = 256 << 10;
/// Of a longer edge vector the audit checks only the two ends, so that it stays usable.
const AUDITED_OFFSETS: usize = 4096;

pub struct Space {
    start: *mut u8,
    pub(super) used: usize,
    size: usize,
    pub collections: u64,
}

fn footprint(bytes: usize) -> usize {
    size_of::<Head>() + bytes.next_multiple_of(Head::ALIGNMENT)
}

fn reserve(size: usize) -> *mut u8 {
    blocks::take(size + PADDING)
}

impl Space {
    pub const fn new() -> Self {
        Self { start: ptr::null_mut(), used: 0, size: 0, collections: 0 }
    }

    #[inline]
    pub fn is_crowded(&self) -> bool {
        self.used > self.size / 4 * 3
    }

    /// Room for a head and its data. Between safepoints the space cannot grow, so there may be none.
    #[inline]
    pub fn allocate(&mut self, bytes: usize) -> Option<NonNull<Head>> {
        if self.size == 0 {
            (self.start, self.size) = (reserve(SMALLEST), SMALLEST);
        }
        let at = self.used;
        if footprint(bytes) > self.size - at {
            return None;
        }
        self.used += footprint(bytes);
        NonNull::new(self.start.wrapping_add(at).cast())
    }

    /// Visits each vector in the space, in order. `visit` may move it downwards.
    unsafe fn sweep(&self, mut visit: impl FnMut(*mut Head, usize)) {
        let mut at = 0;
        while at < self.used {
            // SAFETY: vectors lie end to end in the used part, each after its head.
            let (head, size) = unsafe {
                let head = self.start.add(at).cast::<Head>();
                (head, footprint((*head).bytes))
            };
            visit(head, size);
            at += size;
        }
    }

    /// # Safety
    /// `roots` are all the live headers, and nothing else points into the space.
    #[inline(never)]
    pub unsafe fn collect(&mut self, roots: &[*mut Header], audit: bool) {
        self.collections += 1;
        // SAFETY: every pointer below is a root's vector or a head found by `sweep`. Vectors move
        // in ascending order, so none is overwritten before it has moved.
        unsafe {
            let mut live = 0;
            each_reference(roots, |vector| {
                let head = vector.0.as_mut();
                if head.block == 0 {
                    live += if head.forward == 0 { footprint(head.bytes) } else { 0 };
                    head.forward += 1;
                }
            });
            if audit {
                self.sweep(|head, _| assert!((*head).holders == (*head).forward, "heap audit: a vector's holders"));
            }

            // A collection costs in proportion to the live data and the roots, so the free room does too.
            let wanted = (3 * live + 64 * roots.len()).max(SMALLEST);
            let resize = wanted > self.size || wanted < self.size / 8;
            let (start, size) = if resize { (reserve(2 * wanted), 2 * wanted) } else { (self.start, self.size) };

            let mut next = start;
            self.sweep(|head, size| {
                if (*head).forward > 0 {
                    (*head).forward = next.expose_provenance();
                    next = next.add(size);
                }
            });
            each_reference(roots, |vector| {
                if vector.head().block == 0 {
                    vector.0 = NonNull::new_unchecked(ptr::with_exposed_provenance_mut(vector.head().forward));
                }
            });
            self.sweep(|head, size| {
                let to = (*head).forward;
                (*head).forward = 0;
                if to > 0 {
                    ptr::copy(head.cast::<u8>(), ptr::with_exposed_provenance_mut(to), size);
                }
            });

            if resize && self.size > 0 {
                blocks::give_back(Block { start: self.start, size: self.size + PADDING });
            } else if audit && !resize {
                start.add(live).write_bytes(0xA5, self.used - live);
            }
            (self.start, self.size, self.used) = (start, size, live);
            if audit {
                audit_arrays(roots);
            }
        }
    }
}

pub unsafe fn each_reference(roots: &[*mut Header], mut visit: impl FnMut(&mut Vector)) {
    for &root in roots {
        // SAFETY: roots are live, and nothing borrows their vectors at a safepoint.
        let (levels, header) = unsafe { (&mut *Header::levels(root), &mut *root) };
        let compact = header.compact.iter_mut().flat_map(|compact| compact.vectors());
        levels.iter_mut().chain(&mut header.ends).chain(&mut header.marks).chain(compact).for_each(&mut visit);
    }
}

unsafe fn audit_arrays(roots: &[*mut Header]) {
    // SAFETY: the caller's roots are live, and the counts are put back.
    unsafe {
        each_reference(roots, |vector| {
            let head = vector.0.as_mut();
            head.holders = { head.holders }.checked_sub(1).expect("heap audit: a vector has too few holders");
        });
        each_reference(roots, |vector| vector.0.as_mut().holders += 1);
        roots.iter().for_each(|&root| audit_array(&*root, &*Header::levels(root)));
    }
}

fn audit_array(header: &Header, levels: &[Vector]) {
    if let Some(compact) = &header.compact {
        assert_eq!(compact.leaves.bytes(), compact.width.bytes(compact.count), "heap audit: compact leaves");
    }
    if header.stamp.form == Form::Compact {
        return assert!(header.compact.is_some(), "heap audit: an array has a form");
    }
    let (leaves, edges) = levels.split_last().expect("an array has leaves");
    let mut counts: Vec<usize> = edges.iter().map(|edge| edge.slice::<usize>().len() - 1).collect();
    counts.push(leaves.bytes() / header.stamp.kind.width());
    assert!(header.holders > 0 && counts[0] == 1, "heap audit: an array has one root and a holder");
    assert!(header.stamp.implicit <= header.stamp.rank, "heap audit: implicit datum rank");
    assert_eq!(header.ends.is_some(), header.stamp.form == Form::Sliced, "heap audit: form");
    for (level, edge) in edges.iter().enumerate() {
        let (offsets, below) = (edge.slice::<usize>(), counts[level + 1]);
        assert_eq!(offsets.last(), Some(&below), "heap audit: offsets end at the level below");
        if let (1, Some(ends)) = (level, &header.ends) {
            assert_eq!(ends.slice::<usize>().len(), counts[1], "heap audit: an end for each row");
            let mut rows = offsets.iter().zip(ends.slice::<usize>()).take(AUDITED_OFFSETS);
            assert!(rows.all(|(start, end)| start <= end && *end <= below), "heap audit: sliced rows");
        } else {
            let ascend = offsets.len() > AUDITED_OFFSETS || offsets.is_sorted();
            assert!(offsets[0] == 0 && ascend, "heap audit: offsets ascend from 0");
        }
    }
    let marked: Vec<usize> = header.marks.iter().map(Vector::bytes).collect();
    let nodes = if header.stamp.kind == Kind::Mixed { &counts[..edges.len()] } else { &[] };
    assert_eq!(marked, nodes, "heap audit: marks");
}
