//! A small editor: it starts the server in a folder of files, and keeps what the server tells it.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::{MOOLC, Project};

pub struct Client {
    pub project: Project,
    pub server: Child,
    answers: BufReader<ChildStdout>,
    /// By URI.
    pub diagnostics: BTreeMap<String, Vec<Value>>,
    texts: BTreeMap<String, String>,
    /// The document and the position of the last `$0`.
    cursor: Value,
}

impl Client {
    pub fn spawn(files: &[(&str, &str)]) -> Client {
        let project = Project::new(files);
        let mut command = project.command(MOOLC);
        command.arg("lsp").env("XDG_CACHE_HOME", project.temp());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let (diagnostics, texts, cursor) = Default::default();
        Client { project, server, answers, diagnostics, texts, cursor }
    }

    pub fn start(files: &[(&str, &str)]) -> Client {
        let mut client = Client::spawn(files);
        client.request("initialize", json!({ "capabilities": {} }));
        client.notify("initialized", json!({}));
        client
    }

    /// A name with a `:` is a URI already.
    pub fn uri(&self, name: &str) -> String {
        let path = self
            .project
            .path(name)
            .display()
            .to_string()
            .replace(' ', "%20")
            .replace('ã', "%C3%A3");
        if name.contains(':') { name.to_owned() } else { format!("file://{path}") }
    }

    pub fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string(),
        );
        self.response()
    }

    pub fn response(&mut self) -> Value {
        loop {
            let message = self.receive();
            if message.get("method").is_none() {
                return message;
            }
        }
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        (0..2).for_each(|_| _ = self.answers.read_line(&mut header).unwrap());
        let length = header.trim().strip_prefix("Content-Length: ").expect("a message");
        let mut body = vec![0; length.parse().unwrap()];
        self.answers.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if let Some(found) = message["params"]["diagnostics"].as_array() {
            self.diagnostics
                .insert(message["params"]["uri"].as_str().unwrap().into(), found.clone());
        }
        message
    }

    /// Opens a document, or replaces its text.
    pub fn open(&mut self, name: &str, marked: &str) {
        let (uri, text) = (self.uri(name), marked.replace("$0", ""));
        let before = marked.split("$0").next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        self.cursor = json!({ "textDocument": { "uri": uri }, "position": position });
        let document = json!({ "uri": uri, "languageId": "mool", "version": 1, "text": text });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        let is_open = self.texts.insert(uri, text).is_some();
        self.notify(
            if is_open { "textDocument/didChange" } else { "textDocument/didOpen" },
            params,
        );
    }

    /// The response to a request at the cursor, with further parameters.
    pub fn try_ask(&mut self, feature: &str, more: Value) -> Value {
        let mut params = self.cursor.clone();
        params.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        self.request(&format!("textDocument/{feature}"), params)
    }

    #[track_caller]
    pub fn ask(&mut self, feature: &str) -> Value {
        let response = self.try_ask(feature, json!({}));
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// The codes that the server shows for a file, once it has caught up.
    pub fn codes(&mut self, name: &str) -> Vec<String> {
        self.request("unknown", json!({}));
        let found = self.diagnostics.get(&self.uri(name)).into_iter().flatten();
        found.map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned()).collect()
    }

    /// The text of a file, open or not, after `edits`.
    pub fn edited(&self, uri: &Value, edits: &Value) -> String {
        let uri = uri.as_str().unwrap();
        let saved = || std::fs::read_to_string(uri.strip_prefix("file://").unwrap()).unwrap();
        let mut text: Vec<u16> =
            self.texts.get(uri).cloned().unwrap_or_else(saved).encode_utf16().collect();
        for edit in edits.as_array().unwrap().iter().rev() {
            let offset = |position: &Value| {
                let lines = text
                    .split(|&unit| unit == 10)
                    .take(position["line"].as_u64().unwrap() as usize);
                lines.map(|line| line.len() + 1).sum::<usize>()
                    + position["character"].as_u64().unwrap() as usize
            };
            let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            text.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
        }
        String::from_utf16(&text).unwrap()
    }

    /// The line of a location, with `§` in place of its range.
    pub fn show(&self, location: &Value) -> String {
        let text =
            self.edited(&location["uri"], &json!([{ "range": location["range"], "newText": "§" }]));
        text.lines().find(|line| line.contains('§')).unwrap().trim().to_owned()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
