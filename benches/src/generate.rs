//! Seeded data in the shapes of the real data sets. `size` counts nodes, variables or classes.

use fastrand::Rng;

use crate::data::Data;

const SEED: u64 = 1;

fn graph(edges: impl IntoIterator<Item = [u32; 2]>) -> Data {
    let mut edges: Vec<_> = edges.into_iter().collect();
    edges.sort_unstable();
    edges.dedup();
    let mut data = Data::default();
    edges.into_iter().for_each(|edge| data.add("edge", edge));
    data
}

/// A number below `bound`, small ones more often.
fn skewed(rng: &mut Rng, bound: u32) -> u32 {
    (rng.f64().powi(3) * f64::from(bound)) as u32
}

/// Long roads with few junctions.
pub fn roads(size: u32) -> Data {
    let mut rng = Rng::with_seed(SEED);
    let mut edges = Vec::new();
    for node in 0..size {
        if rng.u32(..12) != 0 {
            edges.push([node, node + 1]);
        }
        if rng.u32(..18) == 0 {
            edges.push([node, node + rng.u32(2..200)]);
        }
    }
    graph(edges)
}

/// Friendships, mostly within circles, each directed to the higher number.
pub fn friends(size: u32) -> Data {
    let mut rng = Rng::with_seed(SEED);
    graph((0..size * 16).filter_map(|_| {
        let one = rng.u32(..size);
        let other =
            if rng.u32(..40) == 0 { rng.u32(..size) } else { one / 100 * 100 + rng.u32(..100) };
        (one != other).then(|| [one.min(other), one.max(other)])
    }))
}

/// Votes for a few popular candidates, who vote too: one large cycle with many ways into it.
pub fn votes(size: u32) -> Data {
    let mut rng = Rng::with_seed(SEED);
    graph((0..size * 12).map(|_| [skewed(&mut rng, size), skewed(&mut rng, size / 3)]))
}

/// A chain of `size` edges from its `start`.
pub fn chain(size: u32) -> Data {
    let mut data = graph((0..size).map(|node| [node, node + 1]));
    data.add("start", [0]);
    data
}

/// A hub with `size` spokes each way, and a chain through their ends. Any plan that joins two
/// relations at a time meets `size` squared paths through the hub.
pub fn hub(size: u32) -> Data {
    graph((1..=size).flat_map(|node| [[0, node], [node, 0], [node, node + 1]]))
}

/// Assignments and dereferences among the variables of small functions.
pub fn pointers(size: u32) -> Data {
    let (mut rng, mut data) = (Rng::with_seed(SEED), Data::default());
    for variable in 0..size {
        let function = variable / 60 * 60;
        for (relation, percent) in [("assign", 70), ("dereference", 35)] {
            if rng.u32(..100) < percent {
                data.add(relation, [variable, function + rng.u32(..60)]);
            }
        }
    }
    data
}

/// A hierarchy of classes, a third of them defined as `parent and some role.filler`.
pub fn ontology(size: u32) -> Data {
    const ROLES: u32 = 30;
    let (mut rng, mut data) = (Rng::with_seed(SEED), Data::default());
    for role in 0..ROLES {
        data.add("sub_role", [role, role]);
        if role >= 3 {
            data.add("sub_role", [role, role % 3]);
        }
    }
    for class in 1..size {
        data.add("main_class", [class]);
        let parent = rng.u32(class / 4..=class / 2);
        if rng.u32(..3) != 0 {
            data.add("told", [class, parent]);
            continue;
        }
        let (restriction, definition) = (size + class, 2 * size + class);
        data.add("exists", [restriction, skewed(&mut rng, ROLES), skewed(&mut rng, class)]);
        data.add("conj", [definition, parent, restriction]);
        data.add("told", [class, definition]);
        if rng.bool() {
            data.add("told", [definition, class]);
            data.add("occurs_left", [definition]);
            data.add("occurs_left", [restriction]);
        }
    }
    data
}

/// The control flow of one long function, whose variables mostly live for a short while.
pub fn function(size: u32) -> Data {
    let (mut rng, mut data) = (Rng::with_seed(SEED), Data::default());
    for point in 0..size {
        data.add("cfg_edge", [point, point + 1]);
        if rng.u32(..20) == 0 {
            data.add("cfg_edge", [point, point + rng.u32(2..10)]);
        }
    }
    for variable in 0..size / 8 {
        let defined = rng.u32(..size);
        let reach = if rng.u32(..100) == 0 { size / 4 } else { 40 };
        // No branch skips ten points, so none gets around the definition.
        (defined..defined + 10).for_each(|point| data.add("var_defined_at", [variable, point]));
        data.add("var_used_at", [variable, (defined + 10 + rng.u32(..reach)).min(size)]);
        for origin in 0..rng.u32(1..4) {
            data.add("use_of_var_derefs_origin", [variable, 3 * variable + origin]);
        }
    }
    data
}

/// `size` orders of products, by a tenth as many customers in a few regions.
pub fn orders(size: u32) -> Data {
    let (mut rng, mut data) = (Rng::with_seed(SEED), Data::default());
    let customers = size.div_ceil(10).max(3);
    (0..customers).for_each(|customer| data.add("customer", [customer, rng.u32(..50)]));
    (0..size).for_each(|_| data.add("order", [rng.u32(..customers), rng.u32(..size)]));
    data
}
