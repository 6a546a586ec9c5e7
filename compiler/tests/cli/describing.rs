//! `carrier describe`. Each test also runs the line that it prints.

use crate::Folder;

/// What `describe` prints for a path, and the table that its line reads, as JSON.
fn described(make: &str, path: &str) -> (String, String) {
    let folder = Folder::with("");
    folder.prints(make, "");
    let (status, report, errors) = folder.shell(&format!("carrier describe {path}"));
    assert_eq!((status, &*errors), (0, ""));
    let line =
        format!("carrier describe {path} | tail -n 1 > p.apl; echo '⎕TOJSON 3↑⍣(3<≢T)⊢T' >> p.apl; carrier p.apl");
    let (status, table, errors) = folder.shell(&line);
    assert_eq!((status, &*errors), (0, ""), "{report}");
    (report, table.trim_end().into())
}

fn has_all(report: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(report.contains(part), "{part}\n{report}"));
}

#[test]
fn a_spreadsheets_export_is_read_with_its_doubts() {
    let text = r"Sales 2026\n\nday;city;price;zip;n;;n\n01/02/2026;K\366ln;1.234;01;1;;2\n03/02/2026;;2.500;4;NA;;3\nTotal;;3.734;;;;\n";
    let (report, table) = described(&format!("printf '{text}' > f"), "f");
    has_all(
        &report,
        &[
            "f: CSV, 109 bytes; read all of it, 2 records",
            "  city   text               50%  Köln\n",
            "windows-1252 is a guess",
            "skip=^Total passes over",
            "day is ambiguous: the day or the month may come first; for the month, write 'date %m/%d/%Y'",
            "price is ambiguous",
        ],
    );
    let first = r##"{"day":"2026-02-01T00:00:00Z","city":"Köln","price":1234,"zip":"01","#5":1,"#7":2}"##;
    let second = r##"{"day":"2026-02-03T00:00:00Z","city":null,"price":2500,"zip":"4","#5":null,"#7":3}"##;
    assert_eq!(table, format!("[{first},{second}]"));
}

#[test]
fn a_value_that_settles_a_mark_or_an_order_leaves_no_doubt() {
    let (report, table) = described(r#"printf 'd,x\n01/02/2026,"1,234"\n01/13/2026,"1,000.5"' > f"#, "f");
    assert!(!report.contains("note"), "{report}");
    assert_eq!(table, r#"[{"d":"2026-01-02T00:00:00Z","x":1234},{"d":"2026-01-13T00:00:00Z","x":1000.5}]"#);
}

#[test]
fn a_text_without_titles_has_numbered_fields() {
    assert_eq!(described(r"printf '1|a\n2|b' > f", "f").1, r##"[{"#1":1,"#2":"a"},{"#1":2,"#2":"b"}]"##);
}

#[test]
fn json_has_a_field_for_each_place_that_has_one_shape() {
    let text = r#"{"m":[],"o":null,"s":"007","mix":1}\n{"m":[{"p":1.5}],"o":{"x":true},"s":"8","mix":[2]}"#;
    let (report, table) = described(&format!("printf '{text}' > \"it's\""), "\"it's\"");
    has_all(&report, &["mix is left out", "'s:text' 'm[].p:number' 'o.x?:number' ⎕LOAD 'it''s'"]);
    assert_eq!(table, r#"[{"s":"007","m.p":[],"o.x":null},{"s":"8","m.p":[1.5],"o.x":1}]"#);
}

#[test]
fn only_the_start_of_a_long_file_is_read() {
    let csv = "{ echo n,k; seq 900000 | sed 's/$/,a/'; } | gzip > f";
    let one_line = r#"{ printf '['; seq 900000 | sed 's/.*/{"n":&,"k":"a"}/' | paste -sd,; echo ']'; } > f"#;
    for make in [csv, one_line] {
        let (report, table) = described(make, "f");
        has_all(&report, &["; read the first ", "T←'n:number' 'k:text' ⎕LOAD 'f'"]);
        assert_eq!(table, r#"[{"n":1,"k":"a"},{"n":2,"k":"a"},{"n":3,"k":"a"}]"#);
    }
}

#[test]
fn a_folder_has_its_keys_and_the_fields_that_its_files_can_give() {
    let make = r#"mkdir -p d/y=1 d/y=2; : > d/y=1/a; printf 'n,k\n5,a' > d/y=1/b; echo '{"n":6,"x":1}' > d/y=2/c"#;
    let (report, table) = described(make, "d");
    has_all(&report, &["d: CSV and JSON, 3 files", "read all 2 records of 2 files", "x is left out: in 'd/y=1/b'"]);
    assert_eq!(table, r#"[{"y":1,"n":5,"k":"a"},{"y":2,"n":6,"k":null}]"#);
}

#[test]
fn parquet_has_its_own_types() {
    let make = r#"carrier run -e "('at:date' 'v[]?:number' 's:text' ⎕TABLE '{\"at\":\"2026-03-01\",\"v\":[1,null],\"s\":\"7\"}') ⎕WRITE 'f.parquet'""#;
    let (report, table) = described(make, "f.parquet");
    has_all(&report, &["f.parquet: Parquet", "  v[]    number      50%  1\n"]);
    assert_eq!(table, r#"[{"at":"2026-03-01T00:00:00Z","v":[1,null],"s":"7"}]"#);
}

#[test]
fn a_bad_file_is_named_and_the_others_are_described() {
    let folder = Folder::with("");
    folder.prints(r#"printf 'a\000b' > nul; echo PAR1 > f.parquet; printf '{"a":1}\n{"a"' > cut; : > blank"#, "");
    for name in ["nul", "f.parquet", "cut", "gone"] {
        let (status, report, errors) = folder.shell(&format!("carrier describe {name} blank"));
        assert!((status, &*report) == (1, "blank: no records\n") && errors.contains(&format!("'{name}'")), "{errors}");
    }
}

#[test]
fn a_lone_column_may_have_decimal_commas() {
    assert_eq!(described(r"printf 'x\n1,5\n2\n' > f", "f").1, "[1.5,2]");
}

#[test]
fn a_null_past_the_sample_is_found_in_the_footer() {
    let make = r#"carrier run -e "(⍉(a?:(30000≠⍳30000)↑⍪⍳30000 ⋄ b:30000⍴1)) ⎕WRITE 'f.parquet'""#;
    let (report, table) = described(make, "f.parquet");
    has_all(&report, &["the first 10000 records", "'a?:number'"]);
    assert_eq!(table, r#"[{"a":1,"b":1},{"a":2,"b":1},{"a":3,"b":1}]"#);
}
