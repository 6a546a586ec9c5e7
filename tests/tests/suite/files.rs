//! Reading files, standard input and arguments.

use carrier::Tier;
use carrier_tests::{build, gzip};

/// Each prints the lines of its input: all at once, one by one, and the first before the rest.
const READERS: [&str; 3] =
    ["⎕LINES '-'", ":Trap 0 ⋄ :While 1 ⋄ ⍞ ⋄ :EndWhile ⋄ :EndTrap", ":Trap 0 ⋄ ⍞ ⋄ :EndTrap ⋄ ⎕LINES '-'"];

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let text = "é語 1\n\n2";
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let saved = [
        text.into(),
        format!("{text}\n"),
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
    ];
    let wide = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    for program in READERS.map(|reader| build(reader, Tier::Streamed)) {
        for bytes in saved.iter().map(String::as_bytes).chain(wide.iter().map(Vec::as_slice)) {
            assert_eq!(program.run_with(&[], &[], bytes).visible(), (0, "é語 1\n\n2\n", ""), "{bytes:?}");
        }
        assert_eq!(program.run_with(&[], &[], b"").stdout, "");
        assert_eq!(program.run_with(&[], &[], b"\n").stdout, "\n");
    }
}

#[test]
fn a_line_end_may_straddle_two_reads() {
    // The bytes of Ċ and of ਊ include that of a line feed.
    let lines: String =
        (0..9000).map(|n| ["", "Ċ", "aਊ"][n % 3].to_string() + ["\r\n", "\r\n", "\r", "\r"][n % 4]).collect();
    let (expected, program) = (lines.replace("\r\n", "\n").replace('\r', "\n"), build(READERS[1], Tier::Streamed));
    for shift in ["", "a", "aa"] {
        let text = format!("\u{feff}{shift}{lines}");
        for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
            assert!(program.run_with(&[], &[], &bytes).stdout == format!("{shift}{expected}"));
        }
    }
}

#[test]
fn a_stray_byte_is_an_error_with_its_line_and_the_cures() {
    let bytes = ["Köln\r\n\r".as_bytes(), b"caf\xe9 \x80\n", "Köln\n".as_bytes()].concat();
    for reader in ["≢⎕LINES '-'", "≢⎕READ '-'", "≢⎕CSV ⎕READ '-'", "⍞ ⋄ ⍞ ⋄ ⍞", "⍞ ⋄ ⎕LINES '-'"]
    {
        for program in [Tier::General, Tier::Streamed].map(|tier| build(reader, tier)) {
            for batch in ["2", "4096"] {
                let outcome = program.run_with(&[("CARRIER_BATCH", batch)], &[], &bytes);
                let fault = "FILE ERROR: cannot read standard input: line 3 is not valid UTF-8; ";
                let has_cures = ["'windows-1252'", "'utf-8 replace'"].iter().all(|cure| outcome.stderr.contains(cure));
                assert!(outcome.status == 1 && outcome.stderr.starts_with(fault) && has_cures, "{reader}: {outcome:?}");
            }
        }
    }
}

#[test]
fn a_named_encoding_reads_every_line_and_may_replace_what_does_not_fit() {
    let long = b"caf\xe9\r\n".repeat(9000);
    let cases = [
        ("windows-1252", &b"caf\xe9 \x80\r\n\xc3\xa9"[..], "café €\nÃ©\n".to_string()),
        ("windows-1252", &long, "café\n".repeat(9000)),
        (
            "utf-8 replace",
            b"caf\xe9\r\n\n\xc3\xa9\xff\xfe\n\xe8\xaa",
            "caf\u{fffd}\n\né\u{fffd}\u{fffd}\n\u{fffd}\n".into(),
        ),
        ("UTF8 Replace", &long, "caf\u{fffd}\n".repeat(9000)),
        ("utf-8 replace", b"\xef\xbb\xbfa\xff", "a\u{fffd}\n".into()),
        ("utf-8 replace", b"\xff\xfea\0\0\xd8\n\0b\0", "a\u{fffd}\nb\n".into()),
        ("shift_jis replace", b"\x82\xa0\x82\n", "あ\u{fffd}\n".into()),
    ];
    for program in [Tier::General, Tier::Streamed].map(|tier| build("⎕ARG[1] ⎕LINES '-'", tier)) {
        for ((name, bytes, text), batch) in cases.iter().flat_map(|case| [(case, "3"), (case, "100000")]) {
            let outcome = program.run_with(&[("CARRIER_BATCH", batch)], &[name], bytes);
            assert!(outcome.visible() == (0, text, ""), "{name}: {:.99} {}", outcome.stdout, outcome.stderr);
        }
    }
}

