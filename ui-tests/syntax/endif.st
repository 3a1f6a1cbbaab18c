PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  IF run THEN
    n := 1;
  ENDIF; (* ERROR E004 *)
END_PROGRAM
