PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := 1; (* ERROR E002 *) (* start
  n := 2;
END_PROGRAM
