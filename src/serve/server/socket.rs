//! The Unix socket: making it, taking it away, and what the kernel says of a client.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;

use anyhow::{Context, Result, bail};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::User;

/// Anyone who can enter the socket's folder may connect. SIGTERM or SIGINT removes it and ends the process.
pub fn listen(path: &Path) -> Result<UnixListener> {
    clear_stale(path)?;
    let mut signals = Signals::new([SIGTERM, SIGINT])?;
    let listener = UnixListener::bind(path).with_context(|| {
        format!(
            "cannot listen on {}; choose a short path in a folder that this account can write, which under systemd is \
             the unit's RuntimeDirectory",
            path.display()
        )
    })?;
    fs::set_permissions(path, Permissions::from_mode(0o666))
        .with_context(|| format!("cannot open {} to other users", path.display()))?;
    let path = path.to_owned();
    std::thread::spawn(move || {
        signals.forever().next();
        let _ = fs::remove_file(path);
        std::process::exit(0);
    });
    Ok(listener)
}

/// Removes the socket that a killed server left, and nothing else.
fn clear_stale(path: &Path) -> Result<()> {
    let Ok(found) = fs::symlink_metadata(path) else { return Ok(()) };
    if !found.file_type().is_socket() {
        bail!("{} exists and is not a socket; choose another path for --socket", path.display());
    }
    match UnixStream::connect(path) {
        Ok(_) => bail!("a server is already listening on {}; stop it, or choose another path", path.display()),
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path),
        Err(error) => Err(error),
    }
    .with_context(|| format!("cannot replace the old socket {}", path.display()))
}

#[cfg(target_os = "linux")]
pub fn peer(stream: &UnixStream) -> io::Result<User> {
    Ok(rustix::net::sockopt::socket_peercred(stream)?.uid.as_raw())
}

#[cfg(not(target_os = "linux"))]
#[allow(unsafe_code, reason = "rustix has no `getpeereid`")]
pub fn peer(stream: &UnixStream) -> io::Result<User> {
    use std::os::fd::AsRawFd;
    let (mut user, mut group) = (0, 0);
    // SAFETY: both pointers are to live integers.
    let status = unsafe { libc::getpeereid(stream.as_raw_fd(), &mut user, &mut group) };
    if status == 0 { Ok(user) } else { Err(io::Error::last_os_error()) }
}

/// A client that has only finished writing has not hung up.
pub fn has_hung_up(stream: &UnixStream) -> bool {
    poll(&mut [PollFd::new(stream, PollFlags::empty())], Some(&Timespec::default())).is_ok_and(|ready| ready > 0)
}
