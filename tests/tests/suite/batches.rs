//! Files that are read batch by batch. `-O0` reads them whole, and so says what each program must print.

use crate::tiers::seeds;
use carrier::{Options, Source, Tier};
use carrier_tests::{Built, build, check_all, gzip};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const MEGABYTE: u64 = 1 << 20;
const STREAMS: &str = "the file is read batch by batch";
const KEEPS: &str = "it needs all its rows";

const LINES: &str = "\nGET /a 200\r\nGET /é 503\r\n\r\nPUT /語 404\nGET /a 200\rx\n\nPUT /ÿ 503\nGET /語 200\n\n";
const CSV: &str = "Sales\r\n\r\nk;j;n;x;note\r\na;p;1;0,5;\r\né;q;2;;\"two\r\nlines; \"\"quoted\"\"\"\r\n;;;;\r\n語;p;3;2;5\" disk\r\n\
                   a;q;-4;NA;\r\na long key of many bytes;p;5;1,25;\"\n\n\"\r\né;q;600;7;ÿ\r\na long key of many bytes;p;7;8;z";
const JSON: &str = "{\"k\":\"a\",\"m\":[{\"p\":1.5},{\"p\":2}]}\n\n{\"m\":[],\n \"k\":\"語\"}\r\n{\"k\":null}\n{\"k\":\"a\",\"m\":[{\"p\":4}]}";
const TABLE: &str = "(K J N X T)←'k:text' 'j:text' 'n:number' 'x?:number' 'note:text' ⎕TABLE ⎕READ '-'\n";
const RECORDS: &str = ":Import 'std' :As S\nC←⍉(k:\"é\" \"a\" \"é\" \"b\" ⋄ v:1 2 3 2)\n\
                       R←'k:text' 'j:text' 'n:number' 'x?:number' ⎕TABLE ⎕READ '-'\n";

fn regions(program: &str) -> String {
    carrier::list_regions(&Source::new("test.apl", program), &Options::default()).expect("the program compiles")
}

/// The program must do as it does on the whole input, however that is cut.
fn agrees(program: &str, inputs: &[&[u8]]) -> Result<(), String> {
    let (whole, streamed) = (build(program, Tier::General), build(program, Tier::Streamed));
    for input in inputs {
        let expected = whole.run_with(&[], &[], input);
        for (batch, threads, stress) in
            [("1", "1", "1"), ("2", "3", ""), ("7", "1", ""), ("29", "3", "1"), ("", "2", "")]
        {
            let environment = [("CARRIER_BATCH", batch), ("CARRIER_THREADS", threads), ("CARRIER_GC_STRESS", stress)];
            let got = streamed.run_with(&environment, &[], input);
            // A program that fails may have printed some rows, and a reader's error may point at another step.
            let first_line = |text: &str| text.lines().next().map(String::from);
            let is_same = match expected.status {
                0 => got.visible() == expected.visible(),
                _ => got.status == expected.status && first_line(&got.stderr) == first_line(&expected.stderr),
            };
            if !is_same {
                let input = String::from_utf8_lossy(input);
                return Err(format!("{program}\non {input:?} with {environment:?}\n{expected:?}\n{got:?}"));
            }
        }
    }
    Ok(())
}

/// Each succeeds on the input, keeps rows or not as it is said, and agrees on the input and on its start.
fn check(start: &str, programs: &[&str], [input, no_rows]: [&str; 2], keeps: bool) {
    check_all(programs, |rest| {
        let program = format!("{start}{rest}");
        let (listing, outcome) =
            (regions(&program), build(&program, Tier::General).run_with(&[], &[], input.as_bytes()));
        if !listing.contains(STREAMS) || listing.contains(KEEPS) != keeps || outcome.status != 0 {
            return Err(format!("{program}\n{listing}{}", outcome.stderr));
        }
        agrees(&program, &[input.as_bytes(), no_rows.as_bytes()])
    });
}

