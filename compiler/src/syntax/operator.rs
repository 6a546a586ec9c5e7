//! Direct operators. An operand may be a function or an array, which decides how the body parses.
//! So each use reads the body anew, with its operands in place, as a direct function of its own:
//! an [`Instance`]. Later passes see no operator.

use super::Tokens;
use super::ast::{Binding, Constant, Expression, ExpressionKind, Function, FunctionKind, Name};
use super::direct::body;
use super::lexer::{Token, TokenKind};
use super::parser::{Context, Meaning, Parser, Scope};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::scalar::Scalar;
use std::rc::Rc;

/// How deep operators may use one another, not counting a use that repeats one that is open.
const MAX_DEPTH: usize = 100;
const OPERANDS: [&str; 2] = ["⍺⍺", "⍵⍵"];

pub struct Operator {
    name: Option<String>,
    braces: Rc<[Token]>,
    /// 1 or 2.
    pub operands: usize,
    /// Its body sees this many of the scopes, and then the names of the header that it stands under.
    depth: usize,
    header: Scope,
    inside: Option<usize>,
}

/// A use whose body is being read.
pub struct Instance {
    operator: usize,
    operands: Vec<Function>,
    direct: usize,
}

/// Makes one token of each `∇∇` in an operator's own braces. Anywhere else it is two calls.
pub fn join_dels(tokens: &mut Vec<Token>) {
    // For each open brace: whether it is an operator's, and the places of its `∇∇`.
    let (mut open, mut joined) = (Vec::<(bool, Vec<usize>)>::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let is_doubled = tokens.get(at + 1).is_some_and(|next| next.is('∇') && next.span.start == token.span.end);
        match (&token.kind, open.last_mut()) {
            (TokenKind::Glyph('{'), _) => open.push((false, Vec::new())),
            (TokenKind::Glyph('}'), _) => {
                joined.extend(open.pop().filter(|(is_operator, _)| *is_operator).into_iter().flat_map(|(_, dels)| dels))
            }
            (TokenKind::Name(name), Some((is_operator, _))) => *is_operator |= operands_named(name) > 0,
            (TokenKind::Glyph('∇'), Some((_, dels))) if is_doubled && dels.last() != Some(&(at - 1)) => dels.push(at),
            _ => {}
        }
    }
    for &at in &joined {
        let token =
            Token { kind: TokenKind::Name("∇∇".to_string()), span: tokens[at].span.to(tokens[at + 1].span) };
        tokens[at..at + 2].fill(token);
    }
    tokens.dedup_by(|second, first| second.span == first.span && second.kind == first.kind);
}

/// How many operands an operator has at least, if it uses this name.
pub fn operands_named(name: &str) -> usize {
    OPERANDS.iter().position(|operand| *operand == name).map_or(0, |side| side + 1)
}

/// The hidden name of an operand that is an array, unless it is written out.
fn computed(operand: &Function) -> Option<&String> {
    match &*operand.kind {
        FunctionKind::Array { name, value } if !matches!(value.kind, ExpressionKind::Constant(_)) => Some(name),
        _ => None,
    }
}

