//! [`Steps`]: a recipe while it is written, and which applications the dense tier takes.

use super::Written;
use carrier_runtime::abi::Record;
use carrier_runtime::abi::recipe::{ABSENT, Action, LONG, Purpose, Reading, Recipe, Step};
use carrier_runtime::language::number;
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Scalar;

const MAX_STEPS: usize = 400;
const MAX_WORDS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nature {
    /// A scalar, or what is made of scalars and literals.
    Light,
    /// An array that the region is given.
    Given,
    /// An array that the dense tier computes.
    Streamed,
}

/// A scalar, a vector or a matrix that the recipe names.
#[derive(Clone, Copy)]
pub struct Part {
    /// A constant gets a step at each use.
    source: Result<u32, Scalar>,
    pub rank: usize,
    nature: Nature,
    /// It is not known to be of floats.
    is_exact: bool,
}

impl From<Scalar> for Part {
    fn from(scalar: Scalar) -> Self {
        Self { source: Err(scalar), rank: 0, nature: Nature::Light, is_exact: !matches!(scalar, Scalar::Float(_)) }
    }
}

impl Part {
    pub fn constant(self) -> Option<Scalar> {
        self.source.err()
    }

    pub fn integer(self) -> Option<i64> {
        if let Err(Scalar::Int(n)) = self.source { Some(n) } else { None }
    }
}

#[derive(Default)]
pub struct Steps {
    steps: Vec<Step>,
    words: Vec<i64>,
    kernels: Vec<Primitive>,
    /// `⎕IO`, if it never changes.
    pub origin: Option<Scalar>,
    takes_arrays: bool,
    gives_arrays: bool,
}

/// Whether the dense tier has a primitive that is not scalar, for arguments of these ranks.
fn has_streams(primitive: Primitive, left: Option<usize>, right: usize) -> bool {
    match (primitive, left, right) {
        (Indices, None, 0)
        | (Tally | Length | Ravel | First | Reverse | Unicode, None, 1..)
        | (Distinct | Firsts | Where | GradeUp | GradeDown, None, 1)
        | (Transpose, None, 2)
        | (Take | Drop | Rotate, Some(0), _)
        | (Rotate, Some(1), 2)
        | (Decode, Some(0), 2)
        | (Reshape, Some(0 | 1), _)
        | (Replicate, Some(0 | 1), 1..)
        | (Expand | Find | Without | Intersection, Some(1), 1)
        | (Find, Some(0), 1)
        | (Without, Some(1), 0)
        | (Select, Some(1..), 1)
        | (Item, Some(_), 1)
        | (Catenate, Some(_), _)
        | (Member, Some(_), 0 | 1)
        | (IndexOf | Interval, Some(1), _) => true,
        (Match | NotMatch, Some(left @ 1..), _) => left == right,
        _ => false,
    }
}

/// Likewise on the first axis of a matrix.
fn has_major_streams(primitive: Primitive, left: Option<usize>) -> bool {
    matches!(
        (primitive, left),
        (Length | First, None) | (Take | Drop | Rotate, Some(0)) | (Replicate, Some(0 | 1)) | (Catenate, Some(1..))
    )
}

/// Whether its result may be far longer than its arguments.
fn generates(primitive: Primitive) -> bool {
    matches!(primitive, Indices | Reshape | Take | Replicate)
}

/// Whether a scalar function gives integers, if its arguments are.
pub fn keeps_exact(primitive: Primitive) -> bool {
    !matches!(primitive, Divide | Reciprocal | Exponential | NaturalLog | Log | Circle | PiTimes)
}

/// The earlier steps that a step names, left and right.
fn arguments(step: &Step) -> [Option<usize>; 2] {
    let [left, right] = [step.left, step.right].map(|number| (number != ABSENT).then_some(number as usize));
    match step.action {
        Action::Input | Action::Literal => [None; 2],
        Action::Neighbour => [None, right],
        _ => [left, right],
    }
}

/// How much of each argument a step reads.
fn readings(step: &Step) -> [Reading; 2] {
    use Reading::{All, Few, Shape};
    match (step.action, step.primitive) {
        (Action::Apply | Action::Major, Tally | Length) => [Shape; 2],
        (Action::Apply | Action::Major, First) | (Action::General, _) => [Few; 2],
        (Action::Apply | Action::Major, Take | Drop | Reverse | Rotate | Ravel) => [All, step.reading.max(Few)],
        (Action::Apply, Select | Item) => [All, Few],
        (Action::Index, _) => [Few, All],
        _ => [All; 2],
    }
}

impl Steps {
    pub fn new(origin: Option<Scalar>) -> Self {
        Self { origin, ..Self::default() }
    }

