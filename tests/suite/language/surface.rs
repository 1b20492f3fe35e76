//! The structs, fields and methods that a block makes.

use std::rc::Rc;

use herbrand::{Error, Term, Warning};

use super::{facts, sorted};

herbrand::datalog! {
    /// Doc comments, attributes, visibility and generics (`Routes<N>`) carry over.
    pub struct Routes;

    input flight(from: String, to: String, km: u32);
    output reach(from: String, to: String);

    reach(X, Y) :- flight(X, Y, _).
    reach(X, Z) :- reach(X, Y), flight(Y, Z, _).
}

#[test]
fn a_typed_program_runs() -> Result<(), Error> {
    let more_rows = vec![("rome".to_owned(), "tunis".to_owned(), 600)];
    let mut routes = Routes::new();
    routes.flight.insert(("graz".into(), "rome".into(), 680));
    routes.flight.extend(more_rows);
    let model: RoutesModel = routes.run()?;
    drop(routes);
    assert_eq!(model.reach.len(), 3);
    assert!(model.reach.contains(&("graz".into(), "rome".into())));
    assert!(!model.reach.contains(&("rome".into(), "graz".into())));
    assert!(!model.reach.contains(&("oslo".into(), "rome".into())));
    let pairs: Vec<(&String, &String)> = model.reach.iter().collect();
    assert_eq!(pairs.len(), 3);
    assert_eq!(
        facts(&model),
        r#"reach("graz","rome"). reach("graz","tunis"). reach("rome","tunis")."#
    );
    Ok(())
}

#[test]
fn a_program_runs_again_after_its_inputs_change() {
    let mut routes = Routes::new();
    assert!(routes.run().unwrap().reach.is_empty());
    routes.flight.extend([("a".into(), "b".into(), 1), ("a".into(), "b".into(), 1)]);
    let (first, copy) = (routes.run().unwrap(), routes.clone());
    routes.flight.insert(("b".into(), "c".into(), 1));
    assert_eq!((first.reach.len(), routes.run().unwrap().reach.len()), (1, 3));
    assert_eq!(copy.run().unwrap(), first);
    assert_ne!(routes.run().unwrap(), first);
    assert_eq!(sorted(first.reach), [("a".to_owned(), "b".to_owned())]);
}

#[test]
fn programs_and_models_cross_threads() {
    let mut routes = Routes::new();
    routes.flight.insert(("a".into(), "b".into(), 1));
    let model = std::thread::scope(|scope| scope.spawn(|| routes.run()).join().unwrap()).unwrap();
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| model.reach.len()).join().unwrap()), 1);
}

#[test]
fn a_printed_model_reads_back() {
    herbrand::datalog! {
        struct Echo;
        input output row(String, i8, bool, char, f64, herbrand::Term);
    }
    let mut first = Echo::new();
    first.row.insert((
        "say \"hi\"\n\\".into(),
        -128,
        true,
        '\'',
        -1e-7,
        "f(a,(1,))".parse().unwrap(),
    ));
    let (model, mut second) = (first.run().unwrap(), Echo::new());
    second.load_facts(&model.to_string()).unwrap();
    assert_eq!(second.run().unwrap(), model);
}

#[test]
fn inputs_may_have_rules_and_facts() {
    herbrand::datalog! {
        struct Symmetric;
        input output edge(u8, u8);
        relation hidden(u8);
        output node(u8);
        edge(8, 9).
        edge(Y, X) :- edge(X, Y).
        hidden(X) :- edge(X, _).
        node(X) :- hidden(X).
    }
    let mut program = Symmetric::new();
    program.edge.insert((1, 2));
    let model = program.run().unwrap();
    assert_eq!(sorted(&model.edge), [(1, 2), (2, 1), (8, 9), (9, 8)]);
    assert_eq!(sorted(&model.node), [1, 2, 8, 9]);
    assert!(!model.to_string().contains("hidden"));
}

