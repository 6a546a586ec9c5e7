//! `carrier repl`: the loop over entries, and the commands that start with `)`. The entry point is [`repl`].

mod display;
mod editor;
mod piped;

use super::files::{print, read, source_from};
use super::{Result, Stop, help};
use carrier::syntax::outline::outline;
use carrier::workspace::Workspace;
use carrier::{Options, Source};
use carrier_runtime::abi::{self, Floor, Stack};
use carrier_runtime::formats::print::DISPLAY;
use carrier_runtime::language::error::{BUG_STATUS, Error, ErrorKind};
use carrier_runtime::process::{descriptor, halt};
use carrier_runtime::system::environment::EXIT_STATUS;
use carrier_runtime::system::output;
use editor::Editor;
use std::io::{self, IsTerminal};
use std::path::Path;

const HELP: &str = "\
Type an expression, such as +/⍳10. A function, a brace or a control structure goes on until it is closed.
For a glyph, type a backtick and its name, and Tab to complete it: `rho is ⍴. Ctrl-C stops an entry.
)help TOPIC    a glyph, its name, an error, or a topic such as carrier; )help all lists them
)load FILE     run a file, and keep its functions and values
)vars          the variables, with their ranks
)fns           the functions, with their text
)erase NAME…   forget some names
)clear         forget all
)box on|off    show values in boxes, or as a program prints them; ⎕←X always does that
)off           leave, as Ctrl-D does
";

extern "C" fn on_interrupt(_: libc::c_int) {
    halt::interrupt();
}

/// Without `SA_RESTART`, so that a read which waits is cut short too. The line editor has its own handler.
fn catch_interrupts() {
    // SAFETY: zeros are a valid action, and the handler only sets a flag.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_interrupt as *const () as usize;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
    }
}

fn is_command(entry: &str) -> bool {
    entry.trim_start().starts_with(')')
}

fn is_unfinished(entry: &str) -> bool {
    !is_command(entry) && outline(entry, 0).is_unfinished
}

struct Session<'a> {
    workspace: Workspace,
    options: &'a Options,
    floor: Floor,
    entries: usize,
}

impl Session<'_> {
    fn run(&mut self, mut source: Source) -> Result<()> {
        halt::clear_interrupt();
        catch_interrupts();
        // SAFETY: between entries, only the workspace holds arrays.
        let outcome = unsafe { self.workspace.run(&mut source, self.options, self.floor) };
        let outcome = outcome.map_err(|failure| Stop::of(failure, &source))?;
        let Err((error, message)) = outcome else { return Ok(()) };
        if error.is_stop() {
            output::end_if_unread();
        }
        match (error.0.kind, EXIT_STATUS.take()) {
            (_, Some(status)) => Err(Stop::Status(status)),
            // A bare → ends only the entry.
            (ErrorKind::Stop, _) => Ok(()),
            (ErrorKind::Bug, _) => {
                Stop::Error(message).report();
                Err(Stop::Status(BUG_STATUS))
            }
            // The terminal has echoed ^C.
            (ErrorKind::Interrupt, _) if io::stdin().is_terminal() => Err(Stop::Error(format!("\n{message}"))),
            _ => Err(Stop::Error(message)),
        }
    }

    fn command(&mut self, line: &str) -> Result<()> {
        let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match (word.to_ascii_lowercase().as_str(), rest) {
            (")help", "") => print(HELP.as_bytes()),
            (")help", topic) => help(if topic == "all" { "" } else { topic }),
            (")load", "") => Err(Stop::Usage("name a file: )load FILE".to_string())),
            (")load", path) => self.run(read(Path::new(path.trim_matches(['\'', '"'])))?),
            (")vars", "") => {
                let line = |(name, value)| format!("{name}: {}\n", display::summary(value));
                print(self.workspace.variables().map(line).collect::<String>().as_bytes())
            }
            (")fns", "") => {
                print(self.workspace.functions().map(|(_, text)| format!("{text}\n")).collect::<String>().as_bytes())
            }
            (")erase", names) => {
                match names.split_whitespace().filter(|name| !self.workspace.erase(name)).collect::<Vec<_>>()[..] {
                    [] => Ok(()),
                    ref unknown => Err(Stop::Usage(format!("nothing has the name {}", unknown.join(" or ")))),
                }
            }
            (")clear", "") => {
                self.workspace = Workspace::default();
                Ok(())
            }
            (")box", "on" | "off") => {
                DISPLAY.set((rest == "on").then_some(display::boxed));
                Ok(())
            }
            (")off" | ")quit" | ")exit", "") => Err(Stop::Status(0)),
            _ => Err(Stop::Usage(format!("{line} is no command; )help lists them"))),
        }
    }

    fn enter(&mut self, entry: &str) -> Result<()> {
        match entry.trim() {
            "" => Ok(()),
            line if is_command(line) => self.command(line),
            _ => {
                self.entries += 1;
                self.run(source_from(entry.trim_end().as_bytes(), &format!("<entry {}>", self.entries))?)
            }
        }
    }

    /// With piped input, an error in any entry makes the exit status 1.
    fn converse(&mut self) -> Result<()> {
        let mut editor = io::stdin().is_terminal().then(Editor::new).transpose()?;
        let mut status = 0;
        if editor.is_some() && io::stdout().is_terminal() {
            DISPLAY.set(Some(display::boxed));
            print(concat!("Carrier ", env!("CARGO_PKG_VERSION"), ". )help for help, Ctrl-D to leave.\n").as_bytes())?;
        }
        while let Some(entry) = editor.as_mut().map_or_else(piped::read, |editor| editor.read(&self.workspace))? {
            match self.enter(&entry) {
                Ok(()) => {}
                Err(Stop::Status(0)) => break,
                Err(stop @ Stop::Status(_)) => return Err(stop),
                Err(stop) => {
                    stop.report();
                    status = u8::from(editor.is_none());
                }
            }
        }
        Err(Stop::Status(status))
    }
}

pub fn repl(options: &Options) -> Result<()> {
    abi::prepare().map_err(Stop::Usage)?;
    descriptor::own_the_process();
    let converse = |floor| Ok(Session { workspace: Workspace::default(), options, floor, entries: 0 }.converse());
    let failed = |error: Error| Err(Stop::Error(format!("{}: {}\n", error.0.kind, error.0.facts)));
    Stack::new().and_then(|mut stack| stack.run(converse)).unwrap_or_else(failed)
}
