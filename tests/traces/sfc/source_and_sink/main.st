(* A shift register of parts: a source transition needs no step, and a sink leads to none.
   Trace: by hand, from the rules of IEC 60848. *)
PROGRAM main
VAR part, advance : BOOL; END_VAR
  TRANSITION TO First := part AND advance; END_TRANSITION
  STEP First: END_STEP
  TRANSITION FROM First TO Second := advance; END_TRANSITION
  STEP Second: END_STEP
  TRANSITION FROM Second := advance; END_TRANSITION
END_PROGRAM