#[test]
fn work_on_lines_keeps_none() {
    let programs = [
        "L",
        "'head' ⋄ (' 5\\d\\d$' ⎕MATCH L)⌿L ⋄ 'rows:',⍕≢L",
        "⍴L",
        "⍞←⌽L",
        ",L",
        "' ' ⎕SPLIT L",
        "⍕⍪0 ⎕NUM ¯3↑L",
        "(⍴L)⍪+/L='/'",
        "(1↓⍳⍴L),⍪⊃L",
        "(≢L),(+/⍴L),(⌈/⍴L),(⌊/⍴L),(∧/0<⍴L),∨/0=⍴L",
        "∪{1}L ⋄ ∪,L ⋄ ∪⍴L",
        "(≠{1}L)⌿L",
        "3↓{1}L ⋄ 2↑{1}L ⋄ ⊃{1}1↓{1}L",
        "'title',{1}L",
        "R←4↓{1}L ⋄ +/,R∊⊃{1}R ⋄ +/,R∊⊃{1}99↓{1}L ⋄ ≢(0=⍴L)⊂{1}L",
        "W←,{1}'\\w+' ⎕FIND L ⋄ {⍺,' ',⍕≢⍵}⌸W",
        "G←={1}L ⋄ G←G[⍋{1}L[⊃G]] ⋄ G←12↑{1}G[⍒⍴G] ⋄ ⍴G",
        "H←20⍴0 ⋄ H[1+⍴L]+←1 ⋄ H",
        "D←'x' 'GET /a 200' ⋄ +/D⍳{1}L ⋄ +/L∊{1}D ⋄ ≢L~{1}D",
        "D←'' 'PUT /ÿ 503' '' 'GET /語 200' 'PUT /ÿ 503' ⋄ ⎕IO←0 ⋄ D⍳{1}L ⋄ +/(L,L)∊{1}D,D ⋄ +/(0↑{1}D)⍳{1}L",
        ",/'|',('P'=⊃L)⊂{1}L",
        "⌽{1}(0<⍴L)⊆{1}L",
        "+/,≢¨(3|⍴L)⊆⍴L ⋄ ≢(0=⍴L)⊂⍴L ⋄ ≢(99<⍴L)⊂{1}L",
        "D←'GET' ⋄ F←{+/⍵∊D} ⋄ +/F¨L ⋄ D←'x' ⋄ D",
        "MEAN←{(+/⍵)÷1⌈≢⍵} ⋄ HIST←{H←12⍴0 ⋄ H[1+⍵]+←1 ⋄ H} ⋄ MEAN ⍴L ⋄ HIST ⍴L",
        "∇R:1:0←F V:1:0\nR←V\n:If 3<⍴V ⋄ R←3↑V ⋄ :EndIf\n∇\nF L",
        "N←L ⎕WRITE 'out' ⋄ N ⋄ ⎕BYTES 'out'",
        ":For A :In (0<⍴L)⌿L\n:If 'x'=⊃A ⋄ :Leave ⋄ :EndIf\n⌽A\n:EndFor\n≢⎕READ '-'",
        "N←0 ⋄ :For A :In L ⋄ N+←1 ⋄ (⍕N),A ⋄ ≢⎕LINES '-' ⋄ :EndFor ⋄ N",
        "⎕IO←0 ⋄ X←+/⍳⍴L ⋄ ⎕IO←1 ⋄ +/X",
    ];
    check("L←⎕LINES '-'\n", &programs, [LINES, ""], false);
}

