//! [`Runner`]: runs one program on its cases, under the limits on time and output.
//!
//! A program runs in its own folder, so that the paths which it prints do not depend on ours.

use super::cases::Case;
use super::text;
use crate::arguments::Testing;
use crate::build::in_memory;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

/// A program that prints more has surely gone astray, and would fill the disk.
const MAX_OUTPUT: u64 = 256 << 20;

pub struct Runner<'a> {
    program: &'a Path,
    options: &'a Testing,
    /// Without it, each case is a `carrier run`, which also reports why a program does not compile.
    executable: Option<File>,
}

impl<'a> Runner<'a> {
    /// Compiles the program ahead if it has several cases.
    pub fn new(cases: &'a [Case], options: &'a Testing) -> Self {
        let runner = Self { program: &cases[0].program, options, executable: None };
        Self { executable: (cases.len() > 1).then(|| runner.compile()).flatten(), ..runner }
    }

    fn carrier(&self, flags: &[&str]) -> io::Result<Command> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["run", "--no-warnings"]).args(flags).args(self.options.tuning.flags());
        command.arg("--").args(self.program.file_name());
        Ok(command)
    }

    fn compile(&self) -> Option<File> {
        let (status, [executable, _]) =
            self.wait(self.carrier(&["--print-executable"]).ok()?.stdin(Stdio::null())).ok()?;
        in_memory(executable.as_file()).ok().filter(|_| status.success())
    }

    /// The status, standard output and standard error.
    pub fn run(&self, case: &Case) -> io::Result<(ExitStatus, String, String)> {
        let arguments = shlex::split(&text(&case.file("args"))?.unwrap_or_default());
        let arguments = arguments.ok_or_else(|| io::Error::other("its .args file leaves a quote open"))?;
        let mut command = match &self.executable {
            Some(executable) => {
                let mut command = Command::new(format!("/proc/self/fd/{}", executable.as_raw_fd()));
                command.arg0(self.program.file_name().unwrap_or_default());
                command
            }
            None => self.carrier(&[])?,
        };
        let input = case.file("in");
        command.args(arguments).stdin(if input.exists() { File::open(input)?.into() } else { Stdio::null() });
        let (status, outputs) = self.wait(&mut command)?;
        let [stdout, stderr] = outputs.each_ref().map(|output| text(output.path()));
        Ok((status, stdout?.unwrap_or_default(), stderr?.unwrap_or_default()))
    }

    fn wait(&self, command: &mut Command) -> io::Result<(ExitStatus, [NamedTempFile; 2])> {
        let (outputs, timeout) = ([NamedTempFile::new()?, NamedTempFile::new()?], self.options.timeout);
        command.current_dir(Path::new(".").join(self.program).with_file_name(""));
        let mut child = command.stdout(outputs[0].reopen()?).stderr(outputs[1].reopen()?).spawn()?;
        let start = Instant::now();
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok((status, outputs));
            }
            let is_endless =
                outputs.iter().any(|output| output.as_file().metadata().is_ok_and(|file| file.len() > MAX_OUTPUT));
            if is_endless || start.elapsed().as_secs_f64() > timeout {
                child.kill().and_then(|()| child.wait())?;
                let limit =
                    if is_endless { format!("{} MB of output", MAX_OUTPUT >> 20) } else { format!("{timeout} s") };
                return Err(io::Error::other(format!("it was stopped at the limit of {limit}")));
            }
            std::thread::sleep(Duration::from_millis(3));
        }
    }
}
