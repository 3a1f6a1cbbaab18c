// plcc sim
PROGRAM main
VAR p : POINTER TO LINT; n : LINT; END_VAR
  p := ADR(n); p[100000] := 1; (* FAULT *)
END_PROGRAM
