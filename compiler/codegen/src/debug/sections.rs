//! Carries the sections that gimli writes into the object file, with their relocations.

use cranelift_codegen::gimli::write::{
    Address, EndianVec, RelocateWriter, Relocation, RelocationTarget,
};
use cranelift_codegen::gimli::{LittleEndian, SectionId};
use cranelift_object::object::write::{self, Object};
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};

use super::Described;

#[derive(Clone)]
pub struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

/// The address of the function at this position in the list given to [`add_sections`].
pub fn start_of(function: usize) -> Address {
    Address::Symbol { symbol: function, addend: 0 }
}

pub fn add_sections(
    object: &mut Object,
    mut sections: Vec<(SectionId, Section)>,
    functions: &[Described],
) {
    sections.retain(|(_, section)| !section.bytes.slice().is_empty());
    let mut placed = Vec::new();
    for (id, section) in &mut sections {
        let (kind, alignment) = match id {
            SectionId::EhFrame => (SectionKind::ReadOnlyData, 8),
            _ => (SectionKind::Debug, 1),
        };
        let place = object.add_section(Vec::new(), id.name().into(), kind);
        object.set_section_data(place, section.bytes.take(), alignment);
        placed.push((*id, place));
    }
    let place_of = |wanted| placed.iter().find(|(id, _)| *id == wanted).expect("it was written").1;

    for (id, section) in sections {
        for Relocation { offset, size, target, addend, eh_pe } in section.relocations {
            let symbol = match target {
                RelocationTarget::Symbol(function) => functions[function].symbol,
                RelocationTarget::Section(id) => object.section_symbol(place_of(id)),
            };
            let kind = eh_pe.map_or(RelocationKind::Absolute, |_| RelocationKind::Relative);
            let flags = RelocationFlags::Generic {
                kind,
                encoding: RelocationEncoding::Generic,
                size: size * 8,
            };
            let relocation = write::Relocation { offset: offset as u64, symbol, addend, flags };
            object.add_relocation(place_of(id), relocation).expect("ELF has these relocations");
        }
    }
}

impl Default for Section {
    fn default() -> Section {
        Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}
