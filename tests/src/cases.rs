//! Programs with their results. In a case file, a case is `=== name`, a program, `---` and its exact
//! output; or `--- KIND ERROR`, and after it any output before the error.

use crate::build;
use carrier::Tier;

pub struct Case {
    pub name: String,
    pub program: String,
    /// The words that standard error starts with. Empty if the program succeeds.
    pub error: String,
    pub output: String,
}

pub fn parse(text: &str) -> Vec<Case> {
    let case = |chunk: &str| {
        let (name, rest) = chunk.split_once('\n').expect("a case has a name");
        let (program, rest) = rest.split_once("\n---").unwrap_or_else(|| panic!("{name} has no result"));
        let (error, output) = rest.split_once('\n').expect("a case ends its last line");
        Case { name: name.into(), program: program.into(), error: error.trim().into(), output: output.into() }
    };
    format!("\n{text}").replace("\n=== ", "\n\0").split('\0').skip(1).map(case).collect()
}

pub fn trimmed(text: &str) -> Vec<&str> {
    text.lines().map(|line| line.trim_end_matches(' ')).collect()
}

/// How deep an endless recursion gets depends on the size of its frames.
fn without_depth(error: &str) -> String {
    let is_endless = error.starts_with("LIMIT ERROR: the calls");
    error.lines().map(|line| line.rsplit_once(" (").filter(|_| is_endless).map_or(line, |(start, _)| start)).collect()
}

impl Case {
    /// Runs the case in both tiers, each also with a collection at every safepoint and with the
    /// portable kernels. All must also agree on every word of an error.
    pub fn check(&self) -> Result<(), String> {
        let mut errors = Vec::new();
        for tier in [Tier::General, Tier::Streamed] {
            let built = build(&self.program, tier);
            for environment in
                [&[][..], &[("CARRIER_GC_STRESS", "1"), ("CARRIER_PORTABLE", "1")], &[("CARRIER_DENSE_STRESS", "1")]]
            {
                let got = built.run_with(environment, &[], b"");
                errors.push(without_depth(&got.stderr));
                let ends_right = got.status == i32::from(!self.error.is_empty()) && got.stderr.starts_with(&self.error);
                if !ends_right || trimmed(&got.stdout) != trimmed(&self.output) || errors.last() != errors.first() {
                    let Self { name, program, error, output } = self;
                    let (status, stdout, stderr) = got.visible();
                    return Err(format!(
                        "{name} ({tier:?} {environment:?})\n{program}\n-- expected {error}\n{output}-- got (exit {status})\n{stdout}{stderr}"
                    ));
                }
            }
        }
        Ok(())
    }
}
