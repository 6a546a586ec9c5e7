//! What reads text in blocks or in vector lanes agrees with the plain way, on seeded random texts,
//! with AVX-512 and without. The instruction set is a setting of the whole process, so each has a
//! process of its own.

use carrier::Tier;
use carrier_runtime::array::{Array, Builder, Cells};
use carrier_runtime::formats::date_format::DateFormat;
use carrier_runtime::formats::records::{Format, Reader, read_whole};
use carrier_runtime::formats::text::to_string;
use carrier_runtime::formats::{date, decode, numbers};
use carrier_runtime::language::error::Result;
use carrier_runtime::language::fields::Fields;
use carrier_runtime::language::numeral::parse_number;
use carrier_runtime::language::scalar::{Kind, Scalar};
use carrier_runtime::process::cpu;
use carrier_tests::build;
use fastrand::Rng;
use std::process::Command;

/// Gives half of so many seeded generators in each of two processes, which run only the named test:
/// one with AVX-512, and one without. The test's own process starts those, and gets none.
pub fn rounds(test: &str, count: u64) -> impl Iterator<Item = Rng> {
    const HALF: &str = "CARRIER_TEST_HALF";
    let half = std::env::var(HALF).ok().map(|half| u64::from(half == "1"));
    match half {
        Some(half) => cpu::detect(half == 0),
        None => ["0", "1"].into_iter().for_each(|half| {
            let mut command = Command::new(std::env::current_exe().expect("the tests have a path"));
            let output = command.args(["--exact", test]).env(HALF, half).output().expect("they start");
            let report = String::from_utf8_lossy(&output.stdout);
            assert!(output.status.success() && report.contains(" 1 passed"), "{report}");
        }),
    }
    (half.unwrap_or(count)..count).step_by(2).map(Rng::with_seed)
}

fn soup(random: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..most)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

fn matrix(rows: &[impl AsRef<str>]) -> Array {
    let mut out = Builder::new(2, Kind::Narrow);
    for row in rows {
        out.push_str(row.as_ref());
        out.close(1, true);
    }
    out.finish(true)
}

fn rows(array: &Array) -> Cells<'_> {
    Cells { array, level: 1 }
}

fn floats(array: &Array) -> Vec<f64> {
    (0..array.leaf_count()).map(|at| array.leaf(at).float().expect("a number")).collect()
}

fn column(field: &str, values: &[String]) -> Result<Array> {
    let text: String = values.iter().map(|value| format!("x;{value}\n")).collect();
    let fields = Fields::parse(&format!("sep=;\0#2{field}")).expect("it is a field");
    Ok(read_whole(Reader::new(Format::Table(fields))?, text.as_bytes())?.remove(0))
}

fn numeral(random: &mut Rng, most: usize) -> String {
    let digits = ["0", "1", "9", "57", "308", "4"];
    let odd = soup(random, &[".", "", "", "", "", "", "", "", "/", "-", ":", "e", "ÿ"], 2);
    [soup(random, &["-"], 2), soup(random, &digits, most), soup(random, &["."], 2), soup(random, &digits, most), odd]
        .concat()
}

#[test]
fn numerals_in_lanes() {
    for mut random in rounds("scanners::numerals_in_lanes", 600) {
        let random = &mut random;
        let most = random.usize(2..9);
        let is_too_long = |text: &String| {
            parse_number(text.as_bytes()).is_some_and(|n| matches!(n, Scalar::Float(x) if x.abs() > 9e18))
        };
        let texts: Vec<String> = (0..300).map(|_| numeral(random, most)).filter(|text| !is_too_long(text)).collect();
        let plainly = |text: &String| parse_number(text.as_bytes()).map(|number| number.float().expect("a number"));
        let got = numbers::number(rows(&matrix(&texts)), Some(Scalar::Float(0.125))).expect("there is a default");
        assert_eq!(floats(&got), Vec::from_iter(texts.iter().map(|text| plainly(text).unwrap_or(0.125))));

        // The last value shows that the mark groups no thousands.
        let valid: Vec<String> =
            texts.into_iter().filter(|text| plainly(text).is_some()).chain(["0.5".into()]).collect();
        let expected: Vec<f64> = valid.iter().filter_map(plainly).collect();
        assert_eq!(floats(&column(":number", &valid).expect("they are numbers")), expected);
        let with_commas: Vec<String> = valid.iter().flat_map(|text| [text.replace('.', ","), "".into()]).collect();
        assert_eq!(floats(&column("?:number", &with_commas).expect("they are numbers")), expected);

        let (width, blank) = (random.usize(1..40), [" ", "\t ", "\u{a0}"][random.usize(..3)]);
        let lines: Vec<String> = valid.chunks(width).flat_map(|some| [some.join(blank), "".into()]).collect();
        let got = numbers::numbers(rows(&matrix(&lines))).expect("they are numbers");
        assert_eq!(floats(&got), expected);
        assert!(rows(&got).rows().map(|row| row.len()).eq(valid.chunks(width).flat_map(|some| [some.len(), 0])));
    }
}

