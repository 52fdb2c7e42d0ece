//! The server: what its connections share, and the loop that accepts them.

mod answers;
mod cache;
mod catalog;
mod check;
mod connection;
mod gate;
mod learner;
mod ledger;
mod pool;
mod progress;
mod queue;
mod socket;
mod state;

use std::fmt::Display;
use std::io::Write;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::protocol::{Reply, Wire};
use answers::Answers;
use catalog::Catalog;
use connection::Connection;
use gate::Gate;
use learner::Learner;
use ledger::Ledger;
use pool::Pool;

/// A Unix user id, as the kernel vouches for it.
type User = u32;

/// A client that does not read its replies for this long is dropped.
const WRITE_PATIENCE: Duration = Duration::from_secs(2);

struct Server {
    catalog: Catalog,
    gate: Mutex<Gate>,
    pool: Pool,
    answers: Mutex<Answers>,
    ledger: Ledger,
    learner: Learner,
}

/// Holds a user's place at the gate for as long as their connection lasts.
struct Admitted {
    server: Arc<Server>,
    user: User,
}

/// Runs until a signal ends the process.
pub fn serve(folder: &Path, socket: &Path, workers: usize) -> Result<()> {
    let catalog = Catalog::open(folder)?;
    let assignments = catalog.survey();
    let (served, ledger) = (assignments.len(), Ledger::for_course(catalog.folder(), &assignments)?);
    let listener = socket::listen(socket)?;
    let server = Arc::new(Server {
        catalog: catalog.learning_into(ledger.folder()),
        ledger,
        learner: Learner::default(),
        gate: Mutex::default(),
        pool: Pool::new(workers),
        answers: Mutex::default(),
    });
    let shared: Arc<Server> = server.clone();
    std::thread::Builder::new().spawn(move || learner::run(&shared))?;
    log(format_args!(
        "serving {} on {} (assignments: {served}, workers: {workers})",
        folder.display(),
        socket.display()
    ));
    for stream in listener.incoming() {
        if let Err(error) = stream.and_then(|stream| admit(&server, stream)) {
            log(format_args!("cannot take a connection: {error}"));
            // The cause, such as too many open files, needs time to pass.
            std::thread::sleep(Duration::from_millis(100));
        }
    }
    Ok(())
}

/// A refusal costs no thread, so that a flood stays cheap.
fn admit(server: &Arc<Server>, stream: UnixStream) -> std::io::Result<()> {
    let user = socket::peer(&stream)?;
    stream.set_write_timeout(Some(WRITE_PATIENCE))?;
    let mut wire = Wire::new(stream);
    let entry = lock(&server.gate).enter(user, Instant::now());
    if let Err(refusal) = entry {
        let _ = wire.send(&Reply::Refused(refusal));
        return Ok(());
    }
    let admitted = Admitted { server: server.clone(), user };
    std::thread::Builder::new().spawn(move || Connection::serve(&admitted.server, admitted.user, wire)).map(drop)
}

impl Drop for Admitted {
    fn drop(&mut self) {
        lock(&self.server.gate).leave(self.user);
    }
}

/// One connection's panic must not shut the others out.
fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For the operator, never for students. A closed log does not stop the server.
fn log(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "verifix: {message}");
}
