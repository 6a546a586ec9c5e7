//! [`Emit`]: writes one function of the IR. It folds constants and reuses what an enclosing
//! statement list has already computed, so that the rules which call it can be naive.

use super::constants::Constants;
use super::ir::{Address, Area, Binary, Cond, Expr, Function, Label, Reg, Stmt, Target, Type, Unary, Val, Var};
use crate::source::Span;
use carrier_runtime::abi::{Entry, Word};
use std::collections::HashMap;
use std::ops::DerefMut;

#[derive(PartialEq, Eq, Hash)]
enum Known {
    Value(Expr),
    Checked(Binary, Val, Val),
    /// Control would have left if it were true.
    False(Val),
}

#[derive(Default)]
struct Scope {
    body: Vec<Stmt>,
    known: HashMap<Known, Val>,
    id: u32,
}

pub struct Emit {
    function: Function,
    scopes: Vec<Scope>,
    opened: u32,
    pub constants: Constants,
    /// How many statements have been written, kept or not.
    pub effort: usize,
    /// All that is written now runs rarely.
    pub is_rare: bool,
    /// Where all that is written now comes from. The next loop is named after it.
    pub source: Span,
}

macro_rules! binary_methods {
    ($($name:ident $op:ident)*) => {$(
        pub fn $name(&mut self, a: Val, b: Val) -> Val {
            self.binary(Binary::$op, a, b)
        }
    )*};
}

impl Emit {
    pub fn new(name: String, title: String, parameters: usize, constants: &Constants) -> Self {
        let function = Function {
            name,
            title,
            parameters: (0..parameters as u32).map(Reg).collect(),
            registers: vec![Type::Int; parameters],
            register_sources: vec![Span::default(); parameters],
            ..Function::default()
        };
        Self {
            function,
            scopes: vec![Scope::default()],
            opened: 0,
            constants: constants.clone(),
            effort: 0,
            is_rare: false,
            source: Span::default(),
        }
    }

    /// Says where the function as a whole comes from.
    pub fn with_source(mut self, source: Span) -> Self {
        (self.source, self.function.source) = (source, source);
        self
    }

    pub fn finish(mut self) -> Function {
        Function { body: self.close(), ..self.function }
    }

    /// Notes that the code since there were so many registers has stored an intermediate array.
    pub fn note_store(&mut self, registers: usize, reason: &'static str) {
        self.function.stores.push((registers as u32..self.function.registers.len() as u32, self.source, reason));
    }

    /// The function without its body.
    pub fn so_far(&self) -> &Function {
        &self.function
    }

    pub fn parameter(&self, number: u32) -> Val {
        Val::Reg(Reg(number))
    }

    pub fn type_of(&self, val: Val) -> Type {
        self.function.type_of(val)
    }

    pub fn type_of_variable(&self, var: Var) -> Type {
        self.function.variables[var.0 as usize]
    }

    pub fn register(&mut self, holds: Type) -> Reg {
        self.function.registers.push(holds);
        self.function.register_sources.push(self.source);
        Reg(self.function.registers.len() as u32 - 1)
    }

    pub fn variable(&mut self, holds: Type) -> Var {
        self.function.variables.push(holds);
        Var(self.function.variables.len() as u32 - 1)
    }

    /// A variable that starts with a value.
    pub fn variable_from(&mut self, value: Val) -> Var {
        let var = self.variable(self.type_of(value));
        self.set(var, value);
        var
    }

    pub fn label(&mut self) -> Label {
        self.function.labels += 1;
        self.function.label_sources.push(self.source);
        Label(self.function.labels - 1)
    }

    pub fn area(&mut self) -> Area {
        self.function.areas.push(0);
        Area(self.function.areas.len() as u32 - 1)
    }

    /// The address of an element of an area, which grows to hold it.
    pub fn slot(&mut self, area: Area, number: usize, size: usize) -> Val {
        let bytes = &mut self.function.areas[area.0 as usize];
        *bytes = (*bytes).max(((number + 1) * size) as u32);
        Val::Frame(area, (number * size) as u32)
    }

    pub fn open(&mut self) {
        self.opened += 1;
        self.scopes.push(Scope { id: self.opened, ..Scope::default() });
    }

    pub fn close(&mut self) -> Vec<Stmt> {
        self.scopes.pop().expect("a statement list is open").body
    }

    /// Names the innermost statement list.
    pub fn scope(&self) -> u32 {
        self.scopes.last().map_or(0, |scope| scope.id)
    }

    pub fn is_open(&self, scope: u32) -> bool {
        self.scopes.iter().any(|open| open.id == scope)
    }

    fn innermost(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("a statement list is open")
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.effort += 1;
        self.innermost().body.push(stmt);
    }