#[test]
fn a_fault_among_many_numerals_is_found() {
    let mut texts = vec!["12".to_string(); 600];
    (texts[300], texts[302]) = ("1,5".into(), "1.5".into());
    assert!(column(":number", &texts).expect_err("the marks differ").0.facts.starts_with("on line 303"));
    texts[300] = "7 1x 8".into();
    let fault = numbers::numbers(rows(&matrix(&texts))).expect_err("it is no number");
    assert_eq!((&*fault.0.facts, fault.0.cell), ("'1x' is not a number", Some(300)));
    texts[300] = "9007199254740993".into();
    texts[302].clear();
    let got = numbers::number(rows(&matrix(&texts)), Some(Scalar::Int(0))).expect("there is a default");
    assert!(matches!(got.leaf(300), Scalar::Int(9_007_199_254_740_993)));
}

#[test]
fn lines_and_their_characters() {
    for mut random in rounds("scanners::lines_and_their_characters", 3000) {
        let pieces = ["a", "é", "ÿ", "\n", "\r\n", "\r", "some thirty-three letters or so..", "Ā", "語", "😀"];
        let count = random.usize(1..=pieces.len());
        let text = soup(&mut random, &pieces[..count], 90);
        let decoded = decode::decode(text.as_bytes()).expect("it is UTF-8");
        assert_eq!(decoded, text.replace("\r\n", "\n").replace('\r', "\n"));
        let reader = Reader::new(Format::Lines).expect("it takes no pattern");
        let array = read_whole(reader, decoded.as_bytes()).expect("it has lines").remove(0);
        let got = (0..array.count(1)).map(|row| to_string(rows(&array), row, "").expect("it is text"));
        assert!(got.eq(decoded.lines()), "{text:?}");
    }
}

#[test]
fn split_at_one_character() {
    let program = build("L←⎕LINES '-' ⋄ (',' ⎕SPLIT L)≡', ' ⎕SPLIT (',' ', ') ⎕REPLACE L", Tier::General);
    let pieces = ["a", ",", ",,,,,,,,,", "\n", "\n\n", "some thirty-three letters or so.."];
    let input = format!("\n{}\n\n", soup(&mut Rng::with_seed(1), &pieces, 90_000));
    for is_off in ["", "1"] {
        assert_eq!(program.run_with(&[("CARRIER_NO_AVX512", is_off)], &[], input.as_bytes()).stdout, "1\n");
    }
}

#[test]
fn dates_of_one_width_are_read_as_any_other() {
    for mut random in rounds("scanners::dates_of_one_width_are_read_as_any_other", 4000) {
        let format = ["%d.%m.%Y", "%F %T", "%Y%m%d%H", "%m/%Y", "%Y", "%d %Y", "%FT%H:%M:%SZ"][random.usize(..7)];
        let year = [random.u32(..10_000), 100 * random.u32(..100)][random.usize(..2)];
        let numbers = [('m', 0..14), ('d', 27..33), ('H', 0..26), ('M', 0..62), ('S', 0..62)];
        let whole = format.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S").replace("%Y", &format!("{year:04}"));
        let text = numbers.into_iter().fold(whole, |text, (letter, range)| {
            text.replace(&format!("%{letter}"), &format!("{:02}", random.u32(range)))
        });
        let checked = DateFormat::new(format).expect("it gives no part twice");
        let expected = date::parse(Some(&checked), text.as_bytes()).ok().map(|time| time.float().expect("a number"));
        let many = vec![text.clone(); 12];
        assert_eq!(column(&format!(":date {format}"), &many).ok().map(|times| floats(&times)[0]), expected, "{text}");
        if format.ends_with('Z') {
            assert_eq!(column(":date", &many).ok().map(|times| floats(&times)[0]), expected, "{text}");
        }
    }
}

#[test]
fn dates_of_one_width_are_written_as_any_other() {
    // A format with `%%` takes the general way.
    let program = "N←¯62167219200,253402300799,951782400,¯1,0,¯62167219200+7777777×⍳40000
        ∧/(⎕TODATE N)≡⍤1⊢¯1↓'%FT%TZ%%' ⎕TODATE N
        ∧/('%S-%d %Y' ⎕TODATE N)≡⍤1⊢¯1↓'%S-%d %Y%%' ⎕TODATE N
        N≡'%T/%F' ⎕DATE '%T/%F' ⎕TODATE N
        ⍴⎕TODATE 0↑N";
    assert_eq!(build(program, Tier::General).run_with(&[], &[], b"").stdout, "1\n1\n1\n\n");
}
