//! The SSA IR of moolc: lowering, verification and optimisation.
