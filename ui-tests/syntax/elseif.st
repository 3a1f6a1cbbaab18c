PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  IF run THEN
    n := 1;
  ELSEIF n > 1 THEN (* ERROR E004 *)
    n := 2;
  END_IF;
END_PROGRAM
