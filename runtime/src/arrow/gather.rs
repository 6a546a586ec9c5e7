//! Reads columns node by node, where they cannot be lent as they lie: with nulls, dictionaries or
//! permuted tensors. It also finds the place of any fault. The entry point is [`gather`].
//!
//! A [`Cursor`] holds the nodes of one level of one column. All go down the carrier together, and
//! a node that is null in any is left out of all. The fields of a record go on together as far
//! as their struct, and from there on lose the same places of parallel lists. Nothing below a null is read, as it may hold anything.

use super::import::{Column, Nulls, Rows, Shared};
use super::layout::{Layer, Layout};
use super::leaves::Leaf;
use super::nodes::{Fault, Nodes, OUT_OF_BOUNDS, Read, UNORDERED};
use super::parallel::{ItemPairing, Lists};
use super::schema::{Element, Item, List};
use super::trail::Trail;
use super::{ArrowArray, strings};
use crate::array::Array;
use crate::fail;
use crate::heap::{Buffer, Loans, Vector};
use crate::language::error::{Error, ErrorKind, Result, counted};
use crate::language::scalar::Kind;
use std::ops::Range;
use std::ptr;

/// In place of a node's number. The second is a null in a record that is not null itself.
const NULL: usize = usize::MAX;
const NULL_FIELD: usize = usize::MAX - 1;

const IN_DOUBT: &str = "; the other argument has a list as long with no null there, and the compiler cannot tell \
    whether the function pairs their items, so fill the nulls in, or leave them out before the call";

fn in_doubt_beside(field: &Layout) -> String {
    format!(
        "; {} is or has a list as long that does not lose that place, and the compiler cannot tell \
         whether the function pairs their items, so fill the nulls in, or leave them out before the call",
        field.what
    )
}

/// Some items of one array, by their numbers.
struct Part<'a> {
    array: &'a ArrowArray,
    nodes: Buffer<usize>,
}

struct Cursor<'a> {
    column: &'a Column<'a>,
    layout: &'a Layout,
    /// Those still below.
    layers: &'a [Layer],
    parts: Vec<Part<'a>>,
    /// The parts are the rows, and it stands above them.
    is_at_root: bool,
    is_in_record: bool,
    /// How many axes of a tensor it has gone down. Its nodes are then the first items of blocks.
    axis: usize,
    /// Once it is inside strings.
    characters: Option<(Kind, Vector)>,
    /// Those of the base arguments, so far.
    edges: Vec<Vector>,
}

