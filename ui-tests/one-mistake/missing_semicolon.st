PROGRAM main
VAR
  parts : INT;
  done : BOOL;
END_VAR
  done := FALSE;
  parts := parts + 1 done := parts > 9; (* ERROR E004 *)
  parts := parts MOD 100;
END_PROGRAM
