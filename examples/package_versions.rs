//! Picks the newest versions that fit together, or names the requests that conflict.

use herbrand::Solver;

type Name = &'static str;

herbrand::datalog! {
    struct Registry;

    input release(package: Name, version: u32);
    input needs(package: Name, version: u32, other: Name, least: u32, most: u32);
    output install(package: Name, version: u32);

    { install(P, V) : release(P, V) } 1 :- release(P, _).
    :- install(P, V), needs(P, V, Q, Least, Most), not install(Q, W) : W = Least..Most.

    // Install as little as will do, and then miss as few newer releases as possible.
    :~ install(P, _). [1@2, P]
    :~ install(P, V), release(P, W), W > V. [1@1, P, W]
}

fn resolve(
    solver: &mut Solver<Registry>,
    requests: &[(Name, u32)],
) -> Result<String, herbrand::Error> {
    let wanted = requests.iter().map(|row| (solver.atom(|model| &model.install, row), true));
    solver.set_assumptions(wanted.collect::<Vec<_>>())?;

    let (verdict, mut rows) = if let Some(model) = solver.answer_set()? {
        ("install", model.install.to_vec())
    } else {
        let conflict = solver.conflicting_assumptions()?.unwrap_or_default();
        ("these conflict:", conflict.into_iter().map(|position| requests[position]).collect())
    };
    rows.sort_unstable();
    let names: Vec<_> = rows.iter().map(|(name, version)| format!("{name} {version}")).collect();
    Ok(format!("{verdict} {}\n", names.join(", ")))
}

fn report() -> Result<String, herbrand::Error> {
    let mut registry = Registry::new();
    for (package, newest) in [("web", 2), ("http", 3), ("tls", 3), ("store", 2), ("log", 1)] {
        registry.release.extend((1..=newest).map(|version| (package, version)));
    }
    registry.needs.extend([
        ("web", 1, "http", 1, 2),
        ("web", 2, "http", 3, 3),
        ("http", 1, "tls", 1, 1),
        ("http", 2, "tls", 1, 2),
        ("http", 3, "tls", 3, 3),
        ("store", 1, "tls", 1, 2),
        ("store", 2, "tls", 2, 3),
    ]);

    // The registry is grounded once, and each set of requests is only a search.
    let mut solver = registry.solver()?;
    Ok(resolve(&mut solver, &[("web", 1), ("store", 1)])?
        + &resolve(&mut solver, &[("web", 2), ("log", 1), ("store", 1)])?)
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = "\
install http 2, store 1, tls 2, web 1
these conflict: store 1, web 2
";
    assert_eq!(report().unwrap(), expected);
}
