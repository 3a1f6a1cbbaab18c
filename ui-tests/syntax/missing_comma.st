PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := MAX(n 1); (* ERROR E004 *)
END_PROGRAM