#[test]
fn work_on_a_table_keeps_only_totals() {
    let programs = [
        "K,'|',T",
        "(+/N),(+/,X),(+/⍴X),⌈/⊃X,0",
        "+/(N>1)/N×2",
        "(N+.×N),(N+.>⍴X),N⌈.-⍴X",
        "G←={1}K ⋄ G←G[⍋{1}K[⊃G]] ⋄ K[⊃G],' ',J[⊃G],' ',⍕(⍴G)⍪(+/N[G])+(⌊/N[G])+(+/~(⍴X)[G]) ⋄ ≢G",
        "K{⍺,' ',⍕(≢⍵),(+/⍵),(⌈/⍵),(+/⍵×⍵),⊃⍵}⌸N",
        "(K,J){⍺,' ',⍕+⌿⍵}⌸N⍪⊃X,0",
        "{⍺,' ',⍕(+/N[⍵]),+/(⍴X)[⍵]}⌸K",
        "MEAN←+/÷≢ ⋄ ((⍴X)⌿K){⍺,' ',⍕MEAN ⍵}⌸,X",
        "(2|N){⍺,(+/⍵[;1]),⌊/⍵[;2]}⌸N⍪-N",
        "{⍺,≢⍵}⌸(1+N×1E¯16)×0.5+2|N",
        "{≢⍵}⌸⍉{1}K J",
        "⎕TOCSV 'key' 'note',{2}⍉{1}K T",
        "';' ⎕RAWCSV N⍪⊃X,0",
        "H←700⍴0 ⋄ H[1+|N]⌈←⊃X,0 ⋄ 9↑H",
        "∇F\n⎕←N\nN←0\n∇\nF ⋄ N",
    ];
    check(TABLE, &programs, [CSV, "k,j,n,x,note"], false);
    let programs = ["⊃{1}K,{1}'?'", "+/,P ⋄ ⌈/+/P", "P", "(⊃{1}K,{1}'?'){⍺,⍕+/⍵}⌸+/P"];
    check("(K P)←'k?:text' 'm[].p:number' ⎕TABLE ⎕LINES '-'\n", &programs, [JSON, ""], false);
    let programs = ["X", "≢¨X", "COL←{1↓{1}⍺[;⊃⍺[1]⍳{1}⍵]} ⋄ +/⎕NUM X COL 'n'"];
    check("X←⎕CSV ⎕READ '-'\n", &programs, ["k,n\r\n\"a\n,\",1\n\n語,2", "k,n"], false);
}

#[test]
fn records_stream_as_their_columns_do() {
    let programs = [
        "⎕TOCSV R",
        "⎕TOJSON (R.n>1)/R",
        "R.k{(k:⍺ ⋄ rows:≢⍵ ⋄ total:+/⍵.n ⋄ known:≢,⍵.x ⋄ sum:+/,⍵.x ⋄ least:⌊/,⍵.x)}⌸R",
        "(⍉(k:R.k ⋄ j:R.j)){(k:⍺.k ⋄ j:⍺.j ⋄ most:⌈/⍵.n)}⌸R",
        "(⍉(k:R.k ⋄ n:R.n÷2)){⍺.k,⍕⍺.n,≢⍵}⌸R",
        "∪⍉(k:R.k ⋄ odd:2|R.n)",
        "+/{⍵.n×≢⍵.k}¨R",
        "⎕TOCSV {(name:⍵.k,⍵.j ⋄ twice:2×⍵.n)}¨R",
        "N←R.n ⋄ K←R.k ⋄ +/{N[⍵]+⍴K[⍵]}¨⍳≢N",
        ":For A :In R ⋄ A.k,⍕A.n ⋄ :EndFor",
        "J←R.k S.JOIN C.k ⋄ ⎕TOCSV ⍉(n:R.n[J.left] ⋄ v:C.v[J.right])",
        "J←R.k S.JOIN C.k ⋄ (≢J),+/R.n[J.left]×C.v[J.right]",
        "J←R.k S.LEFTJOIN C.k ⋄ R←R[J.left] ⋄ R.v←C.v[J.right] ⋄ ⎕TOCSV R",
        "J←R.n S.LEFTJOIN C.v ⋄ +/R.n[J.left] ⋄ +/,J.right",
    ];
    check(RECORDS, &programs, [CSV, "k,j,n,x,note"], false);
    let programs = [
        "R[⍋R]",
        "R.k S.JOIN C.k",
        "⎕IO←0 ⋄ J←R.n S.LEFTJOIN C.v ⋄ +/R.n[J.left] ⋄ +/,J.right",
        "N←R.n ⋄ +/{N[⍵]×⍵}¨⍳≢N",
        "N←R.n ⋄ +/{N[⍵]++/N}¨⍳≢N",
        "N←R.n ⋄ +/{N[1⌈⍵-1]}¨⍳≢N",
        "R.k{⍕×/,⍵.x}⌸R",
    ];
    check(RECORDS, &programs, [CSV, "k,j,n,x,note"], true);
}

