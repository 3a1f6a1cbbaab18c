PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  CASE n (* ERROR E004 *)
    1: run := TRUE;
  END_CASE;
END_PROGRAM
