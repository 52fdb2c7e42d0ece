//! `verifix lsp`: the tutor as a language server. Each program that the editor opens has a `Session`, as on the screen.
//!
//! The editor's messages and the sessions' updates arrive in one queue, which one short loop handles.

mod actions;
mod diagnostics;
mod places;
mod program;
mod server;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use engine::Request;
use lsp_server::{Connection, Message};
use serde::Deserialize;
use serde_json::{Value, json};

use server::{Happening, Server};

#[derive(clap::Args)]
pub struct Args {
    /// The assignment of every file; not needed for a file that `verifix start` wrote or `verifix watch` has opened
    #[arg(long, value_name = "DIR|NAME")]
    assignment: Option<String>,
    /// The socket of a course's server
    #[arg(long, env = "VERIFIX_SERVER", value_name = "PATH")]
    server: Option<PathBuf>,
    /// Stop each check after this long, with the best answer so far
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = Request::parse_time_limit)]
    time_limit: Duration,
    /// Changes nothing; many editors pass it
    #[arg(long)]
    stdio: bool,
}

/// The editor's `initializationOptions`, which go before the command line's.
#[derive(Default, Deserialize)]
struct Options {
    assignment: Option<String>,
    server: Option<String>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (connection, _threads) = Connection::stdio();
    let (id, asked) =
        connection.initialize_start().context("no editor began; this command is for an editor to start")?;
    let capabilities: Value = json!({
        "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": {}},
        "codeActionProvider": true,
        "executeCommandProvider": {"commands": [actions::NEXT_HINT]},
    });
    let about: Value = json!({"name": "verifix", "version": env!("CARGO_PKG_VERSION")});
    connection.initialize_finish(id, json!({"capabilities": capabilities, "serverInfo": about}))?;
    // Lua writes an empty table as a list.
    let options: Options = match &asked["initializationOptions"] {
        given @ Value::Object(_) => Options::deserialize(given).context("`assignment` and `server` must be text")?,
        _ => Options::default(),
    };
    let is_set = |text: &String| !text.is_empty();
    let args = Args {
        assignment: options.assignment.filter(is_set).or(args.assignment),
        server: options.server.filter(is_set).map(PathBuf::from).or(args.server),
        ..args
    };
    let (post, inbox) = mpsc::channel::<Happening>();
    let (from_editor, Connection { sender, receiver }) = (post.clone(), connection);
    std::thread::spawn(move || {
        let all = receiver.into_iter().map(Happening::Message).chain([Happening::EditorGone]);
        all.for_each(|happening| from_editor.send(happening).unwrap_or_default());
    });
    let mut server =
        Server::new(args, post, Box::new(move |message: Message| sender.send(message).unwrap_or_default()));
    Ok(inbox.into_iter().find_map(|happening| server.handle(happening)).unwrap_or(ExitCode::FAILURE))
}
