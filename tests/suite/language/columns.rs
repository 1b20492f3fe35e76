//! Any `Clone + Eq + Hash` type is a column.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

use herbrand::Term;

use super::{facts, sorted};

/// Has no `Debug`, `Ord`, `Copy`, `Default` or `Send`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Bare(std::rc::Rc<u8>);

#[test]
fn three_traits_are_enough() {
    herbrand::datalog! {
        struct Closure;
        input edge(Bare, Bare);
        path(X, Y) :- edge(X, Y), X != Y.
        path(X, Z) :- path(X, Y), path(Y, Z).
        fan(X, N) :- edge(X, _), N = #count { Y : path(X, Y) }.
        :- path(X, X).
    }
    let node = |n: u8| Bare(n.into());
    let mut closure = Closure::new();
    closure.edge.extend([(node(1), node(2)), (node(2), node(3)), (node(3), node(3))]);
    let model = closure.run().unwrap();
    assert!(model.path.contains(&(node(1), node(3))) && model.fan.contains(&(node(1), 2.into())));
    assert_eq!(model.to_string().lines().count(), 3 + 3 + 3);
    closure.edge.insert((node(3), node(1)));
    assert!(matches!(closure.run(), Err(herbrand::Error::Violated { .. })));
}

#[test]
fn standard_types_are_columns() {
    herbrand::datalog! {
        struct Kinds<'a>;
        input row(Option<u8>, Vec<String>, (u8, char), [u8; 2], &'a [u8], &'a Path, (), BTreeSet<u8>, fn(u8) -> u8);
        output copy(Option<u8>, Vec<String>, (u8, char), [u8; 2], &'a [u8], &'a Path, (), BTreeSet<u8>);
        output applied(u8);
        copy(A, B, C, D, E, F, G, H) :- row(A, B, C, D, E, F, G, H, _).
        applied(@{ F(1) }) :- row(_, _, _, _, _, _, _, _, F).
    }
    let (bytes, mut kinds) = (vec![1, 2], Kinds::new());
    let row = (
        Some(1),
        vec!["a".to_owned()],
        (1, 'x'),
        [1, 2],
        &bytes[..],
        Path::new("p"),
        (),
        [1].into(),
    );
    let (a, b, c, d, e, f, g, h) = row.clone();
    kinds.row.insert((a, b, c, d, e, f, g, h, |n| n + 1));
    let model = kinds.run().unwrap();
    assert_eq!((model.copy.to_vec(), model.applied.to_vec()), (vec![row], vec![2]));
}

#[test]
fn equality_is_the_types_own() {
    /// Ignores case, and hashes badly.
    #[derive(Clone, Debug)]
    struct Word(&'static str);
    impl PartialEq for Word {
        fn eq(&self, other: &Self) -> bool {
            self.0.eq_ignore_ascii_case(other.0)
        }
    }
    impl Eq for Word {}
    impl Hash for Word {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            self.0.len().hash(hasher);
        }
    }
    herbrand::datalog! { struct Both; input a(Word); input b(Word); both(X) :- a(X), b(X). }
    let mut both = Both::new();
    both.a.extend(["one", "two", "ONE", "six"].map(Word));
    both.b.extend(["Two", "ten", "oNe"].map(Word));
    let model = both.run().unwrap();
    assert_eq!((model.a.len(), model.both.len()), (3, 2));
    assert!(model.both.contains(&Word("TWO")) && !model.both.contains(&Word("ten")));
}

#[test]
fn aliases_are_seen_through() {
    type Id = u32;
    type Weight = f64;
    type Name = String;
    type Flag = bool;
    type Any = Term;
    herbrand::datalog! {
        struct Aliased;
        input item(Id, Weight, Name, Flag, Any);
        output heavy(u32, f64, String);
        output next(Id, Weight, std::primitive::char);
        output least(Any);
        item(7, 0.5, seven, true, f(x)).
        heavy(I, W, N) :- item(I, W, N, true, _), W > 0.25, if { I + 1 > 0 && W.is_finite() }.
        next(I + 1, W * 2, 'x') :- item(I, W, "seven", _, f(_)).
        least(M) :- M = #min { A : item(0, _, _, _, A) }.
    }
    let model = Aliased::new().run().unwrap();
    let heavy: Vec<(u32, f64, &String)> = model.heavy.iter().collect();
    let next: Vec<(u32, f64, char)> = model.next.iter().collect();
    assert_eq!((heavy, next), (vec![(7, 0.5, &"seven".to_owned())], vec![(8, 1.0, 'x')]));
    assert_eq!(model.least.to_vec(), [Term::SUPREMUM]);
}

