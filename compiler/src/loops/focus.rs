//! The statements that a listing shows for a part of the source. The entry point is [`Shown::new`].
//!
//! A statement is shown if it comes from that part and control can reach it by the usual paths: those that
//! pass no rare label or branch, and no later version. So are the loops and branches around it. A loop is shown
//! whole if it comes from that part, or if it is an innermost one with such a statement.

use super::ir::{Function, Label, Program, Stmt, has_loop, walk};
use crate::source::{Focus, Span};
use std::collections::HashSet;

/// Statements, by their addresses.
pub(super) type Statements = HashSet<*const Stmt>;

/// `None` for all.
pub struct Shown(Option<Statements>);

impl Shown {
    pub fn new(program: &Program, focus: &Focus) -> Self {
        let on_paths = |has_all_paths| chosen(program, focus, &reached(program, has_all_paths));
        // A trap's handler, say, has no other code than on a rare path.
        let usual = || Some(on_paths(focus.has_all_paths())).filter(|shown| !shown.is_empty());
        Self((!focus.is_whole()).then(|| usual().unwrap_or_else(|| on_paths(true))))
    }

    /// The same with no regard to paths.
    pub(super) fn anywhere(program: &Program, focus: &Focus) -> Self {
        let mut all = Statements::new();
        program.functions.iter().for_each(|function| walk(&function.body, &mut |stmt| _ = all.insert(stmt)));
        Self(Some(chosen(program, focus, &all)))
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    pub fn has(&self, stmt: &Stmt) -> bool {
        self.0.as_ref().is_none_or(|shown| shown.contains(&std::ptr::from_ref(stmt)))
    }

    pub fn has_some_of(&self, function: &Function) -> bool {
        function.body.iter().any(|stmt| self.has(stmt))
    }
}

pub(super) fn reached(program: &Program, has_all_paths: bool) -> Statements {
    let is_entry = |&(number, function): &(usize, &Function)| number == 0 || function.is_exported;
    let mut pending: Vec<usize> = program.used_functions().filter(is_entry).map(|(number, _)| number).collect();
    let (mut seen, mut reached) = (HashSet::new(), Statements::new());
    while let Some(number) = pending.pop() {
        if seen.insert(number) {
            let function = &program.functions[number];
            let mut paths = Paths { function, has_all_paths, labels: HashSet::new(), reached: &mut reached };
            let mut known = None;
            while known.replace(paths.labels.len()) != Some(paths.labels.len()) {
                paths.follow(&function.body, true);
            }
            walk(&function.body, &mut |stmt| {
                if reached.contains(&std::ptr::from_ref(stmt)) {
                    pending.extend(stmt.functions());
                }
            });
        }
    }
    reached
}

fn chosen(program: &Program, focus: &Focus, reached: &Statements) -> Statements {
    let mut shown = Statements::new();
    for (_, function) in program.used_functions() {
        Choice { function, focus, reached, shown: &mut shown }.body(&function.body, function.source);
    }
    shown
}

/// Follows control through one function.
struct Paths<'a> {
    function: &'a Function,
    has_all_paths: bool,
    /// Those that a reached statement jumps to.
    labels: HashSet<Label>,
    reached: &'a mut Statements,
}

impl Paths<'_> {
    /// Says whether control reaches the end.
    fn follow(&mut self, body: &[Stmt], mut is_reached: bool) -> bool {
        for stmt in body {
            if let Stmt::Label { label, rare } = stmt {
                let is_usual = !rare && !self.function.later_versions.contains(label);
                is_reached = (is_reached || self.labels.contains(label)) && (is_usual || self.has_all_paths);
            }
            let is_usual = !matches!(stmt, Stmt::If { rare: true, otherwise, .. } if otherwise.is_empty());
            if is_reached && (is_usual || self.has_all_paths) {
                self.reached.insert(stmt);
                self.labels.extend(stmt.targets());
            }
            is_reached = match stmt {
                Stmt::If { rare, then, otherwise, .. } => {
                    self.follow(then, is_reached && (!rare || self.has_all_paths)) | self.follow(otherwise, is_reached)
                }
                Stmt::For { body, .. } => self.follow(body, is_reached) | is_reached,
                Stmt::Goto(_) | Stmt::Switch { .. } | Stmt::Return(_) => false,
                _ => is_reached,
            };
        }
        is_reached
    }
}

struct Choice<'a> {
    function: &'a Function,
    focus: &'a Focus,
    reached: &'a Statements,
    shown: &'a mut Statements,
}

impl Choice<'_> {
    /// `source` is that of what comes before. Says whether any of the statements is shown.
    fn body(&mut self, body: &[Stmt], mut source: Span) -> bool {
        let mut has_any = false;
        for stmt in body {
            source = self.function.source_of(stmt).unwrap_or(source);
            let is_reached = |stmt: &Stmt| self.reached.contains(&std::ptr::from_ref(stmt));
            let (is_own, reached) = (is_reached(stmt) && self.focus.has(source), self.reached);
            let has_inner = stmt.bodies().into_iter().fold(false, |any, inner| self.body(inner, source) | any);
            if let Stmt::For { body, .. } = stmt
                && (is_own || (has_inner && !has_loop(body, 0)))
            {
                walk(body, &mut |inner| self.shown.extend(reached.get(&std::ptr::from_ref(inner))));
            }
            if is_own || has_inner {
                has_any = true;
                self.shown.insert(stmt);
            }
        }
        has_any
    }
}
