//! Random programs on ragged data. The entry point is [`program`].
//!
//! Each candidate expression is tried on the runtime as it is grown, and kept only if it has a
//! value. So a program runs to its last statement, which may be one that fails.

pub mod control;
mod data;
pub mod dense;
mod modern;
mod term;

use carrier_runtime::array::{Builder, Frame, Value};
use carrier_runtime::general;
use carrier_runtime::general::Function;
use carrier_runtime::kernels::structure::amend::amend;
use carrier_runtime::language::primitive::{Class, Primitive, TABLE, Valence};
use carrier_runtime::language::ranks::Pairing;
use carrier_runtime::language::scalar::{Kind, Scalar};
use fastrand::Rng;
use std::collections::HashMap;
use std::fmt::Write;
use term::{Expr, Form, Term};

const STATEMENTS: usize = 24;
const TRIES: usize = 200;

struct Generator {
    random: Rng,
    /// About how many leaves the data has.
    size: usize,
    /// What an expression may start from.
    names: Vec<(String, Value)>,
    /// A failing application that was met on the way.
    failing: Option<String>,
    text: String,
}

/// `size` is about how many leaves the arrays have.
pub fn program(seed: u64, size: usize) -> String {
    let mut generator =
        Generator { random: Rng::with_seed(seed), size, names: Vec::new(), failing: None, text: String::new() };
    // The expressions are tried with the defaults, so these only hide the settings from the compiler.
    if generator.random.u8(..4) == 0 {
        generator.text += "⎕IO←1 ⋄ ⎕CT←1E¯13\n";
    }
    for term in data::arrays(&mut generator.random, size) {
        generator.assign(&term.0, term.1);
    }
    (0..STATEMENTS).for_each(|_| generator.statement());
    if let Some(failing) = generator.failing.take().filter(|_| generator.random.bool()) {
        generator.text += &format!("→(0<⍴{{1}}⎕ARG)/0\nUNUSED←{failing}\n");
    }
    generator.text
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn assign(&mut self, text: &str, value: Value) {
        let name = format!("V{}", self.names.len());
        let _ = writeln!(self.text, "{name}←{text}");
        self.names.push((name, value));
    }

    /// Prints a value and its type; of a large one, two digests.
    fn show(&mut self, text: &str, value: &Value) {
        let _ = if value.to_array(0).leaf_count() < 200 {
            writeln!(self.text, "⎕TOJSON SHOWN←{text} ⋄ ⎕TOJSON 1↑0↑,SHOWN")
        } else {
            writeln!(self.text, "SHOWN←⎕UCS ⎕TOJSON ({text}) ⋄ (⍴SHOWN),+/SHOWN×1+97|⍳⍴SHOWN")
        };
    }

    fn statement(&mut self) {
        let steps = self.random.usize(1..=6);
        let term = match self.random.u8(..12) {
            0 | 1 => self.call().unwrap_or_else(|| self.grow(steps)),
            2 => return self.change(),
            3 | 4 => self.modern().unwrap_or_else(|| self.grow(steps)),
            5 => return self.modern_statement(),
            _ => self.grow(steps),
        };
        if term.is_reusable() && self.random.bool() {
            self.assign(&term.expr.to_string(), term.value);
        } else {
            self.show(&term.expr.to_string(), &term.value);
        }
    }

    fn name(&mut self) -> Term {
        // Recent names are the likeliest, so that statements fuse.
        let back = self.random.usize(..self.names.len()).min(self.random.usize(..2 * self.names.len()));
        let (name, value) = self.names[self.names.len() - 1 - back].clone();
        Term { expr: Expr::Name(name), value }
    }

    fn leaf(&mut self) -> Term {
        if self.random.u8(..3) == 0 { data::literal(&mut self.random) } else { self.name() }
    }

    fn grow(&mut self, steps: usize) -> Term {
        let start = self.name();
        self.grow_from(start, steps)
    }

    fn grow_from(&mut self, mut term: Term, steps: usize) -> Term {
        for _ in 0..steps {
            match (0..TRIES).find_map(|_| self.extend(&term)) {
                Some(larger) if larger.is_reusable() => term = larger,
                last => return last.unwrap_or(term),
            }
        }
        term
    }

    fn function(&mut self, valence: Valence, scalar: bool, rank: usize) -> (Primitive, usize) {
        let fits = |row: &&carrier_runtime::language::primitive::Row| {
            row.valence == valence
                && row.class != Class::Effect
                && row.primitive.is_scalar() == scalar
                && !row.glyph.starts_with('⌹')
                && !row.glyph.is_empty()
        };
        let choices: Vec<Primitive> = TABLE
            .iter()
            .filter(fits)
            .map(|row| row.primitive)
            .filter(|&primitive| !matches!(primitive, Primitive::ToJson | Primitive::Json | Primitive::JsonField))
            .collect();
        let common = [Primitive::Add, Primitive::Subtract, Primitive::Multiply, Primitive::Maximum, Primitive::Minimum];
        let primitive = if scalar && valence == Valence::Dyadic && self.random.u8(..3) == 0 {
            self.pick(&common)
        } else {
            self.pick(&choices)
        };
        (primitive, if self.random.u8(..4) == 0 { self.random.usize(..=rank) } else { 0 })
    }

    /// An argument that is likely to conform with the given one.
    fn partner(&mut self, term: &Term) -> Term {
        let related = |generator: &mut Self, form, primitive, left: Option<Term>| {
            let datum = if primitive == Primitive::Length { generator.random.usize(..2) } else { 0 };
            Term::apply(form, (primitive, datum), left, term.clone()).ok()
        };
        let constant = Some(data::literal(&mut self.random));
        let derived = match self.random.u8(..if term.expr.size() > 12 { 2 } else { 8 }) {
            0 => Some(data::literal(&mut self.random)),
            1 => Some(self.leaf()),
            2 => Some(term.clone()),
            3 | 4 => {
                let relation = self.pick(&[Primitive::Less, Primitive::NotEqual, Primitive::GreaterOrEqual]);
                related(self, Form::Plain, relation, constant)
            }
            5 => related(self, Form::Plain, Primitive::Length, None),
            6 => related(self, Form::Plain, Primitive::GradeUp, None),
            _ => self.extend(term),
        };
        derived.filter(Term::is_reusable).unwrap_or_else(|| self.leaf())
    }

    /// One more application, if the candidate has a value of a sensible size.
    fn extend(&mut self, term: &Term) -> Option<Term> {
        let (rank, scalar) = (term.value.rank().axes, self.random.bool());
        let choice = self.random.u8(..20);
        let (form, function, left, right) = match choice {
            0..4 => (Form::Plain, self.function(Valence::Monadic, scalar, rank), None, term.clone()),
            4..7 => (Form::Reduce, self.function(Valence::Dyadic, choice > 4 || scalar, rank), None, term.clone()),
            7 => (Form::Scan, self.function(Valence::Dyadic, true, rank), None, term.clone()),
            8 | 9 => return self.index(term),
            _ => {
                let (function, other) = (self.function(Valence::Dyadic, scalar, rank), self.partner(term));
                let (left, right) =
                    if self.random.u8(..4) == 0 { (term.clone(), other) } else { (other, term.clone()) };
                let form = match choice {
                    10 => Form::Outer(Vec::new()),
                    11 => Form::Outer(
                        self.pick(&[
                            &[1, 1][..],
                            &[1, 2, 1],
                            &[1, 1, 2],
                            &[1, 2, 1, 3],
                            &[2, 1],
                            &[1, 2, 2],
                            &[1, 2, 1, 2],
                        ])
                        .to_vec(),
                    ),
                    12 => Form::Inner(self.function(Valence::Dyadic, true, 0).0),
                    _ => Form::Plain,
                };
                (form, function, Some(left), right)
            }
        };
        // As an operand, a function of unbounded rank is compiled to a call, which `Term` cannot evaluate.
        let is_unbounded = |primitive: Primitive| !primitive.row().signature.is_bounded();
        if (form != Form::Plain && is_unbounded(function.0))
            || !term::is_affordable(&form, function.0, left.as_ref(), &right, self.size)
        {
            return None;
        }
        match Term::apply(form, function, left, right) {
            Ok(larger) => {
                // Left to chance, most values would soon be empty or scalar.
                let [before, after] = [term, &larger].map(|term| term.value.to_array(0).leaf_count());
                let is_rich = 8 * after > before.min(16) + 8 || self.random.u8(..if after == 0 { 30 } else { 6 }) == 0;
                Some(larger)
                    .filter(|larger| is_rich && larger.is_comparable() && larger.size() <= 20 * self.size.max(100))
            }
            Err(expr) => {
                self.failing = self.failing.take().filter(|_| self.random.u8(..20) > 0).or(Some(expr.to_string()));
                None
            }
        }
    }

    fn subscripts(&mut self, term: &Term) -> Vec<Option<Term>> {
        let count = self.random.usize(1..=term.value.rank().axes.max(1));
        let mut subscript = |_| match self.random.u8(..5) {
            0 => None,
            1 => Term::apply(
                Form::Plain,
                (Primitive::GradeDown, term.value.rank().axes.saturating_sub(1)),
                None,
                term.clone(),
            )
            .ok(),
            2 => Some(self.leaf()),
            _ => Some(data::subscript(&mut self.random)),
        };
        (0..count).map(&mut subscript).collect()
    }

    fn index(&mut self, term: &Term) -> Option<Term> {
        let subscripts = self.subscripts(term);
        let picks: usize =
            subscripts.iter().flatten().map(|subscript| subscript.size().max(1)).fold(1, usize::saturating_mul);
        let item = term.size() / term.value.to_array(1).count(1).max(1) + 1;
        (picks.saturating_mul(item) < 20 * self.size.max(100)).then(|| Term::index(term.clone(), subscripts))?
    }

    /// An indexed assignment or an append, to a copy of a name.
    fn change(&mut self) {
        let old = self.name();
        let (name, mut value) = (format!("V{}", self.names.len()), old.value.clone());
        let _ = writeln!(self.text, "{name}←{}", old.expr);
        for _ in 0..8 {
            let (new, current) = (self.leaf(), Term { expr: Expr::Name(name.clone()), value: value.clone() });
            let datum = value.rank().axes.saturating_sub(1);
            if self.random.bool() {
                if new.size() <= self.size && general::update::append(datum, &mut value, &new.value).is_ok() {
                    let _ = writeln!(self.text, "{name}←{name},{{{datum}}}{}", new.expr);
                }
                continue;
            }
            let subscripts = self.subscripts(&current);
            let values: Vec<Value> =
                subscripts.iter().map(|subscript| subscript.clone().map_or(Value::Unset, |term| term.value)).collect();
            let is_small = new.size() * subscripts.iter().flatten().map(Term::size).product::<usize>() < 20 * self.size;
            if is_small && amend(&mut value, &values.iter().collect::<Vec<_>>(), &new.value).is_ok() {
                let _ = writeln!(self.text, "{}←{}", Expr::index(current.expr, &subscripts), new.expr);
            }
        }
        self.show(&old.expr.to_string(), &old.value);
        self.names.push((name, value));
    }

    /// Defines a bounded or direct function of two statements, and applies it to every cell of an array.
    fn call(&mut self) -> Option<Term> {
        let argument = self.name();
        let array = argument.value.to_array(0);
        let level = self.random.usize(..=array.rank());
        let cells: Vec<Value> = (0..array.count(level)).map(|node| array.node(level, node)).collect();
        let sample = Term {
            expr: Expr::Name("X".into()),
            value: cells.iter().max_by_key(|cell| cell.to_array(0).leaf_count())?.clone(),
        };
        let global = self.name();
        let visible = [(global.expr.to_string(), global.value), ("X".to_string(), sample.value.clone())];
        let outer = (std::mem::replace(&mut self.names, visible.to_vec()), self.failing.take());
        let first = self.grow_from(sample, 2);
        self.names.push(("T".to_string(), first.value.clone()));
        let second = self.grow(2);
        (self.names, self.failing) = outer;
        if !first.is_reusable()
            || cells.len() * (first.size() + second.size() + global_size(&visible)) > 100 * self.size.max(100)
        {
            return None;
        }

        let rank = second.value.rank().axes;
        let mut results = Builder::new(rank + 1, Kind::Bool);
        for cell in cells {
            let mut names: HashMap<String, Value> = visible.iter().cloned().chain([("X".to_string(), cell)]).collect();
            names.insert("T".to_string(), first.expr.evaluate(&names, self.size)?);
            results.push_value(&second.expr.evaluate(&names, self.size).filter(|value| value.rank().axes == rank)?);
        }
        let value = Frame::of(&array, level).carry(&results.finish(false), None).into();
        // Over no cells, only a declared rank is sure to be the expected one.
        if array.count(level) > 0 && self.random.bool() {
            let call =
                format!("({{X←⍵ ⋄ T←{} ⋄ {}}}⍤{}⊢{})", first.expr, second.expr, array.rank() - level, argument.expr);
            return Some(Term { expr: Expr::Name(call), value });
        }
        let name = format!("F{}", self.text.len());
        let _ = writeln!(
            self.text,
            "∇R:{rank}:0←{name} X:{}:0;T\nT←{}\nR←{}\n∇",
            array.rank() - level,
            first.expr,
            second.expr
        );
        Some(Term { expr: Expr::Name(format!("({name} {})", argument.expr)), value })
    }
}

fn global_size(names: &[(String, Value)]) -> usize {
    names[0].1.to_array(0).leaf_count()
}

/// The value of `left,{0}right` and the like, for building data.
fn dyadic(primitive: Primitive, datum: usize, left: &Value, right: &Value) -> Value {
    general::dyadic(Function::primitive(primitive, datum), Pairing::Scalar, left, right).expect("the data conforms")
}

fn vector(text: bool, leaves: &[Scalar]) -> Value {
    let mut out = Builder::new(1, Kind::least(text));
    leaves.iter().for_each(|&leaf| out.push(leaf));
    out.finish(text).into()
}
