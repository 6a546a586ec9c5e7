//! One application on delayed arrays: its form picks the carrier, and its function the rule for one
//! base argument.

use super::evaluate::{Staged, evaluate, swept_inputs};
use crate::flow::Form;
use crate::infer::Plan;
use crate::loops::ir::Val;
use crate::lower::lazy::pair::{self, Dyadic, Monadic, Traits};
use crate::lower::lazy::{Atom, Cx, Declined, Lazy, Res, UNROLLED, columns, cost, fold, select, transpose};
use crate::lower::procedure;
use crate::lower::rules::{self, Base, Rule, Unit};
use crate::regions::graph::{Applied, Function};
use crate::regions::streaming::Side;
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{self, Axis, Rank};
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
        result =
            product(cx, operands[operands.len() - 1], (partition, axes), (left, result), plan.fold.is_some(), values)?;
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

fn product(
    cx: &mut Cx,
    applied: &Applied,
    (partition, axes): (&ranks::Partition, &[Axis]),
    (left, right): (Option<Lazy>, Lazy),
    is_reduced: bool,
    values: &[Staged],
) -> Res<Lazy> {
    let (partition, is_dyadic) = (*partition, left.is_some());
    let (mut left, mut right) =
        (left.map(|left| left.promoted(partition.left.axes())), right.promoted(partition.right.axes()));
    let (rule, mut traits, unit) = match &applied.function {
        &Function::Primitive(primitive, _) => {
            let (own, bounds) = (rules::rule(primitive).ok_or(Declined)?, applied.bounds);
            let rule = named(cx, move |cx, left, right| {
                let result = (own.emit)(cx, Base { primitive, partition: &partition, left, right })?;
                Ok(if let Lazy::Atom(atom) = result { atom.confined(bounds).into() } else { result })
            });
            let constant = right.clone().atom().ok().and_then(Atom::as_constant);
            (
                rule,
                primitive_traits(primitive, &Rule { cost: rules::cost_with(primitive, constant), ..own }, &partition),
                own.unit,
            )
        }
        Function::Inlined(inlined, captures) => {
            let has_items = partition.left.datum + partition.right.datum > 0
                || captures.iter().any(|&step| values[step].implicit > 0);
            let maps_vectors = !has_items && partition.right.cell() == 1 && partition.result.cell() == 1;
            let takes_scalars = partition.left.cell() + partition.right.cell() == 0
                && captures.iter().all(|&step| values[step].lazy.rank() == 0);
            let cost = match inlined.scalar_functions().filter(|_| takes_scalars) {
                _ if inlined.is_view() => cost::VIEW,
                Some(all) => all.into_iter().map(|(primitive, right)| rules::cost_with(primitive, right)).sum(),
                None => cost::HEAVY,
            };
            let keeps_length = maps_vectors && inlined.keeps_length_of(is_dyadic.into());
            let traits = Traits { keeps_length, ..Traits::new(partition.result.cell(), cost) };
            let [shares_left, shares_right] = shared_sides(&partition);
            left = left.map(|left| if shares_left { checked(cx, left) } else { Ok(left) }).transpose()?;
            right = if shares_right { checked(cx, right)? } else { right };
            (
                call(cx, applied, partition, (is_dyadic, [shares_left, shares_right]), values)?,
                traits,
                Unit::BaseArgument,
            )
        }
        Function::Procedure(..) => {
            // A side that serves every call goes to memory once.
            if partition.result.carrier > 0 {
                let mut once = |side: Lazy, carrier| if carrier == 0 { in_memory(cx, side) } else { Ok(side) };
                right = once(right, partition.right.carrier)?;
                left = left.map(|left| once(left, partition.left.carrier)).transpose()?;
            }
            let traits = Traits::new(partition.result.cell(), cost::HEAVY);
            (call(cx, applied, partition, (is_dyadic, [false; 2]), values)?, traits, Unit::BaseArgument)
        }
    };
    if unit == Unit::Row {
        let depth = right.rank().checked_sub(1).ok_or(Declined)?;
        return pair::map(cx, right, depth, Traits { rank: 1, ..traits }, &without_left(rule));
    }
    let by_leaf = if unit == Unit::Leaf { partition.right.datum } else { 0 };
    traits.rank -= by_leaf;
    let Some(left) = left else {
        return pair::map(cx, right, partition.right.carrier + by_leaf, traits, &without_left(rule));
    };
    let axes = [axes, &vec![Axis::Matched; by_leaf]].concat();
    if let (Lazy::List(other), [.., Axis::Left, Axis::Right, Axis::Matched], 0) = (&left, &axes[..], traits.rank) {
        let longest =
            if is_reduced { fold::most_written_out(traits.cost.saturating_add(cost::REPEATABLE)) } else { UNROLLED };
        right = transpose::by_columns(cx, right.list()?, other, longest)?.into();
    }
    pair::zip(cx, left, right, &axes, traits, &rule)
}