#[test]
fn what_is_needed_whole_is_kept() {
    let programs = [
        "K[⍋N]",
        "N-(+/N)÷≢N",
        "K ⋄ J",
        "G←={1}K ⋄ G ⋄ +/N[G]",
        "K{⍺,⍕⍵}⌸N",
        "K{⍺,⍕×/⍵}⌸N",
        "M←N>1 ⋄ :If 1 ⋄ M/N ⋄ :EndIf",
        "H←9⍴0 ⋄ I←1+9||N ⋄ H[I]+←1 ⋄ H[I]",
        "N[⍸N>2]←0 ⋄ N",
        "((K='a')/K)←'.' ⋄ K",
        "(-@{⍵>2})N",
        "+/N ⋄ ⎕EXIT 0 ⋄ ÷0×N",
        "∇F\n:If 1 ⋄ ⎕←N ⋄ :EndIf\nN←0\n∇\nF ⋄ N",
        "(⍳⍴K),⊃K",
    ];
    check(TABLE, &programs, [CSV, "k,j,n,x,note"], true);
}

/// Each leaves K and J rows of text, N numbers and X rows of numbers, all as many.
#[rustfmt::skip]
const STEPS: [&str; 44] = [
    "K←⌽K", "K←K,J", "J←2↑K", "K←(K≠'a')/K", "J←∪K", "K←⍕⍪N", "J←K~J", "K←⊃{1}' ' ⎕SPLIT K", "J←,/2,/⍪K",
    "((K='a')/K)←'.'", "(1↑J)←'?'", "K←('x'@{⍵='p'})K", "K←{⍵,⌽⍵}¨K", "J←K[⍋N]", "K←⊖K", "J←K⍪¨⍥⊃J",
    "N←⍴K", "N←N+⊃X", "N←+/X", "N←⊃K⍳'a'", "N←≠{1}K", "N←'a' 'é' ''⍳{1}K", "N←K∊{1}'p' 'a,'", "N←+\\N", "N←⍳≢N",
    "N←N-⌊/N", "N←N×≢K", "N←N+⊃N", "N←1⌽N", "N←(0@{⍵>2})N", "N←1 3⍸N", "N[⍸N=1]←9", "N←K≡⍤1⊢J", "N←⌊N÷2", "N←(⍳9)[1+9|⌊N]",
    "X←X,⍪N", "X←⍳3|⍴K", "X←N∘.+1 2", "X←X×⍤1 0⊢N", "X←+\\X", "X←⍋¨X",
    "M←2|⍴J ⋄ K←M⌿K ⋄ J←M⌿J ⋄ N←M/N ⋄ X←M⌿X",
    "K←1↓{1}K ⋄ J←1↓{1}J ⋄ N←1↓N ⋄ X←1↓{1}X",
    "M←N>1 ⋄ K←,/M⊂{1}K ⋄ J←,/M⊂{1}J ⋄ X←M⊂N ⋄ N←⍴X",
];
#[rustfmt::skip]
const USES: [&str; 22] = [
    "K", "N", "X", "K,'|',J", "+/N", "⌈/,X", "≢J", "∪{1}K", "∪N", "⊃{1}J", "2↑N", ",K", "+⌿2↑X", "K{⍺,⍕+/⍵}⌸N", "{⍺,≢⍵}⌸N",
    "N{⍺,⌊/⍵}⌸⍴K", "G←={1}J ⋄ K[⊃G],⍕⍪⌈/N[G]", "H←9⍴0 ⋄ H[1+9|⍴K]+←N ⋄ H", "⎕TOCSV ⍉{1}K J", "⎕TOJSON X", "⍸N>1", "2+/N",
];