impl Context<'_> {
    /// What `⍺⍺` or `⍵⍵` stands for, and any other function itself.
    fn resolved(&self, function: &Function) -> Function {
        let binding =
            if let FunctionKind::Named(number) = *function.kind { self.bindings[number].as_ref() } else { None };
        binding
            .filter(|binding| operands_named(&binding.name.text) > 0)
            .map_or(function, |binding| &binding.function)
            .clone()
    }

    fn are_same(&self, f: &Function, g: &Function) -> bool {
        use FunctionKind::*;
        let (f, g) = (self.resolved(f), self.resolved(g));
        let are_alike = match (&*f.kind, &*g.kind) {
            _ if Rc::ptr_eq(&f.kind, &g.kind) => return true,
            (Primitive(a), Primitive(b)) => a == b,
            (Defined(a), Defined(b)) | (Direct(a), Direct(b)) | (Named(a), Named(b)) | (Datum(_, a), Datum(_, b)) => {
                a == b
            }
            (Derived(_, a), Derived(_, b)) | (Combined(_, a, _), Combined(_, b, _)) => a == b,
            (Outer(_, a), Outer(_, b)) => a == b,
            (Stencil(_, a), Stencil(_, b)) => a == b,
            (Rank(_, a), Rank(_, b)) => a == b,
            (Array { value: a, .. }, Array { value: b, .. }) => {
                matches!((&a.kind, &b.kind), (ExpressionKind::Constant(a), ExpressionKind::Constant(b)) if a == b)
            }
            (Fork(_), Fork(_)) => true,
            _ => false,
        };
        are_alike && f.operands().into_iter().zip(g.operands()).all(|(f, g)| self.are_same(f, g))
    }

    /// The function that an operator derives from its operands.
    fn derive(&mut self, operator: usize, operands: Vec<Function>, span: Span) -> Result<FunctionKind> {
        let fits =
            |(old, new): (&Function, &Function)| computed(old).and(computed(new)).is_some() || self.are_same(old, new);
        let is_repeated = |open: &&Instance| open.operator == operator && open.operands.iter().zip(&operands).all(fits);
        let Some(open) = self.instances.iter().find(is_repeated) else {
            let direct = self.instantiate(operator, &operands, span)?;
            return Ok(FunctionKind::Operated(Function::new(FunctionKind::Direct(direct), span), operands));
        };
        let mut arrays = Vec::new();
        for (name, new) in open.operands.iter().zip(operands).filter_map(|(old, new)| Some((computed(old)?, new))) {
            let is_passed_on = matches!(&*new.kind, FunctionKind::Array { value: Expression { kind: ExpressionKind::Name(own), .. }, .. } if own == name);
            arrays.extend((!is_passed_on).then(|| (name.clone(), new)));
        }
        let itself = FunctionKind::Direct(open.direct);
        Ok(if arrays.is_empty() { itself } else { FunctionKind::Rebound(Function::new(itself, span), arrays) })
    }

    fn instantiate(&mut self, operator: usize, operands: &[Function], span: Span) -> Result<usize> {
        if self.instances.len() == MAX_DEPTH {
            let facts = format!(
                "operators use one another past the limit of {MAX_DEPTH} deep; each use is compiled with its operands in place, so an operator may pass itself only its own operands, arrays, primitives and the program's named functions"
            );
            return Err(Diagnostic::new(ErrorKind::Limit, span, facts));
        }
        let Operator { ref name, ref braces, depth, ref header, inside, .. } = self.operators[operator];
        let (name, braces, header) = (name.clone(), braces.clone(), header.clone());
        self.charge(&braces)?;
        let operands: Vec<Function> = operands.iter().map(|operand| self.resolved(operand)).collect();
        let mut given = Scope::from([("∇∇".to_string(), Meaning::Operator(operator))]);
        for (text, operand) in OPERANDS.into_iter().zip(&operands) {
            let is_array = matches!(*operand.kind, FunctionKind::Array { .. });
            given.insert(
                text.to_string(),
                (if is_array { Meaning::Operand } else { Meaning::Named })(self.bindings.len()),
            );
            let name = Name { text: text.to_string(), span: operand.span };
            self.bindings.push(Some(Binding { name, function: operand.clone() }));
        }
        self.instances.push(Instance { operator, operands, direct: self.directs.len() });
        let (inner_scopes, user) = (self.scopes.split_off(depth), std::mem::replace(&mut self.inside, inside));
        self.scopes.push(header);
        let outcome = body(self, &braces, given);
        self.scopes.splice(depth.., inner_scopes);
        self.inside = user;
        self.instances.pop();
        outcome.inspect(|&direct| self.directs[direct].name = name)
    }

    /// Finds the errors that an operator's body has whatever its operands are.
    pub fn check_operator(&mut self, operator: usize, span: Span) -> Result<()> {
        let one = Expression { kind: ExpressionKind::Constant(Constant::Scalar(Scalar::Int(1))), span, mark: span };
        let kinds = [FunctionKind::Primitive("⊢".to_string()), FunctionKind::Array { name: String::new(), value: one }];
        let (samples, count) = (kinds.map(|kind| Function::new(kind, span)), self.operators[operator].operands);
        let mut first_error = None;
        for choice in 0..1 << count {
            let operands: Vec<Function> = (0..count).map(|side| samples[choice >> side & 1].clone()).collect();
            let mark = self.mark();
            let outcome = self.instantiate(operator, &operands, span);
            self.rewind(mark);
            match outcome {
                Ok(_) => return Ok(()),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        first_error.map_or(Ok(()), Err)
    }

    /// `header` has the names of the header that it stands under, if the scopes do not.
    pub fn define_operator(&mut self, name: Option<&Name>, tokens: Tokens, operands: usize, header: &Scope) -> usize {
        if let TokenKind::Name(other) = &tokens[0].kind
            && let Some(Meaning::Operator(operator)) = self.meaning(other)
        {
            return operator;
        }
        let (name, depth, inside) = (name.map(|name| name.text.clone()), self.scopes.len(), self.inside);
        self.operators.push(Operator { name, braces: tokens.into(), operands, depth, header: header.clone(), inside });
        self.operators.len() - 1
    }

    /// The value of `⍺⍺` or `⍵⍵`, where that is an array.
    pub fn operand_value(&self, binding: usize) -> ExpressionKind {
        let operand = self.bindings[binding].as_ref().map(|binding| &*binding.function.kind);
        let Some(FunctionKind::Array { name, value }) = operand else { unreachable!("the operand is an array") };
        match &value.kind {
            ExpressionKind::Constant(constant) => ExpressionKind::Constant(constant.clone()),
            _ => ExpressionKind::Name(name.clone()),
        }
    }
}

impl Parser<'_, '_> {
    /// The last token of the operator that starts at one.
    fn operator_end(&self, at: usize) -> usize {
        if self.tokens[at].is('{') { self.partner[at] } else { at }
    }

    /// How many operands the operator has that `NAME←…` names, and 0 if it names none.
    pub fn names_operator(&self) -> usize {
        if self.operator_end(2) + 1 == self.tokens.len() { self.operands_at(2) } else { 0 }
    }

    /// Applies the operator that comes next.
    pub fn operate(&mut self, left: Function) -> Result<FunctionKind> {
        let (count, end, start) = (self.operands_at(self.at), self.operator_end(self.at), left.span);
        let operator = self.context.define_operator(None, &self.tokens[self.at..=end], count, &Scope::new());
        self.at = end + 1;
        let right = (count == 2).then(|| self.right_operand(true)).transpose()?;
        let span = start.to(self.previous());
        self.context.derive(operator, [left].into_iter().chain(right).collect(), span)
    }
}
