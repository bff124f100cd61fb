//! The annotated programs parse, unless they expect not to.

use std::fs;
use std::path::Path;

use moolc_syntax::{FileId, parse};

fn check_folder(folder: &Path) -> usize {
    let mut count = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            count += check_folder(&path);
        } else if path.extension().is_some_and(|extension| extension == "mool") {
            let text = fs::read_to_string(&path).unwrap();
            let (_, errors) = parse(FileId(0), &text);
            assert!(errors.is_empty() || text.contains("error: syntax"), "{path:?}: {errors:?}");
            count += 1;
        }
    }
    count
}

#[test]
fn every_case_parses() {
    assert!(check_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases")) > 90);
}
