//! `carrier build --lib`, and its libraries from C. The tests from Python are in `tests/library`.

use crate::Folder;

#[test]
fn a_c_program_calls_two_libraries() {
    let folder = Folder::with("SCALE←2\n∇R:0:0←SCALED X:0:0\nR←SCALE×X\n∇");
    folder.prints("cp p.apl other.apl; carrier build --lib other.apl -o out && carrier build --lib $R/tests/library/rows.apl -o out", "");
    folder.prints("cc -std=gnu11 -Wall -Wextra -Werror -pthread -Iout $R/tests/library/host.c -Lout -lrows -lother -Wl,-rpath,out -o host", "");
    for (environment, check) in [
        ("CARRIER_GC_STRESS=1", "values"),
        ("CARRIER_GC_STRESS=1", "errors"),
        ("CARRIER_GC_STRESS=1", "records"),
        ("CARRIER_GC_STRESS=1 CARRIER_THREAD_STRESS=1", "borrowing"),
        ("CARRIER_HEAP_LIMIT=4M", "no_copy"),
        ("CARRIER_THREADS=2 CARRIER_THREAD_STRESS=1", "threads"),
        ("CARRIER_GC_STRESS=1", "exact_buffers"),
        ("", "closed_pipe"),
        ("", "no_leak"),
        ("", "random_numbers"),
    ] {
        let outcome = folder.shell(&format!("{environment} ./host {check}"));
        assert_eq!(outcome, (0, "ok\n".to_string(), "loaded\n".to_string()), "{check}");
    }
}

#[test]
fn each_carrier_and_datum_rank_up_to_one_is_streamed() {
    let (_, loops, _) = Folder::with("∇R:1:N←TURN V:1:N\nR←1⌽V\n∇").shell("carrier emit loops --lib p.apl");
    for kind in ["int", "float", "text", "wide text"] {
        for rank in 1..=3 {
            let streams = |line: &str| line.contains("streams") && line.contains(&format!(": rank {rank}, {kind}"));
            assert!(loops.lines().any(streams), "rank {rank}, {kind}");
        }
    }
}

#[test]
fn a_library_can_be_named_and_its_files_listed() {
    let folder = Folder::with(":Include 'lib/f.apl'");
    folder.prints(
        "mkdir lib; printf '∇R:0:0←F X:0:0\nR←X\n∇' > lib/f.apl; carrier emit files p.apl",
        "p.apl\nlib/f.apl\n",
    );
    folder.prints(
        "carrier build --lib --name my-own - -o out < p.apl; LC_ALL=C ls out",
        "libmy_own.so\nmy_own.h\nmy_own.py\n",
    );
}

#[test]
fn a_library_that_cannot_be_made_says_why() {
    Folder::with("F←{⍵}").fails("carrier build --lib p.apl -o out", 1, "there is none");
    Folder::with("∇R:0:0←last_error X:0:0\nR←X\n∇").fails("carrier build --lib p.apl -o out", 1, "rename it");
    let folder = Folder::with("∇R:0:0←F X:0:0\nR←X\n∇");
    folder.fails("echo mine > p.py; carrier build --lib p.apl -o .", 2, "p.py is not of Carrier's making");
    folder.prints(
        "cat p.py; cp p.apl 2-go.apl; for n in 1 2; do carrier build --lib 2-go.apl -o a/b; done; LC_ALL=C ls a/b",
        "mine\n_2_go.h\n_2_go.py\nlib_2_go.so\n",
    );
}
