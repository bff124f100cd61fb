//! The language server. After each edit it checks the whole program again, with the compiler's own
//! checker, and answers from that [`snapshot::Snapshot`].

mod completion;
mod cursor;
mod diagnostics;
mod formatting;
mod hints;
mod hover;
mod navigation;
mod outline;
mod position;
mod project;
mod rename;
mod signature;
mod snapshot;
mod transport;
mod workspace;

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use moolc_check::Input;
use serde_json::{Value, json};

use diagnostics::Publisher;
use position::Encoding;
use snapshot::View;
use transport::{Answer, Refusal};
use workspace::Workspace;

/// The files that are not open in the editor.
pub trait Disk {
    /// The source files of a folder, in order; none if it cannot be read.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;

    fn read(&self, path: &Path) -> Option<Input>;

    /// Saves a file of the standard library where an editor can show it.
    fn publish(&self, name: &str, text: &str) -> Option<PathBuf>;
}

/// Serves one client until it says `exit` or goes away, and tells whether `shutdown` came first.
/// The deepest programs need a stack of `limits::STACK_BYTES`.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    output: impl Write,
    disk: &dyn Disk,
) -> io::Result<bool> {
    let (sender, messages) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        while let Some(message) = transport::read(&mut input).transpose() {
            let is_last = message.is_err();
            if sender.send(message).is_err() || is_last {
                break;
            }
        }
    })?;
    let mut server = Server {
        output,
        workspace: Workspace::new(disk),
        publisher: Publisher::default(),
        phase: Phase::Starting,
        may_watch_files: false,
    };
    loop {
        // Edits that are already waiting come first, so that fast typing is checked only once.
        let mut message = messages.try_recv().ok();
        if message.is_none() {
            server.publish()?;
            message = messages.recv().ok();
        }
        let Some(body) = message.transpose()? else { break };
        match serde_json::from_slice::<Value>(&body) {
            Ok(message) if message["method"] == "exit" => break,
            Ok(message) => server.receive(&message)?,
            Err(error) => server.respond(&Value::Null, Err(Refusal::NotJson(error.to_string())))?,
        }
    }
    Ok(server.phase == Phase::ShutDown)
}

#[derive(PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server<'a, Output> {
    output: Output,
    workspace: Workspace<'a>,
    publisher: Publisher,
    phase: Phase,
    may_watch_files: bool,
}

impl<Output: Write> Server<'_, Output> {
    fn receive(&mut self, message: &Value) -> io::Result<()> {
        let params = &message["params"];
        let is_response = message.get("result").or(message.get("error")).is_some();
        match (message["method"].as_str(), message.get("id")) {
            (Some(method), Some(id)) => {
                self.publish()?;
                let answer = catch_unwind(AssertUnwindSafe(|| self.request(method, params)));
                self.respond(id, answer.unwrap_or(Err(Refusal::Bug)))
            }
            (Some(method), None) if self.phase == Phase::Serving => self.notice(method, params),
            (None, _) if !is_response => {
                self.respond(&message["id"], Err(Refusal::InvalidRequest("there is no `method`")))
            }
            _ => Ok(()),
        }
    }

    fn request(&mut self, method: &str, params: &Value) -> Answer {
        let feature: fn(&View, &Value) -> Answer = match (&self.phase, method) {
            (Phase::Starting, "initialize") => return Ok(self.initialize(params)),
            (Phase::Starting, _) => return Err(Refusal::NotInitialized),
            (Phase::ShutDown, _) => {
                return Err(Refusal::InvalidRequest("the server has shut down"));
            }
            (_, "initialize") => {
                return Err(Refusal::InvalidRequest("the server is already running"));
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                return Ok(Value::Null);
            }
            (_, "textDocument/completion") => completion::complete,
            (_, "textDocument/definition") => navigation::definition,
            (_, "textDocument/documentHighlight") => navigation::highlights,
            (_, "textDocument/documentSymbol") => outline::outline,
            (_, "textDocument/formatting") => formatting::edits,
            (_, "textDocument/hover") => hover::hover,
            (_, "textDocument/inlayHint") => hints::hints,
            (_, "textDocument/prepareRename") => rename::prepare,
            (_, "textDocument/references") => navigation::references,
            (_, "textDocument/rename") => rename::rename,
            (_, "textDocument/signatureHelp") => signature::help,
            _ => return Err(Refusal::UnknownMethod(method.to_owned())),
        };
        let uri = params["textDocument"]["uri"].as_str().ok_or(Refusal::InvalidParams("uri"))?;
        self.workspace.view(uri).map_or(Ok(Value::Null), |view| feature(&view, params))
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let client = &params["capabilities"];
        self.phase = Phase::Serving;
        self.workspace.encoding = Encoding::choose(&client["general"]["positionEncodings"]);
        self.may_watch_files =
            client["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        json!({
            "serverInfo": { "name": "moolc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.workspace.encoding.name(),
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "completionProvider": { "triggerCharacters": ["."] },
                "definitionProvider": true,
                "documentFormattingProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "inlayHintProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
                "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            },
        })
    }

    fn notice(&mut self, method: &str, params: &Value) -> io::Result<()> {
        let document = &params["textDocument"];
        match method {
            "initialized" if self.may_watch_files => {
                let watch = json!({
                    "id": "sources",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": { "watchers": [{ "globPattern": "**/*.mool" }] },
                });
                let params = json!({ "registrations": [watch] });
                let request =
                    json!({ "id": 0, "method": "client/registerCapability", "params": params });
                return transport::send(&mut self.output, request);
            }
            "textDocument/didOpen" => _ = self.workspace.open(document),
            "textDocument/didChange" => {
                _ = self.workspace.change(document, &params["contentChanges"])
            }
            "textDocument/didClose" => _ = self.workspace.close(document),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.forget_disk()
            }
            _ => {}
        }
        Ok(())
    }

    fn respond(&mut self, id: &Value, answer: Answer) -> io::Result<()> {
        transport::send(&mut self.output, transport::response(id, answer))
    }

    fn publish(&mut self) -> io::Result<()> {
        // After a panic, which the hook has logged, the next edit gets another try.
        let news = catch_unwind(AssertUnwindSafe(|| self.publisher.news(&mut self.workspace)));
        news.unwrap_or_default().into_iter().try_for_each(|params| {
            let mut message = json!({ "method": "textDocument/publishDiagnostics" });
            message["params"] = params;
            transport::send(&mut self.output, message)
        })
    }
}
