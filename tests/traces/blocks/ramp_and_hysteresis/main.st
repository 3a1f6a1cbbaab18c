(* RAMP goes from where X0 was to X1, and HYSTERESIS switches only beyond its band.
   Trace: by hand, from the standard's definitions. *)
PROGRAM main
VAR run : BOOL; start, level : REAL; rise, jump : RAMP; band : HYSTERESIS; END_VAR
  rise(RUN := run, X0 := start, X1 := 50.0, TR := T#40ms, CYCLE := T#10ms);
  jump(RUN := run, X0 := start, X1 := 50.0, TR := T#0s, CYCLE := T#10ms);
  band(XIN1 := level, XIN2 := 10.0, EPS := 2.0);
END_PROGRAM
