//! From the syntax of a type to the type.

use plcc_runtime::info::Bounds;
use plcc_source::{Code, Diagnostic, Ident, Name, Span};
use plcc_syntax::ast::{self, TypeKind};
use rustc_hash::FxHashMap;

use super::{Context, Declarer};
use crate::model::{
    AliasId, ArrayType, Constant, Elementary, EnumType, Initial, Item, Layout, Run, Scope, Section,
    Storage, StringType, StructType, Subrange, Type, UnitKind, Variable,
};

/// A type, with the initial values that come with the way it was named.
#[derive(Clone)]
pub struct Resolved {
    pub ty: Type,
    pub initial: Vec<Initial>,
}

impl From<Type> for Resolved {
    fn from(ty: Type) -> Self {
        Self { ty, initial: Vec::new() }
    }
}

/// Names from other languages, and the types that they stand for.
const FOREIGN_TYPES: [(&str, &str); 8] = [
    ("INTEGER", "INT"),
    ("BOOLEAN", "BOOL"),
    ("BIT", "BOOL"),
    ("FLOAT", "REAL"),
    ("DOUBLE", "LREAL"),
    ("LONG", "DINT"),
    ("SHORT", "INT"),
    ("TIMER", "TON"),
];

const UNSUPPORTED_TYPES: [&str; 9] =
    ["LTIME", "LDATE", "LTOD", "LDT", "CHAR", "WCHAR", "ANY", "ANY_NUM", "ANY_INT"];

