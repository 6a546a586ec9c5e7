//! [`Term`]: an expression with its value.

use carrier_runtime::array::Value;
use carrier_runtime::general;
use carrier_runtime::general::Function;
use carrier_runtime::kernels::structure::index::index;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Pairing;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Form {
    Plain,
    Outer(Vec<i32>),
    Reduce,
    Scan,
    /// With the function that reduces.
    Inner(Primitive),
}

#[derive(Clone)]
pub enum Expr {
    Name(String),
    Literal(String, Value),
    Apply(Form, (Primitive, usize), Option<Rc<Expr>>, Rc<Expr>),
    Index(Rc<Expr>, Vec<Option<Expr>>),
}

#[derive(Clone)]
pub struct Term {
    pub expr: Expr,
    pub value: Value,
}

fn leaves(value: &Value) -> Vec<Scalar> {
    let array = value.to_array(0);
    (0..array.leaf_count()).map(|at| array.leaf(at)).collect()
}

/// Whether sums of these numbers are exact in any order.
fn is_exact(value: &Value) -> bool {
    leaves(value).iter().all(|leaf| !matches!(leaf, Scalar::Float(x) if (x * 1024.0).fract() != 0.0 || x.abs() > 1e8))
}

impl Term {
    /// Fails with the expression if it has no value.
    pub fn apply(
        form: Form,
        (primitive, datum): (Primitive, usize),
        left: Option<Self>,
        right: Self,
    ) -> Result<Self, Expr> {
        let function = Function::primitive(primitive, datum);
        let outcome = match (&form, &left) {
            (Form::Plain, None) => general::monadic(function, &right.value),
            (_, None) => general::fold(function, form == Form::Scan, &right.value),
            (Form::Outer(vector), Some(left)) => {
                general::dyadic(function, Pairing::Outer(vector), &left.value, &right.value)
            }
            (&Form::Inner(f), Some(left)) => {
                general::inner(Function::primitive(f, 0), function, &left.value, &right.value)
            }
            (_, Some(left)) => general::dyadic(function, Pairing::Scalar, &left.value, &right.value),
        };
        let expr = Expr::Apply(form, (primitive, datum), left.map(|left| left.expr.into()), right.expr.into());
        outcome.map(|value| Self { expr: expr.clone(), value }).map_err(|_| expr)
    }

    pub fn index(array: Self, subscripts: Vec<Option<Self>>) -> Option<Self> {
        let values: Vec<Value> =
            subscripts.iter().map(|subscript| subscript.clone().map_or(Value::Unset, |term| term.value)).collect();
        let value = index(&array.value, &values.iter().collect::<Vec<_>>()).ok()?;
        Some(Self { expr: Expr::index(array.expr, &subscripts), value })
    }

    /// How many nodes the value has.
    pub fn size(&self) -> usize {
        let array = self.value.to_array(0);
        (0..=array.rank()).map(|level| array.count(level)).sum()
    }

    /// Whether the language fixes all the bits of the value: it lets sums and products regroup.
    pub fn is_comparable(&self) -> bool {
        let regroups = matches!(
            self.expr,
            Expr::Apply(Form::Reduce | Form::Scan, (Add | Multiply, _), ..)
                | Expr::Apply(Form::Inner(Add | Multiply), ..)
        );
        self.value.rank().axes <= 5 && (!regroups || is_exact(&self.value))
    }

    /// Whether the language fixes what is computed from the value. Past 2*53, a number that shares
    /// an array with a float may or may not be rounded.
    pub fn is_reusable(&self) -> bool {
        let is_large = |leaf: &Scalar| leaf.float().is_ok_and(|x| (9e15..1e19).contains(&x.abs()));
        self.value.to_array(0).kind() == Kind::Int || !leaves(&self.value).iter().any(is_large)
    }
}