impl<'a> Part<'a> {
    /// All of its array, if it has any nodes there.
    fn whole(&self) -> Read<Option<Nodes<'a>>> {
        let length = if self.nodes.iter().any(|&node| node < NULL_FIELD) { self.array.length } else { 0 };
        Nodes::new(self.array, 0..length.max(0) as usize)
    }

    fn picked(&self) -> Read<Option<Nodes<'_>>> {
        Ok(self.whole()?.map(|whole| whole.picking(&self.nodes)))
    }

    /// Goes to other items, in another array.
    fn go(&mut self, array: &'a ArrowArray, nodes: Buffer<usize>) -> Read<()> {
        *self = Self { array, nodes };
        let is_outside = |&node: &usize| node < NULL_FIELD && node as i64 >= array.length;
        if self.nodes.iter().any(is_outside) { Err(OUT_OF_BOUNDS) } else { Ok(()) }
    }

    /// Goes through a struct or a dictionary, where each node has one below it.
    fn pass(&mut self, layer: &Layer) -> Read<()> {
        let Some(whole) = self.whole()? else { return Ok(()) };
        let mut nodes = std::mem::take(&mut self.nodes);
        let present = nodes.iter_mut().filter(|node| **node < NULL_FIELD);
        match *layer {
            Layer::Field(number) => {
                present.for_each(|node| *node += whole.start);
                self.go(whole.child(number)?, nodes)
            }
            Layer::Dictionary(index) => {
                let picks: Buffer<usize> = present.map(|node| *node).collect();
                let indices = whole
                    .picking(&picks)
                    .numbers(if index == Item::U64 { Item::I64 } else { index }, &mut Loans::default())?;
                let present = nodes.iter_mut().filter(|node| **node < NULL_FIELD);
                present.zip(indices.slice::<usize>()).for_each(|(node, &index)| *node = index.min(i64::MAX as usize));
                self.go(whole.dictionary()?, nodes)
            }
            _ => unreachable!("a list has many"),
        }
    }

    /// Goes to the children, and adds the end of each node's to the edges.
    fn descend(&mut self, layer: &Layer, axis: usize, edges: &mut Buffer<usize>) -> Read<()> {
        let Some(whole) = self.whole()? else {
            // Only a tensor with no items has blocks in an empty array.
            return self.descend_evenly(self.array, |_| 0, layer, axis, edges);
        };
        match *layer {
            Layer::List(List::Fixed(size)) | Layer::Tensor(size, _) if axis == 0 => {
                let child = whole.child(0)?;
                Nodes::new(child, 0..(whole.start + whole.len).saturating_mul(size))?;
                self.descend_evenly(child, |node| (whole.start + node) * size, layer, axis, edges)
            }
            Layer::List(list) => {
                let (child, mut children) = (whole.child(0)?, Buffer::new());
                let (span, before) = (whole.spans(list == List::Large)?, edges[edges.len() - 1]);
                for range in self.nodes.iter().map(|&node| span(node)) {
                    let range = range.ok_or(UNORDERED)?;
                    Nodes::new(child, range.clone())?;
                    children.extend(range);
                    edges.push(before + children.len());
                }
                self.go(child, children)
            }
            _ => self.descend_evenly(self.array, |node| node, layer, axis, edges),
        }
    }

    fn descend_evenly(
        &mut self,
        array: &'a ArrowArray,
        first: impl Fn(usize) -> usize,
        layer: &Layer,
        axis: usize,
        edges: &mut Buffer<usize>,
    ) -> Read<()> {
        let (length, stride) = match layer {
            Layer::Tensor(_, axes) => (axes[axis].length, axes[axis].stride),
            Layer::List(List::Fixed(size)) => (*size, 1),
            _ => (0, 0),
        };
        let (mut nodes, before) = (Buffer::new(), edges[edges.len() - 1]);
        for &node in self.nodes.iter() {
            nodes.extend((0..length).map(|at| first(node) + at * stride));
            edges.push(before + nodes.len());
        }
        *self = Self { array, nodes };
        Ok(())
    }
}

impl<'a> Cursor<'a> {
    fn new(column: &'a Column, layout: &'a Layout, rows: Option<Range<usize>>) -> Self {
        let parts = column.parts(rows).map(|(array, nodes)| Part { array, nodes: nodes.collect() }).collect();
        Self {
            column,
            layout,
            layers: &layout.layers,
            parts,
            is_at_root: !column.is_scalar,
            is_in_record: false,
            axis: 0,
            characters: None,
            edges: Vec::new(),
        }
    }

    /// It has come to the characters of a field that is not known to be paired, such as a name.
    fn keeps_characters(&self) -> bool {
        self.characters.is_some() && self.layout.is_field() && self.layout.pairing != ItemPairing::Paired
    }

    /// Whether the function may pair its items with another cursor's.
    fn may_meet(&self, other: &Self) -> bool {
        let by_arguments = ptr::eq(self.column, other.column) || self.column.pairing != ItemPairing::Apart;
        by_arguments && !ptr::eq(self, other) && [self, other].iter().all(|it| it.layout.pairing != ItemPairing::Apart)
    }

    fn has_levels(&self) -> bool {
        let has_strings = self.layout.leaf.element() == Element::Text && self.characters.is_none();
        self.is_at_root || !self.layers.is_empty() || has_strings
    }

