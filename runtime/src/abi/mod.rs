//! What generated code sees of the runtime: the constant records that it passes, and the list of
//! [`Entry`] points. `general` has those of the general tier; `stream`, `slices`, `rows`, `items`, `cells` and
//! `chunks` those of streamed loops; `dense` those of the dense tier; `start` that of an executable; and `library` those of a library.
//!
//! # Safety
//! Only generated code calls the entry points. Their pointers are to live slots and to records
//! that the compiler built from the types here. An entry point that can fail returns 0 or
//! [`FAILED`], and never unwinds.
#![allow(clippy::missing_safety_doc)]

mod cells;
mod chunks;
mod dense;
mod exported;
mod fields;
mod general;
mod image;
mod items;
mod library;
mod results;
mod rows;
mod slices;
mod stack;
mod start;
mod stream;

// What the compiler needs of the rooms below.
pub use crate::array::selection::{LEAST_SHARED, LONG_ROW};
pub use crate::arrow::{Element, ItemPairing, PairedFields, Parallels};
pub use crate::dense::recipe;
pub use crate::general::{Code, FAILED, TAIL_CALL, kernel, kernel_symbol};
pub use crate::heap::{Bounds, Compact, Form as Layout, Head, Header, OVERHEAD, PADDING, Stamp, Width};
pub use crate::kernels::structure::compress::Test;
pub use crate::language::error::Site;
pub use crate::process::cpu::AVX512;
pub use crate::process::halt::REQUESTS as HALT_REQUESTS;
pub use crate::process::profile::Row as ProfileRow;

pub use cells::{CELL_FAILED, CELL_IS_WIDER, CellCall, Layout as CellLayout};
pub use exported::{Call, Export, Variant, Version};
pub use fields::{Elements, Fields, ResultField};
pub use image::{Image, note_give_up, prepare};
pub use items::Stored;
pub use slices::LONGEST_NUMERAL;
pub use stack::{Floor, Stack};
pub use stream::Sink;

use crate::general::{PENDING, TAIL, take_pending};
use crate::heap::{self, Exhausted};
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::ranks::Signature;
use crate::language::settings::Setting;
use crate::process::halt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// From `Entry::BranchIf`: the branch is taken.
pub const TAKEN: u64 = 2;
/// From `Entry::Branch`: the line of an empty branch.
pub const FALL_THROUGH: i64 = -1;

/// The global slot that holds the lowest address that a frame may have.
pub const STACK_LIMIT_SLOT: usize = Setting::ALL.len();
/// The global slot whose word is the number of the profile's current mark.
pub const MARK_SLOT: usize = STACK_LIMIT_SLOT + 1;
/// Holds the processor's level: 0 for the baseline, and [`AVX512`] or else some other for AVX2.
pub const CPU_SLOT: usize = MARK_SLOT + 1;
/// The slots from here on are the compiler's.
pub const FIRST_FREE_SLOT: usize = CPU_SLOT + 1;

/// A record that the compiler copies into the executable.
///
/// # Safety
/// It is `#[repr(C)]`, with no padding and no pointer.
pub unsafe trait Record: Sized {
    fn bytes(&self) -> &[u8] {
        // SAFETY: with no padding, every byte is initialised.
        unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), size_of::<Self>()) }
    }
}

/// `F{datum}`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Operand {
    /// A row of the table of primitives, or [`Operand::DEFINED`].
    pub primitive: u32,
    pub datum: u32,
    /// A [`Reach`](crate::language::ranks::Reach): 0, 1 or 2 for its variant, and then its ranks.
    pub reach: [i32; 3],
    /// The rest describes compiled code.
    pub signature: Signature,
    /// As `primitive`, for a function that only applies a scalar one to its arguments.
    pub wraps: u32,
    /// The axes and the implicit axes of its result over no cells.
    pub least_rank: [u16; 2],
    pub has_result: u16,
    pub gives_text: u16,
}

impl Operand {
    pub const DEFINED: u32 = u32::MAX;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Form {
    Monadic,
    Dyadic,
    Outer,
    Reduce,
    Scan,
    Inner,
    ReduceMajor,
    ScanMajor,
}

/// One application. Its transpose vector follows it, as `i32`s.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Application {
    pub site: Site,
    pub form: Form,
    /// The function; of an inner product, the left and the right one.
    pub operands: [Operand; 2],
    /// Whether the left and the right argument are at their last use, and are released.
    pub last_use: [u16; 2],
    pub transposed_axes: u32,
}

/// The lengths of the texts that follow it: the files, the source, the functions' names, one to a
/// line, the table of the profile, and that of origins. A file is the byte of the source at
/// which it starts, a blank, its path and a NUL.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Program {
    pub lengths: [u32; 5],
    pub global_slots: u32,
}

