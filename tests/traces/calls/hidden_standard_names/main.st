(* A user's unit hides a standard one, but not from the standard blocks that use it: TON calls MAX.
   A call that fits only the standard function goes to that. Trace: by hand. *)
FUNCTION MAX : INT
VAR_INPUT n : INT; END_VAR
  MAX := n + 1000;
END_FUNCTION
FUNCTION_BLOCK R_TRIG
VAR_OUTPUT Q : INT; END_VAR
  Q := Q + 7;
END_FUNCTION_BLOCK
PROGRAM main
VAR own, standard : INT; edge : R_TRIG; delay : TON; END_VAR
  own := MAX(1);
  standard := MAX(1, 2);
  edge();
  delay(IN := TRUE, PT := T#5ms);
END_PROGRAM
