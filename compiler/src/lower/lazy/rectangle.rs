//! Rectangles: arrays whose nodes have one length along each axis. Their rows are found by strides, so they are stored
//! without offsets, and their rows' lengths are known before any loop.

use super::store::{Level, Owner, Store};
use super::{Atom, Cx, Form, Lazy, List, Res, Shape, cost};
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Binary, Cond, Expr, Reg, Stmt, Type, Val, Var};
use crate::regions::known::Size;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Kind;
use std::collections::HashMap;
use std::rc::Rc;

/// What is the same throughout a rectangle.
pub struct Rectangle {
    /// The lengths of all its axes but the first.
    pub strides: Vec<Val>,
    /// The value of all its leaves, if they have one.
    pub leaf: Option<Atom>,
}

/// The strides of a variable's rectangle, from one block to the next. Those that are known stay constants.
pub struct HeldStrides(Vec<(Size, Var)>);

impl HeldStrides {
    /// `lengths` has all the axes.
    pub fn new(emit: &mut Emit, lengths: &[Size]) -> Self {
        Self(lengths[1..].iter().map(|&length| (length, emit.variable(Type::Int))).collect())
    }

    /// It gives up unless the store's strides are as they are known to be.
    pub fn set(&self, cx: &mut Cx, store: &Store) {
        let store = store.with_constant_strides(cx, self.0.iter().map(|&(length, _)| length));
        self.0.iter().zip(store.levels.iter().filter_map(|it| it.stride)).for_each(|(&(_, var), it)| cx.set(var, it));
    }

    pub fn get(&self, cx: &mut Cx) -> Vec<Val> {
        self.0.iter().map(|&(length, var)| length.fixed().map_or_else(|| cx.get(var), Val::Int)).collect()
    }
}

/// Code that was written for any one item, and then thrown away.
struct Probe {
    first_register: u32,
    definitions: HashMap<Reg, Expr>,
}

impl Probe {
    fn new(first_register: u32, code: &[Stmt]) -> Self {
        let definition = |stmt: &Stmt| match *stmt {
            Stmt::Let(reg, expr) => Some((reg, expr)),
            Stmt::Checked { result, op, left, right, .. } => Some((result, Expr::Binary(op, left, right))),
            _ => None,
        };
        Self { first_register, definitions: code.iter().filter_map(definition).collect() }
    }

    /// Computes one of its values again, if that is only arithmetic on earlier ones. The item's checks stay behind, so
    /// the value may be nonsense if they would fail.
    fn hoist(&self, cx: &mut Cx, val: Val) -> Option<Val> {
        use Binary::*;
        let expr = match val {
            Val::Reg(reg) if reg.0 >= self.first_register => *self.definitions.get(&reg)?,
            _ => return Some(val),
        };
        let may_trap = matches!(expr, Expr::Binary(Div | Rem | Quot | Mod | Residue, _, Val::Reg(_)));
        let operands: Vec<Val> = expr.operands().into_iter().map(|it| self.hoist(cx, it)).collect::<Option<_>>()?;
        match (expr, &operands[..]) {
            (Expr::Binary(op, ..), &[a, b]) if !may_trap => Some(cx.binary(op, a, b)),
            (Expr::Compare(cond, ..), &[a, b]) => Some(cx.compare(cond, a, b)),
            (Expr::Select(..), &[cond, a, b]) => Some(cx.select(cond, a, b)),
            _ => None,
        }
    }
}

/// Notes the length of any row at each depth, and any leaf. Each piece of a joined list adds its own.
fn sample(
    cx: &mut Cx,
    list: &List,
    depth: usize,
    lengths: &mut [Vec<Val>],
    leaves: &mut Vec<Option<Atom>>,
) -> Option<()> {
    for part in list.parts() {
        let (Form::Indexed { at, .. }, anywhere) = (&part.form, cx.any_atom(Kind::Int).val) else {
            leaves.push(None);
            (part.rank == 1).then_some(())?;
            continue;
        };
        if part.rank == 1 {
            leaves.push((part.cost < cost::HEAVY).then(|| at(cx, anywhere).and_then(Lazy::atom).ok()).flatten());
            continue;
        }
        let row = at(cx, anywhere).and_then(Lazy::list).ok()?;
        lengths[depth].push(row.length.or_else(|| row.ready_len(cx))?);
        sample(cx, &row, depth + 1, lengths, leaves)?;
    }
    Some(())
}

impl List {
    /// `None` unless it is plain that no place bears on the length of any row.
    pub fn as_rectangle(&self, cx: &mut Cx) -> Option<Rectangle> {
        let (mut lengths, mut leaves) = (vec![Vec::new(); self.rank - 1], Vec::new());
        let (first_register, effort) = (cx.so_far().registers.len() as u32, cx.effort);
        let (code, sampled) = cx.probe(|cx| cx.capture(|cx| sample(cx, self, 0, &mut lengths, &mut leaves)));
        cx.effort = effort;
        let probe = sampled.map(|()| Probe::new(first_register, &code))?;
        let mut strides = Vec::new();
        for samples in lengths {
            let stride = probe.hoist(cx, samples[0])?;
            samples.into_iter().all(|other| probe.hoist(cx, other) == Some(stride)).then(|| strides.push(stride))?;
        }
        let leaf = if let [Some(leaf)] = leaves[..] {
            probe.hoist(cx, leaf.val).map(|val| Atom { val, ..leaf })
        } else {
            None
        };
        Some(Rectangle { strides, leaf })
    }

