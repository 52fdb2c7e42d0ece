//! The protocol: which files are open, which program each belongs to, and what each message does.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::Sender;

use anyhow::{Context, Result};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    CodeActionParams, Diagnostic, DidChangeTextDocumentParams, DidOpenTextDocumentParams, ExecuteCommandParams,
    MessageType, PublishDiagnosticsParams, ShowMessageParams, TextDocumentIdentifier, Url,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::program::{Buffers, Program, Work};
use super::{Args, actions, diagnostics};
use crate::lessons;
use crate::selection::Selection;
use crate::tutor::passage::Tone;
use crate::tutor::progress::Store;

pub enum Happening {
    Message(Message),
    /// For the program with this number.
    Work(u64, Work),
    EditorGone,
}

pub struct Server {
    args: Args,
    post: Sender<Happening>,
    send: Box<dyn Fn(Message)>,
    buffers: Buffers,
    /// By the file or the folder that each is.
    programs: HashMap<PathBuf, Program>,
    opened: u64,
    published: HashMap<Url, Vec<Diagnostic>>,
    is_shut_down: bool,
}

impl Server {
    pub fn new(args: Args, post: Sender<Happening>, send: Box<dyn Fn(Message)>) -> Self {
        let (buffers, programs, published) = Default::default();
        Self { args, post, send, buffers, programs, opened: 0, published, is_shut_down: false }
    }

