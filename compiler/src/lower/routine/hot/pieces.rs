//! The work of a block in a hot loop. A piece has one version, unless some of its inputs have
//! more than one likely kind.

use super::vectors::leaves;
use super::{Carrier, Copier, Held, State};
use crate::fact::Fact;
use crate::flow::{Constant, NodeId, Op, Operand, Variable};
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Label, Stmt, Type, Unary, Val, has_loop};
use crate::lower::lazy::amend::one_leaf;
use crate::lower::lazy::{Atom, Cx, Declined, FEW, Res};
use crate::lower::region::{Staged, perform, tag_of};
use crate::regions::{Origin, Piece, Region};
use carrier_runtime::language::scalar::{Kind, tag};
use std::ops::Range;

/// Emits code on some inputs, and gives its results.
type Work<'a> = dyn Fn(&mut Cx, Vec<Staged>) -> Res<Vec<Atom>> + 'a;

const MAX_VERSIONS: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Source {
    Scalar(Held),
    Array(Variable),
}

/// The code for one choice of kinds, and its results.
type Version = (Vec<Stmt>, Vec<Atom>);

/// A scalar as an atom of a kind, after a test of its tag if it has one.
pub(super) fn as_atom(cx: &mut Cx, held: Held, kind: Kind, otherwise: Label) -> Atom {
    let (tag, word) = match held {
        Held::Atom(atom) => return atom,
        Held::Tagged { tag, word } => (tag, word),
    };
    cx.goto_if_not_equal(tag, Val::Int(tag_of(kind) as i64), otherwise);
    let is_misread = (cx.type_of(word) == Type::Float) != (kind == Kind::Float);
    Atom::new(kind, if is_misread { cx.unary(Unary::Reinterpret, word) } else { word })
}

/// The widest kind with the same tag.
pub(super) fn widest(kind: Kind) -> Kind {
    if kind.is_text() { Kind::Wide } else { kind.max(Kind::Int) }
}

impl Copier<'_, '_> {
    pub(super) fn does_work(&self, piece: &Piece) -> bool {
        let planner = self.lowering.planner;
        let Piece::General(id) = *piece else { return true };
        match planner.routine.nodes[id].op {
            Op::Store(_, value) => planner.moves_the_end_of(value).is_none(),
            _ => !planner.needs_no_slot(id) || self.may_be_unset(id),
        }
    }

    /// An array is not: the entry has seen to that.
    fn may_be_unset(&self, id: NodeId) -> bool {
        self.lowering.body.facts[id].is_some_and(|fact| fact.maybe_unset && !fact.may_be_array())
    }

    /// Goes to `leave` before it has changed anything, if it cannot do the work.
    pub(super) fn piece(&mut self, piece: Piece, state: &mut State, leave: Label) -> Option<()> {
        let id = match piece {
            Piece::Fused(nodes) => return self.region(nodes, state, leave),
            Piece::General(id) => id,
        };
        match self.lowering.routine.nodes[id].op {
            Op::Load(variable) => {
                let held = *state.get(&Origin::Variable(variable))?;
                if let (Held::Tagged { tag, .. }, true) = (held, self.may_be_unset(id)) {
                    let is_unset = self.compare(Cond::Eq, tag, Val::Int(tag::UNSET as i64));
                    self.goto_if(is_unset, leave);
                }
                state.insert(Origin::Node(id), held);
                Some(())
            }
            Op::Store(variable, value) => {
                self.commit(vec![(Origin::Variable(variable), self.scalar(value, state)?)], state, leave)
            }
            Op::Amend { variable, ref subscripts, with, value, .. } => {
                let scalar = |id: NodeId| Some((Source::Scalar(self.scalar(id, state)?), self.lowering.body.value(id)));
                let scalars = subscripts.iter().flatten().copied().chain([value]).map(scalar);
                let array = Some((Source::Array(variable), self.lowering.body.value(id)));
                let inputs: Vec<_> = [array].into_iter().chain(scalars).collect::<Option<_>>()?;
                let store = |cx: &mut Cx, inputs: Vec<Staged>| {
                    let mut inputs = inputs.into_iter().map(|staged| staged.lazy);
                    let array = inputs.next().ok_or(Declined)?.list()?;
                    one_leaf(cx, array, inputs.collect(), with.and_then(Operand::primitive)).map(|()| Vec::new())
                };
                self.in_versions(&inputs, leave, &store).map(drop)
            }
            _ => self.move_an_end(id, self.lowering.planner.moves_the_end_of(id)?, state, leave),
        }
    }

