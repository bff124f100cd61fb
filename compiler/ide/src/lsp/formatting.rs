//! The formatter, as one edit that leaves alone the lines before and after what changes.

use serde_json::{Value, json};

use super::snapshot::View;
use super::transport::Answer;

pub fn edits(view: &View, _: &Value) -> Answer {
    let old = view.file.text.trim_start_matches('\u{FEFF}');
    // Its syntax errors are on the screen already.
    let Ok(new) = crate::format(view.id, old) else { return Ok(Value::Null) };
    if old == new {
        return Ok(json!([]));
    }
    let head = same_length(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let (old, new) = (&old[head..], &new[head..]);
    let tail = same_length(old.split_inclusive('\n').rev(), new.split_inclusive('\n').rev());
    let end = view.file.text.len();
    let range = view.workspace.encoding.range(view.file, end - old.len()..end - tail);
    let has_crlf = view.workspace.documents.get(&view.file.path).is_some_and(|it| it.has_crlf);
    let text = new[..new.len() - tail].replace('\n', if has_crlf { "\r\n" } else { "\n" });
    Ok(json!([{ "range": range, "newText": text }]))
}

fn same_length<'a>(
    old: impl Iterator<Item = &'a str>,
    new: impl Iterator<Item = &'a str>,
) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
