herbrand::datalog! { pub struct Parity; #include "suite/language/rules/parity.lp". }
