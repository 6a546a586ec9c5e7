//! Any bytes decode, and give an array or an error as numbers, CSV, JSON and tables. What is read can be
//! written and read again.
#![no_main]

use carrier_runtime::{general};
use carrier_runtime::general::{Function};
use carrier_runtime::formats::decode::{decode};
use carrier_runtime::formats::text::{from_str};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{Pairing};
use carrier_runtime::array::{Value};

fn apply(primitive: Primitive, left: Option<&Value>, right: &Value) -> Option<Value> {
    let function = Function::primitive(primitive, 0);
    left.map_or_else(|| general::monadic(function, right), |left| general::dyadic(function, Pairing::Scalar, left, right))
        .ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    let text = Value::from(from_str(&decoded));
    apply(Number, None, &text);
    for fields in ["a?:text\0b?:number\0c?:date", "#1:text\0#2?:number ,", "a[].b.c?:number\0a[].d[]:text"] {
        apply(Table, Some(&from_str(fields).into()), &text);
    }
    apply(JsonField, Some(&from_str("a.b").into()), &text);
    for (first, write, again) in [(Numbers, ToJson, Json), (Csv, RawCsv, Csv), (Json, ToJson, Json)] {
        // CSV is written with - for a number's ¯.
        if first == Csv && decoded.contains('¯') {
            continue;
        }
        let Some(read) = apply(first, None, &text) else { continue };
        let back = apply(write, None, &read).and_then(|written| apply(again, None, &written)).expect("it reads back");
        assert!(matches!(apply(Match, Some(&read), &back), Some(Value::Int(1))), "{first:?}");
    }
});
