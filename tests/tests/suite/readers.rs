//! The readers on seeded random texts, with the damage that files have: they agree with other
//! readers, and with themselves however the text is cut.

use crate::scanners::rounds;
use carrier_runtime::array::Array;
use carrier_runtime::formats::json;
use carrier_runtime::formats::records::{Format, Reader, Sequel, read_whole};
use carrier_runtime::formats::text::{from_str, to_string};
use carrier_runtime::language::error::Result;
use carrier_runtime::language::fields::Fields;
use carrier_runtime::language::numeral::parse_number;
use carrier_runtime::{array::Cells, language::scalar::Scalar};
use fastrand::Rng;

const ROUNDS: u64 = 4000;

fn read(format: Format, text: &str) -> Result<Vec<Array>> {
    read_whole(Reader::new(format)?, text.as_bytes())
}

fn soup(random: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..most)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

fn table(items: &[&str]) -> Format {
    Format::Table(Fields::parse(&items.join("\0")).expect("they are fields"))
}

fn spell(array: &Array, level: usize, node: usize) -> String {
    if level == array.rank() {
        return array.leaf(node).float().map_or_else(|_| array.leaf(node).to_string(), |x| format!("{x} "));
    }
    format!("[{}]", array.children(level, node).map(|child| spell(array, level + 1, child)).collect::<String>())
}

/// The rows of each column, or the error, for parts that are read ahead and are up to so many lines long.
fn in_parts(format: Format, text: &str, mut lines: impl FnMut() -> usize) -> std::result::Result<Vec<String>, String> {
    let (mut reader, mut rest, mut rows) = (Reader::new(format).expect("its patterns are valid"), text, Vec::new());
    loop {
        let part;
        (part, rest) = rest.split_at(rest.split_inclusive('\n').take(lines()).map(str::len).sum());
        let sequel = if rest.is_empty() { Sequel::End } else { [Sequel::Ready, Sequel::Awaited][rest.len() % 2] };
        let ahead =
            reader.layout().filter(|_| part.len() < text.len()).and_then(|layout| layout.read_ahead(part.as_bytes()));
        let columns = reader.take(part.as_bytes(), ahead, sequel).map_err(|error| error.0.facts)?;
        for (number, array) in columns.into_iter().flatten().map(|column| column.into_array()).enumerate() {
            rows.resize(rows.len().max(number + 1), String::new());
            rows[number].extend((0..array.count(1)).map(|row| spell(&array, 1, row)));
        }
        if rest.is_empty() {
            return Ok(rows);
        }
    }
}

/// Says whether the text could be read.
fn reads_alike(format: impl Fn() -> Format, text: &str, random: &mut Rng) -> bool {
    let (whole, cut) = (in_parts(format(), text, || usize::MAX), in_parts(format(), text, || random.usize(1..4)));
    assert!(whole == cut, "{text:?}\n{whole:?}\n{cut:?}");
    whole.is_ok()
}

#[test]
fn csv_agrees_with_another_reader() {
    for mut random in rounds("readers::csv_agrees_with_another_reader", ROUNDS) {
        let random = &mut random;
        let text = soup(
            random,
            &["a", "é語", ",", ",", "\"", "\"\"", "\n", "\r", ",\"x\"", "some thirty-three letters or so.."],
            40,
        );
        let Ok(arrays) = read(Format::Csv(Some(b',')), &text) else { continue };
        let (array, mut expected) = (&arrays[0], vec![Vec::new()]);
        let field = |field| to_string(Cells { array, level: 2 }, field, "").expect("it is text");
        let got: Vec<Vec<String>> =
            (0..array.count(1)).map(|record| array.children(1, record).map(field).collect()).collect();
        let (mut reader, mut rest, mut out, mut len) = (csv_core::Reader::new(), text.as_bytes(), [0; 2000], 0);
        loop {
            let (result, taken, given) = reader.read_field(rest, &mut out[len..]);
            (rest, len) = (&rest[taken..], len + given);
            match result {
                csv_core::ReadFieldResult::Field { record_end } => {
                    let field = String::from_utf8_lossy(&out[..std::mem::take(&mut len)]).into_owned();
                    expected.last_mut().expect("a record").push(field);
                    expected.extend(record_end.then(Vec::new));
                }
                csv_core::ReadFieldResult::End => break,
                _ => {}
            }
        }
        assert_eq!(got, expected[..expected.len() - 1], "{text:?}");
    }
}

