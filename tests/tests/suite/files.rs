//! Reading files, standard input and arguments.

use carrier::Tier;
use carrier_tests::build;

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
    let program = build("⎕TOJSON ⎕LINES '-'", Tier::Streamed);
    for bytes in saved.map(String::into_bytes).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(program.run_with(&[], &[], &bytes).visible(), (0, "[\"é語 1\",\"\",\"2\"]\n", ""), "{bytes:?}");
    }
    assert_eq!(program.run_with(&[], &[], b"").stdout, "[]\n");
    assert_eq!(program.run_with(&[], &[], b"\n").stdout, "[\"\"]\n");
}

#[test]
fn a_guessed_encoding_gets_a_warning() {
    let outcome = build("⎕READ '-'", Tier::Streamed).run_with(&[], &[], b"caf\xe9 \x80");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "café €\n"));
    assert!(outcome.stderr.contains("standard input is not UTF-8, and was read as Windows-1252"), "{}", outcome.stderr);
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