    /// What a node holds that is a scalar.
    pub(super) fn scalar(&self, id: NodeId, state: &State) -> Option<Held> {
        match self.lowering.routine.nodes[id].op {
            Op::Constant(Constant::Scalar(scalar)) => Some(Held::Atom(Atom::constant(scalar.kind(), scalar))),
            Op::Load(variable) if self.lowering.planner.needs_no_slot(id) => {
                state.get(&Origin::Variable(variable)).copied()
            }
            _ => state.get(&Origin::Node(id)).copied(),
        }
    }

    fn region(&mut self, nodes: Range<NodeId>, state: &mut State, leave: Label) -> Option<()> {
        let region = Region::new(self.lowering.planner, nodes.clone());
        region.can_stand_alone().then_some(())?;
        let source = |&(origin, fact): &(Origin, Fact)| match origin {
            Origin::Variable(variable) if self.views.contains_key(&variable) => Some((Source::Array(variable), fact)),
            _ => Some((Source::Scalar(*state.get(&origin)?), fact)),
        };
        let inputs: Vec<_> = region.inputs.iter().map(source).collect::<Option<_>>()?;
        self.lowering.mark_fused(nodes);
        self.source = region.last;
        self.push(Stmt::Source(region.span));
        let planner = self.lowering.planner;
        let is_vector = |place: &Origin| match *place {
            Origin::Variable(variable) if self.views.contains_key(&variable) => planner.few_leaves(variable),
            _ => None,
        };
        let lengths: Vec<Option<usize>> = region.destinations.iter().map(|places| is_vector(&places[0])).collect();
        let compute = |cx: &mut Cx, inputs: Vec<Staged>| {
            let outputs = perform(cx, &region, &inputs, false)?.into_iter().zip(&lengths);
            Ok(outputs.map(|(output, &len)| leaves(cx, output.lazy, len)).collect::<Res<Vec<_>>>()?.concat())
        };
        let (mut results, mut scalars, mut stores) =
            (self.in_versions(&inputs, leave, &compute)?, Vec::new(), Vec::new());
        for (places, len) in region.destinations.iter().zip(&lengths) {
            let held: Vec<Held> = results.drain(..len.unwrap_or(1)).collect();
            for &place in places {
                match (place, len) {
                    (_, None) => scalars.push((place, held[0])),
                    (Origin::Variable(variable), _) => stores.extend(self.overwriting(variable, &held, leave)?),
                    (Origin::Node(_), _) => return None,
                }
            }
        }
        self.commit(scalars, state, leave).map(|()| self.extend(stores))
    }

    fn commit(&mut self, mut assignments: Vec<(Origin, Held)>, state: &mut State, leave: Label) -> Option<()> {
        for (origin, held) in &mut assignments {
            if let Origin::Variable(variable) = origin
                && let &Carrier::Bare(kind, _) = self.carriers.get(variable)?
            {
                let cx = &mut self.lowering.cx(leave);
                let atom =
                    Some(as_atom(cx, *held, widest(kind), leave)).filter(|atom| widest(atom.kind) == widest(kind))?;
                *held = Held::Atom(cx.fitted(atom, kind).ok()?);
            }
        }
        for (origin, held) in assignments {
            if let Origin::Variable(variable) = origin
                && self.plan.scalars[&variable].writes_through
            {
                self.lowering.write(self.lowering.variables[&variable], held.as_input());
            }
            state.insert(origin, held);
        }
        Some(())
    }

