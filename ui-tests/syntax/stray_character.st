PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := 1 ? ; (* ERROR E001 *)
END_PROGRAM
