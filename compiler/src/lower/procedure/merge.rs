//! [`Arrival`]: a merge of a procedure for one mix of kinds, and the words that carry variables to it.

use super::homes::{Home, store_of};
use crate::flow::BlockId;
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Label, Stmt, Val, Var};
use crate::lower::lazy::atom::cell;
use crate::lower::lazy::store::{Level, Owner};
use crate::lower::lazy::words::{from_words, to_words};
use crate::lower::lazy::{Atom, Cx, Lazy, List, Res, select};
use crate::regions::procedure::Merge;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;
use std::collections::HashMap;
use std::rc::Rc;

pub struct Arrival {
    pub block: BlockId,
    /// For each variable that is carried there.
    pub signature: Vec<(Rank, Kind)>,
    pub label: Label,
    /// Empty for one that is in its home.
    words: Vec<Vec<Var>>,
    /// The length of each vector whose words are its leaves.
    few_leaves: Vec<Option<usize>>,
    /// Where an array that comes round a loop is put, by its place in the signature.
    homes: HashMap<usize, Rc<Home>>,
    /// While the copy is being written: what it has found in the words.
    pub current: Option<Vec<Option<Lazy>>>,
}

/// The addresses of the sinks that hold all the levels of a list of a kind, if they do.
fn own_sinks(list: &List, kind: Kind) -> Option<Vec<Val>> {
    let address = |level: &Level| if let Owner::Sink(sink, _) = level.owner { Some(sink.address) } else { None };
    store_of(list).filter(|store| store.kind == kind)?.levels.iter().map(address).collect()
}

impl Arrival {
    pub fn new(
        cx: &mut Cx,
        block: BlockId,
        merge: &Merge,
        signature: Vec<(Rank, Kind)>,
        values: &[Option<Lazy>],
    ) -> Self {
        let (mut words, mut few_leaves) = (Vec::new(), Vec::new());
        for ((&(rank, kind), value), few) in signature.iter().zip(values).zip(&merge.few_leaves) {
            let few = few.filter(|_| rank.axes == 1 && value.is_some());
            let holds = cell(if rank.axes == 0 || few.is_some() { kind } else { Kind::Int }).holds();
            words.push(
                (0..few.unwrap_or(rank.axes + 1)).filter(|_| value.is_some()).map(|_| cx.variable(holds)).collect(),
            );
            few_leaves.push(few);
        }
        Self { block, signature, label: cx.label(), words, few_leaves, homes: HashMap::new(), current: None }
    }

    /// What has arrived at a place of the signature. `None` if it is in its home.
    pub fn read(&self, cx: &mut Cx, place: usize) -> Option<Lazy> {
        let (words, kind): (Vec<Val>, _) =
            (self.words[place].iter().map(|&word| cx.get(word)).collect(), self.signature[place].1);
        match self.few_leaves[place] {
            Some(_) => Some(List::of_atoms(words.into_iter().map(|word| Atom::new(kind, word)).collect(), kind).into()),
            None => (!words.is_empty()).then(|| from_words(cx, &words, kind)),
        }
    }

    /// On a way back, the sinks of the round that is ending are about to be written again. So an
    /// array moves to a home, unless it is from before `first_register`, or part of what came round.
    pub fn enter(&mut self, cx: &mut Cx, values: Vec<Option<Lazy>>, first_register: Option<u32>) -> Res<()> {
        let (mut moves, mut taken) = (Vec::new(), Vec::new());
        for (place, value) in values.into_iter().enumerate() {
            let (Some(value), (_, kind)) = (value, self.signature[place]) else { continue };
            if let (Lazy::List(list), Some(len)) = (&value, self.few_leaves[place]) {
                for (leaf, &var) in list.exactly(cx, len)?.into_iter().zip(&self.words[place]) {
                    cx.fitted(leaf, kind).map(|leaf| cx.set(var, leaf.val))?;
                }
                continue;
            }
            let value = if let Lazy::List(list) = value { list.with_offsets(cx)?.into() } else { value };
            let fleeting = match (&value, first_register) {
                (Lazy::List(list), Some(first)) => Some(list).filter(|list| !self.lasts(place, list, first, kind)),
                _ => None,
            };
            match fleeting {
                Some(list) => {
                    let sinks = own_sinks(list, kind).filter(|sinks| !sinks.iter().any(|sink| taken.contains(sink)));
                    let movable = sinks.map(|sinks| taken.extend(sinks)).map(|()| list.clone());
                    moves.push((place, movable, self.unless_unchanged(cx, place, list, kind)?));
                }
                None => to_words(cx, &value, kind)?
                    .into_iter()
                    .zip(&self.words[place])
                    .for_each(|(word, &var)| cx.set(var, word)),
            }
        }
        for (place, movable, (is_changed, words)) in moves {
            let (rank, kind) = self.signature[place];
            let home = self.homes.entry(place).or_insert_with(|| Rc::new(Home::new(cx, kind, rank.axes, None)));
            cx.when(is_changed, false, |cx| {
                let words: Vec<Val> = words.iter().map(|&word| cx.get(word)).collect();
                match movable {
                    Some(list) => home.take(cx, &list)?,
                    None => from_words(cx, &words, kind).list().and_then(|list| home.assign(cx, &list))?,
                }
                let moved = home.read(cx);
                to_words(cx, &moved, kind)
                    .map(|words| words.into_iter().zip(&self.words[place]).for_each(|(word, &var)| cx.set(var, word)))
            })?;
        }
        cx.push(Stmt::Goto(self.label));
        Ok(())
    }

    fn came_round(&self, place: usize) -> Option<&List> {
        if let Some(Lazy::List(list)) = &self.current.as_ref()?[place] { Some(list) } else { None }
    }

    fn lasts(&self, place: usize, list: &List, first_register: u32, kind: Kind) -> bool {
        let Some(store) = store_of(list).filter(|store| store.kind == kind) else { return false };
        let is_older = |data: Val| !matches!(data, Val::Reg(reg) if reg.0 >= first_register);
        store.levels.iter().all(|level| is_older(level.data))
            || self.came_round(place).and_then(store_of).is_some_and(|own| Rc::ptr_eq(own, store))
    }

    /// Whether an array is another than came round, which only the run may know; and if so, its
    /// words where no home's change can reach it.
    fn unless_unchanged(&self, cx: &mut Cx, place: usize, list: &List, kind: Kind) -> Res<(Val, Vec<Var>)> {
        let mut is_changed = Val::Int(1);
        if let (Some(old), true) = (self.came_round(place), store_of(list).is_some_and(|store| store.kind == kind)) {
            let (old, new) = (to_words(cx, &old.clone().into(), kind)?, to_words(cx, &list.clone().into(), kind)?);
            is_changed = old.into_iter().zip(new).fold(Val::Int(0), |any, (a, b)| {
                let differs = cx.compare(Cond::Ne, a, b);
                cx.or(any, differs)
            });
        }
        let words: Vec<Var> = (0..=list.rank).map(|_| cx.variable(cell(Kind::Int).holds())).collect();
        cx.when(is_changed, false, |cx| {
            let list = select::widen(cx, list.clone(), kind).and_then(|list| list.apart(cx))?;
            to_words(cx, &list.into(), kind)
                .map(|found| found.into_iter().zip(&words).for_each(|(word, &var)| cx.set(var, word)))
        })?;
        Ok((is_changed, words))
    }
}
