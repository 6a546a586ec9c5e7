//! Goes through a graph, and writes its steps. The entry point is [`graph`].
//!
//! A function on each cell of the short axes of a [`Term`] runs once, on the arrays of their places.
//! So does a function of scalars under `¨`.

use super::super::evaluate::step_ranks;
use super::super::shortcuts::{Shortcut, plain};
use super::steps::{Part, Steps, keeps_exact};
use super::term::{MAX_PARTS, Term};
use crate::flow::{Constant, Form};
use crate::infer::Plan;
use crate::regions::graph::{Applied, Function, Graph, StepId, StepOp};
use carrier_runtime::abi::recipe::Action;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{Partition, Rank, Reach};
use carrier_runtime::language::scalar::Scalar;

struct Walk<'a> {
    steps: &'a mut Steps,
    graph: &'a Graph,
    inputs: &'a [Term],
    ranks: Vec<Rank>,
    terms: Vec<Option<Term>>,
    /// The graph sees only the short axes.
    is_in_cell: bool,
}

/// Gives the outputs.
pub fn graph(steps: &mut Steps, graph: &Graph, inputs: &[Term], is_in_cell: bool) -> Option<Vec<Term>> {
    let rank = |term: &Term| Rank::simple(term.axes.len() + if is_in_cell { 0 } else { term.frame() });
    let ranks = step_ranks(graph, &inputs.iter().map(rank).collect::<Vec<_>>()).ok()?;
    let mut walk = Walk { steps, graph, inputs, ranks, terms: vec![None; graph.steps.len()], is_in_cell };
    // A value that nothing uses may still be an error.
    let mut is_used = vec![false; graph.steps.len()];
    graph.steps.iter().flat_map(|step| step.op.arguments()).for_each(|argument| is_used[argument] = true);
    (0..graph.steps.len()).filter(|&id| !is_used[id]).try_for_each(|id| walk.term(id).map(drop))?;
    graph.outputs.iter().map(|&output| walk.term(output)).collect()
}

/// Whether a function only applies scalar functions to its inputs.
fn is_scalar_function(graph: &Graph) -> bool {
    graph.steps.iter().all(|step| match &step.op {
        StepOp::Input(_) | StepOp::Constant(Constant::Scalar(_)) => true,
        StepOp::Apply { form: Form::Plain(f), .. } => f.simple().is_some_and(Primitive::is_scalar),
        _ => false,
    })
}

