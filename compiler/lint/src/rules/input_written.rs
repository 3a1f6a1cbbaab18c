//! W203: a write to `%I`. It is reported once for each input.

use plcc_runtime::image::Area;
use plcc_sema::model::Storage;
use plcc_source::{Code, Diagnostic};
use rustc_hash::FxHashSet;

use super::facts::{Facts, Use};

pub fn check(facts: &Facts<'_>, warnings: &mut Vec<Diagnostic>) {
    let mut reported = FxHashSet::default();
    for access in facts.accesses().filter(|access| facts.changes(access)) {
        if matches!(access.kind, Use::Lend(parameter) if !facts.is_in_sight(parameter)) {
            continue;
        }
        let mut variables = access.path.iter().map(|part| part.variable(facts.declarations));
        let located = variables.find(|variable| {
            matches!(
                variable.storage,
                Storage::Located(_) | Storage::Reference { open: Some(_), .. }
            )
        });
        let address = match (facts.places.address(access.place), located.map(|at| &at.storage)) {
            (Some(address), _) if address.area == Area::Input => address.to_string(),
            (_, Some(Storage::Reference { open: Some(Area::Input), .. })) => "%I*".to_owned(),
            _ => continue,
        };
        if !reported.insert(facts.places.root(access.place)) {
            continue;
        }
        let name = facts.text(access.span);
        let message = match access.kind {
            Use::Lend(parameter) => format!(
                "`{name}` is an input, but it is written through the in-out `{}`",
                parameter.variable(facts.declarations).name
            ),
            _ => format!("`{name}` is an input, but it is written here"),
        };
        let mut warning = Diagnostic::new(Code::InputWritten, access.span, message);
        if let Some(variable) = located {
            warning = warning.label(variable.name.span, format!("declared at `{address}`"));
        }
        warnings.push(warning.help(
            "the next reading of the inputs replaces it; work on a copy, or use `%Q` or `%M`",
        ));
    }
}
