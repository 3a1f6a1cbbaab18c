PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  run := n == 1; (* ERROR E004 *)
END_PROGRAM