#[test]
fn numbers_agree_with_the_plain_reader() {
    for seed in 0..10 * ROUNDS {
        let random = &mut Rng::with_seed(seed);
        let number = soup(random, &["-"], 2)
            + &soup(random, &["0", "1", "9", "57", "308", "0", "4", "6", "82", ".", "/", "e"], 10);
        let text = format!("x,y\n{number},some padding that follows\n");
        let got = read(table(&["x:number"]), &text).map(|arrays| arrays[0].leaf(0));
        if got.as_ref().is_err_and(|error| error.0.facts.contains("would lose digits")) {
            let whole = number.split('.').next().expect("it has a start");
            assert!(whole.parse::<i128>().is_ok() && whole.parse::<i64>().is_err(), "{number}");
            continue;
        }
        let got = got.ok();
        let float = |number: Option<Scalar>| number.map(|number| number.float().expect("a number") + 0.0);
        assert_eq!(float(got), float(parse_number(number.as_bytes())), "{number}");
    }
}

#[test]
fn csv_tables_and_the_guess_do_not_depend_on_the_cuts() {
    let (mut tried, mut read) = (0, 0);
    for mut random in rounds("readers::csv_tables_and_the_guess_do_not_depend_on_the_cuts", ROUNDS) {
        let random = &mut random;
        tried += 1;
        let start = soup(random, &["a;b\n", "A,\"b\"\n", "a\tb\n", "caption\n", "\n", "sep=;\n", "\"", "["], 4);
        let pieces =
            ["1", "2", ";", ";", ",", "\t", "\n", "\n", "1;2\n", "é;0,5\n", "\"x\ny\";3\n", ".", "\"", "NA", " "];
        let most = if tried % 20 == 0 { 900 } else { 14 };
        let text = start + &soup(random, &pieces, most);
        reads_alike(|| Format::Csv(None), &text, random);
        reads_alike(|| table(&["#1:text", "#2?:number"]), &text, random);
        read += u64::from(reads_alike(|| table(&["a?:text", "b?:number"]), &text, random));
    }
    assert!(read >= tried / 8, "{read} of {tried}");
}

#[test]
fn the_rules_on_records_do_not_depend_on_the_cuts() {
    let lines = [
        "x;1\n",
        "x;1\n",
        "y;2\n",
        "y;2\n",
        "z;1,234\n",
        "z;0,5\n",
        "z;1.234\n",
        "x;1;\n",
        "short\n",
        "\n",
        ";\n",
        "\"\"\n",
        "Total;3\n",
        ";sum:\n",
        "\u{feff}a;b\n",
        "b;a\n",
        "# note\n",
        " \"x;\ny\" ;4\n",
        "\"x\ny\"z;4\n",
        "a\n",
    ];
    let faults =
        ["cut short", "like a total", "could group", "the titles have", "another order", "text follows", "a caption"];
    let (mut met, mut read) = (faults.map(|_| 0), 0);
    for seed in 0..3 * ROUNDS {
        let random = &mut Rng::with_seed(seed);
        let text = soup(random, &["a\n", "a;\n", "# a;b\n", "\n"], 3) + "a;b\n" + &soup(random, &lines, 7);
        let items: &[&str] =
            [&["a?:text", "b?:number"][..], &["a?:text"], &["skip=^#", "a?:text", "b?:number"]][random.usize(..3)];
        read += u64::from(reads_alike(|| table(items), &text, random));
        if let Err(error) = in_parts(table(items), &text, || 1) {
            met.iter_mut().zip(faults).for_each(|(count, fault)| *count += usize::from(error.contains(fault)));
        }
    }
    assert!(read > ROUNDS / 2 && met.iter().all(|&count| count > 0), "{read} {met:?}");
}

