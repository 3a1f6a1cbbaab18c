PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  run := !run; (* ERROR E004 *)
END_PROGRAM