    fn push(&mut self, action: Action, primitive: Primitive, [left, right]: [u32; 2], word: i64) -> u32 {
        self.steps.push(Step { action, primitive, left, right, uses: 0, reading: Reading::Shape, word });
        self.steps.len() as u32 - 1
    }

    fn number(&mut self, part: Part) -> u32 {
        let (action, word) = match part.source {
            Ok(number) => return number,
            Err(Scalar::Int(n)) => (Action::Integer, n),
            Err(Scalar::Float(x)) => (Action::Float, x.to_bits() as i64),
            Err(Scalar::Char(c)) => (Action::Character, c.into()),
        };
        self.push(action, Add, [ABSENT; 2], word)
    }

    /// They come first, in order.
    pub fn input(&mut self, rank: usize, is_exact: bool, step: Option<i64>, is_narrow: bool) -> Part {
        let number = self.push(
            Action::Input,
            Add,
            [self.steps.len() as u32, if is_narrow { 0 } else { ABSENT }],
            step.unwrap_or(0),
        );
        self.takes_arrays |= rank > 0 && is_exact;
        Part { source: Ok(number), rank, nature: if rank == 0 { Nature::Light } else { Nature::Given }, is_exact }
    }

    pub fn literal(&mut self, leaves: &[Scalar], is_text: bool) -> Option<Part> {
        let first = self.words.len();
        for &leaf in leaves {
            self.words.push(match leaf {
                Scalar::Int(n) if !is_text => n,
                Scalar::Char(c @ ..256) if is_text => c.into(),
                _ => return None,
            });
        }
        let number = self.push(Action::Literal, Add, [first as u32, leaves.len() as u32], is_text.into());
        Some(Part { source: Ok(number), rank: 1, nature: Nature::Light, is_exact: true })
    }

    /// A step on integers or text, whose result has a rank.
    pub fn add(
        &mut self,
        (action, primitive, word): (Action, Primitive, i64),
        left: Option<Part>,
        right: Part,
        rank: usize,
    ) -> Option<Part> {
        let takes_floats = left.iter().chain([&right]).any(|part| part.rank > 0 && !part.is_exact);
        (!takes_floats).then(|| self.add_any((action, primitive, word), left, right, rank))?
    }

    fn add_any(
        &mut self,
        (action, primitive, word): (Action, Primitive, i64),
        left: Option<Part>,
        right: Part,
        rank: usize,
    ) -> Option<Part> {
        let arguments = [left.map_or(ABSENT, |left| self.number(left)), self.number(right)];
        let nature = if rank == 0 || action == Action::General { Nature::Light } else { Nature::Streamed };
        let part = Part { source: Ok(self.push(action, primitive, arguments, word)), rank, nature, is_exact: true };
        (self.steps.len() <= MAX_STEPS && rank <= 2).then_some(part)
    }

    /// Whether a part is an array, or is computed from it, however indirectly.
    pub fn comes_from(&self, part: Part, array: Part) -> bool {
        let (Ok(last), Ok(first), 1..) = (part.source, array.source, array.rank) else { return false };
        let mut tainted = vec![false; self.steps.len()];
        for number in first as usize..=last as usize {
            let mut arguments = arguments(&self.steps[number]).into_iter().flatten();
            tainted[number] = number == first as usize || arguments.any(|argument| tainted[argument]);
        }
        tainted[last as usize]
    }

    pub fn neighbour(&mut self, of: Part, down: i64, right: i64) -> Option<Part> {
        let part = self.add((Action::Neighbour, Add, down), None, of, of.rank)?;
        self.steps.last_mut()?.left = right as u32;
        Some(part)
    }

    /// Of scalars, or of arrays of one rank.
    pub fn scalar(&mut self, primitive: Primitive, left: Option<Part>, right: Part) -> Option<Part> {
        if let (Add | Subtract | Multiply, Some(a), Some(b)) =
            (primitive, left.and_then(Part::constant), right.constant())
        {
            return number::dyadic(primitive, a, b).ok().map(Part::from);
        }
        let both = || left.iter().chain([&right]);
        let (are_exact, rank) = (both().all(|part| part.is_exact), both().map(|part| part.rank).max()?);
        // Only a table has floats, and it is of one array of integers.
        let has_floats = |part: &Part| part.rank > 0 && !part.is_exact && part.nature != Nature::Streamed;
        let has_two_arrays = left.is_some_and(|left| left.rank > 0 && right.rank > 0);
        if both().any(has_floats) || (has_two_arrays && !(are_exact && keeps_exact(primitive))) {
            return None;
        }
        let rounds = matches!(primitive, Floor | Ceiling | Signum)
            || primitive.is_quotient()
            || primitive.class() == Class::Relation;
        let part = self.add_any((Action::Apply, primitive, 0), left, right, rank)?;
        Some(Part { is_exact: rounds || (are_exact && keeps_exact(primitive)), ..part })
    }

