//! What debuggers, profilers and run-time errors need to know about the machine code.

mod lines;
mod sections;
mod unwind;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::SourceLoc;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::{UnwindInfo, systemv};
use cranelift_object::object::write::SymbolId;
use mool_abi::program::Site;

pub use lines::add_line_tables;
pub use unwind::add_unwind_tables;

/// A function that is defined in the object file.
pub struct Described<'a> {
    pub symbol: SymbolId,
    /// As in `Class.method`.
    pub name: &'a str,
    /// Where it is declared, or [`Site::NONE`].
    pub site: Site,
    pub map: &'a CodeMap,
}

/// What is kept of a compiled function, besides its code.
pub struct CodeMap {
    bytes: u32,
    frame: Option<systemv::UnwindInfo>,
    /// Each offset at which the code of another site begins, in order.
    sites: Vec<(u32, Site)>,
    /// The offset of each return address, with the site of its call. Empty without `site_of`.
    pub calls: Vec<(u32, Site)>,
}

impl CodeMap {
    /// `site_of` is given only where source lines are wanted.
    pub fn new(
        code: &CompiledCode,
        isa: &dyn TargetIsa,
        site_of: Option<&dyn Fn(SourceLoc) -> Site>,
    ) -> CodeMap {
        let frame = match code.create_unwind_info(isa).expect("each register has a DWARF number") {
            Some(UnwindInfo::SystemV(frame)) => Some(frame),
            _ => None,
        };
        let mut map =
            CodeMap { bytes: code.buffer.total_size(), frame, sites: vec![], calls: vec![] };
        let Some(site_of) = site_of else { return map };

        let ranges = code.buffer.get_srclocs_sorted().iter();
        let ranges = ranges.filter(|range| !range.loc.is_default() && range.start < range.end);
        map.sites = ranges.map(|range| (range.start, site_of(range.loc))).collect();
        map.sites.retain(|&(_, site)| site != Site::NONE);
        map.sites.dedup_by_key(|&mut (_, site)| site);
        let located = |end: u32| Some((end, map.site_before(end)?));
        map.calls = code.buffer.call_sites().filter_map(|call| located(call.ret_addr)).collect();
        map
    }

    fn site_before(&self, offset: u32) -> Option<Site> {
        let after = self.sites.partition_point(|&(start, _)| start < offset);
        Some(self.sites[after.checked_sub(1)?].1)
    }
}
