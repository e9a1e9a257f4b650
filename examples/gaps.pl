% Empty rules: a silent determiner for plurals, and the gap that a fronted object leaves behind.
%
%     sortal parse example:gaps "herons the otter chases"

bot sub [sign, number, gap].
  sign sub [clause, nominal].
    clause sub [s, verbal] intro [missing:gap].
      s sub [].
      verbal sub [v, vp] intro [subject:number].
        v sub [].
        vp sub [].
    nominal sub [det, n, np] intro [number:number].
      det sub [].
      n sub [].
      np sub [] intro [is:gap].
  number sub [singular, plural].
    singular sub [].
    plural sub [].
  gap sub [no_gap, np_gap].
    no_gap sub [].
    np_gap sub [].

start_symbol((s, missing:no_gap)).

empty (det, number:plural).
empty (np, is:np_gap).

noun_phrase rule (np, number:Number, is:no_gap) ===>
  cat> (det, number:Number),
  cat> (n, number:Number).

verb_phrase rule (vp, subject:Number, missing:Gap) ===>
  cat> (v, subject:Number),
  cat> (np, is:Gap).

sentence rule (s, missing:Gap) ===>
  cat> (np, number:Number, is:no_gap),
  cat> (vp, subject:Number, missing:Gap).

fronting rule (s, missing:no_gap) ===>
  cat> (np, is:no_gap),
  cat> (s, missing:np_gap).

the ---> det.
otter ---> n, number:singular.
otters ---> n, number:plural.
heron ---> n, number:singular.
herons ---> n, number:plural.
chases ---> v, subject:singular.
chase ---> v, subject:plural.

% A sign stands for its own meaning, so generation lists all that the grammar accepts.
%
%     sortal generate example:gaps "s, missing:no_gap"

semantics itself.

itself(Sign, Sign) if true.
