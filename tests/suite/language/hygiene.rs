//! The macro inside other macros, and beside names that could clash with its own.

use super::sorted;

#[test]
fn a_users_macro_may_supply_any_part() {
    macro_rules! filter {
        ($visibility:vis $name:ident, $relation:ident: $ty:ty, $variable:ident => $test:expr, $seed:literal, $path:path) => {
            herbrand::datalog! {
                $visibility struct $name;
                input $relation($ty);
                output kept($ty);
                $relation($seed).
                $relation($path).
                kept($variable) :- $relation($variable), if { $test }.
            }
        };
    }
    filter!(pub(self) Even, number: i8, N => N % 2 == 0, -4, i8::MIN);
    let mut even = Even::new();
    even.number.extend([1, 2]);
    let kept: Vec<i8> = sorted(&even.run().unwrap().kept);
    assert_eq!(kept, [-128, -4, 2]);
}

#[test]
fn blocks_see_the_users_items_and_not_the_macros() {
    const LIMIT: u8 = 1;
    fn value(n: u8) -> u8 {
        n * 2
    }
    macro_rules! twice {
        ($n:expr) => {
            value($n)
        };
    }
    herbrand::datalog! {
        struct Scope;
        input n(u8);
        output m(u8);
        m(@{ let __sink = twice!(N); let __item = 1; __sink + __item + LIMIT }) :- n(N).
    }
    let mut scope = Scope::new();
    scope.n.insert(3);
    assert_eq!(scope.run().unwrap().m.to_vec(), [8]);
}

#[test]
fn a_variable_may_share_its_name_with_an_item() {
    #[allow(dead_code)]
    const N: u8 = 100;
    #[allow(dead_code)]
    struct Unit;
    herbrand::datalog! {
        struct Shadow;
        input pair(u8, u8);
        output sum(u8);
        sum(N + Unit) :- pair(N, Unit), if { N < Unit }.
        sum(N) :- pair(_, Unit), let Some(N) = { Unit.checked_mul(2) }.
    }
    let mut shadow = Shadow::new();
    shadow.pair.insert((1, 2));
    assert_eq!(sorted(&shadow.run().unwrap().sum), [3, 4]);
}
