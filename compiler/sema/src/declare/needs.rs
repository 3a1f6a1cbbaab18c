//! What a declaration needs to have been declared before it.

use plcc_source::Name;
use plcc_syntax::ast::{self, ExprKind, SectionKind, TypeKind};
use rustc_hash::FxHashSet;

use super::{Declarer, Node};
use crate::model::Site;

/// The names that some declarations use.
#[derive(Default)]
pub struct Mentions {
    types: Vec<Name>,
    /// Types that are only pointed to.
    targets: Vec<Name>,
    pub values: Vec<Name>,
}

impl Mentions {
    pub fn of(declaration: &ast::VarDecl, exprs: &ast::Exprs) -> Self {
        let mut mentions = Self::default();
        mentions.declaration(declaration, exprs);
        mentions
    }

    fn declaration(&mut self, declaration: &ast::VarDecl, exprs: &ast::Exprs) {
        self.type_spec(&declaration.ty, exprs);
        declaration.initial.into_iter().for_each(|initial| self.expr(initial, exprs));
    }

    fn type_spec(&mut self, spec: &ast::TypeSpec, exprs: &ast::Exprs) {
        match &spec.kind {
            TypeKind::Named(name) => self.types.push(name.name),
            TypeKind::Sized(name, length) => {
                self.types.push(name.name);
                self.expr(*length, exprs);
            }
            TypeKind::Subrange(name, range) => {
                self.types.push(name.name);
                self.range(*range, exprs);
            }
            TypeKind::Array(ranges, element) => {
                ranges.iter().for_each(|range| self.range(*range, exprs));
                self.type_spec(element, exprs);
            }
            TypeKind::Pointer(_, target) => match target.kind {
                TypeKind::Named(name) => self.targets.push(name.name),
                _ => self.type_spec(target, exprs),
            },
            TypeKind::Struct(fields) | TypeKind::Union(fields) => {
                fields.iter().for_each(|field| self.declaration(field, exprs))
            }
            TypeKind::Enum(base, values) => {
                self.types.extend(base.map(|base| base.name));
                values
                    .iter()
                    .filter_map(|(_, value)| *value)
                    .for_each(|value| self.expr(value, exprs));
            }
        }
    }

    fn range(&mut self, range: ast::Range, exprs: &ast::Exprs) {
        self.expr(range.low, exprs);
        self.expr(range.high, exprs);
    }

    fn expr(&mut self, expr: ast::ExprId, exprs: &ast::Exprs) {
        match &exprs[expr].kind {
            ExprKind::Name(name) => self.values.push(*name),
            ExprKind::Call(callee, arguments)
                if ast::name_of(exprs, *callee).is_some_and(|name| name.folded() == "SIZEOF") =>
            {
                for argument in arguments {
                    self.types.extend(ast::name_of(exprs, argument.value));
                    self.expr(argument.value, exprs);
                }
            }
            ExprKind::Typed(prefix, _) => self.types.push(prefix.name),
            kind => kind.for_each_operand(|operand| self.expr(operand, exprs)),
        }
    }
}

impl Declarer<'_, '_, '_> {
    pub(super) fn needs(&self, node: Node) -> Vec<Node> {
        let (mentions, site): (Mentions, Site) = match node {
            Node::Alias(id) => {
                let (declaration, context) = self.aliases[id];
                (Mentions::of(declaration, context.exprs), context.site)
            }
            Node::Globals(index) => {
                let entry = &self.globals[index];
                (Mentions::of(entry.declaration, entry.context.exprs), entry.context.site)
            }
            Node::Unit(id) => {
                (unit_mentions(self.units[id].0, self.units[id].1), self.out.site(id))
            }
        };
        let targets =
            mentions.targets.iter().filter(|name| self.record_named(**name, site.origin).is_none());
        let types = mentions
            .types
            .iter()
            .chain(targets)
            .filter_map(|name| self.out.item(*name, site.origin).map(Node::from));
        let globals = mentions.values.iter().filter_map(|name| self.out.globals.find(*name));
        let setup = if let Node::Unit(id) = node { self.out.units[id].setup } else { None };
        types
            .chain(setup.map(Node::Unit))
            .chain(
                globals.filter_map(|id| self.global_entries.get(&id).copied().map(Node::Globals)),
            )
            .collect()
    }
}

fn unit_mentions(unit: &ast::Unit, exprs: &ast::Exprs) -> Mentions {
    let mut mentions = Mentions::default();
    let (mut own, mut external) = (FxHashSet::default(), Vec::new());
    for section in unit.sections.iter().filter(|section| section.kind != SectionKind::Global) {
        for declaration in &section.declarations {
            mentions.declaration(declaration, exprs);
            let names = declaration.names.iter().map(|name| name.name);
            if section.kind == SectionKind::External {
                external.extend(names)
            } else {
                own.extend(names)
            }
        }
    }
    unit.result.iter().for_each(|result| mentions.type_spec(result, exprs));
    mentions.values.retain(|name| !own.contains(name));
    mentions.values.extend(external);
    mentions
}

/// The `m` of each `x.m := ...` and `ST x.m` in a unit.
pub fn assigned_members(unit: &ast::Unit, exprs: &ast::Exprs) -> Vec<Name> {
    let (mut targets, mut lists) = (Vec::new(), Vec::new());
    for body in unit.bodies() {
        match &body.kind {
            ast::BodyKind::Statements(statements) => lists.push(statements),
            ast::BodyKind::Ladder(ladder) => {
                let elements = ladder.rungs.iter().flat_map(|rung| &rung.elements);
                lists.extend(elements.filter_map(|element| match &element.operand {
                    ast::Operand::Statements(statements) => Some(statements),
                    _ => None,
                }));
            }
            ast::BodyKind::Instructions(instructions) => targets.extend(
                instructions.iter().filter_map(|instruction| match &instruction.kind {
                    ast::InstructionKind::Plain { operator, operands }
                        if operator.name.folded() == "ST" =>
                    {
                        operands.first()
                    }
                    _ => None,
                }),
            ),
            ast::BodyKind::Chart(_) => {}
        }
    }
    for statements in lists {
        ast::walk(statements, &mut |statement| {
            if let ast::StmtKind::Assign { target, .. } = statement.kind {
                targets.push(target);
            }
        });
    }
    let member = |target: ast::ExprId| {
        if let ExprKind::Member(_, member) = exprs[target].kind { Some(member.name) } else { None }
    };
    targets.into_iter().filter_map(member).collect()
}
