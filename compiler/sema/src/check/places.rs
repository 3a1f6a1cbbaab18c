//! Expressions that name memory: variables, members and elements.

use plcc_source::{Code, Diagnostic, Ident, Name, Origin, Span, list};
use plcc_syntax::ast::{self, Part};

use super::{Checker, Wanted};
use crate::model::{
    ExprId, ExprKind, Item, Section, StaticPlace, StaticRoot, Storage, Type, UnitKind, Variable,
};

impl<'a> Checker<'a, '_> {
    /// The variable that a name means here: the unit's own, or else a global.
    pub(super) fn variable(&self, name: Name) -> Option<(ExprKind, &'a Variable)> {
        let declarations = self.declarations;
        let scope = self.site.unit.map(|unit| &declarations.units[unit].scope);
        if let Some((scope, id)) = scope.and_then(|scope| Some((scope, scope.find(name)?))) {
            return Some((ExprKind::Variable(id), &scope[id]));
        }
        let id = declarations.globals.find(name).filter(|_| self.site.origin == Origin::User)?;
        Some((ExprKind::Global(id), &declarations.globals[id]))
    }

    pub(super) fn in_test(&self) -> bool {
        self.declarations.is_in_test(self.site)
    }

    /// The declaration of the variable or member that a place ends in.
    pub fn variable_of(&self, place: ExprId) -> Option<&'a Variable> {
        let declarations = self.declarations;
        Some(match *self.kind(place) {
            ExprKind::Variable(id) => &declarations.units[self.site.unit?].scope[id],
            ExprKind::Global(id) => &declarations.globals[id],
            ExprKind::Member(owner, id) => &declarations.members(self.ty(owner))?[id],
            _ => return None,
        })
    }

    /// The place that this one is a part of.
    pub fn whole_of(&self, place: ExprId) -> Option<ExprId> {
        match self.kind(place) {
            ExprKind::Member(whole, _) | ExprKind::Element(whole, _) | ExprKind::Part(whole, _) => {
                Some(*whole)
            }
            _ => None,
        }
    }

    pub fn place(&mut self, expr: ast::ExprId) -> ExprId {
        let place = self.place_as_written(expr);
        self.through_reference(place)
    }

    fn place_as_written(&mut self, expr: ast::ExprId) -> ExprId {
        let ast::Expr { kind, span } = &self.ast[expr];
        match kind {
            ast::ExprKind::Deref(pointer) => {
                let pointer = self.value(*pointer, None);
                self.deref(pointer, *span)
            }
            ast::ExprKind::Name(name) => self.named_place(Ident { name: *name, span: *span }),
            ast::ExprKind::Address(address) => {
                let ty = self.declarations.cell_type(address, self.site);
                self.node(ExprKind::Address(address.clone()), ty, *span)
            }
            ast::ExprKind::Member(owner, member) if self.is_resource(*owner) => {
                self.named_place(*member)
            }
            ast::ExprKind::Member(owner, member) => {
                let owner = self.place(*owner);
                self.member(owner, *member, *span)
            }
            ast::ExprKind::Index(array, indices) => {
                let array = self.place(*array);
                self.element(array, indices, *span)
            }
            ast::ExprKind::As(part @ (Part::Coil | Part::ActionVariable), inner) => {
                let place = self.place(*inner);
                if matches!(self.ty(place), Type::BOOL | Type::Error) {
                    return place;
                }
                let wanted = if *part == Part::Coil {
                    "this needs a BOOL variable"
                } else {
                    "a step names an ACTION or a BOOL variable"
                };
                self.error(
                    Code::TypeMismatch,
                    *span,
                    format!("{wanted}, but {}", self.typed_text(place)),
                )
            }
            ast::ExprKind::Parenthesised(inner) | ast::ExprKind::As(_, inner) => self.place(*inner),
            _ => {
                let message = format!(
                    "a variable is needed here, but `{}` is a value",
                    self.reporter.text(*span)
                );
                self.error(Code::NotWritable, *span, message)
            }
        }
    }

    fn is_resource(&self, expr: ast::ExprId) -> bool {
        matches!(self.ast[expr].kind, ast::ExprKind::Name(name)
            if self.declarations.resources.contains(&name) && self.variable(name).is_none())
    }

    fn named_place(&mut self, name: Ident) -> ExprId {
        match self.variable(name.name) {
            Some((_, variable)) if variable.ty == Type::Pending => {
                let message = format!("the declaration of `{name}` depends on itself");
                let error = Diagnostic::new(Code::Cycle, name.span, message);
                self.report(error.label(variable.name.span, "declared here"))
            }
            Some((kind, variable)) => self.node(kind, variable.ty, name.span),
            None => self.unknown_variable(name),
        }
    }

    pub(super) fn visible_variables(&self) -> impl Iterator<Item = Name> + use<'a> {
        let declarations = self.declarations;
        let own = self.site.unit.into_iter().flat_map(|unit| {
            let unit = &declarations.units[unit];
            let declared = unit
                .scope
                .variables
                .values()
                .filter(|variable| !variable.implicit)
                .map(|variable| variable.name.name);
            declared.chain(unit.actions.keys().copied())
        });
        own.chain(declarations.globals.names())
    }

    fn unknown_variable(&mut self, name: Ident) -> ExprId {
        let (what, help) = match self.declarations.item(name.name, self.site.origin) {
            _ if self.action(name.name).is_some() => {
                ("an action", format!("call it, as in `{name}()`"))
            }
            Some(Item::Alias(_)) => ("a type", format!("declare a variable, as in `x : {name};`")),
            Some(Item::Unit(id)) => match self.declarations.units[id].kind {
                UnitKind::Function => ("a function", format!("call it, as in `{name}(...)`")),
                UnitKind::FunctionBlock => {
                    ("a function block", format!("declare an instance, as in `x : {name};`"))
                }
                _ if self.in_test() => {
                    ("a program", format!("declare an instance, as in `x : {name};`"))
                }
                _ => ("a program", "share its data through VAR_GLOBAL".to_owned()),
            },
            None => {
                let error = Diagnostic::new(
                    Code::UnknownName,
                    name.span,
                    format!("`{name}` is not declared"),
                );
                let values = self.declarations.enum_values.keys().copied();
                let names = self.visible_variables().chain(values).map(Name::as_str);
                self.reporter.unknown(name.name, error, names.chain(["TRUE", "FALSE"]));
                return self.invalid(name.span);
            }
        };
        let error = Diagnostic::new(
            Code::NotAValue,
            name.span,
            format!("`{name}` is {what}, not a variable"),
        );
        self.reporter.unknown(name.name, error.help(help), [""; 0]);
        self.invalid(name.span)
    }

    fn member(&mut self, owner: ExprId, name: Ident, span: Span) -> ExprId {
        let ty = self.ty(owner);
        if let Some(part) = ast::part_of(name.name.as_str()).filter(|_| ty != Type::Error) {
            return self.part(owner, part, span);
        }
        let Some(members) = self.declarations.members(ty) else {
            if ty == Type::Error {
                return self.invalid(span);
            }
            let message = format!("{}, which has no members", self.typed_text(owner));
            let help = ty.is_pointer().then(|| format!("write `{}^.{name}`", self.text(owner)));
            return self
                .report(Diagnostic::new(Code::UnknownMember, name.span, message).maybe_help(help));
        };
        let kept =
            |variable: &Variable| !matches!(variable.storage, Storage::Local | Storage::Global(_));
        if let Some(id) = members.find(name.name).filter(|id| kept(&members[*id])) {
            return self.node(ExprKind::Member(owner, id), members[id].ty, span);
        }
        let is_public = |variable: &&Variable| {
            !variable.implicit
                && (matches!(ty, Type::Struct(_))
                    || matches!(variable.section, Section::Input | Section::Output))
        };
        let public =
            || members.variables.values().filter(is_public).map(|variable| variable.name.name);
        let message = format!("{}, which has no member `{name}`", self.typed_text(owner));
        let help = public().next().map(|_| format!("it has {}", list(public())));
        let error = Diagnostic::new(Code::UnknownMember, name.span, message).maybe_help(help);
        self.reporter.unknown(name.name, error, public());
        self.invalid(span)
    }

    fn element(&mut self, array: ExprId, indices: &[ast::ExprId], span: Span) -> ExprId {
        let mut checked = Vec::new();
        for index in indices {
            let value = self.value(*index, None);
            checked.push(self.count(value, Wanted::Role("an index")));
        }
        if let Some(element) = self.indexed_pointer(array, &checked, span) {
            return element;
        }
        let shape = match self.ty(array) {
            Type::Array(id) => &self.declarations.arrays[id],
            Type::Error => return self.invalid(span),
            _ => {
                return self.error(
                    Code::BadIndex,
                    span,
                    format!("{}, not an array", self.typed_text(array)),
                );
            }
        };
        if indices.len() != shape.dimensions.len() {
            let (needed, given) = (shape.dimensions.len(), indices.len());
            let noun = if needed == 1 { "index" } else { "indices" };
            let message =
                format!("{}, so it takes {needed} {noun}, not {given}", self.typed_text(array));
            return self.error(Code::BadIndex, span, message);
        }
        for (index, bounds) in checked.iter().zip(&shape.dimensions) {
            if let Some(value) = self.integer_of(*index).filter(|value| !bounds.contains(*value)) {
                let message = format!(
                    "index {value} is outside the bounds {bounds} of `{}`",
                    self.text(array)
                );
                return self.error(Code::BadIndex, self.span(*index), message);
            }
        }
        self.node(ExprKind::Element(array, checked), shape.element, span)
    }

    /// The left side of an assignment. matiec passes in-outs by copying, and OpenPLC programs
    /// count on that when they write `sorter.data := values; sorter();`.
    pub(super) fn assigned(&mut self, expr: ast::ExprId) -> ExprId {
        let place = self.place(expr);
        if let ast::ExprKind::As(Part::StepField, _) = self.ast[expr].kind {
            return place;
        }
        let is_in_out = self.variable_of(place).is_some_and(|variable| {
            variable.section == Section::InOut
                && matches!(variable.storage, Storage::Reference { fallback: Some(_), .. })
        });
        if let ExprKind::Member(instance, id) = *self.kind(place)
            && let Type::Block(unit) = self.ty(instance)
            && is_in_out
            && !(self.in_test() && self.declarations.units[unit].kind == UnitKind::Program)
            && self.write_refusal(instance).is_none()
        {
            let message = format!(
                "`{}` is an in-out, so assigning it gives the block a copy to work on",
                self.text(place)
            );
            let warning = Diagnostic::new(Code::InOutCopied, self.span(place), message);
            self.reporter.add(warning.help("pass the variable in the call instead"));
            self.copied_in_outs.push((unit, id));
            return self.node(ExprKind::InOutCell(instance, id), self.ty(place), self.span(place));
        }
        self.written(place)
    }

    /// A place that the code writes to.
    pub(super) fn target(&mut self, expr: ast::ExprId) -> ExprId {
        let place = self.place(expr);
        self.written(place)
    }

    pub(super) fn written(&mut self, place: ExprId) -> ExprId {
        if let Some(error) = self.write_refusal(place) {
            return self.report(error);
        }
        let same = |counter: &ExprId| match (self.kind(*counter), self.kind(place)) {
            (ExprKind::Variable(a), ExprKind::Variable(b))
            | (ExprKind::Global(a), ExprKind::Global(b)) => a == b,
            _ => false,
        };
        if let Some(counter) = self.loops.iter().flatten().copied().find(same) {
            let message =
                format!("`{}` is changed inside the loop that counts with it", self.text(place));
            let warning = Diagnostic::new(Code::LoopVariableWritten, self.span(place), message);
            self.reporter
                .add(warning.label(self.span(counter), "the loop goes on from the new value"));
        }
        place
    }

    /// Why this code may not write to a place.
    pub fn write_refusal(&self, place: ExprId) -> Option<Diagnostic> {
        std::iter::successors(Some(place), |part| self.whole_of(*part)).find_map(|part| {
            let variable = self.variable_of(part)?;
            let block =
                self.whole_of(part).filter(|whole| matches!(self.ty(*whole), Type::Block(_)));
            let reason = match (block, variable.section) {
                (Some(_), Section::Input) => return None,
                _ if self.in_test() && !variable.constant => return None,
                (_, Section::Step) => "is a step, which only its chart can change".to_owned(),
                _ if variable.constant => "is a constant, so it cannot be written".to_owned(),
                (Some(block), Section::Output) => {
                    format!("is an output, which only `{}` itself can write", self.text(block))
                }
                (Some(block), _) => {
                    format!("is internal to `{}`; only its inputs can be written", self.text(block))
                }
                (None, _) => return None,
            };
            let error = Diagnostic::new(
                Code::NotWritable,
                self.span(place),
                format!("`{}` {reason}", self.text(part)),
            );
            Some(error.label(variable.name.span, "declared here"))
        })
    }

    /// Where a place is, if that does not depend on the running program.
    pub fn static_place(&self, place: ExprId) -> Option<StaticPlace> {
        let start = |root: StaticRoot| Some(StaticPlace { root, offset: 0 });
        let (whole, offset) = match (self.kind(place), self.variable_of(place).map(|v| &v.storage))
        {
            (ExprKind::Address(address), _) | (_, Some(Storage::Located(address))) => {
                return start(StaticRoot::Address(address.clone()));
            }
            (ExprKind::Global(id), Some(Storage::Field(_))) => {
                return start(StaticRoot::Global(*id));
            }
            (_, Some(Storage::Global(id))) => match &self.declarations.globals[*id].storage {
                Storage::Located(address) => return start(StaticRoot::Address(address.clone())),
                _ => return start(StaticRoot::Global(*id)),
            },
            (ExprKind::Variable(_), Some(Storage::Field(offset))) => {
                (start(StaticRoot::Instance)?, *offset)
            }
            (ExprKind::Member(owner, _), Some(Storage::Field(offset))) => {
                (self.static_place(*owner)?, *offset)
            }
            (ExprKind::Element(array, indices), _) => {
                let Type::Array(id) = self.ty(*array) else { return None };
                let mut position = 0;
                for (index, bounds) in indices.iter().zip(&self.declarations.arrays[id].dimensions)
                {
                    position = position * bounds.count()
                        + (self.integer_of(*index)? as i64).abs_diff(bounds.low);
                }
                (
                    self.static_place(*array)?,
                    position as u32 * self.declarations.layout(self.ty(place)).size,
                )
            }
            _ => return None,
        };
        Some(StaticPlace { offset: whole.offset.saturating_add(offset), ..whole })
    }
}
