//! [`Report`]: what became of each application, for `carrier emit regions` and for the profile. Its
//! text depends on the program alone, so that it makes a good diff.

use super::{Analysed, Reason};
use crate::blocks::print::title;
use crate::flow::{Origin, Routine};
use crate::infer::InstanceId;
use crate::source::{Focus, Outline, Source, Span};
use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// In the loop whose last application is here.
    Fused(Span),
    /// Work on scalars, with no loop.
    Scalar,
    /// A defined function is called once, on whole arguments.
    Call,
    General(Reason),
    /// Its part in reading a file batch by batch.
    Streams(Reason),
    /// A file is read whole, perhaps for the sake of a use.
    Held(Option<Span>, Reason),
}

#[derive(Default)]
struct Account {
    /// By each application's mark, in the order of evaluation.
    fates: Vec<(Span, Fate)>,
    /// The instances that it calls while no loop gives up.
    callees: BTreeSet<InstanceId>,
}

#[derive(Default)]
pub struct Report(HashMap<InstanceId, Account>);

impl Fate {
    /// What is said of the applications with these marks, which are on one line.
    pub fn describe(self, marks: &[Span], source: &Source) -> String {
        let names = marks.iter().map(|&mark| source.excerpt(mark)).collect::<Vec<_>>().join("  ");
        match self {
            Self::Fused(last) if source.line_start(last) == source.line_start(marks[0]) => format!("fused: {names}"),
            Self::Fused(last) => format!("fused into line {}: {names}", source.line_label(last)),
            Self::Streams(what) => format!("streams: {names}: {what}"),
            Self::Held(None, reason) => format!("held whole: {names}: {reason}"),
            Self::Held(Some(user), reason) => {
                format!("held whole: {names}: {} on line {} {reason}", source.excerpt(user), source.line_label(user))
            }
            Self::Scalar => format!("scalar: {names}"),
            Self::Call => format!("call: {names}"),
            Self::General(reason) => format!("general tier: {names}: {reason}"),
        }
    }
}

impl Report {
    pub fn note(&mut self, instance: InstanceId, mark: Span, fate: Fate) {
        self.0.entry(instance).or_default().fates.push((mark, fate));
    }

    pub fn note_call(&mut self, instance: InstanceId, callee: InstanceId) {
        self.0.entry(instance).or_default().callees.insert(callee);
    }

    /// The instances that run while no loop gives up.
    fn called(&self, Analysed { inference, .. }: Analysed) -> BTreeSet<InstanceId> {
        let exported = inference.exports.iter().flat_map(|export| export.instances());
        let (mut called, mut pending) = (BTreeSet::new(), Vec::from_iter(exported.chain([inference.reachable[0]])));
        while let Some(instance) = pending.pop() {
            if called.insert(instance) {
                pending.extend(self.0.get(&instance).iter().flat_map(|account| &account.callees));
            }
        }
        called
    }

    /// The mark of each application that is left to the general tier, and why.
    pub fn unfused(&self, analysed: Analysed) -> Vec<(Span, Reason)> {
        let fates = self.called(analysed).into_iter().filter_map(|id| self.0.get(&id)).flat_map(|own| &own.fates);
        fates.filter_map(|&(mark, fate)| if let Fate::General(why) = fate { Some((mark, why)) } else { None }).collect()
    }

    pub fn text(&self, analysed: Analysed, focus: &Focus) -> String {
        let (Analysed { program, inference, source, .. }, called) = (analysed, self.called(analysed));
        let routine = |id: &InstanceId| -> &Routine { &program.routines[inference.instances[*id].routine] };
        let section = |id: &InstanceId| {
            let mut out = Outline::default();
            out.put(0, title(program, &inference.instances[*id]), focus.has(routine(id).span));
            let is_in_focus = || focus.has(routine(id).span) || routine(id).nodes.iter().any(|it| focus.has(it.mark));
            match self.0.get(id) {
                _ if !called.contains(id) => out.put(1, "fused into its callers", is_in_focus()),
                Some(account) => account.write(&mut out, source, focus),
                None => {}
            }
            ((routine(id).origin != Origin::File, routine(id).span.start), out.text)
        };
        let is_shown = |id: &&InstanceId| called.contains(id) || routine(id).origin != Origin::Derived;
        let sections: BTreeSet<_> = inference.reachable.iter().filter(is_shown).map(section).collect();
        sections.into_iter().map(|(_, text)| text).filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
    }
}

impl Account {
    fn write(&self, out: &mut Outline, source: &Source, focus: &Focus) {
        let mut lines: BTreeMap<usize, Vec<(Span, Fate)>> = BTreeMap::new();
        for &(mark, fate) in self.fates.iter().filter(|(mark, _)| focus.has(*mark)) {
            // The steps that a construct is lowered to share its mark.
            let line = lines.entry(source.line_start(mark)).or_default();
            line.extend((!line.contains(&(mark, fate))).then_some((mark, fate)));
        }
        for (start, fates) in lines {
            let text = source.text[start..].lines().next().unwrap_or_default().trim();
            out.put(1, format!("line {}: {text}", source.line_label(fates[0].0)), true);
            for alike in fates.chunk_by(|a, b| a.1 == b.1) {
                let marks: Vec<Span> = alike.iter().map(|&(mark, _)| mark).collect();
                out.put(2, alike[0].1.describe(&marks, source), true);
            }
        }
    }
}
