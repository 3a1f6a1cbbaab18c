//! Reads all declarations, in whatever order they were written, before any body is checked.

mod configuration;
mod initial;
mod needs;
mod paths;
mod pointers;
mod tests;
mod types;
mod units;
mod variables;

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use plcc_runtime::info::Bounds;
use plcc_source::{Code, Ident, Name, Origin};
use plcc_syntax::ast::{self, ItemKind, SectionKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Checker;
use crate::expand::Expansion;
use crate::model::{
    Alias, AliasId, ArrayId, Configuration, Declarations, Item, PointerId, PointerStyle,
    PointerType, Scope, Site, Subrange, SubrangeId, Type, Unit, UnitId, UnitKind, VarId,
};
use crate::order::dependencies_first;
use crate::report::Reporter;
use variables::Entry;
pub(crate) use variables::add as add_to_scope;

pub struct Declared<'a> {
    pub declarations: Declarations,
    pub configuration: Option<Configuration>,
    pub expansions: BTreeMap<UnitId, Expansion>,
    pub syntax: PrimaryMap<UnitId, (&'a ast::Unit, &'a ast::Exprs)>,
}

pub fn declare<'a>(files: &'a [ast::File], reporter: &mut Reporter<'_>) -> Declared<'a> {
    let mut declarer = Declarer {
        out: Declarations::default(),
        reporter,
        units: PrimaryMap::new(),
        aliases: PrimaryMap::new(),
        globals: Vec::new(),
        global_entries: FxHashMap::default(),
        configuration: None,
        expansions: BTreeMap::new(),
        array_ids: FxHashMap::default(),
        subrange_ids: FxHashMap::default(),
        pointer_ids: FxHashMap::default(),
        early_pointers: FxHashMap::default(),
        assigned_members: FxHashSet::default(),
    };
    for file in files {
        let first = declarer.units.len();
        file.items.iter().for_each(|item| declarer.collect(item, file.origin));
        declarer.gather_tests(first);
    }
    declarer.out.has_configuration = declarer.configuration.is_some();
    declarer.resolve_all();
    let configuration = declarer.configure();
    Declared {
        declarations: declarer.out,
        configuration,
        expansions: declarer.expansions,
        syntax: declarer.units,
    }
}

/// What a piece of syntax needs round it to be understood.
#[derive(Clone, Copy)]
struct Context<'a> {
    exprs: &'a ast::Exprs,
    site: Site,
}

/// Something that other declarations can depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Node {
    Alias(AliasId),
    Unit(UnitId),
    /// An index into `Declarer::globals`.
    Globals(usize),
}

impl From<Item> for Node {
    fn from(item: Item) -> Self {
        match item {
            Item::Alias(id) => Self::Alias(id),
            Item::Unit(id) => Self::Unit(id),
        }
    }
}

struct Declarer<'a, 'b, 'r> {
    out: Declarations,
    reporter: &'b mut Reporter<'r>,
    units: PrimaryMap<UnitId, (&'a ast::Unit, &'a ast::Exprs)>,
    aliases: PrimaryMap<AliasId, (&'a ast::VarDecl, Context<'a>)>,
    globals: Vec<Entry<'a>>,
    global_entries: FxHashMap<VarId, usize>,
    configuration: Option<(&'a ast::Configuration, Context<'a>)>,
    expansions: BTreeMap<UnitId, Expansion>,
    array_ids: FxHashMap<(Type, Vec<Bounds>), ArrayId>,
    subrange_ids: FxHashMap<Subrange, SubrangeId>,
    pointer_ids: FxHashMap<PointerType, PointerId>,
    /// Pointers to structures that have not been declared yet.
    early_pointers: FxHashMap<(AliasId, PointerStyle), PointerId>,
    /// The `m` of each `x.m := ...`. An in-out of such a name may need a cell to hold a copy.
    assigned_members: FxHashSet<Name>,
}

