(* A PT of 0 is up at once. A PT that is lowered while a timer runs counts at once, and raising it
   afterwards does not undo that. Trace: by hand, from the library's page. *)
PROGRAM main
VAR run : BOOL; preset : TIME; delay, changed : TON; hold : TOF; pulse : TP; END_VAR
  delay(IN := run, PT := T#0s);
  hold(IN := run, PT := T#0s);
  pulse(IN := run, PT := T#0s);
  changed(IN := run, PT := preset);
END_PROGRAM
