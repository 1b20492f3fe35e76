% Städte
% Cities
city("ZÃ¼rich").
known(X) :- city(X).
