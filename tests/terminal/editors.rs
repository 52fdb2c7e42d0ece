//! The language server, with a scripted editor and with a real Neovim.

use std::fs;
use std::io::BufReader;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use lsp_types::Url;
use serde_json::{Value, json};

use crate::pty::{DEMO, Home, VERIFIX};
use crate::{DOUBLE, TRIPLE, home_with, watch};

struct Editor {
    server: Child,
    inbox: Receiver<Message>,
    asked: i32,
}

fn in_home(home: &Home, program: &str) -> Command {
    let mut command = Command::new(program);
    let programs = std::path::Path::new(VERIFIX).parent().unwrap().display();
    command.env_clear().env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap()));
    command.env("HOME", home.path("")).current_dir(home.path(""));
    command
}

fn uri(home: &Home, name: &str) -> Url {
    Url::from_file_path(home.path(name)).unwrap()
}

impl Editor {
    fn start(home: &Home, options: Value) -> Self {
        let mut command = in_home(home, VERIFIX);
        command.args(["lsp", "--time-limit", "90"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (mut output, (post, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                post.send(message).ok();
            }
        });
        let mut editor = Self { server, inbox, asked: 0 };
        editor.ask("initialize", json!({"capabilities": {}, "initializationOptions": options}));
        editor.tell("initialized", json!({}));
        editor
    }

    fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn send(&mut self, method: &str, params: Value) {
        self.asked += 1;
        let request = Request::new(self.asked.into(), method.into(), params);
        Message::from(request).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params);
        let id = self.asked;
        self.wait("an answer", |message| message["id"] == id)
    }

    #[track_caller]
    fn wait(&mut self, what: &str, is_it: impl Fn(&Value) -> bool) -> Value {
        let mut heard = Vec::new();
        while let Ok(message) = self.inbox.recv_timeout(Duration::from_secs(90)) {
            heard.push(json!(message));
            if is_it(&heard[heard.len() - 1]) {
                return heard.pop().unwrap();
            }
        }
        panic!("still waiting for {what}, after {heard:#?}")
    }

    /// Of a check that has ended, with its file's `uri`.
    #[track_caller]
    fn diagnostic(&mut self, words: &str) -> Value {
        let is_it = |text: &str| text.contains(words) && !text.contains("still running");
        let find = |message: &Value| {
            let all = message["params"]["diagnostics"].as_array()?;
            all.iter().find(|it| is_it(it["message"].as_str().unwrap())).cloned()
        };
        let message = self.wait(words, |message| find(message).is_some());
        let mut found = find(&message).unwrap();
        found["uri"] = message["params"]["uri"].clone();
        found
    }

