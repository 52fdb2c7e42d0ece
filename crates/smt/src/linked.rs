//! In place of `library` where Z3 is linked as any other library is, so that the system has loaded it already.

use std::path::Path;

pub fn require() -> anyhow::Result<()> {
    Ok(())
}

pub fn for_child() -> Option<(&'static str, &'static Path)> {
    None
}
