PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  IF (run) { n := 1; } (* ERROR E004 *)
END_PROGRAM
