// plcc sim
PROGRAM main
VAR p : POINTER TO LINT; n : LINT; i : DINT := 536870912; END_VAR
  p := ADR(n); p[i] := 1; (* FAULT *)
END_PROGRAM