    fn open(&mut self, home: &Home, name: &str) {
        let text = fs::read_to_string(home.path(name)).unwrap();
        let document = json!({"uri": uri(home, name), "languageId": "c", "version": 1, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": document}));
    }

    fn change(&mut self, file: &Url, text: &str) {
        let params = json!({"textDocument": {"uri": file, "version": 2}, "contentChanges": [{"text": text}]});
        self.tell("textDocument/didChange", params);
    }

    fn actions(&mut self, at: &Value) -> Vec<Value> {
        let params = json!({"textDocument": {"uri": at["uri"]}, "range": at["range"], "context": {"diagnostics": []}});
        self.ask("textDocument/codeAction", params)["result"].as_array().unwrap().clone()
    }

    /// The diagnostic once it has reached this step.
    fn hint(&mut self, at: &Value, step: u8) -> Value {
        let command = self.actions(at)[0]["command"].clone();
        self.send("workspace/executeCommand", command);
        self.diagnostic(&format!("hint {step} of"))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

#[test]
fn a_mistake_comes_to_its_line_at_step_two_and_its_fix_counts_in_utf_16() {
    let text = TRIPLE.replace("printf", "/* 😀 */ printf").replace('\n', "\r\n");
    let home = home_with(&text);
    let mut editor = Editor::start(&home, json!({"assignment": "double"}));
    editor.open(&home, "main.c");
    let mut at = editor.diagnostic("hint 1 of 5");
    assert!(at["message"].as_str().unwrap().starts_with("Failing input:") && at["range"]["start"]["line"] == 0, "{at}");
    for step in 2..=5 {
        assert!(editor.actions(&at).iter().all(|action| action["edit"].is_null()));
        at = editor.hint(&at, step);
        assert_eq!(at["range"]["start"]["line"], 4);
    }
    let file = uri(&home, "main.c");
    let edit = editor.actions(&at)[0]["edit"]["changes"][file.as_str()][0].clone();
    let column = "    /* 😀 */ printf(\"%d\\n\", ".encode_utf16().count();
    assert_eq!((&edit["range"]["start"], &edit["newText"]), (&json!({"line": 4, "character": column}), &json!("2")));

    editor.change(&file, &format!("\r\n{}", text.replace("return 0", "return zero")));
    assert_eq!(editor.diagnostic("hint 5 of 5")["range"]["start"]["line"], 5);
    assert_eq!(editor.diagnostic("`zero` is not declared")["range"]["start"], json!({"line": 6, "character": 11}));
    assert_eq!(editor.actions(&at), Vec::<Value>::new());
    assert_eq!(fs::read_to_string(home.path("main.c")).unwrap(), text);

    editor.ask("shutdown", Value::Null);
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn a_file_that_the_editor_decodes_otherwise_still_counts_as_saved() {
    let text = TRIPLE.replace("3 *", "2 *");
    let home = home_with("");
    home.write("main.c", [b"/* caf\xe9 cr\xe8me */\n", text.as_bytes()].concat());
    let mut editor = Editor::start(&home, json!({"assignment": "double"}));
    let text = format!("/* caf\u{fffd} cr\u{fffd}me */\n{}", text.trim_end());
    let document = json!({"uri": uri(&home, "main.c"), "languageId": "c", "version": 1, "text": text});
    editor.tell("textDocument/didOpen", json!({"textDocument": document}));
    editor.diagnostic("proved to give the right answer");
}

#[test]
fn hints_are_shared_with_the_tutor_while_both_are_open() {
    let home = home_with(TRIPLE);
    let mut tutor = watch(&home, &[], &[]);
    tutor.wait_for("hint 1/5").wait_for_final_answer();
    let mut editor = Editor::start(&home, json!([]));
    editor.open(&home, "main.c");
    let at = editor.diagnostic("hint 1 of 5");
    editor.hint(&at, 2);
    tutor.wait_for("hint 2/5").press("h");
    editor.diagnostic("hint 3 of 5");
}

#[test]
fn a_servers_policy_holds() {
    let home = Home::with("main.c", TRIPLE);
    home.write("course/double/reference.c", DOUBLE);
    home.write("course/double/assignment.toml", "[hints]\nfurthest_step = 2\n");
    let mut server = home.verifix(&["serve", "course", "--socket", "socket"], &[]);
    server.wait_for("serving");
    let mut editor = Editor::start(&home, json!({"assignment": "double", "server": "socket"}));
    editor.open(&home, "main.c");
    let at = editor.diagnostic("hint 1 of 2");
    let at = editor.hint(&at, 2);
    assert_eq!(editor.actions(&at), Vec::<Value>::new());
    editor.send("workspace/executeCommand", json!({"command": "verifix.nextHint", "arguments": [at["uri"]]}));
    editor.wait("a refusal", |message| message["params"]["message"].as_str().is_some_and(|it| it.contains("step 2")));
}

#[test]
fn a_folder_that_the_tutor_has_opened_is_one_program() {
    let home = home_with("");
    home.write("work/main.c", TRIPLE.replace("int main", "int twice(int n);\nint main").replace("3 * n", "twice(n)"));
    home.write("work/twice.c", "/* Of any n. */\nint twice(int n) { return 3 * n; }\n");
    home.verifix(&["watch", "work", "--assignment", "double"], &[]).wait_for("hint 1/5").press("q").wait_for_exit();
    let mut editor = Editor::start(&home, Value::Null);
    editor.open(&home, "work/main.c");
    let at = editor.diagnostic("hint 1 of 5");
    let at = editor.hint(&at, 2);
    assert_eq!((&at["uri"], &at["range"]["start"]["line"]), (&json!(uri(&home, "work/twice.c")), &json!(1)));
}

#[test]
fn what_it_cannot_do_is_said_and_it_goes_on() {
    let home = Home::with("mine.c", "int main(void) { return x; }\n");
    let mut editor = Editor::start(&home, json!({"assignment": "no-such"}));
    editor.open(&home, "mine.c");
    editor.wait("an error", |message| message["params"]["message"].as_str().is_some_and(|it| it.contains("no-such")));
    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.ask("textDocument/codeAction", json!(7))["error"]["code"], -32602);

    let mut editor = Editor::start(&home, Value::Null);
    editor.open(&home, "mine.c");
    editor.diagnostic("`x` is not declared");
}

/// `.ci/run` installs Neovim.
#[test]
fn neovim_with_the_manuals_lines_shows_hints_and_applies_their_fixes() {
    let home = Home::with("prime.c", DEMO);
    let manual = include_str!("../../docs/editors.md");
    home.write("init.lua", manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap());
    home.write("student.vim", include_str!("student.vim"));
    let neovim =
        in_home(&home, "nvim").args(["--headless", "-n", "-u", "init.lua", "prime.c", "-S", "student.vim"]).output();
    let Ok(output) = neovim else { return eprintln!("skipped: there is no Neovim") };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(fs::read_to_string(home.path("prime.c")).unwrap().contains("d++"));
}
