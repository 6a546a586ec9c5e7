//! One application on delayed arrays: its form picks the carrier, and its function the rule for one
//! base argument. A primitive streams if it has a rule here and `Planner::has_rule` says so.

use super::evaluate::{Staged, evaluate};
use super::graph::{Applied, Function, Inlined};
use crate::flow::Form;
use crate::infer::Plan;
use crate::loops::ir::Val;
use crate::loops::lazy::pair::{self, Dyadic, Monadic, Traits};
use crate::loops::lazy::{Atom, Cx, Declined, Lazy, List, Res, compare, cost, fold, partition, search, select, text};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{self, Axis};
use std::rc::Rc;

/// `values` holds the steps so far, for the variables that an inlined function takes.
pub fn apply(
    cx: &mut Cx,
    form: &Form<Applied>,
    plan: &Plan,
    left: Option<Lazy>,
    right: Lazy,
    values: &[Staged],
) -> Res<Lazy> {
    let operands: Vec<&Applied> = form.operands().collect();
    let mut result = right;
    if let Some((partition, axes)) = &plan.product {
        result = product(cx, operands[operands.len() - 1], partition, axes, left, result, values)?;
    }
    if let Some(partition) = &plan.fold {
        result = reduce_or_scan(cx, operands[0], partition, matches!(form, Form::Scan(_)), result, values)?;
    }
    Ok(result)
}

/// Runs a rule with its own application as the name of the loops that it emits.
fn named(cx: &Cx, rule: impl Fn(&mut Cx, Lazy, Lazy) -> Res<Lazy> + 'static) -> Dyadic {
    let source = cx.source;
    Rc::new(move |cx, a, b| {
        let outer = std::mem::replace(&mut cx.source, source);
        let result = rule(cx, a, b);
        cx.source = outer;
        result
    })
}

/// A rule that ignores its left argument, as a monadic one.
fn without_left(rule: Dyadic) -> Monadic {
    Rc::new(move |cx, b| rule(cx, Atom::truth(Val::Int(0)).into(), b))
}

fn works_by_leaf(primitive: Primitive) -> bool {
    primitive.class() == Class::Arithmetic || primitive == Unicode
}

fn traits(primitive: Option<Primitive>, rank: usize) -> Traits {
    let harmless = primitive.is_some_and(|primitive| primitive.is_scalar() || primitive == Unicode);
    let cost = match primitive {
        Some(Length | Reverse) => cost::VIEW,
        Some(First | Item | Select) => cost::STEP,
        Some(Divide | Reciprocal | Residue | Floor | Ceiling) => 3 * cost::STEP,
        Some(Exponential | NaturalLog | Power | Log | Circle) => 8 * cost::STEP,
        Some(Indices | Drop) => cost::STEP,
        _ if harmless => cost::STEP,
        _ => cost::HEAVY,
    };
    let keeps_length =
        matches!(primitive, Some(Reverse | Rotate | GradeUp | GradeDown | IndexOf | Firsts | Lower | Case | IsLetter));
    let linear = primitive.filter(|primitive| matches!(primitive, Add | Subtract | Multiply));
    Traits { harmless, keeps_length, linear, ..Traits::new(rank, cost) }
}

