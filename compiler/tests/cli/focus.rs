//! `--line` and `--function` of `carrier emit`.

use crate::Folder;

const PROGRAM: &str = "\
∇R:0:0←STEPS N:0:0
R←0
:While N>1
  N←⌊N÷2
  R←R+7
:EndWhile
∇
HALF←{⍵÷2}
PT←⎕NUMS ⎕READ 'pt'
+/(PT>20)/PT
⍝ Nothing is here.
⌈/HALF ⎕NUMS ⍞
STEPS ⍳9
:Trap 0
  ⎕NUM ⍞
:Else
  ⌽⎕ARG
:EndTrap
";
const LISTINGS: [&str; 8] = ["ast", "flow", "blocks", "arrays", "regions", "loops", "clif", "asm"];

fn emit(folder: &Folder, arguments: &str) -> String {
    let (status, stdout, stderr) = folder.shell(&format!("carrier emit {arguments} p.apl"));
    assert_eq!((status, stderr.as_str()), (0, ""), "{arguments}");
    stdout
}

#[test]
fn each_stage_shows_a_line_and_not_its_neighbours() {
    let folder = Folder::with(PROGRAM);
    for stage in LISTINGS {
        let (reader, sum) =
            if ["clif", "asm"].contains(&stage) { ("kernel_Read", "line 10") } else { ("⎕READ", "+/") };
        let reader = if stage == "asm" { "line 9" } else { reader };
        let [first, second] = [9, 10].map(|line| emit(&folder, &format!("{stage} --line {line}")));
        assert!(first.contains(reader) && !first.contains(sum), "{stage}\n{first}");
        assert!(second.contains(sum) && !second.contains(reader) && !second.contains("STEPS"), "{stage}\n{second}");
    }
}

#[test]
fn each_stage_shows_a_function_or_the_top_level() {
    let folder = Folder::with(PROGRAM);
    for stage in LISTINGS {
        let [steps, top] = ["STEPS", "top"].map(|name| emit(&folder, &format!("{stage} --function {name}")));
        assert!(steps.contains("STEPS") && !steps.contains("PT"), "{stage}\n{steps}");
        let has_heading =
            |line: &str| ["STEPS", "∇R", "⍝ STEPS", "; STEPS", "# STEPS"].iter().any(|it| line.starts_with(it));
        assert!(top.contains("PT") && !top.lines().any(has_heading), "{stage}\n{top}");
    }
    let blocks = emit(&folder, "blocks --json --function STEPS");
    assert!(blocks.contains("\"STEPS\"") && !blocks.contains("top level"), "{blocks}");
    let both = emit(&folder, "flow --function STEPS --line 5");
    assert!(both.contains("= 7\n") && !both.contains("= 2\n"), "{both}");
}

#[test]
fn an_inlined_function_is_shown_where_it_has_gone() {
    let folder = Folder::with(PROGRAM);
    let (arrays, loops) = (emit(&folder, "arrays --function HALF"), emit(&folder, "loops --function HALF"));
    assert!(arrays.starts_with("(top level)") && arrays.contains("from HALF") && !arrays.contains("⌈/"), "{arrays}");
    assert!(loops.contains("⍝ line 12: ⌈/HALF") && loops.contains(" loop r") && !loops.contains("PT"), "{loops}");
}

#[test]
fn rare_paths_and_other_versions_are_left_out_unless_they_are_asked_for() {
    let folder = Folder::with(PROGRAM);
    for stage in ["loops", "clif", "asm"] {
        let [short, all] = ["", "--all"].map(|flag| emit(&folder, &format!("{stage} --line 10 {flag}")));
        assert!(short.contains("rank 1, int") && all.contains("rank 1, int"), "{stage}\n{short}");
        for left_out in ["carrier_give_up", "rank 1, float"] {
            assert!(!short.contains(left_out) && all.contains(left_out), "{stage}: {left_out}\n{short}");
        }
    }
    // A trap's handler has only a rare path.
    assert!(emit(&folder, "loops --line 17").contains("⌽⎕ARG"));
}

#[test]
fn an_ordinary_line_fits_in_120_lines_of_loops() {
    let lines = ["+/(M>20)/M", "M∘.1 2 1-(+/M)÷⍴M", "V[⍋V]", "+/V×V", "⌈/+\\V", "3↑M", "(V>0)/V", "∪{1}M"];
    let start = "M←⎕NUMS ⎕LINES ⊃{1}⎕ARG ⋄ V←⎕NUMS ⍞ ⋄ ⎕←⌽{1}M\n";
    let folder = Folder::with(&format!("{start}{}", lines.join("\n")));
    for (number, line) in (2..).zip(lines) {
        let loops = emit(&folder, &format!("loops --line {number}"));
        assert!(loops.contains(&format!("line {number}: ")) && loops.lines().count() <= 120, "{line}\n{loops}");
    }
}

#[test]
fn the_assembly_of_a_line_is_part_of_the_whole() {
    let folder = Folder::with(PROGRAM);
    for target in ["x86-64", "aarch64"] {
        let [whole, part] = ["", "--line 10"].map(|flag| emit(&folder, &format!("asm --target {target} {flag}")));
        let (mut rest, is_code) = (whole.lines(), |line: &&str| !line.starts_with('#') && !line.ends_with('…'));
        let mut instructions = part.lines().filter(is_code).peekable();
        assert!(instructions.peek().is_some() && part.len() < whole.len() / 2);
        instructions.for_each(|line| assert!(rest.any(|own| own == line), "{target}: {line}\n{part}"));
    }
}

#[test]
fn a_line_of_an_included_file_is_named_with_its_file() {
    let folder = Folder::with(":Include 'lib/twice.apl'\n+/TWICE ⎕NUMS ⍞");
    folder.prints("mkdir lib; printf '⍝ Doubles.\\nTWICE←{2×⍵}' > lib/twice.apl", "");
    for name in ["twice.apl", "lib/twice.apl"] {
        let flow = emit(&folder, &format!("flow --line {name}:2"));
        assert!(flow.contains(" × ") && !flow.contains("+/"), "{flow}");
    }
    assert!(!emit(&folder, "flow --line 2").contains(" × "));
    folder.prints("carrier emit files --function TWICE p.apl", "lib/twice.apl\n");
}

#[test]
fn a_part_that_is_not_there_is_refused() {
    let folder = Folder::with(PROGRAM);
    for (arguments, words) in [
        ("loops --line 0", "has no line 0; it has 18"),
        ("loops --line 19", "has no line 19; it has 18"),
        ("loops --line ten", "takes a number"),
        ("loops --line q.apl:1", "q.apl is no file of the program"),
        ("ast --function PT", "no function PT"),
        ("obj --line 10 -o p.o", "always whole"),
    ] {
        folder.fails(&format!("carrier emit {arguments} p.apl"), 2, words);
    }
    for stage in LISTINGS {
        let (status, stdout, stderr) = folder.shell(&format!("carrier emit {stage} --line 11 p.apl"));
        assert!(
            status == 0 && stdout.is_empty() && stderr.contains("nothing comes from that part"),
            "{stage}: {stdout}"
        );
    }
    Folder::with("").fails("carrier emit ast --line 1 p.apl", 2, "it has 0");
    Folder::with("F←{(⍵}").fails("carrier emit ast --function F p.apl", 1, "SYNTAX ERROR");
}
