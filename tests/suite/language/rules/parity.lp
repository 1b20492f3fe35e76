input n(u8);
output even(u8);
output large(u8);

#include "limits.lp".
even(X) :- n(X), X \ 2 = 0. % remainder
