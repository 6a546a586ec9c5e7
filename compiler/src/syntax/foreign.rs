//! The errors for the syntax of other APLs, each with what to write here. The entry points are
//! [`no_system_name`] and [`no_axis`].
//!
//! The advice is a note, which comes last, as a stored `x.err` may hold all that comes before it.

use super::ast::{Function, FunctionKind};
use crate::source::{Diagnostic, Span};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::primitive::{Primitive, Valence};
use carrier_runtime::language::settings::Setting;

fn is_system_name(name: &str) -> bool {
    let is_function = |valence| Primitive::find(name, valence).is_some();
    [Valence::Niladic, Valence::Monadic, Valence::Dyadic].into_iter().any(is_function)
        || ["⎕A", "⎕D"].contains(&name)
        || Setting::ALL.iter().any(|setting| setting.name() == name)
}

pub fn no_system_name(name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(ErrorKind::Syntax, span, format!("there is no system name {name}"));
    let capitals = name.to_uppercase();
    let cure = match capitals.as_str() {
        "⎕NGET" => "write ⎕READ PATH for a file's text, or ⎕LINES PATH for its lines",
        "⎕NPUT" => "write TEXT ⎕WRITE PATH, or TEXT ⎕APPEND PATH",
        "⎕R" => "to replace what a pattern matches, write (PATTERN NEW) ⎕REPLACE TEXT",
        "⎕S" => "write PATTERN ⎕FIND TEXT for the matches, or PATTERN ⎕MATCH TEXT for whether there is one",
        "⎕FMT" => "write ⍕X for the text of X, or P⍕X for P decimals",
        "⎕VFI" => "write ⎕NUMS TEXT for the numbers in a text, or D ⎕NUM WORDS for D where a word is no number",
        _ if is_system_name(&capitals) => &format!("system names are in capitals, so write {capitals}"),
        _ => return error,
    };
    error.with_note(cure)
}

/// `text` is the function as it is written.
pub fn no_axis(function: &Function, text: &str, bracket: Span) -> Diagnostic {
    let facts =
        "a function takes no axis; write +⌿M or +/{1}M to add the rows of M, and ⊖ ⌿ ⍀ or ⍤ for other first-axis work";
    let error = Diagnostic::new(ErrorKind::Syntax, bracket, facts);
    let cure = match &*function.kind {
        _ if text == "+/" => return error,
        FunctionKind::Derived(_, '/' | '⌿') => "write F⌿M to reduce down the columns of M, and F/M along each row",
        FunctionKind::Derived(_, '\\' | '⍀') => "write F⍀M to scan down the columns of M, and F\\M along each row",
        FunctionKind::Primitive(glyph) => match glyph.as_str() {
            "⌽" | "⊖" => "write ⊖M to reverse the order of the rows, and ⌽M to reverse each row",
            "/" | "⌿" => "write MASK⌿M to keep some rows, and MASK/M to keep some items of each row",
            "," | "⍪" => {
                "write M,{1}N for the rows of N under those of M, M,N to join them row by row, and V W for two vectors as rows"
            }
            "↑" | "↓" => {
                &format!("write N{glyph}{{1}}M to count rows, and N{glyph}M to count the items of each row")
            }
            "⌷" => "write M[I] for a row, and M[;J] for a column",
            "⊂" | "⊃" => "a matrix is a list of its rows already, and ⍉M is one of its columns",
            _ if Primitive::find(glyph, Valence::Dyadic).is_some_and(Primitive::is_scalar) => {
                &format!("write V{glyph}⍤0⊢M for an item of V to each row, and V{glyph}⍤1⊢M for all of V to each row")
            }
            _ => &format!("write {glyph}{{1}} to take the rows as items, or {glyph}⍤1 to work on each row"),
        },
        _ => "write F⍤1 to work on each row, and apply that to ⍉M for each column",
    };
    error.with_note(&format!("for {text}, {cure}"))
}
