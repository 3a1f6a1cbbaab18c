PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  CASE n OF (* ERROR E004 *)
    1: run := TRUE;
END_PROGRAM
