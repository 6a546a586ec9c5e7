//! `:Import` of files, and tables at the REPL.

use crate::Folder;

fn with_module(program: &str) -> Folder {
    let folder = Folder::with(program);
    let module = r"⎕←\x27loaded\x27\nEPS←1\n_TWICE←{2×⍵}\nF←{EPS+_TWICE ⍵}\nPEEK←{SECRET+⍵}\n";
    folder.prints(&format!("mkdir lib; /usr/bin/printf '{module}' > lib/m.apl"), "");
    folder
}

fn fails(folder: &Folder, message: &str) {
    let (status, _, errors) = folder.shell("carrier p.apl");
    assert!(status == 1 && errors.contains(message), "{errors}");
}

#[test]
fn a_module_runs_once_and_keeps_its_own_names() {
    let folder =
        with_module(":Import 'lib/m.apl' :As M\n:Import 'lib/n.apl' :As N\nEPS←100\n(M.F 3),(N.G 3),M.EPS,EPS");
    folder.prints(r#"printf ":Import 'm.apl' :As K\nG←{-K.F ⍵}\n" > lib/n.apl"#, "");
    folder.prints("carrier run --no-warnings p.apl", "loaded\n7 ¯7 1 100\n");
}

#[test]
fn a_module_and_its_importer_are_kept_apart() {
    for (line, message) in [
        ("M.EPS←2", "only that module can assign"),
        ("M.EPS+←2", "only that module can assign"),
        ("M._TWICE 2", "private to its module"),
        ("SECRET←1 ⋄ M.PEEK 2", "SECRET has no value"),
        ("M.G 2", "the module M has no G"),
    ] {
        fails(&with_module(&format!(":Import 'lib/m.apl' :As M\n{line}")), message);
    }
}

#[test]
fn a_circle_of_imports_is_an_error() {
    let folder = Folder::with(":Import 'a.apl' :As A\n1");
    folder.prints(r#"echo ":Import 'b.apl' :As B" > a.apl; echo ":Import 'a.apl' :As A" > b.apl"#, "");
    fails(&folder, "circle");
}

#[test]
fn the_repl_keeps_tables_and_modules() {
    let entries = ":Import 'std' :As S\nT←⍉(a:1 2 ⋄ o?:⍬(,5))\nT.b←2×T.a\nS.MEAN T.b\n⎕TOJSON ⍉(o:T.o)\n";
    Folder::with(entries).prints("carrier < p.apl", "3\n[{\"o\":null},{\"o\":5}]\n");
}

#[test]
fn a_folder_that_a_path_has_left_gives_no_field() {
    let folder = Folder::with("'y:number' ⎕LOAD 'y=2025/../up.csv'");
    folder.prints(r"mkdir y=2025; printf 'y\n1' > up.csv; carrier p.apl", "1\n");
}
