(* PID follows X0 by hand, and goes on from there with no bump. The error is PV - SP.
   Trace: by hand, from the standard's formulas. The integral starts at TR * (X0 - error) = 8. *)
PROGRAM main
VAR auto : BOOL; pv : REAL; control : PID; END_VAR
  control(AUTO := auto, PV := pv, SP := 10.0, X0 := 3.0, KP := 2.0, TR := 4.0, TD := 0.5,
    CYCLE := T#1s);
END_PROGRAM
