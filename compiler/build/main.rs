//! Builds the runtime as an optimised static library, which `link` embeds in the compiler.
//!
//! The runtime is a plain library, since a crate that is also a `staticlib` silently skips
//! link-time optimisation. So this writes a small wrapper crate and builds that.

mod clusters;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const MANIFEST: &str = r#"
[package]
name = "carrier-embedded"
version = "0.0.0"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[profile.release]
strip = "debuginfo"

[workspace]

[dependencies]
libm = "0.2"
"#;

/// Executables do not link C's library of mathematics, so the wrapper has what the `parquet` crate calls of it.
const SOURCE: &str = r#"
pub use carrier_runtime;

#[unsafe(no_mangle)]
extern "C" fn log10(x: f64) -> f64 {
    libm::log10(x)
}

#[unsafe(no_mangle)]
extern "C" fn log(x: f64) -> f64 {
    libm::log(x)
}

#[unsafe(no_mangle)]
extern "C" fn pow(x: f64, y: f64) -> f64 {
    libm::pow(x, y)
}
"#;

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

/// Makes `to` of what a linker script keeps of an input.
fn link_partly(script: &str, flags: &[String], input: &Path, to: PathBuf) -> Option<PathBuf> {
    let path = to.with_extension("ld");
    fs::write(&path, format!("SECTIONS {{ {script} .eh_frame : {{ KEEP(*(.eh_frame)) }} }}")).ok()?;
    let mut linker = Command::new("cc");
    linker.args(["-r", "-nostdlib", "-T"]).arg(&path).args(flags).arg(input).arg("-o").arg(&to);
    linker.status().ok()?.success().then_some(to)
}

/// The same with its sections merged. None of it can be dropped, but it links sooner.
fn merge(object: &Path) -> Option<PathBuf> {
    let script = clusters::KINDS.map(|name| format!("{name} : {{ *({name} {name}.*) }}")).join(" ");
    link_partly(&script, &["-Wl,-x".into()], object, object.with_file_name("merged.o"))
}

/// The same with a tenth of the sections, of which a program drops as much.
fn cluster(object: &Path) -> Option<PathBuf> {
    let renamed = object.with_file_name("renamed.o");
    fs::write(&renamed, clusters::name_alike(&fs::read(object).ok()?, |name| name.starts_with("carrier_"))?).ok()?;
    link_partly("", &[], &renamed, object.with_file_name("clustered.o"))
}

/// Does once what every link would: drops what no program uses, and makes one object of the rest.
/// It keeps enough sections for a link to drop the functions that its program does not use.
/// Where the linker cannot, the archive serves as it is.
fn prelink(archive: &Path, folder: &Path) -> Option<PathBuf> {
    let symbols = String::from_utf8(Command::new("nm").arg(archive).output().ok()?.stdout).ok()?;
    let mut flags: Vec<String> = symbols
        .lines()
        .filter_map(|line| Some(format!("-Wl,-u,carrier_{}", line.split_once(" T carrier_")?.1)))
        .collect();
    flags.first()?;
    flags.push("-Wl,--gc-sections,-S".into());
    let object = link_partly("/DISCARD/ : { *(.llvmbc .llvmcmd) }", &flags, archive, folder.join("runtime.o"))?;
    cluster(&object).or(Some(object))
}

fn main() -> std::io::Result<()> {
    let (runtime, target) = (variable("DEP_CARRIER_RUNTIME_FOLDER"), variable("TARGET"));
    let wrapper = PathBuf::from(variable("OUT_DIR")).join("embedded");
    fs::create_dir_all(&wrapper)?;
    fs::write(wrapper.join("Cargo.toml"), format!("{MANIFEST}carrier-runtime = {{ path = {runtime:?} }}\n"))?;
    fs::write(wrapper.join("lib.rs"), SOURCE)?;
    let here = variable("CARGO_MANIFEST_DIR");
    if let Some(lock) =
        Path::new(&here).ancestors().take(2).map(|folder| folder.join("Cargo.lock")).find(|lock| lock.exists())
    {
        fs::write(wrapper.join("Cargo.lock"), fs::read(lock)?)?;
    }

    // Generated code assumes x86-64-v2, so the runtime may too. Naming that as the processor would
    // also tune for it, which splits every AVX2 load in two.
    let flags = if target.starts_with("x86_64") { "-Ctarget-feature=+sse4.2,+popcnt" } else { "" };
    // For work on the runtime: it builds in seconds, and executables are larger and a little slower.
    let is_quick = env::var_os("CARRIER_QUICK_RUNTIME").is_some();
    let status = Command::new(variable("CARGO"))
        .args(["build", "--release", "--target", &target, "--target-dir", "target"])
        .current_dir(&wrapper)
        .env("CARGO_ENCODED_RUSTFLAGS", flags)
        .env("CARGO_INCREMENTAL", if is_quick { "1" } else { "0" })
        .env("CARGO_PROFILE_RELEASE_LTO", if is_quick { "false" } else { "fat" })
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()?;
    assert!(status.success(), "the runtime did not build");

    let archive = wrapper.join("target").join(&target).join("release/libcarrier_embedded.a");
    let object = (target == variable("HOST")).then(|| prelink(&archive, &wrapper)).flatten();
    let (merged, library) = (object.as_deref().and_then(merge), object.unwrap_or(archive));
    println!("cargo::rustc-env=CARRIER_MERGED_RUNTIME={}", merged.as_ref().unwrap_or(&library).display());
    println!("cargo::rustc-env=CARRIER_RUNTIME={}", library.display());
    println!("cargo::rerun-if-env-changed=CARRIER_QUICK_RUNTIME");
    println!("cargo::rerun-if-changed={runtime}/src");
    println!("cargo::rerun-if-changed={runtime}/Cargo.toml");
    Ok(())
}
