% The Prolog that grammars can call. Nothing here has an effect outside the search.
% A name that begins with $ is private, and is defined here or in builtins.rs.

% Control. A goal that is written out is compiled; these run the goals that are built as terms.

true.
otherwise.
fail :- fail.
false :- fail.
not(G) :- \+ call(G).
once(G) :- call(G), !.
ignore(G) :- ( call(G) -> true ; true ).
forall(G, Test) :- \+ ( call(G), \+ call(Test) ).
_^G :- call(G).

call(G) :- '$height'(Height), '$solve'(G, Height).
call(G, A) :- '$apply'(G, [A]).
call(G, A, B) :- '$apply'(G, [A,B]).
call(G, A, B, C) :- '$apply'(G, [A,B,C]).
call(G, A, B, C, D) :- '$apply'(G, [A,B,C,D]).

'$apply'(G, More) :- G =.. Parts, append(Parts, More, All), Whole =.. All, call(Whole).

'$solve'(G, _) :- \+ callable(G), !, '$complain'('a goal is not an atom or a term').
'$solve'(!, Height) :- !, '$cut'(Height).
'$solve'((A, B), Height) :- !, '$solve'(A, Height), '$solve'(B, Height).
'$solve'((A ; B), Height) :- !,
    (   nonvar(A), A = (If -> Then)
    ->  ( call(If) -> '$solve'(Then, Height) ; '$solve'(B, Height) )
    ;   ( '$solve'(A, Height) ; '$solve'(B, Height) )
    ).
'$solve'((If -> Then), Height) :- !, ( call(If) -> '$solve'(Then, Height) ).
'$solve'(\+ G, _) :- !, \+ call(G).
'$solve'(G, _) :- G =.. Parts, '$dispatch'(Parts).

findall(Answer, G, Answers) :- '$open_bag', ( call(G), '$add_to_bag'(Answer), fail ; '$close_bag'(Answers) ).

bagof(Answer, G, Answers) :-
    '$quantified'(G, Answer, Bound, Goal), term_variables(Bound, Closed), term_variables(Goal, All),
    exclude('$among'(Closed), All, Free),
    findall(Free-Answer, Goal, Pairs), keysort(Pairs, Sorted), '$group'(Sorted, Free, Answers).
setof(Answer, G, Answers) :- bagof(Answer, G, Bag), sort(Bag, Answers).

'$quantified'(G, Bound, All, Goal) :- nonvar(G), G = More^Rest, !, '$quantified'(Rest, Bound-More, All, Goal).
'$quantified'(G, Bound, Bound, G).

'$group'([Key-First|Pairs], Free, Answers) :-
    '$same_key'(Pairs, Key, Others, Rest),
    ( Free = Key, Answers = [First|Others] ; '$group'(Rest, Free, Answers) ).
'$same_key'([Next-A|Pairs], Key, [A|As], Rest) :- Next =@= Key, !, Next = Key, '$same_key'(Pairs, Key, As, Rest).
'$same_key'(Rest, _, [], Rest).

% Comparison

X = X.
X \= Y :- \+ X = Y.
X == Y :- X == Y.
X \== Y :- \+ X == Y.
X @< Y :- compare(<, X, Y).
X @> Y :- compare(>, X, Y).
X @=< Y :- \+ compare(>, X, Y).
X @>= Y :- \+ compare(<, X, Y).
X =@= Y :- copy_term(X, A), copy_term(Y, B), term_variables(A, Vs), term_variables(B, Vs), A == B.
X \=@= Y :- \+ X =@= Y.

X < Y :- '$compare_values'(<, X, Y).
X > Y :- '$compare_values'(>, X, Y).
X =:= Y :- '$compare_values'(=, X, Y).
X =< Y :- \+ X > Y.
X >= Y :- \+ X < Y.
X =\= Y :- \+ X =:= Y.

succ(M, N) :- ( var(M) -> N > 0, M is N - 1 ; N is M + 1 ).
between(Low, High, N) :- integer(N), !, Low =< N, N =< High.
between(Low, High, N) :- Low =< High, ( N = Low ; Next is Low + 1, between(Next, High, N) ).

% Terms

var(X) :- '$kind'(var, X).
nonvar(X) :- \+ var(X).
atom(X) :- '$kind'(atom, X).
integer(X) :- '$kind'(integer, X).
float(X) :- '$kind'(float, X).
compound(X) :- '$kind'(compound, X).
number(X) :- ( integer(X) -> true ; float(X) ).
atomic(X) :- nonvar(X), \+ compound(X).
callable(X) :- ( atom(X) -> true ; compound(X) ).
ground(X) :- term_variables(X, []).
is_list(X) :- nonvar(X), ( X = [] -> true ; X = [_|Rest], is_list(Rest) ).

