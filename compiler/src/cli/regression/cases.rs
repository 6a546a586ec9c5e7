//! [`Case`]: one run of a program, and the files that belong to it. The entry point is [`find`].

use crate::Result;
use crate::arguments::Testing;
use crate::files::{cannot, read};
use carrier_runtime::system::paths;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Case {
    pub program: PathBuf,
    /// The program, or the `.in` of one of its inputs, which need not exist.
    files: PathBuf,
    /// `--bless` has come upon it in a folder, with nothing to say that it is meant as a test.
    pub is_tentative: bool,
}

impl Case {
    pub fn file(&self, extension: &str) -> PathBuf {
        self.files.with_extension(extension)
    }

    pub fn has_expectation(&self) -> bool {
        self.has_any(&["out", "err"])
    }

    fn has_any(&self, extensions: &[&str]) -> bool {
        extensions.iter().any(|extension| self.file(extension).exists())
    }

    pub fn name(&self) -> String {
        match self.files.file_stem().filter(|_| self.files != self.program) {
            Some(input) => format!("{} [{}]", self.program.display(), input.display()),
            None => self.program.display().to_string(),
        }
    }
}

pub struct Found {
    /// The cases of each program, of which it has at least one.
    pub programs: Vec<Vec<Case>>,
    /// The new programs that `--bless` does not try, each with the reason.
    pub passed_over: Vec<(String, String)>,
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|&extension| own == extension))
}

/// Hidden entries, and links to folders, are passed over.
fn search(folder: &Path, found: &mut BTreeSet<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
        if is_hidden(&path) {
            continue;
        } else if kind.is_dir() {
            search(&path, found)?;
        } else if has_extension(&path, &["apl"]) {
            found.insert(path);
        }
    }
    Ok(())
}

/// The `.in` of each input in a program's folder of them.
fn inputs(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let mut inputs = BTreeSet::new();
    for entry in folder.is_dir().then(|| fs::read_dir(folder)).transpose()?.into_iter().flatten() {
        let path = entry?.path();
        if !is_hidden(&path) && has_extension(&path, &["in", "args", "out", "err"]) {
            inputs.insert(path.with_extension("in"));
        }
    }
    Ok(inputs)
}

fn cases(program: &Path, is_named: bool, blesses: bool) -> Result<Vec<Case>> {
    let case = |files| Case { program: program.to_path_buf(), files, is_tentative: false };
    let (own, folder) = (case(program.to_path_buf()), program.with_extension("inputs"));
    let inputs = inputs(&folder).map_err(|error| cannot("read", &folder, &error))?;
    let is_new = blesses && !own.has_expectation() && (inputs.is_empty() || own.has_any(&["in", "args"]));
    let own = (is_new || own.has_expectation()).then_some(Case { is_tentative: is_new && !is_named, ..own });
    Ok(own.into_iter().chain(inputs.into_iter().map(case)).collect())
}

/// By the real path of each file that is included: a program that includes it.
fn includers(programs: &BTreeSet<PathBuf>) -> HashMap<PathBuf, &PathBuf> {
    let mut includers = HashMap::new();
    for program in programs {
        for file in read(program).iter().flat_map(|source| &source.files[1..]) {
            includers.extend(fs::canonicalize(paths::from_text(&file.path)).ok().map(|path| (path, program)));
        }
    }
    includers
}

pub fn find(options: &Testing) -> Result<Found> {
    let mut all = BTreeSet::new();
    for path in &options.paths {
        match fs::metadata(path).map_err(|error| cannot("read", path, &error))?.is_dir() {
            true => search(path, &mut all).map_err(|error| cannot("read", path, &error))?,
            false => all.extend(has_extension(path, &["apl"]).then(|| path.clone())),
        }
    }
    let includers = if options.bless { includers(&all) } else { HashMap::new() };
    let (filter, mut found) =
        (options.filter.as_deref().unwrap_or_default(), Found { programs: Vec::new(), passed_over: Vec::new() });
    for program in all.iter().filter(|program| program.to_string_lossy().contains(filter)) {
        let cases = cases(program, options.paths.contains(program), options.bless)?;
        match (&cases[..], fs::canonicalize(program).ok().and_then(|path| includers.get(&path))) {
            ([], _) => {}
            ([case], Some(includer)) if case.is_tentative => {
                found.passed_over.push((case.name(), format!("{} includes it\n", includer.display())));
            }
            _ => found.programs.push(cases),
        }
    }
    Ok(found)
}
