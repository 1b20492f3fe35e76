% The nodes that a start leads to: on a long chain, one new tuple in each of very many rounds.
reach(X) :- start(X).
reach(Y) :- reach(X), edge(X,Y).
