% A language that is not context-free: some a's, then as many b's, then as many c's.
%
%     sortal parse example:counting "a a b b c c"

bot sub [sign, letter, number].
  sign sub [sentence, letters].
    sentence sub [].
    letters sub [word, run] intro [of:letter].
      word sub [].
      run sub [] intro [length:number].
  letter sub [a, b, c].
    a sub [].
    b sub [].
    c sub [].
  number sub [one, more].
    one sub [].
    more sub [] intro [than:number].

start_symbol(sentence).

three_runs rule sentence ===>
  cat> (of:a, length:Length),
  cat> (of:b, length:Length),
  cat> (of:c, length:Length).

begin_run rule (of:Letter, length:one) ===>
  cat> (word, of:Letter).

lengthen_run rule (of:Letter, length:than:Length) ===>
  cat> (word, of:Letter),
  cat> (of:Letter, length:Length).

a ---> word, of:a.
b ---> word, of:b.
c ---> word, of:c.

% A sign stands for its own meaning, so generation lists the language. It has no end, so ask for a few.
%
%     sortal generate example:counting sentence -n 3

semantics itself.

itself(Sign, Sign) if true.