fn product(
    cx: &mut Cx,
    applied: &Applied,
    partition: &ranks::Partition,
    axes: &[Axis],
    left: Option<Lazy>,
    right: Lazy,
    values: &[Staged],
) -> Res<Lazy> {
    let (partition, is_dyadic) = (*partition, left.is_some());
    let (left, right) = (left.map(|left| left.promoted(partition.left.axes())), right.promoted(partition.right.axes()));
    let rule = match &applied.function {
        Function::Primitive(primitive) => {
            let primitive = *primitive;
            named(cx, move |cx, a, b| base(cx, primitive, &partition, a, b))
        }
        Function::Inlined(inlined, _) => call(cx, inlined, applied, partition, is_dyadic, values)?,
    };
    // Its kernel takes a row of leaves at a time.
    if applied.primitive() == Some(IsLetter) {
        let depth = right.rank().checked_sub(1).ok_or(Declined)?;
        return pair::map(cx, right, depth, traits(Some(IsLetter), 1), &without_left(rule));
    }
    let by_leaf = if applied.primitive().is_some_and(works_by_leaf) { partition.right.datum } else { 0 };
    // A relation on rows runs a loop, as a defined function does.
    let simple =
        applied.primitive().filter(|primitive| primitive.class() != Class::Relation || partition.right.datum == 0);
    let mut traits = traits(simple, partition.result.cell() - by_leaf);
    if let Function::Inlined(inlined, captures) = &applied.function {
        let has_items =
            partition.left.datum + partition.right.datum > 0 || captures.iter().any(|&step| values[step].implicit > 0);
        let maps_vectors = !has_items && partition.right.cell() == 1 && partition.result.cell() == 1;
        traits.cost = if inlined.is_view() { cost::VIEW } else { traits.cost };
        traits.keeps_length = maps_vectors && inlined.keeps_length_of(is_dyadic.into());
    }
    match left {
        Some(left) => pair::zip(cx, left, right, &[axes, &vec![Axis::Matched; by_leaf]].concat(), traits, &rule),
        None => pair::map(cx, right, partition.right.carrier + by_leaf, traits, &without_left(rule)),
    }
}

/// A primitive on one base argument, or on one pair.
fn base(cx: &mut Cx, primitive: Primitive, partition: &ranks::Partition, a: Lazy, b: Lazy) -> Res<Lazy> {
    let is_monadic = primitive.row().valence == carrier_runtime::language::primitive::Valence::Monadic;
    Ok(match primitive {
        _ if works_by_leaf(primitive) && is_monadic => cx.monadic(primitive, b.atom()?)?.into(),
        Equal | NotEqual if partition.right.datum == 1 => {
            let same = compare::rows_match(cx, &a.list()?, &b.list()?)?;
            Atom::truth(if primitive == Equal { same } else { cx.not(same) }).into()
        }
        _ if primitive.is_scalar() => cx.dyadic(primitive, a.atom()?, b.atom()?)?.into(),
        Indices => select::indices(cx, b.atom()?)?.into(),
        Length => Atom::length(b.list()?.len(cx)?).into(),
        Rank => Atom::length(Val::size(partition.right.base)).into(),
        Tally => Atom::length(if partition.right.base == 0 { Val::Int(1) } else { b.list()?.len(cx)? }).into(),
        Match | NotMatch => {
            let same = match (a, b) {
                (Lazy::Atom(a), Lazy::Atom(b)) => cx.dyadic(Equal, a, b)?.val,
                (Lazy::List(a), Lazy::List(b)) if a.rank + b.rank == 2 => compare::rows_match(cx, &a, &b)?,
                (a, b) if a.rank() != b.rank() => Val::Int(0),
                _ => return Err(Declined),
            };
            Atom::truth(if primitive == Match { same } else { cx.not(same) }).into()
        }
        First => select::first(cx, &b.list()?)?,
        Item | Select => select::index(cx, b, &[Some(a)])?,
        Where => {
            let counts = b.shareable(cx)?.list()?.sliceable(cx)?;
            let indices = counts.len(cx).and_then(|len| select::indices(cx, Atom::length(len)))?;
            select::replicate(cx, counts, indices)?.into()
        }
        Distinct => search::distinct(cx, &b.list()?)?.into(),
        Firsts => search::firsts(cx, &b.list()?)?.into(),
        Union | Intersection | Without => search::combine(cx, primitive, a, b)?.into(),
        Unpack => select::unpack(cx, a.atom()?.val, b, partition.right.base)?.into(),
        Windows => select::windows(cx, a.atom()?, b)?.into(),
        Partition => partition::by_mask(cx, a.list()?, b.list()?)?.into(),
        Ravel => select::merge_axes(cx, b, partition.right.base)?.into(),
        Flatten => select::merge_axes(cx, b, partition.right.datum)?.into(),
        Reverse => select::reverse(cx, &b.list()?)?.into(),
        GradeUp | GradeDown => search::grade(cx, &b.list()?, primitive == GradeDown)?.into(),
        Catenate => select::catenate(cx, a.list()?, b.list()?)?.into(),
        Laminate => select::catenate(cx, List::repeat(a, Val::Int(1)), List::repeat(b, Val::Int(1)))?.into(),
        Rotate => select::rotate(cx, a.atom()?, &b.list()?)?.into(),
        Take => select::take(cx, a.atom()?, &b.list()?)?.into(),
        Drop => select::drop(cx, a.atom()?, &b.list()?)?.into(),
        Replicate => select::replicate(cx, a.list()?, b.list()?)?.into(),
        Reshape => select::merge_axes(cx, b, partition.right.base).and_then(|items| select::reshape(cx, a, items))?,
        Decode => fold::decode(cx, a.list()?, b.list()?)?.into(),
        IndexOf => search::search(cx, &a.list()?, b.list()?, false)?,
        Member => search::search(cx, &b.list()?, a.list()?, true)?,
        IsLetter => text::letters(cx, &b.list()?)?.into(),
        Lower => text::one_case(cx, b.list()?, false)?.into(),
        Case if let Some(case @ (1 | -1)) = a.atom()?.val.as_int() => text::one_case(cx, b.list()?, case == 1)?.into(),
        _ => return Err(Declined),
    })
}

