//! `carrier lsp`, through the protocol.

mod editor;
mod features;
mod files;
mod records;
mod robustness;
