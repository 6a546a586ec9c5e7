//! `⎕LOAD` of folders and of many files.

use crate::Folder;

/// Short files on any thread, long ones in parts, and one thread alone.
const WAYS: [&str; 4] = [
    "CARRIER_THREADS=3",
    "CARRIER_BATCH=2 CARRIER_THREADS=3",
    "CARRIER_BATCH=40 CARRIER_THREADS=2",
    "CARRIER_THREADS=1",
];

/// The program is built as `p`, and as `whole` without streaming.
fn built(program: &str) -> Folder {
    let folder = Folder::with(program);
    folder.prints("carrier build p.apl -o p; carrier build -O0 p.apl -o whole", "");
    folder.prints("carrier emit regions p.apl | grep -c '⎕LOAD: the file is read batch by batch'", "1\n");
    folder
}

fn prints_in_each_way(folder: &Folder, arguments: &str, expected: &str) {
    for way in WAYS {
        folder.prints(&format!("{way} ./p {arguments}"), expected);
        folder.prints(&format!("{way} ./whole {arguments}"), expected);
    }
}

#[test]
fn a_folder_is_its_files_in_the_order_of_their_names() {
    let folder = built("'#file:text' ⎕LOAD ⎕ARG");
    folder.prints(
        "mkdir -p d/b d/empty d/_tmp .e; for f in d/c d/b/x d/a d/.hidden d/_tmp/x .e/x; do seq 2 > $f; done",
        "",
    );
    folder.prints("ln -s b d/link", "");
    prints_in_each_way(&folder, "d .e d/.hidden", "d/a\nd/b/x\nd/c\nd/link/x\n.e/x\nd/.hidden\n");
    prints_in_each_way(&folder, "d/empty", "");
}

#[test]
fn a_folder_with_a_key_gives_a_field() {
    let folder = built("(Y C N)←'year:number' 'city?:text' 'n:number' ⎕LOAD ⎕ARG\nY+N ⋄ ⎕TOJSON C");
    let folders = "d/Year=2000/city=K%C3%B6ln%2F1 d/Year=2000/city=__HIVE_DEFAULT_PARTITION__ d/Year=x/year=10/city=";
    folder.prints(&format!("for f in {folders}; do mkdir -p $f; printf 'n\\n1\\n2' > $f/n=7; done"), "");
    folder.prints("printf 'n,year,city\\n5,0,Oslo' > d/z; echo n,city > d/Year=x/empty", "");
    prints_in_each_way(
        &folder,
        "d",
        "2001 2002 2001 2002 11 12 5\n[[\"Köln/1\"],[\"Köln/1\"],[],[],[],[],[\"Oslo\"]]\n",
    );
    folder.fails(
        "printf 'n,city\\n1,a' > d/Year=x/f; ./p d",
        1,
        "in 'd/Year=x/f', in the field 'year', which the path gives",
    );
}

#[test]
fn many_files_keep_their_order_and_are_searched_in_batches() {
    let folder = built("N←'n:number' ⎕LOAD ⎕ARG\n(+/N∊3×⍳2000+≢⎕ARG),(≢N),∧/N=⍳≢N");
    let write = "{ f = sprintf(\"d/%04d\", $1 / 10); if ($1 == 1 || $1 % 10 == 0) { close(last); print \"n\" > f }; print > f; last = f }";
    folder.prints(&format!("mkdir d; seq 6000 | awk '{write}'; gzip d/01*"), "");
    prints_in_each_way(&folder, "d", "2000 6000 1\n");
    folder.prints("ulimit -n 20; CARRIER_THREADS=3 ./p d", "2000 6000 1\n");
}

#[test]
fn long_files_and_pipes_are_read_in_little_memory() {
    let folder = built("+/'n:number' ⎕LOAD ⎕ARG");
    folder.prints("{ echo n; yes 1 | head -n 6000000; } > f; gzip -k f", "");
    folder.prints("cat f | CARRIER_HEAP_LIMIT=24M ./p f.gz - f", "18000000\n");
}

#[test]
fn the_first_bad_file_is_named() {
    let folder = built("+/'n:number' ⎕LOAD ⎕ARG");
    folder.prints("mkdir d; for f in a b c e; do { echo n; seq 900; } > d/$f; done; echo y > d/f", "");
    for (make, words) in [
        ("printf 'n\\n1\\nx' > d/d", "DOMAIN ERROR: in 'd/d', on line 3, in the field 'n': 'x' is not a number"),
        ("echo '{\"n\":[1]}' > d/d", "in 'd/d', on line 1, in the field 'n': there is a list"),
        ("echo m > d/d", "in 'd/d', no column has the title 'n'"),
        ("gzip < d/a | head -c 99 > d/d", "FILE ERROR: cannot read 'd/d': its gzip data is cut short"),
        ("ln -s . d/d", "cannot read 'd/d': it leads back to a folder that holds it"),
        ("ln -s d d/d", "cannot read 'd/d': too many levels of symbolic links"),
        ("ln -s gone d/d", "cannot read 'd/d': no such file"),
        ("mkfifo d/d", "cannot read 'd/d': in a folder, only regular files are read"),
    ] {
        folder.prints(&format!("rm -f d/d; {make}"), "");
        WAYS.iter().for_each(|way| folder.fails(&format!("{way} ./p d"), 1, words));
        folder.fails("./whole d", 1, words);
    }
}

#[test]
fn only_a_program_that_may_meet_parquet_links_it() {
    for (program, count) in [
        ("+/'n:number' ⎕TABLE ⎕READ 'f'", "0\n"),
        ("+/'n:number' ⎕LOAD 'f'", "1\n"),
        ("(n:1) ⎕WRITE 'f.csv'", "0\n"),
        ("(n:1) ⎕WRITE ⎕ARG[1]", "1\n"),
    ] {
        // Destructors with the same code are one function, under any of their names.
        let command = "carrier build -g p.apl -o p; nm p | grep parquet | grep -v drop_in_place | head -n 1 | wc -l";
        Folder::with(program).prints(command, count);
    }
}
