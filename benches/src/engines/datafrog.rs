//! datafrog, planned by hand. Each variable is keyed by the column that its joins need, and a
//! copy in another order skips deduplication.

use datafrog::{Iteration, Relation, RelationLeaper};

use crate::{Data, Trial};

fn flip<A, B>((a, b): (A, B)) -> (B, A) {
    (b, a)
}

/// Merges new paths with the edges that lead to their starts.
fn merged_paths<N: Copy + Ord + 'static>(edges: impl Iterator<Item = (N, N)>) -> Relation<(N, N)> {
    let edge = Relation::from_iter(edges);
    let into = Relation::from_map(&edge, |&edge| flip(edge));
    let mut iteration = Iteration::new();
    let path = iteration.variable("path");
    path.insert(edge);
    while iteration.changed() {
        path.from_join(&path, &into, |_, &z, &x| (x, z));
    }
    path.complete()
}

/// Extends each new path at its end, which derives tuples almost in order.
fn extended_paths<N: Copy + Ord + 'static>(
    edges: impl Iterator<Item = (N, N)>,
) -> Relation<(N, N)> {
    let edge = Relation::from_iter(edges);
    let mut iteration = Iteration::new();
    let path = iteration.variable("path");
    path.insert(edge.clone());
    while iteration.changed() {
        path.from_leapjoin(&path, edge.extend_with(|&(_, y)| y), |&(x, _), &z| (x, z));
    }
    path.complete()
}

pub fn closure(data: &Data, trial: &mut Trial) {
    let path = trial.time(|| merged_paths(data.pairs("edge")));
    trial.output("path", path.iter());
}

pub fn left_closure(data: &Data, trial: &mut Trial) {
    let path = trial.time(|| extended_paths(data.pairs("edge")));
    trial.output("path", path.iter());
}

pub fn named_closure(data: &Data, trial: &mut Trial) {
    let edges = data.named_edges();
    let path = trial.time(|| merged_paths(edges.iter().copied()));
    trial.output("path", path.iter());
}

pub fn named_left_closure(data: &Data, trial: &mut Trial) {
    let edges = data.named_edges();
    let path = trial.time(|| extended_paths(edges.iter().copied()));
    trial.output("path", path.iter());
}

pub fn reach(data: &Data, trial: &mut Trial) {
    let reach = trial.time(|| {
        let edge = Relation::from_iter(data.pairs("edge"));
        let mut iteration = Iteration::new();
        let reach = iteration.variable::<u32>("reach");
        reach.extend(data.values("start"));
        while iteration.changed() {
            reach.from_leapjoin(&reach, edge.extend_with(|&x| x), |_, &y| y);
        }
        reach.complete()
    });
    trial.output("reach", reach.iter());
}

fn siblings(edge: &Relation<(u32, u32)>) -> Relation<(u32, u32)> {
    let mut pairs = Relation::from_join(edge, edge, |_, &x, &y| (x, y));
    pairs.elements.retain(|(x, y)| x != y);
    pairs
}

pub fn generation(data: &Data, trial: &mut Trial) {
    let same = trial.time(|| {
        let edge = Relation::from_iter(data.pairs("edge"));
        let mut iteration = Iteration::new();
        let (same, half) = (iteration.variable("same"), iteration.variable("half"));
        same.insert(siblings(&edge));
        while iteration.changed() {
            half.from_join(&same, &edge, |_, &b, &x| (b, x));
            same.from_join(&half, &edge, |_, &x, &y| (x, y));
        }
        same.complete()
    });
    trial.output("same", same.iter());
}

pub fn triangles(data: &Data, trial: &mut Trial) {
    let triangle = trial.time(|| {
        let edge = Relation::from_iter(data.pairs("edge"));
        let leapers = (edge.extend_with(|&(a, _)| a), edge.extend_with(|&(_, b)| b));
        Relation::from_leapjoin(&edge, leapers, |&(a, b), &c| (a, b, c))
    });
    trial.output("triangle", triangle.iter());
}

