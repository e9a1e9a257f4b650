% The example grammar of Wintner and Francez (1995), figure 7, with a signature to fit it.
%
%     sortal trace example:paper "John loves fish"

bot sub [sign, syn, head, agr, pers, num, case, list].
  sign sub [word, phrase] intro [syn:syn, subj:head, head:head, case:case, sbct:list].
    word sub [].
    phrase sub [].
  syn sub [s, n, v].
    s sub [].
    n sub [].
    v sub [].
  head sub [] intro [agr:agr].
  agr sub [] intro [pers:pers, num:num].
  pers sub ['1st', '2nd', '3rd'].
    '1st' sub [].
    '2nd' sub [].
    '3rd' sub [].
  num sub [sg, pl].
    sg sub [].
    pl sub [].
  case sub [nom, acc].
    nom sub [].
    acc sub [].
  list sub [elist, nelist].
    elist sub [].
    nelist sub [] intro ['1st':sign, rst:list].

start_symbol((phrase, syn:s)).

% A subject and a verb phrase that agree make a sentence.
rule1 rule (phrase, syn:s, subj:Subject, head:Verb) ===>
  cat> (phrase, syn:n, head:(Subject, agr:Agreement), case:nom),
  cat> (phrase, syn:v, head:(Verb, agr:Agreement), sbct:elist).

% A noun is a noun phrase.
rule2 rule (phrase, syn:n, head:Head, case:Case) ===>
  cat> (word, syn:n, head:Head, case:Case).

% A verb takes the first complement on its list.
rule3 rule (phrase, syn:v, head:Head, sbct:Rest) ===>
  cat> (word, syn:v, head:Head, sbct:('1st':Object, rst:Rest)),
  cat> (Object, phrase, syn:n, case:acc).

'John' ---> word, syn:n, head:agr:(pers:'3rd', num:sg).
loves ---> word, syn:v, head:agr:num:sg, sbct:('1st':(phrase, syn:n), rst:elist).
fish ---> word, syn:n.
