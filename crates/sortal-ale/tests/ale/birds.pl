% A grammar with semantic heads, agreement, and a silent determiner for plurals.

bot sub [sign, form, number, list, meaning].
  sign sub [text, s, vp, np, noun, det, adverb] intro [sem:bot].
    s intro [mood:form].
    vp intro [form:form, takes:list].
    np sub [] intro [number:number].
    noun intro [count:number].
    det intro [of:noun].
    adverb intro [scope:meaning].
  form sub [bare, tensed].
  number sub [one, several].
  list sub [e_list, ne_list].
    ne_list intro [hd:bot, tl:list].
  meaning intro [name:(a_ _), args:list].

start_symbol(text).
semantics sem.
sem(sem:Meaning, Meaning) if true.

says(Name, Arguments) macro sem:(name:(a_ Name), args:Arguments).
verb(Name, Objects, Roles) macro (vp, form:bare, takes:[(np, sem:Subject)|Objects], @says(Name, [Subject|Roles])).
determiner(Name, Number) macro (det, of:(count:Number, sem:Noun), @says(Name, [Noun])).

'the old crow' ---> np, number:one, @says(crow, []).
wren  ---> noun, count:one, @says(wren, []).
gull  ---> noun, count:one, @says(gull, []).
every ---> @determiner(every, one).
the   ---> @determiner(the, number).
empty @determiner(some, several).
sing  ---> @verb(sing, [], []).
hear  ---> @verb(hear, [(np, sem:Bird)], [Bird]) ; @verb(hear, [(s, mood:tensed, sem:Event)], [Event]).
show  ---> @verb(show, [(np, sem:Who), (np, sem:What)], [Who, What]).
again ---> adverb, scope:Event, @says(again, [Event]).

plural lex_rule (noun, count:one, sem:Sem) **> (noun, count:several, sem:Sem) morphs X becomes (X, s).
third lex_rule (form:bare, takes:[Subject|Rest], sem:Sem) **> (form:tensed, takes:[(Subject, number:one)|Rest], sem:Sem)
  morphs X becomes (X, s).
other lex_rule (form:bare, takes:[Subject|Rest], sem:Sem) **> (form:tensed, takes:[(Subject, number:several)|Rest], sem:Sem)
  morphs X becomes X.

statement rule (text, @says(state, [Event])) ===> cat> (s, mood:tensed, sem:Event).
subject rule (s, mood:Form, sem:Sem) ===> cat> Subject, sem_head> (form:Form, takes:[Subject], sem:Sem).
objects rule (form:Form, takes:[Subject], sem:Sem) ===>
  sem_head> (form:Form, takes:[Subject|(Objects, ne_list)], sem:Sem), cats> Objects.
modifier rule (form:Form, takes:[Subject], sem:Sem) ===>
  cat> (form:Form, takes:[Subject], sem:Event), sem_head> (scope:Event, sem:Sem).
nominal rule (np, number:Number, sem:Sem) ===>
  sem_head> (of:Noun, sem:Sem), sem_goal> count_of(Noun, Number), cat> Noun.

count_of(count:Number, Number) if true.
