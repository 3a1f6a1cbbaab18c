PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  WHILE run DO
    n := 1;
  END_FOR; (* ERROR E004 *)
END_PROGRAM
