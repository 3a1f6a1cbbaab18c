//! The variables of units and the globals: their attributes, and where each is stored.

use plcc_runtime::image::{Address, Width};
use plcc_source::{Code, Diagnostic, Ident, Name, Span};
use plcc_syntax::ast::{self, Location, Qualifier, SectionKind};

use super::types::Resolved;
use super::{Context, Declarer};
use crate::model::{Layout, Scope, Section, Storage, Type, UnitId, UnitKind, VarId, Variable};
use crate::report::Reporter;

/// One declaration, whose variables have their ids but no types yet.
#[derive(Clone)]
pub struct Entry<'a> {
    pub declaration: &'a ast::VarDecl,
    pub context: Context<'a>,
    pub ids: Vec<VarId>,
}

/// Adds a variable to a scope, unless its name is taken.
pub fn add(scope: &mut Scope, variable: Variable, reporter: &mut Reporter<'_>) -> Option<VarId> {
    if let Some(first) = scope.find(variable.name.name) {
        reporter.duplicate(variable.name, scope[first].name);
        return None;
    }
    scope.by_name.insert(variable.name.name, scope.variables.next_key());
    Some(scope.variables.push(variable))
}

impl<'a> Declarer<'a, '_, '_> {
    pub(super) fn add_variable(
        &mut self,
        unit: Option<UnitId>,
        variable: Variable,
    ) -> Option<VarId> {
        let scope = match unit {
            Some(unit) => &mut self.out.units[unit].scope,
            None => &mut self.out.globals,
        };
        add(scope, variable, self.reporter)
    }

