PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := (n + 1 * 2; (* ERROR E004 *)
END_PROGRAM