fn primitive_traits(primitive: Primitive, rule: &Rule, partition: &ranks::Partition) -> Traits {
    let is_relation = primitive.class() == Class::Relation;
    // A relation on rows runs a loop, as a defined function does.
    if is_relation && partition.right.datum > 0 {
        return Traits::new(partition.result.cell(), cost::HEAVY);
    }
    Traits {
        harmless: rule.unit == Unit::Leaf || is_relation,
        keeps_length: rule.streaming.keeps_length == Some(Side::Right),
        primitive: (rule.unit == Unit::Leaf || partition.right.datum == 0).then_some(primitive),
        ..Traits::new(partition.result.cell(), rule.cost)
    }
}

/// Whether each argument serves every call.
fn shared_sides(partition: &ranks::Partition) -> [bool; 2] {
    [partition.left, partition.right].map(|side| side.carrier == 0 && partition.result.carrier > 0)
}

/// The same value, fit for every call, in which no error is left to find.
fn checked(cx: &mut Cx, value: Lazy) -> Res<Lazy> {
    let value = value.repeatable(cx)?;
    if value.cost() > cost::VIEW {
        value.look_for_errors(cx)?;
    }
    Ok(value)
}

fn in_memory(cx: &mut Cx, value: Lazy) -> Res<Lazy> {
    let Lazy::List(list) = value else { return value.repeatable(cx) };
    let (run, len) = list.kind(cx).and_then(|kind| list.side_by_side(cx, kind))?;
    Ok(run.list(cx, len).into())
}

/// The rule that does a defined function's work in place of a call.
fn call(
    cx: &mut Cx,
    applied: &Applied,
    partition: ranks::Partition,
    (is_dyadic, shared): (bool, [bool; 2]),
    values: &[Staged],
) -> Res<Dyadic> {
    let mut function = applied.function.clone();
    if let Function::Inlined(inlined, _) = &mut function {
        // The errors of what serves every call have been looked for once.
        *inlined = Rc::new(inlined.trusting(|input| shared[usize::from(!is_dyadic)..].get(input) != Some(&false)));
    }
    let capture = |&step: &usize| {
        let Staged { lazy, implicit } = values[step].clone();
        let lazy = if let Function::Procedure(..) = function { in_memory(cx, lazy) } else { lazy.repeatable(cx) }?;
        Ok(Staged { lazy, implicit })
    };
    let mut captures = applied.captures().iter().map(capture).collect::<Res<Vec<Staged>>>()?;
    if let (Function::Inlined(inlined, _), 1..) = (&function, partition.result.carrier) {
        let arguments = is_dyadic.then_some(partition.left).into_iter().chain([partition.right]).map(|it| it.bound());
        let ranks: Vec<Rank> = arguments.chain(captures.iter().map(Staged::rank)).collect();
        for input in swept_inputs(&inlined.graph, &ranks)? {
            let capture = input.checked_sub(1 + usize::from(is_dyadic)).map(|number| &mut captures[number].lazy);
            if let Some(Lazy::List(list)) = capture {
                *list = list.clone().for_many_passes(cx)?;
            }
        }
    }
    Ok(Rc::new(move |cx, a, b| {
        let left = is_dyadic.then_some(Staged { lazy: a, implicit: partition.left.datum });
        let right = Staged { lazy: b, implicit: partition.right.datum };
        let (inputs, rank): (Vec<Staged>, _) =
            (left.into_iter().chain([right]).chain(captures.clone()).collect(), partition.result.bound());
        match &function {
            Function::Inlined(inlined, _) => {
                let result = evaluate(cx, &inlined.graph, &inputs, &[])?.remove(0);
                if result.rank() == rank { Ok(result.lazy) } else { Err(Declined) }
            }
            Function::Procedure(instance, _) => procedure::call(cx, *instance, &inputs, rank),
            Function::Primitive(..) => unreachable!("it is a defined function"),
        }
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
        (&Function::Primitive(primitive, _), true) if partition.right.cell() > 0 => {
            named(cx, move |cx, _, rows| Ok(columns::scan(cx, primitive, rows.list()?)?.into()))
        }
        (&Function::Primitive(primitive, _), true) => {
            named(cx, move |cx, _, row| Ok(fold::scan(cx, primitive, row.list()?)?.into()))
        }
        (Function::Primitive(Catenate, _), _) => named(cx, |cx, _, rows| Ok(select::merge_axes(cx, rows, 2)?.into())),
        (&Function::Primitive(primitive, _), _) if partition.right.cell() > 0 => {
            named(cx, move |cx, _, rows| Ok(columns::reduce(cx, primitive, &rows.list()?)?.into()))
        }
        (&Function::Primitive(primitive, _), _) => {
            named(cx, move |cx, _, row| Ok(fold::reduce(cx, primitive, &row.list()?)?.into()))
        }
        (Function::Inlined(..) | Function::Procedure(..), _) => {
            let (step, wraps) = (call(cx, applied, *partition, (true, [false; 2]), values)?, applied.wraps);
            named(cx, move |cx, _, row| Ok(fold::by_a_defined_function(cx, &step, wraps, &row.list()?)?.into()))
        }
    };
    let traits = Traits { keeps_length: scan, ..Traits::new(partition.result.cell() + usize::from(scan), cost::HEAVY) };
    pair::map(cx, right.promoted(partition.right.axes()), partition.right.carrier - 1, traits, &without_left(rule))
}
