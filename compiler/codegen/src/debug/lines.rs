//! DWARF for `--debug` and `-g`: the functions, and the source line of each instruction.

use std::mem;

use cranelift_codegen::gimli::write::{
    AttributeValue, DwarfUnit, FileId, LineProgram, LineString, Range, RangeList, Sections,
};
use cranelift_codegen::gimli::{self, Encoding, Format, LineEncoding};
use cranelift_object::object::write::Object;
use mool_abi::program::Site;

use super::Described;
use super::sections::{Section, add_sections, start_of};

/// Version 4 is the newest that every valgrind and perf reads.
const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// The folder of the build stays out, so that the same source gives the same bytes anywhere.
const BUILD_FOLDER: &str = ".";

/// `paths` are the files that sites refer to.
pub fn add_line_tables(object: &mut Object, paths: &[String], functions: &[Described]) {
    let unit_name = paths.first().map_or("program", String::as_str);
    let mut dwarf = DwarfUnit::new(ENCODING);
    let (folder, name) = (text(BUILD_FOLDER), text(unit_name));
    let mut lines = LineProgram::new(ENCODING, LineEncoding::default(), folder, None, name, None);
    let files: Vec<FileId> = paths.iter().map(|path| add_file(&mut lines, path)).collect();

    let mut ranges = Vec::new();
    // A debugger steps over the functions that the compiler made up, since they have no lines.
    for (index, function) in functions.iter().enumerate().filter(|(_, it)| it.site != Site::NONE) {
        add_rows(&mut lines, index, function, &files);
        add_subprogram(&mut dwarf, index, function, &files);
        ranges
            .push(Range::StartLength { begin: start_of(index), length: function.map.bytes.into() });
    }
    dwarf.unit.line_program = lines;
    describe_unit(&mut dwarf, unit_name, RangeList(ranges));

    let mut sections = Sections::new(Section::default());
    dwarf.write(&mut sections).expect("the tables are consistent");
    let mut written = Vec::new();
    let Ok(()) = sections.for_each_mut(|id, section| {
        written.push((id, mem::take(section)));
        Ok::<(), std::convert::Infallible>(())
    });
    add_sections(object, written, functions);
}

fn add_file(lines: &mut LineProgram, path: &str) -> FileId {
    let (folder, name) = match path.rsplit_once('/') {
        Some((folder, name)) if !folder.is_empty() => (lines.add_directory(text(folder)), name),
        _ => (lines.default_directory(), path),
    };
    lines.add_file(text(name), folder, None)
}

fn add_rows(lines: &mut LineProgram, index: usize, function: &Described, files: &[FileId]) {
    let mut rows = vec![(0, function.site)];
    rows.extend(&function.map.sites);
    // The first row is the prologue's. The second stays even if it is on the same line, for a
    // breakpoint on the function goes there.
    let mut body = rows.split_off(1);
    body.dedup_by_key(|&mut (_, site)| (site.file(), site.line()));

    lines.begin_sequence(Some(start_of(index)));
    for (position, (offset, site)) in rows.into_iter().chain(body).enumerate() {
        let row = lines.row();
        row.address_offset = offset.into();
        (row.file, row.line) = (files[site.file()], site.line().into());
        row.prologue_end = position == 1;
        lines.generate_row();
    }
    lines.end_sequence(function.map.bytes.into());
}

fn add_subprogram(dwarf: &mut DwarfUnit, index: usize, function: &Described, files: &[FileId]) {
    let id = dwarf.unit.add(dwarf.unit.root(), gimli::DW_TAG_subprogram);
    let entry = dwarf.unit.get_mut(id);
    entry.set(gimli::DW_AT_name, AttributeValue::String(function.name.into()));
    entry.set(gimli::DW_AT_external, AttributeValue::FlagPresent);
    entry.set(gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(files[function.site.file()])));
    entry.set(gimli::DW_AT_decl_line, AttributeValue::Udata(function.site.line().into()));
    entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(start_of(index)));
    entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(function.map.bytes.into()));
}

fn describe_unit(dwarf: &mut DwarfUnit, name: &str, ranges: RangeList) {
    let ranges = dwarf.unit.ranges.add(ranges);
    let root = dwarf.unit.get_mut(dwarf.unit.root());
    let producer = concat!("moolc ", env!("CARGO_PKG_VERSION"));
    root.set(gimli::DW_AT_producer, AttributeValue::String(producer.into()));
    // Mool has no number of its own, and as C, `Class.method` is taken as one name.
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C));
    root.set(gimli::DW_AT_name, AttributeValue::String(name.into()));
    root.set(gimli::DW_AT_comp_dir, AttributeValue::String(BUILD_FOLDER.into()));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(gimli::write::Address::Constant(0)));
    root.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
}

fn text(text: &str) -> LineString {
    LineString::String(if text.is_empty() { "?" } else { text }.into())
}