    pub fn extend(&mut self, stmts: Vec<Stmt>) {
        self.innermost().body.extend(stmts);
    }

    fn recall(&self, key: &Known) -> Option<Val> {
        self.scopes.iter().rev().find_map(|scope| scope.known.get(key)).copied()
    }

    fn fresh(&mut self, holds: Type, expr: Expr) -> Val {
        let reg = self.register(holds);
        self.push(Stmt::Let(reg, expr));
        Val::Reg(reg)
    }

    fn pure(&mut self, holds: Type, expr: Expr) -> Val {
        self.recall(&Known::Value(expr)).unwrap_or_else(|| {
            let value = self.fresh(holds, expr);
            self.innermost().known.insert(Known::Value(expr), value);
            value
        })
    }

    pub fn halted(&mut self) -> Val {
        self.fresh(Type::Int, Expr::Halted)
    }

    pub fn unary(&mut self, op: Unary, a: Val) -> Val {
        let float = self.type_of(a) == Type::Float;
        match (op, a) {
            (Unary::ToFloat, Val::Int(n)) => Val::float(n as f64),
            (Unary::Reinterpret, Val::Int(n)) => Val::Float(n as u64),
            (Unary::Reinterpret, Val::Float(bits)) => Val::Int(bits as i64),
            (Unary::Abs, Val::Float(bits)) => Val::float(f64::from_bits(bits).abs()),
            (Unary::Round, Val::Float(bits)) => Val::float(f64::from_bits(bits).round_ties_even()),
            (Unary::Negate, Val::Float(bits)) => Val::float(-f64::from_bits(bits)),
            (Unary::ToFloat | Unary::ToInt | Unary::Reinterpret, _) => {
                self.pure(if float { Type::Int } else { Type::Float }, Expr::Unary(op, a))
            }
            _ => self.pure(self.type_of(a), Expr::Unary(op, a)),
        }
    }

    binary_methods!(add Add sub Sub mul Mul min Min max Max and And or Or xor Xor);

    pub fn binary(&mut self, op: Binary, a: Val, b: Val) -> Val {
        use {Binary::*, Val::Int};
        match (op, a, b) {
            (_, Int(m), Int(n)) => Int(match op {
                Add => m.wrapping_add(n),
                Sub => m.wrapping_sub(n),
                Mul => m.wrapping_mul(n),
                Div | Quot => m.checked_div(n).unwrap_or(0),
                Rem | Mod => m.checked_rem(n).unwrap_or(0),
                Residue => m.checked_rem_euclid(n).unwrap_or(0),
                Min => m.min(n),
                Max => m.max(n),
                And => m & n,
                Or => m | n,
                Xor => m ^ n,
                ShiftRight => m >> n,
                ShiftLeft => m.wrapping_shl(n as u32),
                ShiftRightUnsigned => (m as u64).wrapping_shr(n as u32) as i64,
            }),
            (Add | Mul | Min | Max | And | Or | Xor, Int(_), _) => self.binary(op, b, a),
            (Add | Sub | Or | Xor | ShiftRight, _, Int(0)) | (Mul | Div | Quot, _, Int(1)) => a,
            (Mul | And, _, Int(0)) => b,
            (Min | Max | And | Or, ..) if a == b => a,
            (Sub | Xor, ..) if a == b && self.type_of(a) == Type::Int => Int(0),
            _ => self.pure(self.type_of(a), Expr::Binary(op, a, b)),
        }
    }

    /// The result, and whether it overflowed.
    pub fn checked(&mut self, op: Binary, left: Val, right: Val) -> (Val, Val) {
        let key = Known::Checked(op, left, right);
        let result = if let Some(Val::Reg(result)) = self.recall(&key) {
            result
        } else {
            let (result, overflow) = (self.register(Type::Int), self.register(Type::Int));
            self.push(Stmt::Checked { result, overflow, op, left, right });
            self.innermost().known.insert(key, Val::Reg(result));
            result
        };
        (Val::Reg(result), Val::Reg(Reg(result.0 + 1)))
    }

    pub fn compare(&mut self, cond: Cond, a: Val, b: Val) -> Val {
        let known = match (a, b) {
            (Val::Int(m), Val::Int(n)) if cond == Cond::Outside => Some((m as u64).cmp(&(n as u64))),
            (Val::Int(m), Val::Int(n)) => Some(m.cmp(&n)),
            (Val::Float(x), Val::Float(y)) => f64::from_bits(x).partial_cmp(&f64::from_bits(y)),
            _ => (a == b && self.type_of(a) == Type::Int).then_some(std::cmp::Ordering::Equal),
        };
        let Some(order) = known else { return self.pure(Type::Int, Expr::Compare(cond, a, b)) };
        Val::Int(i64::from(match cond {
            Cond::Eq => order.is_eq(),
            Cond::Ne => order.is_ne(),
            Cond::Lt => order.is_lt(),
            Cond::Le => order.is_le(),
            Cond::Outside => order.is_ge(),
            Cond::Unordered => false,
        }))
    }