#[test]
fn random_programs_agree() {
    check_all(&seeds(0..24), |&seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut some = |all: &[&str], most| -> String {
            (0..random.usize(1..=most)).map(|_| format!("{}\n", all[random.usize(..all.len())])).collect()
        };
        let program = [TABLE.into(), some(&STEPS, 5), some(&USES, 2), some(&STEPS, 2), some(&USES, 2)].concat();
        agrees(&program, &[CSV.as_bytes()])
    });
}

#[test]
fn a_reader_streams_in_a_function_and_beside_another() {
    let programs = [
        "READ←{⎕LINES ⍵} ⋄ +/⍴READ '-'",
        "∇MAIN P;L\nL←⎕LINES P\n:If 0<+/⍴L ⋄ 'some' ⋄ :EndIf\n∇\nMAIN '-'",
        "'GET' 'PUT' ⎕WRITE 'f' ⋄ L←⎕LINES '-' ⋄ D←3↑⎕LINES 'f' ⋄ +/(3↑L)∊{1}⌽{1}D",
        "(⎕LINES '-') ⎕WRITE 'f' ⋄ (⌽⎕LINES 'f') ⎕WRITE 'f' ⋄ (⎕LINES 'f') ⎕APPEND 'f' ⋄ ⎕READ 'f'",
        "'a' 'b' ⎕WRITE 'f' ⋄ :For A :In ⎕LINES 'f' ⋄ A ⋄ 'new' ⎕WRITE 'f' ⋄ :EndFor",
        ":For I :In ⍳3 ⋄ (⍕⍪⍳I) ⎕WRITE 'f' ⋄ +/⎕NUM ⎕LINES 'f' ⋄ :EndFor",
        ":Trap 0 ⋄ ⍞ ⋄ :EndTrap ⋄ ⌽'utf-8' ⎕LINES '-'",
    ];
    check_all(&programs, |program| {
        let listing = regions(program);
        if listing.contains(STREAMS) { agrees(program, &[LINES.as_bytes(), b""]) } else { Err(listing) }
    });
}

#[test]
fn every_encoding_and_gzip_may_be_cut_anywhere() {
    let marked = format!("\u{feff}{CSV}");
    let saved: [Vec<u8>; 7] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CSV.replace("\r\n", "\r").into(),
        [CSV.as_bytes(), b"\ncaf\xe9;p;1;1;\n\x80;p;1;1;;long"].concat(),
        [gzip(&CSV.as_bytes()[..33]), gzip(&CSV.as_bytes()[33..])].concat(),
        b"[\n{\"k\":\"a\",\"j\":1,\"n\":2,\n\"note\":\"\"}\n,\n{\"k\":\"b\",\"j\":1,\"n\":3,\"note\":\"x\"}]\n".into(),
    ];
    let inputs: Vec<&[u8]> = saved.iter().map(Vec::as_slice).collect();
    check_all(&[format!("{TABLE}K,T,⍕⍪N"), "⎕LINES '-'".into(), "⎕CSV ⎕READ '-'".into()], |program| {
        agrees(program, &inputs)
    });
}

