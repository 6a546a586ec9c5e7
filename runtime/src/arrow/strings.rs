//! Arrow's strings, which are UTF-8, to and from rows of characters. ASCII is the same in both.

use super::nodes::{Fault, Nodes, OUT_OF_BOUNDS, Read, UNORDERED};
use super::schema::Item;
use crate::array::Array;
use crate::heap::{Buffer, Loans, Plain, Vector};
use crate::language::scalar::{Kind, Scalar, to_char};

/// A view holds a string of up to this many bytes itself.
const INLINE: usize = 12;

/// The kind, the edge vector and the leaves.
pub fn import(strings: Nodes, item: Item, loans: &mut Loans) -> Read<(Kind, Vector, Vector)> {
    let (edges, bytes) = if item == Item::StringView {
        let (mut edges, mut bytes) = (Buffer::from_slice(&[0]), Buffer::new());
        copy_views(strings, 0..strings.len, &mut edges, &mut bytes)?;
        (edges.into_vector(), bytes.into_vector())
    } else {
        let (edges, span) = strings.offsets(item == Item::LargeString, loans)?;
        let after = strings.end(item == Item::LargeString, true)?.saturating_sub(span.end);
        // SAFETY: see `Column::import`.
        (edges, unsafe { loans.lend(strings.bytes(2, span)?, after) })
    };
    characters(edges, bytes)
}

/// Adds the UTF-8 of the strings that are picked, and the end of each.
pub fn copy(strings: Nodes, item: Item, edges: &mut Buffer<usize>, bytes: &mut Buffer<u8>) -> Read<()> {
    let picks = strings.picks.unwrap_or_default().iter().copied();
    if item == Item::StringView {
        return copy_views(strings, picks, edges, bytes);
    }
    let is_large = item == Item::LargeString;
    let (span, all) = (strings.spans(is_large)?, strings.bytes(2, 0..strings.end(is_large, true)?)?);
    for node in picks {
        bytes.extend_from_slice(all.get(span(node).ok_or(UNORDERED)?).ok_or(OUT_OF_BOUNDS)?);
        edges.push(bytes.len());
    }
    Ok(())
}

/// The kind, the edge vector and the leaves, from rows of UTF-8.
pub fn characters(edges: Vector, bytes: Vector) -> Read<(Kind, Vector, Vector)> {
    let (offsets, text) = (edges.slice::<usize>(), bytes.slice::<u8>());
    if text.is_ascii() {
        return Ok((Kind::Narrow, edges, bytes));
    }
    // These are the first bytes of the characters below 256.
    if text.iter().all(|&byte| byte < 0xC4) {
        decode(offsets, text, |c| c as u8).map(|(edges, leaves)| (Kind::Narrow, edges, leaves))
    } else {
        decode(offsets, text, u32::from).map(|(edges, leaves)| (Kind::Wide, edges, leaves))
    }
}

fn copy_views(
    strings: Nodes,
    nodes: impl ExactSizeIterator<Item = usize>,
    edges: &mut Buffer<usize>,
    bytes: &mut Buffer<u8>,
) -> Read<()> {
    let (views, buffers) = (strings.items::<[u8; 16]>()?, strings.buffer_count().saturating_sub(3));
    let sizes = strings.buffer::<i64>(2 + buffers, 0..buffers)?;
    edges.reserve(nodes.len());
    for view in nodes.map(|node| views[node].get()) {
        let [len, _, buffer, start] = [0, 1, 2, 3].map(|word| u32::from_ne_bytes(view.as_chunks().0[word]) as usize);
        if len <= INLINE {
            // A copy of a fixed size needs no call.
            bytes.extend_from_slice(&view[4..]);
            bytes.resize(bytes.len() - (INLINE - len), 0);
        } else if sizes.get(buffer).is_some_and(|size| (start + len) as i64 <= size.get()) {
            bytes.extend_from_slice(strings.bytes(2 + buffer, start..start + len)?);
        } else {
            return Err(Fault::Malformed("a view is out of bounds"));
        }
        edges.push(bytes.len());
    }
    Ok(())
}

fn decode<T: Plain>(offsets: &[usize], text: &[u8], store: impl Fn(char) -> T) -> Read<(Vector, Vector)> {
    let (mut edges, mut leaves) = (Buffer::from_slice(&[0]), Buffer::with_capacity(text.len()));
    for (row, ends) in offsets.windows(2).enumerate() {
        let string =
            str::from_utf8(&text[ends[0]..ends[1]]).map_err(|_| Fault::At(row, "a string that is not UTF-8"))?;
        string.chars().for_each(|c| leaves.push(store(c)));
        edges.push(leaves.len());
    }
    Ok((edges.into_vector(), leaves.into_vector()))
}

/// The last axis as offsets and UTF-8, or the first leaf that is no character.
pub fn export(array: &Array) -> Result<(Vector, Vector), usize> {
    let [.., edges, leaves] = array.levels() else { unreachable!("an array has edges and leaves") };
    if array.kind() == Kind::Narrow && array.leaves::<u8>().is_ascii() {
        return Ok((edges.clone(), leaves.clone()));
    }
    let (mut offsets, mut bytes) = (Buffer::from_slice(&[0]), Buffer::with_capacity(array.leaf_count()));
    for ends in edges.slice::<usize>().windows(2) {
        for at in ends[0]..ends[1] {
            let Scalar::Char(code) = array.leaf(at) else { return Err(at) };
            to_char(code).encode_utf8(&mut [0; 4]).bytes().for_each(|byte| bytes.push(byte));
        }
        offsets.push(bytes.len());
    }
    Ok((offsets.into_vector(), bytes.into_vector()))
}
