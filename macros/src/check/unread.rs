//! Warns of a relation that nothing reads and whose name nearly matches another's.

use crate::diagnostic::{Diagnostic, Diagnostics, Lint, nearest};
use crate::program::Program;

/// Shorter names are too often one letter apart on purpose.
const SHORTEST_NAME: usize = 4;

pub fn check(program: &Program, diagnostics: &mut Diagnostics) {
    let relations = &program.logic.relations;
    let (mut read, mut source) = (vec![false; relations.len()], vec![None; relations.len()]);
    for rule in &program.logic.rules {
        rule.read_atoms().for_each(|atom| read[atom.relation] = true);
        rule.head
            .atoms()
            .iter()
            .for_each(|atom| _ = source[atom.relation].get_or_insert(rule.source));
    }
    let all_shown = relations.iter().all(|relation| relation.output || relation.field.is_none());
    for (id, relation) in relations.iter().enumerate() {
        let name = relation.name.as_str();
        let wanted = relation.declaration.is_some()
            || relation.field.is_none()
            || relation.output && !all_shown;
        if read[id] || wanted || name.chars().count() < SHORTEST_NAME {
            continue;
        }
        // `step1` and `step2`, or `solid` and `-solid`, are not misspellings of each other.
        let stem = |name: &str| name.replace(|c: char| c.is_numeric() || c == '-' || c == '\'', "");
        let others = relations.iter().zip(&read).filter(|&(other, &read)| {
            (read || other.declaration.is_some())
                && other.arity == relation.arity
                && strsim::osa_distance(name, &other.name) == 1
                && stem(&other.name) != stem(name)
        });
        if let Some(meant) = nearest(name, others.map(|(other, _)| other.name.as_str())) {
            let allowed =
                source[id].map_or(&program.settings.allowed, |s| &program.sources[s].allowed);
            let warning =
                Diagnostic::new(&relation.location, format!("the relation `{name}` is never read"));
            diagnostics.warn(
                Lint::UnreadRelation,
                allowed,
                warning.help(format!("did you mean `{meant}`?")),
            );
        }
    }
}