pub fn alias(data: &Data, trial: &mut Trial) {
    let [flow, memory_alias, value_alias] = trial.time(|| {
        let assigned_to = Relation::from_iter(data.pairs("assign").map(flip));
        let dereference = Relation::from_iter(data.pairs("dereference"));
        let mut iteration = Iteration::new();
        let [flow, memory, value, loaded, through] =
            ["flow", "memory", "value", "loaded", "through"].map(|name| iteration.variable(name));
        let flow_into = iteration.variable_indistinct("flow_into");
        memory.extend(data.pairs("assign").flat_map(|(x, y)| [(x, x), (y, y)]));
        flow.extend(data.pairs("assign").flat_map(|(x, y)| [(x, x), (x, y), (y, y)]));
        while iteration.changed() {
            flow_into.from_map(&flow, |&pair| flip(pair));
            flow.from_join(&memory, &assigned_to, |_, &y, &x| (x, y));
            flow.from_join(&flow_into, &flow, |_, &x, &y| (x, y));
            loaded.from_join(&value, &dereference, |_, &z, &x| (z, x));
            memory.from_join(&loaded, &dereference, |_, &x, &w| (x, w));
            value.from_join(&flow, &flow, |_, &x, &y| (x, y));
            through.from_join(&memory, &flow, |_, &w, &x| (w, x));
            value.from_join(&through, &flow, |_, &x, &y| (x, y));
        }
        [flow, memory, value].map(|variable| variable.complete())
    });
    trial.output("flow", flow.iter());
    trial.output("memory_alias", memory_alias.iter());
    trial.output("value_alias", value_alias.iter());
}

pub fn ontology(data: &Data, trial: &mut Trial) {
    let (wanted, above, link) = trial.time(|| {
        let occurs_left = Relation::from_iter(data.values("occurs_left"));
        let is_left = |&(y, ..): &(u32, u32, u32)| occurs_left.binary_search(&y).is_ok();
        let parts = data.triples("conj").flat_map(|(y, l, r)| [(y, l), (y, r)]);
        let told = Relation::from_iter(data.pairs("told").chain(parts));
        let exists = Relation::from_iter(data.triples("exists").map(|(y, r, c)| (y, (r, c))));
        let left_conj =
            Relation::from_iter(data.triples("conj").filter(is_left).map(|(y, l, r)| (l, (r, y))));
        let left_exists = Relation::from_join(
            &data.triples("exists").filter(is_left).map(|(y, s, d)| (s, (d, y))).collect(),
            &data.pairs("sub_role").map(flip).collect(),
            |_, &(d, y), &r| ((d, r), y),
        );

        let mut iteration = Iteration::new();
        let wanted = iteration.variable::<u32>("wanted");
        // `below`, keyed by the upper class.
        let above = iteration.variable::<(u32, u32)>("above");
        let above_pairs = iteration.variable_indistinct("above_pairs");
        let below = iteration.variable_indistinct("below");
        let linked = iteration.variable("linked");
        let asked = iteration.variable_indistinct("asked");
        let awaited = iteration.variable_indistinct("awaited");
        let (link, fills) = (iteration.variable("link"), iteration.variable("fills"));
        wanted.extend(data.values("main_class"));
        while iteration.changed() {
            above.from_map(&wanted, |&c| (c, c));
            above.from_join(&above, &told, |_, &c, &e| (e, c));
            above_pairs.from_map(&above, |&pair| (pair, ()));
            awaited.from_join(&above, &left_conj, |_, &c, &(r, y)| ((r, c), y));
            above.from_join(&awaited, &above_pairs, |&(_, c), &y, ()| (y, c));
            link.from_join(&above, &exists, |_, &e, &(r, c)| ((r, c), e));
            linked.from_map(&link, |&((r, c), _)| (c, r));
            wanted.from_map(&linked, |&(c, _)| c);
            below.from_map(&above, |&pair| flip(pair));
            asked.from_join(&linked, &below, |&c, &r, &d| ((d, r), c));
            fills.from_join(&asked, &left_exists, |&(_, r), &c, &y| ((r, c), y));
            above.from_join(&fills, &link, |_, &y, &e| (y, e));
        }
        (wanted.complete(), above.complete(), link.complete())
    });
    trial.output("wanted", wanted.iter());
    trial.output("below", above.iter().copied().map(flip));
    trial.output("link", link.iter().map(|&((r, c), e)| (e, r, c)));
}

pub fn liveness(data: &Data, trial: &mut Trial) {
    let (var_live, origin_live) = trial.time(|| {
        let predecessors = Relation::from_iter(data.pairs("cfg_edge").map(flip));
        let defined_at = Relation::from_iter(data.pairs("var_defined_at"));
        let origins = Relation::from_iter(data.pairs("use_of_var_derefs_origin"));
        let mut iteration = Iteration::new();
        let live = iteration.variable::<(u32, u32)>("var_live");
        live.extend(data.pairs("var_used_at"));
        while iteration.changed() {
            let leapers =
                (predecessors.extend_with(|&(_, q)| q), defined_at.extend_anti(|&(v, _)| v));
            live.from_leapjoin(&live, leapers, |&(v, _), &p| (v, p));
        }
        let live = live.complete();
        let origin_live = Relation::from_join(&origins, &live, |_, &o, &p| (o, p));
        (live, origin_live)
    });
    trial.output("var_live", var_live.iter());
    trial.output("origin_live", origin_live.iter());
}
