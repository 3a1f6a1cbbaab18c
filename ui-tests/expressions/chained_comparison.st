PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  run := 1 < n < 5; (* ERROR E202 *)
  run := 0 < n < 1; (* ERROR E202 *)
END_PROGRAM
