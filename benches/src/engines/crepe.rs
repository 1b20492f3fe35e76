//! Crepe, with the Fx hasher. It joins in the order written, and has one program to a module.

#![allow(clippy::all, reason = "the lints fire in Crepe's expansion")]

/// Times the module's program on the given inputs, and records the outputs. A row's struct hashes
/// as the tuple of its fields does.
macro_rules! measure {
    ($trial:ident, [$($rows:expr),*], $($output:ident),*) => {{
        let ($($output,)*) = $trial.time(|| {
            let mut program = Crepe::new();
            $(program.extend($rows);)*
            program.run_with_hasher::<rustc_hash::FxBuildHasher>()
        });
        $($trial.output(stringify!($output), &$output);)*
    }};
}

pub mod closure {
    crepe::crepe! {
        @input struct Edge(u32, u32);
        @output struct Path(u32, u32);
        Path(x, y) <- Edge(x, y);
        Path(x, z) <- Path(y, z), Edge(x, y);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(trial, [data.pairs("edge").map(|(a, b)| Edge(a, b))], path);
    }
}

pub mod left_closure {
    crepe::crepe! {
        @input struct Edge(u32, u32);
        @output struct Path(u32, u32);
        Path(x, y) <- Edge(x, y);
        Path(x, z) <- Path(x, y), Edge(y, z);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(trial, [data.pairs("edge").map(|(a, b)| Edge(a, b))], path);
    }
}

pub mod generation {
    crepe::crepe! {
        @input struct Edge(u32, u32);
        @output struct Same(u32, u32);
        Same(x, y) <- Edge(p, x), Edge(p, y), (x != y);
        Same(x, y) <- Same(a, b), Edge(a, x), Edge(b, y);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(trial, [data.pairs("edge").map(|(a, b)| Edge(a, b))], same);
    }
}

pub mod split_generation {
    crepe::crepe! {
        @input struct Edge(u32, u32);
        @output struct Same(u32, u32);
        struct Half(u32, u32);
        Same(x, y) <- Edge(p, x), Edge(p, y), (x != y);
        Half(x, b) <- Same(a, b), Edge(a, x);
        Same(x, y) <- Half(x, b), Edge(b, y);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(trial, [data.pairs("edge").map(|(a, b)| Edge(a, b))], same);
    }
}

pub mod triangles {
    crepe::crepe! {
        @input struct Edge(u32, u32);
        @output struct Triangle(u32, u32, u32);
        Triangle(a, b, c) <- Edge(a, b), Edge(b, c), Edge(a, c);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(trial, [data.pairs("edge").map(|(a, b)| Edge(a, b))], triangle);
    }
}

pub mod named_closure {
    crepe::crepe! {
        @input struct Edge(&'static str, &'static str);
        @output struct Path(&'static str, &'static str);
        Path(x, y) <- Edge(x, y);
        Path(x, z) <- Path(x, y), Edge(y, z);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        let edges = data.named_edges();
        measure!(trial, [edges.iter().map(|&(a, b)| Edge(a, b))], path);
    }
}

pub mod reach {
    crepe::crepe! {
        @input struct Start(u32);
        @input struct Edge(u32, u32);
        @output struct Reach(u32);
        Reach(x) <- Start(x);
        Reach(y) <- Reach(x), Edge(x, y);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(
            trial,
            [data.values("start").map(Start), data.pairs("edge").map(|(a, b)| Edge(a, b))],
            reach
        );
    }
}

pub mod alias {
    crepe::crepe! {
        @input struct Assign(u32, u32);
        @input struct Dereference(u32, u32);
        @output struct Flow(u32, u32);
        @output struct MemoryAlias(u32, u32);
        @output struct ValueAlias(u32, u32);
        Flow(x, x) <- Assign(x, _);
        Flow(x, x) <- Assign(_, x);
        Flow(x, y) <- Assign(x, y);
        Flow(x, y) <- MemoryAlias(z, y), Assign(x, z);
        Flow(x, y) <- Flow(x, z), Flow(z, y);
        MemoryAlias(x, x) <- Assign(x, _);
        MemoryAlias(x, x) <- Assign(_, x);
        ValueAlias(x, y) <- Flow(z, x), Flow(z, y);
        MemoryAlias(x, w) <- ValueAlias(y, z), Dereference(y, x), Dereference(z, w);
        ValueAlias(x, y) <- MemoryAlias(z, w), Flow(z, x), Flow(w, y);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(
            trial,
            [
                data.pairs("assign").map(|(a, b)| Assign(a, b)),
                data.pairs("dereference").map(|(a, b)| Dereference(a, b))
            ],
            flow,
            memory_alias,
            value_alias
        );
    }
}

