//! Applying a function expression. Compositions and trains are spelled out in place; reductions,
//! products and the rank operator become forms, over a routine if their operand needs one.

use super::graph::At;
use super::inverse::is_minus_one;
use super::{Builder, Made};
use crate::flow::{Callee, Exit, Form, NodeId, Op, Operand, Origin, Routine};
use crate::source::{Diagnostic, Result};
use crate::syntax::ast::{ExpressionKind, Function, FunctionKind};
use carrier_runtime::language::primitive::{Class, Primitive, Valence};
use carrier_runtime::language::ranks::{Datum, Declared, MAX_RANK, Reach};
use std::rc::Rc;

fn wrong_valence<T>(function: &Function, name: &str, dyadic: bool) -> Result<T> {
    let advice = match (name, dyadic) {
        ("⊂" | "⊆", false) => {
            "; there are no nested arrays, so to take a row as one item give the function a datum rank, as in W⍳{1}X, and write A B for a list of rows"
        }
        ("↑", false) => "; a list of rows is a matrix already, and ⊃ gives the first item",
        ("↓", false) => "; a matrix is a list of rows already",
        _ => "",
    };
    Diagnostic::syntax(
        function.span,
        format!("{name} {} left argument{advice}", if dyadic { "takes no" } else { "needs a" }),
    )
}