    /// Goes through the structs and dictionaries of this level. Gives each null node, and whether it is a field.
    fn nulls(&mut self) -> Read<Vec<(usize, bool)>> {
        if self.is_at_root || self.axis > 0 || self.characters.is_some() {
            return Ok(Vec::new());
        }
        loop {
            let null = if self.is_in_record { NULL_FIELD } else { NULL };
            let is_all_null = self.layout.is_null() && self.layers.len() <= self.layout.absent;
            for part in &mut self.parts {
                let validity = part.whole()?.map(|whole| whole.validity()).transpose()?.flatten();
                let is_null = |node: usize| is_all_null || validity.as_ref().is_some_and(|is_valid| !is_valid(node));
                if is_all_null || validity.is_some() {
                    part.nodes
                        .iter_mut()
                        .filter(|node| **node < NULL_FIELD && is_null(**node))
                        .for_each(|node| *node = null);
                }
            }
            let [layer @ (Layer::Field(_) | Layer::Dictionary(_)), below @ ..] = self.layers else { break };
            self.parts.iter_mut().try_for_each(|part| part.pass(layer))?;
            (self.layers, self.is_in_record) = (below, self.is_in_record || matches!(layer, Layer::Field(_)));
        }
        let nodes = self.parts.iter().flat_map(|part| part.nodes.iter()).enumerate();
        Ok(nodes.filter(|(_, node)| **node >= NULL_FIELD).map(|(at, node)| (at, *node == NULL_FIELD)).collect())
    }

    /// `nulls` are the numbers of some of its nodes, ascending.
    fn leave_out(&mut self, nulls: &[usize]) {
        let (mut nulls, mut number) = (nulls.iter().copied().peekable(), 0..);
        let mut is_kept = || number.next().is_some_and(|number| nulls.next_if_eq(&number).is_none());
        match &mut self.characters {
            _ if self.is_at_root => self.parts.clear(),
            Some((kind, leaves)) => {
                let kept = leaves.slice::<u8>().chunks(kind.width()).filter(|_| is_kept());
                *leaves = kept.flatten().copied().collect::<Buffer<u8>>().into_vector();
            }
            None => {
                let sift = |part: &mut Part| part.nodes = part.nodes.iter().copied().filter(|_| is_kept()).collect();
                self.parts.iter_mut().for_each(sift);
            }
        }
    }

    /// Goes down a level from this many nodes, and gives the edges.
    fn descend(&mut self, count: usize) -> Read<Vector> {
        let mut edges = Buffer::from_slice(&[0]);
        if std::mem::take(&mut self.is_at_root) {
            edges.extend((0..count).map(|_| self.parts.iter().map(|part| part.nodes.len()).sum()));
        } else if let [layer, below @ ..] = self.layers {
            self.parts.iter_mut().try_for_each(|part| part.descend(layer, self.axis, &mut edges))?;
            (self.axis, self.layers) = match layer {
                Layer::Tensor(_, axes) if self.axis + 1 < axes.len() => (self.axis + 1, self.layers),
                _ => (0, below),
            };
        } else {
            let (Leaf::Plain(item), mut bytes) = (self.layout.leaf, Buffer::new()) else { unreachable!("it is text") };
            for part in &self.parts {
                part.picked()?
                    .into_iter()
                    .try_for_each(|picked| strings::copy(picked, item, &mut edges, &mut bytes))?;
            }
            let (kind, edges, leaves) = strings::characters(edges.into_vector(), bytes.into_vector())?;
            self.characters = Some((kind, leaves));
            return Ok(edges);
        }
        Ok(edges.into_vector())
    }

