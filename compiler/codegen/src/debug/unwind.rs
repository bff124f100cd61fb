//! `.eh_frame`: how to find each function's caller. Every program has it.

use cranelift_codegen::gimli::write::{EhFrame, FrameTable};
use cranelift_codegen::gimli::{DW_EH_PE_pcrel, DW_EH_PE_sdata4, SectionId};
use cranelift_codegen::isa::TargetIsa;
use cranelift_object::object::write::Object;

use super::Described;
use super::sections::{Section, add_sections, start_of};

pub fn add_unwind_tables(object: &mut Object, isa: &dyn TargetIsa, functions: &[Described]) {
    let mut common = isa.create_systemv_cie().expect("both targets unwind as System V does");
    // Relative addresses need no patching when a position-independent program is loaded.
    common.fde_address_encoding = DW_EH_PE_pcrel | DW_EH_PE_sdata4;
    let mut table = FrameTable::default();
    let common = table.add_cie(common);
    for (index, function) in functions.iter().enumerate() {
        if let Some(frame) = &function.map.frame {
            table.add_fde(common, frame.to_fde(start_of(index)));
        }
    }
    let mut section = EhFrame(Section::default());
    table.write_eh_frame(&mut section).expect("Cranelift's frames can be encoded");
    add_sections(object, vec![(SectionId::EhFrame, section.0)], functions);
}
