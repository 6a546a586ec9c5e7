//! An array as an `ArrowArray` of a given type. The entry points are [`export`] and [`export_records`].

use super::schema::{Element, Item, List, Type};
use super::{ArrowArray, RecordType, Trail, strings};
use crate::array::Array;
use crate::array::leaves::{Leaf, with_leaves};
use crate::fail;
use crate::heap::{Buffer, Detached, Plain, Vector};
use crate::kernels::booleans::blocks::{BLOCK, Blocks, with_blocks};
use crate::language::error::{Error, ErrorKind, Result, counted};
use crate::language::scalar::{Kind, Scalar};
use std::ptr;

/// From here on, a float may be an integer that has overflowed and been rounded.
const EXACT: f64 = (1_u64 << 53) as f64;

/// An array with the rank of its type, and for each level from the first, the numbers of its null nodes.
pub struct Nullable {
    pub array: Array,
    pub nulls: Vec<Vec<usize>>,
    pub datatype: Type,
}

pub fn export(whole: Nullable) -> Result<ArrowArray> {
    Ok(nest(levels(whole)?, Vec::new()))
}

/// Each field has the lists that lie above the struct. `nulls` are the numbers of the null records.
pub fn export_records(fields: Vec<Nullable>, nulls: &[usize], datatype: &RecordType) -> Result<ArrowArray> {
    let (depth, mut above, mut children) = (datatype.depth(), Vec::new(), Vec::new());
    for (field, name) in fields.into_iter().zip(datatype.names()) {
        let mut own = levels(field).map_err(|mut error| {
            error.0.facts = error.0.facts.replacen("the result", &format!("the field {name}"), 1);
            error
        })?;
        children.push(nest(own.split_off(depth), Vec::new()));
        above = own;
    }
    above.push(Level::new(children[0].length as usize, nulls, Vec::new()));
    Ok(nest(above, children))
}

/// Each level is the child of the one before it, and the last has these children.
fn nest(levels: Vec<Level>, children: Vec<ArrowArray>) -> ArrowArray {
    levels.into_iter().rev().fold(children, |children, level| vec![Owned::array(level, children)]).remove(0)
}

/// Vectors that nothing else holds are handed over as they are.
fn levels(Nullable { array, nulls, datatype }: Nullable) -> Result<Vec<Level>> {
    let (item, rank) = (datatype.item, array.rank());
    let mut levels = Vec::new();
    for (level, &(list, ..)) in (1..).zip(&datatype.lists) {
        let edges = array.levels()[level].clone();
        let buffers = match list {
            List::Plain => vec![narrow_offsets(&edges, "list")?],
            List::Large => vec![edges],
            List::Fixed(size) => check_lengths(&array, level, size).map(|()| Vec::new())?,
        };
        levels.push((array.count(level), buffers));
    }
    levels.push(if item.element() == Element::Text {
        let (edges, bytes) = strings::export(&array).map_err(|at| misfit(&array, at, item))?;
        (
            array.count(rank - 1),
            vec![if item == Item::String { narrow_offsets(&edges, "string")? } else { edges }, bytes],
        )
    } else {
        (array.leaf_count(), vec![numbers(&array, item).map_err(|at| misfit(&array, at, item))?])
    });
    drop(array);
    let level = |(number, (len, vectors))| Level::new(len, nulls.get(number).map_or(&[], Vec::as_slice), vectors);
    Ok(levels.into_iter().enumerate().map(level).collect())
}

fn validity(len: usize, nulls: &[usize]) -> Buffer<u8> {
    let mut bits = Buffer::filled(len.div_ceil(8), u8::MAX);
    nulls.iter().for_each(|null| bits[null / 8] &= !(1 << (null % 8)));
    bits
}

fn place_in(array: &Array, level: usize, node: usize) -> String {
    let mut trail = Trail::new(0);
    array.levels()[..level].iter().for_each(|edges| trail.push(edges));
    trail.place(node)
}

fn misfit(array: &Array, at: usize, item: Item) -> Error {
    let (leaf, place, name) = (array.leaf(at), place_in(array, array.rank(), at), item.name());
    let advice = match (leaf, item.element()) {
        (Scalar::Int(_), Element::Float) => "; an integer is never rounded, so ask for the type int64, or for its text",
        _ => "",
    };
    Error::new(
        ErrorKind::Domain,
        format!("the result has {leaf} at {place}, counting from 0, which does not fit {name}{advice}"),
    )
}

fn check_lengths(array: &Array, level: usize, size: usize) -> Result<()> {
    let Some(node) = array.edges(level).windows(2).position(|ends| ends[1] - ends[0] != size) else { return Ok(()) };
    let (items, place) = (counted(array.children(level, node).len(), "item"), place_in(array, level, node));
    fail!(Length, "the result has {items} at {place}, counting from 0, which do not fit a list of {size}")
}

fn narrow_offsets(edges: &Vector, name: &str) -> Result<Vector> {
    if edges.slice::<usize>().last() > Some(&(i32::MAX as usize)) {
        fail!(Limit, "the result is too long for the 32-bit offsets of {name}; ask for large_{name}");
    }
    Ok(edges.slice::<usize>().iter().map(|&end| end as u32).collect::<Buffer<u32>>().into_vector())
}