    fn leaves(&mut self) -> Read<(Kind, Vector)> {
        if let Some(characters) = self.characters.take() {
            return Ok(characters);
        }
        let leaf = self.layout.leaf;
        match (self.numbers(leaf.kind(), |nodes| leaf.numbers(nodes, &mut Loans::default())), leaf) {
            (Err(Fault::Mixed), Leaf::Decimal(decimal)) => self.numbers(Kind::Mixed, |nodes| decimal.read(nodes, Some)),
            (numbers, _) => numbers,
        }
    }

    /// The leaves of all its parts, end to end.
    fn numbers(&self, kind: Kind, read: impl Fn(Nodes) -> Read<Vector>) -> Read<(Kind, Vector)> {
        let mut all = Vec::<Vector>::new();
        for picked in self.parts.iter().filter_map(|part| part.picked().transpose()) {
            let before = || all.iter().map(Vector::bytes).sum::<usize>() / kind.width();
            let among_all = |fault| if let Fault::At(at, it) = fault { Fault::At(before() + at, it) } else { fault };
            all.push(read(picked?).map_err(among_all)?);
        }
        if all.len() != 1 {
            let mut joined = Buffer::<u8>::new();
            all.drain(..).for_each(|part| joined.extend_from_slice(part.slice()));
            all.push(joined.into_vector());
        }
        Ok((kind, all.remove(0)))
    }

    fn error(&self, fault: Fault, trail: &Trail) -> Error {
        let what = if self.is_in_record { &self.layout.what } else { self.column.what };
        Error::new(
            ErrorKind::Domain,
            match fault {
                Fault::At(node, thing) if trail.depth() > 0 => {
                    format!("{what} has {thing} at {}, counting from 0", trail.place(node))
                }
                Fault::At(_, thing) => format!("{what} is {thing}"),
                Fault::Malformed(why) => format!("{what} is no valid Arrow array: {why}"),
                Fault::Scattered | Fault::Mixed => unreachable!("this reads any nodes, wherever they lie"),
            },
        )
    }
}

/// Where a level is, and so what becomes of its nulls.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Carrier,
    Base,
    Inside,
}

/// The nodes of the trail's last level that are null in any of the cursors, ascending.
fn find_nulls(cursors: &mut [Cursor], trail: &Trail, depth: Depth) -> Result<Vec<usize>> {
    let (mut nulls, mut refused) = (Vec::new(), Vec::new());
    for (number, cursor) in cursors.iter_mut().enumerate() {
        for (node, is_field) in cursor.nulls().map_err(|fault| cursor.error(fault, trail))? {
            match depth == Depth::Inside || (depth == Depth::Base && is_field) {
                true if cursor.column.nulls != Nulls::Dropped => refused.push((node, number, is_field)),
                _ => nulls.push(node),
            }
        }
    }
    nulls.sort_unstable();
    nulls.dedup();
    if let Some(&(node, number, is_field)) =
        refused.iter().filter(|(node, ..)| nulls.binary_search(node).is_err()).min()
    {
        cursors[number].is_in_record = is_field;
        let mut error = cursors[number].error(Fault::At(node, "a null"), trail);
        error.0.facts += match cursors[number].column.nulls {
            Nulls::Shared if cursors[number].column.pairing == ItemPairing::Paired => {
                "; it is paired with each row of the other argument, so fill it in, or give one for each row"
            }
            Nulls::Shared => {
                "; it may be paired with each row of the other argument, so fill it in, or leave it out before the call"
            }
            _ => "; to leave such nulls out, call with nulls=\"drop\"",
        };
        return Err(error);
    }
    Ok(nulls)
}

fn sift(cursors: &mut [Cursor], trail: &mut Trail, depth: Depth) -> Result<()> {
    find_nulls(cursors, trail, depth).map(|nulls| leave_out(cursors, trail, nulls))
}

fn leave_out(cursors: &mut [Cursor], trail: &mut Trail, nulls: Vec<usize>) {
    if !nulls.is_empty() {
        cursors.iter_mut().for_each(|cursor| cursor.leave_out(&nulls));
    }
    trail.set_nulls(nulls);
}

