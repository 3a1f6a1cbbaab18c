//! The mistakes that PLC programmers make.

use plcc_source::Diagnostic;

use crate::Checked;

pub fn check(checked: Checked<'_>, _warnings: &mut Vec<Diagnostic>) {
    checked.units().for_each(drop);
}
