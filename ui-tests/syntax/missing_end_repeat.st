PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  REPEAT (* ERROR E004 *)
    n := n + 1;
  UNTIL run;
END_PROGRAM