impl<'a, 'r> Declarer<'a, '_, 'r> {
    fn checker<'c>(&'c mut self, context: Context<'c>) -> Checker<'c, 'r> {
        Checker::new(&self.out, self.reporter, context.exprs, context.site)
    }

    /// The variables of a unit, or the globals.
    fn scope(&mut self, unit: Option<UnitId>) -> &mut Scope {
        match unit {
            Some(unit) => &mut self.out.units[unit].scope,
            None => &mut self.out.globals,
        }
    }

    /// Gives an item's names their ids. Nothing is resolved yet.
    fn collect(&mut self, item: &'a ast::Item, origin: Origin) {
        let context = Context { exprs: &item.exprs, site: Site { unit: None, origin } };
        match &item.kind {
            ItemKind::Types(declarations) => {
                for declaration in declarations {
                    for name in &declaration.names {
                        self.aliases.push((declaration, context));
                        let id = self.out.aliases.push(Alias {
                            name: *name,
                            ty: Type::Pending,
                            initial: Vec::new(),
                        });
                        self.name_item(*name, Item::Alias(id), origin);
                    }
                }
            }
            ItemKind::Unit(unit) => {
                self.units.push((unit, &item.exprs));
                if origin == Origin::User {
                    self.assigned_members.extend(needs::assigned_members(unit, &item.exprs));
                }
                let id = self.out.units.push(Unit {
                    name: unit.name,
                    kind: unit.kind,
                    origin,
                    external: unit.external,
                    scope: Scope::default(),
                    result: None,
                    enable: None,
                    enable_out: None,
                    access_paths: Vec::new(),
                    setup: None,
                    actions: FxHashMap::default(),
                    complete: false,
                });
                if !unit.kind.is_test_code() {
                    self.name_item(unit.name, Item::Unit(id), origin);
                }
                let shared =
                    unit.sections.iter().filter(|section| section.kind == SectionKind::Global);
                shared
                    .filter(|_| unit.kind == UnitKind::Program)
                    .for_each(|section| self.collect_globals(section, context));
            }
            ItemKind::Globals(section) => self.collect_globals(section, context),
            ItemKind::Configuration(configuration) => {
                self.collect_configuration(configuration, context)
            }
        }
    }

    fn name_item(&mut self, name: Ident, item: Item, origin: Origin) {
        let is_function =
            matches!(item, Item::Unit(id) if self.out.units[id].kind == UnitKind::Function);
        if !is_function && Type::built_in(name.name.folded()).is_some() {
            return self.reporter.error(
                Code::Duplicate,
                name.span,
                format!("`{name}` is the name of an elementary type"),
            );
        }
        let first = *self.out.items[origin as usize].entry(name.name).or_insert(item);
        if first != item {
            self.reporter.duplicate(name, self.out.item_name(first));
        }
    }

    fn collect_globals(&mut self, section: &'a ast::VarSection, context: Context<'a>) {
        if section.kind != SectionKind::Global {
            return self.reporter.error(
                Code::BadDeclaration,
                section.span,
                "only VAR_GLOBAL can stand outside a unit",
            );
        }
        for entry in self.enter_section(section, context) {
            self.global_entries.extend(entry.ids.iter().map(|id| (*id, self.globals.len())));
            self.globals.push(entry);
        }
    }

    fn resolve_all(&mut self) {
        // A chart uses types of the library without naming them.
        let library =
            self.out.items[Origin::Library as usize].values().map(|item| Node::from(*item));
        let mut library: Vec<Node> = library.collect();
        library.sort();
        let nodes = library
            .into_iter()
            .chain(self.aliases.keys().map(Node::Alias))
            .chain((0..self.globals.len()).map(Node::Globals))
            .chain(self.units.keys().map(Node::Unit));
        for node in dependencies_first(nodes, |node| self.needs(node)) {
            match node {
                Node::Alias(id) => self.resolve_alias(id),
                Node::Unit(id) => self.resolve_unit(id),
                Node::Globals(index) => self.resolve_entry(&self.globals[index].clone()),
            }
        }
    }
}
