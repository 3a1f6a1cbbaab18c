//! W202: a `VAR_OUTPUT`, or a variable at `%Q`, that nothing writes.

use std::ops::Range;

use plcc_runtime::image::{Address, Area};
use plcc_sema::model::{Section, StaticRoot, Storage, Type};
use plcc_source::{Code, Diagnostic, Name};
use plcc_syntax::ast::{self, AccessPath, ConfigElement, ExprKind, ItemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Declared, Facts, Table, cells};

pub fn check(facts: &Facts<'_>, warnings: &mut Vec<Diagnostic>) {
    let used = UsedCells::of(facts);
    let set_from_outside = names_set_from_outside(facts);
    for (declared, variable) in facts.variables() {
        let name = variable.name;
        let is_eno = matches!(declared, Declared::InUnit(unit, id)
            if facts.declarations.units[unit].enable_out == Some(id));
        // An initial value makes it an output that is meant to stay as it is.
        if is_eno
            || !variable.initial.is_empty()
            || variable.section == Section::Input
            || !facts.is_in_sight(declared)
            || facts.is_changed(declared)
            || set_from_outside.contains(&name.name)
        {
            continue;
        }
        let is_idle_output = match &variable.storage {
            Storage::Located(address) => {
                address.area == Area::Output && !used.overlap(address, variable.ty, facts)
            }
            Storage::Reference { open: Some(area), .. } => *area == Area::Output,
            _ => variable.section == Section::Output,
        };
        if is_idle_output {
            let message = format!("the output `{name}` is never written");
            let help =
                "write it or remove it; if it is meant to stay as it is, give it an initial value";
            warnings.push(Diagnostic::new(Code::OutputNeverWritten, name.span, message).help(help));
        }
    }
}

/// The cells that are used under any name, as ranges that are sorted and do not overlap. Reading
/// counts, since OpenPLC programs take an operator's settings from `%Q`, written over Modbus.
struct UsedCells<'a>(FxHashMap<Table<'a>, Vec<Range<u32>>>);

impl<'a> UsedCells<'a> {
    fn of(facts: &'a Facts<'_>) -> Self {
        let declarations = facts.declarations;
        let by_code = facts.accesses().filter_map(|access| {
            let mut variables = access.path.iter().map(|part| part.variable(declarations));
            let located =
                variables.find(|variable| matches!(variable.storage, Storage::Located(_)));
            Some((facts.places.address(access.place)?, located.map_or(access.ty, |whole| whole.ty)))
        });
        let configured = facts.checked.program.configuration.iter().flat_map(|plan| {
            let writable = plan.access_paths.iter().filter(|path| path.writable);
            let bound = plan.bindings.iter().map(|binding| (&binding.target, binding.ty));
            bound.chain(writable.map(|path| (&path.place, path.ty)))
        });
        let by_configuration = configured.filter_map(|(place, ty)| match &place.root {
            StaticRoot::Address(address) => Some((address, ty)),
            _ => None,
        });
        let distinct: FxHashSet<(&Address, Type)> = by_code.chain(by_configuration).collect();
        let mut tables: FxHashMap<Table<'a>, Vec<Range<u32>>> = FxHashMap::default();
        for (address, ty) in distinct {
            let (table, range) = cells(address, ty, declarations);
            tables.entry(table).or_default().push(range);
        }
        for ranges in tables.values_mut() {
            ranges.sort_by_key(|range| range.start);
            ranges.dedup_by(|next, kept| {
                let joins = next.start <= kept.end;
                if joins {
                    kept.end = kept.end.max(next.end);
                }
                joins
            });
        }
        Self(tables)
    }

    fn overlap(&self, address: &'a Address, ty: Type, facts: &Facts<'_>) -> bool {
        let (table, wanted) = cells(address, ty, facts.declarations);
        let ranges = self.0.get(&table).map_or(&[][..], Vec::as_slice);
        let next = ranges.partition_point(|range| range.end <= wanted.start);
        ranges.get(next).is_some_and(|range| range.start < wanted.end)
    }
}

/// The names in the paths of `VAR_CONFIG`'s initial values and of `READ_WRITE` access paths.
fn names_set_from_outside(facts: &Facts<'_>) -> FxHashSet<Name> {
    fn writable(paths: &[AccessPath]) -> impl Iterator<Item = ast::ExprId> {
        paths.iter().filter(|path| path.writable).map(|path| path.path)
    }
    let mut paths: Vec<(ast::ExprId, &ast::Exprs)> = Vec::new();
    for (_, unit, exprs) in facts.checked.units() {
        paths.extend(writable(&unit.access_paths).map(|path| (path, exprs)));
    }
    for item in facts.checked.files.iter().flat_map(|file| &file.items) {
        let ItemKind::Configuration(configuration) = &item.kind else { continue };
        let mut elements: Vec<&ConfigElement> = configuration.elements.iter().collect();
        while let Some(element) = elements.pop() {
            match element {
                ConfigElement::Resource(_, inside) => elements.extend(inside),
                ConfigElement::AccessPaths(all) => {
                    paths.extend(writable(all).map(|path| (path, &item.exprs)));
                }
                ConfigElement::Settings(all) => {
                    let valued = all.iter().filter(|(_, setting)| setting.initial.is_some());
                    paths.extend(valued.map(|(path, _)| (*path, &item.exprs)));
                }
                _ => {}
            }
        }
    }
    let mut names = FxHashSet::default();
    while let Some((path, exprs)) = paths.pop() {
        match exprs[path].kind {
            ExprKind::Name(name) => names.extend([name]),
            ExprKind::Member(_, member) => names.extend([member.name]),
            _ => {}
        }
        exprs[path].kind.for_each_operand(|inner| paths.push((inner, exprs)));
    }
    names
}