impl Declarer<'_, '_, '_> {
    pub(super) fn resolve_alias(&mut self, id: AliasId) {
        let (declaration, context) = self.aliases[id];
        self.refuse_attributes(declaration, "a type");
        let Resolved { ty, initial } =
            self.declared_type(declaration, Some(self.out.aliases[id].name.name), context);
        (self.out.aliases[id].ty, self.out.aliases[id].initial) = (ty, initial);
        self.complete_pointers_to(id);
    }

    fn refuse_attributes(&mut self, declaration: &ast::VarDecl, what: &str) {
        if let Some((_, span)) = declaration.location {
            self.reporter.error(Code::BadAddress, span, format!("{what} cannot have an address"));
        }
        if let Some((_, span)) = declaration.edge {
            self.reporter.error(
                Code::BadDeclaration,
                span,
                format!("{what} cannot detect an edge"),
            );
        }
    }

    /// The type of a declaration, with its own initial value last. `name` is for a new type.
    pub(super) fn declared_type(
        &mut self,
        declaration: &ast::VarDecl,
        name: Option<Name>,
        context: Context<'_>,
    ) -> Resolved {
        let mut resolved =
            self.resolve_type(&declaration.ty, name, context).unwrap_or(Type::Error.into());
        if self.out.innermost(resolved.ty).is_pointer() {
            self.out.pointer_names.extend(declaration.names.iter().map(|name| name.name));
        }
        if let Some(expr) = declaration.initial {
            let target = declaration.names.first().map_or(declaration.ty.span, |name| name.span);
            match self.initial(expr, resolved.ty, target, context) {
                Some(initial) => resolved.initial.push(initial),
                // A constant with no value would set off errors wherever it is used.
                None => resolved.ty = Type::Error,
            }
        }
        resolved
    }

    /// `None` once a mistake has been reported.
    pub(super) fn resolve_type(
        &mut self,
        spec: &ast::TypeSpec,
        name: Option<Name>,
        context: Context<'_>,
    ) -> Option<Resolved> {
        match &spec.kind {
            TypeKind::Named(name) => self.named_type(*name, context),
            TypeKind::Sized(base, length) => self.sized_string(*base, *length, context),
            TypeKind::Subrange(base, range) => self.subrange(*base, *range, context),
            TypeKind::Array(ranges, element) => self.array(ranges, element, spec.span, context),
            TypeKind::Struct(fields) | TypeKind::Union(fields) => {
                self.structure(fields, name, spec, context)
            }
            TypeKind::Pointer(style, target) => {
                self.pointer(*style, target, context).map(Resolved::from)
            }
            TypeKind::Enum(base, values) => self.enumeration(*base, values, name, context),
        }
    }

    fn named_type(&mut self, name: Ident, context: Context<'_>) -> Option<Resolved> {
        if let Some(ty) = Type::built_in(name.name.folded()) {
            return Some(ty.into());
        }
        let (code, message) = match self.out.item(name.name, context.site.origin) {
            Some(Item::Alias(id)) => match &self.out.aliases[id] {
                alias if alias.ty == Type::Pending => {
                    (Code::Cycle, format!("`{name}` contains itself"))
                }
                alias if alias.ty == Type::Error => return None,
                alias => return Some(Resolved { ty: alias.ty, initial: alias.initial.clone() }),
            },
            Some(Item::Unit(id)) => match self.out.units[id].kind {
                UnitKind::FunctionBlock if self.out.units[id].complete => {
                    return Some(Type::Block(id).into());
                }
                UnitKind::FunctionBlock => (Code::Cycle, format!("`{name}` contains itself")),
                UnitKind::Function => (
                    Code::UnknownType,
                    format!("`{name}` is a function, so it has no instances; just call it"),
                ),
                _ if self.out.is_in_test(context.site) => return Some(Type::Block(id).into()),
                _ => (
                    Code::UnknownType,
                    format!(
                        "`{name}` is a program, which only a CONFIGURATION or a TEST can instantiate"
                    ),
                ),
            },
            None if UNSUPPORTED_TYPES.contains(&name.name.folded()) => {
                (Code::Unsupported, format!("the type `{name}` is not supported"))
            }
            None => {
                let foreign = FOREIGN_TYPES.iter().find(|known| known.0 == name.name.folded());
                let error = Diagnostic::new(
                    Code::UnknownType,
                    name.span,
                    format!("there is no type `{name}`"),
                );
                let declared =
                    self.out.items.iter().flat_map(|items| items.keys()).map(|name| name.as_str());
                let names = declared
                    .chain(Elementary::ALL.iter().map(|ty| ty.name()))
                    .chain(["STRING", "WSTRING"]);
                self.reporter.unknown(
                    name.name,
                    error.suggest(foreign.map(|known| known.1)),
                    names.filter(|_| foreign.is_none()),
                );
                return None;
            }
        };
        self.refuse(code, name.span, message)
    }

    fn refuse<T>(&mut self, code: Code, span: Span, message: impl Into<String>) -> Option<T> {
        self.reporter.error(code, span, message);
        None
    }

    fn sized_string(
        &mut self,
        base: Ident,
        length: ast::ExprId,
        context: Context<'_>,
    ) -> Option<Resolved> {
        let Type::String(string) = self.named_type(base, context)?.ty else {
            let error = Diagnostic::new(
                Code::BadDeclaration,
                base.span,
                format!("only a string has a length, and `{base}` is not one"),
            );
            self.reporter
                .add(error.help(format!("an array is declared as `ARRAY[1..10] OF {base}`")));
            return None;
        };
        let capacity = self.checker(context).constant_integer(length, "the length of a string")?;
        if !(1..=StringType::MAX_CAPACITY.into()).contains(&capacity) {
            let message = format!(
                "a string holds 1 to {} characters, not {capacity}",
                StringType::MAX_CAPACITY
            );
            return self.refuse(Code::OutOfRange, context.exprs[length].span, message);
        }
        Some(Type::String(StringType { capacity: capacity as u32, ..string }).into())
    }

    /// A range whose ends both fit in `ty`.
    fn bounds(
        &mut self,
        range: ast::Range,
        ty: Elementary,
        context: Context<'_>,
    ) -> Option<Bounds> {
        let [low, high] = [range.low, range.high]
            .map(|end| self.checker(context).constant_integer(end, "a bound"));
        let (low, high) = (low?, high?);
        let span = context.exprs[range.low].span.to(context.exprs[range.high].span);
        if low > high {
            return self.refuse(
                Code::OutOfRange,
                span,
                format!("the range {low}..{high} is empty: its ends are the wrong way round"),
            );
        }
        match [ty, Elementary::Lint].into_iter().find(|ty| !ty.holds(low) || !ty.holds(high)) {
            Some(ty) => self.refuse(
                Code::OutOfRange,
                span,
                format!("the range {low}..{high} does not fit in {}", ty.name()),
            ),
            None => Some(Bounds { low: low as i64, high: high as i64 }),
        }
    }

    fn subrange(
        &mut self,
        base: Ident,
        range: ast::Range,
        context: Context<'_>,
    ) -> Option<Resolved> {
        let base = self.integer_type(base, "a subrange", context)?;
        let subrange = Subrange { base, bounds: self.bounds(range, base, context)? };
        let id =
            *self.subrange_ids.entry(subrange).or_insert_with(|| self.out.subranges.push(subrange));
        Some(Resolved {
            ty: Type::Subrange(id),
            initial: vec![Initial::Value(Constant::Integer(subrange.bounds.low.into()))],
        })
    }

    fn array(
        &mut self,
        ranges: &[ast::Range],
        element: &ast::TypeSpec,
        span: Span,
        context: Context<'_>,
    ) -> Option<Resolved> {
        let dimensions: Vec<Option<Bounds>> =
            ranges.iter().map(|range| self.bounds(*range, Elementary::Dint, context)).collect();
        let element = self.resolve_type(element, None, context)?;
        let dimensions: Vec<Bounds> = dimensions.into_iter().collect::<Option<_>>()?;
        let count = dimensions.iter().map(|bounds| bounds.count()).fold(1, u64::saturating_mul);
        let one = self.out.layout(element.ty);
        let size = count.saturating_mul(one.size.into()).try_into().unwrap_or(u32::MAX);
        let layout = Layout { size, depth: one.depth + 1, ..one };
        self.check_layout(layout, "this array", span)?;
        let id = *self.array_ids.entry((element.ty, dimensions.clone())).or_insert_with(|| {
            self.out.arrays.push(ArrayType { element: element.ty, dimensions, layout })
        });
        let everywhere = |value: Initial| Initial::Elements(vec![Run { first: 0, count, value }]);
        Some(Resolved {
            ty: Type::Array(id),
            initial: element.initial.into_iter().map(everywhere).collect(),
        })
    }

    pub(super) fn check_layout(&mut self, layout: Layout, what: &str, span: Span) -> Option<()> {
        if layout.size > Layout::MAX_SIZE {
            return self.refuse(
                Code::Limit,
                span,
                format!(
                    "{what} would take more than {} MiB, which is the limit",
                    Layout::MAX_SIZE >> 20
                ),
            );
        }
        if layout.depth > Layout::MAX_DEPTH {
            return self.refuse(
                Code::Limit,
                span,
                format!("{what} has types more than {} deep inside each other", Layout::MAX_DEPTH),
            );
        }
        Some(())
    }

    fn structure(
        &mut self,
        declarations: &[ast::VarDecl],
        name: Option<Name>,
        spec: &ast::TypeSpec,
        context: Context<'_>,
    ) -> Option<Resolved> {
        let (span, is_union) = (spec.span, matches!(spec.kind, TypeKind::Union(_)));
        let mut fields = Scope::default();
        // The fields that are given an initial value here.
        let mut given = Vec::new();
        for declaration in declarations {
            self.refuse_attributes(declaration, "a field");
            let Resolved { ty, initial } = self.declared_type(declaration, None, context);
            if is_union && self.holds_instance(ty) {
                self.reporter.error(
                    Code::BadDeclaration,
                    declaration.ty.span,
                    "a union cannot hold a block instance",
                );
            }
            for name in &declaration.names {
                let storage = Storage::Field(if is_union {
                    fields.layout.overlay(self.out.layout(ty));
                    0
                } else {
                    fields.layout.append(self.out.layout(ty))
                });
                let field = Variable {
                    storage,
                    initial: initial.clone(),
                    ..Variable::new(*name, ty, Section::Var)
                };
                let id = super::variables::add(&mut fields, field, self.reporter);
                given.extend(id.filter(|_| declaration.initial.is_some()));
            }
        }
        if fields.variables.is_empty() {
            return self.refuse(Code::BadDeclaration, span, "a structure needs at least one field");
        }
        if let (true, [first, second, ..]) = (is_union, &given[..]) {
            let error = Diagnostic::new(
                Code::BadInitialValue,
                fields[*second].name.span,
                "only one member of a union can have an initial value",
            );
            self.reporter.add(error.label(fields[*first].name.span, "this has one"));
        }
        let starts_as =
            given.first().copied().or(fields.variables.keys().next()).filter(|_| is_union);
        fields.layout.pad();
        self.check_layout(fields.layout, "this structure", span)?;
        Some(Type::Struct(self.out.structs.push(StructType { name, fields, starts_as })).into())
    }

    fn enumeration(
        &mut self,
        base: Option<Ident>,
        written: &[(Ident, Option<ast::ExprId>)],
        name: Option<Name>,
        context: Context<'_>,
    ) -> Option<Resolved> {
        let base = match base {
            Some(base) => self.integer_type(base, "an enumeration", context)?,
            None => Elementary::Int,
        };
        let mut values: Vec<(Ident, i64)> = Vec::new();
        let mut seen: FxHashMap<Name, (Ident, i64)> = FxHashMap::default();
        for (value, given) in written {
            let earlier = given.and_then(|expr| seen.get(&ast::name_of(context.exprs, expr)?));
            let number = match (earlier, given) {
                (Some((_, number)), _) => (*number).into(),
                (None, Some(expr)) => {
                    self.checker(context).constant_integer(*expr, "an enumerated value")?
                }
                (None, None) => values.last().map_or(0, |(_, last)| i128::from(*last) + 1),
            };
            if !base.holds(number) || !Elementary::Lint.holds(number) {
                return self.refuse(
                    Code::OutOfRange,
                    value.span,
                    format!("`{value}` is {number}, which does not fit in {}", base.name()),
                );
            }
            match seen.insert(value.name, (*value, number as i64)) {
                Some((first, _)) => self.reporter.duplicate(*value, first),
                None => values.push((*value, number as i64)),
            }
        }
        let id = self.out.enums.next_key();
        values.iter().for_each(|(value, number)| {
            self.out.enum_values.entry(value.name).or_default().push((id, *number))
        });
        let first = values
            .first()
            .filter(|(_, number)| *number != 0)
            .map(|(_, number)| Initial::Value(Constant::Integer((*number).into())));
        self.out.enums.push(EnumType { name, owner: context.site.unit, base, values });
        Some(Resolved { ty: Type::Enum(id), initial: first.into_iter().collect() })
    }

    fn integer_type(
        &mut self,
        name: Ident,
        derived: &str,
        context: Context<'_>,
    ) -> Option<Elementary> {
        let ty = self
            .named_type(name, context)?
            .ty
            .elementary()
            .filter(|ty| ty.is_integer() || ty.is_bits());
        ty.or_else(|| {
            self.refuse(
                Code::BadDeclaration,
                name.span,
                format!("{derived} is based on an integer type, and `{name}` is not one"),
            )
        })
    }
}
