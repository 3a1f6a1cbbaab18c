//! What `plcc sim` needs beyond the runtime core: input tables, the scan loop on a virtual clock,
//! trace files, and the loading of built libraries. It knows nothing of the compiler.

pub mod inputs;
pub mod library;
pub mod simulate;
pub mod timing;
pub mod vcd;
mod watch;
