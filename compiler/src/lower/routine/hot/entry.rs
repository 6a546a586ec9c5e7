//! The entry of a hot loop: tests the variables in their slots, and loads them.

use super::{Carrier, Copier};
use crate::flow::{BlockId, Variable};
use crate::loops::emit::Emit;
use crate::loops::ir::{Address, Cond, Label, Stmt, Type, Val, Var};
use crate::lower::lazy::amend::is_shared;
use crate::lower::lazy::rectangle::HeldStrides;
use crate::lower::lazy::store::{Level, Owner, Store};
use crate::lower::lazy::{Cx, List};
use crate::lower::region::{Expected, Input, guard};
use crate::regions::hot::Usage;
use crate::regions::known::Known;
use crate::regions::narrow::Narrow;
use carrier_runtime::abi::Entry;
use carrier_runtime::language::scalar::{Kind, Slot, tag};
use std::rc::Rc;

/// An array that stays where it is for as long as the loop runs.
pub(super) struct View {
    /// One for each likely kind.
    pub choices: Vec<Expected>,
    /// The kind that it has.
    pub kind: Var,
    pub count: Var,
    pub levels: Vec<Var>,
    /// Where the major cells end, which may be sliced.
    ends: Option<Var>,
    /// Those of a rectangle.
    strides: Option<HeldStrides>,
}

impl View {
    pub fn new(emit: &mut Emit, usage: &Usage, known: &Known, narrow: Option<Narrow>) -> Self {
        let (is_rectangle, strides) =
            (known.is_rectangle(), known.is_rectangle().then(|| HeldStrides::new(emit, &known.lengths)));
        let (rank, hints) = (usage.fact.ranks.single().expect("a viewed array has one rank"), usage.fact.kinds);
        let maybe_sliced = rank.axes > 1 && !is_rectangle && narrow.is_none();
        let expect = |kind| Expected { rank, kind, hints, maybe_sliced, is_rectangle, narrow };
        let mut word = || emit.variable(Type::Int);
        Self {
            choices: hints.likely().list().into_iter().map(expect).collect(),
            kind: word(),
            count: word(),
            levels: (0..rank.axes).map(|_| word()).collect(),
            strides,
            ends: maybe_sliced.then(word),
        }
    }

    /// Each has registers of its own, so that no leaf which was read before a store is reused after it.
    pub fn list(&self, cx: &mut Cx, kind: Kind) -> List {
        let mut levels: Vec<Level> =
            self.levels.iter().map(|&data| Level::new(cx.get(data), Owner::Borrowed)).collect();
        for (level, stride) in levels.iter_mut().zip(self.strides.as_ref().map_or(Vec::new(), |it| it.get(cx))) {
            level.stride = Some(stride);
            level.owner = if self.choices[0].narrow.is_some() { Owner::Absent } else { level.owner };
        }
        let (count, ends) = (cx.get(self.count), self.ends.map(|ends| cx.get(ends)));
        let store = match self.choices[0].narrow {
            Some(narrow) => narrow.store(count, levels),
            None => Store { ends, ..Store::new(kind, count, levels) },
        };
        Rc::new(store).borrowed_list(cx)
    }

    fn load(&self, cx: &mut Cx, header: Val, expected: Expected) {
        let store = expected.store(cx, header);
        cx.set(self.kind, Val::Int(expected.kind as i64));
        self.strides.iter().for_each(|strides| strides.set(cx, &store));
        cx.set(self.count, store.count);
        self.levels.iter().zip(&store.levels).for_each(|(&var, level)| cx.set(var, level.data));
        self.ends.into_iter().zip(store.ends).for_each(|(var, ends)| cx.set(var, ends));
    }
}

impl Copier<'_, '_> {
    /// Gives the label at which the ordinary code goes on if the loop cannot be entered.
    pub(super) fn enter(&mut self, at: BlockId) -> Label {
        let (refused, again, unfit) = (self.label(), self.label(), self.label());
        let has_converted = self.variable_from(Val::Int(0));
        self.place(again, false);
        for (&variable, usage) in &self.plan.scalars {
            if self.plan.blocks[&at].contains(&variable) {
                self.load_scalar(variable, refused);
            } else if usage.is_changed && self.lowering.may_hold_an_array(variable) {
                // The loop would overwrite an array without letting go of it.
                let slot = self.lowering.variables[&variable];
                let held = self.load(Address::word(slot, 0));
                let is_array = self.compare(Cond::Eq, held, Val::Int(tag::ARRAY as i64));
                self.goto_if(is_array, refused);
            }
        }
        self.make_scratch_vectors(at, refused);
        self.plan.arrays.keys().for_each(|&variable| self.load_view(variable, unfit, refused));
        let start = self.labels[&at];
        self.push(Stmt::Goto(start));

        // Two variables may hold one array, so all are tested again after any is stored another way.
        self.place(unfit, true);
        let is_hopeless = self.bump(has_converted, Val::Int(1));
        self.goto_if(is_hopeless, refused);
        for (variable, view) in &self.views {
            if self.plan.arrays[variable].is_changed && self.lowering.planner.few_leaves(*variable).is_some() {
                let slot = self.lowering.variables[variable];
                self.lowering.call(Entry::Own, &[slot]);
            }
            let (slot, first) = (self.lowering.variables[variable], view.choices[0]);
            first.admit(self.lowering, slot);
        }
        self.push(Stmt::Goto(again));
        refused
    }

    fn load_scalar(&mut self, variable: Variable, refused: Label) {
        let (carrier, slot) = (self.carriers[&variable], Input::Slot(self.lowering.variables[&variable]));
        if let Carrier::Bare(kind, _) = carrier {
            let expected = Expected::scalar(kind, Default::default());
            guard(&mut self.lowering.cx(refused), &[slot], &[expected], refused);
        }
        carrier.set(self.lowering, slot);
    }

    fn load_view(&mut self, variable: Variable, unfit: Label, refused: Label) {
        let (view, slot, done) = (&self.views[&variable], self.lowering.variables[&variable], self.lowering.label());
        // A copy of a long array might be made in vain, at each round.
        let if_shared = if self.lowering.planner.few_leaves(variable).is_some() { unfit } else { refused };
        let cx = &mut self.lowering.cx(refused);
        let (held, header) = (cx.load(Address::word(slot, 0)), cx.load(Address::word(slot, Slot::PAYLOAD)));
        cx.goto_if_not_equal(held, Val::Int(tag::ARRAY as i64), refused);
        for &expected in &view.choices {
            let (differs, next) = (expected.differs(cx, header), cx.label());
            cx.goto_if(differs, next);
            view.load(cx, header, expected);
            cx.push(Stmt::Goto(done));
            cx.place(next, false);
        }
        cx.push(Stmt::Goto(unfit));
        cx.place(done, false);
        if self.plan.arrays[&variable].is_changed {
            let is_shared = is_shared(cx, header, view.levels.len());
            cx.goto_if(is_shared, if_shared);
        }
    }
}