    pub fn not(&mut self, truth: Val) -> Val {
        self.xor(truth, Val::Int(1))
    }

    pub fn select(&mut self, cond: Val, a: Val, b: Val) -> Val {
        match cond {
            Val::Int(0) => b,
            Val::Int(_) => a,
            _ if a == b => a,
            _ => self.pure(self.type_of(a), Expr::Select(cond, a, b)),
        }
    }

    /// The address of an element.
    pub fn advance(&mut self, base: Val, index: Val, width: i64) -> Val {
        self.advance_by(base, index, Val::Int(width))
    }

    pub fn advance_by(&mut self, base: Val, index: Val, step: Val) -> Val {
        let distance = self.mul(index, step);
        self.add(base, distance)
    }

    pub fn load(&mut self, address: Address) -> Val {
        self.fresh(address.cell.holds(), Expr::Load(address))
    }

    /// A load from memory that does not change while its base is visible.
    pub fn read(&mut self, address: Address) -> Val {
        self.pure(address.cell.holds(), Expr::Load(address))
    }

    pub fn within(&mut self, integer: Val, low: i32, high: i32) -> Val {
        self.pure(Type::Int, Expr::Within(integer, low, high))
    }

    pub fn store(&mut self, address: Address, value: Val) {
        self.push(Stmt::Store(address, value));
    }

    pub fn get(&mut self, var: Var) -> Val {
        self.fresh(self.type_of_variable(var), Expr::Get(var))
    }

    pub fn set(&mut self, var: Var, value: Val) {
        self.push(Stmt::Set(var, value));
    }

    /// Adds to a variable, and gives what it held before.
    pub fn bump(&mut self, var: Var, amount: Val) -> Val {
        let before = self.get(var);
        let after = self.add(before, amount);
        self.set(var, after);
        before
    }

    /// Gives the result, or 0 if there is none.
    pub fn call(&mut self, entry: Entry, arguments: &[Val]) -> Val {
        let result =
            entry.words().1.map(|word| self.register(if word == Word::Float { Type::Float } else { Type::Int }));
        self.push(Stmt::Call { result, target: Target::Runtime(entry), arguments: arguments.to_vec() });
        result.map_or(Val::Int(0), Val::Reg)
    }

    pub fn call_function(&mut self, function: usize, arguments: &[Val]) -> Val {
        let result = self.register(Type::Int);
        self.push(Stmt::Call {
            result: Some(result),
            target: Target::Function(function),
            arguments: arguments.to_vec(),
        });
        Val::Reg(result)
    }

    /// Control may come from anywhere, so nothing that this list has computed is reused after it.
    pub fn place(&mut self, label: Label, rare: bool) {
        self.innermost().known.clear();
        self.function.label_sources[label.0 as usize] = self.source;
        self.push(Stmt::Label { label, rare: rare || self.is_rare });
    }

    /// Places the label that a version goes to if the inputs are of other kinds than its own.
    pub fn place_next_version(&mut self, label: Label) {
        self.function.later_versions.push(label);
        self.place(label, false);
    }

    /// Jumps if `cond` is not 0.
    pub fn goto_if(&mut self, cond: Val, label: Label) {
        if cond != Val::Int(0) && self.recall(&Known::False(cond)).is_none() {
            self.push(Stmt::GotoIf(cond, label));
            self.innermost().known.insert(Known::False(cond), cond);
        }
    }

    pub fn goto_if_not_equal(&mut self, a: Val, b: Val, label: Label) {
        let differ = self.compare(Cond::Ne, a, b);
        self.goto_if(differ, label);
    }
}

/// Nested statement lists, for anything that holds an [`Emit`].
pub trait Nest: DerefMut<Target = Emit> + Sized {
    /// What `write` emits, apart from the current list.
    fn capture<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Stmt>, T) {
        self.open();
        let result = write(self);
        (self.close(), result)
    }

    fn when<T>(&mut self, cond: Val, rare: bool, write: impl FnOnce(&mut Self) -> T) -> T {
        let (then, result) = self.capture(write);
        if cond != Val::Int(0) {
            self.push(Stmt::If { cond, rare, then, otherwise: Vec::new() });
        }
        result
    }

    fn repeat<T>(&mut self, count: Val, source: Span, write: impl FnOnce(&mut Self, Val) -> T) -> T {
        let index = self.register(Type::Int);
        let (body, result) = self.capture(|this| write(this, Val::Reg(index)));
        self.push(Stmt::For { index, count, body, source, vector: None });
        result
    }
}

impl<T: DerefMut<Target = Emit>> Nest for T {}
