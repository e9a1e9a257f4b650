% A little English about a kitchen, in ALE. It shows macros, a type constraint, lexical rules, `cats>` and a goal.
%
%     sortal parse example:cooking "the cook fries two eggs" --show structure
%
% A sign's `facts` list what its words say. The goal `join/3` gathers them from the daughters.

bot sub [sign, head, number, list, thing, fact].

sign sub [stem, syntactic] intro [head:head, before:list, after:list, thing:thing, facts:list].
  syntactic sub [word, phrase].

head sub [determiner, noun, verb] intro [number:number].
number sub [singular, plural].

list sub [e_list, ne_list].
  ne_list intro [hd:bot, tl:list].

fact intro [name:(a_ _), about:list].

% A phrase has found all that follows its head.
phrase cons (after:[]).

start_symbol((head:verb, before:[], after:[])).

% Macros

says(Name, Things) macro facts:[(name:(a_ Name), about:Things)].

noun_phrase(Thing) macro (syntactic, head:noun, before:[], after:[], thing:Thing).

determiner(Name, Number) macro
  (word, head:(determiner, number:Number), before:[], after:[], thing:Thing, @says(Name, [Thing])).

noun(Name) macro
  (stem, head:noun, before:[(head:determiner, thing:Thing)], after:[], thing:Thing, @says(Name, [Thing])).

verb(Name, Objects, Things) macro
  (stem, head:verb, before:[@noun_phrase(Subject)], after:Objects, @says(Name, [Subject|Things])).

% A word keeps all that its stem says, and agrees in number with what comes before it.
inflected(Head, Number, Before, After, Thing, Facts) macro
  (word, head:(Head, number:Number), before:[(Before, head:number:Number)], after:After, thing:Thing, facts:Facts).

% Lexicon

the ---> @determiner(the, number).
a   ---> @determiner(one, singular).
two ---> @determiner(two, plural).

cook  ---> @noun(cook).
guest ---> @noun(guest).
egg   ---> @noun(egg).
dish  ---> @noun(dish).
loaf  ---> @noun(loaf).

boil  ---> @verb(boil, [], []) ; @verb(make_boil, [@noun_phrase(Food)], [Food]).
fry   ---> @verb(fry, [@noun_phrase(Food)], [Food]).
wash  ---> @verb(wash, [@noun_phrase(Thing)], [Thing]).
serve ---> @verb(serve, [@noun_phrase(Guest), @noun_phrase(Food)], [Guest, Food]).

% Lexical rules

bare lex_rule (stem, head:Head, before:[Before], after:After, thing:Thing, facts:Facts)
  **> @inflected(Head, Number, Before, After, Thing, Facts)
  if bare_number(Head, Number)
  morphs Word becomes Word.

with_s lex_rule (stem, head:Head, before:[Before], after:After, thing:Thing, facts:Facts)
  **> @inflected(Head, Number, Before, After, Thing, Facts)
  if s_number(Head, Number)
  morphs loaf becomes loaves,
         (Start, [Letter], y) becomes (Start, [Letter], ies) when (\+ member(Letter, [a,e,i,o,u])),
         (Start, sh) becomes (Start, shes),
         Word becomes (Word, s).

bare_number(noun, singular) if true.
bare_number(verb, plural) if true.

s_number(noun, plural) if true.
s_number(verb, singular) if true.

% Rules

head_objects rule (phrase, head:Head, before:Before, thing:Thing, facts:Facts) ===>
  cat> (word, head:Head, before:Before, after:(Objects, ne_list), thing:Thing, facts:Own),
  goal> allot(Facts, [facts:Own|Objects]),
  cats> Objects,
  goal> gather(Own, Objects, Facts).

specifier_head rule (phrase, head:Head, before:[], thing:Thing, facts:Facts) ===>
  goal> allot(Facts, [facts:First, facts:Second]),
  cat> (Specifier, facts:First),
  cat> (syntactic, head:Head, before:[Specifier], after:[], thing:Thing, facts:Second),
  goal> join(First, Second, Facts).

% Definite clauses

gather(Facts, [], Facts) if true.
gather(Facts, [facts:More|Signs], All) if join(Facts, More, Both), gather(Both, Signs, All).

join([], List, List) if true.
join([Item|Items], List, [Item|Joined]) if join(Items, List, Joined).

% Generation. A sign means its facts.
%
%     sortal generate example:cooking "facts:[name:(a_ two), name:(a_ egg), name:(a_ boil)]"

semantics means.

means(facts:Facts, Facts) if true.

% A generator knows a phrase's facts before its daughters, and deals them out. A parser does not, and skips this.
allot(Facts, Signs) if (\+ none(Facts) -> deal(Facts, Signs) ; true).

none([]) if true.

deal([], []) if true.
deal(Facts, [facts:(Some, ne_list)|Signs]) if join(Some, Rest, Facts), deal(Rest, Signs).
