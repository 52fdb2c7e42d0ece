//! The limits that `ulimit` puts on this process: it keeps within them where it can, and names them where it cannot.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;

use rustix::io::Errno;
use rustix::process::{Resource, getrlimit};

/// The allocator reserves 1 GB of addresses before `main` starts, unless this variable names another size.
const ARENA_VARIABLE: &str = "MIMALLOC_ARENA_RESERVE";
const SMALL_ARENA: &str = "32MiB";

/// A process has up to three deep stacks at once, and most of its addresses must be left for the heap.
const STACKS_IN_THE_LIMIT: u64 = 16;

/// In bytes, with the option that sets it.
fn memory() -> Option<(u64, &'static str)> {
    let limits = [(Resource::As, "-v"), (Resource::Data, "-d")];
    limits.into_iter().filter_map(|(resource, option)| Some((getrlimit(resource).current?, option))).min()
}

/// For the start of the process. Under a limit on memory, it starts the program again with a thriftier allocator.
pub fn adapt() {
    // With the signal caught, a write past the limit on a file's size fails, and ends nothing.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    if memory().is_some()
        && std::env::var_os(ARENA_VARIABLE).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        // The call returns only if it fails, and then this process may still have room enough.
        let _ = Command::new(program).args(std::env::args_os().skip(1)).env(ARENA_VARIABLE, SMALL_ARENA).exec();
    }
}

/// The size for a thread's stack: `wanted`, or less under a limit on memory, which counts even the pages not touched.
pub fn stack_bytes(wanted: usize) -> usize {
    memory().map_or(wanted, |(limit, _)| wanted.min((limit / STACKS_IN_THE_LIMIT) as usize))
}

/// Such as "the limit of 300 MB that `ulimit -v` sets on memory".
pub fn on_memory() -> Option<String> {
    memory().map(|(limit, option)| format!("the limit of {} MB that `ulimit {option}` sets on memory", limit >> 20))
}

/// An error's message, with the limit that may be its cause.
pub fn explained(message: String) -> String {
    let tells = |code: Errno| message.contains(&io::Error::from(code).to_string());
    // The last is how the loader words it.
    let lacks_memory = tells(Errno::NOMEM) || tells(Errno::AGAIN) || message.contains("failed to map");
    let limit = match getrlimit(Resource::Fsize).current {
        Some(bytes) if tells(Errno::FBIG) => {
            Some(format!("the limit of {} KB that `ulimit -f` sets on a file's size", bytes >> 10))
        }
        _ => on_memory().filter(|_| lacks_memory),
    };
    match limit {
        Some(limit) if !message.contains(&limit) => format!("{message}\nThe cause is {limit}. Raise it."),
        _ => message,
    }
}
