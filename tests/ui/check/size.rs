macro_rules! large {
    ($($letter:ident)*) => {
        herbrand::datalog! {
            struct Large;
            path(X, Y) :- edge(X, Y) $(, path(X, $letter), path($letter, Y), path($letter, $letter))*.
            any :- #true $(, wide($letter, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _))*.
        }
    };
}

large!(A B C D E F G H I J K L M N O P Q R S T U V);

fn main() {}
