//! Expressions and assignments, in the order of evaluation: from right to left.

use super::Builder;
use super::direct::Shyness;
use super::graph::At;
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand, RecordOp, Variable};
use crate::source::{Diagnostic, Result, Span};
use crate::syntax::ast::{
    Binding, Expression, ExpressionKind, Function, FunctionKind, Name, Statement, Subscripts, Target,
};
use carrier_runtime::language::primitive::{Primitive, Valence};
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::{Kind, Scalar};
use carrier_runtime::language::settings::Setting;

impl From<&Expression> for At {
    fn from(expression: &Expression) -> Self {
        Self { span: expression.span, mark: expression.mark }
    }
}

impl<'b> Builder<'_, 'b> {
    /// An expression, which is printed unless it is silent, or the naming of a function.
    pub(super) fn plain_statement(&mut self, statement: &'b Statement) -> Result<()> {
        let expression = match statement {
            Statement::Expression(expression) => expression,
            Statement::Bind(number) => {
                return self.evaluate_operands(&self.unit.tree.bindings[*number].function, self.direct.is_some());
            }
            _ => unreachable!("the parser keeps other statements to their own kinds of body"),
        };
        if self.assign_table(expression)?
            || self.assign_fields(expression)?
            || self.assign_apart(expression)?
            || self.assign_at(expression)?
        {
            return Ok(());
        }
        let shyness = self.unit.shyness_of(expression);
        let value = self.result(expression)?;
        if !expression.is_silent() {
            let unless = match shyness {
                Shyness::Never => None,
                Shyness::Always => Some(self.integer(1, expression.span)),
                Shyness::Sometimes => Some(self.graph.push(Op::Load(self.unit.shy_flag()), expression)),
            };
            self.graph.push(Op::Show { value, unless }, expression);
        }
        Ok(())
    }

    /// A statement's value. If its last call may be shy, it is not unless that call says so.
    pub(super) fn result(&mut self, expression: &'b Expression) -> Result<NodeId> {
        let (ExpressionKind::Apply { function, left, right }, Shyness::Sometimes) =
            (&expression.kind, self.unit.shyness_of(expression))
        else {
            return self.expression(expression);
        };
        let (right, left) = (self.expression(right)?, self.arguments(function, left.as_deref())?);
        self.set_shy(false, expression.span);
        self.apply(function, 0, left, right, expression.into())
    }

    pub(super) fn integer(&mut self, n: i64, span: Span) -> NodeId {
        self.graph.push(Op::Constant(Constant::Scalar(Scalar::Int(n))), span)
    }

    /// A constant node has leaves of one kind, so a literal with a large integer beside a fraction is a strand.
    pub(super) fn literal(&mut self, constant: &Constant, at: &Expression) -> Op {
        let Constant::Vector(Kind::Mixed, leaves) = constant else { return Op::Constant(constant.clone()) };
        Op::Strand(leaves.iter().map(|&leaf| self.graph.push(Op::Constant(Constant::Scalar(leaf)), at)).collect())
    }

    /// The value of `⎕IO`.
    pub(super) fn origin(&mut self, at: impl Into<At>) -> NodeId {
        self.graph.push(Op::Load(Variable(Setting::Origin as usize)), at)
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        left: Option<NodeId>,
        right: NodeId,
        at: impl Into<At>,
    ) -> NodeId {
        self.graph.push(Op::plain(primitive, left, right), at)
    }

    /// A primitive that takes the right argument's major cells as its items.
    pub(super) fn on_major_cells(
        &mut self,
        primitive: Primitive,
        left: Option<NodeId>,
        right: NodeId,
        at: impl Into<At>,
    ) -> NodeId {
        let operand = Operand { reach: Reach::Major, ..Operand::new(Callee::Primitive(primitive)) };
        self.graph.push(Op::Apply { form: Form::Plain(operand), left, right }, at)
    }

    pub(super) fn add_to(&mut self, counter: Variable, amount: i64, span: Span) {
        let (amount, before) = (self.integer(amount, span), self.graph.push(Op::Load(counter), span));
        let after = self.primitive(Primitive::Add, Some(before), amount, span);
        self.graph.push(Op::Store(counter, after), span);
    }

    /// The major cell at a place from 0.
    pub(super) fn major_cell(&mut self, array: NodeId, place: NodeId, span: Span) -> NodeId {
        let origin = self.origin(span);
        let index = self.primitive(Primitive::Add, Some(origin), place, span);
        self.graph.push(Op::Index { array, subscripts: vec![Some(index)] }, span)
    }

    pub(super) fn subscripts(&mut self, subscripts: &'b Subscripts) -> Result<Vec<Option<NodeId>>> {
        let values =
            subscripts.iter().rev().map(|subscript| subscript.as_ref().map(|value| self.expression(value)).transpose());
        Ok(values.collect::<Result<Vec<_>>>()?.into_iter().rev().collect())
    }

    pub(super) fn expression(&mut self, expression: &'b Expression) -> Result<NodeId> {
        let op = match &expression.kind {
            _ if let Some(table) = self.table(expression)? => return Ok(table),
            ExpressionKind::Constant(constant) => self.literal(constant, expression),
            ExpressionKind::Name(name) => match self.labels.get(name.as_str()) {
                Some(&line) => Op::Constant(Constant::Scalar(Scalar::Int(line))),
                None => Op::Load(self.visible(name)),
            },
            ExpressionKind::Niladic(number) => Op::Niladic(Callee::Defined(*number)),
            ExpressionKind::System(primitive) => Op::Niladic(Callee::Primitive(*primitive)),
            ExpressionKind::Strand(items) => {
                let values = items.iter().rev().map(|item| self.expression(item)).collect::<Result<Vec<_>>>()?;
                Op::Strand(values.into_iter().rev().collect())
            }
            ExpressionKind::Record(fields) => {
                let values = fields.iter().map(|(_, value)| self.expression(value)).collect::<Result<_>>()?;
                Op::Record(RecordOp::Make(fields.iter().map(|(label, _)| label.clone()).collect()), values)
            }
            ExpressionKind::Field { record, name } => {
                Op::Record(RecordOp::Get(name.as_str().into()), vec![self.expression(record)?])
            }
            ExpressionKind::Apply { function, left, right } => {
                let right = self.expression(right)?;
                return self
                    .arguments(function, left.as_deref())
                    .and_then(|left| self.apply(function, 0, left, right, expression.into()));
            }
            ExpressionKind::Index { array, subscripts } => {
                let subscripts = self.subscripts(subscripts)?;
                Op::Index { array: self.expression(array)?, subscripts }
            }
            ExpressionKind::Assign { target: Target::Names(names), modifier, value }
                if matches!(value.kind, ExpressionKind::Strand(_))
                    && let Some(items) = self.written_items(value, names.len())? =>
            {
                modifier.iter().try_for_each(|function| self.evaluate_operands(function, true))?;
                for (name, &item) in names.iter().zip(&items) {
                    self.assign_or_modify(name, modifier.as_ref(), item, expression.mark)?;
                }
                return Ok(self.graph.push(Op::Strand(items), &**value));
            }
            ExpressionKind::Assign { target, modifier, value } => {
                let value = self.expression(value)?;
                modifier.iter().try_for_each(|function| self.evaluate_operands(function, true))?;
                return self.assignment(target, modifier.as_ref(), value, expression.into()).map(|()| value);
            }
            ExpressionKind::Print { to_stderr, value } => {
                let value = self.expression(value)?;
                self.graph.push(Op::Print { value, to_stderr: *to_stderr }, expression);
                return Ok(value);
            }
        };
        Ok(self.graph.push(op, expression))
    }

    /// What an application evaluates after its right argument: its array operands, then its left argument.
    pub(super) fn arguments(&mut self, function: &'b Function, left: Option<&'b Expression>) -> Result<Option<NodeId>> {
        self.evaluate_operands(function, true)?;
        left.map(|left| self.expression(left)).transpose()
    }

    /// The variable that a name changes in part.
    pub(super) fn changed(&mut self, name: &Name) -> Result<Variable> {
        if self.labels.contains_key(name.text.as_str()) {
            return Diagnostic::syntax(name.span, format!("{} is a label, so it cannot be assigned", name.text));
        }
        let module = name.text.rfind('.').map(|dot| &name.text[..=dot]);
        let is_a_modules = |module: &str| self.unit.source.files.iter().any(|file| file.module == module);
        if module.is_some_and(|module| is_a_modules(module) && module != self.unit.source.file(name.span).module) {
            return Diagnostic::syntax(name.span, crate::syntax::NOT_OWN);
        }
        Ok(self.visible(&name.text))
    }

    pub(super) fn assign(&mut self, name: &Name, value: NodeId) -> Result<()> {
        self.localise(&name.text);
        let variable = self.changed(name)?;
        self.graph.push(Op::Store(variable, value), name.span);
        Ok(())
    }

    fn assign_or_modify(
        &mut self,
        name: &Name,
        modifier: Option<&'b Function>,
        value: NodeId,
        span: Span,
    ) -> Result<()> {
        let Some(function) = modifier else { return self.assign(name, value) };
        let variable = self.changed(name)?;
        let old = self.graph.push(Op::Load(variable), name.span);
        let new = self.apply(function, 0, Some(old), value, At { span, mark: function.span })?;
        self.graph.push(Op::Store(variable, new), name.span);
        Ok(())
    }

    /// Gives each name a major cell.
    pub(super) fn unpack(
        &mut self,
        names: &[Name],
        modifier: Option<&'b Function>,
        value: NodeId,
        span: Span,
    ) -> Result<()> {
        let count = self.integer(names.len() as i64, span);
        let cells = self.on_major_cells(Primitive::Unpack, Some(count), value, span);
        for (place, name) in (0..).zip(names) {
            let place = self.integer(place, span);
            let cell = self.major_cell(cells, place, span);
            self.assign_or_modify(name, modifier, cell, span)?;
        }
        Ok(())
    }

    fn assignment(&mut self, target: &'b Target, modifier: Option<&'b Function>, value: NodeId, at: At) -> Result<()> {
        let op = match (target, modifier) {
            (Target::Name(name), _) => return self.assign_or_modify(name, modifier, value, at.span),
            (Target::Names(names), _) => return self.unpack(names, modifier, value, at.mark),
            (Target::Field(record, field, subscripts, selects_records), _) => {
                return self.assign_field(
                    [record, field],
                    (subscripts.as_ref(), *selects_records),
                    modifier,
                    value,
                    at,
                );
            }
            (Target::Indexed(name, subscripts), _) => {
                let (subscripts, with) = (
                    self.subscripts(subscripts)?,
                    modifier.map(|function| self.whole_operand(function, 0, true)).transpose()?,
                );
                Op::Amend { variable: self.changed(name)?, name: name.span, subscripts, with, value }
            }
            (Target::Selection(selection), _) => {
                let value = match modifier {
                    Some(function) => {
                        self.expression(selection).and_then(|old| self.apply(function, 0, Some(old), value, at))?
                    }
                    None => value,
                };
                let (variable, places) = self.selection(selection)?;
                Op::Scatter { variable, places, value }
            }
        };
        self.graph.push(op, at);
        Ok(())
    }

    /// Makes a selection from the numbers of a variable's leaves, in place of the variable.
    fn selection(&mut self, selection: &'b Expression) -> Result<(Variable, NodeId)> {
        match &selection.kind {
            ExpressionKind::Name(text) if !text.starts_with(['⎕', '⍺', '⍵']) && !text.contains(' ') => {
                let variable = self.changed(&Name { text: text.clone(), span: selection.span })?;
                let value = self.graph.push(Op::Load(variable), selection);
                Ok((variable, self.primitive(Primitive::LeafNumbers, None, value, selection)))
            }
            ExpressionKind::Index { array, subscripts } => {
                let (subscripts, (variable, array)) = (self.subscripts(subscripts)?, self.selection(array)?);
                Ok((variable, self.graph.push(Op::Index { array, subscripts }, selection)))
            }
            ExpressionKind::Apply { function, left, right }
                if selects(&self.unit.tree.bindings, function, left.is_some()) =>
            {
                let ((variable, right), left) = (self.selection(right)?, self.arguments(function, left.as_deref())?);
                Ok((variable, self.apply(function, 0, left, right, selection.into())?))
            }
            _ => Diagnostic::syntax(
                selection.mark,
                "the left of a selective assignment is a stack of selections on one name, and this is none",
            ),
        }
    }
}

/// Whether a function picks leaves of its right argument by their places alone.
fn selects<'a>(bindings: &'a [Binding], mut function: &'a Function, mut dyadic: bool) -> bool {
    use Primitive::*;
    let mut names = 0..bindings.len();
    let glyph = loop {
        function = match &*function.kind {
            FunctionKind::Primitive(glyph) => break glyph,
            FunctionKind::Datum(inner, _) | FunctionKind::Rank(inner, _) | FunctionKind::Derived(inner, '¨') => inner,
            FunctionKind::Named(number) if names.next().is_some() => &bindings[*number].function,
            FunctionKind::Combined(bound, '∘', inner) if matches!(*bound.kind, FunctionKind::Array { .. }) => {
                dyadic = true;
                inner
            }
            _ => return false,
        };
    };
    match Primitive::find(glyph, if dyadic { Valence::Dyadic } else { Valence::Monadic }) {
        Some(Catenate | Laminate | Distinct | Union | Intersection | Without) => false,
        Some(primitive) => primitive.class() == carrier_runtime::language::primitive::Class::Structure,
        None => ["⊢", "∊", "⊖", "⌿", "⍀"].contains(&glyph.as_str()),
    }
}