pub mod split_alias {
    crepe::crepe! {
        @input struct Assign(u32, u32);
        @input struct Dereference(u32, u32);
        @output struct Flow(u32, u32);
        @output struct MemoryAlias(u32, u32);
        @output struct ValueAlias(u32, u32);
        Flow(x, x) <- Assign(x, _);
        Flow(x, x) <- Assign(_, x);
        Flow(x, y) <- Assign(x, y);
        Flow(x, y) <- MemoryAlias(z, y), Assign(x, z);
        Flow(x, y) <- Flow(x, z), Flow(z, y);
        MemoryAlias(x, x) <- Assign(x, _);
        MemoryAlias(x, x) <- Assign(_, x);
        ValueAlias(x, y) <- Flow(z, x), Flow(z, y);
        struct Loaded(u32, u32);
        struct Through(u32, u32);
        Loaded(x, z) <- ValueAlias(y, z), Dereference(y, x);
        MemoryAlias(x, w) <- Loaded(x, z), Dereference(z, w);
        Through(x, w) <- Flow(z, x), MemoryAlias(z, w);
        ValueAlias(x, y) <- Through(x, w), Flow(w, y);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(
            trial,
            [
                data.pairs("assign").map(|(a, b)| Assign(a, b)),
                data.pairs("dereference").map(|(a, b)| Dereference(a, b))
            ],
            flow,
            memory_alias,
            value_alias
        );
    }
}

pub mod split_ontology {
    crepe::crepe! {
        @input struct MainClass(u32);
        @input struct OccursLeft(u32);
        @input struct Told(u32, u32);
        @input struct SubRole(u32, u32);
        @input struct Conj(u32, u32, u32);
        @input struct Exists(u32, u32, u32);
        @output struct Wanted(u32);
        @output struct Below(u32, u32);
        @output struct Link(u32, u32, u32);
        struct LeftConj(u32, u32, u32);
        struct LeftExists(u32, u32, u32);
        struct Linked(u32, u32);
        struct Fills(u32, u32, u32);
        LeftConj(y, l, r) <- Conj(y, l, r), OccursLeft(y);
        LeftExists(y, r, d) <- Exists(y, s, d), OccursLeft(y), SubRole(r, s);
        Wanted(c) <- MainClass(c);
        Wanted(c) <- Link(_, _, c);
        Below(c, c) <- Wanted(c);
        Below(c, e) <- Below(c, d), Told(d, e);
        Below(c, l) <- Below(c, y), Conj(y, l, _);
        Below(c, r) <- Below(c, y), Conj(y, _, r);
        Below(c, y) <- Below(c, l), LeftConj(y, l, r), Below(c, r);
        Link(e, r, c) <- Below(e, y), Exists(y, r, c);
        Linked(r, c) <- Link(_, r, c);
        Fills(y, r, c) <- Linked(r, c), Below(c, d), LeftExists(y, r, d);
        Below(e, y) <- Link(e, r, c), Fills(y, r, c);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(
            trial,
            [
                data.values("main_class").map(MainClass),
                data.values("occurs_left").map(OccursLeft),
                data.pairs("told").map(|(a, b)| Told(a, b)),
                data.pairs("sub_role").map(|(a, b)| SubRole(a, b)),
                data.triples("conj").map(|(a, b, c)| Conj(a, b, c)),
                data.triples("exists").map(|(a, b, c)| Exists(a, b, c))
            ],
            wanted,
            below,
            link
        );
    }
}

pub mod liveness {
    crepe::crepe! {
        @input struct CfgEdge(u32, u32);
        @input struct UsedAt(u32, u32);
        @input struct DefinedAt(u32, u32);
        @input struct DerefsOrigin(u32, u32);
        @output struct VarLive(u32, u32);
        @output struct OriginLive(u32, u32);
        VarLive(v, p) <- UsedAt(v, p);
        VarLive(v, p) <- VarLive(v, q), CfgEdge(p, q), !DefinedAt(v, p);
        OriginLive(o, p) <- VarLive(v, p), DerefsOrigin(v, o);
    }

    pub fn run(data: &crate::Data, trial: &mut crate::Trial) {
        measure!(
            trial,
            [
                data.pairs("cfg_edge").map(|(a, b)| CfgEdge(a, b)),
                data.pairs("var_used_at").map(|(a, b)| UsedAt(a, b)),
                data.pairs("var_defined_at").map(|(a, b)| DefinedAt(a, b)),
                data.pairs("use_of_var_derefs_origin").map(|(a, b)| DerefsOrigin(a, b))
            ],
            var_live,
            origin_live
        );
    }
}