term_variables(X, Variables) :- '$variables'(Variables, X).
copy_term(X, Copy) :- findall(X, true, [Copy]).

X =.. Parts :- atomic(X), !, Parts = [X].
X =.. Parts :- nonvar(X), !, ( X = [H|T] -> Parts = ['[|]',H,T] ; '$parts'(X, Parts) ).
X =.. [Name|Arguments] :- atomic(Name), Arguments == [], !, X = Name.
X =.. [Name|Arguments] :- atom(Name), is_list(Arguments), !,
    ( ( Name = '[|]' ; Name = '.' ), Arguments = [H,T] -> X = [H|T] ; '$parts'(X, [Name|Arguments]) ).
_ =.. _ :- '$complain'('`=..` needs a term, or a whole list that begins with an atom').

functor(X, Name, Arity) :- nonvar(X), !, X =.. [Name|Arguments], length(Arguments, Arity).
functor(X, Name, Arity) :- Count is Arity, length(Arguments, Count), X =.. [Name|Arguments].
arg(N, X, Argument) :- X =.. [_|Arguments], nth1(N, Arguments, Argument).

% Atoms

atom_codes(X, Codes) :- ( nonvar(X) -> '$codes'(Codes, X) ; '$atom'(X, Codes) ).
number_codes(X, Codes) :- ( nonvar(X) -> '$codes'(Codes, X) ; '$number'(X, Codes) ).
name(X, Codes) :- ( number_codes(X, Codes) -> true ; atom_codes(X, Codes) ).
char_code(Char, Code) :- atom_codes(Char, [Code]).
atom_chars(X, Chars) :- nonvar(X), !, '$codes'(Codes, X), '$chars'(Codes, Chars).
atom_chars(X, Chars) :- '$chars'(Codes, Chars), !, '$atom'(X, Codes).
number_chars(X, Chars) :- ( nonvar(X) -> atom_chars(X, Chars) ; atom_chars(Atom, Chars), atom_number(Atom, X) ).
atom_number(Atom, X) :- nonvar(Atom), !, '$codes'(Codes, Atom), '$number'(X, Codes).
atom_number(Atom, X) :- '$codes'(Codes, X), '$atom'(Atom, Codes).
atom_length(X, Length) :- '$codes'(Codes, X), length(Codes, Length).

atom_concat(A, B, Whole) :- nonvar(A), nonvar(B), !, atomic_list_concat([A,B], Whole).
atom_concat(A, B, Whole) :- '$codes'(Codes, Whole), append(As, Bs, Codes), atom_codes(A, As), atom_codes(B, Bs).
atomic_list_concat(Parts, Whole) :- maplist(atom_codes, Parts, Lists), !, append(Lists, Codes), '$atom'(Whole, Codes).
concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).
sub_atom(Whole, Before, Length, After, Part) :-
    '$codes'(Codes, Whole), append(Front, Rest, Codes), length(Front, Before),
    append(Middle, Back, Rest), length(Middle, Length), length(Back, After), atom_codes(Part, Middle).

'$chars'([], []).
'$chars'([Code|Codes], [Char|Chars]) :- char_code(Char, Code), '$chars'(Codes, Chars).

% Lists

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
append([], []).
append([Xs|Lists], Zs) :- append(Xs, Ys, Zs), append(Lists, Ys).
member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
memberchk(X, Xs) :- member(X, Xs), !.
select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).
selectchk(X, Xs, Ys) :- select(X, Xs, Ys), !.
last([X], X).
last([_|Xs], X) :- last(Xs, X).
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).
reverse(Xs, Ys) :- '$reverse'(Xs, [], Ys, Ys).
permutation(Xs, Ys) :- ( is_list(Ys) -> same_length(Ys, Xs) ; same_length(Xs, Ys) ), '$permute'(Xs, Ys).
length(Xs, N) :- ( integer(N) -> '$of_length'(N, Xs) ; '$count'(Xs, 0, N) ).
nth0(N, Xs, X) :- ( integer(N) -> '$of_length'(N, Front), append(Front, [X|_], Xs) ; '$position'(Xs, X, 0, N) ).
nth1(N, Xs, X) :- ( integer(N) -> M is N - 1, nth0(M, Xs, X) ; '$position'(Xs, X, 1, N) ).
nth(N, Xs, X) :- nth1(N, Xs, X).
delete(Xs, X, Ys) :- include(\=(X), Xs, Ys).
subtract(Xs, Ys, Zs) :- exclude('$in'(Ys), Xs, Zs).
intersection(Xs, Ys, Zs) :- include('$in'(Ys), Xs, Zs).
union(Xs, Ys, Zs) :- subtract(Xs, Ys, Only), append(Only, Ys, Zs).
subset(Xs, Ys) :- maplist('$in'(Ys), Xs).
list_to_set([], []).
list_to_set([X|Xs], [X|Set]) :- exclude(==(X), Xs, Others), list_to_set(Others, Set).
flatten(Nested, Flat) :- '$flatten'(Nested, [], Xs), Flat = Xs.
sum_list([], 0).
sum_list([X|Xs], Sum) :- sum_list(Xs, Rest), Sum is X + Rest.

maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).
maplist(_, [], []).
maplist(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), maplist(G, Xs, Ys).
maplist(_, [], [], []).
maplist(G, [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, X, Y, Z), maplist(G, Xs, Ys, Zs).
include(G, Xs, Ys) :- partition(G, Xs, Ys, _).
exclude(G, Xs, Ys) :- partition(G, Xs, _, Ys).
partition(_, [], [], []).
partition(G, [X|Xs], In, Out) :-
    ( call(G, X) -> In = [X|Ins], Out = Outs ; In = Ins, Out = [X|Outs] ), partition(G, Xs, Ins, Outs).

keysort(Pairs, Sorted) :- '$halves'(Pairs, Left, Right, Pairs), !,
    ( Left = [] -> Sorted = Right ; keysort(Left, As), keysort(Right, Bs), '$merge'(As, Bs, Sorted) ).
msort(Xs, Sorted) :- '$keyed'(Xs, Pairs), !, keysort(Pairs, InOrder), '$keyed'(Sorted, InOrder).
sort(Xs, Sorted) :- msort(Xs, All), '$once_each'(All, Sorted).

'$in'(Xs, X) :- memberchk(X, Xs).
'$among'(Xs, X) :- member(Y, Xs), X == Y, !.
'$reverse'([], Ys, Ys, []).
'$reverse'([X|Xs], Done, Ys, [_|Room]) :- '$reverse'(Xs, [X|Done], Ys, Room).
'$permute'([], []).
'$permute'(Xs, [Y|Ys]) :- select(Y, Xs, Rest), '$permute'(Rest, Ys).
'$of_length'(0, Xs) :- !, Xs = [].
'$of_length'(N, [_|Xs]) :- N > 0, M is N - 1, '$of_length'(M, Xs).
'$count'([], N, N).
'$count'([_|Xs], Done, N) :- More is Done + 1, '$count'(Xs, More, N).
'$position'([X|_], X, N, N).
'$position'([_|Xs], X, Here, N) :- Next is Here + 1, '$position'(Xs, X, Next, N).
'$flatten'(X, Rest, [X|Rest]) :- var(X), !.
'$flatten'([], Rest, Rest) :- !.
'$flatten'([X|Xs], Rest, Flat) :- !, '$flatten'(X, Later, Flat), '$flatten'(Xs, Rest, Later).
'$flatten'(X, Rest, [X|Rest]).
'$halves'([X|Xs], [X|Left], Right, [_,_|Pace]) :- '$halves'(Xs, Left, Right, Pace).
'$halves'(Right, [], Right, _).
'$merge'([A-X|As], [B-Y|Bs], Merged) :- !,
    (   A @> B
    ->  Merged = [B-Y|Rest], '$merge'([A-X|As], Bs, Rest)
    ;   Merged = [A-X|Rest], '$merge'(As, [B-Y|Bs], Rest)
    ).
'$merge'(As, Bs, Merged) :- append(As, Bs, Merged).
'$keyed'([], []).
'$keyed'([X|Xs], [X-_|Pairs]) :- '$keyed'(Xs, Pairs).
'$once_each'([], []).
'$once_each'([X|Xs], Ys) :- ( Xs = [Y|_], X == Y -> Ys = Rest ; Ys = [X|Rest] ), '$once_each'(Xs, Rest).

% Matches, or builds, the pieces of a `morphs` pattern.

'$join'([Piece], Letters) :- !, Piece = Letters.
'$join'([Piece|Pieces], Letters) :- append(Piece, Rest, Letters), '$join'(Pieces, Rest).

% Grammars print to trace themselves. These succeed, and print nothing.

nl.
nl(_).
ttynl.
tab(_).
tab(_, _).
write(_).
write(_, _).
writeq(_).
writeq(_, _).
write_canonical(_).
portray_clause(_).
writeln(_).
print(_).
display(_).
flush_output.
flush_output(_).
pp_fs(_).
pp_fs(_, _).
format(_).
format(_, _).
format(Stream, _, _) :- ( atom(Stream) -> true ; '$complain'('`format/3` can only print to a named stream') ).

% ALE needs this before a hook compares extensional nodes. Here `==` takes them as one anyway.

extensionalise(_, _).
