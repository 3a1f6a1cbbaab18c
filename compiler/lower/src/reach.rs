//! Which units a program needs.

use cranelift_entity::EntitySet;
use plcc_sema::model::{Program, Type, UnitId};
use plcc_source::Origin;

/// The units that `roots` or the configuration call, or that have an instance, in the order of
/// their declaration.
pub fn needed_units(program: &Program, roots: impl Iterator<Item = UnitId>) -> Vec<UnitId> {
    let declarations = &program.declarations;
    let mut pending: Vec<Type> =
        declarations.globals.variables.values().map(|global| global.ty).collect();
    let tasks = program.configuration.iter().flat_map(|configuration| &configuration.tasks);
    let called = tasks.flat_map(|task| &task.body.callees).map(|(unit, _)| *unit);
    pending.extend(called.chain(roots).map(Type::Block));
    let (mut units, mut structs) = (EntitySet::new(), EntitySet::new());
    while let Some(ty) = pending.pop() {
        let is_new = match ty {
            Type::Block(unit) => units.insert(unit),
            Type::Struct(id) => structs.insert(id),
            Type::Pointer(id) => {
                pending.push(declarations.pointers[id].target);
                false
            }
            Type::Array(id) => {
                pending.push(declarations.arrays[id].element);
                false
            }
            _ => false,
        };
        if let Some(members) = declarations.members(ty).filter(|_| is_new) {
            pending.extend(members.variables.values().map(|member| member.ty));
        }
        if let (Type::Block(unit), true) = (ty, is_new) {
            let calls = program.bodies[unit].iter().flat_map(|body| &body.callees);
            pending.extend(calls.map(|(callee, _)| Type::Block(*callee)));
        }
    }
    units.iter().collect()
}

/// What a build with no program to run offers to C.
pub fn library_units(program: &Program) -> impl Iterator<Item = UnitId> {
    let units = program.declarations.units.iter();
    units.filter(|(_, unit)| unit.origin == Origin::User && !unit.external).map(|(id, _)| id)
}