/// Takes all the cursors down a level, in which they must have one shape.
fn descend(cursors: &mut [Cursor], trail: &mut Trail) -> Result<()> {
    let mut all = Vec::new();
    for cursor in cursors.iter_mut() {
        all.push(cursor.descend(trail.kept()).map_err(|fault| cursor.error(fault, trail))?);
    }
    let first = all[0].slice::<usize>();
    for (edges, cursor) in all.iter().map(Vector::slice::<usize>).zip(&*cursors).skip(1) {
        if let Some(end) = first.iter().zip(edges).position(|(a, b)| a != b) {
            let (items, others) = (counted(first[end] - first[end - 1], "item"), edges[end] - edges[end - 1]);
            let place = if trail.depth() > 0 {
                format!(" at {}, counting from 0", trail.place(end - 1))
            } else {
                String::new()
            };
            fail!(Length, "{} has {items}{place}, where {} has {others}", cursors[0].layout.what, cursor.layout.what);
        }
    }
    trail.push(&all[0]);
    Ok(())
}

/// Cursors that go down inside the base arguments as one: those of a column, or below its struct, one field.
struct Party<'a, 'b> {
    cursors: &'b mut [Cursor<'a>],
    trail: Trail,
}

impl Party<'_, '_> {
    /// `None` if it has come to the characters of words that are items, or may lose nothing.
    fn lists(&self) -> Option<Lists<'_>> {
        let Cursor { edges, characters, column, .. } = &self.cursors[0];
        let above = edges[1..].iter().map(Vector::slice);
        ((characters.is_none() || column.datum == 0) && column.nulls == Nulls::Dropped)
            .then(|| Lists(above.chain([self.trail.edges()]).collect()))
    }

    /// Its own nulls, and its nodes at the places of those of parallel lists, ascending.
    fn with_parallel(&self, own: &[usize], all: &[Self], nulls: &[Vec<usize>]) -> Vec<usize> {
        let (mut found, column) = (own.to_vec(), self.cursors[0].column);
        let Some(lists) = self.lists().filter(|_| !self.cursors[0].keeps_characters()) else { return found };
        for (other, nulls) in all.iter().zip(nulls).filter(|(other, _)| !ptr::eq(*other, self)) {
            let is_paired = column.pairing == ItemPairing::Paired || ptr::eq(column, other.cursors[0].column);
            if let Some(others) = other.lists().filter(|_| is_paired) {
                found.extend(lists.beside(&others, nulls).map(|(_, own)| own));
            }
        }
        if column.has_fields_as_rows {
            found.extend(lists.in_other_rows(own));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Fails if dropping one of its own nulls may shift its items against those of the other argument.
    /// `dropped` has the nodes that each party is to lose.
    fn check_shifts(&self, own: &[usize], all: &[Self], dropped: &[Vec<usize>], shared: &Shared) -> Result<()> {
        let (cursor, column) = (&self.cursors[0], self.cursors[0].column);
        let Some(lists) = self.lists().filter(|_| column.pairing != ItemPairing::Apart) else { return Ok(()) };
        let unmatched = |(other, dropped): (&Self, &Vec<usize>)| {
            let others = other.lists().filter(|_| !ptr::eq(column, other.cursors[0].column))?;
            others.beside(&lists, own).find(|(_, twin)| dropped.binary_search(twin).is_err()).map(|(node, _)| node)
        };
        let shifted = match &shared.lengths[..] {
            [] if column.pairing == ItemPairing::Unknown => all.iter().zip(dropped).find_map(unmatched),
            [] => None,
            lengths => lists.first_among(lengths, own),
        };
        let Some(node) = shifted else { return Ok(()) };
        let mut error = cursor.error(Fault::At(node, "a null"), &self.trail);
        error.0.facts += if column.pairing == ItemPairing::Paired {
            "; it is paired with an item that the other argument gives to every row, \
             so fill it in, or give the other argument a list for each row"
        } else {
            IN_DOUBT
        };
        Err(error)
    }

    /// Fails if a field of text keeps the place of one of this party's nulls, while a list that may be paired
    /// with the text loses it.
    fn check_kept_text(&self, own: &[usize], all: &[Self], dropped: &[Vec<usize>]) -> Result<()> {
        let Some(lists) = self.lists() else { return Ok(()) };
        let twin = |party: &Self, node: usize| Some(party.lists()?.beside(&lists, &[node]).next()?.1);
        for text in all.iter().filter(|party| party.cursors[0].keeps_characters()) {
            let partners = all.iter().zip(dropped).filter(|(other, _)| text.cursors[0].may_meet(&other.cursors[0]));
            for (other, dropped) in partners {
                let is_lost = |node| twin(other, node).is_some_and(|it| dropped.binary_search(&it).is_ok());
                if let Some(&node) = own.iter().find(|&&node| twin(text, node).is_some() && is_lost(node)) {
                    let mut error = self.cursors[0].error(Fault::At(node, "a null"), &self.trail);
                    error.0.facts += &in_doubt_beside(text.cursors[0].layout);
                    return Err(error);
                }
            }
        }
        Ok(())
    }
}

/// One level of a party, kept to be compared with the other levels of the other argument and of the other fields,
/// as in `M+.×V`.
struct Level {
    /// The number of its first cursor.
    cursor: usize,
    /// Whether it is a level of one field, which the function may pair with another level of another.
    crosses_fields: bool,
    /// As in [`Lists`].
    edges: Vec<Vector>,
    trail: Trail,
    nulls: Vec<usize>,
    /// With the places of the nulls of parallel lists.
    dropped: Vec<usize>,
}

impl Level {
    /// `None` unless the function may pair it with another level.
    fn of(party: &Party, cursor: usize, nulls: Vec<usize>, dropped: &[usize]) -> Option<Self> {
        let Cursor { edges, column, .. } = &party.cursors[0];
        let depth = party.lists()?.0.len();
        let is_one_field = column.is_record() && party.cursors.len() == 1;
        let crosses_fields = is_one_field && column.field_levels > 1 && depth <= column.field_levels;
        (crosses_fields || column.crossing.contains(&depth)).then_some(())?;
        let edges = edges[1..].iter().cloned().chain([Vector::from_slice(party.trail.edges())]).collect();
        Some(Self { cursor, crosses_fields, edges, trail: party.trail.clone(), nulls, dropped: dropped.to_vec() })
    }

    fn lists(&self) -> Lists<'_> {
        Lists(self.edges.iter().map(Vector::slice).collect())
    }

    /// Fails if dropping one of its nulls may shift its items against those of another level.
    fn check_shifts(&self, all: &[Self], cursors: &[Cursor]) -> Result<()> {
        let cursor = &cursors[self.cursor];
        let has_own_column = |level: &Self| ptr::eq(cursors[level.cursor].column, cursor.column);
        let crosses_arguments = |level: &Self| cursors[level.cursor].column.crossing.contains(&level.edges.len());
        // The fields that are parallel to this one lose the places of its nulls too.
        let loses = |level: &&Self| has_own_column(level) && level.edges.len() == self.edges.len();
        let losers = || all.iter().filter(loses).filter(|level| !level.dropped.is_empty());
        for other in all.iter().filter(|other| other.edges.len() != self.edges.len()) {
            let partner = &cursors[other.cursor];
            let may_meet = if has_own_column(other) {
                self.crosses_fields && other.crosses_fields && losers().any(|it| cursors[it.cursor].may_meet(partner))
            } else {
                crosses_arguments(self) && crosses_arguments(other)
            };
            if may_meet && let Some(node) = self.lists().first_across(&self.nulls, &other.lists(), &other.dropped) {
                let mut error = cursor.error(Fault::At(node, "a null"), &self.trail);
                error.0.facts += &if has_own_column(other) { in_doubt_beside(partner.layout) } else { IN_DOUBT.into() };
                return Err(error);
            }
        }
        Ok(())
    }
}

