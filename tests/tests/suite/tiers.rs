//! The general tier is the oracle for the streamed one: random programs print the same in both.
//! `CARRIER_SEEDS=1000..9000` tries other programs.

use carrier::Tier;
use carrier_tests::{build, check_all, random};
use std::ops::Range;

/// Sends every loop that can go there to the threads.
const THREADS: &[(&str, &str)] = &[("CARRIER_THREADS", "3"), ("CARRIER_THREAD_STRESS", "1")];

fn seeds(default: Range<u64>) -> Vec<u64> {
    let chosen = std::env::var("CARRIER_SEEDS").ok().map(|range| {
        let (start, end) = range.split_once("..").expect("CARRIER_SEEDS is START..END");
        start.parse().expect("a number")..end.parse().expect("a number")
    });
    chosen.unwrap_or(default).collect()
}

fn agree(seed: u64, size: usize, environments: &[&[(&str, &str)]]) -> Result<(), String> {
    let program = random::program(seed, size);
    let (expected, streamed) = (build(&program, Tier::General).run(), build(&program, Tier::Streamed));
    let fault = |what: String| {
        let path = std::env::temp_dir().join(format!("carrier-random-{size}-{seed}.apl"));
        std::fs::write(&path, &program).expect("the program is saved");
        Err(format!("{}: {what}", path.display()))
    };
    if expected.status != i32::from(program.contains("UNUSED"))
        || !(expected.stderr.is_empty() || expected.stderr.contains(&format!("test.apl:{}:", program.lines().count())))
    {
        return fault(format!("the general tier ends with {}\n{}", expected.status, expected.stderr));
    }
    for environment in environments {
        let got = streamed.run_with(environment, &[], b"");
        if got.visible() != expected.visible() {
            let lines = expected.stdout.lines().zip(got.stdout.lines()).enumerate().find(|(_, (a, b))| a != b);
            return fault(format!(
                "with {environment:?}, exit {}, output {lines:?}\n{}{}",
                got.status, expected.stderr, got.stderr
            ));
        }
    }
    Ok(())
}

#[test]
fn small_random_programs_agree() {
    check_all(&seeds(0..120), |&seed| agree(seed, 16, &[&[], &[("CARRIER_GC_STRESS", "1")], THREADS]));
}

#[test]
fn long_random_programs_agree() {
    check_all(&seeds(0..40), |&seed| agree(seed, 1500, &[&[], &[("CARRIER_PORTABLE", "1")], THREADS]));
}
