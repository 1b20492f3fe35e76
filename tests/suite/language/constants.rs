//! What constants mean in typed columns, and `#const`.

use herbrand::{Error, Options};

use super::{facts, sorted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Color {
    Red,
    Green,
    Blue,
}

const LIMIT: u32 = 2;
const HOME: &str = "rome";

#[test]
fn paths_are_rust_constants() {
    herbrand::datalog! {
        struct Paint;
        input paint(u32, Color);
        output warm(u32);
        output cool(u32, Color);
        output nothing(Option<u8>);
        output near(u32);
        paint(9, Color::Red).
        warm(X) :- paint(X, Color::Red), X != u32::MAX.
        cool(X, C) :- paint(X, C), C > Color::Red, not paint(X, self::Color::Blue).
        nothing(Option::None).
        near(X + self::LIMIT) :- paint(X, _), X <= self::LIMIT.
    }
    let mut paint = Paint::new();
    paint.paint.extend([(2, Color::Green), (3, Color::Blue), (u32::MAX, Color::Red)]);
    let model = paint.run().unwrap();
    assert_eq!(model.warm.to_vec(), [9]);
    assert_eq!(model.cool.to_vec(), [(2, Color::Green)]);
    assert_eq!((model.nothing.to_vec(), model.near.to_vec()), (vec![None], vec![4]));
}

#[test]
fn a_path_converts_as_the_value_of_a_block_does() {
    herbrand::datalog! {
        struct Home;
        output city(String);
        city(self::HOME).
        loose(self::LIMIT; self::HOME; f(self::LIMIT)).
        #show loose/1.
    }
    assert_eq!(
        facts(&Home::new().run().unwrap()),
        r#"city("rome"). loose(2). loose("rome"). loose(f(2))."#
    );
}

#[test]
fn symbols_in_string_columns_are_strings() {
    herbrand::datalog! {
        struct Cities;
        input city(String);
        output found(String);
        city(rome). city("rome"). city("New York").
        found(C) :- city(C), C != rome, C < "P".
    }
    let mut cities = Cities::new();
    cities.city.extend(["rome", "Oslo", "Quito"].map(String::from));
    assert_eq!(sorted(cities.run().unwrap().found.to_vec()), ["New York", "Oslo"]);
}

#[test]
fn bool_and_char_come_by_value() {
    herbrand::datalog! {
        struct Letters;
        input letter(char, bool);
        output late(char, bool);
        letter('é', false).
        late(C, true) :- letter(C, false), C > 'm', if { C.is_alphabetic() }.
        late(C, @{ !B }) :- letter(C, B), C = '\n'.
    }
    let mut letters = Letters::new();
    letters.letter.extend([('a', false), ('z', true), ('\n', true)]);
    assert_eq!(sorted(&letters.run().unwrap().late), [('\n', false), ('é', true)]);
}

herbrand::datalog! {
    struct Tunable;
    #const size = 2.
    #const double = size * 2.
    #const city = rome.
    #const rate = 0.5.
    output small(u8);
    output wide(i64);
    output place(String);
    output scaled(f32);
    small(size).
    wide(double..double + 1).
    place(city).
    scaled(rate * 3).
    loose(at(city, size)).
    #show loose/1.
}

#[test]
fn a_const_takes_the_type_of_each_use() {
    assert_eq!(
        facts(&Tunable::new().run().unwrap()),
        r#"loose(at(rome,2)). place("rome"). scaled(1.5). small(2). wide(4). wide(5)."#
    );
}

#[test]
fn a_const_can_be_overridden() {
    let options = Options::new().constant("size", 5).constant("city", "graz").constant("rate", 2);
    assert_eq!(
        facts(&Tunable::new().run_with(options).unwrap()),
        r#"loose(at(graz,5)). place("graz"). scaled(6.0). small(5). wide(10). wide(11)."#
    );
    for (name, value) in [("size", "300"), ("size", "big"), ("sise", "1")] {
        let result = Tunable::new().run_with(Options::new().constant(name, value));
        assert!(matches!(result, Err(Error::Constant { name: own, .. }) if own == name));
    }
}

#[test]
fn a_constant_that_misfits_an_alias_is_an_error() {
    type Byte = u8;
    herbrand::datalog! { struct Misfit; output n(Byte); n(256). }
    let error = Misfit::new().run().unwrap_err();
    assert_eq!(error.to_string(), "the program's constant `256` is not a value of `u8`");
}
