(* Trace: arithmetic. *)
PROGRAM main
VAR t : TIME; s : LREAL; ms, us, ns : LINT; END_VAR
  s := TIME_TO_S(t);
  ms := TIME_TO_MS(t);
  us := TIME_TO_US(t);
  ns := TIME_TO_NS(t);
END_PROGRAM
