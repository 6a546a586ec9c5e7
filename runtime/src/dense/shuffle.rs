//! The two kernels that move bytes within a vector register: a table of 256, and the same columns
//! of each short row. AVX-512 permutes 64 bytes at once, and AVX2 shuffles 16.

#[cfg(target_arch = "x86_64")]
use crate::process::cpu;

#[derive(Clone, Copy)]
pub struct ByteTable {
    entries: [i8; 256],
    /// A bit for each sixteen entries of which some are used.
    groups: u16,
}

impl ByteTable {
    /// An index is known by its lowest byte.
    pub fn new(entries: impl Iterator<Item = (i64, i8)>) -> Self {
        let mut table = Self { entries: [0; 256], groups: 0 };
        for (index, entry) in entries.filter(|&(_, entry)| entry != 0) {
            table.entries[usize::from(index as u8)] = entry;
            table.groups |= 1 << (index as u8 / 16);
        }
        table
    }

    pub fn look_up(&self, indices: &[i8], out: &mut [i8]) {
        let done = match () {
            // SAFETY: the processor has the instructions.
            #[cfg(target_arch = "x86_64")]
            () if cpu::has_avx512() => unsafe { x86::look_up_64(self, indices, out) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            () if cpu::has_avx2() => unsafe { x86::look_up_32(self, indices, out) },
            () => 0,
        };
        for (out, &index) in out[done..].iter_mut().zip(&indices[done..]) {
            *out = self.entries[usize::from(index as u8)];
        }
    }
}

/// Some bytes of each row, for as many rows as a register takes.
pub struct RowShuffle {
    places: [u8; 64],
    rows: usize,
    /// The bytes of a row, before and after.
    sizes: [usize; 2],
}

/// In bytes.
fn register() -> usize {
    match () {
        #[cfg(target_arch = "x86_64")]
        () if cpu::has_avx512() => 64,
        #[cfg(target_arch = "x86_64")]
        () if cpu::has_avx2() => 16,
        () => 0,
    }
}

impl RowShuffle {
    pub fn takes(row_bytes: usize) -> bool {
        row_bytes <= register()
    }

    /// `None` if no register takes a row.
    pub fn new(row_bytes: usize, picks: &[usize]) -> Option<Self> {
        let (rows, mut places) = (register() / row_bytes.max(picks.len()), [0; 64]);
        let all = (0..rows).flat_map(|row| picks.iter().map(move |pick| row * row_bytes + pick));
        places.iter_mut().zip(all).for_each(|(place, pick)| *place = pick as u8);
        (rows > 0).then_some(Self { places, rows, sizes: [row_bytes, picks.len()] })
    }

    /// # Safety
    /// So many rows lie at `from`, and fit at `out`. Padding follows both.
    pub unsafe fn apply(&self, from: *const u8, rows: usize, out: *mut u8) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: it exists only where the processor has the instructions.
        unsafe {
            if cpu::has_avx512() { x86::rows_64(self, from, rows, out) } else { x86::rows_16(self, from, rows, out) }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = (from, rows, out, self.places, self.rows, self.sizes);
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{ByteTable, RowShuffle};
    use std::arch::x86_64::*;
    use std::mem::transmute;

    /// Does the whole vectors, and says how many bytes they have.
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    pub fn look_up_64(table: &ByteTable, indices: &[i8], out: &mut [i8]) -> usize {
        // SAFETY: any bytes are vectors, and any vectors are bytes.
        unsafe {
            let [a, b, c, d]: [__m512i; 4] = transmute(table.entries);
            for (out, &indices) in out.as_chunks_mut::<64>().0.iter_mut().zip(indices.as_chunks::<64>().0) {
                let indices: __m512i = transmute(indices);
                let (low, high) = (_mm512_permutex2var_epi8(a, indices, b), _mm512_permutex2var_epi8(c, indices, d));
                *out = transmute::<__m512i, [i8; 64]>(_mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high));
            }
        }
        out.len() / 64 * 64
    }

    /// Likewise.
    #[target_feature(enable = "avx2")]
    pub fn look_up_32(table: &ByteTable, indices: &[i8], out: &mut [i8]) -> usize {
        let whole = out.len() / 32 * 32;
        out[..whole].fill(0);
        for (group, &entries) in table.entries.as_chunks::<16>().0.iter().enumerate() {
            if table.groups >> group & 1 == 0 {
                continue;
            }
            // SAFETY: as in `look_up_64`.
            unsafe {
                let (entries, first) =
                    (transmute::<[[i8; 16]; 2], __m256i>([entries; 2]), _mm256_set1_epi8((16 * group) as i8));
                for (out, &indices) in out.as_chunks_mut::<32>().0.iter_mut().zip(indices.as_chunks::<32>().0) {
                    // An index of another group gets its highest bit set, for which a shuffle gives 0.
                    let own = _mm256_xor_si256(transmute::<[i8; 32], __m256i>(indices), first);
                    let found = _mm256_shuffle_epi8(entries, _mm256_adds_epu8(own, _mm256_set1_epi8(0x70)));
                    *out = transmute::<__m256i, [i8; 32]>(_mm256_or_si256(transmute::<[i8; 32], __m256i>(*out), found));
                }
            }
        }
        whole
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    pub unsafe fn rows_64(shuffle: &RowShuffle, from: *const u8, rows: usize, out: *mut u8) {
        let [before, after] = shuffle.sizes;
        // SAFETY: each vector starts within the rows, and so ends within the padding.
        unsafe {
            let places = _mm512_loadu_si512(shuffle.places.as_ptr().cast());
            for row in (0..rows).step_by(shuffle.rows) {
                let picked = _mm512_permutexvar_epi8(places, _mm512_loadu_si512(from.add(row * before).cast()));
                _mm512_storeu_si512(out.add(row * after).cast(), picked);
            }
        }
    }

    #[target_feature(enable = "avx2")]
    pub unsafe fn rows_16(shuffle: &RowShuffle, from: *const u8, rows: usize, out: *mut u8) {
        let [before, after] = shuffle.sizes;
        // SAFETY: as in `rows_64`.
        unsafe {
            let places = _mm_loadu_si128(shuffle.places.as_ptr().cast());
            for row in (0..rows).step_by(shuffle.rows) {
                let picked = _mm_shuffle_epi8(_mm_loadu_si128(from.add(row * before).cast()), places);
                _mm_storeu_si128(out.add(row * after).cast(), picked);
            }
        }
    }
}
