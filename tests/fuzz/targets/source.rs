//! Any text gives a checked program or a diagnostic.
#![no_main]

use carrier::{Failure, Options, Source, Stage, Tier};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new("fuzz.apl", &String::from_utf8_lossy(bytes).replace('\u{fffd}', ""));
    carrier::syntax::outline::outline(&source.text, 0);
    carrier::syntax::spelling::respell(&carrier::syntax::spelling::respell(&source.text, true), false);
    match carrier::compile(&source, Stage::Loops, &Options { tier: Tier::Streamed, verify: true, ..Options::default() }) {
        Ok(_) => {}
        Err(Failure::Program(diagnostic)) => assert!(diagnostic.render(&source).contains("fuzz.apl:")),
        Err(Failure::Bug(what)) => panic!("{what}"),
    }
});