#[test]
fn outputs_are_declared_or_shown_or_else_all() {
    herbrand::datalog! { struct All; input a(u8); relation b(u8); a(1). b(X) :- a(X). c(X) :- b(X). }
    herbrand::datalog! { struct Mixed; output a(u8); a(1). b(2). c(3). #show b/1. }
    herbrand::datalog! { struct Terms; a(1). #show. #show f(X) : a(X). }
    assert_eq!(facts(&All::new().run().unwrap()), "a(1). b(1). c(1).");
    assert_eq!(facts(&Mixed::new().run().unwrap()), "a(1). b(2).");
    assert_eq!(Terms::new().run().unwrap().shown.to_vec(), ["f(1)".parse::<Term>().unwrap()]);
}

#[test]
fn fields_have_rust_names() {
    herbrand::datalog! {
        struct Names;
        type(1). fn(2). self(3). crate(4). r#match(5). p(6). p(7, 7). p. -q(8). new(9). run(10).
        gen(11). größe(12). _hidden(13). input(14). output(15). relation(16). if(17). p_1(18).
    }
    let m = Names::new().run().unwrap();
    let ones = [&m.r#type, &m.r#fn, &m.self_, &m.crate_, &m.r#match, &m.p_1_, &m.neg_q, &m.new];
    let more = [&m.run, &m.r#gen, &m.größe, &m._hidden, &m.input, &m.output, &m.relation, &m.r#if];
    let values = ones.into_iter().chain(more).chain([&m.p_1]).map(|r| r.to_vec()[0].as_integer());
    let values: Vec<i64> = values.flatten().collect();
    assert_eq!(values, [1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18]);
    assert_eq!((m.p_0.len(), m.p_2.len()), (1, 1));
}

#[test]
fn keywords_can_be_declared() {
    herbrand::datalog! {
        struct Keywords;
        input type(fn: u8, min: u8, max max: u8);
        output match(self: u8);
        match(X) :- type(_, _, X).
    }
    let mut program = Keywords::new();
    program.r#type.extend([(1, 1, 3), (1, 1, 4)]);
    assert_eq!(program.run().unwrap().r#match.to_vec(), [4]);
}

#[test]
fn nullary_relations_hold_unit() {
    herbrand::datalog! {
        struct Alarm;
        input armed();
        input open(u8);
        output ring();
        output quiet();
        ring :- armed, open(_).
        quiet :- not ring.
    }
    let mut alarm = Alarm::new();
    alarm.open.insert(1);
    assert_eq!(facts(&alarm.run().unwrap()), "quiet.");
    alarm.armed.extend([(), ()]);
    let model = alarm.run().unwrap();
    assert!(model.ring.contains(&()) && !model.quiet.contains(&()));
    assert_eq!(model.ring.iter().count(), 1);
}

#[test]
fn a_violated_constraint_has_its_bindings() {
    herbrand::datalog! {
        struct Ages;
        input age(String, u8);
        :- age(Name, Years), Years > 150, not age(Name, 0).
    }
    let mut ages = Ages::new();
    ages.age.insert(("ada".into(), 36));
    assert!(ages.run().is_ok());
    ages.age.insert(("noah".into(), 250));
    let Err(Error::Violated { rule, bindings, .. }) = ages.run() else { panic!() };
    assert_eq!(rule.text(), ":- age(Name, Years), Years > 150, not age(Name, 0).");
    assert!(rule.file().ends_with("surface.rs"));
    assert_eq!(bindings, [("Name", "\"noah\"".to_owned()), ("Years", "250".to_owned())]);
}

#[test]
fn undefined_operations_are_warnings_of_the_run() {
    herbrand::datalog! {
        struct Ratios;
        n(0; 2; a).
        ratio(6 / X) :- n(X).
        #show ratio/1.
    }
    let model = Ratios::new().run().unwrap();
    assert_eq!(facts(&model), "ratio(3).");
    let [Warning::Undefined { rule, count: 2, .. }] = model.warnings() else {
        panic!("{:?}", model.warnings())
    };
    assert_eq!(rule.text(), "ratio(6 / X) :- n(X).");
}

#[test]
fn dropping_frees_every_value() {
    herbrand::datalog! {
        struct Pairs;
        input item(Rc<str>);
        pair(X, Y) :- item(X), item(Y).
    }
    let (value, mut pairs) = (Rc::<str>::from("shared"), Pairs::new());
    pairs.item.insert(Rc::clone(&value));
    let model = pairs.run().unwrap();
    drop(pairs);
    assert!(Rc::strong_count(&value) > 1);
    drop(model);
    assert_eq!(Rc::strong_count(&value), 1);
}

#[test]
fn the_order_of_iteration_depends_on_no_address_or_seed() {
    let order = || {
        let mut routes = Routes::new();
        let city = |n: u32| format!("city {}", n * n % 97);
        routes.flight.extend((0..300).map(|n| (city(n), city(n + 7), n)));
        routes.run().unwrap().reach.to_vec()
    };
    assert_eq!(order(), std::thread::spawn(order).join().unwrap());
}

#[test]
fn attributes_carry_over() {
    herbrand::datalog! {
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[must_use]
        pub(crate) struct Derived;
        /// A documented input.
        input p(u8);
    }
    herbrand::datalog! { #[cfg(any())] struct Derived; input p(NoSuchType); }
    let mut changed = Derived::default();
    assert_eq!(changed, Derived::new());
    changed.p.insert(1);
    assert_ne!(changed, Derived::new());
}

#[test]
fn a_program_can_derive_serdes_traits() {
    herbrand::datalog! {
        #[derive(serde::Serialize, serde::Deserialize)]
        struct Saved;
        input edge(u8, String);
    }
    let text = r#"{"edge":[[1,"a"]]}"#;
    let saved: Saved = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&saved).unwrap(), text);
}

#[test]
fn a_program_prints_its_plan_and_graph() {
    herbrand::datalog! { struct Lonely; lonely(X) :- node(X), not edge(X, _). }
    assert!(Lonely::plan().contains("lonely"));
    let edges: Vec<&str> = Lonely::graph().lines().filter(|line| line.contains("->")).collect();
    assert_eq!(edges.len(), 2);
    assert_eq!(edges.iter().filter(|edge| edge.contains("not")).count(), 1, "{edges:?}");
}