/// The rule that evaluates a function's body in place of a call.
fn call(
    cx: &mut Cx,
    inlined: &Rc<Inlined>,
    applied: &Applied,
    partition: ranks::Partition,
    is_dyadic: bool,
    values: &[Staged],
) -> Res<Dyadic> {
    let capture =
        |&step: &usize| Ok(Staged { lazy: values[step].lazy.clone().repeatable(cx)?, implicit: values[step].implicit });
    let (captures, inlined) = (applied.captures().iter().map(capture).collect::<Res<Vec<Staged>>>()?, inlined.clone());
    Ok(Rc::new(move |cx, a, b| {
        let left = is_dyadic.then_some(Staged { lazy: a, implicit: partition.left.datum });
        let inputs: Vec<Staged> = left
            .into_iter()
            .chain([Staged { lazy: b, implicit: partition.right.datum }])
            .chain(captures.clone())
            .collect();
        let result = evaluate(cx, &inlined.graph, &inputs, false)?.remove(0);
        if result.rank() == partition.result.bound() { Ok(result.lazy) } else { Err(Declined) }
    }))
}

fn reduce_or_scan(
    cx: &mut Cx,
    applied: &Applied,
    partition: &ranks::Partition,
    scan: bool,
    right: Lazy,
    values: &[Staged],
) -> Res<Lazy> {
    let rule = match (&applied.function, scan) {
        (&Function::Primitive(primitive), true) => {
            named(cx, move |cx, _, row| Ok(fold::scan(cx, primitive, row.list()?)?.into()))
        }
        (Function::Primitive(Catenate), _) => named(cx, |cx, _, rows| Ok(select::merge_axes(cx, rows, 2)?.into())),
        (&Function::Primitive(primitive), _) => {
            named(cx, move |cx, _, row| Ok(fold::reduce(cx, primitive, &row.list()?)?.into()))
        }
        (Function::Inlined(inlined, _), _) => {
            let step = call(cx, inlined, applied, *partition, true, values)?;
            named(cx, move |cx, _, row| Ok(fold::from_right(cx, &step, None, &row.list()?)?.into()))
        }
    };
    let traits = Traits { keeps_length: scan, ..traits(None, partition.result.cell() + usize::from(scan)) };
    pair::map(cx, right.promoted(partition.right.axes()), partition.right.carrier - 1, traits, &without_left(rule))
}
