PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := 1 (* ERROR E004 *)
  IF run n := 2; END_IF; (* ERROR E004 *)
  n := (3; (* ERROR E004 *)
END_PROGRAM
