PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  IF run THEN (* ERROR E004 *)
    n := 1;
  ELSE IF n > 1 THEN
    n := 2;
  END_IF;
END_PROGRAM