/// Whether an application is small enough to try, and exact if it may regroup.
pub fn is_affordable(form: &Form, primitive: Primitive, left: Option<&Term>, right: &Term, size: usize) -> bool {
    let total = |term: &Term| leaves(&term.value).iter().map(|leaf| leaf.float().unwrap_or(0.0).abs()).sum::<f64>();
    let (a, b) = (left.map_or(1, Term::size) as f64, right.size() as f64);
    let longest = |term: &Term| {
        term.value
            .to_array(1)
            .edges(term.value.rank().axes.max(1) - 1)
            .windows(2)
            .map(|e| e[1] - e[0])
            .max()
            .unwrap_or(0) as f64
    };
    let work = match (form, primitive, left) {
        (Form::Plain, Indices | Where, _) => total(right),
        (_, FormatFixed, Some(left)) => total(left) * b,
        (_, FormatFixed, None) => f64::MAX,
        (_, Take | Reshape | Replicate, Some(left)) if total(left) > 2.0 * a => total(left) * b,
        (_, Take | Replicate, None) => f64::MAX,
        (Form::Scan, Add | Multiply | Minimum | Maximum, _) => b,
        (Form::Scan, ..) => b * longest(right),
        (Form::Plain, _, Some(_)) if primitive.is_scalar() || a.min(b) < 10.0 || a == b => a + b,
        _ => a * b,
    };
    let regroups = matches!(form, Form::Inner(Add | Multiply))
        || matches!((form, primitive), (Form::Reduce | Form::Scan, Add | Multiply));
    let has_exact_terms =
        !matches!(form, Form::Inner(_)) || !matches!(primitive, Divide | Power | Log | Circle | Binomial);
    work < 100.0 * size.max(100) as f64
        && (!regroups || (has_exact_terms && left.into_iter().chain([right]).all(|term| is_exact(&term.value))))
}

impl Expr {
    pub fn index(array: Self, subscripts: &[Option<Term>]) -> Self {
        Self::Index(array.into(), subscripts.iter().map(|subscript| subscript.clone().map(|term| term.expr)).collect())
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Apply(_, _, left, right) => 1 + left.as_ref().map_or(0, |left| left.size()) + right.size(),
            Self::Index(array, subscripts) => {
                1 + array.size() + subscripts.iter().flatten().map(Self::size).sum::<usize>()
            }
            _ => 1,
        }
    }

    /// The value with other values for the names, if it has one that the language fixes.
    pub fn evaluate(&self, names: &HashMap<String, Value>, size: usize) -> Option<Value> {
        let term = |expr: &Self| Some(Term { expr: expr.clone(), value: expr.evaluate(names, size)? });
        let optional = |expr: Option<&Self>| expr.map_or(Some(None), |expr| term(expr).map(Some));
        let result = match self {
            Self::Name(name) => return names.get(name).cloned(),
            Self::Literal(_, value) => return Some(value.clone()),
            Self::Apply(form, function, left, right) => {
                let (left, right) = (optional(left.as_deref())?, term(right)?);
                is_affordable(form, function.0, left.as_ref(), &right, size)
                    .then(|| Term::apply(form.clone(), *function, left, right).ok())??
            }
            Self::Index(array, subscripts) => Term::index(
                term(array)?,
                subscripts.iter().map(|expr| optional(expr.as_ref())).collect::<Option<_>>()?,
            )?,
        };
        (result.is_comparable() && result.is_reusable()).then_some(result.value)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let operand = |expr: &Self| if let Self::Name(name) = expr { name.clone() } else { format!("({expr})") };
        match self {
            Self::Name(text) | Self::Literal(text, _) => f.write_str(text),
            Self::Apply(form, (primitive, datum), left, right) => {
                let (glyph, datum) =
                    (primitive.row().glyph, if *datum > 0 { format!("{{{datum}}}") } else { String::new() });
                let function = match form {
                    Form::Plain => glyph.to_string(),
                    Form::Outer(vector) => {
                        format!("∘.{}{glyph}", vector.iter().map(|axis| format!("{axis} ")).collect::<String>())
                    }
                    Form::Reduce => format!("{glyph}/"),
                    Form::Scan => format!("{glyph}\\"),
                    Form::Inner(reducer) => format!("{}.{glyph}", reducer.row().glyph),
                };
                // A slash that follows a function would be an operator.
                let right = if matches!(&**right, Self::Apply(_, (Replicate | Expand, _), None, _)) {
                    operand(right)
                } else {
                    right.to_string()
                };
                write!(f, "{}{function}{datum} {right}", left.as_deref().map(operand).unwrap_or_default())
            }
            Self::Index(array, subscripts) => {
                let subscripts: Vec<String> = subscripts
                    .iter()
                    .map(|subscript| subscript.as_ref().map(Self::to_string).unwrap_or_default())
                    .collect();
                write!(f, "{}[{}]", operand(array), subscripts.join(";"))
            }
        }
    }
}
