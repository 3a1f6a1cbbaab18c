PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  n := n + ; (* ERROR E004 *)
END_PROGRAM
