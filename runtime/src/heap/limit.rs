//! How much memory the arrays may hold.

use super::Exhausted;
use std::fs::read_to_string;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::LazyLock;

pub static LIMIT: LazyLock<usize> = LazyLock::new(|| {
    // An eighth is left for the stack, the kernels' scratch and the system, whose own limit kills.
    chosen().ok().flatten().unwrap_or_else(|| of_cgroup().unwrap_or(usize::MAX).min(of_machine()) / 8 * 7)
});

/// `CARRIER_HEAP_LIMIT`, or what is wrong with it.
pub fn chosen() -> Result<Option<usize>, String> {
    let Some(text) = std::env::var_os("CARRIER_HEAP_LIMIT").filter(|text| !text.is_empty()) else { return Ok(None) };
    let upper = text.to_string_lossy().trim().to_uppercase();
    let size = upper.trim_end_matches("IB").trim_end_matches('B');
    let unit = ["K", "M", "G", "T"].iter().zip(1..).find_map(|(unit, power)| Some((size.strip_suffix(unit)?, power)));
    let (number, power) = unit.unwrap_or((size, 0));
    match number.trim().parse::<f64>() {
        Ok(number) if number > 0.0 => Ok(Some((number * 1024_f64.powi(power)) as usize)),
        _ => Err(format!("CARRIER_HEAP_LIMIT is a size in bytes, such as 500M or 4G, not {text:?}")),
    }
}

/// For work outside a program, which has no WS FULL: gives `None` if it meets the limit.
pub fn within<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Err(panic) if !panic.is::<Exhausted>() => resume_unwind(panic),
        outcome => outcome.ok(),
    }
}

fn of_machine() -> usize {
    // SAFETY: `sysconf` has no precondition.
    unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES) * libc::sysconf(libc::_SC_PAGESIZE)) as usize }
}

/// The lowest limit on the way from the process's group to the root, in either version of cgroups.
fn of_cgroup() -> Option<usize> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let lowest = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit =
            |group: &Path| read_to_string(format!("{root}{}/{file}", group.display())).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(lowest).min()
}
