% Cities
city("Zürich").
known(X) :- city(X).
