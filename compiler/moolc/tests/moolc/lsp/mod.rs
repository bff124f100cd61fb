//! The language server, over its standard streams. `$0` in a text marks the cursor.

mod client;
mod completion;
mod editors;
mod navigation;
mod session;
mod states;

const FILE: &str = "\
/// A file of lines.
class File {
  usage lin File; Shut where
    Shut = lin{open; Open};
    Open = lin{hasLine; <Line + Drained> + close; end};
    Line = lin{line; Open + close; end};
    Drained = lin{close; end};
  unit File(string path, int size) {}
  /// Opens it.
  unit open() { prepare(); }
  boolean hasLine() { false }
  string line() { \"\" }
  unit close() {}
  unit prepare() {}
  static int limit() { 8 }
}
";

fn in_main(body: &str) -> String {
    format!(
        "class Main {{\n  unit main() {{\n    File f = new File(\"é😀\", 1); {body}\n  }}\n}}\n"
    )
}

/// A client with `File` on the disk, and main.mool open with `body` after the declaration of `f`.
fn editing(body: &str) -> client::Client {
    let mut client = client::Client::start(&[("file.mool", FILE)]);
    client.open("main.mool", &in_main(body));
    client
}
