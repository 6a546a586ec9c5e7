//! Follows a recipe. The entry point is [`evaluate`].

use super::item::Item;
use super::recipe::{ABSENT, Action, Step};
use super::storage::{Dense, Shape, leaf_of};
use super::stream::Stream;
use super::{apply, search, tuning};
use crate::array::Value;
use crate::general::{Function, Kernel};
use crate::heap::Width;
use crate::language::primitive::Primitive;
use crate::language::scalar::Scalar;

pub struct Call<'a> {
    pub steps: &'a [Step],
    pub literals: &'a [i64],
    pub inputs: &'a [&'a Value],
    pub kernels: &'a dyn Fn(usize) -> Kernel,
    /// A result of more bits a leaf is not worth making here.
    pub widest_result: Width,
    /// The leaves of the longest input.
    pub longest: usize,
}

/// Gives the outputs, or `None` at the first step that it cannot do.
pub fn evaluate(call: &Call) -> Option<Vec<Value>> {
    let (mut items, mut outputs) = (Items { call, all: Vec::with_capacity(call.steps.len()) }, Vec::new());
    for step in call.steps {
        let item = match step.action {
            Action::Output => {
                outputs.push(items.output(step)?);
                None
            }
            Action::Column if items.is_continued() => None,
            _ => Some(items.compute(step)?.settled(step.uses)?),
        };
        items.all.push((item, step.uses));
    }
    Some(outputs)
}

struct Items<'a> {
    call: &'a Call<'a>,
    /// Each with the uses that it has left.
    all: Vec<(Option<Item>, u32)>,
}

impl Items<'_> {
    /// At its last use, its memory goes with it.
    fn take(&mut self, step: u32) -> Option<Item> {
        let (item, uses) = self.all.get_mut(step as usize)?;
        *uses -= 1;
        if *uses == 0 { item.take() } else { item.clone() }
    }

    /// Whether the next step adds a column to the matrix that this one would make.
    fn is_continued(&self) -> bool {
        let own = self.all.len();
        self.call.steps.get(own + 1).is_some_and(|next| next.action == Action::Column && next.left as usize == own)
    }

    fn output(&mut self, step: &Step) -> Option<Value> {
        match self.take(step.right)? {
            Item::Value(value) => Some(value),
            item => {
                let dense = item.dense()?;
                let is_worth_it =
                    dense.leaves.bounds.width() <= self.call.widest_result || !tuning::is_long(dense.leaves.len);
                is_worth_it.then(|| dense.into_array(step.word == 1).into())
            }
        }
    }

    fn source(&self, step: &Step) -> Option<Item> {
        let (first, count) = (step.left as usize, step.right as usize);
        Some(match step.action {
            Action::Input => match self.call.inputs[first] {
                Value::Unset => return None,
                Value::Array(array) if step.word != 0 && !array.lacks_levels() && array.leaf_count() > 1 => {
                    apply::progression(array.leaf(0), step.word, array.leaf_count())?
                }
                value => Item::Value(value.clone()),
            },
            Action::Integer => Item::of(Scalar::Int(step.word)),
            Action::Float => Item::of(Scalar::Float(f64::from_bits(step.word as u64))),
            Action::Character => Item::of(Scalar::Char(step.word as u32)),
            _ if step.word == 0 => Stream::of(&self.call.literals[first..first + count]).into(),
            _ => {
                let bytes =
                    self.call.literals[first..first + count].iter().map(|&c| Some(leaf_of(Scalar::Char(c as u32))?.0));
                Dense::from(Stream::of(&bytes.collect::<Option<Vec<i64>>>()?)).typed(true).into()
            }
        })
    }

    fn compute(&mut self, step: &Step) -> Option<Item> {
        let primitive = step.primitive;
        let right = match step.action {
            Action::Input | Action::Integer | Action::Float | Action::Character | Action::Literal => {
                return self.source(step);
            }
            Action::Column => return self.columns(step),
            _ => self.take(step.right)?,
        };
        let has_left = step.left != ABSENT && step.action != Action::Neighbour;
        let left = if has_left { Some(self.take(step.left)?) } else { None };
        match (step.action, &left) {
            (Action::Apply, None) => apply::monadic(primitive, &right),
            (Action::Apply, Some(left)) => apply::dyadic(primitive, left, &right),
            (Action::Major, _) => apply::major(primitive, left.as_ref(), &right),
            (Action::General, _) => {
                let function = Function::with_kernel(primitive, (self.call.kernels)(step.word as usize), 0);
                function.apply(&left.map_or(Some(Value::Unset), short)?, &short(right)?).ok().map(Item::Value)
            }
            (Action::Reduce, _) if step.word == 1 => {
                let items = right.numbers().filter(|it| it.leaves.len > 0 && !matches!(it.shape, Shape::Ragged(_)))?;
                apply::reduce(primitive, &items.into())
            }
            (Action::Reduce, _) => apply::reduce(primitive, &right),
            (Action::Scan, _) => apply::scan(primitive, &right.numbers()?),
            (Action::ReduceMajor, _) => Some(right.numbers()?.rectangle()?.fold_columns(primitive, false)?.into()),
            (Action::ScanMajor, _) => {
                let matrix = right.numbers()?;
                Some(matrix.with(matrix.rectangle()?.fold_columns(primitive, true)?).into())
            }
            (Action::Windows, Some(size)) => apply::windows(primitive, size.whole()?, &right.dense()?),
            (Action::Sort, _) => {
                Some(search::sort(right.numbers()?.vector()?, primitive == Primitive::GradeDown)?.into())
            }
            (Action::Index, Some(array)) => apply::index(&array.dense()?, &right),
            (Action::Columns, Some(array)) => apply::columns(&array.dense()?, &right),
            (Action::Neighbour, _) => apply::neighbour(&right.numbers()?, step.word, (step.left as i32).into()),
            (Action::Outer, Some(left)) => apply::outer(primitive, &left.dense()?, &right.dense()?, self.call.longest),
            (Action::Spread, Some(matrix)) => apply::spread(&matrix.dense()?, &right.dense()?, step.word == 1),
            _ => None,
        }
    }

    fn columns(&mut self, last: &Step) -> Option<Item> {
        let steps = std::iter::successors(Some(last), |step| self.call.steps.get(step.left as usize));
        let vectors: Vec<u32> = steps.map(|step| step.right).collect();
        let columns: Option<Vec<Dense>> = vectors.into_iter().rev().map(|vector| self.take(vector)?.dense()).collect();
        apply::from_columns(&columns?)
    }
}

/// As a value, unless it is long: the fused loops would have done better.
fn short(item: Item) -> Option<Value> {
    let value = match item {
        Item::Value(value) => value,
        item => item.dense()?.into_array(true).into(),
    };
    let is_long =
        matches!(&value, Value::Array(array) if tuning::is_long(array.leaf_count()) && !tuning::is_stressed());
    (!is_long).then_some(value)
}
