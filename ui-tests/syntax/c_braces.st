PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  IF (run) { n := 1; } (* ERROR E004 *) (* WARNING W002 *)
END_PROGRAM
