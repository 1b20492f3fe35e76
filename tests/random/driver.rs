//! For the build script: how a random program is run. Of every four, one is only run, one is built
//! up by updates, one is also queried, and one explains its facts. Half of them run on several threads.

use herbrand_oracle::program::{Program, Sort};

#[derive(Default)]
pub struct Driver {
    pub attribute: String,
    /// What is added to the program.
    pub statements: String,
    /// Rust statements that turn `facts` into `model`.
    pub run: String,
}

const PLAIN: &str = "let program = load(facts)?;\nlet model = program.run_with(options())?;\n";

pub fn driver(program: &Program) -> Driver {
    let seed = program.seed;
    // A part of the facts may violate a constraint that all of them satisfy.
    let has_constraint = program.rules.iter().any(|rule| rule.head.is_none());
    let mut driver = match seed / 8 % 4 {
        1 if !has_constraint => updated(program),
        2 => queried(program),
        // A borrowed value cannot be read from an atom's text.
        3 if !program.dialect.is_typed() || program.dialect.name == "String" => Driver {
            attribute: "#![explain]".to_owned(),
            run: format!("{PLAIN}check_explanations({seed}, facts, &|atom| model.why(atom))?;\n"),
            ..Driver::default()
        },
        _ => Driver { run: PLAIN.to_owned(), ..Driver::default() },
    };
    if seed / 32 % 2 == 1 {
        driver.attribute += " #![parallel]";
    }
    driver
}

/// Asks for each output again with a `query!` of the same rules.
pub fn expressions(program: &Program) -> Driver {
    let statement = |line: &str| match line.strip_prefix("input ") {
        Some(rest) => {
            let name = rest.split(['(', ';']).next().unwrap_or_default();
            format!("{} = &program.{name};\n", line.trim_end_matches(';'))
        }
        None => format!("{line}\n"),
    };
    let statements: String = program.to_string().lines().map(statement).collect();
    let check = |p: usize| {
        let variables = (0..program.relations[p].columns.len()).map(|at| format!("X{at}"));
        let ask = |goal| format!("herbrand::query! {{ {statements} {goal}? }}?");
        match variables.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => {
                format!("assert_eq!({}, !model.p{p}.is_empty());\n", ask(format!("p{p}")))
            }
            row => {
                let found = ask(format!("p{p}({row})"));
                format!("assert_eq!(sorted({found}), sorted(model.p{p}.to_vec()));\n")
            }
        }
    };
    Driver {
        run: PLAIN.to_owned() + &outputs(program).map(check).collect::<String>(),
        ..Driver::default()
    }
}

fn outputs(program: &Program) -> impl Iterator<Item = usize> {
    (0..program.relations.len()).filter(|&index| program.relations[index].output)
}

fn updated(program: &Program) -> Driver {
    let check = |p| {
        format!(
            "check_changes([old.p{p}.to_vec(), fresh.p{p}.to_vec()], changes.p{p}.added, changes.p{p}.removed);\n"
        )
    };
    let checks: String = outputs(program).map(check).collect();
    let run = format!(
        "let (facts, ends) = batches(facts);
let first = load(&facts[..ends[0]])?;
let (mut model, mut old) = (first.run_with(options())?, first.run()?);
for batch in ends.windows(2) {{
    let changes;
    (model, changes) = model.update_with(&load(&facts[batch[0]..batch[1]])?, options())?;
    let fresh = load(&facts[..batch[1]])?.run()?;
    assert_eq!(model, fresh);
    {checks}
    old = fresh;
}}
"
    );
    Driver { attribute: "#![incremental]".to_owned(), run, ..Driver::default() }
}

/// A query for each output, with some of its columns bound.
fn queried(program: &Program) -> Driver {
    let mut driver = Driver { run: PLAIN.to_owned(), ..Driver::default() };
    for p in outputs(program) {
        let sorts = &program.relations[p].columns;
        let Some(forced) = (program.seed as usize / 32 + p).checked_rem(sorts.len()) else {
            continue;
        };
        let is_bound =
            |at: usize| at == forced || (program.seed as usize / 3 + at).is_multiple_of(3);
        let list = |wanted: &dyn Fn(usize) -> bool, item: &dyn Fn(usize) -> String| {
            (0..sorts.len()).filter(|&at| wanted(at)).map(item).collect::<Vec<_>>().join(", ")
        };
        let marked = list(&|_| true, &|at| format!("{}X{at}", if is_bound(at) { "+" } else { "" }));
        let [row, given] = ["X", "G"].map(|name| list(&|_| true, &|at| format!("{name}{at}")));
        driver.statements += &format!("query q{p}({marked}) :- p{p}({row}).\n");

        let constants = list(&|_| true, &|at| match sorts[at] {
            _ if !program.dialect.is_typed() => "herbrand::Term::from(n)".to_owned(),
            Sort::Integer => "n as _".to_owned(),
            _ => r#"["n0", "n1", "n2"][n as usize].into()"#.to_owned(),
        });
        let [own, arguments] =
            ["X", "G"].map(|name| list(&is_bound, &|at| format!("{name}{at}.clone()")));
        let free = list(&|at| !is_bound(at), &|at| format!("X{at}"));
        let (found, expected) = if free.is_empty() {
            (format!("program.q{p}_with({arguments}, options())?"), "matching.next().is_some()")
        } else {
            (
                format!("sorted(program.q{p}_with({arguments}, options())?)"),
                "sorted(matching.collect())",
            )
        };
        driver.run += &format!(
            "for ({given}) in samples(model.p{p}.to_vec(), |n| ({constants})) {{
    let rows = model.p{p}.to_vec().into_iter();
    let mut matching = rows.filter_map(|({row})| (({own}) == ({arguments})).then_some(({free})));
    assert_eq!({found}, {expected}, \"q{p} for {{:?}}\", ({arguments}));
}}
"
        );
    }
    driver
}
