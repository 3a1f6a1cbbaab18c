PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  WHILE run (* ERROR E004 *)
    n := 1;
  END_WHILE;
END_PROGRAM
