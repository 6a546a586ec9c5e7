//! Which line `carrier run --profile` charges. No test depends on how long anything takes.

use crate::Folder;

/// Each line's number and time in the order of the table, and the table.
fn profile(program: &str, threads: usize) -> (Vec<(usize, f64)>, String) {
    let folder = Folder::with(program);
    let (status, stdout, table) = folder.shell(&format!("CARRIER_THREADS={threads} carrier run --profile p.apl"));
    assert_eq!((status, stdout), (0, folder.shell("carrier run p.apl").1), "{table}");
    let row = |line: &str| {
        let mut words = line.split_whitespace();
        Some((words.next()?.parse().ok()?, words.next()?.parse().ok()?))
    };
    (table.lines().filter_map(row).collect(), table)
}

#[test]
fn the_costliest_line_comes_first() {
    let (rows, table) = profile("⍕1\n≢⍋?3000000⍴0\n≢⍋?9⍴0\n≢⍋?300000⍴0", 2);
    assert!(rows.len() == 4 && rows.is_sorted_by(|a, b| a.1 >= b.1), "{table}");
}

#[test]
fn a_fused_function_is_charged_on_its_own_lines() {
    let program = "∇R:0:0←F N:0:0;V\nR←0\n:While N>0\nV←⍋7|⍳200000+N\nR←R+V[N+1] ⋄ N←N-1\n:EndWhile\n∇\n+/F ⍳2";
    let (_, listing, _) = Folder::with(program).shell("carrier emit regions p.apl");
    assert!(listing.contains("fused into its callers"), "{listing}");
    for threads in [1, 2] {
        let (_, table) = profile(program, threads);
        let large: Vec<&str> = table.lines().filter(|line| line.contains(" MB ")).collect();
        assert!(large.len() == 1 && large[0].ends_with("V←⍋7|⍳200000+N"), "{table}");
    }
}

#[test]
fn a_loop_in_vectors_is_shared_among_its_lines() {
    let (rows, table) = profile("F←{⍵×1+⍵×2+⍵×3+⍵×4+⍵×5+⍵×6+⍵×7+⍵×8+⍵×9+⍵}\n0<+/F 1E¯9×⍳20000000", 1);
    let place = |line| rows.iter().position(|row| row.0 == line).expect("it is listed");
    assert!(rows[place(1)].1 > 0.0 && rows[place(2)].1 > 0.0, "{table}");
}