#[test]
fn every_kind_of_string_takes_constants() {
    herbrand::datalog! {
        struct Strings<'a>;
        output text(String, &'a str, &'static str, Box<str>, Arc<str>, Cow<'a, str>);
        text(a, b, "c c", d, "é", f).
    }
    assert_eq!(facts(&Strings::new().run().unwrap()), r#"text("a","b","c c","d","é","f")."#);
}

#[test]
fn a_users_own_type_may_be_called_term() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct Term(u8);
    herbrand::datalog! {
        struct Own;
        input text(&'static str);
        output term(Term);
        term(@{ Term(T.parse().unwrap()) }) :- text(T).
    }
    let mut own = Own::new();
    own.text.insert("4");
    assert_eq!(own.run().unwrap().term.to_vec(), [Term(4)]);
}

#[test]
fn types_flow_into_undeclared_columns() {
    herbrand::datalog! {
        struct Flow;
        input price(String, u16);
        cheap(N) :- price(N, P), P < 10.
        doubled(N, P * 2) :- cheap(N), price(N, P).
        label(N, item(N, P)) :- price(N, P).
        back(N, P) :- label(_, item(N, P)), price(N, P).
        loose(1; a).
    }
    let mut flow = Flow::new();
    flow.price.extend([("tea".into(), 4), ("gin".into(), 30)]);
    let model = flow.run().unwrap();
    let doubled: Vec<(String, u16)> = model.doubled.to_vec();
    let label: Vec<(String, Term)> = sorted(model.label.to_vec());
    let loose: Vec<Term> = model.loose.to_vec();
    assert_eq!(doubled, [("tea".to_owned(), 8)]);
    assert_eq!(label[0].1.to_string(), r#"item("gin",30)"#);
    assert_eq!((model.back.len(), loose.len()), (2, 2));
}

#[test]
fn relations_may_be_wide() {
    herbrand::datalog! {
        #[derive(Clone)]
        struct Wide;
        input row(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, f32, String);
        turned(V, U, T, S, R, Q, P, O, N, M, L, K, J, I, H, G, F, E, D, C, B, A) :-
            row(A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V), A < T.
    }
    let row = |last| {
        (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, last, 0.5, "z".into())
    };
    let mut wide = Wide::new();
    wide.row.extend([row(20), row(0)]);
    let model = wide.clone().run().unwrap();
    assert!(model.row.contains(&row(0)) && !model.row.contains(&row(1)));
    let rows: Vec<_> =
        model.turned.iter().map(|row| (row.0.as_str(), row.1, row.2, row.21)).collect();
    assert_eq!(rows, [("z", 0.5, 20, 1)]);
    assert_eq!(model, wide.run().unwrap());
    assert!(format!("{wide:?} {model:?}").contains("turned(\"z\",0.5,20,19,"));
}

#[test]
fn tuple_columns_are_built_and_matched() {
    herbrand::datalog! {
        struct Grid;
        input wall((i32, i32));
        output open((i32, i32));
        output column(i32);
        output named((String, (u8, bool)));
        open((0, 0)).
        open((X + 1, Y); (X, Y + 1)) :- open((X, Y)), X < 1, Y < 1, not wall((X, Y)).
        column(X) :- open((X, _)), not wall((X, _)).
        named((origin, (1, true))).
    }
    let mut grid = Grid::new();
    grid.wall.insert((1, 7));
    let model = grid.run().unwrap();
    assert_eq!(sorted(model.open.to_vec()), [(0, 0), (0, 1), (1, 0)]);
    assert_eq!(model.column.to_vec(), [0]);
    assert_eq!(model.named.to_vec(), [("origin".to_owned(), (1, true))]);
}
