//! Arrays from and to the Arrow C data interface. A packed array is Arrow's large list already, so
//! `import` lends what it can, and `export` hands vectors over.

mod export;
mod import;
mod nodes;
mod scan;
mod schema;
mod strings;

pub use export::export;
pub use import::Column;
pub use schema::{Element, Type};

use std::ffi::{c_char, c_void};

#[repr(C)]
pub struct ArrowSchema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *mut *mut Self,
    dictionary: *mut Self,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

#[repr(C)]
pub struct ArrowArray {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *mut *const u8,
    children: *mut *mut Self,
    dictionary: *mut Self,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

/// `struct CarrierArgument` of a library's header.
#[repr(C)]
pub struct Argument {
    schema: *const ArrowSchema,
    chunks: *const ArrowArray,
    chunk_count: i64,
    is_scalar: i64,
}

/// Releases and frees the child of an array or a schema of ours. One that was moved out has no `release`.
///
/// # Safety
/// `child` is null or from `Box::into_raw`, and is not used again.
unsafe fn free_child<T>(child: *mut T, release_of: fn(&T) -> Option<unsafe extern "C" fn(*mut T)>) {
    if child.is_null() {
        return;
    }
    // SAFETY: see above.
    unsafe {
        if let Some(release) = release_of(&*child) {
            release(child);
        }
        drop(Box::from_raw(child));
    }
}

/// The subscripts of a node below some edge vectors, as a host would write them. The first row has the number `first`.
pub fn place<'a>(edges: impl DoubleEndedIterator<Item = &'a [usize]>, mut node: usize, first: usize) -> String {
    let mut path = Vec::new();
    for edges in edges.rev() {
        let parent = edges.partition_point(|&start| start <= node) - 1;
        path.insert(0, node - edges[parent]);
        node = parent;
    }
    path.iter_mut().take(1).for_each(|row| *row += first);
    path.iter().map(|index| format!("[{index}]")).collect()
}
