//! Names that are made from content.

use sha2::{Digest, Sha256};

/// The first `bytes` of its SHA-256.
pub fn short(content: impl AsRef<[u8]>, bytes: usize) -> String {
    hex(&Sha256::digest(content)[..bytes])
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
