PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  IF run (* ERROR E004 *)
    n := 1;
  END_IF;
END_PROGRAM