// SAFETY: all their fields are 32-bit, or 16-bit in pairs.
unsafe impl Record for Site {}
// SAFETY: as above.
unsafe impl Record for Application {}
// SAFETY: as above.
unsafe impl Record for Program {}
// SAFETY: its fields are 16-bit, and four.
unsafe impl Record for recipe::Recipe {}
// SAFETY: six fields of 32 bits come before its word.
unsafe impl Record for recipe::Step {}

/// An error that generated code finds by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Fault {
    UnsetName,
    NoResult,
    TooDeep,
    IntoStructure,
    Stop,
    /// There is a request to [`halt`].
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Printing {
    /// The value of a statement that is no assignment.
    Statement,
    ToStderr,
    ToStdout,
}

/// Runs work that may run out of memory.
#[inline(always)]
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| match payload.downcast::<Exhausted>() {
        Ok(exhausted) if exhausted.bytes == usize::MAX => {
            Err(Error::new(ErrorKind::WsFull, "no memory can hold the result".into()))
        }
        Ok(exhausted) => {
            Err(Error::new(ErrorKind::WsFull, format!("there is no room for {} more bytes", exhausted.bytes)))
        }
        Err(_) => Err(halt::note_bug()),
    })
}

/// A safepoint, then work whose error becomes the pending one.
#[inline(always)]
unsafe fn attempt(site: &Site, work: impl FnOnce() -> Result<()>) -> u64 {
    let outcome = guarded(|| {
        halt::check()?;
        // SAFETY: generated code holds only values across a call of the general tier.
        unsafe { heap::safepoint() };
        work()
    });
    outcome.map_or_else(|error| raise(site, error), |()| 0)
}

#[cold]
fn raise(site: &Site, mut error: Error) -> u64 {
    error.0.trace.push(*site);
    PENDING.set(Some(error));
    FAILED
}

/// The machine type of a parameter or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Int,
    Float,
}

trait Passed {
    const WORD: Option<Word> = Some(Word::Int);
}
impl Passed for u64 {}
impl Passed for i64 {}
impl Passed for usize {}
impl Passed for Fault {}
impl Passed for Printing {}
impl Passed for Setting {}
impl Passed for Option<exported::Lookup> {}
impl Passed for heap::Stamp {}
impl Passed for Option<Code> {}
impl Passed for Option<chunks::Chunk> {}
impl<T> Passed for *mut T {}
impl<T> Passed for *const T {}
impl Passed for f64 {
    const WORD: Option<Word> = Some(Word::Float);
}
impl Passed for () {
    const WORD: Option<Word> = None;
}

/// Reads an entry point's machine signature off its Rust type.
trait Callable {
    fn words(self) -> (Vec<Word>, Option<Word>);
}

macro_rules! callable {
    ($($parameter:ident)*) => {
        impl<$($parameter: Passed,)* R: Passed> Callable for unsafe extern "C" fn($($parameter),*) -> R {
            fn words(self) -> (Vec<Word>, Option<Word>) {
                let parameters: &[Option<Word>] = &[$($parameter::WORD),*];
                (parameters.iter().flatten().copied().collect(), R::WORD)
            }
        }
    };
}
callable!();
callable!(A);
callable!(A B);
callable!(A B C);
callable!(A B C D);
callable!(A B C D E);
callable!(A B C D E F);
callable!(A B C D E F G);

macro_rules! entries {
    ($($entry:ident = $module:ident::$function:ident($($parameter:tt)*);)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Entry { $($entry),* }

        impl Entry {
            pub const ALL: &[Self] = &[$(Self::$entry),*];

            /// Where it is in this process.
            pub fn address(self) -> *const u8 {
                match self { $(Self::$entry => $module::$function as *const u8),* }
            }

            pub fn symbol(self) -> &'static str {
                match self { $(Self::$entry => stringify!($function)),* }
            }

            /// The parameters and the result.
            pub fn words(self) -> (Vec<Word>, Option<Word>) {
                match self { $(Self::$entry => ($module::$function as unsafe extern "C" fn($($parameter)*) -> _).words()),* }
            }
        }
    };
}