#[test]
fn blanks_around_fields_change_nothing() {
    for mut random in rounds("readers::blanks_around_fields_change_nothing", ROUNDS) {
        let fields = ["a", "é à", "5\" disk", "\" x, \"", "\"a\"\"\n,b\"", "some thirty-three letters or so.."];
        let (mut tight, mut loose) = (String::from("k,v\n"), String::from("k , \"v\"\n"));
        for end in [",", "\n"].repeat(random.usize(..9)) {
            let field = fields[random.usize(..fields.len())];
            let [before, after] =
                [(); 2].map(|()| soup(&mut random, &[" ", "\t", "\u{feff}", "\u{a0}", "           "], 4));
            tight.extend([field, end]);
            loose.extend([&before, field, &after, end]);
        }
        let [tight, got] = [&tight, &loose].map(|text| in_parts(table(&["k:text", "v:text"]), text, || 2));
        assert_eq!(got, Ok(tight.expect("it reads")), "{loose:?}");
    }
}

#[test]
fn all_readers_refuse_the_same_json() {
    let values = [
        r#"[{"p":1.5,"q":-0.25e+3},{"z":[true,null,{}],"p":-20},"é, [0"]"#,
        r#"[10.01,0,0.5,-0,[12345678901234567890.123456789012345678901234567890]]"#,
        r#"{"k":"a\"b\u00e9\ud83d\ude00 and a long rest of a string\n","f":false}"#,
    ];
    let damage =
        ["{", "}", "[", "]", ",", ":", "\"", "\\", " ", "\t", "1", "0", ".", "-", "+", "e", "x", "\u{1}", "語"];
    let (mut taken, count) = (0, 10 * ROUNDS);
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let mut value = String::from(values[random.usize(..values.len())]);
        let at = value.floor_char_boundary(random.usize(..value.len()));
        value.replace_range(at..value.ceil_char_boundary(at + random.usize(..3)), &soup(random, &damage, 3));
        let text = format!(r#"{{"a":7,"b":{value}{}}}"#, " ".repeat(random.usize(..40)));
        let is_valid = serde_json::from_str::<&serde_json::value::RawValue>(&text).is_ok();
        assert_eq!(read(table(&["a:number"]), &text).is_ok(), is_valid, "{text}");
        assert_eq!(json::read(Some(&from_str("a")), &from_str(&text)).is_ok(), is_valid, "{text}");
        taken += u64::from(is_valid);
    }
    assert!(taken > count / 8 && taken < count * 7 / 8);
}

#[test]
fn json_tables_agree_with_another_reader_and_do_not_depend_on_the_cuts() {
    let records = [
        r#"{"a":1.5,"m":[{"t":"é\n"},{}]}"#,
        "{\"m\":null,\n\"z\":[[],{\"a\":\"\\\\\"}],\"a\":-20}",
        "{}",
        "{\"a\":\nnull}",
    ];
    for seed in 0..ROUNDS {
        let random = &mut Rng::with_seed(seed);
        let some: Vec<&str> = (0..random.usize(1..5)).map(|_| records[random.usize(..records.len())]).collect();
        let mut text = if random.bool() { some.join("\n") } else { format!("[\n{}\n]\n", some.join(",\n")) };
        let format = || table(&["a?:number", "m[].t?:text"]);
        let value =
            |record: &&str| serde_json::from_str::<serde_json::Value>(record).expect("it is JSON")["a"].as_f64();
        let expected: String =
            some.iter().map(|record| value(record).map_or("[]".into(), |x| format!("[{x} ]"))).collect();
        assert_eq!(in_parts(format(), &text, || 1).expect("it reads")[0], expected);
        let at = text.floor_char_boundary(random.usize(..text.len()));
        let end = text.ceil_char_boundary(at + random.usize(..3));
        text.replace_range(
            at..end,
            &soup(random, &["{", "}", "[", "]", ",", ":", "\"", "\\", "\n", "1", "a.", "語"], 3),
        );
        reads_alike(format, &text, random);
        reads_alike(|| table(&["skip=null|^#", "A?:number"]), &(soup(random, &["# a\n", "\n"], 3) + &text), random);
    }
}