#[test]
fn bytes_that_do_not_fit_a_known_encoding_are_named_by_their_line() {
    for (program, bytes, fault) in [
        ("'utf-8' ⎕READ '-'", &b"a\r\nb\rc\xff"[..], "line 3 is not valid UTF-8"),
        ("'shift_jis' ⎕LINES '-'", b"\x82\xa0\n\x82\n", "line 2 is not valid Shift_JIS"),
        ("⍞ ⋄ ⍞", b"\xff\xfe\n\0\0\xd8", "the mark of UTF-16LE, but line 2 is"),
        ("⍞ ⋄ ⎕READ '-'", b"\xfe\xff\0\na", "the mark of UTF-16BE, but line 2 is"),
    ] {
        let outcome = build(program, Tier::Streamed).run_with(&[], &[], bytes);
        assert!(outcome.stderr.starts_with("FILE ERROR") && outcome.stderr.contains(fault), "{}", outcome.stderr);
    }
}

#[test]
fn a_matrix_of_paths_reads_each_file() {
    let folder = tempfile::tempdir().expect("a folder");
    let paths = [("a", "x\ny\n"), ("b", ""), ("c", "語")].map(|(name, text)| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).expect("the file is written");
        path.display().to_string()
    });
    let outcome = build("⎕TOJSON ⎕LINES ⎕ARG ⋄ ⍴⎕READ ⎕ARG", Tier::Streamed).run_with(
        &[],
        &paths.each_ref().map(String::as_str),
        b"",
    );
    assert_eq!(outcome.visible(), (0, "[[\"x\",\"y\"],[],[\"語\"]]\n4 0 1\n", ""));
}

#[test]
fn arguments_are_rows() {
    let program = build("⎕TOJSON ⎕ARG", Tier::Streamed);
    assert_eq!(program.run_with(&[], &["", "-é", "a b"], b"").stdout, "[\"\",\"-é\",\"a b\"]\n");
    assert_eq!(program.run().stdout, "[]\n");
}

#[test]
fn quote_quad_prints_to_standard_error_and_the_clock_never_runs_back() {
    assert_eq!(build("T←⎕CLOCK ⋄ ⍞←'note' ⋄ T≤⎕CLOCK", Tier::Streamed).run().visible(), (0, "1\n", "note\n"));
}

#[test]
fn a_tie_between_separators_is_an_error_unless_the_comma_loses_it() {
    let program = build("⎕TOJSON ⎕CSV ⎕READ '-'", Tier::Streamed);
    let lost = program.run_with(&[], &[], b"tea;1,50\nmilk;0,90");
    assert_eq!(lost.visible(), (0, "[[\"tea\",\"1,50\"],[\"milk\",\"0,90\"]]\n", ""));
    let tie = program.run_with(&[], &[], b"Berg,Ada;42\nLind,Bo;37");
    assert!(tie.stderr.starts_with("DOMAIN ERROR: in standard input, from line 1 on"), "{}", tie.stderr);
    for clear in ["name;price\ntea;1,50", "one\ncolumn", "sep=;\ntea;1,50", ""] {
        assert_eq!(program.run_with(&[], &[], clear.as_bytes()).stderr, "");
    }
}

#[test]
fn gzip_is_unpacked_and_a_broken_one_is_an_error() {
    let (program, packed) =
        (build("⎕TOJSON ⎕READ '-'", Tier::Streamed), [gzip(b"a\r"), gzip("\né".as_bytes())].concat());
    for padding in [0, 9] {
        assert_eq!(program.run_with(&[], &[], &[&packed[..], &vec![0; padding]].concat()).stdout, "\"a\\né\"\n");
    }
    let mut damaged = packed.clone();
    damaged[packed.len() - 6] ^= 1;
    for (bytes, fault) in
        [(&packed[..5], "cut short"), (&packed[..packed.len() - 1], "cut short"), (&damaged, "damaged")]
    {
        let outcome = program.run_with(&[], &[], bytes);
        assert!(outcome.stderr.starts_with("FILE ERROR") && outcome.stderr.contains(fault), "{}", outcome.stderr);
    }
}
