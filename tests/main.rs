//! The tests that use only the command and the public API. They are one program, since each further
//! one would be compiled and linked anew.

#[cfg(unix)]
mod browser;
mod cli;
mod common;
mod diff;
mod docs;
mod explain;
mod format1;
mod keys;
mod layout;
mod library;
mod notations;
mod replay;
mod report;
mod transform;