entries! {
    Start = start::carrier_start(_, _, _, _, _);
    Call = library::carrier_call(_, _, _, _, _);
    LastError = library::carrier_last_error();
    Apply = general::carrier_apply(_, _, _, _, _);
    ApplyFold = general::carrier_apply_fold(_, _, _, _, _);
    ApplyInner = general::carrier_apply_inner(_, _, _, _, _, _);
    ApplyToCells = cells::carrier_apply_to_cells(_, _, _, _, _);
    FoldCells = cells::carrier_fold_cells(_, _, _, _, _);
    InnerOfCells = cells::carrier_inner_of_cells(_, _, _, _, _, _);
    Append = general::carrier_append(_, _, _);
    ChangeAnEnd = general::carrier_change_an_end(_, _, _, _);
    Index = general::carrier_index(_, _, _, _, _);
    Amend = general::carrier_amend(_, _, _, _, _);
    Modify = general::carrier_modify(_, _, _, _, _, _);
    Scatter = general::carrier_scatter(_, _, _, _);
    Strand = general::carrier_strand(_, _, _, _);
    TailCall = general::carrier_tail_call(_, _, _);
    Catch = general::carrier_catch();
    Literal = general::carrier_literal(_, _, _, _, _);
    Niladic = general::carrier_niladic(_, _, _, _);
    Print = general::carrier_print(_, _, _);
    Branch = general::carrier_branch(_, _, _);
    BranchIf = general::carrier_branch_if(_, _, _, _);
    Set = general::carrier_set(_, _, _);
    CheckResult = general::carrier_check_result(_, _, _);
    Raise = general::carrier_raise(_, _);
    Resume = general::carrier_resume(_, _, _);
    Release = general::carrier_release(_, _);
    Move = general::carrier_move(_, _);
    Admit = stream::carrier_admit(_, _, _, _);
    AdmitCompact = stream::carrier_admit_compact(_, _, _, _, _);
    Dense = dense::carrier_dense(_, _, _);
    IsDense = dense::carrier_is_dense(_);
    GiveUp = stream::carrier_give_up(_);
    Grow = stream::carrier_grow(_, _, _, _, _);
    Cycle = stream::carrier_cycle(_, _, _, _);
    Seal = stream::carrier_seal(_, _);
    Deliver = stream::carrier_deliver(_, _, _, _);
    Pass = stream::carrier_pass(_, _, _, _);
    Own = stream::carrier_own(_);
    Scratch = stream::carrier_scratch(_, _, _);
    StackFloor = stream::carrier_stack_floor(_);
    ForgetHaystacks = stream::carrier_forget_haystacks();
    Assemble = stream::carrier_assemble(_, _, _, _, _);
    AssembleCompact = stream::carrier_assemble_compact(_, _, _);
    Share = stream::carrier_share(_, _, _, _, _);
    Finish = stream::carrier_finish(_, _, _);
    Differ = stream::carrier_differ(_, _, _);
    InChunks = chunks::carrier_in_chunks(_, _, _, _, _, _, _);
    Grade = slices::carrier_grade(_, _, _, _, _);
    Sort = slices::carrier_sort(_, _, _, _, _);
    Firsts = slices::carrier_firsts(_, _, _, _);
    Distinct = slices::carrier_distinct(_, _, _, _);
    Search = slices::carrier_search(_, _, _, _, _, _, _);
    Position = slices::carrier_position(_, _, _, _);
    Numeral = slices::carrier_numeral(_, _, _);
    SearchItems = items::carrier_search_items(_, _, _, _, _);
    GradeItems = items::carrier_grade_items(_, _, _);
    Letters = items::carrier_letters(_, _, _, _);
    Recase = items::carrier_recase(_, _, _, _, _);
    CountRelated = slices::carrier_count_related(_, _, _, _, _, _, _);
    ReduceBooleans = rows::carrier_reduce_booleans(_, _, _);
    ScanBooleans = rows::carrier_scan_booleans(_, _, _, _);
    Windows = rows::carrier_windows(_, _, _, _, _, _);
    GradeEnd = rows::carrier_grade_end(_, _, _, _, _, _);
    Find = rows::carrier_find(_, _, _, _, _, _);
    Contains = rows::carrier_contains(_, _, _, _, _);
    Intervals = rows::carrier_intervals(_, _, _, _, _, _, _);
    Transpose = rows::carrier_transpose(_, _);
    Expand = rows::carrier_expand(_, _, _, _, _, _);
    Classify = rows::carrier_classify(_, _, _, _);
    Group = rows::carrier_group(_, _, _);
    Prefetch = slices::carrier_prefetch(_, _, _, _, _, _, _);
    RunEnds = slices::carrier_run_ends(_, _, _, _);
    Compress = slices::carrier_compress(_, _, _, _, _, _);
    Join = slices::carrier_join(_, _, _, _, _, _, _);
    CountOnes = slices::carrier_count_ones(_, _, _);
    Where = slices::carrier_where(_, _, _, _, _);
    Monadic = slices::carrier_monadic(_, _);
    Dyadic = slices::carrier_dyadic(_, _, _);
    Exact = slices::carrier_exact(_, _, _);
}
