//! What the grammar's actions call to make nodes.

use cranelift_entity::SecondaryMap;
use plcc_runtime::image::Address;
use plcc_source::{Ident, Name, Span};

use crate::ast::{
    AccessPath, Expr, ExprId, ExprKind, Exprs, ItemKind, Literal, Stmt, TypeSpec, UnaryOp, Unit,
    UnitKind, VarSection,
};
use crate::lexer::Lexed;

/// How deep an expression may be; `a + b + c` is three deep. Later stages recurse this far.
pub const MAX_EXPRESSION_DEPTH: u32 = 20_000;

pub struct Builder<'a> {
    lexed: &'a Lexed,
    pub exprs: Exprs,
    depths: SecondaryMap<ExprId, u32>,
    /// The first expression that is too deep.
    pub too_deep: Option<Span>,
}

impl<'a> Builder<'a> {
    pub fn new(lexed: &'a Lexed) -> Self {
        Self { lexed, exprs: Exprs::new(), depths: SecondaryMap::new(), too_deep: None }
    }

    pub fn literal(&self, index: u32) -> Literal {
        self.lexed.literals[index as usize].clone()
    }

    pub fn address(&self, index: u32) -> Address {
        self.lexed.addresses[index as usize].clone()
    }

    pub fn expr(&mut self, kind: ExprKind, start: u32, end: u32) -> ExprId {
        let mut depth = 0;
        kind.for_each_operand(|operand| depth = depth.max(self.depths[operand]));
        if depth == MAX_EXPRESSION_DEPTH {
            self.too_deep.get_or_insert(Span::new(start, start));
        }
        let id = self.exprs.push(Expr { kind, span: Span::new(start, end) });
        self.depths[id] = depth + 1;
        id
    }

    /// `NOT x`, or the function's own form `NOT(IN := x)`.
    pub fn not(&mut self, keyword: Span, operand: ExprId, end: u32) -> ExprId {
        let kind = match self.exprs[operand].kind.clone() {
            ExprKind::Fields(arguments) => {
                let callee = ExprKind::Name(Name::new("NOT"));
                ExprKind::Call(self.expr(callee, keyword.start, keyword.end), arguments)
            }
            _ => ExprKind::Unary(UnaryOp::Not, operand),
        };
        self.expr(kind, keyword.start, end)
    }

    pub fn unit(
        &self,
        kind: UnitKind,
        name: Ident,
        result: Option<TypeSpec>,
        (sections, access_paths, body): (Vec<VarSection>, Vec<AccessPath>, Vec<Stmt>),
    ) -> ItemKind {
        ItemKind::Unit(Unit { kind, name, result, sections, access_paths, body, external: false })
    }
}