impl Walk<'_> {
    fn term(&mut self, id: StepId) -> Option<Term> {
        if self.terms[id].is_none() {
            let term = self.compute(id)?;
            let rank = term.axes.len() + if self.is_in_cell { 0 } else { term.frame() };
            self.terms[id] = Some(term).filter(|_| self.ranks[id] == Rank::simple(rank));
        }
        self.terms[id].clone()
    }

    /// Within a cell, no step on whole arrays would mean the same.
    fn whole(&mut self, id: StepId) -> Option<Part> {
        self.term(id).filter(|_| !self.is_in_cell)?.whole(self.steps)
    }

    fn step(
        &mut self,
        id: StepId,
        action: Action,
        primitive: Primitive,
        left: Option<StepId>,
        right: StepId,
    ) -> Option<Term> {
        let (left, right) = (left.map_or(Some(None), |left| self.whole(left).map(Some))?, self.whole(right)?);
        self.steps.add((action, primitive, 0), left, right, self.ranks[id].axes).map(Term::from)
    }

    fn compute(&mut self, id: StepId) -> Option<Term> {
        let is_vector = |of: StepId| self.ranks[of].axes == 1;
        match Shortcut::find(self.graph, id, |id| self.ranks[id]).map(|(shortcut, _)| shortcut) {
            Some(Shortcut::Sort { of, down }) if is_vector(of) => {
                return self.step(id, Action::Sort, if down { GradeDown } else { GradeUp }, None, of);
            }
            Some(Shortcut::Windows { reducer: Add, .. }) | None => {}
            // The fused loops have a better algorithm.
            Some(_) => return None,
        }
        match &self.graph.steps[id].op {
            StepOp::Input(number) => Some(self.inputs[*number].clone()),
            &StepOp::Constant(Constant::Scalar(scalar)) => Some(Part::from(scalar).into()),
            StepOp::Constant(Constant::Vector(kind, leaves)) => {
                Term::list(leaves.iter().copied().map(Part::from).collect())
                    .or_else(|| self.steps.literal(leaves, kind.is_text()).map(Term::from))
            }
            StepOp::Strand(items) => {
                let is_in_cell = self.is_in_cell;
                let parts =
                    items.iter().map(|&item| self.term(item)?.only().filter(|part| is_in_cell || part.rank == 0));
                Term::list(parts.collect::<Option<_>>()?)
            }
            &StepOp::Require(guard, wanted) => {
                let guard = self.term(guard)?.only().filter(|guard| guard.rank == 0)?;
                self.steps.require(guard, wanted).map(Term::from)
            }
            StepOp::State { .. } | StepOp::Kernel(..) => None,
            StepOp::Index { array, subscripts } => self.index(id, *array, subscripts),
            &StepOp::Apply { ref form, left, right } => match form {
                Form::Plain(f) => self.plain(id, f, left, right),
                Form::Reduce(f) => self.fold(id, f, false, right),
                Form::Scan(f) => self.fold(id, f, true, right),
                Form::Major(f, scans) => self.fold_major(id, f.simple()?, *scans, right),
                Form::Outer(f, axes) if axes.is_empty() => self.outer(id, f.simple()?, left?, right),
                Form::Outer(..) => None,
                Form::Inner(f, g) => self.inner(id, [f.simple()?, g.simple()?], left?, right),
            },
        }
    }

    fn index(&mut self, id: StepId, array: StepId, subscripts: &[Option<StepId>]) -> Option<Term> {
        if self.is_in_cell {
            let (cell, origin) =
                (self.term(array).filter(|it| it.axes.len() == subscripts.len())?, Part::from(self.steps.origin?));
            if let (&[old, new], &[Some(index)]) = (&cell.parts[..], subscripts)
                && let Some(mask) = self.varying_place(index, origin)
            {
                return self.steps.choose(mask, [old, new]).map(Term::from);
            }
            let mut place = 0;
            for (&len, &subscript) in cell.axes.iter().zip(subscripts) {
                let own = self.term(subscript?)?.only()?.integer()?.checked_sub(origin.integer()?)?;
                place = place * len + usize::try_from(own).ok().filter(|&own| own < len)?;
            }
            return Some(cell.parts[place].into());
        }
        match (self.ranks[array].axes, subscripts) {
            (1, &[Some(indices)]) => self.step(id, Action::Index, Add, Some(array), indices),
            (2, &[Some(rows)] | &[Some(rows), None]) => self.step(id, Action::Index, Add, Some(array), rows),
            (2, &[None, Some(columns)]) => self.step(id, Action::Columns, Add, Some(array), columns),
            _ => None,
        }
    }

    /// An index that differs from cell to cell, less the origin. Of `⎕IO+B`, that takes no pass over B.
    fn varying_place(&mut self, index: StepId, origin: Part) -> Option<Part> {
        let (start, varying) = match plain(self.graph, index, &[Add]) {
            Some((Some(start), varying)) if self.term(start)?.frame() == 0 => (self.term(start)?.only()?, varying),
            _ => (Scalar::Int(0).into(), index),
        };
        let varying = self.term(varying)?.only().filter(|part| part.rank > 0)?;
        let shift = self.steps.scalar(Subtract, Some(start), origin)?;
        self.steps.scalar(Add, Some(varying), shift)
    }

    fn scalar(&mut self, primitive: Primitive, left: Option<Term>, right: Term) -> Option<Term> {
        let longest = left.iter().chain([&right]).max_by_key(|term| term.axes.len())?;
        let conforms =
            |term: &Term| term.axes == longest.axes || (term.axes.is_empty() && (self.is_in_cell || term.frame() == 0));
        let is_short_list = !self.is_in_cell && longest.frame() == 0 && !longest.axes.is_empty();
        if is_short_list || !left.iter().chain([&right]).all(conforms) {
            let left = left.map_or(Some(None), |left| left.whole(self.steps).map(Some))?;
            let right = right.whole(self.steps).filter(|_| !self.is_in_cell)?;
            return self.steps.scalar(primitive, left, right).map(Term::from);
        }
        let at = |term: &Term, place: usize| term.parts[place % term.parts.len()];
        let part = |place| self.steps.scalar(primitive, left.as_ref().map(|left| at(left, place)), at(&right, place));
        Some(Term { parts: (0..longest.parts.len()).map(part).collect::<Option<_>>()?, axes: longest.axes.clone() })
    }

    fn plain(&mut self, id: StepId, f: &Applied, left: Option<StepId>, right: StepId) -> Option<Term> {
        let Some(primitive) = f.primitive() else { return self.call(f, left, right) };
        let is_major = match (f.ranks.reach, f.ranks.datum, self.ranks[right].axes) {
            (Reach::Declared, 0, _) | (Reach::Major, 0, 0 | 1) => false,
            (Reach::Declared, 1, 2) | (Reach::Major, 0, 2) if !primitive.is_scalar() => true,
            (Reach::Declared, 1, 1) if primitive == Catenate => true,
            (Reach::Cells(..), 0, _) if primitive.is_scalar() => {
                let [left, right] = self.spread(f, left?, right)?;
                return self.scalar(primitive, Some(left), right);
            }
            _ => return None,
        };
        if let Some((_, array)) = self.bordered(right) {
            return self.stencil(left?, array);
        }
        let (a, b) = (left.map_or(Some(None), |left| self.term(left).map(Some))?, self.term(right)?);
        let count = a.as_ref().and_then(Term::only).and_then(Part::integer).filter(|&count| count <= MAX_PARTS as i64);
        match primitive {
            _ if primitive.is_scalar() => self.scalar(primitive, a, b),
            Ravel if self.is_in_cell => Term::list(b.parts),
            Reshape
                if b.frame() == 0
                    && let Some(count @ 1..) = count =>
            {
                Term::list(b.parts.iter().copied().cycle().take(count as usize).collect())
            }
            Encode => self.encode(&a?, b.only()?),
            _ => {
                let (left, right) = (left.map_or(Some(None), |left| self.whole(left).map(Some))?, self.whole(right)?);
                self.steps.apply(primitive, is_major, left, right, self.ranks[id].axes).map(Term::from)
            }
        }
    }

    /// The sizes and the array of a step that puts a border around it.
    fn bordered(&self, id: StepId) -> Option<(StepId, StepId)> {
        let StepOp::Apply { form: Form::Plain(f), left, right } = &self.graph.steps[id].op else { return None };
        left.filter(|_| f.primitive() == Some(Border)).map(|sizes| (sizes, *right))
    }

    fn stencil(&mut self, sizes: StepId, array: StepId) -> Option<Term> {
        let size = |part: &Part| usize::try_from(part.integer()?).ok().filter(|&size| size <= MAX_PARTS);
        let (axes, array) =
            (self.term(sizes)?.parts.iter().map(size).collect::<Option<Vec<usize>>>()?, self.whole(array)?);
        let (rows, columns) = (axes[0] as i64, axes.get(1).map_or(1, |&columns| columns as i64));
        if axes.len() != array.rank || (rows * columns) as usize > MAX_PARTS {
            return None;
        }
        // A shift across needs a mask and a shift down does not, so each of the first serves a column of the window.
        let mut shift = |part, down, right| {
            if (down, right) == (0, 0) { Some(part) } else { self.steps.neighbour(part, down, right) }
        };
        let across: Vec<Part> =
            (0..columns).map(|column| shift(array, 0, column - columns / 2)).collect::<Option<_>>()?;
        let neighbour = |place: i64| shift(across[(place % columns) as usize], place / columns - rows / 2, 0);
        Some(Term { parts: (0..rows * columns).map(neighbour).collect::<Option<_>>()?, axes })
    }

    fn encode(&mut self, radices: &Term, number: Part) -> Option<Term> {
        let (mut weight, mut digits) = (1_i64, Vec::new());
        for &radix in radices.parts.iter().rev().filter(|_| radices.axes.len() == 1 && number.rank > 0) {
            let rest = self.steps.scalar(FloorQuotient, Some(number), Scalar::Int(weight).into())?;
            digits.insert(0, self.steps.scalar(Residue, Some(radix), rest)?);
            weight = weight.checked_mul(radix.integer().filter(|&radix| radix > 0)?)?;
        }
        Term::list(digits)
    }

    fn outer(&mut self, id: StepId, primitive: Primitive, left: StepId, right: StepId) -> Option<Term> {
        let (a, b) = (self.whole(left)?, self.term(right).filter(|_| primitive.is_scalar())?);
        if b.frame() > 0 {
            let is_of_vectors = (a.rank, self.ranks[right].axes) == (1, 1) && keeps_exact(primitive);
            return is_of_vectors.then(|| self.step(id, Action::Outer, primitive, Some(left), right))?;
        }
        let parts = b.parts.iter().map(|&part| self.steps.scalar(primitive, Some(a), part));
        Some(Term { parts: parts.collect::<Option<_>>()?, axes: b.axes })
    }

    fn inner(&mut self, id: StepId, [f, g]: [Primitive; 2], left: StepId, right: StepId) -> Option<Term> {
        let (mut a, mut b) = (self.term(left).filter(|_| f.is_scalar() && g.is_scalar())?, self.term(right)?);
        match (self.ranks[left].axes, self.ranks[right].axes) {
            (1, 1) => {}
            // The products would take more room than the fused loop does.
            _ if g == Multiply => return None,
            (2, 1) => [a, b] = self.spread_vector(left, right, true)?,
            (1, 2) => [b, a] = self.spread_vector(right, left, true)?,
            _ => return None,
        }
        let pairs = self.scalar(g, Some(a), b)?;
        self.reduce(f, pairs, self.ranks[id].axes)
    }

    fn reduce(&mut self, primitive: Primitive, of: Term, rank: usize) -> Option<Term> {
        let Some((&len, axes)) = of.axes.split_last() else {
            let of = of.only().filter(|of| of.rank > 0 && !self.is_in_cell)?;
            return self.steps.add((Action::Reduce, primitive, 0), None, of, rank).map(Term::from);
        };
        let total = |row: &[Part]| {
            let (last, rest) = row.split_last()?;
            rest.iter().try_rfold(*last, |total, &part| self.steps.scalar(primitive, Some(part), total))
        };
        Some(Term { axes: axes.to_vec(), parts: of.parts.chunks(len).map(total).collect::<Option<_>>()? })
    }

    fn fold(&mut self, id: StepId, f: &Applied, scans: bool, right: StepId) -> Option<Term> {
        if let (Some(primitive), Reach::Cells(0, 0), 0, false) = (f.wraps, f.ranks.reach, f.ranks.datum, scans) {
            let items = self.whole(right).filter(|items| items.rank > 0)?;
            return self.steps.add((Action::Reduce, primitive, 1), None, items, self.ranks[id].axes).map(Term::from);
        }
        let primitive = f.primitive().filter(|primitive| primitive.is_scalar())?;
        match (f.ranks.reach, f.ranks.datum) {
            (Reach::Major, 0) => self.fold_major(id, primitive, scans, right),
            (Reach::Declared, 0) if scans => self.step(id, Action::Scan, primitive, None, right),
            (Reach::Declared, 0) => match plain(self.graph, right, &[Windows]) {
                Some((size, of)) => self.step(id, Action::Windows, primitive, size, of),
                None => self.term(right).and_then(|of| self.reduce(primitive, of, self.ranks[id].axes)),
            },
            _ => None,
        }
    }

    fn fold_major(&mut self, id: StepId, primitive: Primitive, scans: bool, right: StepId) -> Option<Term> {
        let action = match (self.ranks[right].axes, scans) {
            (1, false) => Action::Reduce,
            (1, true) => Action::Scan,
            (2, false) => Action::ReduceMajor,
            (2, true) => Action::ScanMajor,
            _ => return None,
        };
        primitive.is_scalar().then(|| self.step(id, action, primitive, None, right))?
    }

    fn partition(&self, f: &Applied, left: Option<StepId>, right: StepId) -> Option<Partition> {
        let plan = Plan::new(&Form::Plain(f.ranks), left.map(|left| self.ranks[left]), self.ranks[right])?.ok()?;
        let Partition { left: a, right: b, .. } = *plan.first();
        let has_own_rank =
            left.is_none_or(|left| a.axes() == self.ranks[left].axes) && b.axes() == self.ranks[right].axes;
        (has_own_rank && a.datum + b.datum == 0).then_some(*plan.first())
    }

    fn spread_vector(&mut self, matrix: StepId, vector: StepId, is_a_row: bool) -> Option<[Term; 2]> {
        let (matrix, vector) = (self.whole(matrix)?, self.whole(vector)?);
        Some([matrix, self.steps.add((Action::Spread, Add, is_a_row.into()), Some(matrix), vector, 2)?].map(Term::from))
    }

    /// A matrix and a vector under the rank operator, as two matrices.
    fn spread(&mut self, f: &Applied, left: StepId, right: StepId) -> Option<[Term; 2]> {
        let Partition { left: a, right: b, .. } = self.partition(f, Some(left), right)?;
        let is_a_row = |[matrix, vector]: [(usize, usize); 2]| match (matrix, vector) {
            ((1, 1), (0, 1)) => Some(true),
            ((1, 1) | (2, 0), (1, 0)) => Some(false),
            _ => None,
        };
        let (a, b) = ((a.carrier, a.base), (b.carrier, b.base));
        match is_a_row([a, b]) {
            Some(is_a_row) => self.spread_vector(left, right, is_a_row),
            None => self.spread_vector(right, left, is_a_row([b, a])?).map(|[b, a]| [a, b]),
        }
    }

    fn call(&mut self, f: &Applied, left: Option<StepId>, right: StepId) -> Option<Term> {
        let Function::Inlined(inlined, captures) = &f.function else { return None };
        let Partition { left: a, right: b, result, .. } = self.partition(f, left, right)?;
        let mut inputs: Vec<Term> = left.into_iter().chain([right]).map(|id| self.term(id)).collect::<Option<_>>()?;
        let captures: Vec<Term> = captures.iter().map(|&id| self.term(id)).collect::<Option<_>>()?;
        let splits = left.map(|_| a).into_iter().chain([b]);
        let takes_cells = !self.is_in_cell
            && splits
                .zip(&inputs)
                .all(|(split, term)| split.carrier == term.frame() && [0, result.carrier].contains(&split.carrier))
            && captures.iter().all(|capture| capture.frame() == 0);
        let is_in_cell = match result.carrier {
            0 => self.is_in_cell,
            _ if takes_cells => true,
            _ if is_scalar_function(&inlined.graph)
                && captures.iter().all(|it| it.axes.is_empty() && it.frame() == 0) =>
            {
                inputs = self.spread(f, left?, right)?.into();
                false
            }
            _ => return None,
        };
        let are_paired = takes_cells && left.is_some() && a.carrier.min(b.carrier) > 0;
        inputs.extend(captures);
        let term = graph(self.steps, &inlined.graph, &inputs, is_in_cell)?.remove(0);
        // Only a step on both arguments compares their lengths.
        let takes = |part: Part, side: &Term| side.parts.iter().any(|&own| self.steps.comes_from(part, own));
        if are_paired && !term.parts.iter().all(|&part| takes(part, &inputs[0]) && takes(part, &inputs[1])) {
            return None;
        }
        // A result that ignores the arguments has not their shape.
        let has_frame = result.carrier == 0 || term.parts.iter().all(|part| part.rank == term.frame());
        has_frame.then_some(term)
    }
}
