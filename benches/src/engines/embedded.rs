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

/// The orders and the customers, where each customer has a name.
fn named(data: &Data) -> [Vec<(String, u32)>; 2] {
    let name = |(customer, other)| (format!("customer-{customer}"), other);
    ["order", "customer"].map(|relation| data.pairs(relation).map(name).collect())
}

/// The even products that were sold in the upper regions.
pub fn select(data: &Data, trial: &mut Trial) {
    let [orders, customers] = named(data);
    let sold = trial.time(|| {
        query! {
            input order(String, u32) = &orders;
            input customer(String, u32) = &customers;
            sold(P) :- order(C, P), customer(C, R), R >= 25, P % 2 = 0.
            sold(P)?
        }
        .expect("the query has an answer")
    });
    trial.output("sold", sold);
}

pub fn select_by_loop(data: &Data, trial: &mut Trial) {
    let [orders, customers] = named(data);
    let sold = trial.time(|| {
        let upper = customers.iter().filter(|(_, region)| *region >= 25);
        let upper: HashSet<&str> = upper.map(|(name, _)| name.as_str()).collect();
        let wanted = |(name, product): &&(String, u32)| product % 2 == 0 && upper.contains(&**name);
        orders.iter().filter(wanted).map(|order| order.1).collect::<HashSet<_>>()
    });
    trial.output("sold", sold);
}

/// How many products each customer has bought.
pub fn count(data: &Data, trial: &mut Trial) {
    let [orders, customers] = ["order", "customer"].map(|name| Vec::from_iter(data.pairs(name)));
    let counts = trial.time(|| {
        query! {
            input order(u32, u32) = &orders;
            input customer(u32, u32) = &customers;
            relation bought(u32, usize);
            bought(C, N) :- customer(C, _), N = #count { P : order(C, P) }.
            bought(C, N)?
        }
        .expect("the query has an answer")
    });
    trial.output("bought", counts);
}

pub fn count_by_loop(data: &Data, trial: &mut Trial) {
    let [orders, customers] = ["order", "customer"].map(|name| Vec::from_iter(data.pairs(name)));
    let counts = trial.time(|| {
        let mut counts: HashMap<_, _> = customers.iter().map(|own| (own.0, 0usize)).collect();
        let mut seen = HashSet::with_capacity(orders.len());
        for order in orders.iter().filter(|&order| seen.insert(order)) {
            counts.entry(order.0).and_modify(|count| *count += 1);
        }
        counts
    });
    trial.output("bought", counts);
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