    /// The axes that a copy of it need not write: all of them, if it is a rectangle.
    pub(super) fn axes_to_share(&self, cx: &mut Cx) -> Res<Option<Shape>> {
        let is_strided = |shape: &Shape| shape.axes == self.rank && shape.store.strides(1..self.rank).is_some();
        let count = self.ready_len(cx).filter(|_| self.rank > 1 && !self.shape.as_ref().is_some_and(is_strided));
        let Some((count, Rectangle { strides, .. })) = count.and_then(|count| Some((count, self.as_rectangle(cx)?)))
        else {
            let shape = self.shape.as_ref();
            return shape
                .map(|shape| if is_strided(shape) { Ok(shape.clone()) } else { shape.in_memory(cx) })
                .transpose();
        };
        let mut frame = Store::frame(cx, count, &strides)?;
        for (depth, shape) in self.shape.iter().flat_map(|shape| (1..shape.axes).map(move |depth| (depth, shape))) {
            frame.levels[depth - 1] = Level { stride: Some(strides[depth - 1]), ..shape.store.levels[depth - 1] };
        }
        Ok(Some(Shape { store: Rc::new(frame), axes: self.rank }))
    }
}

impl Store {
    /// The axes of a rectangle, with no leaves. It gives up if the nodes would be too many.
    pub fn frame(cx: &mut Cx, count: Val, strides: &[Val]) -> Res<Self> {
        let mut nodes = Atom::length(count);
        for &stride in strides {
            nodes = cx.dyadic(Primitive::Multiply, nodes, Atom::length(stride)).and_then(|all| cx.count(all))?;
        }
        Ok(Self::rectangle(Kind::Bool, count, strides, Level::new(Val::Int(0), Owner::Borrowed)))
    }

    pub fn rectangle(kind: Kind, count: Val, strides: &[Val], leaves: Level) -> Self {
        let strided = |&stride: &Val| Level { data: Val::Int(0), owner: Owner::Absent, stride: Some(stride) };
        Self::new(kind, count, strides.iter().map(strided).chain([leaves]).collect())
    }

    /// Those of the nodes at some depths, if each has one.
    pub fn strides(&self, depths: std::ops::Range<usize>) -> Option<Vec<Val>> {
        depths.map(|depth| self.levels[depth - 1].stride).collect()
    }

    /// Reads the strides off the first rows of a packed array that is a rectangle.
    pub fn with_strides(mut self, cx: &mut Cx) -> Self {
        let mut nodes = self.count;
        for depth in 1..self.rank() {
            let first = self.offset(cx, depth, Val::Int(1));
            let stride = cx.select(nodes, first, Val::Int(0));
            (self.levels[depth - 1].stride, nodes) = (Some(stride), cx.mul(nodes, stride));
        }
        self
    }

    /// The same rectangle, which gives up unless its rows have the lengths that are fixed.
    pub fn with_constant_strides(&self, cx: &mut Cx, lengths: impl Iterator<Item = Size>) -> Self {
        let (mut levels, mut nodes) = (self.levels.clone(), self.count);
        for (stride, length) in levels.iter_mut().filter_map(|level| level.stride.as_mut()).zip(lengths) {
            let known = length.fixed().map_or(*stride, Val::Int);
            let (differs, has_nodes) = (cx.compare(Cond::Ne, *stride, known), cx.compare(Cond::Ne, nodes, Val::Int(0)));
            cx.masked(Some(has_nodes), |cx| cx.give_up_if(differs));
            (*stride, nodes) = (known, cx.mul(nodes, known));
        }
        self.with_levels(self.count, levels)
    }

    /// As [`Store::with_strides`], for one that only should be a rectangle. It gives up unless it is.
    pub fn with_tested_strides(self: &Rc<Self>, cx: &mut Cx) -> Res<Self> {
        let strided = self.with_levels(self.count, self.levels.clone()).with_strides(cx);
        super::pair::same_offsets(cx, self, &strided, self.rank()).map(|()| strided)
    }

    /// The same array, with offsets in memory at its first depths.
    pub fn with_offsets(self: &Rc<Self>, cx: &mut Cx, axes: usize) -> Res<Rc<Self>> {
        if !self.levels[..axes - 1].iter().any(|level| matches!(level.owner, Owner::Absent)) {
            return Ok(self.clone());
        }
        let mut levels = self.levels.clone();
        for depth in 1..axes {
            levels[depth - 1] = self.offsets(cx, depth)?;
        }
        Ok(Rc::new(self.with_levels(self.count, levels)))
    }
}