    /// Gives an exit code when it is time to end.
    pub fn handle(&mut self, happening: Happening) -> Option<ExitCode> {
        match happening {
            Happening::EditorGone => {
                return Some(if self.is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE });
            }
            Happening::Message(Message::Request(Request { id, method, params })) => {
                let response: Response = match self.answer(&method, params) {
                    Ok(Some(result)) => Response::new_ok(id, result),
                    Ok(None) => {
                        Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("verifix has no {method}"))
                    }
                    Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, format!("{error:#}")),
                };
                (self.send)(response.into());
            }
            Happening::Message(Message::Notification(Notification { method, params })) => {
                if let Err(error) = self.take_note(&method, params) {
                    self.show(MessageType::ERROR, format!("{error:#}"));
                }
            }
            Happening::Message(Message::Response(_)) => {}
            Happening::Work(number, work) => {
                if let Some(program) = self.programs.values_mut().find(|program| program.number == number) {
                    program.take_in(work);
                    program.follow_typing(&self.buffers);
                }
            }
        }
        self.publish();
        None
    }

    /// `None` for a method that it does not have.
    fn answer(&mut self, method: &str, params: Value) -> Result<Option<Value>> {
        Ok(Some(match method {
            "shutdown" => {
                self.is_shut_down = true;
                self.programs.clear();
                Value::Null
            }
            "textDocument/codeAction" => {
                let CodeActionParams { text_document, range, .. } = CodeActionParams::deserialize(params)?;
                let file: Option<PathBuf> = text_document.uri.to_file_path().ok();
                let program = file.and_then(|file| self.key_of(&file)).and_then(|key| self.programs.get_mut(&key));
                json!(
                    program
                        .map(|it| actions::offered(it, &self.buffers, &text_document.uri, range))
                        .unwrap_or_default()
                )
            }
            "workspace/executeCommand" => {
                let ExecuteCommandParams { command, arguments, .. } = ExecuteCommandParams::deserialize(params)?;
                anyhow::ensure!(command == actions::NEXT_HINT, "verifix has no command {command}");
                let argument = |at: usize| arguments.get(at).and_then(Value::as_str);
                let file: Option<PathBuf> = argument(0).and_then(|uri| Url::parse(uri).ok()?.to_file_path().ok());
                let key: Option<PathBuf> = file.and_then(|file| self.key_of(&file));
                let program =
                    key.and_then(|key| self.programs.get_mut(&key)).context("this file is not being checked")?;
                program.ask_for_hint(argument(1));
                Value::Null
            }
            _ => return Ok(None),
        }))
    }

    fn take_note(&mut self, method: &str, params: Value) -> Result<()> {
        let Ok(TextDocumentIdentifier { uri }) = TextDocumentIdentifier::deserialize(&params["textDocument"]) else {
            return Ok(());
        };
        // A buffer that is no file has no saves to check.
        let Ok(file) = uri.to_file_path() else { return Ok(()) };
        match method {
            "textDocument/didOpen" => {
                self.buffers
                    .insert(file.clone(), (uri, DidOpenTextDocumentParams::deserialize(params)?.text_document.text));
                self.open(&file)?;
            }
            "textDocument/didChange" => {
                let text: Option<String> =
                    DidChangeTextDocumentParams::deserialize(params)?.content_changes.pop().map(|it| it.text);
                self.buffers.extend(text.map(|text| (file.clone(), (uri, text))));
            }
            // The student may have named its assignment since.
            "textDocument/didSave" => self.open(&file)?,
            "textDocument/didClose" => {
                self.buffers.remove(&file);
                let needed: Vec<PathBuf> = self.buffers.keys().filter_map(|open| self.key_of(open)).collect();
                self.programs.retain(|key, _| needed.contains(key));
            }
            _ => {}
        }
        self.programs.values_mut().for_each(|program| program.follow_typing(&self.buffers));
        Ok(())
    }

    fn key_of(&self, file: &Path) -> Option<PathBuf> {
        file.ancestors().take(2).find(|key| self.programs.contains_key(*key)).map(Path::to_owned)
    }

    /// A file is a program by itself, unless `verifix watch` has been given its folder.
    fn open(&mut self, file: &Path) -> Result<()> {
        let known = self.key_of(file).and_then(|key| self.programs.get_mut(&key));
        if let Some(program) = known.filter(|program| !program.session.is_solo()) {
            program.session.look_at_file();
            return Ok(());
        }
        let store = Store::of_user();
        let folder =
            file.parent().filter(|it| store.assignment_of(file).is_none() && store.assignment_of(it).is_some());
        let Some(key) = folder.or(Some(file).filter(|file| file.extension().is_some_and(|end| end == "c"))) else {
            return Ok(());
        };
        let Args { assignment, server, time_limit, .. } = &self.args;
        let mut lesson =
            lessons::of_files(Selection::new(vec![key.into()]), assignment.clone(), server.as_deref(), false)?;
        lesson.time_limit = *time_limit;
        if lesson.assignment.is_empty() && self.programs.contains_key(key) {
            return Ok(());
        }
        self.opened += 1;
        let (number, post) = (self.opened, self.post.clone());
        let deliver = move |work: Work| post.send(Happening::Work(number, work)).unwrap_or_default();
        self.programs.remove(file);
        self.programs.insert(key.into(), Program::new(number, lesson, deliver));
        Ok(())
    }

    /// Sends whatever has changed.
    fn publish(&mut self) {
        let notices: Vec<_> = self.programs.values_mut().flat_map(Program::take_notices).collect();
        for notice in notices {
            self.show(if notice.tone == Tone::Bad { MessageType::WARNING } else { MessageType::INFO }, notice.text);
        }
        let mut now: HashMap<Url, Vec<Diagnostic>> = HashMap::new();
        for (uri, diagnostic) in self.programs.values().flat_map(|program| diagnostics::of(program, &self.buffers)) {
            now.entry(uri).or_default().push(diagnostic);
        }
        let gone = self.published.keys().filter(|uri| !now.contains_key(uri));
        for uri in now.keys().chain(gone).filter(|uri| now.get(uri) != self.published.get(uri)) {
            let params = PublishDiagnosticsParams::new(uri.clone(), now.get(uri).cloned().unwrap_or_default(), None);
            (self.send)(Notification::new("textDocument/publishDiagnostics".into(), params).into());
        }
        self.published = now;
    }

    fn show(&self, typ: MessageType, text: String) {
        // VS Code makes a link of `[words](command:...)` in a message, and a message may quote the student's code.
        let message: String = format!("verifix: {}", task::report::printable(&text).replace("](", "] ("));
        (self.send)(Notification::new("window/showMessage".into(), ShowMessageParams { typ, message }).into());
    }
}