#[test]
fn an_error_names_its_place_in_the_whole_file() {
    let numbers = |bad: &str| format!("n;m\n{}{bad}\n1;1\n", "10;0,5\n".repeat(40)).into_bytes();
    let cut = gzip(&numbers("1;1"));
    let cases = [
        ("+/'n:number' ⎕TABLE ⎕READ '-'", numbers("x;1"), "on line 42, in the field 'n'"),
        ("+/'m:number' ⎕TABLE ⎕READ '-'", numbers("1;0.5"), "on line 42, in the field 'm'"),
        ("≢⎕CSV ⎕READ '-'", numbers("\"1;1"), "starts on line 42"),
        ("≢'utf-8' ⎕LINES '-'", [&numbers("")[..], b"\xff"].concat(), "line 44 is not valid"),
        ("+/⎕NUM (1↓{2}';' ⎕CSV ⎕READ '-')[;1]", numbers("x;1"), "in row 41"),
        ("L←⎕LINES '-' ⋄ +/⎕NUM 1↑('n'≠⊃L)⌿L", numbers("x;1"), "in row 41"),
        ("(';' ⎕SPLIT ⎕LINES '-')[;2]", numbers("1"), "row 42"),
        ("+/÷'n:number' ⎕TABLE ⎕READ '-'", numbers("0;1"), "in item 41"),
        ("≢'a:text' ⎕TABLE ⎕READ '-'", format!("{}{{\"a\":\n", "{\"a\":1}\n".repeat(9)).into(), "starts on line 10"),
        ("≢⎕LINES '-'", cut[..cut.len() - 3].into(), "cut short"),
    ];
    check_all(&cases, |(program, input, place)| {
        let outcome = build(program, Tier::Streamed).run_with(&[("CARRIER_BATCH", "9")], &[], input);
        let is_right = regions(program).contains(STREAMS) && outcome.stderr.contains(place);
        if is_right { agrees(program, &[input]) } else { Err(format!("{program}\n{}", outcome.stderr)) }
    });
}

#[test]
fn sums_of_floats_do_not_depend_on_the_cuts() {
    let mut random = fastrand::Rng::with_seed(1);
    let row = |n: usize| format!("{},{}\n", n % 3, if n % 50 < 20 { 7.0 } else { random.f64() * 1e6 });
    let input: String = ["k,x\n".to_string()].into_iter().chain((0..2000).map(row)).collect();
    let program = build("⎕PP←17 ⋄ (K X)←'k:number' 'x:number' ⎕TABLE ⎕READ '-' ⋄ +/X ⋄ K{+/⍵÷3}⌸X", Tier::Streamed);
    let outputs = ["1", "100", "5000", ""]
        .map(|batch| program.run_with(&[("CARRIER_BATCH", batch)], &[], input.as_bytes()).stdout);
    assert!(
        outputs[0].split_whitespace().count() == 4 && outputs.iter().all(|output| *output == outputs[0]),
        "{outputs:?}"
    );
}

#[test]
fn sums_of_large_integers_do_not_depend_on_the_cuts() {
    let whole = format!("2\n2\n{}", "4000000000000001\n".repeat(5));
    let (program, with_a_fraction) =
        (build("⎕PP←17 ⋄ X←⎕NUM ⎕LINES '-' ⋄ (⍕+/X),' ',⍕⌊/X", Tier::Streamed), whole.clone() + "0.5\n");
    for batch in ["1", "30", ""] {
        let output = |input: &str| program.run_with(&[("CARRIER_BATCH", batch)], &[], input.as_bytes()).stdout;
        assert_eq!(output(&whole), "20000000000000009 2\n");
        assert_eq!(output(&with_a_fraction), "20000000000000008 0.5\n");
    }
}

#[test]
fn memory_does_not_grow_with_the_file() {
    let input = format!("city,units\n{}", "Oslo,3\nİzmir,4.5\nLima,1\n".repeat(1_200_000));
    let programs = [
        ("(C U)←'city:text' 'units:number' ⎕TABLE ⎕READ '-' ⋄ C{+/⍵}⌸U", "3600000 5400000 1200000\n"),
        ("L←⎕LINES '-' ⋄ ('t' ⎕MATCH L)⌿L", "city,units\n"),
        ("N←0 ⋄ :For L :In ⎕LINES '-' ⋄ N+←≢L ⋄ :EndFor ⋄ N", "25200010\n"),
        ("L←⎕LINES '-' ⋄ ⌈/⍴,/('O'=⊃L)⊂{1}L", "21\n"),
    ];
    check_all(&programs, |(program, output)| {
        let outcome = build(program, Tier::Streamed).run_with(&[("CARRIER_THREADS", "2")], &[], input.as_bytes());
        if outcome.stdout == *output && outcome.peak_heap < 16 * MEGABYTE {
            Ok(())
        } else {
            Err(format!("{outcome:?}"))
        }
    });
}

