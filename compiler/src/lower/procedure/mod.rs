//! A procedure on one cell, or on one pair. The entry point is [`call`].
//!
//! Like the region that it is part of, it raises no error and changes nothing outside itself, so it
//! may run on any thread. Its scalars are bare words and its arrays lie in sinks: it has no slot,
//! no header and no safepoint.
//!
//! | The procedure | Becomes |
//! |---|---|
//! | a few scalar functions under guards | all its branches and a choice, which can go in lanes |
//! | any other short one on scalars | its own code, in place; a recursive one so for a level or two |
//! | the rest | a function for each signature that it meets |

mod body;
mod choice;
mod function;
mod homes;
mod merge;
pub mod state;

pub use function::Compiled;

use super::lazy::atom::cell;
use super::lazy::{Atom, Cx, Declined, Lazy, Res, select};
use super::region::Staged;
use crate::flow::Variable;
use crate::infer::InstanceId;
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Stmt, Val};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;

/// The most applications that a procedure may have, to be written in place once or twice over.
const SHORT: usize = 24;
const TINY: usize = 8;
/// How many procedures may be written in place, one inside another.
const MAX_DEPTH: usize = 4;

/// `inputs` are the arguments, and then the free variables. The result must have the given rank.
pub fn call(cx: &mut Cx, instance: InstanceId, inputs: &[Staged], rank: Rank) -> Res<Lazy> {
    let procedure = cx.unit.fusion.procedure(instance);
    // In the version for wider results, a float may stand in for an integer from any branch.
    cx.stand_ins |= cx.is_wide();
    // An argument is computed in full, whatever part of it the branches look at.
    let ready = |(input, &variable): (&Staged, &Variable)| {
        let lazy = match cx.unit.fusion.changed_arrays(instance).any(|it| it == variable) {
            true => state::lend(cx, instance, variable, input.lazy.clone().list()?)?.into(),
            false => homes::ready(cx, input.lazy.clone())?,
        };
        Ok(Staged { lazy, ..*input })
    };
    let inputs = &inputs.iter().zip(&procedure.inputs).map(ready).collect::<Res<Vec<_>>>()?;
    if rank.axes == 0 && cx.unit.fusion.state(instance).is_empty() && choice::fits(cx, instance, &procedure) {
        return choice::choose(cx, instance, inputs).map(Lazy::from);
    }
    let levels = cx.procedures.iter().filter(|&&outer| outer == instance).count();
    let may_repeat = match cx.unit.fusion.is_recursive(instance) {
        true => levels == 1 || (levels == 2 && procedure.applications <= TINY),
        false => true,
    };
    if rank.axes == 0
        && procedure.is_scalar
        && procedure.applications <= SHORT
        && may_repeat
        && cx.procedures.len() < MAX_DEPTH
    {
        return in_place(cx, instance, inputs).map(Lazy::from);
    }
    function::call(cx, instance, inputs, rank)
}

fn in_place(cx: &mut Cx, instance: InstanceId, inputs: &[Staged]) -> Res<Atom> {
    let (mut kinds, give_up) = (Vec::new(), cx.give_up);
    cx.probe(|cx| {
        body::write(cx, instance, inputs, &mut |cx, result| {
            kinds.push(result.lazy.atom()?.kind);
            cx.push(Stmt::Goto(give_up));
            Ok(())
        })
    })?;
    let kind = result_kind(cx, instance, &kinds)?;
    if cx.is_probing {
        return Ok(cx.any_atom(kind));
    }
    let (result, end) = (cx.variable(cell(kind).holds()), cx.label());
    let (code, written) = cx.capture(|cx| {
        body::write(cx, instance, inputs, &mut |cx, given| {
            if let Some(atom) = as_result(cx, given.lazy, kind)? {
                cx.set(result, atom.atom()?.val);
            }
            cx.push(Stmt::Goto(end));
            Ok(())
        })?;
        cx.place(end, false);
        Ok(())
    });
    cx.extend(code);
    written.map(|()| Atom::new(kind, cx.get(result)))
}

/// The one kind for results of these. Integers stay integers unless a float turns up at the run. But
/// what a loop, here or in a callee, makes a float is an integer only if the loop never runs, and a second try would cost
/// all of it again.
fn result_kind(cx: &Cx, instance: InstanceId, kinds: &[Kind]) -> Res<Kind> {
    let join = |all: &mut dyn Iterator<Item = &Kind>| all.copied().reduce(Kind::join);
    let loops = |id: &InstanceId| cx.unit.routine_of(*id).blocks.iter().any(|block| block.repeats);
    let has_loop = cx.unit.analysed.inference.instances[instance].body.callees.values().chain([&instance]).any(loops);
    let narrow = join(&mut kinds.iter().filter(|&&kind| kind != Kind::Float)).filter(|_| !cx.is_wide() && !has_loop);
    join(&mut kinds.iter()).filter(|&all| all != Kind::Mixed).map(|all| narrow.unwrap_or(all)).ok_or(Declined)
}

/// A result as that kind, or `None` if it has gone to the version for wider results.
fn as_result(cx: &mut Cx, result: Lazy, kind: Kind) -> Res<Option<Lazy>> {
    let own = result.kind(cx)?;
    let would_stand_in = kind == Kind::Float && own != kind && !cx.is_wide();
    let len = if let Lazy::List(list) = &result { list.ready_len(cx) } else { None };
    match len {
        // In an empty list, no float stands in for anything.
        Some(len) if would_stand_in && own.is_numeric() => {
            let has_items = cx.compare(Cond::Ne, len, Val::Int(0));
            cx.retry_if(has_items);
        }
        _ if own.join(kind) != kind || would_stand_in => {
            cx.retry_if(Val::Int(1));
            return Ok(None);
        }
        _ => {}
    }
    Ok(Some(match result {
        Lazy::Atom(atom) => cx.fitted(atom, kind)?.into(),
        Lazy::List(list) => select::widen(cx, list, kind)?.into(),
    }))
}
