//! [`Node`]: one node of one instance, with what inference knows of it and how it is written.

use crate::flow::{Constant, Form, NodeId, Op, Operand, Program, Routine};
use crate::infer::{Body, Inference, InstanceId};
use crate::source::{Source, Span};
use crate::syntax::spelling::{LOOK_ALIKES, read};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;

#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub program: &'a Program,
    pub inference: &'a Inference,
    pub source: &'a Source,
}

impl<'a> Known<'a> {
    pub fn instances(self) -> impl Iterator<Item = InstanceId> + 'a {
        self.inference.shown.iter().flatten().copied()
    }

    pub fn routine(self, instance: InstanceId) -> &'a Routine {
        &self.program.routines[self.inference.instances[instance].routine]
    }

    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        self.instances().flat_map(move |instance| {
            (0..self.routine(instance).nodes.len()).map(move |id| Node { known: self, instance, id })
        })
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub known: Known<'a>,
    pub instance: InstanceId,
    pub id: NodeId,
}

/// A primitive, applied with no operator.
pub struct Plain<'a> {
    pub primitive: Primitive,
    pub operand: Operand,
    pub left: Option<Node<'a>>,
    pub right: Node<'a>,
}

impl<'a> Node<'a> {
    /// Another node of the same instance.
    pub fn other(self, id: NodeId) -> Self {
        Self { id, ..self }
    }

    pub fn body(self) -> &'a Body {
        &self.known.inference.instances[self.instance].body
    }

    pub fn op(self) -> &'a Op {
        &self.known.routine(self.instance).nodes[self.id].op
    }

    pub fn span(self) -> Span {
        self.known.routine(self.instance).nodes[self.id].span
    }

    pub fn mark(self) -> Span {
        self.known.routine(self.instance).nodes[self.id].mark
    }

    pub fn excerpt(self) -> String {
        self.known.source.excerpt(self.span())
    }

    pub fn runs(self) -> bool {
        self.body().facts[self.id].is_some()
    }

    pub fn makes_an_array(self) -> bool {
        matches!(self.op(), Op::Apply { .. } | Op::Strand(_))
    }

    pub fn has_subscripts(self) -> bool {
        matches!(self.op(), Op::Index { .. } | Op::Amend { .. })
    }

    /// The rank above any implicit items, if there is only one.
    pub fn rank(self) -> Option<usize> {
        self.body().value(self.id).ranks.single().map(|rank| rank.axes - rank.implicit)
    }

    pub fn is_text(self) -> bool {
        self.body().value(self.id).kinds.is_text()
    }

    /// Whether it is a list of words, or an array of such lists.
    pub fn is_words(self) -> bool {
        self.rank() >= Some(2) && self.is_text()
    }

    /// The nodes after it in its routine.
    pub fn following(self) -> impl Iterator<Item = Self> {
        (self.id + 1..self.known.routine(self.instance).nodes.len()).map(move |id| self.other(id))
    }

    pub fn constant(self) -> Option<&'a Constant> {
        if let Op::Constant(constant) = self.op() { Some(constant) } else { None }
    }

    /// The first character of its mark, however that is spelled.
    pub fn glyph(self) -> Option<char> {
        let (first, _) = read(self.known.source.quote(self.mark()).trim_start_matches('('))?;
        Some(LOOK_ALIKES.iter().find(|(alike, _)| *alike == first).map_or(first, |&(_, glyph)| glyph))
    }

    /// The primitive that it applies, if the program says so itself. Operators and statements are
    /// lowered to primitives too, and those mean what they do.
    pub fn plain(self) -> Option<Plain<'a>> {
        let &Op::Apply { form: Form::Plain(operand), left, right } = self.op() else { return None };
        let (primitive, glyph) = (operand.primitive()?, self.glyph()?);
        let is_written = match operand.reach {
            Reach::Major => "⊖⌿⍀".contains(glyph),
            _ => primitive.row().glyph.starts_with(glyph),
        };
        is_written.then(|| Plain { primitive, operand, left: left.map(|id| self.other(id)), right: self.other(right) })
    }

    /// Whether it is that primitive, with no datum rank.
    pub fn applies(self, primitive: Primitive) -> bool {
        self.plain().is_some_and(|plain| plain.primitive == primitive && plain.operand.datum == 0)
    }

    /// How many scalars a vector is made of: `1 2`, `I J` or `I,J`.
    pub fn listed_scalars(self) -> Option<usize> {
        let (mut node, mut count) = (self, 0);
        while let Some(Plain { primitive: Primitive::Catenate, left: Some(left), right, .. }) = node.plain()
            && left.rank() == Some(0)
        {
            (node, count) = (right, count + 1);
        }
        match node.op() {
            Op::Constant(constant) => Some(count + constant.leaves().len()),
            Op::Strand(items) if node.rank() == Some(1) => Some(count + items.len()),
            _ => (node.rank() == Some(0)).then_some(count + 1),
        }
    }

    /// The last node that takes its value.
    pub fn user(self) -> Option<Self> {
        let nodes = &self.known.routine(self.instance).nodes;
        let last = nodes[self.id].last_use;
        nodes.get(last).filter(|user| user.op.arguments().contains(&self.id)).map(|_| self.other(last))
    }

    /// Whether its user takes an axis away at once, and so expects that axis.
    pub fn loses_an_axis(self) -> bool {
        use Primitive::{First, Flatten, Ravel};
        match self.user().map(Node::op) {
            Some(Op::Apply { form: Form::Reduce(_) | Form::Major(_, false), .. }) => true,
            Some(Op::Apply { form: Form::Plain(f), .. }) => matches!(f.primitive(), Some(Ravel | Flatten | First)),
            _ => false,
        }
    }
}