/// Takes the cursors from the base arguments down to their leaves, a level at a time. Gives each one's trail.
fn descend_inside(cursors: &mut [Cursor], trail: &Trail, shared: &Shared) -> Result<Vec<Trail>> {
    let (mut trails, mut levels) = (vec![trail.clone(); cursors.len()], Vec::new());
    while cursors.iter().any(Cursor::has_levels) {
        let (mut parties, mut places, mut nulls, mut next) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for cursors in cursors.chunk_by_mut(|a, b| ptr::eq(a.column, b.column) && !a.is_in_record) {
            let own = next..next + cursors.len();
            next = own.end;
            if cursors[0].has_levels() {
                let mut trail = trails[own.start].clone();
                descend(cursors, &mut trail)?;
                nulls.push(find_nulls(cursors, &trail, Depth::Inside)?);
                parties.push(Party { cursors, trail });
                places.push(own);
            }
        }
        let all: Vec<_> = parties.iter().zip(&nulls).map(|(it, own)| it.with_parallel(own, &parties, &nulls)).collect();
        parties.iter().zip(&nulls).try_for_each(|(party, own)| party.check_shifts(own, &parties, &all, shared))?;
        parties.iter().zip(&nulls).try_for_each(|(party, own)| party.check_kept_text(own, &parties, &all))?;
        for (at, nulls) in nulls.into_iter().enumerate() {
            levels.extend(Level::of(&parties[at], places[at].start, nulls, &all[at]));
        }
        for ((Party { cursors, mut trail }, own), nulls) in parties.into_iter().zip(places).zip(all) {
            leave_out(cursors, &mut trail, nulls);
            let edges = trail.kept_edges();
            cursors.iter_mut().for_each(|cursor| cursor.edges.push(edges.clone()));
            trails[own].fill(trail);
        }
    }
    levels.iter().try_for_each(|level| level.check_shifts(&levels, cursors))?;
    Ok(trails)
}

