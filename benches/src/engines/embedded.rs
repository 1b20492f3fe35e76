//! Queries, explanations and updates, each beside what it is meant to be close to or far ahead of.

use std::collections::{HashMap, HashSet};

use herbrand::{datalog, query};

use crate::{Data, Trial};

/// Which regions have bought which products.
pub fn join(data: &Data, trial: &mut Trial) {
    let [orders, customers] = ["order", "customer"].map(|name| Vec::from_iter(data.pairs(name)));
    let sold = trial.time(|| {
        query! {
            input order(u32, u32) = &orders;
            input customer(u32, u32) = &customers;
            sold(R, P) :- order(C, P), customer(C, R).
            sold(R, P)?
        }
        .expect("the query has an answer")
    });
    trial.output("sold", sold);
}

/// The same by a loop, which knows that a customer has one region.
pub fn join_by_loop(data: &Data, trial: &mut Trial) {
    let [orders, customers] = ["order", "customer"].map(|name| Vec::from_iter(data.pairs(name)));
    let sold = trial.time(|| {
        let regions: HashMap<_, _> = customers.iter().copied().collect();
        let mut sold = HashSet::with_capacity(orders.len());
        for (customer, product) in &orders {
            sold.extend(regions.get(customer).map(|&region| (region, *product)));
        }
        sold
    });
    trial.output("sold", sold);
}

datalog! {
    struct Paths;
    input edge(u32, u32);
    left(X, Y) :- edge(X, Y).
    left(X, Z) :- left(X, Y), edge(Y, Z).
    right(X, Y) :- edge(X, Y).
    right(X, Z) :- edge(X, Y), right(Y, Z).
    query from_left(+X, Y) :- left(X, Y).
    query from_right(+X, Y) :- right(X, Y).
}

/// Asks what a chain's first node reaches, or its tenth-last. The call that indexes the edges is
/// not timed.
pub fn ask<const LEFT: bool, const FIRST: bool>(data: &Data, trial: &mut Trial) {
    let mut paths = Paths::new();
    paths.edge.extend(data.pairs("edge"));
    let last = paths.edge.len() as u32;
    let ask = |node: u32| {
        if LEFT { paths.from_left(node) } else { paths.from_right(node) }.expect("it has an answer")
    };
    ask(last);
    let reached = trial.time(|| ask(if FIRST { 0 } else { last - 10 }));
    trial.output("reached", reached);
}

pub fn explained_closure(data: &Data, trial: &mut Trial) {
    datalog! {
        #![explain]
        struct Closure;
        input edge(u32, u32);
        output path(u32, u32);
        #include "programs/closure.lp".
    }
    let (model, _program) = trial.time(|| {
        let mut program = Closure::new();
        program.edge.extend(data.pairs("edge"));
        (program.run().expect("the program has a model"), program)
    });
    trial.output("path", model.path.iter());
}

/// Adds the last edge to the closure of the others. Unless this is to be the `FIRST` update, the
/// edge before it is added by an update too, untimed.
pub fn updated_closure<const FIRST: bool>(data: &Data, trial: &mut Trial) {
    datalog! {
        #![incremental]
        struct Closure;
        input edge(u32, u32);
        output path(u32, u32);
        #include "programs/closure.lp".
    }
    let edges = Vec::from_iter(data.pairs("edge"));
    let program = |edges: &[(u32, u32)]| {
        let mut program = Closure::new();
        program.edge.extend(edges.iter().copied());
        program
    };
    let (earlier, last) = edges.split_at(edges.len() - 1);
    let (base, warming) = earlier.split_at(earlier.len() - usize::from(!FIRST));
    let prepare = || {
        let model = program(base).run()?;
        if FIRST { Ok(model) } else { Ok(model.update(&program(warming))?.0) }
    };
    let updated = trial.time_after(prepare, |model: Result<ClosureModel, herbrand::Error>| {
        model?.update(&program(last))
    });
    trial.output("path", updated.expect("the program has a model").0.path.iter());
}
