//! Existential rules.

use super::{facts, sorted};

#[test]
fn one_value_is_invented_for_each_binding_of_the_head() {
    herbrand::datalog! {
        struct Staff;
        input works(who: String, project: u8);
        (boss(W, !B), manager(!B)) :- works(W, _).
        badge(W, !B, !C) :- works(W, _).
        shared(W, V) :- boss(W, B), boss(V, B), W != V.
        same(W) :- badge(W, B, B).
        same(W) :- badge(W, B, _), boss(W, B).
    }
    let mut staff = Staff::new();
    staff.works.extend([("ada".into(), 1), ("ada".into(), 2), ("bob".into(), 1)]);
    let model = staff.run().unwrap();
    assert_eq!((model.boss.len(), model.manager.len(), model.badge.len()), (2, 2, 2));
    assert!(model.shared.is_empty() && model.same.is_empty());
    assert_eq!(sorted(model.boss.iter().map(|row| row.1)), sorted(&model.manager));
}

#[test]
fn a_weakly_acyclic_recursion_is_accepted() {
    herbrand::datalog! {
        struct Departments;
        employee(a).
        works_in(E, !D) :- employee(E).
        employee(E) :- works_in(E, _).
    }
    assert_eq!(Departments::new().run().unwrap().works_in.len(), 1);
}

#[test]
fn a_depth_bounds_endless_invention() {
    herbrand::datalog! {
        #![invention_depth = 3]
        struct Ancestors;
        person(ada).
        parent(X, !P) :- person(X).
        person(P) :- parent(_, P).
        generations(N) :- N = #count { X : person(X) }.
        #show generations/1.
    }
    assert_eq!(facts(&Ancestors::new().run().unwrap()), "generations(4).");
}

#[test]
fn values_are_invented_for_columns_of_any_type() {
    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Order(u8);
    herbrand::datalog! {
        struct Shipping;
        input order(Order, f64);
        parcel(O, W, !P) :- order(O, W).
        parcels(N) :- N = #count { P : parcel(_, _, P) }.
        #show parcels/1.
    }
    let mut shipping = Shipping::new();
    shipping.order.extend([(Order(1), 0.5), (Order(2), 0.5), (Order(2), 1.5)]);
    assert_eq!(facts(&shipping.run().unwrap()), "parcels(3).");
}
