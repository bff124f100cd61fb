//! JSON-RPC messages, framed by `Content-Length`.

use std::io::{self, BufRead, Read, Write};

use serde_json::{Value, json};

/// Why a request has no result.
#[derive(Debug)]
pub enum Refusal {
    NotJson(String),
    InvalidRequest(&'static str),
    UnknownMethod(String),
    InvalidParams(&'static str),
    Bug,
    NotInitialized,
    /// In words for the user.
    Failed(String),
}

pub type Answer = Result<Value, Refusal>;

/// The next message's body; none at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    const LONGEST_HEADER: u64 = 4096;
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.by_ref().take(LONGEST_HEADER).read_line(&mut header)? == 0 {
            return Ok(None);
        }
        match (header.trim().split_once(':'), length) {
            (Some((name, value)), _) if name.eq_ignore_ascii_case("content-length") => {
                length = Some(value.trim().parse::<u64>().map_err(|_| no_length())?);
            }
            (Some(_), _) => {}
            (None, Some(length)) => {
                let mut body = Vec::new();
                input.take(length).read_to_end(&mut body)?;
                return Ok((body.len() as u64 == length).then_some(body));
            }
            (None, None) => return Err(no_length()),
        }
    }
}

fn no_length() -> io::Error {
    io::Error::other("a message has no valid Content-Length header")
}

pub fn send(output: &mut impl Write, mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

pub fn response(id: &Value, answer: Answer) -> Value {
    let mut response = json!({ "id": id });
    let (code, message) = match answer {
        Ok(result) => {
            response["result"] = result;
            return response;
        }
        Err(Refusal::NotJson(why)) => (-32700, why),
        Err(Refusal::InvalidRequest(why)) => (-32600, why.into()),
        Err(Refusal::UnknownMethod(name)) => (-32601, format!("unknown method `{name}`")),
        Err(Refusal::InvalidParams(name)) => (-32602, format!("`{name}` is missing or invalid")),
        Err(Refusal::Bug) => (-32603, "this is a bug in moolc; the server's log says where".into()),
        Err(Refusal::NotInitialized) => (-32002, "`initialize` comes first".into()),
        Err(Refusal::Failed(why)) => (-32803, why),
    };
    response["error"] = json!({ "code": code, "message": message });
    response
}
