//! The readers on seeded random texts, with the damage that files have: they agree with other
//! readers, and with themselves however the text is cut.

use carrier_runtime::array::Array;
use carrier_runtime::formats::records::{Format, Reader, Sequel, read_whole};
use carrier_runtime::formats::text::to_string;
use carrier_runtime::language::error::Result;
use carrier_runtime::language::fields::Fields;
use carrier_runtime::language::numeral::parse_number;
use carrier_runtime::process::cpu;
use carrier_runtime::{array::Cells, language::scalar::Scalar};
use fastrand::Rng;

const ROUNDS: u64 = 4000;

fn quietly(_: &str) -> Result<()> {
    Ok(())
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
    let (mut reader, mut rest, mut rows) = (Reader::new(format, quietly), text, Vec::new());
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
    // Of two faults, an open quote is found first only in the whole.
    let is_left_open = whole.as_ref().is_err_and(|fault| fault.contains("never closed")) && cut.is_err();
    assert!(whole == cut || is_left_open, "{text:?}\n{whole:?}\n{cut:?}");
    whole.is_ok()
}

#[test]
fn csv_agrees_with_another_reader() {
    for seed in 0..ROUNDS {
        cpu::detect(seed % 2 == 0);
        let random = &mut Rng::with_seed(seed);
        let text = soup(
            random,
            &["a", "é語", ",", ",", "\"", "\"\"", "\n", "\r", ",\"x\"", "some thirty-three letters or so.."],
            40,
        );
        let Ok(arrays) = read_whole(Format::Csv(Some(b',')), text.as_bytes(), quietly) else { continue };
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
        let got = read_whole(table(&["x:number"]), text.as_bytes(), quietly).ok().map(|arrays| arrays[0].leaf(0));
        let float = |number: Option<Scalar>| number.map(|number| number.float().expect("a number") + 0.0);
        assert_eq!(float(got), float(parse_number(number.as_bytes())), "{number}");
    }
}

#[test]
fn csv_tables_and_the_guess_do_not_depend_on_the_cuts() {
    let mut read = 0;
    for seed in 0..ROUNDS {
        cpu::detect(seed % 2 == 0);
        let random = &mut Rng::with_seed(seed);
        let start = soup(random, &["a;b\n", "A,\"b\"\n", "a\tb\n", "caption\n", "\n", "sep=;\n", "\"", "["], 4);
        let pieces =
            ["1", "2", ";", ";", ",", "\t", "\n", "\n", "1;2\n", "é;0,5\n", "\"x\ny\";3\n", ".", "\"", "NA", " "];
        let most = if seed % 20 == 0 { 900 } else { 14 };
        let text = start + &soup(random, &pieces, most);
        reads_alike(|| Format::Csv(None), &text, random);
        reads_alike(|| table(&["#1:text", "#2?:number"]), &text, random);
        read += u64::from(reads_alike(|| table(&["a?:text", "b?:number"]), &text, random));
    }
    assert!(read > ROUNDS / 8);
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
    }
}
