//! Each sample prints its `.out` file, from its `.in` file as standard input and as an argument.

use carrier::Tier;
use carrier_tests::{build, check_all, files};
use std::fs;

#[test]
fn samples_print_their_expected_output() {
    check_all(&files("samples", "apl"), |sample| {
        let read = |extension| fs::read_to_string(sample.with_extension(extension));
        let (program, expected) = (read("apl").expect("a program"), read("out").expect("its output"));
        let (input, path) = (read("in").ok(), sample.with_extension("in").display().to_string());
        for built in [Tier::General, Tier::Streamed].map(|tier| build(&program, tier)) {
            let from_file = input.as_ref().map(|_| built.run_with(&[], &[&path], b""));
            for outcome in
                from_file.into_iter().chain([built.run_with(&[], &[], input.as_deref().unwrap_or_default().as_bytes())])
            {
                if outcome.visible() != (0, &expected, "") || outcome.give_ups > 0 {
                    return Err(format!("{}: {outcome:?}", sample.display()));
                }
            }
            if input.is_some() && built.run().visible() != (0, "", "") {
                return Err(format!("{} prints something for no input", sample.display()));
            }
        }
        Ok(())
    });
}
