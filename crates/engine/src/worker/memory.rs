//! How much memory a child holds: from `/proc` on Linux, and from `ps` on other systems.

use std::cell::Cell;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::sync::Once;
use std::time::{Duration, Instant};

/// Starting `ps` costs too much to do at every look.
const PS_EVERY: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Gauge {
    last_ps: Cell<Option<(Instant, u64)>>,
}

impl Gauge {
    /// Resident bytes. On a system that does not tell, zero, with one warning.
    pub fn read(&self, process: u32) -> u64 {
        if Path::new("/proc/self/status").exists() {
            return from_proc(process).unwrap_or(0);
        }
        if let Some((_, bytes)) = self.last_ps.get().filter(|(at, _)| at.elapsed() < PS_EVERY) {
            return bytes;
        }
        let bytes = from_ps(process).unwrap_or_else(|| {
            static WARNED: Once = Once::new();
            const WARNING: &str = "warning: there is neither /proc nor ps here, so checks have no limit on memory";
            if from_ps(std::process::id()).is_none() {
                WARNED.call_once(|| drop(writeln!(std::io::stderr(), "verifix: {WARNING}")));
            }
            0
        });
        self.last_ps.set(Some((Instant::now(), bytes)));
        bytes
    }
}

fn from_proc(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    kilobytes(status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.trim_end_matches("kB"))
}

fn from_ps(process: u32) -> Option<u64> {
    let ps = Command::new("ps").args(["-o", "rss=", "-p", &process.to_string()]).output().ok()?;
    kilobytes(&String::from_utf8_lossy(&ps.stdout))
}

fn kilobytes(text: &str) -> Option<u64> {
    Some(text.trim().parse::<u64>().ok()? << 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_sees_memory_that_is_held() {
        const HELD: usize = 64 << 20;
        let _held = std::hint::black_box(vec![1u8; HELD]);
        assert!(Gauge::default().read(std::process::id()) >= HELD as u64);
        if Command::new("ps").output().is_ok() {
            assert!(from_ps(std::process::id()).unwrap() >= HELD as u64);
        }
    }
}
