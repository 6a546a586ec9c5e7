//! Arrays from and to the Arrow C data interface. A packed array is Arrow's large list already, so
//! `import` lends what it can, and `export` hands vectors over.
//!
//! - `schema` and `records` have the types of results, and `layout`, `leaves` and `decimals` those of arguments.
//! - `nodes` and `strings` read the items of one array, and `scan` checks them.
//! - `gather` reads what cannot be lent, and leaves the nulls on a `trail`. `parallel` finds
//!   their places in other lists.

mod decimals;
mod export;
mod gather;
mod import;
mod layout;
mod leaves;
mod nodes;
mod parallel;
mod records;
mod scan;
mod schema;
mod strings;
mod trail;

pub use export::{Nullable, export, export_records};
pub use import::{Column, Rows, Shared};
pub use parallel::{ItemPairing, PairedFields, Parallels};
pub use records::{RecordType, Wanted};
pub use schema::{Element, Type};
pub use trail::Trail;

use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_void};

/// A reference to one is a promise that it keeps to the interface, unless it is released.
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

impl ArrowSchema {
    fn is_valid(&self) -> bool {
        self.release.is_some() && !self.format.is_null()
    }

    fn text(&self, text: *const c_char) -> &CStr {
        // SAFETY: the texts of a schema that is not released are C strings.
        if self.is_valid() && !text.is_null() { unsafe { CStr::from_ptr(text) } } else { c"" }
    }

    fn format(&self) -> Cow<'_, str> {
        self.text(self.format).to_string_lossy()
    }

    fn name(&self) -> &CStr {
        self.text(self.name)
    }

    fn child(&self, number: usize) -> Option<&Self> {
        let has_it = self.is_valid() && (number as i64) < self.n_children && !self.children.is_null();
        // SAFETY: it has as many as it says.
        if has_it { unsafe { (*self.children.add(number)).as_ref() } } else { None }
    }

    fn dictionary(&self) -> Option<&Self> {
        // SAFETY: it is null, or a schema.
        if self.is_valid() { unsafe { self.dictionary.as_ref() } } else { None }
    }

    /// The name of its extension type, unless that means just what its storage does.
    fn extension(&self) -> Option<Cow<'_, str>> {
        self.metadata("ARROW:extension:name").filter(|name| !matches!(&**name, "" | "arrow.json" | "awkward"))
    }

    /// The metadata are a count of pairs, and then each key and value after its length.
    fn metadata(&self, key: &str) -> Option<Cow<'_, str>> {
        let mut next = Some(self.metadata.cast::<u8>()).filter(|start| self.is_valid() && !start.is_null())?;
        // SAFETY: the producer vouches for the count and the lengths.
        unsafe {
            let count = next.cast::<i32>().read_unaligned();
            next = next.add(size_of::<i32>());
            let mut text = || {
                let length = usize::try_from(next.cast::<i32>().read_unaligned()).ok()?;
                let bytes = std::slice::from_raw_parts(next.add(size_of::<i32>()), length);
                next = bytes.as_ptr_range().end;
                Some(String::from_utf8_lossy(bytes))
            };
            (0..count).map_while(|_| Some((text()?, text()?))).find(|(own, _)| own == key).map(|(_, value)| value)
        }
    }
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

/// Releases and frees a child of an array or a schema of ours. One that was moved out has no `release`.
///
/// # Safety
/// `child` is from `Box::into_raw`, and is not used again.
unsafe fn free_child<T>(child: *mut T, release_of: fn(&T) -> Option<unsafe extern "C" fn(*mut T)>) {
    // SAFETY: see above.
    unsafe {
        if let Some(release) = release_of(&*child) {
            release(child);
        }
        drop(Box::from_raw(child));
    }
}
