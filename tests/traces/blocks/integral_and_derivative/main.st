(* INTEGRAL sums, holds and resets. DERIVATIVE settles on the slope of a ramp after three calls.
   Trace: by hand, from the standard's formulas. *)
PROGRAM main
VAR run, reset : BOOL; x : REAL; area : INTEGRAL; slope : DERIVATIVE; END_VAR
  area(RUN := run, R1 := reset, XIN := x, X0 := 100.0, CYCLE := T#500ms);
  slope(RUN := run, XIN := x, CYCLE := T#500ms);
END_PROGRAM