#[inline]
fn integer(leaf: Scalar) -> Option<i64> {
    match leaf {
        Scalar::Int(n) => Some(n),
        Scalar::Float(x) => (x.trunc() == x && x.abs() < EXACT).then_some(x as i64),
        Scalar::Char(_) => None,
    }
}

/// An integer must survive the rounding, and a float may be rounded.
#[inline]
fn float(leaf: Scalar, round: impl Fn(f64) -> f64) -> Option<f64> {
    match leaf {
        Scalar::Int(n) => Some(round(n as f64)).filter(|&x| x as i128 == n.into()),
        Scalar::Float(x) => Some(round(x)).filter(|x| x.is_finite()),
        Scalar::Char(_) => None,
    }
}

/// The leaves as another type, or the first that does not fit.
fn convert<T: Plain>(array: &Array, fit: impl Fn(Scalar) -> Option<T>) -> std::result::Result<Buffer<T>, usize> {
    let (mut out, kind) = (Buffer::with_capacity(array.leaf_count()), array.kind());
    with_leaves!(array, |leaves| {
        for (at, leaf) in leaves.iter().enumerate() {
            out.push(fit(leaf.scalar(kind)).ok_or(at)?);
        }
    });
    Ok(out)
}

fn numbers(array: &Array, item: Item) -> std::result::Result<Vector, usize> {
    // Each signed type is stored as the unsigned one of its width.
    macro_rules! integers {
        ($type:ty, $stored:ty) => {
            convert(array, |leaf| Some(<$type>::try_from(integer(leaf)?).ok()? as $stored))?.into_vector()
        };
    }
    let leaves = &array.levels()[array.rank()];
    Ok(match (item, array.kind()) {
        (Item::I64, Kind::Int) | (Item::F64, Kind::Float) => leaves.clone(),
        (Item::Bool, Kind::Bool) => pack_bits(leaves.slice()),
        (Item::Bool, _) => pack_bits(&convert(array, |leaf| integer(leaf).filter(|n| n & !1 == 0).map(|n| n as u8))?),
        (Item::F64, _) => convert(array, |leaf| float(leaf, |x| x))?.into_vector(),
        (Item::F32, _) => {
            convert(array, |leaf| float(leaf, |x| (x as f32).into()).map(|x| (x as f32).to_bits()))?.into_vector()
        }
        (Item::I8, _) => integers!(i8, u8),
        (Item::I16, _) => integers!(i16, u16),
        (Item::I32, _) => integers!(i32, u32),
        (Item::U8, _) => integers!(u8, u8),
        (Item::U16, _) => integers!(u16, u16),
        (Item::U32, _) => integers!(u32, u32),
        (Item::U64, _) => integers!(u64, u64),
        _ => integers!(i64, i64),
    })
}

fn pack_bits(truths: &[u8]) -> Vector {
    let ((whole, rest), mut last) = (truths.as_chunks(), [0; BLOCK]);
    last[..rest.len()].copy_from_slice(rest);
    let mut words = Buffer::with_capacity(whole.len() + 1);
    with_blocks!(|blocks| for block in whole.iter().chain([&last]) {
        words.push(blocks.pack(block).to_le());
    });
    words.into_vector()
}

/// One array of the result, without its children.
struct Level {
    len: usize,
    null_count: usize,
    validity: Option<Detached>,
    buffers: Vec<Detached>,
}

impl Level {
    fn new(len: usize, nulls: &[usize], vectors: Vec<Vector>) -> Self {
        let validity = (!nulls.is_empty()).then(|| Detached::new(validity(len, nulls)));
        let buffers = vectors.into_iter().map(|vector| Detached::new(Buffer::<u8>::from_vector(vector))).collect();
        Self { len, null_count: nulls.len(), validity, buffers }
    }
}

/// What an array of ours points to.
struct Owned {
    level: Level,
    /// The validity, and then the buffers.
    pointers: Vec<*const u8>,
    children: Vec<*mut ArrowArray>,
}

impl Owned {
    fn array(level: Level, children: Vec<ArrowArray>) -> ArrowArray {
        let validity = level.validity.as_ref().map_or(ptr::null(), Detached::data);
        let pointers = [validity].into_iter().chain(level.buffers.iter().map(Detached::data)).collect();
        let children = children.into_iter().map(|child| Box::into_raw(Box::new(child))).collect();
        let owned = Box::leak(Box::new(Self { level, pointers, children }));
        ArrowArray {
            length: owned.level.len as i64,
            null_count: owned.level.null_count as i64,
            offset: 0,
            n_buffers: owned.pointers.len() as i64,
            n_children: owned.children.len() as i64,
            buffers: owned.pointers.as_mut_ptr(),
            children: owned.children.as_mut_ptr(),
            dictionary: ptr::null_mut(),
            release: Some(Self::release),
            private_data: ptr::from_mut(owned).cast(),
        }
    }

    unsafe extern "C" fn release(array: *mut ArrowArray) {
        // SAFETY: `array` made it, and the consumer releases it once.
        unsafe {
            let owned = Box::from_raw((*array).private_data.cast::<Self>());
            (*array).release = None;
            owned.children.iter().for_each(|&child| super::free_child(child, |child| child.release));
        }
    }
}