#[test]
fn a_wide_character_widens_few_rows() {
    let rows = "a,\"b\nc\"\n".repeat(20_000);
    let [narrow, wide] = ["I", "İ"].map(|letter| format!("{rows}{letter},d\n{rows}"));
    let program = "X←',' ⎕CSV ⎕READ '-' ⋄ ≢X ⋄ ∪{2}X";
    assert_eq!(build(program, Tier::Streamed).run_with(&[], &[], wide.as_bytes()).stdout, "40001\na\nb\nc\n\nİ\nd\n");
    let program = build("+/⍴⌽⎕LINES '-'", Tier::Streamed);
    let [narrow, wide] =
        [narrow, wide].map(|input| program.run_with(&[("CARRIER_THREADS", "1")], &[], input.as_bytes()));
    assert!(narrow.stdout == wide.stdout && wide.peak_heap < narrow.peak_heap + MEGABYTE / 2, "{narrow:?} {wide:?}");
}

#[test]
fn a_line_or_a_record_without_an_end_is_a_clear_error() {
    let cases = [
        ("≢⎕LINES '-'", "x", "line 3 of standard input has no end"),
        ("≢',' ⎕CSV ⎕READ '-'", "x\n", "starts on line 3"),
    ];
    for (program, filler, fault) in cases {
        let input = format!("a\nb\n\"{}", filler.repeat(20 << 20));
        let outcome = build(program, Tier::Streamed).run_with(
            &[("CARRIER_HEAP_LIMIT", "16M"), ("CARRIER_THREADS", "2")],
            &[],
            input.as_bytes(),
        );
        assert!(outcome.stderr.starts_with("WS FULL") && outcome.stderr.contains(fault), "{}", outcome.stderr);
    }
}

/// Would hang if an answer waited for more input.
fn answers_each(program: &Built, exchanges: &[(&str, &str)]) {
    let mut child = program.command().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it starts");
    let (mut input, mut output) =
        (child.stdin.take().expect("a pipe"), BufReader::new(child.stdout.take().expect("a pipe")).lines());
    for (line, answer) in exchanges {
        input.write_all(line.as_bytes()).expect("it reads");
        assert_eq!(output.next().expect("an answer").expect("it is text"), *answer);
    }
    drop(input);
    assert!(child.wait().expect("it ends").success());
}

#[test]
fn the_lines_of_a_pipe_are_answered_as_they_come() {
    for program in ["L←⎕LINES '-' ⋄ ⌽(1<⍴L)⌿L", ":For L :In ⎕LINES '-' ⋄ :If 1<⍴L ⋄ ⌽L ⋄ :EndIf ⋄ :EndFor"]
    {
        answers_each(&build(program, Tier::Streamed), &[("ab\n", "ba"), ("x\ncd\r\ne", "dc"), ("f\n", "fe")]);
    }
    let table = build("'b:text' ⎕TABLE ⎕READ '-'", Tier::Streamed);
    answers_each(&table, &[("a,b\n1,x\n", "x"), ("2,y\n", "y")]);
    answers_each(&table, &[("{\"b\":1}\n", "1"), ("{\n\"b\":2}\n", "2")]);
}

