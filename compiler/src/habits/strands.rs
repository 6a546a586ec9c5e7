//! Strands of unlike ranks that are unpacked, as a function's several results are. The entry
//! point is [`habits`].
//!
//! A strand is one array, so its lower items gain axes, which their names then keep.

use super::node::{Known, Node};
use super::trace::{Trace, follow};
use super::{Habit, unanimous};
use crate::flow::{Form, Op};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;

#[derive(Clone, Copy, Default, PartialEq)]
enum Strand {
    /// No value so far.
    #[default]
    Unset,
    /// The strand at this place, with a bit for each item that gains an axis.
    Uneven(Span, u64),
    Other,
}

impl Trace for Strand {
    const HOLDS_OF_CELLS: bool = false;

    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unset, strand) | (strand, Self::Unset) => strand,
            (Self::Uneven(a, raised), Self::Uneven(b, same)) if raised == same => {
                if (a.start, a.end) <= (b.start, b.end) { self } else { other }
            }
            _ => Self::Other,
        }
    }

    fn is_notable(self) -> bool {
        matches!(self, Self::Uneven(..))
    }
}

pub fn habits(known: Known) -> Vec<Habit> {
    if !known.nodes().any(unpacks) {
        return Vec::new();
    }
    let origins = unanimous(known, origin);
    if origins.is_empty() {
        return Vec::new();
    }
    let rule = |node: Node, _: &[Strand], given: Option<Strand>| {
        let made = origins.get(&node.mark()).filter(|_| matches!(node.op(), Op::Strand(_)));
        given.or(made.copied()).unwrap_or(Strand::Other)
    };
    let strands = follow(known, &rule);
    known.nodes().filter(|node| node.runs()).filter_map(|node| misuse(node, &strands[&node.instance])).collect()
}

fn unpacks(node: Node) -> bool {
    matches!(node.op(), Op::Apply { form: Form::Plain(f), .. } if f.primitive() == Some(Primitive::Unpack))
}

/// A character that becomes a word of one letter was meant as one.
fn origin(node: Node) -> Option<Strand> {
    let Op::Strand(items) = node.op() else { return None };
    let (items, highest) = (items.iter().map(|&id| node.other(id)), node.rank()?.checked_sub(1)?);
    let is_raised = |item: Node| item.rank().is_some_and(|rank| rank < highest) && !(highest == 1 && item.is_text());
    let raised = items.zip(0..u64::BITS).fold(0, |bits, (item, place)| bits | u64::from(is_raised(item)) << place);
    (raised != 0).then(|| Strand::Uneven(node.span(), raised))
}

fn misuse(node: Node, strands: &[Strand]) -> Option<Habit> {
    let &Op::Apply { right, .. } = node.op() else { return None };
    let (true, Strand::Uneven(span, raised)) = (unpacks(node), strands[right]) else { return None };
    let is_cell = |cell: &Node| matches!(cell.op(), Op::Index { array, .. } if *array == node.id);
    let mut cells = node.following().filter(is_cell).zip(0..u64::BITS).filter(|(_, place)| raised >> place & 1 == 1);
    let name = cells.find_map(|(cell, _)| unmended_name(cell))?;
    let line = node.known.source.line(node.mark());
    let advice = format!(
        "the items of a strand all get its highest rank, so {name} gains an axis where this is unpacked, on line {line}; make a record of the items, as in (a:X ⋄ b:Y), or after that line write {name}←⊃{name} for a scalar, or {name}←,{name} for a vector"
    );
    Some(Habit { span, advice, used: node.mark() })
}

/// The name that a cell is given to, if its next use does not take an axis away.
fn unmended_name<'a>(cell: Node<'a>) -> Option<&'a str> {
    let &Op::Store(variable, _) = cell.user()?.op() else { return None };
    let next = cell.following().find(|node| *node.op() == Op::Load(variable))?;
    (!next.loses_an_axis()).then(|| cell.known.program.name(variable))
}
