//! Tells the compiler's build script where this crate's sources are, so that it can build and
//! embed the runtime as a static library.
//!
//! It runs again after any change to the crate, so that a copied `target` does not go on naming the old folder.

fn main() {
    let folder = std::env::var("CARGO_MANIFEST_DIR").expect("cargo sets CARGO_MANIFEST_DIR");
    println!("cargo::metadata=folder={folder}");
}