    /// A variable that holds integers and floats mostly starts as one and goes on as the other.
    fn kinds(&self, (source, fact): &(Source, Fact)) -> Vec<Kind> {
        match source {
            Source::Scalar(Held::Atom(atom)) => vec![atom.kind],
            Source::Scalar(_) => fact.kinds.likely().list().into_iter().rev().map(widest).collect(),
            Source::Array(variable) => self.views[variable].choices.iter().rev().map(|choice| choice.kind).collect(),
        }
    }

    /// Emits work for each likely choice of its inputs' kinds, and gives its results.
    pub(super) fn in_versions(&mut self, inputs: &[(Source, Fact)], leave: Label, work: &Work) -> Option<Vec<Held>> {
        let mut signatures = vec![Vec::new()];
        for kinds in inputs.iter().map(|input| self.kinds(input)) {
            signatures = kinds
                .iter()
                .flat_map(|&kind| signatures.iter().map(move |start| [&start[..], &[kind]].concat()))
                .collect();
            (signatures.len() <= MAX_VERSIONS).then_some(())?;
        }
        let mut versions: Vec<(Version, Label)> = Vec::new();
        for signature in &signatures {
            let next = if signatures.len() == 1 { leave } else { self.label() };
            let (code, (results, needs_a_function)) = self.capture(|this| {
                let cx = &mut this.lowering.cx(leave);
                let stage = |(&(source, _), &kind): (&(Source, Fact), &Kind)| match source {
                    Source::Scalar(held) => Staged { lazy: as_atom(cx, held, kind, next).into(), implicit: 0 },
                    Source::Array(variable) => {
                        let view = &this.views[&variable];
                        if view.choices.len() > 1 {
                            let have = cx.get(view.kind);
                            cx.goto_if_not_equal(have, Val::Int(kind as i64), next);
                        }
                        Staged { lazy: view.list(cx, kind).into(), implicit: view.choices[0].rank.implicit }
                    }
                };
                let staged = inputs.iter().zip(signature).map(stage).collect();
                (work(cx, staged), cx.needs_a_function())
            });
            (!needs_a_function && !has_loop(&code, FEW)).then_some(())?;
            versions.extend(results.ok().map(|results| ((code, results), next)));
        }
        if signatures.len() > 1 {
            return self.join(versions, leave);
        }
        let ((code, results), _) = versions.pop()?;
        self.extend(code);
        Some(results.into_iter().map(Held::Atom).collect())
    }

    /// Each version comes with the label that it goes to if the kinds are not its own.
    fn join(&mut self, versions: Vec<(Version, Label)>, leave: Label) -> Option<Vec<Held>> {
        let carrier = |number: usize| {
            let kinds = || versions.iter().map(move |((_, results), _)| results[number].kind);
            let (kind, has_floats) = (kinds().max().unwrap_or(Kind::Int), kinds().any(|kind| kind == Kind::Float));
            let word = self.variable(if has_floats { Type::Float } else { Type::Int });
            let has_one_tag = kinds().all(|other| widest(other) == widest(kind));
            if has_one_tag {
                Carrier::Bare(kind, word)
            } else {
                Carrier::Tagged { tag: self.variable(Type::Int), word }
            }
        };
        let carriers: Vec<Carrier> = (0..versions.first()?.0.1.len()).map(carrier).collect();
        let done = self.label();
        for ((code, results), next) in versions {
            self.extend(code);
            for (carrier, atom) in carriers.iter().zip(results) {
                carrier.set(self.lowering, Held::Atom(atom).as_input());
            }
            self.push(Stmt::Goto(done));
            self.place_next_version(next);
        }
        self.push(Stmt::Goto(leave));
        self.place(done, false);
        Some(carriers.into_iter().map(|carrier| carrier.get(self)).collect())
    }
}
