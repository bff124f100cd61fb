//! The data of the object file: static cells, and the tables of [`mool_abi::program`].

use cranelift_module::{DataDescription, DataId, FuncId, Module as _};
use cranelift_object::ObjectModule;
use mool_abi::cell::{self, Kind};
use moolc_ir::{self as ir, ShapeKind};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::object::Compiled;
use crate::translate::Unit;

/// The string literals, and the empty collection of each shape.
pub struct Cells {
    blob: Blob,
    strings: Vec<usize>,
    empties: FxHashMap<ir::Shape, usize>,
}

impl Cells {
    pub fn new(data: &ir::Data) -> Result<Cells, Error> {
        if data.shapes.len() as i64 > cell::SHAPE_MASK {
            return Err(Error(format!("the program has over {} types", cell::SHAPE_MASK)));
        }
        let mut blob = Blob::default();
        let strings = data.strings.values().map(|text| blob.string(text)).collect();
        let mut empties = FxHashMap::default();
        for (id, shape) in &data.shapes {
            let bytes = match shape.kind {
                ShapeKind::List(_) => size_of::<cell::List>(),
                ShapeKind::Map { .. } => size_of::<cell::Map>(),
                _ => continue,
            };
            let start = blob.word(cell::static_header(id.as_u32()) as u64);
            blob.bytes.resize(start + bytes, 0);
            empties.insert(id, start);
        }
        Ok(Cells { blob, strings, empties })
    }

    pub fn string(&self, id: ir::Str) -> usize {
        self.strings[id.as_u32() as usize]
    }

    pub fn empty(&self, shape: ir::Shape) -> usize {
        self.empties[&shape]
    }
}

pub fn define(unit: &Unit, functions: &[Compiled], object: &mut ObjectModule) -> Result<(), Error> {
    let data = &unit.module.data;
    let mut blob = Blob::default();
    // `Program` comes first, and is filled in once the places of its tables are known.
    blob.bytes.resize(size_of::<mool_abi::program::Program>(), 0);

    let shapes = blob.bytes.len();
    blob.bytes.extend(data.shapes.values().flat_map(|shape| describe(shape, data).to_bytes()));

    let paths: Vec<usize> = data.files.iter().map(|path| blob.string(path)).collect();
    let files = blob.bytes.len();
    paths.into_iter().for_each(|path| blob.pointer(Pointee::Offset(path)));

    let details = functions.iter().map(|function| {
        let (name, start) = (blob.string(function.name), blob.bytes.len());
        let calls = if unit.options.debug { &function.map.calls[..] } else { &[] };
        for &(offset, site) in calls {
            blob.word(offset.into());
            blob.word(site.0);
        }
        (name, start, calls.len())
    });
    let details: Vec<_> = details.collect();
    let function_table = blob.bytes.len();
    for (function, (name, calls, call_count)) in functions.iter().zip(details) {
        blob.pointer(Pointee::Function(function.id));
        blob.word(function.code.len() as u64);
        blob.pointer(Pointee::Offset(name));
        blob.word(function.site.0);
        blob.pointer(Pointee::Offset(calls));
        blob.word(call_count as u64);
    }

    let mut program = Blob::default();
    program.pointer(Pointee::Function(unit.symbols.function(unit.module.entry)));
    program.word(unit.options.debug.into());
    for table in [shapes, files, function_table] {
        program.pointer(Pointee::Offset(table));
    }
    program.word(functions.len() as u64);
    blob.bytes[..shapes].copy_from_slice(&program.bytes);
    blob.pointers.extend(program.pointers);

    blob.define(unit.symbols.program, object)?;
    unit.cells.blob.define(unit.symbols.cells, object)
}

fn describe(shape: &ir::ShapeData, data: &ir::Data) -> cell::Shape {
    let mut described = cell::Shape {
        kind: Kind::Record,
        atomic: shape.atomic,
        first_counted: 0,
        counted: shape.element().iter().filter(|part| part.is_counted()).count() as u32,
        bytes: shape.element_bytes().into(),
    };
    match &shape.kind {
        ShapeKind::String => described.kind = Kind::String,
        ShapeKind::List(_) => described.kind = Kind::List,
        ShapeKind::Map { key: ir::Type::STRING, .. } => described.kind = Kind::StringMap,
        ShapeKind::Map { .. } => described.kind = Kind::WordMap,
        ShapeKind::Interface(_) => {}
        ShapeKind::Record(record) => {
            let counted = record.fields.iter().map(|&id| &data[id]).filter(|it| it.ty.is_counted());
            described.first_counted = counted.clone().map(|it| it.offset).min().unwrap_or(0) as u16;
            described.counted = counted.count() as u32;
            described.bytes = record.bytes.into();
        }
    }
    described
}

/// Read-only bytes, always a whole number of words.
#[derive(Default)]
struct Blob {
    bytes: Vec<u8>,
    pointers: Vec<(usize, Pointee)>,
}

enum Pointee {
    Function(FuncId),
    /// Within the same blob.
    Offset(usize),
}

impl Blob {
    fn word(&mut self, word: u64) -> usize {
        self.bytes.extend(word.to_le_bytes());
        self.bytes.len() - 8
    }

    fn pointer(&mut self, pointee: Pointee) {
        let at = self.word(0);
        self.pointers.push((at, pointee));
    }

    fn string(&mut self, text: &str) -> usize {
        let start = self.word(cell::static_header(cell::STRING_SHAPE) as u64);
        self.word(text.len() as u64);
        self.bytes.extend(text.as_bytes());
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
        start
    }

    fn define(&self, id: DataId, object: &mut ObjectModule) -> Result<(), Error> {
        let mut description = DataDescription::new();
        description.define(self.bytes.as_slice().into());
        description.set_align(8);
        let itself = description.import_global_value(id.into());
        for (at, pointee) in &self.pointers {
            match *pointee {
                Pointee::Function(function) => {
                    let function = description.import_function(function.into());
                    description.write_function_addr(*at as u32, function);
                }
                Pointee::Offset(offset) => {
                    description.write_data_addr(*at as u32, itself, offset as i64)
                }
            }
        }
        object.define_data(id, &description).map_err(Error::new)
    }
}