/// As [`Rows::read`].
pub fn gather(columns: &[&Column], rows: Option<Range<usize>>, carrier: usize, shared: &Shared) -> Result<Rows> {
    let mut trail = Trail::new(rows.as_ref().map_or(0, |rows| rows.start));
    let layouts = columns.iter().flat_map(|&column| column.layouts.iter().map(move |layout| (column, layout)));
    let mut cursors: Vec<Cursor> = layouts.map(|(column, layout)| Cursor::new(column, layout, rows.clone())).collect();
    for _ in 0..carrier {
        sift(&mut cursors, &mut trail, Depth::Carrier)?;
        descend(&mut cursors, &mut trail)?;
    }
    if shared.is_null {
        cursors
            .iter_mut()
            .try_for_each(|cursor| cursor.nulls().map(drop).map_err(|fault| cursor.error(fault, &trail)))?;
        let all = (0..trail.count(carrier)).collect();
        leave_out(&mut cursors, &mut trail, all);
    } else {
        sift(&mut cursors, &mut trail, Depth::Base)?;
    }
    cursors.iter_mut().for_each(|cursor| cursor.edges.push(Vector::from_slice(&[0, trail.kept()])));
    let trails = descend_inside(&mut cursors, &trail, shared)?;
    let mut arrays = cursors.into_iter().zip(trails).map(|(mut cursor, trail)| {
        let (kind, leaves) = cursor.leaves().map_err(|fault| cursor.error(fault, &trail))?;
        Ok(Array::from_levels(kind, cursor.edges, leaves))
    });
    let fields = |column: &&Column| arrays.by_ref().take(column.layouts.len()).collect();
    let cells = columns.iter().map(fields).collect::<Result<_>>()?;
    Ok(Rows { cells, trail })
}
