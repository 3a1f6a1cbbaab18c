//! The interface of a function, function block or program.

use plcc_source::{Code, Ident, Name};
use plcc_syntax::ast::{self, ExprKind, SectionKind};
use rustc_hash::FxHashMap;

use super::needs::Mentions;
use super::types::Resolved;
use super::variables::Entry;
use super::{Context, Declarer};
use crate::model::{Constant, Initial, Section, Storage, Type, UnitId, UnitKind, VarId, Variable};
use crate::order::dependencies_first;

impl Declarer<'_, '_, '_> {
    pub(super) fn resolve_unit(&mut self, id: UnitId) {
        let (unit, exprs) = self.units[id];
        let context = Context { exprs, site: self.out.site(id) };
        let result = unit.result.as_ref().and_then(|_| {
            self.add_variable(Some(id), Variable::new(unit.name, Type::Pending, Section::Result))
        });
        let mut entries = Vec::new();
        for section in &unit.sections {
            match section.kind {
                SectionKind::Global if unit.kind == UnitKind::Program => {}
                SectionKind::Global => {
                    let message =
                        "VAR_GLOBAL belongs in a CONFIGURATION, in a PROGRAM or outside all units";
                    self.reporter.error(Code::BadDeclaration, section.span, message);
                    entries.extend(self.enter_section(section, context));
                }
                _ => entries.extend(self.enter_section(section, context)),
            }
        }
        self.resolve_entries(id, &entries);
        if let (Some(result), Some(spec)) = (result, &unit.result) {
            self.resolve_result(id, result, spec, context);
        }
        self.add_enable(id, exprs);
        self.lay_out(Some(id), &format!("`{}`", unit.name), unit.name.span);
        self.out.units[id].complete = true;

        if let Some(statement) = unit.body.first().filter(|_| unit.external) {
            self.reporter.error(
                Code::BadDeclaration,
                statement.span,
                "an `{external}` function has no body: its code is in C",
            );
        }
    }

    /// Constants come before the declarations that use them, wherever they stand.
    fn resolve_entries(&mut self, id: UnitId, entries: &[Entry<'_>]) {
        let scope = &self.out.units[id].scope;
        let indexed = entries.iter().enumerate();
        let entry_of: FxHashMap<VarId, usize> = indexed
            .flat_map(|(index, entry)| entry.ids.iter().map(move |id| (*id, index)))
            .collect();
        let order = dependencies_first(0..entries.len(), |index| {
            let names =
                Mentions::of(entries[index].declaration, entries[index].context.exprs).values;
            names.into_iter().filter_map(|name| entry_of.get(&scope.find(name)?).copied()).collect()
        });
        order.into_iter().for_each(|index| self.resolve_entry(&entries[index]));
    }

    fn resolve_result(
        &mut self,
        id: UnitId,
        result: VarId,
        spec: &ast::TypeSpec,
        context: Context<'_>,
    ) {
        let Resolved { ty, initial } =
            self.resolve_type(spec, None, context).unwrap_or(Type::Error.into());
        if self.holds_instance(ty) {
            self.reporter.error(
                Code::BadDeclaration,
                spec.span,
                "a function cannot give a block instance",
            );
        }
        let unit = &mut self.out.units[id];
        (unit.scope.variables[result].ty, unit.scope.variables[result].initial) = (ty, initial);
        unit.result = Some(result);
    }

    /// Declares `EN` and `ENO` where the unit has not. A unit that declares only one of them, or
    /// with other types, is using an ordinary name.
    fn add_enable(&mut self, id: UnitId, exprs: &ast::Exprs) {
        let unit = &mut self.out.units[id];
        let (en, eno) = (Name::new("EN"), Name::new("ENO"));
        let declared = |name: Name, section: Section| {
            unit.scope.find(name).filter(|found| {
                (unit.scope[*found].ty, unit.scope[*found].section) == (Type::BOOL, section)
            })
        };
        let yes = Initial::Value(Constant::Integer(1));
        if let (Some(enable), Some(enable_out)) =
            (declared(en, Section::Input), declared(eno, Section::Output))
            && unit.kind != UnitKind::Program
        {
            (unit.enable, unit.enable_out) = (Some(enable), Some(enable_out));
            unit.scope.variables[enable].initial.insert(0, yes);
            return;
        }

        let mentions = |name: Name| {
            exprs.values().any(|expr| matches!(expr.kind, ExprKind::Name(used) if used == name))
        };
        let is_free = |name: Name| {
            unit.scope
                .find(name)
                .or(self.out.globals.find(name).filter(|_| mentions(name)))
                .is_none()
        };
        let is_block = unit.kind == UnitKind::FunctionBlock;
        let (add_en, add_eno) =
            (is_free(en) && mentions(en), is_free(eno) && (is_block || mentions(eno)));
        let span = unit.name.span;
        let implicit = |name: Name, section: Section| Variable {
            implicit: true,
            ..Variable::new(Ident { name, span }, Type::BOOL, section)
        };
        let storage =
            if unit.kind == UnitKind::Function { Storage::Local } else { Storage::Field(0) };
        if add_eno {
            self.out.units[id].enable_out =
                self.add_variable(Some(id), Variable { storage, ..implicit(eno, Section::Output) });
        }
        // A body runs only when it is enabled.
        if add_en {
            self.add_variable(
                Some(id),
                Variable { constant: true, initial: vec![yes], ..implicit(en, Section::Var) },
            );
        }
    }
}
