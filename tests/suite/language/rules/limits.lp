large(X) :- n(X), if { X.pow(2) > 4 }.
:- n(0).
