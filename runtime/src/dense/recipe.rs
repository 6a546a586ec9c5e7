//! [`Recipe`]: a region as the dense tier reads it. The compiler writes one into the executable.

use crate::language::primitive::Primitive;

/// So many leaves repay the making of streams.
pub const LONG: usize = 4096;

/// In the place of an argument that is not there, or of an empty subscript.
pub const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Action {
    /// `left` is its number. If it is known to be a progression, `word` is the step. It has a `right` if fused code
    /// reads its compact form.
    Input,
    /// Constants, in `word`.
    Integer,
    Float,
    Character,
    /// A vector of `right` words, from word `left` of those after the steps. `word` is 1 for text.
    Literal,
    /// The primitive on vectors, or on each row of a matrix.
    Apply,
    /// The primitive on the first axis of a matrix.
    Major,
    /// The primitive in the general tier, on short arguments. `word` is the number of its kernel.
    General,
    /// `word` is 1 for a function in braces, which has no identity.
    Reduce,
    Scan,
    ReduceMajor,
    ScanMajor,
    /// `left F/right`.
    Windows,
    /// `right`, indexed by its own grade, which is the primitive.
    Sort,
    /// `left[right]`.
    Index,
    /// `left[;right]`.
    Columns,
    /// The vector `right` as the next column of the matrix `left`, or as the first.
    Column,
    /// `right` with each leaf from `word` rows down, and `left` columns to the right, or else 0.
    Neighbour,
    /// A vector with one number for each row of the matrix `left`, or with `word` for each column, spread to its shape.
    Spread,
    /// `left∘.F right`, of two vectors.
    Outer,
    /// The next result is `right`. `word` is 1 if later code expects booleans as such.
    Output,
}

/// How much of a value later steps are likely to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u32)]
pub enum Reading {
    Shape,
    Few,
    All,
}

/// `left` and `right` are earlier steps, unless the action says otherwise.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Step {
    pub action: Action,
    pub primitive: Primitive,
    pub left: u32,
    pub right: u32,
    /// How often later steps name it.
    pub uses: u32,
    pub reading: Reading,
    pub word: i64,
}

/// The steps follow it, the inputs first, and then the words of the literals.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub struct Recipe {
    pub inputs: u16,
    pub steps: u16,
    pub words: u16,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Purpose {
    /// It gives only scalars.
    Totals,
    Arrays,
    /// It gives arrays, which may be long even if no input is.
    Generates,
}

impl Recipe {
    /// # Safety
    /// They follow it.
    pub unsafe fn parts<'a>(this: *const Self) -> (&'a [Step], &'a [i64]) {
        // SAFETY: see above.
        unsafe {
            let (Self { steps, words, .. }, first) = (*this, this.add(1).cast::<Step>());
            let literals = first.add(steps.into()).cast();
            (std::slice::from_raw_parts(first, steps.into()), std::slice::from_raw_parts(literals, words.into()))
        }
    }
}
