//! The DWARF of `-g`, as binutils reads it.

use crate::Folder;
use std::collections::BTreeSet;

const PROGRAM: &str = "\
:Include 'lib/steps.apl'
V←⎕NUMS ⍞
⍝ Nothing is here.
+/STEPS V
+/V×V
";
const STEPS: &str = "∇R:0:0←STEPS N:0:0\nR←0\n:While N>1\nN←+/⌊N÷2 3×⍳2\nR←R+1\n:EndWhile\n∇\n";

fn folder() -> Folder {
    let folder = Folder::with(PROGRAM);
    folder.prints(&format!("mkdir lib; printf '{STEPS}' > lib/steps.apl"), "");
    folder
}

/// The file and the line of each byte of the functions whose names match a pattern.
fn lines_of(folder: &Folder, binary: &str, pattern: &str) -> BTreeSet<String> {
    let (_, symbols, _) = folder.shell(&format!("nm -S {binary} | grep -i ' t {pattern}'"));
    let addresses = symbols.lines().flat_map(|symbol| {
        let mut numbers = symbol.split(' ').map(|word| u64::from_str_radix(word, 16).expect("an address or a size"));
        let (start, size) = (numbers.next().expect("an address"), numbers.next().expect("a size"));
        (start..start + size).map(|address| format!("{address:x}\n"))
    });
    std::fs::write(folder.0.path().join("addresses"), addresses.collect::<String>()).expect("they are written");
    let (status, places, stderr) = folder.shell(&format!("addr2line -e {binary} < addresses"));
    assert_eq!((status, stderr.as_str()), (0, ""));
    places.lines().map(|place| place.trim_start_matches("./").to_string()).collect()
}

#[test]
fn each_address_of_fused_code_has_its_own_line() {
    let folder = folder();
    for flags in ["", "--static"] {
        folder.prints(&format!("carrier build -g {flags} p.apl -o p && echo 1 9 | ./p"), "3\n82\n");
        let steps = lines_of(&folder, "p", "STEPS.fused");
        assert!((3..=5).all(|line| steps.contains(&format!("lib/steps.apl:{line}"))), "{steps:?}");
        assert!(steps.iter().all(|place| place.starts_with("lib/steps.apl:")), "{steps:?}");
        assert_eq!(lines_of(&folder, "p", "top.line5"), ["p.apl:5".to_string()].into());
    }
}

#[test]
fn the_general_tier_and_a_library_have_lines_too() {
    let folder = folder();
    folder.prints("carrier build -g -O0 p.apl -o p && carrier build -g --lib p.apl -o out", "");
    for binary in ["p", "out/libp.so"] {
        let top = lines_of(&folder, binary, "top.0");
        let has = |line: usize| top.contains(&format!("p.apl:{line}"));
        assert!(has(2) && !has(3) && has(4) && has(5), "{top:?}");
        let (status, dump, complaints) =
            folder.shell(&format!("readelf --debug-dump=info,decodedline,Ranges {binary}"));
        assert!(status == 0 && complaints.is_empty() && dump.contains("DW_TAG_subprogram"), "{complaints}");
    }
}

#[test]
fn line_tables_come_only_with_the_flag_and_change_no_code() {
    let folder = folder();
    let text = |name: &str| format!("objcopy -O binary -j .text {name} {name}.text");
    folder.prints("carrier build p.apl -o plain && carrier build -g p.apl -o lines", "");
    folder.prints(&format!("{} && {} && cmp plain.text lines.text", text("plain"), text("lines")), "");
    folder.prints("readelf -SW plain lines | grep -c debug_line", "1\n");
    folder.prints("carrier run -g -e '' && carrier run -g -e '1+1' && echo 3 | carrier run -g -", "2\n3\n");
}
