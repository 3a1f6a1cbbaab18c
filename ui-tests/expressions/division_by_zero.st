PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := n / 0; (* ERROR E206 *)
END_PROGRAM
