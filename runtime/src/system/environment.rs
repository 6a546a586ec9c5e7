//! What a process has of its own: `⎕ARG`, `⎕ENV`, `⎕EXIT`, `⎕CLOCK` and `⎕TS`.

use super::paths;
use crate::array::{Array, Builder, Cells, Value};
use crate::fail;
use crate::formats::text;
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};
use std::cell::{Cell, RefCell};
use std::sync::OnceLock;
use std::time::{Instant, SystemTime};

thread_local! {
    pub static ARGUMENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// What `⎕EXIT` was given.
    pub static EXIT_STATUS: Cell<Option<u8>> = const { Cell::new(None) };
}

pub fn arguments() -> Value {
    let mut out = Builder::new(2, Kind::Narrow);
    ARGUMENTS
        .with_borrow(|arguments| arguments.iter().for_each(|argument| out.copy(&text::from_str(argument), 0, 0..1)));
    out.finish(true).into()
}

pub fn environment(names: Cells) -> Result<Array> {
    let mut out = Builder::new(2, Kind::Narrow);
    names.each(|row| {
        let value =
            std::env::var_os(paths::from_text(&text::to_str(names, row, "a variable's name")?)).unwrap_or_default();
        out.copy(&text::from_str(&paths::to_text(&value)), 0, 0..1);
        Ok(())
    })?;
    Ok(out.finish(true))
}

pub fn exit(status: Scalar) -> Result<Scalar> {
    let Ok(byte) = u8::try_from(status.count("an exit status")?) else {
        fail!(Domain, "an exit status is from 0 to 255, not {status}")
    };
    EXIT_STATUS.set(Some(byte));
    fail!(Stop, "the program has ended")
}

pub fn clock() -> Value {
    static START: OnceLock<Instant> = OnceLock::new();
    Value::Float(START.get_or_init(Instant::now).elapsed().as_secs_f64())
}

/// The local time, from the year to the millisecond.
pub fn time_stamp() -> Value {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    // SAFETY: zeros are a valid `tm`, and the call writes only to it.
    let time = unsafe {
        let mut time: libc::tm = std::mem::zeroed();
        libc::localtime_r(&(now.as_secs() as i64), &mut time);
        time
    };
    let milliseconds = now.subsec_millis() as i32;
    let parts =
        [time.tm_year + 1900, time.tm_mon + 1, time.tm_mday, time.tm_hour, time.tm_min, time.tm_sec, milliseconds];
    Array::vector(Kind::Int, Buffer::from_slice(&parts.map(i64::from))).into()
}