#[test]
fn a_failure_leaves_the_old_file_and_a_trap_sees_no_rows() {
    let input = format!("{}x\n", "1\n".repeat(100));
    let (folder, environment) = (tempfile::tempdir().expect("a folder"), [("CARRIER_BATCH", "4")]);
    let path = folder.path().join("old");
    std::fs::write(&path, "old").expect("it is written");
    let writer = build("(⎕TONUM ⎕NUM ⎕LINES '-') ⎕WRITE ⎕ARG[1]", Tier::Streamed);
    assert_eq!(writer.run_with(&environment, &[&path.to_string_lossy()], input.as_bytes()).status, 1);
    assert_eq!(std::fs::read_to_string(&path).expect("it is there"), "old");
    for program in
        [":Trap 0 ⋄ ⎕TONUM ⎕NUM ⎕LINES '-' ⋄ :EndTrap", "F←{⎕←⎕TONUM ⎕NUM ⎕LINES ⍵}\n:Trap 0 ⋄ F '-' ⋄ :EndTrap"]
    {
        assert_eq!(build(program, Tier::Streamed).run_with(&environment, &[], input.as_bytes()).visible(), (0, "", ""));
    }
}

#[test]
fn rows_that_a_function_of_each_group_assigns_raise_their_errors() {
    let program = "X←⎕NUM ⎕LINES '-'\n(2|X){T←÷⍵ ⋄ ≢⍵}⌸X";
    assert!(!regions(program).contains(KEEPS));
    let outcome = build(program, Tier::Streamed).run_with(&[], &[], b"1\n2\n0");
    assert!(outcome.status == 1 && outcome.stderr.starts_with("DOMAIN ERROR: ÷0"), "{outcome:?}");
}

#[test]
fn no_file_is_written_after_a_row_has_failed() {
    for effect in ["'ok' ⎕WRITE 'done'", "'ok' ⎕APPEND 'done'", "{⍵ ⎕WRITE 'done'}'ok'", "'ok' ⎕WRITE 'done' ⋄ X"]
    {
        let program = format!("X←⎕NUM ⎕LINES '-' ⋄ {effect} ⋄ +/X");
        let built = build(&program, Tier::Streamed);
        let done = built.command().get_current_dir().expect("it has a folder").join("done");
        assert!(regions(&program).contains(STREAMS));
        assert_eq!((built.run_with(&[], &[], b"1\nx").status, done.exists()), (1, false), "{program}");
        assert_eq!((built.run_with(&[], &[], b"1\n2").status, done.exists()), (0, true), "{program}");
    }
}

#[test]
fn a_caption_does_not_hold_back_the_rows_under_it() {
    let program = "X←⎕LINES '-' ⋄ 'caption' ⋄ ⌽X";
    assert!(!regions(program).contains(KEEPS));
    assert_eq!(agrees(program, &[LINES.as_bytes(), b""]), Ok(()));
}

#[test]
fn the_listing_names_the_use_that_holds_a_file() {
    assert!(regions("L←⎕LINES '-'\n≢L\nL[⍋{1}L]").contains("held whole: ⎕LINES: ⍋{1} on line 3 needs all of it"));
    assert!(regions(":Trap 0 ⋄ ≢⎕LINES '-' ⋄ :EndTrap").contains("held whole: ⎕LINES: an error could be trapped"));
}

#[test]
fn a_batch_of_empty_rows_gives_them_the_type_that_the_whole_file_would() {
    let programs = [
        "1∧/L",
        "¯1=/L",
        "+/⍪L",
        "2{⍺=⍵}/L",
        "1{⍺=⍵}/L",
        "2⊢/L",
        "1↑∧\\1↑L",
        "{⍵='a':'b' ⋄ ⍵}⍤0⊢L",
        "{⍵='z':0 ⋄ ⍵}⍤0⊢L",
    ];
    let gap = "\n".repeat(20);
    let inputs = [format!("{gap}ab\n{gap}c\nde\n{gap}"), gap];
    check_all(&programs, |rows| {
        agrees(&format!("L←⎕LINES '-'\n⎕TOJSON {rows}"), &inputs.each_ref().map(|input| input.as_bytes()))
    });
}