impl<'b> Builder<'_, 'b> {
    /// Evaluates the arrays in a function expression, and keeps each under its hidden name.
    pub(super) fn evaluate_operands(&mut self, function: &'b Function, is_local: bool) -> Result<()> {
        match &*function.kind {
            FunctionKind::Array { name, value } if !matches!(value.kind, ExpressionKind::Constant(_)) => {
                let (node, variable) =
                    (self.expression(value)?, if is_local { self.local(name) } else { self.unit.variable(name) });
                self.graph.push(Op::Store(variable, node), value);
                Ok(())
            }
            _ => {
                function.operands().into_iter().rev().try_for_each(|operand| self.evaluate_operands(operand, is_local))
            }
        }
    }

    /// Looks through names, datum ranks and the uses of direct operators.
    pub(super) fn unwrap(&self, mut function: &'b Function, mut datum: usize) -> Result<(&'b Function, usize)> {
        let (bindings, mut names) = (&self.unit.tree.bindings, 0);
        loop {
            match &*function.kind {
                FunctionKind::Named(_) if names == bindings.len() => {
                    return Diagnostic::syntax(function.span, "this name is defined only by itself");
                }
                FunctionKind::Named(number) => (function, names) = (&bindings[*number].function, names + 1),
                FunctionKind::Operated(inner, _) => function = inner,
                FunctionKind::Datum(inner, more) => (function, datum) = (inner, datum + more),
                _ => return Ok((function, datum)),
            }
        }
    }

    /// The function as it is, if a node can apply it without help.
    pub(super) fn simple(&mut self, function: &'b Function, datum: usize, dyadic: bool) -> Result<Option<Operand>> {
        let valence = if dyadic { Valence::Dyadic } else { Valence::Monadic };
        let (callee, reach) = match &*function.kind {
            FunctionKind::Primitive(glyph) if ["⊢", "⊣"].contains(&glyph.as_str()) => return Ok(None),
            FunctionKind::Primitive(glyph)
                if [Primitive::Table, Primitive::Load].iter().any(|it| it.row().glyph == glyph) =>
            {
                return Diagnostic::syntax(function.span, super::table::needs_literals(glyph));
            }
            FunctionKind::Primitive(glyph) => {
                let first_axis = [("⊖", "⌽"), ("⌿", "/"), ("⍀", "\\"), (crate::syntax::CELL_INDEX, "⍳")]
                    .into_iter()
                    .find(|(own, _)| own == glyph);
                let same = if glyph == "∊" && !dyadic { "," } else { glyph };
                let Some(primitive) = Primitive::find(first_axis.map_or(same, |(_, last_axis)| last_axis), valence)
                else {
                    return wrong_valence(function, glyph, dyadic);
                };
                (Callee::Primitive(primitive), if first_axis.is_some() { Reach::Major } else { Reach::Declared })
            }
            FunctionKind::Defined(number) => match &self.unit.tree.definitions[*number].header {
                header if header.valence() == valence => (Callee::Defined(*number), Reach::Declared),
                header => return wrong_valence(function, &header.name.text, dyadic),
            },
            FunctionKind::Direct(number) => (Callee::Defined(self.unit.direct(*number, dyadic)?), Reach::Declared),
            _ => return Ok(None),
        };
        Ok(Some(Operand { callee, datum, reach }))
    }

    /// A routine that applies the function to its arguments.
    fn derived(&mut self, function: &'b Function, dyadic: bool) -> Result<Callee> {
        let (key, number) = (Made::Derived(Rc::as_ptr(&function.kind).addr(), dyadic), self.unit.routines.len());
        if let Some(&made) = self.unit.made.get(&key) {
            return Ok(Callee::Defined(made));
        }
        self.unit.made.insert(key, number);
        self.unit.routines.push(Routine::blank(
            &self.unit.source.excerpt(function.span),
            function.span,
            Origin::Derived,
        ));
        let has_result = !matches!(*self.unwrap(function, 0)?.0.kind, FunctionKind::Defined(callee) if self.unit.routines[callee].result.is_none());
        let (mut builder, span) = (Builder::new(self.unit, number), function.span);
        let [result, left, right] = ["result", "left", "right"].map(|purpose| builder.hidden(purpose));
        let routine = builder.routine();
        (routine.result, routine.left, routine.right) =
            (has_result.then_some(result), dyadic.then_some(left), Some(right));
        let value = match &*function.kind {
            FunctionKind::Combined(repeated, '⍣', until) if !is_minus_one(until) => builder.power(repeated, until)?,
            FunctionKind::Rebound(itself, arrays) => {
                for (name, array) in arrays {
                    let (value, variable) = (builder.array(array).expect("it is an array"), builder.local(name));
                    builder.graph.push(Op::Store(variable, value), span);
                }
                builder.apply_to_own_arguments(itself)?
            }
            _ => builder.apply_to_own_arguments(function)?,
        };
        builder.graph.push(if has_result { Op::Store(result, value) } else { Op::Show { value, unless: None } }, span);
        builder.finish();
        Ok(Callee::Defined(number))
    }

    fn apply_to_own_arguments(&mut self, function: &'b Function) -> Result<NodeId> {
        let Routine { left, right, .. } = *self.routine();
        let [right, left] =
            [right, left].map(|argument| argument.map(|argument| self.graph.push(Op::Load(argument), function.span)));
        self.apply(function, 0, left, right.expect("a right argument"), function.span.into())
    }

    /// The body of `F⍣N` or `F⍣G`, which keeps the value so far in its right argument.
    fn power(&mut self, repeated: &'b Function, until: &'b Function) -> Result<NodeId> {
        let (span, value) = (until.span, self.routine().right.expect("a right argument"));
        let (again, end) = (self.graph.new_place(), self.graph.new_place());
        let counter = self.array(until).map(|times| {
            let (counter, times) = (self.hidden("times"), self.primitive(Primitive::Count, None, times, span));
            self.graph.push(Op::Store(counter, times), span);
            counter
        });
        self.graph.arrive(again);
        if let Some(counter) = counter {
            let (left, zero) = (self.graph.push(Op::Load(counter), span), self.integer(0, span));
            let more = self.primitive(Primitive::Less, Some(zero), left, span);
            self.graph.unless(more, span, end);
            self.add_to(counter, -1, span);
        }
        let new = self.apply_to_own_arguments(repeated)?;
        let old = counter.is_none().then(|| self.graph.push(Op::Load(value), span));
        let done = old.map(|old| self.apply(until, 0, Some(new), old, span.into())).transpose()?;
        self.graph.push(Op::Store(value, new), span);
        match done {
            Some(done) => self.graph.unless(done, span, again),
            None => self.graph.close(Exit::Goto(again)),
        }
        self.graph.arrive(end);
        Ok(self.graph.push(Op::Load(value), span))
    }

    /// The function as something that one node applies to whole arguments.
    pub(super) fn whole_operand(&mut self, function: &'b Function, datum: usize, dyadic: bool) -> Result<Operand> {
        let (inner, datum) = self.unwrap(function, datum)?;
        match self.simple(inner, datum, dyadic)? {
            Some(operand) => Ok(operand),
            None => Ok(Operand { datum, ..Operand::new(self.derived(inner, dyadic)?) }),
        }
    }

    /// `F⍤ranks`, at a datum rank.
    pub(super) fn on_cells(
        &mut self,
        function: &'b Function,
        datum: usize,
        [left, right]: [i32; 2],
        dyadic: bool,
    ) -> Result<Operand> {
        let callee = match self.whole_operand(function, 0, dyadic)? {
            Operand { callee: callee @ Callee::Defined(number), datum: 0, .. }
                if !self.unit.routines[number].signature.is_bounded() =>
            {
                callee
            }
            _ => self.derived(function, dyadic)?,
        };
        Ok(Operand { callee, datum, reach: Reach::Cells(left, right) })
    }

    /// The function as the operand of a reduction, a scan or a product.
    pub(super) fn operand(&mut self, function: &'b Function, datum: usize) -> Result<Operand> {
        let (inner, datum) = self.unwrap(function, datum)?;
        match (self.simple(inner, datum, true)?, &*inner.kind) {
            (Some(operand), _) if operand.reach == Reach::Declared && self.signature(operand).is_bounded() => {
                Ok(operand)
            }
            (_, FunctionKind::Rank(f, [_, left, right])) => self.on_cells(f, datum, [*left, *right], true),
            (_, FunctionKind::Derived(f, '¨')) => self.on_cells(f, datum, [-1; 2], true),
            (_, FunctionKind::Derived(_, '⍨')) => {
                self.cell_ranks(inner, 0).and_then(|ranks| self.on_cells(inner, datum, ranks, true))
            }
            _ => self.on_cells(inner, datum, [0; 2], true),
        }
    }

    /// Likewise of an outer product, in which `⊖ ⌿ ⍀` take their right argument whole.
    fn outer_operand(&mut self, function: &'b Function, datum: usize) -> Result<Operand> {
        let (inner, own_datum) = self.unwrap(function, datum)?;
        let (plain, is_swapped) = match &*inner.kind {
            FunctionKind::Derived(swapped, '⍨') => (self.unwrap(swapped, 0)?.0, true),
            _ => (inner, false),
        };
        let Some(operand @ Operand { reach: Reach::Major, .. }) = self.simple(plain, 0, true)? else {
            return self.operand(function, datum);
        };
        let (guide, whole) = (self.signature(operand).left.base.into(), MAX_RANK as i32);
        self.on_cells(inner, own_datum, if is_swapped { [whole, guide] } else { [guide, whole] }, true)
    }

    fn signature(&self, operand: Operand) -> carrier_runtime::language::ranks::Signature {
        match operand.callee {
            Callee::Primitive(primitive) => primitive.row().signature,
            Callee::Defined(number) => self.unit.routines[number].signature,
        }
    }

    /// The ranks of the cells that a function takes as an operand, with its own datum rank.
    pub(super) fn cell_ranks(&mut self, mut function: &'b Function, mut datum: usize) -> Result<[i32; 2]> {
        let mut swapped = false;
        for _ in 0..self.unit.source.text.len() {
            (function, datum) = self.unwrap(function, datum)?;
            if let FunctionKind::Derived(inner, '⍨') = &*function.kind {
                (function, swapped) = (inner, !swapped);
                continue;
            }
            let operand = self.operand(function, datum)?;
            let declared = |declared: Declared| {
                i32::from(declared.base) + if declared.datum == Datum::Any { datum as i32 } else { 0 }
            };
            let [left, right] = match operand.reach {
                Reach::Cells(left, right) => {
                    [left, right].map(|rank| if rank < 0 { rank } else { rank + datum as i32 })
                }
                _ => [self.signature(operand).left, self.signature(operand).right].map(declared),
            };
            return Ok(if swapped { [right, left] } else { [left, right] });
        }
        Diagnostic::syntax(function.span, "this name is defined only by itself")
    }

    /// The value of an operand that is an array.
    pub(super) fn array(&mut self, operand: &'b Function) -> Option<NodeId> {
        let FunctionKind::Array { name, value } = &*operand.kind else { return None };
        let op = if let ExpressionKind::Constant(constant) = &value.kind {
            self.literal(constant, value)
        } else {
            Op::Load(self.unit.variable(name))
        };
        Some(self.graph.push(op, value))
    }

    pub(super) fn apply(
        &mut self,
        function: &'b Function,
        datum: usize,
        left: Option<NodeId>,
        right: NodeId,
        at: At,
    ) -> Result<NodeId> {
        use FunctionKind::*;
        let (dyadic, (inner, datum)) = (left.is_some(), self.unwrap(function, datum)?);
        let is_named = !(function.span.start..function.span.end).contains(&inner.span.start);
        let form = match (&*inner.kind, left) {
            _ if let Some(operand) = self.simple(inner, datum, dyadic)? => Form::Plain(operand),
            (Primitive(glyph), _) => return Ok(left.filter(|_| glyph == "⊣").unwrap_or(right)),
            (Array { .. }, _) => return Ok(self.array(inner).expect("it is an array")),
            (Outer(f, vector), Some(_)) => Form::Outer(self.outer_operand(f, datum)?, vector.clone()),
            (Combined(f, '.', g), Some(_)) => Form::Inner(self.operand(f, 0)?, self.operand(g, datum)?),
            (Outer(..) | Combined(_, '.', _), None) => {
                return Diagnostic::syntax(function.span, "a product needs a left argument");
            }
            (Rank(f, [monadic, left, right]), _) => {
                Form::Plain(self.on_cells(f, datum, [*left, if dyadic { *right } else { *monadic }], dyadic)?)
            }
            (Derived(f, '¨'), _) => Form::Plain(self.on_cells(f, datum, [-1; 2], dyadic)?),
            (Derived(f, '/'), None) => Form::Reduce(self.operand(f, datum)?),
            (Derived(f, '\\'), None) => Form::Scan(self.operand(f, datum)?),
            (Derived(f, '/'), Some(width)) => return self.windows(f, datum, width, right, at),
            (Derived(f, operator @ ('⌿' | '⍀')), None) => match self.whole_operand(f, datum, true)? {
                // Arithmetic between major cells is a reduction with them as items.
                operand
                    if datum == 0
                        && operand.primitive().is_some_and(|primitive| primitive.class() == Class::Arithmetic)
                        && operand.datum == 0 =>
                {
                    (if *operator == '⌿' { Form::Reduce } else { Form::Scan })(Operand {
                        reach: Reach::Major,
                        ..operand
                    })
                }
                operand => Form::Major(operand, *operator == '⍀'),
            },
            (Derived(f, '⌿'), Some(width)) => return self.major_windows(inner, f, datum, width, right, at),
            (Derived(_, '\\' | '⍀'), Some(_)) => {
                return Diagnostic::syntax(function.span, "a scan takes no left argument");
            }
            (Derived(f, '⍨'), _) if !is_named => return self.apply(f, datum, Some(right), left.unwrap_or(right), at),
            (Combined(f, '⍣', g), _) if is_minus_one(g) && !is_named && datum == 0 => {
                return self.inverse(f, left, right, at);
            }
            // A name's function is spelled out once, in a routine, however often it is used.
            _ if is_named || datum > 0 || matches!(*inner.kind, Combined(_, '⍣', _) | Rebound(..)) => {
                Form::Plain(Operand { datum, ..Operand::new(self.derived(inner, dyadic)?) })
            }
            (Combined(f, '@', g), _) => return self.at([f, g], left, right, at),
            (Stencil(f, sizes), None) => return self.stencil(f, sizes, right, at),
            (Stencil(..), Some(_)) => return wrong_valence(function, "⌺", true),
            _ => return self.compose(inner, left, right, at),
        };
        Ok(self.graph.push(Op::Apply { form, left, right }, at))
    }

    /// Compositions, trains and key.
    fn compose(&mut self, function: &'b Function, left: Option<NodeId>, right: NodeId, at: At) -> Result<NodeId> {
        let is_array = |operand: &Function| matches!(*operand.kind, FunctionKind::Array { .. });
        let mut apply = |f: &'b Function, left, right| self.apply(f, 0, left, right, At { mark: f.span, ..at });
        match &*function.kind {
            FunctionKind::Combined(f, '∘', g) if left.is_some() && (is_array(f) || is_array(g)) => {
                Diagnostic::syntax(function.span, "with an array bound to it, this function takes no left argument")
            }
            FunctionKind::Combined(f, '∘', g) if is_array(f) => {
                apply(f, None, right).and_then(|bound| apply(g, Some(bound), right))
            }
            FunctionKind::Combined(f, '∘', g) if is_array(g) => {
                apply(g, None, right).and_then(|bound| apply(f, Some(right), bound))
            }
            FunctionKind::Combined(f, '∘', g) => apply(g, None, right).and_then(|right| apply(f, left, right)),
            FunctionKind::Combined(f, '⍤', g) => apply(g, left, right).and_then(|result| apply(f, None, result)),
            FunctionKind::Combined(f, '⍛', g) => {
                apply(f, None, left.unwrap_or(right)).and_then(|left| apply(g, Some(left), right))
            }
            FunctionKind::Combined(f, _, g) => {
                let (right, left) = (apply(g, None, right)?, left.map(|left| apply(g, None, left)).transpose()?);
                apply(f, left, right)
            }
            FunctionKind::Fork([f, g, h]) => {
                let (right, left) = (apply(h, left, right)?, apply(f, left, right)?);
                apply(g, Some(left), right)
            }
            FunctionKind::Derived(f, _) => self.key(f, left, right, at),
            _ => unreachable!("`apply` has dealt with the rest"),
        }
    }

    /// `F⌸K` and `K F⌸B`: F on each distinct key, with its indices or its cells of B.
    fn key(&mut self, function: &'b Function, left: Option<NodeId>, right: NodeId, at: At) -> Result<NodeId> {
        let keys = left.unwrap_or(right);
        let groups = self.on_major_cells(Primitive::Group, None, keys, at);
        let values = left.map(|keys| {
            let count = self.primitive(Primitive::Tally, None, keys, at);
            self.on_major_cells(Primitive::Unpack, Some(count), right, at)
        });
        let firsts = self.primitive(Primitive::First, None, groups, at);
        let distinct = self.graph.push(Op::Index { array: keys, subscripts: vec![Some(firsts)] }, at);
        let right =
            values.map_or(groups, |array| self.graph.push(Op::Index { array, subscripts: vec![Some(groups)] }, at));
        let form = Form::Plain(self.on_cells(function, 0, [-1; 2], true)?);
        Ok(self.graph.push(Op::Apply { form, left: Some(distinct), right }, at))
    }
}