    pub(super) fn enter_section(
        &mut self,
        section: &'a ast::VarSection,
        context: Context<'a>,
    ) -> Vec<Entry<'a>> {
        let kind = match section.kind {
            SectionKind::Var | SectionKind::Global => Section::Var,
            SectionKind::Input => Section::Input,
            SectionKind::Output => Section::Output,
            SectionKind::InOut => Section::InOut,
            SectionKind::Temp => Section::Temp,
            SectionKind::External => Section::External,
        };
        let constant = section.qualifiers.contains(&Qualifier::Constant);
        let retain = section.qualifiers.contains(&Qualifier::Retain);
        let mut entries = Vec::new();
        for declaration in &section.declarations {
            // `AT %IW0 : INT` declares the address itself.
            let unnamed = match &declaration.location {
                Some((Location::Fixed(address), span)) if declaration.names.is_empty() => {
                    Some(Ident { name: Name::new(&address.to_string()), span: *span })
                }
                _ => None,
            };
            let names = declaration.names.iter().copied().chain(unnamed);
            let variables = names.map(|name| Variable {
                constant,
                retain,
                ..Variable::new(name, Type::Pending, kind)
            });
            let ids = variables
                .filter_map(|variable| self.add_variable(context.site.unit, variable))
                .collect();
            entries.push(Entry { declaration, context, ids });
        }
        entries
    }

    /// Gives an entry's variables their type and attributes. Offsets come later.
    pub(super) fn resolve_entry(&mut self, entry: &Entry<'_>) {
        let Entry { declaration, context, .. } = *entry;
        let Resolved { ty, initial } = self.declared_type(declaration, None, context);
        let unit = context.site.unit;
        for id in &entry.ids {
            let mut variable =
                Variable { ty, initial: initial.clone(), ..self.scope(unit)[*id].clone() };
            let kind = unit.map(|unit| self.out.units[unit].kind);
            variable.storage = match (variable.section, &declaration.location) {
                (Section::External, _) => self.external(&mut variable, declaration),
                (_, Some((location, span))) => {
                    self.located(&variable, declaration, kind, location, *span)
                }
                (Section::Temp, _) => Storage::Local,
                _ if kind == Some(UnitKind::Function) => Storage::Local,
                (Section::InOut, _) => Storage::Reference {
                    offset: 0,
                    fallback: (kind == Some(UnitKind::Program)
                        || self.assigned_members.contains(&variable.name.name))
                    .then_some(0),
                    open: None,
                },
                _ => Storage::Field(0),
            };
            variable.edge = declaration.edge.map(|(edge, _)| (edge, 0));
            self.check_variable(&variable, declaration, kind, context);
            self.scope(unit).variables[*id] = variable;
        }
    }

    fn check_variable(
        &mut self,
        variable: &Variable,
        declaration: &ast::VarDecl,
        kind: Option<UnitKind>,
        context: Context<'_>,
    ) {
        let name = variable.name;
        let is_for_c = context.site.unit.is_some_and(|unit| self.out.units[unit].external);
        if is_for_c && variable.ty.is_pointer() {
            let error = Diagnostic::new(
                Code::Unsupported,
                name.span,
                "passing a pointer to C is not supported",
            );
            self.reporter.add(error.help("pass the variable as VAR_IN_OUT"));
        }
        let may_detect = variable.section == Section::Input && kind != Some(UnitKind::Function);
        if let Some((_, span)) = declaration
            .edge
            .filter(|_| !may_detect || !matches!(variable.ty, Type::BOOL | Type::Error))
        {
            self.reporter.error(
                Code::BadDeclaration,
                span,
                "only a BOOL input of a block or program can detect an edge",
            );
        }
        let borrowed = match variable.storage {
            Storage::Global(_) => true,
            _ => variable.section == Section::InOut && kind != Some(UnitKind::Program),
        };
        if let Some(initial) = declaration.initial.filter(|_| borrowed) {
            let message = format!(
                "`{name}` stands for a variable declared elsewhere, so it cannot have an initial value"
            );
            self.reporter.error(Code::BadInitialValue, context.exprs[initial].span, message);
        }
        if variable.storage == Storage::Local
            && variable.section != Section::InOut
            && self.holds_instance(variable.ty)
        {
            let message = format!(
                "`{name}` would start afresh in each call, so it cannot be a block instance"
            );
            let help =
                "declare it under VAR in a block or program, and pass it as VAR_IN_OUT if need be";
            self.reporter.add(Diagnostic::new(Code::BadDeclaration, name.span, message).help(help));
        }
    }

    pub(super) fn holds_instance(&self, ty: Type) -> bool {
        self.out.layout(ty).has_instance
    }

    fn external(&mut self, variable: &mut Variable, declaration: &ast::VarDecl) -> Storage {
        let name = variable.name;
        if let Some((_, span)) = declaration.location {
            self.reporter.error(
                Code::BadAddress,
                span,
                "the address belongs on the VAR_GLOBAL declaration",
            );
        }
        let Some(id) = self.out.globals.find(name.name) else {
            let error = Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("there is no global variable `{name}`"),
            );
            self.reporter.unknown(
                name.name,
                error.help("declare it under VAR_GLOBAL"),
                self.out.globals.names(),
            );
            variable.ty = Type::Error;
            return Storage::Local;
        };
        let global = &self.out.globals[id];
        if global.ty == Type::Pending {
            self.reporter.error(
                Code::Cycle,
                name.span,
                format!("the declaration of `{name}` depends on itself"),
            );
        } else if global.ty != variable.ty && ![global.ty, variable.ty].contains(&Type::Error) {
            let (here, there) = (self.out.describe(variable.ty), self.out.describe(global.ty));
            let error = Diagnostic::new(
                Code::TypeMismatch,
                declaration.ty.span,
                format!("`{name}` is {here} here, but the global is {there}"),
            );
            self.reporter.add(error.label(global.name.span, "declared here"));
        }
        variable.constant |= global.constant;
        if global.ty != variable.ty {
            variable.ty = Type::Error;
        }
        Storage::Global(id)
    }

    fn located(
        &mut self,
        variable: &Variable,
        declaration: &ast::VarDecl,
        kind: Option<UnitKind>,
        location: &Location,
        span: Span,
    ) -> Storage {
        let refusal = match location {
            _ if kind == Some(UnitKind::Function) => {
                "a function's variables cannot have an address"
            }
            _ if matches!(variable.section, Section::Temp | Section::InOut) => {
                "this kind of variable cannot have an address"
            }
            _ if declaration.names.len() > 1 && matches!(location, Location::Fixed(_)) => {
                "one address cannot serve several variables"
            }
            Location::Open(_) if kind.is_none() => {
                "a global needs a complete address, such as `%IX0.0`"
            }
            Location::Open(area) => {
                return Storage::Reference { offset: 0, fallback: Some(0), open: Some(*area) };
            }
            Location::Fixed(address) => {
                self.check_address(address, variable.ty, span);
                return Storage::Located(address.clone());
            }
        };
        if declaration.names.first().is_none_or(|first| first.name == variable.name.name) {
            self.reporter.error(Code::BadAddress, span, refusal);
        }
        Storage::Local
    }

    /// Whether a variable of this type can lie at this address.
    pub(super) fn check_address(&mut self, address: &Address, ty: Type, span: Span) {
        let element = self.out.innermost(ty);
        let scalar = self.out.scalar(element);
        let fitting = Width::ALL.into_iter().find(|width| match scalar {
            _ if element == Type::BOOL => *width == Width::Bit,
            Some(scalar) => *width != Width::Bit && width.bytes() == scalar.size(),
            None => *width == Width::Byte,
        });
        let fits = match scalar {
            _ if ty == Type::Error => return,
            _ if self.holds_instance(ty) => {
                return self.reporter.error(
                    Code::BadAddress,
                    span,
                    "a block instance cannot have an address",
                );
            }
            _ if (element == Type::BOOL) != (address.width == Width::Bit) => false,
            Some(scalar) => scalar.size() <= address.width.bytes() || element != ty,
            None => true,
        };
        if !fits {
            let message = format!("{} does not fit the address `{address}`", self.out.describe(ty));
            let help = fitting.map(|width| {
                format!(
                    "it needs an address that starts with `%{}{}`",
                    address.area.letter(),
                    width.letter()
                )
            });
            self.reporter.add(Diagnostic::new(Code::BadAddress, span, message).maybe_help(help));
        }
    }

    /// Gives each variable that an instance stores its offset, in the order of declaration.
    pub(super) fn lay_out(&mut self, unit: Option<UnitId>, what: &str, span: Span) {
        let mut scope = std::mem::take(self.scope(unit));
        let mut layout = Layout::default();
        let mut per_call = Layout::default();
        for variable in scope.variables.values_mut() {
            let own = self.out.layout(variable.ty);
            match &mut variable.storage {
                Storage::Field(offset) => *offset = layout.append(own),
                Storage::Reference { offset, fallback, .. } => {
                    *offset = layout.append(Layout { depth: own.depth, ..Layout::REFERENCE });
                    *fallback = fallback.map(|_| layout.append(own));
                }
                Storage::Local if variable.section != Section::InOut => drop(per_call.append(own)),
                _ => {}
            }
            if let Some((_, previous)) = &mut variable.edge {
                *previous = layout.append(self.out.layout(Type::BOOL));
            }
        }
        layout.pad();
        let fits = self
            .check_layout(layout, what, span)
            .and_then(|()| self.check_layout(per_call, what, span));
        scope.layout =
            Layout { has_instance: true, ..fits.map_or(Layout::simple(1, 1), |()| layout) };
        *self.scope(unit) = scope;
    }
}