    /// Declines unless a scalar is this truth, by dividing by whether it is.
    pub fn require(&mut self, guard: Part, wanted: bool) -> Option<Part> {
        let holds = self.scalar(Equal, Some(guard), Scalar::Int(wanted.into()).into())?;
        self.scalar(Reciprocal, None, holds)
    }

    /// The second number where a mask has 1, and else the first.
    pub fn choose(&mut self, mask: Part, [old, new]: [Part; 2]) -> Option<Part> {
        let others = self.scalar(Not, None, mask)?;
        let kept = self.scalar(Multiply, Some(others), old).filter(|_| old.is_exact && new.is_exact)?;
        // With one use, the mask need not be stored.
        if new.integer() == Some(0) {
            return Some(kept);
        }
        let put = self.scalar(Multiply, Some(mask), new)?;
        self.scalar(BitOr, Some(kept), put)
    }

    /// A primitive that is not scalar, whose result has a rank.
    pub fn apply(
        &mut self,
        primitive: Primitive,
        is_major: bool,
        left: Option<Part>,
        right: Part,
        rank: usize,
    ) -> Option<Part> {
        let (left_rank, natures) = (left.map(|left| left.rank), || left.iter().chain([&right]).map(|part| part.nature));
        if is_major {
            return has_major_streams(primitive, left_rank)
                .then(|| self.add((Action::Major, primitive, 0), left, right, rank))?;
        }
        if matches!(primitive, Tally | Length) && (right.rank, right.nature) == (1, Nature::Given) {
            return self.add_any((Action::Apply, primitive, 0), None, right, rank);
        }
        let is_light = natures().all(|nature| nature == Nature::Light) && !generates(primitive);
        if has_streams(primitive, left_rank, right.rank) && !is_light {
            return self.add((Action::Apply, primitive, 0), left, right, rank);
        }
        let is_likely_short = natures().any(|it| it == Nature::Light) && natures().all(|it| it != Nature::Streamed);
        if !is_likely_short || primitive.class() == Class::Effect {
            return None;
        }
        self.kernels.push(primitive);
        self.add_any((Action::General, primitive, self.kernels.len() as i64 - 1), left, right, rank)
    }

    pub fn output(&mut self, part: Part, as_booleans: bool) -> Option<()> {
        self.gives_arrays |= part.nature == Nature::Streamed;
        let is_passed_on = part.nature != Nature::Streamed;
        self.add(
            (Action::Output, Add, as_booleans.into()),
            None,
            Part { is_exact: part.is_exact || is_passed_on, ..part },
            0,
        )
        .map(drop)
    }

    /// `None` if the dense tier could never do better with it.
    pub fn finish(mut self, inputs_are_short: bool) -> Option<Written> {
        for number in (0..self.steps.len()).rev() {
            let step = self.steps[number];
            for (argument, reading) in arguments(&step).into_iter().zip(readings(&step)) {
                if let Some(argument) = argument.map(|argument| &mut self.steps[argument]) {
                    (argument.uses, argument.reading) = (argument.uses + 1, argument.reading.max(reading));
                }
            }
        }
        let has = |wanted: &dyn Fn(&Step) -> bool| self.steps.iter().any(wanted);
        let purpose = match self.gives_arrays {
            true if has(&|step| step.action == Action::Apply && generates(step.primitive)) => Purpose::Generates,
            true => Purpose::Arrays,
            false => Purpose::Totals,
        };
        let is_long_count = |step: &Step| step.action == Action::Integer && step.word >= LONG as i64;
        let may_generate =
            purpose == Purpose::Generates && has(&|step| step.action == Action::Input || is_long_count(step));
        let may_meet_a_long_array = may_generate || (self.takes_arrays && !inputs_are_short);
        let is_own_work = |step: &Step| {
            step.right != ABSENT
                && !matches!(step.action, Action::Input | Action::Literal | Action::General | Action::Output)
        };
        if !may_meet_a_long_array || !has(&is_own_work) || self.words.len() > MAX_WORDS {
            return None;
        }
        let inputs = self.steps.iter().filter(|step| step.action == Action::Input).count() as u16;
        let header = Recipe { inputs, steps: self.steps.len() as u16, words: self.words.len() as u16, purpose };
        let records = header.bytes().iter().chain(self.steps.iter().flat_map(Record::bytes)).copied();
        let bytes = records.chain(self.words.iter().flat_map(|word| word.to_le_bytes())).collect();
        Some(Written { bytes, indexes: has(&|step| step.action == Action::Index), kernels: self.kernels })
    }
}
